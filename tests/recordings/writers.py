"""Writes frames in every format that is read, with the reference library's writer where there is one."""

import bz2
import gzip
import lzma
from datetime import datetime, timezone
from functools import partial
from pathlib import Path

import can
import numpy
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from dbw_supervisor.protocol import COMMAND_IDS
from dbw_supervisor.recordings import FrameKind
from dbw_supervisor.recordings.streams import zstd

FRAME_TYPE = "can_msgs/msg/Frame"
EARLY_TYPE = "dataspeed_can_msgs/msg/CanMessageStamped"
DEFINITIONS = {
    FRAME_TYPE: "std_msgs/Header header\nuint32 id\nbool is_rtr\nbool is_extended\nbool is_error\n"
    "uint8 dlc\nuint8[8] data",
    "dataspeed_can_msgs/msg/CanMessage": "uint8[8] data\nuint32 id\nbool extended\nuint8 dlc",
    EARLY_TYPE: "std_msgs/Header header\ndataspeed_can_msgs/CanMessage msg",
}
COMPRESSORS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zst": zstd().compress}


def write_all_formats(frames, directory) -> dict[str, Path]:
    """Every format that has timestamps, by name. `frames` are classic data Frames in time order.

    Formats start their clocks differently: compare times from the first frame, rounded to a microsecond.
    """
    frames, directory = list(frames), Path(directory)
    directory.mkdir(parents=True, exist_ok=True)
    paths = {}
    for name, (file_name, write) in WRITERS.items():
        paths[name] = directory / file_name
        write(frames, paths[name])
    return paths


def write_with(writer_class, frames, path, **options):
    with writer_class(str(path), **options) as writer:
        for frame in frames:
            writer.on_message_received(frame.to_message())


def write_compressed(suffix, write, frames, path):
    write(frames, path)
    path.write_bytes(COMPRESSORS[suffix](path.read_bytes()))


def screen_text(frames, clock=None, extra=False):
    """As `candump` prints, with `clock` as the letter after -t, and `extra` as -x."""
    lines = []
    for index, frame in enumerate(frames):
        stamp = ""
        if clock == "a":
            stamp = f"({frame.time_s:017.6f}) "
        elif clock == "A":
            stamp = f"({datetime.fromtimestamp(frame.time_s, timezone.utc):%Y-%m-%d %H:%M:%S.%f}) "
        elif clock:
            since = frames[0 if clock == "z" else max(index - 1, 0)]
            stamp = f"({frame.time_s - since.time_s:010.6f}) "
        frame_id = f"{frame.id:03X}"
        if frame.kind & (FrameKind.EXTENDED | FrameKind.ERROR):
            frame_id = f"{frame.id | (0x20000000 if FrameKind.ERROR in frame.kind else 0):08X}"
        length = f" [{len(frame.data):02}]" if FrameKind.FD in frame.kind else f"  [{len(frame.data)}]"
        data = "remote request" if FrameKind.REMOTE in frame.kind else frame.data.hex(" ").upper()
        direction = "  RX - -" if extra else ""
        lines.append(f" {stamp} {frame.channel or 'can0'}{direction}  {frame_id} {length}  {data}\n")
    return "".join(lines)


def write_screen(frames, path, **options):
    path.write_text(screen_text(frames, **options))


def write_savvycan(frames, path):
    rows = ["Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"]
    for frame in frames:
        extended = str(FrameKind.EXTENDED in frame.kind).lower()
        cells = "".join(f"{byte:02X}," for byte in frame.data.ljust(8, b"\0"))
        rows.append(f"{round(frame.time_s * 1e6)},{frame.id:08X},{extended},Rx,0,{len(frame.data)},{cells}\n")
    path.write_text("".join(rows))


def write_ros1(frames, path, message_type=FRAME_TYPE, compression=None, chunk_bytes=1 << 20):
    writer = rosbag1.Writer(path)
    writer.chunk_threshold = chunk_bytes
    if compression:
        writer.set_compression(writer.CompressionFormat[compression])
    _write_bag(writer, frames, message_type, ros1=True)


def write_ros2(frames, path, storage="SQLITE3", compression=None):
    writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    _write_bag(writer, frames, FRAME_TYPE, ros1=False)


def _write_bag(writer, frames, message_type, ros1):
    """Commands go to can_tx and the rest to can_rx, under the channel if that is a namespace."""
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_HUMBLE)
    for name, definition in DEFINITIONS.items():
        store.register(get_types_from_msg(definition, name))
    types = store.types
    serialize = store.serialize_ros1 if ros1 else store.serialize_cdr
    stamp = types["builtin_interfaces/msg/Time"](0, 0)
    header = types["std_msgs/msg/Header"](*([0] if ros1 else []), stamp, "")
    connections = {}
    with writer:
        chatter = writer.add_connection("/chatter", "std_msgs/msg/String", typestore=store)
        writer.write(chatter, 1, serialize(types[chatter.msgtype]("not CAN"), chatter.msgtype))
        for frame in frames:
            namespace = frame.channel if frame.channel.startswith("/") else "/can_bus_dbw"
            topic = f"{namespace}/{'can_tx' if frame.id in COMMAND_IDS else 'can_rx'}"
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, message_type, typestore=store)
            data = numpy.frombuffer(frame.data.ljust(8, b"\0"), dtype=numpy.uint8)
            flags = [flag in frame.kind for flag in (FrameKind.REMOTE, FrameKind.EXTENDED, FrameKind.ERROR)]
            if message_type == FRAME_TYPE:
                message = types[FRAME_TYPE](header, frame.id, *flags, len(frame.data), data)
            else:
                inner = types["dataspeed_can_msgs/msg/CanMessage"](data, frame.id, flags[1], len(frame.data))
                message = types[EARLY_TYPE](header, inner)
            writer.write(
                connections[topic], round(frame.time_s * 1e6) * 1000, serialize(message, message_type)
            )


write_log = partial(write_with, can.CanutilsLogWriter)


def write_asc(frames, path):
    """python-can dates the header by the wall clock, which would make each file different."""
    write_with(can.ASCWriter, frames, path)
    _, rest = path.read_bytes().split(b"\n", 1)
    path.write_bytes(b"date Tue Nov 14 22:13:20.000 2023\n" + rest)


write_blf = partial(write_with, can.BLFWriter)

WRITERS = {
    "candump -L": ("drive.log", write_log),
    "candump -ta": ("absolute.txt", partial(write_screen, clock="a")),
    "candump -tz": ("zero.txt", partial(write_screen, clock="z")),
    "candump -td": ("delta.txt", partial(write_screen, clock="d")),
    "candump -tA": ("dated.txt", partial(write_screen, clock="A")),
    "candump -ta -x": ("extra.txt", partial(write_screen, clock="a", extra=True)),
    "asc": ("drive.asc", write_asc),
    "blf": ("drive.blf", write_blf),
    "trc": ("drive.trc", partial(write_with, can.TRCWriter)),
    "python-can csv": ("python-can.csv", partial(write_with, can.CSVWriter)),
    "savvycan csv": ("savvycan.csv", write_savvycan),
    "mf4": ("drive.mf4", partial(write_with, can.MF4Writer)),
    "ros1": ("drive.bag", write_ros1),
    "ros1 bz2": ("bz2.bag", partial(write_ros1, compression="BZ2")),
    "ros1 lz4": ("lz4.bag", partial(write_ros1, compression="LZ4")),
    "ros1 dataspeed_can_msgs": ("early.bag", partial(write_ros1, message_type=EARLY_TYPE)),
    "ros2 sqlite": ("sqlite_bag", write_ros2),
    "ros2 sqlite zstd file": ("sqlite_file_bag", partial(write_ros2, compression="FILE")),
    "ros2 sqlite zstd message": ("sqlite_message_bag", partial(write_ros2, compression="MESSAGE")),
    "ros2 mcap": ("mcap_bag", partial(write_ros2, storage="MCAP")),
    "ros2 mcap zstd": ("mcap_zstd_bag", partial(write_ros2, storage="MCAP", compression="STORAGE")),
    "candump -L gz": ("run_v1.2.log.gz", partial(write_compressed, "gz", write_log)),
    "candump -L zst": ("drive.log.zst", partial(write_compressed, "zst", write_log)),
    "asc bz2": ("drive.asc.bz2", partial(write_compressed, "bz2", write_asc)),
    "blf xz": ("drive.blf.xz", partial(write_compressed, "xz", write_blf)),
}
