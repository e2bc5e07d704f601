"""Carries frames, and can lose, repeat, delay and damage them, or add another node's commands."""

import heapq
import itertools
import math
from collections.abc import Iterator
from functools import cache

import can

from ...protocol import (
    COMMAND_IDS,
    COMMAND_PERIOD_S,
    BrakeCommand,
    Gear,
    GearCommand,
    Id,
    Message,
    PedalUnit,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    encode,
)
from .actions import Bus, Rival, RivalFrame

SLACK_S = 1e-9
TRUNCATED_BYTES = 1
RIVAL_REMEMBERED_S = 0.5

_EFFECTS = {"duplicate": "duplicated", "delay": "late", "garble": "garbled"}
_FLAGS = {"error": "is_error_frame", "remote": "is_remote_frame", "extended": "is_extended_id", "fd": "is_fd"}


class Lane:
    """One direction. A delayed frame holds up later ones of its id, as a queue would."""

    def __init__(self) -> None:
        self._queue: list[tuple[float, int, can.Message]] = []
        self._order = itertools.count()
        self._last_due: dict[int, float] = {}

    def put(self, frame: can.Message, due: float) -> None:
        due = self._last_due[frame.arbitration_id] = max(due, self._last_due.get(frame.arbitration_id, due))
        heapq.heappush(self._queue, (due, next(self._order), frame))

    def take(self, now: float) -> list[can.Message]:
        frames = []
        while self._queue and self._queue[0][0] <= now + SLACK_S:
            frames.append(heapq.heappop(self._queue)[2])
        return frames


class FaultyBus:
    def __init__(self) -> None:
        self.to_car, self.to_supervisor = Lane(), Lane()
        self._rival_at = -math.inf
        self._faults: list[tuple[Bus, float]] = []
        self._rivals: list[tuple[Rival, float]] = []

    def begin(self, action: Bus | Rival, now: float) -> None:
        if isinstance(action, Bus):
            self._faults.append((action, now + action.seconds))
        else:
            self._rivals.append((action, now + action.seconds))

    def mend(self) -> None:
        self._faults, self._rivals = [], []

    def carry(self, frame: can.Message, lane: Lane, now: float) -> None:
        copies, due = 1, now
        if self._faults:
            self._faults = [(fault, until) for fault, until in self._faults if now < until]
        for fault, _ in self._faults:
            if not _concerns(fault.frames, frame.arbitration_id):
                continue
            copies = {"drop": 0, "duplicate": 2 * min(copies, 1)}.get(fault.fault, copies)
            due = max(due, now + (fault.delay_s or 0))
            frame = _damaged(frame, fault)
        for _ in range(copies):
            lane.put(frame, due)

    def rival_frames(self, now: float) -> list[can.Message]:
        if not self._rivals or now < self._rival_at + COMMAND_PERIOD_S - SLACK_S:
            return []
        self._rivals = [(rival, until) for rival, until in self._rivals if now < until]
        if self._rivals:
            self._rival_at = now
        return [encode(_rival_command(rival.frame, rival.enabled)) for rival, _ in self._rivals]

    def troubles(self, now: float) -> Iterator[tuple[str, float]]:
        """The name of each that is present, and how long its effect outlasts it."""
        for fault, until in self._faults:
            if now < until:
                yield from ((name, fault.delay_s or 0.0) for name in _names(fault.fault, fault.frames))
        for rival, until in self._rivals:
            if now < until:
                stream = rival.frame.partition("_")[0]
                yield f"{'rival' if rival.enabled else 'idle_rival'}:{stream}", RIVAL_REMEMBERED_S


@cache
def _names(fault: str, frames: str) -> list[str]:
    effect = _EFFECTS.get(fault, "lost")
    return [f"{effect}:{each.name.lower()}" for each in Id if _concerns(frames, each)]


def _concerns(frames: str, frame_id: int) -> bool:
    if frames in ("all", "reports", "commands"):
        return frames == "all" or (frames == "commands") == (frame_id in COMMAND_IDS)
    return frame_id == Id[frames.upper()]


def _damaged(frame: can.Message, fault: Bus) -> can.Message:
    if fault.fault in ("drop", "duplicate", "delay"):
        return frame
    data = bytearray(frame.data[:TRUNCATED_BYTES] if fault.fault == "truncate" else frame.data)
    if fault.bit is not None:
        data[fault.bit // 8 % len(data)] ^= 1 << fault.bit % 8
    damaged = can.Message(frame.timestamp, frame.arbitration_id, is_extended_id=False, data=data)
    for kind, flag in _FLAGS.items():
        setattr(damaged, flag, fault.fault == kind or getattr(frame, flag))
    return damaged


def _rival_command(frame: RivalFrame, enabled: bool) -> Message:
    """Mild values that the supervisor never sends: it cannot tell an exact copy from its own echo."""
    ulc = UlcCommand(speed_mps=1.2325, yaw_rate_radps=0.0123)
    commands: dict[str, Message] = {
        "brake": BrakeCommand(value=0.0123, unit=PedalUnit.PERCENT, enable=enabled),
        "throttle": ThrottleCommand(value=0.16, unit=PedalUnit.NONE, enable=enabled),
        "steering": SteeringCommand(angle_deg=3.0, enable=enabled),
        "gear": GearCommand(gear=Gear.NEUTRAL if enabled else None, clear=True),
        "ulc": ulc._replace(pedals=enabled, steering=enabled),
        "ulc_pedals": ulc._replace(pedals=enabled),
        "ulc_steering": ulc._replace(steering=enabled),
    }
    return commands[frame]
