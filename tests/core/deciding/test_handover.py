"""No silent handover, in the corners where the usual way of sounding the chime is barred."""

import pytest

from dbw_supervisor.policy import Brake, Steer, Throttle
from dbw_supervisor.protocol import (
    BrakeCommand,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    ThrottleReport,
    UlcReport,
)
from tests.support.bench import (
    WITH_ALERT,
    Bench,
    changed,
    cruise,
    hold,
    sends,
    ulc_cruise,
)

pytestmark = pytest.mark.rule("REA-8")


def fail_bus(bench):
    bench.core.set_problem("bus_failure", "the adapter is gone", bench.now)


def test_the_throttle_gets_one_neutral_frame_and_then_none_until_it_has_timed_out():
    bench = Bench.engaged(speed_mps=10, client=cruise)
    fail_bus(bench)
    bench.run(0.3)
    first, second, *_ = bench.timed(ThrottleCommand)
    assert (first[0], first[1].enable, first[1].value) == (bench.since, True, 0)
    assert (second[1].enable, 0.1 < second[0] - first[0] < 0.145) == (False, True)
    assert bench.car.chime_causes == ["throttle dropped out"]
    assert not any(each.enable for each in bench.sent(BrakeCommand) + bench.sent(SteeringCommand))


def test_the_gap_ends_after_150_ms_even_if_the_throttle_never_reports_its_timeout():
    bench = Bench.engaged(speed_mps=10, client=cruise)
    bench.alter(ThrottleReport, enabled=True, timeout=False)
    fail_bus(bench)
    bench.run(0.3)
    assert bench.gaps_ms(ThrottleCommand) == {160, 20}


def test_when_the_throttle_has_failed_the_steering_times_out_where_the_wheel_is():
    bench = Bench.engaged(speed_mps=5, client=sends(Steer.from_degrees(200), Throttle(fraction=0)))
    bench.car.faults.flag("throttle", drop_out=False)
    bench.run_to("faulted")
    wheel_deg = bench.car.wheel_angle_deg
    bench.mark().run(0.3)
    [last] = [each for each in bench.sent() if each.enable]
    assert last.angle_deg == pytest.approx(wheel_deg, abs=0.1)
    assert bench.car.chime_causes == ["steering dropped out"]


@pytest.mark.parametrize(
    ("rivals", "chimer"),
    [([ThrottleCommand], "steering"), ([ThrottleCommand, SteeringCommand], "brake")],
)
def test_a_module_that_another_node_feeds_is_not_the_one_left_to_time_out(rivals, chimer):
    bench = Bench.engaged(changed(reactions={"second_commander": "stop"}), speed_mps=10, client=cruise)
    for kind in rivals:
        bench.hear(kind(0.33, enable=True))
    bench.car.faults.flag("brake", drop_out=False)
    bench.run(0.3)
    assert bench.mode == "faulted"
    assert bench.car.chime_causes[-1] == f"{chimer} dropped out"


@pytest.mark.parametrize("firmware", ["2.3.0", WITH_ALERT])
def test_with_the_counter_on_and_the_disable_condition_off_a_release_is_still_heard(firmware):
    policy = changed("watchdog", watchdog={"trips_on_disable": False})
    bench = Bench.engaged(
        policy, speed_mps=10, watchdog_trips_on_disable=False, steering_firmware=firmware, client=cruise
    )
    fail_bus(bench)
    bench.run(0.2)
    bench.assert_heard(bench.since)
    bench.assert_released()
    assert bench.car.watchdog.braking == (firmware != WITH_ALERT)


def test_quiet_does_not_silence_a_forced_stop():
    bench = Bench.engaged(changed(steering={"quiet": True}), speed_mps=10)
    bench.run(0.5)
    bench.assert_heard(bench.status.last_disengagement.time_s)


def test_a_fault_during_a_forced_stop_is_heard_again_and_leaves_the_brake_on():
    bench = Bench.engaged(speed_mps=10)
    bench.run(1.5)
    fail_bus(bench.mark())
    bench.run(0.2)
    bench.assert_heard(bench.since)
    assert (bench.mode, bench.enabled) == ("stopping", {"brake"})


def test_losing_the_steering_during_a_stop_that_goes_on_is_heard():
    bench = Bench.engaged("test-track", speed_mps=20)
    bench.car.faults.flag("misc")
    bench.run(1.5, cruise)
    bench.mark().car.faults.flag("steering", drop_out=False)
    bench.run(0.3, cruise)
    assert (bench.mode, bench.enabled) == ("stopping", {"brake"})
    bench.assert_heard(bench.since)


def test_a_stop_for_a_throttle_without_reports_is_heard_by_giving_up_the_wheel():
    bench = Bench.engaged("test-track", speed_mps=10, client=cruise)
    bench.car.faults.silence("throttle")
    bench.run(0.3, cruise)
    assert (bench.mode, bench.enabled) == ("stopping", {"brake"})
    assert bench.car.chime_causes == ["steering dropped out"]


def test_quiet_does_not_silence_a_module_that_drops_out():
    bench = Bench.engaged(changed(steering={"quiet": True}), speed_mps=10, client=cruise)
    bench.car.faults.drop_out("steering")
    bench.run(0.3, cruise)
    bench.assert_heard(bench.status.last_disengagement.time_s)


def test_a_release_is_heard_when_the_drivers_steering_excuses_it_from_the_watchdog():
    bench = Bench.engaged(changed("watchdog", axes={"steering": "none"}), speed_mps=10)
    bench.car.driver.grab_wheel()
    bench.run(0.3, cruise)
    fail_bus(bench.mark())
    bench.run(0.3)
    bench.assert_heard(bench.since)


def test_when_the_brake_that_alone_holds_the_car_fails_the_driver_hears_it():
    bench = Bench.engaged(gear="drive", client=hold)
    bench.car.faults.flag("steering")
    bench.run(1.5)
    bench.mark().car.faults.flag("brake", drop_out=False)
    bench.run(0.3)
    assert bench.mode == "faulted"
    bench.assert_heard(bench.since)


@pytest.mark.rule("ENG-3", "ENG-4")
@pytest.mark.parametrize("grabs", [False, True])
def test_an_old_override_that_never_clears_cuts_no_chime_short_but_a_hand_on_the_wheel_does(grabs):
    bench = Bench.ready()
    bench.car.driver.grab_wheel()
    bench.run(0.1)
    bench.car.driver.let_go()
    bench.run(0.5)
    bench.car.faults.lose_commands("steering")
    assert bench.core.engage(bench.now)
    bench.run_to("standby")
    bench.mark()
    if grabs:
        bench.car.driver.grab_wheel()
    bench.run(0.3)
    assert [each.id for each in bench.moves("throttle")] == ["cut_chime_short" if grabs else "chime_sounded"]
    assert (bool(bench.car.chimes), bench.chart("steering")) == (not grabs, "overridden")
    assert not any(each.clear for each in bench.sent(SteeringCommand, bench.since + 0.001))


@pytest.mark.rule("ENG-3", "ENG-4")
def test_an_old_override_of_the_ulc_that_never_clears_cuts_no_chime_short():
    bench = Bench.ready(changed(axes={"steering": "ulc"}))
    bench.alter(UlcReport, override=True)
    bench.run(0.1)
    assert bench.core.engage(bench.now)
    bench.run_to("standby")
    bench.run(0.3)
    assert (bench.moves("throttle")[-1].id, bench.chart("ulc")) == ("chime_sounded", "overridden")
    assert bench.car.chime_causes == ["throttle dropped out"]


rule = pytest.mark.rule


@rule("REA-8")
@pytest.mark.parametrize(("firmware", "warned"), [("2.3.0", True), (WITH_ALERT, False)])
def test_a_stop_that_cannot_be_heard_is_warned_of_by_the_firmware_that_is_really_there(firmware, warned):
    bench = Bench("watchdog", steering_firmware=firmware)
    bench.run(0.1)
    assert any("cannot be heard" in each.message for each in bench.noticed("policy_warning")) == warned


@rule("REA-8", "LIM-9")
def test_a_ulc_that_reports_its_own_timeout_has_chimed_and_is_not_left_to_time_out_again():
    bench = Bench.engaged("ulc", speed_mps=5, client=ulc_cruise(5))
    bench.hear(bench.last(UlcReport)._replace(timeout=True))
    assert (bench.mode, bench.path("chime")) == ("faulted", ["by_kit"])


@rule("REA-8")
def test_under_the_ulc_a_kit_that_restarts_is_heard_though_it_has_forgotten_that_it_was_enabled():
    bench = Bench.engaged("ulc", speed_mps=5, client=ulc_cruise(5))
    bench.run(0.02, ulc_cruise(5))
    bench.car.power_cycle()
    bench.run(0.4, ulc_cruise(5))
    assert (bench.mode, bench.enabled) == ("faulted", set())
    assert bench.car.chime_causes == ["the ULC's commands timed out"]


def test_the_last_frame_before_the_brake_is_left_to_time_out_asks_for_no_braking():
    bench = Bench.engaged(
        changed(axes={"steering": "none"}), speed_mps=10, client=sends(Brake(decel_mps2=0.02))
    )
    bench.hear(ThrottleCommand(value=0.5, enable=True))
    bench.run(0.3)
    assert [each.value for each in bench.sent(BrakeCommand) if each.enable] == [0]


@rule("REA-8")
def test_the_last_frame_before_the_steering_is_left_to_time_out_asks_for_where_the_wheel_is():
    bench = Bench.engaged("steering-only", speed_mps=1)
    bench.alter(SteeringReport, angle_deg=7)
    bench.run(0.2, sends(Steer.from_degrees(25)))
    bench.mark().stop()
    bench.run(0.3)
    assert [each.angle_deg for each in bench.sent(SteeringCommand) if each.enable] == [7]


@rule("REA-8")
@pytest.mark.parametrize("quiet", [True, False])
def test_a_loop_stall_is_logged_as_unheard_only_if_quiet_may_have_silenced_the_timeout(quiet):
    bench = Bench.engaged(changed(steering={"quiet": quiet}), speed_mps=10, client=cruise)
    bench.stall(0.095)
    bench.run(0.2)
    assert bench.cause == "loop_stall"
    assert [each.message for each in bench.noticed("handover_unheard")] == quiet * [
        "the modules may have timed out while QUIET was still set"
    ]


@rule("REA-8")
@pytest.mark.parametrize("frames_went_out", [True, False])
def test_a_stall_just_after_a_release_is_logged_as_unheard_if_quiet_was_still_set(frames_went_out):
    bench = Bench.engaged(changed(steering={"quiet": True}), speed_mps=10, client=cruise)
    bench.core.set_problem("bus_failure", "the adapter is gone", bench.now)
    if frames_went_out:
        bench.tick()
    bench.stall(0.12)
    bench.run(0.2)
    expected = (True, 0) if frames_went_out else (False, 1)
    assert (bool(bench.car.chimes), len(bench.noticed("handover_unheard"))) == expected


@rule("REA-8")
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("measured_deg", "last_deg"), [(10, 10), (0.5, 0.5), (0, 0), (-0.5, 20), (25, 20)])
def test_the_last_steering_frame_asks_for_no_more_than_the_command_before_it(sign, measured_deg, last_deg):
    bench = Bench.engaged("steering-only", speed_mps=5, client=sends(Steer.from_degrees(sign * 20)))
    bench.alter(SteeringReport, angle_deg=sign * measured_deg)
    bench.run(0.02)
    bench.mark().core.set_problem("bus_failure", "the adapter is gone", bench.now)
    bench.run(0.06)
    assert [each.angle_deg for each in bench.sent(SteeringCommand)] == [sign * last_deg]


@rule("REA-8")
def test_the_chimes_deadline_runs_from_the_neutral_frame_that_a_slow_loop_sends_late():
    bench = Bench.engaged(speed_mps=10, client=cruise)
    bench.core.set_problem("bus_failure", "the adapter is gone", bench.now)
    bench.stall(0.06)
    bench.run(0.3)
    assert bench.car.chime_causes == ["throttle dropped out"]


@rule("REA-8", "LIM-1")
@pytest.mark.parametrize("rate_degps", [200, -200])
def test_the_last_frame_before_a_timeout_does_not_chase_a_runaway_wheel(rate_degps):
    steer = sends(Steer.from_degrees(5))
    bench = Bench.engaged("steering-only", speed_mps=25, client=steer)
    bench.car.faults.runaway_wheel(rate_degps)
    bench.run_to("faulted", steer)
    bench.run(0.2)
    assert bench.cause == "wheel_not_following" and bench.car.chimes
    assert {each.angle_deg for each in bench.sent(SteeringCommand) if each.enable} == {5}
