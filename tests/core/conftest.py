import gc

import pytest


@pytest.fixture(autouse=True, scope="module")
def _quick_collections():
    """Each test leaves a supervisor's cycles behind. Collecting them need not walk every imported module."""
    gc.freeze()
    yield
    gc.unfreeze()
