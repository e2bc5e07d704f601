"""The child process of a `ros2:` bus. It moves frames between its parent's socket and the two topics."""

import json
import secrets
import signal
import socket
import threading
import time
from contextlib import ExitStack, suppress
from typing import Any

import can

from ..bus.records import RECORD_BYTES, pack_record, unpack_record
from ..children import parent_connection
from .bus import BridgeSettings
from .freshness import FrameAges, TopicWatch
from .installation import NODE_NAME, open_node, ros_import, take_message

# As the vendor's driver subscribes. The kit's reports come in bursts of some twenty.
QUEUE_DEPTH = 100
REVIEW_PERIOD_S = 0.1
_ID_MASK = 0x1FFF_FFFF


class Bridge:
    def __init__(self, node: Any, settings: BridgeSettings, parent: socket.socket) -> None:
        self._node, self._settings, self._parent = node, settings, parent
        self._frame_type = ros_import("can_msgs.msg").Frame
        self._ages = FrameAges()
        self._watch = TopicWatch(is_periodic=settings.role == "driver")
        self._incoming, self._others_outgoing = (
            node.create_subscription(self._frame_type, topic, lambda _: None, QUEUE_DEPTH)
            for topic in (settings.incoming, settings.outgoing)
        )
        if not settings.listen_only:
            # With a lifespan, a command that waits in the adapter's own deep queue expires there too.
            lifespan = ros_import("rclpy.duration").Duration(seconds=settings.max_age_s)
            quality = ros_import("rclpy.qos").QoSProfile(depth=QUEUE_DEPTH, lifespan=lifespan)
            self._publisher = node.create_publisher(self._frame_type, settings.outgoing, quality)

    def run(self) -> None:
        """Until the parent has gone, or either direction has failed."""
        sender = threading.Thread(target=self._publish_frames, name="dbw-ros-sender", daemon=True)
        sender.start()
        bindings = ros_import("rclpy.impl.implementation_singleton").rclpy_implementation
        subscriptions = (self._incoming, self._others_outgoing)
        waiting = bindings.WaitSet(len(subscriptions), 0, 0, 0, 0, 0, self._node.context.handle)
        review_at = 0.0
        while sender.is_alive():
            waiting.clear_entities()
            for subscription in subscriptions:
                waiting.add_subscription(subscription.handle)
            waiting.wait(int(REVIEW_PERIOD_S * 1e9))
            for subscription in subscriptions:
                self._take_frames(subscription)
            if (now := time.monotonic()) >= review_at:
                review_at = now + REVIEW_PERIOD_S
                if fault := self._watch.review(now, self._node.count_publishers(self._settings.incoming)):
                    self._hand_over(pack_record(can.Message(arbitration_id=fault)))

    def _take_frames(self, subscription: Any) -> None:
        for _ in range(QUEUE_DEPTH):
            if (taken := take_message(subscription)) is None:
                return
            message, published_at = taken
            header = message.header
            if header.frame_id == self._node.get_name():
                continue
            source = f"{subscription.topic} {header.frame_id}"
            stamped_at = header.stamp.sec + header.stamp.nanosec / 1e9
            age_s = self._ages.age_s(source, stamped_at, published_at, time.time())
            if subscription is self._incoming:
                self._watch.hear(time.monotonic(), is_fresh=age_s <= self._settings.max_age_s)
            self._hand_over(pack_record(frame_from_message(message), age_s))

    def _hand_over(self, record: bytes) -> None:
        with suppress(OSError):  # The parent has stopped reading, or has gone.
            self._parent.send(record, socket.MSG_DONTWAIT | socket.MSG_NOSIGNAL)

    def _publish_frames(self) -> None:
        message = self._frame_type()
        message.header.frame_id = self._node.get_name()  # By which we know our own echo.
        with suppress(ConnectionError):
            while record := self._parent.recv(RECORD_BYTES, socket.MSG_WAITALL):
                frame, age_s = unpack_record(record, self._settings.namespace)
                if age_s <= self._settings.max_age_s:
                    fill_message(message, frame)
                    self._publisher.publish(message)


def frame_from_message(message: Any) -> can.Message:
    dlc = min(message.dlc, 8)
    return can.Message(
        arbitration_id=message.id & _ID_MASK,
        is_extended_id=message.is_extended or message.id > _ID_MASK,
        is_remote_frame=message.is_rtr,
        is_error_frame=message.is_error,
        dlc=dlc,
        data=bytes(message.data)[:dlc],
    )


def fill_message(message: Any, frame: can.Message) -> None:
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(int(frame.timestamp * 1e9), 10**9)
    message.id, message.dlc = frame.arbitration_id, frame.dlc
    message.is_extended, message.is_rtr = frame.is_extended_id, frame.is_remote_frame
    message.is_error = frame.is_error_frame
    message.data[:] = list(frame.data.ljust(8, b"\0"))


def main() -> None:
    # A service manager signals every process at once, and the parent needs the bus until the car is safe.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(number, signal.SIG_IGN)
    parent = parent_connection()
    with parent.makefile("rb", buffering=0) as lines:
        settings = BridgeSettings(*json.loads(lines.readline()))
    with ExitStack() as stack:
        try:
            name = f"{NODE_NAME}_bus_{secrets.token_hex(4)}"
            node = open_node(name, enable_rosout=False, start_parameter_services=False)
            bridge = Bridge(stack.enter_context(node), settings, parent)
        except Exception as error:  # rclpy's errors share no base.
            parent.sendall(f"{json.dumps(str(error) or repr(error))}\n".encode())
            return
        parent.sendall(b'""\n')
        bridge.run()
