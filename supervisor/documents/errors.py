"""Reports a mistake, with its file and line."""

from pathlib import Path
from typing import NamedTuple

from ..terminal import printable
from .wording import shortened

Keys = tuple[str | int, ...]


class DocumentError(ValueError):
    """A file that cannot be used. Each line of the message is one mistake."""


class Place(NamedTuple):
    path: Path
    line: int | None = None

    def __str__(self) -> str:
        return printable(str(self.path) if self.line is None else f"{self.path}:{self.line}")

    def error(self, message: str, keys: Keys = ()) -> DocumentError:
        subject = ".".join(shortened(str(key)) for key in keys)
        return DocumentError(printable(f"{self}: {subject}: {message}" if keys else f"{self}: {message}"))
