"""Notices another node's enabled commands. BUS-6."""

from ...protocol import (
    BrakeCommand,
    Dialect,
    GearCommand,
    Message,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    decode_data,
)

# How long another commander counts as present after its last frame.
MEMORY_S = 0.5


class OtherCommanders:
    def __init__(self) -> None:
        self._seen_at: dict[int, float] = {}

    def hear(self, frame_id: int, data: bytes, dialect: Dialect, now: float) -> bool:
        """Takes a command that is not our own echo. Whether it shows a commander that was not known."""
        if not _takes_control(decode_data(frame_id, data, dialect)):
            return False
        is_news = frame_id not in self.present(now)
        self._seen_at[frame_id] = now
        return is_news

    def present(self, now: float) -> list[int]:
        """The ids on which another node has lately sent enabled commands."""
        if not self._seen_at:
            return []
        return [frame_id for frame_id, at in self._seen_at.items() if now - at < MEMORY_S]


def _takes_control(message: Message | None) -> bool:
    if isinstance(message, BrakeCommand | ThrottleCommand | SteeringCommand):
        return message.enable and not message.from_ulc
    if isinstance(message, GearCommand):
        return message.gear is not None and not message.from_ulc
    return isinstance(message, UlcCommand) and (message.pedals or message.steering)
