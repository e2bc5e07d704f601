"""A flag that one report shows between two ticks counts, however soon it is gone."""

import pytest

from dbw_supervisor.policy import Shift, TurnSignal
from dbw_supervisor.protocol import (
    BrakeReport,
    Gear,
    GearReject,
    GearReport,
    MiscReport,
    Side,
    SteeringReport,
    ThrottleReport,
)
from tests.support.bench import Bench, cruise, hold

rule = pytest.mark.rule


def glimpse(bench, kind, **fields):
    usual = bench.last(kind)
    bench.hear(usual._replace(**fields))
    bench.hear(usual)


@rule("REA-1", "REA-5")
@pytest.mark.parametrize(
    ("kind", "flag", "cause"),
    [
        (SteeringReport, "fault_calibration", "module_fault"),
        (BrakeReport, "fault_channel1", "module_fault"),
        (ThrottleReport, "fault_channel2", "module_fault"),
        (GearReport, "fault_bus", "module_fault"),
        (MiscReport, "fault_bus", "module_fault"),
        (BrakeReport, "override", "driver_override"),
        (ThrottleReport, "override", "driver_override"),
        (MiscReport, "button_cancel", "cancel_button"),
    ],
)
def test_a_fault_or_a_drivers_input_in_a_single_report_ends_the_engagement(kind, flag, cause):
    bench = Bench.engaged(speed_mps=10, client=cruise)
    glimpse(bench, kind, **{flag: True})
    assert (bench.status.active, bench.cause) == (False, cause)


@rule("LIM-11")
def test_under_steering_only_a_tap_of_the_brake_in_a_single_report_cancels():
    bench = Bench.engaged("steering-only", speed_mps=10)
    glimpse(bench, BrakeReport, driver=True)
    assert (bench.mode, bench.cause) == ("overridden", "brake_cancel")


@rule("ENG-3", "REA-1")
def test_a_tap_of_the_throttle_while_its_override_is_being_cleared_is_a_new_override():
    bench = Bench.engaged(speed_mps=10)
    bench.car.driver.press_throttle()
    bench.run_to("overridden", cruise)
    bench.car.driver.let_go()
    bench.wait_ready()
    bench.core.engage(bench.now)
    glimpse(bench, ThrottleReport, driver=True)
    assert bench.mode == "overridden"


@rule("WDC-1")
def test_the_watchdogs_braking_is_recorded_even_if_a_single_report_shows_it():
    bench = Bench.ready()
    bench.alter(BrakeReport, watchdog_fault=True)
    bench.run(0.1)
    glimpse(bench.mark(), BrakeReport, watchdog_braking=True)
    assert bench.path("watchdog")[0] == "braking"


@rule("LIM-6")
@pytest.mark.parametrize(
    ("fields", "outcome"), [({"reject": GearReject.FAULT}, "rejected"), ({"gear": Gear.DRIVE}, "confirmed")]
)
def test_a_single_report_answers_a_shift(fields, outcome):
    bench = Bench.engaged(client=hold)
    bench.car.faults.stall_shifts()
    bench.submit(Shift(gear="drive"))
    bench.run(0.02)
    glimpse(bench, GearReport, **fields)
    assert bench.path("shift") == ["sending", "pending", outcome]


@rule("LIM-7")
def test_a_single_report_confirms_a_turn_signal():
    bench = Bench.engaged(client=hold)
    bench.car.faults.ignore_turn_signal()
    bench.submit(TurnSignal(side="left"))
    bench.run(0.06, hold)
    glimpse(bench.mark(), MiscReport, turn_signal=Side.LEFT)
    assert bench.path("turn_signal")[0] == "on"
