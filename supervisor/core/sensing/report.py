"""Keeps the last good frame of one id, and its age. BUS-3."""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import Generic, TypeVar

from ...protocol import Dialect, Id, database
from ...protocol.codec import decoder
from ...protocol.layout import Excerpt

NEVER = -math.inf

M = TypeVar("M")

_ANY_DIALECT = Dialect()


class Report(Generic[M]):
    def __init__(self, frame_id: Id, timeout_s: float, *flags: str) -> None:
        """A change in one of `flags` cannot wait for the next period, or it might be gone by then."""
        self.frame_id = frame_id
        self.length = database().get_message_by_frame_id(frame_id).length
        self.timeout_s = timeout_s
        self.last: M | None = None
        self.at = NEVER
        self._data = b""
        self._decode: Callable[[bytes, Dialect], M | None] = decoder(frame_id)
        self._read_flags: Callable[[M], object] = attrgetter(*flags)
        self._flags: object = None

    def fresh(self, now: float) -> M | None:
        return self.last if now - self.at < self.timeout_s else None

    def update(self, data: bytes, dialect: Dialect, now: float) -> bool:
        """Whether a flag changed. A frame that does not decode changes nothing, not even the age."""
        if data == self._data and self.last is not None:
            self.at = now
            return False
        message = self._decode(data, dialect)
        if message is None:
            return False
        before, self._flags = self._flags, self._read_flags(message)
        self.last, self.at, self._data = message, now, data
        return self._flags != before

    def reread(self, dialect: Dialect) -> None:
        self.last = None
        self.update(self._data, dialect, self.at)


class OptionalReport(Generic[M]):
    """A report that a kit may lack. It comes faster than it is needed, so it is decoded only when read."""

    def __init__(self, frame_id: Id, timeout_s: float, kind: type[M]) -> None:
        """`kind` has those of the report's fields that are needed."""
        self.frame_id = int(frame_id)
        self.length = database().get_message_by_frame_id(frame_id).length
        self.timeout_s = timeout_s
        self.at = NEVER
        self.data = self._decoded = b""
        self._decode: Callable[[bytes, Dialect], M | None] = Excerpt(frame_id, kind).decode
        self._last: M | None = None

    def fresh(self, now: float) -> M | None:
        if now - self.at >= self.timeout_s:
            return None
        if self.data != self._decoded:
            self._decoded, self._last = self.data, self._decode(self.data, _ANY_DIALECT)
        return self._last
