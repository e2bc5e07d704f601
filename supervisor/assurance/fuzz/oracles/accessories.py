"""Checks that the car shifts and signals when it is asked to, and only then."""

from ....protocol import Side
from ..troubles import IN_PLAIN_VIEW, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, SAMPLE_S

# The kit's 0.2 s, less one sample.
SIGNAL_TIMEOUT_S = 0.18


class Accessories(Oracle):
    @never("LIM-6", for_s=0.0, despite=IN_PLAIN_VIEW)
    def unsafe_shift(self) -> str | None:
        shifter, scene = self.car.shifter, self.scene
        is_under_way = self.has_lasted("shift", shifter.shifting_to is not None, SAMPLE_S)
        if shifter.shifting_to and not is_under_way and scene.speed_mps > MOVING_MPS:
            return f"a shift to {shifter.shifting_to} began at {scene.speed_mps:.1f} m/s"
        return None

    @never("LIM-6", for_s=0.1)
    def shift_not_sent(self) -> str | None:
        gear = self.client.gear
        is_due = (
            gear is not None and self.scene.mode == "engaged" and self.scene.mode_since <= self.client.gear_at
        )
        was_sound = is_due and self.troubles.none_but((), self.scene.now - self.client.gear_at + 0.1)
        if was_sound and gear not in (self.car.gear, self.car.shifter.requested):
            return f"the kit was never asked for {gear}"
        return None

    @never("LIM-7", for_s=0.12, despite=RUNTIME)
    def wrong_turn_signal(self) -> str | None:
        """One that should end may last until the kit times it out."""
        car, scene = self.car, self.scene
        is_wrong = car.turn_signal is not self.client.side and car.driver.stalk is Side.NONE
        is_ours = not scene.active or (
            scene.mode == "engaged" and not (car.steering.override or car.brake.override)
        )
        wait_s = SIGNAL_TIMEOUT_S if self.client.side is Side.NONE else 0.0
        if self.has_lasted("signal", is_wrong and is_ours, wait_s):
            return f"the car signals {car.turn_signal} while {scene.mode}, not {self.client.side}"
        return None
