"""A safety supervisor for Dataspeed drive-by-wire cars."""

from .core import Mode, Status, Supervisor, Transition
from .policy import (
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
from .runtime.guard import Guard

__all__ = [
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
