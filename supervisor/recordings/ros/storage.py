"""Walks the records of ROS 1 bags and of MCAP files from front to back.

rosbags' own readers need the index at a bag's end, which a recorder that lost power never wrote,
and for ROS 1 they hold all of it in memory. Every message is also in the body, so none is needed.
"""

import bz2
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from ...extras import require
from ..problems import Problems
from ..sources import Source
from ..streams import Stream, without_nul_tail, zstd

ROS1_MAGIC = b"#ROSBAG V2.0\n"
MCAP_MAGIC = b"\x89MCAP0\r\n"
MAX_RECORD_BYTES = 1 << 28  # A chunk may hold a camera's or a lidar's whole message.

_ROS1_MESSAGE, _ROS1_BAG_HEADER, _ROS1_CHUNK, _ROS1_CONNECTION = b"\x02", b"\x03", b"\x05", b"\x07"
_MCAP_FOOTER, _MCAP_SCHEMA, _MCAP_CHANNEL, _MCAP_MESSAGE, _MCAP_CHUNK = 2, 3, 4, 5, 6
_MCAP_RECORD_HEADER = struct.Struct("<BQ")  # Kind, length.
_MCAP_MESSAGE_HEADER = struct.Struct("<H4xQ8x")  # Channel, time of logging.
_MCAP_CHUNK_HEADER = struct.Struct("<24xL")  # Checksum.


class Connection(NamedTuple):
    topic: str
    message_type: str
    definition: str
    """The type's fields as the recorder knew them. Empty in the SQLite bags of ROS 2 before Iron."""
    is_ros1: bool = False


class Stored(NamedTuple):
    connection: Connection
    time_ns: int
    payload: bytes


def ros1_messages(source: Source, problems: Problems) -> Iterator[Stored]:
    stream = without_nul_tail(source.stream, problems)
    stream.read(len(ROS1_MAGIC))
    topics: dict[bytes, Connection] = {}
    index_position = 0
    for fields, body in _ros1_records(stream, problems):
        if fields[b"op"] == _ROS1_BAG_HEADER:
            if fields.get(b"encryptor"):
                raise problems.error("the bag is encrypted; run `rosbag decrypt` on it first")
            index_position = int.from_bytes(fields[b"index_pos"], "little")
        elif fields[b"op"] == _ROS1_CONNECTION:
            described = _ros1_fields(body)
            definition = described.get(b"message_definition", b"").decode(errors="replace")
            names = fields[b"topic"].decode(), described[b"type"].decode()
            topics[fields[b"conn"]] = Connection(*names, definition, is_ros1=True)
        elif fields[b"op"] == _ROS1_MESSAGE:
            seconds, nanoseconds = struct.unpack("<LL", fields[b"time"])
            yield Stored(topics[fields[b"conn"]], seconds * 10**9 + nanoseconds, body)
    if not 0 < index_position <= stream.position:
        problems.warn_cut("the bag has no index, which the recorder writes last")


def _ros1_records(
    stream: Stream, problems: Problems, nested: bool = False
) -> Iterator[tuple[dict[bytes, bytes], bytes]]:
    """Whole records, with those inside chunks in place of the chunks."""
    while stream.peek(1):
        header, _ = _sized(stream)
        body, whole = _sized(stream)
        if not whole:
            problems.warn_cut("it ends inside a record")
        if not (whole or body):
            return
        fields = _ros1_fields(header)
        if fields[b"op"] == _ROS1_CHUNK and not nested:
            compression = fields[b"compression"].decode()
            if not body and compression != "none":
                return  # The recorder states a chunk's size on closing it. A stored one simply reads on.
            yield from _ros1_records(Stream(iter([_unpacked(body, compression)])), problems, nested=True)
        elif whole:
            yield fields, body


def _ros1_fields(header: bytes) -> dict[bytes, bytes]:
    fields, position = {}, 0
    while position < len(header):
        field, position = _sized_at(header, position)
        name, _, value = field.partition(b"=")
        fields[name] = value
    return fields


def mcap_messages(source: Source, problems: Problems) -> Iterator[Stored]:
    stream = without_nul_tail(source.stream, problems)
    stream.read(len(MCAP_MAGIC))
    schemas: dict[bytes, tuple[str, str]] = {}
    topics: dict[int, Connection] = {}
    for kind, body in _mcap_records(stream):
        if kind == _MCAP_MESSAGE:
            channel, time_ns = _MCAP_MESSAGE_HEADER.unpack_from(body)
            yield Stored(topics[channel], time_ns, body[_MCAP_MESSAGE_HEADER.size :])
        elif kind == _MCAP_SCHEMA:
            message_type, position = _sized_at(body, 2)
            _encoding, position = _sized_at(body, position)
            schemas[body[:2]] = message_type.decode(), _sized_at(body, position)[0].decode(errors="replace")
        elif kind == _MCAP_CHANNEL:
            topic = Connection(_sized_at(body, 4)[0].decode(), *schemas.get(body[2:4], ("", "")))
            topics[int.from_bytes(body[:2], "little")] = topic
        elif kind == _MCAP_FOOTER:
            return
    problems.warn_cut("the bag has no footer, which the recorder writes last")


def _mcap_records(stream: Stream, nested: bool = False) -> Iterator[tuple[int, bytes]]:
    """Whole records, with those inside chunks in place of the chunks."""
    while len(header := stream.read(_MCAP_RECORD_HEADER.size)) == _MCAP_RECORD_HEADER.size:
        kind, length = _MCAP_RECORD_HEADER.unpack(header)
        body = stream.read(_checked_size(length))
        whole = len(body) == length
        if kind == _MCAP_CHUNK and not nested:
            yield from _mcap_records(Stream(iter([_mcap_chunk_content(body, whole)])), nested=True)
        elif whole:
            yield kind, body


def _mcap_chunk_content(chunk: bytes, whole: bool) -> bytes:
    try:
        (checksum,) = _MCAP_CHUNK_HEADER.unpack_from(chunk)
        compression, position = _sized_at(chunk, _MCAP_CHUNK_HEADER.size)
        (length,) = struct.unpack_from("<Q", chunk, position)
    except struct.error:
        if whole:
            raise
        return b""
    content = _unpacked(chunk[position + 8 :][:length], compression.decode() or "none")
    if whole and checksum and zlib.crc32(content) != checksum:
        raise ValueError("a chunk fails its checksum")
    return content


def _sized(stream: Stream) -> tuple[bytes, bool]:
    """Bytes that follow their 32-bit length, and whether they are all there."""
    prefix = stream.read(4)
    if len(prefix) < 4:
        return b"", False
    length = _checked_size(int.from_bytes(prefix, "little"))
    content = stream.read(length)
    return content, len(content) == length


def _sized_at(content: bytes, position: int) -> tuple[bytes, int]:
    end = position + 4 + struct.unpack_from("<L", content, position)[0]
    return content[position + 4 : end], end


def _checked_size(size: int) -> int:
    if size > MAX_RECORD_BYTES:
        raise ValueError(f"a record is larger than the limit of {MAX_RECORD_BYTES} bytes")
    return size


def _unpacked(chunk: bytes, compression: str) -> bytes:
    """As much of a chunk as can be had: a cut one gives its beginning."""
    if compression == "none":
        return chunk
    if compression == "bz2":
        decompressor = bz2.BZ2Decompressor()
    elif compression == "lz4":
        decompressor = require("lz4.frame", extra="bags").LZ4FrameDecompressor()
    elif compression == "zstd":
        decompressor = zstd().ZstdDecompressor()
    else:
        raise ValueError(f"the compression {compression!r} is unknown")
    content = decompressor.decompress(chunk, MAX_RECORD_BYTES + 1)
    _checked_size(len(content))
    return content
