"""From the publishing of a `control_cmd` to its steering frame on a local bus, against a bare rclpy echo.

It runs inside the confined environment of `make test-ros`, which it builds if need be.
"""

import json
import math
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from dbw_supervisor.protocol import SteeringCommand, decode, encode
from dbw_supervisor.runtime.bus.spec import open_bus, parse_bus
from tests.ros.processes import IS_CONFINED, POLICY, Scene

from .figures import Figure, percentile

ROOT = Path(__file__).parents[1]
SAMPLES = 1000
WARM_UP = 100
PERIOD_S = 0.03
# The wheel is turned steadily, so that each frame shows which command it answers.
STEP_DEG = 0.3
STEERING_RATIO = 14.8
TOPIC = "/control/command/control_cmd"


def _echo(bus_name: str) -> None:
    import rclpy
    from autoware_control_msgs.msg import Control

    def answer(message: Any) -> None:
        angle_deg = math.degrees(message.lateral.steering_tire_angle) * STEERING_RATIO
        bus.send(encode(SteeringCommand(angle_deg=angle_deg, enable=True)))

    rclpy.init(args=[])
    node, bus = rclpy.create_node("echo"), open_bus(*parse_bus(bus_name))
    node.create_subscription(Control, TOPIC, answer, 1)
    rclpy.spin(node)


def _delays_ms(*, supervised: bool) -> list[float]:
    import rclpy
    from autoware_control_msgs.msg import Control
    from autoware_vehicle_msgs.srv import ControlModeCommand

    with Scene() as scene, rclpy.Context() as context, open_bus(*parse_bus(scene.local_bus)) as bus:
        scene.start_product("sim", scene.local_bus)
        node = rclpy.create_node("benchmark", context=context)
        publisher = node.create_publisher(Control, TOPIC, 1)
        if supervised:
            product = scene.start_product("autoware", "--vehicle", scene.local_bus, "--policy", POLICY)
            client = node.create_client(ControlModeCommand, "/control/control_mode_request")
            scene.until(lambda: client.service_is_ready() and product.said("standby"))
            time.sleep(2)
            client.call_async(ControlModeCommand.Request(mode=1))
        else:
            scene.start("-m", __spec__.name, scene.local_bus)
        scene.until(publisher.get_subscription_count)

        published_at, frames, message, start = [], [], Control(), time.monotonic()
        for number in range(WARM_UP + SAMPLES + 10):
            message.lateral.steering_tire_angle = math.radians(number * STEP_DEG) / STEERING_RATIO
            published_at.append(time.time())
            publisher.publish(message)
            while (left_s := start + (number + 1) * PERIOD_S - time.monotonic()) > 0:
                if (frame := bus.recv(left_s)) and frame.arbitration_id == 0x064:
                    frames.append(frame)
        node.destroy_node()

    answered_at: list[float] = []
    for frame in frames:
        if (command := decode(frame)).enable:
            answered_at += [frame.timestamp] * (round(command.angle_deg / STEP_DEG) + 1 - len(answered_at))
    if len(answered_at) < WARM_UP + SAMPLES:
        sys.exit("the engagement did not last; use an idle machine")
    return [(answered_at[n] - published_at[n]) * 1000 for n in range(WARM_UP, WARM_UP + SAMPLES)]


def run() -> list[Figure]:
    subprocess.run(["make", "--silent", ".venv-ros/.has-ros"], cwd=ROOT, check=True)
    command = ["tests/ros/confined.sh", ".venv-ros", "-m", __name__, "--confined"]
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    ours, bare = json.loads(output.splitlines()[-1])
    return [
        Figure(f"control_cmd to its frame, {name}", percentile(ours, share), "ms", percentile(bare, share))
        for name, share in (("median", 0.5), ("p99", 0.99))
    ]


if __name__ == "__main__":
    if not IS_CONFINED:
        sys.exit("run `python -m benchmarks autoware_delay`, which keeps the ROS nodes off the network")
    if sys.argv[1] == "--confined":
        print(json.dumps([_delays_ms(supervised=True), _delays_ms(supervised=False)]))
    else:
        _echo(sys.argv[1])
