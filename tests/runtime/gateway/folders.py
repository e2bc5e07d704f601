"""Keeps the tests' operator sockets away from any real gateway's."""

import tempfile
from pathlib import Path

import pytest

from dbw_supervisor.runtime.gateway.operator import FOLDER_VARIABLE


@pytest.fixture(autouse=True)
def runtime_folder(monkeypatch):
    with tempfile.TemporaryDirectory(prefix="dbw") as folder:  # Short, as a socket's path must be.
        monkeypatch.setenv(FOLDER_VARIABLE, folder)
        yield Path(folder)
