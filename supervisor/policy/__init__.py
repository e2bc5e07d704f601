"""What may be asked of the car: commands, the policy's schema, its limits, and a program's own rules."""

from .commands import Accelerate, Brake, Command, Shift, Steer, Throttle, TurnSignal, Ulc
from .decision import Decision, Reason, Verdict
from .loading import PolicyError, load_policy, shipped_policies
from .rules import Rule, Ruling, apply_rules
from .schema import Policy
from .vehicle_state import VehicleState

__all__ = [
    "Accelerate",
    "Brake",
    "Command",
    "Decision",
    "Policy",
    "PolicyError",
    "Reason",
    "Rule",
    "Ruling",
    "Shift",
    "Steer",
    "Throttle",
    "TurnSignal",
    "Ulc",
    "VehicleState",
    "Verdict",
    "apply_rules",
    "load_policy",
    "shipped_policies",
]
