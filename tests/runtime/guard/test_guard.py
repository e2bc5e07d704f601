"""Guard on a thread, against the real clock."""

import json
import re
import signal
import subprocess
import sys
import threading
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import can
import pytest

from dbw_supervisor import Accelerate, Brake, Guard, GuardError, PolicyError, Steer, Throttle, load_policy
from dbw_supervisor.charts import ChartError, load_charts
from dbw_supervisor.runtime import event_queue
from dbw_supervisor.runtime.guard import client as guard_client
from dbw_supervisor.sim import CarConfig, SimulatedCar
from dbw_supervisor.sim.running_car import RunningCar
from tests.assurance.model.broken import UNSAFE
from tests.charts.editing import edited, save
from tests.runtime.realtime import coast, realtime, wait_until


@contextmanager
def guarded(*, moving=False, **options):
    """Ready to engage. At the end the driver takes over, so that no failure leaves a test waiting."""
    channel = uuid.uuid4().hex
    config = CarConfig.mkz(full_bus=False, **({"gear": "drive", "speed_mps": 1} if moving else {}))
    with can.Bus(channel, "virtual") as bus, can.Bus(channel, "virtual") as far_end:
        guard = Guard(bus, **options)
        with RunningCar(SimulatedCar(config), far_end) as running:
            try:
                guard.wait_ready(10)
                yield guard, running, bus
            finally:
                running.do(lambda car: car.driver.press_brake(3000))
                guard.close(10)


def events(path):
    return [json.loads(each)["event"] for each in path.read_text().splitlines()]


@realtime
def test_a_drive_from_start_to_seal(tmp_path):
    class Mine(Steer):
        label: str = "mine"

    threads = set(threading.enumerate())
    with guarded(audit=tmp_path / "log.jsonl") as (guard, running, _):
        assert guard.engage() and guard.status.mode == "engaged"
        assert guard.submit(Mine(angle_rad=100.0)).verdict == "limited"
        wait_until(lambda: running.car.wheel_angle_deg > 10, meanwhile=lambda: drive(guard))
        assert time.monotonic() - guard.status.time_s < 0.05
        assert guard.stop() and guard.status.mode == "holding"
        assert guard.disengage() and guard.status.mode == "standby"
        with pytest.raises(TypeError, match="expected Steer"):
            guard.submit("left")
    assert "transition" in events(tmp_path / "log.jsonl") and events(tmp_path / "log.jsonl")[-1] == "seal"
    assert guard.engage().reasons[0].code == "shutdown" and not guard.status.active
    with pytest.raises(GuardError, match="has ended"):
        guard.wait_ready()
    wait_until(lambda: set(threading.enumerate()) <= threads)
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def drive(guard):
    guard.submit(Steer(angle_rad=1.0))
    guard.submit(Brake(decel_mps2=1.0))


@realtime
def test_wait_ready_names_what_blocks():
    with Guard.open("virtual", uuid.uuid4().hex) as guard, pytest.raises(TimeoutError, match="sim local:car"):
        guard.wait_ready(0.05)


@pytest.mark.rule("RUN-1")
@realtime
def test_subscribers_may_hang_raise_or_call_back():
    release, modes, never = threading.Event(), [], []
    with guarded() as (guard, _, _):
        guard.subscribe(lambda transition: release.wait())
        guard.subscribe(lambda transition: 1 / 0)
        guard.subscribe(never.append)()

        def call_back(transition):
            if transition.chart == "system":
                modes.append(transition.target)
                if transition.target == "engaged":
                    guard.disengage()
                    guard.close()

        guard.subscribe(call_back)
        assert guard.engage()
        wait_until(lambda: guard.status.blockers and guard.status.blockers[0].code == "shutdown")
        release.set()
        wait_until(lambda: len(modes) == 3)
    assert modes == ["engaging", "engaged", "standby"] and not never


@pytest.mark.rule("RUN-1")
@realtime
def test_a_slow_subscriber_loses_the_oldest_events_and_is_told(caplog):
    release, got = threading.Event(), []
    box = event_queue.EventQueue(lambda event: (release.wait(), got.append(event)))
    for number in range(5000):
        box.put(number)
    release.set()
    box.close()
    box.join(10)
    assert len(got) <= event_queue.CAPACITY + 1 and got[-1] == 4999
    assert "too slow" in caplog.text


@pytest.mark.rule("RUN-1", "LIM-10")
@realtime
def test_rules_run_in_the_caller_and_a_slow_one_ends_in_a_stop():
    callers = set()

    def rule(command, vehicle):
        callers.add(threading.current_thread())
        if isinstance(command, Throttle):
            return f"not in {vehicle.gear}"
        return time.sleep(0.12)

    with guarded(rules=[rule]) as (guard, running, _):
        assert guard.engage()
        assert "not in park" in guard.submit(Throttle(fraction=0.1)).reasons[0].message
        for _ in range(3):
            steered, braked = coast(guard)
            assert steered.reasons[0].code == "too_late" and braked
        assert guard.status.last_disengagement.cause == "client_timeout" and running.car.brake.enabled
    assert callers == {threading.current_thread()}


@pytest.mark.rule("RUN-1")
@realtime
def test_threads_that_flood_each_get_their_own_answer_and_starve_nothing():
    with guarded() as (guard, running, _):
        counts, wrong = [0] * 4, []

        def flood(number):
            command = Brake(decel_mps2=1 + number / 10)
            while (decision := guard.submit(command)) and guard.submit(Steer(angle_rad=0.0)):
                counts[number] += 1
                wrong.extend([decision] * (decision.command != command))

        assert guard.engage()
        threads = [threading.Thread(target=flood, args=(number,)) for number in range(4)]
        for thread in threads:
            thread.start()
        wait_until(lambda: min(counts) > 200 or not guard.status.active)
        running.do(lambda car: car.driver.grab_wheel())
        for thread in threads:
            thread.join()
        assert min(counts) > 200 and not wrong
        assert guard.status.last_disengagement.cause == "driver_override"


@pytest.mark.rule("REA-10", "RUN-6")
@realtime
def test_leaving_by_exception_holds_through_a_timeout_and_ctrl_c(caplog):
    with guarded(moving=True) as (guard, running, _):
        assert guard.engage()
        with pytest.raises(TimeoutError, match="take over"):
            guard.close(timeout=0.01)
        seen = []

        def person():
            try:
                wait_until(lambda: running.car.speed_mps == 0 and guard.status.mode == "holding", 5)
                running.do(lambda car: running._takeover.close())  # As in a real car, nobody answers.
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                wait_until(lambda: "not exiting" in caplog.text, 5)
                seen.append((guard.status.mode, running.car.brake.enabled, running.car.speed_mps))
            finally:
                running.do(lambda car: car.driver.press_brake(3000))

        caplog.clear()
        before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
        with pytest.raises(KeyboardInterrupt) as raised, guard:
            threading.Thread(target=person).start()
            raise RuntimeError("the planner failed")
        signal.signal(signal.SIGINT, before)
        assert seen == [("holding", True, 0)] and guard.status.mode == "overridden"
        assert isinstance(raised.value.__context__, RuntimeError)


@pytest.mark.rule("STR-3", "RUN-3")
@realtime
def test_a_hung_loop_shows_as_faulted_and_the_kit_times_out(monkeypatch):
    monkeypatch.setattr(guard_client, "UNANSWERED_WHILE_CLOSING", 0)
    release = threading.Event()
    with guarded() as (guard, running, bus):
        assert guard.engage()
        bus.send = lambda frame, timeout: release.wait()
        try:
            wait_until(lambda: not guard.status.active, meanwhile=lambda: coast(guard))
            assert guard.status.mode == "faulted" and guard.engage().reasons[0].code == "supervisor_lost"
            assert running.car.chimes and not running.car.steering.enabled
            with pytest.raises(GuardError, match="does not answer"):
                guard.close()
        finally:
            monkeypatch.undo()
            release.set()


@pytest.mark.rule("RUN-4")
@realtime
def test_a_bus_shut_down_under_the_guard_is_a_logged_fault(tmp_path, caplog):
    with guarded(audit=tmp_path / "log.jsonl") as (guard, _, bus):
        bus.shutdown()
        wait_until(lambda: guard.status.mode == "faulted")
    assert "closed bus" in caplog.text and "closed bus" in (tmp_path / "log.jsonl").read_text()


@pytest.mark.rule("RUN-5")
@realtime
def test_a_second_guard_on_a_channel_is_refused_until_the_first_has_ended(tmp_path):
    channel, log = uuid.uuid4().hex, tmp_path / "log.jsonl"
    with can.Bus(channel, "virtual") as bus:
        with Guard(bus), Guard.open("virtual", f"{channel}-other"):
            with pytest.raises(GuardError, match="another supervisor"):
                Guard.open("virtual", channel, audit=log)
            assert not log.exists()
        Guard.open("virtual", channel, audit=log).close()


@realtime
def test_a_failed_start_says_why_and_leaves_nothing_in_the_way(tmp_path):
    channel, log = uuid.uuid4().hex, tmp_path / "log.jsonl"
    for error, words, options in [
        (PolicyError, "default", {"policy": "defualt", "audit": log}),
        (GuardError, "no-key", {"audit": log, "audit_key": tmp_path / "no-key"}),
        (GuardError, "no audit log", {"audit_key": tmp_path / "key"}),
        (GuardError, "bitrate", {"audit": log, "bitrate": 0}),
        (TypeError, "software as text", {"audit": log, "software": 1.4}),
        (TypeError, "each rule", {"audit": log, "rules": ["geofence"]}),
    ]:
        with pytest.raises(error, match=words):
            Guard.open("virtual", channel, **options)
    with pytest.raises(TypeError, match=r"Guard\.open"):
        Guard("socketcan:can0")
    Guard.open("virtual", channel, audit=log).close()
    before = log.read_bytes()
    with pytest.raises(GuardError, match="exists"):
        Guard.open("virtual", channel, audit=log)
    assert log.read_bytes() == before


@realtime
def test_the_manual_s_example_runs_and_imports_nothing_heavy(tmp_path):
    manual = (Path(__file__).parents[3] / "docs" / "api.md").read_text()
    example = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)[0]
    unwanted = {"typer", "hypothesis", "plotly", "dbw_supervisor.assurance"}
    check = f"import sys; assert not {unwanted} & set(sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", example + check], cwd=tmp_path, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 0, done.stderr
    assert "engaging -> engaged" in done.stdout and "engaged -> standby" in done.stdout


@pytest.mark.rule("REA-1")
def test_charts_that_fail_verification_are_refused_before_anything_is_opened(tmp_path):
    policy, mistake = UNSAFE["override_releases_at_once"]
    folder, log = save(edited(mistake), tmp_path), tmp_path / "log.jsonl"
    with can.Bus("unused", "virtual") as bus:
        with pytest.raises(ChartError, match="override_releases_at_once"):
            Guard(bus, policy, log, charts=folder)
        with pytest.raises(TypeError, match="folder"):
            Guard.open("virtual", "unused", policy, log, charts=load_charts(folder))
    assert not log.exists()


@realtime
def test_the_log_names_the_programs_software(tmp_path):
    with can.Bus(uuid.uuid4().hex, "virtual") as bus:
        Guard(bus, audit=tmp_path / "thread.jsonl", software="planner 1.4.2").close()
    Guard.open("local", uuid.uuid4().hex, audit=tmp_path / "process.jsonl", software="planner 1.4.2").close()
    headers = [json.loads(log.read_text().splitlines()[0]) for log in tmp_path.glob("*.jsonl")]
    assert [each["software"] for each in headers] == ["planner 1.4.2"] * 2


@pytest.mark.rule("REA-12")
@realtime
def test_a_heartbeat_is_needed_to_engage_and_its_loss_stops_the_car():
    policy = load_policy(
        {"format_version": 1, "extends": "default", "heartbeats": {"remote": {"timeout_s": 0.5}}}
    )
    car, channel = SimulatedCar(CarConfig.mkz(gear="drive", speed_mps=1)), uuid.uuid4().hex
    with (
        can.Bus(channel, "virtual") as bus,
        RunningCar(car, bus, takes_over=True),
        Guard.open("virtual", channel, policy) as guard,
    ):
        wait_until(lambda: [each.code for each in guard.status.blockers] == ["heartbeat_lost"])
        with pytest.raises(ValueError, match="no heartbeat 'remoet'; it names remote"):
            guard.heartbeat("remoet")
        assert guard.heartbeat("remote") and guard.engage()
        wait_until(lambda: guard.status.mode != "engaged", meanwhile=lambda: coast(guard))
        assert guard.status.last_disengagement.cause == "heartbeat_lost" and car.brake.enabled


@pytest.mark.rule("LIM-10")
@realtime
def test_rules_may_lower_an_acceleration_but_never_see_braking_and_an_emergency_stop_is_latched():
    with guarded(moving=True, rules=[lambda command, vehicle: Accelerate(accel_mps2=0.25)]) as (guard, _, _):
        assert guard.engage()
        assert guard.submit(Accelerate(accel_mps2=1)).command.accel_mps2 == 0.25
        assert guard.submit(Accelerate(accel_mps2=-1)).verdict == "passed"
        assert guard.stop(emergency=True)
        assert guard.status.last_disengagement.cause == "emergency_requested" and not guard.disengage()
