"""`dbw-supervisor calibrate`: a policy fitted to a car's own drives."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..console import EXIT_FINDING, print_json, refuse, refusing, say
from ..options import BrakeOption, ChannelOption, JsonFlag, named_kit, named_platform
from ..outputs import check_outputs
from ..progress import progress

if TYPE_CHECKING:
    from ...analysis.calibrate import Calibration

_EXAMPLE = "Example: dbw-supervisor calibrate drive.log --policy mine.yaml --out car.yaml --report fits.html"


def calibrate(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE", help="Recordings or audit logs of one car, or folders.")
    ],
    policy: Annotated[
        str, typer.Option("--policy", metavar="POLICY", help="Your policy, which the result extends.")
    ] = "default",
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write the policy here, not to stdout.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option("--report", metavar="FILE", help="Plot each fit in an HTML page.")
    ] = None,
    platform: Annotated[
        str | None, typer.Option(metavar="NAME", help="The car, such as ford_u6, if the files do not say.")
    ] = None,
    brake: BrakeOption = None,
    channel: ChannelOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit a policy's calibration to recordings of ordinary driving.

    Prints a policy. A value that the drive cannot tell is left out, with what to drive for it.
    Exits 1 if it can tell none.
    """
    from ...analysis import calibrate as fits
    from ...analysis.report.output import replacing
    from ...audit import AuditError
    from ...extras import MissingExtraError, require
    from ...policy import PolicyError, load_policy
    from ...recordings import RecordingError

    with refusing(fits.CalibrationError, PolicyError, RecordingError, AuditError, MissingExtraError):
        base, car = load_policy(policy), named_platform(platform) if platform else None
        brake_kind = named_kit(None, "ford_cd4", brake).dialect.brake_kind
        paths = fits.find_drives(files)
        check_outputs({"--out": out, "--report": report}, [*paths, Path(policy)])
        if out and out.is_file():
            refuse(f"{out} exists, and a policy is never overwritten: choose another name")
        if report:
            require("plotly.offline", extra="report")
        with progress("reading", len(paths)) as advance:
            drives = fits.read_drives(paths, channel=channel, brake_kind=brake_kind, progress=advance)
        calibration = fits.calibrate(drives, base, car)
        text = fits.policy_text(calibration, _reference(policy, out))
        if out:
            with replacing(out) as file:
                file.write(text)
        if as_json:
            print_json(_document(calibration, text))
        elif not out:
            typer.echo(text, nl=False)
        if report:
            fits.write_report(calibration, text, report)
    _conclude(calibration, [path for path in (out, report) if path])


def _reference(policy: str, out: Path | None) -> str:
    """How the new file names the user's. Where stdout goes is unknown, so there a path is absolute."""
    from ...policy import shipped_policies

    if policy in shipped_policies():
        return policy
    path = Path(policy).resolve()
    if out is None or (out.exists() and not out.is_file()):
        return str(path)
    relative = os.path.relpath(path, out.resolve().parent)
    return relative if relative.startswith("..") else f"./{relative}"


def _document(calibration: "Calibration", text: str) -> dict[str, Any]:
    values = {
        ".".join(calibration.keys(each.quantity)): {
            "value": each.value,
            "measured": each.measured,
            "uncertainty": each.uncertainty,
            "before": calibration.before(each.quantity),
            "left_out": each.remark if each.value is None else None,
        }
        for each in calibration.estimates
    }
    about = {"files": calibration.sources, "platform": calibration.platform.value}
    return {**about, "values": values, "warnings": calibration.warnings, "policy": text}


def _conclude(calibration: "Calibration", written: list[Path]) -> None:
    """On stderr, since stdout may be the policy."""
    for warning in calibration.warnings:
        say(f"warning: {warning}", err=True)
    found = sum(each.value is not None for each in calibration.estimates)
    wrote = f" Wrote {' and '.join(map(str, written))}" if written else ""
    say(f"The drive tells {found} of {len(calibration.estimates)} values.{wrote}", err=True)
    if not found:
        raise typer.Exit(EXIT_FINDING)


def register(app: typer.Typer) -> None:
    app.command(epilog=_EXAMPLE)(calibrate)
