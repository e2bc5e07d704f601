"""The supervisor owns the timing of the frames, and their unused bits."""

from itertools import pairwise

import pytest

from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, TurnSignal, Ulc
from dbw_supervisor.protocol import (
    BrakeCommand,
    SteeringCommand,
)
from tests.support.bench import (
    COMMANDS,
    STRAIGHT,
    Bench,
    both_brakes,
    changed,
    cruise,
    hold,
    sends,
)

rule = pytest.mark.rule
# Every bit that the supervisor has a use for, by id. IGNORE, QUIET and torque mode are not among them.
USED_BITS = {
    0x060: 0xFF000000_03F0FFFF,
    0x062: 0xFF000000_03F0FFFF,
    0x064: 0xFF000000_FF03FFFF,
    0x066: 0x87,
    0x068: 0x03,
}


def tick_times(bench, step_s, seconds):
    """When brake frames go out, for a caller that ignores `next_deadline`."""
    times = []
    bench.tick()
    for _ in range(round(seconds / step_s)):
        bench.stall(step_s)
        cruise(bench)
        times += [bench.now for each in bench.tick() if type(each) is BrakeCommand]
    return times


@rule("STR-1")
@pytest.mark.parametrize("client_period_s", [0.001, 0.033, 0.19])
def test_each_module_gets_50_frames_a_second_whatever_the_clients_rate(client_period_s):
    bench = Bench.engaged(speed_mps=10)
    while bench.now < bench.since + 0.4:
        cruise(bench)
        bench.run(client_period_s)
    for kind in COMMANDS.values():
        assert len(bench.sent(kind)) == pytest.approx(50 * (bench.now - bench.since), abs=1)
        assert bench.gaps_ms(kind) <= set(range(10, 31))
    assert bench.mode == "engaged"


@rule("STR-1")
@pytest.mark.parametrize(("step_s", "frames"), [(0.001, 50), (0.003, 50), (0.02, 50), (0.03, 33), (0.08, 12)])
def test_a_caller_may_tick_at_any_rate_and_never_gets_a_burst(step_s, frames):
    bench = Bench.engaged(speed_mps=10)
    times = tick_times(bench, step_s, 1.0)
    assert len(times) == pytest.approx(frames, abs=1)
    assert min(later - earlier for earlier, later in pairwise(times)) > 0.015
    assert (bench.mode, bench.car.chimes) == ("engaged", [])


@rule("STR-1")
@pytest.mark.parametrize(("late_ms", "next_ms"), [(0, 20), (4, 20), (6, 26), (45, 65)])
def test_a_slightly_late_frame_keeps_the_phase_and_a_later_one_starts_afresh(late_ms, next_ms):
    bench = Bench.engaged(speed_mps=10)
    bench.tick()
    due_s = bench.core.next_deadline
    assert bench.core.tick(due_s - 0.001) == []
    bench.stall(due_s + late_ms / 1000 - bench.now)
    assert (len(bench.tick()), bench.tick()) == (3, [])
    assert bench.core.next_deadline == pytest.approx(due_s + next_ms / 1000)


@rule("STR-1", "REA-1")
def test_an_early_release_starts_a_new_period():
    bench = Bench.engaged(speed_mps=10)
    bench.run(0.017)
    bench.disengage()
    bench.run(0.05)
    assert [round((time_s - bench.since) * 1000) for time_s, _ in bench.timed(BrakeCommand)] == [
        0,
        17,
        37,
        57,
    ]


@rule("STR-2")
def test_denied_commands_leave_no_gap_and_no_trace():
    client = sends(STRAIGHT, Throttle(fraction=0.1), Shift(gear="park"), Ulc(speed_mps=3))
    bench = Bench.engaged(speed_mps=10)
    assert [each.verdict for each in client(bench)] == ["passed", "passed", "denied", "denied"]
    bench.run(0.3, client)
    assert {type(each) for each in bench.sent()} == set(COMMANDS.values())
    assert [bench.gaps_ms(kind) for kind in COMMANDS.values()] == [{20}] * 3


@rule("STR-2")
def test_of_a_flood_of_commands_the_newest_wins():
    bench = Bench.engaged(model="aviator")
    for step in range(500, 0, -1):
        sends(Steer.from_degrees(step), Brake(decel_mps2=step / 100))(bench)
    brake, _, steering = bench.tick()
    assert (brake.value, steering.angle_deg, bench.tick()) == (0.01, 1, [])


@rule("STR-4")
@both_brakes
def test_ignore_quiet_torque_mode_and_reserved_bits_are_never_sent(model):
    bench = Bench.engaged("watchdog", model, client=hold)
    sends(Shift(gear="drive"), TurnSignal(side="right"))(bench)
    bench.run(0.7, hold)
    bench.run(0.3, sends(Steer(angle_rad=-9), Throttle(pedal=9)))
    bench.run(0.4)
    bench.car.driver.press_brake()
    bench.run(0.3)
    frames = [each.frame for each in bench.wire if each.sender == "supervisor"]
    assert {each.arbitration_id for each in frames} == set(USED_BITS)
    for frame in frames:
        assert int.from_bytes(frame.data, "little") & ~USED_BITS[frame.arbitration_id] == 0, frame
        assert not (frame.is_extended_id or frame.is_fd or frame.is_remote_frame or frame.is_rx)


@rule("STR-4")
def test_quiet_is_sent_by_policy_and_silences_an_override():
    bench = Bench.engaged(changed(steering={"quiet": True}), speed_mps=10)
    bench.car.driver.grab_wheel()
    bench.run(0.3, cruise)
    assert {each.quiet for each in bench.sent(SteeringCommand)} == {True}
    assert (bench.mode, bench.car.chimes) == ("overridden", [])


@rule("STR-5")
@both_brakes
def test_while_not_engaged_the_frames_go_on_and_ask_for_nothing(model):
    bench = Bench.ready("default", model, wheel_angle_deg=90)
    bench.run(0.3, cruise)
    assert {(each[0], each.enable, each.clear) for each in bench.sent()} == {(0, False, False)}
    assert [bench.gaps_ms(kind) for kind in COMMANDS.values()] == [{20}] * 3
    assert not any(module.timeout for module in (bench.car.steering, bench.car.brake, bench.car.throttle))


@rule("STR-5", "REA-5")
def test_a_pause_while_not_engaged_is_no_stall():
    bench = Bench.ready()
    bench.stall(0.2)
    bench.stall(0.06)
    assert bench.engage()
    assert (bench.mode, bench.enabled) == ("engaged", set(COMMANDS))


@rule("STR-5")
def test_after_a_release_the_frames_no_longer_carry_the_clients_last_commands():
    bench = Bench.engaged(speed_mps=10, client=sends(Steer.from_degrees(20), Brake(decel_mps2=2)))
    bench.disengage()
    bench.run(0.1)
    assert {each[0] for each in bench.sent()} == {0}
