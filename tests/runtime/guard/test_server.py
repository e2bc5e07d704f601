import math
from contextlib import suppress

import pytest

from dbw_supervisor import Accelerate, Brake, Steer, Throttle, load_policy
from dbw_supervisor.policy import Ruling
from dbw_supervisor.protocol import BrakeCommand
from dbw_supervisor.runtime.framing import READ_BYTES
from dbw_supervisor.runtime.guard.messages import Answer
from dbw_supervisor.runtime.guard.server import MAX_UNSENT_BYTES
from dbw_supervisor.runtime.loop import TAKE_OVER
from tests.runtime.fake_bus import World
from tests.runtime.realtime import longest_gap_s


def codes(decision):
    return [each.code for each in decision.reasons]


@pytest.mark.rule("ENG-4")
def test_engage_is_answered_only_once_engaged():
    world = World().ready()
    assert world.ask("engage")
    assert world.mode == "engaged" and world.car.steering.enabled
    assert world.ask("engage")


def test_engage_is_denied_with_its_blockers():
    world = World().ready()
    world.car.driver.open_door()
    world.run(0.1)
    assert codes(world.ask("engage")) == ["door_open"]


@pytest.mark.rule("ENG-4")
@pytest.mark.parametrize(
    ("mishap", "code"),
    [
        (lambda world: None, "engage_overdue"),
        (lambda world: world.car.driver.press_cancel(), "cancel_button"),
        (lambda world: world.car.driver.press_brake(3000), "driver_override"),
        (lambda world: world.car.faults.flag("throttle", "channel1"), "module_fault"),
        (lambda world: world.core.tick(float("nan")), "internal_error"),
        (lambda world: world.loop.request_shutdown("test"), "shutdown"),
    ],
)
def test_engage_is_denied_with_whatever_ended_it(mishap, code):
    world = World().ready()
    world.car.faults.never_enable("steering")
    world.car.at(world.now + 0.15, lambda: mishap(world))
    decision = world.ask("engage")
    assert not decision and codes(decision) == [code]


@pytest.mark.rule("ENG-1")
@pytest.mark.parametrize("method", ["engage", "reset"])
def test_a_request_that_was_held_up_is_not_kept(method):
    world = World().ready()
    assert codes(world.ask(method, age_s=0.15)) == ["too_late"]
    assert world.mode == "standby" and "too_late" in world.notes


@pytest.mark.parametrize(("method", "mode"), [("stop", "stopping"), ("disengage", "standby")])
def test_a_late_stop_or_release_is_obeyed(method, mode):
    world = World().engaged()
    assert world.ask(method, age_s=5)
    assert world.mode == mode


@pytest.mark.rule("RUN-1", "LIM-10", "LIM-4")
def test_late_commands_keep_no_axis_fresh_but_a_late_brake_still_brakes():
    world = World().engaged()
    steer = Steer(angle_rad=0.1)
    assert codes(world.ask("submit", Throttle(fraction=0.2), age_s=0.15)) == ["too_late"]
    for _ in range(12):
        assert codes(world.ask("submit", Ruling(steer, steer), age_s=0.15)) == ["too_late"]
        assert world.ask("submit", Brake(decel_mps2=1.0), age_s=0.15)
        world.run(0.02)
    assert world.core.status.last_disengagement.detail.endswith("commands: steering.")


@pytest.mark.rule("RUN-1", "RUN-2", "STR-2")
def test_a_client_that_floods_and_never_reads_delays_nothing_and_fills_nothing():
    world = World().engaged()
    since, flood = world.now, b""
    while world.now < since + 0.6:
        flood = flood or world.request("submit", Steer(angle_rad=0.0)) * 200
        with suppress(BlockingIOError):
            flood = flood[world.client.send(flood) :]
        world.run(0.002, driving=True)
    assert longest_gap_s(at for at, _ in world.sent(BrakeCommand, since)) < 0.0301
    assert MAX_UNSENT_BYTES <= len(world.server._unsent) < 2 * MAX_UNSENT_BYTES
    assert len(world.server._requests._buffer) < 2 * READ_BYTES
    turns = world.turns
    world.car.driver.grab_wheel()
    world.run(0.1)
    assert world.mode == "overridden" and world.turns - turns < 30
    answers = len(world.hear())
    world.run(0.01)
    assert answers > 100 and any(isinstance(each, Answer) for each in world.hear())


@pytest.mark.rule("RUN-2")
@pytest.mark.parametrize("leave", [lambda client: client.close(), lambda client: client.send(b"\0\0\0\1?")])
def test_the_loop_outlives_a_client_that_goes_or_talks_nonsense(leave):
    world = World(speed_mps=2).engaged()
    leave(world.client)
    turns = world.turns
    world.run(3)
    assert world.running and world.mode == "holding" and world.car.chimes
    assert world.said == [TAKE_OVER] and world.turns - turns < 600
    world.car.driver.press_brake(3000)
    world.run(1)
    assert not world.running


@pytest.mark.rule("RUN-2")
def test_the_client_is_known_to_be_gone_though_its_fork_keeps_the_socket_open():
    world = World().engaged()
    world.server._parent = -1
    world.run(0.05, driving=True)
    assert world.mode == "stopping"


@pytest.mark.rule("STR-1", "LIM-4")
@pytest.mark.parametrize("phase_s", [0.002, 0.008, 0.014])
def test_the_loop_wakes_for_a_steady_clients_commands_and_for_harder_braking(phase_s):
    world = World().engaged()

    def delay_s(at, *commands):
        world.pass_time(at - world.now)
        for command in commands:
            assert world.ask("submit", command)
        world.turn()
        sent = world.sent(BrakeCommand, at)
        return sent[0][0] - at if sent else math.inf

    began_at = world.now + phase_s
    delays_s = [delay_s(began_at + n * 0.02, Steer(angle_rad=0.0), Brake(decel_mps2=0)) for n in range(20)]
    assert max(delays_s[10:]) < 0.001
    assert delay_s(world.now + 0.003, Brake(decel_mps2=3)) < 0.001


@pytest.mark.rule("LIM-4")
def test_a_late_acceleration_is_denied_unless_it_brakes_and_then_goes_out_at_once():
    world = World().engaged()
    assert codes(world.ask("submit", Accelerate(accel_mps2=1), age_s=0.15)) == ["too_late"]
    world.run(0.1, until=lambda: world.now - world.bus.sent[-1][0] < 0.001)
    asked_at = world.now
    assert world.ask("submit", Accelerate(accel_mps2=-3), age_s=0.15)
    world.turn()
    sent_at, brake = world.sent(BrakeCommand, asked_at + 1e-6)[0]
    assert sent_at - asked_at < 0.001 and brake.value > 1000


@pytest.mark.rule("REA-12")
@pytest.mark.parametrize(("age_s", "mode"), [(0.2, "engaged"), (0.3, "stopping")])
def test_a_heartbeat_that_was_held_up_for_half_its_timeout_does_not_count(age_s, mode):
    world = World(
        load_policy({"format_version": 1, "extends": "default", "heartbeats": {"remote": {"timeout_s": 0.5}}})
    )
    world.run(2)
    assert world.ask("heartbeat", "remote") and world.ask("engage")
    for _ in range(7):
        world.run(0.1, driving=True)
        assert bool(world.ask("heartbeat", "remote", age_s=age_s)) == (mode == "engaged")
    assert world.mode == mode


def test_a_warning_of_the_cores_reaches_the_caller_of_engage():
    decision = World(gear="park", speed_mps=0, wheel_angle_deg=200).ready().ask("engage")
    assert decision and codes(decision) == ["wheel_turned"]
