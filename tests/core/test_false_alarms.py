"""A healthy car is never stopped: a slice of the long benchmark, and a real car's signals."""

import can
import pytest

from benchmarks.false_alarms import POLICIES, Drive
from dbw_supervisor.policy import Ulc
from dbw_supervisor.protocol import SteeringReport, WheelSpeeds, decode
from tests.support.bench import STRAIGHT, Bench, changed, sends
from tests.support.road import Road

pytestmark = pytest.mark.road


@pytest.mark.rule("CAR-1", "CAR-3", "CAR-5")
@pytest.mark.parametrize("seed", range(len(POLICIES)))
def test_ordinary_driving_ends_in_no_stop_and_no_fault(seed):
    drive = Drive(seed)
    assert drive.run(35) is None
    assert (drive.rig.now, drive.rig.status.mode) == (pytest.approx(35), "engaged")


@pytest.mark.rule("CAR-3")
@pytest.mark.parametrize("strength", [1.0, 1.25, 1.4])
def test_an_engine_that_pulls_on_after_a_burst_of_full_throttle_is_no_runaway(strength):
    policy = changed("ulc", throttle={"max_accel_mps2": 3.0}, ulc={"max_accel_mps2": 3.0})
    road = Road.engaged(policy, throttle_strength=strength)
    road.run(3, sends(Ulc(speed_mps=30, curvature_per_m=0)))
    assert (road.mode, road.car.speed_mps > 5) == ("engaged", True)


@pytest.mark.reference
@pytest.mark.rule("CAR-1")
def test_a_real_cars_speeds_agree_and_the_estimate_follows_them(shared):
    frames = list(can.CanutilsLogReader(shared / "recordings" / "manual-drive.log"))
    bench = Bench.engaged("steering-only", gear="drive")
    start_s, errors_mps = frames[0].timestamp - bench.now, []
    for frame in frames:
        bench.run(frame.timestamp - start_s - bench.now, sends(STRAIGHT))
        message = decode(frame)
        if isinstance(message, WheelSpeeds):
            bench.hear(message)
        else:
            bench.alter(SteeringReport, speed_mps=message.speed_mps)
            errors_mps.append(abs(bench.status.vehicle.speed_mps - message.speed_mps))
    assert (bench.mode, "speed_agreement" in bench.status.checks_off) == ("engaged", False)
    assert max(errors_mps[25:]) < 0.15
