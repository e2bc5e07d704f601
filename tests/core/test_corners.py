"""Rare orders of events, each of which once went wrong."""

import math

import can
import pytest

from dbw_supervisor.policy import Brake, Steer, Throttle
from dbw_supervisor.protocol import (
    BrakeCommand,
    GearReport,
    MiscReport,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    ThrottleReport,
    UlcReport,
    Version,
    encode,
    encode_data,
    frame_id,
)
from tests.support.bench import (
    MODULES,
    WITH_ALERT,
    Bench,
    changed,
    codes,
    cruise,
    decel_mps2,
    each_module,
    hold,
    sends,
    told,
    ulc_cruise,
)

rule = pytest.mark.rule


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


@rule("REA-4", "ENG-5")
def test_an_excess_of_the_last_engagement_does_not_end_the_next():
    bench = Bench.engaged(speed_mps=15)
    bench.run_to("stopping", sends(Steer(angle_rad=5), Throttle(fraction=0)))
    bench.run(0.5)
    assert bench.reset()
    assert (bench.engage().verdict, bench.mode) == ("passed", "engaged")


@rule("REA-6")
def test_an_override_of_a_faulted_module_does_not_let_a_reset_pass():
    bench = Bench.engaged(speed_mps=10)
    bench.car.faults.flag("steering")
    bench.run(0.2)
    bench.car.driver.grab_wheel()
    bench.run(0.3)
    assert (codes(bench.reset()), bench.mode) == (["module_fault"], "faulted")


@rule("BUS-1")
def test_a_bus_failure_before_the_kit_has_reported_starts_no_frames():
    bench = Bench()
    bench.car.faults.silence("steering")
    bench.core.set_problem("bus_failure", "gone", bench.now)
    bench.run(0.2)
    assert bench.sent() == []


@rule("BUS-3")
@pytest.mark.parametrize(("kind", "length"), [(GearReport, 1), (MiscReport, 3)])
def test_a_report_of_legacy_length_from_later_firmware_is_no_report(kind, length):
    bench = Bench.engaged(speed_mps=10)
    bench.replace(kind, lambda each: can.Message(0, frame_id(each), False, data=encode_data(each)[:length]))
    bench.run(0.3, cruise)
    assert bench.mode == "faulted"


@rule("WDC-1", "BUS-4")
def test_silence_does_not_clear_a_watchdog_event():
    bench = Bench.ready()
    bench.car.faults.trip_watchdog()
    bench.run(0.1)
    for module in MODULES:
        bench.car.faults.silence(module)
    bench.run(0.3)
    assert bench.chart("watchdog") in ("tripped", "braking")


def test_subscribers_hear_transitions_in_order_even_if_one_calls_back():
    bench, heard = Bench.ready(), []
    bench.core.subscribe(lambda each: each.id == "engage" and bench.disengage())
    bench.core.subscribe(heard.append)
    bench.core.engage(bench.now)
    assert heard == bench.transitions


@rule("REA-9")
def test_a_bad_first_time_gives_notices_a_finite_one():
    bench = Bench()
    bench.core.tick(math.nan)
    assert {each.time_s for each in bench.notices + bench.transitions} == {0}


@rule("REA-4", "LIM-4")
def test_a_throttle_command_in_a_stop_does_not_soften_the_clients_last_braking():
    bench = Bench.engaged(speed_mps=15)
    bench.run_to("stopping", sends(Brake(decel_mps2=4)))
    bench.run(0.4, cruise)
    assert (bench.mode, decel_mps2(bench.last(BrakeCommand))) == ("stopping", 4)


@rule("LIM-5")
def test_at_exactly_the_speed_limit_the_throttle_passes():
    bench = Bench.engaged(changed(speed={"max_mps": 10}), speed_mps=5)
    bench.hear(bench.last(SteeringReport)._replace(speed_mps=10))
    assert bench.submit(Throttle(fraction=0.2)).verdict == "passed"


@rule("REA-5")
def test_a_module_that_reports_another_command_than_ours_cannot_hide_a_wheel_that_does_not_follow():
    bench = Bench.engaged(speed_mps=5)
    bench.alter(SteeringReport, angle_deg=0, command_deg=0)
    bench.run(0.8, sends(Steer.from_degrees(90), Throttle(fraction=0)))
    assert (bench.mode, bench.cause) == ("faulted", "wheel_not_following")


@rule("REA-5", "LIM-9")
@pytest.mark.parametrize(("command_deg", "mode"), [(90, "engaged"), (None, "engaged"), (0, "faulted")])
def test_under_the_ulc_the_wheel_is_held_to_the_command_that_the_module_reports(command_deg, mode):
    bench = Bench.engaged("ulc", speed_mps=5)
    bench.alter(SteeringReport, angle_deg=90, command_deg=command_deg)
    bench.run(0.8, ulc_cruise(5))
    assert bench.mode == mode


@rule("REA-5")
def test_a_wheel_that_ran_away_is_released_even_if_the_next_report_is_back_inside_the_envelope():
    bench = Bench.engaged(speed_mps=25, client=cruise)
    for angle_deg in (10, 40, 30):
        bench.hear(bench.last(SteeringReport)._replace(angle_deg=angle_deg))
        bench.core.tick(bench.core.next_deadline)
    assert (bench.mode, bench.cause) == ("faulted", "wheel_not_following")


@rule("BUS-6", "STR-2")
def test_a_rival_on_the_brakes_id_leaves_no_gap_in_the_other_modules_frames():
    bench = Bench.ready()
    bench.run(0.3, lambda bench: bench.hear(BrakeCommand(value=1, enable=True)))
    assert {type(each) for each in bench.sent()} == {ThrottleCommand, SteeringCommand}
    assert bench.gaps_ms(ThrottleCommand) == bench.gaps_ms(SteeringCommand) == {20}


@rule("BUS-2")
def test_a_brake_whose_version_frames_pause_is_still_the_same_brake():
    bench = Bench.engaged()
    bench.replace(Version, lambda each: None if each.module == "pedal_brake" else encode(each))
    bench.run(5, hold)
    assert (bench.mode, bench.status.kit.firmware["pedal_brake"]) == ("engaged", "2.3.0")


@rule("BUS-1", "LIM-11")
@pytest.mark.parametrize(
    ("policy", "module", "name"),
    [
        ("steering-only", "pedal_brake", "brake"),
        (changed(axes={"brake_cancels": False}), "pedal_brake", "brake"),
        ("default", "steering", "steering"),
        ("default", "throttle", "throttle"),
    ],
)
def test_the_needed_module_that_sends_no_version_frame_is_named(policy, module, name):
    bench = Bench(policy)
    bench.replace(Version, lambda each: None if each.module == module else encode(each))
    bench.core.set_problem("audit_lost", "disk full", bench.now)
    bench.run(0.1)
    assert told(bench.status.blockers) == [
        ("no_kit", f"no version frame from the {name} module"),
        ("audit_lost", "disk full"),
    ]


@rule("BUS-1")
def test_the_reports_that_keep_an_identified_kit_offline_are_named_first():
    bench = Bench("ulc")
    for report in ("gear", "brake", "ulc"):
        bench.car.faults.silence(report)
    bench.core.set_problem("audit_lost", "disk full", bench.now)
    bench.run(0.1)
    assert told(bench.status.blockers) == [
        ("no_kit", "no report from: gear, brake, ULC"),
        ("audit_lost", "disk full"),
    ]


@rule("REA-9")
def test_the_call_that_breaks_the_core_is_denied_and_no_later_call_undoes_a_shutdown():
    bench = Bench.engaged(speed_mps=10)
    assert codes(bench.core.stop(math.nan)) == ["internal_error"]
    bench.core.shutdown(bench.now)
    bench.reset()
    assert bench.core.can_exit


@rule("WDC-4")
def test_the_warning_that_the_watchdog_stays_armed_is_logged_at_the_first_shutdown_only():
    bench = Bench.engaged("watchdog")
    for _ in range(2):
        assert codes(bench.core.shutdown(bench.now)) == ["watchdog_stays_armed"]
        assert len(bench.noticed("watchdog_stays_armed")) == 1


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


@rule("REA-1", "REA-5")
@pytest.mark.parametrize(
    ("fields", "detail"),
    [
        ({"override": True}, "The driver overrode a module: ulc overridden."),
        ({"pedals_enabled": False}, "A module dropped out: brake dropped; throttle dropped."),
    ],
    ids=str,
)
def test_a_disengagement_names_the_modules_that_caused_it_and_no_others(fields, detail):
    bench = Bench.engaged("ulc", speed_mps=5)
    bench.hear(bench.last(UlcReport)._replace(**fields))
    assert bench.status.last_disengagement.detail == detail


@rule("STR-5")
def test_after_a_release_the_frames_no_longer_carry_the_clients_last_commands():
    bench = Bench.engaged(speed_mps=10, client=sends(Steer.from_degrees(20), Brake(decel_mps2=2)))
    bench.disengage()
    bench.run(0.1)
    assert {each[0] for each in bench.sent()} == {0}


@rule("REA-8")
def test_the_last_frame_before_the_brake_is_left_to_time_out_asks_for_no_braking():
    bench = Bench.engaged(changed(axes={"steering": "none"}), speed_mps=10, client=sends(Brake(decel_mps2=2)))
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


@rule("REA-10", "BUS-4")
@pytest.mark.parametrize("speed_mps", [None, 1])
def test_park_alone_does_not_end_a_shutdown_unless_the_car_is_known_to_stand_still(speed_mps):
    bench = Bench.engaged(client=hold)
    bench.hear(bench.last(SteeringReport)._replace(speed_mps=speed_mps))
    bench.core.shutdown(bench.now)
    assert (bench.status.active, bench.core.can_exit) == (True, False)


@rule("REA-5")
def test_a_wheel_on_the_wrong_side_by_the_angle_asked_is_not_following():
    bench = Bench.engaged(speed_mps=1)
    bench.alter(SteeringReport, angle_deg=-25)
    bench.run(0.9, sends(Steer.from_degrees(25), Brake(decel_mps2=0)))
    assert (bench.mode, bench.cause) == ("faulted", "wheel_not_following")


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


@rule("REA-5")
def test_a_fault_of_the_module_that_is_being_left_to_time_out_does_not_wait_for_the_chime():
    bench = Bench.engaged(speed_mps=10)
    bench.run_until(lambda: bench.chart("throttle") == "sounding", 0.5)
    bench.hear(bench.last(ThrottleReport)._replace(fault_channel1=True))
    assert (bench.mode, bench.moves()[-1].cause) == ("faulted", "module_fault")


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
