"""`dbw-supervisor audit replay`."""

import os
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..audit_logs import Key, Logs, each_log, finish, found_logs, integrity_json
from ..console import print_json, refusing, say
from ..options import DaskOption, JobsOption, JsonFlag
from ..progress import progress

if TYPE_CHECKING:
    from ...audit.replay import Replay
    from ...policy import Policy


def replay(
    logs: Logs,
    policy: Annotated[
        str | None,
        typer.Option(
            "--policy", metavar="POLICY", help="Show where this policy would have decided differently."
        ),
    ] = None,
    key: Key = None,
    jobs: JobsOption = 1,
    dask: DaskOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Feed logs' inputs to a fresh core, and compare what comes out.

    Exits 0 only if each log is whole and its decisions, transitions and frames are identical.
    """
    from ...audit import replay_log
    from ...policy import PolicyError, load_policy

    with refusing(PolicyError):
        other = None if policy is None else load_policy(policy)
    if jobs == 1 and dask is None:  # Here the progress can follow the bytes of one long log.
        results, errors = each_log("replaying", logs, key, partial(replay_log, policy=other))
    else:
        results, errors = _replay_fleet(logs, key, other, jobs, dask)
    identical = sum(result.identical for result in results)
    summary = {"identical": identical, "not_identical": len(results) - identical, "not_replayed": len(errors)}
    if as_json:
        documents = [
            {"log": each.integrity.log, "identical": each.identical, "open_loop": other is not None}
            | asdict(each)
            | {"integrity": integrity_json(each.integrity)}
            for each in results
        ]
        print_json({"logs": documents, "errors": errors, "summary": summary})
    else:
        for result in results:
            for line in f"{result.integrity.log}: {result}".split("\n"):
                say(line)
        if len(results) + len(errors) > 1:
            counts = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in summary.items())
            say(f"{len(results) + len(errors)} logs: {counts}.")
    finish(errors, all(result.identical for result in results))


def _replay_fleet(
    paths: list[Path], key: Path | None, policy: "Policy | None", jobs: int, dask: str | None
) -> tuple[list["Replay"], list[str]]:
    from ...analysis.fleet import FleetError, map_fleet

    logs, _ = found_logs(paths, key)
    work = partial(_replay_from, Path.cwd(), key, policy)
    with refusing(FleetError), progress("replaying", len(logs)) as advance:
        outcomes = map_fleet(work, logs, jobs=jobs, dask_address=dask, on_done=lambda: advance(1))
    found = [outcome.value or f"{log}: {outcome.error}" for log, outcome in zip(logs, outcomes, strict=True)]
    errors = [each for each in found if isinstance(each, str)]
    return [each for each in found if not isinstance(each, str)], errors


def _replay_from(folder: Path, key: Path | None, policy: "Policy | None", log: Path) -> "Replay | str":
    """A cluster's worker has its own working folder, so it gets whole paths. The user sees their own."""
    from ...audit import AuditError, replay_log

    def as_named(text: str) -> str:
        return text if log.is_absolute() else text.replace(f"{folder}{os.sep}", "")

    try:
        result = replay_log(folder / log, policy, key and folder / key)
    except AuditError as error:
        return as_named(str(error))
    integrity = result.integrity
    integrity.log = as_named(integrity.log)
    integrity.bad_file = integrity.bad_file and as_named(integrity.bad_file)
    return result
