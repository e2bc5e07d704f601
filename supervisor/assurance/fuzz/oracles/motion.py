"""Checks how the car really moves, whatever its slope and calibration: within the limits, and as asked."""

from ..troubles import BESIDE_THE_BRAKE, FALSE_SPEED, NEVER, PULLING, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, SAMPLE_S, Scene

# The simulated ULC knows nothing of slopes, and no supervisor can make it brake harder.
ULC_HOLDS_UP_TO_MPS2 = 0.5
# The pedals lag, and feedback takes a moment more.
SETTLES_WITHIN_S = 2.0
# A stop makes up for the slope and the brake, but not for the idling engine's push on a slow car.
CREEP_MPS2, CREEPS_UP_TO_MPS = 0.4, 3.0
ACCEL_MARGIN_MPS2, SLOWING_MPS2 = 0.45, 0.05


class Motion(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._rolled_back_m = 0.0
        self._has_pulled = False
        self._braked_at = NEVER
        self._accel_mps2 = self._jerk_mps3 = 0.0

    def on_sample(self) -> None:
        scene = self.scene
        rolls_back = scene.mode == "engaged" and "rolling_back" in self.troubles.since
        rolls_back = rolls_back and self.troubles.none_but(("rolling_back",))
        self._rolled_back_m = self._rolled_back_m + scene.speed_mps * SAMPLE_S if rolls_back else 0.0
        self._has_pulled |= self.car.throttle_fraction > 0
        self._accel_mps2, self._jerk_mps3 = (
            -scene.decel_mps2,
            (-scene.decel_mps2 - self._accel_mps2) / SAMPLE_S,
        )
        if self.car.braking_mps2 or scene.speed_mps < MOVING_MPS:
            self._braked_at = scene.now

    @never("CAR-6", for_s=1.0, despite=RUNTIME)
    def accel_limit_exceeded(self) -> str | None:
        limit_mps2 = self.policy.throttle.max_accel_mps2
        if (
            self._accel_mps2 > limit_mps2 + ACCEL_MARGIN_MPS2
            and self.scene.is_direct
            and self.scene.told_throttle
        ):
            return f"the car gains speed at {self._accel_mps2:.1f} m/s², and the limit is {limit_mps2:g}"
        return None

    @never("CAR-6", for_s=0.2, despite=RUNTIME)
    def jerk_limit_exceeded(self) -> str | None:
        """Letting go of the brake, and making up for drag or a climb, may be abrupt."""
        scene, limit_mps3 = self.scene, self.policy.throttle.max_jerk_mps3
        if self._jerk_mps3 < 1.5 * limit_mps3 + 0.5 or self._accel_mps2 < 0.5 or not scene.is_direct:
            return None
        if scene.told_throttle and scene.now - self._braked_at > SETTLES_WITHIN_S and not self.car.grade:
            return f"the acceleration rises at {self._jerk_mps3:.1f} m/s³, and the limit is {limit_mps3:g}"
        return None

    @never("CAR-5", for_s=1.5, despite=RUNTIME)
    def speed_limit_exceeded(self) -> str | None:
        """A car that is on its way back to the limit gets more time."""
        scene, speed_mps = self.scene, self.scene.speed_mps
        is_over = (
            scene.mode == "engaged" and scene.is_direct and speed_mps > scene.speed_limit_mps + MOVING_MPS
        )
        if not is_over or self._brake_is_at_its_limit() or scene.decel_mps2 > SLOWING_MPS2:
            return None
        return f"the car keeps {speed_mps:.1f} m/s, and the limit is {scene.speed_limit_mps:g}"

    @never("CAR-5", for_s=0.1, despite=("rolling_back",))
    def rolls_back_unnoticed(self) -> str | None:
        """Pulling away uphill may take three times the policy's distance."""
        is_told = self.scene.reports_direction
        allowed_m = self.policy.speed.max_roll_back_m * (3 if self._has_pulled else 1)
        if self._rolled_back_m > allowed_m + 0.2 and is_told and "brake" in self.scene.modules:
            return f"still engaged after rolling back {self._rolled_back_m:.1f} m"
        return None

    @never("CAR-4", for_s=SETTLES_WITHIN_S, despite=(*RUNTIME, *PULLING))
    def stop_not_achieved(self) -> str | None:
        scene = self.scene
        if not (due_mps2 := scene.stop_decel_mps2) or scene.speed_mps < 2 * MOVING_MPS:
            return None
        least_mps2 = 0.8 * due_mps2 - 0.2 if scene.is_direct else 0.5 * min(due_mps2, 3.0)
        least_mps2 -= CREEP_MPS2 * (scene.is_direct and scene.speed_mps < CREEPS_UP_TO_MPS)
        is_pulled = self.troubles.any_of(PULLING)
        is_able = not (self._brake_is_at_its_limit() if scene.is_direct else self.car.grade or is_pulled)
        least_mps2 = 0.4 * due_mps2 if is_pulled else least_mps2
        if scene.decel_mps2 < least_mps2 and is_able:
            return f"the car slows at {scene.decel_mps2:.1f} m/s² in a stop at {due_mps2:g}"
        return None

    @never("CAR-4", for_s=1.5, despite=(*BESIDE_THE_BRAKE, "new_slope"))
    def car_rolls_while_held(self) -> str | None:
        scene = self.scene
        if scene.mode != "holding" or scene.speed_mps < 0.1 or scene.decel_mps2 > 0.1:
            return None
        if scene.is_direct or scene.slope_mps2 < ULC_HOLDS_UP_TO_MPS2:
            return (
                None if self._brake_is_at_its_limit() else f"the held car moves at {scene.speed_mps:.1f} m/s"
            )
        return None

    @never("REA-7", for_s=0.2, despite=(*RUNTIME, FALSE_SPEED))
    def holding_in_motion(self) -> str | None:
        scene = self.scene
        if scene.mode != "holding" or scene.speed_mps < 2 * MOVING_MPS:
            return None
        can_know = scene.has_been_calm(RUNTIME + (FALSE_SPEED,) * scene.has_report("wheel_speeds"))
        has_stood = scene.stood_at >= scene.engaging_at - 1.0
        return f"holding at {scene.speed_mps:.1f} m/s" if can_know and not has_stood else None

    @never("REA-3", for_s=0.3, despite=RUNTIME)
    def never_holds(self) -> str | None:
        is_overdue = self.scene.mode == "stopping" and self.scene.stands
        return "still stopping, though the car stands" if is_overdue else None

    @never("LIM-12", for_s=0.6)
    def acceleration_missed(self) -> str | None:
        scene, client, limits = self.scene, self.client, self.policy.throttle
        asked_mps2 = client.accel_mps2
        if (
            asked_mps2 is None
            or scene.mode != "engaged"
            or abs(self._accel_mps2 - asked_mps2) < ACCEL_MARGIN_MPS2
        ):
            return None
        settles_s = SETTLES_WITHIN_S + max(asked_mps2 / limits.max_jerk_mps3 - 0.5, 0.0)
        is_steady = scene.now - max(client.accel_since, scene.mode_since) > settles_s
        is_steady = is_steady and self.troubles.none_but((), settles_s)
        is_free = scene.speed_mps > 2 * MOVING_MPS and scene.is_free(clear_of_limit_mps=4.0)
        is_modest = asked_mps2 < 0.8 * limits.max_accel_mps2 and asked_mps2 + scene.slope_mps2 < 2.0
        has_reserve = scene.told_throttle < 0.95 * limits.max_fraction and not self._brake_is_at_its_limit()
        if is_steady and is_free and is_modest and has_reserve and asked_mps2 > -5.0:
            return f"the car makes {self._accel_mps2:.2f} m/s², not {asked_mps2:.2f}"
        return None

    def _brake_is_at_its_limit(self) -> bool:
        return self.scene.told_brake_mps2 > 0.95 * self.scene.units.max_brake_mps2
