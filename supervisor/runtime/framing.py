"""Frames the messages that this package's processes exchange, over a socket pair that nobody else can reach.

Both ends always run the same installed code, so this is no stored format, and pickle will do.
"""

import pickle
import socket
import struct
from collections.abc import Iterator
from typing import Any

READ_BYTES = 65536
_LENGTH = struct.Struct("!I")


def pack(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(body)) + body


class Unpacker:
    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> None:
        self._buffer += data

    @property
    def has_message(self) -> bool:
        held = len(self._buffer) - _LENGTH.size
        return held >= 0 and held >= _LENGTH.unpack_from(self._buffer)[0]

    def take(self) -> Any:
        end = _LENGTH.size + _LENGTH.unpack_from(self._buffer)[0]
        body = self._buffer[_LENGTH.size : end]
        del self._buffer[:end]
        return pickle.loads(body)


def read_messages(connection: socket.socket) -> Iterator[Any]:
    """Blocks for each, until the other end has gone."""
    unpacker = Unpacker()
    while True:
        while unpacker.has_message:
            yield unpacker.take()
        try:
            data = connection.recv(READ_BYTES)
        except OSError:
            return
        if not data:
            return
        unpacker.feed(data)
