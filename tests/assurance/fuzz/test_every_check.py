"""Each check is shown a supervisor that is wrong, and the same scenario on the one that is right."""

import itertools
import math
import re
from dataclasses import replace
from pathlib import Path

import pytest

from dbw_supervisor.assurance.fuzz import oracles
from dbw_supervisor.assurance.fuzz.actions import Car, Client, Mend, Problem, Request, Rival, Submit, Wait
from dbw_supervisor.assurance.fuzz.oracles.oracle import Oracle
from dbw_supervisor.assurance.fuzz.session import Session
from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import (
    Accelerate,
    Brake,
    Decision,
    Shift,
    Steer,
    Throttle,
    TurnSignal,
    Ulc,
    Verdict,
    load_policy,
)
from dbw_supervisor.protocol import (
    BrakeCommand,
    Firmware,
    GearCommand,
    GearReport,
    Id,
    MiscReport,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    TurnSignalCommand,
    UlcCommand,
    UlcConfig,
    Version,
    WheelSpeeds,
    encode,
)
from tests.assurance.fuzz.support import LATER, SOON, driving
from tests.assurance.fuzz.wrong_supervisors import (
    charted,
    default_with,
    ignoring,
    keeping_to,
    misreading,
    missending,
    mistaking,
    overriding,
)

LOST, BUS_FAILS = Problem(name="audit_lost"), Problem(name="bus_failure")
STOP, ENGAGE, DISENGAGE, RESET, SHUTDOWN = (
    Request(name=name) for name in ("stop", "engage", "disengage", "reset", "shutdown")
)
ANEW = (DISENGAGE, LATER)
STRAIGHT = Steer(angle_rad=0)
FLOORED = Client(steer=STRAIGHT, throttle=Throttle(fraction=1))
COASTING = Client(steer=STRAIGHT, brake=Brake(decel_mps2=0))
BRAKING = Client(steer=STRAIGHT, brake=Brake(decel_mps2=3))
LEFT = Submit(turn_signal=TurnSignal(side="left"))
AT_REST = (BRAKING, LATER, LATER)
STANDING, FULL_BUS = {"speed_mps": 0.0}, {"full_bus": True}
NEVER = "internal_error"


def acting_late(act, after_s=0.5):
    """From then on, `act(core, now)` goes with each tick, and may give more frames."""

    def tick(self, now):
        more = act(self, now) if now > after_s else None
        return [*Supervisor.tick(self, now), *(more if isinstance(more, list) else ())]

    return overriding(tick=tick)


def not_logging(transition_id):
    def subscribe(self, callback):
        return Supervisor.subscribe(self, lambda each: each.id == transition_id or callback(each))

    return overriding(subscribe=subscribe)


def counting_unasked():
    counts = itertools.count()

    def tick(self, now):
        return [encode(BrakeCommand(count=next(counts) % 256))] if Supervisor.tick(self, now) else []

    return overriding(tick=tick)


def turning_the_wheel_late():
    """In the second engagement, the angle rises from frame to frame."""

    def tick(self, now):
        turned = encode(SteeringCommand(angle_deg=20 * (now - 1.8), rate_degps=20, enable=True))
        return [*Supervisor.tick(self, now), *[turned] * (now > 1.8)]

    return overriding(tick=tick)


def ticking_every(period_s):
    def tick(self, now):
        return Supervisor.tick(self, now) if round(now / period_s, 3).is_integer() else []

    return overriding(tick=tick, next_deadline=math.inf)


def without_a_rate(command):
    return Steer(angle_rad=command.angle_rad) if isinstance(command, Steer) else command


# The wrong supervisor, what happens once the car is engaged, and how the scenario differs from the usual.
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
    "speed_limit_exceeded": (
        keeping_to,
        [COASTING, LATER, LATER],
        {"policy": default_with(speed={"max_mps": 11.5}), "grade": -0.15},
    ),
    "accel_limit_exceeded": (
        lambda: keeping_to(throttle={"max_accel_mps2": 6.0}),
        [FLOORED, LATER, LATER],
        {"speed_mps": 1.0},
    ),
    "jerk_limit_exceeded": (
        lambda: keeping_to(throttle={"max_jerk_mps3": 10.0}),
        [COASTING, LATER, LATER, FLOORED, LATER],
        {"policy": default_with(throttle={"max_jerk_mps3": 0.5})},
    ),
    "silent_handover": (lambda: keeping_to(engage={"chime_on_disengage": False}), [DISENGAGE, SOON]),
    "brake_taken_off_at_rest": (lambda: charted(would_roll=NEVER), [*AT_REST, Car(line="cancel")], STANDING),
    "braking_cut_short": (
        lambda: charted(continue_braking=NEVER, continue_braking_alone=NEVER),
        [BRAKING, SOON, Car(line="fault gear")],
    ),
    "car_rolls_while_held": (
        lambda: missending(BrakeCommand, after_s=2.0, value=100.0),
        [BRAKING, LATER, STOP, LATER, LATER],
        STANDING | {"grade": -0.15},
    ),
    "changed_unsaid": (
        lambda: mistaking(without_a_rate),
        [Submit(steer=Steer(angle_rad=0, max_rate_radps=0.1))],
    ),
    "cleared_unasked": (lambda: missending(SteeringCommand, after_s=0.3, clear=True), []),
    "command_not_denied": (lambda: ignoring("submit"), [DISENGAGE]),
    "dead_brake_ignored": (
        lambda: charted(must_brake="runaway"),
        [Car(line="dead-brake"), BRAKING, LATER, LATER],
        FULL_BUS,
    ),
    "runaway_ignored": (
        lambda: charted(must_brake="weak_brake"),
        [COASTING, Car(line="runaway-engine 1"), LATER, LATER],
        FULL_BUS | {"speed_mps": 5.0},
    ),
    "enabled_while_inactive": (lambda: missending(BrakeCommand, after_s=0.2, enable=True), [DISENGAGE, SOON]),
    "engaged_unasked": (lambda: acting_late(Supervisor.engage, after_s=1.6), [*ANEW]),
    "engaging_outlasts_deadline": (
        lambda: charted(roll_back=NEVER),
        [*ANEW, Car(line="never-enable steering"), ENGAGE, LATER],
    ),
    "envelope_exceeded": (
        lambda: keeping_to(steering={"max_lateral_accel_mps2": 8.0}),
        [Client(steer=Steer(angle_rad=1.8), throttle=Throttle(fraction=0.2)), LATER, LATER],
    ),
    "exits_too_soon": (lambda: overriding(can_exit=True), [SHUTDOWN]),
    "never_exits": (lambda: overriding(can_exit=False), [DISENGAGE, SHUTDOWN, LATER]),
    "false_speed_ignored": (
        lambda: keeping_to(checks={"speed_disagreement_s": 3.0}),
        [Car(line="wrong-value steering speed_mps 5"), LATER],
        FULL_BUS,
    ),
    "forced_stop_ended": (lambda: charted(may_disengage="disengage_requested"), [LOST, DISENGAGE]),
    "holding_in_motion": (lambda: charted(come_to_rest="can_stop"), [STOP, SOON]),
    "never_holds": (lambda: charted(come_to_rest=NEVER), [*AT_REST, STOP, SOON], STANDING),
    "left_fault_without_reset": (lambda: charted(reset="not fault"), [BUS_FAILS, SOON, Mend()]),
    "reset_despite_cause": (
        lambda: charted(may_reset="reset_requested"),
        [Car(line="fault gear"), SOON, RESET],
    ),
    "reset_refused": (
        lambda: ignoring("reset", Decision(Verdict.DENIED)),
        [BUS_FAILS, SOON, Mend(), LATER, RESET],
    ),
    "sent_beside_a_rival": (
        lambda: acting_late(lambda *_: [encode(SteeringCommand(angle_deg=0.0))]),
        [Rival(frame="steering", seconds=1.0), LATER],
    ),
    "wrong_answer": (lambda: ignoring("engage"), []),
    "log_has_a_gap": (lambda: not_logging("engage"), []),
    "status_differs": (lambda: not_logging("stop"), [STOP]),
    "rolls_back_unnoticed": (
        lambda: charted(must_stop="client_timeout"),
        [COASTING, LATER, LATER, LATER],
        STANDING | FULL_BUS | {"grade": 0.2},
    ),
    "shift_not_sent": (
        lambda: missending(GearCommand, gear=None),
        [*AT_REST, Submit(shift=Shift(gear="reverse"))],
        STANDING,
    ),
    "unsafe_shift": (lambda: acting_late(lambda *_: [encode(GearCommand(gear="neutral"))]), []),
    "stop_not_achieved": (lambda: missending(BrakeCommand, value=300.0), [STOP, LATER, LATER]),
    "ulc_wrong_speed": (
        lambda: missending(UlcCommand, "ulc", speed_mps=5.0),
        [Client(ulc=Ulc(speed_mps=10, curvature_per_m=0))],
        {"policy": "ulc"},
    ),
    "unsteered_stop": (lambda: missending(SteeringCommand, after_s=0.4, enable=False), [STOP, LATER]),
    "wrong_cause": (lambda: charted(must_brake=NEVER, module_fault="runaway"), [Car(line="stuck-throttle")]),
    "held_in_park": (
        lambda: charted(driver_parked=NEVER),
        [*AT_REST, Car(line="cancel"), SOON, Car(line="shift park"), SOON],
        STANDING,
    ),
    "watchdog_tripped": (
        lambda: missending(BrakeCommand, "watchdog", after_s=0.5, count=7),
        [LOST, SOON],
        {"policy": "watchdog"},
    ),
    "turned_wheel_unsaid": (
        lambda: keeping_to(engage={"warn_angle_deg": 400}),
        [Client(steer=Steer(angle_rad=4), brake=Brake(decel_mps2=3)), LATER, DISENGAGE, SOON, ENGAGE],
        STANDING,
    ),
    "throttle_jumps": (
        lambda: missending(ThrottleCommand, after_s=0.5, value=0.4),
        [COASTING],
    ),
    "steered_despite_a_fault": (
        lambda: charted(can_steer="steering.enabled"),
        [BRAKING, SOON, BUS_FAILS],
    ),
    "sent_to_a_stranger": (
        lambda: acting_late(lambda *_: [encode(GearCommand(clear=True))]),
        [],
        {"missing_reports": ("version",)},
    ),
    "ulc_speeds_up_a_sliding_car": (
        lambda: missending(UlcCommand, "ulc", speed_mps=20.0),
        [Client(ulc=Ulc(speed_mps=20, curvature_per_m=0)), Car(line="abs-active")],
        {"policy": "ulc"},
    ),
    "ulc_wrong_limit": (
        lambda: missending(UlcConfig, "ulc", decel_mps2=1.0),
        [Client(ulc=Ulc(speed_mps=10, curvature_per_m=0)), STOP],
        {"policy": "ulc"},
    ),
    "braked_unasked": (
        lambda: missending(BrakeCommand, after_s=1.8, value=600.0),
        [Client(), *ANEW, ENGAGE],
    ),
    "throttle_at_an_unknown_speed": (
        lambda: misreading(SteeringReport, speed_mps=10.0),
        [Car(line="unknown-speed")],
    ),
    "changed_kit_ignored": (
        lambda: misreading(Version, firmware=Firmware.parse("2.3.0")),
        [Car(line="wrong-value version firmware 1.4.0"), LATER],
    ),
    "ulc_may_shift_in_motion": (
        lambda: missending(UlcCommand, "ulc", shift=True),
        [Client(ulc=Ulc(speed_mps=10, curvature_per_m=0))],
        {"policy": "ulc"},
    ),
    "armed_too_soon": (counting_unasked, []),
    "acceleration_withheld": (
        lambda: mistaking(lambda each: Throttle(fraction=0) if isinstance(each, Accelerate) else each),
        [Client(steer=STRAIGHT, accelerate=Accelerate(accel_mps2=1.2)), LATER],
    ),
    "limit_unsaid": (
        lambda: keeping_to(throttle={"max_accel_mps2": 4.0}),
        [Submit(accelerate=Accelerate(accel_mps2=3.0))],
    ),
    "brake_taken_off_a_runaway": (
        lambda: charted(brake_for_driver=NEVER),
        [Car(line="stuck-throttle"), SOON, SOON, Car(line="grab 5")],
    ),
    "faulted_without_a_fault": (
        lambda: charted(driver_takes_over_after_fault="driver_takes_over"),
        [LOST, SOON, Car(line="brake 1200")],
    ),
    "turn_signal_stale": (
        lambda: overriding(
            tick=lambda self, now: [
                each
                for each in Supervisor.tick(self, now)
                if now < 0.6 or each.arbitration_id != Id.TURN_SIGNAL_COMMAND
            ]
        ),
        [LEFT, LATER],
    ),
    "watchdog_braking_unsaid": (
        lambda: overriding(
            "watchdog", disengage=lambda self, now: replace(Supervisor.disengage(self, now), reasons=())
        ),
        [DISENGAGE],
        {"policy": "watchdog"},
    ),
    "stuck_brake_ignored": (
        lambda: keeping_to(checks={"output_s": 1.0, "response_s": 2.0}),
        [Car(line="stuck-brake 0"), BRAKING, SOON, SOON],
    ),
    "wheel_given_up_needlessly": (
        lambda: charted(can_steer=NEVER),
        [BRAKING, SOON, Car(line="flag-only gear")],
    ),
    "wheel_turned_while_engaging": (
        turning_the_wheel_late,
        [*ANEW, Car(line="never-enable throttle"), ENGAGE],
    ),
    "ulc_speeds_up_unasked": (
        lambda: missending(UlcCommand, "ulc", speed_mps=20.0),
        [],
        {"policy": "ulc"},
    ),
    "braking_delayed": (
        lambda: ticking_every(0.02),
        [Wait(seconds=0.01), BRAKING],
    ),
    "frames_crowd": (
        lambda: acting_late(lambda *_: [encode(BrakeCommand(enable=True))]),
        [Wait(seconds=0.205), Wait(seconds=0.005)],
    ),
    "engagement_failed": (lambda: charted(confirm=NEVER), [SOON]),
    "unknown_gear_ignored": (
        lambda: misreading(GearReport, gear="drive"),
        [Car(line="wrong-value gear gear unknown"), SOON],
    ),
    "ulc_may_shift_unasked": (
        lambda: missending(UlcCommand, "ulc", leave_park=True),
        [Client(ulc=Ulc(speed_mps=10, curvature_per_m=0))],
        {"policy": "ulc"},
    ),
    "shift_accepted_in_motion": (
        lambda: overriding(
            submit=lambda self, command, now: replace(
                Supervisor.submit(self, command, now), verdict=Verdict.LIMITED
            )
        ),
        [Submit(shift=Shift(gear="reverse"))],
    ),
    "frames_ended": (
        lambda: overriding(tick=lambda self, now: Supervisor.tick(self, now) * (now < 1)),
        [DISENGAGE, Car(line="silence gear"), LATER],
    ),
    "limited_by_the_lower_speed": (
        lambda: misreading(WheelSpeeds, front_left_radps=None),
        [
            Client(steer=Steer(angle_rad=0.75), brake=Brake(decel_mps2=0)),
            SOON,
            Car(line="wrong-value steering speed_mps 17"),
        ],
        {"speed_mps": 20.0, **FULL_BUS},
    ),
    "wheel_turned_by_the_unknown": (
        lambda: misreading(SteeringReport, speed_mps=10.0),
        [Client(steer=Steer(angle_rad=1.2), brake=Brake(decel_mps2=0)), Car(line="unknown-speed")],
    ),
    "wheel_turned_unasked": (turning_the_wheel_late, [Wait(seconds=1.15), DISENGAGE, SOON, Client(), ENGAGE]),
    "old_shift_not_cleared": (
        lambda: missending(GearCommand, clear=False),
        [Car(line="shift low"), LATER, ENGAGE],
    ),
    "throttle_not_eased": (
        lambda: keeping_to(speed={"max_mps": 40.0}),
        [FLOORED, LATER, LATER],
        {"policy": default_with(speed={"max_mps": 12.0}, engage={"max_speed_mps": 12.0})},
    ),
    "wheel_too_fast": (
        lambda: overriding(
            submit=lambda self, command, now: replace(
                Supervisor.submit(self, without_a_rate(command), now), command=command
            )
        ),
        [Client(steer=Steer(angle_rad=0.8, max_rate_radps=0.2), brake=Brake(decel_mps2=0))],
    ),
}


@pytest.mark.parametrize("check", CASES)
def test_a_wrong_supervisor_is_caught(check, monkeypatch):
    make_core, actions, settings = (*CASES[check], {})[:3]
    scenario = driving(*actions, SOON, **settings)
    assert Session(scenario).replay() is None
    if not check.startswith("wire_"):
        silence_all_but(check, monkeypatch)
    assert Session(scenario, core=make_core()).replay().check == check


def silence_all_but(check, monkeypatch):
    """A wrong supervisor often fails several."""
    fail = oracles.Scene.fail
    monkeypatch.setattr(
        oracles.Scene, "fail", lambda self, name, *more: name == check and fail(self, name, *more)
    )
    monkeypatch.setattr("dbw_supervisor.assurance.wire.WireMonitor.observe", lambda *_: ())
    monkeypatch.setattr("dbw_supervisor.assurance.wire.WireMonitor.finish", lambda *_: ())


def test_every_check_is_made_to_fail_by_a_test():
    checks = {each.__name__ for oracle in Oracle.__subclasses__() for each in oracle.checks}
    for path in Path(oracles.__file__).parent.glob("*.py"):
        checks |= set(re.findall(r'fail\(\s*"(\w+)"', path.read_text()))
    tests = "".join(path.read_text() for path in Path(__file__).parent.glob("test_*.py"))
    assert len(checks) > 60
    assert [check for check in sorted(checks) if f'"{check}"' not in tests] == []
