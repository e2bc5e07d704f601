"""`dbw-supervisor faults`: what happens under a policy when each part fails."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..cars import Car, CarOption
from ..console import EXIT_FINDING, print_json, refuse, refusing, say
from ..options import JsonFlag, PolicyOption, StatechartsOption
from ..outputs import check_outputs
from ..progress import progress

if TYPE_CHECKING:
    from ...assurance.faults import Run, Setup, Table


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor faults --policy low-speed --report faults.html")(faults)


def faults(
    policy: PolicyOption = "default",
    car: CarOption = Car.MKZ,
    firmware: Annotated[
        str | None,
        typer.Option(metavar="X.Y.Z", help="The steering firmware. Default: the policy's pin, or the car's."),
    ] = None,
    statecharts: StatechartsOption = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help="Only faults whose name holds this. Repeatable.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Processes. Default: one for each core.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the matrix as an HTML page.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Simulate every fault in every driving situation.

    Any unsafe run gives exit status 1. What no supervisor can prevent is listed as a residual risk.
    """
    from ...analysis.report.output import replacing
    from ...assurance.faults import Setup, SetupError
    from ...assurance.faults.page import render
    from ...audit import AuditError
    from ...charts import ChartError
    from ...policy import load_policy

    check_outputs({"--report": report}, [Path(policy)])
    with refusing(ValueError):
        loaded = load_policy(policy)
        if firmware is None and loaded.kit.steering_firmware != "auto":
            firmware = loaded.kit.steering_firmware
        config = car.config() if firmware is None else car.config(steering_firmware=firmware)
    with refusing(SetupError, ChartError):
        table = _run(Setup.of(loaded, config, statecharts), car.value, only, jobs or os.cpu_count() or 1)
    if as_json:
        print_json(table.as_json())
    else:
        for line in _describe(table):
            say(line)
    if report:
        with refusing(AuditError), replacing(report) as file:
            file.write(render(table))
        say(f"Wrote {report}", err=as_json)
    if table.counts["unsafe"]:
        raise typer.Exit(EXIT_FINDING)


def _run(setup: "Setup", car: str, only: list[str] | None, jobs: int) -> "Table":
    from ...analysis.fleet import map_fleet
    from ...assurance.faults import Table, plan, run_case

    cases = plan(setup, only or ())
    with progress("Injecting faults", len(cases)) as advance:
        outcomes = map_fleet(run_case, cases, jobs=min(jobs, os.cpu_count() or 1), on_done=lambda: advance(1))
    for case, outcome in zip(cases, outcomes, strict=True):
        if outcome.error:
            refuse(f"the run of {case.fault!r} in {case.situation.name!r} failed: {outcome.error}")
    return Table(setup, car, [outcome.value for outcome in outcomes if outcome.value])


def _describe(table: "Table") -> Iterator[str]:
    from ...assurance.faults.criteria import CRITERIA

    names = ", ".join(situation.name for situation in table.situations)
    yield f"Policy {table.setup.policy.name} on the {table.car}. Situations: {names}."
    # The unheard runs of a fault stand apart, so that they do not hide how soon the others were heard.
    residual: dict[tuple[str, bool], list[Run]] = {}
    for run in table.runs:
        if run.verdict == "residual":
            residual.setdefault((run.fault, run.time_to_chime_s is not None), []).append(run)
    if residual:
        yield ""
        yield "Residual risks, each with its slowest warning:"
    for (fault, is_heard), runs in residual.items():
        warning = f"{max(run.time_to_chime_s or 0.0 for run in runs):.2f} s" if is_heard else "no chime"
        reasons = dict.fromkeys(finding.residual or "" for run in runs for finding in run.findings)
        yield f"  {warning:>8}  {fault} ({', '.join(run.situation for run in runs)}). {' '.join(reasons)}"
    if unsafe := [run for run in table.runs if run.verdict == "unsafe"]:
        yield ""
        yield "Unsafe:"
    for run in unsafe:
        reaction = (
            f"{run.reaction} for {run.cause} after {run.time_to_react_s:.2f} s"
            if run.cause
            else "no reaction"
        )
        yield f"  {run.fault}, in {run.situation}: {reaction}"
        for finding in run.findings:
            if not finding.residual:
                yield f"      from {finding.time_s:.2f} s, {finding.hazard}: {CRITERIA[finding.hazard]}"
    yield ""
    summary = "{unsafe} unsafe, {residual} with a residual risk, {safe} safe".format(**table.counts)
    yield f"{len(table.runs)} runs: {summary}."
