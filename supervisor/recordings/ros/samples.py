"""Turns recorded ROS messages into the frames of the bus, in four steps.

Raw frames are preferred to decoded topics. Everything is put on one clock, and then in order. Last, the
decoded topics are packed into the frames that the vendor's driver received and sent.
"""

import heapq
import pickle
import tempfile
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any, NamedTuple

from ...protocol import COMMAND_IDS, Message, frame_id
from ..channels import MODULE_IDS, Traffic, traffic_of
from ..frames import BATCH_FRAMES, Batches, Frame, in_batches
from ..problems import Problems, RecordingError
from .driver import Timed, packed
from .topics import Fields, Topic

_BOTH_DIRECTIONS = {Traffic.REPORTS, Traffic.COMMANDS}
_SPOOL_MEMORY_BYTES = 1 << 20
_REORDER_SAMPLES = 5000
_LAG_SAMPLES = 50
_OTHER_CLOCK_NS = 10**9
_QUARTER_HOUR_NS = 900 * 10**9
STEP_BACK_NS = 10**8


class Sample(NamedTuple):
    topic: str
    channel: str
    received_ns: int
    """By the recorder's clock."""
    stamp_ns: int | None
    """By the driver's clock, if it stamped the message."""
    content: Frame | Message | bool
    """A raw frame, a decoded message, or the value of `dbw_enabled`."""
    notes: tuple[tuple[str, str], ...] = ()
    """What goes unseen if this sample's topic is used, each with the reason."""


class TopicConverter:
    """Makes the samples of one decoded topic."""

    def __init__(self, topic: Topic, channel: str, problems: Problems, notes: Mapping[str, str]) -> None:
        self.channel = channel
        self._topic, self._problems, self._notes = topic, problems, dict(notes)
        self._is_first = True

    def samples(self, values: Mapping[str, Any], received_ns: int, stamp_ns: int) -> list[Sample]:
        topic, fields = self._topic, Fields(values)
        contents = topic.convert(fields)
        for name in fields.unknown_amounts:
            self._problems.warn(f"{topic.name} has no number in {name}, which was read as 0")
        if fields.flag("fault_connector"):
            self._problems.warn(f"{topic.name} has fault_connector set, which no frame can show")
        if self._is_first and (missing := [name for name in topic.needs if name not in values]):
            self._notes[topic.name] = f"the topic has no {' or '.join(missing)} field"
        notes, self._is_first = tuple(self._notes.items()) if self._is_first else (), False
        stamp = stamp_ns if topic.is_stamped and stamp_ns else None
        return [Sample(topic.name, self.channel, received_ns, stamp, each, notes) for each in contents]


def frames_of(samples: Iterator[Sample], problems: Problems) -> Batches:
    """What was read before an error is still given."""
    errors: list[RecordingError] = []

    def until_an_error() -> Iterator[Sample]:
        try:
            yield from samples
        except RecordingError as error:
            errors.append(error)

    chosen = _noted(_preferring_raw(until_an_error()), problems)
    yield from in_batches(packed(_in_order(_on_one_clock(chosen, problems), problems), problems))
    if errors:
        raise errors[0]


def _preferring_raw(samples: Iterator[Sample]) -> Iterator[Sample]:
    """Decoded topics stand in for a direction of the by-wire bus only if no raw topic has it.

    That may be known only at the end, and a pipe cannot be read twice, so the samples wait in a file.
    """
    raw: defaultdict[str, set[Traffic]] = defaultdict(set)
    decoded: set[str] = set()
    with tempfile.SpooledTemporaryFile(_SPOOL_MEMORY_BYTES) as spool:
        spooled = 0
        while _BOTH_DIRECTIONS not in raw.values() and (batch := list(islice(samples, BATCH_FRAMES))):
            for sample in batch:
                if isinstance(sample.content, Frame):
                    if (traffic := traffic_of(sample.content)) in _BOTH_DIRECTIONS:
                        raw[sample.channel].add(traffic)
                elif not isinstance(sample.content, bool) and frame_id(sample.content) in MODULE_IDS:
                    decoded.add(sample.channel)
            pickle.dump(batch, spool)
            spooled += 1
        spool.seek(0)
        every = chain(chain.from_iterable(pickle.load(spool) for _ in range(spooled)), samples)
        if not raw:
            yield from every
            return
        bus, directions = next(iter(raw.items()))
        stands_in = decoded if len(raw) == len(decoded) == 1 else set()
        for sample in every:
            if isinstance(sample.content, Frame):
                yield sample
            elif sample.channel in stands_in and _direction(sample.content) not in directions:
                yield sample._replace(channel=bus)


def _direction(content: Message | bool) -> Traffic:
    is_sent = isinstance(content, bool) or frame_id(content) in COMMAND_IDS
    return Traffic.COMMANDS if is_sent else Traffic.REPORTS


def _noted(samples: Iterable[Sample], problems: Problems) -> Iterator[Sample]:
    for sample in samples:
        for note in sample.notes:
            problems.note_unknown(*note)
        yield sample


def _on_one_clock(samples: Iterator[Sample], problems: Problems) -> Iterator[tuple[str, Timed]]:
    """Reports keep the driver's stamps. The rest has only the recorder's time, which may be another
    computer's or a local time, so it is moved by the least that the latest reports took to be recorded.
    """
    start = list(islice(samples, _REORDER_SAMPLES))
    first_lags = (lag_ns for sample in start if (lag_ns := _report_lag_ns(sample)) is not None)
    lags_ns = deque(islice(first_lags, _LAG_SAMPLES), _LAG_SAMPLES)
    has_warned = False
    for sample in chain(start, samples):
        topic, channel, time_ns, stamp_ns, content, _ = sample
        if stamp_ns and (lag_ns := _report_lag_ns(sample)) is not None:
            if lags_ns and abs(lag_ns - lags_ns[-1]) > _OTHER_CLOCK_NS:
                lags_ns.clear()
            lags_ns.append(lag_ns)
            time_ns = stamp_ns
        else:
            offset_ns = min(lags_ns, default=0)
            time_ns -= offset_ns
            if not has_warned and not stamp_ns and _is_another_clock(offset_ns):
                has_warned = True
                problems.warn(
                    f"there are two clocks: the reports are stamped {abs(offset_ns) / 1e9:,.2f} s "
                    f"{'behind' if offset_ns > 0 else 'ahead of'} the recorder's; "
                    "the commands were moved to match"
                )
            if stamp_ns and (not lags_ns or abs(stamp_ns - time_ns) < _OTHER_CLOCK_NS):
                time_ns = stamp_ns
        yield topic, Timed(time_ns, channel, content)


def _is_another_clock(offset_ns: int) -> bool:
    """Whole quarters of an hour are a time zone."""
    return STEP_BACK_NS < offset_ns % _QUARTER_HOUR_NS < _QUARTER_HOUR_NS - STEP_BACK_NS


def _report_lag_ns(sample: Sample) -> int | None:
    """An IMU or a GPS may be another driver's, with a clock of its own."""
    if sample.stamp_ns and sample.topic.endswith("_report"):
        return sample.received_ns - sample.stamp_ns
    return None


def _in_order(samples: Iterable[tuple[str, Timed]], problems: Problems) -> Iterator[Timed]:
    """A recorder's threads write topics slightly out of turn. Samples of one instant keep their order.

    If a running topic itself goes back, the clock was set back, and the two stretches are kept apart.
    """
    waiting: list[tuple[int, int, Timed]] = []
    latest: dict[tuple[str, str], tuple[int, bool]] = {}  # Each topic's time, and whether it is running.
    given_ns = 0
    for order, (topic, timed) in enumerate(samples):
        before_ns, was_running = latest.get((topic, timed.channel), (0, False))
        if was_running and timed.time_ns < before_ns - STEP_BACK_NS:
            yield from (each for _, _, each in sorted(waiting))
            waiting, latest, given_ns = [], {}, 0
        latest[topic, timed.channel] = timed.time_ns, abs(timed.time_ns - before_ns) < STEP_BACK_NS
        heapq.heappush(waiting, (timed.time_ns, order, timed))
        if len(waiting) > _REORDER_SAMPLES:
            time_ns, _, earliest = heapq.heappop(waiting)
            if time_ns < given_ns:
                problems.warn("the messages are far out of time order, and were read as stored")
            given_ns = time_ns
            yield earliest
    yield from (each for _, _, each in sorted(waiting))
