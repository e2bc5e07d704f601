"""Names and finds the files of a log: drive.jsonl goes on in drive.part0002.jsonl."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from .errors import AuditError

_PART = re.compile(r"(.+)\.part([0-9]{4,9})(\.[^.]*)?", re.DOTALL)


def part_path(first: Path, number: int) -> Path:
    return first if number == 1 else first.with_name(f"{first.stem}.part{number:04}{first.suffix}")


def first_part(path: Path) -> Path:
    match = _PART.fullmatch(path.name)
    return path.with_name(match[1] + (match[3] or "")) if match else path


def later_parts(first: Path) -> dict[int, Path]:
    """The files that exist, by number."""
    found = {}
    for path in first.parent.glob(f"{glob.escape(first.stem)}.part*"):
        match = _PART.fullmatch(path.name)
        if match and part_path(first, int(match[2])) == path:
            found[int(match[2])] = path
    return dict(sorted(found.items()))


def log_size(first: Path) -> int:
    return sum(path.stat().st_size for path in (first, *later_parts(first).values()) if path.is_file())


def find_logs(paths: Iterable[Path]) -> list[Path]:
    """The first file of each log that `paths` name, once. A folder stands for all *.jsonl under it."""
    logs: dict[str, Path] = {}
    for path in paths:
        if not path.exists() and not later_parts(path):
            raise AuditError(f"{path}: no such file or folder")
        files = sorted(filter(Path.is_file, path.rglob("*.jsonl"))) if path.is_dir() else [path]
        if not files:
            raise AuditError(f"{path} holds no *.jsonl file")
        for first in map(first_part, files):
            logs.setdefault(os.path.realpath(first), first)
    return list(logs.values())
