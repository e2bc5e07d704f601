"""The optional watchdog counter, which the three modules keep together."""

from collections.abc import Sequence
from typing import Any

from ..protocol import WatchdogSource
from .actuator import Actuator
from .timing import expired

REPORT_TIMEOUT_S = 0.1
ALLOWED_COUNT_STEPS = (1, 2, 3)


class Watchdog:
    def __init__(self, modules: Sequence[Actuator[Any]], *, trips_on_disable: bool) -> None:
        self._modules = modules
        self._trips_on_disable = trips_on_disable
        self.power_up()

    def power_up(self) -> None:
        self.armed_at: dict[str, float] = {}
        self.source: WatchdogSource | None = None
        self.braking = False
        self._counts: dict[str, int] = {}
        self._miscounted: set[str] = set()

    @property
    def armed(self) -> bool:
        return bool(self.armed_at)

    def note_count(self, module: str, count: int, now: float, *, frozen: bool) -> None:
        step = 0 if frozen else (count - self._counts.get(module, count)) % 256
        self._counts[module] = count
        if module in self.armed_at:
            if step not in ALLOWED_COUNT_STEPS:
                self._miscounted.add(module)
        elif step:
            self.armed_at[module] = now

    def look(self, now: float, just_disabled: Sequence[bool], *, parked: bool) -> WatchdogSource | None:
        """The first fault condition that holds at this tick, if it would set off an alert."""
        if not self.armed_at:
            return None
        miscounted, self._miscounted = self._miscounted, set()
        if parked:
            return None
        for module, disabled in zip(self._modules, just_disabled, strict=True):
            if module.name not in self.armed_at:
                continue
            if module.name in miscounted:
                return WatchdogSource(f"{module.name}_counter")
            if module.timeout:
                return WatchdogSource(f"{module.name}_command")
            heard_at = self.armed_at[module.name] if module.reported_at is None else module.reported_at
            if expired(heard_at, now, REPORT_TIMEOUT_S):
                return WatchdogSource(f"{module.name}_report")
            if disabled and self._trips_on_disable and not any(other.latched for other in self._modules):
                return WatchdogSource(f"{module.name}_disabled")
        return None

    def trip(self, source: WatchdogSource) -> None:
        self.source, self.braking = source, True

    def acknowledge(self) -> None:
        self.source, self.braking = None, False
