import random
from contextlib import contextmanager
from io import BufferedReader, BytesIO, TextIOWrapper
from unittest import mock

from dbw_supervisor.recordings import Frame, format_candump, open_recording

START_S = 1_700_000_000.25


def drive(count=600, channel="can0", seed=1):
    """Frames with a kit's ids and lengths, random content, and a real bus's uneven gaps."""
    randomness = random.Random(seed)
    layout = [(0x061, 8), (0x063, 8), (0x065, 8), (0x060, 8), (0x064, 4), (0x066, 1), (0x067, 2), (0x06A, 8)]
    frames, time_us = [], round(START_S * 1e6)
    for index in range(count):
        frame_id, length = layout[index % len(layout)]
        frames.append(Frame(time_us / 1e6, frame_id, randomness.randbytes(length), channel))
        time_us += randomness.choice([0, 250, 263, 4000, 15_001])
    return frames


def log_text(frames):
    return "".join(format_candump(frame.time_s, frame.channel, frame) + "\n" for frame in frames)


def content(frames):
    """What every format must agree on. They name channels and start clocks in their own ways."""
    return [(round(f.time_s - frames[0].time_s, 6), f.id, f.data, f.kind) for f in frames]


def read(path, channel=None):
    with open_recording(path, channel) as recording:
        return list(recording), recording


@contextmanager
def standard_input(raw):
    with mock.patch("sys.stdin", TextIOWrapper(BufferedReader(raw))):
        yield


def read_bytes(data, channel=None):
    with standard_input(BytesIO(data.encode() if isinstance(data, str) else data)):
        return read("-", channel)
