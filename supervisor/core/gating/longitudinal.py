"""Keeps the car inside the policy's speed and acceleration. CAR-5, CAR-6."""

from ...policy import Policy
from ...policy.limits import LAUNCH_ENDS_MPS, clamp, coasting_mps2
from ..sensing.beliefs import Beliefs

# The most that the measured load may ask of the throttle: a 25 % slope.
MAX_CLIMB_MPS2 = 2.4
# The speed limit is approached with this time constant, by where the speed will be once a pedal has acted.
APPROACH_S = 1.2
# The brake lets the speed go this far past the throttle's limit, so that the two never take turns.
OVERSPEED_MPS = 0.15
# The throttle aims this far under the acceleration limit, since it acts on an estimate.
ACCEL_MARGIN = 0.88


def unpowered_mps2(beliefs: Beliefs, *, along_the_gear: bool = False) -> float:
    """What the car would do with neither pedal, along the way that it moves or else the way of its gear."""
    vehicle, gear_sign = beliefs.vehicle, beliefs.vehicle.gear_sign(beliefs.now)
    heading = (gear_sign or 1) if along_the_gear else vehicle.heading(beliefs.now)
    load_mps2 = max(beliefs.response.load_mps2(heading), -MAX_CLIMB_MPS2)
    return load_mps2 + coasting_mps2(vehicle.motion.speed_mps, gear_sign * heading)


def most_throttle(policy: Policy, beliefs: Beliefs, fraction: float, within_s: float) -> tuple[float, str]:
    """The largest fraction that the throttle may reach from this one in this time, and what limits it."""
    limits, motion, scale = policy.throttle, beliefs.vehicle.motion, beliefs.throttle_scale
    balance_mps2 = -unpowered_mps2(beliefs, along_the_gear=True)
    headroom_mps = beliefs.vehicle.speed_limit_mps(beliefs.now) - motion.coming_mps(limits.lag_s)
    for_speed_mps2 = balance_mps2 + headroom_mps / APPROACH_S
    # The throttle bites harder as a car gets going, and it acts late.
    launch_mps = limits.lag_s * limits.max_accel_mps2 / 2 if motion.speed_mps < LAUNCH_ENDS_MPS else 0.0
    gain_mps2 = scale.gain_mps2(motion.speed_mps + launch_mps)
    # Up to what holds the speed, the throttle raises no acceleration. A hill start needs that at once.
    for_rise_mps2 = max(fraction * gain_mps2, balance_mps2) + limits.max_jerk_mps3 * within_s
    for_accel_mps2 = min(balance_mps2 + limits.max_accel_mps2 * ACCEL_MARGIN, for_rise_mps2)
    most = clamp(min(for_speed_mps2, for_accel_mps2) / gain_mps2, 0.0, limits.max_fraction)
    return most, "speed_limit" if for_speed_mps2 < for_accel_mps2 else "accel_limit"


def speed_limit_braking_mps2(policy: Policy, beliefs: Beliefs) -> float:
    """No harder than a stop, and only where every source agrees."""
    motion, limit_mps = beliefs.vehicle.motion, policy.speed.max_mps
    if beliefs.vehicle.heading(beliefs.now) < 0:
        limit_mps = min(limit_mps, policy.speed.max_reverse_mps)
    if motion.slowest_mps < limit_mps - 1 or not motion.is_measured(beliefs.now):
        return 0.0
    free_mps2 = unpowered_mps2(beliefs)
    coming_mps = motion.slowest_mps + min(motion.speeding_up_mps2, free_mps2) * policy.brake.lag_s
    allowed_mps2 = max((limit_mps + OVERSPEED_MPS - coming_mps) / APPROACH_S, -policy.brake.stop_decel_mps2)
    return beliefs.brake_scale.needed_mps2(free_mps2 - allowed_mps2)
