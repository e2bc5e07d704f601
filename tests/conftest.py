import gc
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
# Hypothesis mixes in the constants of whichever modules are loaded, so examples would vary with test order.
providers._get_local_constants = Constants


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
