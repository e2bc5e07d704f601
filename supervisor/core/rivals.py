"""BUS-6. Tells another node's commands from our own echo, by content: `is_rx` differs by backend."""

from collections import deque

from ..protocol import (
    COMMAND_IDS,
    BrakeCommand,
    Dialect,
    GearCommand,
    Message,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    decode_data,
)
from .vehicle import NEVER

# How long an echo may take, and how long a rival counts as present after its last frame.
MEMORY_S = 0.5
REMEMBERED_FRAMES = 25


class Rivals:
    def __init__(self) -> None:
        self._sent: dict[int, deque[bytes]] = {each: deque(maxlen=REMEMBERED_FRAMES) for each in COMMAND_IDS}
        self._sent_at = dict.fromkeys(COMMAND_IDS, NEVER)
        self._seen_at: dict[int, float] = {}

    def note_sent(self, frame_id: int, data: bytes, now: float) -> None:
        self._sent[frame_id].appendleft(data)
        self._sent_at[frame_id] = now

    def hear(self, frame_id: int, data: bytes, dialect: Dialect, now: float) -> bool:
        """Whether this frame shows a rival that was not known."""
        if data in self._sent[frame_id] and now - self._sent_at[frame_id] < MEMORY_S:
            return False
        if not _takes_control(decode_data(frame_id, data, dialect)):
            return False
        is_news = frame_id not in self.present(now)
        self._seen_at[frame_id] = now
        return is_news

    def present(self, now: float) -> list[int]:
        """The ids on which a rival has lately sent enabled commands."""
        if not self._seen_at:
            return []
        return [frame_id for frame_id, at in self._seen_at.items() if now - at < MEMORY_S]


def _takes_control(message: Message | None) -> bool:
    if isinstance(message, BrakeCommand | ThrottleCommand | SteeringCommand):
        return message.enable and not message.from_ulc
    if isinstance(message, GearCommand):
        return message.gear is not None and not message.from_ulc
    return isinstance(message, UlcCommand) and (message.pedals or message.steering)
