"""Reads the raw CAN topics and the vendor's decoded topics of ROS 1 and ROS 2 bags, without ROS."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import is_dataclass
from functools import partial
from operator import attrgetter
from typing import Any

from ...extras import MissingExtraError
from ..frames import Batches, checked_frame, error_frame, kind_of
from ..problems import Problems, RecordingError
from ..sources import Source
from . import database, definitions, storage
from .samples import Sample, TopicConverter, frames_of
from .storage import Connection, Stored
from .topics import RAW_TOPICS, TOPICS, Topic

_FORMATS = {
    storage.ROS1_MAGIC: "ROS 1 bag",
    storage.MCAP_MAGIC: "ROS 2 bag (MCAP)",
    database.MAGIC: "ROS 2 bag (SQLite)",
}
_RAW_TYPES = (definitions.FRAME, definitions.EARLY_FRAME, definitions.EARLY_STAMPED_FRAME)
_VENDORS_PACKAGE = re.compile(r"dbw_\w+_msgs|dataspeed_ulc_msgs")
_FORD_PACKAGES = ("dbw_mkz_msgs", definitions.ROS2_PACKAGE, "dataspeed_ulc_msgs")
_DBW2_PACKAGE = "ds_dbw_msgs"
_REMEDY = "export it as CSV, or record with `--storage mcap`"

Reader = Callable[[int, bytes], list[Sample]]


def format_of(source: Source) -> str | None:
    magic = source.stream.peek(len(database.MAGIC))
    return next((name for start, name in _FORMATS.items() if magic.startswith(start)), None)


def read_bag(sources: Iterable[Source], problems: Problems) -> Batches:
    """`sources` are the bag's storage files, in order."""
    return frames_of(_Bag(problems).samples(sources), problems)


class _Bag:
    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._undefined: list[str] = []
        self._misfits: list[str] = []
        self._readers: dict[Connection, Reader | None] = {}

    def samples(self, sources: Iterable[Source]) -> Iterator[Sample]:
        try:
            for source in sources:
                for connection, time_ns, payload in self._stored(source):
                    if read := self._reader(connection):
                        yield from read(time_ns, payload)
        except (RecordingError, MissingExtraError, OSError):
            raise
        except Exception as error:  # SQLite, three decompressors and rosbags each have their own.
            remedy = "`rosbag reindex` or `ros2 bag reindex` may mend a copy"
            raise self._problems.error(
                f"the bag is damaged, or is not a ROS bag ({error!r}); {remedy}"
            ) from error
        self._finish()

    def _stored(self, source: Source) -> Iterator[Stored]:
        magic = source.stream.peek(len(storage.ROS1_MAGIC))
        if magic == storage.ROS1_MAGIC:
            return storage.ros1_messages(source, self._problems)
        if magic.startswith(storage.MCAP_MAGIC):
            return storage.mcap_messages(source, self._problems)
        return database.sqlite_messages(source, self._problems, lambda each: bool(self._reader(each)))

    def _reader(self, connection: Connection) -> Reader | None:
        if connection not in self._readers:
            self._readers[connection] = self._new_reader(connection)
        return self._readers[connection]

    def _new_reader(self, connection: Connection) -> Reader | None:
        message_type, name = definitions.type_of(connection), "/" + connection.topic.lstrip("/")
        if message_type in _RAW_TYPES:
            deserialize = definitions.deserializer(connection, is_vendors=False)
            return partial(_raw_samples, deserialize, name, _channel(name, RAW_TOPICS))
        topic = next((topic for topic in TOPICS if _is_of(topic, name, message_type)), None)
        if topic is None:
            return None
        if not definitions.is_defined(connection, topic.is_vendors):
            self._undefined.append(f"the bag does not define {message_type}, the type of {name}")
            return None
        notes = {}
        if definitions.is_assumed(connection):
            notes["message_definitions"] = (
                "the bag does not define its types; those of dbw_ros 2.3 were assumed"
            )
        if topic.is_vendors and (package := message_type.partition("/")[0]) not in _FORD_PACKAGES:
            notes["platform"] = f"{package} is for another make of car, whose pedals may mean something else"
        converter = TopicConverter(topic, _channel(name, [topic.name]), self._problems, notes)
        return _DecodedReader(connection, topic, converter, self._misfits)

    def _finish(self) -> None:
        """A decoded topic that could not be read matters only where there are no raw frames."""
        types = {definitions.type_of(each) for each, reader in self._readers.items() if reader}
        if not types.isdisjoint(_RAW_TYPES):
            for misfit in self._misfits:
                self._problems.warn(misfit)
        elif self._misfits or (self._undefined and not any(map(_VENDORS_PACKAGE.match, types))):
            raise self._problems.error(f"{[*self._misfits, *self._undefined][0]}; {_REMEDY}")
        elif self._undefined:
            self._problems.note_unknown("undefined_topics", f"{self._undefined[0]}; {_REMEDY}")
        if not types:
            raise self._nothing_to_read()

    def _nothing_to_read(self) -> RecordingError:
        if any(each.message_type.startswith(f"{_DBW2_PACKAGE}/") for each in self._readers):
            return self._problems.error(
                "the bag is of DBW2, the kit's next generation, which is not supported"
            )
        cut = ", and is cut" if self._problems.found.cut else ""
        return self._problems.error(
            f"the bag holds no CAN frames and none of the by-wire driver's topics{cut}; "
            "record can_rx and can_tx, or the topics under /vehicle"
        )


def _is_of(topic: Topic, name: str, message_type: str) -> bool:
    if not topic.is_vendors:
        return message_type == topic.message_type and name.endswith(f"/{topic.name}")
    package, _, short_type = message_type.partition("/")
    return short_type == topic.message_type and _VENDORS_PACKAGE.fullmatch(package) is not None


def _channel(name: str, usual_names: Iterable[str]) -> str:
    """Topics with their usual names share their namespace's channel. Any other is a channel of its own."""
    usual = next((usual for usual in usual_names if name.endswith(f"/{usual}")), None)
    return name if usual is None else name.removesuffix(f"/{usual}") or "/"


def _raw_samples(
    deserialize: Callable[[bytes], Any], topic: str, channel: str, time_ns: int, payload: bytes
) -> list[Sample]:
    """The time is the recorder's, since drivers leave the stamp of a sent frame at zero."""
    message = deserialize(payload)
    message = getattr(message, "msg", message)
    if getattr(message, "is_error", False):
        return [Sample(topic, channel, time_ns, None, error_frame(None, channel, message.id))]
    if hasattr(message, "extended"):
        kind, length = kind_of(message.extended), message.dlc
    else:
        kind, length = kind_of(message.is_extended, message.is_rtr), 0 if message.is_rtr else message.dlc
    frame = checked_frame(None, message.id, message.data.tobytes()[:length], channel, kind)
    return [Sample(topic, channel, time_ns, None, frame)]


class _DecodedReader:
    """Reads a topic until a message does not fit its type, and then adds that to `misfits`."""

    def __init__(
        self, connection: Connection, topic: Topic, converter: TopicConverter, misfits: list[str]
    ) -> None:
        self._connection, self._topic, self._converter, self._misfits = connection, topic, converter, misfits
        self._deserialize: Callable[[bytes], Any] | None = None
        self._getters: dict[str, Callable[[Any], Any]] = {}
        self._has_failed = False

    def __call__(self, time_ns: int, payload: bytes) -> list[Sample]:
        try:
            return [] if self._has_failed else self._samples(time_ns, payload)
        except MissingExtraError:
            raise
        except Exception as error:  # rosbags has its own, for definitions and for messages.
            self._has_failed = True
            whose = "dbw_ros 2.3's" if definitions.is_assumed(self._connection) else "its"
            self._misfits.append(
                f"{self._connection.topic} is damaged, or does not fit {whose} type ({error})"
            )
            return []

    def _samples(self, time_ns: int, payload: bytes) -> list[Sample]:
        if self._deserialize is None:
            self._deserialize = definitions.deserializer(self._connection, self._topic.is_vendors)
        message = self._deserialize(payload)
        self._getters = self._getters or {name: attrgetter(name) for name in _field_names(message)}
        values = {name: get(message) for name, get in self._getters.items()}
        stamp_ns = values.get("header.stamp.sec", 0) * 10**9 + values.get("header.stamp.nanosec", 0)
        return self._converter.samples(values, time_ns, stamp_ns)


def _field_names(message: Any) -> Iterator[str]:
    for name in message.__dataclass_fields__:
        if is_dataclass(value := getattr(message, name)):
            yield from (f"{name}.{inner}" for inner in _field_names(value))
        elif not name.startswith("__"):
            yield name
