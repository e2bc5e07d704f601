"""Bytes to raw signals and back, by the positions in the DBC.

bitstruct does the packing, as it does inside cantools. Called directly, it is several times as fast.
"""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

try:
    import bitstruct.c as bitstruct  # type: ignore[import-untyped]
except ImportError:  # Installed without a C compiler.
    import bitstruct

if TYPE_CHECKING:
    from cantools.database.can import Signal

Values = dict[str, Any]


class Packing:
    """For little-endian signals that do not overlap. `flags` unpack as bools, and the others as integers."""

    def __init__(self, signals: list["Signal"], length: int, flags: Collection[str] = ()) -> None:
        self._length = length
        # bitstruct begins at the highest bit, so the signals and the bytes both go in reverse.
        self._signals = sorted(signals, key=lambda signal: -signal.start)
        parts, bit = [], 8 * length
        for signal in self._signals:
            kind = "b" if signal.name in flags else "s" if signal.is_signed else "u"
            parts += [("p", bit - signal.start - signal.length), (kind, signal.length)]
            bit = signal.start
        text = "".join(f"{kind}{bits}" for kind, bits in [*parts, ("p", bit)] if bits)
        self._format = bitstruct.compile(text, [signal.name for signal in self._signals])

    def unpack(self, data: bytes | bytearray) -> Values:
        """A signal that a short frame does not hold in full is None. Surplus bytes are ignored."""
        if len(data) < self._length:
            absent = {s.name: None for s in self._signals if s.start + s.length > 8 * len(data)}
            return self.unpack(data.ljust(self._length, b"\0")) | absent
        values: Values = self._format.unpack(data[self._length - 1 :: -1])
        return values

    def pack(self, values: Values) -> bytes:
        """Bits that belong to no signal are 0."""
        reversed_data: bytes = self._format.pack(values)
        return reversed_data[::-1]


class PagedPacking:
    """For the licence, whose first byte, `page`, says which signals the others hold."""

    def __init__(self, signals: list["Signal"], length: int, flags: Collection[str] = ()) -> None:
        self._pages = {
            page: Packing([s for s in signals if s.multiplexer_ids in (None, [page])], length, flags)
            for page in {page for signal in signals for page in signal.multiplexer_ids or ()}
        }

    def unpack(self, data: bytes | bytearray) -> Values:
        return self._pages[data[0]].unpack(data)

    def pack(self, values: Values) -> bytes:
        return self._pages[values["page"]].pack(values)
