"""Defines what a guard and the server in its loop say to each other."""

from typing import Literal, NamedTuple

from ...core import Status
from ...policy import Command, Decision, Ruling

Method = Literal["submit", "engage", "disengage", "stop", "reset", "status", "shutdown", "interrupt"]


class Request(NamedTuple):
    number: int
    method: Method
    asked_at: float
    """When the program made the call, on the monotonic clock, which all processes share."""
    command: Command | Ruling | None = None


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
