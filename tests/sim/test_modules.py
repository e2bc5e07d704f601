"""The life cycle of steering, brake and throttle, and the chime."""

import pytest

from dbw_supervisor.protocol import (
    BrakeCommand,
    BrakeReport,
    PedalUnit,
    SteeringCommand,
    SteeringReport,
    ThrottleReport,
    encode,
)
from dbw_supervisor.sim import CarConfig
from tests.sim.bench import MODULES, Bench

ALL = set(MODULES)
REPORTS = {"brake": BrakeReport, "throttle": ThrottleReport, "steering": SteeringReport}
each_module = pytest.mark.parametrize("module", MODULES)


def test_modules_power_up_disabled_and_timed_out():
    bench = Bench().run(0.1)
    assert [(bench.last(kind).enabled, bench.last(kind).timeout) for kind in REPORTS.values()] == [
        (False, True)
    ] * 3


def test_an_unlicensed_kit_never_enables():
    assert Bench(licensed=False).engage().enabled == set()


def test_a_commanded_disable_is_silent():
    bench = Bench().engage()
    assert bench.enabled == ALL
    assert bench.change(*MODULES, enable=False).run(0.5).enabled == set()
    assert bench.car.chimes == []


@each_module
def test_a_module_times_out_after_100_ms_chimes_and_comes_back(module):
    bench = Bench().engage()
    command = bench.commands.pop(module)  # last sent 20 ms ago
    assert bench.run(0.08).enabled == ALL
    assert bench.run(0.02).enabled == ALL - {module}
    assert bench.last(REPORTS[module]).timeout
    assert bench.car.chimes == [pytest.approx(0.3)]
    bench.commands[module] = command
    assert bench.run(0.02).enabled == ALL


@pytest.mark.parametrize("make", [CarConfig.mkz, CarConfig.aviator])
@pytest.mark.parametrize("pedal", ["brake", "throttle"])
def test_either_pedal_latches_an_override_on_both(make, pedal):
    bench = Bench(make).engage()
    getattr(bench.car.driver, f"press_{pedal}")()
    assert bench.run(0.08).enabled == ALL
    assert bench.last(REPORTS[pedal]).driver
    bench.run(0.02).car.driver.let_go()
    assert bench.run(0.5).enabled == {"steering"}
    assert bench.last(BrakeReport).override and bench.last(ThrottleReport).override
    assert len(bench.car.chimes) == 1


def test_a_light_foot_is_activity_and_no_override():
    bench = Bench().engage()
    bench.car.driver.press_brake(150)
    assert bench.run(0.5).enabled == ALL
    assert bench.last(BrakeReport).driver


def test_disabled_pedals_show_an_override_without_latching_it():
    bench = Bench()
    bench.car.driver.press_brake()
    assert bench.run(0.2).last(ThrottleReport).override
    bench.car.driver.let_go()
    assert not bench.run(0.02).last(ThrottleReport).override


def overridden():
    bench = Bench().engage()
    bench.car.driver.press_brake()
    bench.car.driver.grab_wheel(-3.6)
    assert bench.run(0.2).enabled == set()
    return bench


def test_an_override_that_outlasts_a_clear_stays():
    bench = overridden().change(*MODULES, clear=True).run(0.2)
    assert all(report.override for report in bench.heard(SteeringReport, 0.3) + bench.heard(BrakeReport, 0.3))
    bench.change(*MODULES, clear=False).car.driver.let_go()
    assert bench.run(0.5).enabled == set()


def test_clear_in_one_pedal_command_clears_both_pedals_but_not_steering():
    bench = overridden()
    bench.car.driver.let_go()
    assert bench.run(0.5).change("throttle", clear=True).run(0.02).enabled == {"brake", "throttle"}


def test_a_rising_enable_clears_an_override():
    bench = overridden()
    bench.car.driver.let_go()
    assert bench.change(*MODULES, enable=False).run(0.5).car.steering.override
    assert bench.change(*MODULES, enable=True).run(0.02).enabled == ALL


def test_the_vendor_s_four_byte_clear_works():
    bench = overridden().change(*MODULES, enable=False)
    bench.car.driver.let_go()
    frame = encode(SteeringCommand(clear=True))
    frame.data, frame.dlc = frame.data[:4], 4
    bench.run(0.1).car.receive(frame, bench.now)
    assert not bench.car.steering.override


def test_ignore_keeps_the_driver_from_overriding():
    bench = Bench().engage().change(*MODULES, ignore=True)
    bench.car.driver.press_brake()
    bench.car.driver.grab_wheel()
    assert bench.run(0.5).enabled == ALL


def test_steering_engages_only_under_1_5_nm_and_then_bears_3_5():
    bench = Bench()
    bench.car.driver.grab_wheel(1.5)
    assert "steering" not in bench.engage().enabled
    bench.car.driver.grab_wheel(1.4)
    assert "steering" in bench.run(0.02).enabled
    bench.car.driver.grab_wheel(3.5)
    assert "steering" in bench.run(0.2).enabled


def test_steering_does_not_engage_while_the_wheel_spins():
    bench = Bench().engage(angle_deg=400).run(0.3).change("steering", enable=False).run(0.02)
    assert "steering" not in bench.change("steering", enable=True).run(0.04).enabled
    assert "steering" in bench.run(0.3).enabled


def test_torque_mode_is_not_supported():
    assert "steering" not in Bench().engage().change("steering", torque_nm=1.0).run(0.1).enabled


def test_quiet_keeps_an_override_silent():
    bench = Bench().engage().change("steering", quiet=True).run(0.02)
    bench.car.driver.grab_wheel()
    assert "steering" not in bench.run(0.2).enabled
    assert bench.car.chimes == []


@pytest.mark.parametrize(("firmware", "chimes"), [("2.3.0", 0), ("2.5.0", 1)])
def test_alert_chimes_only_on_firmware_that_has_it(firmware, chimes):
    bench = Bench(steering_firmware=firmware)
    frame = encode(SteeringCommand())
    frame.data[2] |= 0x40
    for cycle in range(25):
        bench.car.receive(frame, cycle * 0.02)
    assert len(bench.car.chimes) == chimes


def test_the_chime_lasts_a_second():
    bench = Bench().engage()
    bench.car.driver.grab_wheel()
    assert bench.run(1.0).car.chiming
    assert not bench.run(0.1).car.chiming


@each_module
@pytest.mark.parametrize("drop_out", [True, False])
def test_a_fault_flag_shows_in_the_report(module, drop_out):
    bench = Bench().engage()
    bench.car.faults.flag(module, "power", drop_out=drop_out)
    report = bench.run(0.1).last(REPORTS[module])
    assert (report.faults, report.enabled, len(bench.car.chimes)) == (("power",), not drop_out, int(drop_out))
    bench.car.faults.flag(module, "power", active=False)
    assert bench.run(0.1).last(REPORTS[module]).faults == ()


@each_module
def test_an_unexplained_drop_out_lasts_until_the_next_rising_enable(module):
    bench = Bench().engage()
    bench.car.faults.drop_out(module)
    report = bench.run(0.5).last(REPORTS[module])
    assert not (report.enabled or report.override or report.timeout or report.faults)
    assert len(bench.car.chimes) == 1
    assert bench.change(module, enable=False).run(0.02).engage().enabled == ALL


@each_module
def test_a_module_can_be_made_never_to_confirm(module):
    bench = Bench()
    bench.car.faults.never_enable(module)
    assert bench.engage().enabled == ALL - {module}
    bench.car.faults.clear()
    assert bench.run(0.02).enabled == ALL


def test_a_drop_out_that_no_report_shows_is_not_chimed():
    bench = Bench().engage()
    bench.car.faults.silence("brake")
    del bench.commands["brake"]
    assert bench.run(0.5).heard(BrakeReport, since=0.21) == []
    assert bench.car.chimes == []


@pytest.mark.parametrize(
    ("make", "value", "unit", "decel_mps2"),
    [
        (CarConfig.mkz, 1200, PedalUnit.TORQUE, 2.0),
        (CarConfig.mkz, 1200, PedalUnit.TORQUE_CLOSED_LOOP, 2.0),
        (CarConfig.mkz, 0.25, PedalUnit.PEDAL, 925 / 600),
        (CarConfig.mkz, 0.25, PedalUnit.NONE, 925 / 600),
        (CarConfig.mkz, 0.4, PedalUnit.PERCENT, 0.4 * 3412 / 600),
        (CarConfig.mkz, 2.0, PedalUnit.DECEL, 0.0),
        (CarConfig.aviator, 2.0, PedalUnit.DECEL, 2.0),
        (CarConfig.aviator, 0.3, PedalUnit.PERCENT, 3.0),
        (CarConfig.aviator, 1200, PedalUnit.TORQUE, 0.0),
    ],
)
def test_each_brake_kind_obeys_only_its_own_units(make, value, unit, decel_mps2):
    bench, coasting = (Bench(make, gear="neutral", speed_mps=10, brake_lag_s=0) for _ in range(2))
    bench.commands["brake"] = BrakeCommand(value, unit, enable=True)
    extra_mps2 = coasting.run(0.5).car.accel_mps2 - bench.run(0.5).car.accel_mps2
    assert extra_mps2 == pytest.approx(decel_mps2, abs=0.02)


def test_the_external_brake_input_brakes_without_overriding():
    bench = Bench(CarConfig.aviator).engage(brake=0.1)
    bench.car.faults.external_brake()
    assert bench.run(0.3).enabled == ALL
    assert bench.last(BrakeReport).output == pytest.approx(3.0)
    assert bench.change("brake", value=0.5).run(0.1).last(BrakeReport).output == pytest.approx(5.0, abs=0.01)
