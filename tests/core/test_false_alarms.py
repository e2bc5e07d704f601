"""A healthy car is never stopped: a slice of the long benchmark, and a real car's signals."""

import can
import pytest

from benchmarks.false_alarms import POLICIES, Drive
from dbw_supervisor.protocol import SteeringReport, WheelSpeeds, decode
from tests.support.bench import STRAIGHT, Bench, sends

pytestmark = pytest.mark.road


@pytest.mark.rule("CAR-1", "CAR-3", "CAR-5")
@pytest.mark.parametrize("seed", range(len(POLICIES)))
def test_ordinary_driving_ends_in_no_stop_and_no_fault(seed):
    drive = Drive(seed)
    assert drive.run(35) is None
    assert (drive.rig.now, drive.rig.status.mode) == (pytest.approx(35), "engaged")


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
