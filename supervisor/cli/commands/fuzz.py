"""`dbw-supervisor fuzz`."""

import math
import secrets
import shlex
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..console import EXIT_FINDING, print_json, refuse, refusing, say
from ..options import JsonFlag, check_seconds
from ..outputs import check_outputs

if TYPE_CHECKING:
    from ...assurance.fuzz.campaign import Result
    from ...assurance.fuzz.finding import Finding

DEFAULT_SECONDS = 30.0
DEFAULT_OUT = Path("fuzz-failures")
MISSED_SHOWN = 30


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor fuzz --policy low-speed --seconds 60")(fuzz)


def fuzz(
    policy: Annotated[
        str | None,
        typer.Option(
            "--policy",
            metavar="POLICY",
            help="A shipped policy's name, or a policy file. Without it, random valid policies.",
        ),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="The same seed gives the same scenarios.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="How long to search. 30 unless --scenarios.")
    ] = None,
    scenarios: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Stop after this many scenarios.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help=f"Where a failure is saved. Default: {DEFAULT_OUT}.")
    ] = None,
    statecharts: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Your own charts, whether they verify or not.")
    ] = None,
    replay: Annotated[Path | None, typer.Option(metavar="FILE", help="Run one saved scenario.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --replay: write its audit report, as HTML.")
    ] = None,
    processor_time: Annotated[
        bool, typer.Option("--processor-time", help="Count --seconds in processor time, for a busy machine.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Fuzz the supervisor against the simulated car. A failure is shrunk and saved, and exits with 1."""
    if replay is not None:
        for name, value in {"seed": seed, "seconds": seconds, "scenarios": scenarios, "out": out}.items():
            if value is not None:
                refuse(f"--{name} is for a search, and does not go with --replay")
        _replay(replay, policy, statecharts, report, as_json)
        return
    if report is not None:
        refuse("--report needs --replay FILE")
    check_seconds(seconds)
    seconds = seconds or (math.inf if scenarios else DEFAULT_SECONDS)
    seed = secrets.randbelow(10**9) if seed is None else seed
    clock = time.process_time if processor_time else time.monotonic
    _search(policy, statecharts, seed, seconds, scenarios or math.inf, clock, out or DEFAULT_OUT, as_json)


def _search(
    source: str | None,
    folder: Path | None,
    seed: int,
    seconds: float,
    scenarios: float,
    clock: Callable[[], float],
    out: Path,
    as_json: bool,
) -> None:
    began = clock()
    from ...assurance.fuzz.campaign import run_campaign
    from ...assurance.fuzz.generator import Target
    from ...charts import ChartError, load_charts
    from ...policy import PolicyError, load_policy

    existing = next(path for path in (out.absolute(), *out.absolute().parents) if path.exists())
    if not existing.is_dir():
        refuse(f"--out {out}: {existing} is not a folder")
    with refusing(PolicyError, ChartError):
        target = Target(None if source is None else load_policy(source), charts=load_charts(folder))
        # Loading counts toward the time, but never uses it all.
        left_s = max(seconds - (clock() - began), seconds / 2)
        result = run_campaign(target, seed=seed, seconds=left_s, scenarios=scenarios, clock=clock)
    document = _document(result, target.policy.name if target.policy else None)
    if failure := result.failure:
        document["failure"] = _finding(failure.finding) | {
            "found_after_s": round(failure.found_after_s, 1),
            "actions": len(failure.scenario.actions),
        }
        try:
            document["failure"]["file"] = str(failure.save(out))
        except OSError as error:
            typer.echo(failure.text, nl=False)
            refuse(f"a failure was found and is printed above, but {out} cannot hold it: {error.strerror}")
    if as_json:
        print_json(document)
    else:
        _print_search(document)
    if result.failure:
        raise typer.Exit(EXIT_FINDING)


def _document(result: "Result", policy: str | None) -> dict[str, Any]:
    return {
        "policy": policy,
        "seed": result.seed,
        "seconds": round(result.elapsed_s, 1),
        "interrupted": result.interrupted,
        "scenarios": result.scenarios,
        "simulated_s": round(result.simulated_s, 1),
        "active_s": round(result.active_s, 1),
        "transitions_covered": result.covered,
        "transitions_total": len(result.possible),
        "transitions_missed": [".".join(transition) for transition in result.missed],
        "failure": None,
    }


def _finding(finding: "Finding") -> dict[str, Any]:
    return {
        "check": finding.check,
        "rule": finding.rule,
        "time_s": finding.time_s,
        "message": finding.message,
    }


def _print_search(found: dict[str, Any]) -> None:
    covered, total, missed = (
        found["transitions_covered"],
        found["transitions_total"],
        found["transitions_missed"],
    )
    _say(
        f"{found['policy'] or 'random policies'}, seed {found['seed']}: {found['scenarios']} scenarios in "
        f"{found['seconds']} s{' (interrupted)' * found['interrupted']}; "
        f"{found['simulated_s']:.0f} s simulated, "
        f"{found['active_s']:.0f} s of them with the supervisor driving"
    )
    _say(f"Took {covered} of {total} possible transitions ({100 * covered // max(total, 1)} %).")
    if not (failure := found["failure"]):
        if missed:
            more = f", and {len(missed) - MISSED_SHOWN} more" * (len(missed) > MISSED_SHOWN)
            _say(f"Missed: {', '.join(missed[:MISSED_SHOWN])}{more}")
        _say("No failure.")
        return
    _say(f"FAILED {failure['check']} ({failure['rule']}) at {failure['time_s']:.3f} s: {failure['message']}")
    _say(f"Shrunk to {failure['actions']} actions. To see it:")
    _say(f"  dbw-supervisor fuzz --replay {shlex.quote(failure['file'])} --report failure.html")


def _replay(path: Path, policy: str | None, folder: Path | None, report: Path | None, as_json: bool) -> None:
    from ...analysis.scenario_report import replay_to_report
    from ...assurance.fuzz.scenario import ScenarioError, read_scenario
    from ...assurance.fuzz.session import Session
    from ...audit import AuditError
    from ...charts import ChartError, load_charts
    from ...extras import MissingExtraError, require
    from ...policy import PolicyError, load_policy

    with refusing(ScenarioError, PolicyError, ChartError, AuditError, MissingExtraError):
        scenario = read_scenario(path)
        if scenario.needs:
            needs = " and ".join(scenario.needs)
            refuse(f"{path} was found with your own {needs}; run it with dbw_supervisor.testing.replay")
        if policy is not None:
            scenario = replace(scenario, policy=load_policy(policy))
        if folder is not None:
            scenario = replace(scenario, charts=load_charts(folder))
        if report is None:
            finding = Session(scenario).replay()
        else:
            require("plotly.offline", extra="report")
            if report.exists() and report.samefile(path):
                refuse(f"--report {report} would overwrite the scenario")
            check_outputs({"--report": report})
            finding = replay_to_report(scenario, path.name, report)
    if as_json:
        failure = _finding(finding) if finding else None
        print_json({"file": str(path), "failure": failure, "report": report and str(report)})
    else:
        _say(f"FAILED {finding}" if finding else f"{path} passes.")
        if report is not None:
            _say(f"Wrote {report}")
    if finding:
        raise typer.Exit(EXIT_FINDING)


def _say(text: str) -> None:
    for line in text.split("\n"):
        say(line)
