"""Describes the supervisor's mode, and whatever is wrong with its remedy, for /diagnostics."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ....core import Mode, Status
from ....policy import Reason
from .reports import REPORT_TYPES

OK, WARN, ERROR = range(3)


class Diagnosis(NamedTuple):
    level: int
    message: str
    values: dict[str, str]


def diagnose(
    status: Status, blockers: Sequence[Reason], objections: Sequence[Reason], published: Collection[str]
) -> Diagnosis:
    unknown = [topic for topic in REPORT_TYPES if topic not in published]
    values = {"mode": status.mode.value}
    values |= {f"blocker: {each.code}": _join(blockers, each.code) for each in blockers}
    values |= {f"limited or refused: {each.code}": str(each) for each in objections}
    if any(each.code == "needs_reset" for each in blockers):
        values["to reset"] = "call this node's service ~/reset, a std_srvs/Trigger"
    if status.last_disengagement:
        values["last disengagement"] = (
            f"{status.last_disengagement.cause}: {status.last_disengagement.detail}"
        )
    if unknown:
        values["unknown, so not published"] = ", ".join(unknown)
    if status.checks_off:
        values["checks off"] = ", ".join(status.checks_off)

    problems = [*map(str, blockers), *(f"{topic} is unknown" for topic in unknown), *map(str, objections)]
    message = f"{status.mode.value}: {problems[0]}" if problems else status.mode.value
    is_blind = "velocity_status" in unknown or "steering_status" in unknown
    if is_blind or status.mode in (Mode.OFFLINE, Mode.FAULTED):
        return Diagnosis(ERROR, message, values)
    return Diagnosis(
        WARN if problems or status.mode in (Mode.STOPPING, Mode.HOLDING) else OK, message, values
    )


def _join(reasons: Sequence[Reason], code: str) -> str:
    """Several can share a code, as two silent modules do."""
    return "; ".join(str(each) for each in reasons if each.code == code)
