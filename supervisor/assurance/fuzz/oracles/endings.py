"""Checks that a supervisor that has been shut down ends, but not while the car needs it. REA-10."""

from ..troubles import IN_PLAIN_VIEW
from .oracle import Oracle, never


class Endings(Oracle):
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
        scene = self.scene
        if (
            "shutdown" not in self.troubles.since
            or scene.may_exit
            or scene.active
            or self.policy.watchdog.count
        ):
            return None
        return f"it may not exit, though {scene.mode}"
