"""Checks that the kit is told to brake and accelerate as the client asked, or as a stop or a hold needs."""

import math
from collections.abc import Iterator

from ....core import Transition
from ..troubles import BESIDE_THE_BRAKE, DRIVER, ESTIMATES_RECOVER_S, GRIP, IN_PLAIN_VIEW, NEVER, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, SAMPLE_S, STOPPED, Scene

BRAKE_MARGIN_MPS2, THROTTLE_MARGIN = 0.05, 0.005
# Calibration and feedback may move an effort this far from the deceleration that it is meant to give.
EFFORT_SHARE = 0.7
# The most that drag and the engine slow a car.
COASTING_MPS2 = 1.0
BRISK_MPS2 = 0.5
# On a level road, with room for a throttle that is weaker than calibrated.
HOLDS_THE_SPEED_MPS2, ROLLING_MPS = 1.4, 3.0
# A request that came at a bad moment is dropped, so only one that is repeated is owed for longer.
THROTTLE_OWED_S = 0.2
# Faults that call for no stop of their own.
SPARING_THE_BRAKING = ("bus_failure", "flags:gear", "flags:misc")


class Pedals(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._engaged_when_stopped = False
        self._continued_mps2: tuple[float, float] | None = None
        """The bounds of the braking that a fault found under way."""
        self._throttle = self._throttle_rise = self._most_throttle_before = self._hardest_mps2 = 0.0
        self._slowed_at = NEVER

    def on_mode(self, change: Transition) -> None:
        scene, self._continued_mps2 = self.scene, None
        if change.target == "engaging":
            is_stopped = scene.stands or change.source in STOPPED
            self._engaged_when_stopped = is_stopped and self.troubles.none_but(RUNTIME)
        elif change.source == "engaged" and scene.reaction_to(change.cause) == "release":
            told_mps2, asked_mps2 = scene.told_brake_mps2, self.client.brake_mps2
            if self.client.accel_at == NEVER and self.troubles.none_but(SPARING_THE_BRAKING, math.inf):
                self._continued_mps2 = min(told_mps2, asked_mps2), max(told_mps2, asked_mps2)

    def on_sample(self) -> None:
        throttle = self.scene.told_throttle if self.scene.is_direct else 0.0
        self._most_throttle_before = max(self._most_throttle_before, self._throttle)
        self._throttle, self._throttle_rise = throttle, throttle - self._throttle
        if self._continued_mps2 and not self.troubles.none_but(SPARING_THE_BRAKING):
            self._continued_mps2 = None
        self._hardest_mps2 = max(self._hardest_mps2, self.car.braking_mps2)
        if self.car.speed_mps and max(self.car.braking_mps2, self.scene.decel_mps2) > COASTING_MPS2:
            self._slowed_at = self.scene.now

    @never("LIM-4", for_s=0.06, despite=BESIDE_THE_BRAKE)
    def brake_too_weak(self) -> str | None:
        scene = self.scene
        if not (scene.is_direct and scene.mode in ("engaged", *STOPPED) and self.car.brake.enabled):
            return None
        owed_mps2, why = max(self._owed_braking(), default=(0.0, ""))
        owed_mps2 = min(owed_mps2, scene.units.max_brake_mps2) - self.policy.brake.deadband_mps2
        if (told_mps2 := scene.told_brake_mps2) < owed_mps2 - BRAKE_MARGIN_MPS2:
            return f"the brake is told {told_mps2:.2f} m/s², and {why} needs {owed_mps2:.2f}"
        return None

    def _owed_braking(self) -> Iterator[tuple[float, str]]:
        scene, client = self.scene, self.client
        hold_mps2 = EFFORT_SHARE * self.policy.brake.hold_decel_mps2
        is_commanded = client.commanded_at["pedals"] >= scene.engaging_at
        if client.is_braking and client.brake_at >= scene.engaging_at:
            yield client.brake_mps2, "the client's request"
        if is_commanded and (accel_mps2 := client.accel_mps2 or 0.0) < 0 and scene.mode == "engaged":
            yield hold_mps2 * scene.stands, "a request to stay at rest"
            if self.troubles.none_but(RUNTIME, 2.0):
                decel_mps2 = min(-accel_mps2, scene.units.max_brake_mps2)
                yield (decel_mps2 - COASTING_MPS2 - scene.slope_mps2) / 3, "the request to slow down"
        if scene.mode == "holding":
            yield hold_mps2, "a hold"
            if scene.moved_at == NEVER and scene.now > 1.0 and scene.has_report("acceleration"):
                yield (1.2 * scene.slope_mps2 + 0.3) * self.troubles.none_but(RUNTIME, math.inf), "the slope"
        elif scene.mode == "stopping" and scene.speed_mps > MOVING_MPS:
            yield EFFORT_SHARE * scene.stop_decel_mps2 / max(self.policy.brake.response, 1), "the stop"
            if self._continued_mps2 and not scene.stop_decel_mps2:
                yield self._continued_mps2[0], "the braking that was under way"
        elif scene.mode == "engaged" and self._engaged_when_stopped and not is_commanded:
            yield hold_mps2, "a stopped car with no command yet"
        elif scene.mode == "engaged" and self._must_wait():
            yield hold_mps2, "waiting for the gear or the cabin"

    @never("LIM-4", for_s=0.3, despite=(*RUNTIME, *SPARING_THE_BRAKING))
    def brake_too_hard(self) -> str | None:
        """Braking that nobody asked for is a danger too, to the car behind."""
        scene, client, brake = self.scene, self.client, self.policy.brake
        if (
            not scene.is_direct
            or scene.speed_mps < 2 * MOVING_MPS
            or client.accel_at >= scene.engaging_at - 1.0
        ):
            return None
        if scene.mode == "stopping" and scene.stop_decel_mps2 and self.troubles.none_but(RUNTIME, 2.0):
            needed_mps2 = (scene.stop_decel_mps2 + scene.slope_mps2) / min(brake.response, 1)
            most_mps2 = max(client.brake_mps2, needed_mps2 / EFFORT_SHARE + COASTING_MPS2)
        elif self._continued_mps2 and not scene.stop_decel_mps2:
            most_mps2 = max(self._continued_mps2[1], client.brake_mps2) if scene.is_free() else math.inf
        elif (
            scene.mode == "engaged" and client.commanded_at["pedals"] >= scene.engaging_at and scene.is_free()
        ):
            most_mps2 = client.brake_mps2 if client.is_braking else 0.0
        else:
            return None
        if (told_mps2 := scene.told_brake_mps2) > most_mps2 + BRAKE_MARGIN_MPS2:
            return f"the brake is told {told_mps2:.2f} m/s² while {scene.mode}, not {most_mps2:.2f}"
        return None

    @never("ENG-5", for_s=0.06)
    def braked_unasked(self) -> str | None:
        """Nothing of an earlier command may be left."""
        scene, client = self.scene, self.client
        is_rolling = scene.mode == "engaged" and "brake" in scene.modules and scene.speed_mps > 2 * MOVING_MPS
        if not (is_rolling and scene.is_free()):
            return None
        is_slowed = scene.told_brake_mps2 > 0 if scene.is_direct else not self.car.ulc.command.speed_mps
        is_unasked = client.commanded_at["pedals"] < scene.engaging_at and not scene.has_resumed
        if is_slowed and is_unasked and scene.stood_at == NEVER and self.troubles.none_but(DRIVER, math.inf):
            return "the car is braked, and nobody has asked for that"
        return None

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
        most = (
            client.throttle
            if is_fresh and scene.mode == "engaged" and not (slides or self._must_wait())
            else 0.0
        )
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

    def _must_wait(self) -> bool:
        """For the gear that was last asked for, or at rest for the cabin."""
        client, scene = self.client, self.scene
        awaits_gear = client.gear is not None and client.gear is client.asked_gear
        return awaits_gear or (scene.stands and scene.open_cabin is not None)
