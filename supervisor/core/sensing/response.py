"""Compares the car's acceleration with what its pedals should give. CAR-3, CAR-4.

What is left over is the `load`: mostly the slope, and any error of the calibration. The stop, the speed limit
and the acceleration limit all correct for it. Accelerations count along the way that the car is moving.
"""

import math

from ...policy import Policy
from ...policy.limits import BrakeScale, ThrottleScale, coasting_mps2
from ...policy.schema import ULC_MAX_DECEL_MPS2
from ..timers import Debounce
from .motion import ACCEL_WINDOW_S, CLEARLY_MOVING_MPS, Motion
from .report import NEVER

LOAD_SMOOTHING_S = 0.25
SENSOR_SMOOTHING_S = 0.1
# A healthy throttle may be this much stronger than calibrated.
THROTTLE_MARGIN = 1.5
# A healthy brake may be this much slower.
BRAKE_LAG_MARGIN = 1.6
# A 20 % slope. Without the accelerometer, it cannot be told from a fault.
UNKNOWN_SLOPE_MPS2 = 1.9
# Lighter braking is lost in the noise.
MIN_JUDGED_BRAKING_MPS2 = 1.0
BRAKE_NOISE_MPS2 = 0.25
# A brake is dead if so much of it, which no engine could balance, gives under a fifth of what it should.
DEAD_BRAKE_FROM_MPS2, DEAD_BRAKE_S = 5.5, 0.3
# Lighter braking must do nothing for this long. The ULC never brakes a creeping car firmly.
DEAD_LIGHT_BRAKE_S = 1.5
# The same effort may come to give this much less within one braking, as the pads warm up.
FADE_SHARE = 0.2
# An effort this near to another counts as the same.
SAME_EFFORT_SHARE = 0.9
# The measured acceleration is this late, so the pedals are delayed as much before they are compared with it.
MEASURING_LAG_S = ACCEL_WINDOW_S / 2 + 0.03


class _Lag:
    """Three equal first-order stages, which together delay a slow signal by `lag_s`."""

    def __init__(self, lag_s: float) -> None:
        self._stage_s = lag_s / 3
        self._first = self._second = self.value = 0.0

    def follow(self, target: float, elapsed_s: float) -> float:
        share = 1.0 if elapsed_s == math.inf else elapsed_s / (elapsed_s + self._stage_s)
        self._first += (target - self._first) * share
        self._second += (self._first - self._second) * share
        self.value += (self._second - self.value) * share
        return self.value


class _BestBraking:
    """The most that the car has slowed in this braking. The same effort must go on giving about that.

    This needs no calibration, so it is the tighter check. It finds an engine that pulls against hard braking.
    """

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._effort_mps2 = self._given_mps2 = 0.0

    def note(self, effort_mps2: float, given_mps2: float) -> None:
        """What is given beyond the effort may be another brake's, so it does not count."""
        self._effort_mps2 = max(self._effort_mps2, effort_mps2)
        self._given_mps2 = max(self._given_mps2, min(given_mps2, self._effort_mps2))

    def expected_mps2(self, effort_mps2: float) -> float:
        """It says nothing of a lighter effort."""
        return self._given_mps2 if effort_mps2 >= SAME_EFFORT_SHARE * self._effort_mps2 else 0.0


class Response:
    def __init__(self, policy: Policy, scale: ThrottleScale) -> None:
        self._tolerance_mps2 = policy.checks.accel_tolerance_mps2
        self._min_brake_share = policy.checks.min_brake_share
        self._scale = scale
        self._throttle_lag_s = policy.throttle.lag_s
        self._push = _Lag(policy.throttle.lag_s + MEASURING_LAG_S)
        self._braking = _Lag(policy.brake.lag_s + MEASURING_LAG_S)
        self._slow_braking = _Lag(BRAKE_LAG_MARGIN * policy.brake.lag_s + MEASURING_LAG_S)
        self._updated_at = NEVER
        self._most_push_mps2 = self._most_fraction = 0.0
        self._felt_mps2 = 0.0
        self._load_mps2 = 0.0  # Forward is positive, so that it holds through a change of direction.
        self._runaway, self._weak = Debounce(policy.checks.response_s), Debounce(policy.checks.response_s)
        self.throttle_fraction = 0.0
        """The throttle module's output."""
        self.runaway: str | None = None
        self.weak_brake: str | None = None
        self._best_braking = _BestBraking()
        self._most_effort_mps2 = ULC_MAX_DECEL_MPS2 if policy.axes.pedals == "ulc" else math.inf
        self._firm_mps2 = DEAD_BRAKE_FROM_MPS2
        self._dead, self._long_dead = Debounce(DEAD_BRAKE_S), Debounce(DEAD_LIGHT_BRAKE_S)
        self.brake_is_dead = False

    def take_up_brake(self, scale: BrakeScale) -> None:
        """A brake that can never be asked for `DEAD_BRAKE_FROM_MPS2` is judged at its hardest."""
        hardest_mps2 = scale.achieved_mps2(min(scale.max_mps2, self._most_effort_mps2))
        self._firm_mps2 = min(DEAD_BRAKE_FROM_MPS2, SAME_EFFORT_SHARE * hardest_mps2)

    def load_mps2(self, heading: int) -> float:
        """`heading` is 1 for forward and -1 for backward."""
        return self._load_mps2 * heading

    def update(
        self,
        motion: Motion,
        heading: int,
        gear_sign: int,
        pedals: tuple[float, float],
        felt_mps2: float | None,
        grips: bool,
        now: float,
    ) -> None:
        """`pedals` are the throttle's output and the braking due. `felt_mps2` is the accelerometer's."""
        elapsed_s, self._updated_at = now - self._updated_at, now
        self.throttle_fraction, brake_mps2 = pedals
        speed_mps = motion.speed_mps
        asked_push_mps2 = self._scale.push_mps2(self.throttle_fraction, speed_mps)
        push_mps2 = self._push.follow(asked_push_mps2, elapsed_s)
        braking_mps2 = self._braking.follow(brake_mps2, elapsed_s)
        slow_braking_mps2 = self._slow_braking.follow(brake_mps2, elapsed_s)
        due_mps2 = min(brake_mps2, braking_mps2, slow_braking_mps2)
        if elapsed_s == math.inf:
            return
        # The engine may answer at once, and may take twice its lag to die down.
        fading = self._throttle_lag_s / (self._throttle_lag_s + elapsed_s)
        # An opening beyond the engine's strength adds no push, but takes longer to die down.
        self._most_fraction = max(self.throttle_fraction, self._most_fraction * fading)
        lingering_mps2 = self._scale.push_mps2(self._most_fraction, speed_mps)
        self._most_push_mps2 = max(lingering_mps2, push_mps2, self._most_push_mps2 * fading)
        if felt_mps2 is not None:
            self._felt_mps2 += (felt_mps2 - self._felt_mps2) * elapsed_s / (elapsed_s + SENSOR_SMOOTHING_S)

        share, engine_sign = elapsed_s / (elapsed_s + LOAD_SMOOTHING_S), gear_sign * heading
        coast_mps2 = coasting_mps2(speed_mps, engine_sign)
        is_measured = motion.is_measured(now)
        is_moving = is_measured and speed_mps > CLEARLY_MOVING_MPS and not motion.at_rest
        pulls_away = push_mps2 > braking_mps2 + BRAKE_NOISE_MPS2
        # Else what a weak brake left of the load could keep the throttle shut for good.
        stands_free = felt_mps2 is None and braking_mps2 < BRAKE_NOISE_MPS2
        if is_moving or (is_measured and gear_sign and (pulls_away or stands_free)):
            expected_mps2 = engine_sign * push_mps2 + coast_mps2 - braking_mps2
            self._load_mps2 += ((motion.speeding_up_mps2 - expected_mps2) * heading - self._load_mps2) * share
        elif motion.at_rest and felt_mps2 is not None:
            # Friction hides the pedals' effect, but a standing car's accelerometer feels the slope alone.
            self._load_mps2 += (-self._felt_mps2 - self._load_mps2) * share

        # Both sensors must agree. The accelerometer does not feel a slope; the speed does.
        seen_mps2 = motion.speeding_up_mps2 + self._tolerance_mps2
        felt = (
            motion.speeding_up_mps2 - UNKNOWN_SLOPE_MPS2 if felt_mps2 is None else self._felt_mps2 * heading
        )
        excess_mps2 = min(seen_mps2, felt) - coast_mps2 - THROTTLE_MARGIN * self._most_push_mps2
        if max(brake_mps2, slow_braking_mps2) < MIN_JUDGED_BRAKING_MPS2:
            self._best_braking.forget()
        else:
            # Without the accelerometer, the end of a climb would pass for a loss of braking.
            is_known = is_moving and felt_mps2 is not None
            given_mps2 = coast_mps2 - max(motion.speeding_up_mps2, felt) if is_known else 0.0
            self._best_braking.note(brake_mps2, given_mps2)
        self._judge(excess_mps2 if is_moving else -math.inf, due_mps2, grips, now)

    def _judge(self, excess_mps2: float, braking_mps2: float, grips: bool, now: float) -> None:
        """`excess_mps2` is the acceleration that neither coasting nor the throttle explains."""
        self.runaway = self.weak_brake = None
        is_braked = braking_mps2 >= MIN_JUDGED_BRAKING_MPS2
        # A braked car that does not even coast is being pulled, whatever the state of its brake.
        if self._runaway.update(excess_mps2 > self._tolerance_mps2 / (2 if is_braked else 1), now):
            self.runaway = f"the car accelerates {excess_mps2:.1f} m/s² more than its throttle explains"
        falls_short = excess_mps2 + self._min_brake_share * braking_mps2 > BRAKE_NOISE_MPS2
        best_mps2 = self._best_braking.expected_mps2(braking_mps2)
        has_faded = excess_mps2 + best_mps2 > max(self._tolerance_mps2, FADE_SHARE * best_mps2)
        if self._weak.update((falls_short or has_faded) and is_braked and grips, now):
            self.weak_brake = (
                f"the brake gives {max(-excess_mps2, 0):.1f} m/s², and should give {braking_mps2:.1f}"
            )
        just_coasts = is_braked and grips and -braking_mps2 / 5 < excess_mps2 and self.runaway is None
        self.brake_is_dead = self._dead.update(just_coasts and braking_mps2 >= self._firm_mps2, now)
        self.brake_is_dead |= self._long_dead.update(just_coasts, now)
