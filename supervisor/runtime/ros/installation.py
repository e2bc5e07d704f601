"""Imports from the user's own ROS 2 installation, and makes nodes with it."""

import importlib
import logging
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..errors import GuardError

NODE_NAME = "dbw_supervisor"
_SOURCE_ROS = "run `source /opt/ros/DISTRO/setup.bash` first, and use the Python that ROS was built for"
_SHARED_MEMORY_PORT = re.compile(rb"/fast(rtps|dds)_port\d")
_SHARED_MEMORY_WARNING = (
    "Fast DDS is using shared memory, where any node that starts or ends can hold up frames for so long "
    "that the kit lets go; use Cyclone DDS, or undo the setting that keeps Fast DDS from using UDP alone, "
    "such as ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST or ROS_LOCALHOST_ONLY"
)


class RosError(GuardError):
    """ROS is absent, or refuses what it was given. The message says what to do."""


def ros_import(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        remedy = _SOURCE_ROS
        if package.startswith(("autoware", "tier4")):
            remedy = "run `source install/setup.bash` in your Autoware workspace first"
        elif package != "rclpy":
            remedy = f"install ros-DISTRO-{package.replace('_', '-')}, then {remedy}"
        raise RosError(f"this needs ROS 2's {package} ({str(error).splitlines()[0]}): {remedy}") from error


@contextmanager
def open_node(name: str, arguments: Sequence[str] = (), **options: Any) -> Iterator[Any]:
    """A node in a context of its own, which leaves the process's signals alone."""
    rclpy = ros_import("rclpy")
    # Fast DDS may block every publisher for a third of a second while it opens a port in shared memory.
    os.environ.setdefault("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    with ExitStack() as stack:
        try:
            context = rclpy.Context()
            context.init(list(arguments))
            stack.callback(context.try_shutdown)
            node = rclpy.create_node(name, context=context, **options)
        except Exception as error:  # rclpy's errors share no base.
            raise RosError(f"cannot start a ROS node: {error}") from error
        stack.callback(node.destroy_node)
        if _SHARED_MEMORY_PORT.search(Path("/proc/self/maps").read_bytes()):
            logging.getLogger("dbw_supervisor").warning(_SHARED_MEMORY_WARNING)
        yield node


def take_message(subscription: Any) -> tuple[Any, float] | None:
    """A waiting message and the wall time at which it was published, without an executor.

    An executor costs several times as much for each message, and before Iron it withholds that time.
    """
    with subscription.handle:
        taken = subscription.handle.take_message(subscription.msg_type, False)
    return None if taken is None else (taken[0], taken[1]["source_timestamp"] / 1e9)
