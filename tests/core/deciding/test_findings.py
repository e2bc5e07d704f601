"""The car must obey its pedals and keep its gear, and its driver must stay in the seat."""

import pytest

from dbw_supervisor.policy import Brake, Throttle, Ulc
from dbw_supervisor.protocol import ThrottleCommand, ThrottleReport, UlcConfig
from tests.support.bench import (
    STRAIGHT,
    both_brakes,
    changed,
    codes,
    sends,
    told,
)
from tests.support.road import Road, direct_pedals, with_pedals

rule = pytest.mark.rule
pytestmark = pytest.mark.road


@rule("CAR-3", "CAR-4")
@direct_pedals
@pytest.mark.parametrize(("fault", "within_s"), [("stuck_throttle", 0.15), ("runaway_engine", 1.3)])
def test_a_runaway_is_heard_and_braked_to_a_hold(policy, model, fault, within_s):
    road = Road.driving(policy, model)
    speed_mps = road.car.speed_mps
    getattr(road.car.faults, fault)(0.6)
    road.assert_held(road.keeps(speed_mps))
    assert (road.cause, road.reaction_s < within_s) == ("runaway", True)
    assert road.peak("speed_mps") < speed_mps + 2.5
    road.assert_heard_in_time()


@rule("CAR-3")
@both_brakes
def test_under_the_ulc_a_runaway_is_braked_as_hard_as_the_ulc_can(model):
    road = Road.driving("ulc", model)
    road.car.faults.stuck_throttle(0.6)
    road.run(8, road.keeps(10))
    assert (road.cause, road.last(UlcConfig).decel_mps2, road.car.speed_mps < 1.5) == ("runaway", 6, True)


@rule("CAR-3")
@pytest.mark.covering
def test_a_runaway_is_caught_without_the_accelerometer_and_a_steep_descent_is_none():
    road = Road.driving(speed_mps=3, grade=-0.2, missing_reports="acceleration")
    road.run(4, road.throttles(0))
    assert (road.mode, road.car.speed_mps > 8) == ("engaged", True)
    road.car.faults.runaway_engine()
    road.run(2, road.throttles(0))
    assert road.cause == "runaway"


@rule("CAR-3")
def test_a_wrong_accelerometer_alone_is_no_runaway():
    road = Road.driving(speed_mps=15)
    road.car.faults.wrong_value("acceleration", "longitudinal_mps2", 5)
    road.run(3, road.keeps(15))
    assert road.mode == "engaged"


@rule("CAR-3", "ENG-2", "REA-6")
def test_a_stuck_throttle_blocks_engaging_and_a_reset_until_it_is_free():
    road = Road.held()
    road.car.faults.stuck_throttle()
    road.assert_held(road.brakes(3))
    assert (codes(road.reset()), road.moved_m < 0.5) == (["runaway"], True)
    road.car.faults.clear()
    road.run(0.1, road.brakes(3))
    assert road.reset()

    parked = Road.ready(gear="park")
    parked.car.faults.stuck_throttle(0.2)
    parked.run(0.3)
    assert told(parked.engage().reasons) == [("runaway", "the throttle's output is 20%, and it is told 0%")]


@rule("CAR-3", "REA-11")
def test_a_hand_on_the_wheel_does_not_end_the_braking_against_a_runaway():
    road = Road.driving(speed_mps=20)
    road.car.faults.stuck_throttle()
    road.run(1, road.keeps(20))
    road.car.driver.grab_wheel()
    road.run(2, road.keeps(20))
    assert (road.enabled, road.car.accel_mps2 < -1.5) == ({"brake"}, True)
    road.car.driver.press_brake()
    road.run(0.2)
    assert (road.mode, road.enabled) == ("faulted", set())


@rule("CAR-3")
@pytest.mark.covering
def test_a_throttle_that_does_not_open_is_a_fault_and_starts_no_braking():
    road = Road.driving(speed_mps=20)
    road.car.faults.stuck_throttle(0)
    road.run(1, road.throttles(0.3))
    assert (road.mode, road.cause, road.car.braking_mps2) == ("faulted", "module_fault", 0)
    road.assert_heard_in_time()


@rule("CAR-3")
@pytest.mark.parametrize("stuck", [0.1, 0.3])
def test_a_throttle_that_sticks_below_its_command_is_not_handed_over_open(stuck):
    road = Road.driving(speed_mps=20)
    road.run(1.5, road.throttles(0.5))
    road.car.faults.stuck_throttle(stuck)
    road.run(0.6, road.throttles(0.5))
    speed_mps = road.car.speed_mps
    road.run(2, road.throttles(0.5))
    assert road.car.speed_mps < speed_mps - 2
    assert (road.mode, road.cause) == ("stopping", "runaway")


@rule("CAR-3", "REA-8")
@pytest.mark.parametrize(
    ("policy", "model"),
    [("default", "aviator"), ("test-track", "mkz"), ("watchdog", "aviator"), ("ulc", "mkz")],
)
@pytest.mark.parametrize(("fault", "value"), [("weak_brake", 0), ("brake_fade", 0.1), ("stuck_brake", 0)])
@pytest.mark.covering
def test_a_brake_that_does_nothing_is_heard_under_every_policy(policy, model, fault, value):
    road = Road.driving(policy, model)
    getattr(road.car.faults, fault)(value)
    road.run_until(lambda: road.car.chimes, 3, road.brakes(3))
    assert (road.cause, road.reaction_s < 1.5) == ("weak_brake", True)
    road.assert_heard_in_time()


@rule("CAR-3", "REA-8")
def test_a_brake_that_fails_during_a_forced_stop_is_heard_again():
    road = Road.driving(speed_mps=25)
    road.run(2)
    road.mark().car.faults.dead_brake()
    road.run(2)
    assert len([start for start in road.car.chimes if start > road.since]) == 1


@rule("CAR-3")
@both_brakes
def test_a_brake_that_is_somewhat_weak_and_slow_is_no_fault_when_stamped_on(model):
    road = Road.driving(model=model, brake_strength=0.75, brake_lag_s=0.8)
    road.run(2, road.brakes(10))
    assert road.mode == "engaged"


@rule("CAR-3")
@both_brakes
def test_an_engine_that_pulls_against_hard_braking_is_heard_though_over_half_of_the_braking_is_left(model):
    road = Road.driving(model=model, speed_mps=25, settle_s=0.2)
    road.run(1.5, road.brakes(6))
    road.mark().car.faults.runaway_engine(1)
    road.run_until(lambda: road.car.chimes, 1.5, road.brakes(6))
    assert (road.cause, road.trace[-1].accel_mps2 < -3.2) == ("weak_brake", True)


@rule("CAR-3")
@pytest.mark.parametrize("lag_s", [0.3, 0.7])
def test_a_brake_that_is_eased_and_pumped_has_not_faded(lag_s):
    road = Road.driving(model="aviator", speed_mps=34, settle_s=0.2, brake_lag_s=lag_s)
    for seconds, decel_mps2 in (2, 6), (0.1, 0), (0.6, 6), (0.3, 0), (0.6, 6), (1.2, 2):
        road.run(seconds, road.brakes(decel_mps2))
    assert road.mode == "engaged"


@rule("CAR-3")
def test_without_the_accelerometer_the_top_of_a_hill_is_no_loss_of_braking():
    road = Road.driving(speed_mps=25, settle_s=0.2, grade=0.1, missing_reports="acceleration")
    road.run(2, road.brakes(3))
    road.car.grade = -0.2
    road.run(1, road.brakes(3))
    assert road.mode == "engaged"


@rule("CAR-3", "REA-8")
@pytest.mark.parametrize(
    ("policy", "model"),
    [
        (changed("watchdog", brake={"torque_nm_per_mps2": 900}), "mkz"),
        (changed("ulc", brake={"response": 0.7}), "aviator"),
    ],
    ids=["a heavy car", "a soft brake"],
)
def test_a_dead_brake_is_heard_where_the_calibration_never_expects_hard_braking(policy, model):
    road = Road.driving(policy, model, settle_s=0.2)
    road.car.faults.dead_brake()
    road.run_until(lambda: road.car.chimes, 3.5, road.brakes(3))
    assert road.cause == "weak_brake"


@rule("CAR-3", "REA-8")
@both_brakes
def test_under_the_ulc_a_car_that_creeps_off_on_a_dead_brake_is_heard(model):
    road = Road.held("ulc", model)
    road.car.faults.dead_brake()
    road.run_until(lambda: road.car.chimes, 5, road.brakes(3))
    assert (road.cause, road.moved_m < 1.5) == ("weak_brake", True)


@rule("CAR-3")
@both_brakes
def test_a_slippery_road_is_no_weak_brake(model):
    road = Road.driving(model=model, speed_mps=20)
    road.car.faults.abs_active(1.5)
    road.run(4, road.brakes(8))
    assert road.mode == "engaged"


@rule("CAR-5")
@direct_pedals
@pytest.mark.parametrize(("gear", "grade"), [("drive", 0.08), ("drive", 0.2), ("reverse", -0.15)])
def test_a_car_that_rolls_against_its_gear_is_stopped_and_held(policy, model, gear, grade):
    road = Road.held(policy, model, gear=gear, grade=grade)
    road.assert_held(road.throttles(0))
    assert (road.cause, road.moved_m < 1.2) == ("rolling_back", True)
    road.assert_heard_in_time()


@rule("CAR-5")
def test_a_roll_back_is_stopped_sooner_where_the_brake_is_calibrated_as_slower():
    reactions_s = []
    for lag_s in 0.3, 1.0:
        road = Road.held(changed(brake={"lag_s": lag_s}), grade=0.1)
        road.run_until(lambda road=road: road.mode != "engaged", 4, road.throttles(0))
        reactions_s.append(road.reaction_s)
    assert reactions_s[1] < reactions_s[0] - 0.2


@rule("CAR-5")
@both_brakes
@pytest.mark.parametrize("strength", [0.75, 1.25])
def test_pulling_away_uphill_is_no_roll_back(model, strength):
    road = Road.held(model=model, grade=0.12, throttle_strength=strength)
    road.run(1, road.brakes(3))
    road.run(5, sends(STRAIGHT, Brake(decel_mps2=0), Throttle(fraction=0.3)))
    assert (road.mode, road.car.speed_mps > 1) == ("engaged", True)


@rule("CAR-5")
@pytest.mark.covering
def test_too_little_throttle_uphill_may_roll_back_further_but_is_stopped_too():
    road = Road.held(grade=0.15)
    road.assert_held(sends(STRAIGHT, Brake(decel_mps2=0), Throttle(fraction=0.03)))
    assert (road.cause, 1.2 < road.moved_m < 2.2) == ("rolling_back", True)


CABIN = {
    "belt": lambda driver: driver.unbuckle(),
    "door": lambda driver: driver.open_door(),
    "parking brake": lambda driver: driver.set_parking_brake(),
}


@rule("CAR-8")
@with_pedals
@pytest.mark.parametrize("what", CABIN)
def test_a_car_at_rest_does_not_pull_away_with_its_cabin_open(policy, model, what):
    road = Road.held(policy, model)
    CABIN[what](road.car.driver)
    road.run(0.1, road.brakes(3))
    road.run(3, road.throttles(0.3))
    assert (road.mode, road.moved_m) == ("engaged", 0)


@rule("CAR-8")
@pytest.mark.parametrize("policy", ["default", "ulc"])
@pytest.mark.covering
def test_it_says_why_and_pulls_away_once_the_cabin_is_secured(policy):
    road = Road.held(policy)
    road.car.driver.unbuckle()
    road.run(0.5, road.brakes(3))
    asked = Ulc(speed_mps=3, curvature_per_m=0) if policy == "ulc" else Throttle(fraction=0.1)
    assert codes(road.submit(asked)) == ["cabin_open"]
    road.car.driver.buckle()
    road.run(3, road.throttles(0.1))
    assert (road.mode, road.car.speed_mps > 1, road.car.chimes) == ("engaged", True, [])


@rule("CAR-8")
@with_pedals
@pytest.mark.parametrize("what", CABIN)
def test_a_moving_car_is_stopped_when_its_cabin_opens(policy, model, what):
    road = Road.driving(policy, model)
    CABIN[what](road.car.driver)
    road.assert_held(road.keeps(10))
    assert (road.cause, road.reaction_s < 0.2) == ("cabin_open", True)
    road.assert_heard_in_time()


@rule("CAR-8")
@pytest.mark.covering
def test_the_policy_chooses_what_counts_and_what_follows():
    lenient = Road.driving(changed(engage={"require_driver_belt": False}))
    releasing = Road.driving(changed(reactions={"cabin_open": "release"}))
    for road in lenient, releasing:
        road.car.driver.unbuckle()
        road.run(0.5, road.throttles(0.1))
    assert (lenient.mode, releasing.mode, releasing.enabled) == ("engaged", "faulted", set())


@rule("CAR-8", "CAR-9")
@pytest.mark.parametrize(
    ("report", "signal", "value"), [("misc", "door_driver", True), ("gear", "gear", "neutral")]
)
def test_one_wrong_report_of_a_door_or_the_gear_stops_nothing(report, signal, value):
    road = Road.driving()
    road.car.faults.glitch(report, signal, value)
    road.run(0.5, road.keeps(10))
    assert road.mode == "engaged"


@rule("CAR-9", "BUS-4")
@pytest.mark.parametrize("policy", ["default", "test-track", "watchdog", "ulc", "steering-only"])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda faults: faults.change_gear("neutral"), "the gear changed to neutral by itself"),
        (lambda faults: faults.wrong_value("gear", "gear"), "the gear changed to unknown by itself"),
        (lambda faults: faults.wrong_value("steering", "torque_nm"), "the steering torque is unknown"),
    ],
    ids=["neutral", "unknown gear", "unknown torque"],
)
@pytest.mark.covering
def test_a_gear_that_changes_by_itself_and_an_unknown_torque_are_faults(policy, fault, words):
    road = Road.engaged(policy, speed_mps=10)
    fault(road.car.faults)
    road.run(0.4, road.throttles(0.1))
    assert (road.cause, road.reaction_s < 0.2) == ("module_fault", True)
    assert words in road.status.last_disengagement.detail
    road.assert_heard(road.status.last_disengagement.time_s)


@rule("CAR-7")
@with_pedals
@pytest.mark.parametrize("fault", ["external_brake", "emergency_braking"])
@pytest.mark.covering
def test_braking_from_outside_ends_the_driving(policy, model, fault):
    road = Road.driving(policy, model)
    getattr(road.car.faults, fault)()
    road.run(0.2, road.throttles(0.2))
    road.car.faults.clear()
    road.mark().assert_held(road.throttles(0.2))
    assert (road.cause, road.car.throttle_fraction) == ("external_braking", 0)
    road.assert_heard_in_time()


@rule("CAR-7")
@pytest.mark.parametrize("policy", ["default", "ulc"])
@pytest.mark.parametrize("fault", ["abs_active", "stability_control"])
@pytest.mark.covering
def test_no_throttle_while_abs_or_stability_control_acts(policy, fault):
    road = Road.driving(policy)
    getattr(road.car.faults, fault)()
    road.run(0.04, road.keeps(10))
    road.mark().run(1, road.throttles(0.3))
    assert road.peak("speed_mps") < 10.2
    assert {each.value for each in road.sent(ThrottleCommand)} <= {0}
    road.car.faults.clear()
    road.run(2, road.throttles(0.3))
    assert (road.mode, road.car.accel_mps2 > 0.5) == ("engaged", True)


@rule("CAR-3")
@pytest.mark.parametrize("policy", ["ulc", "watchdog"])
@pytest.mark.parametrize("speed_mps", [0, 10])
def test_a_runaway_under_the_brake_is_not_taken_for_a_dead_brake(policy, speed_mps):
    road = Road.driving(policy, speed_mps=speed_mps)
    road.stop()
    road.run(1, road.brakes(0))
    road.car.faults.runaway_engine(0.6)
    road.run(8, road.brakes(0))
    assert ("brake" in road.enabled, road.car.speed_mps < 2) == (True, True)


@rule("CAR-3")
@pytest.mark.parametrize("drop_out", [False, True])
def test_a_stuck_throttle_that_also_reports_a_fault_is_braked(drop_out):
    road = Road.driving()
    road.car.faults.stuck_throttle(0.6)
    road.car.faults.flag("throttle", drop_out=drop_out)
    road.assert_held(road.keeps(10))
    assert road.peak("speed_mps") < 10.5


@rule("CAR-3")
@pytest.mark.parametrize(
    ("pedal", "has_fault", "is_runaway"), [(0.8, False, False), (0.8, True, True), (0.15, False, True)]
)
def test_a_throttle_that_lets_go_is_no_runaway_if_a_sound_pedal_explains_its_output(
    pedal, has_fault, is_runaway
):
    road = Road.driving()
    changes = {"input": pedal, "output": 0.8, "enabled": False, "fault_channel1": has_fault}
    road.hear(road.last(ThrottleReport)._replace(**changes))
    assert road.mode == ("stopping" if is_runaway else "faulted")


@rule("CAR-3")
@pytest.mark.parametrize("missing", [(), ("wheel_speeds",)])
def test_a_speed_that_keeps_glitching_does_not_hide_a_dead_brake(missing):
    road = Road.driving(missing_reports=missing)
    road.car.faults.wrong_value("steering", "speed_mps", 0, every=10)
    road.car.faults.dead_brake()
    road.run(1.5, road.brakes(3))
    assert road.cause == "weak_brake"


@rule("CAR-3")
def test_a_frozen_accelerometer_counts_as_missing():
    road = Road.driving(grade=-0.08)
    road.car.faults.freeze("acceleration")
    road.run(2, road.brakes(3))
    assert (road.mode, road.status.checks_off) == ("engaged", ("slope",))


@rule("CAR-8", "REA-2")
@pytest.mark.covering
def test_the_client_cannot_release_a_car_in_gear_whose_driver_may_have_left():
    road = Road.held()
    road.car.driver.unbuckle()
    road.run(0.2, road.brakes(3))
    assert codes(road.disengage()) == ["driver_unbuckled"]
    road.run(2)
    assert (road.mode, road.moved_m) == ("holding", 0)


@rule("CAR-6")
@pytest.mark.parametrize("grade", [0.04, 0.06])
def test_without_the_accelerometer_a_car_pulls_away_again_after_a_weak_brake_has_stopped_it(grade):
    car = {"brake_strength": 0.75, "grade": grade, "missing_reports": ["acceleration"]}
    road = Road.driving("low-speed", speed_mps=3, settle_s=0.2, **car)
    road.run(2, road.brakes(6))
    assert road.car.speed_mps == 0
    road.run(5, road.throttles(0.2))
    assert road.mode == "engaged" and road.car.speed_mps > 1
