"""LIM-9. The ULC's command and its limits."""

import math
from collections.abc import Collection

from ..policy.limits import clamp
from ..protocol import Gear, UlcCommand, UlcConfig
from .situation import Situation

# Slower than this, a yaw rate says too little about the wheel's angle, so a curvature is sent instead.
MIN_YAW_RATE_SPEED_MPS = 1.0
# The most that the datasheet's curvature field holds.
MAX_CURVATURE_PER_M = 0.1999
# The datasheet's range for ANG_ACCEL.
YAW_ACCEL_RANGE_RADPS2 = (0.5, 5.1)
# The datasheet's lowest LAT_ACCEL. A policy that steers by ULC cannot go below it.
MIN_LATERAL_ACCEL_MPS2 = 1.0


def turning_velocity_mps(situation: Situation) -> float:
    """Yaw rate per unit of curvature."""
    vehicle, now = situation.vehicle, situation.now
    rolls_back = (vehicle.velocity_mps(now) or 0.0) <= -MIN_YAW_RATE_SPEED_MPS
    backward = rolls_back or vehicle.current_gear(now) is Gear.REVERSE
    return math.copysign(max(vehicle.last_speed_mps, MIN_YAW_RATE_SPEED_MPS), -1 if backward else 1)


def _moves_with_its_gear(situation: Situation) -> bool:
    """The ULC divides a yaw rate by its own signed speed, so a wrong guess would turn the wheel round."""
    vehicle = situation.vehicle
    report, gear = vehicle.steering.fresh(situation.now), vehicle.current_gear(situation.now)
    if report is None or report.speed_mps is None or abs(report.speed_mps) < MIN_YAW_RATE_SPEED_MPS:
        return False
    if gear is Gear.REVERSE:
        return report.speed_mps < 0 or not vehicle.dialect.signed_speed
    return gear in (Gear.DRIVE, Gear.LOW) and report.speed_mps > 0


def ulc_command(situation: Situation, outputs: Collection[str], *, neutral: bool = False) -> UlcCommand:
    """A neutral command, the last before a timeout, keeps the speed and the curve as they are."""
    steers, has_pedals = "ulc.steer" in outputs, "ulc.pedals" in outputs
    asked, steering, vehicle = situation.pedals.ulc, situation.steering, situation.vehicle
    drives = situation.mode == "engaged"
    speed_mps = asked.speed_mps if situation.mode in ("engaging", "engaged") else 0.0
    if neutral or situation.mode == "engaging":
        # Never faster than now, nor than the client last asked.
        velocity_mps = vehicle.velocity_mps(situation.now) or 0.0
        speed_mps = clamp(asked.speed_mps, min(velocity_mps, 0), max(velocity_mps, 0))
    curvature_per_m = (
        steering.envelope.curvature_per_m(steering.angle_deg, vehicle.last_speed_mps) if steers else 0
    )
    # A yaw rate could ask for more, and the turn would then jump when a stop changes to curvature.
    curvature_per_m = clamp(curvature_per_m, -MAX_CURVATURE_PER_M, MAX_CURVATURE_PER_M)
    as_yaw_rate = steers and drives and steering.wants_yaw_rate and _moves_with_its_gear(situation)
    may_shift = has_pedals and drives and vehicle.stands_still(situation.now)
    return UlcCommand(
        speed_mps=speed_mps if has_pedals else 0.0,
        yaw_rate_radps=curvature_per_m * turning_velocity_mps(situation) if as_yaw_rate else None,
        curvature_per_m=None if as_yaw_rate else curvature_per_m,
        pedals=has_pedals,
        steering=steers,
        shift=may_shift and asked.shift,
        leave_park=may_shift and asked.leave_park,
        clear="ulc.clear" in outputs,
    )


def ulc_config(situation: Situation) -> UlcConfig:
    """Every limit is explicit, since a raw 0 selects one of the ULC's own."""
    policy = situation.policy
    yaw_accel_radps2 = policy.steering.max_lateral_jerk_mps3 / abs(turning_velocity_mps(situation))
    return UlcConfig(
        accel_mps2=policy.ulc.max_accel_mps2,
        decel_mps2=ulc_decel_mps2(situation),
        lateral_accel_mps2=max(policy.steering.max_lateral_accel_mps2, MIN_LATERAL_ACCEL_MPS2),
        yaw_accel_radps2=clamp(yaw_accel_radps2, *YAW_ACCEL_RANGE_RADPS2),
    )


def ulc_decel_mps2(situation: Situation) -> float:
    """REA-4. A stop never weakens braking that the client asked for."""
    client_mps2, stop_mps2 = situation.policy.ulc.max_decel_mps2, situation.policy.brake.stop_decel_mps2
    if situation.mode not in ("stopping", "holding") or not situation.settings["pedals_by_ulc"]:
        return client_mps2
    return max(client_mps2, stop_mps2) if _client_asks_to_slow(situation) else stop_mps2


def _client_asks_to_slow(situation: Situation) -> bool:
    asked_mps, vehicle = situation.pedals.asked_speed_mps, situation.vehicle
    backward = (vehicle.velocity_mps(situation.now) or 0.0) < 0
    return asked_mps is not None and (-asked_mps if backward else asked_mps) < vehicle.last_speed_mps
