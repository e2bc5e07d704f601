"""Builds the ULC's command and its limits. LIM-9."""

from collections.abc import Collection

from ...policy import Policy
from ...policy.limits import clamp
from ...policy.schema import ULC_MAX_DECEL_MPS2
from ...protocol import UlcCommand, UlcConfig
from ..deciding.findings import Findings
from ..deciding.states import States
from ..gating.targets import Targets
from ..sensing.beliefs import Beliefs
from ..sensing.vehicle import MIN_YAW_RATE_SPEED_MPS, Vehicle
from .steering import SteeringRamp

# The most that the datasheet's curvature field holds.
MAX_CURVATURE_PER_M = 0.1999
# The datasheet's range for ANG_ACCEL.
YAW_ACCEL_RANGE_RADPS2 = (0.5, 5.1)
# The datasheet's lowest LAT_ACCEL. A policy that steers by ULC cannot go below it.
MIN_LATERAL_ACCEL_MPS2 = 1.0
# The datasheet's lowest LIN_ACCEL and LIN_DECEL.
MIN_LINEAR_ACCEL_MPS2 = 0.3
# The sources of the speed agree if the slowest shows this much of the fastest.
AGREED_SPEED_SHARE = 0.9


class UlcFrames:
    def __init__(
        self,
        policy: Policy,
        beliefs: Beliefs,
        states: States,
        findings: Findings,
        targets: Targets,
        ramp: SteeringRamp,
    ) -> None:
        self._policy, self._beliefs, self._states, self._targets = policy, beliefs, states, targets
        self._findings, self._ramp = findings, ramp

    def command(self, outputs: Collection[str], *, neutral: bool = False) -> UlcCommand:
        """A neutral command, the last before a timeout, keeps the speed and the curve as they are."""
        steers, has_pedals = "ulc.steer" in outputs, "ulc.pedals" in outputs
        asked, vehicle = self._targets.pedals.ulc, self._beliefs.vehicle
        drives, waits = self._states.mode == "engaged", self._states.holds("departure.hold")
        speed_mps = asked.speed_mps if drives and not waits else 0.0
        if neutral or (
            not waits
            and (self._states.mode == "engaging" or (drives and vehicle.loses_grip(self._beliefs.now)))
        ):
            # Never faster than now, nor than the client last asked.
            velocity_mps = vehicle.velocity_mps(self._beliefs.now) or 0.0
            speed_mps = clamp(asked.speed_mps, min(velocity_mps, 0), max(velocity_mps, 0))
        curvature_per_m = (
            self._beliefs.envelope.curvature_per_m(self._ramp.angle_deg, vehicle.last_speed_mps)
            if steers
            else 0
        )
        # A yaw rate could ask for more, and the turn would then jump when a stop changes to curvature.
        curvature_per_m = clamp(curvature_per_m, -MAX_CURVATURE_PER_M, MAX_CURVATURE_PER_M)
        wants_yaw_rate = steers and drives and self._targets.steering.as_yaw_rate
        divisor_mps = _yaw_rate_divisor_mps(vehicle, self._beliefs.now) if wants_yaw_rate else None
        may_shift = has_pedals and drives and not waits and vehicle.stands_still(self._beliefs.now)
        return UlcCommand(
            speed_mps=speed_mps if has_pedals else 0.0,
            yaw_rate_radps=None if divisor_mps is None else curvature_per_m * divisor_mps,
            curvature_per_m=curvature_per_m if divisor_mps is None else None,
            pedals=has_pedals,
            steering=steers,
            shift=may_shift and asked.shift,
            leave_park=may_shift and asked.leave_park,
            clear="ulc.clear" in outputs,
        )

    def config(self) -> UlcConfig:
        """Every limit is explicit, since a raw 0 selects one of the ULC's own. The tighter one wins."""
        policy, asked = self._policy, self._targets.ulc_limits
        velocity_mps = self._beliefs.vehicle.turning_velocity_mps(self._beliefs.now)
        accel_mps2 = _tighter(
            min(policy.ulc.max_accel_mps2, policy.throttle.max_accel_mps2), asked.max_accel_mps2
        )
        lateral_mps2 = _tighter(policy.steering.max_lateral_accel_mps2, asked.max_lateral_accel_mps2)
        yaw_accel_radps2 = _tighter(
            policy.steering.max_lateral_jerk_mps3 / abs(velocity_mps), asked.max_yaw_accel_radps2
        )
        return UlcConfig(
            accel_mps2=max(accel_mps2, MIN_LINEAR_ACCEL_MPS2),
            decel_mps2=self.decel_mps2(),
            lateral_accel_mps2=max(lateral_mps2, MIN_LATERAL_ACCEL_MPS2),
            yaw_accel_radps2=clamp(yaw_accel_radps2, *YAW_ACCEL_RANGE_RADPS2),
        )

    def decel_mps2(self) -> float:
        """REA-4. A stop never weakens braking that the client asked for, and no client weakens a stop."""
        policy, states = self._policy, self._states
        client_mps2 = max(
            _tighter(policy.ulc.max_decel_mps2, self._targets.ulc_limits.max_decel_mps2),
            MIN_LINEAR_ACCEL_MPS2,
        )
        if (
            states.mode not in ("stopping", "holding")
            or not states.settings["pedals_by_ulc"]
            or states.of["braking"] == "continued"
        ):
            return client_mps2
        stop_mps2 = policy.brake.stop_decel_mps2
        if states.of["braking"] == "emergency":
            stop_mps2 = max(stop_mps2, policy.brake.emergency_decel_mps2)
        # The ULC allows for a slope itself, but not for an engine that pulls or a brake that fails.
        if not self._findings.found.keys().isdisjoint(("runaway", "weak_brake")):
            stop_mps2 = ULC_MAX_DECEL_MPS2
        stop_mps2 = min(stop_mps2, ULC_MAX_DECEL_MPS2, policy.brake.max_decel_mps2)
        return max(client_mps2, stop_mps2) if self._client_asks_to_slow() else stop_mps2

    def _client_asks_to_slow(self) -> bool:
        asked_mps, vehicle = self._targets.pedals.asked_speed_mps, self._beliefs.vehicle
        backward = (vehicle.velocity_mps(self._beliefs.now) or 0.0) < 0
        return asked_mps is not None and (-asked_mps if backward else asked_mps) < vehicle.last_speed_mps


def _tighter(policys: float, clients: float | None) -> float:
    return policys if clients is None else min(policys, clients)


def _yaw_rate_divisor_mps(vehicle: Vehicle, now: float) -> float | None:
    """The kit's own signed speed, by which the ULC divides a yaw rate. None while that is in doubt.

    A wrong guess would turn the wheel too far or the wrong way, and a curvature needs no guess.
    """
    report, motion, heading = vehicle.steering.fresh(now), vehicle.motion, vehicle.heading(now)
    reported_mps = (report.speed_mps if report else None) or 0.0
    onward_mps = heading * reported_mps if vehicle.dialect.signed_speed else abs(reported_mps)
    least_mps = max(MIN_YAW_RATE_SPEED_MPS, AGREED_SPEED_SHARE * motion.fastest_mps)
    is_sure = heading == vehicle.gear_sign(now) and min(onward_mps, motion.slowest_mps) >= least_mps
    return heading * onward_mps if is_sure else None
