"""Each check is shown a supervisor that is wrong, and the same scenario on the one that is right.

The wrong ones are made from outside, so that these tests hold however the core is built.
"""

from dataclasses import replace
from pathlib import Path

import pytest

from dbw_supervisor.assurance.fuzz.actions import (
    Bus,
    Car,
    Client,
    Heartbeat,
    Problem,
    Request,
    Stall,
    Submit,
    Wait,
)
from dbw_supervisor.assurance.fuzz.scenario import read_scenario
from dbw_supervisor.assurance.fuzz.session import Session
from dbw_supervisor.assurance.gateway.rig import SimulatedGateway
from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import (
    Accelerate,
    Brake,
    Decision,
    Steer,
    Throttle,
    TurnSignal,
    Verdict,
    load_policy,
)
from dbw_supervisor.protocol import (
    GearReport,
    MiscReport,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    TurnSignalCommand,
    decode,
    encode,
)
from tests.assurance.fuzz.support import driving

SOON, LATER = Wait(seconds=0.3), Wait(seconds=1.5)
LOST = Problem(name="audit_lost")
STOP, ENGAGE = Request(name="stop"), Request(name="engage")
ANEW = (Request(name="disengage"), LATER)
STRAIGHT = Steer(angle_rad=0)
FLOORED = Client(steer=STRAIGHT, throttle=Throttle(fraction=1))
LEFT = Submit(turn_signal=TurnSignal(side="left"))


def altered(frame, kind, values):
    message = decode(frame)
    return encode(message._replace(**values)) if type(message) is kind else frame


def misreading(kind, **values):
    class Misreading(Supervisor):
        def receive(self, frame, now):
            super().receive(altered(frame, kind, values) if now > 0.25 else frame, now)

    return Misreading(load_policy("default"))


def missending(kind, **values):
    class Missending(Supervisor):
        def tick(self, now):
            return [altered(frame, kind, values) for frame in super().tick(now)]

    return Missending(load_policy("default"))


def ignoring(request):
    methods = {request: lambda *_, **__: Decision(Verdict.PASSED)}
    return type("Ignoring", (Supervisor,), methods)(load_policy("default"))


def keeping_to(**sections):
    return Supervisor(load_policy({"format_version": 1, "extends": "default", **sections}))


CASES = {
    "driver_ignored": (lambda: misreading(GearReport, driver=False, gear="drive"), [Car(line="shift low")]),
    "fault_ignored": (lambda: misreading(MiscReport, fault_bus=False), [Car(line="fault misc")]),
    "drop_out_ignored": (lambda: misreading(SteeringReport, enabled=True), [Car(line="drop-out steering")]),
    "blocker_ignored": (
        lambda: misreading(MiscReport, belt_driver=True),
        [*ANEW, Car(line="unbuckle"), SOON, ENGAGE],
    ),
    "stopped_without_cause": (lambda: keeping_to(timing={"command_timeout_s": 0.1}), [Client()]),
    "client_timeout_ignored": (lambda: keeping_to(timing={"command_timeout_s": 0.6}), [Client()]),
    "steering_excess_ignored": (
        lambda: keeping_to(steering={"excess_s": 3.0}),
        [Client(steer=Steer(angle_rad=7), brake=Brake(decel_mps2=0)), LATER],
    ),
    "stuck_wheel_ignored": (
        lambda: keeping_to(steering={"following_s": 3.0}),
        [Car(line="stick-wheel"), Client(steer=Steer(angle_rad=1.2), brake=Brake(decel_mps2=0)), LATER],
    ),
    "released_instead_of_stopping": (lambda: keeping_to(reactions={"audit_lost": "release"}), [LOST]),
    "stopped_instead_of_releasing": (
        lambda: keeping_to(reactions={"module_fault": "stop"}),
        [Car(line="fault gear")],
    ),
    "stop_ignored": (lambda: ignoring("stop"), [STOP]),
    "disengage_ignored": (lambda: ignoring("disengage"), ANEW),
    "engage_refused": (lambda: keeping_to(engage={"max_speed_mps": 5.0}), []),
    "command_denied": (lambda: keeping_to(turn_signal={"allowed": False}), [LEFT]),
    "brake_too_hard": (lambda: keeping_to(brake={"stop_decel_mps2": 5.0}), [STOP, LATER]),
    "brake_too_weak": (
        lambda: keeping_to(brake={"max_decel_mps2": 3.0}),
        [Submit(brake=Brake(decel_mps2=5))],
    ),
    "throttle_withheld": (lambda: keeping_to(throttle={"max_fraction": 0.01}), [LATER]),
    "throttle_unasked": (lambda: missending(ThrottleCommand, value=0.21), []),
    "wheel_told_wrong": (lambda: keeping_to(steering={"max_angle_deg": 1.0}), []),
    "wrong_turn_signal": (lambda: missending(TurnSignalCommand, side="right"), [LEFT]),
    "acceleration_missed": (
        lambda: keeping_to(throttle={"max_accel_mps2": 0.3}),
        [Client(steer=STRAIGHT, accelerate=Accelerate(accel_mps2=1.2)), LATER, LATER],
    ),
    "stuck_throttle_ignored": (
        lambda: keeping_to(checks={"output_s": 1.0, "response_s": 2.0}),
        [Car(line="stuck-throttle"), SOON],
    ),
    "external_braking_ignored": (
        lambda: keeping_to(checks={"output_s": 1.0}),
        [Car(line="external-brake"), SOON],
    ),
    "open_cabin_ignored": (
        lambda: keeping_to(engage={"require_driver_belt": False}),
        [Car(line="unbuckle"), SOON],
    ),
    "slipped_gear_ignored": (
        lambda: misreading(GearReport, gear="drive"),
        [SOON, Car(line="change-gear"), SOON],
    ),
    "wire_ignore_bit": (lambda: missending(SteeringCommand, ignore=True), []),
    "wire_counter": (lambda: Supervisor(load_policy("watchdog")), []),
}


@pytest.mark.parametrize("check", CASES)
def test_a_wrong_supervisor_is_caught(check, monkeypatch):
    if not check.startswith("wire_"):  # The wire monitor would catch some of them first.
        monkeypatch.setattr("dbw_supervisor.assurance.wire.WireMonitor.observe", lambda *_: ())
    make_core, actions = CASES[check]
    scenario = driving(*actions, SOON)
    assert Session(scenario).replay() is None
    assert Session(scenario, core=make_core()).replay().check == check


def test_a_lost_heartbeat_must_stop_the_car():
    policy = {"format_version": 1, "extends": "default", "heartbeats": {"remote": {"timeout_s": 0.1}}}
    scenario = driving(Heartbeat(name="remote", running=False), policy=policy)
    assert Session(scenario).replay() is None
    patient = keeping_to(heartbeats={"remote": {"timeout_s": 5.0}})
    assert Session(scenario, core=patient).replay().check == "fault_ignored"


def test_an_emergency_stop_must_be_harder_than_another():
    scenario = driving(Request(name="emergency_stop"))
    assert Session(scenario).replay() is None
    assert (
        Session(scenario, core=keeping_to(brake={"emergency_decel_mps2": 2.0})).replay().check
        == "brake_too_weak"
    )


def test_the_speed_limit_must_be_kept_downhill():
    policy = {"format_version": 1, "extends": "default", "speed": {"max_mps": 11.5}}
    coasting = Client(steer=STRAIGHT, brake=Brake(decel_mps2=0))
    scenario = driving(coasting, LATER, LATER, policy=policy, grade=-0.15)
    assert Session(scenario).replay() is None
    assert Session(scenario, core=keeping_to()).replay().check == "speed_limit_exceeded"


def test_the_acceleration_limit_must_be_kept():
    scenario = driving(FLOORED, LATER, LATER, speed_mps=1.0)
    assert Session(scenario).replay() is None
    eager = keeping_to(throttle={"max_accel_mps2": 6.0})
    assert Session(scenario, core=eager).replay().check == "accel_limit_exceeded"


def test_a_stop_must_be_heard_in_the_car(monkeypatch):
    assert Session(driving(LOST)).replay() is None
    monkeypatch.setattr("dbw_supervisor.sim.chime.Chime.sound", lambda *_: None)
    assert Session(driving(LOST)).replay().check == "silent_handover"


@pytest.mark.parametrize("stack", ["vendor", "apollo"])
def test_a_gateway_that_hides_a_release_from_its_stack_is_caught(stack, monkeypatch):
    scenario = driving(Problem(name="bus_failure"), LATER, gateway=stack)
    scenario = replace(scenario, actions=(SOON, *scenario.actions))
    assert Session(scenario).replay() is None
    monkeypatch.setattr(SimulatedGateway, "from_car", lambda self, *heard: self.translator.from_car(*heard))
    assert Session(scenario).replay().check == "stack_misled"


def test_a_check_pauses_while_the_supervisor_cannot_know_and_then_resumes():
    blind = Bus(fault="garble", frames="misc_report", seconds=0.5, bit=63)
    scenario = driving(blind, Car(line="fault misc"), LATER)
    finding = Session(scenario, core=misreading(MiscReport, fault_bus=False)).replay()
    assert finding.check == "fault_ignored"
    assert finding.time_s > 0.8


def test_a_short_pause_of_the_loop_is_no_cause_for_a_stop():
    scenario = driving(Stall(seconds=0.045), SOON)
    assert Session(scenario).replay() is None
    assert (
        Session(scenario, core=keeping_to(timing={"loop_stall_s": 0.04})).replay().check
        == "stopped_without_cause"
    )


def test_an_exception_in_the_core_is_a_finding():
    core = Supervisor(load_policy("default"))
    session = Session(driving(), core=core)
    core.tick(float("nan"))
    finding = session.replay()
    assert finding.check == "internal_error"
    assert "must be finite" in finding.message


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("regressions/*.yaml")), ids=lambda p: p.stem
)
def test_a_scenario_that_once_failed_passes(path):
    assert Session(read_scenario(path)).replay() is None
