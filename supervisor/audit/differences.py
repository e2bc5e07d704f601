"""Lists where a replay differs from its log, with repeats folded together."""

from dataclasses import dataclass
from typing import Literal

MAX_LISTED = 200
RUN_GAP_S = 1.0

Aspect = Literal["decision", "transition", "frame"]


@dataclass(slots=True, kw_only=True)
class Difference:
    aspect: Aspect
    time_s: float
    """From the log's first call."""
    until_s: float
    count: int
    recorded: str
    """The first of the run, as is `replayed`."""
    replayed: str

    def __str__(self) -> str:
        repeats = f" ({self.count:,} times, until {self.until_s:.3f} s)" if self.count > 1 else ""
        return f"{self.time_s:9.3f} s  {self.aspect}: was {self.recorded}; now {self.replayed}{repeats}"


class Differences:
    def __init__(self) -> None:
        self.listed: list[Difference] = []
        self.counts: dict[str, int] = {}
        self.unlisted = 0
        self._runs: dict[tuple[Aspect, object], Difference] = {}

    def add(self, aspect: Aspect, likeness: object, time_s: float, recorded: str, replayed: str) -> None:
        """Differences of one `likeness` that follow each other closely are one run."""
        self.counts[aspect] = self.counts.get(aspect, 0) + 1
        run = self._runs.get((aspect, likeness))
        if run is not None and time_s - run.until_s <= RUN_GAP_S:
            run.count, run.until_s = run.count + 1, time_s
        elif len(self.listed) < MAX_LISTED:
            run = Difference(
                aspect=aspect, time_s=time_s, until_s=time_s, count=1, recorded=recorded, replayed=replayed
            )
            self._runs[aspect, likeness] = run
            self.listed.append(run)
        else:
            self.unlisted += 1
