"""Words the denials that only the runtime can give."""

from ...core import Transition
from ...policy import Reason
from ...policy.decision import RULES_AND_REMEDIES, reason

CLOSED = reason("shutdown", "the guard has ended")


def too_late(method: str, age_s: float) -> Reason:
    return Reason(
        code="too_late",
        rule={"submit": "LIM-10", "heartbeat": "REA-12"}.get(method, "ENG-1"),
        message=f"the call to {method} took {age_s * 1000:.0f} ms to reach the supervisor",
        remedy="call again; keep rules quick, and the machine unloaded",
    )


def supervisor_lost(description: str) -> Reason:
    return Reason(
        code="supervisor_lost",
        rule="RUN-3",
        message=description,
        remedy="take over the car, then start a new guard",
    )


def engaging_ended(transition: Transition) -> Reason:
    if transition.cause in RULES_AND_REMEDIES:
        return reason(transition.cause, transition.detail)
    return Reason(
        code=transition.cause,
        rule=transition.rule,
        message=transition.detail,
        remedy="engage again once the status shows no blockers",
    )
