"""Engaging again: out of a stop, after an override, or soon after a release."""

import pytest

from dbw_supervisor.policy import Brake, Steer, Throttle, Ulc
from dbw_supervisor.protocol import (
    BrakeCommand,
    SteeringCommand,
    SteeringReport,
    ThrottleReport,
    UlcCommand,
    encode,
)
from tests.support.bench import (
    STRAIGHT,
    Bench,
    changed,
    codes,
    cruise,
    decel_mps2,
    sends,
    told,
    ulc_cruise,
)

rule = pytest.mark.rule


@rule("ENG-5", "ENG-3")
def test_the_angle_asked_before_an_override_does_not_come_back_once_it_is_cleared():
    bench = Bench.engaged(speed_mps=5)
    bench.submit(Steer.from_degrees(90))
    bench.car.driver.grab_wheel()
    bench.run_to("overridden")
    bench.car.driver.let_go()
    bench.run(0.3)
    bench.wait_ready()
    wheel_deg = bench.car.wheel_angle_deg
    bench.engage()
    bench.mark().run(0.15)
    assert {each.enable for each in bench.sent(SteeringCommand)} == {True}
    assert bench.last(SteeringCommand).angle_deg == pytest.approx(wheel_deg, abs=0.2)


@rule("ENG-5")
def test_an_angle_asked_while_an_override_is_being_cleared_is_kept():
    bench = Bench.engaged(speed_mps=5)
    bench.car.driver.grab_wheel()
    bench.run_to("overridden", cruise)
    bench.car.driver.let_go()
    bench.run(0.3)
    bench.wait_ready()
    bench.core.engage(bench.now)
    assert bench.chart("steering") == "clearing"
    bench.submit(Steer.from_degrees(20))
    bench.run(0.18)
    assert bench.last(SteeringCommand).angle_deg == 20


@rule("ENG-4", "ENG-5")
def test_a_car_at_rest_stays_braked_until_every_module_has_confirmed_whatever_the_client_asks():
    bench = Bench.ready()
    bench.car.faults.never_enable("steering")
    bench.core.engage(bench.now)
    bench.run(0.3, sends(Brake(decel_mps2=0), Throttle(fraction=0.2)))
    assert (bench.mode, {decel_mps2(each) for each in bench.sent(BrakeCommand)}) == ("engaging", {2})


@rule("ENG-5")
def test_the_hold_of_a_second_engagement_also_waits_for_its_own_first_command():
    bench = Bench.engaged(client=sends(STRAIGHT, Brake(decel_mps2=0)))
    bench.disengage()
    bench.wait_ready()
    bench.mark().engage()
    bench.run(0.15)
    assert {decel_mps2(each) for each in bench.sent(BrakeCommand)} == {2}


@rule("ENG-5", "LIM-9")
@pytest.mark.parametrize("stage", ["stopping", "holding"])
def test_engaging_out_of_a_ulc_stop_keeps_the_speed_at_0_until_the_first_command(stage):
    bench = Bench.engaged("ulc", speed_mps=2, client=ulc_cruise(2))
    bench.stop()
    bench.run(0.1, ulc_cruise(0))
    bench.run_to(stage, ulc_cruise(0))
    assert bench.mark().engage()
    bench.run(0.15)
    assert (bench.mode, {each.speed_mps for each in bench.sent(UlcCommand)}) == ("engaged", {0})


@rule("ENG-4", "LIM-9")
def test_a_half_engaged_ulc_does_not_move_a_car_at_rest():
    bench = Bench.ready("ulc", gear="drive")
    bench.alter(SteeringReport, speed_mps=0, enabled=False)
    bench.run(0.02)
    bench.core.engage(bench.now)
    bench.run(0.2, sends(Ulc(speed_mps=3)))
    assert (bench.mode, {each.speed_mps for each in bench.sent(UlcCommand)}) == ("engaging", {0})


@rule("ENG-2", "REA-7", "LIM-9")
def test_the_throttle_that_a_ulc_hold_keeps_enabled_does_not_block_driving_on():
    bench = Bench.engaged("ulc", gear="drive", client=ulc_cruise(0))
    bench.car.faults.flag("steering")
    bench.run(0.3)
    bench.car.faults.clear()
    bench.run(1.1)
    assert (bench.reset().verdict, bench.enabled, bench.status.blockers) == (
        "passed",
        {"brake", "throttle"},
        (),
    )
    bench.alter(SteeringReport, enabled=True)
    bench.run(0.04)
    assert told(bench.status.blockers) == [("releasing", "still enabled: steering")]


@rule("ENG-2", "LIM-11")
def test_an_enabled_module_that_the_policy_does_not_command_does_not_block():
    bench = Bench.ready("steering-only", speed_mps=5)
    bench.alter(ThrottleReport, enabled=True)
    bench.run(0.1)
    assert (bench.engage().verdict, bench.mode) == ("passed", "engaged")


@rule("ENG-2", "REA-3")
def test_a_wheel_that_the_client_is_turning_in_a_stop_is_not_taken_for_the_drivers_hand():
    bench = Bench.engaged(speed_mps=3)
    bench.stop()
    bench.run(0.4, sends(Steer.from_degrees(400)))
    before, latest = bench.timed(SteeringReport, sender="car")[-2:]
    assert (latest[1].angle_deg - before[1].angle_deg) / (latest[0] - before[0]) > 50
    assert (bench.engage().verdict, bench.mode) == ("passed", "engaged")


@rule("ENG-2", "LIM-9")
@pytest.mark.parametrize(("wheel_deg", "blocks"), [(11.5, False), (-11.5, False), (11.6, True)])
def test_the_ulc_engages_with_the_wheel_at_the_edge_of_its_envelope_but_not_beyond(wheel_deg, blocks):
    bench = Bench(changed("ulc"), speed_mps=25)
    bench.replace(SteeringReport, lambda each: encode(each._replace(angle_deg=wheel_deg, speed_mps=25)))
    bench.run(0.1)
    assert codes(bench.status) == ["lateral_accel"] * blocks


@rule("REA-4", "ENG-5")
def test_an_excess_of_the_last_engagement_does_not_end_the_next():
    bench = Bench.engaged(speed_mps=15)
    bench.run_to("stopping", sends(Steer(angle_rad=5), Throttle(fraction=0)))
    bench.run(0.5)
    assert bench.reset()
    assert (bench.engage().verdict, bench.mode) == ("passed", "engaged")
