"""Engaging, dropping out and clearing, for each habit, against the simulated car."""

import pytest

from dbw_supervisor.assurance.gateway.clients import HABITS, Apollo, VendorDriver
from dbw_supervisor.assurance.gateway.frames import (
    BRAKE,
    EN,
    MODULES,
    SIGNAL,
    STEERING,
    THROTTLE,
    bare_clear,
    frame,
    pedal_frame,
    steering_frame,
)
from dbw_supervisor.protocol import BrakeCommand, SteeringCommand, TurnSignalCommand, decode
from tests.runtime.gateway.bench import Bench

each_habit = pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)


def without_enable(*frame_ids):
    def tamper(frame):
        if frame.arbitration_id in frame_ids:
            frame.data[2 if frame.arbitration_id == STEERING else 3] &= ~EN
        return frame

    return tamper


def all_modules(flags):
    return pedal_frame(BRAKE, 0, flags), pedal_frame(THROTTLE, 0, flags), steering_frame(0, flags)


@pytest.mark.rule("GW-2", "GW-3")
@pytest.mark.parametrize(
    "client", [VendorDriver, lambda: VendorDriver(0.1), lambda: VendorDriver(0.004), Apollo]
)
def test_a_rising_enable_engages_and_a_falling_one_releases_quietly(client):
    bench = Bench(client(), gear="park", speed_mps=0).engaged()
    bench.client.plan.angle_deg = 20
    bench.run(1)
    assert all(bench.enabled) and bench.car.wheel_angle_deg == pytest.approx(20, abs=2)
    bench.client.disable()
    bench.run(0.8)
    assert bench.mode == "standby" and not any(bench.enabled) and not bench.car.chimes
    assert not any(each.override for each in bench.shown) and not bench.told_of("refused")
    assert bench.enable().mode == "engaged"


@pytest.mark.rule("GW-2", "GW-5")
@each_habit
def test_an_enable_that_is_high_from_the_start_never_engages_and_the_client_drops_out(habit):
    bench = Bench(habit())
    bench.client.enable(bench.now)
    bench.ready().run(1)
    assert bench.modes == ["standby"] and bench.is_shown_override and not bench.client.enabled
    assert bench.told_of("refused") == ["held_enable"]
    assert [each.code for each in bench.service.status.blockers] == ["held_enable"]
    assert bench.enable().mode == "engaged" and not bench.service.status.blockers


@pytest.mark.rule("GW-2", "ENG-6")
@pytest.mark.parametrize("cause", ["override", "blocker"])
def test_a_held_enable_never_engages_once_the_obstacle_has_gone(cause):
    client = Apollo()
    client.hear = lambda report: None
    bench = Bench(client).ready()
    if cause == "override":
        bench.enable().car.driver.press_brake()
    else:
        bench.car.driver.open_door()
    bench.run(0.3)
    bench.enable()
    since = bench.now
    bench.car.driver.let_go()
    bench.car.driver.close_door()
    bench.run(0.2)
    bench.put(bare_clear(0x66))  # It has not dropped out, so this must not even blink the OVERRIDE.
    bench.run(2)
    assert "held_enable" not in bench.told_of("refused")
    assert client.enabled and not bench.core.status.blockers and bench.is_shown_override
    assert not any(each.enable for _, each in bench.sent(BrakeCommand, since))


@pytest.mark.rule("GW-2", "ENG-4")
@pytest.mark.parametrize("late", [(STEERING,), (THROTTLE, STEERING), (BRAKE, THROTTLE)])
def test_axes_enabled_a_few_frames_apart_engage_together(late):
    bench = Bench(VendorDriver()).ready()
    bench.tamper = without_enable(*late)
    assert bench.enable(0.2).mode == "standby" and not any(bench.enabled)
    bench.tamper = without_enable()
    assert bench.enable().mode == "engaged"
    first = [
        min(at for at, each in bench.sent(kind) if each.enable) for kind in (BrakeCommand, SteeringCommand)
    ]
    assert first[0] == first[1]


@pytest.mark.rule("GW-2", "GW-5")
@pytest.mark.parametrize("modules", [(STEERING,), (BRAKE, THROTTLE)])
@each_habit
def test_a_client_that_enables_only_some_axes_is_refused(habit, modules):
    bench = Bench(habit(modules=modules)).ready().enable(1.3)
    assert bench.modes == ["standby"] and not bench.client.enabled
    assert bench.told_of("refused") == ["partly_enabled"]


@pytest.mark.rule("GW-2")
def test_one_pedal_is_enough_if_the_other_is_not_sent_and_that_one_may_join():
    bench = Bench(VendorDriver(modules=(BRAKE, STEERING))).engaged()
    bench.client.modules, bench.client.plan.throttle = MODULES, 0.05
    bench.run(0.4)
    assert bench.car.throttle_fraction == pytest.approx(0.05, abs=0.01)


@pytest.mark.rule("LIM-11", "GW-6")
@pytest.mark.parametrize("modules", [(STEERING,), MODULES])
@each_habit
def test_under_steering_only_the_drivers_throttle_and_old_shift_do_not_put_the_client_off(habit, modules):
    bench = Bench(habit(modules=modules), "steering-only")
    bench.car.driver.shift("drive")
    bench.car.driver.press_throttle(0.2)
    bench.engaged().run(1)
    assert bench.client.enabled and bench.enabled == [False, False, True] and not bench.sent(BrakeCommand)
    assert ("axis_not_granted" in bench.told_of("denied")) == (BRAKE in modules)
    bench.car.driver.press_brake()
    bench.run(0.8)
    assert bench.mode == "overridden" and not bench.client.enabled


@pytest.mark.rule("GW-3", "GW-2")
@pytest.mark.parametrize("axis", [(STEERING,), (BRAKE, THROTTLE)])
def test_one_axis_dropping_releases_all_and_its_return_engages_nothing(axis):
    bench = Bench(Apollo()).engaged()
    bench.tamper = without_enable(*axis)
    bench.run(0.06)
    assert bench.mode == "standby"
    bench.run(0.2)
    assert not any(bench.enabled)
    bench.tamper = without_enable()
    bench.run(1)
    assert bench.modes.count("engaging") == 1 and not bench.client.enabled


@pytest.mark.rule("GW-2", "ENG-7")
@pytest.mark.parametrize("event", ["driver", "stop", "reset"])
def test_a_request_that_is_being_gathered_is_ended_by(event):
    bench = Bench(VendorDriver()).ready()
    bench.client.hear = lambda report: None
    bench.tamper = without_enable(STEERING)
    bench.enable(0.05)
    if event == "driver":
        bench.car.driver.grab_wheel()
    else:
        bench.operator(event)
    bench.run(0.04)
    bench.car.driver.let_go()
    bench.run(0.3)
    assert not bench.core.status.blockers
    bench.tamper = without_enable()
    bench.run(1)
    assert "engaging" not in bench.modes


@pytest.mark.rule("GW-3", "GW-5", "REA-4", "REA-6")
@each_habit
def test_a_forced_stop_outlasts_the_clients_dropping_out_until_a_reset_and_a_fresh_edge(habit):
    client = habit()
    bench = Bench(client, speed_mps=2).engaged()
    bench.client = None
    bench.run(0.3)
    assert bench.mode == "stopping" and bench.is_shown_override
    bench.client = client
    bench.run(2)
    assert not client.enabled and bench.mode == "holding" and bench.car.speed_mps == 0
    bench.enable(1)
    assert not client.enabled and bench.mode == "holding" and "needs_reset" in bench.told_of("refused")
    assert bench.operator("reset")["decision"]["verdict"] == "passed"
    bench.run(0.6)
    assert bench.mode == "holding" and bench.car.braking_mps2 > 1
    assert bench.enable().mode == "engaged"


@pytest.mark.rule("GW-3")
def test_dropping_enable_before_the_modules_confirm_goes_back_to_the_stop():
    bench = Bench(VendorDriver(), speed_mps=0.5).engaged()
    bench.operator("stop")
    bench.run(1)
    bench.operator("reset")
    bench.client = None
    bench.put(*all_modules(EN), *all_modules(0))
    bench.car.faults.never_enable("throttle")
    bench.run(0.3)
    assert bench.core.status.active and bench.car.braking_mps2 > 1


@pytest.mark.rule("GW-2")
def test_a_client_that_comes_back_during_a_stop_does_not_steer_it():
    bench = Bench(Apollo(), speed_mps=4).engaged()
    bench.client = None
    bench.run(0.3)
    bench.client = Apollo()
    bench.client.plan.angle_deg = 90
    bench.enable(0.4)
    assert bench.mode == "stopping" and abs(bench.car.wheel_angle_deg) < 1


@pytest.mark.rule("GW-3", "GW-7")
@each_habit
def test_the_operators_stop_is_not_the_clients_to_end(habit):
    bench = Bench(habit(), speed_mps=2).engaged()
    bench.client.plan.throttle = 0.2
    assert bench.operator("stop")["status"]["mode"] == "stopping"
    bench.run(2)
    assert not bench.client.enabled and bench.mode == "holding" and bench.car.chimes
    bench.enable(1)
    assert bench.mode == "holding" and bench.told_of("refused") == ["operator_stop"]
    bench.operator("reset")
    assert bench.enable().mode == "engaged" and bench.notes.count("operator_request") == 2


@pytest.mark.rule("GW-7")
def test_the_driver_ends_the_operators_stop():
    bench = Bench(VendorDriver()).engaged()
    bench.operator("stop")
    assert bench.override().enable().mode == "engaged"


@pytest.mark.rule("GW-5", "REA-6")
@each_habit
def test_after_a_fault_that_the_client_cannot_see_it_drops_out_and_needs_a_reset(habit):
    bench = Bench(habit()).engaged()
    bench.car.faults.drop_out("steering")
    bench.run(1.2)
    assert bench.mode == "faulted" and bench.is_shown_override and not bench.client.enabled
    assert bench.enable(1).mode == "faulted" and not bench.client.enabled
    bench.operator("reset")
    bench.run(0.3)
    assert bench.mode == "standby" and bench.enable().mode == "engaged"


@pytest.mark.rule("GW-5")
def test_the_override_is_shown_without_timeout_while_a_module_really_times_out():
    bench = Bench(VendorDriver()).engaged()
    bench.car.faults.lose_commands("throttle")
    bench.run(0.4)
    assert bench.car.throttle.timeout and bench.is_shown_override and not bench.client.enabled


@pytest.mark.rule("GW-5", "REA-9")
def test_a_core_that_has_raised_makes_the_client_drop_out():
    bench = Bench(VendorDriver()).engaged()
    bench.core.tick(float("nan"))
    bench.run(0.1)
    assert bench.mode == "faulted" and not bench.client.enabled


@pytest.mark.rule("GW-6", "REA-1")
@pytest.mark.parametrize("act", ["grab_wheel", "press_brake", "press_throttle", "press_cancel", "shift"])
@each_habit
def test_each_takeover_by_the_driver_and_the_way_back(habit, act):
    bench = Bench(habit()).engaged()
    getattr(bench.car.driver, act)(*["low"] * (act == "shift"))
    bench.run(0.2)
    bench.car.driver.let_go()
    bench.run(0.8)
    assert bench.mode == "overridden" and not bench.client.enabled and not any(bench.enabled)
    bench.enable(1.2)
    assert bench.mode == "engaged" and bench.client.enabled


@pytest.mark.rule("GW-6", "ENG-3")
def test_clear_resets_only_what_the_client_sees_and_only_once_the_driver_has_let_go():
    bench = Bench(VendorDriver()).engaged()
    bench.car.driver.grab_wheel()
    bench.run(0.1)
    bench.client, since = None, bench.now
    bench.put(bare_clear(STEERING))
    bench.run(0.1)
    assert bench.is_shown_override
    bench.car.driver.let_go()
    bench.run(0.1)
    assert bench.is_shown_override
    bench.put(bare_clear(STEERING))
    bench.run(0.1)
    assert not any(each.override for each in bench.shown) and bench.car.steering.override
    assert not any(each.clear or each.enable for _, each in bench.sent(SteeringCommand, since))
    bench.car.driver.grab_wheel()
    bench.run(0.1)
    assert bench.shown[2].override


@pytest.mark.rule("GW-6")
@pytest.mark.parametrize(("held_s", "engages"), [(0.8, True), (1.1, False), (4, False)])
def test_an_enable_is_refused_if_its_clears_began_over_a_second_earlier(held_s, engages):
    bench = Bench(VendorDriver()).engaged()
    bench.car.driver.press_brake(300)
    bench.run(0.3)
    bench.enable(held_s)
    bench.car.driver.let_go()
    bench.run(0.5)
    assert (bench.mode == "engaged") == bench.client.wanted == engages
    assert bench.told_of("refused") == ["old_clear"] * (not engages)
    assert bench.enable().mode == "engaged"


@pytest.mark.rule("GW-6")
def test_clears_that_were_running_before_the_gateway_are_old():
    bench = Bench(VendorDriver())
    bench.client.wanted = bench.client.overrides[STEERING] = True
    bench.run(2)
    assert "engaging" not in bench.modes and "old_clear" in bench.told_of("refused")


@pytest.mark.rule("GW-6")
def test_less_than_a_second_of_silence_is_no_low_but_the_clear_of_a_second_try_is():
    bench = Bench(VendorDriver(only_while_enabled=True))
    bench.run(0.9)
    assert bench.enable(0.5).mode == "standby" and not bench.client.enabled
    assert bench.enable().mode == "engaged"
    assert bench.override().enable().mode == "engaged"


@pytest.mark.rule("GW-6")
def test_an_old_shift_by_hand_is_cleared_for_the_client_and_a_new_one_shows():
    bench = Bench().ready()
    seen = []
    for act in (lambda: bench.car.driver.shift("low"), lambda: bench.put(bare_clear(0x66))) * 2:
        act()
        bench.run(0.15)
        seen.append(decode(bench.port.shown[0x67]).driver)
    assert seen[:2] == [True, False] and bench.car.shifter.by_driver
    bench.car.driver.shift("drive")
    bench.run(0.15)
    assert decode(bench.port.shown[0x67]).driver


@pytest.mark.rule("GW-4")
@pytest.mark.parametrize("stuck", [MODULES, (STEERING,), (BRAKE,)])
def test_a_stuck_count_is_a_stale_command(stuck):
    bench = Bench(VendorDriver(counts=True)).engaged()
    bench.run(5.5 if stuck == MODULES else 0)  # Past 255.
    assert bench.mode == "engaged"

    def freeze(frame):
        if frame.arbitration_id in stuck and len(frame.data) == 8:
            frame.data[7] = 7
        return frame

    bench.tamper = freeze
    bench.run(0.4)
    assert bench.mode == "stopping" and bench.core.status.last_disengagement.cause == "client_timeout"
    assert "stuck_count" in bench.told_of("denied")


@pytest.mark.rule("GW-4")
def test_a_stuck_count_cannot_engage_but_the_next_client_need_not_count():
    bench = Bench(VendorDriver(counts=True)).engaged().override()
    bench.client.counts = False
    bench.run(0.2)
    assert bench.enable().mode == "overridden" and bench.told_of("refused") == ["stuck_count"]
    bench.client = None
    bench.run(1.1)
    bench.client = Apollo()
    bench.run(0.1)
    assert bench.enable(1).mode == "engaged"


@pytest.mark.rule("GW-8", "GW-2")
def test_frames_that_waited_are_no_edge_and_no_command_but_still_release():
    bench = Bench().ready()
    bench.put(*all_modules(0), *all_modules(EN), age_s=0.15)
    bench.run(0.1)
    assert bench.modes == ["standby"] and bench.told_of("refused") == ["too_late"]
    bench.put(*all_modules(0), *all_modules(EN))
    bench.run(0.08)
    bench.put(steering_frame(90, EN), age_s=0.15)
    bench.run(0.05)
    assert bench.mode == "engaged" and bench.sent(SteeringCommand)[-1][1].angle_deg == 0
    bench.put(*all_modules(0), age_s=0.15)
    bench.run(0.01)
    assert bench.mode == "standby"


@pytest.mark.rule("RUN-4", "GW-2")
def test_a_failing_client_bus_ends_in_a_stop_and_what_rose_meanwhile_is_no_edge():
    bench = Bench(Apollo(), speed_mps=2).engaged()
    bench.port.fault = "the interface is down"
    bench.run(2)
    assert bench.mode == "holding" and bench.car.chimes and bench.notes.count("client_bus") == 1
    assert bench.operator("reset")["client"]["bus_fault"] == "the interface is down"
    bench.enable(0.05)
    bench.port.fault = None
    bench.run(1)
    assert bench.mode == "holding" and bench.enable().mode == "engaged"


@pytest.mark.rule("GW-2")
@each_habit
def test_a_new_client_with_enable_high_is_no_edge_while_the_old_ones_override_is_shown(habit):
    bench = Bench(habit()).engaged().override()
    bench.client = None
    bench.run(1.1)
    bench.client = habit()
    bench.client.hear = lambda report: None
    bench.enable(1)
    assert (bench.mode, bench.told_of("refused")) == ("overridden", ["held_enable"])


@pytest.mark.rule("GW-2")
def test_silence_during_a_stall_of_the_loop_was_not_observed():
    bench = Bench(VendorDriver(only_while_enabled=True))
    bench.run(0.5)
    bench.pass_time(1)
    bench.run(0.5)
    assert "engaging" not in bench.enable().modes and bench.told_of("refused") == ["held_enable"]


@pytest.mark.rule("GW-2")
def test_a_request_that_is_withdrawn_before_it_is_whole_is_no_refusal():
    bench = Bench(VendorDriver(modules=(STEERING, BRAKE))).ready()
    bench.tamper = without_enable(STEERING)
    bench.enable(0.2).client.disable()
    bench.run(0.6)
    assert bench.modes == ["standby"] and not bench.told_of("refused") and not bench.is_shown_override


@pytest.mark.rule("GW-6")
def test_a_stall_of_the_loop_does_not_renew_an_old_run_of_clears():
    bench = Bench(VendorDriver()).engaged()
    bench.car.driver.press_brake()
    bench.run(0.5)
    bench.enable(4)
    for _ in range(120):
        bench.pass_time(0.005)
        bench.put(*bench.client.step(bench.now))
    bench.run(0.3)
    bench.car.driver.let_go()
    bench.run(1.2)
    assert not any(bench.enabled) and bench.told_of("refused") == ["old_clear"]


@pytest.mark.rule("GW-5")
def test_the_client_drops_out_even_if_its_only_module_has_fallen_silent():
    bench = Bench(VendorDriver(), "steering-only", gear="drive", speed_mps=10).engaged()
    step = bench.car.step
    bench.car.step = lambda now: [each for each in step(now) if each.arbitration_id != STEERING + 1]
    bench.run(0.3)
    assert (bench.mode, bench.client.enabled) == ("faulted", False)


@pytest.mark.rule("GW-5", "REA-10")
def test_the_client_drops_out_before_the_gateway_exits_in_park():
    bench = Bench(VendorDriver(), gear="park", speed_mps=0).engaged()
    bench.loop.request_shutdown("SIGTERM")
    assert not all(bench.loop.turn() for _ in range(1000))
    assert (bench.mode, bench.client.enabled) == ("standby", False)


@pytest.mark.rule("GW-1")
def test_a_client_that_only_asks_to_engage_cannot_signal_during_a_stop():
    bench = Bench(Apollo(), gear="drive", speed_mps=5).engaged()
    bench.operator("stop")
    bench.run(2)
    bench.client, since = None, bench.now
    bench.put(steering_frame(0, 0))
    for _ in range(20):
        bench.run(0.02)
        bench.put(steering_frame(0, EN), frame(SIGNAL, [1]))
    assert bench.core.status.active and bench.sent(TurnSignalCommand, since) == []
