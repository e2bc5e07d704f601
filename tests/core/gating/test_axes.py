"""Each axis belongs to the client's own commands, to the ULC or to the driver."""

from itertools import pairwise

import pytest

from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, Ulc
from dbw_supervisor.protocol import (
    BrakeCommand,
    SteeringCommand,
    SteeringReport,
    UlcCommand,
    UlcConfig,
    UlcReport,
    Version,
    encode,
)
from tests.support.bench import (
    MODULES,
    STRAIGHT,
    WITH_ALERT,
    Bench,
    both_brakes,
    changed,
    codes,
    cruise,
    decel_mps2,
    each_module,
    sends,
    told,
    ulc_cruise,
)

rule = pytest.mark.rule
OWNERS = ("direct", "ulc", "none")
AXES = [
    (steering, pedals) for steering in OWNERS for pedals in OWNERS if (steering, pedals) != ("none", "none")
]
every_split = pytest.mark.parametrize(("steering", "pedals"), AXES)
EVERYTHING = (
    Steer.from_degrees(20),
    Brake(decel_mps2=0),
    Throttle(fraction=0.05),
    Ulc(speed_mps=5, curvature_per_m=0.008),
)
everything = sends(*EVERYTHING)
steer = sends(STRAIGHT)


def split(steering, pedals, /, **sections):
    return changed(axes={"steering": steering, "pedals": pedals}, **sections)


def ulc_at(speed_mps, policy="ulc", **car):
    bench = Bench(policy, **{"speed_mps": speed_mps, "gear": "drive", **car})
    bench.alter(SteeringReport, speed_mps=abs(speed_mps))
    bench.wait_ready()
    bench.engage()
    return bench.mark()


@rule("LIM-8")
@every_split
def test_only_the_owner_of_an_axis_gets_frames_and_commands(steering, pedals):
    bench = Bench.engaged(split(steering, pedals), speed_mps=5)
    uses_ulc = "ulc" in (steering, pedals)
    granted = [steering == "direct", pedals == "direct", pedals == "direct", uses_ulc]
    for command, is_granted in zip(EVERYTHING, granted, strict=True):
        refusal = ("axis_not_granted", f"this policy allows no {type(command).__name__} command")
        assert told(bench.submit(command).reasons) == ([] if is_granted else [refusal])
    assert ("axis_not_granted" in codes(bench.submit(Shift(gear="park")))) == (pedals != "direct")
    bench.run(1, everything)

    ids = {each.frame.arbitration_id for each in bench.wire if each.sender == "supervisor"}
    assert ids == {*[0x064] * granted[0], *[0x060, 0x062] * granted[1], *[0x076, 0x077] * uses_ulc}
    for each in bench.sent(UlcCommand):
        assert (each.steering, each.pedals) == (steering == "ulc", pedals == "ulc")
        assert (each.speed_mps, bool(each.curvature_per_m)) == (5 * each.pedals, each.steering)
    assert bench.enabled == {
        *["steering"] * (steering != "none"),
        *["brake", "throttle"] * (pedals != "none"),
    }
    assert (bench.mode, bench.car.wheel_angle_deg > 15) == ("engaged", steering != "none")
    assert bench.car.chimes == []
    bench.mark().disengage()
    bench.run(0.2)
    bench.assert_released()
    bench.assert_heard(bench.since)


@rule("LIM-8", "LIM-11", "REA-1", "ENG-3")
@every_split
@pytest.mark.parametrize("action", ["grab_wheel", "press_throttle", "press_brake"])
def test_the_driver_overrides_every_commanded_axis_and_no_other(steering, pedals, action):
    bench = Bench.engaged(split(steering, pedals), speed_mps=5)
    getattr(bench.car.driver, action)()
    bench.run(0.3, everything)
    if {"grab_wheel": steering, "press_throttle": pedals}.get(action) == "none":
        assert (bench.mode, bench.car.chimes) == ("engaged", [])
        return
    assert bench.mode == "overridden"
    bench.assert_released()
    bench.car.driver.let_go()
    bench.wait_ready()
    bench.engage()
    bench.run(0.2, everything)
    assert bench.mode == "engaged"


@rule("LIM-8", "REA-5", "REA-8")
@every_split
def test_a_release_is_heard_however_the_axes_are_split(steering, pedals):
    bench = Bench.engaged(split(steering, pedals), speed_mps=5, client=everything)
    bench.core.set_problem("bus_failure", "gone", bench.now)
    bench.run(0.2)
    bench.assert_heard(bench.since)
    bench.assert_released()
    assert bench.mode == "faulted"


@rule("LIM-8", "LIM-11", "REA-4", "REA-8")
@every_split
def test_a_dead_client_is_stopped_wherever_there_is_a_brake_and_never_silently_unless_logged(
    steering, pedals
):
    bench = Bench.engaged(split(steering, pedals), speed_mps=2, client=everything)
    bench.run(3)
    assert bench.cause == "client_timeout"
    assert (bench.mode, bench.car.speed_mps == 0) == (
        ("faulted", False) if pedals == "none" else ("holding", True)
    )
    assert (len(bench.car.chimes), len(bench.noticed("handover_unheard"))) == (
        (0, 1) if pedals == "ulc" else (1, 0)
    )


@rule("LIM-11", "REA-3", "REA-8")
@pytest.mark.parametrize("firmware", ["2.3.0", WITH_ALERT])
@pytest.mark.parametrize("counts", [False, True])
def test_under_steering_only_a_stop_is_an_audible_release(firmware, counts):
    policy = changed("steering-only", watchdog={"count": counts, "trips_on_disable": True})
    bench = Bench.engaged(policy, speed_mps=10, steering_firmware=firmware, client=steer)
    decision = bench.stop()
    assert (decision.verdict, bench.mode) == ("passed", "standby")
    assert told(decision.reasons)[0] == ("no_brake_to_stop_with", "released with the chime instead")
    assert codes(decision)[1:] == ["watchdog_will_brake"] * counts
    bench.run(0.2)
    bench.assert_heard(bench.since)
    bench.assert_released()
    assert {type(each) for each in bench.sent(since=0)} == {SteeringCommand}


@rule("LIM-11")
@both_brakes
@pytest.mark.parametrize("cancels", [True, False])
def test_under_steering_only_the_brake_cancels_and_blocks_by_policy(model, cancels):
    bench = Bench.ready(changed("steering-only", axes={"brake_cancels": cancels}), model, speed_mps=10)
    bench.car.driver.press_throttle()
    bench.run(0.1)
    assert bench.engage()
    bench.car.driver.press_brake(100)
    bench.run(0.2, steer)
    if cancels:
        assert (bench.mode, bench.cause, codes(bench.status)) == (
            "overridden",
            "brake_cancel",
            ["driver_on_pedal"],
        )
    else:
        assert (bench.mode, bench.disengage().verdict) == ("engaged", "passed")
        bench.run(0.2)
        assert bench.status.blockers == ()


@rule("LIM-11", "REA-5")
@pytest.mark.parametrize(("report", "mode"), [("brake", "faulted"), ("throttle", "engaged")])
def test_under_steering_only_the_brakes_report_is_needed_to_see_the_driver_cancel(report, mode):
    bench = Bench.engaged("steering-only", speed_mps=10)
    bench.car.faults.flag("throttle")
    bench.car.faults.silence(report)
    bench.run(0.3, steer)
    assert bench.mode == mode


@rule("LIM-11", "BUS-1")
def test_a_kit_with_a_steering_module_alone_serves_a_policy_that_needs_no_more():
    bench = Bench(changed("steering-only", axes={"brake_cancels": False}, kit={"brake": "acc_aeb"}))
    bench.replace(Version, lambda each: encode(each) if each.module == "steering" else None)
    bench.car.faults.silence("throttle")
    bench.run(0.1)
    assert bench.status.vehicle.brake_mps2 is None
    bench.car.faults.silence("brake")
    bench.run(0.2)
    assert (bench.engage().verdict, bench.enabled, bench.status.kit.brake_kind) == (
        "passed",
        {"steering"},
        None,
    )


@rule("LIM-11")
def test_a_wheel_left_to_the_driver_neither_blocks_nor_faults():
    bench = Bench.ready(split("none", "direct"), speed_mps=5)
    bench.car.driver.grab_wheel()
    bench.car.faults.flag("steering")
    bench.car.faults.unknown_angle()
    bench.run(0.2)
    assert bench.engage()
    bench.run(0.8, cruise)
    assert bench.mode == "engaged"


@rule("LIM-9", "STR-1")
@pytest.mark.parametrize(("speed_mps", "yaw_accel_radps2"), [(0, 5.0), (2, 2.5), (25, 0.5)])
def test_the_ulc_gets_a_command_every_20_ms_and_explicit_limits_every_200_ms(speed_mps, yaw_accel_radps2):
    bench = ulc_at(speed_mps)
    bench.run(0.7, ulc_cruise(speed_mps))
    assert (bench.gaps_ms(UlcCommand), bench.gaps_ms(UlcConfig)) == ({20}, {200})
    assert bench.last(UlcConfig) == pytest.approx((1.5, 2.0, 3.0, yaw_accel_radps2))


@rule("LIM-9")
def test_the_ulcs_limits_stay_inside_its_ranges():
    policy = split("direct", "ulc", steering={"max_lateral_accel_mps2": 0.5, "max_lateral_jerk_mps3": 50})
    assert Bench.ready(policy).last(UlcConfig) == pytest.approx((1.5, 2.0, 1.0, 5.1))


@rule("LIM-9", "LIM-1", "LIM-2")
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("field", "limit", "step"),
    [("yaw_rate_radps", 3 / 25, 0.1 / 25), ("curvature_per_m", 3 / 625, 0.1 / 625)],
)
def test_the_ulcs_turn_gets_the_same_envelope_and_is_slewed_within_the_jerk_limit(sign, field, limit, step):
    bench = ulc_at(25)
    command = Ulc(speed_mps=25, **{field: sign * limit * 1.3})
    decision = bench.submit(command)
    [reason] = decision.reasons
    assert (reason.code, reason.asked) == ("lateral_accel", sign * limit * 1.3)
    # The limit is 11.6 deg at the wheel, and is rounded down to 11.5.
    allowed = pytest.approx(sign * limit * 11.5 / 11.599, rel=0.001)
    assert reason.allowed == getattr(decision.command, field) == allowed
    bench.run(0.8, sends(command))
    values = [sign * getattr(each, field) for each in bench.sent(UlcCommand)]
    assert [later - earlier for earlier, later in pairwise(values[:25])] == pytest.approx(
        [step] * 24, rel=0.07
    )
    assert limit * 0.99 < max(values) <= limit


@rule("LIM-9")
@pytest.mark.parametrize(
    ("speed_mps", "gear", "yaw_rate", "curvature"),
    [
        (1, "drive", 0.05, None),
        (0.5, "drive", None, 0.05),
        (-2, "reverse", 0.05, None),
        (-0.5, "reverse", None, -0.05),
    ],
)
def test_a_yaw_rate_keeps_its_sense_in_reverse_and_becomes_a_curvature_below_1_mps(
    speed_mps, gear, yaw_rate, curvature
):
    bench = ulc_at(speed_mps, gear=gear)
    bench.run(0.5, sends(Ulc(speed_mps=speed_mps, yaw_rate_radps=0.05)))
    assert bench.last(UlcCommand)[:3] == pytest.approx((speed_mps, yaw_rate, curvature), abs=3e-4)
    assert bench.car.yaw_rate_radps > 0


@rule("LIM-9")
@pytest.mark.parametrize(("asked", "allowed"), [(36, 36), (37, 36), (-3, -3), (-3.5, -3)])
def test_the_ulcs_speed_is_limited_both_ways(asked, allowed):
    bench = ulc_at(0)
    decision = bench.submit(Ulc(speed_mps=asked))
    assert [(each.code, each.message, each.asked, each.allowed) for each in decision.reasons] == (
        asked != allowed
    ) * [("speed_limit", f"the speed limit is {abs(allowed)} m/s", asked, allowed)]
    bench.run(0.04)
    assert decision.command.speed_mps == bench.last(UlcCommand).speed_mps == allowed


@rule("LIM-9")
@pytest.mark.parametrize(("shift", "leave_park"), [(True, True), (True, False), (False, False)])
def test_the_ulc_leaves_park_only_if_the_policy_allows_both_bits(shift, leave_park):
    bench = Bench.engaged(changed("ulc", ulc={"allow_shift": shift, "allow_leave_park": leave_park}))
    command = Ulc(speed_mps=2, curvature_per_m=0, shift=True, leave_park=True)
    decision = bench.submit(command)
    assert (decision.command.shift, decision.command.leave_park) == (shift, leave_park)
    assert told(decision.reasons) == [
        ("ulc_shift_not_allowed", f"the policy does not allow the ULC's {flag}")
        for flag, allowed in (("shift", shift), ("leave_park", leave_park))
        if not allowed
    ]
    bench.run(2, sends(command))
    first, *_, last = bench.sent(UlcCommand)
    assert (first.shift, first.leave_park) == (shift, leave_park)
    assert (bench.mode, bench.car.gear, bench.car.chimes) == (
        "engaged",
        "drive" if leave_park else "park",
        [],
    )
    if leave_park:
        assert (bench.car.speed_mps > 0.3, last.shift, last.leave_park) == (True, False, False)


@rule("LIM-9")
def test_the_ulc_does_not_shift_unless_the_command_asks():
    bench = Bench.engaged("ulc", client=ulc_cruise(2))
    assert not any(each.shift or each.leave_park for each in bench.sent(UlcCommand, 0))


@rule("LIM-9", "ENG-5")
@pytest.mark.parametrize(("speed_mps", "gear"), [(0, "drive"), (10, "drive"), (-2, "reverse")])
def test_until_its_first_command_the_ulc_keeps_the_speed_and_the_curve(speed_mps, gear):
    bench = ulc_at(speed_mps, gear=gear, wheel_angle_deg=30)
    bench.run(0.18)
    assert {each.speed_mps for each in bench.sent(UlcCommand, 0) if each.pedals} == {speed_mps}
    [curvature_per_m] = {each.curvature_per_m for each in bench.sent(UlcCommand)}
    assert curvature_per_m == pytest.approx(0.0354 / 2.8498, rel=0.06)  # 30 deg, by geometry alone


@rule("LIM-9", "ENG-4")
@pytest.mark.parametrize(("asked", "sent"), [(20, 10), (4, 4), (-2, 0)])
def test_until_every_module_has_confirmed_the_ulc_may_slow_the_car_but_not_speed_it_up(asked, sent):
    bench = Bench.ready(split("direct", "ulc"), speed_mps=10)
    bench.alter(SteeringReport, speed_mps=10, enabled=False)
    bench.run(0.02)
    bench.core.engage(bench.now)
    bench.run(0.1, sends(Ulc(speed_mps=asked)))
    assert (bench.mode, bench.last(UlcCommand).speed_mps) == ("engaging", sent)


@rule("LIM-9", "REA-3", "REA-4")
@both_brakes
@pytest.mark.parametrize("asked", [True, False], ids=["stop()", "forced"])
def test_a_ulc_stop_is_speed_0_at_the_stops_deceleration_in_curvature_mode_without_shifting(model, asked):
    command = Ulc(speed_mps=4, yaw_rate_radps=0.1, shift=True)
    policy = changed("ulc", brake={"stop_decel_mps2": 3})
    bench = Bench.engaged(policy, model, speed_mps=4, client=sends(command))
    bench.stop() if asked else bench.core.set_problem("audit_lost", "disk full", bench.now)
    [reason] = bench.submit(command).reasons
    assert (*told([reason])[0], reason.allowed) == ("stop_in_progress", "the speed is 0 while stopping", 0)
    bench.run_to("holding", sends(command))
    bench.run(0.3, sends(command))

    assert (type(bench.sent()[0]), {each.decel_mps2 for each in bench.sent(UlcConfig)}) == (UlcConfig, {3})
    assert {
        (each.speed_mps, each.yaw_rate_radps, each.shift, each.pedals, each.steering)
        for each in bench.sent(UlcCommand)
    } == {(0, None, False, True, True)}
    assert (bench.gaps_ms(UlcCommand), bench.car.speed_mps, bench.car.braking_mps2 > 0) == ({20}, 0, True)
    assert (bench.car.chimes, len(bench.noticed("handover_unheard"))) == ([], not asked)
    assert codes(bench.submit(command)) == ["stop_in_progress"]


@rule("LIM-9", "REA-4")
@pytest.mark.parametrize(
    ("asked_mps", "limits_mps2"), [(None, [2]), (25, [2]), (10, [6, 2]), (0, [6]), (-1, [6])]
)
def test_a_ulc_stop_keeps_harder_braking_for_as_long_as_the_client_asked_for_it(asked_mps, limits_mps2):
    policy = changed("ulc", ulc={"max_decel_mps2": 6})
    bench = Bench.engaged(policy, speed_mps=20, client=None if asked_mps is None else ulc_cruise(asked_mps))
    bench.run_to("stopping")
    bench.run(0.25)
    bench.mark().run_until(lambda: bench.car.speed_mps < 1, 15)
    assert list(dict.fromkeys(each.decel_mps2 for each in bench.sent(UlcConfig))) == limits_mps2


@rule("LIM-9", "REA-4")
@pytest.mark.parametrize(("asked_mps", "limit_mps2"), [(-2.5, 2), (-1, 6)])
def test_a_ulc_stop_in_reverse_tells_braking_from_driving_on(asked_mps, limit_mps2):
    policy = changed("ulc", ulc={"max_decel_mps2": 6})
    bench = Bench.engaged(policy, speed_mps=-2, gear="reverse")
    bench.submit(Ulc(speed_mps=asked_mps, curvature_per_m=0))
    bench.stop()
    bench.run(0.04)
    assert bench.last(UlcConfig).decel_mps2 == limit_mps2


@rule("LIM-9", "REA-4")
def test_a_stop_with_direct_pedals_leaves_the_ulc_steering():
    bench = Bench.engaged(
        split("ulc", "direct", brake={"stop_decel_mps2": 3}), speed_mps=10, client=everything
    )
    bench.run(0.6)
    assert (decel_mps2(bench.last(BrakeCommand)), bench.last(UlcConfig).decel_mps2) == (3, 2)
    assert bench.last(UlcCommand).curvature_per_m == pytest.approx(0.008, abs=1e-4)


@rule("LIM-9", "REA-8")
def test_a_stop_with_ulc_pedals_is_heard_through_the_alert_bit():
    bench = Bench.engaged(split("direct", "ulc"), speed_mps=5, steering_firmware=WITH_ALERT)
    bench.run(0.4)
    assert bench.mode == "stopping"
    bench.assert_heard(bench.since + 0.2)


@rule("LIM-9", "REA-4")
def test_a_ulc_command_with_no_turn_does_not_keep_the_steering_fresh():
    bench = ulc_at(5)
    bench.run(0.25, sends(Ulc(speed_mps=5)))
    assert bench.status.last_disengagement.detail == "The client stopped sending commands: steering."


@rule("LIM-9", "BUS-4")
def test_a_ulc_command_is_denied_while_the_speed_is_unknown():
    bench = ulc_at(5)
    bench.hear(bench.last(SteeringReport)._replace(speed_mps=None))
    assert told(bench.submit(Ulc(speed_mps=9)).reasons) == [
        ("unknown_value", "the last ULC command stands while the speed is unknown")
    ]


@rule("LIM-9", "REA-8")
def test_the_last_frame_before_the_ulc_is_left_to_time_out_asks_for_no_more_speed():
    bench = ulc_at(5)
    bench.run(0.1, ulc_cruise(20))
    bench.mark().core.set_problem("bus_failure", "gone", bench.now)
    bench.run(0.3)
    assert [each.speed_mps for each in bench.sent(UlcCommand) if each.pedals] == [5]
    assert bench.gaps_ms(UlcCommand) == {160, 20}


@rule("LIM-9", "REA-5", "REA-1")
@pytest.mark.parametrize(
    ("fields", "mode", "words"),
    [
        ({"override": True}, "overridden", "ulc overridden"),
        ({"timeout": True}, "faulted", "ulc timed_out"),
        ({"pedals_preempted": True}, "faulted", "ulc preempted"),
        ({"steering_preempted": True}, "faulted", "ulc preempted"),
        ({"pedals_enabled": False}, "faulted", "brake dropped; throttle dropped"),
        ({"steering_enabled": False}, "faulted", "steering dropped"),
    ],
    ids=str,
)
def test_the_ulcs_report_can_end_an_engagement(fields, mode, words):
    bench = ulc_at(5)
    bench.hear(bench.last(UlcReport)._replace(**fields))
    assert bench.mode == mode
    assert words in bench.status.last_disengagement.detail


@rule("LIM-9", "REA-5", "REA-8")
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda bench: bench.car.faults.silence("ulc"), "report_timeout"),
        (lambda bench: bench.car.faults.flag("brake"), "module_fault"),
        (lambda bench: bench.car.faults.stick_wheel(), "wheel_not_following"),
        (lambda bench: bench.stall(0.2), "loop_stall"),
    ],
)
def test_a_fault_under_the_ulc_releases_audibly(fault, cause):
    bench = Bench.engaged("ulc", speed_mps=5)
    fault(bench)
    bench.run(1.3, sends(Ulc(speed_mps=5, curvature_per_m=0.05)))
    assert (bench.mode, bench.cause, len(bench.car.chimes)) == ("faulted", cause, 1)
    bench.assert_released()


@rule("LIM-9", "REA-7")
def test_a_fault_at_rest_leaves_the_ulc_holding_the_car():
    bench = Bench.engaged("ulc", gear="drive", client=ulc_cruise(0))
    bench.car.faults.flag("steering")
    bench.run(0.5, ulc_cruise(5))
    last = bench.last(UlcCommand)
    assert (bench.mode, last.pedals, last.steering, last.speed_mps) == ("holding", True, False, 0)
    assert (bench.car.speed_mps, bench.enabled) == (0, set(MODULES) - {"steering"})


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


@rule("LIM-9", "ENG-5", "ENG-2")
def test_the_ulc_keeps_the_wheel_where_it_is_in_a_bend_or_refuses_to_engage():
    bench = Bench.engaged("ulc", speed_mps=25, wheel_angle_deg=10)
    before_deg = bench.car.wheel_angle_deg
    bench.run(0.18)
    assert bench.car.steering.enabled and bench.car.wheel_angle_deg == pytest.approx(before_deg, rel=0.1)

    bench = Bench("ulc", speed_mps=25, wheel_angle_deg=-20)
    bench.run(0.1)
    [blocker] = bench.status.blockers
    assert (blocker.code, blocker.message) == (
        "lateral_accel",
        "the ULC can hold the wheel at 12 deg at most",
    )


@rule("LIM-9")
@pytest.mark.parametrize(
    "doubt",
    [
        lambda faults: faults.wheel_spin(5, "both"),
        lambda faults: faults.wrong_value("steering", "speed_mps", -8.0),
    ],
    ids=["spinning wheels", "wrong sign"],
)
def test_a_yaw_rate_becomes_a_curvature_while_the_speed_is_in_doubt(doubt):
    client = sends(Ulc(speed_mps=8, yaw_rate_radps=0.1))
    bench = Bench.engaged("ulc", speed_mps=8, client=client, steering_firmware="2.6.0", full_bus=True)
    bench.run(0.3, client)
    assert bench.sent(UlcCommand)[-1].yaw_rate_radps == pytest.approx(0.1, abs=0.005)
    doubt(bench.car.faults)
    bench.run(0.06, client)
    assert bench.mode == "engaged" and bench.sent(UlcCommand)[-1].yaw_rate_radps is None
