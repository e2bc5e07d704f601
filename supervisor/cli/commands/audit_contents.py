"""`dbw-supervisor audit show|signals|frames`: what one log holds, for a range of time."""

import math
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..audit_logs import Key, Log, finish, integrity_json
from ..console import print_json, refuse, refusing, say
from ..options import JsonFlag
from ..outputs import check_outputs
from ..progress import progress

if TYPE_CHECKING:
    from ...audit import LogReader

From = Annotated[
    float | None, typer.Option("--from", metavar="SECONDS", help="Start this long into the log.")
]
To = Annotated[float | None, typer.Option("--to", metavar="SECONDS", help="End this long into the log.")]


def show(
    log: Log,
    from_s: From = None,
    to_s: To = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also each module's transitions, and the commands that passed.")
    ] = False,
    key: Key = None,
    as_json: JsonFlag = False,
) -> None:
    """Print a drive as a timeline.

    A log that fails to verify is shown as far as it is intact, and the exit status is 1.
    """
    from ...analysis.logs.timeline import read_timeline

    span_s = _span(from_s, to_s)
    with _reading(log, key) as reader:
        timeline = read_timeline(reader, span_s, everything=everything)
    drive = timeline.drive
    if as_json:
        about = {"log": drive.source, "software": drive.facts.get("Software"), "vin": drive.vin}
        events = [asdict(entry) for entry in timeline.entries]
        print_json({**about, "integrity": integrity_json(reader.integrity), "events": events})
    else:
        for line in timeline.lines(shutil.get_terminal_size().columns if sys.stdout.isatty() else None):
            say(line)
    finish([], drive.ok)


def signals(
    log: Log,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="MCAP if it ends in .mcap, else CSV. Not given: stdout."),
    ] = None,
    from_s: From = None,
    to_s: To = None,
    key: Key = None,
) -> None:
    """Export signals, commands and modes as CSV or MCAP.

    PlotJuggler opens both, and Foxglove opens MCAP.
    """
    from ...analysis.logs.csv_signals import CsvWriter
    from ...analysis.logs.mcap_signals import McapWriter
    from ...analysis.logs.signals import write_signals
    from ...analysis.report.output import replacing

    span_s = _span(from_s, to_s)
    check_outputs({"--out": out}, [log])
    with _reading(log, key) as reader, replacing(out) if out else nullcontext(sys.stdout) as file:
        writer = McapWriter(file.buffer) if out and out.suffix.lower() == ".mcap" else CsvWriter(file)
        _refuse_if_none(write_signals(reader, writer, span_s), "signals", reader)
    _conclude(reader, out)


def frames(
    log: Log,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write here, not to stdout.")
    ] = None,
    from_s: From = None,
    to_s: To = None,
    key: Key = None,
) -> None:
    """Export the frames received and sent as a candump log."""
    from ...analysis.logs.frames import write_frames
    from ...analysis.report.output import replacing

    span_s = _span(from_s, to_s)
    check_outputs({"--out": out}, [log])
    with _reading(log, key) as reader, replacing(out) if out else nullcontext(sys.stdout) as file:
        _refuse_if_none(write_frames(reader, file, span_s), "frames", reader)
    _conclude(reader, out)


def _span(from_s: float | None, to_s: float | None) -> tuple[float, float]:
    span_s = (-math.inf if from_s is None else from_s, math.inf if to_s is None else to_s)
    if not span_s[0] <= span_s[1]:
        refuse("--from and --to must be numbers, with --from no later than --to")
    return span_s


@contextmanager
def _reading(log: Path, key: Path | None) -> Iterator["LogReader"]:
    from ...audit import AuditError, LogReader, log_size
    from ...extras import MissingExtraError

    with refusing(AuditError, MissingExtraError), progress("reading", log_size(log)) as advance:
        if log.is_dir():
            refuse(f"{log} is a folder, and this command reads one log: name a file in it")
        yield LogReader(log, key, advance)


def _refuse_if_none(count: int, what: str, reader: "LogReader") -> None:
    """Before the output takes its name, so that no empty file is left."""
    if count:
        return
    integrity = reader.integrity
    if integrity.state in ("altered", "untrusted"):
        say(f"{integrity.log}: {integrity}", err=True)
        finish([], ok=False)
    refuse(f"{integrity.log} has no {what} in this range of time; `audit show` gives the log's length")


def _conclude(reader: "LogReader", out: Path | None) -> None:
    if not reader.integrity.ok:
        say(f"warning: {reader.integrity.log}: {reader.integrity}", err=True)
    if out:
        say(f"Wrote {out}")
    finish([], reader.integrity.ok)
