"""Collects what is wrong with a recording. Errors stop the reading, and warnings do not."""

from dataclasses import dataclass, field

from ..terminal import printable

MAX_WARNINGS = 20
MAX_QUOTED_CHARACTERS = 80


class RecordingError(Exception):
    """A recording cannot be read. `line` is None where the format has no lines."""

    def __init__(self, file: str, cause: str, line: int | None = None) -> None:
        super().__init__(file, cause, line)  # All of them, so that it can be pickled by a worker.
        self.file = file
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        return _located(self.file, self.cause, self.line)


@dataclass
class _Findings:
    first_lines: dict[tuple[str, str], int | None] = field(default_factory=dict)
    left_out: int = 0
    cut: bool = False
    dropped_frames: bool = False
    unknown: dict[str, str] = field(default_factory=dict)


class Problems:
    """Collects one recording's warnings, in bounded memory."""

    def __init__(self, file: str, findings: _Findings | None = None) -> None:
        self.file = file
        self.found = findings or _Findings()

    def of_part(self, file: str) -> "Problems":
        """For one file of a folder. Its problems name that file, and count as the folder's."""
        return Problems(file, self.found)

    @property
    def warnings(self) -> list[str]:
        warnings = [_located(file, cause, line) for (file, cause), line in self.found.first_lines.items()]
        if self.found.left_out:
            warnings.append(_located(self.file, f"{self.found.left_out} more warnings are not shown", None))
        return warnings

    def warn(self, cause: str, line: int | None = None) -> None:
        first_lines = self.found.first_lines
        if (self.file, cause) in first_lines or len(first_lines) < MAX_WARNINGS:
            first_lines.setdefault((self.file, cause), line)
        else:
            self.found.left_out += 1

    def warn_cut(self, cause: str, line: int | None = None) -> None:
        self.found.cut = True
        key = (self.file, f"the recording is cut: {cause}")
        self.found.first_lines.setdefault(key, line)  # Never crowded out.

    def warn_dropped(self, cause: str, line: int | None = None) -> None:
        self.found.dropped_frames = True
        self.warn(cause, line)

    def note_unknown(self, subject: str, why: str) -> None:
        """Nothing is wrong with the file, but it cannot show this."""
        self.found.unknown.setdefault(subject, why)

    def error(self, cause: str, line: int | None = None) -> RecordingError:
        return RecordingError(self.file, cause, line)


def quoted(text: str) -> str:
    return repr(text[:MAX_QUOTED_CHARACTERS]) + ("..." if len(text) > MAX_QUOTED_CHARACTERS else "")


def _located(file: str, cause: str, line: int | None) -> str:
    return printable(f"{file}: {cause}" if line is None else f"{file}, line {line}: {cause}")
