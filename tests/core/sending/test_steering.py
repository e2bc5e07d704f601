"""The steering envelope on the wire, and the check that the wheel follows."""

import math
from itertools import pairwise

import pytest
from pydantic import ValidationError

from dbw_supervisor.policy import Brake, Steer
from dbw_supervisor.protocol import (
    SteeringCommand,
    SteeringReport,
    encode,
)
from tests.support.bench import (
    EPSILON_S,
    Bench,
    changed,
    codes,
    cruise,
    sends,
    told,
)

rule = pytest.mark.rule
either_way = pytest.mark.parametrize("sign", [1, -1])


def steers(angle_deg, rate_degps=None):
    return sends(Steer.from_degrees(angle_deg, rate_degps), Brake(decel_mps2=0))


def at_speed(speed_mps, policy="default", **car):
    """Engaged in a car that reports exactly this speed."""
    bench = Bench(policy, speed_mps=speed_mps, **car)
    bench.alter(SteeringReport, speed_mps=speed_mps)
    bench.wait_ready()
    bench.engage()
    return bench.mark()


def angles(bench):
    return [each.angle_deg for each in bench.sent(SteeringCommand)]


def steps(bench):
    return [later - earlier for earlier, later in pairwise(angles(bench))]


def script_wheel(bench, angle_at, speed_mps=1):
    bench.replace(
        SteeringReport,
        lambda each: encode(each._replace(angle_deg=angle_at(bench.now - bench.since), speed_mps=speed_mps)),
    )


@rule("LIM-1")
@either_way
@pytest.mark.parametrize(
    ("speed_mps", "car", "limit_deg", "code", "message"),
    [
        (25, {}, 26.8, "lateral_accel", "the wheel may turn 27 deg at this speed"),
        (10, {}, 87.4, "lateral_accel", "the wheel may turn 87 deg at this speed"),
        (25, {"model": "aviator"}, 22.6, "lateral_accel", "the wheel may turn 23 deg at this speed"),
        (1, {}, 470, "steering_angle", "the wheel may turn 470 deg at most"),
    ],
)
def test_the_angle_is_limited_by_the_measured_speed(sign, speed_mps, car, limit_deg, code, message):
    bench = at_speed(speed_mps, **car)
    bench.run(1.1, steers(sign * limit_deg * 1.2))
    assert max(map(abs, angles(bench))) == pytest.approx(limit_deg) == sign * angles(bench)[-1]

    decision = bench.submit(Steer.from_degrees(sign * (limit_deg + 0.01)))
    [reason] = decision.reasons
    assert (decision.verdict, reason.code, reason.message) == ("limited", code, message)
    assert (reason.asked, reason.allowed) == pytest.approx(
        (math.radians(sign * (limit_deg + 0.01)), math.radians(sign * limit_deg))
    )
    assert decision.command == Steer(angle_rad=reason.allowed)
    again = bench.submit(decision.command)
    assert (again.verdict, again.reasons, again.command) == ("passed", (), decision.command)


@rule("LIM-1")
def test_the_largest_number_is_limited_like_any_other():
    bench = at_speed(0)
    decision = bench.submit(Steer(angle_rad=1.7e308, max_rate_radps=1.7e308))
    assert decision.command == Steer.from_degrees(470, 500)
    bench.run(0.1)
    assert bench.mode == "engaged"


@rule("LIM-1", "LIM-2")
def test_when_the_envelope_closes_in_the_wheel_follows_it_despite_a_clients_slow_rate():
    bench = at_speed(10)
    bench.run(0.6, steers(60))
    bench.submit(Steer.from_degrees(60, 4))
    bench.alter(SteeringReport, speed_mps=20)
    bench.run(0.02)
    bench.mark().run(0.6, steers(45, 4))
    assert steps(bench)[:20] == pytest.approx([-52 * 0.02] * 20, abs=0.1)
    assert angles(bench)[-1] == pytest.approx(33.3)


@rule("LIM-2")
@either_way
@pytest.mark.parametrize(
    ("speed_mps", "asked_degps", "rate_degps", "svel_degps"),
    [(0, None, 500, 500), (0, 900, 500, 500), (0, 50, 48, 48), (0, 1, 1, 4), (25, None, 44, 44)],
)
def test_the_wheel_is_slewed_within_the_rate_and_jerk_limits_and_svel_backs_that(
    sign, speed_mps, asked_degps, rate_degps, svel_degps
):
    bench = at_speed(speed_mps)
    bench.run(0.4, steers(sign * (30 if speed_mps else 400), asked_degps))
    assert angles(bench) == pytest.approx([sign * rate_degps * 0.02 * n for n in range(1, 21)], abs=0.1)
    assert {each.rate_degps for each in bench.sent(SteeringCommand)} == {svel_degps}
    assert all(each.rate_degps for each in bench.sent(SteeringCommand, 0)), "raw 0 would mean 500 deg/s"


@rule("LIM-2")
@pytest.mark.parametrize(
    ("angle_deg", "rate_degps", "asked_degps"),
    [
        (-1, None, None),
        (-99, None, None),
        (-101, None, 505),
        (101, None, 505),
        (400, 500, None),
        (1, 501, 501),
    ],
)
def test_a_steer_is_limited_for_rate_if_it_asks_for_more_or_cannot_be_reached_in_200_ms(
    angle_deg, rate_degps, asked_degps
):
    command = Steer.from_degrees(angle_deg, rate_degps)
    decision = at_speed(0).submit(command)
    if asked_degps is None:
        assert (decision.verdict, decision.command) == ("passed", command)
        return
    [reason] = decision.reasons
    assert told([reason]) == [("steering_rate", "the wheel turns at 500 deg/s at most")]
    assert (reason.asked, reason.allowed) == pytest.approx((math.radians(asked_degps), math.radians(500)))
    assert (decision.verdict, decision.command) == ("limited", Steer.from_degrees(angle_deg, 500))


@rule("LIM-2")
@pytest.mark.parametrize(("gap_s", "step_deg"), [(0.03, 15), (0.04, 20), (0.08, 20)])
def test_the_slew_is_per_second_of_real_time_but_a_late_frame_is_no_jump(gap_s, step_deg):
    bench = at_speed(0)
    steers(400)(bench)
    before = bench.tick()[-1].angle_deg
    bench.stall(gap_s)
    assert bench.tick()[-1].angle_deg - before == pytest.approx(step_deg)


@rule("LIM-2", "ENG-5")
@pytest.mark.parametrize(("wheel_deg", "first_deg"), [(200, 200), (495, 470), (-495, -470)])
def test_the_slew_starts_from_where_the_wheel_is(wheel_deg, first_deg):
    bench = at_speed(0, wheel_angle_deg=wheel_deg)
    assert bench.last(SteeringCommand).angle_deg == first_deg
    bench.run(0.1, steers(0))
    assert angles(bench) == pytest.approx([first_deg - math.copysign(10 * n, first_deg) for n in range(1, 6)])


@rule("LIM-3")
def test_there_is_no_way_to_ask_for_a_steering_torque():
    with pytest.raises(ValidationError):
        Steer(angle_rad=0, torque_nm=2)
    bench = at_speed(1)
    with pytest.raises(TypeError):
        bench.submit(SteeringCommand(torque_nm=2, enable=True))
    bench.run(0.1, steers(50))
    assert {each.torque_nm for each in bench.sent(SteeringCommand, 0)} == {None}


@rule("REA-4")
@either_way
def test_asking_for_over_4_5_mps2_for_one_second_stops_the_car(sign):
    bench = at_speed(25)
    assert bench.mode_at(bench.since + 1 - EPSILON_S, steers(sign * 40.4)) == "engaged"
    assert bench.mode_at(bench.since + 1 + EPSILON_S) == "stopping"
    assert bench.cause == "steering_excess"


@rule("REA-4")
@pytest.mark.parametrize(("speed_mps", "angle_deg"), [(25, 40.2), (2, 5000)])
def test_asking_for_less_than_that_or_past_the_end_stop_is_only_limited(speed_mps, angle_deg):
    bench = at_speed(speed_mps)
    bench.run(1.3, steers(angle_deg))
    assert bench.mode == "engaged"


@rule("REA-4")
def test_one_reasonable_command_starts_the_second_anew():
    bench = at_speed(25)
    for angle_deg, seconds in ((90, 0.9), (20, 0.02), (90, 0.9)):
        bench.run(seconds, steers(angle_deg))
    assert bench.mode == "engaged"


@rule("REA-4", "REA-6")
def test_reset_is_denied_while_the_client_still_asks_for_too_much():
    bench = at_speed(25)
    bench.run(1.5, steers(90))
    assert not bench.reset()
    bench.run(0.25)
    bench.submit(Steer.from_degrees(90))
    assert bench.reset(), "after a pause, the second starts anew"


@rule("REA-5")
@either_way
@pytest.mark.parametrize(
    ("speed_mps", "off_deg", "trips"), [(1, 30, False), (1, 30.2, True), (25, 8.9, False), (25, 9.1, True)]
)
def test_a_wheel_that_stays_off_its_command_for_600_ms_is_not_following(sign, speed_mps, off_deg, trips):
    bench = at_speed(speed_mps)
    script_wheel(bench, lambda _: sign * off_deg, speed_mps)
    bench.run(0.6, steers(0))
    assert bench.mode == "engaged"
    bench.run(0.05, steers(0))
    assert bench.mode == ("faulted" if trips else "engaged")


@rule("REA-5")
@either_way
@pytest.mark.parametrize(("rate_degps", "trips"), [(30, False), (20, True)])
def test_a_wheel_that_lags_is_following_if_it_closes_in_by_15_deg_in_that_time(sign, rate_degps, trips):
    bench = at_speed(1)
    script_wheel(bench, lambda seconds: sign * (100 + rate_degps * seconds))
    bench.run(1.6, steers(sign * 400))
    assert bench.mode == ("faulted" if trips else "engaged")


@rule("REA-5")
def test_a_wheel_that_first_carries_on_the_wrong_way_and_then_turns_back_is_following():
    bench = at_speed(1)
    script_wheel(bench, lambda seconds: -100 + 100 * abs(seconds - 0.4) - 40)
    bench.run(1, steers(300))
    assert bench.mode == "engaged"


@rule("REA-5")
@either_way
@pytest.mark.parametrize(
    ("from_deg", "to_deg", "at_once"),
    [(10, 35.6, False), (10, 35.9, True), (30, 38.8, False), (30, 39.1, True)],
)
def test_a_wheel_that_retreats_by_its_tolerance_to_that_far_beyond_the_envelope_is_released_at_once(
    sign, from_deg, to_deg, at_once
):
    bench = at_speed(25)
    script_wheel(bench, lambda seconds: sign * (from_deg if seconds < 0.05 else to_deg), 25)
    bench.run(0.12, steers(0))
    assert bench.mode == ("faulted" if at_once else "engaged")


@rule("REA-5", "REA-6")
def test_a_wheel_that_runs_away_is_released_and_engages_again_after_a_reset():
    bench = at_speed(5)
    bench.car.faults.runaway_wheel(100)
    bench.run_to("faulted", steers(0), 1)
    assert bench.cause == "wheel_not_following"
    bench.car.faults.clear()
    bench.run(0.2)
    assert "needs_reset" in codes(bench.status)
    assert bench.reset()
    bench.wait_ready()
    bench.engage()
    bench.run(0.7, steers(0))
    assert bench.mode == "engaged"


@rule("REA-5")
def test_a_healthy_wheel_follows_the_harshest_commands_that_a_policy_allows():
    bench = at_speed(1, changed("test-track"))
    for angle_deg, seconds in ((470, 1.5), (-470, 2), (470, 0.3), (-470, 0.3), (470, 2)):
        bench.run(seconds, steers(angle_deg))
    assert bench.mode == "engaged"


@rule("LIM-2", "BUS-4")
def test_svel_stays_within_the_last_known_speeds_limit_while_the_speed_is_unknown():
    bench = Bench.engaged(speed_mps=25, client=cruise)
    known_degps = bench.last(SteeringCommand).rate_degps
    bench.car.faults.unknown_speed()
    bench.run(0.06, cruise)
    assert bench.mode == "engaged"
    assert {each.rate_degps for each in bench.sent(SteeringCommand)} == {known_degps}
    assert known_degps < 100


@rule("LIM-2")
def test_until_the_steering_confirms_its_command_goes_where_the_wheel_does():
    bench = Bench.ready()
    bench.car.faults.never_enable("steering")
    assert bench.core.engage(bench.now)
    bench.run(0.04)
    bench.alter(SteeringReport, angle_deg=12.0)
    bench.run(0.06)
    assert (bench.last(SteeringCommand).enable, bench.last(SteeringCommand).angle_deg) == (True, 12)
