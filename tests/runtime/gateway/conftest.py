from tests.runtime.gateway.folders import runtime_folder  # noqa: F401
