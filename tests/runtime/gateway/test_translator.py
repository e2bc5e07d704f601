"""What reaches the car and the client: commands, gears, signals, the ULC, listed ids, echoes and floods."""

import random
import tracemalloc

import can
import pytest

from dbw_supervisor.assurance.gateway.clients import HABITS, Apollo, VendorDriver, VendorUlc
from dbw_supervisor.assurance.gateway.frames import (
    BRAKE,
    EN,
    IGNORE,
    SIGNAL,
    STEERING,
    THROTTLE,
    frame,
    pedal_frame,
    steering_frame,
)
from dbw_supervisor.assurance.wire import WireMonitor
from dbw_supervisor.protocol import (
    COMMAND_IDS,
    BrakeCommand,
    GearCommand,
    SteeringCommand,
    ThrottleCommand,
    UlcConfig,
)
from dbw_supervisor.runtime.gateway.service import FRAMES_PER_TURN
from tests.runtime.gateway.bench import Bench

each_habit = pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)


def replacing(replacement):
    return lambda each: replacement if each.arbitration_id == replacement.arbitration_id else each


def gear_frames(bench):
    return [each.gear for _, each in bench.sent(GearCommand) if each.gear]


@pytest.fixture
def listing(tmp_path):
    path = tmp_path / "policy.yaml"
    path.write_text("format_version: 1\nextends: default\ngateway: {forward_ids: [0x123]}\n")
    return path


@pytest.mark.rule("GW-1", "LIM-1", "LIM-5", "STR-1")
@each_habit
def test_commands_are_limited_and_the_wire_stays_clean(habit):
    bench, wire = Bench(habit(), speed_mps=15), []
    for listeners in (bench.loop.listeners, bench.loop.sent_listeners):
        listeners.append(lambda each, now: wire.append((now, each.arbitration_id, bytes(each.data))))
    plan = bench.engaged().client.plan
    plan.angle_deg, plan.throttle = 400, 1.0
    bench.run(0.9)
    assert bench.car.throttle_fraction == pytest.approx(0.6, abs=0.01)
    assert 20 < bench.car.wheel_angle_deg < 60
    assert bench.told_of("limited").count("lateral_accel") == 1  # One line, and a count.
    assert {each["code"]: each["count"] for each in bench.operator("status")["complaints"]}[
        "lateral_accel"
    ] > 30
    bench.run(1.5)
    assert bench.core.status.last_disengagement.cause == "steering_excess"
    monitor = WireMonitor(bench.policy, guarded=True)
    assert [violation for each in wire for violation in monitor.observe(*each)] == []


@pytest.mark.rule("GW-1", "LIM-4")
@pytest.mark.parametrize(
    ("unit", "raw", "decel_mps2"),
    [
        (0, 0x4000, 925 / 600),
        (1, 0x4000, 925 / 600),
        (2, 0x8000, 1706 / 600),
        (3, 1200, 2),
        (4, 1200, 2),
        (6, 2500, 2.5),
    ],
)
def test_every_brake_unit_brakes(unit, raw, decel_mps2):
    bench = Bench(VendorDriver()).engaged()
    bench.tamper = replacing(pedal_frame(BRAKE, raw, EN, unit=unit))
    bench.run(0.1)
    assert bench.car.braking_mps2 == pytest.approx(decel_mps2, abs=0.02)


@pytest.mark.rule("LIM-2")
@pytest.mark.parametrize(("firmware", "rate_degps"), [("2.1.0", 50), ("2.3.0", 100)])
def test_the_clients_rate_is_read_in_the_kits_dialect(firmware, rate_degps):
    bench = Bench(Apollo(), speed_mps=1, steering_firmware=firmware).engaged()
    bench.tamper = replacing(steering_frame(300, EN, svel=25))
    bench.run(1)
    last = bench.sent(SteeringCommand)[-1][1]
    assert last.rate_degps == pytest.approx(rate_degps, abs=4)
    assert last.angle_deg == pytest.approx(rate_degps, rel=0.05)


@pytest.mark.rule("STR-4", "REA-1")
def test_ignore_quiet_and_the_other_bits_are_never_passed_on():
    bench = Bench(VendorDriver()).engaged()
    bench.tamper = replacing(steering_frame(0, EN | IGNORE | 0x08 | 0x10 | 0x40))
    bench.run(0.2)
    assert {each.data[2] for _, each in bench.bus.sent if each.arbitration_id == STEERING} == {0, EN}
    assert not any(each.auto_brake_lights for _, each in bench.sent(BrakeCommand))
    assert bench.told_of("limited") == ["ignore_dropped"] and bench.override().car.chimes


@pytest.mark.rule("LIM-3", "BUS-4")
@pytest.mark.parametrize(
    ("bad", "code"),
    [(steering_frame(20, EN | 0x80), "torque_mode"), (pedal_frame(BRAKE, 900, EN, unit=9), "unknown_unit")],
)
def test_what_cannot_be_limited_is_denied_and_ends_in_a_stop_or_never_engages(bad, code):
    bench = Bench(Apollo()).engaged()
    bench.tamper = replacing(bad)
    bench.run(0.3)
    assert bench.mode == "stopping" and bench.told_of("denied") == [code]
    assert all(each.torque_nm is None for _, each in bench.sent(SteeringCommand))
    bench = Bench(Apollo()).ready()
    bench.tamper = replacing(bad)
    assert bench.enable().mode == "standby" and bench.told_of("refused") == [code]


@pytest.mark.rule("LIM-6")
@each_habit
def test_a_gear_asked_for_before_the_brake_is_confirmed_is_sent_once(habit):
    bench = Bench(habit(), gear="park", speed_mps=0).engaged()
    bench.client.plan.gear = "drive"
    bench.run(0.3)
    assert not gear_frames(bench) and bench.told_of("denied") == ["shift_without_brake"]
    bench.client.plan.brake = 0.3
    bench.run(2)
    assert bench.car.gear == "drive" and gear_frames(bench) == ["drive"]


@pytest.mark.rule("LIM-6")
@pytest.mark.parametrize("speed_mps", [0, 0.8])
def test_a_gear_asked_for_once_is_not_kept_for_long_nor_until_the_car_stops(speed_mps):
    bench = Bench(VendorDriver(), gear="drive" if speed_mps else "park", speed_mps=speed_mps).engaged()
    bench.client.plan.gear = "reverse"
    bench.run(0.05 if speed_mps else 1.2)
    bench.client.plan.brake = 0.8
    bench.run(1.5)
    assert bench.car.speed_mps == 0 and not gear_frames(bench)


@pytest.mark.rule("LIM-6")
def test_an_endless_gear_command_is_tried_three_times_and_again_only_when_asked_anew():
    bench = Bench(Apollo(), gear="park", speed_mps=0).engaged()
    bench.car.faults.reject_shifts("vehicle")
    bench.client.plan.brake, bench.client.plan.gear = 0.3, "drive"
    bench.run(6)
    assert gear_frames(bench) == ["drive"] * 3 and bench.told_of("denied").count("shift_failed") == 1
    bench.car.faults.clear()
    bench.client.plan.gear = "neutral"
    bench.run(1)
    assert bench.car.gear == "neutral"


@pytest.mark.rule("LIM-7")
@each_habit
def test_the_turn_signal_ends_200_ms_after_its_last_frame(habit):
    bench = Bench(habit()).engaged()
    bench.client.plan.side = "left"
    bench.run(0.6)
    bench.tamper = lambda each: None if each.arbitration_id == SIGNAL else each
    bench.run(0.14)
    assert bench.car.turn_signal == "left"
    bench.run(0.1)
    assert bench.car.turn_signal == "none" and bench.mode == "engaged"


@pytest.mark.rule("LIM-9", "GW-6")
@pytest.mark.parametrize("only_while_enabled", [False, True])
def test_a_ulc_client_drives_inside_the_policys_limits(only_while_enabled):
    bench = Bench(VendorUlc(only_while_enabled=only_while_enabled), "ulc").ready().enable()
    bench.client.speed_mps, bench.client.curvature_per_m = 7, 0.01
    bench.enable(3)
    assert bench.car.speed_mps > 6.5 and bench.car.yaw_rate_radps == pytest.approx(0.07, abs=0.015)
    assert {each.accel_mps2 for _, each in bench.sent(UlcConfig)} == {1.5}
    assert not bench.sent(ThrottleCommand)
    bench.override().run(1)
    assert bench.enable(0.6).mode == "engaged" and bench.client.enabled


@pytest.mark.rule("LIM-9", "LIM-8")
def test_the_ulcs_acceleration_mode_and_a_ulc_client_under_a_direct_policy_are_refused():
    bench = Bench(VendorUlc(), "ulc").engaged()
    bench.client.mode_bits = 0x40
    bench.run(0.3)
    assert bench.mode == "stopping" and "ulc_mode" in bench.told_of("denied")
    bench = Bench(VendorUlc()).ready().enable(0.7)
    assert bench.told_of("refused") == ["partly_enabled"] and not bench.client.enabled


@pytest.mark.rule("GW-1")
def test_reports_reach_the_client_as_they_are_and_commands_do_not():
    bench, heard = Bench(VendorDriver(), full_bus=True), {}
    bench.bus.echoes = True
    bench.loop.listeners.append(lambda each, now: heard.update({each.arbitration_id: each.data}))
    bench.engaged().run(1.1)
    shown = {frame_id: each.data for frame_id, each in bench.port.shown.items()}
    assert BRAKE in heard and len(shown) > 15
    assert shown == {frame_id: data for frame_id, data in heard.items() if frame_id not in COMMAND_IDS}


@pytest.mark.rule("GW-1", "BUS-1")
def test_only_listed_ids_are_forwarded_at_a_limited_rate_and_no_echo_comes_round(listing):
    bench = Bench(VendorDriver(), listing)
    bench.bus.echoes = bench.port.echoes = True
    bench.put(frame(0x123, b"early"))
    bench.engaged()
    bench.bus.inbox.append(frame(0x200, b"car"))
    bench.put(frame(0x123, b"once"))
    bench.run(0.5)
    assert [each.data for _, each in bench.bus.sent if each.arbitration_id == 0x123] == [b"once"]
    assert 0x200 in bench.port.shown and 0x123 not in bench.port.shown and not bench.told_of("denied")
    for _ in range(100):
        bench.put(
            *[frame(0x123, b"flood")] * 10, frame(0x124, b""), frame(0x61, bytes(8)), frame(0x7E, bytes(8))
        )
        bench.put(can.Message(arbitration_id=0x123, data=b"wide"), frame(BRAKE, b"\1"))
        bench.run(0.01)
    sent = [each.arbitration_id for _, each in bench.bus.sent]
    assert set(sent) == {BRAKE, THROTTLE, STEERING, 0x123} and 100 <= sent.count(0x123) <= 135
    assert bench.mode == "engaged" and bench.told_of("denied") == ["forwarding_limited", "blocked_frame"]


@pytest.mark.rule("GW-1")
def test_nothing_is_forwarded_or_engaged_if_the_client_is_on_the_cars_bus_too():
    bench = Bench(VendorDriver())
    bench.loop.listeners.append(lambda each, now: bench.put(each))
    bench.ready().enable()
    assert not bench.port.shown and bench.modes == ["standby"] and "joined_buses" in bench.told_of("warning")


def garbage(rng):
    frame_id = rng.choice([rng.randrange(0x800), rng.randrange(0x60, 0x80)])
    flags = rng.choice([{}] * 6 + [{"is_remote_frame": True}, {"is_error_frame": True}, {"is_fd": True}])
    data = rng.randbytes(rng.choice([8, 8, rng.randrange(10)]))
    return can.Message(arbitration_id=frame_id, data=data, is_extended_id=rng.random() < 0.1, **flags)


class Flood(Apollo):
    """Ten times Apollo's rate, and as much again of garbage that is no command."""

    def __init__(self):
        super().__init__()
        self.rng = random.Random(1)

    def step(self, now):
        frames = super().step(now) * 10
        noise = [garbage(self.rng) for _ in frames]
        return frames + [each for each in noise if each.arbitration_id not in COMMAND_IDS]


@pytest.mark.rule("GW-8", "REA-1", "STR-1")
def test_a_flood_does_not_delay_the_release_and_is_coalesced():
    bench, submitted, overrides = Bench(Flood()).engaged(), [], []
    submit = bench.core.submit
    bench.core.submit = lambda command, now: submitted.append(command) or submit(command, now)
    bench.run(1)
    assert 150 <= len(submitted) <= 600
    bench.car.driver.grab_wheel()
    while not overrides:
        bench.put(*[steering_frame(0, EN)] * 200)
        waiting = len(bench.port.received)
        bench.turn()
        assert len(bench.port.received) >= waiting - FRAMES_PER_TURN
        overrides = [bench.now] * (bench.mode == "overridden")
    released = [bench.sent(kind)[-1] for kind in (BrakeCommand, ThrottleCommand, SteeringCommand)]
    assert bench.port.received and all(bench.now - at < 0.001 and not each.enable for at, each in released)


@pytest.mark.rule("GW-8", "GW-1")
@pytest.mark.parametrize("policy", ["default", "ulc"])
def test_garbage_breaks_nothing_and_grows_nothing(policy):
    bench, rng, sizes = Bench(None, policy).ready(), random.Random(2), []
    tracemalloc.start()
    try:
        for _ in range(2):
            for _ in range(60):
                bench.put(*(garbage(rng) for _ in range(100)))
                bench.run(0.02)
            assert {each.arbitration_id for _, each in bench.bus.sent} <= COMMAND_IDS
            bench.bus.sent.clear()
            sizes.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert sizes[1] - sizes[0] < 100_000 and len(bench.events) < 60 and "internal_error" not in bench.blockers
