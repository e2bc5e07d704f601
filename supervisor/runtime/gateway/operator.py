"""Carries the operator's requests over a Unix socket that only the same user can reach. GW-7.

A request is one packet holding a word or two, and its answer is one packet of JSON.
"""

import hashlib
import json
import os
import re
import select
import socket
import struct
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from ..bus.channel_lock import channel_identity
from ..bus.spec import BusSpec
from ..errors import GuardError
from ..private_folder import FOLDER_VARIABLE, is_private, make_private, user_folder

FORMAT_VERSION = 1
STOPS = ("stop", "stop emergency")
REQUEST = re.compile(r"status|stop( emergency)?|reset|heartbeat \S+")
SERVICE_FOLDER = Path("/run/dbw-supervisor")
MAX_CALLERS = 8
MAX_REQUEST_BYTES = 256
MAX_ANSWER_BYTES = 1 << 17
ANSWER_TIMEOUT_S = 3.0
_CREDENTIALS = struct.Struct("iII")


class OperatorServer:
    """A source for the loop, which serves one caller a turn."""

    has_work = False

    def __init__(self, vehicle: BusSpec) -> None:
        self.answer: Callable[[str, int], dict[str, Any]] = lambda request, pid: {}
        """Given a request and the caller's process id."""
        self._vehicle = vehicle
        self._callers: dict[int, tuple[socket.socket, int]] = {}
        self.path = _folders()[0] / _socket_name(vehicle)
        with ExitStack() as stack:
            self._listener = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
            self._listen()
            stack.callback(self.path.unlink, missing_ok=True)
            self._poll = stack.enter_context(select.epoll())
            self._poll.register(self._listener, select.EPOLLIN)
            self._undo = stack.pop_all()

    def fileno(self) -> int:
        return self._poll.fileno()

    def work(self, now: float, readable: bool) -> None:
        for descriptor, events in self._poll.poll(0, 1) if readable else ():
            if descriptor in self._callers:
                self._serve(descriptor, has_left=bool(events & select.EPOLLHUP))
            else:
                self._accept()

    def close(self) -> None:
        for descriptor in list(self._callers):
            self._hang_up(descriptor)
        self._undo.close()

    def _listen(self) -> None:
        try:
            make_private(self.path.parent)
            if other := _connect(self.path):
                other.close()
                raise GuardError(
                    f"another supervisor has {self._vehicle}: see `dbw-supervisor control status`"
                )
            self.path.unlink(missing_ok=True)  # Left by one that was killed.
            self._listener.bind(str(self.path))
            self.path.chmod(0o600)
        except OSError as error:
            raise GuardError(f"cannot make the operator's socket {self.path}: {error}") from error
        self._listener.listen(MAX_CALLERS)
        self._listener.setblocking(False)

    def _accept(self) -> None:
        try:
            caller, _ = self._listener.accept()
        except OSError:
            return
        pid, uid = _peer(caller)
        if uid != os.geteuid():
            caller.close()
            return
        if len(self._callers) >= MAX_CALLERS:  # Callers that say nothing cannot keep a stop out.
            self._hang_up(next(iter(self._callers)))
        caller.setblocking(False)
        self._callers[caller.fileno()] = caller, pid
        self._poll.register(caller, select.EPOLLIN)

    def _serve(self, descriptor: int, *, has_left: bool) -> None:
        caller, pid = self._callers[descriptor]
        with suppress(OSError):
            request = caller.recv(MAX_REQUEST_BYTES).decode(errors="replace").strip()
            answer: dict[str, Any] = {"error": "expected one of status, stop, reset, heartbeat NAME"}
            # A stop is obeyed however late, but not a reset or a heartbeat whose caller has given up.
            if request in STOPS or (REQUEST.fullmatch(request) and not has_left):
                answer = self.answer(request, pid)
            document = {"format_version": FORMAT_VERSION, "vehicle_bus": str(self._vehicle), **answer}
            caller.send(json.dumps(document).encode(), socket.MSG_NOSIGNAL)
        self._hang_up(descriptor)

    def _hang_up(self, descriptor: int) -> None:
        self._poll.unregister(descriptor)
        self._callers.pop(descriptor)[0].close()


def ask(request: str, vehicle: BusSpec | None = None) -> dict[str, Any]:
    """Put a request to the gateway on `vehicle`, or to the only one that this user runs."""
    name = "*.sock" if vehicle is None else _socket_name(vehicle)
    paths = [path for folder in _folders() if is_private(folder) for path in sorted(folder.glob(name))]
    with ExitStack() as stack:
        try:
            gateways = [stack.enter_context(each) for each in map(_connect, paths) if each]
            if len(gateways) == 1:
                return _exchange(gateways[0], request)
            buses = [_exchange(each, "status")["vehicle_bus"] for each in gateways]
        except (OSError, ValueError) as error:
            raise GuardError(f"the gateway does not answer ({error}); take over the car") from error
    if buses:
        raise GuardError(f"several gateways are running; choose with --vehicle: {', '.join(sorted(buses))}")
    raise GuardError(
        f"no gateway is running{f' on {vehicle}' if vehicle else ''} as this user; "
        "run this as the user who started it"
    )


def _exchange(gateway: socket.socket, request: str) -> dict[str, Any]:
    if _peer(gateway)[1] != os.geteuid():
        raise PermissionError("it runs as another user")
    gateway.send(request.encode(), socket.MSG_NOSIGNAL)
    answer: dict[str, Any] = json.loads(gateway.recv(MAX_ANSWER_BYTES))
    if answer.get("format_version") != FORMAT_VERSION:
        raise GuardError("the gateway is of another version of dbw-supervisor; use its own `control`")
    if "error" in answer:
        raise GuardError(f"the gateway does not know the request {request!r}: {answer['error']}")
    return answer


def _connect(path: Path) -> socket.socket | None:
    """None if nothing listens there."""
    with ExitStack() as undo:
        connection = undo.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
        # Not settimeout, under which a full backlog would fail at once instead of being waited for.
        for option in (socket.SO_SNDTIMEO, socket.SO_RCVTIMEO):
            connection.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", int(ANSWER_TIMEOUT_S), 0))
        try:
            connection.connect(str(path))
        except (ConnectionRefusedError, FileNotFoundError):
            return None
        undo.pop_all()
    return connection


def _folders() -> list[Path]:
    """Best first."""
    is_service = not os.environ.get(FOLDER_VARIABLE) and is_private(SERVICE_FOLDER)
    return [SERVICE_FOLDER, user_folder()] if is_service else [user_folder()]


def _socket_name(vehicle: BusSpec) -> str:
    identity = str(vehicle) if vehicle.interface == "virtual" else channel_identity(vehicle)
    return f"{hashlib.sha256(os.fsencode(identity)).hexdigest()[:12]}.sock"


def _peer(connection: socket.socket) -> tuple[int, int]:
    """Its process id and user id, as the kernel knows them."""
    pid, uid, _ = _CREDENTIALS.unpack(
        connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size)
    )
    return pid, uid
