"""The operator's socket. The test plays the loop."""

import json
import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from dbw_supervisor import GuardError
from dbw_supervisor.runtime.bus.spec import BusSpec
from dbw_supervisor.runtime.gateway import operator
from dbw_supervisor.runtime.gateway.operator import FOLDER_VARIABLE, MAX_CALLERS, OperatorServer, ask

pytestmark = pytest.mark.rule("GW-7")
CAR, OTHER_CAR = BusSpec("virtual", "car"), BusSpec("virtual", "other")


def open_server(spec=CAR):
    server = OperatorServer(spec)
    server.asked = []
    server.answer = lambda request, pid: server.asked.append((request, pid)) or {"asked": request}
    return closing(server)


def call(server, packet=None):
    caller = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    caller.settimeout(5)
    caller.connect(str(server.path))
    server.work(0, True)
    if packet is not None:
        caller.send(packet)
    return caller


def served(servers, *arguments):
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(ask, *arguments)
        while not answer.done():
            for server in servers:
                server.work(0, True)
        return answer.result()


def test_the_one_gateway_is_found_and_among_several_it_must_be_named():
    with open_server() as first:
        assert served([first], "stop") == {"format_version": 1, "vehicle_bus": "virtual:car", "asked": "stop"}
        with open_server(OTHER_CAR) as second:
            with pytest.raises(GuardError, match="--vehicle: virtual:car, virtual:other"):
                served([first, second], "reset")
            served([first, second], "reset", OTHER_CAR)
        assert [("reset", os.getpid()) in each.asked for each in (first, second)] == [False, True]
        with pytest.raises(GuardError, match="no gateway is running on virtual:other"):
            ask("status", OTHER_CAR)


def test_a_dead_gateways_socket_is_passed_over_and_a_live_ones_is_not_taken(runtime_folder):
    with open_server() as server:
        with pytest.raises(GuardError, match="another supervisor"):
            OperatorServer(CAR)
        assert served([server], "status")
    assert not list(runtime_folder.iterdir())
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as dead:
        dead.bind(str(server.path))
    with pytest.raises(GuardError, match="no gateway"):
        ask("status")
    with open_server() as server:
        assert served([server], "status")


def test_the_folder_is_made_private_and_one_that_is_not_is_refused(runtime_folder, monkeypatch):
    folder = runtime_folder / "new"
    monkeypatch.setenv(FOLDER_VARIABLE, str(folder))
    with open_server() as server:
        assert (folder.stat().st_mode & 0o777, server.path.stat().st_mode & 0o777) == (0o700, 0o600)
        folder.chmod(0o755)
        with pytest.raises(GuardError, match="no gateway"):
            ask("stop")
    with pytest.raises(GuardError, match="mode 700"):
        OperatorServer(CAR)
    (runtime_folder / "link").symlink_to(runtime_folder)
    monkeypatch.setenv(FOLDER_VARIABLE, str(runtime_folder / "link"))
    with pytest.raises(GuardError, match="mode 700"):
        OperatorServer(CAR)


def test_a_caller_that_is_another_user_is_hung_up_on(monkeypatch):
    with open_server() as server:
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
        with call(server) as caller:
            assert caller.recv(100) == b"" and not server.asked


@pytest.mark.parametrize("packet", [b"engage", b"\xff\0", b"stop" * 5000, b"STOP", b"heartbeat", b"stop now"])
def test_anything_but_a_known_request_is_answered_with_an_error(packet):
    with open_server() as server, call(server, packet) as caller:
        server.work(0, True)
        assert "status, stop, reset" in json.loads(caller.recv(1000))["error"] and not server.asked


def test_silent_callers_neither_block_nor_pile_up_nor_keep_a_stop_out():
    with open_server() as server, ExitStack() as stack:
        silent = [stack.enter_context(call(server)) for _ in range(MAX_CALLERS + 5)]
        assert [each.recv(1) for each in silent[:5]] == [b""] * 5
        assert served([server], "stop")["asked"] == "stop"


def test_a_hung_gateway_is_reported_and_later_obeys_the_stop_but_no_reset_or_heartbeat(monkeypatch):
    monkeypatch.setattr(operator, "ANSWER_TIMEOUT_S", 1)
    with open_server() as server:
        with pytest.raises(GuardError, match=r"does not answer.*take over"):
            ask("reset")
        call(server, b"heartbeat remote").close()
        call(server, b"stop").close()
        for _ in range(7):
            server.work(0, True)
        assert server.asked == [("stop", os.getpid())]
