"""What every oracle is made of: hooks for events, and conditions that must never last."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, TypeVar

from ....core import Transition
from ....core.status import Notice
from ....policy import Command, Decision
from ..troubles import Names
from .scene import SLACK_S, Scene

Condition = TypeVar("Condition", bound=Callable[[Any], str | None])


class Check(NamedTuple):
    rule: str
    for_s: float
    despite: Names


_CHECKS: dict[object, Check] = {}


def never(rule: str, *, for_s: float, despite: Names = ()) -> Callable[[Condition], Condition]:
    """Marks a method that says what is wrong now, or gives None. Its name is the finding's.

    It is a finding once that has lasted `for_s`, with no trouble about but those in `despite`.
    """

    def register(condition: Condition) -> Condition:
        _CHECKS[condition] = Check(rule, for_s, despite)
        return condition

    return register


class Oracle:
    checks: ClassVar[dict[Callable[[Any], str | None], Check]]

    def __init_subclass__(cls) -> None:
        cls.checks = {
            each: _CHECKS[each] for each in vars(cls).values() if callable(each) and each in _CHECKS
        }

    def __init__(self, scene: Scene) -> None:
        self.scene, self.policy, self.car = scene, scene.policy, scene.car
        self.troubles, self.client = scene.troubles, scene.client
        self._held_since: dict[object, float] = {}

    def on_mode(self, change: Transition) -> None:
        """The mode is changing, during the call `scene.call`. The scene still has the old one."""

    def on_notice(self, notice: Notice) -> None:
        pass

    def on_request(self, name: str, decision: Decision) -> None:
        pass

    def on_command(self, command: Command, decision: Decision) -> None:
        pass

    def on_sample(self) -> None:
        """Every 20 ms, before the conditions are judged."""

    def judge(self) -> None:
        self.on_sample()
        for condition, check in self.checks.items():
            if (wrong := condition(self)) is None and condition not in self._held_since:
                continue
            if self.has_lasted(condition, bool(wrong) and self.troubles.none_but(check.despite), check.for_s):
                self.scene.fail(condition.__name__, check.rule, f"{wrong}, for {check.for_s:g} s")

    def has_lasted(self, key: object, holds: bool, seconds: float) -> bool:
        """Call it at every sample."""
        if not holds:
            self._held_since.pop(key, None)
            return False
        return self.scene.now - self._held_since.setdefault(key, self.scene.now) >= seconds - SLACK_S
