"""Writes a report or an export whole or not at all, and never over evidence."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ...audit.errors import AuditError

_PRECIOUS_STARTS = (b'{"seq":', b"-----BEGIN ")


def check_output(path: Path) -> None:
    if path.is_dir():
        raise AuditError(f"{path} is a folder: name a file")
    if not path.absolute().parent.is_dir():
        raise AuditError(f"cannot write {path}: there is no folder {path.parent}")
    if path.is_file():
        with path.open("rb") as file:
            if path.suffix == ".jsonl" or file.read(16).startswith(_PRECIOUS_STARTS):
                raise AuditError(f"{path} is a log or a key, and is never overwritten: choose another name")


@contextmanager
def replacing(path: Path, encoding: str = "utf-8") -> Iterator[TextIO]:
    check_output(path)
    in_place = path.is_symlink() or (path.exists() and not path.is_file())  # /dev/stdout, say.
    draft = path if in_place else path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("w", encoding=encoding, errors="replace", newline="") as file:
            yield file
        if not in_place:
            draft.replace(path)
    except OSError as error:
        raise AuditError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)
