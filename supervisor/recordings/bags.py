"""CAN frames in ROS 1 and ROS 2 bags. rosbags reads the messages, so ROS need not be installed."""

import heapq
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from ..extras import MissingExtraError, require
from .bag_database import sqlite_messages
from .bag_storage import MCAP_MAGIC, ROS1_MAGIC, Stored, mcap_messages, ros1_messages
from .frames import Batches, Frame, checked_frame, error_frame, in_batches, kind_of
from .problems import Problems, RecordingError
from .sources import Source
from .streams import ZSTD_MAGIC, zstd

# ROS 2 bags before Iron do not carry their message definitions.
_FRAME = "can_msgs/msg/Frame"
_EARLY_FRAME = "dataspeed_can_msgs/msg/CanMessage"
_EARLY_STAMPED_FRAME = "dataspeed_can_msgs/msg/CanMessageStamped"
_DEFINITIONS = {
    _FRAME: "std_msgs/Header header\nuint32 id\nbool is_rtr\nbool is_extended\nbool is_error\n"
    "uint8 dlc\nuint8[8] data",
    _EARLY_FRAME: "uint8[8] data\nuint32 id\nbool extended\nuint8 dlc",
    _EARLY_STAMPED_FRAME: "std_msgs/Header header\ndataspeed_can_msgs/CanMessage msg",
}
_TYPE_NAMES = {spelling: name for name in _DEFINITIONS for spelling in (name, name.replace("/msg/", "/"))}
# The two directions of one bus, in the drivers of Dataspeed, socketcan_bridge and ros2_socketcan.
_DIRECTION_TOPICS = {
    "can_rx",
    "can_tx",
    "can_err",
    "received_messages",
    "sent_messages",
    "from_can_bus",
    "to_can_bus",
}
_REORDER_FRAMES = 5000


def read_bag(source: Source, problems: Problems) -> Batches:
    """One storage file. Times are the recorder's, since drivers leave the stamp of a command at zero."""
    magic = source.stream.peek(len(ROS1_MAGIC))
    if magic == ROS1_MAGIC:
        messages, deserialize = ros1_messages(source, problems), _typestore("ROS1_NOETIC").deserialize_ros1
    elif magic.startswith(MCAP_MAGIC):
        messages, deserialize = mcap_messages(source, problems), _deserialize_ros2
    else:
        messages, deserialize = sqlite_messages(source, problems, _TYPE_NAMES), _deserialize_ros2
    try:
        yield from in_batches(_in_time_order(_frames(messages, deserialize), problems))
    except (RecordingError, MissingExtraError):
        raise
    except Exception as error:  # SQLite, three decompressors and rosbags each have their own.
        raise problems.error(f"the bag is damaged, or is not a ROS bag ({error!r})") from error


@cache
def _typestore(distribution: str) -> Any:
    typesys = require("rosbags.typesys", extra="bags")
    store = typesys.get_typestore(typesys.Stores[distribution])
    for name, definition in _DEFINITIONS.items():
        store.register(typesys.get_types_from_msg(definition, name))
    return store


def _deserialize_ros2(payload: bytes, type_name: str) -> Any:
    if payload.startswith(ZSTD_MAGIC):  # Recorded with --compression-mode message.
        payload = zstd().decompress(payload)
    return _typestore("ROS2_HUMBLE").deserialize_cdr(payload, type_name)


def _frames(messages: Iterator[Stored], deserialize: Callable[[bytes, str], Any]) -> Iterator[Frame]:
    for topic, time_ns, payload in messages:
        type_name = _TYPE_NAMES.get(topic.message_type)
        if type_name is None:
            continue
        time_s, channel = round(time_ns / 10**9, 6), _bus_of(topic.name)
        message = deserialize(payload, type_name)
        if type_name != _FRAME:
            message = message.msg if type_name == _EARLY_STAMPED_FRAME else message
            kind, length = kind_of(message.extended), message.dlc
        elif message.is_error:
            yield error_frame(time_s, channel, message.id)
            continue
        else:
            kind, length = kind_of(message.is_extended, message.is_rtr), 0 if message.is_rtr else message.dlc
        yield checked_frame(time_s, message.id, message.data.tobytes()[:length], channel, kind)


def _bus_of(topic: str) -> str:
    namespace, _, name = topic.rpartition("/")
    return "/" + (namespace if name in _DIRECTION_TOPICS else topic).lstrip("/")


def _in_time_order(frames: Iterator[Frame], problems: Problems) -> Iterator[Frame]:
    """A recorder's threads write topics slightly out of turn. Frames of one instant keep their order."""
    waiting: list[tuple[float, int, Frame]] = []
    latest_s = 0.0
    for order, frame in enumerate(frames):
        heapq.heappush(waiting, (frame.time_s or 0.0, order, frame))
        if len(waiting) > _REORDER_FRAMES:
            time_s, _, earliest = heapq.heappop(waiting)
            if time_s < latest_s:
                problems.warn("the bag's messages are far out of time order, and were read as stored")
            latest_s = time_s
            yield earliest
    yield from (frame for _, _, frame in sorted(waiting))
