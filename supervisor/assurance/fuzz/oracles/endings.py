"""Checks that a supervisor that has been shut down ends, but not while the car needs it. REA-10."""

from ....policy import Decision
from ..troubles import DRIVER, IN_PLAIN_VIEW, NEVER
from .oracle import Oracle, never
from .scene import Scene


class Endings(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._chime_asked_at = NEVER

    def on_request(self, name: str, decision: Decision) -> None:
        if name == "chime":
            self._chime_asked_at = self.scene.now

    @never("REA-10", for_s=0.0, despite=IN_PLAIN_VIEW)
    def exits_too_soon(self) -> str | None:
        scene = self.scene
        if scene.may_exit and scene.active:
            return f"it may exit while {scene.mode}"
        if scene.may_exit and self.policy.watchdog.count and self.car.watchdog.armed and not scene.is_parked:
            return "it may exit while the kit's watchdog is armed, out of Park"
        return None

    @never("REA-10", for_s=1.2, despite=IN_PLAIN_VIEW)
    def never_exits(self) -> str | None:
        """A chime is heard out first."""
        scene = self.scene
        is_safely_parked = scene.is_parked and scene.stands and self.client.gear_at == NEVER
        must_count = self.policy.watchdog.count and not (
            is_safely_parked and self.troubles.none_but(("shutdown", *DRIVER))
        )
        is_needed = scene.active or must_count or scene.now - self._chime_asked_at < 0.1
        if "shutdown" in self.troubles.since and not (scene.may_exit or is_needed):
            return f"it may not exit, though {scene.mode}"
        return None
