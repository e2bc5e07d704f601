import json
import os
import select
import signal
import subprocess
import sys
import tty
from contextlib import contextmanager

import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app
from dbw_supervisor.protocol import SteeringCommand, encode
from dbw_supervisor.runtime.bus.channel_lock import channel_lock
from dbw_supervisor.runtime.bus.spec import BusSpec
from dbw_supervisor.sim import SimulatedCar
from dbw_supervisor.sim.running_car import RunningCar
from tests.runtime.pty_hub import PtyHub
from tests.runtime.realtime import realtime, wait_until


def run(*arguments):
    return CliRunner().invoke(app, ["monitor", *arguments])


@contextmanager
def started(bus, *arguments, stdout=subprocess.PIPE):
    command = [sys.executable, "-m", "dbw_supervisor", "monitor", bus, "--option", "sleep_after_open=0"]
    env = {**os.environ, "TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
    with subprocess.Popen([*command, *arguments], stdout=stdout, stderr=subprocess.PIPE, env=env) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(descriptor, text, meanwhile=None):
    heard = bytearray()

    def has_come():
        if select.select([descriptor], [], [], 0)[0]:
            heard.extend(os.read(descriptor, 65536))
        return text in heard

    wait_until(has_come, 60, meanwhile)
    return bytes(heard)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["can0"], "INTERFACE:CHANNEL"),
        (["slcan:/no/such/port"], "cannot open"),
        (["virtual:x", "--seconds", "nan"], "--seconds"),
        (["virtual:x", "--policy", "no-such"], "no-such"),
        (["virtual:x", "--option", "x"], "KEY=VALUE"),
        (["virtual:x", "--bitrate", "0"], "bitrate"),
    ],
)
def test_mistakes_are_refused(arguments, cause):
    result = run(*arguments)
    assert (result.exit_code, cause in result.stderr) == (2, True)


@realtime
def test_json_lines_beside_a_supervisor_that_holds_the_channel():
    with channel_lock(BusSpec("virtual", "monitored")):
        result = run("virtual:monitored", "--seconds", "0.1", "--json")
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert [line["kind"] for line in lines] == ["started", "mode", "blocker", "ended"]
    assert (result.exit_code, lines[0]["format"]) == (0, 1)
    assert "adapter may ACK" in lines[0]["text"]


@realtime
def test_it_never_transmits_and_exits_1_after_a_violation(tmp_path):
    with PtyHub(tmp_path) as hub, RunningCar(SimulatedCar(), hub.bus("car")):
        client, ignoring = hub.bus("client"), encode(SteeringCommand(ignore=True, enable=True, rate_degps=20))
        with started(f"slcan:{hub.plug('monitor')}") as process:
            output = read_until(process.stdout.fileno(), b"ready to engage")
            output += read_until(process.stdout.fileno(), b"ignore_bit", lambda: client.send(ignoring))
            process.send_signal(signal.SIGINT)
            rest, errors = process.communicate(timeout=30)
    assert (process.returncode, errors) == (1, b"")
    assert b"\x1b" not in output + rest
    assert b"ended" in rest
    assert {each.sender for each in hub.frames} == {"car", "client"}


@realtime
def test_an_slcan_adapter_is_opened_listen_only():
    master, slave = os.openpty()
    tty.setraw(slave)
    result = run(f"slcan:{os.ttyname(slave)}", "--option", "sleep_after_open=0", "--seconds", "0.1")
    commands = os.read(master, 4096).split()
    os.close(master)
    os.close(slave)
    assert "(listen-only)" in result.stdout
    assert set(commands) == {b"C", b"S6", b"L"}


@realtime
def test_an_unplugged_adapter_is_shown_and_a_closed_pipe_ends_it_quietly(tmp_path):
    hub = PtyHub(tmp_path)
    with hub, RunningCar(SimulatedCar(), hub.bus("car")), started(f"slcan:{hub.plug('monitor')}") as process:
        read_until(process.stdout.fileno(), b"ready to engage")
        hub.unplug("monitor")
        read_until(process.stdout.fileno(), b"bus_failure")
        hub.plug("monitor")
        read_until(process.stdout.fileno(), b"the bus works again")
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (0, b"")


@realtime
def test_a_terminal_gets_a_screen_and_is_restored():
    master, slave = os.openpty()
    with started("virtual:empty", stdout=slave) as process:
        drawn = read_until(master, b"OFFLINE: no kit found")
        process.terminate()
        left = read_until(master, b"violations: 0")
        assert process.wait(30) == 0
    os.close(master)
    os.close(slave)
    assert b"\x1b[?1049h" in drawn
    assert b"\x1b[?25h\x1b[?1049l" in left


@pytest.mark.realtime
def test_an_empty_virtual_bus_points_to_a_local_one_and_not_to_the_kits_power():
    printed = run("virtual:bench", "--seconds", "0.3").stdout
    assert "sim local:car" in printed and "powered" not in printed
