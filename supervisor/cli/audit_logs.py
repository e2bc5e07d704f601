"""Finds the logs for the `audit` commands, works through them, and sets the exit status."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from .console import EXIT_BAD_INPUT, EXIT_FINDING, refusing, say
from .progress import progress

if TYPE_CHECKING:
    from ..audit import Integrity

Result = TypeVar("Result")

Log = Annotated[Path, typer.Argument(metavar="LOG", help="An audit log.")]
Logs = Annotated[list[Path], typer.Argument(metavar="LOG", help="Audit logs, or folders of them.")]
Key = Annotated[
    Path | None, typer.Option("--key", metavar="FILE", help="The public key that must have signed.")
]


def each_log(
    activity: str, paths: list[Path], key: Path | None, work: Callable[..., Result]
) -> tuple[list[Result], list[str]]:
    """The results, and the errors: one unreadable log does not stop the others."""
    from ..audit import AuditError

    logs, size = found_logs(paths, key)
    results, errors = [], []
    with progress(activity, size) as advance:
        for log in logs:
            try:
                results.append(work(log, key=key, progress=advance))
            except AuditError as error:
                errors.append(str(error))
    return results, errors


def found_logs(paths: list[Path], key: Path | None) -> tuple[list[Path], int]:
    """The logs and their size in bytes, once the key is known to be usable."""
    from ..audit import AuditError, find_logs, log_size
    from ..audit.keys import load_public_key

    with refusing(AuditError):
        logs = find_logs(paths)
        if key is not None:
            load_public_key(key)
        return logs, sum(map(log_size, logs))


def integrity_json(integrity: "Integrity") -> dict[str, Any]:
    return {"ok": integrity.ok, **asdict(integrity), "summary": str(integrity)}


def finish(errors: list[str], ok: bool) -> None:
    for error in errors:
        say(f"error: {error}", err=True)
    if errors or not ok:
        raise typer.Exit(EXIT_BAD_INPUT if errors else EXIT_FINDING)
