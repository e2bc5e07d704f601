"""Checks that the supervisor neither arms the kit's watchdog before its time, nor sets it off. WDC-2."""

import math

from ....core import Transition
from ..troubles import HARMLESS, NEVER, PULLING
from .oracle import Oracle, never
from .scene import ACTIVE, Scene

# No stop for these gives up a module, which would trip an armed watchdog.
SPARING = ("watchdog", "audit_lost", "heartbeat:", "shutdown", "cabin:", "rolling_back")


class Watchdog(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._has_let_go = False

    def on_mode(self, change: Transition) -> None:
        scene, troubles = self.scene, self.troubles
        if change.cause == "watchdog_event" and self.policy.watchdog.count and not self._has_let_go:
            spared = SPARING + PULLING * (scene.stop_cause == "runaway")
            is_provoked = troubles.any_of(("watchdog_trip", *HARMLESS), math.inf)
            if troubles.none_but(spared, math.inf) and not is_provoked:
                scene.fail("watchdog_tripped", "WDC-2", f"while {change.source}: {change.detail}")
        is_released = change.source in ACTIVE and change.target not in ACTIVE
        self._has_let_go |= is_released or scene.reaction_to(change.cause) == "release"

    @never("WDC-2", for_s=0.0, despite=("armed_by_mistake",))
    def armed_too_soon(self) -> str | None:
        is_early = self.car.watchdog.armed and self.scene.engaging_at == NEVER
        if is_early and self.troubles.none_but(("armed_by_mistake",), math.inf):
            return "the kit's watchdog is armed, and nobody has engaged"
        return None
