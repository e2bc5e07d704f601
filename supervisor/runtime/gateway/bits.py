"""Reads or changes one flag of a frame in place, so that every other bit stays as its sender made it."""

from functools import cache
from typing import NamedTuple

from ...protocol import database


class Bit(NamedTuple):
    byte: int
    mask: int

    def read(self, data: bytes | bytearray) -> bool:
        return bool(data[self.byte] & self.mask)

    def write(self, data: bytearray, value: bool) -> None:
        data[self.byte] = data[self.byte] | self.mask if value else data[self.byte] & ~self.mask


@cache
def bit_of(message: str, signal: str) -> Bit:
    byte, bit = divmod(database().get_message_by_name(message).get_signal_by_name(signal).start, 8)
    return Bit(byte, 1 << bit)
