"""Reads an audit log as a `Drive`."""

from pathlib import Path
from typing import Any

from ...audit.contents import LogVisitor, first_states, visit_log
from ...audit.reader import LogReader, Progress, Record
from ...charts.composition import ORDER
from ...protocol import COMMAND_IDS
from .drive import DriveBuilder
from .drive_model import Drive


def read_drive(
    path: Path | str, key: Path | str | None = None, progress: Progress | None = None, *, plots: bool = True
) -> Drive:
    """As far as the log verifies. Without `plots` there is enough for the export, but not for the report."""
    reader = LogReader(path, key, progress)
    visitor = DriveVisitor(reader, plots=plots)
    visit_log(reader, visitor)
    return visitor.finish()


class DriveVisitor(LogVisitor):
    def __init__(self, reader: LogReader, *, plots: bool) -> None:
        self._integrity, self._plots = reader.integrity, plots
        self.builder = DriveBuilder(Path(reader.integrity.log).name, source=reader.integrity.log, plots=plots)

    def header(self, header: Record) -> None:
        builder, drive, policy = self.builder, self.builder.drive, header["policy"]
        builder.brake_nm_per_mps2 = float(policy["brake"]["torque_nm_per_mps2"])
        builder.driver_has_pedals = policy["axes"]["pedals"] == "none"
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
        states = first_states(header)
        for name in dict.fromkeys(("system", *ORDER)):  # The gateway's chart gets a lane only if it ran.
            if name in states:
                builder.state(name, states[name])

    def clock(self, zero_wall_s: float) -> None:
        self.builder.clock(0.0, zero_wall_s)

    def received(self, at_s: float, frame_id: int, flags: int, data: bytes) -> None:
        if not flags and frame_id not in COMMAND_IDS:  # Another node's commands are not what was allowed.
            self.builder.frame(at_s, frame_id, data)

    def sent(self, at_s: float, frame_id: int, data: bytes) -> None:
        if self._plots:
            self.builder.frame(at_s, frame_id, data)

    def decided(self, at_s: float, kind: str, asked: dict[str, Any], outcome: list[Any]) -> None:
        verdict, codes, *_ = outcome
        for code in codes:
            self.builder.recurrence(code, shown_verdict(verdict))
        if kind == "steer" and type(asked.get("angle_rad")) in (float, int):
            self.builder.asked(at_s, asked["angle_rad"])

    def record(self, at_s: float, record: Record) -> None:
        builder, drive = self.builder, self.builder.drive
        match record["event"]:
            case "transition":
                names = ("chart", "from", "to", "cause", "detail")
                chart, source, target, cause, detail = (str(record[name]) for name in names)
                builder.transition(at_s, chart, source, target, cause, detail)
            case "decision":
                for reason in record["reasons"]:
                    rule, code, verdict = str(reason["rule"]), str(reason["code"]), record["verdict"]
                    message = f"{record['kind']}: {reason['message']}"
                    builder.finding(at_s, rule, code, shown_verdict(verdict), message, 0)
            case "notice" if record["code"] == "vin":
                drive.vin = str(record["facts"]["vin"] or "") or None
            case "notice" if record["code"] == "firmware":
                facts = record["facts"]
                drive.facts[f"Firmware, {facts['module']}"] = f"{facts['firmware']} on {facts['platform']}"
            case _ if text := notice_text(record):
                builder.notice(at_s, text)

    def finish(self) -> Drive:
        integrity = self.builder.drive.integrity = self._integrity
        status = "sealed_with_loss" if integrity.state == "sealed" and integrity.has_gap else integrity.state
        return self.builder.finish(str(integrity), ok=integrity.ok, status=status)


def notice_text(record: Record) -> str | None:
    """A record in words, if it belongs in a list of notices."""
    match record["event"]:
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


def shown_verdict(verdict: str) -> str:
    """Of a decision that has reasons: one that passed with them is a warning."""
    return "warned" if verdict == "passed" else str(verdict)
