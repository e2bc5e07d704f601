"""What the checks let pass and what they catch, beyond the one case that each has in `test_every_check`."""

from copy import copy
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
    Topics,
    Wait,
)
from dbw_supervisor.assurance.fuzz.finding import Finding
from dbw_supervisor.assurance.fuzz.scenario import read_scenario
from dbw_supervisor.assurance.fuzz.session import Program, Session
from dbw_supervisor.assurance.gateway.clients import MODULES, VendorDriver
from dbw_supervisor.assurance.gateway.rig import SimulatedGateway
from dbw_supervisor.core import Supervisor
from dbw_supervisor.core.gating.efforts import Efforts
from dbw_supervisor.core.sensing.vehicle import Vehicle
from dbw_supervisor.policy import Accelerate, Shift, Steer, Throttle, TurnSignal, Ulc, load_policy
from dbw_supervisor.protocol import BrakeReport, MiscReport, SteeringReport
from dbw_supervisor.runtime.gateway.clears import ClearRun
from dbw_supervisor.runtime.gateway.core_state import CoreState
from dbw_supervisor.runtime.gateway.enables import Count, Enables
from dbw_supervisor.runtime.gateway.life_cycle import LifeCycle
from dbw_supervisor.runtime.gateway.shifting import GearRequests, SignalRequests
from tests.assurance.fuzz.support import LATER, SOON, driving
from tests.assurance.fuzz.wrong_supervisors import PASSED, charted, keeping_to, misreading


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


def through_the_gateway(*actions, stack="vendor"):
    scenario = driving(*actions, gateway=stack)
    return replace(scenario, actions=(SOON, *scenario.actions))


@pytest.mark.parametrize(
    ("check", "mistake"),
    [
        ("stack_dropped", lambda session: session.core.disengage(session.now)),
        ("plan_not_passed_on", lambda session: setattr(session.core, "submit", lambda *_: PASSED)),
        (
            "engaged_without_an_edge",
            lambda session: (session.stop(), session.perform(SOON), session.core.engage(session.now)),
        ),
    ],
)
def test_a_gateway_that_does_not_follow_its_stack_is_caught(check, mistake):
    session = Session(through_the_gateway(LATER))
    assert session.replay() is None
    with pytest.raises(Finding) as caught:
        mistake(session)
        session.perform(Client(steer=Steer(angle_rad=0.3), throttle=Throttle(fraction=0.2)))
        session.perform(SOON)
    assert caught.value.check == check


@pytest.mark.parametrize("kept", [("brake", "throttle"), ("steering", "throttle")])
def test_a_gateway_that_drives_on_without_a_topic_is_caught(kept, monkeypatch):
    scenario = through_the_gateway(SOON, Topics(published=kept), LATER)
    assert Session(scenario).replay() is None
    monkeypatch.setattr(VendorDriver, "commands", with_every_topic(VendorDriver.commands))
    assert Session(scenario).replay().check == "partial_drop_ignored"


ENGAGE, DISENGAGE, STOP = (Request(name=name) for name in ("engage", "disengage", "stop"))


@pytest.mark.parametrize(
    ("check", "actions", "mistake"),
    [
        ("drop_taken_for_silence", [DISENGAGE], (Enables, "axis_dropped", lambda *_: False)),
        (
            "operators_stop_ended",
            [STOP, SOON, DISENGAGE, SOON, ENGAGE],
            (LifeCycle, "blockers", []),
        ),
        (
            "engaged_on_an_old_request",
            [Car(line="grab 4"), SOON, ENGAGE, LATER, Car(line="let-go")],
            (ClearRun, "is_old", lambda *_: False),
        ),
        (
            "refusal_unheard",
            [DISENGAGE, LATER, Car(line="unbuckle"), SOON, ENGAGE, SOON],
            (LifeCycle, "_refuse", lambda *_, **__: None),
        ),
        ("stack_shut_out_of_its_stop", [Problem(name="audit_lost")], (CoreState, "stop_is_steerable", False)),
        ("gateway_reset_a_stop", [Client(), LATER], (CoreState, "is_held_in_park", True)),
        (
            "request_not_passed_on",
            [Car(line="grab 4"), SOON, Car(line="let-go"), LATER, ENGAGE, SOON],
            (LifeCycle, "hear_clear", lambda *_, **__: None),
        ),
        (
            "shift_or_signal_not_passed_on",
            [Submit(turn_signal=TurnSignal(side="left")), SOON],
            (SignalRequests, "hear", lambda *_: None),
        ),
        (
            "shift_or_signal_not_passed_on",
            [Submit(shift=Shift(gear="park")), SOON],
            (GearRequests, "hear", lambda *_: None),
        ),
        (
            "engaged_on_an_old_edge",
            [DISENGAGE, LATER, Topics(enabled=("steering",)), ENGAGE, LATER, Topics()],
            ("dbw_supervisor.runtime.gateway.life_cycle.RISE_TOGETHER_S", 10.0),
        ),
        (
            "stuck_count_obeyed",
            [DISENGAGE, LATER, Topics(counts=True), ENGAGE, SOON, Topics(), SOON],
            (Count, "is_new", lambda *_: True),
        ),
    ],
)
def test_a_gateway_that_misreads_a_request_is_caught(check, actions, mistake, monkeypatch):
    scenario = through_the_gateway(SOON, *actions)
    assert Session(scenario).replay() is None
    monkeypatch.setattr(*mistake)
    assert Session(scenario).replay().check == check


def with_every_topic(commands):
    def wrong(driver, clears):
        everything = copy(driver)
        everything.modules = MODULES
        return commands(everything, clears)

    return wrong


@pytest.mark.parametrize("stack", ["vendor", "apollo"])
def test_a_gateway_that_hides_a_release_from_its_stack_is_caught(stack, monkeypatch):
    scenario = through_the_gateway(Problem(name="bus_failure"), LATER, stack=stack)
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


@pytest.mark.parametrize(
    ("trouble", "impatience"),
    [
        (Bus(fault="drop", frames="gear_report", seconds=0.14), {"timing": {"slow_report_timeout_s": 0.12}}),
        (Car(line="wrong-value steering speed_mps 5"), {"checks": {"speed_disagreement_s": 0.2}}),
    ],
)
def test_a_trouble_is_no_cause_before_the_policys_wait_is_over(trouble, impatience):
    scenario = driving(trouble, SOON, full_bus=True)
    assert Session(scenario).replay() is None
    assert Session(scenario, core=keeping_to(**impatience)).replay().check == "wrong_cause"


EMERGENCY, NEVER = Request(name="emergency_stop"), "internal_error"
SLOWING = Client(steer=Steer(angle_rad=0), accelerate=Accelerate(accel_mps2=-3))
FLICK = (DISENGAGE, LATER, Car(line="grab -12"), SOON, Car(line="let-go"), Wait(seconds=0.07))


@pytest.mark.parametrize(
    ("check", "actions", "speed_mps", "make_core"),
    [
        (
            "braking_cut_short",
            [SLOWING, SOON, Car(line="fault gear")],
            10,
            lambda: charted(continue_braking=NEVER, continue_braking_alone=NEVER),
        ),
        ("forced_stop_ended", [STOP, EMERGENCY, DISENGAGE], 10, lambda: charted(take_over_stop=NEVER)),
        (
            "disengage_ignored",
            [STOP, DISENGAGE],
            10,
            lambda: charted(may_disengage="disengage_requested and engaged"),
        ),
        ("blocker_ignored", [*FLICK, ENGAGE], 0, lambda: misreading(SteeringReport, angle_deg=0.0)),
        ("throttle_unasked", [Car(line="brake 120")], 10, lambda: misreading(BrakeReport, driver=False)),
        (
            "stuck_wheel_ignored",
            [Car(line="runaway-wheel 200"), SOON],
            30,
            lambda: misreading(SteeringReport, angle_deg=5.7),
        ),
    ],
)
def test_a_check_has_more_than_its_plainest_case(check, actions, speed_mps, make_core):
    scenario = driving(*actions, speed_mps=speed_mps)
    assert Session(scenario).replay() is None
    assert Session(scenario, core=make_core()).replay().check == check


def test_a_fault_must_not_end_the_ulcs_braking(monkeypatch):
    stopping = Client(ulc=Ulc(speed_mps=0, curvature_per_m=0))
    scenario = driving(stopping, LATER, Car(line="flag-only gear"), policy="ulc")
    assert Session(scenario).replay() is None
    monkeypatch.setattr(Efforts, "is_braking", False)
    assert Session(scenario).replay().check == "braking_cut_short"


def test_the_envelope_must_close_ahead_of_a_car_that_speeds_up(monkeypatch):
    scenario = driving(Client(steer=Steer(angle_rad=1.5), throttle=Throttle(fraction=1)), LATER, LATER)
    assert Session(scenario).replay() is None
    monkeypatch.setattr("dbw_supervisor.core.sending.steering.WHEEL_LAG_S", 0.0)
    assert Session(scenario).replay().check == "envelope_closes_late"


def test_a_yaw_rate_in_reverse_must_turn_the_wheel_the_right_way(monkeypatch):
    scenario = driving(Client(ulc=Ulc(speed_mps=-2.8, yaw_rate_radps=0.2)), SOON, policy="ulc")
    scenario = replace(scenario, car=replace(scenario.car, gear="reverse", speed_mps=-2.8))
    assert Session(scenario).replay() is None
    monkeypatch.setattr(Vehicle, "turning_velocity_mps", lambda self, _: self.last_speed_mps)
    assert Session(scenario).replay().check == "wheel_told_wrong"


def test_a_rule_that_raises_is_a_finding():
    assert Session(driving(), Program(rules=[lambda *_: 1 / 0])).replay().check == "rule_failed"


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
