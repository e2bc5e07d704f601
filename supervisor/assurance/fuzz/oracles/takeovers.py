"""Checks that the driver gets the car back on asking, and that only a request gives it away."""

from ....core import Transition
from ..troubles import CANCEL_BUTTONS, IN_PLAIN_VIEW, NEVER
from .oracle import Oracle, never
from .scene import ACTIVE, DRIVING, SAMPLE_S, SLACK_S, STOPPED, Scene

# An action this long shows in the slowest of the reports.
SHOWS_AFTER_S = 0.06
# Engaging clears the kit's flags, and with them any sign of a lever that was moved meanwhile.
CLEARED_AFTER_S = 0.1
FELT_THROTTLE = 0.025
SPARING_THE_THROTTLE = ("driver:throttle", "driver:moved", "audit_lost", "flags:steering", "flags:gear")


class Takeovers(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._gear = self.car.gear
        self._shifted_at = NEVER
        self._acting_since: dict[str, float] = {}
        self._taken_by: set[str] = set()

    def on_mode(self, change: Transition) -> None:
        scene = self.scene
        takes_the_car = change.source not in ACTIVE and change.target in ACTIVE
        drives_on = change.source in STOPPED and change.target in DRIVING
        if (takes_the_car or drives_on) and scene.call != "engage":
            scene.fail("engaged_unasked", "ENG-6", f"{change.source} became {change.target} in {scene.call}")
        if change.target == "engaging":
            self._taken_by.clear()

    def on_sample(self) -> None:
        scene, now = self.scene, self.scene.now
        if self.car.gear is not self._gear:
            was_driving = scene.mode != "engaging" and now - scene.mode_since > CLEARED_AFTER_S
            self._shifted_at = now if self.car.shifter.by_driver and was_driving else NEVER
            self._gear = self.car.gear
        self._acting_since = {action: self._acting_since.get(action, now) for action in self._actions()}
        for action, since in self._acting_since.items():
            is_new = since > scene.engaging_at and abs(now - since - SHOWS_AFTER_S) < SLACK_S
            if is_new and scene.active and self.troubles.none_but(IN_PLAIN_VIEW):
                self._taken_by.add(action)

    def _actions(self) -> list[str]:
        car, axes = self.car, self.policy.axes
        cancels_by_brake = axes.pedals == "none" and axes.brake_cancels
        actions = {
            "a pedal": axes.pedals != "none"
            and (car.brake.overpowered or self._touches_a_resting_throttle()),
            "the brake": cancels_by_brake and self.scene.driver_brakes,
            "the wheel": axes.steering != "none" and car.steering.overpowered,
            "cancel": not CANCEL_BUTTONS.isdisjoint(car.driver.buttons),
            # A gear command that crosses it on the way wipes out the flag before any report.
            "the gear lever": self.scene.now - self._shifted_at < 2 * SHOWS_AFTER_S and car.shifter.by_driver,
        }
        return [action for action, is_done in actions.items() if is_done]

    def _touches_a_resting_throttle(self) -> bool:
        """A disabled module latches no override, so any touch must count."""
        scene, car = self.scene, self.car
        if car.driver.throttle_fraction < FELT_THROTTLE or car.throttle.enabled or not scene.is_direct:
            return False
        return scene.mode in STOPPED and scene.has_been_calm(SPARING_THE_THROTTLE)

    @never("REA-1", for_s=0.06, despite=IN_PLAIN_VIEW)
    def driver_ignored(self) -> str | None:
        """Only a pedal must end the braking too: after any other takeover the brake may stay."""
        if not self._taken_by:
            return None
        scene, ulc = self.scene, self.car.ulc
        # The ULC eases off the throttle in its own time.
        is_driven = bool(scene.told_throttle and (not ulc.pedals_enabled or ulc.command.speed_mps))
        is_ignored = scene.mode in DRIVING or scene.told_angle_deg is not None or is_driven
        if "a pedal" in self._taken_by:
            is_ignored |= scene.active or self.car.brake.enabled
        return f"still {self.scene.mode} after the driver used {min(self._taken_by)}" if is_ignored else None

    @never("STR-5", for_s=0.24, despite=IN_PLAIN_VIEW)
    def enabled_while_inactive(self) -> str | None:
        """A module may stay enabled for as long as it takes to time out, which sounds the chime."""
        car = self.car
        if not self.scene.active and (car.steering.enabled or car.brake.enabled or car.throttle.enabled):
            return f"the kit is enabled while {self.scene.mode}"
        return None

    @never("ENG-3", for_s=0.1)
    def old_shift_not_cleared(self) -> str | None:
        scene = self.scene
        shifts = scene.is_direct and self.policy.shift.allowed
        if not (self.car.shifter.by_driver and scene.mode == "engaged" and shifts):
            return None
        is_old = self.troubles.none_but((), scene.now - scene.engaging_at + SHOWS_AFTER_S)
        return "the kit still flags a shift by hand from before" if is_old and not scene.has_resumed else None

    @never("ENG-3", for_s=0.06, despite=IN_PLAIN_VIEW)
    def cleared_unasked(self) -> str | None:
        """CLEAR wipes out the driver's override, so it belongs to a request to engage."""
        scene = self.scene
        for name, module in scene.modules.items():
            if (
                module.command.clear
                and scene.mode != "engaging"
                and scene.now - module.commanded_at < 2 * SAMPLE_S
            ):
                return f"the {name} is told CLEAR while {scene.mode}"
        return None
