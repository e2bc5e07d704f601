"""AUD-5. Commands and rulings as strict JSON and back. An invalid command must come back just as invalid."""

import math
from typing import Any

from ..policy import Brake, Command, Decision, Reason, Ruling, Shift, Steer, Throttle, TurnSignal, Ulc
from ..protocol import Gear, Side

COMMANDS: dict[str, type[Command]] = {
    "steer": Steer,
    "brake": Brake,
    "throttle": Throttle,
    "shift": Shift,
    "turn_signal": TurnSignal,
    "ulc": Ulc,
}
REQUESTS = ("engage", "disengage", "stop", "reset", "shutdown")
MAX_TEXT_CHARS = 8000

_KINDS = {model: kind for kind, model in COMMANDS.items()}
_MAX_VALUE_CHARS = 200


def kind_of(command: Command) -> str:
    return _KINDS.get(type(command)) or next(k for k, model in COMMANDS.items() if isinstance(command, model))


def text(value: object, most: int = MAX_TEXT_CHARS) -> str:
    """Bounded, and free of the lone surrogates that strict readers of JSON refuse."""
    return str(value)[:most].encode(errors="replace").decode()


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def write_command(command: Command) -> dict[str, Any]:
    """Only the fields that are not None."""
    fields = command.__dict__
    if type(command) not in _KINDS:  # What a subclass adds means nothing to the core.
        fields = {name: fields.get(name) for name in COMMANDS[kind_of(command)].model_fields}
    return {str(name): _write_value(value) for name, value in fields.items() if value is not None}


def read_command(kind: str, fields: dict[str, Any]) -> Command:
    """Without validation: that is the core's job."""
    model = COMMANDS[kind]
    command = model.__new__(model)
    values = dict.fromkeys(model.model_fields) | {name: _read_value(value) for name, value in fields.items()}
    command.__setstate__({"__dict__": values, "__pydantic_fields_set__": set(fields)})
    return command


def write_reason(reason: Reason) -> dict[str, Any]:
    return {
        "code": text(reason.code),
        "rule": text(reason.rule),
        "message": text(reason.message),
        "remedy": text(reason.remedy),
        "asked": finite(reason.asked),
        "allowed": finite(reason.allowed),
    }


def write_ruling(ruling: Ruling) -> dict[str, Any]:
    allowed = ruling.allowed
    return {
        "allowed": None if allowed is None else [kind_of(allowed), write_command(allowed)],
        "reasons": [write_reason(reason) for reason in ruling.reasons],
    }


def read_submission(kind: str, arguments: dict[str, Any]) -> Command | Ruling:
    asked, ruling = read_command(kind, arguments["asked"]), arguments.get("ruling")
    if ruling is None:
        return asked
    allowed = None if ruling["allowed"] is None else read_command(*ruling["allowed"])
    return Ruling(asked, allowed, tuple(Reason(**reason) for reason in ruling["reasons"]))


def write_outcome(decision: Decision) -> list[Any]:
    """The verdict, the reasons' codes, and what was applied in place of a limited command."""
    outcome: list[Any] = [decision.verdict.value, [reason.code for reason in decision.reasons]]
    if decision.verdict == "limited" and decision.command is not None:
        outcome.append(write_command(decision.command))
    return outcome


def _write_value(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else {"float": str(float(value))}
    if isinstance(value, bool) or (isinstance(value, int) and abs(value) < 2**63):
        return value
    if isinstance(value, Gear | Side):
        return {"gear" if isinstance(value, Gear) else "side": value.value}
    if isinstance(value, str):
        return text(value, _MAX_VALUE_CHARS)
    try:
        return _write_value(value.__float__())
    except Exception:
        return {"object": text(type(value).__name__, _MAX_VALUE_CHARS)}


def _read_value(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    ((tag, content),) = value.items()
    readers: dict[str, Any] = {"float": float, "gear": Gear, "side": Side, "object": lambda _: object()}
    return readers[tag](content)
