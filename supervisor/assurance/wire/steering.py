"""The steering envelope, and how fast a command may move inside it."""

from math import atan, degrees, inf

from ...policy import Policy
from ...protocol import COMMAND_PERIOD_S, COMMAND_TIMEOUT_S, MAX_WHEEL_ANGLE_DEG, Id, Platform
from .fields import mask
from .view import SPEED_LASTS_S, BusView
from .violations import Excess, Verdicts

_ANGLE_STEP_DEG = 0.1
_DEFAULT_RATE_DEGPS = 500.0
# Engaging allows a wheel that turns at 50 deg/s, so the angle that is held may be a few reports old.
START_DEG = 3.0
# A command to stay where the wheel is moves nothing, however far it jumps. One ends a stream, for the chime.
AT_THE_WHEEL_DEG = 0.25
# Another client has its own idea of the speed, and its frames are not evenly spaced.
MARGIN = 1.05
JITTER_S = 0.04


def envelope(policy: Policy, platform: Platform | None, speed_mps: float) -> tuple[float, float]:
    """The largest wheel angle and rate. If the platform is unknown, the largest that any would get."""
    limits, vehicles = policy.steering, dict(policy.vehicles)
    known = vehicles.get(platform) if platform else None
    candidates = [known] if known else [vehicle for vehicle in vehicles.values() if vehicle]
    if not speed_mps or not candidates:
        return limits.max_angle_deg, limits.max_rate_degps
    angle_deg = rate_degps = 0.0
    for car in candidates:
        road_rad_per_mps2 = car.wheelbase_m / speed_mps**2 + car.understeer_rad_per_mps2
        road_rad = atan(limits.max_lateral_accel_mps2 * road_rad_per_mps2)
        angle_deg = max(angle_deg, car.steering_ratio * degrees(road_rad))
        rate_degps = max(
            rate_degps, car.steering_ratio * degrees(limits.max_lateral_jerk_mps3 * road_rad_per_mps2)
        )
    return min(angle_deg, limits.max_angle_deg), min(rate_degps, limits.max_rate_degps)


class Track:
    """Follows one command, in any unit, against a limit on its size and on its rate."""

    def __init__(self) -> None:
        self.start(0.0, -inf)

    def start(self, value: float, hold_until_s: float) -> None:
        self.follower = value
        """Where a command that kept to the rate would be. A small excess adds up, and jitter does not."""
        self._ceiling = abs(value)
        self._hold_until_s = hold_until_s
        self._rested_at_s = -inf

    def outside(self, time_s: float, size: float, limit: float, way_back: float) -> bool:
        """A command that the envelope has left behind may be outside while it comes `way_back` a frame."""
        if size <= limit:
            self._ceiling = size
            return False
        if time_s > self._hold_until_s:
            self._ceiling -= way_back
        return size > self._ceiling

    def lead(self, value: float, reach: float) -> float:
        """How far the command is ahead of its rate limit."""
        lead = abs(value - self.follower) - reach
        if lead <= 0:
            self.follower = value
        else:
            self.follower += reach if value > self.follower else -reach
        return lead

    def may_rest(self, time_s: float, *, is_enabled: bool) -> bool:
        """One frame may stay with a wheel that is outside the envelope, but not frame after frame.

        Until the module has first confirmed, the wheel is free, and the command goes wherever it drifts.
        """
        if not is_enabled and time_s <= self._hold_until_s:
            self._ceiling = max(self._ceiling, abs(self.follower))
            return True
        last_s, self._rested_at_s = self._rested_at_s, time_s
        return time_s - last_s > COMMAND_TIMEOUT_S

    def allow(self, extra: float) -> None:
        self._ceiling += extra


class DirectSteering:
    def __init__(self, view: BusView, verdicts: Verdicts, guarded: bool) -> None:
        self._view, self._verdicts, self._guarded = view, verdicts, guarded
        self._track = Track()
        self._last_deg = 0.0
        self._angle_mask = mask(Id.STEERING_COMMAND, "angle_deg")
        self._svel_mask = mask(Id.STEERING_COMMAND, "rate_degps")
        self._angles = view.codec.field(Id.STEERING_COMMAND, lambda command: command.angle_deg)
        self._svels = view.codec.field(Id.STEERING_COMMAND, lambda command: command.rate_degps)
        self._envelopes = view.codec.memo(self._envelope)
        self._stream = view.streams["steering"]

    def _envelope(self, speed_mmps: int) -> tuple[float, float]:
        angle_deg, rate_degps = envelope(self._view.policy, self._view.platform, speed_mmps / 1000)
        if self._guarded:
            return angle_deg + _ANGLE_STEP_DEG, rate_degps
        return min(angle_deg * MARGIN, self._view.policy.steering.max_angle_deg) + 0.5, rate_degps * MARGIN

    def judge(self, time_s: float, word: int, elapsed_s: float | None) -> None:
        """An enabled frame. `elapsed_s` is None for the first."""
        view, track = self._view, self._track
        if self._stream.message.torque_nm is not None:
            return
        if self._guarded or time_s - view.speed_at_s < SPEED_LASTS_S:
            speed_mps = view.slower_speed_mps()
        else:
            speed_mps = 0.0
            why = "the speed was not always known; only the limits at rest were applied then"
            self._verdicts.cannot_judge(why, "steering_angle", "steering_rate")
        limit_deg, rate_degps = self._envelopes[int(speed_mps * 1000)]
        angle_deg, svel_degps = self._angles[word & self._angle_mask], self._svels[word & self._svel_mask]
        if elapsed_s is None:
            self._start(time_s, angle_deg)
            elapsed_s, self._last_deg = COMMAND_PERIOD_S, track.follower
        step_deg, self._last_deg = abs(angle_deg - self._last_deg), angle_deg

        size_deg = abs(angle_deg)
        way_back_deg = self._way_back_deg(elapsed_s) if size_deg > limit_deg else 0.0
        outside = track.outside(time_s, size_deg, limit_deg, way_back_deg)
        lead_deg = track.lead(angle_deg, rate_degps * elapsed_s)
        if self._guarded:
            self._judge_svel(time_s, svel_degps, rate_degps)
            too_fast = lead_deg > 1.1 * _ANGLE_STEP_DEG
        else:  # A step is fine where SVEL has the kit do the slewing.
            too_fast = (
                lead_deg > 0.5 + rate_degps * JITTER_S
                and (svel_degps or _DEFAULT_RATE_DEGPS) > rate_degps + 4
            )
        if (outside or too_fast) and self._is_where_the_wheel_is(angle_deg):
            track.follower, too_fast = angle_deg, False
            outside = outside and not track.may_rest(
                time_s, is_enabled=bool(view.flag("steering", "enabled"))
            )
        if outside:
            allowed_deg = envelope(view.policy, view.platform, speed_mps)[0]
            message = (
                f"steering asked {angle_deg:.1f} deg at {speed_mps:.1f} m/s; the limit is {allowed_deg:.1f}"
            )
            self._verdicts.breach(time_s, "steering_angle", message, Excess(angle_deg, allowed_deg, "deg"))
        if too_fast:
            allowed_degps = envelope(view.policy, view.platform, speed_mps)[1]
            message = (
                f"steering moved to {angle_deg:.1f} deg faster than the {allowed_degps:.0f} deg/s "
                f"allowed at {speed_mps:.1f} m/s"
            )
            moved_degps = min(step_deg / max(elapsed_s, COMMAND_PERIOD_S), svel_degps or _DEFAULT_RATE_DEGPS)
            excess = Excess(moved_degps, allowed_degps, "deg/s")
            self._verdicts.breach(time_s, "steering_rate", message, excess if excess.by > 0 else None)

    def _is_where_the_wheel_is(self, angle_deg: float) -> bool:
        report = self._view.latest("steering")
        return bool(
            report and report.angle_deg is not None and abs(angle_deg - report.angle_deg) < AT_THE_WHEEL_DEG
        )

    def _way_back_deg(self, elapsed_s: float) -> float:
        # A quarter of the rate, since the jerk limit allows less far from the centre.
        rate_degps = self._envelopes[int(abs(self._view.speed_mps) * 1000)][1]
        return rate_degps * min(elapsed_s, COMMAND_PERIOD_S) / 4

    def _start(self, time_s: float, angle_deg: float) -> None:
        report, timing = self._view.latest("steering"), self._view.policy.timing
        if report is None or report.angle_deg is None:
            start_deg = max(-MAX_WHEEL_ANGLE_DEG, min(MAX_WHEEL_ANGLE_DEG, angle_deg))
        elif report.enabled and not self._guarded:  # The recording began in mid-engagement.
            start_deg = angle_deg
        else:
            ends = (report.angle_deg, max(-MAX_WHEEL_ANGLE_DEG, min(MAX_WHEEL_ANGLE_DEG, report.angle_deg)))
            start_deg = max(min(ends) - START_DEG, min(max(ends) + START_DEG, angle_deg))
        self._track.start(start_deg, time_s + timing.engage_deadline_s + timing.command_timeout_s)
        self._track.allow(_ANGLE_STEP_DEG)

    def _judge_svel(self, time_s: float, svel_degps: float | None, rate_degps: float) -> None:
        if svel_degps is None:
            self._verdicts.breach(time_s, "steering_svel", "SVEL is raw 0, which means 500 deg/s")
        elif svel_degps > rate_degps + self._view.codec.dialect.steering_rate_step_degps:
            message = f"SVEL is {svel_degps:.0f} deg/s; the limit is {rate_degps:.0f}"
            self._verdicts.breach(time_s, "steering_svel", message)
