"""`dbw-supervisor control`: the operator's line to a running gateway."""

from collections.abc import Iterator
from enum import Enum
from typing import Annotated, Any

import typer

from ...terminal import printable
from ..console import EXIT_FINDING, print_json, refusing
from ..options import JsonFlag

RECENT_COMPLAINTS = 8


class Request(str, Enum):
    STATUS = "status"
    STOP = "stop"
    RESET = "reset"


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor control status")(control)


def control(
    request: Annotated[Request, typer.Argument(metavar="REQUEST", help="What to ask.")],
    vehicle: Annotated[
        str | None, typer.Option(metavar="BUS", help="The gateway's --vehicle, if several are running.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """See a running gateway's status, stop the car, or reset.

    `stop` brakes the car to rest and holds it, and keeps the client out until a reset or the driver.
    `reset` acknowledges a fault or a stop. It engages nothing, and a hold stays.

    Run it as the user who runs the gateway. The exit status is 1 if the request is denied.
    """
    from ...runtime.bus.spec import parse_bus
    from ...runtime.errors import GuardError
    from ...runtime.gateway.operator import ask

    with refusing(GuardError):
        answer = ask(request.value, None if vehicle is None else parse_bus(vehicle))
    if as_json:
        print_json(answer)
    else:
        for line in _lines(request, answer):
            typer.echo(printable(line))
    if answer.get("decision", {}).get("verdict") == "denied":
        raise typer.Exit(EXIT_FINDING)


def _lines(request: Request, answer: dict[str, Any]) -> Iterator[str]:
    status, car = answer["status"], answer["status"]["vehicle"]
    if decision := answer.get("decision"):
        yield f"{request.value}: {decision['verdict']}"
        yield from (f"  {_explain(each)}" for each in decision["reasons"])
    speed = "speed unknown" if car["speed_mps"] is None else f"{car['speed_mps']:.1f} m/s"
    yield f"{answer['vehicle_bus']}: {status['mode']}, {car['gear'] or 'gear unknown'}, {speed}"
    yield f"client: {', '.join(_client_facts(answer['client']))}"
    if last := status["last_disengagement"]:
        yield f"last disengagement, {status['time_s'] - last['time_s']:.0f} s ago: {last['detail']}"
    yield from (f"blocked: {_explain(each)}" for each in status["blockers"])
    if status["audit_records_lost"]:
        yield f"audit records lost: {status['audit_records_lost']}"
    if request is Request.STATUS:
        for each in answer["complaints"][:RECENT_COMPLAINTS]:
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
