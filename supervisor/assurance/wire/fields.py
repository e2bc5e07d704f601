"""Decodes only what has changed: a group of bits goes through the codec once for each value it takes.

A frame's data is handled as one little-endian integer, its word. Every mask comes from the DBC.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from ...protocol import Dialect, Id, database, decode_data

T = TypeVar("T")

_MAX_ENTRIES = 1 << 14


@cache
def mask(frame_id: Id, *names: str) -> int:
    """The bits of the named signals, or with no names, of all the message's signals."""
    message = database().get_message_by_frame_id(frame_id)
    signals = [message.get_signal_by_name(name) for name in names] or message.signals
    bits = 0
    for signal in signals:
        bits |= ((1 << signal.length) - 1) << signal.start
    return bits


@cache
def shortest_length(frame_id: Id) -> int:
    return next(length for length in range(1, 9) if decode_data(frame_id, bytes(length)) is not None)


class Memo(dict[int, T]):
    """A function's results, in bounded memory. Indexing it costs less than any call."""

    def __init__(self, compute: Callable[[int], T]) -> None:
        self._compute = compute

    def __missing__(self, key: int) -> T:
        if len(self) >= _MAX_ENTRIES:
            self.clear()
        value = self[key] = self._compute(key)
        return value


class Codec:
    """Decodes words in the kit's dialect, and forgets every memo when the kit turns out to be another."""

    def __init__(self) -> None:
        self.dialect = Dialect()
        self._memos: list[Memo[Any]] = []

    def decode(self, frame_id: Id, word: int) -> Any:
        return decode_data(frame_id, word.to_bytes(8, "little"), self.dialect)

    def memo(self, compute: Callable[[int], T]) -> Memo[T]:
        memo = Memo(compute)
        self._memos.append(memo)
        return memo

    def field(self, frame_id: Id, pick: Callable[[Any], T]) -> Memo[T]:
        """Index the result with a masked word."""
        return self.memo(lambda word: pick(self.decode(frame_id, word)))

    def change(self, dialect: Dialect) -> None:
        self.dialect = dialect
        for memo in self._memos:
            memo.clear()
