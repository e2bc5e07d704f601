"""Reads a log's signals, commands and modes as samples of topics, for a writer of CSV or MCAP."""

from typing import Any, NamedTuple, Protocol

from ...audit.contents import first_states, visit_log
from ...audit.reader import LogReader, Record
from ...core import Mode
from ...protocol import COMMAND_IDS, Id, Version, decode_data
from ...recordings import KnownKit
from .time_range import WHOLE_LOG, RangeVisitor
from .topics import EVENT_TOPICS, Values, decision_samples, message_samples

# The mode is repeated, so that a plot or a viewer that starts anywhere has it.
MODE_PERIOD_S = 0.1

_MODE_NUMBERS = {mode.value: number for number, mode in enumerate(Mode)}


class Sample(NamedTuple):
    at_s: float
    unix_us: int
    topic: str
    values: Values
    """A field that is unknown is left out."""


class SampleWriter(Protocol):
    def write(self, sample: Sample) -> None: ...
    def finish(self) -> None: ...


def write_signals(reader: LogReader, writer: SampleWriter, span_s: tuple[float, float] = WHOLE_LOG) -> int:
    """Returns how many samples it wrote."""
    visitor = _Sampler(writer, span_s)
    visit_log(reader, visitor)
    writer.finish()
    return visitor.count


class _Sampler(RangeVisitor):
    def __init__(self, writer: SampleWriter, span_s: tuple[float, float]) -> None:
        super().__init__(span_s)
        self._writer = writer
        self._kit = KnownKit()
        self._brake_nm_per_mps2 = 1.0
        self._mode: Values = {}
        self._mode_due_s = self._latest_s = 0.0

    def header(self, header: Record) -> None:
        self._brake_nm_per_mps2 = float(header["policy"]["brake"]["torque_nm_per_mps2"])
        self._set_mode(first_states(header)["system"], "")

    def received(self, at_s: float, frame_id: int, flags: int, data: bytes) -> None:
        if not flags and frame_id not in COMMAND_IDS:  # Another node's commands are not what was sent.
            self.sent(at_s, frame_id, data)

    def sent(self, at_s: float, frame_id: int, data: bytes) -> None:
        if frame_id != Id.VERSION and not self.covers(at_s):
            return
        message = decode_data(frame_id, data, self._kit.dialect)
        if isinstance(message, Version):
            self._kit.follow(message)
        elif message is not None:
            for topic, values in message_samples(message, self._brake_nm_per_mps2):
                self._write(at_s, topic, values)

    def decided(self, at_s: float, kind: str, asked: dict[str, Any], outcome: list[Any]) -> None:
        if self.covers(at_s):
            for topic, values in decision_samples(kind, asked, outcome):
                self._write(at_s, topic, values)

    def record(self, at_s: float, record: Record) -> None:
        if record["event"] != "transition":
            return
        if record["chart"] == "system":
            self._set_mode(str(record["to"]), str(record["cause"]))
        if self.covers(at_s):
            self._write(
                at_s, "transitions", {name: str(record[name]) for name in EVENT_TOPICS["transitions"]}
            )

    def _set_mode(self, name: str, cause: str) -> None:
        self._mode = {"number": _MODE_NUMBERS.get(name, -1), "name": name, "cause": cause}
        self._mode_due_s = 0.0

    def _write(self, at_s: float, topic: str, values: Values) -> None:
        # As in the core, a step back in time counts as none.
        at_s = self._latest_s = max(at_s, self._latest_s)
        if at_s >= self._mode_due_s:
            self._mode_due_s = at_s + MODE_PERIOD_S
            self._write(at_s, "mode", self._mode)
        self._writer.write(Sample(at_s, self.unix_us(at_s), topic, values))
        self.count += 1
