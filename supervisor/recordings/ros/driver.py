"""Packs decoded messages into the frames that the vendor's driver received and sent.

Clients set `enable` all the time, and the driver passes it on only while `dbw_enabled` is true. Where that
topic is missing, the reports show when it was: a command counts as enabled if its module then obeyed.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ... import protocol as kit
from ...protocol import Dialect, Message, encode_data, frame_id
from ..frames import Frame
from ..problems import Problems

RAW_FRAMES = "raw_frames"
DBW_ENABLED = "dbw_enabled"
_REBUILT = "the frames were rebuilt from the driver's decoded topics; record can_rx and can_tx too"
_INFERRED = "the topic is missing, so a command counted as enabled unless the reports show that it was not"

# The newest: it has a bit for all that the topics can say.
_DIALECT = Dialect(signed_speed=True, has_alert=True)
_ANSWER_NS = 100_000_000
_MAX_WAITING = 500
_MODULE_REPORTS = (kit.SteeringReport, kit.BrakeReport, kit.ThrottleReport)


class _Gated(NamedTuple):
    """A command that the driver holds back while it is disabled."""

    when_disabled: dict[str, Any]
    answered_by: tuple[type, ...] = _MODULE_REPORTS


_GATED: dict[type, _Gated] = {
    kit.SteeringCommand: _Gated({"enable": False}, (kit.SteeringReport,)),
    kit.BrakeCommand: _Gated({"enable": False}, (kit.BrakeReport,)),
    kit.ThrottleCommand: _Gated({"enable": False}, (kit.ThrottleReport,)),
    kit.GearCommand: _Gated({"gear": None}),
    kit.TurnSignalCommand: _Gated({"side": kit.Side.NONE}),
    kit.UlcCommand: _Gated({"pedals": False, "steering": False, "shift": False, "leave_park": False}),
}


class Timed(NamedTuple):
    time_ns: int
    channel: str
    content: Frame | Message | bool


def packed(samples: Iterable[Timed], problems: Problems) -> Iterator[Frame]:
    drivers: defaultdict[str, _Driver] = defaultdict(_Driver)
    for timed, later in _with_look_ahead(samples):
        time_s, content = round(timed.time_ns / 10**9, 6), timed.content
        if isinstance(content, Frame):
            yield Frame(time_s, content.id, content.data, timed.channel, content.kind)
        elif isinstance(content, bool):
            drivers[timed.channel].enabled = content
        else:
            problems.note_unknown(RAW_FRAMES, _REBUILT)
            message = drivers[timed.channel].passed_on(content, timed.channel, later)
            yield Frame(time_s, int(frame_id(message)), encode_data(message, _DIALECT), timed.channel)
    if any(driver.has_inferred and driver.enabled is None for driver in drivers.values()):
        problems.note_unknown(DBW_ENABLED, _INFERRED)


class _Driver:
    def __init__(self) -> None:
        self.enabled: bool | None = None
        self.has_inferred = False
        self._reports: dict[type, Any] = {}

    def passed_on(self, message: Any, channel: str, later: Iterable[Timed]) -> Any:
        if isinstance(message, _MODULE_REPORTS):
            self._reports[type(message)] = message
        gated = _GATED.get(type(message))
        if gated is None or self.enabled:
            return message
        if self.enabled is None:
            self.has_inferred = True
            answers = [self._obeys(kind, channel, later) for kind in gated.answered_by]
            if any(answers) or False not in answers:
                return message
        return message._replace(**gated.when_disabled)

    def _obeys(self, kind: type, channel: str, later: Iterable[Timed]) -> bool | None:
        """By the module's next report. One that lets go with a flag was still being commanded."""
        last = self._reports.get(kind)
        coming = (each.content for each in later if type(each.content) is kind and each.channel == channel)
        answer: Any = next(coming, last)
        if answer is None:
            return None
        has_flag = answer.override or answer.timeout or answer.watchdog_fault or answer.faults
        return bool(answer.enabled or (last and last.enabled and has_flag))


def _with_look_ahead(samples: Iterable[Timed]) -> Iterator[tuple[Timed, deque[Timed]]]:
    waiting: deque[Timed] = deque()
    for timed in samples:
        waiting.append(timed)
        while abs(timed.time_ns - waiting[0].time_ns) > _ANSWER_NS or len(waiting) > _MAX_WAITING:
            yield waiting.popleft(), waiting
    while waiting:
        yield waiting.popleft(), waiting
