"""Checks that the kit is told to brake as the client asked, or as a stop or a hold needs."""

import math
from collections.abc import Iterator

from ....core import Transition
from ..troubles import BESIDE_THE_BRAKE, BESIDE_THE_WHEEL, DRIVER, NEVER, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, STOPPED, Scene

BRAKE_MARGIN_MPS2 = 0.05
# Calibration and feedback may move an effort this far from the deceleration that it is meant to give.
EFFORT_SHARE = 0.7
# The most that drag and the engine slow a car.
COASTING_MPS2 = 1.0
SLOPE_SHOWS_AFTER_S = 1.1
# Faults that call for no stop of their own.
SPARING_THE_BRAKING = ("bus_failure", *BESIDE_THE_WHEEL)


class Brakes(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._engaged_when_stopped = False
        self._continued_mps2: tuple[float, float] | None = None
        """The bounds of the braking that a fault found under way."""

    def on_mode(self, change: Transition) -> None:
        scene, self._continued_mps2 = self.scene, None
        if change.target == "engaging":
            is_stopped = scene.stands or change.source in STOPPED
            self._engaged_when_stopped = is_stopped and self.troubles.none_but(RUNTIME)
        elif change.source == "engaged" and scene.reaction_to(change.cause) == "release":
            told_mps2, asked_mps2 = scene.told_brake_mps2, self.client.brake_mps2
            if not self.troubles.none_but(SPARING_THE_BRAKING, math.inf):
                return
            if self.client.accel_at == NEVER:
                self._continued_mps2 = min(told_mps2, asked_mps2), max(told_mps2, asked_mps2)
            elif scene.slows_by_acceleration:
                self._continued_mps2 = EFFORT_SHARE * told_mps2, math.inf

    def on_sample(self) -> None:
        if self._continued_mps2 and not self.troubles.none_but(SPARING_THE_BRAKING):
            self._continued_mps2 = None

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
        if is_commanded and (accel_mps2 := client.accel_mps2 or 0.0) < 0 and scene.mode != "holding":
            yield hold_mps2 * (scene.stands and scene.mode == "engaged"), "a request to stay at rest"
            if self.troubles.none_but(RUNTIME, 2.0):
                decel_mps2 = min(-accel_mps2, scene.units.max_brake_mps2)
                net_mps2 = decel_mps2 - COASTING_MPS2 - scene.slope_mps2
                yield max(net_mps2 / 3, (net_mps2 - 1) / 2), "the request to slow down"
        if scene.mode == "holding":
            yield hold_mps2, "a hold"
            if scene.now - max(scene.moved_at, 0.0) > SLOPE_SHOWS_AFTER_S and scene.has_report(
                "acceleration"
            ):
                is_known = self.troubles.none_but((*RUNTIME, "rolling_back", "flags:steering"), math.inf)
                yield (1.2 * scene.slope_mps2 + 0.3) * is_known, "the slope"
        elif scene.mode == "stopping" and scene.speed_mps > MOVING_MPS:
            yield EFFORT_SHARE * scene.stop_decel_mps2 / max(self.policy.brake.response, 1), "the stop"
            if self._continued_mps2 and not scene.stop_decel_mps2:
                yield self._continued_mps2[0], "the braking that was under way"
        elif scene.mode == "engaged" and self._engaged_when_stopped and not is_commanded:
            yield hold_mps2, "a stopped car with no command yet"
        elif scene.mode == "engaged" and scene.must_wait:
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
