"""`dbw-supervisor decode`: a recording in engineering units."""

import math
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from ..console import EXIT_FINDING, refuse, refusing
from ..options import BrakeOption, ChannelOption, FirmwareOptions, PlatformOption, named_kit

if TYPE_CHECKING:
    from ...recordings import KnownKit, Recording
    from ...recordings.listing import Entry

_EXAMPLE = "Example: dbw-supervisor decode drive.log -m steering_report --from 10 --to 12"


def decode(
    file: Annotated[
        str,
        typer.Argument(
            help="A CAN log, a bag, exported ROS topics, or - for standard input.", metavar="FILE"
        ),
    ],
    message: Annotated[
        list[str] | None,
        typer.Option(
            "--message", "-m", metavar="NAME|ID", help="Only this message or hexadecimal id. Repeatable."
        ),
    ] = None,
    from_s: Annotated[
        float | None, typer.Option("--from", metavar="SECONDS", help="Start this long after the first frame.")
    ] = None,
    to_s: Annotated[
        float | None, typer.Option("--to", metavar="SECONDS", help="End this long after the first frame.")
    ] = None,
    channel: ChannelOption = None,
    firmware: FirmwareOptions = None,
    platform: PlatformOption = "ford_cd4",
    brake: BrakeOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each frame.")] = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print one CSV row for each frame.")] = False,
) -> None:
    """Print a recording's messages in engineering units.

    The format is recognised by content. Exits 1 if the file is cut or its logger dropped frames.
    """
    from ...recordings import RecordingError, decoded, listing, open_recording

    if as_json and as_csv:
        refuse("choose one of --json and --csv")
    with refusing(ValueError):
        kit = named_kit(firmware, platform, brake)
        selection = listing.Selection(listing.parse_ids(message or []), *_time_span(from_s, to_s))

    with refusing(RecordingError), open_recording(file, channel) as recording:
        if not recording.has_timestamps and (from_s, to_s) != (None, None):
            refuse(f"--from and --to need timestamps, and this {recording.format} output has none")
        entries = _warning_if_none(selection.entries(decoded(recording, kit)), recording)
        try:
            if as_json:
                listing.write_json_lines(entries, sys.stdout)
            elif as_csv:
                listing.write_csv(entries, selection.ids, sys.stdout)
            else:
                listing.write_text(entries, sys.stdout)
            sys.stdout.flush()
        finally:
            for warning in recording.warnings:
                _warn(warning)
        _judge(recording, kit)


def _warning_if_none(entries: Iterator["Entry"], recording: "Recording") -> Iterator["Entry"]:
    from ...recordings import Traffic

    if first := next(entries, None):
        yield first
        yield from entries
    elif recording.traffic is not Traffic.NONE:
        _warn("no frame is within the chosen messages and times")


def _time_span(from_s: float | None, to_s: float | None) -> tuple[float, float]:
    span = (-math.inf if from_s is None else from_s, math.inf if to_s is None else to_s)
    if not span[0] <= span[1]:
        refuse("--from and --to must be numbers, with --from no later than --to")
    return span


def _judge(recording: "Recording", kit: "KnownKit") -> None:
    from ...recordings import Traffic

    if recording.traffic is Traffic.NONE:
        refuse("the recording holds no CAN frames")
    for subject, why in recording.unknown.items():
        _warn(f"{subject}: {why}")
    if recording.traffic is Traffic.DBW2:
        _warn("the recording has ids of DBW2, the kit's next generation, whose protocol is not decoded")
    elif recording.traffic is Traffic.OTHER and not recording.unknown:
        _warn(
            "the recording has no frames of a by-wire brake, throttle or steering module; "
            "a stock Ford bus uses some of the same ids, and its values would mean nothing here"
        )
    elif not kit.versions and not recording.unknown:
        _warn("no version frames, so the datasheets' firmware is assumed; name another with --firmware")
    if recording.cut or recording.dropped_frames:
        raise typer.Exit(EXIT_FINDING)


def _warn(warning: str) -> None:
    typer.echo(f"warning: {warning}", err=True)


def register(app: typer.Typer) -> None:
    app.command(epilog=_EXAMPLE)(decode)
