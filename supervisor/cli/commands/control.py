"""`dbw-supervisor control`: puts the operator's requests to a running gateway."""

import sys
from collections.abc import Iterator
from enum import Enum
from typing import Annotated, Any

import typer

from ...terminal import printable
from ..console import EXIT_FINDING, print_json, refuse, refusing
from ..options import JsonFlag

RECENT_REFUSALS = 8


class Request(str, Enum):
    STATUS = "status"
    STOP = "stop"
    RESET = "reset"
    HEARTBEAT = "heartbeat"


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor control status")(control)


def control(
    request: Annotated[Request, typer.Argument(metavar="REQUEST", help="What to ask.")],
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="For heartbeat: its name in the policy.")
    ] = None,
    emergency: Annotated[
        bool, typer.Option("--emergency", help="For stop: brake at the policy's emergency deceleration.")
    ] = False,
    each_line: Annotated[
        bool, typer.Option("--each-line", help="For heartbeat: send one for each line of standard input.")
    ] = False,
    vehicle: Annotated[
        str | None, typer.Option(metavar="BUS", help="The gateway's --vehicle, if several are running.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Operate a running gateway: status, stop, reset or heartbeat.

    `stop` brakes the car to rest and holds it, and keeps the client out until a reset or the driver.
    `reset` acknowledges a fault or a stop. It engages nothing, and a hold stays.
    `heartbeat NAME` feeds one of the policy's heartbeats, without which the car is stopped.

    Run it as the user who runs the gateway. The exit status is 1 if the request is denied.
    """
    from ...runtime.bus.spec import parse_bus
    from ...runtime.errors import GuardError
    from ...runtime.gateway.operator import ask

    if (request is Request.HEARTBEAT) != (name is not None):
        refuse("heartbeat needs a NAME from the policy's heartbeats, and no other request takes one")
    if (emergency and request is not Request.STOP) or (each_line and request is not Request.HEARTBEAT):
        refuse("--emergency goes only with stop, and --each-line only with heartbeat")
    words = " ".join(filter(None, [request.value, name, "emergency" if emergency else None]))
    for _ in sys.stdin.buffer if each_line else [None]:
        with refusing(GuardError):
            answer = ask(words, None if vehicle is None else parse_bus(vehicle))
        is_denied = answer.get("decision", {}).get("verdict") == "denied"
        if as_json:
            print_json(answer)
        elif is_denied or not each_line:
            for line in _lines(request, answer):
                typer.echo(printable(line))
        if is_denied:
            raise typer.Exit(EXIT_FINDING)


def _lines(request: Request, answer: dict[str, Any]) -> Iterator[str]:
    if decision := answer.get("decision"):
        yield f"{request.value}: {decision['verdict']}"
        yield from (f"  {_explain(each)}" for each in decision["reasons"])
    if request is Request.HEARTBEAT:
        return
    status, car = answer["status"], answer["status"]["vehicle"]
    speed = "speed unknown" if car["speed_mps"] is None else f"{car['speed_mps']:.1f} m/s"
    yield f"{answer['vehicle_bus']}: {status['mode']}, {car['gear'] or 'gear unknown'}, {speed}"
    yield f"client: {', '.join(_client_facts(answer['client']))}"
    if last := status["last_disengagement"]:
        yield f"last disengagement, {status['time_s'] - last['time_s']:.0f} s ago: {last['detail']}"
    yield from (f"blocked: {_explain(each)}" for each in status["blockers"])
    if status["audit_records_lost"]:
        yield f"audit records lost: {status['audit_records_lost']}"
    if request is Request.STATUS:
        for each in answer["complaints"][:RECENT_REFUSALS]:
            yield f"{each['kind']} x{each['count']}, last {each['age_s']:.0f} s ago: {_explain(each)}"


def _client_facts(client: dict[str, Any]) -> Iterator[str]:
    yield "driving" if client["driving"] else "not driving"
    if client["silent_s"] is None:
        yield "never heard"
    elif client["silent_s"] >= 1:
        yield f"silent for {client['silent_s']:.0f} s"
    if client["shown_override"]:
        yield "shown OVERRIDE"


def _explain(reason: dict[str, Any]) -> str:
    return f"{reason['message']} ({reason['remedy']})"
