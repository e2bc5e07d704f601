"""Names the signals that are exported, and says where each comes from.

A topic is a group of fields that arrive together: an MCAP channel, or the CSV columns `topic/field`.
"""

import math
from collections.abc import Iterator
from typing import Any

from ...audit.arguments import COMMANDS, untagged
from ...protocol import (
    Acceleration,
    AngularRates,
    BrakeCommand,
    BrakeReport,
    GearCommand,
    GearReport,
    GpsPosition,
    Message,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    ThrottleReport,
    UlcCommand,
    WheelSpeeds,
    throttle_fraction,
)

Values = dict[str, Any]
Fields = dict[str, str]
"""The JSON type of each field."""

_NUMBER, _FLAG, _TEXT = "number", "boolean", "string"
_PYTHON_TYPES = {_NUMBER: (int, float), _FLAG: (bool,), _TEXT: (str,)}
# The kit gives the wheel's angle in degrees, and a plot should lay what was asked over it.
_IN_DEGREES = {"angle_rad": "angle_deg", "max_rate_radps": "max_rate_degps"}


def _fields(numbers: str = "", flags: str = "", texts: str = "") -> Fields:
    groups = ((numbers, _NUMBER), (flags, _FLAG), (texts, _TEXT))
    return {name: kind for names, kind in groups for name in names.split()}


def _command_fields(kind: str) -> Fields:
    """An optional field is `anyOf` its type and null, and a gear or a side is a reference with no type."""
    properties = COMMANDS[kind].model_json_schema()["properties"]
    return {
        _IN_DEGREES.get(name, name): schema.get("anyOf", [schema])[0].get("type", _TEXT)
        for name, schema in properties.items()
    }


TOPICS: dict[str, Fields] = {
    "mode": _fields("number", texts="name cause"),
    "car/motion": _fields("speed_mps"),
    "car/steering": _fields("angle_deg torque_nm", "enabled override"),
    "car/brake": _fields("decel_mps2", "driver enabled override"),
    "car/throttle": _fields("fraction", "driver enabled override"),
    "car/gear": _fields(texts="gear"),
    "car/acceleration": _fields("longitudinal_mps2 lateral_mps2"),
    "car/rotation": _fields("yaw_radps"),
    "car/wheels": _fields(" ".join(WheelSpeeds._fields)),
    "car/position": _fields("latitude_deg longitude_deg"),
    **{f"asked/{kind}": _command_fields(kind) | _fields(texts="verdict reasons") for kind in COMMANDS},
    **{f"allowed/{kind}": _command_fields(kind) for kind in COMMANDS},
    "sent/steering": _fields("angle_deg rate_degps", "enable"),
    "sent/brake": _fields("value", "enable", "unit"),
    "sent/throttle": _fields("value", "enable", "unit"),
    "sent/gear": _fields(texts="gear"),
    "sent/ulc": _fields("speed_mps yaw_rate_radps curvature_per_m", "pedals steering"),
}
EVENT_TOPICS: dict[str, Fields] = {
    "requests": _fields(texts="request verdict reasons"),
    "transitions": _fields(texts="chart from to cause detail"),
}
"""Several of these may share an instant, so they fit no column of a table."""

_MESSAGE_TOPICS: dict[type, tuple[str, ...]] = {
    SteeringReport: ("car/motion", "car/steering"),
    BrakeReport: ("car/brake",),
    ThrottleReport: ("car/throttle",),
    GearReport: ("car/gear",),
    Acceleration: ("car/acceleration",),
    AngularRates: ("car/rotation",),
    WheelSpeeds: ("car/wheels",),
    GpsPosition: ("car/position",),
    SteeringCommand: ("sent/steering",),
    BrakeCommand: ("sent/brake",),
    ThrottleCommand: ("sent/throttle",),
    GearCommand: ("sent/gear",),
    UlcCommand: ("sent/ulc",),
}


def message_samples(message: Message, brake_nm_per_mps2: float) -> Iterator[tuple[str, Values]]:
    topics = _MESSAGE_TOPICS.get(type(message), ())
    values = message._asdict() if topics else {}
    if isinstance(message, BrakeReport):
        values["decel_mps2"] = message.decel_mps2(message.output, brake_nm_per_mps2)
    elif isinstance(message, ThrottleReport):
        values["fraction"] = throttle_fraction(message.output)
    elif isinstance(message, GpsPosition) and not message.valid:
        values = {}
    for topic in topics:
        yield topic, _known(topic, values)


def decision_samples(kind: str, asked: Values, outcome: list[Any]) -> Iterator[tuple[str, Values]]:
    verdict, codes, *applied = outcome
    answer = {"verdict": str(verdict), "reasons": " ".join(codes)}
    if kind not in COMMANDS:
        yield "requests", {"request": kind, **answer}
        return
    allowed = {} if verdict == "denied" else applied[0] if applied else asked
    yield f"asked/{kind}", _known(f"asked/{kind}", _command_values(asked) | answer)
    yield f"allowed/{kind}", _known(f"allowed/{kind}", _command_values(allowed))


def _command_values(written: Values) -> Values:
    values = untagged(written)
    for name, in_degrees in _IN_DEGREES.items():
        if type(values.get(name)) in _PYTHON_TYPES[_NUMBER]:
            values[in_degrees] = math.degrees(values[name])
    return values


def _known(topic: str, values: Values) -> Values:
    """Without what is unknown, or is not of its field's type, as in an invalid command."""
    known: Values = {}
    for name, kind in TOPICS[topic].items():
        value: Any = values.get(name)
        if kind == _TEXT and isinstance(value, str):
            known[name] = str(value)
        elif type(value) in _PYTHON_TYPES[kind] and math.isfinite(value):
            known[name] = round(value, 7) if type(value) is float else value
    return known
