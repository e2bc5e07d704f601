"""Reads recorded CAN logs, ROS bags and exported ROS topics.

with open_recording("drive.log.gz") as recording:
    for frame in recording:
        if frame.is_data:
            print(frame.time_s, hex(frame.id), frame.data.hex())
print(recording.warnings)
"""

from .channels import Traffic
from .decoding import KnownKit, decoded
from .folders import find_recordings
from .frames import Frame, FrameKind
from .problems import RecordingError
from .recording import Recording, open_recording
from .text.candump import format_candump

__all__ = [
    "Frame",
    "FrameKind",
    "KnownKit",
    "Recording",
    "RecordingError",
    "Traffic",
    "decoded",
    "find_recordings",
    "format_candump",
    "open_recording",
]
