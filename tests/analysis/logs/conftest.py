from tests.audit.conftest import eventful, key, log, public_key  # noqa: F401
