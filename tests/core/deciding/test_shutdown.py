"""Ending the supervisor never leaves a car in gear unbraked."""

import pytest

from dbw_supervisor.policy import Shift, Ulc
from dbw_supervisor.protocol import (
    SteeringReport,
)
from tests.support.bench import (
    Bench,
    codes,
    hold,
    ulc_cruise,
)

rule = pytest.mark.rule


@rule("WDC-4")
def test_the_warning_that_the_watchdog_stays_armed_is_logged_at_the_first_shutdown_only():
    bench = Bench.engaged("watchdog")
    for _ in range(2):
        assert codes(bench.core.shutdown(bench.now)) == ["watchdog_stays_armed"]
        assert len(bench.noticed("watchdog_stays_armed")) == 1


@rule("REA-10", "BUS-4")
@pytest.mark.parametrize("speed_mps", [None, 1])
def test_park_alone_does_not_end_a_shutdown_unless_the_car_is_known_to_stand_still(speed_mps):
    bench = Bench.engaged(client=hold)
    bench.hear(bench.last(SteeringReport)._replace(speed_mps=speed_mps))
    bench.core.shutdown(bench.now)
    assert (bench.status.active, bench.core.can_exit) == (True, False)


@rule("REA-10", "LIM-6")
@pytest.mark.parametrize("policy", ["default", "ulc"])
def test_a_shutdown_while_leaving_park_keeps_the_brake_on(policy):
    bench = Bench.engaged(policy, client=hold if policy == "default" else ulc_cruise(0))
    leave = Shift(gear="drive") if policy == "default" else Ulc(speed_mps=2, shift=True, leave_park=True)
    bench.submit(leave)
    bench.run(0.15)
    assert bench.car.gear == "park"
    bench.core.shutdown(bench.now)
    bench.run(2)
    assert (bench.mode, bench.car.speed_mps, bench.core.can_exit) == ("holding", 0, False)


@rule("REA-10")
def test_a_shutdown_ends_in_park_once_the_shift_out_of_it_can_no_longer_complete():
    bench = Bench.engaged(client=hold)
    bench.car.faults.stall_shifts()
    bench.submit(Shift(gear="drive"))
    bench.run(0.02)
    bench.core.shutdown(bench.now)
    bench.run(2.9)
    assert bench.mode == "holding"
    bench.run(0.15)
    assert (bench.mode, bench.core.can_exit) == ("standby", True)


@rule("REA-10")
@pytest.mark.parametrize("gears", [["low"], ["drive", "park"]], ids=["rejected", "there and back"])
def test_a_shift_that_is_over_does_not_delay_a_shutdown_in_park(gears):
    bench = Bench.engaged(client=hold, has_shifter=gears != ["low"])
    for gear in gears:
        assert bench.submit(Shift(gear=gear))
        bench.run(0.7, hold)
    bench.core.shutdown(bench.now)
    assert bench.mode == "standby"
