"""Wires the vehicle interface to Autoware's topics and services, and spins it."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

from ....core import Transition
from ....policy import Policy
from ...guard.guard import Guard
from ..heartbeats import HeartbeatTopics
from ..installation import NODE_NAME, RosError, open_node, ros_import
from .diagnostics import diagnose
from .interface import VehicleInterface, check_policy
from .reports import REPORT_TYPES, Reports

STEP_PERIOD_S = 0.02
DIAGNOSTICS_PERIOD_S = 0.5
FRAME_ID = "base_link"
# Reliable and volatile, as Autoware specifies. So no command from before the start is ever delivered.
QUEUE_DEPTH = 1


class AutowareNode:
    """Everything that can fail in ROS is made first, so that no guard is started in vain."""

    def __init__(self, node: Any, policy: Policy) -> None:
        self._node, self._policy, self._log = node, policy, node.get_logger()
        self._interface: VehicleInterface
        self._vehicle_messages = ros_import("autoware_vehicle_msgs.msg")
        self._diagnostic_messages = ros_import("diagnostic_msgs.msg")
        self._publishers = {
            topic: node.create_publisher(
                getattr(self._vehicle_messages, kind), f"/vehicle/status/{topic}", QUEUE_DEPTH
            )
            for topic, kind in REPORT_TYPES.items()
        }
        self._diagnostics = node.create_publisher(
            self._diagnostic_messages.DiagnosticArray, "/diagnostics", 10
        )
        self._diagnosed: tuple[object, float] = (None, -math.inf)
        self._heartbeats = HeartbeatTopics(node, policy.heartbeats)
        self._subscribe_to_commands()
        mode_service = ros_import("autoware_vehicle_msgs.srv").ControlModeCommand
        node.create_service(mode_service, "/control/control_mode_request", self._answer_mode_request)
        node.create_service(ros_import("std_srvs.srv").Trigger, "~/reset", self._answer_reset)

    def spin(self, guard: Guard, done: Callable[[], object]) -> None:
        self._interface = VehicleInterface(guard, self._policy, self._warn)
        self._heartbeats.feed = lambda name, now: guard.heartbeat(name)
        executor = ros_import("rclpy.executors").SingleThreadedExecutor(context=self._node.context)
        executor.add_node(self._node)
        step_at = time.monotonic()
        while not done():
            # Not a ROS timer, which would stand still with a simulated clock.
            if (now := time.monotonic()) >= step_at:
                step_at = max(step_at + STEP_PERIOD_S, now)
                self._step(now)
            executor.spin_once(max(step_at - time.monotonic(), 0.0))

    def log_transition(self, transition: Transition) -> None:
        if transition.chart == "system":
            self._log.info(f"{transition.target}: {transition.detail or transition.cause}")

    def _warn(self, text: str) -> None:
        self._log.warning(text)

    def _subscribe_to_commands(self) -> None:
        def subscribe(topic: str, kind: Any, callback: Callable[[Any], None]) -> None:
            self._node.create_subscription(kind, f"/control/command/{topic}", callback, QUEUE_DEPTH)

        subscribe("control_cmd", ros_import("autoware_control_msgs.msg").Control, self._take_control)
        subscribe(
            "gear_cmd",
            self._vehicle_messages.GearCommand,
            lambda message: self._interface.take_gear(message.command, time.monotonic()),
        )
        subscribe(
            "turn_indicators_cmd",
            self._vehicle_messages.TurnIndicatorsCommand,
            lambda message: self._interface.take_turn_indicators(message.command),
        )
        try:
            emergency = ros_import("tier4_vehicle_msgs.msg").VehicleEmergencyStamped
        except RosError:  # Autoware Core has no such message, and so nobody to publish it.
            self._warn("tier4_vehicle_msgs is not installed, so emergency_cmd is not heard")
        else:
            subscribe(
                "emergency_cmd", emergency, lambda message: self._interface.take_emergency(message.emergency)
            )

    def _take_control(self, message: Any) -> None:
        # Not `is_defined_acceleration`: Autoware's own controller leaves it false.
        longitudinal = message.longitudinal
        self._interface.take_control(
            message.lateral.steering_tire_angle,
            longitudinal.acceleration,
            longitudinal.velocity,
            time.monotonic(),
        )

    def _answer_mode_request(self, request: Any, response: Any) -> Any:
        response.success = self._interface.request_mode(request.mode, time.monotonic())
        return response

    def _answer_reset(self, request: Any, response: Any) -> Any:
        decision = self._interface.reset(time.monotonic())
        response.success, response.message = bool(decision), str(decision)
        return response

    def _step(self, now: float) -> None:
        self._heartbeats.work(now)
        reports, stamp = self._interface.step(now), self._node.get_clock().now().to_msg()
        for topic, fields in reports.items():
            publisher = self._publishers[topic]
            message = publisher.msg_type(**fields)
            if hasattr(message, "header"):
                message.header.stamp, message.header.frame_id = stamp, FRAME_ID
            else:
                message.stamp = stamp
            publisher.publish(message)
        self._publish_diagnosis(reports, stamp, now)

    def _publish_diagnosis(self, reports: Reports, stamp: Any, now: float) -> None:
        interface, messages = self._interface, self._diagnostic_messages
        diagnosis = diagnose(interface.status, interface.blockers(now), interface.objections(now), reports)
        outline = (interface.status.mode, diagnosis.level, list(diagnosis.values))
        if outline == self._diagnosed[0] and now - self._diagnosed[1] < DIAGNOSTICS_PERIOD_S:
            return
        self._diagnosed = outline, now
        entry = messages.DiagnosticStatus(
            level=bytes([diagnosis.level]),
            name=f"{self._node.get_name()}: status",
            message=diagnosis.message,
            hardware_id=self._node.get_name(),
            values=[messages.KeyValue(key=key, value=value) for key, value in diagnosis.values.items()],
        )
        array = messages.DiagnosticArray(status=[entry])
        array.header.stamp = stamp
        self._diagnostics.publish(array)


def run_autoware(
    policy: Policy, open_guard: Callable[[], Guard], ros_arguments: Sequence[str], done: Callable[[], object]
) -> None:
    """Until `done`, and then until the car is safe."""
    check_policy(policy)
    with ExitStack() as stack:
        node = AutowareNode(stack.enter_context(open_node(NODE_NAME, ros_arguments)), policy)
        guard = stack.enter_context(open_guard())
        guard.subscribe(node.log_transition)
        node.spin(guard, done)
