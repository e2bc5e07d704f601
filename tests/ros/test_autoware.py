"""`dbw-supervisor autoware` between a test node with Autoware's habits and the simulator."""

import itertools
import math
import os
import re
import signal
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app
from tests.ros.processes import POLICY, Scene
from tests.runtime.realtime import realtime

AUTONOMOUS, STEER_ONLY, MANUAL, DISENGAGED = 1, 2, 4, 5
DRIVE, REVERSE, PARK, LEFT = 2, 20, 22, 2
LAUNCH_FILE = Path(__file__).parents[2] / "examples/autoware.launch.xml"


class Drive:
    def __init__(self, scene, *words, bus=None, control_topic=(), **car):
        bus = bus or scene.local_bus
        self.scene, self.running = scene, scene.start_car(bus, **car)
        self.car, self._calls = self.running.car, itertools.count()
        self.node = scene.start_product("autoware", "--vehicle", bus, "--policy", POLICY, *words)
        self.controller = scene.start_node("controller", *control_topic)
        scene.fatal = ["faulted:", "Traceback", "error:"]
        scene.until(lambda: self.heard("connected") and self.diagnostics and self.heard("velocity_status"))

    @property
    def diagnostics(self):
        return self.heard("diagnostics") or {}

    def heard(self, topic):
        return self.controller.state.get(topic)

    def call(self, what):
        number = next(self._calls)
        self.controller.tell(call=[number, what])
        return self.scene.until(lambda: self.heard(f"answer {number}"))[0]

    def engage(self, **settings):
        self.controller.tell(**settings)
        self.scene.until(lambda: not any(key.startswith("blocker") for key in self.diagnostics))
        assert self.call(AUTONOMOUS), self.node.lines
        self.scene.until(lambda: self.heard("control_mode") == AUTONOMOUS)

    def until_held(self):
        self.scene.until(lambda: self.node.said("holding:") and abs(self.car.speed_mps) < 0.01)
        assert self.car.brake.enabled


def cruising(scene, speed_mps=5):
    drive = Drive(scene, gear="drive", speed_mps=speed_mps)
    drive.engage(gear=DRIVE, speed=speed_mps)
    return drive


@pytest.mark.rule("LIM-6")
@realtime
def test_it_engages_leaves_park_follows_a_bend_reverses_and_parks(tmp_path):
    with Scene() as scene:
        remap = ("--ros-args", "-r", "/control/command/control_cmd:=/gate/out", "--")
        drive = Drive(scene, *remap, "--audit", tmp_path, control_topic=["/gate/out"])
        car, heard = drive.car, drive.heard
        scene.until(lambda: (heard("control_mode"), heard("gear_status")) == (MANUAL, PARK))
        assert not drive.call(STEER_ONLY)

        drive.engage(gear=DRIVE, speed=3, angle=0.1, turn=LEFT)
        scene.until(lambda: car.speed_mps > 2.5 and heard("velocity_status")[0] > 2.5)
        assert car.wheel_angle_deg == pytest.approx(math.degrees(0.1) * 14.8, abs=2)
        assert heard("steering_status") == pytest.approx(0.1, abs=0.003)
        speed_mps, heading_rate_radps = heard("velocity_status")
        assert heading_rate_radps == pytest.approx(speed_mps * 0.1 / 2.85, rel=0.3)
        assert (car.turn_signal, heard("turn_indicators_status"), heard("gear_status")) == (
            "left",
            LEFT,
            DRIVE,
        )

        drive.controller.tell(speed=0, angle=0)
        scene.until(lambda: car.speed_mps == 0)
        drive.controller.tell(gear=REVERSE, speed=-1.5)
        scene.until(lambda: car.speed_mps < -1.2 and heard("velocity_status")[0] < -1.2)

        drive.controller.tell(gear=PARK, speed=0)
        scene.until(lambda: heard("gear_status") == PARK)
        assert drive.call(MANUAL)
        scene.until(lambda: heard("control_mode") == MANUAL and not car.brake.enabled)
        drive.node.popen.send_signal(signal.SIGINT)
        assert drive.node.popen.wait(30) == 0
    [log] = tmp_path.glob("*.jsonl")
    assert CliRunner().invoke(app, ["audit", "verify", str(log)]).exit_code == 0


@pytest.mark.rule("REA-1", "ENG-6")
@realtime
def test_after_the_driver_s_override_on_a_ros2_bus_only_a_new_request_engages():
    with Scene() as scene:
        drive = Drive(scene, bus="ros2:/can_bus_dbw", gear="drive", speed_mps=5)
        drive.engage(gear=DRIVE, speed=5)
        drive.running.do(lambda car: car.driver.grab_wheel())
        scene.until(lambda: drive.heard("control_mode") == MANUAL and not drive.car.throttle.enabled)
        scene.until(lambda: "let the wheel rest" in drive.diagnostics.get("blocker: driver_on_wheel", ""))
        assert not drive.call(AUTONOMOUS)
        scene.until(lambda: drive.node.said("control mode request 1: denied"))

        drive.running.do(lambda car: car.driver.let_go())
        time.sleep(1.5)
        assert not drive.car.steering.enabled
        drive.engage()


@realtime
def test_an_emergency_brakes_harder_than_a_stop_and_its_end_drives_nothing_on():
    with Scene() as scene:
        drive = cruising(scene, 10)
        drive.controller.tell(emergency=True)
        scene.until(lambda: drive.car.accel_mps2 < -3)
        drive.until_held()
        assert not drive.call(AUTONOMOUS)
        drive.controller.tell(emergency=False)
        scene.until(lambda: "blocker: autoware_emergency" not in drive.diagnostics)
        time.sleep(1)
        assert (drive.heard("control_mode"), drive.car.speed_mps) == (DISENGAGED, 0)


@realtime
def test_under_the_example_launch_file_a_lost_heartbeat_stops_the_car_until_a_reset(tmp_path):
    (policy := tmp_path / "policy.yaml").write_text(
        f"{POLICY.read_text()}heartbeats: {{remote: {{timeout_s: 2}}}}"
    )
    with Scene() as scene:
        given = {
            "vehicle": scene.local_bus,
            "policy": policy,
            "audit": tmp_path,
            "remote_heartbeat": "/button",
        }
        drive = Drive(scene, *launched_words(given), gear="drive", speed_mps=3)
        scene.until(lambda: any("remote" in str(value) for value in drive.diagnostics.values()))
        assert not drive.call(AUTONOMOUS)
        remote = scene.start_node("remote", "/button")
        drive.engage(gear=DRIVE, speed=3)

        remote.tell(pressed=True)
        drive.until_held()
        remote.tell(pressed=False)
        scene.until(lambda: drive.heard("control_mode") == DISENGAGED)
        assert not drive.call(AUTONOMOUS)
        scene.until(lambda: drive.call("reset"))
        time.sleep(1.5)  # Requests in quick succession can count as one.
        drive.engage()
        scene.until(lambda: drive.car.speed_mps > 1)


def launched_words(given):
    """The launch file's command line. The wheels have no `ros2 launch` to run it."""
    launch = ElementTree.parse(LAUNCH_FILE).getroot()
    assert {each.get("name") for each in launch.iter("arg")} == set(given)
    command = re.sub(
        r"\$\(var (\w+)\)", lambda found: str(given[found[1]]), launch.find("executable").get("cmd")
    )
    assert command.startswith("dbw-supervisor autoware ")
    return command.split()[2:]


@pytest.mark.rule("REA-4")
@realtime
def test_a_killed_controller_ends_in_a_stop():
    with Scene() as scene:
        drive = cruising(scene)
        drive.controller.kill()
        drive.until_held()
        assert drive.car.chimes


@pytest.mark.rule("RUN-2")
@realtime
def test_a_hung_executor_ends_in_a_stop():
    with Scene() as scene:
        drive = cruising(scene)
        os.kill(drive.node.popen.pid, signal.SIGSTOP)
        scene.until(lambda: drive.car.speed_mps == 0)
        os.kill(drive.node.popen.pid, signal.SIGCONT)
        drive.until_held()
        scene.until(lambda: drive.heard("control_mode") == DISENGAGED)


def test_ros_s_own_refusal_of_an_argument_is_passed_on():
    with Scene() as scene:
        node = scene.start_product("autoware", "--vehicle", scene.local_bus, "--ros-args", "-r", "nonsense")
        assert node.popen.wait(60) == 2
        scene.until(lambda: node.said("cannot start a ROS node"))
