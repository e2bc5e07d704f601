"""Checks many recordings alike."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...policy import Policy
from ..fleet import map_fleet
from .recording import check_recording
from .results import CheckResult


def check_fleet(
    paths: Sequence[Path],
    policy: Policy,
    *,
    jobs: int = 1,
    dask_address: str | None = None,
    on_done: Callable[[], object] = lambda: None,
    **options: Any,
) -> list[CheckResult]:
    """A result for every path, in order. `options` are `check_recording`'s."""
    work = partial(_check_from, Path.cwd() if dask_address else None, policy, options)
    outcomes = map_fleet(work, paths, jobs=jobs, dask_address=dask_address, on_done=on_done)
    return [
        outcome.value or CheckResult(str(path), error=f"{path}: {outcome.error}")
        for path, outcome in zip(paths, outcomes, strict=True)
    ]


def _check_from(folder: Path | None, policy: Policy, options: dict[str, Any], path: Path) -> CheckResult:
    """A cluster's worker has its own working folder, so it gets the whole path. The user sees their own."""
    if folder is None:
        return check_recording(path, policy, **options)
    result = check_recording(folder / path, policy, **options)

    def as_named(text: str) -> str:
        return text.replace(result.file, str(path), 1)

    return replace(
        result,
        file=str(path),
        error=result.error and as_named(result.error),
        warnings=list(map(as_named, result.warnings)),
        drive=result.drive and replace(result.drive, source=str(path)),
    )
