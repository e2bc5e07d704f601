"""Checks that the car chimes when it is let go of, or stopped, and nobody asked for that. REA-8."""

from typing import NamedTuple

from ....core import Transition
from ....core.status import Notice
from ....policy import Decision
from ....policy.advice import warnings_for
from ..troubles import DRIVER, IN_PLAIN_VIEW, NEVER, RUNTIME
from .oracle import Oracle
from .scene import MOVING_MPS, STOPPED, Scene

# A module's 100 ms timeout, its report, and a loop that may be late.
HEARD_WITHIN_S = 0.3
CHIME_S = 1.0
# A module that was enabled for less than this never had the car.
IN_CONTROL_AFTER_S = 0.1
# The chime needs the kit to get its commands, and nothing else to feed it.
AUDIBLE_DESPITE = (
    *IN_PLAIN_VIEW,
    "hiccup",
    *(f"lost:{m}_report" for m in ("steering", "throttle", "brake")),
)
_ALWAYS_STOP = ("heartbeat:", "shutdown")


class Handover(NamedTuple):
    time_s: float
    what: str
    is_stop: bool
    is_moving: bool = False


class Handovers(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._open: list[Handover] = []
        self._enabled_since: dict[str, float] = {}
        self._logged_unheard_at = NEVER
        warnings = warnings_for(self.policy, self.car.dialect.has_alert)
        self._stops_are_unheard = any("cannot be heard" in warning for warning in warnings)
        self._wheel_may_be_unheard = any("gives the wheel back unheard" in warning for warning in warnings)

    def on_mode(self, change: Transition) -> None:
        if change.source == "engaged" and change.target in STOPPED and change.cause != "stop_requested":
            self._open.append(Handover(self.scene.now, f"a stop began for {change.cause}", is_stop=True))

    def on_request(self, name: str, decision: Decision) -> None:
        if name == "chime" and decision and self.troubles.none_but((), CHIME_S + HEARD_WITHIN_S):
            self._open.append(Handover(self.scene.now, "a chime was promised", is_stop=True))

    def on_notice(self, notice: Notice) -> None:
        if notice.code == "handover_unheard":
            self._logged_unheard_at = notice.time_s

    def on_sample(self) -> None:
        scene, timeout_s = self.scene, self.policy.timing.command_timeout_s
        for name in scene.modules.keys() & {"steering", "brake"}:
            if scene.modules[name].enabled:
                self._enabled_since.setdefault(name, scene.now)
            elif scene.now - self._enabled_since.pop(name, scene.now) >= IN_CONTROL_AFTER_S:
                is_still_held = scene.active and scene.speed_mps < MOVING_MPS and self.car.brake.enabled
                if not is_still_held:
                    self._open.append(
                        Handover(
                            scene.now, f"the {name} was let go", scene.active, scene.speed_mps > MOVING_MPS
                        )
                    )
        is_own_stop = (scene.mode, scene.stop_cause) == ("stopping", "stop_requested")
        is_news = is_own_stop and scene.speed_mps > MOVING_MPS
        is_news &= max([self._logged_unheard_at, *self.car.chimes[-1:]]) < scene.engaging_at
        is_steered = "steering" not in scene.modules or scene.silence_s("steering") <= timeout_s
        if is_news and not (is_steered or self._open) and scene.has_been_calm():
            self._open.append(Handover(scene.now, "the client stopped steering its stop", is_stop=True))
        while self._open and scene.now - self._open[0].time_s >= HEARD_WITHIN_S:
            handover = self._open.pop(0)
            if not (self._is_known(handover) or self._cannot_be_heard(handover)):
                scene.fail("silent_handover", "REA-8", f"{handover.what} at {handover.time_s:.2f} s, unheard")

    def _is_known(self, handover: Handover) -> bool:
        """Or it need not be: a car that stands in Park asks nothing of its driver."""
        since = handover.time_s - HEARD_WITHIN_S
        must_chime = handover.is_moving and self.policy.engage.chime_on_disengage
        return (
            (bool(self.car.chimes) and self.car.chimes[-1] > handover.time_s - CHIME_S)
            or self.troubles.any_of(DRIVER, self.scene.now - since)
            or (self.client.requested_at.get("disengage", NEVER) > since and not must_chime)
            or self.scene.is_parked
        )

    def _cannot_be_heard(self, handover: Handover) -> bool:
        """On a sound kit, only if `policy check` warns of it. In any case the log must say so."""
        since = handover.time_s - HEARD_WITHIN_S
        if not self.troubles.none_but(AUDIBLE_DESPITE, self.scene.now - since):
            return True
        is_sound = self.troubles.none_but(RUNTIME, self.scene.now - since)
        must_go_on = self.scene.stop_cause in ("runaway", "weak_brake") or self.troubles.any_of(_ALWAYS_STOP)
        is_warned_of = self._stops_are_unheard or (self._wheel_may_be_unheard and must_go_on)
        return self._logged_unheard_at > since and (not is_sound or (handover.is_stop and is_warned_of))
