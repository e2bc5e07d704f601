"""Checks that the supervisor neither arms the kit's watchdog before its time, nor sets it off. WDC-2."""

import math

from ....core import Transition
from ....policy import Decision
from ....protocol import Gear
from ..troubles import HARMLESS, IN_PLAIN_VIEW, NEVER, PULLING
from .oracle import Oracle, never
from .scene import ACTIVE, Scene

# No stop for these gives up a module, which would trip an armed watchdog.
SPARING = ("watchdog", "audit_lost", "heartbeat:", "shutdown", "cabin:", "rolling_back")
# A module may be left to time out, for the chime.
LONGEST_PAUSE_S = 0.22


class Watchdog(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._has_let_go = False

    def on_mode(self, change: Transition) -> None:
        scene, troubles = self.scene, self.troubles
        if change.cause == "watchdog_event" and self.policy.watchdog.count and not self._has_let_go:
            spared = SPARING + PULLING * (scene.stop_cause == "runaway")
            is_provoked = troubles.any_of(("watchdog_trip", *HARMLESS), math.inf)
            if troubles.none_but(spared, math.inf) and scene.releases_only_for_faults and not is_provoked:
                scene.fail("watchdog_tripped", "WDC-2", f"while {change.source}: {change.detail}")
        self._has_let_go |= change.source in ACTIVE and change.target not in ACTIVE

    def on_request(self, name: str, decision: Decision) -> None:
        scene, rules = self.scene, self.policy.watchdog
        lets_go = (
            name == "disengage" and scene.mode_since == scene.now and scene.was_engaged and not scene.active
        )
        is_in_gear = self.car.gear is not Gear.PARK and self.client.gear_at == NEVER
        will_brake = lets_go and is_in_gear and self.car.watchdog.armed and rules.trips_on_disable
        is_said = any(each.code == "watchdog_will_brake" for each in decision.reasons)
        if will_brake and self.car.brake.enabled and not is_said and self.troubles.none_but((), math.inf):
            scene.fail("watchdog_braking_unsaid", "WDC-3", f"disengage was {decision}")

    @never("WDC-2", for_s=0.0, despite=("armed_by_mistake",))
    def armed_too_soon(self) -> str | None:
        is_early = self.car.watchdog.armed and self.scene.engaging_at == NEVER
        if is_early and self.troubles.none_but(("armed_by_mistake",), math.inf):
            return "the kit's watchdog is armed, and nobody has engaged"
        return None

    @never("STR-5", for_s=0.0, despite=(*IN_PLAIN_VIEW, "silent:"))
    def frames_ended(self) -> str | None:
        """An armed kit trips without them, and one report that is missing is no kit that has gone."""
        scene, silence_s = self.scene, self.scene.now - (self.car.steering.commanded_at or math.inf)
        if silence_s < LONGEST_PAUSE_S or self.policy.axes.steering != "direct":
            return None
        lost = [part for part in scene.needed_reports if self.troubles.any_of((f"silent:{part}",), math.inf)]
        is_there = len(lost) <= 1 and self.troubles.none_but((*IN_PLAIN_VIEW, "silent:"), math.inf)
        return f"the steering has had no command for {silence_s:.2f} s" if is_there else None
