"""Shifting, and the turn signal: sent on the event, and believed only once the report agrees."""

import pytest

from dbw_supervisor.policy import Brake, Shift, Throttle, TurnSignal
from dbw_supervisor.protocol import (
    BrakeCommand,
    BrakeReport,
    Gear,
    GearCommand,
    GearReject,
    GearReport,
    Side,
    SteeringReport,
    ThrottleCommand,
    TurnSignalCommand,
)
from tests.support.bench import (
    STRAIGHT,
    Bench,
    both_brakes,
    changed,
    codes,
    counter_off_and_on,
    cruise,
    decel_mps2,
    hold,
    sends,
    told,
)

rule = pytest.mark.rule
impatient = sends(STRAIGHT, Brake(decel_mps2=0), Throttle(fraction=0.3))
DRIVE = Shift(gear="drive")
REJECTIONS = {
    "SHIFT_IN_PROGRESS": "another shift is in progress",
    "OVERRIDE": "a module reports a driver override",
    "ROTARY_LOW": "a rotary shifter cannot shift to Low",
    "ROTARY_PARK": "a rotary shifter cannot leave Park without the shifter module",
    "VEHICLE": "the car refused; brake harder, and to leave Park an Aviator needs module 6",
    "UNSUPPORTED": "this car cannot shift by wire",
    "FAULT": "the shifter has a fault",
}


def outcome(bench, client=hold):
    bench.run_until(lambda: bench.chart("shift") not in ("sending", "pending"), 4, client)
    return bench.chart("shift")


@rule("LIM-6")
@counter_off_and_on
@both_brakes
def test_leaving_park_sends_one_frame_at_once_and_holds_the_brake_until_the_report_confirms(policy, model):
    bench = Bench.engaged(policy, model, client=hold)
    bench.run(0.005)
    decision = bench.mark().submit(DRIVE)
    assert (decision.verdict, decision.command, bench.core.next_deadline) == ("passed", DRIVE, bench.now)
    bench.run(0.1, impatient)
    assert told(bench.submit(Throttle(fraction=0.3)).reasons) == [
        ("shift_in_progress", "no throttle during a shift")
    ]
    assert outcome(bench, impatient) == "confirmed"

    assert bench.timed(GearCommand) == [(bench.since, GearCommand(gear=Gear.DRIVE))]
    assert {decel_mps2(each) for each in bench.sent(BrakeCommand)} == {2}
    assert {each.value for each in bench.sent(ThrottleCommand)} == {0}
    assert (bench.car.gear, bench.path("shift")) == ("drive", ["sending", "pending", "confirmed"])
    bench.run(1.5, impatient)
    assert (bench.mode, bench.car.speed_mps > 0.1, bench.car.chimes) == ("engaged", True, [])


@rule("LIM-6")
@counter_off_and_on
@both_brakes
@pytest.mark.parametrize("reason", REJECTIONS)
def test_each_rejection_is_named_and_leaves_the_car_braked_and_engaged(policy, model, reason):
    bench = Bench.engaged(policy, model, client=hold)
    bench.car.faults.reject_shifts(GearReject[reason])
    bench.submit(DRIVE)
    bench.run(0.08, hold)
    assert bench.path("shift") == ["sending", "pending", "rejected"]
    assert bench.moves("shift")[-1].detail == f"The kit refused the gear: {reason}, {REJECTIONS[reason]}."
    assert bench.sent(GearCommand) == [GearCommand(gear=Gear.DRIVE)]
    assert all(each.enable and decel_mps2(each) >= 1 for each in bench.sent(BrakeCommand))
    assert (bench.mode, bench.car.gear, bench.car.chimes) == ("engaged", "park", [])


@rule("LIM-6")
@pytest.mark.parametrize(
    ("car", "reason"),
    [
        ({"model": "fusion"}, "ROTARY_PARK"),
        ({"model": "mondeo"}, "UNSUPPORTED"),
        ({"model": "aviator", "has_brake_on_off": False}, "VEHICLE"),
    ],
)
def test_a_car_that_cannot_leave_park_says_why(car, reason):
    bench = Bench.engaged(client=hold, **car)
    bench.submit(DRIVE)
    assert outcome(bench) == "rejected"
    assert reason in bench.moves("shift")[-1].detail


@rule("LIM-6")
def test_an_old_rejection_does_not_answer_a_new_shift_until_two_reports_have_passed():
    bench = Bench.engaged(client=hold)
    bench.car.faults.reject_shifts()
    bench.submit(DRIVE)
    assert outcome(bench) == "rejected"
    bench.mark().submit(DRIVE)
    assert outcome(bench) == "rejected"
    assert 0.12 <= bench.now - bench.since <= 0.19
    bench.car.faults.clear()
    bench.submit(DRIVE)
    assert outcome(bench) == "confirmed"


@rule("LIM-6")
def test_a_shift_that_the_report_never_answers_times_out_after_three_seconds():
    bench = Bench.engaged(client=hold)
    bench.car.faults.stall_shifts()
    bench.submit(DRIVE)
    assert outcome(bench) == "timed_out"
    assert bench.now - bench.since == pytest.approx(3.03, abs=0.03)
    assert (len(bench.sent(GearCommand)), bench.mode) == (1, "engaged")


@rule("LIM-6")
def test_repeating_a_shift_sends_nothing_more_and_another_gear_must_wait():
    bench = Bench.engaged(client=hold)
    bench.run(0.2, sends(STRAIGHT, Brake(decel_mps2=1), DRIVE))
    assert bench.submit(DRIVE).command == DRIVE
    denied = bench.submit(Shift(gear="park"))
    assert (denied.verdict, told(denied.reasons)) == (
        "denied",
        [("shift_in_progress", "a shift to drive is under way")],
    )
    assert outcome(bench) == "confirmed"
    assert bench.submit(DRIVE).command == DRIVE
    bench.run(0.1, hold)
    assert len(bench.sent(GearCommand)) == 1


@rule("LIM-6", "BUS-4")
@pytest.mark.parametrize(
    ("kind", "fields", "expected"),
    [
        (SteeringReport, {"speed_mps": 0.047}, None),
        (SteeringReport, {"speed_mps": 0.053}, ("shift_while_moving", "no shift at 0.1 m/s")),
        (GearReport, {"gear": None}, ("unknown_value", "no shift while the gear or the speed is unknown")),
        (GearReport, {"ready": False}, ("shift_not_ready", "the shifter is not ready")),
        (BrakeReport, {"command": 0.3, "output": 0.3}, None),
        (BrakeReport, {"command": 0.299, "output": 0.299}, "unbraked"),
        (BrakeReport, {"command": 1, "output": 0.2}, "unbraked"),
        (BrakeReport, {"command": 0.2, "output": 3}, "unbraked"),
        (BrakeReport, {"driver": True}, "unbraked"),
    ],
    ids=str,
)
def test_a_shift_needs_a_known_standstill_and_by_wire_braking_in_the_report(kind, fields, expected):
    if expected == "unbraked":
        expected = ("shift_without_brake", "the brake's report shows no by-wire braking")
    bench = Bench.engaged(model="aviator", client=hold)
    bench.alter(kind, **fields)
    bench.run(0.14 if fields.get("speed_mps") else 0.06, hold)
    decision = bench.submit(DRIVE)
    bench.run(0.04, hold)
    assert told(decision.reasons) == ([expected] if expected else [])
    assert bool(decision) == bool(bench.sent(GearCommand)) == (expected is None)


@rule("LIM-6")
def test_firmware_that_never_sets_ready_can_shift():
    bench = Bench()
    bench.alter(GearReport, ready=False)
    bench.wait_ready()
    bench.engage()
    bench.run(0.2, hold)
    assert bench.submit(DRIVE)
    assert outcome(bench) == "confirmed"


@rule("LIM-6")
def test_there_is_no_shift_during_a_hold():
    bench = Bench.engaged(client=hold)
    bench.stop()
    assert told(bench.submit(DRIVE).reasons) == [("not_engaged", "no shift while holding")]


@rule("LIM-6")
@pytest.mark.parametrize(
    "interrupt",
    [Bench.disengage, Bench.stop, lambda bench: bench.hear(bench.last(SteeringReport)._replace(speed_mps=1))],
    ids=["disengage", "stop", "the car moves"],
)
def test_a_shift_that_is_no_longer_safe_at_the_tick_is_not_sent(interrupt):
    bench = Bench.engaged(client=hold)
    assert bench.submit(DRIVE)
    interrupt(bench)
    bench.run(0.1, hold)
    assert (bench.sent(GearCommand), bench.chart("shift")) == ([], "idle")


@rule("LIM-6", "REA-5")
def test_a_shift_is_denied_if_a_fault_comes_to_light_with_it():
    bench = Bench.engaged(client=hold)
    bench.run(0.001, hold)
    for _ in range(5):
        bench.stall(0.02)
    assert codes(bench.submit(DRIVE)) == ["refused_by_chart"]
    bench.run(0.1)
    assert bench.sent(GearCommand) == []


@rule("LIM-7")
@pytest.mark.parametrize("side", ["left", "right"])
def test_the_turn_signal_is_refreshed_every_50_ms_and_confirmed_from_the_report(side):
    bench = Bench.engaged(speed_mps=10)
    command = TurnSignal(side=side)
    assert (bench.submit(command).command, bench.chart("turn_signal")) == (command, "requested")
    bench.run(1.3, sends(STRAIGHT, Throttle(fraction=0), command))
    assert (set(bench.sent(TurnSignalCommand)), bench.gaps_ms(TurnSignalCommand)) == ({(side,)}, {50})
    assert (bench.path("turn_signal"), bench.car.turn_signal) == (["requested", "on"], side)
    assert bench.gaps_ms(BrakeCommand) == {20}


@rule("LIM-7")
@pytest.mark.parametrize("shown_s", [0, 0.5])
def test_a_turn_signal_that_the_report_has_not_shown_for_a_second_is_unconfirmed(shown_s):
    bench = Bench.engaged(speed_mps=10)
    bench.submit(TurnSignal(side="left"))
    bench.run(shown_s, cruise)
    bench.car.faults.ignore_turn_signal()
    bench.run(0.9, cruise)
    assert bench.chart("turn_signal") != "unconfirmed"
    bench.run(0.35 if shown_s else 0.13, cruise)
    assert bench.chart("turn_signal") == "unconfirmed"
    bench.car.faults.clear()
    bench.run(0.15, cruise)
    assert (bench.chart("turn_signal"), bench.mode) == ("on", "engaged")


@rule("LIM-7")
@pytest.mark.parametrize("end", [sends(TurnSignal(side="none")), Bench.disengage], ids=["none", "disengage"])
def test_the_signal_changes_side_and_ends_with_one_frame_at_once(end):
    bench = Bench.engaged(speed_mps=10)
    assert bench.submit(TurnSignal(side="none"))
    for side in ("left", "right"):
        bench.submit(TurnSignal(side=side))
        bench.run(0.1525, cruise)
        assert bench.car.turn_signal == side
    assert Side.NONE not in {each.side for each in bench.sent(TurnSignalCommand)}
    end(bench.mark())
    bench.run(0.2, cruise)
    assert bench.timed(TurnSignalCommand) == [(bench.since, TurnSignalCommand(Side.NONE))]
    assert (bench.chart("turn_signal"), bench.car.turn_signal) == ("off", "none")


@rule("LIM-7")
def test_the_same_side_can_be_signalled_again():
    bench = Bench.engaged(speed_mps=10)
    for side in ("left", "none", "left"):
        bench.submit(TurnSignal(side=side))
        bench.run(0.15, cruise)
        assert bench.car.turn_signal == side


@rule("LIM-6", "LIM-7", "LIM-8")
@pytest.mark.parametrize(("section", "command"), [("shift", DRIVE), ("turn_signal", TurnSignal(side="left"))])
def test_the_policy_can_forbid_shifting_and_signalling(section, command):
    bench = Bench.engaged(changed(**{section: {"allowed": False}}), client=hold)
    assert codes(bench.submit(command)) == ["axis_not_granted"]
    bench.run(0.1, hold)
    assert bench.sent(GearCommand) + bench.sent(TurnSignalCommand) == []


@rule("CAR-9")
def test_a_shift_that_is_repeated_as_the_gear_arrives_is_no_change_by_itself():
    bench = Bench.engaged(client=hold)
    bench.submit(DRIVE)
    bench.core.subscribe(lambda each: each.target == "confirmed" and bench.submit(DRIVE))
    bench.run(1.5, hold)
    assert (bench.mode, bench.car.gear, bench.chart("departure")) == ("engaged", Gear.DRIVE, "free")


@rule("LIM-7")
def test_a_signal_that_brings_a_fault_to_light_is_denied():
    bench = Bench.engaged(speed_mps=10)
    bench.run(0.1, cruise)
    bench.now += 0.095
    assert codes(bench.submit(TurnSignal(side="left"))) == ["not_engaged"]


@rule("LIM-6", "CAR-2")
@pytest.mark.parametrize(("reports", "expected"), [(1, []), (2, ["shift_while_moving"])])
def test_no_shift_is_sent_once_two_reports_show_a_standing_car_moving_off(reports, expected):
    bench = Bench.engaged(client=hold)
    bench.run(0.2, hold)
    bench.alter(SteeringReport, speed_mps=0.14)
    bench.run(0.02 * reports, hold)
    assert codes(bench.submit(DRIVE)) == expected
