"""Says how hard to brake and whether to accelerate, at this instant. Every frame is judged anew."""

from ...policy import Policy, Throttle
from ...policy.limits import BrakeEffort
from ..deciding.states import States
from ..sensing.beliefs import Beliefs
from .pedals import NO_THROTTLE, PedalTarget

# Braking this far above the module's command is no lag: something else is braking.
SURPLUS_BRAKING_MPS2 = 0.3


def brake_effort(policy: Policy, beliefs: Beliefs, states: States, pedals: PedalTarget) -> BrakeEffort:
    """LIM-4, REA-4. The harder of the client's request and the supervisor's own."""
    floor_mps2 = _own_braking_mps2(policy, beliefs, states, pedals)
    return pedals.brake if pedals.brake.decel_mps2 >= floor_mps2 else BrakeEffort(floor_mps2)


def _own_braking_mps2(policy: Policy, beliefs: Beliefs, states: States, pedals: PedalTarget) -> float:
    brake, mode = policy.brake, states.mode
    if mode == "stopping":
        return brake.stop_decel_mps2
    if mode == "holding":
        return max(brake.hold_decel_mps2, 0 if beliefs.vehicle.at_rest else brake.stop_decel_mps2)
    if states.holds("shift.under_way"):
        return brake.hold_decel_mps2
    return 0.0 if mode == "engaged" and pedals.is_commanded else pedals.initial_brake_mps2


def throttle_bar(beliefs: Beliefs, states: States, pedals: PedalTarget) -> tuple[str, str] | None:
    """LIM-5. Why the throttle must rest now, as a reason's code and message."""
    vehicle, now = beliefs.vehicle, beliefs.now
    speed_mps, brake = vehicle.speed_mps(now), vehicle.brake.fresh(now)
    if states.mode in ("stopping", "holding"):
        return "stop_in_progress", f"no throttle while {states.mode}"
    if states.holds("shift.under_way"):
        return "shift_in_progress", "no throttle during a shift"
    if pedals.brake.decel_mps2 > 0 or (brake is not None and brake.driver):
        return "throttle_while_braking", "no throttle while braking"
    if brake is None or beliefs.brake_scale.surplus_mps2(brake) > SURPLUS_BRAKING_MPS2:
        return "throttle_while_braking", "no throttle while the brake module brakes of its own accord"
    if speed_mps is None:
        return "unknown_value", "no throttle while the speed is unknown"
    if speed_mps > vehicle.speed_limit_mps(now):
        return "speed_limit", f"no throttle above {vehicle.speed_limit_mps(now):g} m/s"
    return None


def throttle_effort(beliefs: Beliefs, states: States, pedals: PedalTarget) -> Throttle:
    asked = pedals.throttle(beliefs.now)
    if asked is NO_THROTTLE or states.mode != "engaged" or throttle_bar(beliefs, states, pedals):
        return NO_THROTTLE
    return asked


def brake_is_confirmed(policy: Policy, beliefs: Beliefs, states: States) -> bool:
    """LIM-6. The module brakes because we say so: the driver's foot would be an override."""
    report = beliefs.vehicle.brake.fresh(beliefs.now)
    if report is None or report.driver or states.of["brake"] != "enabled":
        return False
    scale = beliefs.brake_scale
    by_wire_mps2 = scale.output_mps2(report) - max(scale.surplus_mps2(report), 0)
    return by_wire_mps2 >= policy.shift.min_brake_mps2
