"""`dbw-supervisor demo`."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..console import EXIT_FINDING, print_json, refuse, refusing
from ..options import JsonFlag

if TYPE_CHECKING:
    from ...demo import Line

FILES = ("audit.jsonl", "bus.log", "report.html")
COLOURS = {"guard": "cyan", "driver": "yellow", "car": "magenta"}


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor demo --fast --out first-drive")(demo)


def demo(
    fast: Annotated[
        bool, typer.Option("--fast", help="Use simulated time, not half a minute of yours.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where the logs and the report go. Default: a new demo-out folder."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Watch the supervisor guard a simulated car. No hardware is needed or touched."""
    from ...analysis.report import read_drive, write_report
    from ...audit import AuditError
    from ...demo import DemoError, Story, real_time_stage, simulated_stage
    from ...extras import MissingExtraError
    from ...runtime.errors import GuardError

    folder = out or _new_folder()
    audit, bus_log, report = paths = [folder / name for name in FILES]
    if folder.is_file():
        refuse(f"{folder} is a file, and --out takes a folder")
    if taken := [path for path in paths if path.exists()]:
        refuse(f"{taken[0]} exists, and a log is never overwritten; give another --out")
    lines: list[Line] = []
    failure = None
    with refusing(AuditError, GuardError):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            with (simulated_stage if fast else real_time_stage)(audit, bus_log) as stage:
                Story(stage, lines.append if as_json else _print).play()
        except DemoError as error:
            failure = f"{error} A busy computer can cause this; --fast does not depend on the clock."
        try:
            write_report(read_drive(audit), report)
        except MissingExtraError as error:
            typer.echo(f"No report.html: {error}", err=True)

    written = [str(path) for path in paths if path.exists()]
    if as_json:
        print_json({"narration": [line._asdict() for line in lines], "files": written, "failure": failure})
    else:
        typer.echo(f"\nWrote {', '.join(written)}")
    if failure:
        typer.echo(f"error: {failure}", err=True)
        raise typer.Exit(EXIT_FINDING)


def _new_folder() -> Path:
    numbered = (Path(f"demo-out-{number}") for number in itertools.count(2))
    return next(path for path in itertools.chain([Path("demo-out")], numbered) if not path.exists())


def _print(line: "Line") -> None:
    if line.speaker == "scene":
        typer.secho(f"\n{line.text}", bold=True)
    else:
        speaker = typer.style(f"{line.speaker:<6}", fg=COLOURS.get(line.speaker))
        typer.echo(f"{line.time_s:6.1f} s  {speaker}  {line.text}")
