"""Test nodes, written with rclpy alone: python -m tests.ros.nodes NAME.

Each takes settings as lines of JSON on its input, and prints what it has heard ten times a second.
"""

import json
import os
import sys
import threading

import rclpy
from autoware_control_msgs.msg import Control
from autoware_vehicle_msgs import msg as vehicle_msgs
from autoware_vehicle_msgs.srv import ControlModeCommand
from can_msgs.msg import Frame
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Empty
from std_srvs.srv import Trigger
from tier4_vehicle_msgs.msg import VehicleEmergencyStamped

GATE_QOS = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class ScriptedNode(Node):
    def __init__(self, name, **settings):
        super().__init__(name)
        self.settings, self.heard = settings, {}
        self.create_timer(0.1, lambda: print(json.dumps(self.heard), flush=True))
        threading.Thread(target=self._read_settings, daemon=True).start()

    def _read_settings(self):
        for line in sys.stdin:
            self.settings.update(json.loads(line))


class Controller(ScriptedNode):
    """Has the habits of Autoware's: its acceleration is a pedal, and is never marked as defined."""

    def __init__(self, control_topic="/control/command/control_cmd"):
        super().__init__("controller", speed=0.0, angle=0.0, gear=0, turn=0, emergency=False, call=None)
        self.control = self.create_publisher(Control, control_topic, GATE_QOS)
        self.gear, self.turn, self.emergency = (
            self.create_publisher(kind, f"/control/command/{topic}", GATE_QOS)
            for kind, topic in (
                (vehicle_msgs.GearCommand, "gear_cmd"),
                (vehicle_msgs.TurnIndicatorsCommand, "turn_indicators_cmd"),
                (VehicleEmergencyStamped, "emergency_cmd"),
            )
        )
        self.follow(vehicle_msgs.VelocityReport, "velocity_status", "longitudinal_velocity", "heading_rate")
        self.follow(vehicle_msgs.SteeringReport, "steering_status", "steering_tire_angle")
        self.follow(vehicle_msgs.GearReport, "gear_status", "report")
        self.follow(vehicle_msgs.ControlModeReport, "control_mode", "mode")
        self.follow(vehicle_msgs.TurnIndicatorsReport, "turn_indicators_status", "report")
        self.follow(vehicle_msgs.HazardLightsReport, "hazard_lights_status", "report")
        self.create_subscription(DiagnosticArray, "/diagnostics", self.hear_diagnostics, 10)
        self.mode_client = self.create_client(ControlModeCommand, "/control/control_mode_request")
        self.reset_client = self.create_client(Trigger, "/dbw_supervisor/reset")
        self.create_timer(0.03, self.send_control)
        self.create_timer(0.1, self.send_the_rest)

    def follow(self, kind, topic, *fields):
        def hear(message):
            values = [getattr(message, field) for field in fields]
            self.heard[topic] = values[0] if len(values) == 1 else values

        self.create_subscription(kind, f"/vehicle/status/{topic}", hear, 1)

    def hear_diagnostics(self, array):
        [status] = array.status
        self.heard["diagnostics"] = {"level": ord(status.level)} | {kv.key: kv.value for kv in status.values}

    def send_control(self):
        target, message = float(self.settings["speed"]), Control()
        error = abs(target) - abs(self.heard.get("velocity_status", [0.0])[0])
        message.lateral.steering_tire_angle = float(self.settings["angle"])
        message.longitudinal.velocity = target
        message.longitudinal.acceleration = max(-1.5, min(1.5, error)) if target else -1.5
        self.control.publish(message)

    def send_the_rest(self):
        self.gear.publish(vehicle_msgs.GearCommand(command=self.settings["gear"]))
        self.turn.publish(vehicle_msgs.TurnIndicatorsCommand(command=self.settings["turn"]))
        self.emergency.publish(VehicleEmergencyStamped(emergency=self.settings["emergency"]))
        self.heard["connected"] = (
            self.mode_client.service_is_ready()
            and self.reset_client.service_is_ready()
            and all(each.get_subscription_count() for each in (self.control, self.gear, self.emergency))
        )
        if call := self.settings.pop("call", None):
            number, what = call
            if what == "reset":
                answer = self.reset_client.call_async(Trigger.Request())
            else:
                answer = self.mode_client.call_async(ControlModeCommand.Request(mode=what))
            answer.add_done_callback(
                lambda done: self.heard.update({f"answer {number}": [done.result().success]})
            )


class Remote(ScriptedNode):
    """A remote stop button, which beats until it is pressed."""

    def __init__(self, topic):
        super().__init__("remote", pressed=False)
        beats = self.create_publisher(Empty, topic, 1)
        self.create_timer(0.1, lambda: self.settings["pressed"] or beats.publish(Empty()))


class Driver(ScriptedNode):
    """Stands for the vendor's driver, with its topics and queue depths. Its frames are packed by hand."""

    def __init__(self, namespace):
        super().__init__("driver", enable=False, wheel_deg=0)
        self.frames = self.create_publisher(Frame, f"{namespace}/can_tx", 10)
        self.create_subscription(Frame, f"{namespace}/can_rx", self.hear, 100)
        self.create_timer(0.02, self.send_commands)

    def hear(self, frame):
        if frame.id == 0x065:
            data = bytes(frame.data)
            self.heard["wheel_deg"] = int.from_bytes(data[:2], "little", signed=True) / 10
            self.heard["enabled"], self.heard["override"] = bool(data[7] & 1), bool(data[7] & 2)

    def send_commands(self):
        enable = int(self.settings["enable"])
        pedal_at_rest = [*round(0.15 * 0xFFFF).to_bytes(2, "little"), 0x10, enable]
        wheel = [*(self.settings["wheel_deg"] * 10).to_bytes(2, "little", signed=True), enable, 0]
        for identifier, data in ((0x060, pedal_at_rest), (0x062, pedal_at_rest), (0x064, wheel)):
            self.frames.publish(Frame(id=identifier, dlc=8, data=[*data, 0, 0, 0, 0]))


if __name__ == "__main__":
    rclpy.init(args=[])
    node = {"controller": Controller, "remote": Remote, "driver": Driver}[sys.argv[1]](*sys.argv[2:])
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    while not node.settings.get("quit"):
        executor.spin_once()
    node.destroy_node()
    rclpy.shutdown()
    os._exit(0)  # A thread is still reading the input.
