"""Whole programs, over slcan: what the car sees when a client or its supervisor hangs, dies or is told to."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from dbw_supervisor import Guard, GuardError
from dbw_supervisor.protocol import Id
from dbw_supervisor.sim import CarConfig, SimulatedCar
from dbw_supervisor.sim.running_car import RunningCar
from tests.runtime.pty_hub import SLCAN_OPTIONS, PtyHub
from tests.runtime.realtime import coast, longest_gap_s, realtime, wait_until

CHARTS = Path(__file__).parents[3] / "statecharts"

# A plain script: no __main__ guard, no `with` and no close().
SCRIPT = """
import ctypes, signal, sys, time
import can
from dbw_supervisor import Brake, Guard, Steer

runs_in, channel, policy, log = sys.argv[1:]
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGUSR1, lambda *_: ctypes.PyDLL(None).sleep(2))  # PyDLL keeps the GIL.
if runs_in == "thread":
    guard = Guard(can.Bus(channel, "slcan", sleep_after_open=0), policy, log)
else:
    guard = Guard.open("slcan", channel, policy, log, sleep_after_open=0)
guard.wait_ready(10)
assert guard.engage()
while guard.status.mode == "engaged":
    guard.submit(Steer(angle_rad=0.0))
    guard.submit(Brake(decel_mps2=0.0))
    time.sleep(0.02)
print(guard.status.last_disengagement.cause)
"""


def supervisor_of(log):
    """The process that has this test's log open, if any."""
    for descriptors in Path("/proc").glob("[0-9]*/fd"):
        with suppress(OSError):
            is_child = (
                b"dbw_supervisor.runtime.guard.child_process" in (descriptors.parent / "cmdline").read_bytes()
            )
            if is_child and any(each.readlink() == log for each in descriptors.iterdir()):
                return int(descriptors.parent.name)
    return None


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


class Scene:
    def __init__(self, hub, running, folder):
        self.hub, self.running, self.car = hub, running, running.car
        self.channel, self.log, self.script = hub.plug("guard"), folder / "log.jsonl", folder / "drive.py"
        self.client = self.supervisor = None

    def start_client(self, runs_in="process", policy="default"):
        self.script.write_text(SCRIPT)
        command = [sys.executable, self.script, runs_in, self.channel, policy, self.log]
        self.client = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
        )
        wait_until(lambda: self.car.steering.enabled or self.client.poll() is not None, 60)
        assert self.client.poll() is None, self.client.stderr.read()
        self.supervisor = self.client.pid if runs_in == "thread" else supervisor_of(self.log)
        self.engaged_at = self.await_frames(10)

    def await_frames(self, count):
        before = len(self.hub.sent_by("guard", Id.BRAKE_COMMAND))
        wait_until(lambda: len(self.hub.sent_by("guard", Id.BRAKE_COMMAND)) >= before + count, 5)
        return self.hub.sent_by("guard", Id.BRAKE_COMMAND)[before].time_s

    def assert_stopped_and_held(self):
        wait_until(lambda: self.car.speed_mps == 0 or not self.car.brake.enabled, 5)
        self.await_frames(10)
        assert self.car.speed_mps == 0 and self.car.brake.enabled
        assert (
            self.car.chimes or self.car.watchdog.armed
        )  # Armed, this firmware has no way to chime in a stop.
        assert is_running(self.supervisor)

    def take_over(self):
        self.running.do(lambda car: car.driver.press_brake(3000))

    def assert_ended_with_no_gap(self):
        wait_until(lambda: not is_running(self.supervisor))
        for frame_id in (Id.BRAKE_COMMAND, Id.STEERING_COMMAND):
            times = [each.time_s for each in self.hub.sent_by("guard", frame_id)]
            assert longest_gap_s(at for at in times if at >= self.engaged_at) < 0.1
        assert json.loads(self.log.read_text().splitlines()[-1])["event"] == "seal"


@contextmanager
def scene_in(folder):
    car = SimulatedCar(CarConfig.mkz(gear="drive", speed_mps=1.5, full_bus=False))
    with PtyHub(folder) as hub, RunningCar(car, hub.bus("car")) as running:
        scene = Scene(hub, running, folder)
        try:
            yield scene
        finally:
            if pid := supervisor_of(scene.log):
                os.kill(pid, signal.SIGKILL)
            if scene.client:
                with scene.client:
                    scene.client.kill()


@pytest.mark.rule("RUN-2", "RUN-1")
@realtime
def test_a_client_that_holds_the_gil_for_two_seconds_gets_a_controlled_stop(tmp_path):
    with scene_in(tmp_path) as scene:
        scene.start_client()
        scene.client.send_signal(signal.SIGUSR1)
        scene.await_frames(110)
        scene.assert_stopped_and_held()
        scene.take_over()
        scene.assert_ended_with_no_gap()
        printed, warned = scene.client.communicate(timeout=15)
        assert printed == "client_timeout\n" and "take over with the brake" in warned


@pytest.mark.rule("RUN-2", "RUN-5", "WDC-4")
@realtime
def test_a_killed_client_gets_a_controlled_stop_and_an_armed_kit_frames_until_park(tmp_path):
    with scene_in(tmp_path) as scene:
        scene.start_client(policy="watchdog")
        scene.client.stderr.close()  # The supervisor's too.
        os.killpg(scene.client.pid, signal.SIGKILL)
        scene.assert_stopped_and_held()
        with pytest.raises(GuardError, match="another supervisor"):
            Guard.open("slcan", os.path.realpath(scene.channel), **SLCAN_OPTIONS)
        scene.take_over()
        wait_until(lambda: not scene.car.brake.enabled)
        scene.await_frames(20)
        scene.running.do(lambda car: car.driver.shift("park"))
        scene.assert_ended_with_no_gap()
        assert scene.car.watchdog.armed and scene.car.watchdog.source is None


@pytest.mark.rule("RUN-6", "REA-10")
@pytest.mark.parametrize(
    ("runs_in", "target", "number"),
    [
        ("process", "group", signal.SIGINT),
        ("process", "group", signal.SIGTERM),
        ("process", "supervisor", signal.SIGTERM),
        ("thread", "group", signal.SIGTERM),
    ],
)
@realtime
def test_a_signal_ends_safely_in_a_moving_car_however_often_it_comes(tmp_path, runs_in, target, number):
    with scene_in(tmp_path) as scene:
        scene.start_client(runs_in)
        for _ in range(3):
            os.kill(-scene.client.pid if target == "group" else scene.supervisor, number)
            scene.await_frames(5)
        scene.assert_stopped_and_held()
        scene.take_over()
        scene.assert_ended_with_no_gap()
        assert "take over with the brake" in scene.client.communicate(timeout=15)[1]


@pytest.mark.rule("RUN-3", "RUN-5", "STR-3")
@realtime
def test_a_killed_supervisor_is_known_at_once_and_the_kit_times_out_and_chimes(tmp_path):
    with scene_in(tmp_path) as scene:
        guard = Guard.open("slcan", scene.channel, audit=scene.log, charts=CHARTS, **SLCAN_OPTIONS)
        pid, causes = supervisor_of(scene.log), []
        guard.subscribe(lambda transition: causes.append(transition.cause))
        guard.wait_ready(10)
        assert guard.engage() and all(coast(guard)) and not scene.car.chimes
        os.kill(pid, signal.SIGKILL)
        wait_until(lambda: "supervisor_lost" in causes, 0.5)
        status = guard.status
        assert (status.mode, status.active) == ("faulted", False)
        assert status.last_disengagement.cause == "supervisor_lost"
        assert [each.reasons[0].code for each in coast(guard)] == ["supervisor_lost"] * 2
        with pytest.raises(GuardError, match="take over"):
            guard.wait_ready()
        wait_until(lambda: scene.car.chimes)
        assert scene.car.steering.timeout and not scene.car.brake.enabled
        guard.close(1)
        Guard.open("slcan", scene.channel, **SLCAN_OPTIONS).close(10)  # The lock went with it.


@realtime
def test_a_child_that_cannot_start_says_why_and_leaves_no_log(tmp_path, monkeypatch):
    with pytest.raises(GuardError, match=r"cannot open slcan:.*No such file"):
        Guard.open("slcan", str(tmp_path / "absent"), audit=tmp_path / "log.jsonl")
    with pytest.raises(GuardError, match="cannot be passed"):
        Guard.open("slcan", str(tmp_path / "absent"), callback=lambda: None)
    monkeypatch.setattr(sys, "executable", "/bin/false")
    with pytest.raises(GuardError, match="the supervisor's process"):
        Guard.open("slcan", str(tmp_path / "absent"), audit=tmp_path / "log.jsonl")
    assert not list(tmp_path.iterdir())
