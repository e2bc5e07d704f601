"""Rare orders of events, each of which once went wrong."""

import math

import can
import pytest

from dbw_supervisor.policy import Steer, Throttle
from dbw_supervisor.protocol import GearReport, MiscReport, encode_data, frame_id
from tests.support.bench import MODULES, Bench, codes, cruise, each_module, sends, ulc_cruise

rule = pytest.mark.rule


@rule("REA-5", "LIM-9")
@each_module
def test_a_module_that_drops_out_under_the_ulc_is_a_fault(module):
    bench = Bench.engaged("ulc", speed_mps=10, client=ulc_cruise(10))
    bench.car.faults.drop_out(module)
    bench.run(0.3, ulc_cruise(10))
    assert bench.mode == "faulted"
    assert bench.cause == "unexplained_disable"
    bench.assert_heard(bench.since)
    bench.assert_released()


@rule("ENG-4", "LIM-9")
@each_module
def test_under_the_ulc_each_module_must_confirm_too(module):
    bench = Bench.ready("ulc", speed_mps=10)
    bench.car.faults.never_enable(module)
    bench.engage()
    assert bench.path() == ["engaging", "standby"]


@rule("REA-4", "ENG-5")
def test_an_excess_of_the_last_engagement_does_not_end_the_next():
    bench = Bench.engaged(speed_mps=15)
    bench.run_to("stopping", sends(Steer(angle_rad=5), Throttle(fraction=0)))
    bench.run(0.5)
    assert bench.reset()
    assert (bench.engage().verdict, bench.mode) == ("passed", "engaged")


@rule("REA-6")
def test_an_override_of_a_faulted_module_does_not_let_a_reset_pass():
    bench = Bench.engaged(speed_mps=10)
    bench.car.faults.flag("steering")
    bench.run(0.2)
    bench.car.driver.grab_wheel()
    bench.run(0.3)
    assert (codes(bench.reset()), bench.mode) == (["module_fault"], "faulted")


@rule("BUS-1")
def test_a_bus_failure_before_the_kit_has_reported_starts_no_frames():
    bench = Bench()
    bench.car.faults.silence("steering")
    bench.core.set_problem("bus_failure", "gone", bench.now)
    bench.run(0.2)
    assert bench.sent() == []


@rule("BUS-3")
@pytest.mark.parametrize(("kind", "length"), [(GearReport, 1), (MiscReport, 3)])
def test_a_report_of_legacy_length_from_later_firmware_is_no_report(kind, length):
    bench = Bench.engaged(speed_mps=10)
    bench.replace(kind, lambda each: can.Message(0, frame_id(each), False, data=encode_data(each)[:length]))
    bench.run(0.3, cruise)
    assert bench.mode == "faulted"


@rule("WDC-1", "BUS-4")
def test_silence_does_not_clear_a_watchdog_event():
    bench = Bench.ready()
    bench.car.faults.trip_watchdog()
    bench.run(0.1)
    for module in MODULES:
        bench.car.faults.silence(module)
    bench.run(0.3)
    assert bench.chart("watchdog") in ("tripped", "braking")


def test_subscribers_hear_transitions_in_order_even_if_one_calls_back():
    bench, heard = Bench.ready(), []
    bench.core.subscribe(lambda each: each.id == "engage" and bench.disengage())
    bench.core.subscribe(heard.append)
    bench.core.engage(bench.now)
    assert heard == bench.transitions


@rule("REA-9")
def test_a_bad_first_time_gives_notices_a_finite_one():
    bench = Bench()
    bench.core.tick(math.nan)
    assert {each.time_s for each in bench.notices + bench.transitions} == {0}
