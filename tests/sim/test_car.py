"""The car as a whole: its frames, its time and its configuration."""

import math
import re
from collections import Counter
from pathlib import Path

import can
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dbw_supervisor.protocol import (
    COMMAND_IDS,
    REPORT_IDS,
    BrakeInfo,
    Id,
    LicenceFeature,
    LicenceVin,
    MiscReport,
    Module,
    ParkingBrake,
    SteeringCommand,
    SteeringReport,
    Version,
    cycle_time_s,
    decode,
    encode,
)
from dbw_supervisor.sim import CarConfig, SimulatedCar
from tests.sim.bench import Bench


def counts(config, seconds=2.0):
    car = SimulatedCar(config)
    return Counter(frame.arbitration_id for frame in car.step(50.0) + car.step(50.0 + seconds - 0.001))


def test_every_report_comes_at_its_rate():
    pages = {Id.VERSION: 4, Id.LICENCE: 7}
    assert counts(CarConfig()) == {
        id_: round(2 / cycle_time_s(id_)) * pages.get(id_, 1) for id_ in REPORT_IDS
    }


def test_the_lean_bus_keeps_what_a_supervisor_needs():
    seen = counts(CarConfig(full_bus=False, steering_report_period_s=0.01))
    assert set(seen) == {0x061, 0x063, 0x065, 0x067, 0x069, 0x074, 0x078, 0x07E, 0x07F}
    assert seen[0x065] == 200


def test_the_kit_names_itself_within_100_ms():
    bench = Bench(CarConfig.aviator, vin="5LM5J7XC0LGL00001").run(0.08)
    assert {Module.ACC_BRAKE, Module.BRAKE_ON_OFF, Module.STEERING} <= {
        v.module for v in bench.heard(Version)
    }
    assert bench.last(LicenceFeature).enabled
    assert "".join(part.text for part in bench.heard(LicenceVin)) == "5LM5J7XC0LGL00001"


def test_legacy_firmware_sends_short_reports_and_no_timeout_bit():
    frames = Bench(steering_firmware="1.3.0").run(0.02).frames
    data = {frame.arbitration_id: frame.data for frame in frames}
    assert (len(data[0x067]), len(data[0x069]), data[0x065][7]) == (1, 5, 0)


@pytest.mark.parametrize(("firmware", "speed_mps"), [("2.3.0", 3), ("2.6.0", -3)])
def test_reported_speed_is_signed_only_on_later_firmware(firmware, speed_mps):
    bench = Bench(steering_firmware=firmware, gear="reverse", speed_mps=-3).run(0.02)
    assert bench.last(SteeringReport).speed_mps == pytest.approx(speed_mps, abs=0.02)


def test_angle_and_speed_can_be_unknown():
    bench = Bench()
    bench.car.faults.unknown_angle()
    bench.car.faults.unknown_speed()
    report = bench.run(0.02).last(SteeringReport)
    assert (report.angle_deg, report.speed_mps) == (None, None)


def test_the_cabin_shows_in_the_reports():
    bench = Bench().run(0.1)
    assert bench.last(MiscReport).belt_driver and not bench.last(MiscReport).door_driver
    driver = bench.car.driver
    driver.open_door("trunk")
    driver.unbuckle()
    driver.set_parking_brake()
    driver.press_cancel(0.2)
    report = bench.run(0.5).last(MiscReport)
    assert report.trunk and not report.belt_driver
    assert sum(report.button_cancel for report in bench.heard(MiscReport)) == 4
    assert bench.last(BrakeInfo).parking_brake is ParkingBrake.ON


@settings(max_examples=20)
@given(st.lists(st.floats(0, 1)))
def test_frames_do_not_depend_on_how_the_car_is_stepped(times):
    def run(steps):
        car = SimulatedCar(CarConfig(gear="drive"))
        car.at(0.3, car.driver.press_throttle)
        return [(f.timestamp, f.arbitration_id, f.data) for now in (0, *steps, 1) for f in car.step(now)]

    assert run(times) == run([])


def test_a_script_runs_at_its_time_and_the_deadline_is_the_next_tick():
    car, ran = SimulatedCar(), []
    car.at(100.5, lambda: ran.append(car.now))
    car.step(100.0)
    car.step(101.004)
    assert ran == [pytest.approx(100.5)]
    assert car.next_deadline == pytest.approx(101.01)


@settings(max_examples=150)
@given(
    st.sampled_from([CarConfig.mkz, CarConfig.aviator]),
    st.lists(
        st.tuples(st.sampled_from(sorted(COMMAND_IDS)), st.binary(min_size=8, max_size=8), st.integers(0, 8))
    ),
)
def test_no_command_bytes_can_break_it(make, frames):
    car = SimulatedCar(make(gear="drive", speed_mps=5))
    for cycle, (identifier, data, cut) in enumerate(frames):
        for sent in (data[:cut], data):
            car.receive(can.Message(arbitration_id=identifier, is_extended_id=False, data=sent), cycle * 0.03)
    assert all(decode(frame, car.dialect) is not None for frame in car.step(len(frames) * 0.03))


@pytest.mark.parametrize("oddity", ["is_extended_id", "is_remote_frame", "is_error_frame", "is_fd"])
def test_only_classic_data_frames_are_commands(oddity):
    car, frame = SimulatedCar(), encode(SteeringCommand(enable=True))
    setattr(frame, oddity, True)
    car.receive(frame, 0.0)
    car.step(0.05)
    assert not car.steering.enabled


def test_changing_a_frame_it_gave_out_spoils_no_later_one():
    car = SimulatedCar()
    for frame in car.step(0):
        frame.data[:] = b""
    assert all(frame.data for frame in car.step(1))


@pytest.mark.parametrize(
    ("mistake", "named"),
    [
        (lambda: CarConfig(speed_mps=5), "Park"),
        (lambda: CarConfig(wheel_angle_deg=math.nan), "wheel_angle_deg"),
        (lambda: CarConfig(steering_ratio=0), "steering_ratio"),
        (lambda: CarConfig(steering_report_period_s=0.015), "50 Hz"),
        (lambda: CarConfig(vin="short"), "17"),
        (lambda: CarConfig(brake_firmware="2.x"), "firmware"),
        (lambda: SimulatedCar().step(math.inf), "finite"),
        (lambda: SimulatedCar().driver.press_throttle(30), "fraction"),
        (lambda: SimulatedCar().faults.flag("brake", "calibration"), "channel1"),
    ],
)
def test_a_mistake_is_named(mistake, named):
    with pytest.raises(ValueError, match=named):
        mistake()


@pytest.mark.realtime
def test_the_manual_s_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (Path(__file__).parents[2] / "docs" / "simulator.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == 3
    for example in examples:
        exec(example, {})
