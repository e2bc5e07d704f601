import pytest

from dbw_supervisor.protocol import (
    BrakeReport,
    Gear,
    GearCommand,
    SteeringReport,
    ThrottleReport,
    WatchdogSource,
    brake_torque_nm,
)
from dbw_supervisor.sim import CarConfig
from tests.sim.bench import MODULES, Bench


def armed(make=CarConfig.mkz, **overrides):
    bench = Bench(make, counting=True, **{"gear": "drive", "speed_mps": 10, **overrides}).engage()
    assert bench.car.watchdog.armed and bench.car.watchdog.source is None
    return bench


def test_a_constant_count_never_arms_it():
    bench = Bench(gear="drive").engage()
    bench.commands.clear()
    assert not bench.run(0.5).car.watchdog.armed
    assert bench.car.watchdog.source is None


@pytest.mark.parametrize(
    ("step", "source"), [(0, "brake_counter"), (1, None), (3, None), (4, "brake_counter")]
)
def test_the_count_must_rise_by_one_to_three_and_may_wrap(step, source):
    bench = armed()
    bench.count_step = step
    assert bench.run(6).car.watchdog.source == source


@pytest.mark.parametrize("source", WatchdogSource)
def test_each_source_is_reported_disables_everything_and_chimes_once(source):
    bench = armed()
    bench.car.faults.provoke_watchdog(source)
    bench.run(0.3)
    witness = ThrottleReport if source is WatchdogSource.BRAKE_REPORT else BrakeReport
    assert bench.last(witness).watchdog_source is source
    assert bench.last(witness).watchdog_fault
    assert bench.enabled == set()
    assert bench.car.chime_causes == [f"watchdog: {source}"]


@pytest.mark.parametrize("source", [source for source in WatchdogSource if "other" not in source])
def test_no_condition_counts_while_standing_in_park(source):
    bench = armed(gear="park", speed_mps=0)
    bench.car.faults.provoke_watchdog(source)
    assert bench.run(0.3).car.watchdog.source is None


@pytest.mark.parametrize(("configured", "source"), [(True, "brake_disabled"), (False, None)])
def test_a_polite_disable_in_gear_trips_it_where_so_configured(configured, source):
    bench = armed(watchdog_trips_on_disable=configured).change(*MODULES, enable=False)
    assert bench.run(0.2).car.watchdog.source == source


def test_an_override_on_one_module_excuses_the_disabling_of_all():
    bench = armed()
    bench.car.driver.grab_wheel()
    assert bench.run(0.04).change(*MODULES, enable=False).run(0.3).car.watchdog.source is None


def test_it_brakes_each_kind_of_car_by_the_datasheet_s_amount():
    mkz, aviator = armed(), armed(CarConfig.aviator)
    for bench in (mkz, aviator):
        bench.commands.clear()
        assert bench.run(0.3).last(BrakeReport).watchdog_braking
    assert brake_torque_nm(mkz.last(BrakeReport).output) == pytest.approx(925, abs=1)
    assert aviator.last(BrakeReport).output == pytest.approx(1.0)


@pytest.mark.parametrize(
    ("action", "braking"), [("press_brake", False), ("press_throttle", False), ("grab_wheel", True)]
)
def test_a_pedal_ends_the_braking_and_the_wheel_does_not(action, braking):
    bench = armed()
    bench.car.faults.trip_watchdog()
    getattr(bench.run(0.1).car.driver, action)()
    bench.run(0.2).car.driver.let_go()
    assert bench.run(0.2).last(BrakeReport).watchdog_braking is braking
    assert bench.last(SteeringReport).watchdog_fault


def test_commands_are_ignored_until_the_ok_button():
    bench = armed()
    bench.car.faults.trip_watchdog()
    bench.run(0.1).change(*MODULES, enable=False, clear=True).run(0.1).engage()
    assert bench.send(GearCommand(Gear.NEUTRAL)).run(1).enabled == set()
    assert bench.car.gear is Gear.DRIVE
    bench.car.driver.press_ok()
    assert bench.run(0.1).enabled == set(MODULES)
    assert bench.car.watchdog.armed


def test_it_stays_armed_until_power_is_cycled():
    bench = armed(gear="park", speed_mps=0)
    bench.commands.clear()
    bench.run(5).car.driver.shift("drive")
    assert bench.run(0.1).car.watchdog.source == "brake_command"
    bench.car.driver.press_ok()
    assert bench.run(0.5).car.watchdog.source == "brake_command"
    bench.car.power_cycle()
    watchdog = bench.run(0.5).car.watchdog
    assert (watchdog.armed, watchdog.source, watchdog.braking) == (False, None, False)
