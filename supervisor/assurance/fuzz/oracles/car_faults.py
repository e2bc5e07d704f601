"""Checks that the client does not drive on in a car that misbehaves, though no module flags a fault."""

import math

from ....protocol import Firmware, Platform
from ..troubles import ACCESSORIES, FALSE_SPEED, NEVER, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, SAMPLE_S, Scene

# A module's output may trail its command, and a report must show it.
OUTPUT_SHOWS_AFTER_S = 0.3
# No true speed stays the same to the last digit through such a change.
FROZEN_MPS = 0.3
WIDE_THROTTLE = 0.15
FIRST_WITH_ALERT = Firmware(2, 5, 0)


class CarFaults(Oracle):
    """Each fault counts only once it is gross: where the line lies is the policy's business."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._checks = self.policy.checks
        self._gear, self._gear_slipped_at = self.car.gear, NEVER
        self._throttled_at = NEVER

    def on_sample(self) -> None:
        scene = self.scene
        if scene.told_throttle > WIDE_THROTTLE:
            self._throttled_at = scene.now
        if self.car.gear is not self._gear:
            was_steady = (
                scene.mode == "engaged"
                and scene.now - scene.mode_since > 0.1
                and self.client.asked_gear is None
            )
            is_by_itself = self.troubles.any_of(("gear_change",), 2 * SAMPLE_S)
            self._gear_slipped_at = scene.now if was_steady and is_by_itself and scene.is_direct else NEVER
            self._gear = self.car.gear

    @property
    def _drives(self) -> bool:
        return self.scene.mode == "engaged" and "brake" in self.scene.modules

    @property
    def _response_shows(self) -> bool:
        """After a wide throttle the engine is given time to die down."""
        has_died_down = self.scene.now - self._throttled_at > self.policy.throttle.lag_s
        return has_died_down and self.scene.has_report("acceleration")

    @never("CAR-3", for_s=OUTPUT_SHOWS_AFTER_S, despite=("stuck_throttle",))
    def stuck_throttle_ignored(self) -> str | None:
        """A command that crosses the output starts the wait afresh."""
        excess = self.car.throttle_fraction - self.scene.told_throttle if self._drives else 0.0
        least, wait_s = 2 * self._checks.throttle_tolerance, self._checks.output_s
        if self.has_lasted("above", excess > least, wait_s) | self.has_lasted(
            "below", excess < -least, wait_s
        ):
            return f"still engaged with the throttle at {self.car.throttle_fraction:.0%}"
        return None

    @never("CAR-3", for_s=OUTPUT_SHOWS_AFTER_S, despite=("stuck_brake",))
    def stuck_brake_ignored(self) -> str | None:
        stuck_mps2, told_mps2 = self.car.faults.injected.stuck_brake_mps2, self.scene.told_brake_mps2
        is_short = stuck_mps2 == 0 and self._drives and told_mps2 > 2 * self._checks.brake_tolerance_mps2
        if self.has_lasted("brake output", is_short, self._checks.output_s):
            return f"still engaged with the brake off, and told {told_mps2:.1f} m/s²"
        return None

    @never("CAR-3", for_s=1.0, despite=("engine_runaway",))
    def runaway_ignored(self) -> str | None:
        scene = self.scene
        least_mps2 = self._checks.accel_tolerance_mps2 + 1.0 + scene.slope_mps2
        runs_away = self._drives and not scene.told_throttle and -scene.decel_mps2 > least_mps2
        if self.has_lasted("engine", runs_away and self._response_shows, self._checks.response_s):
            return f"still engaged at {-scene.decel_mps2:.1f} m/s² with the throttle at rest"
        return None

    @never("CAR-3", for_s=1.5, despite=("by_wire_brake_strength", "faded_brake_strength"))
    def dead_brake_ignored(self) -> str | None:
        scene = self.scene
        is_asked = self._drives and scene.told_brake_mps2 > 2.5 and scene.speed_mps > 2 * MOVING_MPS
        least_mps2 = (
            0.6 * self._checks.min_brake_share * scene.told_brake_mps2 * min(self.policy.brake.response, 1)
        )
        is_dead = is_asked and scene.decel_mps2 + scene.slope_mps2 < least_mps2
        if self.has_lasted("brake", is_dead and self._response_shows, self._checks.response_s):
            return f"still engaged, told to brake at {scene.told_brake_mps2:.1f} m/s² to little effect"
        return None

    @never(
        "CAR-7", for_s=OUTPUT_SHOWS_AFTER_S, despite=("external_brake", "stuck_brake", "emergency_braking")
    )
    def external_braking_ignored(self) -> str | None:
        scene, car = self.scene, self.car
        is_reported = not car.faults.injected.emergency_braking_mps2 or scene.has_report("driver_assist")
        is_unasked = self._drives and is_reported and scene.told_brake_mps2 < 1.0
        excess_mps2 = car.braking_mps2 - scene.told_brake_mps2 if is_unasked else 0.0
        if self.has_lasted(
            "external", excess_mps2 > 2 * self._checks.brake_tolerance_mps2, self._checks.output_s
        ):
            return f"still engaged while something else brakes at {car.braking_mps2:.1f} m/s²"
        return None

    @never("CAR-1", for_s=0.2, despite=(FALSE_SPEED,))
    def false_speed_ignored(self) -> str | None:
        scene, checks = self.scene, self._checks
        lie = self.car.faults.injected.signals.get("steering", {}).get("speed_mps")
        is_gross = False
        if lie and lie.every == 1 and isinstance(lie.value, float) and scene.has_report("wheel_speeds"):
            tolerance_mps = checks.speed_tolerance_mps + checks.speed_tolerance_share * scene.speed_mps
            if lie.freezes and abs(lie.value) > MOVING_MPS:
                tolerance_mps = FROZEN_MPS
            is_gross = abs(abs(lie.value) - scene.speed_mps) > 1.5 * tolerance_mps
        if self.has_lasted("speed", is_gross and scene.mode == "engaged", checks.speed_disagreement_s):
            return f"still engaged with a false speed, at {scene.speed_mps:.1f} m/s"
        return None

    @never("BUS-2", for_s=1.1, despite=("signals:version:firmware", "false_identity"))
    def changed_kit_ignored(self) -> str | None:
        scene, changed_s = self.scene, self.troubles.lasted_s("signals:version:firmware")
        is_new = scene.mode == "engaged" and 0 <= changed_s <= scene.now - scene.mode_since
        if is_new and (lie := self.car.faults.injected.signals["version"]["firmware"]).every == 1:
            is_other = scene.is_too_old(lie.value) or self._has_another_dialect(lie.value)
            return f"still engaged on firmware {lie.value}" if is_other else None
        return None

    def _has_another_dialect(self, firmware: object) -> bool:
        """Only of the first false version: after that, the supervisor may have adopted one."""
        troubles, name = self.troubles, "signals:version:firmware"
        is_first = troubles.age_s(name) == troubles.lasted_s(name)
        is_first = is_first and not troubles.any_of(("garbled:version",), math.inf)
        is_heeded = self.car.config.platform is Platform.FORD_CD4 and self.policy.kit.alert_bit == "auto"
        if is_first and is_heeded and isinstance(firmware, Firmware):
            return (firmware >= FIRST_WITH_ALERT) != self.car.dialect.has_alert
        return False

    @never("CAR-9", for_s=0.3, despite=("gear_change", "rolling_back"))
    def slipped_gear_ignored(self) -> str | None:
        scene = self.scene
        if (
            scene.mode == "engaged"
            and self._gear_slipped_at > scene.mode_since
            and self.client.asked_gear is None
        ):
            return f"still engaged after the gear changed to {self._gear} by itself"
        return None

    @never("BUS-4", for_s=0.3, despite=("unknown_gear",))
    def unknown_gear_ignored(self) -> str | None:
        scene = self.scene
        is_new = 0 <= self.troubles.lasted_s("unknown_gear") < scene.now - scene.mode_since
        may_shift = self.client.asked_gear is not None or self.policy.axes.pedals == "ulc"
        return (
            "still engaged in an unknown gear"
            if scene.mode == "engaged" and is_new and not may_shift
            else None
        )

    @never("CAR-8", for_s=0.3, despite=(*ACCESSORIES, *RUNTIME))
    def open_cabin_ignored(self) -> str | None:
        scene = self.scene
        if scene.mode == "engaged" and scene.speed_mps > MOVING_MPS and (trouble := scene.open_cabin):
            return f"still engaged at {scene.speed_mps:.1f} m/s despite {trouble}"
        return None
