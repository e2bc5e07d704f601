"""Faults of the sensors, the pedals and the car, and the noise of a healthy one."""

from statistics import mean, stdev

import pytest

from dbw_supervisor.protocol import (
    Acceleration,
    BrakeInfo,
    BrakeReport,
    DriverAssist,
    GearCommand,
    GearReport,
    MiscReport,
    SteeringReport,
    ThrottleInfo,
    ThrottleReport,
    WheelSpeeds,
    frame_id,
)
from dbw_supervisor.sim import CarConfig
from dbw_supervisor.sim.signal_faults import REPORT_TYPES
from tests.sim.bench import Bench

BOTH_BRAKES = pytest.mark.parametrize("make", [CarConfig.mkz, CarConfig.aviator])


def cruising(make=CarConfig.mkz, **overrides):
    return Bench(make, gear="drive", speed_mps=20, full_bus=True, **overrides)


def test_a_wrong_speed_leaves_the_wheel_speeds_and_the_car_true():
    bench = cruising(tyre_radius_m=0.4)
    bench.car.faults.wrong_value("steering", "speed_mps", 0)
    assert bench.run(0.1).last(SteeringReport).speed_mps == 0
    assert bench.last(WheelSpeeds).rear_left_radps == pytest.approx(50, abs=0.2)
    bench.car.faults.wrong_value("steering", "speed_mps", active=False)
    assert bench.run(0.1).last(SteeringReport).speed_mps == pytest.approx(20, abs=0.2)


def test_a_wrong_value_can_come_once_or_in_every_fifth_report():
    bench = Bench()
    bench.car.faults.wrong_value("steering", "speed_mps", 0.1, every=5)
    bench.car.faults.glitch("steering", "torque_nm", None)
    reports = bench.run(0.2).heard(SteeringReport)
    assert [report.speed_mps for report in reports] == [0.1, 0, 0, 0, 0] * 2
    assert [report.torque_nm for report in reports] == [None] + [0] * 9


def test_a_frozen_signal_keeps_its_value_while_the_others_move():
    bench = cruising()
    bench.car.faults.freeze("steering", "speed_mps")
    report = bench.engage(brake=0.5, angle_deg=10).run(2).last(SteeringReport)
    assert report.speed_mps == pytest.approx(20, abs=0.01) and bench.car.speed_mps < 16
    assert report.angle_deg == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(("report", "kind"), REPORT_TYPES.items())
def test_any_report_can_freeze_or_be_missing(report, kind):
    frozen = cruising()
    frozen.car.faults.freeze(report)
    assert len(set(frozen.engage(brake=0.5).run(0.9).heard(kind))) == 1
    lacking = cruising(missing_reports=[report]).run(0.1)
    assert frame_id(kind()) not in {frame.arbitration_id for frame in lacking.frames}


def test_wheel_spin_shows_on_one_axle_with_traction_control():
    bench = cruising()
    bench.car.faults.wheel_spin(5)
    wheels = bench.run(0.1).last(WheelSpeeds)
    assert (wheels.front_left_radps - wheels.rear_left_radps) * 0.328 == pytest.approx(5, abs=0.01)
    assert bench.last(BrakeInfo).traction_active


@pytest.mark.parametrize(("fault", "output"), [("stuck_throttle", 0.546), ("runaway_engine", 0.15)])
def test_a_runaway_shows_in_the_module_s_output_only_if_the_module_causes_it(fault, output):
    bench = cruising().engage()
    getattr(bench.car.faults, fault)(0.6)
    assert bench.run(3).car.accel_mps2 > 0.8
    assert bench.last(ThrottleReport).output == pytest.approx(output, abs=0.001)
    assert bench.last(ThrottleInfo).pedal_percent == (60 if fault == "stuck_throttle" else 0)


@BOTH_BRAKES
def test_a_dead_brake_reports_its_output_and_leaves_the_driver_s_pedal_working(make):
    bench = cruising(make)
    bench.car.faults.dead_brake()
    assert bench.engage(brake=0.5).run(2).car.accel_mps2 > -0.4
    assert bench.last(BrakeReport).output == bench.last(BrakeReport).command
    assert bench.last(BrakeInfo).torque_actual_nm == 0
    bench.car.driver.press_brake(2400)
    assert bench.run(2).car.accel_mps2 < -3


@BOTH_BRAKES
def test_faded_brakes_show_only_in_the_motion(make):
    healthy, faded = cruising(make), cruising(make)
    faded.car.faults.brake_fade(0.3)
    for bench in (healthy, faded):
        bench.engage(brake=0.4).run(2)
    assert faded.last(BrakeInfo).torque_actual_nm == healthy.last(BrakeInfo).torque_actual_nm
    assert faded.car.accel_mps2 > healthy.car.accel_mps2 / 2


@BOTH_BRAKES
def test_a_stuck_brake_ignores_its_command(make):
    bench = cruising(make)
    bench.car.faults.stuck_brake(2)
    report = bench.engage().run(1).last(BrakeReport)
    assert report.output > report.command and bench.car.accel_mps2 < -2


def test_abs_limits_braking_and_lets_the_wheels_slip():
    bench = cruising()
    bench.car.faults.abs_active(3)
    assert bench.engage(brake=1).run(1.5).car.accel_mps2 == pytest.approx(-3.3, abs=0.1)
    assert bench.last(BrakeInfo).abs_active
    assert min(bench.last(WheelSpeeds)) * 0.328 < 0.95 * bench.car.speed_mps


def test_the_car_s_own_systems_brake_with_their_flags_and_without_the_module():
    bench = cruising().run(0.1)
    bench.car.faults.stability_control()
    bench.car.faults.emergency_braking(6)
    assert bench.run(0.02).last(DriverAssist).aeb_braking and bench.last(BrakeInfo).stability_active
    assert bench.run(1.5).car.accel_mps2 < -6
    assert bench.last(BrakeReport).output == pytest.approx(0.15, abs=0.001)


def test_a_gear_can_change_with_no_flag_and_a_shift_can_be_slow():
    bench = Bench(gear="drive").engage(brake=0.5).run(1)
    bench.car.faults.change_gear("neutral")
    assert bench.run(0.1).last(GearReport) == GearReport(gear="neutral", ready=True)
    bench.car.faults.slow_shifts(4)
    assert bench.send(GearCommand("reverse")).run(3.9).car.gear == "neutral"
    assert bench.run(0.2).car.gear == "reverse"


def test_the_enable_buttons_are_a_pair():
    bench = Bench()
    bench.car.driver.press_enable()
    report = bench.run(0.1).last(MiscReport)
    assert report.button_set_decrease and report.button_gap_decrease


@pytest.mark.parametrize(("firmware", "fraction"), [("2.0.6", 0), ("2.0.7", 0.5)])
def test_old_throttle_firmware_does_not_take_percent(firmware, fraction):
    car = Bench(throttle_firmware=firmware).engage(throttle=0.5).car
    assert car.throttle_fraction == pytest.approx(fraction, abs=0.001)
    assert car.dialect.throttle_takes_percent == bool(fraction)


def test_noise_follows_its_seed_and_leaves_the_car_alone():
    first, again, other = (cruising(noise=1, seed=seed).run(1) for seed in (1, 1, 2))
    assert first.heard(Acceleration) == again.heard(Acceleration) != other.heard(Acceleration)
    assert stdev(each.lateral_mps2 for each in first.heard(Acceleration)) == pytest.approx(0.2, rel=0.3)
    assert first.car.speed_mps == cruising().run(1).car.speed_mps


def test_a_noisy_speed_is_late_and_is_exactly_zero_at_rest():
    bench = cruising(noise=1).engage(brake=0.4).run(2)
    behind_mps = [bench.run(0.02).last(SteeringReport).speed_mps - bench.car.speed_mps for _ in range(30)]
    assert mean(behind_mps) / -bench.car.accel_mps2 == pytest.approx(0.07, abs=0.01)
    parked = Bench(noise=1, full_bus=True).run(0.5)
    assert {report.speed_mps for report in parked.heard(SteeringReport)} == {0}
    assert set(parked.heard(WheelSpeeds)) == {WheelSpeeds()}
