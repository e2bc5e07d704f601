"""`dbw-supervisor check`: audit drives that were recorded without the supervisor."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..console import EXIT_BAD_INPUT, EXIT_FINDING, JsonFlag, PolicyOption, print_json, refuse, refusing
from ..progress import progress
from .decode import _named_kit

if TYPE_CHECKING:
    from ...assurance.check import CheckResult, NamedKit

_EXAMPLE = "Example: dbw-supervisor check last-week/ --policy low-speed --jobs 4 --csv disengagements.csv"


def check(
    files: Annotated[
        list[Path],
        typer.Argument(help="CAN logs, bags, folders, or - for standard input.", metavar="FILE..."),
    ],
    policy: PolicyOption = "default",
    channel: Annotated[str | None, typer.Option(help="Read this channel, not the by-wire one.")] = None,
    firmware: Annotated[
        list[str] | None,
        typer.Option(metavar="MODULE=X.Y.Z", help="A module's firmware, as in steering=2.1.0. Repeatable."),
    ] = None,
    platform: Annotated[
        str | None, typer.Option(help="ford_cd4 or ford_u6. Without it, --firmware is ford_cd4's.")
    ] = None,
    brake: Annotated[str | None, typer.Option(help="The brake's kind: pedal_emulator or acc_aeb.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the HTML report of one recording.")
    ] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the disengagements of all recordings as CSV.")
    ] = None,
    jobs: Annotated[int, typer.Option(min=1, max=256, help="Check this many files at once.")] = 1,
    dask: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Use a Dask cluster whose workers see the same files."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List a recording's engagements, overrides, timeouts, faults and breaches of the policy.

    Exits 1 on a violation or a cut file, and otherwise 2 if a file could not be checked.
    """
    from ...assurance.check import check_fleet
    from ...audit import AuditError
    from ...extras import MissingExtraError
    from ...fleet import FleetError
    from ...policy import PolicyError, load_policy

    with refusing(ValueError, PolicyError, AuditError, MissingExtraError):
        kit, limits = _kit(firmware or [], platform, brake), load_policy(policy)
        paths = _recordings(files, alone=dask is None)
        _check_outputs(paths, report, csv)
    output = "report" if report else "csv" if csv else "findings"
    with refusing(FleetError), progress("checking", len(paths)) as advance:
        results = check_fleet(
            paths,
            limits,
            jobs=jobs,
            dask_address=dask,
            on_done=lambda: advance(1),
            kit=kit,
            channel=channel,
            output=output,
        )
    _print(results, limits.name, as_json)
    with refusing(AuditError):
        _write(results, report, csv)
    statuses = {result.status for result in results}
    if statuses & {"violations", "incomplete"}:
        raise typer.Exit(EXIT_FINDING)
    if "error" in statuses:
        raise typer.Exit(EXIT_BAD_INPUT)


def _kit(firmware: list[str], platform: str | None, brake: str | None) -> "NamedKit":
    from ...assurance.check import NamedKit
    from ...protocol import Platform

    known = _named_kit(firmware, platform or Platform.FORD_CD4, brake)
    named_platform = Platform(platform.lower().replace("-", "_")) if platform else None
    return NamedKit(tuple(known.versions.values()), named_platform, known.dialect.brake_kind)


def _recordings(files: list[Path], alone: bool) -> list[Path]:
    from ...recordings import find_recordings

    if Path("-") in files:
        if len(files) > 1 or not alone:
            refuse("standard input cannot be checked along with files, or with --dask")
        return files
    return find_recordings(files) or refuse(f"there is no recording in {', '.join(map(str, files))}")


def _check_outputs(paths: list[Path], report: Path | None, csv: Path | None) -> None:
    """Before the work, which may take long."""
    from ...audit.output import check_output
    from ...extras import require
    from ...recordings.formats import is_recording

    if report:
        if len(paths) > 1:
            refuse(f"--report is of one recording, and there are {len(paths)}; name one, or use --csv")
        require("plotly", extra="report")
    if report and csv and report.resolve() == csv.resolve():
        refuse("--report and --csv name the same file")
    for path in filter(None, (report, csv)):
        check_output(path)
        if path.is_file() and (is_recording(path) or path.resolve() in map(Path.resolve, paths)):
            refuse(f"{path} is a recording, and is never overwritten: choose another name")


def _print(results: list["CheckResult"], policy: str, as_json: bool) -> None:
    from ...assurance.check import summarise
    from ...assurance.check.results import FORMAT_VERSION
    from ...assurance.check.wording import describe, describe_fleet
    from ...recordings.problems import printable

    for result in results:
        for warning in result.warnings:
            typer.echo(printable(f"warning: {warning}"), err=True)
        if result.error and (len(results) == 1 or result.violations):  # Else its line in the list says so.
            typer.echo(printable(f"error: {result.error}"), err=True)
    if as_json:
        head = {"format_version": FORMAT_VERSION, "policy": policy, "summary": summarise(results)}
        print_json(head | {"files": [result.document() for result in results]})
    elif len(results) > 1:
        typer.echo("\n".join(describe_fleet(results)))
    elif results[0].duration_s or not results[0].error:
        typer.echo("\n".join(describe(results[0])))


def _write(results: list["CheckResult"], report: Path | None, csv: Path | None) -> None:
    from ...audit.export import write_disengagements
    from ...audit.output import replacing
    from ...audit.report import write_report

    drives = [result.drive for result in results if result.drive]
    if report and drives:
        write_report(drives[0], report)
    if csv and drives:
        with replacing(csv, "utf-8-sig") as file:  # Spreadsheets need the mark to read UTF-8.
            write_disengagements(drives, file)


def register(app: typer.Typer) -> None:
    app.command(epilog=_EXAMPLE)(check)
