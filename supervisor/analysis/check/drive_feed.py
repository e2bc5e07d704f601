"""Feeds a checked recording to the builder of the audit's HTML report and disengagement CSV."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from pathlib import Path

from ...assurance.wire.view import BusView
from ...assurance.wire.violations import Breach
from ...policy import Policy
from ...protocol import GpsPosition, Id, LicenceVin, decode_data
from ...recordings.timeline import Timeline
from ..report.drive import DriveBuilder
from ..report.drive_model import Drive
from .followers import Move
from .results import CheckResult, Event, Finding
from .wording import course, verdict

IDS = frozenset(
    {
        Id.STEERING_COMMAND,
        Id.STEERING_REPORT,
        Id.BRAKE_REPORT,
        Id.THROTTLE_REPORT,
        Id.GPS_POSITION,
        Id.LICENCE,
    }
)

# A finding is made up to half a second after its time, and the builder wants everything in order.
_LAG_S = 1.0
_MAX_WAITING = 20_000
# Earlier than September 2001, a timestamp counts from the logger's start.
_UNIX_TIME_S = 1e9
_VIN_PARTS = 3
_INITIATORS = {
    "released": "client",
    "announced_stop": "client",
    "command_timeout": "client",
    "disabled": "unknown",
    "second_commander": "kit",
}


class DriveFeed:
    def __init__(self, name: str, policy: Policy, view: BusView, timeline: Timeline, *, plots: bool) -> None:
        self._builder = DriveBuilder(Path(name).name, source=name, policy=policy, plots=plots)
        self._policy, self._view, self._timeline = policy, view, timeline
        self._listed: list[Breach] = []
        self._waiting: list[tuple[float, Callable[[], None]]] = []
        self._flushed_s = 0.0
        self._vin: dict[int, str] = {}
        self._builder.state("system", "standby")
        self._builder.message(0.0, None)
        self._flush(0.0)

    def frame(self, time_s: float, frame_id: int, data: bytes) -> None:
        message, audit = decode_data(frame_id, data, self._view.codec.dialect), self._policy.audit
        if isinstance(message, LicenceVin) and audit.record_vin:
            self._vin[message.part] = message.text
        elif audit.record_position or not isinstance(message, GpsPosition):
            self._later(time_s, self._builder.message, message)
        if time_s > self._flushed_s + 2 * _LAG_S:
            self._flush(time_s - _LAG_S)
        elif len(self._waiting) > _MAX_WAITING:  # The clock stands still.
            self._flush(time_s)

    def move(self, time_s: float, move: Move, detail: str) -> None:
        transition = partial(self._builder.transition, initiator=_INITIATORS.get(move.edge))
        sentence = f"{detail[:1].upper()}{detail[1:]}." if detail else ""
        self._later(time_s, transition, move.chart, move.source, move.target, move.edge, sentence)

    def event(self, event: Event) -> None:
        self._later(event.time_s, self._builder.notice, f"{event.cause}: {event.detail}")

    def violation(self, breach: Breach) -> None:
        self._later(breach.violation.time_s, self._list, breach)

    def finish(self, result: CheckResult) -> Drive:
        builder, drive = self._builder, self._builder.drive
        self._later(result.duration_s, builder.message, None)
        self._flush(max(time_s for time_s, _ in self._waiting))
        for index, breach in enumerate(self._listed):
            listed = drive.findings[index]
            drive.findings[index] = listed._replace(text=listed.text + course(Finding.of(breach)))
        if len(self._vin) == _VIN_PARTS:
            drive.vin = "".join(text for _, text in sorted(self._vin.items()))
        drive.facts |= {
            "Policy": self._policy.name,
            "Format": result.format or "",
            "Frames": f"{result.frames:,}",
        }
        drive.facts |= {f"Firmware, {module}": firmware for module, firmware in result.firmware.items()}
        drive.facts |= {f"Not judged in full: {name}": why for name, why in result.unjudged.items()}
        drive.facts |= {f"Warning {number}": text for number, text in enumerate(result.warnings, 1)}
        return builder.finish(verdict(result), ok=result.status == "clean", status=result.status)

    def _list(self, time_s: float, breach: Breach) -> None:
        """The breach may not be over yet, so its course is added at the end."""
        found = breach.violation
        self._builder.finding(time_s, found.rule, found.property, "violation", found.message)
        if len(self._builder.drive.findings) > len(self._listed):
            self._listed.append(breach)

    def _later(self, time_s: float, call: Callable[..., None], *arguments: object) -> None:
        self._waiting.append((time_s, partial(call, time_s, *arguments)))

    def _flush(self, until_s: float) -> None:
        if (origin_s := self._timeline.origin_s) >= _UNIX_TIME_S:
            self._builder.clock(self._flushed_s, origin_s + self._flushed_s)
        self._waiting.sort(key=itemgetter(0))
        due = [call for time_s, call in self._waiting if time_s <= until_s]
        del self._waiting[: len(due)]
        for call in due:
            call()
        self._flushed_s = until_s
