"""The wheel must go where it is told, and a slow but healthy one is no fault."""

import pytest

from dbw_supervisor.policy import Brake, Steer, Throttle
from dbw_supervisor.protocol import (
    SteeringReport,
)
from tests.support.bench import (
    Bench,
    cruise,
    sends,
    ulc_cruise,
)

rule = pytest.mark.rule


@rule("REA-5")
def test_a_module_that_reports_another_command_than_ours_cannot_hide_a_wheel_that_does_not_follow():
    bench = Bench.engaged(speed_mps=5)
    bench.alter(SteeringReport, angle_deg=0, command_deg=0)
    bench.run(0.8, sends(Steer.from_degrees(90), Throttle(fraction=0)))
    assert (bench.mode, bench.cause) == ("faulted", "wheel_not_following")


@rule("REA-5", "LIM-9")
@pytest.mark.parametrize(("command_deg", "mode"), [(90, "engaged"), (None, "engaged"), (0, "faulted")])
def test_under_the_ulc_the_wheel_is_held_to_the_command_that_the_module_reports(command_deg, mode):
    bench = Bench.engaged("ulc", speed_mps=5)
    bench.alter(SteeringReport, angle_deg=90, command_deg=command_deg)
    bench.run(0.8, ulc_cruise(5))
    assert bench.mode == mode


@rule("REA-5")
def test_a_wheel_that_ran_away_is_released_even_if_the_next_report_is_back_inside_the_envelope():
    bench = Bench.engaged(speed_mps=25, client=cruise)
    for angle_deg in (10, 40, 30):
        bench.hear(bench.last(SteeringReport)._replace(angle_deg=angle_deg))
        bench.core.tick(bench.core.next_deadline)
    assert (bench.mode, bench.cause) == ("faulted", "wheel_not_following")


@rule("REA-5")
def test_a_wheel_on_the_wrong_side_by_the_angle_asked_is_not_following():
    bench = Bench.engaged(speed_mps=1)
    bench.alter(SteeringReport, angle_deg=-25)
    bench.run(0.9, sends(Steer.from_degrees(25), Brake(decel_mps2=0)))
    assert (bench.mode, bench.cause) == ("faulted", "wheel_not_following")


@rule("LIM-2", "REA-5")
def test_a_slow_rate_that_svel_cannot_express_is_no_wheel_fault():
    bench = Bench.engaged()
    bench.run(12, sends(Steer.from_degrees(120, 7), Brake(decel_mps2=1)))
    assert (bench.mode, bench.car.wheel_angle_deg) == ("engaged", pytest.approx(47, abs=2))
