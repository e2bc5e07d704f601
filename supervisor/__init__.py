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

__all__ = [
    "Brake",
    "Command",
    "Decision",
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
