import gc
import importlib
import pkgutil
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@cache
def _import_the_whole_project():
    for package in map(importlib.import_module, ("dbw_supervisor", "benchmarks")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith(("__main__", "mutation_plugin")):  # The plugin hides asammdf.
                with suppress(ImportError):  # An optional package is missing, in every order of the tests.
                    importlib.import_module(module.name)


@pytest.fixture(autouse=True)
def _the_same_examples_in_any_order(request):
    """Hypothesis mixes in the constants of whichever of our modules are loaded, so load them all."""
    if request.node.get_closest_marker("hypothesis"):
        _import_the_whole_project()


@pytest.fixture(scope="session")
def shared():
    """The reference material, for tests marked `reference`."""
    return SHARED


@pytest.fixture(autouse=True)
def _no_long_collections_in_real_time(request):
    """A full collection of the test run's own heap would stall every thread for too long."""
    if request.node.get_closest_marker("realtime"):
        gc.freeze()
        request.addfinalizer(gc.unfreeze)


def pytest_collection_modifyitems(config, items):
    if not SHARED.is_dir():
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("reference")])
        items[:] = [item for item in items if not item.get_closest_marker("reference")]


def pytest_terminal_summary(terminalreporter):
    if not SHARED.is_dir():
        terminalreporter.write_line(f"Tests marked `reference` were deselected: there is no {SHARED}.")
