"""How hard to brake and whether to accelerate, at this instant. Every frame is judged anew."""

from ..policy import Throttle
from ..policy.limits import BrakeEffort
from ..protocol import Gear
from .pedals import NO_THROTTLE
from .situation import Situation

# Braking this far above the module's command is no lag: something else is braking.
SURPLUS_BRAKING_MPS2 = 0.3


def brake_effort(situation: Situation) -> BrakeEffort:
    """LIM-4, REA-4. The harder of the client's request and the supervisor's own."""
    asked, floor_mps2 = situation.pedals.brake, _own_braking_mps2(situation)
    return asked if asked.decel_mps2 >= floor_mps2 else BrakeEffort(floor_mps2)


def _own_braking_mps2(situation: Situation) -> float:
    brake, pedals, mode = situation.policy.brake, situation.pedals, situation.mode
    if mode == "stopping":
        return brake.stop_decel_mps2
    if mode == "holding":
        return max(brake.hold_decel_mps2, 0 if situation.vehicle.at_rest else brake.stop_decel_mps2)
    if situation.holds("shift.under_way"):
        return brake.hold_decel_mps2
    return 0.0 if mode == "engaged" and pedals.is_commanded else pedals.initial_brake_mps2


def speed_limit_mps(situation: Situation) -> float:
    """An unknown gear might be Reverse."""
    speed = situation.policy.speed
    may_reverse = situation.vehicle.current_gear(situation.now) in (Gear.REVERSE, None)
    return min(speed.max_reverse_mps, speed.max_mps) if may_reverse else speed.max_mps


def throttle_bar(situation: Situation) -> tuple[str, str] | None:
    """LIM-5. Why the throttle must rest now, as a reason's code and message."""
    vehicle, now = situation.vehicle, situation.now
    speed_mps, brake = vehicle.speed_mps(now), vehicle.brake.fresh(now)
    if situation.mode in ("stopping", "holding"):
        return "stop_in_progress", f"no throttle while {situation.mode}"
    if situation.holds("shift.under_way"):
        return "shift_in_progress", "no throttle during a shift"
    if situation.pedals.brake.decel_mps2 > 0 or (brake is not None and brake.driver):
        return "throttle_while_braking", "no throttle while braking"
    if brake is None or situation.pedals.scale.surplus_mps2(brake) > SURPLUS_BRAKING_MPS2:
        return "throttle_while_braking", "no throttle while the brake module brakes of its own accord"
    if speed_mps is None:
        return "unknown_value", "no throttle while the speed is unknown"
    if speed_mps > speed_limit_mps(situation):
        return "speed_limit", f"no throttle above {speed_limit_mps(situation):g} m/s"
    return None


def throttle_effort(situation: Situation) -> Throttle:
    asked = situation.pedals.throttle(situation.now)
    if asked is NO_THROTTLE or situation.mode != "engaged" or throttle_bar(situation):
        return NO_THROTTLE
    return asked
