"""`dbw-supervisor sim`: a simulated car on any bus, in real time."""

import contextlib
import json
import math
import threading
import time
from typing import TYPE_CHECKING, Annotated

import typer

from ..cars import Car, CarOption
from ..console import EXIT_BAD_INPUT, refusing
from ..options import BackendOptions, BitrateOption, BusArgument, JsonLinesFlag, check_seconds
from ..signals import stop_requests
from ..typed_lines import typed_lines

if TYPE_CHECKING:
    from ...sim.running_car import RunningCar
    from ...sim.script import ScriptRunner

POLL_S = 0.02
MAX_WAITING_LINES = 100


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor sim local:car --car aviator")(sim)


def sim(
    bus: BusArgument,
    car: CarOption = Car.MKZ,
    firmware: Annotated[
        str | None, typer.Option(metavar="X.Y.Z", help="Every module's firmware, such as 2.6.0.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Stop after this much of the car's time.")
    ] = None,
    take_over: Annotated[
        bool, typer.Option("--take-over", help="Brake and park whenever a supervisor waits to exit.")
    ] = False,
    bitrate: BitrateOption = None,
    option: BackendOptions = None,
    as_json: JsonLinesFlag = False,
) -> None:
    """Run a simulated car on a bus, and print what happens.

    Lines on standard input work the driver and inject faults: brake, let-go, shift drive,
    fault steering, clear, wait 2, status, quit. Type help for the rest.

    No other program can hear a `virtual` bus: use a `local` one, such as local:car.

    Never run it on a real car's bus: it sends the kit's reports, and its ULC sends commands.
    """
    from ...runtime.bus.spec import BusError, as_car, open_bus, parse_bus, parse_options
    from ...sim import SimulatedCar
    from ...sim.events import event, status
    from ...sim.running_car import RunningCar
    from ...sim.script import ScriptRunner

    check_seconds(seconds)
    with refusing(BusError, ValueError):
        chosen = {f"{name}_firmware": firmware for name in ("steering", "brake", "throttle") if firmware}
        simulated = SimulatedCar(car.config(**chosen))
        spec = parse_bus(bus)
        opened = open_bus(*spec, **as_car(spec, parse_options(option, bitrate)))
    runner = ScriptRunner(simulated)
    runner.events.append(event(simulated, "started", f"simulated {car.value} on {spec}"))
    try:
        with (
            stop_requests() as stop,
            RunningCar(simulated, opened, on_step=runner.advance, takes_over=take_over) as running,
        ):
            threading.Thread(target=_read_lines, args=(runner,), name="stdin", daemon=True).start()
            _follow(running, runner, stop, seconds or math.inf, as_json)
    finally:
        with contextlib.suppress(Exception):  # An unplugged adapter has been reported already.
            opened.shutdown()
    runner.events.append(status(simulated))
    _print_events(runner, as_json)
    if runner.mistakes:
        raise typer.Exit(EXIT_BAD_INPUT)


def _follow(
    running: "RunningCar", runner: "ScriptRunner", stop: list[int], seconds: float, as_json: bool
) -> None:
    from ...sim.events import event

    warned = False
    while running.alive and not stop and not runner.quit and running.car.now < seconds:
        if running.last_bus_error is not None and not warned:
            warned = True
            runner.events.append(event(running.car, "bus_error", f"bus error: {running.last_bus_error!r}"))
        _print_events(runner, as_json)
        time.sleep(POLL_S)


def _print_events(runner: "ScriptRunner", as_json: bool) -> None:
    while runner.events:
        event = runner.events.popleft()
        if as_json:
            typer.echo(json.dumps(event, allow_nan=False))
        elif event["event"] == "error":
            typer.echo(f"error: {event['text']}", err=True)
        else:
            typer.echo(f"{event['time_s']:8.2f}  {event['text']}")


def _read_lines(runner: "ScriptRunner") -> None:
    """The end of the input does not end the run, so that the car can be left in the background."""
    from ...sim.script import MAX_LINE_BYTES

    for line in typed_lines(MAX_LINE_BYTES):
        runner.lines.append(line)
        while len(runner.lines) >= MAX_WAITING_LINES:
            time.sleep(POLL_S)
