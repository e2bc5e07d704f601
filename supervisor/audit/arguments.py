"""Writes the arguments of calls as strict JSON, and reads them back, valid or not. AUD-5."""

import inspect
import math
import re
from typing import Any, get_args

from ..core import Supervisor
from ..policy import Command, Decision, Reason, Ruling
from ..protocol import Gear, Side

COMMANDS: dict[str, type[Command]] = {
    re.sub("(?<!^)(?=[A-Z])", "_", model.__name__).lower(): model for model in get_args(Command)
}
"""By the name that a log gives them: `steer`, `turn_signal` and so on."""
REQUESTS = tuple(
    name
    for name, method in inspect.getmembers(Supervisor, inspect.isfunction)
    if "now" in inspect.signature(method).parameters
    and not name.startswith("_")
    and name not in ("receive", "tick", "submit", "set_problem")
)
"""`engage`, `stop` and every other call that takes the time. Read off the core, so that none is missed."""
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
    return write_values({name: value for name, value in fields.items() if value is not None})


def read_command(kind: str, fields: dict[str, Any]) -> Command:
    """Without validation: that is the core's job."""
    model = COMMANDS[kind]
    command = model.__new__(model)
    values = dict.fromkeys(model.model_fields) | read_values(fields)
    command.__setstate__({"__dict__": values, "__pydantic_fields_set__": set(fields)})
    return command


def write_values(values: dict[str, Any]) -> dict[str, Any]:
    return {str(name): _write_value(value) for name, value in values.items()}


def read_values(values: dict[str, Any]) -> dict[str, Any]:
    return {name: _read_value(value) for name, value in values.items()}


def untagged(values: dict[str, Any]) -> dict[str, Any]:
    """Written values without the tags that only a replay needs."""
    return {name: next(iter(v.values())) if isinstance(v, dict) else v for name, v in values.items()}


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
    if value is None or isinstance(value, bool) or (isinstance(value, int) and abs(value) < 2**63):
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
