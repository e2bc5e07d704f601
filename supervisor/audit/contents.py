"""Hands what a log holds to its readers in order of time, with the calls unpacked.

Only the format is relied on, not today's policy schema or charts, so this reads the log of any release.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from .calls import NOT_A_TIME_US, Call, unpack
from .privacy import Privacy
from .reader import LogReader, Record


class LogVisitor:
    """Override what you need. `at_s` counts from the first frame or decision, and is 0 before it."""

    def header(self, header: Record) -> None: ...

    def clock(self, zero_wall_s: float) -> None:
        """The Unix time at which `at_s` is 0. It is repeated, and moves if the wall clock was set."""

    def received(self, at_s: float, frame_id: int, flags: int, data: bytes) -> None:
        """`flags` are 0 for a classic data frame. A frame that the log blanked for privacy is left out."""

    def sent(self, at_s: float, frame_id: int, data: bytes) -> None:
        """A frame that failed to reach the bus is left out."""

    def decided(self, at_s: float, kind: str, asked: dict[str, Any], outcome: list[Any]) -> None:
        """A command or a request, with the verdict, the codes and, if limited, the command as applied."""

    def record(self, at_s: float, record: Record) -> None:
        """Any record but the header and the packed calls."""


def visit_log(reader: LogReader, *visitors: LogVisitor) -> None:
    """As far as the log verifies: `reader.integrity` then says how far that was."""
    walk, record = _Walk(visitors), None
    for record in reader:
        with reader.interpreting(record):
            walk.take(record)
    if record is not None:
        with reader.interpreting(record):
            walk.finish()


def first_states(header: Record) -> dict[str, str]:
    """Where each chart begins."""
    return {
        name: next(iter(chart["states"]))
        for file, chart in header["charts"].items()
        for name in chart.get("instances") or [file]
    }


class _Walk:
    def __init__(self, visitors: Sequence[LogVisitor]) -> None:
        self._visitors = visitors
        self._privacy = Privacy(record_position=True, record_vin=True)
        self._zero_s: float | None = None
        self._wall_minus_time_s: float | None = None
        # The records of an episode may stand before the calls around them, and wait here for their own.
        self._early: list[Record] = []
        # The frames of the last tick, which a `send_failure` may yet take back.
        self._sent: list[tuple[float, int, bytes]] = []

    def take(self, record: Record) -> None:
        event, time_s = record["event"], record.get("time_s")
        if event == "header":
            audit = record["policy"]["audit"]
            self._privacy = Privacy(record_position=audit["record_position"], record_vin=audit["record_vin"])
            for visitor in self._visitors:
                visitor.header(record)
        elif time_s is None:
            return
        elif event in ("decision", "episode"):
            self._early.append(record)
        elif event == "calls":
            self._set_clock(record)
            for call in unpack(record["packed"]):
                self._take_call(call)
        else:
            if event == "send_failure":
                failed = (record["frame_id"], bytes.fromhex(record["data"]))
                self._sent = [frame for frame in self._sent if frame[1:] != failed]
            if event == "transition":
                self._set_clock(record)
            self._give_record(record, self._since_zero(time_s, starts=event == "transition"))

    def finish(self) -> None:
        self._give_sent()
        for record in self._early:
            if record["event"] == "episode":
                self._give_record(record, self._since_zero(record["time_s"]))

    def _take_call(self, call: Call) -> None:
        channel, time_us, payload = call
        name, time_s = channel[0], time_us / 1e6
        if time_us == NOT_A_TIME_US:
            return
        if name == "tx":
            self._sent.append((self._since_zero(time_s), channel[1], payload))
            return
        if self._sent:
            self._give_sent()
        if name == "rx":
            if not self._privacy.blanks(channel[1], payload):
                at_s = self._since_zero(time_s)
                for visitor in self._visitors:
                    visitor.received(at_s, channel[1], channel[2], payload)
        elif name != "tick" and "outcome" in payload:
            at_s = self._since_zero(time_s)
            self._give_early(time_s)
            for visitor in self._visitors:
                visitor.decided(at_s, name, payload.get("asked", {}), payload["outcome"])

    def _give_sent(self) -> None:
        frames, self._sent = self._sent, []
        for frame in frames:
            for visitor in self._visitors:
                visitor.sent(*frame)

    def _give_early(self, until_s: float) -> None:
        while self._early and self._early[0]["time_s"] <= until_s:
            record = self._early.pop(0)
            self._give_record(record, self._since_zero(record["time_s"]))

    def _give_record(self, record: Record, at_s: float) -> None:
        for visitor in self._visitors:
            visitor.record(at_s, record)

    def _set_clock(self, record: Record) -> None:
        if record["wall_time"]:
            wall_s = datetime.fromisoformat(record["wall_time"].replace("Z", "+00:00")).timestamp()
            self._wall_minus_time_s = wall_s - record["time_s"]
            self._give_clock()

    def _give_clock(self) -> None:
        if self._zero_s is not None and self._wall_minus_time_s is not None:
            for visitor in self._visitors:
                visitor.clock(self._zero_s + self._wall_minus_time_s)

    def _since_zero(self, time_s: float, *, starts: bool = True) -> float:
        if self._zero_s is None:
            if not starts:
                return 0.0
            self._zero_s = time_s
            self._give_clock()
        return time_s - self._zero_s
