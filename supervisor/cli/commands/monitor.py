"""`dbw-supervisor monitor`: a live view of a bus, which never transmits."""

import math
import time
from contextlib import closing
from typing import Annotated

import typer

from ..console import EXIT_BAD_INPUT, EXIT_FINDING, refuse, refusing
from ..options import BackendOptions, BitrateOption, BusArgument, JsonLinesFlag, PolicyOption, check_seconds
from ..signals import stop_requests


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor monitor socketcan:can0 --policy default")(monitor)


def monitor(
    bus: BusArgument,
    policy: PolicyOption = "default",
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Stop after this long; else at Ctrl-C.")
    ] = None,
    bitrate: BitrateOption = None,
    option: BackendOptions = None,
    as_json: JsonLinesFlag = False,
) -> None:
    """Watch a live bus, without transmitting.

    It shows the modules, asked against measured, what blocks engaging, and violations.

    The adapter is opened listen-only where python-can can do that; any other,
    SocketCAN included, still acknowledges frames. Piped, it prints a line for each change.

    Exit status 1 means that violations were seen, and 2 that the bus or the output had failed at the end.
    """
    from ...analysis.monitor import live_view
    from ...analysis.monitor.listening import is_listen_only, listen, open_connection
    from ...policy import PolicyError, load_policy
    from ...runtime.bus.spec import BusError, parse_bus, parse_options, silence_advice

    check_seconds(seconds)
    with stop_requests() as stop:
        with refusing(BusError, PolicyError):
            limits, spec, options = load_policy(policy), parse_bus(bus), parse_options(option, bitrate)
            connection = open_connection(spec, options)
        how = "listen-only" if is_listen_only(spec, options) else "sends nothing; adapter may ACK"
        with (
            closing(connection),
            live_view(
                limits, title=f"monitor {spec} ({how})", as_json=as_json, silence_advice=silence_advice(spec)
            ) as view,
        ):
            until = time.monotonic() + (seconds or math.inf)
            listen(connection, view, lambda: bool(stop) or time.monotonic() >= until)
    if view.snapshot.violations.total:
        raise typer.Exit(EXIT_FINDING)
    if view.bus_fault:
        refuse(view.bus_fault)
    if view.failure:
        raise typer.Exit(EXIT_BAD_INPUT)
