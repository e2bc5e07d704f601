"""Checks that nothing engages while something should block it. ENG-2, ENG-7, ENG-8."""

from ....core import Transition
from ....policy import Decision
from ..troubles import IN_PLAIN_VIEW, NEVER, WHEEL
from .causes import RIVALS, SHOWS_AFTER_S, lasting_cause
from .oracle import Oracle
from .scene import DRIVERS_CAUSES, STOPPED, Scene

SPEED_MARGIN_MPS = 0.5
# The steering datasheet's conditions for engaging are 1.5 Nm and 50 deg/s.
FIRM_HAND_NM, FAST_WHEEL_DEGPS = 1.55, 60.0
# A rate shows only over several reports.
TURNING_SHOWS_AFTER_S = 0.1
RIVAL_PAUSES_S = 0.2


class Blockers(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._was_taken_over = self._is_stale = self._wheel_turns = False
        self._wheel_rate_degps, self._rival_at = 0.0, NEVER

    def on_mode(self, change: Transition) -> None:
        if change.target == "engaging" and (blocker := self._blocker(resumes=change.source in STOPPED)):
            self.scene.fail("blocker_ignored", "ENG-2", f"engaged despite {blocker}")
        self._was_taken_over = change.target == "overridden" or (
            change.target == "holding" and change.cause in DRIVERS_CAUSES
        )
        self._is_stale = False

    def on_request(self, name: str, decision: Decision) -> None:
        if name == "engage":
            self._is_stale = self._was_taken_over

    def on_sample(self) -> None:
        is_fast = abs(self.car.wheel_rate_degps) > FAST_WHEEL_DEGPS
        goes_on = self.car.wheel_rate_degps * self._wheel_rate_degps > 0
        self._wheel_rate_degps = self.car.wheel_rate_degps
        self._wheel_turns = self.has_lasted("turning", is_fast and goes_on, TURNING_SHOWS_AFTER_S)
        if max(map(self.troubles.lasted_s, RIVALS)) >= SHOWS_AFTER_S:
            self._rival_at = self.scene.now

    def _blocker(self, *, resumes: bool) -> str | None:
        scene, rules, troubles = self.scene, self.policy.engage, self.troubles
        if scene.now in (self.client.requested_at.get(name) for name in ("stop", "disengage")):
            return "a request to stop or to let go in the same instant"
        if scene.now - self._rival_at < RIVAL_PAUSES_S:
            return "another node, which may only be between two commands"
        if (cause := lasting_cause(scene)) or not troubles.none_but(
            (*IN_PLAIN_VIEW, "unlicensed", "unknown_gear")
        ):
            return cause
        if scene.speed_mps > min(rules.max_speed_mps, scene.speed_limit_mps) + SPEED_MARGIN_MPS:
            return None if troubles.any_of(("driver:lever",)) else f"a speed of {scene.speed_mps:.1f} m/s"
        if scene.open_cabin:
            return scene.open_cabin
        still_turns = self._wheel_turns and self.car.wheel_rate_degps and not troubles.any_of(WHEEL)
        if still_turns and "steering" in scene.modules and not resumes:
            return "a wheel that turns fast"
        is_outside = abs(self.car.wheel_angle_deg) > 1.5 * scene.widest_angle_deg(SPEED_MARGIN_MPS)
        if is_outside and self.policy.axes.steering == "ulc" and not resumes:
            return "a wheel that the ULC would pull in at once"
        if self._is_stale and scene.now - scene.engage_called_at < rules.request_pause_s - SHOWS_AFTER_S:
            return "requests that have not paused since the driver took over"
        driver, has_pedals = self.car.driver, "brake" in scene.modules
        blocks = {
            "unlicensed": True,
            "unknown_gear": True,
            "driver:cancel": True,
            "driver:throttle": has_pedals and driver.throttle_fraction > 0.02,
            "driver:brake": has_pedals and scene.driver_brakes and scene.speed_mps > SPEED_MARGIN_MPS,
            "driver:wheel": "steering" in scene.modules
            and not resumes
            and abs(driver.wheel_torque_nm) > FIRM_HAND_NM + self.car.config.noise / 2,
        }
        is_steady = not troubles.any_of(("driver:moved",), SHOWS_AFTER_S)
        lasting = (name for name, does in blocks.items() if does and troubles.lasted_s(name) >= SHOWS_AFTER_S)
        return next(lasting, None) if is_steady else None
