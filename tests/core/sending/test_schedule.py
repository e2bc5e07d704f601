"""The frames follow a steady client, and harder braking goes out at once."""

import random
from bisect import bisect_left
from itertools import pairwise
from statistics import mean

import pytest

from dbw_supervisor.assurance.wire import WireMonitor
from dbw_supervisor.core.sending.schedule import Schedule
from dbw_supervisor.policy import Brake, Steer, Throttle
from dbw_supervisor.protocol import BrakeCommand, SteeringCommand, ThrottleCommand
from tests.support.bench import STRAIGHT, Bench, both_brakes, cruise, decel_mps2, sends

rule = pytest.mark.rule
APART_S = 0.0003
LEARNING_S = 0.5
SLACK_S = 2e-4


def cycles(rate_hz, phase_s, jitter_s=0.0, seconds=6.0, size=lambda index: 3):
    """For each cycle of a client, the times of its commands."""
    noise = random.Random(1)
    starts = (
        0.1 + phase_s + index / rate_hz + noise.uniform(-jitter_s, jitter_s)
        for index in range(int(seconds * rate_hz))
    )
    return [[start + each * APART_S for each in range(size(index))] for index, start in enumerate(starts)]


def frame_times(client, steering_index=0, pedal_client=()):
    """For a caller that ticks at each deadline. One command of each of `client`'s cycles steers."""
    commands = [(at, at == cycle[steering_index]) for cycle in client for at in cycle]
    commands += [(at, False) for cycle in pedal_client for at in cycle]
    schedule, times = Schedule(), [0.0]
    schedule.tick(0.0)
    for now, steers in sorted(commands):
        while schedule.due_at < now:
            times.append(schedule.due_at)
            schedule.tick(schedule.due_at)
        schedule.note_command(now, steers=steers)
    return times


def mean_delay_s(client, times):
    """From each command to the next frame, unless a newer one has replaced it by then."""
    delays = []
    for cycle, following in pairwise(client):
        for at in cycle:
            if LEARNING_S < at < times[-1]:
                sent_at = times[bisect_left(times, at - SLACK_S)]
                if sent_at < following[0] or following[0] - cycle[0] > 0.015:
                    delays.append(sent_at - at)
    return mean(delays)


def assert_regular(times):
    assert all(0.01 - SLACK_S <= later - earlier <= 0.03 + SLACK_S for earlier, later in pairwise(times))
    assert (len(times) - 1) / (times[-1] - times[0]) == pytest.approx(50, abs=0.4)


@rule("STR-1")
@pytest.mark.parametrize("jitter_s", [0, 0.0015])
@pytest.mark.parametrize("rate_hz", [100, 50.1, 50, 49, 40, 100 / 3, 33, 30, 25, 20, 10])
def test_a_steady_clients_commands_wait_at_most_3_ms_on_average_at_any_phase(rate_hz, jitter_s):
    for phase_ms in range(20):
        client = cycles(rate_hz, phase_ms / 1000, jitter_s)
        times = frame_times(client, steering_index=-(phase_ms % 2))
        assert mean_delay_s(client, times) <= 0.003, phase_ms
        assert_regular(times)


@rule("STR-1")
@pytest.mark.parametrize("pedal_rate_hz", [50, 20, 10])
def test_of_two_controllers_that_are_out_of_step_the_one_that_steers_is_followed(pedal_rate_hz):
    steering = cycles(50, 0.004, 0.0005, size=lambda index: 1)
    for phase_ms in range(20):
        times = frame_times(
            steering, pedal_client=cycles(pedal_rate_hz, phase_ms / 1000, size=lambda index: 2)
        )
        assert mean_delay_s(steering, times) <= 0.003, phase_ms
        assert_regular(times)


@rule("STR-1")
def test_a_cycle_with_fewer_commands_than_the_last_waits_only_a_moment_for_the_rest():
    client = cycles(50, 0.007, size=lambda index: 1 + index % 2)
    assert mean_delay_s(client, frame_times(client)) <= 0.002


@rule("STR-1", "STR-2")
@pytest.mark.parametrize("seed", range(10))
def test_no_client_can_cause_a_gap_or_a_burst(seed):
    choose, now, client = random.Random(seed), 0.0, []
    while now < 20:
        period_s = choose.choice([0.0005, 0.004, 0.013, 0.019, 0.021, 0.035, 0.11, 0.3])
        for _ in range(choose.randrange(1, 15)):
            now += period_s * choose.uniform(0.8, 1.2)
            client.append([now])
    assert_regular(frame_times(client))


def play(bench, client, commands):
    """Submit `commands(cycle's index)` at the client's times, counted from now."""
    began_at = bench.now
    for index, cycle in enumerate(client):
        for at, command in zip(cycle, commands(index), strict=False):
            bench.run(began_at + at - bench.now)
            bench.submit(command)
    bench.run(0.001)
    return [[began_at + at for at in cycle] for cycle in client]


def wire_violations(bench):
    monitor = WireMonitor(bench.policy, guarded=True)
    return [
        found
        for time_s, _, frame in bench.wire
        for found in monitor.observe(time_s, frame.arbitration_id, bytes(frame.data))
    ]


@rule("STR-1", "LIM-2", "WDC-2")
@pytest.mark.parametrize("rate_hz", [100, 50, 33, 20])
def test_following_a_client_upsets_neither_the_kit_nor_the_steerings_rate_limit(rate_hz):
    bench = Bench.engaged("watchdog", speed_mps=10)

    def slalom(index):
        return (
            Steer.from_degrees(60 if index // rate_hz else -60),
            Brake(decel_mps2=0),
            Throttle(fraction=0.1),
        )

    client = play(bench, cycles(rate_hz, 0.003, 0.001, seconds=2), slalom)
    steering = bench.timed(SteeringCommand)
    assert mean_delay_s(client[rate_hz // 2 :], [at for at, _ in steering]) <= 0.003
    for (then, earlier), (now, later) in pairwise(steering):
        assert abs(later.angle_deg - earlier.angle_deg) <= later.rate_degps * (now - then) + 0.11
    assert max(each.angle_deg for _, each in steering) == pytest.approx(60)
    assert (bench.mode, bench.car.chimes, bench.car.watchdog.source) == ("engaged", [], None)
    assert wire_violations(bench) == []


@rule("STR-1")
@pytest.mark.parametrize("ticks_per_command", [1, 2, 5])
@pytest.mark.parametrize("command_phase_s", [0, 0.007, 0.02])
def test_a_caller_that_ticks_every_20_ms_gets_frames_at_each_tick(ticks_per_command, command_phase_s):
    bench = Bench.engaged(speed_mps=10)
    bench.tick()
    for index in range(30):
        bench.stall(command_phase_s)
        if index % ticks_per_command == 0:
            cruise(bench)
        bench.stall(0.02 - command_phase_s)
        assert len(bench.tick()) == 3


@rule("LIM-4")
@both_brakes
@pytest.mark.parametrize("after_ms", [1, 5, 12, 19])
@pytest.mark.parametrize("ask", [sends(Brake(decel_mps2=2)), Bench.stop], ids=["brake", "stop"])
def test_markedly_harder_braking_goes_out_at_once_with_the_throttle_at_rest(model, after_ms, ask):
    bench = Bench.engaged("watchdog", model, speed_mps=10, client=cruise)
    bench.run(after_ms / 1000, cruise)
    asked_at = bench.mark().now
    ask(bench)
    assert bench.core.next_deadline == asked_at
    bench.run(0.15, sends(STRAIGHT))
    (sent_at, brake), throttle = bench.timed(BrakeCommand)[0], bench.sent(ThrottleCommand)[0]
    assert (sent_at, throttle.value) == (asked_at, 0) and decel_mps2(brake) == pytest.approx(2)
    assert max(bench.gaps_ms(BrakeCommand)) <= 30 and bench.car.watchdog.source is None


@rule("STR-1")
@pytest.mark.parametrize("decel", [1.4, 0])
def test_slightly_harder_or_softer_braking_waits_for_its_frame(decel):
    bench = Bench.engaged(speed_mps=10, client=sends(STRAIGHT, Brake(decel_mps2=1)))
    bench.run(0.025)
    bench.submit(Brake(decel_mps2=decel))
    assert bench.tick() == []


@rule("STR-1")
def test_braking_that_is_withdrawn_before_its_frame_hurries_nothing():
    bench = Bench.engaged(speed_mps=10, client=sends(STRAIGHT, Brake(decel_mps2=1)))
    bench.run(0.025)
    bench.submit(Brake(decel_mps2=5))
    bench.submit(Brake(decel_mps2=1))
    assert bench.tick() == []


@rule("STR-1")
def test_a_brake_that_the_ulc_works_hurries_nothing():
    bench = Bench.engaged("ulc")
    bench.run(0.015)
    bench.stop()
    assert bench.tick() == []


@rule("STR-1", "LIM-4")
def test_not_even_braking_floods_the_bus():
    bench = Bench.engaged(speed_mps=20)
    for step in range(1000):
        sends(STRAIGHT, Brake(decel_mps2=step % 7))(bench)
        bench.run(0.001)
    assert len(bench.sent(BrakeCommand)) <= 54
    assert wire_violations(bench) == []
