"""Checks that the kit's throttle is told what the client asked, when that is safe, and never more."""

import math

from ..troubles import ESTIMATES_RECOVER_S, GRIP, IN_PLAIN_VIEW, NEVER
from .brakes import COASTING_MPS2
from .oracle import Oracle, never
from .scene import SAMPLE_S, Scene

THROTTLE_MARGIN = 0.005
BRISK_MPS2 = 0.5
# On a level road, with room for a throttle that is weaker than calibrated.
HOLDS_THE_SPEED_MPS2, ROLLING_MPS = 1.4, 3.0
# Below this, the engine's creep can outrun a low speed limit.
EASED_FROM_MPS = 2.5
# A request that came at a bad moment is dropped, so only one that is repeated is owed for longer.
THROTTLE_OWED_S = 0.2


class Throttles(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._throttle = self._throttle_rise = self._most_throttle_before = self._hardest_mps2 = 0.0
        self._slowed_at = NEVER

    def on_sample(self) -> None:
        throttle = self.scene.told_throttle if self.scene.is_direct else 0.0
        self._most_throttle_before = max(self._most_throttle_before, self._throttle)
        self._throttle, self._throttle_rise = throttle, throttle - self._throttle
        self._hardest_mps2 = max(self._hardest_mps2, self.car.braking_mps2)
        if self.car.speed_mps and max(self.car.braking_mps2, self.scene.decel_mps2) > COASTING_MPS2:
            self._slowed_at = self.scene.now

    @never("LIM-12", for_s=0.4)
    def acceleration_withheld(self) -> str | None:
        """After hard braking the estimate of the load may rightly keep the throttle shut for a while."""
        scene, limits = self.scene, self.policy.throttle
        asked_mps2 = min(self.client.accel_mps2 or 0.0, limits.max_accel_mps2)
        if self._throttle or asked_mps2 < 1.0 or scene.mode != "engaged" or not limits.max_fraction:
            return None
        is_plain = not self.car.grade and self._hardest_mps2 <= 3.5 and self.troubles.none_but((), math.inf)
        if is_plain and scene.speed_mps > ROLLING_MPS and scene.is_free():
            return f"the throttle rests, and the client asks for {asked_mps2:g} m/s²"
        return None

    @never("BUS-4", for_s=0.0, despite=("unknown_speed",))
    def throttle_at_an_unknown_speed(self) -> str | None:
        is_open = self._throttle and self.troubles.lasted_s("unknown_speed") > 3.5 * SAMPLE_S
        return "the throttle is open while the speed is unknown" if is_open else None

    @never("LIM-5", for_s=0.06, despite=(*IN_PLAIN_VIEW, *GRIP))
    def throttle_unasked(self) -> str | None:
        scene, client = self.scene, self.client
        if not self._throttle:
            return None
        is_fresh = scene.now - client.throttle_at <= self.policy.timing.command_timeout_s
        slides = max(map(self.troubles.lasted_s, GRIP)) > 0 and scene.has_report("brake_info")
        is_barred = slides or scene.must_wait or scene.driver_brakes
        most = client.throttle if is_fresh and scene.mode == "engaged" and not is_barred else 0.0
        if self._throttle > most + THROTTLE_MARGIN:
            return f"the throttle is told {self._throttle:.3f} while {scene.mode}, not {most:.3f}"
        return None

    @never("LIM-5", for_s=0.3)
    def throttle_withheld(self) -> str | None:
        """It may be held back while it rises, in a car that gains speed briskly, and just after braking."""
        scene, client = self.scene, self.client
        owed_for_s = min(self.policy.timing.command_timeout_s, THROTTLE_OWED_S)
        is_fresh = client.throttle_at > max(scene.engaging_at, scene.now - owed_for_s)
        is_due = is_fresh and scene.mode == "engaged" and client.accel_mps2 is None and not client.is_braking
        is_due = is_due and scene.now - self._slowed_at > ESTIMATES_RECOVER_S
        is_short = is_due and self._throttle < client.throttle - THROTTLE_MARGIN and scene.is_free()
        is_slow = -scene.decel_mps2 < min(self.policy.throttle.max_accel_mps2 / 3, BRISK_MPS2)
        is_sluggish = is_short and is_slow and self._throttle_rise <= 0 and scene.slope_mps2 < 1.0
        is_shut = is_sluggish and not (self._throttle or self.car.grade) and self.troubles.none_but((), 2.0)
        if self.has_lasted("sluggish", is_sluggish, 1.2) or is_shut:
            return f"the throttle is told {self._throttle:.3f}, not {client.throttle:.3f}"
        return None

    @never("CAR-5", for_s=0.06)
    def throttle_not_eased(self) -> str | None:
        scene = self.scene
        is_near = self._throttle and scene.speed_mps > max(scene.speed_limit_mps - 0.2, EASED_FROM_MPS)
        if not is_near or -scene.decel_mps2 < 2 * BRISK_MPS2 or self.car.grade:
            return None
        is_plain = self._slowed_at == NEVER and self.troubles.none_but((), math.inf)
        return f"the car reaches its speed limit at {-scene.decel_mps2:.1f} m/s²" if is_plain else None

    @never("CAR-6", for_s=0.0)
    def throttle_jumps(self) -> str | None:
        """Up to what holds the speed it may open at once. The engine's lag hides a jump from the car."""
        scene, limits = self.scene, self.policy.throttle
        if self._throttle_rise <= 0 or scene.speed_mps < ROLLING_MPS or self.car.grade:
            return None
        gain_mps2 = min(limits.full_accel_mps2, limits.full_power_w_per_kg / scene.speed_mps)
        push_mps2, before_mps2 = gain_mps2 * self._throttle, gain_mps2 * self._most_throttle_before
        most_mps2 = max(before_mps2, HOLDS_THE_SPEED_MPS2) + 3 * limits.max_jerk_mps3 * SAMPLE_S
        if push_mps2 > most_mps2 and self._slowed_at == NEVER and self.troubles.none_but((), math.inf):
            return f"the throttle's push jumps from {before_mps2:.1f} to {push_mps2:.1f} m/s²"
        return None
