"""A fault or a hand on the wheel never takes the brake from a car that has no foot on a pedal."""

import pytest

from dbw_supervisor.policy import Brake, Ulc
from dbw_supervisor.protocol import BrakeCommand, MiscReport
from tests.support.bench import (
    STRAIGHT,
    both_brakes,
    changed,
    codes,
    decel_mps2,
    sends,
)
from tests.support.road import Road

rule = pytest.mark.rule
pytestmark = pytest.mark.road

FAULTS = {
    "buttons": lambda faults: faults.flag("misc"),
    "gear": lambda faults: faults.flag("gear"),
    "throttle": lambda faults: faults.flag("throttle"),
    "throttle report": lambda faults: faults.silence("throttle"),
    "steering": lambda faults: faults.flag("steering"),
    "speed": lambda faults: faults.unknown_speed(),
}
BY_HAND = {
    "cancel_button": lambda driver: driver.press_button("cancel"),
    "driver_override": lambda driver: driver.grab_wheel(),
    "driver_shift": lambda driver: driver.shift("low"),
}


@rule("REA-7")
@both_brakes
@pytest.mark.parametrize("fault", FAULTS)
def test_hard_braking_goes_on_through_a_fault_and_ends_in_a_hold(model, fault):
    road = Road.driving(model=model, speed_mps=20)
    road.run(1, road.brakes(5))
    FAULTS[fault](road.mark().car.faults)
    road.run(0.3, road.brakes(5))
    assert ("steering" in road.enabled) == (fault not in ("steering", "speed", "throttle report"))
    road.run(1, road.brakes(0))
    assert {(each.enable, decel_mps2(each)) for each in road.sent(BrakeCommand)} == {(True, 5)}
    road.assert_heard_in_time()
    road.assert_held()


@rule("REA-7")
@pytest.mark.parametrize(("before", "latest"), [(0, 5), (5, 0)])
def test_the_harder_of_the_last_frame_and_the_last_command_goes_on(before, latest):
    road = Road.engaged(speed_mps=20, client=sends(STRAIGHT, Brake(decel_mps2=before)))
    road.submit(Brake(decel_mps2=latest))
    road.hear(road.last(MiscReport)._replace(fault_bus=True))
    road.tick()
    road.run(0.3, road.brakes(0))
    assert (road.mode, decel_mps2(road.last(BrakeCommand))) == ("stopping", 5)


@rule("REA-7")
@pytest.mark.parametrize("policy", ["ulc", "watchdog"])
@pytest.mark.covering
def test_so_it_does_under_the_ulc_and_with_the_counter_on(policy):
    road = Road.driving(policy)
    road.run(1, road.brakes(3))
    road.mark().car.faults.flag("misc")
    road.run(0.1, road.brakes(3))
    road.run(2, road.keeps(10))
    assert max(each.accel_mps2 for each in road.trace) < -1.3


@rule("REA-7")
@pytest.mark.parametrize("policy", ["default", "ulc"])
def test_a_fault_starts_no_braking_that_the_policy_did_not_choose(policy):
    road = Road.driving(policy, speed_mps=20)
    road.car.faults.flag("misc")
    road.run(1, road.keeps(21))
    assert (road.mode, road.enabled, road.car.braking_mps2) == ("faulted", set(), 0)


@rule("REA-7", "REA-3")
def test_light_braking_goes_on_as_light_until_someone_asks_for_more():
    road = Road.driving(speed_mps=20)
    road.run(1, road.brakes(0.5))
    road.car.faults.flag("misc")
    road.run(2, road.brakes(0.5))
    assert decel_mps2(road.last(BrakeCommand)) == 0.5
    road.stop()
    road.run(0.1, road.brakes(0.5))
    assert decel_mps2(road.last(BrakeCommand)) == pytest.approx(2, abs=0.1)
    road.car.driver.press_throttle()
    road.run(0.2)
    assert (road.mode, road.enabled) == ("faulted", set())


@rule("REA-11")
@pytest.mark.parametrize(("policy", "model"), [("default", "mkz"), ("test-track", "aviator"), ("ulc", "mkz")])
@pytest.mark.parametrize("cause", BY_HAND)
@pytest.mark.covering
def test_a_held_car_keeps_its_brake_alone_when_the_driver_acts_by_hand(policy, model, cause):
    road = Road.held(policy, model)
    BY_HAND[cause](road.car.driver)
    road.run(0.3, road.brakes(3))
    assert (road.cause, "steering" in road.enabled, road.car.throttle_fraction) == (cause, False, 0)
    assert codes(road.disengage()) == ["stop_latched"]
    road.run(4, road.throttles(0.3))
    assert (road.mode, road.moved_m) == ("holding", 0)


@rule("REA-11", "WDC-3")
def test_with_the_counter_on_the_kit_itself_then_holds_the_car():
    road = Road.held("watchdog")
    road.car.driver.press_button("cancel")
    road.run(4)
    assert (road.car.watchdog.braking, road.moved_m) == (True, 0)


@rule("REA-11", "REA-1")
@pytest.mark.parametrize("policy", ["default", "ulc"])
@pytest.mark.parametrize("cause", BY_HAND)
@pytest.mark.parametrize("ending", [("press_brake",), ("press_throttle",), ("shift", "park")])
def test_either_pedal_or_park_ends_that_hold_at_once(policy, cause, ending):
    road = Road.held(policy)
    BY_HAND[cause](road.car.driver)
    road.run(1)
    getattr(road.car.driver, ending[0])(*ending[1:])
    road.run(0.16)
    assert (road.mode, road.enabled) == ("overridden", set())


@rule("REA-11", "ENG-8")
@pytest.mark.parametrize("policy", ["default", "ulc"])
@pytest.mark.parametrize("cause", BY_HAND)
def test_a_single_request_drives_on_from_that_hold_without_a_reset(policy, cause):
    road = Road.held(policy)
    BY_HAND[cause](road.car.driver)
    road.run(0.5)
    road.car.driver.let_go()
    road.run(0.5)
    assert road.engage()
    assert (road.mode, road.moved_m) == ("engaged", 0)
    road.run(3, road.throttles(0.1))
    assert (road.mode, road.car.speed_mps > 1) == ("engaged", True)


@rule("REA-11")
@pytest.mark.parametrize("policy", ["default", "ulc"])
@pytest.mark.parametrize("stop_after_s", [0, 0.01, 0.02, 0.03])
def test_a_stop_that_cuts_that_request_short_keeps_the_brake(policy, stop_after_s):
    road = Road.held(policy)
    road.car.driver.grab_wheel()
    road.run(0.5)
    road.car.driver.let_go()
    road.run(0.5)
    assert road.core.engage(road.now)
    road.run(stop_after_s)
    road.stop()
    road.run(2)
    assert (road.mode, road.moved_m) == ("holding", 0)


@rule("REA-8")
def test_the_ulcs_wheel_is_not_given_back_unheard_once_the_throttle_has_chimed():
    client = sends(Ulc(speed_mps=20, curvature_per_m=0), Brake(decel_mps2=0))
    road = Road.engaged(changed(axes={"steering": "ulc"}), speed_mps=20, client=client)
    road.core.set_problem("audit_lost", "the disk is full", road.now)
    road.run(2, client)
    assert (road.mode, len(road.car.chimes)) == ("stopping", 1)
    road.core.set_problem("bus_failure", "the bus is off", road.now)
    road.run(0.3, client)
    assert (road.mode, len(road.car.chimes)) == ("faulted", 2)


@rule("REA-11")
@pytest.mark.parametrize("policy", ["default", "ulc"])
@pytest.mark.parametrize("pedal", ["press_brake", "press_throttle"])
def test_without_the_steerings_report_a_hand_does_not_pass_for_a_foot(policy, pedal):
    road = Road.held(policy)
    road.car.faults.silence("steering")
    road.run(0.3)
    road.car.driver.grab_wheel()
    road.run(2)
    assert (road.mode, road.car.speed_mps) == ("holding", 0)
    assert road.car.brake.enabled
    getattr(road.car.driver, pedal)()
    road.run(0.1)
    assert (road.mode, road.enabled) == ("faulted", set())


@rule("REA-1")
def test_the_ulcs_flag_alone_shows_a_hand_on_the_wheel_of_a_stop_that_it_steers():
    road = Road.driving("ulc", speed_mps=15)
    road.stop()
    road.run(0.1)
    road.car.faults.silence("steering")
    road.car.driver.grab_wheel()
    road.run(0.08)
    assert (road.mode, road.enabled) == ("overridden", set())


@rule("REA-11", "REA-8")
def test_a_brake_that_fails_in_that_hold_is_heard():
    road = Road.held()
    road.car.driver.grab_wheel()
    road.run(2)
    road.mark().car.faults.flag("brake", drop_out=False)
    road.run(0.3)
    assert road.mode == "faulted"
    road.assert_heard(road.since)


@rule("REA-7", "REA-8")
@pytest.mark.parametrize(("drop_out", "mode"), [(True, "stopping"), (False, "faulted")])
def test_under_the_ulc_the_wheel_is_never_given_back_unheard_to_keep_the_braking(drop_out, mode):
    road = Road.driving("ulc", speed_mps=20)
    road.run(1, road.brakes(3))
    road.mark().car.faults.flag("steering", drop_out=drop_out)
    road.run(0.3, road.brakes(3))
    road.assert_heard(road.since)
    assert road.mode == mode
