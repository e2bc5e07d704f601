import re

import pytest

from dbw_supervisor.policy import Decision, Steer, Verdict
from dbw_supervisor.policy.decision import RULES_AND_REMEDIES, accept, deny, reason

# Programs match on these codes, so none may go or move to another rule.
PROMISED = {
    "BUS-1": "no_kit",
    "BUS-2": "unsupported_kit",
    "BUS-4": "unknown_value invalid_command",
    "BUS-6": "second_commander",
    "ENG-1": "refused_by_chart not_engaged",
    "ENG-2": "unlicensed driver_on_pedal driver_on_wheel cancel_button door_open driver_unbuckled "
    "parking_brake too_fast",
    "ENG-7": "releasing",
    "WDC-1": "watchdog_event",
    "WDC-3": "watchdog_will_brake",
    "WDC-4": "watchdog_stays_armed",
    "LIM-1": "steering_angle lateral_accel",
    "LIM-2": "steering_rate",
    "LIM-4": "brake_saturated",
    "LIM-5": "throttle_limit throttle_while_braking speed_limit",
    "LIM-6": "shift_in_progress shift_while_moving shift_without_brake shift_not_ready",
    "LIM-8": "axis_not_granted",
    "LIM-9": "ulc_shift_not_allowed",
    "LIM-10": "rule_limited rule_denied rule_failed",
    "LIM-11": "no_brake_to_stop_with",
    "REA-4": "audit_lost stop_in_progress stop_latched",
    "REA-5": "module_fault report_timeout bus_failure",
    "REA-6": "needs_reset",
    "REA-9": "internal_error",
    "REA-10": "shutdown",
}
COMMAND = Steer(angle_rad=0)
DOOR = reason("door_open", "the hood is open")


@pytest.mark.parametrize("rule", PROMISED)
def test_reason_codes_are_stable(rule):
    assert {reason(code, "").rule for code in PROMISED[rule].split()} == {rule}


def test_every_reason_has_a_rule_and_a_remedy():
    for code in RULES_AND_REMEDIES:
        assert re.fullmatch(r"[A-Z]{2,3}-\d+", reason(code, "").rule)
        assert reason(code, "").remedy


def test_a_reason_carries_what_was_asked_and_allowed():
    fast = reason("too_fast", "too fast", asked=9, allowed=2)
    assert (fast.asked, fast.allowed, DOOR.asked, DOOR.allowed) == (9, 2, None, None)


@pytest.mark.parametrize(
    ("decision", "expected", "truth", "text"),
    [
        (accept(COMMAND), Decision(Verdict.PASSED, (), COMMAND), True, "passed"),
        (
            accept(COMMAND, [DOOR]),
            Decision(Verdict.LIMITED, (DOOR,), COMMAND),
            True,
            "limited: the hood is open (close it)",
        ),
        (
            deny(DOOR, DOOR),
            Decision(Verdict.DENIED, (DOOR, DOOR), None),
            False,
            "denied: the hood is open (close it); the hood is open (close it)",
        ),
    ],
)
def test_a_decision_is_true_unless_denied_and_reads_as_a_sentence(decision, expected, truth, text):
    assert (decision, bool(decision), str(decision)) == (expected, truth, text)
