"""Counts everything that is refused, denied or limited, and says which of it is worth a line."""

from dataclasses import asdict, dataclass
from typing import Any

from ...policy import Reason
from .enables import NEVER

REPEAT_AFTER_S = 10.0
# Each refusal answers somebody's press of a button.
REPEAT_REFUSAL_AFTER_S = 1.0


@dataclass
class Refusal:
    kind: str
    reason: Reason
    count: int = 0
    last_at: float = NEVER
    said_at: float = NEVER

    def __str__(self) -> str:
        return f"{self.kind}: {self.reason}" + (f", {self.count} times so far" if self.count > 1 else "")


class Refusals:
    """One entry to a kind and a code, so no client can make it grow."""

    def __init__(self) -> None:
        self._entries: dict[tuple[str, str], Refusal] = {}

    def add(self, kind: str, reason: Reason, now: float) -> Refusal | None:
        """The entry, if it is time to say it."""
        entry = self._entries.setdefault((kind, reason.code), Refusal(kind, reason))
        entry.reason, entry.last_at = reason, now
        entry.count += 1
        if now - entry.said_at < (REPEAT_REFUSAL_AFTER_S if kind == "refused" else REPEAT_AFTER_S):
            return None
        entry.said_at = now
        return entry

    def refusals_since(self, since: float) -> list[Reason]:
        entries = self._entries.values()
        return [each.reason for each in entries if each.kind == "refused" and each.last_at >= since]

    def summary(self, now: float) -> list[dict[str, Any]]:
        """Newest first."""
        return [
            {
                "kind": each.kind,
                "count": each.count,
                "age_s": round(now - each.last_at, 3),
                **asdict(each.reason),
            }
            for each in sorted(self._entries.values(), key=lambda each: -each.last_at)
        ]
