"""Brake and throttle on the wire."""

import pytest

from dbw_supervisor.policy import Brake, Throttle
from dbw_supervisor.protocol import (
    BrakeCommand,
    BrakeReport,
    SteeringReport,
    ThrottleCommand,
)
from tests.support.bench import (
    STRAIGHT,
    Bench,
    both_brakes,
    changed,
    codes,
    cruise,
    decel_mps2,
    sends,
    told,
)

rule = pytest.mark.rule


# With these limits out of the way, the throttle's other rules show in a single frame.
BRISK = changed(throttle={"max_accel_mps2": 6, "max_jerk_mps3": 50, "full_accel_mps2": 1})


def on_the_wire(bench, kind):
    bench.stall(bench.core.next_deadline - bench.now)
    [command] = [each for each in bench.tick() if type(each) is kind]
    assert command.enable
    return command.unit, pytest.approx(command.value, abs=1e-3)


@rule("LIM-4")
@pytest.mark.parametrize(
    ("model", "asked", "wire"),
    [
        ("mkz", Brake(decel_mps2=2), ("torque", 1200)),
        ("mkz", Brake(fraction=0.5), ("torque", 1706)),
        ("mkz", Brake(torque_nm=3412), ("torque", 3412)),
        ("mkz", Brake(pedal=0.25), ("pedal", 0.25)),
        ("mkz", Brake(pedal=0), ("pedal", 0.15)),
        ("aviator", Brake(decel_mps2=10), ("decel", 10)),
        ("aviator", Brake(fraction=0.5), ("decel", 5)),
        ("aviator", Brake(torque_nm=900), ("decel", 1.5)),
        ("aviator", Brake(pedal=0.246), ("decel", 816 / 600)),
    ],
    ids=repr,
)
def test_every_brake_unit_reaches_either_brake_whole_in_the_next_frame(model, asked, wire):
    bench = Bench.engaged("default", model, speed_mps=10, client=cruise)
    decision = bench.submit(asked)
    assert (decision.verdict, decision.reasons, decision.command) == ("passed", (), asked)
    assert on_the_wire(bench, BrakeCommand) == wire


@rule("LIM-4")
@pytest.mark.parametrize(
    ("model", "unit", "allowed", "wire"),
    [
        ("mkz", "decel_mps2", 3412 / 600, ("torque", 3412)),
        ("mkz", "torque_nm", 3412, ("torque", 3412)),
        ("mkz", "pedal", 0.5, ("pedal", 0.5)),
        ("aviator", "decel_mps2", 10, ("decel", 10)),
        ("aviator", "fraction", 1, ("decel", 10)),
    ],
)
def test_an_oversized_brake_request_saturates(model, unit, allowed, wire):
    bench = Bench.engaged("default", model, speed_mps=10)
    decision = bench.submit(Brake(**{unit: 1e300}))
    [reason] = decision.reasons
    assert (decision.verdict, told([reason])) == (
        "limited",
        [("brake_saturated", "the brake is at its limit")],
    )
    assert (reason.asked, reason.allowed, getattr(decision.command, unit)) == pytest.approx(
        (1e300, allowed, allowed)
    )
    assert on_the_wire(bench, BrakeCommand) == wire


@rule("LIM-4", "ENG-4")
def test_a_brake_request_does_not_wait_for_the_other_modules_to_confirm():
    bench = Bench.ready(speed_mps=10)
    bench.core.engage(bench.now)
    bench.submit(Brake(decel_mps2=3))
    assert on_the_wire(bench, BrakeCommand) == ("torque", 1800)


@rule("LIM-5")
@pytest.mark.parametrize(
    ("asked", "wire"),
    [
        (Throttle(fraction=0.6), ("percent", 0.6)),
        (Throttle(fraction=0.005), ("percent", 0.005)),
        (Throttle(fraction=0), ("percent", 0)),
        (Throttle(pedal=0.5), ("pedal", 0.5)),
        (Throttle(pedal=0.1), ("percent", 0)),
    ],
    ids=repr,
)
def test_throttle_within_the_limit_passes(asked, wire):
    bench = Bench.engaged(BRISK, speed_mps=10)
    decision = bench.submit(asked)
    assert (decision.verdict, decision.command) == ("passed", asked)
    assert on_the_wire(bench, ThrottleCommand) == wire


@rule("LIM-5")
@pytest.mark.parametrize(
    ("most", "unit", "asked", "allowed", "wire_unit"),
    [
        (0.6, "fraction", 0.61, 0.6, "percent"),
        (0.6, "pedal", 0.55, 0.5464, "pedal"),
        (1.0, "fraction", 7, 1, "percent"),
        (1.0, "pedal", 0.81, 0.8, "pedal"),
        (0.0, "fraction", 0.1, 0, "percent"),
    ],
)
def test_throttle_is_capped_by_the_policy(most, unit, asked, allowed, wire_unit):
    bench = Bench.engaged(changed(BRISK, throttle={"max_fraction": most}), speed_mps=10)
    decision = bench.submit(Throttle(**{unit: asked}))
    [reason] = decision.reasons
    assert told([reason]) == [("throttle_limit", f"the throttle opens to {most * 100:.0f}% at most")]
    assert (reason.asked, reason.allowed, getattr(decision.command, unit)) == pytest.approx(
        (asked, allowed, allowed)
    )
    assert on_the_wire(bench, ThrottleCommand) == (wire_unit, allowed)
    assert bench.submit(decision.command).verdict == "passed"


@rule("LIM-5")
@pytest.mark.parametrize(
    ("asked", "applied"),
    [(Throttle(fraction=0.9), Throttle(fraction=0)), (Throttle(pedal=0.4), Throttle(pedal=0.15))],
)
def test_there_is_no_throttle_while_braking(asked, applied):
    bench = Bench.engaged(speed_mps=10, client=cruise)
    bench.submit(Brake(decel_mps2=0.021))
    assert on_the_wire(bench, ThrottleCommand) == ("percent", 0)
    decision = bench.submit(asked)
    assert (decision.verdict, decision.command) == ("limited", applied)
    assert told(decision.reasons) == [("throttle_while_braking", "no throttle while braking")]
    assert bench.submit(Throttle(fraction=0)).verdict == "passed"


@rule("LIM-5")
def test_letting_go_of_the_brake_revives_no_earlier_throttle_but_a_zero_brake_ends_none():
    bench = Bench.engaged(BRISK, speed_mps=10)
    sends(Throttle(fraction=0.3), Brake(decel_mps2=0))(bench)
    assert on_the_wire(bench, ThrottleCommand) == ("percent", 0.3)
    sends(Brake(decel_mps2=0.5), Brake(decel_mps2=0))(bench)
    bench.run(0.02)
    assert on_the_wire(bench, ThrottleCommand) == ("percent", 0)


@rule("LIM-5")
@both_brakes
def test_there_is_no_throttle_against_the_external_brake_input(model):
    bench = Bench.engaged("default", model, speed_mps=10, client=cruise)
    bench.car.faults.external_brake()
    bench.run(0.1, cruise)
    assert told(bench.submit(Throttle(fraction=0.1)).reasons) == [
        ("throttle_while_braking", "no throttle while the brake module brakes of its own accord")
    ]
    assert bench.last(ThrottleCommand).value == 0


@rule("LIM-5")
@pytest.mark.parametrize(("output_mps2", "verdict"), [(0.29, "passed"), (0.31, "limited")])
def test_a_brake_that_is_only_slow_to_let_go_does_not_bar_the_throttle(output_mps2, verdict):
    bench = Bench.engaged(model="aviator", speed_mps=10)
    bench.hear(bench.last(BrakeReport)._replace(output=output_mps2))
    assert bench.submit(Throttle(fraction=0.1)).verdict == verdict


@rule("LIM-5")
@pytest.mark.parametrize(("gear", "limit_mps", "sign"), [("drive", 36, 1), ("reverse", 3, -1)])
def test_above_the_speed_limit_the_throttle_rests_without_waiting_for_a_command(gear, limit_mps, sign):
    bench = Bench.engaged(gear=gear, speed_mps=sign * (limit_mps - 0.05))
    bench.run(0.1, cruise)
    assert bench.last(ThrottleCommand).value > 0
    bench.alter(SteeringReport, speed_mps=limit_mps + 0.003)
    bench.run(0.04)
    assert bench.last(ThrottleCommand).value == 0
    assert told(bench.submit(Throttle(fraction=0.1)).reasons) == [
        ("speed_limit", f"no throttle above {limit_mps} m/s")
    ]


@rule("REA-4", "LIM-5")
def test_a_stale_throttle_rests_while_the_brake_keeps_the_axis_fresh():
    bench = Bench.engaged(BRISK, speed_mps=10)
    bench.run(0.01)
    bench.mark().submit(Throttle(fraction=0.5))
    bench.run(0.4, sends(STRAIGHT, Brake(decel_mps2=0)))
    assert [round(each.value, 2) for each in bench.sent(ThrottleCommand)] == [0.5] * 10 + [0] * 10
    assert bench.mode == "engaged"


@rule("REA-4", "LIM-5")
def test_a_stale_brake_rests_while_the_throttle_keeps_the_axis_fresh():
    bench = Bench.engaged(BRISK, speed_mps=10)
    bench.submit(Brake(decel_mps2=1))
    bench.run(0.19, cruise)
    assert codes(bench.submit(Throttle(fraction=0.1))) == ["throttle_while_braking"]
    assert {decel_mps2(each) for each in bench.sent(BrakeCommand)} == {1}
    bench.run(0.06, cruise)
    assert (bench.mode, bench.last(BrakeCommand).value) == ("engaged", 0)
    assert bench.last(ThrottleCommand).value == pytest.approx(0.1, abs=1e-4)


@rule("REA-4", "LIM-4")
def test_a_throttle_command_in_a_stop_does_not_soften_the_clients_last_braking():
    bench = Bench.engaged(speed_mps=15)
    bench.run_to("stopping", sends(Brake(decel_mps2=4)))
    bench.run(0.4, cruise)
    assert (bench.mode, decel_mps2(bench.last(BrakeCommand))) == ("stopping", 4)


@rule("LIM-5")
def test_at_exactly_the_speed_limit_only_the_throttle_that_holds_the_speed_passes():
    bench = Bench.engaged(changed(speed={"max_mps": 10}), speed_mps=10)
    bench.hear(bench.last(SteeringReport)._replace(speed_mps=10))
    assert bench.submit(Throttle(fraction=0.04)).verdict == "passed"
    assert codes(bench.submit(Throttle(fraction=0.2))) == ["speed_limit"]


@rule("LIM-5")
def test_no_throttle_while_the_driver_brakes_too_lightly_to_override():
    bench = Bench.engaged(speed_mps=10, client=cruise)
    bench.alter(BrakeReport, driver=True)
    bench.run(0.06, cruise)
    assert (bench.mode, bench.car.throttle_fraction) == ("engaged", 0)
    assert codes(bench.submit(Throttle(fraction=0.2))) == ["throttle_while_braking"]
