"""Puts a gateway together around a control loop, runs it until the car is safe, and takes it apart."""

import json
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ...terminal import printable
from ..bus.channel_lock import channel_identity, channel_lock
from ..bus.connection import BusConnection
from ..bus.spec import BusSpec, as_car, open_bus, silence_advice
from ..errors import GuardError
from ..event_queue import EventQueue
from ..loop import ControlLoop
from ..process import dedicated_to
from ..ros.heartbeats import open_heartbeats
from ..startup import Setup, open_loop
from ..view_feed import ViewOptions, feeding_view
from .client_port import ClientPort
from .operator import OperatorServer
from .service import Event, GatewayService


class Side(NamedTuple):
    spec: BusSpec
    options: Mapping[str, Any]


def log_path(given: Path) -> Path:
    """A log is never overwritten, so a service names a folder, and each start gets a file of its own."""
    if not given.is_dir():
        return given
    return given / f"drive-{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{os.getpid()}.jsonl"


@contextmanager
def open_gateway(
    setup: Setup, vehicle: Side, client: Side, publish: Callable[[Event], object]
) -> Iterator[tuple[ControlLoop, GatewayService]]:
    """Ready for `loop.run()`. The log is made last, so that a start that fails leaves none behind."""
    if channel_identity(vehicle.spec) == channel_identity(client.spec):
        raise GuardError(
            f"{vehicle.spec} and {client.spec} are one channel, so the client would reach the car directly; "
            "give the client a bus of its own, such as socketcan:vcan0"
        )
    with ExitStack() as stack:
        operator = OperatorServer(vehicle.spec)
        stack.callback(operator.close)
        stack.enter_context(channel_lock(client.spec))
        reopen = partial(open_bus, *client.spec, **as_car(*client))
        port = ClientPort(BusConnection(reopen(), reopen=reopen))
        stack.callback(port.close)
        loop = stack.enter_context(open_loop(setup, *vehicle))
        loop.sources.append(operator)  # Before the client: in one turn, a stop beats a request to engage.
        service = GatewayService(loop, setup.policy, port, publish, setup.charts)
        operator.answer = service.answer
        port.start()
        yield loop, service


def run_gateway(
    setup: Setup,
    vehicle: Side,
    client: Side,
    *,
    view: str | None,
    as_json: bool,
    ros_heartbeats: bool = False,
) -> None:
    """On the main thread, until a signal has come and the car is safe. `view` names the view's module."""
    with ExitStack() as process, ExitStack() as parts:
        events: EventQueue[Event] = EventQueue(partial(_print, as_json=as_json))
        process.callback(events.join, 0.5)
        process.callback(events.close)
        publish = (lambda event: None) if view else events.put
        beats = process.enter_context(open_heartbeats(setup.policy.heartbeats)) if ros_heartbeats else None
        loop, service = parts.enter_context(open_gateway(setup, vehicle, client, publish))
        if beats:
            beats.feed = loop.core.heartbeat
            loop.sources.append(beats)
        process.enter_context(dedicated_to(loop))  # It outlasts the parts, so no signal cuts the seal short.
        text = f"guarding {vehicle.spec} from {client.spec}, under the policy {setup.policy.name}"
        loop.note("gateway_started", text)
        service.say("started", text)  # Only now: whoever reads this may signal at once.
        if view:
            title = f"gateway: {client.spec} to {vehicle.spec}"
            options = ViewOptions(setup.policy, title, as_json, silence_advice(vehicle.spec))
            process.enter_context(feeding_view(view, options, loop, lambda: service.status))
        loop.run()


def _print(event: Event, *, as_json: bool) -> None:
    """On a thread, and not through sys.stdout, since the output may be a full pipe, or gone."""
    text = printable(event["text"])
    line = json.dumps(event) if as_json else f"{event['time_s']:8.2f}  {text}"
    with suppress(OSError):
        os.write(1, f"{line}\n".encode(errors="replace"))
