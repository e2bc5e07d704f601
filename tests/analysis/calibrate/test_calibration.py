import shutil
from dataclasses import replace

import numpy as np
import pytest

from dbw_supervisor import load_policy
from dbw_supervisor.analysis.calibrate import CalibrationError, calibrate, find_drives, read_drives, sources
from dbw_supervisor.protocol import Platform
from dbw_supervisor.sim import CarConfig
from tests.analysis.calibrate.drives import Route, by_wire, record_manual_drive, true_values
from tests.audit.drives import audited, rolling, short_drive

DEFAULT = load_policy("default")


@pytest.fixture(scope="module")
def drives(manual_drive):
    return read_drives([manual_drive])


def estimates(drives, **columns):
    """By name. `columns` replace those of the drive."""
    changed = replace(drives, samples=drives.samples._replace(**columns))
    return {each.quantity.name: each for each in calibrate(changed, DEFAULT).estimates}


def told(found):
    return {name for name, each in found.items() if each.value is not None}


def assert_recovered(found, config):
    """Within 10 %, and no further than 1 % on the incautious side."""
    for name in told(found):
        error = found[name].value / true_values(config)[name] - 1
        assert -0.01 <= (error if found[name].quantity.caution == "up" else -error) <= 0.1, name


def test_a_persons_drive_over_hills_gives_every_value(drives, unlike_mkz):
    found = estimates(drives)
    assert told(found) == set(true_values(unlike_mkz)) - {"response"}
    assert_recovered(found, unlike_mkz)


def test_an_aviators_audit_log_gives_the_response_of_its_brake(tmp_path):
    config = CarConfig.aviator(gear="drive", noise=1.0, seed=3, brake_strength=0.8, throttle_strength=0.8)
    with audited(tmp_path / "drive.jsonl", car=config) as rig:
        rig.wait_ready()
        assert rig.engage()
        rig.run(70, by_wire(Route(2)))
        assert rig.status.mode == "engaged"
    found = estimates(read_drives(find_drives([tmp_path])))
    assert told(found) >= {"understeer_rad_per_mps2", "tyre_radius_m", "response", "full_power_w_per_kg"}
    assert "torque_nm_per_mps2" not in told(found)  # No foot was on the brake.
    assert_recovered(found, config)


def test_a_straight_drive_with_no_braking_tells_neither_understeer_nor_the_brake(tmp_path, unlike_mkz):
    path = record_manual_drive(tmp_path / "straight.log", unlike_mkz, Route(1, bends=False, brakes=False), 40)
    found = estimates(read_drives([path]))
    assert "bends" in found["understeer_rad_per_mps2"].remark
    assert "Brake ten times" in found["torque_nm_per_mps2"].remark
    assert "tyre_radius_m" in told(found)
    assert_recovered(found, unlike_mkz)


def test_a_driver_who_only_ever_uses_one_effort_of_each_pedal_gets_no_wrong_value(tmp_path):
    """Without coasting, a stronger throttle and a weaker brake look much like an offset of the sensor."""

    class AllOrNothing:
        braking = False

        def at(self, time_s, car):
            self.braking = car.speed_mps > (5 if self.braking else 18)
            return (0.0, 4.5, 0.0) if self.braking else (0.5, 0.0, 0.0)

    config = CarConfig.mkz(gear="drive", noise=1.0, brake_strength=0.75, throttle_strength=1.2)
    path = record_manual_drive(tmp_path / "drive.log", config, AllOrNothing(), 45)
    found = estimates(read_drives([path]))
    assert "coast in between" in found["torque_nm_per_mps2"].remark
    assert_recovered(found, config)


def test_no_short_stretch_of_a_drive_gives_a_wrong_value(drives, unlike_mkz):
    for start in range(0, 1200, 100):
        for rows in (30, 150, 300):
            stretch = {
                name: column[start : start + rows] for name, column in drives.samples._asdict().items()
            }
            for name, each in estimates(drives, **stretch).items():
                assert each.value is None or each.measured == pytest.approx(
                    true_values(unlike_mkz)[name], rel=0.1
                ), (name, start, rows)


def test_wrong_reports_offsets_and_gaps_move_no_value_far(drives, unlike_mkz):
    samples, draw = drives.samples, np.random.default_rng(1).random
    count = len(samples.drive)
    second_drive = np.arange(count) > count // 2
    found = estimates(
        drives,
        drive=second_drive * 1.0,
        speed_mps=np.where(draw(count) < 0.02, samples.speed_mps * 0.8, samples.speed_mps),
        wheel_radps=np.where(draw(count) < 0.02, samples.wheel_radps + 10, samples.wheel_radps),
        angle_deg=samples.angle_deg + 4,
        yaw_radps=samples.yaw_radps + 0.02 * second_drive,
        accel_mps2=samples.accel_mps2 + 0.5 * second_drive + 5 * (draw(count) < 0.01),
        throttle=np.where(np.arange(count) % 400 > 390, np.nan, samples.throttle),
    )
    assert len(told(found)) >= 4
    assert_recovered(found, unlike_mkz)


def test_without_the_accelerometer_a_hill_is_not_taken_for_a_pedal(drives):
    found = estimates(drives, accel_mps2=drives.samples.accel_mps2 * np.nan)
    assert told(found) == {"understeer_rad_per_mps2", "tyre_radius_m"}
    assert "lacks the accelerometer" in found["torque_nm_per_mps2"].remark


@pytest.mark.parametrize("factor", [0.0, -1.0], ids=["frozen", "upside down"])
def test_a_broken_sensor_gives_no_value(drives, factor):
    samples = drives.samples
    broken = {name: getattr(samples, name) * factor for name in ("accel_mps2", "yaw_radps")}
    assert told(estimates(drives, wheel_radps=samples.wheel_radps * 3.6, **broken)) == set()


def test_a_car_that_the_policy_does_not_describe_still_gets_its_pedals(drives):
    base = DEFAULT.model_copy(update={"vehicles": DEFAULT.vehicles.model_copy(update={"ford_cd4": None})})
    understeer, tyres, brake, *_ = calibrate(drives, base).estimates
    assert "wheelbase" in understeer.remark and "measures 0.345" in tyres.remark and brake.value


def test_a_response_that_made_up_for_a_wrong_torque_is_not_counted_twice(drives):
    base = DEFAULT.model_copy(update={"brake": DEFAULT.brake.model_copy(update={"response": 0.8})})
    assert {each.quantity.name: each.value for each in calibrate(drives, base).estimates}["response"] == 1


def test_two_cars_are_never_mixed(drives, manual_drive, tmp_path):
    for config in (CarConfig.aviator(), CarConfig.mkz(vin="SMLTDCAR000000002")):
        other = record_manual_drive(tmp_path / "other.log", config, Route(1), 12)
        with pytest.raises(CalibrationError, match="different cars"):
            read_drives([other, record_manual_drive(tmp_path / "mkz.log", CarConfig.mkz(), Route(1), 12)])
    with pytest.raises(CalibrationError, match="say ford_cd4, not ford_u6"):
        calibrate(drives, DEFAULT, Platform.FORD_U6)


def test_a_log_warns_that_its_policy_is_not_the_one_extended_and_is_refused_if_altered(tmp_path):
    log = tmp_path / "drive.jsonl"
    with audited(log, load_policy("low-speed"), rolling(2)) as rig:
        short_drive(rig, 0.2)
    assert "ran under the policy low-speed" in calibrate(read_drives([log]), DEFAULT).warnings[0]
    assert calibrate(read_drives([log]), load_policy("low-speed")).warnings == []
    log.write_bytes(log.read_bytes().replace(b'"to":"engaged"', b'"to":"standby"'))
    with pytest.raises(CalibrationError, match="Altered"):
        read_drives([log])


def test_reading_stops_at_the_limit_and_says_so(manual_drive, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MAX_HOURS", 0.001)
    found = read_drives([manual_drive, shutil.copy(manual_drive, tmp_path)])
    assert len(found.samples.drive) < 40 and "only the first" in found.warnings[0]


@pytest.mark.reference
@pytest.mark.parametrize("name", ["ros-exports", "manual-drive.log"])
def test_a_real_mkz_gives_its_tyre_radius_and_nothing_that_its_drive_cannot_tell(shared, name):
    found = estimates(read_drives(find_drives([shared / "recordings" / name])))
    assert told(found) == {"tyre_radius_m"}
    assert found["tyre_radius_m"].value == pytest.approx(0.328, abs=0.0025)


@pytest.mark.reference
def test_exported_topics_that_are_named_one_by_one_get_the_remedy(shared):
    with pytest.raises(CalibrationError, match="name the folder"):
        read_drives(find_drives(sorted((shared / "recordings" / "ros-exports").iterdir())))
