"""What can be wrong with a recording: errors stop the reading, and warnings travel with the frames."""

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


class Problems:
    """Collects one file's warnings, in bounded memory."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.cut = False
        self.dropped_frames = False
        self._first_lines: dict[str, int | None] = {}
        self._left_out = 0

    @property
    def warnings(self) -> list[str]:
        warnings = [_located(self.file, cause, line) for cause, line in self._first_lines.items()]
        if self._left_out:
            warnings.append(_located(self.file, f"{self._left_out} more warnings are not shown", None))
        return warnings

    def warn(self, cause: str, line: int | None = None) -> None:
        if cause in self._first_lines or len(self._first_lines) < MAX_WARNINGS:
            self._first_lines.setdefault(cause, line)
        else:
            self._left_out += 1

    def warn_cut(self, cause: str, line: int | None = None) -> None:
        self.cut = True
        self._first_lines.setdefault(f"the recording is cut: {cause}", line)  # Never crowded out.

    def warn_dropped(self, cause: str, line: int | None = None) -> None:
        self.dropped_frames = True
        self.warn(cause, line)

    def error(self, cause: str, line: int | None = None) -> RecordingError:
        return RecordingError(self.file, cause, line)


def quoted(text: str) -> str:
    return repr(text[:MAX_QUOTED_CHARACTERS]) + ("..." if len(text) > MAX_QUOTED_CHARACTERS else "")


def _located(file: str, cause: str, line: int | None) -> str:
    return printable(f"{file}: {cause}" if line is None else f"{file}, line {line}: {cause}")
