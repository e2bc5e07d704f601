"""The wheel and the car."""

import csv
import math

import pytest

from dbw_supervisor.protocol import (
    Acceleration,
    BrakeCommand,
    BrakeInfo,
    PedalUnit,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    encode,
)
from dbw_supervisor.sim import SimulatedCar
from tests.sim.bench import Bench


@pytest.mark.reference
@pytest.mark.parametrize("name", ["steer-step-plus90.csv", "steer-step-minus180.csv"])
def test_the_wheel_answers_a_step_as_a_real_mkz_does(shared, name):
    with (shared / "recordings" / name).open() as file:
        rows = [tuple(map(float, row)) for row in list(csv.reader(file))[1:]]
    rows = [row for row in rows if row[0] >= 3]
    stepped_at = next(time_s for time_s, _, commanded in rows if commanded)
    car, errors_deg = SimulatedCar(), []
    for time_s, measured, commanded in rows:
        car.receive(encode(SteeringCommand(math.degrees(commanded), enable=True)), time_s)
        if stepped_at <= time_s <= stepped_at + 2:
            errors_deg.append(car.wheel_angle_deg - math.degrees(measured))
    rms_deg = math.sqrt(sum(error**2 for error in errors_deg) / len(errors_deg))
    print(f"{name}: {rms_deg:.1f} deg RMS")
    assert len(errors_deg) > 90
    assert rms_deg < 10


@pytest.mark.parametrize("angle_deg", [0.3, -2, 45, 470])
def test_the_wheel_settles_on_any_angle_without_overshoot(angle_deg):
    bench = Bench().engage(angle_deg=angle_deg).run(4)
    assert bench.last(SteeringReport).angle_deg == pytest.approx(angle_deg)
    assert max(abs(report.angle_deg) for report in bench.heard(SteeringReport)) <= abs(angle_deg) + 0.11


def test_the_wheel_trails_a_slow_ramp_by_under_half_a_second():
    bench = Bench().engage()
    for cycle in range(200):
        bench.change("steering", angle_deg=cycle * 0.1).run(0.02)
    assert 0.2 < (20 - bench.car.wheel_angle_deg) / 5 < 0.5


@pytest.mark.parametrize(("firmware", "rate_degps"), [("2.3.0", 100), ("2.1.0", 50)])
def test_the_wheel_keeps_to_svel_at_its_firmware_s_scale(firmware, rate_degps):
    car = Bench(steering_firmware=firmware).car
    for cycle in range(50):
        car.receive(encode(SteeringCommand(400, rate_degps=100, enable=True)), cycle * 0.02)
    assert car.wheel_rate_degps == pytest.approx(rate_degps, rel=0.01)


def test_a_wheel_can_stick_or_run_away_while_the_module_reports_all_well():
    bench = Bench()
    bench.car.faults.stick_wheel()
    assert bench.engage(angle_deg=90).run(1).car.wheel_angle_deg == 0
    bench.car.faults.runaway_wheel(-200)
    assert bench.run(1).car.wheel_angle_deg == pytest.approx(-200)
    assert bench.last(SteeringReport).enabled


def test_a_released_wheel_centres_itself_only_on_the_move():
    assert Bench(wheel_angle_deg=60).run(3).car.wheel_angle_deg == 60
    assert 0 < Bench(wheel_angle_deg=60, gear="drive", speed_mps=15).run(3).car.wheel_angle_deg < 10


def test_understeer_gives_3_mps2_for_27_degrees_at_25_mps():
    car = Bench(gear="drive", speed_mps=25).engage(throttle=0.27, angle_deg=27).run(3).car
    assert car.lateral_accel_mps2 == pytest.approx(3.0, abs=0.05)
    assert car.position_m[1] > 0


@pytest.mark.parametrize(("gear", "sign"), [("drive", 1), ("reverse", -1), ("neutral", 0), ("park", 0)])
def test_the_car_creeps_in_gear(gear, sign):
    assert Bench(gear=gear).run(15).car.speed_mps == pytest.approx(1.77 * sign, abs=0.05)


def test_braking_stops_the_car_and_never_reverses_it():
    bench = Bench(gear="drive", speed_mps=5, steering_firmware="2.6.0").engage(brake=1.0).run(3)
    assert min(report.speed_mps for report in bench.heard(SteeringReport)) == bench.car.speed_mps == 0


@pytest.mark.reference
@pytest.mark.parametrize(("pedal", "command"), [("throttle", ThrottleCommand), ("brake", BrakeCommand)])
def test_the_pedals_are_as_strong_as_a_real_mkz_s(shared, pedal, command):
    with (shared / "recordings" / "mkz-pedal-table.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["pedal"] == pedal]
    errors_mps2 = []
    for row in rows:
        speed_mps = float(row["speed_mps"])
        if pedal == "brake" and speed_mps < 1:
            continue  # That car had nearly stopped.
        bench = Bench(gear="drive", speed_mps=speed_mps, brake_lag_s=0, throttle_lag_s=0)
        bench.send(command(float(row["position"]), PedalUnit.PEDAL, enable=True)).car.step(0.01)
        errors_mps2.append(bench.car.accel_mps2 - float(row["acceleration_mps2"]))
    rms_mps2 = math.sqrt(sum(error**2 for error in errors_mps2) / len(errors_mps2))
    print(f"{pedal}: {rms_mps2:.2f} m/s^2 RMS over {len(errors_mps2)} rows")
    assert len(errors_mps2) > 300
    assert rms_mps2 < 0.25


@pytest.mark.parametrize(("pedal", "lag_s"), [("brake", 0.5), ("throttle", 0.7)])
def test_the_acceleration_trails_a_pedal_by_its_lag(pedal, lag_s):
    def speed_mps(**lags):
        return Bench(gear="drive", speed_mps=40, **lags).engage(**{pedal: 0.2}).run(2.8).car.speed_mps

    coasting_mps = Bench(gear="drive", speed_mps=40).run(3).car.speed_mps
    prompt_mps = speed_mps(brake_lag_s=0, throttle_lag_s=0)
    assert 3 * (prompt_mps - speed_mps()) / (prompt_mps - coasting_mps) == pytest.approx(lag_s, abs=0.05)


@pytest.mark.parametrize("pedal", ["brake", "throttle"])
def test_a_car_can_be_weaker_than_its_calibration(pedal):
    def effect_mps2(effort, strength):
        config = {"gear": "drive", "speed_mps": 20, f"{pedal}_strength": strength, f"{pedal}_lag_s": 0}
        return Bench(**config).engage(**{pedal: effort}).car.accel_mps2

    coasting_mps2 = effect_mps2(0, 1)
    share = (effect_mps2(0.3, 0.75) - coasting_mps2) / (effect_mps2(0.3, 1) - coasting_mps2)
    assert share == pytest.approx(0.75, abs=0.01)


def test_a_car_in_drive_rolls_back_on_a_climb_unless_it_is_braked():
    assert Bench(gear="drive", grade=0.12, brake_lag_s=0).run(2).car.speed_mps == pytest.approx(
        -1.18, abs=0.03
    )
    held = Bench(gear="drive", grade=0.12)
    held.car.driver.press_brake()
    assert held.run(2).car.position_m == (0, 0)
    held.car.grade = -0.25
    assert held.run(2).car.speed_mps > 1


def test_the_accelerometer_feels_the_slope_and_the_brake_system_s_estimate_does_not():
    parked = Bench(grade=0.2, full_bus=True).run(0.1)
    assert parked.last(Acceleration) == pytest.approx((0, 1.92, 9.62))
    assert parked.last(BrakeInfo).acceleration_mps2 == 0
    rolling = Bench(gear="neutral", grade=-0.2, brake_lag_s=0, full_bus=True).run(0.1)
    assert rolling.last(Acceleration).longitudinal_mps2 == pytest.approx(-0.1)
    assert rolling.last(BrakeInfo).acceleration_mps2 == pytest.approx(1.82, abs=0.04)
