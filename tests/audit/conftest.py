import pytest

from dbw_supervisor.audit import generate_key
from tests.audit.drives import audited, eventful_drive


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    path = tmp_path_factory.mktemp("keys") / "audit.key"
    generate_key(path)
    return path


@pytest.fixture(scope="session")
def public_key(key):
    return key.with_name("audit.key.pub")


@pytest.fixture(scope="session")
def eventful(tmp_path_factory, key):
    """A signed log, and the rig that drove it. Leave both as they are."""
    path = tmp_path_factory.mktemp("eventful") / "drive.jsonl"
    with audited(path, key=key) as rig:
        eventful_drive(rig)
    return path, rig


@pytest.fixture
def log(tmp_path):
    return tmp_path / "drive.jsonl"
