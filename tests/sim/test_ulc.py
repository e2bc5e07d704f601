import math

import pytest

from dbw_supervisor.protocol import (
    BrakeCommand,
    Gear,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    UlcConfig,
    UlcReport,
)
from dbw_supervisor.sim import CarConfig
from tests.sim.bench import MODULES, Bench


def under_ulc(speed_mps, make=CarConfig.mkz, start_mps=0.0, gear="drive", **fields):
    bench = Bench(make, gear=gear, speed_mps=start_mps)
    bench.commands["ulc"] = UlcCommand(speed_mps, pedals=True, steering=True, **fields)
    return bench


@pytest.mark.parametrize("make", [CarConfig.mkz, CarConfig.aviator])
def test_it_reaches_a_speed_then_stops_and_holds(make):
    bench = under_ulc(8, make)
    assert bench.run(8).car.speed_mps == pytest.approx(8, abs=0.1)
    assert bench.change("ulc", speed_mps=0).run(7).car.speed_mps == 0
    assert bench.car.braking_mps2 > 1
    assert bench.car.chimes == []


def test_its_frames_are_marked_and_do_not_arm_the_watchdog():
    bench = under_ulc(3).run(0.5)
    for kind in (BrakeCommand, ThrottleCommand, SteeringCommand):
        assert [(command.from_ulc, command.enable) for command in bench.heard(kind)] == [(True, True)] * 25
    assert not bench.car.watchdog.armed


@pytest.mark.parametrize(("asked", "used"), [(None, 1.5), (3.0, 3.0), (0.05, 0.3)])
def test_deceleration_follows_the_configuration_its_default_and_its_floor(asked, used):
    bench = under_ulc(0, start_mps=25)
    bench.commands["limits"] = UlcConfig(decel_mps2=asked)
    settled_mps = bench.run(3).car.speed_mps
    assert bench.run(3).car.speed_mps == pytest.approx(settled_mps - 3 * used, abs=0.1)


def test_limits_fall_back_to_their_defaults_after_a_second():
    def angle_deg(lateral_mps2):
        return math.degrees(math.atan(lateral_mps2 * 2.8498 / 10**2)) * 14.8

    bench = under_ulc(10, start_mps=10, curvature_per_m=0.15).run(4).send(UlcConfig(lateral_accel_mps2=2.0))
    assert bench.run(1.0).last(SteeringCommand).angle_deg == pytest.approx(angle_deg(2), rel=0.02)
    assert bench.run(0.1).last(SteeringCommand).angle_deg == pytest.approx(angle_deg(4), rel=0.02)
    assert bench.last(UlcReport).max_angle_deg == pytest.approx(angle_deg(4), abs=5)


@pytest.mark.parametrize(("speed_mps", "gear"), [(3, "drive"), (-3, "reverse")])
def test_it_follows_a_yaw_rate_in_both_directions(speed_mps, gear):
    bench = under_ulc(speed_mps, gear=gear, yaw_rate_radps=0.2)
    assert bench.run(6).car.yaw_rate_radps == pytest.approx(0.2, rel=0.05)


@pytest.mark.parametrize(
    ("shift", "leave_park", "gear"),
    [(False, True, Gear.PARK), (True, False, Gear.PARK), (True, True, Gear.DRIVE)],
)
def test_leaving_park_needs_both_bits(shift, leave_park, gear):
    assert under_ulc(2, gear="park", shift=shift, leave_park=leave_park).run(2).car.gear is gear


def test_it_stops_before_shifting_to_reverse():
    bench = under_ulc(-2, start_mps=3, shift=True)
    assert bench.run(1.5).car.gear is Gear.DRIVE
    assert bench.run(8).car.speed_mps == pytest.approx(-2, abs=0.1)


def test_a_direct_frame_pre_empts_its_axis_even_when_disabled():
    bench = under_ulc(3).run(0.2)
    bench.commands["steering"] = SteeringCommand(enable=False)
    report = bench.run(0.2).last(UlcReport)
    assert report.steering_preempted and not report.steering_enabled
    assert bench.enabled == {"brake", "throttle"}


def test_a_timeout_chimes_and_a_polite_end_does_not():
    silent, polite = under_ulc(3).run(0.2), under_ulc(3).run(0.2)
    silent.commands.clear()
    polite.change("ulc", pedals=False, steering=False)
    assert silent.run(0.5).enabled == polite.run(0.5).enabled == set()
    assert silent.last(UlcReport).timeout
    assert (len(silent.car.chimes), len(polite.car.chimes)) == (1, 0)


@pytest.mark.parametrize("action", ["press_brake", "grab_wheel"])
def test_an_override_chimes_and_stops_it_until_clear(action):
    bench = under_ulc(3).run(0.2)
    getattr(bench.car.driver, action)()
    bench.run(0.2).car.driver.let_go()
    assert bench.run(0.5).enabled == set()
    assert bench.last(UlcReport).override
    assert len(bench.car.chimes) == 1
    assert bench.change("ulc", clear=True).run(0.1).enabled == set(MODULES)


def test_a_shift_by_hand_does_not_turn_the_old_gears_speed_into_throttle():
    bench = under_ulc(-1.3, gear="reverse").run(0.3)
    bench.car.driver.shift("drive")
    assert bench.change("ulc", speed_mps=0).run(0.1).car.throttle_fraction == 0
