"""The vehicle interface in simulated time, judged by what the simulated car does."""

import math

import pytest

from dbw_supervisor import PolicyError, load_policy
from dbw_supervisor.runtime.ros.autoware.codes import ControlMode
from dbw_supervisor.runtime.ros.autoware.diagnostics import ERROR, OK, WARN, diagnose
from dbw_supervisor.runtime.ros.autoware.interface import VehicleInterface, check_policy
from dbw_supervisor.testing import CarConfig, Rig

DRIVE, REVERSE, PARK = 2, 20, 22


class Autoware:
    """Repeats its attributes as commands. None is not sent."""

    def __init__(self, policy="default", car=CarConfig.mkz, **config):
        self.rig, self.warnings = Rig(policy, car(**config)), []
        self.car = self.rig.car
        self.angle_rad, self.accel_mps2, self.velocity_mps = 0.0, 0.0, 0.0
        self.gear = self.turn = self.emergency = None
        self.rig.wait_ready()
        self.interface = VehicleInterface(self.rig, load_policy(policy), self.warnings.append)
        self.run(0.1)

    def run(self, seconds, **changes):
        vars(self).update(changes)
        self.rig.run(seconds, self._send)

    def request(self, mode=ControlMode.AUTONOMOUS):
        answer = self.interface.request_mode(mode, self.rig.now)
        self.run(0.06)
        return answer

    @property
    def mode(self):
        return self.reports["control_mode"]["mode"]

    @property
    def diagnosis(self):
        interface, now = self.interface, self.rig.now
        return diagnose(interface.status, interface.blockers(now), interface.objections(now), self.reports)

    def _send(self, rig):
        self.reports = self.interface.step(rig.now)
        if self.gear is not None:
            self.interface.take_gear(self.gear, rig.now)
        if self.turn is not None:
            self.interface.take_turn_indicators(self.turn)
        if self.emergency is not None:
            self.interface.take_emergency(self.emergency)
        if self.accel_mps2 is not None:
            self.interface.take_control(self.angle_rad, self.accel_mps2, self.velocity_mps, rig.now)


def engaged(**config):
    autoware = Autoware(**config)
    assert autoware.request()
    return autoware


@pytest.mark.parametrize(("car", "ratio"), [(CarConfig.mkz, 14.8), (CarConfig.aviator, 16.8)])
def test_the_tyre_s_angle_goes_through_this_car_s_steering_ratio_both_ways(car, ratio):
    autoware = engaged(car=car, gear="drive", speed_mps=5)
    autoware.run(2, angle_rad=-0.1)
    assert math.radians(autoware.car.wheel_angle_deg) == pytest.approx(-0.1 * ratio, abs=0.02)
    assert autoware.reports["steering_status"]["steering_tire_angle"] == pytest.approx(-0.1, abs=0.002)
    assert autoware.reports["velocity_status"] == pytest.approx(
        {"longitudinal_velocity": autoware.car.speed_mps, "heading_rate": autoware.car.yaw_rate_radps},
        rel=0.05,
    )
    assert autoware.diagnosis.values["mode"] == "engaged"


def test_without_a_gyro_the_heading_rate_comes_from_the_wheel():
    autoware = engaged(gear="drive", speed_mps=8, full_bus=False)
    autoware.run(2, angle_rad=0.05)
    heading_rate = autoware.reports["velocity_status"]["heading_rate"]
    assert heading_rate == pytest.approx(autoware.car.yaw_rate_radps, rel=0.05)


@pytest.mark.rule("LIM-6")
@pytest.mark.parametrize(("gear", "direction"), [(DRIVE, 1), (5, 1), (23, 1), (REVERSE, -1)])
def test_it_leaves_park_while_acceleration_is_asked_which_is_a_pedal_in_either_gear(gear, direction):
    autoware = engaged()
    autoware.run(3.5, gear=gear, accel_mps2=0.8, velocity_mps=2.0 * direction)
    assert autoware.car.speed_mps * direction > 1
    assert autoware.reports["velocity_status"]["longitudinal_velocity"] * direction > 1
    autoware.run(4, gear=PARK, accel_mps2=-1.5, velocity_mps=0.0)
    assert (autoware.car.gear, autoware.reports["gear_status"]) == ("park", {"report": PARK})


@pytest.mark.rule("LIM-6")
@pytest.mark.parametrize("asked", [{"gear": REVERSE}, {"velocity_mps": -1.0}])
def test_asked_to_back_up_while_rolling_forward_it_never_speeds_up_forward(asked):
    autoware = engaged(gear="drive", speed_mps=2)
    autoware.run(4, accel_mps2=1.0, **asked)
    assert autoware.car.speed_mps <= 0


@pytest.mark.rule("LIM-6")
def test_a_rejected_shift_holds_the_car_until_the_old_gear_is_asked_for_again():
    autoware = engaged(gear="drive")
    autoware.car.faults.reject_shifts()
    autoware.run(3, gear=REVERSE, accel_mps2=1.0)
    assert abs(autoware.car.position_m[0]) < 0.1
    assert "shift by hand" in autoware.diagnosis.values["limited or refused: shift_failed"]
    autoware.run(4, gear=DRIVE)
    assert autoware.car.speed_mps > 1


@pytest.mark.rule("LIM-6")
def test_park_asked_once_at_speed_is_ignored_even_at_the_next_standstill():
    autoware = engaged(gear="drive", speed_mps=4)
    autoware.run(0.1, gear=PARK)
    autoware.run(5, gear=None, accel_mps2=-2.0)
    assert (autoware.car.gear, autoware.car.speed_mps) == ("drive", 0)
    assert any("in a moving car" in warning for warning in autoware.warnings)


@pytest.mark.rule("ENG-6")
def test_after_a_takeover_commands_engage_nothing_and_a_refusal_says_why():
    autoware = engaged(gear="drive", speed_mps=5)
    autoware.car.driver.press_brake()
    autoware.run(0.3, turn=2)
    assert autoware.mode == ControlMode.MANUAL
    assert not autoware.request()
    assert "take your foot off" in autoware.warnings[-1]
    assert autoware.diagnosis.level == WARN
    assert "take your foot off" in autoware.diagnosis.values["blocker: driver_on_pedal"]
    autoware.car.driver.let_go()
    autoware.run(2)
    assert not autoware.car.steering.enabled
    assert autoware.request()
    autoware.run(0.5)
    assert (autoware.car.turn_signal, autoware.reports["turn_indicators_status"]) == ("left", {"report": 2})


@pytest.mark.parametrize(("policy", "offered"), [("default", 1), ("steering-only", 2)])
def test_only_the_mode_that_the_policy_gives_is_granted(policy, offered):
    autoware = Autoware(policy)
    assert autoware.diagnosis.level == OK
    assert not any(autoware.request(mode) for mode in {0, 1, 2, 3, 5, 6, 200} - {offered})
    assert autoware.request(offered)
    autoware.run(0.5)
    assert autoware.mode == offered
    assert autoware.request(offered) and autoware.request(ControlMode.MANUAL)
    assert (autoware.mode, autoware.car.steering.enabled) == (ControlMode.MANUAL, False)


def test_a_policy_for_the_kit_s_own_speed_controller_is_refused():
    with pytest.raises(PolicyError, match="direct or none"):
        check_policy(load_policy("ulc"))


def test_a_moving_car_is_not_engaged_without_commands():
    autoware = Autoware(gear="drive", speed_mps=10)
    autoware.run(0.5, accel_mps2=None)
    assert not autoware.request()
    assert "no valid control_cmd" in autoware.warnings[-1]


@pytest.mark.rule("ENG-1")
@pytest.mark.parametrize("ran_since_s", [0, 0.1])
def test_a_request_that_waited_for_a_hung_node_is_refused(ran_since_s):
    autoware = Autoware()
    autoware.rig.run(5)
    autoware.run(ran_since_s)
    assert not autoware.request()
    autoware.run(1)
    assert autoware.request()


@pytest.mark.rule("REA-4")
@pytest.mark.parametrize("bad", [{"accel_mps2": None}, {"accel_mps2": math.nan}, {"angle_rad": math.inf}])
def test_commands_that_end_or_are_no_numbers_stop_the_car_until_a_reset(bad):
    autoware = engaged(gear="drive", speed_mps=3)
    autoware.run(3, **bad)
    assert (autoware.car.speed_mps, autoware.mode) == (0, ControlMode.DISENGAGED)
    autoware.run(0.5, accel_mps2=1.0, angle_rad=0.0)
    assert not autoware.request() and not autoware.request(ControlMode.MANUAL)
    assert autoware.interface.reset(autoware.rig.now)
    autoware.run(1.5)
    assert autoware.request()


def test_an_emergency_brakes_hard_still_steers_and_holds_until_a_reset():
    autoware = engaged(gear="drive", speed_mps=10)
    for _ in range(2):
        autoware.run(1.2, emergency=True, accel_mps2=1.5, angle_rad=0.03)
        assert autoware.car.accel_mps2 < -3 or autoware.car.speed_mps == 0
        assert autoware.car.wheel_angle_deg > 20
        assert not autoware.request(ControlMode.MANUAL) and not autoware.request()
        assert not autoware.interface.reset(autoware.rig.now)
        autoware.run(4, emergency=False)
        assert (autoware.car.speed_mps, autoware.mode) == (0, ControlMode.DISENGAGED)
        assert "to reset" in autoware.diagnosis.values
        assert autoware.interface.reset(autoware.rig.now) and autoware.request()
        autoware.run(6)


def test_autoware_is_told_that_it_drives_while_it_steers_its_own_emergency_stop():
    autoware = engaged(gear="drive", speed_mps=10)
    autoware.run(0.5, emergency=True)
    assert (autoware.rig.status.mode, autoware.mode) == ("stopping", ControlMode.AUTONOMOUS)


@pytest.mark.rule("BUS-4")
@pytest.mark.parametrize(
    ("report", "topic", "level"),
    [
        ("steering", "steering_status", ERROR),
        ("gear", "gear_status", WARN),
        ("misc", "turn_indicators_status", WARN),
    ],
)
def test_what_is_unknown_is_not_published_but_diagnosed(report, topic, level):
    autoware = Autoware()
    assert topic in autoware.reports
    autoware.car.faults.silence(report)
    autoware.run(0.5)
    assert topic not in autoware.reports
    assert topic in autoware.diagnosis.values["unknown, so not published"]
    assert autoware.diagnosis.level == level
