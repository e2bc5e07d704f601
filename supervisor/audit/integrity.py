"""Says whether a log is whole, and who vouches for it."""

from dataclasses import dataclass
from typing import Literal


@dataclass(slots=True, kw_only=True)
class Integrity:
    log: str
    state: Literal["sealed", "unsealed", "altered", "untrusted"] = "unsealed"
    """`untrusted`: a key was given, and the log does not claim to be signed with it."""
    records: int = 0
    """How many records, from the first, are whole and chained."""
    files: int = 0
    last_wall_time: str | None = None
    signatures: Literal["none", "unchecked", "checked"] = "none"
    """`unchecked`: they match the key in the log's own header, which anyone could have put there."""
    signed_records: int = 0
    """How many records, from the first, a signature by the given key vouches for."""
    has_gap: bool = False
    records_lost: int = 0
    """By the writer's own count. A log that ends inside a gap has no count for that gap."""
    problem: str | None = None
    bad_record: int | None = None
    bad_file: str | None = None
    bad_line: int | None = None

    @property
    def ok(self) -> bool:
        """Sealed, unaltered, and with nothing lost."""
        return self.state == "sealed" and not self.has_gap

    def __str__(self) -> str:
        return " ".join(filter(None, (self._finding(), self._losses(), self._trust())))

    def _finding(self) -> str:
        if self.state == "sealed":
            files = f" in {self.files} files" if self.files > 1 else ""
            return f"Intact and sealed: {self.records:,} records{files}."
        if self.state == "untrusted":
            return f"Not signed with this key: {self.problem}."
        if self.state == "altered":
            place = f"record {self.bad_record} ({self.bad_file}, line {self.bad_line})"
            return f"Altered at {place}: {self.problem}."
        if not self.records:
            return "Ends without a seal, before its first record: the file is empty, or cut in its header."
        when = f" ({self.last_wall_time})" if self.last_wall_time else ""
        return (
            f"Ends without a seal, intact up to record {self.records}{when}: {self.problem}. "
            "A crash, a run still in progress and a cut all look like this."
        )

    def _losses(self) -> str | None:
        if not self.has_gap:
            return None
        count = f"{self.records_lost:,}" if self.records_lost else "Some"
        return f"{count} calls and events were lost while the disk could not keep up."

    def _trust(self) -> str | None:
        if self.state == "untrusted":
            return None
        if self.signatures == "checked":
            if self.state == "sealed":
                return "Signed with the given key."
            rest = ", and for none after" if self.signed_records < self.records else ""
            return f"The given key vouches for the first {self.signed_records} records{rest}."
        if self.state == "altered":
            return None
        if self.signatures == "unchecked":
            return "Signed, but by whom is unchecked without --key."
        return "Unsigned: anyone could have rewritten the whole chain."
