"""Reads an audit log as a `Drive`. Only the format is relied on, not today's policy schema or charts."""

from datetime import datetime
from pathlib import Path
from typing import Any

from ...audit.calls import NOT_A_TIME_US, unpack
from ...audit.reader import LogReader, Progress, Record
from ...charts.composition import ORDER
from ...protocol import COMMAND_IDS, Id
from .drive import DriveBuilder
from .drive_model import Drive


def read_drive(
    path: Path | str, key: Path | str | None = None, progress: Progress | None = None, *, plots: bool = True
) -> Drive:
    """As far as the log verifies. Without `plots` there is enough for the export, but not for the report."""
    reader = LogReader(path, key, progress)
    integrity = reader.integrity
    builder = DriveBuilder(Path(integrity.log).name, source=integrity.log, plots=plots)
    feeder = _Feeder(builder, plots)
    for record in reader:
        with reader.interpreting(record):
            feeder.take(record)
    builder.drive.integrity = integrity
    status = "sealed_with_loss" if integrity.state == "sealed" and integrity.has_gap else integrity.state
    return builder.finish(str(integrity), ok=integrity.ok, status=status)


class _Feeder:
    def __init__(self, builder: DriveBuilder, plots: bool) -> None:
        self._builder, self._drive = builder, builder.drive
        self._plots = plots
        # Another node's commands are not what was allowed.
        self._skipped_ids = set(COMMAND_IDS)
        # A decision's record comes before the calls around it, and waits here for its own.
        self._decisions: list[Record] = []

    def take(self, record: Record) -> None:
        event, time_s = record["event"], record.get("time_s")
        if event == "header":
            self._take_header(record)
        elif time_s is None:
            return
        elif event == "decision":
            self._decisions += [record] if record["reasons"] else []
        elif event in ("calls", "transition"):
            if record["wall_time"]:
                wall = datetime.fromisoformat(record["wall_time"].replace("Z", "+00:00"))
                self._builder.clock(time_s, wall.timestamp())
            if event == "calls":
                self._take_calls(record["packed"])
            else:
                names = ("chart", "from", "to", "cause", "detail")
                chart, source, target, cause, detail = (str(record[name]) for name in names)
                self._builder.transition(time_s, chart, source, target, cause, detail)
        elif text := self._describe(record):
            self._builder.notice(time_s, text)

    def _take_header(self, header: Record) -> None:
        builder, drive, policy = self._builder, self._drive, header["policy"]
        builder.brake_nm_per_mps2 = float(policy["brake"]["torque_nm_per_mps2"])
        builder.driver_has_pedals = policy["axes"]["pedals"] == "none"
        if not policy["audit"]["record_position"]:
            self._skipped_ids.add(Id.GPS_POSITION)
        drive.log_id, drive.simulated = str(header["log_id"]), bool(header["simulated"])
        if software := header.get("software"):
            drive.facts["Software"] = str(software)
        drive.facts |= {
            "Policy": str(policy["name"]),
            "Policy SHA-256": str(header["policy_sha256"]),
            "Charts SHA-256": str(header["charts_sha256"]),
            "Written by": f"dbw-supervisor {header['product_version']}",
            "Log id": drive.log_id,
            "Public key": str(header["public_key"] or "none"),
        }
        first_states = {
            name: next(iter(chart["states"]))
            for file, chart in header["charts"].items()
            for name in chart.get("instances") or [file]
        }
        for name in dict.fromkeys(("system", *ORDER, *first_states)):
            if name in first_states:
                builder.state(name, first_states[name])

    def _take_calls(self, packed: str) -> None:
        builder = self._builder
        for channel, time_us, payload in unpack(packed):
            name, time_s = channel[0], time_us / 1e6
            if name == "tick" or time_us == NOT_A_TIME_US:
                continue
            if name == "rx":
                if not channel[2] and channel[1] not in self._skipped_ids:
                    builder.frame(time_s, channel[1], payload)
            elif name == "tx":
                if self._plots:
                    builder.frame(time_s, channel[1], payload)
            elif "outcome" in payload:
                self._take_decision(time_s, name, payload)

    def _take_decision(self, time_s: float, kind: str, arguments: dict[str, Any]) -> None:
        builder, (verdict, codes, *_) = self._builder, arguments["outcome"]
        while self._decisions and self._decisions[0]["time_s"] <= time_s:
            record = self._decisions.pop(0)
            for reason in record["reasons"]:
                rule, code, message = str(reason["rule"]), str(reason["code"]), reason["message"]
                builder.finding(
                    time_s, rule, code, _shown(record["verdict"]), f"{record['kind']}: {message}", 0
                )
        for code in codes:
            builder.recurrence(code, _shown(verdict))
        if kind == "steer" and type(angle_rad := arguments["asked"].get("angle_rad")) in (float, int):
            builder.asked(time_s, angle_rad)

    def _describe(self, record: Record) -> str | None:
        """The text for the list of notices, if the record belongs there."""
        match record["event"]:
            case "notice" if record["code"] == "vin":
                self._drive.vin = str(record["facts"]["vin"] or "") or None
            case "notice" if record["code"] == "firmware":
                self._drive.facts[f"Firmware, {record['facts']['module']}"] = (
                    "{firmware} on {platform}".format_map(record["facts"])
                )
            case "notice":
                return f"{record['code']}: {record['message']}"
            case "problem":
                return f"{record['problem']}: {record['description'] or 'over'}"
            case "send_failure":
                return f"frame 0x{record['frame_id']:03X} was not sent: {record['error']}"
            case "gap":
                return "the log loses calls from here on"
            case "loss":
                return f"the gap in the log ends, with {record['lost']} calls and events lost"
        return None


def _shown(verdict: str) -> str:
    return "warned" if verdict == "passed" else str(verdict)
