"""Reads a recording's bytes once from front to back, with any compression taken off."""

import bz2
import gzip
import lzma
import sys
import zlib
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from ..extras import require
from .problems import Problems

CHUNK_BYTES = 1 << 16
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
# More zeros than a whole file of that sort can end in.
COMPRESSED_NUL_TAIL_BYTES = 16
BINARY_NUL_TAIL_BYTES = 128


class Stream:
    """Chunks of bytes, with a look ahead that works on pipes too. Iterating gives the rest."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._buffer = bytearray()
        self.position = 0

    def peek(self, size: int) -> bytes:
        while len(self._buffer) < size and (chunk := next(self._chunks, None)) is not None:
            self._buffer += chunk
        return bytes(self._buffer[:size])

    def read(self, size: int) -> bytes:
        """Give `size` bytes, or fewer only at the end."""
        data = self.peek(size)
        del self._buffer[:size]
        self.position += len(data)
        return data

    def __iter__(self) -> Iterator[bytes]:
        if self._buffer:
            yield self.read(len(self._buffer))
        yield from self._chunks


def zstd() -> ModuleType:
    return require("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd", extra="bags")


def decompressed(stream: Stream, problems: Problems) -> Stream:
    """The stream's content if it is compressed, and otherwise the stream itself."""
    magic = stream.peek(6)
    damage: tuple[type[Exception], ...] = (OSError, zlib.error, lzma.LZMAError)
    # A decompressor would turn a tail of zeros into plausible repeats of earlier data.
    packed: Any = without_nul_tail(stream, problems, COMPRESSED_NUL_TAIL_BYTES)
    file: Any
    if magic.startswith(b"\x1f\x8b"):
        file = gzip.GzipFile(fileobj=packed, mode="rb")
    elif magic.startswith(b"BZh"):
        file = bz2.BZ2File(packed)
    elif magic.startswith(b"\xfd7zXZ\x00"):
        file = lzma.LZMAFile(packed)  # noqa: SIM115 (it holds nothing but memory)
    elif magic.startswith(ZSTD_MAGIC):
        file, damage = zstd().ZstdFile(packed), (zstd().ZstdError,)
    else:
        return stream

    def chunks() -> Iterator[bytes]:
        try:
            while chunk := file.read1(CHUNK_BYTES):
                yield chunk
        except EOFError:
            problems.warn_cut("the compressed data ends early")
        except damage as error:
            raise problems.error(f"the compressed data is damaged ({error})") from error

    return Stream(chunks())


def without_nul_tail(stream: Stream, problems: Problems, least_bytes: int = BINARY_NUL_TAIL_BYTES) -> Stream:
    """Leave out the zeros that a file system puts where data was never written."""

    def chunks() -> Iterator[bytes]:
        held = 0
        for chunk in stream:
            if content := chunk.rstrip(b"\0"):
                for start in range(0, held, CHUNK_BYTES):
                    yield bytes(min(CHUNK_BYTES, held - start))
                yield content
                held = 0
            held += len(chunk) - len(content)
        if held >= least_bytes:
            problems.warn_cut("it ends in NUL bytes, as after a loss of power")
        elif held:
            yield bytes(held)

    return Stream(chunks())
