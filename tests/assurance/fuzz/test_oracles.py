"""Each oracle is shown a supervisor that is wrong, and the same scenario on the one that is right."""

from dataclasses import replace
from pathlib import Path

import pytest

from dbw_supervisor.assurance.fuzz.actions import Bus, Car, Client, Problem, Request, Stall, Submit, Wait
from dbw_supervisor.assurance.fuzz.scenario import read_scenario
from dbw_supervisor.assurance.fuzz.session import Session
from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import Brake, TurnSignal, load_policy
from tests.assurance.fuzz.support import charts_with, driving

SOON = Wait(seconds=0.3)
NOISE = Bus(fault="delay", frames="reports", seconds=5.0, delay_s=0.03)
FAULT = Car(line="flag-only steering")
LOST = Problem(name="audit_lost")
ANEW = (Request(name="disengage"), SOON)


@pytest.mark.parametrize(
    ("check", "transition", "changes", "actions"),
    [
        (
            "driver_ignored",
            "driver_takes_over",
            {"when": "driver_takes_over and at_rest"},
            [Car(line="shift drive")],
        ),
        ("silent_handover", "force_stop", {"emits": ["stop_forced"]}, [LOST]),
        ("client_timeout_ignored", "force_stop", {"when": "audit_lost"}, [Client()]),
        ("module_fault_ignored", "release_on_fault", {"when": "must_release and at_rest"}, [FAULT]),
        (
            "loop_stall_ignored",
            "release_on_fault",
            {"when": "must_release and at_rest"},
            [Stall(seconds=0.1)],
        ),
        ("released_instead_of_stopping", "release_on_fault", {"when": "must_release or must_stop"}, [LOST]),
        ("holding_in_motion", "come_to_rest", {"when": "can_stop"}, [Request(name="stop")]),
        (
            "forced_stop_ended",
            "disengage",
            {"when": "disengage_requested"},
            [LOST, Request(name="disengage")],
        ),
        ("reset_despite_cause", "reset", {"when": "reset_requested"}, [FAULT, SOON, Request(name="reset")]),
        ("left_fault_without_reset", "reset", {"when": "kit_identified and not chime_under_way"}, [FAULT]),
        ("stop_ignored", "stop", {"when": "stop_requested and at_rest"}, [Request(name="stop")]),
        (
            "blocker_ignored",
            "engage",
            {"when": "engage_requested"},
            [Car(line="unbuckle"), *ANEW, Request(name="engage")],
        ),
    ],
)
@pytest.mark.parametrize("noise", [[], [NOISE]], ids=["clean bus", "late reports"])
def test_a_broken_chart_is_caught(check, transition, changes, actions, noise):
    scenario = driving(*noise, *actions, SOON)
    assert Session(scenario).replay() is None
    assert Session(replace(scenario, charts=charts_with(transition, **changes))).replay().check == check


@pytest.mark.parametrize(
    ("check", "section", "values", "actions"),
    [
        ("brake_too_weak", "brake", {"stop_decel_mps2": 1.0}, [Client()]),
        ("brake_too_hard", "brake", {"stop_decel_mps2": 3.0}, [Request(name="stop")]),
        ("brake_too_weak", "brake", {"max_decel_mps2": 3.0}, [Submit(brake=Brake(decel_mps2=5))]),
        ("throttle_withheld", "throttle", {"max_fraction": 0.1}, []),
        ("wheel_told_wrong", "steering", {"max_angle_deg": 2.0}, []),
        ("engage_refused", "engage", {"max_speed_mps": 5.0}, []),
        ("command_denied", "turn_signal", {"allowed": False}, [Submit(turn_signal=TurnSignal(side="left"))]),
        ("disengaged_without_cause", "timing", {"command_timeout_s": 0.1}, [Client()]),
    ],
)
def test_a_supervisor_that_keeps_to_other_numbers_is_caught(check, section, values, actions):
    scenario = driving(*actions, SOON)
    other = load_policy({"format_version": 1, "extends": "default", section: values})
    assert Session(scenario).replay() is None
    assert Session(scenario, core=Supervisor(other)).replay().check == check


def test_an_exception_in_the_core_is_a_finding(monkeypatch):
    monkeypatch.setattr("dbw_supervisor.core.gating.gate.Gate.judge", lambda *_: 1 / 0)
    finding = Session(driving()).replay()
    assert finding.check == "internal_error"
    assert "ZeroDivisionError" in finding.message


def test_the_wire_monitor_takes_part():
    counting = Supervisor(load_policy("watchdog"))
    assert Session(driving(), core=counting).replay().check == "wire_counter"


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("regressions/*.yaml")), ids=lambda p: p.stem
)
def test_a_bug_that_the_fuzzer_found_stays_fixed(path):
    assert Session(read_scenario(path)).replay() is None
