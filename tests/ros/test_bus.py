"""The `ros2:` bus, against a node of plain rclpy."""

import os
import signal
import time
from contextlib import contextmanager
from pathlib import Path

import can
import pytest
import rclpy
from can_msgs.msg import Frame
from rclpy.executors import SingleThreadedExecutor

from dbw_supervisor import Guard
from dbw_supervisor.runtime.bus.spec import BusError, open_bus
from tests.ros.processes import POLICY, Scene
from tests.runtime.realtime import realtime


class Peer:
    def __init__(self, node, publishes, subscribes):
        self.node, self.heard = node, []
        self.publisher = node.create_publisher(Frame, publishes, 1000)
        node.create_subscription(Frame, subscribes, self.heard.append, 1000)
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)

    def spin(self):
        self._executor.spin_once(0)
        return self.heard

    def send(self, identifier, age_s=0.0, **fields):
        frame = Frame(id=identifier, **fields)
        frame.header.stamp.sec, frame.header.stamp.nanosec = divmod(time.time_ns() - int(age_s * 1e9), 10**9)
        self.publisher.publish(frame)


@contextmanager
def joined(publishes="/dbw/can_rx", subscribes="/dbw/can_tx", **options):
    with Scene() as scene, open_bus("ros2", "/dbw", **options) as bus, rclpy.Context() as context:
        peer = Peer(rclpy.create_node("peer", context=context), publishes, subscribes)
        scene.until(lambda: bus.send(can.Message(arbitration_id=0x7FF)) or peer.spin())
        scene.until(lambda: peer.send(0x7FF) or bus.recv(0.05))
        yield scene, bus, peer
        peer.node.destroy_node()


def next_frame(scene, bus, meanwhile=lambda: None):
    """Passes over the frames with which `joined` found the way."""
    return scene.until(
        lambda: meanwhile() or ((frame := bus.recv(0.05)) and frame.arbitration_id != 0x7FF and frame)
    )


@pytest.mark.parametrize(
    ("role", "incoming", "outgoing"), [("driver", "can_rx", "can_tx"), ("adapter", "can_tx", "can_rx")]
)
@realtime
def test_frames_cross_whole_on_the_topics_of_each_role_and_none_echoes(role, incoming, outgoing):
    with joined(f"/dbw/{incoming}", f"/dbw/{outgoing}", role=role, max_age_s=30) as (scene, bus, peer):
        peer.send(0x12345, is_extended=True, dlc=2, data=[9, 8, 7, 6, 5, 4, 3, 2])
        frame = next_frame(scene, bus)
        assert (frame.arbitration_id, frame.is_extended_id, frame.data) == (0x12345, True, b"\x09\x08")
        bus.send(can.Message(arbitration_id=0x64, is_extended_id=False, data=b"\1\2\3"))
        [sent] = scene.until(lambda: [each for each in peer.spin() if each.id == 0x64])
        assert (sent.dlc, bytes(sent.data), sent.is_extended) == (3, b"\1\2\3\0\0\0\0\0", False)


@pytest.mark.rule("BUS-6")
@realtime
def test_another_driver_s_commands_are_heard():
    with joined(publishes="/dbw/can_tx") as (scene, bus, peer):
        assert next_frame(scene, bus, meanwhile=lambda: peer.send(0x64)).arbitration_id == 0x64


@pytest.mark.rule("BUS-5")
@pytest.mark.parametrize("queue", ["before the publisher", "in ROS", "in the reader"])
@realtime
def test_frames_that_waited_in_a_queue_are_never_delivered(queue):
    with joined(role="adapter", publishes="/dbw/can_tx", subscribes="/dbw/can_rx") as (scene, bus, peer):
        if queue == "in ROS":
            os.kill(bus._process.pid, signal.SIGSTOP)
        for _ in range(50):
            peer.send(1, age_s=5 if queue == "before the publisher" else 0)
        if queue != "before the publisher":
            time.sleep(0.5)
        os.kill(bus._process.pid, signal.SIGCONT)
        assert next_frame(scene, bus, meanwhile=lambda: peer.send(2)).arbitration_id == 2


@pytest.mark.rule("RUN-4")
@realtime
def test_a_publisher_that_leaves_is_an_error():
    with joined(role="adapter", publishes="/dbw/can_tx", subscribes="/dbw/can_rx") as (scene, bus, peer):
        peer.node.destroy_publisher(peer.publisher)
        with pytest.raises(can.CanOperationError, match="publisher of /dbw/can_tx has gone"):
            next_frame(scene, bus)


@pytest.mark.rule("RUN-4")
@realtime
def test_a_killed_adapter_is_a_bus_fault_and_a_new_one_is_found():
    with Scene() as scene, Guard.open("ros2", "/can_bus_dbw", POLICY) as guard:
        adapter = scene.start_product("sim", "ros2:/can_bus_dbw")
        scene.until(lambda: not guard.status.blockers)
        adapter.kill()
        scene.until(lambda: [each for each in guard.status.blockers if "can_rx has gone" in each.message])
        assert guard.status.mode == "faulted"
        scene.start_product("sim", "ros2:/can_bus_dbw")
        scene.until(lambda: guard.reset() and not guard.status.blockers)


@pytest.mark.parametrize(("discovery_range", "is_forced"), [("SUBNET", False), ("LOCALHOST", True)])
def test_the_bus_stays_off_shared_memory_or_warns(discovery_range, is_forced, monkeypatch, capfd):
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", discovery_range)
    with Scene(), open_bus("ros2", "/dbw") as bus:
        assert ("fastrtps_port" in Path(f"/proc/{bus._process.pid}/maps").read_text()) is is_forced
    assert ("Fast DDS is using shared memory" in capfd.readouterr().err) is is_forced


def test_a_name_that_ros_forbids_is_refused():
    with Scene(), pytest.raises(BusError, match=r"cannot open ros2:/can-bus: .*topic name"):
        open_bus("ros2", "/can-bus")
