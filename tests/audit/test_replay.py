import json
import math
import pickle
import threading
import time
from dataclasses import replace

import can
import pytest

from dbw_supervisor.audit import AuditedSupervisor, replay_log
from dbw_supervisor.audit.arguments import REQUESTS
from dbw_supervisor.audit.calls import pack, unpack
from dbw_supervisor.charts import compose, load_charts
from dbw_supervisor.policy import (
    Accelerate,
    Brake,
    Shift,
    Steer,
    Throttle,
    TurnSignal,
    Ulc,
    apply_rules,
    load_policy,
)
from dbw_supervisor.sim import CarConfig, SimulatedCar
from tests.audit.drives import audited, calls, rechained, records, rolling, short_drive, weave

pytestmark = pytest.mark.rule("AUD-5")


def test_a_drive_replays_identically(eventful, public_key):
    path, rig = eventful
    replay = replay_log(path, key=public_key)
    assert replay.identical
    assert replay.transitions == len(rig.transitions)
    assert replay.frames == sum(each.sender == "supervisor" for each in rig.wire)
    assert pickle.loads(pickle.dumps(replay)) == replay


@pytest.mark.parametrize("name", ["watchdog", "ulc", "steering-only"])
def test_the_policy_in_the_header_is_the_one_replayed(log, name):
    with audited(log, load_policy(name), CarConfig.aviator(gear="drive", speed_mps=4)) as rig:
        rig.wait_ready()
        assert rig.engage()
        rig.run(
            0.5,
            lambda rig: (weave(rig), rig.submit(Ulc(speed_mps=99.0, yaw_rate_radps=0.1, max_accel_mps2=0.5))),
        )
        rig.stop()
        rig.run(0.3)
        rig.reset()
        rig.core.set_problem("bus_failure", "unplugged", rig.now)
        rig.core.shutdown(rig.now)
        rig.run(0.3)
    assert replay_log(log).identical


def test_every_request_is_recorded_with_its_arguments_and_replayed(log):
    policy = load_policy(
        {"format_version": 1, "extends": "default", "heartbeats": {"remote": {"timeout_s": 0.3}}}
    )

    def client(rig):
        rig.core.heartbeat("remote", rig.now)
        rig.submit(Steer(angle_rad=0.0))
        rig.submit(Accelerate(accel_mps2=0.5))

    with audited(log, policy, CarConfig.mkz(gear="drive", speed_mps=8, noise=1.0)) as rig:
        core = rig.core
        rig.run(0.5, client)
        assert rig.engage()
        rig.run(0.5, client)
        core.stop(rig.now, emergency=False)
        core.stop(now=rig.now, emergency=True, by="operator")
        rig.run(0.3, client)
        assert core.status.charts["braking"] == "emergency"
        with pytest.raises(ValueError, match="no heartbeat"):
            core.heartbeat("unknown", rig.now)
        core.reset(rig.now, by="operator")
        core.disengage(rig.now, chime=True)
        core.chime(rig.now)
        rig.run(0.5)
        core.shutdown(rig.now)
    assert {channel[0] for channel, _, _ in calls(log)} >= {*REQUESTS, "accelerate"}
    assert [record["asked"] for record in records(log, "decision") if record["kind"] == "stop"] == [
        {},
        {"emergency": True, "by": "operator"},
    ]
    assert replay_log(log).identical


def test_the_charts_in_the_header_are_the_ones_replayed(log):
    renamed = json.loads(json.dumps(load_charts().documents()).replace('"find_kit"', '"meet_kit"'))
    with audited(log, charts=compose(renamed)) as rig:
        rig.wait_ready()
    assert "meet_kit" in [record["id"] for record in records(log, "transition")]
    assert replay_log(log).identical


@pytest.mark.realtime
def test_a_drive_on_the_real_clock_replays_identically(log):
    core, car = AuditedSupervisor(load_policy("default"), log), SimulatedCar(rolling())

    def loop():
        start, engaged_turns = time.monotonic(), 0
        while engaged_turns < 400 and time.monotonic() < start + 30:
            for frame in car.step(time.monotonic() - start):
                core.receive(frame, time.monotonic())
            if core.status.mode == "engaged":
                engaged_turns += 1
                core.submit(Steer(angle_rad=math.sin(time.monotonic())), time.monotonic())
                core.submit(Brake(decel_mps2=0.1), time.monotonic())
            elif (
                not core.status.active
            ):  # A busy machine may stall the loop, which is one more thing to replay.
                core.reset(time.monotonic())
                core.engage(time.monotonic())
            for frame in core.tick(time.monotonic()):
                car.receive(frame, time.monotonic() - start)
            time.sleep(0.002)

    thread = threading.Thread(target=loop)
    thread.start()
    thread.join()
    core.close(60)
    replay = replay_log(log)
    assert replay.identical and replay.frames > 100
    assert "engaged" in [record["to"] for record in records(log, "transition")]


def test_a_programs_rules_replay_without_the_program(log):
    def careful(command, vehicle):
        if isinstance(command, Throttle):
            return "no throttle here" if rig.now > 0.5 else 1 / 0
        return Steer(angle_rad=command.angle_rad / 2)

    with audited(log, car=rolling(), rules=[careful]) as rig:
        rig.wait_ready()
        rig.engage()
        rig.run(1, weave)
        rig.submit(apply_rules([lambda *_: "ruled elsewhere"], Steer(angle_rad=0.0), rig.status.vehicle))
    codes = {code for record in records(log, "decision") for code in record["codes"]}
    assert codes >= {"rule_limited", "rule_denied", "rule_failed"}
    assert replay_log(log).identical


def test_invalid_commands_and_odd_frames_keep_the_json_strict_and_replay(log):
    class Tagged(Steer):
        tag: str = "mine"

    steer = Steer(angle_rad=0.0)
    values = (math.nan, -math.inf, "0.5", "\ud800", True, None, 10**5000, object(), [1], {"float": "1"})
    invalid = [steer.model_copy(update={"angle_rad": value}) for value in values]
    invalid += [Steer.model_construct(), steer.model_copy(update={"extra": 1}), Brake.model_construct()]
    invalid += [Shift(gear="park").model_copy(update={"gear": "sideways"})]
    kinds = ("is_extended_id", "is_error_frame", "is_remote_frame", "is_fd")
    with audited(log, car=rolling()) as rig:
        rig.wait_ready()
        rig.engage()
        for kind in kinds:
            flags = dict.fromkeys(kinds, False) | {kind: True}
            rig.core.receive(can.Message(arbitration_id=0x65, data=b"\xff" * 8, **flags), rig.now)
        assert [rig.submit(command).reasons[0].code for command in invalid] == ["invalid_command"] * len(
            invalid
        )
        assert rig.submit(Tagged(angle_rad=0.1)) and rig.submit(TurnSignal(side="left"))
        assert rig.submit(steer.model_copy(update={"angle_rad": 1}))
        assert rig.submit(Steer(angle_rad=1e308))
        rig.run(0.1)
        rig.core.tick(rig.now - 1)
        rig.core.tick(math.nan)
        assert rig.status.mode == "faulted"
    for line in log.read_text().splitlines():
        json.loads(line, parse_constant=pytest.fail)
    assert replay_log(log).identical


def test_something_that_is_no_frame_breaks_the_replayed_core_too(log):
    with audited(log) as rig:
        rig.wait_ready()
        rig.core.receive("no frame", rig.now)
    assert records(log, "transition")[-1]["cause"] == "internal_error"
    assert replay_log(log).identical


def test_a_call_made_by_a_subscriber_is_recorded_after_its_cause(log):
    with audited(log, car=rolling()) as rig:
        rig.core.subscribe(lambda transition: transition.target == "engaging" and rig.disengage())
        rig.wait_ready()
        rig.engage()
        rig.run(0.2)
        assert rig.status.last_disengagement.cause == "disengage_requested"
    assert replay_log(log).identical


def test_a_chart_of_the_callers_is_logged_and_not_replayed(log):
    with audited(log, car=rolling()) as rig:
        rig.core.subscribe(lambda each: rig.core.note_transition(replace(each, chart="mine")))
        short_drive(rig, 0.2)
    assert [r["to"] for r in records(log, "transition") if r["chart"] == "mine"] == [
        each.target for each in rig.transitions
    ]
    assert replay_log(log).identical


def change_last(lines, wanted, change):
    record = [r for r in lines if r["event"] == "calls" and any(map(wanted, unpack(r["packed"])))][-1]
    batch = unpack(record["packed"])
    index = max(index for index, call in enumerate(batch) if wanted(call))
    batch[index : index + 1] = change(*batch[index])
    record["packed"] = pack(batch)


@pytest.mark.parametrize("forgery", ["frame", "no frame", "transition", "no transition", "decision"])
def test_a_well_chained_log_that_the_core_did_not_write_is_different(log, forgery):
    with audited(log, car=rolling()) as rig:
        short_drive(rig, 0.2)
    lines = records(log)
    last_transition = [record for record in lines if record["event"] == "transition"][-1]
    if forgery == "frame":
        change_last(lines, lambda call: call[0][0] == "tx", lambda c, t, data: [(c, t, b"\xff" * len(data))])
    elif forgery == "no frame":
        change_last(lines, lambda call: call[0][0] == "tx", lambda *_: [])
    elif forgery == "transition":
        last_transition["cause"] = "driver_override"
    elif forgery == "no transition":
        lines.remove(last_transition)
    else:
        denied = {"outcome": ["denied", []]}
        change_last(lines, lambda call: call[0] == ("steer",), lambda c, t, given: [(c, t, given | denied)])
    log.write_bytes(rechained(lines))
    replay = replay_log(log)
    assert replay.integrity.ok and not replay.identical
    assert replay.difference_counts == {forgery.split()[-1]: 1}


def test_a_cut_log_replays_as_far_as_it_goes_and_does_not_pass(log):
    with audited(log, car=rolling()) as rig:
        short_drive(rig, 0.1)
    lines = log.read_bytes().splitlines(True)
    for count in range(2, len(lines), 3):
        log.write_bytes(b"".join(lines[:count]))
        replay = replay_log(log)
        assert not replay.identical and not replay.differences
    assert "as far as it could be replayed" in str(replay)


def test_another_policy_shows_where_it_would_have_differed(eventful):
    policy = load_policy("default")
    timid = policy.model_copy(update={"brake": policy.brake.model_copy(update={"max_decel_mps2": 0.8})})
    replay = replay_log(eventful[0], timid)
    first = next(each for each in replay.differences if each.aspect == "decision")
    assert (first.recorded, first.replayed) == (
        "brake decel_mps2=1 passed",
        "limited to decel_mps2=0.8 [brake_saturated]",
    )
    assert first.count > 40 and "Open loop" in str(replay)
    assert replay_log(eventful[0], policy).identical
