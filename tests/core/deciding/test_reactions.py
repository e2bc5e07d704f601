"""The reactions table, row by row, in closed loop with the simulated car."""

import pytest

from dbw_supervisor.policy import Brake, Steer, Throttle
from dbw_supervisor.protocol import (
    BrakeCommand,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    ThrottleReport,
)
from tests.support.bench import (
    COMMANDS,
    EPSILON_S,
    MODULES,
    STRAIGHT,
    WITH_ALERT,
    Bench,
    both_brakes,
    changed,
    codes,
    counter_off_and_on,
    cruise,
    decel_mps2,
    each_module,
    hold,
    sends,
    told,
)

rule = pytest.mark.rule
coast = sends(STRAIGHT, Brake(decel_mps2=0))
oversteer = sends(Steer.from_degrees(400), Throttle(fraction=0))


def rival(bench):
    cruise(bench)
    bench.hear(SteeringCommand(angle_deg=77, enable=True))


def problem(name):
    return lambda bench: bench.core.set_problem(name, "it broke", bench.now)


def nothing(bench):
    pass


OVERRIDES = {
    "wheel": (lambda driver: driver.grab_wheel(), "driver_override"),
    "brake": (lambda driver: driver.press_brake(), "driver_override"),
    "throttle": (lambda driver: driver.press_throttle(), "driver_override"),
    "shift": (lambda driver: driver.shift("neutral"), "driver_shift"),
    "cancel": (lambda driver: driver.press_button("cancel"), "cancel_button"),
    "resume_cancel": (lambda driver: driver.press_button("resume_cancel"), "cancel_button"),
    "gap_increase": (lambda driver: driver.press_button("gap_increase"), "cancel_button"),
}
# Each cause: what brings it about, and the client meanwhile.
STOPS = {
    "client_timeout": (nothing, None),
    "steering_excess": (nothing, oversteer),
    "audit_lost": (problem("audit_lost"), cruise),
}
FAULTS = {
    "module_fault": (lambda bench: bench.car.faults.flag("steering", drop_out=False), cruise),
    "report_timeout": (lambda bench: bench.car.faults.silence("gear"), cruise),
    "unexplained_disable": (lambda bench: bench.car.faults.drop_out("throttle"), cruise),
    "wheel_not_following": (
        lambda bench: bench.car.faults.stick_wheel(),
        sends(Steer.from_degrees(60), Throttle(fraction=0)),
    ),
    "second_commander": (nothing, rival),
    "bus_failure": (problem("bus_failure"), cruise),
}


def provoke(bench, cause):
    """Run until the supervisor reacts, and return when it did."""
    inject, client = {**STOPS, **FAULTS}[cause]
    inject(bench)
    bench.run_until(lambda: bench.mode != "engaged", 2, client)
    assert bench.cause == cause
    return bench.status.last_disengagement.time_s


@rule("REA-1", "ENG-6")
@counter_off_and_on
@both_brakes
@pytest.mark.parametrize("action", OVERRIDES)
def test_when_the_driver_takes_over_everything_is_released_in_the_next_tick(policy, model, action):
    act, cause = OVERRIDES[action]
    bench = Bench.engaged(policy, model, speed_mps=10)
    bench.run(0.03, cruise)
    act(bench.car.driver)
    bench.run_to("overridden", cruise, 0.3)

    assert bench.cause == cause
    assert bench.status.last_disengagement.time_s == pytest.approx(bench.now)
    assert bench.core.next_deadline == bench.now
    assert {type(each): each.enable for each in bench.tick()} == dict.fromkeys(COMMANDS.values(), False)
    bench.car.driver.let_go()
    bench.run(0.4, cruise)
    bench.assert_released()
    assert bench.path() == ["overridden"]
    # A latched override chimes and excuses the watchdog. A button or a shift does neither.
    is_latched = cause == "driver_override"
    assert bench.car.watchdog.braking == (policy == "watchdog" and not is_latched)
    assert len(bench.car.chimes) == (is_latched or policy == "watchdog")


@rule("REA-1", "ENG-3")
@counter_off_and_on
@pytest.mark.parametrize("action", ["wheel", "brake", "throttle"])
def test_after_an_override_engage_is_the_way_back(policy, action):
    bench = Bench.engaged(policy, speed_mps=10)
    OVERRIDES[action][0](bench.car.driver)
    bench.run_to("overridden", cruise)
    bench.car.driver.let_go()
    bench.wait_ready()
    assert bench.engage().verdict == "passed"
    bench.run(0.3, cruise)
    assert (bench.mode, bench.enabled, bench.car.watchdog.source) == ("engaged", set(MODULES), None)


@rule("REA-1")
def test_an_override_shown_in_a_single_report_between_two_ticks_is_not_missed():
    bench = Bench.engaged(speed_mps=10)
    bench.run(0.005)
    report = bench.last(SteeringReport)
    bench.hear(report._replace(override=True))
    bench.hear(report)
    assert bench.mode == "overridden"
    assert [each.enable for each in bench.tick()] == [False] * 3


@rule("REA-2", "WDC-3")
@counter_off_and_on
@both_brakes
def test_disengage_releases_everything_at_once(policy, model):
    silent = changed(policy, engage={"chime_on_disengage": False})
    bench = Bench.engaged(silent, model, speed_mps=10, client=cruise)
    bench.run(0.005)
    decision = bench.disengage()
    assert (decision.verdict, bench.mode, bench.cause) == ("passed", "standby", "disengage_requested")
    assert [each.enable for each in bench.tick()] == [False] * 3
    bench.assert_released()

    counts = policy == "watchdog"
    assert codes(decision) == ["watchdog_will_brake"] * counts
    assert len(bench.noticed("watchdog_will_brake")) == len(bench.car.chimes) == counts
    assert bench.car.watchdog.braking == counts
    assert bool(bench.engage()) == (not counts)


@rule("REA-2")
def test_disengage_after_an_override_returns_to_standby():
    bench = Bench.engaged("watchdog", speed_mps=10)
    bench.car.driver.press_cancel()
    bench.run_to("overridden", cruise)
    decision = bench.disengage()
    assert (decision.verdict, decision.reasons, bench.mode) == ("passed", (), "standby")
    assert bench.cause == "cancel_button"


@rule("REA-3", "LIM-5")
@counter_off_and_on
@both_brakes
def test_stop_brakes_to_rest_and_holds_while_the_client_keeps_steering(policy, model):
    bench = Bench.engaged(policy, model, speed_mps=3, client=cruise)
    client = sends(Steer.from_degrees(40), Throttle(fraction=0.3))
    decision = bench.stop()
    assert (decision.verdict, decision.reasons, bench.mode) == ("passed", (), "stopping")
    assert told(bench.submit(Throttle(fraction=0.3)).reasons) == [
        ("stop_in_progress", "no throttle while stopping")
    ]
    bench.run_to("holding", client)
    bench.run(0.5, client)

    assert {(each.enable, decel_mps2(each)) for each in bench.sent(BrakeCommand)} == {(True, 2.0)}
    assert {(each.enable, each.value) for each in bench.sent(ThrottleCommand)} == {(True, 0)}
    assert bench.last(SteeringCommand).angle_deg == pytest.approx(40)
    assert codes(bench.submit(Throttle(fraction=0.3))) == ["stop_in_progress"]
    assert (bench.car.speed_mps, bench.car.chimes, bench.cause) == (0, [], "stop_requested")
    assert bench.path() == ["stopping", "holding"]


@rule("REA-3")
@pytest.mark.parametrize("stage", ["stopping", "holding"])
@pytest.mark.parametrize("way", ["engaged", "standby", "overridden"])
def test_a_requested_stop_ends_by_engage_disengage_or_the_driver(stage, way):
    bench = Bench.engaged(speed_mps=2)
    bench.stop()
    bench.run(0.1, coast)
    bench.run_to(stage, coast)
    {"engaged": bench.engage, "standby": bench.disengage, "overridden": bench.car.driver.press_brake}[way]()
    bench.run(0.2, coast)
    assert (bench.mode, bench.enabled) == (way, set(MODULES) if way == "engaged" else set())
    assert bench.last(BrakeCommand).value == 0


@rule("REA-3")
def test_stop_is_denied_while_the_driver_has_the_car():
    decision = Bench.ready().stop()
    assert decision.verdict == "denied"
    assert told(decision.reasons) == [("not_engaged", "the driver has the car: the supervisor is standby")]


@rule("REA-3", "REA-8")
def test_a_client_that_stops_steering_in_its_own_stop_gets_one_chime_and_no_latch():
    bench = Bench.engaged(speed_mps=5, client=cruise)
    bench.stop()
    bench.run(1.5)
    assert (bench.mode, len(bench.car.chimes)) == ("stopping", 1)
    bench.assert_heard(bench.since + 0.2)
    assert bench.disengage()


@rule("REA-4", "REA-8")
@both_brakes
@pytest.mark.parametrize("cause", STOPS)
def test_a_forced_stop_is_heard_brakes_at_2_mps2_and_holds(model, cause):
    bench = Bench.engaged("default", model, speed_mps=8, client=cruise)
    began_s = provoke(bench, cause)
    assert bench.mode == "stopping"
    bench.run_to("holding")
    bench.run(0.3)

    bench.since = began_s
    assert {(each.enable, decel_mps2(each)) for each in bench.sent(BrakeCommand)} == {(True, 2.0)}
    assert {each.value for each in bench.sent(ThrottleCommand)} == {0}
    assert bench.gaps_ms(BrakeCommand) | bench.gaps_ms(SteeringCommand) == {20}
    assert 100 < max(bench.gaps_ms(ThrottleCommand)) <= 160
    assert (bench.car.speed_mps, bench.enabled, len(bench.car.chimes)) == (0, {"brake", "steering"}, 1)
    bench.assert_heard(began_s)


@rule("REA-4", "REA-8", "WDC-2")
@pytest.mark.parametrize("cause", STOPS)
@pytest.mark.parametrize("car", [{"steering_firmware": WITH_ALERT}, {}, {"model": "aviator"}], ids=str)
def test_a_forced_stop_with_the_counter_on_leaves_no_gap_and_is_heard_or_logged_as_unheard(cause, car):
    bench = Bench.engaged("watchdog", speed_mps=8, client=cruise, **car)
    began_s = provoke(bench, cause)
    bench.run_to("holding")

    assert all(bench.gaps_ms(kind) == {20} for kind in COMMANDS.values())
    assert {decel_mps2(each) for each in bench.sent(BrakeCommand, began_s)} == {2.0}
    assert (bench.car.watchdog.source, bench.enabled) == (None, set(MODULES))
    alerts = [time_s - began_s for time_s, each in bench.timed(SteeringCommand) if each.alert]
    if "steering_firmware" in car:
        bench.assert_heard(began_s)
        assert (alerts[0], alerts[-1]) == pytest.approx((0, 0.99), abs=0.011)
        assert not bench.noticed("handover_unheard")
    else:
        assert (alerts, bench.car.chimes) == ([], [])
        [notice] = bench.noticed("handover_unheard")
        assert notice.message == "this policy and firmware leave no way to sound the chime"


@rule("REA-4")
@pytest.mark.parametrize(
    ("alive", "stale"),
    [([], "steering; pedals"), ([STRAIGHT], "pedals"), ([Brake(decel_mps2=0)], "steering")],
)
def test_an_axis_is_stale_after_200_ms(alive, stale):
    bench = Bench.engaged(speed_mps=10)
    cruise(bench)
    assert bench.mode_at(bench.since + 0.2 - EPSILON_S, sends(*alive)) == "engaged"
    assert bench.mode_at(bench.since + 0.2) == "stopping"
    assert bench.status.last_disengagement.detail == f"The client stopped sending commands: {stale}."


@rule("REA-4")
def test_a_command_that_comes_too_late_does_not_hide_that_it_was_late():
    bench = Bench.engaged(speed_mps=10)
    bench.run(0.005)
    cruise(bench)
    bench.run(0.205)
    assert bench.mode == "engaged"
    assert codes(bench.submit(Throttle(fraction=0.2))) == ["stop_in_progress"]


@rule("REA-4", "LIM-4")
@both_brakes
@pytest.mark.parametrize(("asked", "applied"), [(1, 2), (3.5, 3.5)])
def test_a_dead_clients_harder_braking_carries_over_into_the_stop(model, asked, applied):
    bench = Bench.engaged("default", model, speed_mps=15, client=sends(STRAIGHT, Brake(decel_mps2=asked)))
    bench.run(1)
    assert (bench.mode, decel_mps2(bench.last(BrakeCommand))) == ("stopping", applied)
    bench.run(0.04, sends(Brake(decel_mps2=5), Throttle(fraction=0)))
    assert decel_mps2(bench.last(BrakeCommand)) == 5
    bench.run(0.04, sends(Brake(decel_mps2=0)))
    assert decel_mps2(bench.last(BrakeCommand)) == 2


@rule("REA-4")
def test_a_stop_without_a_client_keeps_the_curve_as_the_car_slows():
    bench = Bench.engaged(speed_mps=15)
    bench.run(2, sends(Steer.from_degrees(30), Brake(decel_mps2=0)))
    curvature_per_m = bench.car.yaw_rate_radps / bench.car.speed_mps
    bench.run_until(lambda: bench.car.speed_mps < 4, 10)
    assert bench.car.yaw_rate_radps / bench.car.speed_mps == pytest.approx(curvature_per_m, rel=0.04)
    assert bench.last(SteeringCommand).angle_deg < 23
    bench.run(0.1, sends(Steer.from_degrees(10)))
    assert bench.last(SteeringCommand).angle_deg == pytest.approx(10)


@rule("REA-3", "REA-7")
@pytest.mark.parametrize(("hold_mps2", "rolling_mps2"), [(0.5, 2), (3, 3)])
def test_a_held_car_that_rolls_gets_more_than_the_stops_braking(hold_mps2, rolling_mps2):
    bench = Bench.engaged(changed(brake={"hold_decel_mps2": hold_mps2}), gear="drive")
    bench.stop()
    bench.run(0.1)
    assert (bench.mode, decel_mps2(bench.last(BrakeCommand))) == ("holding", hold_mps2)
    bench.alter(SteeringReport, speed_mps=0.3)
    bench.run(0.1)
    assert bench.mode == "holding"
    assert decel_mps2(bench.last(BrakeCommand)) > rolling_mps2


@rule("REA-4", "REA-6", "ENG-6")
@counter_off_and_on
def test_a_forced_stop_needs_a_reset_which_keeps_the_hold_and_then_an_engage(policy):
    bench = Bench.engaged(policy, speed_mps=2)
    bench.run_to("holding")
    bench.run(0.3, cruise)
    assert told(bench.engage().reasons) == [("needs_reset", "a stop is latched")]
    denied = bench.disengage()
    assert denied.verdict == "denied"
    assert told(denied.reasons) == [
        ("stop_latched", "the supervisor began this stop, and keeps the brake on")
    ]
    assert bench.reset().verdict == "passed"
    bench.run(0.3, cruise)
    assert (bench.mode, bench.car.speed_mps) == ("holding", 0)

    assert bench.engage()
    assert {(each.enable, decel_mps2(each)) for each in bench.sent(BrakeCommand, bench.since + 0.3)} == {
        (True, 2.0)
    }
    bench.run(1, cruise)
    assert (bench.mode, bench.car.watchdog.source) == ("engaged", None)
    assert bench.car.speed_mps > 0.1


@rule("REA-4", "REA-1", "REA-8")
@pytest.mark.parametrize("action", ["wheel", "brake", "throttle", "shift", "cancel"])
@pytest.mark.parametrize("after_s", [0.22, 0.6], ids=["during the chime's timeout", "after it"])
def test_the_driver_ends_a_forced_stop_even_with_the_pedal_that_was_left_to_time_out(action, after_s):
    bench = Bench.engaged(speed_mps=10)
    bench.run(after_s)
    assert bench.mode == "stopping"
    OVERRIDES[action][0](bench.car.driver)
    bench.run_to("overridden", timeout_s=0.15)
    assert [each.enable for each in bench.tick()] == [False] * 3
    bench.car.driver.let_go()
    bench.wait_ready()
    assert bench.cause == "client_timeout"
    assert bench.engage()


@rule("REA-4")
def test_losing_the_audit_log_in_a_requested_stop_latches_that_stop():
    bench = Bench.engaged(speed_mps=10)
    bench.stop()
    problem("audit_lost")(bench)
    bench.run(0.3, coast)
    bench.assert_heard(bench.since)
    assert codes(bench.disengage()) == ["stop_latched"]
    assert told(bench.reset().reasons) == [("audit_lost", "it broke")]
    bench.core.set_problem("audit_lost", None, bench.now)
    assert bench.reset()
    assert bench.mode == "stopping"


@rule("REA-4", "REA-5", "REA-8")
@counter_off_and_on
@both_brakes
@pytest.mark.parametrize("cause", [*FAULTS, *STOPS])
def test_a_cause_that_the_policy_gives_to_release_releases_audibly_and_latches(policy, model, cause):
    policy = changed(policy, reactions={cause: "release"}) if cause in STOPS else policy
    bench = Bench.engaged(policy, model, speed_mps=10, client=cruise)
    is_counting = bench.policy.watchdog.count
    inject, client = {**STOPS, **FAULTS}[cause]
    inject(bench)
    bench.run_to("faulted", client, 2)
    began_s = bench.status.last_disengagement.time_s
    bench.run(0.16)

    assert bench.cause == ("watchdog_event" if is_counting and cause == "unexplained_disable" else cause)
    bench.assert_heard(began_s)
    # The one exception to releasing at once: a last neutral frame to the module that is left to time out.
    enabled = [each for each in bench.sent(since=began_s + EPSILON_S * 2) if each.enable]
    assert [(type(each), each.value) for each in enabled] in ([], [(ThrottleCommand, 0)])
    bench.assert_released()
    assert bench.car.watchdog.braking == is_counting
    assert "needs_reset" in codes(bench.engage())
    assert (bench.disengage().verdict, bench.path()) == ("passed", ["faulted"])


@rule("REA-5", "REA-6", "REA-7")
@both_brakes
@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_that_the_policy_gives_to_stop_stops_audibly_and_holds_with_the_brake_alone(model, cause):
    bench = Bench.engaged(changed(reactions={cause: "stop"}), model, speed_mps=4, client=cruise)
    began_s = provoke(bench, cause)
    assert bench.mode == "stopping"
    bench.run_to("holding")
    bench.run(0.2)

    bench.assert_heard(began_s)
    assert all(
        each.enable and 2 <= decel_mps2(each) < 2.1 for each in bench.sent(BrakeCommand, began_s + 0.02)
    )
    assert (bench.enabled, bench.car.speed_mps) == ({"brake"}, 0)
    bench.car.driver.press_brake()
    bench.run_to("faulted", timeout_s=0.2)
    bench.assert_released()


@rule("REA-5")
@pytest.mark.parametrize("fault", ["flag", "silence", "drop_out"])
def test_no_policy_can_stop_with_a_brake_that_has_failed(fault):
    bench = Bench.engaged("test-track", speed_mps=10, client=cruise)
    getattr(bench.car.faults, fault)("brake")
    bench.run(0.3, cruise)
    assert bench.path() == ["faulted"]
    bench.assert_released()
    assert len(bench.car.chimes) == 1


@rule("REA-5", "REA-8")
@counter_off_and_on
@each_module
@pytest.mark.parametrize(
    ("fault", "cause", "detail"),
    [
        ("flag", "module_fault", "A module reported a fault: {} channel1 fault."),
        ("silence", "report_timeout", "A report went missing: no recent {} report."),
        ("drop_out", "unexplained_disable", "A module dropped out: {} dropped."),
        ("lose_commands", "unexplained_disable", "A module dropped out: {} timed_out."),
    ],
)
def test_when_any_module_fails_all_are_released_and_the_chime_sounds(policy, module, fault, cause, detail):
    bench = Bench.engaged(policy, speed_mps=10, client=cruise)
    getattr(bench.car.faults, fault)(module)
    bench.run_to("faulted", cruise, 0.15)
    ended = bench.status.last_disengagement
    bench.run(0.2)
    bench.assert_released()
    bench.assert_heard(ended.time_s)
    if policy == "default":
        assert (ended.cause, ended.detail) == (cause, detail.format(module))
        assert len(bench.car.chimes) == 1
    else:
        assert ended.cause in (cause, "watchdog_event")
        assert bench.car.watchdog.braking


@rule("REA-5", "REA-6")
@pytest.mark.parametrize(
    ("module", "flag", "message"),
    [
        *((m, f, f"{m} {f} fault") for m in MODULES for f in ("channel1", "channel2", "power")),
        ("steering", "calibration", "steering configuration fault"),
        ("gear", "bus", "the gear report has a bus fault"),
        ("misc", "bus", "the report of buttons and doors has a bus fault"),
    ],
)
def test_every_fault_flag_faults_until_it_is_gone_and_reset(module, flag, message):
    bench = Bench.engaged(speed_mps=10)
    bench.run(0.01)
    bench.car.faults.flag(module, flag, drop_out=False)
    bench.run(0.3, cruise)
    denied = bench.reset()
    assert (bench.mode, denied.verdict, told(denied.reasons)) == (
        "faulted",
        "denied",
        [("module_fault", message)],
    )

    bench.car.faults.clear()
    bench.run(0.3, cruise)
    assert told(bench.engage().reasons) == [("needs_reset", "a fault is latched")]
    assert bench.reset().verdict == "passed"
    bench.assert_released()
    assert (bench.mode, bench.engage().verdict, bench.mode) == ("standby", "passed", "engaged")


@rule("REA-6")
def test_reset_waits_for_the_chime():
    bench = Bench.engaged(speed_mps=10)
    problem("bus_failure")(bench)
    bench.core.set_problem("bus_failure", None, bench.now)
    assert told(bench.reset().reasons) == [("releasing", "the cause or its chime has not ended yet")]
    bench.run(0.16)
    assert bench.reset()


@rule("REA-5", "REA-6")
def test_while_not_engaged_a_module_fault_only_blocks_but_a_bus_failure_latches():
    bench = Bench.ready()
    bench.car.faults.flag("brake")
    bench.run(0.1)
    assert (bench.mode, codes(bench.status)) == ("standby", ["module_fault"])
    bench.car.faults.clear()
    problem("bus_failure")(bench)
    bench.core.set_problem("bus_failure", None, bench.now)
    bench.run(0.1)
    assert (bench.mode, codes(bench.status), bench.car.chimes) == ("faulted", ["needs_reset"], [])


@rule("REA-5")
@pytest.mark.parametrize(
    ("report", "frame_id", "timeout_s"),
    [
        ("steering", 0x65, 0.1),
        ("brake", 0x61, 0.1),
        ("throttle", 0x63, 0.1),
        ("gear", 0x67, 0.25),
        ("misc", 0x69, 0.25),
    ],
)
def test_a_report_is_missing_after_its_timeout_and_no_sooner(report, frame_id, timeout_s):
    bench = Bench.engaged(speed_mps=10, client=cruise)
    bench.car.faults.silence(report)
    last_s = max(each.time_s for each in bench.wire if each.frame.arbitration_id == frame_id)
    assert bench.mode_at(last_s + timeout_s - EPSILON_S, cruise) == "engaged"
    assert bench.mode_at(last_s + timeout_s + EPSILON_S) == "faulted"
    assert bench.status.last_disengagement.detail == f"A report went missing: no recent {report} report."


@rule("REA-5")
def test_a_report_that_comes_too_late_does_not_hide_that_it_was_late():
    bench = Bench.engaged(changed(timing={"report_timeout_s": 0.11}), speed_mps=10, client=cruise)
    bench.car.faults.silence("steering")
    bench.run(bench.last_report_at(SteeringReport) + 0.111 - bench.now, cruise)
    assert bench.mode == "engaged"
    bench.hear(bench.last(SteeringReport))
    assert (bench.mode, bench.cause) == ("faulted", "report_timeout")


@rule("REA-5", "STR-1")
@counter_off_and_on
@pytest.mark.parametrize("gap_s", [0.091, 0.15, 5])
def test_a_stalled_loop_faults_audibly_and_enables_nothing_again(policy, gap_s):
    bench = Bench.engaged(policy, speed_mps=10, client=cruise)
    bench.run(0.001)
    bench.stall(bench.timed(BrakeCommand, 0)[-1][0] + gap_s - bench.now)
    bench.mark().run(0.3, cruise)
    assert (bench.mode, bench.cause) == ("faulted", "loop_stall")
    assert not any(each.enable for each in bench.sent())
    assert min(bench.gaps_ms(BrakeCommand)) == 20
    assert bench.car.chimes
    assert bench.enabled == set()


@rule("REA-5", "STR-1")
@counter_off_and_on
def test_a_pause_under_90_ms_is_no_stall(policy):
    bench = Bench.engaged(policy, speed_mps=10, client=cruise)
    bench.run(0.001)
    bench.stall(bench.timed(BrakeCommand, 0)[-1][0] + 0.089 - bench.now)
    bench.run(0.2, cruise)
    assert (bench.mode, bench.car.chimes, bench.gaps_ms(BrakeCommand)) == ("engaged", [], {89, 20})


@rule("REA-7", "REA-8")
@both_brakes
@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_elsewhere_never_takes_the_brake_off_a_car_at_rest(model, cause):
    bench = Bench.engaged("default", model, gear="drive", client=hold)
    inject, _ = FAULTS[cause]
    inject(bench)

    def client(bench):
        sends(Steer.from_degrees(60), Brake(decel_mps2=1))(bench)
        if cause == "second_commander":
            bench.hear(SteeringCommand(angle_deg=77, enable=True))

    bench.run_to("holding", client, 2)
    bench.run(0.3, cruise)
    assert (bench.cause, bench.enabled, bench.car.position_m[0] < 0.05) == (cause, {"brake"}, True)
    assert all(each.enable and each.value > 0 for each in bench.sent(BrakeCommand))
    assert decel_mps2(bench.last(BrakeCommand)) == 2
    bench.assert_heard(bench.status.last_disengagement.time_s)
    assert codes(bench.disengage()) == ["stop_latched"]

    bench.car.faults.clear()
    bench.core.set_problem("bus_failure", None, bench.now)
    bench.run(0.6)
    assert bench.reset()
    assert (bench.mode, bench.engage().verdict, bench.enabled) == ("holding", "passed", set(MODULES))


@rule("REA-7", "WDC-3")
@both_brakes
def test_with_the_counter_on_a_fault_at_rest_leaves_the_car_to_the_watchdogs_brake(model):
    bench = Bench.engaged("watchdog", model, gear="drive", client=hold)
    bench.car.faults.flag("misc")
    bench.run(1)
    assert (bench.car.speed_mps, bench.car.watchdog.braking, len(bench.car.chimes)) == (0, True, 1)
    assert (bench.mode, bench.cause) == ("faulted", "module_fault")


@rule("REA-6")
def test_an_override_of_a_faulted_module_does_not_let_a_reset_pass():
    bench = Bench.engaged(speed_mps=10)
    bench.car.faults.flag("steering")
    bench.run(0.2)
    bench.car.driver.grab_wheel()
    bench.run(0.3)
    assert (codes(bench.reset()), bench.mode) == (["module_fault"], "faulted")


@rule("REA-5")
def test_a_fault_of_the_module_that_is_being_left_to_time_out_does_not_wait_for_the_chime():
    bench = Bench.engaged(speed_mps=10)
    bench.run_until(lambda: bench.chart("throttle") == "sounding", 0.5)
    bench.hear(bench.last(ThrottleReport)._replace(fault_channel1=True))
    assert (bench.chart("latch"), bench.moves()[-1].cause) == ("fault", "module_fault")
