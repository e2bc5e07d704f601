"""The `ros2:NAMESPACE` bus: `can_msgs/Frame` on NAMESPACE/can_rx and NAMESPACE/can_tx.

ROS runs in a child process, `bridge`, so that nothing it does can hold up the loop that keeps the brake on.
"""

import json
import select
import socket
import subprocess
from contextlib import suppress
from typing import Any, NamedTuple

import can

from ...protocol import COMMAND_TIMEOUT_S
from ..bus.records import RECORD_BYTES, pack_record, unpack_record
from ..children import start_child
from .freshness import TopicFault

START_TIMEOUT_S = 45.0
CLOSE_TIMEOUT_S = 1.0
ROLES = ("driver", "adapter")


class BridgeSettings(NamedTuple):
    namespace: str
    role: str
    listen_only: bool
    max_age_s: float

    @property
    def incoming(self) -> str:
        return f"{self.namespace}/{'can_rx' if self.role == 'driver' else 'can_tx'}"

    @property
    def outgoing(self) -> str:
        return f"{self.namespace}/{'can_tx' if self.role == 'driver' else 'can_rx'}"


class Ros2Bus(can.BusABC):
    """A python-can bus. As on a wire, it hears what every other node sends, on either topic.

    A `driver` publishes can_tx, and an `adapter` can_rx. No frame older than `max_age_s` passes either way.
    """

    def __init__(
        self,
        channel: str,
        role: str = "driver",
        listen_only: bool = False,
        max_age_s: float = COMMAND_TIMEOUT_S,
        **options: Any,
    ) -> None:
        if role not in ROLES:
            raise can.CanInitializationError(f"role must be {' or '.join(ROLES)}, not {role!r}")
        if type(max_age_s) not in (int, float) or not 0 < max_age_s <= 3600:
            raise can.CanInitializationError(f"max_age_s must be above 0 and up to 3600, not {max_age_s!r}")
        namespace = f"/{str(channel).strip('/')}"
        self.channel, self.channel_info = namespace, f"ROS 2 topics in {namespace}"
        self._settings = BridgeSettings(namespace.rstrip("/"), role, bool(listen_only), max_age_s)
        self._process, self._socket = start_child(f"{__package__}.bridge")
        if refusal := self._start_bridge():
            self._end_bridge()
            raise can.CanInitializationError(refusal)
        super().__init__(channel, **options)

    def fileno(self) -> int:
        return self._socket.fileno()

    def send(self, msg: can.Message, timeout: float | None = None) -> None:
        if self._settings.listen_only:
            raise can.CanOperationError("the bus was opened to listen only")
        if msg.is_fd or max(msg.dlc, len(msg.data)) > 8:
            raise can.CanOperationError("can_msgs/Frame cannot hold a CAN FD frame")
        record = pack_record(msg)
        try:
            select.select([], [self._socket], [], timeout)
            self._socket.send(record, socket.MSG_NOSIGNAL)
        except BlockingIOError:
            raise can.CanOperationError("the process that runs ROS takes no more frames") from None
        except (OSError, ValueError) as error:
            raise can.CanOperationError("the process that runs ROS has ended") from error

    def shutdown(self) -> None:
        super().shutdown()
        self._end_bridge()

    def _recv_internal(self, timeout: float | None) -> tuple[can.Message | None, bool]:
        try:
            if timeout != 0:
                select.select([self._socket], [], [], timeout)
            while record := self._socket.recv(RECORD_BYTES):
                frame, age_s = unpack_record(record, self.channel)
                if frame.arbitration_id >= TopicFault.VANISHED:
                    raise can.CanOperationError(
                        TopicFault(frame.arbitration_id).describe(self._settings.incoming)
                    )
                if age_s <= self._settings.max_age_s and self._matches_filters(frame):
                    return frame, True
        except BlockingIOError:
            return None, False
        except (OSError, ValueError):
            pass
        raise can.CanOperationError("the process that runs ROS has ended")

    def _start_bridge(self) -> str:
        """Why it did not start, or nothing. One line goes each way, and records follow."""
        self._socket.settimeout(START_TIMEOUT_S)
        try:
            self._socket.sendall(f"{json.dumps(self._settings)}\n".encode(), socket.MSG_NOSIGNAL)
            with self._socket.makefile("rb", buffering=0) as answers:
                refusal: str = json.loads(answers.readline())
        except (OSError, ValueError):
            return "ROS did not start; see that `ros2 topic list` works here"
        self._socket.setblocking(False)
        return refusal

    def _end_bridge(self) -> None:
        """It publishes what it has been given, and ends when it finds the socket closed."""
        self._socket.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(CLOSE_TIMEOUT_S)
        self._process.kill()
        self._process.wait()
