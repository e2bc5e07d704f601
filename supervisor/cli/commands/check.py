"""`dbw-supervisor check`: audit drives that were recorded without the supervisor."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..console import EXIT_BAD_INPUT, EXIT_FINDING, print_json, refuse, refusing, say
from ..options import (
    BrakeOption,
    ChannelOption,
    DaskOption,
    FirmwareOptions,
    JobsOption,
    JsonFlag,
    PolicyOption,
    named_kit,
    named_platform,
)
from ..outputs import CSV_ENCODING, check_outputs
from ..progress import progress

if TYPE_CHECKING:
    from ...analysis.check import CheckResult, NamedKit

_EXAMPLE = "Example: dbw-supervisor check last-week/ --jobs 4 --csv disengagements.csv"


def check(
    files: Annotated[
        list[Path],
        typer.Argument(
            help="CAN logs, bags, exported ROS topics, folders, or - for standard input.", metavar="FILE"
        ),
    ],
    policy: PolicyOption = "default",
    channel: ChannelOption = None,
    firmware: FirmwareOptions = None,
    platform: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The platform of --firmware, such as ford_u6. Default: ford_cd4."),
    ] = None,
    brake: BrakeOption = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the HTML report of one recording.")
    ] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the disengagements of all recordings as CSV.")
    ] = None,
    jobs: JobsOption = 1,
    dask: DaskOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Check recorded drives against a policy.

    It lists each one's engagements, overrides, timeouts, faults and violations.

    Exits 1 on a violation or a cut file, and otherwise 2 if a file could not be checked.
    """
    from ...analysis.check import check_fleet
    from ...analysis.fleet import FleetError
    from ...audit import AuditError
    from ...extras import MissingExtraError
    from ...policy import PolicyError, load_policy

    with refusing(ValueError, PolicyError, AuditError, MissingExtraError):
        kit, limits = _kit(firmware, platform, brake), load_policy(policy)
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


def _kit(firmware: list[str] | None, platform: str | None, brake: str | None) -> "NamedKit":
    from ...analysis.check import NamedKit
    from ...protocol import Platform

    known = named_kit(firmware, platform or Platform.FORD_CD4, brake)
    versions = tuple(known.versions.values())
    return NamedKit(versions, named_platform(platform) if platform else None, known.dialect.brake_kind)


def _recordings(files: list[Path], alone: bool) -> list[Path]:
    from ...recordings import find_recordings

    if Path("-") in files:
        if len(files) > 1 or not alone:
            refuse("standard input cannot be checked along with files, or with --dask")
        return files
    return find_recordings(files) or refuse(f"there is no recording in {', '.join(map(str, files))}")


def _check_outputs(paths: list[Path], report: Path | None, csv: Path | None) -> None:
    from ...extras import require

    if report:
        if len(paths) > 1:
            refuse(f"--report is of one recording, and there are {len(paths)}; name one, or use --csv")
        require("plotly", extra="report")
    check_outputs({"--report": report, "--csv": csv}, paths)


def _print(results: list["CheckResult"], policy: str, as_json: bool) -> None:
    from ...analysis.check import summarise
    from ...analysis.check.results import FORMAT_VERSION
    from ...analysis.check.wording import describe, describe_fleet

    for result in results:
        for warning in result.warnings:
            say(f"warning: {warning}", err=True)
        if result.error and (len(results) == 1 or result.violations):  # Else its line in the list says so.
            say(f"error: {result.error}", err=True)
    if as_json:
        head = {"format_version": FORMAT_VERSION, "policy": policy, "summary": summarise(results)}
        print_json(head | {"files": [result.document() for result in results]})
    elif len(results) > 1:
        typer.echo("\n".join(describe_fleet(results)))
    elif results[0].duration_s or not results[0].error:
        typer.echo("\n".join(describe(results[0])))


def _write(results: list["CheckResult"], report: Path | None, csv: Path | None) -> None:
    from ...analysis.report.export import write_disengagements
    from ...analysis.report.output import replacing
    from ...analysis.report.page import write_report

    drives = [result.drive for result in results if result.drive]
    if report and drives:
        write_report(drives[0], report)
    if csv and drives:
        with replacing(csv, CSV_ENCODING) as file:
            write_disengagements(drives, file)


def register(app: typer.Typer) -> None:
    app.command(epilog=_EXAMPLE)(check)
