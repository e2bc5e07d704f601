"""Stops, holds and limits are judged by what the car does, on hills and off its calibration."""

import itertools

import pytest

from dbw_supervisor.policy import Accelerate, Brake, Shift, Steer, Throttle, Ulc, apply_rules
from dbw_supervisor.protocol import BrakeCommand, ThrottleCommand, UlcConfig
from tests.support.bench import (
    STRAIGHT,
    both_brakes,
    changed,
    codes,
    sends,
)
from tests.support.road import Road, direct_pedals, with_pedals

rule = pytest.mark.rule
pytestmark = pytest.mark.road

strengths = pytest.mark.parametrize("strength", [0.75, 1.25])


@rule("CAR-4")
@with_pedals
def test_a_stop_on_a_steep_descent_achieves_its_deceleration(policy, model):
    road = Road.driving(policy, model, speed_mps=15, brake_strength=0.75)
    road.car.grade = -0.2
    speed_mps, decel = road.car.speed_mps, road.policy.brake.stop_decel_mps2
    road.stop()
    road.run_until(lambda: not road.car.speed_mps, speed_mps / decel + 2.5, road.brakes(0))
    road.assert_held(road.brakes(0))
    assert road.chart("latch") == "clear"


@rule("CAR-4")
@direct_pedals
@pytest.mark.parametrize("grade", [0.25, -0.25])
@pytest.mark.parametrize("missing", [(), ("acceleration",)])
def test_a_hold_on_a_steep_hill_holds(policy, model, grade, missing):
    road = Road.held(policy, model, brake_strength=0.75, missing_reports=missing)
    road.stop()
    road.run(1, road.brakes(0))
    road.car.grade = grade
    road.run(3, road.brakes(0))
    road.assert_held(road.brakes(0))
    assert road.moved_m < 1


@rule("CAR-4", "LIM-4")
def test_the_supervisors_own_braking_stays_inside_the_policys_limit():
    road = Road.driving(changed(brake={"max_decel_mps2": 3}), "aviator", grade=-0.15)
    road.core.stop(road.now, emergency=True)
    road.run(3, road.brakes(0))
    assert max(each.value for each in road.sent(BrakeCommand)) == 3


@rule("CAR-5")
@pytest.mark.parametrize(("model", "strength"), [("mkz", 0.75), ("aviator", 1.25)])
@pytest.mark.parametrize(
    ("gear", "grade", "limit_mps"), [("drive", -0.08, 5), ("drive", -0.2, 5), ("reverse", 0.08, 1.5)]
)
def test_the_brake_keeps_the_speed_limit_downhill(model, strength, gear, grade, limit_mps):
    road = Road.held("low-speed", model, gear=gear, grade=grade, brake_strength=strength)
    road.run(14, road.throttles(0.2))
    assert road.peak("speed_mps") < limit_mps + 0.6
    assert (road.mode, abs(road.car.speed_mps)) == ("engaged", pytest.approx(limit_mps, abs=0.3))


@rule("CAR-5")
@strengths
def test_on_the_level_the_throttle_alone_settles_at_the_speed_limit(strength):
    road = Road.driving("low-speed", throttle_strength=strength)
    road.run(12, road.throttles(1))
    assert (road.peak("speed_mps") < 5.15, road.car.speed_mps > 4.8) == (True, True)
    assert {each.value for each in road.sent(BrakeCommand)} == {0}


@rule("CAR-6")
@pytest.mark.parametrize("policy", ["default", "low-speed"])
@pytest.mark.parametrize("speed_mps", [0, 2, 8])
@pytest.mark.parametrize(("strength", "grade"), [(1, 0), (1.25, 0), (1, -0.05)])
def test_full_throttle_in_one_step_stays_inside_the_acceleration_limit(policy, speed_mps, strength, grade):
    road = Road.engaged(
        policy,
        speed_mps=min(speed_mps, 1.8 if policy == "low-speed" else 8),
        throttle_strength=strength,
        grade=grade,
    )
    road.run(5, road.throttles(1))
    limit = road.policy.throttle.max_accel_mps2
    assert 0.7 * limit < road.peak("accel_mps2") < 1.1 * limit
    fractions = [each.value for each in road.sent(ThrottleCommand)]
    assert max(after - before for before, after in zip([0, *fractions], fractions, strict=False)) < 0.07


@rule("CAR-6")
def test_the_acceleration_rises_no_faster_than_the_policy_says():
    road = Road.driving(changed(throttle={"max_jerk_mps3": 0.5}), speed_mps=8, throttle_lag_s=0.1)
    road.run(1, road.throttles(0))
    road.mark().run(2, road.throttles(1))
    assert 0.6 < road.peak("accel_mps2") < 1.3


@rule("CAR-6", "LIM-4")
def test_a_throttle_that_is_held_back_says_so_and_braking_is_never_held_back():
    road = Road.driving(model="aviator")
    decision = road.submit(Throttle(fraction=0.6))
    assert (codes(decision), 0.1 < decision.command.fraction < 0.3) == (["accel_limit"], True)
    road.run(1, road.throttles(0.6))
    road.submit(Brake(decel_mps2=8))
    assert [each.value for each in road.tick()[:2]] == [8, 0]


@rule("LIM-1")
def test_the_envelope_closes_ahead_of_a_car_that_pulls_away_at_full_lock():
    road = Road.held()
    road.run(1, sends(Steer.from_degrees(470), Brake(decel_mps2=2)))
    road.run_until(lambda: road.mode != "engaged", 8, sends(Steer.from_degrees(470), Throttle(fraction=1)))
    assert 2 < road.peak("lateral_mps2") < 3.15


@rule("LIM-5")
@both_brakes
@pytest.mark.covering
def test_a_brake_that_has_all_but_decayed_does_not_keep_the_throttle_shut(model):
    road = Road.driving(model=model)
    road.run(2, sends(STRAIGHT, Brake(decel_mps2=1e-60), Throttle(fraction=0.3)))
    road.run(1, sends(STRAIGHT, Brake(decel_mps2=0.015), Throttle(fraction=0.3)))
    assert (road.car.accel_mps2 > 0.5, road.last(BrakeCommand).value) == (True, 0)


@rule("LIM-6")
def test_a_light_pedal_is_read_by_the_vendors_map_and_lets_no_shift_through():
    road = Road.engaged(gear="park")
    road.run(0.5, sends(STRAIGHT, Brake(pedal=0.2)))
    assert codes(road.submit(Shift(gear="drive"))) == ["shift_without_brake"]


@rule("BUS-2")
def test_an_early_throttle_gets_the_raw_pedal():
    road = Road.driving(throttle_firmware="2.0.6")
    road.run(2, road.throttles(0.2))
    assert {each.unit for each in road.sent(ThrottleCommand)} == {"pedal"}
    assert (road.mode, road.car.throttle_fraction) == ("engaged", pytest.approx(0.2, abs=0.001))


def accelerates(accel_mps2):
    return sends(STRAIGHT, Accelerate(accel_mps2=accel_mps2))


@rule("LIM-12")
@both_brakes
@strengths
@pytest.mark.parametrize("grade", [0.08, -0.08])
@pytest.mark.parametrize(("speed_mps", "accel_mps2"), [(5, 0.7), (10, 0), (15, -0.5), (20, -3)])
def test_accelerate_is_achieved_after_two_seconds(model, strength, grade, speed_mps, accel_mps2):
    car = {"grade": grade, "brake_strength": strength, "throttle_strength": strength}
    road = Road.engaged(model=model, speed_mps=speed_mps, **car)
    road.run(2, accelerates(accel_mps2))
    road.mark().run(2, accelerates(accel_mps2))
    assert max(abs(each.accel_mps2 - accel_mps2) for each in road.trace) < 0.3


@rule("LIM-12")
@pytest.mark.parametrize("seed", range(3))
def test_accelerate_does_not_chatter_between_the_pedals(seed):
    road = Road.driving(seed=seed, grade=-0.028)  # The slope all but cancels the drag.
    road.run(10, accelerates(0))
    brakes, throttles = road.sent(BrakeCommand), road.sent(ThrottleCommand)
    pedals = [bool(b.value) for b, t in zip(brakes, throttles, strict=True) if b.value or t.value]
    assert sum(before != after for before, after in itertools.pairwise(pedals)) <= 3


@rule("LIM-12")
@both_brakes
@pytest.mark.parametrize(("gear", "sign"), [("drive", 1), ("reverse", -1)])
@pytest.mark.parametrize("grade", [0, 0.12, -0.12])
def test_accelerate_pulls_away_in_its_gear_and_a_negative_value_stops_and_holds(model, gear, sign, grade):
    road = Road.held(model=model, gear=gear, grade=grade)
    road.run(1, accelerates(-0.1))
    assert road.moved_m == 0
    road.run(3, accelerates(0.8))
    assert sign * road.car.speed_mps > 1
    road.run(8, accelerates(-0.5))
    road.mark().run(2, accelerates(-0.1))
    assert (road.mode, road.moved_m) == ("engaged", 0)


@rule("LIM-12", "CAR-6")
@pytest.mark.covering
def test_accelerate_stays_inside_the_envelope():
    road = Road.driving(speed_mps=5)
    decision = road.submit(Accelerate(accel_mps2=5))
    assert (codes(decision), decision.command) == (["accel_limit"], Accelerate(accel_mps2=2))
    road.run(4, accelerates(5))
    assert 1.6 < road.peak("accel_mps2") < 2
    assert codes(road.submit(Accelerate(accel_mps2=-20))) == ["brake_saturated"]
    assert codes(Road.engaged("ulc").submit(Accelerate(accel_mps2=1))) == ["axis_not_granted"]


@rule("LIM-12", "REA-4")
def test_a_stop_keeps_the_clients_harder_deceleration_and_takes_no_acceleration():
    road = Road.driving(model="aviator", speed_mps=25)
    road.run(0.5, accelerates(-4))
    road.run(1.5)
    assert codes(road.submit(Accelerate(accel_mps2=1))) == ["stop_in_progress"]
    road.run(1)
    assert (road.mode, road.car.accel_mps2) == ("stopping", pytest.approx(-4, abs=0.3))


@rule("LIM-12", "LIM-10")
@pytest.mark.covering
def test_a_rule_can_lower_or_deny_an_acceleration_but_never_sees_a_deceleration():
    def answer(text):
        return lambda command, vehicle: text if isinstance(command, Accelerate) else None

    def allowed(rule, asked):
        return apply_rules([rule], Accelerate(accel_mps2=asked), None).allowed

    assert allowed(answer("no"), -1) == Accelerate(accel_mps2=-1)
    assert allowed(answer(Accelerate(accel_mps2=-1)), 1) == Accelerate(accel_mps2=-1)
    assert allowed(answer(Accelerate(accel_mps2=2)), 1) is None
    road = Road.engaged(speed_mps=10, rules=[lambda command, vehicle: "no" if road.now > 1 else None])
    road.run(1.02 - road.now, accelerates(1))
    road.run(0.04, accelerates(1))
    assert road.last(ThrottleCommand).value == 0


@rule("LIM-9")
def test_the_tighter_of_the_clients_and_the_policys_ulc_limits_wins_but_weakens_no_stop():
    road = Road.held("ulc")
    limits = {
        "max_accel_mps2": 0.5,
        "max_decel_mps2": 0.5,
        "max_lateral_accel_mps2": 9,
        "max_yaw_accel_radps2": 0.6,
    }
    gentle = sends(Ulc(speed_mps=5, curvature_per_m=0, **limits))
    road.run(2, gentle)
    assert road.last(UlcConfig)[:4] == pytest.approx((0.5, 0.5, 3, 0.6))
    assert road.car.speed_mps < 1.1
    road.stop()
    road.run(0.04, gentle)
    assert road.last(UlcConfig).decel_mps2 == 2


@rule("CAR-9")
@both_brakes
@pytest.mark.parametrize(
    "fault", [lambda faults: faults.reject_shifts(), lambda faults: faults.slow_shifts(4)]
)
def test_the_brake_holds_until_the_gear_is_the_one_last_asked_for(model, fault):
    road = Road.held(model=model)
    fault(road.car.faults)
    assert road.submit(Shift(gear="reverse"))
    road.run(3.5, road.throttles(0.2))
    assert (road.moved_m, codes(road.submit(Throttle(fraction=0.2)))) == (0, ["wrong_gear"])
    road.run(3, road.throttles(0.2))
    assert road.mode == "engaged"
    assert max(each.speed_mps for each in road.trace) == 0
    assert (road.car.speed_mps < -0.5) == (road.car.gear == "reverse")


@rule("CAR-9")
def test_asking_for_the_gear_that_the_car_is_in_ends_the_wait():
    road = Road.held()
    road.car.faults.reject_shifts()
    road.submit(Shift(gear="reverse"))
    road.run(1, road.throttles(0.2))
    assert road.submit(Shift(gear="drive"))
    road.run(2, road.throttles(0.2))
    assert road.car.speed_mps > 0.5


@rule("CAR-9")
@pytest.mark.parametrize("obstacle", ["another shift", "no brake yet"])
def test_a_shift_that_is_denied_at_rest_is_waited_for_too(obstacle):
    road = Road.held(gear="neutral" if obstacle == "another shift" else "drive")
    if obstacle == "another shift":
        assert road.submit(Shift(gear="drive"))
    else:
        road.run(0.06, road.brakes(0))
    assert not road.submit(Shift(gear="reverse"))
    road.run(3, road.throttles(0.2))
    assert (road.car.gear, road.moved_m) == ("drive", 0)


@rule("CAR-9")
def test_a_shift_that_is_denied_at_speed_starts_no_braking():
    road = Road.driving()
    assert not road.submit(Shift(gear="reverse"))
    road.run(1, road.throttles(0.1))
    assert {each.value for each in road.sent(BrakeCommand)} == {0}


@rule("CAR-9")
def test_a_shift_that_completes_after_a_stop_and_a_new_engagement_is_no_fault():
    road = Road.held()
    road.car.faults.slow_shifts(1.5)
    road.submit(Shift(gear="reverse"))
    road.run(0.1, road.brakes(3))
    road.stop()
    road.run(0.1, road.brakes(3))
    assert road.engage()
    road.run(2, road.brakes(3))
    assert (road.mode, road.car.gear) == ("engaged", "reverse")


@rule("CAR-9")
def test_a_shift_that_is_denied_in_the_last_moment_of_stopping_is_waited_for():
    road = Road.driving(speed_mps=2)
    road.run_until(lambda: not road.car.speed_mps, 5, road.brakes(2))
    assert not road.mark().submit(Shift(gear="reverse"))
    road.run(3, road.throttles(0.2))
    assert road.moved_m == 0


@rule("LIM-12")
def test_a_gentle_acceleration_gets_a_car_with_strong_brakes_going_downhill():
    road = Road.held(grade=-0.12, brake_strength=1.25)
    road.run(1, accelerates(-1))
    road.run(5, accelerates(0.25))
    assert 0.3 < road.car.speed_mps < 1.6
