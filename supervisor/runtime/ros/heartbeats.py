"""Feeds a policy's heartbeats from ROS topics: `std_msgs/Empty` on ~/heartbeat/NAME."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from .installation import NODE_NAME, RosError, open_node, ros_import, take_message

MIN_PAUSE_S = 0.01
# A beat that is found after a longer pause in our looking is of no known age.
MAX_PAUSE_S = 0.25


class HeartbeatTopics:
    """A source for a control loop: set `feed`, and call `work` often. The node need not be spun."""

    has_work = False

    def __init__(self, node: Any, names: Iterable[str]) -> None:
        self.feed: Callable[[str, float], object] = lambda name, now: None
        self._heard: set[str] = set()
        self._looked_at = -math.inf
        qos, empty = ros_import("rclpy.qos"), ros_import("std_msgs.msg").Empty
        # Best effort matches every publisher, and never sends an old beat again.
        quality = qos.QoSProfile(depth=1, reliability=qos.ReliabilityPolicy.BEST_EFFORT)
        self._subscriptions = {
            name: node.create_subscription(empty, f"~/heartbeat/{name}", self._callback_for(name), quality)
            for name in names
        }

    def fileno(self) -> None:
        return None

    def work(self, now: float, readable: bool = False) -> None:
        pause_s = now - self._looked_at
        if pause_s < MIN_PAUSE_S:
            return
        self._looked_at = now
        for name, subscription in self._subscriptions.items():
            if (take_message(subscription) or name in self._heard) and pause_s <= MAX_PAUSE_S:
                self.feed(name, now)
        self._heard.clear()

    def _callback_for(self, name: str) -> Callable[[Any], None]:
        return lambda message: self._heard.add(name)


@contextmanager
def open_heartbeats(names: Collection[str]) -> Iterator[HeartbeatTopics]:
    """On a node of their own, for a program that has none."""
    if not names:
        raise RosError("the policy names no heartbeat; add one, such as heartbeats: {remote: {timeout_s: 1}}")
    with open_node(NODE_NAME, start_parameter_services=False) as node:
        yield HeartbeatTopics(node, names)
