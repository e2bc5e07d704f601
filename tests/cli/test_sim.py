import json
import os
import re
import select
import signal
import subprocess
import sys
import tty
from pathlib import Path

import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app

pytestmark = pytest.mark.realtime


def sim(*arguments, lines=""):
    return CliRunner().invoke(app, ["sim", *arguments], input=lines)


def test_the_manual_s_script_runs():
    manual = (Path(__file__).parents[2] / "docs" / "simulator.md").read_text()
    arguments, lines = re.search(r"dbw-supervisor sim ([^\n]*) <<'END'\n(.*?)END", manual, re.DOTALL).groups()
    result = sim(*arguments.split(), lines=lines)
    assert result.exit_code == 0
    assert "brake override" in result.output and "gear drive" in result.output


def test_json_is_one_event_a_line_and_ends_with_the_status():
    result = sim("virtual:sim-json", "--json", "--firmware", "2.6.0", lines="trip-watchdog\nwait 0.1\nquit\n")
    events = [json.loads(line) for line in result.stdout.splitlines()]
    assert [event["event"] for event in events] == ["started", "done", "watchdog", "chime", "status"]
    assert events[-1]["watchdog_source"] == "other_brake"


def test_it_outlasts_its_input_until_the_time_is_up():
    result = sim("virtual:sim-seconds", "--seconds", "0.3", "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout.splitlines()[-1])["time_s"] >= 0.3


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_line_ending_works_and_counts_once(ending):
    result = sim("virtual:sim-endings", "--seconds", "5", lines=ending.join(["brake", "", "fly", "quit"]))
    assert "> brake" in result.output
    assert re.findall(r"error: line \d", result.output) == ["error: line 3"]


def test_a_bad_line_is_reported_once_and_sets_the_exit_status():
    result = sim("virtual:sim-bad", lines="x" * 1025 + " shift low\nshift drive\nquit\n")
    assert result.exit_code == 2
    assert result.output.count("error: line") == 1
    assert "> shift drive" in result.output and "shift low" not in result.output


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["can0"], "INTERFACE:CHANNEL"),
        (["virtual:x", "--firmware", "two"], "firmware"),
        (["virtual:x", "--seconds", "nan"], "--seconds"),
        (["virtual:x", "--option", "fast"], "KEY=VALUE"),
        (["virtual:x", "--car", "tractor"], "aviator"),
    ],
)
def test_bad_usage_is_refused(arguments, named):
    result = sim(*arguments)
    assert result.exit_code == 2
    assert named in result.output


def test_as_a_process_it_talks_slcan_and_ends_cleanly_on_sigterm():
    adapter, port = os.openpty()
    tty.setraw(port)
    command = [sys.executable, "-m", "dbw_supervisor", "sim", f"slcan:{os.ttyname(port)}"]
    command += ["--option", "sleep_after_open=0"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            heard = b""
            while not re.search(rb"t0658[0-9A-F]{14}01\r", heard):  # a steering report with EN alone
                assert select.select([adapter], [], [], 60)[0]
                heard += os.read(adapter, 4096)
                os.write(adapter, b"t06480000010000000000\r")
            process.send_signal(signal.SIGTERM)
            while process.poll() is None:
                if select.select([adapter], [], [], 0.05)[0]:
                    os.read(adapter, 4096)
        finally:
            process.kill()
            os.close(adapter)
            os.close(port)
        assert (process.returncode, process.stderr.read()) == (0, "")
        assert "steering enabled" in process.stdout.read()
