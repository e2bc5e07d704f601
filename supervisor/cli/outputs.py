"""Vets the files that a command is to write, before the work, which may take long."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from .console import refuse, refusing

# The byte-order mark makes spreadsheets read a file as UTF-8.
CSV_ENCODING = "utf-8-sig"


def check_outputs(by_flag: Mapping[str, Path | None], inputs: Iterable[Path] = ()) -> None:
    """Refuses to write over a log, a key, a recording, an input or another output."""
    from ..analysis.report.output import check_output
    from ..audit import AuditError
    from ..recordings.formats import is_recording

    outputs = {flag: path for flag, path in by_flag.items() if path}
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        refuse(f"{' and '.join(outputs)} name the same file")
    read = {path.resolve() for path in inputs}
    for path in outputs.values():
        with refusing(AuditError):
            check_output(path)
            if path.is_file() and is_recording(path):
                refuse(f"{path} is a recording, and is never overwritten: choose another name")
        if path.is_file() and path.resolve() in read:
            refuse(f"{path} is an input, and is never overwritten: choose another name")
