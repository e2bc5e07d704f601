"""Defines what a guard and the server in its loop say to each other."""

from typing import Any, Literal, NamedTuple

from ...core import Status
from ...policy import Decision

Method = Literal[
    "submit", "engage", "disengage", "stop", "heartbeat", "reset", "status", "shutdown", "interrupt"
]


class Request(NamedTuple):
    number: int
    method: Method
    asked_at: float
    """When the program made the call, on the monotonic clock, which all processes share."""
    argument: Any = None
    """The command or ruling to `submit`, the name of a `heartbeat`, or whether a `stop` is an emergency."""


class Answer(NamedTuple):
    number: int
    value: Decision | Status


class Announcement(NamedTuple):
    text: str


class Ended(NamedTuple):
    """The last message of a loop that ended in good order. The log is sealed and the channel is free."""

    status: Status


class Failure(NamedTuple):
    """The last message of a loop that could not start, or that raised."""

    description: str
