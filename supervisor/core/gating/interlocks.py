"""Says when the throttle must rest, and when the brake is firm enough for a shift. LIM-5, LIM-6."""

from ...policy import Policy
from ..deciding.states import States
from ..sensing.beliefs import Beliefs
from .targets import Targets

# Braking this far above the module's command is no lag: something else is braking.
SURPLUS_BRAKING_MPS2 = 0.3


def throttle_bar(beliefs: Beliefs, states: States, targets: Targets) -> tuple[str, str] | None:
    """Why the throttle must rest now, as a reason's code and message."""
    vehicle, now = beliefs.vehicle, beliefs.now
    speed_mps, brake = vehicle.speed_mps(now), vehicle.brake.fresh(now)
    if states.mode in ("stopping", "holding"):
        return "stop_in_progress", f"no throttle while {states.mode}"
    if "shift.under_way" in states.outputs:
        return "shift_in_progress", "no throttle during a shift"
    if targets.wanted_gear is not None:
        return "wrong_gear", f"no throttle until the car is in {targets.wanted_gear}"
    if "departure.hold" in states.outputs:
        return "cabin_open", "no pulling away until the doors, the belt and the parking brake allow it"
    if targets.pedals.is_braking or (brake is not None and brake.driver):
        return "throttle_while_braking", "no throttle while braking"
    if brake is None or beliefs.brake_scale.surplus_mps2(brake) > SURPLUS_BRAKING_MPS2:
        return "throttle_while_braking", "no throttle while the brake module brakes of its own accord"
    if vehicle.loses_grip(now):
        return "stability_control", "no throttle while ABS or stability control acts"
    if speed_mps is None:
        return "unknown_value", "no throttle while the speed is unknown"
    if speed_mps > vehicle.speed_limit_mps(now):
        return "speed_limit", f"no throttle above {vehicle.speed_limit_mps(now):g} m/s"
    return None


def brake_is_confirmed(policy: Policy, beliefs: Beliefs, states: States) -> bool:
    """The module brakes because we say so: the driver's foot would be an override."""
    report = beliefs.vehicle.brake.fresh(beliefs.now)
    if report is None or report.driver or states.of["brake"] != "enabled":
        return False
    scale = beliefs.brake_scale
    by_wire_mps2 = scale.output_mps2(report) - max(scale.surplus_mps2(report), 0)
    return by_wire_mps2 >= policy.shift.min_brake_mps2
