"""Keeps a released import working after its code has moved to the desk half."""

from collections.abc import Callable, Collection
from importlib import import_module


def moved_to(module: str, names: Collection[str]) -> Callable[[str], object]:
    """A module's `__getattr__`. It loads `module` on first use, so the code in the car never does."""

    def load(name: str) -> object:
        if name not in names:
            raise AttributeError(name)
        return getattr(import_module(module, __package__), name)

    return load
