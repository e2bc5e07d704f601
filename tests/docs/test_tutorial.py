"""Runs the tutorial's commands and code, and with them everything in examples/."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from dbw_supervisor.runtime.private_folder import FOLDER_VARIABLE
from tests.runtime.realtime import realtime, wait_until

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", TUTORIAL, re.MULTILINE | re.DOTALL)


class Terminals(ExitStack):
    """In a copy of the clone's examples, with this Python's environment activated."""

    def __init__(self, folder):
        super().__init__()
        self._folder, self._count = folder, 0
        shutil.copytree(ROOT / "examples", folder / "examples")
        shutil.copy(ROOT / "pyproject.toml", folder)  # pytest finds it from below.

    def start(self, command):
        """The process, and a function that gives what it has printed."""
        self._count += 1
        screen = self._folder / f"screen{self._count}"
        program, *words = shlex.split(command)
        with screen.open("w") as output:
            process = subprocess.Popen(
                [Path(sys.executable).with_name(program), *words],
                cwd=self._folder,
                env={**os.environ, FOLDER_VARIABLE: str(self._folder / "run")},
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                text=True,
                bufsize=1,
            )
        self.enter_context(process)
        self.callback(process.kill)
        return process, screen.read_text

    def run(self, command):
        process, screen = self.start(command)
        assert process.wait(200) == 0, screen()
        return screen()


def test_the_policy_shown_is_the_example_s():
    [shown] = blocks("yaml")
    assert (ROOT / "examples/policy.yaml").read_text().endswith(shown)


def test_the_reader_s_test_passes_with_the_example_s_own(tmp_path):
    [code], terminals = blocks("python"), Terminals(tmp_path)
    (tmp_path / "examples/test_mine.py").write_text(code)
    with terminals:
        assert "4 passed" in terminals.run(blocks("sh")[-1])


@realtime
def test_the_three_terminals_work_together(tmp_path):
    """Of the drives it makes only the last, and cuts it short. tests/installed.py drives to the end."""
    sim, monitor, *_, check, drive, show, verify, report = "".join(blocks("sh")[1:-1]).splitlines()
    brake, park = blocks("text")
    with Terminals(tmp_path) as terminals:
        (seat, car_says), (_, monitor_says) = terminals.start(sim), terminals.start(monitor)
        assert "car-park" in terminals.run(check)
        wait_until(lambda: "standby" in monitor_says(), 60)

        controller, controller_says = terminals.start(drive)
        wait_until(lambda: "gear drive" in car_says() or controller.poll() is not None, 60)
        seat.stdin.write(brake)
        assert controller.wait(60) == 1
        assert re.match(r"engaged\n(limited: .*\n)*overridden after \d+ m: .*brake", controller_says())
        wait_until(lambda: "overrode" in monitor_says())
        seat.stdin.write(f"wait 1\n{park}wait 1\nquit\n")
        assert seat.wait(60) == 0
        assert "park, 0.0 m/s" in car_says()

        assert "overridden" in terminals.run(show)
        terminals.run(verify)
        terminals.run(report)
    assert "<html" in (tmp_path / "report.html").read_text()
