"""A real stack's steering commands, a real wheel's steps, and a stock Ford bus that gets no frame."""

import csv
import math
from itertools import pairwise

import can
import pytest

from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import Brake, Steer, shipped_policies
from dbw_supervisor.protocol import SteeringCommand, SteeringReport
from tests.support.bench import COMMANDS, Bench, changed, sends

pytestmark = pytest.mark.reference
rule = pytest.mark.rule


def rows(shared, name):
    with (shared / "recordings" / name).open(newline="") as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def steer(bench, angle_rad):
    decision, _ = sends(Steer(angle_rad=angle_rad), Brake(decel_mps2=0))(bench)
    bench.run(0.02)
    return decision


@rule("LIM-1", "LIM-2", "STR-1", "STR-2")
def test_a_real_stacks_steering_at_walking_pace_stays_engaged_and_inside_the_envelope(shared):
    asked = [row["angle_rad"] for row in rows(shared, "stack-steering-commands.csv")]
    bench = Bench.engaged(speed_mps=1.4)
    verdicts = {steer(bench, angle_rad).verdict for angle_rad in asked}

    sent = bench.sent(SteeringCommand)
    assert (len(asked), len(sent), verdicts) == (1809, 1809, {"passed", "limited"})
    assert (bench.transitions, bench.car.chimes) == ([], [])
    assert 1 < bench.car.speed_mps < 2.5
    assert all(each.enable and 4 <= each.rate_degps <= 500 for each in sent)
    assert max(abs(each.angle_deg) for each in sent) == 470 < -math.degrees(min(asked))
    assert max(abs(b.angle_deg - a.angle_deg) for a, b in pairwise(sent)) == pytest.approx(10, abs=0.11)
    assert [bench.gaps_ms(kind) for kind in COMMANDS.values()] == [{20}] * 3


@rule("REA-5")
@pytest.mark.parametrize("name", ["steer-step-plus90.csv", "steer-step-minus180.csv"])
@pytest.mark.parametrize(
    "frozen", [False, True], ids=["as recorded", "frozen, to show that the check is live"]
)
def test_a_real_wheels_step_response_counts_as_following(shared, name, frozen):
    samples = [row for row in rows(shared, name) if row["time"] >= 3]
    bench = Bench.engaged(speed_mps=1.4, wheel_angle_deg=math.degrees(samples[0]["Wheel"]))
    for row in samples:
        bench.alter(SteeringReport, angle_deg=math.degrees((samples[0] if frozen else row)["Wheel"]))
        steer(bench, row["Cmd"])
    if frozen:
        assert bench.cause == "wheel_not_following"
    else:
        assert bench.transitions == []
        assert abs(bench.last(SteeringCommand).angle_deg - bench.sent(SteeringCommand)[0].angle_deg) > 85


@rule("BUS-1")
@pytest.mark.parametrize("policy", shipped_policies())
def test_on_a_stock_ford_bus_nothing_is_sent_and_the_supervisor_says_why(shared, policy):
    core = Supervisor(changed(policy))
    with can.CanutilsLogReader(shared / "recordings" / "stock-ford-bus.log") as reader:
        frames = list(reader)
    for frame in frames:
        now = frame.timestamp - frames[0].timestamp
        core.receive(frame, now)
        assert core.tick(now) == []
    [reason] = core.engage(now).reasons
    assert (len(frames), core.status.mode, reason.code) == (3636, "offline", "no_kit")
    assert "stock Ford bus" in reason.message
