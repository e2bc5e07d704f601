"""Reads the SQLite files of ROS 2 bags in the order written, and as far as a cut one goes."""

import sqlite3
import struct
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path

from ..problems import Problems
from ..sources import Source
from ..streams import CHUNK_BYTES, Stream, without_nul_tail
from .storage import Connection, Stored

MAGIC = b"SQLite format 3\0"

_HEADER = struct.Struct(">16xH10xL")  # Page size, page count.
_LARGEST_PAGE_BYTES = 1 << 16  # Stated as 1.


def sqlite_messages(
    source: Source, problems: Problems, is_read: Callable[[Connection], bool]
) -> Iterator[Stored]:
    page_bytes, pages = _HEADER.unpack(source.stream.peek(_HEADER.size))
    page_bytes = _LARGEST_PAGE_BYTES if page_bytes == 1 else page_bytes
    with source.as_file() as path:
        if path.stat().st_size >= pages * page_bytes:
            yield from _rows(path, is_read)
            return
        problems.warn_cut("the database is shorter than its header says")
        # SQLite would fill the cut page with zeros and hand out what that makes of its rows.
        with tempfile.NamedTemporaryFile(prefix="dbw-supervisor-") as copy, path.open("rb") as file:
            copy.writelines(without_nul_tail(Stream(iter(lambda: file.read(CHUNK_BYTES), b"")), problems))
            copy.truncate(copy.tell() - copy.tell() % page_bytes)
            with suppress(sqlite3.DatabaseError):  # Raised on reaching the first page that is missing.
                yield from _rows(Path(copy.name), is_read)


def _rows(path: Path, is_read: Callable[[Connection], bool]) -> Iterator[Stored]:
    # Reading a write-ahead log means writing beside the bag, so that is left to the bags that have one.
    mode = "mode=ro" if path.with_name(f"{path.name}-wal").exists() else "immutable=1"
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)) as database:
        database.execute("PRAGMA writable_schema = ON")  # Without it, SQLite will not open a cut file.
        definitions = {}
        with suppress(sqlite3.OperationalError):  # Iron added this table.
            query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
            definitions = dict(database.execute(query))
        rows = database.execute("SELECT id, name, type FROM topics")
        every = {key: Connection(name, kind, definitions.get(kind, "")) for key, name, kind in rows}
        topics = {key: connection for key, connection in every.items() if is_read(connection)}
        marks = ",".join("?" * len(topics))
        query = f"SELECT topic_id, timestamp, data FROM messages NOT INDEXED WHERE topic_id IN ({marks})"
        for key, time_ns, payload in database.execute(query, list(topics)):
            yield Stored(topics[key], time_ns, payload)
