"""Imports an optional dependency when it is first used."""

import importlib
from types import ModuleType


class MissingExtraError(ImportError):
    """An optional dependency is absent. The message gives the command that installs it."""


def require(module: str, *, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f'this needs {error.name}: run pip install ".[{extra}]" in the dbw-supervisor checkout'
        ) from error
