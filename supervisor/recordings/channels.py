"""Finds the by-wire bus among a recording's channels, in one pass."""

import pickle
import tempfile
from collections import defaultdict
from contextlib import ExitStack
from enum import IntEnum
from itertools import chain
from operator import attrgetter
from typing import IO

from ..protocol import DBW2_IDS, Id
from .frames import MAX_CLASSIC_BYTES, Batches, Frame
from .problems import Problems, RecordingError

MAX_CHANNELS = 256
_SPOOL_MEMORY_BYTES = 1 << 22


class Traffic(IntEnum):
    """The best evidence of a by-wire kit on a bus, from none to certain."""

    NONE = 0
    OTHER = 1
    DBW2 = 2
    COMMANDS = 3
    REPORTS = 4


# Only the three modules' own frames, at full length, count: a stock Ford bus uses several of the other ids.
_EVIDENCE: dict[int, Traffic] = {
    **dict.fromkeys(DBW2_IDS, Traffic.DBW2),
    **dict.fromkeys((Id.BRAKE_COMMAND, Id.THROTTLE_COMMAND, Id.STEERING_COMMAND), Traffic.COMMANDS),
    **dict.fromkeys((Id.BRAKE_REPORT, Id.THROTTLE_REPORT, Id.STEERING_REPORT), Traffic.REPORTS),
}
MODULE_IDS = frozenset(frame_id for frame_id, traffic in _EVIDENCE.items() if traffic >= Traffic.COMMANDS)
_channel_of = attrgetter("channel")


def traffic_of(frame: Frame) -> Traffic:
    is_full = frame.is_data and len(frame.data) == MAX_CLASSIC_BYTES
    return _EVIDENCE.get(frame.id, Traffic.OTHER) if is_full else Traffic.OTHER


class ChannelFilter:
    """Passes on the named channel, else the by-wire one, else, if there is none, all of them."""

    def __init__(self, batches: Batches, named: str | None, problems: Problems, cleanup: ExitStack) -> None:
        self.channel = named
        self._named = named is not None
        self._problems = problems
        self._traffic: defaultdict[str, Traffic] = defaultdict(lambda: Traffic.NONE)
        self._batches: Batches = map(self._noted, batches)
        if named is None:
            # The kit may wake long after the logger, and a pipe cannot be read twice.
            spool = cleanup.enter_context(tempfile.SpooledTemporaryFile(_SPOOL_MEMORY_BYTES))  # noqa: SIM115
            self._choose(spool)

    @property
    def traffic(self) -> Traffic:
        if self.channel is None:
            return max(self._traffic.values(), default=Traffic.NONE)
        return self._traffic.get(self.channel, Traffic.NONE)

    def batches(self) -> Batches:
        channel = self.channel
        for batch in self._batches:
            if channel is None or self._traffic.keys() == {channel}:
                yield batch
                continue
            if not self._named and len(rivals := self._with(Traffic.REPORTS)) > 1:
                raise self._ambiguous(rivals)
            yield [frame for frame in batch if frame.channel == channel]
        if self._traffic and channel is not None and channel not in self._traffic:
            names = ", ".join(sorted(filter(None, self._traffic)))
            has = f"it has {names}" if names else "this format records no channels"
            raise self._problems.error(f"there is no channel {channel!r}; {has}")

    def _choose(self, spool: IO[bytes]) -> None:
        spooled, last = 0, []
        for batch in self._batches:
            if self._with(Traffic.REPORTS):
                last = [batch]
                break
            pickle.dump(batch, spool)
            spooled += 1
        spool.seek(0)
        self._batches = chain((pickle.load(spool) for _ in range(spooled)), last, self._batches)
        candidates = self._with(Traffic.REPORTS) or self._with(Traffic.COMMANDS)
        if len(candidates) > 1:
            raise self._ambiguous(candidates)
        if candidates or len(self._traffic) == 1:
            (self.channel,) = candidates or self._traffic

    def _noted(self, batch: list[Frame]) -> list[Frame]:
        traffic = self._traffic
        unsettled = {name for name in set(map(_channel_of, batch)) if traffic[name] < Traffic.REPORTS}
        if len(traffic) > MAX_CHANNELS:
            raise self._problems.error(f"there are more than {MAX_CHANNELS} channels")
        if unsettled:
            for name in unsettled:
                traffic[name] = max(traffic[name], Traffic.OTHER)
            for frame in batch:
                if frame.id in _EVIDENCE and frame.channel in unsettled:
                    traffic[frame.channel] = max(traffic[frame.channel], traffic_of(frame))
        return batch

    def _with(self, traffic: Traffic) -> list[str]:
        return sorted(name for name, found in self._traffic.items() if found is traffic)

    def _ambiguous(self, names: list[str]) -> RecordingError:
        return self._problems.error(f"by-wire traffic is on {' and '.join(names)}; choose one with --channel")
