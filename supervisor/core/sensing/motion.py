"""Estimates the car's speed, direction and acceleration from every source that it has. CAR-1, CAR-2.

The sources are the steering report's speed, the four wheel speeds, the brake system's `stationary` flag, and
what the speed was a moment ago. Where they differ, `fastest_mps` and `slowest_mps` span them.
"""

import math

from ...policy import Policy
from ...policy.limits import clamp
from ...protocol import WheelSpeeds
from ..timers import Debounce, Recent, Stuck
from .excerpts import BrakeFlags
from .report import NEVER

STANDSTILL_MPS = 0.05
# Well clear of a standing car's noise, so there is no need to wait.
CLEARLY_MOVING_MPS = 0.2
WALKING_PACE_MPS = 1.0
# More than tyres allow. A speed that changes faster is not believed at once.
MAX_PLAUSIBLE_MPS2 = 15.0
# A tyre's radius is never exact, and the wheels should not tighten every limit for that.
WHEEL_DISCOUNT = 0.98
SLIPPING_PATIENCE = 5
ACCEL_WINDOW_S = 0.2
# The reported speed has steps of 0.003 m/s, so it cannot stay the same through such a change.
STUCK_MPS = 0.25
ACCEL_NOISE_MPS2, MAX_ENGINE_MPS2 = 0.25, 4.0


class Motion:
    def __init__(self, policy: Policy) -> None:
        checks = policy.checks
        self._tolerance_mps, self._tolerance_share = checks.speed_tolerance_mps, checks.speed_tolerance_share
        self.tyre_radius_m: float | None = None
        self.updated_at = NEVER
        self.fastest_mps = math.inf
        """Unsigned. It limits the steering and the throttle. It stays as it was while no source speaks."""
        self.slowest_mps = 0.0
        """Unsigned. Braking and blame need every source to agree, so they go by this."""
        self.speed_mps = 0.0
        """Unsigned: the best estimate, which one wrong report hardly moves."""
        self.direction = self._last_sign = 0
        """1 or -1 where a signed source shows the car moving, and otherwise 0."""
        self.speeding_up_mps2 = 0.0
        """The change of the unsigned speed."""
        self.at_rest = False
        self.is_moving_off = False
        """Two of the last three reports show it moving, if not yet for long enough to end `at_rest`."""
        self.disagreement: str | None = None
        self._stationary_seen = False
        self._last_three = (0.0, 0.0, 0.0)
        self._speeds = Recent(ACCEL_WINDOW_S)
        self._rest, self._creep = Debounce(checks.rest_s), Debounce(checks.rest_s)
        self._apart, self._jumping = (
            Debounce(checks.speed_disagreement_s),
            Debounce(checks.speed_disagreement_s),
        )
        self._jumped_at = NEVER
        self._was_plausible = True
        self._stuck_by_slower, self._stuck_by_faster = Stuck(STUCK_MPS), Stuck(STUCK_MPS)
        self._apart_slipping = Debounce(checks.speed_disagreement_s * SLIPPING_PATIENCE)

    def update(
        self,
        reported_mps: float | None,
        is_signed: bool,
        wheels: WheelSpeeds | None,
        info: BrakeFlags | None,
        now: float,
    ) -> None:
        span = self._wheel_span_mps(wheels)
        signed_mps = reported_mps if is_signed and reported_mps is not None else 0.0
        if reported_mps is None and span is None:
            return
        if span is None:
            fastest = slowest = best = abs(reported_mps or 0.0)
            self.disagreement = None
        else:
            wheel_mps, other_mps = abs(span[0]), abs(span[1])
            best = wheel_mps if reported_mps is None else abs(reported_mps)
            fastest, slowest = max(best, wheel_mps * WHEEL_DISCOUNT), min(best, other_mps)
            best = self._compare(best, wheel_mps, other_mps, info, now)
            # Signs that contradict each other show no direction.
            signed_mps = 0.0 if signed_mps * span[0] < 0 else signed_mps or span[0]
        self._judge_direction((signed_mps > 0) - (signed_mps < 0))
        best = self._follow(best, now)
        if self._jumping.update(self.speed_mps != best, now) and self.disagreement is None:
            self.disagreement = f"the speed has jumped to {best:.1f} m/s, faster than a car can"
        self.fastest_mps, self.slowest_mps = max(fastest, self.speed_mps), min(slowest, self.speed_mps)
        # Two sources that show a standstill outvote a third.
        is_outvoted = span is not None and info is not None and info.stationary and slowest <= STANDSTILL_MPS
        self._judge_rest(slowest if is_outvoted else fastest, is_outvoted, info, now)

    def coming_mps(self, ahead_s: float) -> float:
        """The most cautious speed, once the car has gone on speeding up for this long."""
        accel_mps2 = self.speeding_up_mps2
        return (
            self.fastest_mps + min(accel_mps2, MAX_ENGINE_MPS2) * ahead_s
            if accel_mps2 > ACCEL_NOISE_MPS2
            else self.fastest_mps
        )

    def _wheel_span_mps(self, wheels: WheelSpeeds | None) -> tuple[float, float] | None:
        """The middle two of the four, slower first: a dead sensor or a spinning axle leaves a true one."""
        if wheels is None or None in wheels or self.tyre_radius_m is None:
            return None
        _, slower, faster, _ = sorted(wheels, key=abs)  # type: ignore[arg-type]
        return slower * self.tyre_radius_m, faster * self.tyre_radius_m  # type: ignore[operator]

    def _compare(
        self, reported_mps: float, low_mps: float, high_mps: float, info: BrakeFlags | None, now: float
    ) -> float:
        """Notes a lasting disagreement, and gives the speed to believe."""
        tolerance_mps = self._tolerance_mps + self._tolerance_share * min(reported_mps, high_mps)
        stuck = self._stuck_by_slower.update(reported_mps, low_mps) & self._stuck_by_faster.update(
            reported_mps, high_mps
        )
        stuck = stuck and not low_mps - STANDSTILL_MPS <= reported_mps <= high_mps + STANDSTILL_MPS
        # A real car's speed may read 0 at a crawl.
        stuck = stuck and (reported_mps > 0 or low_mps > WALKING_PACE_MPS)
        apart = stuck or not low_mps - tolerance_mps <= reported_mps <= high_mps + tolerance_mps
        slipping = (
            apart and info is not None and (info.abs_active or info.stability_active or info.traction_active)
        )
        lasts = self._apart.update(apart and not slipping, now) | self._apart_slipping.update(apart, now)
        self.disagreement = (
            f"the reported speed is {reported_mps:.1f} m/s, and the wheels' {low_mps:.1f} m/s"
            if lasts
            else None
        )
        # The source that is stuck, or has jumped, is the wrong one.
        wheels_are_nearer = apart and abs(low_mps - self.speed_mps) < abs(reported_mps - self.speed_mps)
        return low_mps if (stuck or wheels_are_nearer) and not slipping else reported_mps

    def _judge_direction(self, sign: int) -> None:
        """One report does not reverse a moving car."""
        if sign * self.direction >= 0 or sign == self._last_sign:
            self.direction = sign
        self._last_sign = sign

    def _follow(self, best_mps: float, now: float) -> float:
        """Moves the estimate as fast as a car can. Gives the speed followed: a lone outlier is left out."""
        if self.updated_at == NEVER:
            self.speed_mps, self._last_three = best_mps, (best_mps,) * 3
        reach_mps = STANDSTILL_MPS + MAX_PLAUSIBLE_MPS2 * (now - self.updated_at)
        is_plausible = abs(best_mps - self.speed_mps) <= reach_mps
        if not is_plausible and self._was_plausible:
            best_mps = max(self.speed_mps + self.speeding_up_mps2 * (now - self.updated_at), 0.0)
        self._was_plausible = is_plausible
        self.speed_mps = clamp(best_mps, self.speed_mps - reach_mps, self.speed_mps + reach_mps)
        self.updated_at = now
        self._speeds.add(self.speed_mps, now)
        if self.speed_mps != best_mps:
            self._jumped_at = now
        # Catching up with a signal that has jumped is no acceleration of the car.
        self.speeding_up_mps2 = self._speeds.slope if self.is_measured(now) else 0.0
        return best_mps

    def is_measured(self, now: float) -> bool:
        """Whether the acceleration comes from speeds that are fresh, agreed and possible."""
        is_smooth = now - self._jumped_at > ACCEL_WINDOW_S
        return is_smooth and self.disagreement is None and now - self.updated_at < ACCEL_WINDOW_S / 4

    def _judge_rest(self, speed_mps: float, is_outvoted: bool, info: BrakeFlags | None, now: float) -> None:
        """By the median of three, so that one report neither makes nor ends a standstill."""
        self._last_three = (*self._last_three[1:], speed_mps)
        median_mps = sorted(self._last_three)[1]
        self.is_moving_off = median_mps > 2 * STANDSTILL_MPS
        # As with the shifter's READY, the flag counts once it has been seen set.
        self._stationary_seen |= info is not None and info.stationary
        if self.at_rest:
            creeps = self._creep.update(median_mps > STANDSTILL_MPS, now)
            self.at_rest = not (creeps or median_mps > CLEARLY_MOVING_MPS)
            self._rest.update(False, now)
        else:
            flagged_moving = self._stationary_seen and info is not None and not info.stationary
            is_still = median_mps <= STANDSTILL_MPS and (
                is_outvoted or self.speed_mps <= 2 * CLEARLY_MOVING_MPS
            )
            self.at_rest = self._rest.update(is_still and not flagged_moving, now)
            self._creep.update(False, now)
