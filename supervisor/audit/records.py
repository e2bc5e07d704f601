"""Makes what the control thread queued into records. All of this runs on the writer's thread."""

import hashlib
import json
import uuid
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from datetime import datetime, timedelta, timezone
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from ..charts import Composition
from ..core import Notice, Transition
from ..policy import Decision, Policy, Ruling, VehicleState
from .arguments import (
    REQUESTS,
    finite,
    kind_of,
    text,
    write_command,
    write_outcome,
    write_ruling,
    write_values,
)
from .calls import NOT_A_TIME_US, TICK, Call, pack
from .chain import FORMAT, FORMAT_VERSION
from .episodes import Episodes
from .privacy import Privacy

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_VEHICLE_FIELDS = [each.name for each in fields(VehicleState)]


def product_version() -> str:
    try:
        return version("dbw-supervisor")
    except PackageNotFoundError:
        return "unknown"


def document_hash(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def wall_time(wall_s: float) -> str | None:
    try:
        return (_EPOCH + timedelta(seconds=wall_s)).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    except (OverflowError, ValueError):
        return None


def header_fields(
    policy: Policy,
    charts: Composition,
    *,
    software: str | None,
    wall_s: float,
    public_key: str | None,
    simulated: bool,
) -> dict[str, Any]:
    policy_document, chart_documents = policy.model_dump(mode="json"), charts.documents()
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "product_version": product_version(),
        "software": None if software is None else text(software),
        "log_id": str(uuid.uuid4()),
        "wall_time": wall_time(wall_s),
        "simulated": simulated,
        "public_key": public_key,
        "policy_sha256": document_hash(policy_document),
        "charts_sha256": document_hash(chart_documents),
        "policy": policy_document,
        "charts": chart_documents,
    }


def transition_fields(transition: Transition, privacy: Privacy) -> dict[str, Any]:
    values = ((name, getattr(transition.vehicle, name)) for name in _VEHICLE_FIELDS)
    vehicle = {name: finite(value) if isinstance(value, float) else value for name, value in values}
    return {
        "chart": transition.chart,
        "from": transition.source,
        "to": transition.target,
        "id": transition.id,
        "rule": transition.rule,
        "cause": transition.cause,
        "detail": privacy.text(text(transition.detail)),
        "grounds": list(transition.grounds),
        "vehicle": privacy.fields(vehicle),
    }


class RecordBuilder:
    """Keeps the order of things: the calls so far are written before any record that they caused."""

    def __init__(self, policy: Policy, write: Callable[[str, dict[str, Any]], None]) -> None:
        self._write = write
        self._privacy = Privacy(
            record_position=policy.audit.record_position, record_vin=policy.audit.record_vin
        )
        self._episodes = Episodes(self._emit)
        self._calls: list[Call] = []
        self._time_s = 0.0
        self._wall_minus_time_s: float | None = None

    @property
    def clocks(self) -> dict[str, Any]:
        return self._clocks(self._time_s)

    def take(self, items: Iterable[Call]) -> None:
        privacy = self._privacy
        for item in items:
            channel = item[0]
            if channel is TICK or channel[0] == "tx":
                self._calls.append(item)
            elif channel[0] == "rx":
                self._calls.append(privacy.blanked(item) if privacy.blanks(channel[1], item[2]) else item)
            else:
                self._take_other(*item)
        self._write_calls()
        self._episodes.end_idle(self._time_s)

    def finish(self) -> None:
        self._episodes.end_all()

    def _take_other(self, channel: tuple[Any, ...], time_us: int, payload: Any) -> None:
        name = channel[0]
        self._advance(time_us)
        if name == "clock":
            self._wall_minus_time_s = payload
        elif name == "submit":
            self._take_submission(time_us, *payload)
        elif name in REQUESTS:
            self._take_request(name, time_us, *payload)
        elif name == "set_problem":
            problem, description = payload
            description = None if description is None else self._privacy.text(text(description))
            self._calls.append((channel, time_us, {"problem": problem, "description": description}))
            self._emit_in_order("problem", self._time_s, self._calls[-1][2])
        elif name == "unreadable":
            self._calls.append((channel, time_us, {}))
        elif isinstance(payload, Transition):
            self._emit_in_order(name, payload.time_s, transition_fields(payload, self._privacy))
        elif isinstance(payload, Notice):
            self._emit_in_order(name, payload.time_s, self._notice_fields(payload))
        else:
            self._emit_in_order(name, self._time_s, payload)

    def _take_request(self, name: str, time_us: int, asked: dict[str, Any], answer: object) -> None:
        arguments = {"asked": write_values(asked)} if asked else {}
        if isinstance(answer, Decision):
            self._take_decision(name, time_us, arguments, answer)
        else:
            self._calls.append(((name,), time_us, arguments))

    def _take_submission(self, time_us: int, submission: Any, decision: Decision) -> None:
        command = submission.asked if isinstance(submission, Ruling) else submission
        arguments = {"asked": write_command(command)}
        # Rules that only agreed make no difference to the core.
        if isinstance(submission, Ruling) and (submission.reasons or submission.allowed != command):
            ruling = replace(submission, reasons=self._privacy.reasons(submission.reasons))
            arguments["ruling"] = write_ruling(ruling)
        self._take_decision(kind_of(command), time_us, arguments, decision)

    def _take_decision(self, kind: str, time_us: int, arguments: dict[str, Any], decision: Decision) -> None:
        outcome, reasons = write_outcome(decision), self._privacy.reasons(decision.reasons)
        self._calls.append(((kind,), time_us, {**arguments, "outcome": outcome}))
        self._episodes.add(self._time_s, kind, arguments.get("asked", {}), outcome, reasons)

    def _notice_fields(self, notice: Notice) -> dict[str, Any]:
        privacy = self._privacy
        facts = privacy.fields({text(name): text(fact) for name, fact in notice.facts.items()})
        return {
            "code": text(notice.code),
            "message": privacy.text(text(notice.message)),
            "facts": {name: fact and privacy.text(fact) for name, fact in facts.items()},
        }

    def _write_calls(self) -> None:
        calls, self._calls = self._calls, []
        if calls:
            self._advance(calls[-1][1])
            self._emit("calls", self._time_s, {"count": len(calls), "packed": pack(calls)})

    def _advance(self, time_us: int) -> None:
        if time_us != NOT_A_TIME_US:
            self._time_s = time_us / 1e6

    def _emit_in_order(self, event: str, time_s: float, fields: dict[str, Any]) -> None:
        self._write_calls()
        self._emit(event, time_s, fields)

    def _emit(self, event: str, time_s: float, fields: dict[str, Any]) -> None:
        self._write(event, self._clocks(time_s) | fields)

    def _clocks(self, time_s: float) -> dict[str, Any]:
        offset_s = self._wall_minus_time_s
        wall = None if offset_s is None else wall_time(time_s + offset_s)
        return {"time_s": finite(time_s), "wall_time": wall}
