"""Reads Vector's binary logging format.

python-can reads the objects. It passes over a cut in silence and trusts every stated size,
so the containers are opened here, and it is handed only whole objects of a sane size.
"""

import io
import struct
import zlib
from collections.abc import Iterator

import can
from can.io.blf import BLFParseError

from .frames import MAX_STANDARD_ID, Batches, Frame, checked_frame, error_frame, kind_of
from .problems import Problems
from .streams import Stream, without_nul_tail

MAGIC = b"LOGG"
MAX_OBJECT_BYTES = 1 << 25  # Vector's tools write containers of 128 KiB.

_FILE_HEADER = struct.Struct("<4sL8xQ48x")  # Signature, header size, file size.
_OBJECT_HEADER = struct.Struct("<4sHHLL")  # Signature, header size, header version, object size, type.
_CONTAINER_HEADER = struct.Struct("<H6xL4x")  # Compression, unpacked size.
_OBJECT_SIGNATURE = b"LOBJ"
_MAX_PADDING_BYTES = 4
_CONTAINER_TYPE = 10
_STORED, _DEFLATED = 0, 2


def read_blf(stream: Stream, problems: Problems) -> Batches:
    stream = without_nul_tail(stream, problems)
    try:
        yield from _read(stream, problems)
    except (BLFParseError, ValueError, struct.error, zlib.error) as error:
        raise problems.error(f"the BLF file is damaged before byte {stream.position}: {error}") from error


def _read(stream: Stream, problems: Problems) -> Batches:
    start = stream.peek(_FILE_HEADER.size)
    if len(start) < _FILE_HEADER.size:
        raise problems.error("the BLF file is cut inside its header")
    _, header_bytes, file_bytes = _FILE_HEADER.unpack(start)
    header = stream.read(_checked_size(header_bytes, _FILE_HEADER.size))
    pending = b""
    for content in _container_contents(stream, problems):
        pending += content
        end = _end_of_whole_objects(pending)
        yield _frames(header, pending[:end])
        pending = pending[end:]
    if pending.strip(b"\0") or stream.position < file_bytes:
        problems.warn_cut(f"it ends at byte {stream.position}, before its content does")
    elif file_bytes <= header_bytes < stream.position:
        problems.warn_cut("the logger never closed it")


def _container_contents(stream: Stream, problems: Problems) -> Iterator[bytes]:
    while header := stream.read(_OBJECT_HEADER.size):
        if len(header) < _OBJECT_HEADER.size:
            problems.warn_cut("it ends inside a container")
            return
        signature, _, _, size, object_type = _OBJECT_HEADER.unpack(header)
        if signature != _OBJECT_SIGNATURE:
            raise ValueError("a container has no signature")
        body = stream.read(_checked_size(size, _OBJECT_HEADER.size) - len(header))
        if len(header) + len(body) < size:
            problems.warn_cut("it ends inside a container")
        stream.read(size % 4)
        if object_type != _CONTAINER_TYPE:
            yield header + body  # Old files keep their objects outside containers.
        elif len(body) > _CONTAINER_HEADER.size:
            yield _unpacked(body)


def _unpacked(container: bytes) -> bytes:
    method, _ = _CONTAINER_HEADER.unpack_from(container)
    content = container[_CONTAINER_HEADER.size :]
    if method == _STORED:
        return content
    if method != _DEFLATED:
        raise ValueError(f"compression method {method} is unknown")
    content = zlib.decompressobj().decompress(content, MAX_OBJECT_BYTES + 1)
    _checked_size(len(content), 0)
    return content


def _end_of_whole_objects(content: bytes) -> int:
    """An object may run on into the next container."""
    end = 0
    while len(content) - end >= _MAX_PADDING_BYTES + _OBJECT_HEADER.size:
        start = content.find(_OBJECT_SIGNATURE, end, end + _MAX_PADDING_BYTES + len(_OBJECT_SIGNATURE))
        if start < 0:
            raise ValueError("an object has no signature")
        size = _checked_size(_OBJECT_HEADER.unpack_from(content, start)[3], _OBJECT_HEADER.size)
        if start + size > len(content):
            break
        end = start + size
    return end


def _checked_size(size: int, least: int) -> int:
    if not least <= size <= MAX_OBJECT_BYTES:
        raise ValueError(f"a size of {size} bytes is not between {least} and {MAX_OBJECT_BYTES}")
    return size


def _frames(file_header: bytes, objects: bytes) -> list[Frame]:
    body = _CONTAINER_HEADER.pack(_STORED, len(objects)) + objects
    size = _OBJECT_HEADER.size + len(body)
    container = _OBJECT_HEADER.pack(_OBJECT_SIGNATURE, _OBJECT_HEADER.size, 1, size, _CONTAINER_TYPE) + body
    return [_frame(message) for message in can.BLFReader(io.BytesIO(file_header + container))]


def _frame(message: can.Message) -> Frame:
    time_s = round(message.timestamp, 6)
    channel = str(int(str(message.channel)) + 1)  # Vector's tools count from 1, and python-can from 0.
    if message.is_error_frame:
        return error_frame(time_s, channel)
    extended = (
        message.is_extended_id or message.arbitration_id > MAX_STANDARD_ID
    )  # Not every writer flags it.
    kind = kind_of(extended, message.is_remote_frame, fd=message.is_fd)
    return checked_frame(time_s, message.arbitration_id, bytes(message.data), channel, kind)
