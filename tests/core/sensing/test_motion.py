"""The speed is believed only as far as its sources agree, and one report decides nothing."""

import can
import pytest

from dbw_supervisor.policy import Brake, Shift, Steer, Throttle
from dbw_supervisor.protocol import BrakeCommand, GearCommand
from tests.support.bench import (
    STRAIGHT,
    both_brakes,
    sends,
)
from tests.support.road import Road, with_pedals

rule = pytest.mark.rule
pytestmark = pytest.mark.road


@rule("CAR-1")
@both_brakes
@pytest.mark.parametrize("policy", ["default", "watchdog", "steering-only"])
@pytest.mark.parametrize("fault", ["zero", "half"])
def test_a_speed_that_reads_too_low_widens_no_limit_and_is_a_fault(policy, model, fault):
    road = Road.engaged(policy, model, speed_mps=30)
    road.car.faults.wrong_value("steering", "speed_mps", {"zero": 0, "half": 15}[fault])
    swerve = sends(Steer.from_degrees(180), Throttle(fraction=0.2))
    road.run_until(lambda: road.mode != "engaged", 1.2, swerve)
    road.run(0.2, swerve)
    assert 1.5 < road.peak("lateral_mps2") < 3.2
    assert any("the wheels'" in each.message for each in road.status.blockers)
    assert road.car.chimes


@rule("CAR-1")
@with_pedals
def test_a_speed_that_freezes_is_found_once_the_car_has_left_it_behind(policy, model):
    road = Road.driving(policy, model, speed_mps=1.8)
    road.car.faults.freeze("steering", "speed_mps")
    road.run_until(lambda: road.mode != "engaged", 10, road.throttles(0.2))
    assert (road.cause, road.peak("speed_mps") < 6) == ("module_fault", True)


@rule("CAR-1", "CAR-5")
@pytest.mark.covering
def test_a_speed_that_reads_too_high_starts_no_braking():
    road = Road.driving(speed_mps=20)
    road.car.faults.wrong_value("steering", "speed_mps", 60)
    road.run(1.5, road.throttles(0.1))
    assert (road.mode, road.cause) == ("faulted", "module_fault")
    assert {each.value for each in road.sent(BrakeCommand)} == {0}


@rule("CAR-1")
@with_pedals
@pytest.mark.parametrize("axle", ["front", "rear", "both"])
def test_wheel_spin_is_no_fault(policy, model, axle):
    road = Road.driving(policy, model, speed_mps=8)
    speed_mps = road.car.speed_mps
    road.car.faults.wheel_spin(6, axle)
    road.run(2, road.keeps(speed_mps))
    road.car.faults.clear()
    road.run(1, road.keeps(speed_mps))
    assert (road.mode, road.car.chimes) == ("engaged", [])


@rule("CAR-1", "CAR-3")
@pytest.mark.parametrize(("false_mps", "mode"), [(26, "engaged"), (0, "faulted"), (45, "faulted")])
@pytest.mark.covering
def test_a_jump_of_the_only_speed_is_no_acceleration_and_a_large_one_is_a_fault(false_mps, mode):
    road = Road.driving(speed_mps=20, full_bus=False)
    road.car.faults.wrong_value("steering", "speed_mps", false_mps)
    road.run(1.2, road.throttles(0.1))
    assert (road.mode, {each.value for each in road.sent(BrakeCommand)}) == (mode, {0})


@rule("CAR-1")
def test_one_dead_wheel_sensor_is_no_fault():
    road = Road.driving(speed_mps=20)
    road.car.faults.wrong_value("wheel_speeds", "rear_left_radps", 0)
    road.run(3, road.keeps(20))
    assert (road.mode, road.status.vehicle.speed_mps) == ("engaged", pytest.approx(20, abs=0.5))


@rule("CAR-1", "REA-3")
def test_the_wheels_alone_bring_a_stop_to_its_hold():
    road = Road.driving("test-track")
    road.car.faults.silence("steering")
    road.assert_held(road.keeps(10))


@rule("CAR-2", "LIM-6")
@pytest.mark.parametrize(("model", "full_bus"), [("mkz", True), ("aviator", False)])
@pytest.mark.parametrize("reports", [1, 10])
def test_zero_reports_at_speed_let_no_shift_through(model, full_bus, reports):
    road = Road.driving(model=model, speed_mps=29, full_bus=full_bus)
    park = sends(STRAIGHT, Brake(decel_mps2=1), Shift(gear="park"))
    road.run(0.2, park)
    road.car.faults.wrong_value("steering", "speed_mps", 0)
    road.run(0.02 * reports, park)
    road.car.faults.clear()
    road.run(0.5, park)
    assert (road.sent(GearCommand), road.mode) == ([], "engaged")


@rule("CAR-2", "REA-7")
@pytest.mark.parametrize(("model", "full_bus"), [("mkz", True), ("aviator", False)])
@pytest.mark.parametrize("phase", range(5))
def test_a_standing_car_keeps_its_brake_through_a_noisy_speed_and_a_fault(model, full_bus, phase):
    road = Road.held(model=model, full_bus=full_bus)
    road.car.faults.wrong_value("steering", "speed_mps", 0.08, every=5)
    road.run(0.5 + 0.02 * phase, road.brakes(1))
    road.car.faults.flag("steering")
    road.run(3, road.brakes(0))
    assert (road.mode, road.enabled, road.moved_m) == ("holding", {"brake"}, 0)


@rule("CAR-2")
@pytest.mark.parametrize("full_bus", [True, False])
def test_a_noisy_speed_does_not_keep_a_stop_from_becoming_a_hold(full_bus):
    road = Road.driving(speed_mps=3, full_bus=full_bus)
    road.stop()
    road.run(1.5, road.brakes(0))
    road.car.faults.wrong_value("steering", "speed_mps", 0.08, every=5)
    road.assert_held(road.brakes(0))


@rule("CAR-2")
@pytest.mark.covering
def test_the_brake_systems_flag_keeps_a_wrong_zero_from_counting_as_rest():
    road = Road.held(full_bus=False)
    road.run(3, road.throttles(0.1))
    road.car.faults.wrong_value("steering", "speed_mps", 0)
    road.run(0.7, sends(STRAIGHT, Brake(decel_mps2=0.5), Shift(gear="park")))
    assert (road.car.speed_mps > 1, road.sent(GearCommand)) == (True, [])


@rule("CAR-1")
@pytest.mark.parametrize(("gear", "speed_mps"), [("drive", 10), ("reverse", -2.5)])
def test_the_status_has_the_acceleration_and_the_yaw_rate(gear, speed_mps):
    road = Road.engaged(gear=gear, speed_mps=speed_mps, noise=0)
    road.run(1.5, sends(Steer.from_degrees(40), Brake(decel_mps2=1)))
    vehicle, car = road.status.vehicle, road.car
    assert vehicle.speed_mps == pytest.approx(car.speed_mps, abs=0.05)
    assert vehicle.accel_mps2 == pytest.approx(car.accel_mps2, abs=0.1)
    assert vehicle.yaw_rate_radps == pytest.approx(car.yaw_rate_radps, abs=0.002) != 0


@rule("CAR-4")
def test_an_accelerometer_that_settles_at_a_halt_is_not_taken_for_frozen():
    road = Road.engaged(speed_mps=3, noise=0)
    road.run(2, sends(STRAIGHT, Brake(decel_mps2=5)))
    assert (road.car.speed_mps, "slope" in road.status.checks_off) == (0, False)


@rule("CAR-1")
def test_a_reversing_car_that_loses_its_gear_still_moves_backward_until_it_has_stood():
    road = Road.engaged(gear="reverse", speed_mps=-2.5, missing_reports=("wheel_speeds",))
    road.car.faults.change_gear("neutral")
    road.run(0.5, sends(STRAIGHT, Brake(decel_mps2=1)))
    assert road.status.vehicle.speed_mps == pytest.approx(road.car.speed_mps, abs=0.2)
    assert road.car.speed_mps < -1.5

    road.car.driver.press_brake()
    road.run(3)
    road.car.driver.let_go()
    road.car.grade = -0.15
    road.run(2)
    assert road.status.vehicle.speed_mps == pytest.approx(road.car.speed_mps, abs=0.2)
    assert road.car.speed_mps > 1


@rule("CAR-1")
@pytest.mark.parametrize(
    ("missing", "firmware", "off"),
    [
        ((), "2.3.0", ()),
        (("wheel_speeds",), "2.3.0", ("speed_agreement", "roll_back")),
        (("wheel_speeds",), "2.6.0", ("speed_agreement",)),
        (("acceleration", "angular_rates", "driver_assist"), "2.3.0", ("slope", "emergency_braking")),
    ],
)
def test_a_kit_that_lacks_an_optional_report_engages_and_names_the_checks_that_are_off(
    missing, firmware, off
):
    road = Road.ready(speed_mps=10, missing_reports=missing, steering_firmware=firmware)
    assert road.engage()
    road.run(2, road.keeps(10))
    assert (road.mode, road.status.checks_off) == ("engaged", off)
    assert [tuple(each.facts) for each in road.noticed("checks_off")] == [off] * bool(off)


@rule("CAR-1")
def test_a_report_that_is_lost_while_engaged_is_logged_and_stops_nothing():
    road = Road.driving()
    road.car.faults.silence("brake_info")
    road.run(1.5, road.keeps(10))
    road.car.faults.clear()
    road.run(1.5, road.keeps(10))
    assert [tuple(each.facts) for each in road.noticed("checks_off")] == [
        ("stability_control", "parking_brake"),
        (),
    ]
    assert road.mode == "engaged"


@rule("CAR-2", "REA-11")
@pytest.mark.parametrize("false_mps", [0.3, 20])
def test_one_wrong_source_does_not_end_a_standstill_that_two_others_show(false_mps):
    road = Road.held(grade=0.08)
    road.car.faults.wrong_value("steering", "speed_mps", false_mps)
    road.run(1.5, road.keeps(0))
    road.car.driver.press_cancel()
    road.run(2)
    assert (road.mode, road.moved_m) == ("holding", 0)


@rule("CAR-2", "CAR-5")
@pytest.mark.parametrize(("gear", "speed_mps"), [("reverse", -2.8), ("drive", 10)])
@pytest.mark.covering
def test_one_speed_of_the_wrong_sign_reverses_nothing(gear, speed_mps):
    road = Road.engaged(gear=gear, speed_mps=speed_mps, full_bus=False, steering_firmware="2.6.0")
    road.car.faults.glitch("steering", "speed_mps", -speed_mps)
    for _ in range(10):
        road.run(0.01, road.brakes(0))
        assert road.status.vehicle.speed_mps == pytest.approx(speed_mps, abs=0.3)


@rule("CAR-2", "CAR-5")
def test_a_reversal_that_lasts_is_believed():
    road = Road.engaged(speed_mps=1, full_bus=False, noise=0, steering_firmware="2.6.0")
    road.car.faults.wrong_value("steering", "speed_mps", -1)
    road.run(0.06, road.brakes(0))
    assert road.status.vehicle.speed_mps == pytest.approx(-1, abs=0.1)


@rule("CAR-1", "CAR-4")
def test_a_frozen_speed_does_not_wind_a_stop_up():
    road = Road.driving(speed_mps=30)
    road.car.faults.freeze("steering", "speed_mps")
    road.stop()
    road.run(3, road.brakes(0))
    assert (road.peak("accel_mps2") < 3.2, road.chart("latch")) == (True, "fault")


@rule("BUS-3")
@pytest.mark.covering
def test_a_short_frame_is_no_optional_report():
    road = Road.ready(missing_reports="wheel_speeds")
    for length, is_off in ((7, True), (8, False)):
        road.core.receive(
            can.Message(arbitration_id=0x06A, data=bytes(length), is_extended_id=False), road.now
        )
        assert ("speed_agreement" in road.status.checks_off) == is_off
