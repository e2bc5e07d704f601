"""Shifting, and the turn signal."""

import pytest

from dbw_supervisor.protocol import (
    Gear,
    GearCommand,
    GearReject,
    GearReport,
    MiscReport,
    Side,
    TurnSignalCommand,
)
from dbw_supervisor.sim import CarConfig
from tests.sim.bench import Bench


def braked(make=CarConfig.mkz, **overrides):
    return Bench(make, **overrides).engage(brake=0.3)


def rejection(bench, gear):
    return bench.send(GearCommand(gear)).run(0.06).last(GearReport).reject


@pytest.mark.parametrize("make", [CarConfig.mkz, CarConfig.aviator])
def test_a_shift_takes_half_a_second_during_which_the_shifter_is_not_ready(make):
    bench = braked(make).send(GearCommand(Gear.DRIVE))
    assert bench.run(0.4).last(GearReport) == GearReport(Gear.PARK, command=Gear.DRIVE, ready=False)
    assert bench.run(0.2).last(GearReport) == GearReport(Gear.DRIVE, command=Gear.DRIVE, ready=True)


def test_repeating_a_command_neither_rejects_nor_delays_the_shift():
    bench = braked()
    bench.commands["gear"] = GearCommand(Gear.REVERSE)
    assert bench.run(0.6).car.gear is Gear.REVERSE
    assert not any(report.reject for report in bench.heard(GearReport))


def test_each_rejection_has_its_real_cause():
    overridden, broken = braked(), braked()
    overridden.car.driver.press_brake()
    broken.car.faults.flag("gear")
    assert rejection(braked().send(GearCommand(Gear.DRIVE)), Gear.REVERSE) is GearReject.SHIFT_IN_PROGRESS
    assert rejection(overridden.run(0.2), Gear.DRIVE) is GearReject.OVERRIDE
    assert rejection(braked(CarConfig.fusion, gear="drive"), Gear.LOW) is GearReject.ROTARY_LOW
    assert rejection(braked(CarConfig.fusion), Gear.DRIVE) is GearReject.ROTARY_PARK
    assert rejection(Bench().engage(), Gear.DRIVE) is GearReject.VEHICLE
    assert rejection(braked(CarConfig.aviator, has_brake_on_off=False), Gear.DRIVE) is GearReject.VEHICLE
    assert rejection(Bench(gear="drive", speed_mps=5), Gear.REVERSE) is GearReject.VEHICLE
    assert rejection(braked(CarConfig.mondeo), Gear.DRIVE) is GearReject.UNSUPPORTED
    assert rejection(broken, Gear.DRIVE) is GearReject.FAULT


@pytest.mark.parametrize("reason", GearReject)
def test_each_rejection_can_be_forced_and_stands_until_the_next_command(reason):
    bench = braked()
    bench.car.faults.reject_shifts(reason)
    assert rejection(bench, Gear.DRIVE) is reason
    bench.car.faults.clear()
    assert bench.run(1).last(GearReport) == GearReport(
        Gear.PARK, command=Gear.DRIVE, reject=reason, ready=True
    )
    assert rejection(bench, Gear.DRIVE) is None


def test_a_stalled_shift_is_neither_done_nor_rejected():
    bench = braked()
    bench.car.faults.stall_shifts()
    report = bench.send(GearCommand(Gear.DRIVE)).run(5).last(GearReport)
    assert (report.gear, report.reject, report.ready) == (Gear.PARK, None, False)


@pytest.mark.parametrize("command", [GearCommand(clear=True), GearCommand(Gear.DRIVE)])
def test_the_driver_s_shift_shows_until_a_clear_or_a_by_wire_request(command):
    bench = braked()
    bench.car.driver.shift("neutral")
    assert bench.run(0.5).last(GearReport).driver
    assert not bench.send(command).run(0.06).last(GearReport).driver


def test_the_turn_signal_lasts_200_ms_without_a_refresh():
    bench = Bench().send(TurnSignalCommand(Side.LEFT))
    assert bench.run(0.2).last(MiscReport).turn_signal is Side.LEFT
    assert bench.run(0.06).last(MiscReport).turn_signal is Side.NONE


@pytest.mark.parametrize(
    "cause", [lambda car: car.driver.grab_wheel(), lambda car: car.faults.ignore_turn_signal()]
)
def test_the_turn_signal_is_rejected_silently(cause):
    bench = Bench()
    cause(bench.car)
    assert (
        bench.run(0.1).send(TurnSignalCommand(Side.RIGHT)).run(0.1).last(MiscReport).turn_signal is Side.NONE
    )
