"""The kit's watchdog counter, and ending the supervisor."""

from itertools import pairwise

import pytest

from dbw_supervisor.policy import PolicyError, Shift
from dbw_supervisor.protocol import (
    BrakeCommand,
    BrakeReport,
    SteeringReport,
    ThrottleCommand,
    ThrottleReport,
    WatchdogSource,
)
from tests.support.bench import (
    COMMANDS,
    MODULES,
    Bench,
    both_brakes,
    changed,
    codes,
    counter_off_and_on,
    cruise,
    decel_mps2,
    hold,
    told,
)

rule = pytest.mark.rule
REMEDY = "only the wheel's left OK button or a power cycle of the kit clears it"
CONDITIONS = {
    "OTHER_{}": "the {} module found a fault condition",
    "{}_COUNTER": "the {} command's counter did not rise, or jumped",
    "{}_DISABLED": "the {} module was disabled without an override, in gear or moving",
    "{}_COMMAND": "the {} command timed out",
    "{}_REPORT": "the {} report timed out",
}
SOURCES = {name.format(m.upper()): text.format(m) for name, text in CONDITIONS.items() for m in MODULES}


def count_steps(bench):
    counts = ([each.count for each in bench.sent(kind)] for kind in COMMANDS.values())
    return {(later - earlier) % 256 for each in counts for earlier, later in pairwise(each)}


def watchdog_blockers(bench):
    return [each.message for each in bench.status.blockers if each.code == "watchdog_event"]


@rule("WDC-1", "REA-5", "REA-6")
@both_brakes
@pytest.mark.parametrize("source", SOURCES)
def test_each_watchdog_source_releases_is_named_and_needs_the_ok_button(model, source):
    bench = Bench.engaged("watchdog", model, speed_mps=10, client=cruise)
    bench.car.faults.provoke_watchdog(WatchdogSource[source])
    bench.run(0.3, cruise)
    bench.assert_released()
    assert bench.mode == "faulted"
    assert bench.chart("watchdog") == ("tripped" if source == "BRAKE_REPORT" else "braking")
    assert (bench.car.watchdog.source.name, len(bench.car.chimes)) == (source, 1)
    assert bench.car.braking_mps2 == pytest.approx(1 if model == "aviator" else 925 / 600, abs=0.01)

    bench.car.faults.clear()
    bench.run(0.1)
    [refusal] = bench.reset().reasons
    assert (refusal.message, refusal.remedy) == (f"watchdog event {source}: {SOURCES[source]}", REMEDY)
    bench.car.driver.press_ok()
    bench.run(0.3)
    assert (bench.chart("watchdog"), bench.mode, count_steps(bench)) == ("armed", "faulted", {1})
    assert bench.reset()
    assert bench.engage()
    bench.run(0.2, cruise)
    assert (bench.mode, bench.car.watchdog.source) == ("engaged", None)


@rule("WDC-1")
@counter_off_and_on
def test_the_chart_follows_the_modules_whether_or_not_the_policy_counts(policy):
    bench = Bench.engaged(policy, speed_mps=10, client=cruise)
    bench.car.faults.trip_watchdog("steering_counter")
    bench.run(0.1, cruise)
    event = f"watchdog event STEERING_COUNTER: {SOURCES['STEERING_COUNTER']}"
    assert bench.status.last_disengagement.detail == f"The kit's watchdog fired: {event}."
    bench.car.driver.press_brake()
    bench.run(0.2)
    bench.car.power_cycle()
    bench.run(0.2)
    assert bench.path("watchdog") == ["braking", "tripped", "armed" if policy == "watchdog" else "unarmed"]
    assert [each.detail.endswith(f": {event} ({REMEDY}).") for each in bench.moves("watchdog")] == [1, 1, 0]


@rule("WDC-1")
@pytest.mark.parametrize("kind", [SteeringReport, BrakeReport, ThrottleReport])
def test_one_modules_flag_is_an_event_even_with_no_source(kind):
    bench = Bench.engaged("test-track", speed_mps=10)
    bench.hear(bench.last(kind)._replace(watchdog_fault=True))
    assert (bench.mode, bench.cause) == ("faulted", "watchdog_event")
    assert watchdog_blockers(bench) == ["watchdog event, with no source reported"]


@rule("WDC-1")
@pytest.mark.parametrize("witness", [BrakeReport, ThrottleReport])
def test_the_source_is_taken_from_the_module_that_saw_the_condition(witness):
    bench = Bench.ready()
    for kind in (BrakeReport, ThrottleReport):
        source = WatchdogSource.STEERING_REPORT if kind is witness else WatchdogSource.OTHER_BRAKE
        bench.alter(kind, watchdog_fault=True, watchdog_source=source)
    bench.run(0.05)
    assert watchdog_blockers(bench) == ["watchdog event STEERING_REPORT: the steering report timed out"]


@rule("WDC-2")
def test_count_stays_0_until_the_first_engagement_then_rises_by_one_per_frame_engaged_or_not():
    bench = Bench.ready("watchdog")
    bench.run(0.2)
    assert ({each.count for each in bench.sent()}, bench.car.watchdog.armed) == ({0}, False)
    bench.mark().engage()
    bench.run(0.205, hold)
    bench.disengage()
    bench.run(5.2)
    assert [each.count for each in bench.sent()[:3]] == [1, 1, 1]
    assert len(bench.sent(BrakeCommand)) > 256
    assert (count_steps(bench), bench.car.watchdog.armed, bench.car.chimes) == ({1}, True, [])


@rule("WDC-2")
def test_the_default_policy_and_a_denied_engagement_never_arm_the_kit():
    denied = Bench.ready("watchdog")
    denied.car.driver.open_door()
    denied.run(0.1)
    assert not denied.engage()
    for bench in (denied, Bench.engaged()):
        bench.run(0.2, hold)
        assert ({each.count for each in bench.sent()}, bench.car.watchdog.armed) == ({0}, False)


@rule("REA-8", "WDC-2")
def test_a_stop_that_begins_while_leaving_park_lets_no_module_time_out():
    bench = Bench.engaged("watchdog", client=hold)
    assert bench.submit(Shift(gear="drive"))
    bench.run(0.04, hold)
    bench.core.set_problem("audit_lost", "disk full", bench.now)
    bench.run(1.5)
    assert (bench.path("chime")[0], bench.gaps_ms(ThrottleCommand)) == ("unheard", {20})
    assert (bench.mode, bench.status.vehicle.gear, bench.car.watchdog.source) == ("holding", "drive", None)


@rule("REA-8", "WDC-2")
def test_a_shift_out_of_park_that_has_timed_out_may_still_wake_the_watchdog():
    bench = Bench.engaged("watchdog", client=hold)
    bench.car.faults.stall_shifts()
    assert bench.submit(Shift(gear="drive"))
    bench.run_until(lambda: bench.chart("shift") == "timed_out", 4, hold)
    bench.run(0.1, hold)
    bench.core.set_problem("audit_lost", "disk full", bench.now)
    bench.run(0.1)
    bench.car.faults.clear()
    bench.run(0.5)
    assert max(bench.gaps_ms(ThrottleCommand)) <= 30
    assert (bench.mode, bench.status.vehicle.gear, bench.car.watchdog.source) == ("holding", "drive", None)


@rule("WDC-3")
@pytest.mark.parametrize(("trips", "speed_mps"), [(False, 10), (True, 0)])
def test_a_release_carries_no_warning_in_park_or_with_the_disable_condition_off(trips, speed_mps):
    policy = changed("watchdog", watchdog={"trips_on_disable": trips}, engage={"chime_on_disengage": False})
    bench = Bench.engaged(policy, speed_mps=speed_mps, watchdog_trips_on_disable=trips, client=hold)
    assert bench.disengage().reasons == ()
    bench.assert_released()
    assert (bench.notices, bench.car.chimes, bench.car.watchdog.source) == ([], [], None)


@rule("WDC-3")
@pytest.mark.parametrize(("action", "warned"), [("press_cancel", True), ("grab_wheel", False)])
def test_the_log_says_that_the_kit_will_brake_unless_an_override_excuses_the_release(action, warned):
    bench = Bench.engaged("watchdog", speed_mps=10)
    getattr(bench.car.driver, action)()
    bench.run(0.3, cruise)
    assert bench.car.watchdog.braking == warned
    assert [each.message for each in bench.notices] == warned * [
        "the armed watchdog will chime, brake the car and ignore all commands "
        "(take over with a pedal, then press the wheel's left OK button)"
    ]


@rule("WDC-5")
@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"axes": {"steering": "ulc"}}, "carry no counter"),
        ({"axes": {"pedals": "ulc"}}, "carry no counter"),
        ({"watchdog": {"trips_on_disable": None}}, "must set watchdog.trips_on_disable"),
    ],
)
def test_a_counting_policy_has_no_ulc_axis_and_declares_the_disable_condition(changes, advice):
    with pytest.raises(PolicyError, match=advice):
        changed("watchdog", **changes)


@rule("WDC-4", "REA-10")
@counter_off_and_on
def test_shutdown_in_park_releases_quietly_and_may_exit_once_that_is_on_the_wire(policy):
    bench = Bench.engaged(policy, client=hold)
    assert bench.core.can_exit is False
    decision = bench.core.shutdown(bench.now)
    assert (decision.verdict, bench.mode, bench.cause) == ("passed", "standby", "shutdown")
    assert bench.core.can_exit is False
    assert [each.enable for each in bench.tick()] == [False] * 3
    assert bench.core.can_exit is True

    warnings = [("watchdog_stays_armed", "the kit's watchdog stays armed until its power is cycled")]
    assert told(decision.reasons) == told(bench.core.shutdown(bench.now).reasons)
    assert told(decision.reasons) == warnings * (policy == "watchdog")
    assert len(bench.noticed("watchdog_stays_armed")) == (policy == "watchdog")
    bench.car.step(bench.now + 1)
    assert (bench.car.chimes, bench.car.watchdog.source) == ([], None)


@rule("WDC-4", "REA-10")
@counter_off_and_on
@both_brakes
def test_shutdown_on_the_move_stops_and_holds_for_the_driver_and_if_armed_sends_until_park(policy, model):
    bench = Bench.engaged(policy, model, speed_mps=2, client=cruise)
    counts = policy == "watchdog"
    bench.core.shutdown(bench.now)
    bench.run(2, cruise)
    assert (bench.mode, bench.core.can_exit, decel_mps2(bench.last(BrakeCommand))) == ("holding", False, 2)
    assert len(bench.car.chimes) == (not counts)
    assert told(bench.reset().reasons) == [("shutdown", "the supervisor is shutting down")]

    bench.car.driver.press_brake()
    bench.run(0.3)
    bench.assert_released()
    assert bench.core.can_exit == (not counts)
    bench.car.driver.shift("park")
    bench.run(0.1)
    assert bench.core.can_exit
    assert told(bench.engage().reasons)[0] == ("shutdown", "the supervisor is shutting down")
    assert (count_steps(bench), bench.car.watchdog.source) == ({int(counts)}, None)


@rule("REA-10", "REA-8")
def test_shutdown_with_no_brake_to_stop_with_waits_for_its_chime():
    bench = Bench.engaged("steering-only", speed_mps=10, steering_firmware="2.5.0")
    bench.core.shutdown(bench.now)
    bench.run(0.9)
    assert (bench.core.can_exit, bench.enabled, len(bench.car.chimes)) == (False, set(), 1)
    bench.run(0.15)
    assert bench.core.can_exit


@rule("REA-10", "WDC-4")
def test_shutdown_waits_neither_for_a_kit_that_was_never_armed_nor_for_one_that_has_gone():
    never_armed = Bench.ready("watchdog", speed_mps=10)
    assert never_armed.core.shutdown(never_armed.now).reasons == ()
    assert never_armed.core.can_exit

    bench = Bench.engaged("watchdog", speed_mps=10)
    bench.disengage()
    bench.core.shutdown(bench.now)
    for report in (*MODULES, "gear", "misc", "version"):
        bench.car.faults.silence(report)
    bench.run(1.9)
    assert not bench.core.can_exit
    bench.run(0.2)
    assert bench.core.can_exit


@rule("REA-10", "REA-6")
def test_shutdown_in_park_ends_a_hold_after_a_fault():
    bench = Bench.engaged(client=hold)
    bench.car.faults.flag("steering")
    bench.run(1.1)
    assert bench.mode == "holding"
    bench.core.shutdown(bench.now)
    bench.assert_released()
    assert (bench.mode, bench.core.can_exit, codes(bench.reset())) == ("faulted", True, ["shutdown"])


@rule("WDC-1", "WDC-2", "STR-3")
@both_brakes
def test_an_exit_in_gear_makes_the_armed_kit_brake_and_a_restart_recovers_by_the_ok_button(model):
    bench = Bench.engaged("watchdog", model, speed_mps=10, client=cruise)
    bench.now += 0.5
    bench.car.step(bench.now)
    assert (bench.car.watchdog.braking, len(bench.car.chimes)) == (True, 1)

    bench.restart()
    bench.mark().run(1.2)
    assert (bench.mode, codes(bench.engage())) == ("standby", ["watchdog_event"])
    bench.assert_released()
    bench.car.driver.press_ok()
    bench.run(0.5)
    assert (bench.car.watchdog.source, count_steps(bench)) == (None, {1})
    assert bench.engage()
    bench.run(0.3, cruise)
    assert (bench.mode, len(bench.car.chimes)) == ("engaged", 1)


@rule("WDC-1", "WDC-2")
def test_a_restart_that_does_not_count_says_that_the_armed_kit_has_tripped():
    bench = Bench.engaged("watchdog", speed_mps=10, client=cruise)
    bench.restart("default")
    bench.mark().run(1.2)
    assert (codes(bench.engage()), {each.count for each in bench.sent()}) == (["watchdog_event"], {0})


@rule("WDC-1", "BUS-4")
def test_silence_does_not_clear_a_watchdog_event():
    bench = Bench.ready()
    bench.car.faults.trip_watchdog()
    bench.run(0.1)
    for module in MODULES:
        bench.car.faults.silence(module)
    bench.run(0.3)
    assert bench.chart("watchdog") in ("tripped", "braking")
