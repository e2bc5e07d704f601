"""A safety supervisor for Dataspeed drive-by-wire cars.

Each name loads when first used, so that the command line and the guard's process pay only for theirs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .core import Mode, Status, Supervisor, Transition
    from .policy import (
        Accelerate,
        Brake,
        Command,
        Decision,
        Policy,
        PolicyError,
        Reason,
        Shift,
        Steer,
        Throttle,
        TurnSignal,
        Ulc,
        VehicleState,
        Verdict,
        load_policy,
    )
    from .runtime.errors import GuardError
    from .runtime.guard.guard import Guard
else:

    def __getattr__(name: str) -> object:
        if name in __all__:
            for home in (".policy", ".core", ".runtime.guard.guard"):
                if hasattr(module := import_module(home, __name__), name):
                    return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)


__all__ = [
    "Accelerate",
    "Brake",
    "Command",
    "Decision",
    "Guard",
    "GuardError",
    "Mode",
    "Policy",
    "PolicyError",
    "Reason",
    "Shift",
    "Status",
    "Steer",
    "Supervisor",
    "Throttle",
    "Transition",
    "TurnSignal",
    "Ulc",
    "VehicleState",
    "Verdict",
    "load_policy",
]
