"""What runs in the car loads nothing of the desk half."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.runtime.gateway.folders import runtime_folder  # noqa: F401
from tests.runtime.pty_hub import PtyHub

ROOT = Path(__file__).parents[2]
DESK_HALF = re.compile(r"hypothesis\b|dbw_supervisor\.(sim|assurance|recordings|analysis|demo|testing)\b")
# Python runs this first in every process, children included. At its exit, each lists what it has loaded.
SITECUSTOMIZE = """
import atexit, os, pathlib, sys
sys.modules["asammdf"] = None
path = pathlib.Path(__file__).with_name(f"{os.getpid()}.modules")
atexit.register(lambda: path.write_text("\\n".join(sys.modules)))
"""
GUARD = """
import sys
from dbw_supervisor import Guard, Steer
port, *extras = sys.argv[1:]
options = dict(zip(("audit", "charts"), extras))
with Guard.open("slcan", port, "steering-only", **options, sleep_after_open=0) as guard:
    guard.submit(Steer(angle_rad=0)), guard.engage(), guard.status
"""
EXTRAS = pytest.mark.parametrize("with_extras", [False, True], ids=["plain", "own charts and a log"])


@pytest.fixture
def environment(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(SITECUSTOMIZE)
    (tmp_path / "charts").mkdir()
    shutil.copy(ROOT / "statecharts/latch.yaml", tmp_path / "charts")
    return {**os.environ, "PYTHONPATH": str(tmp_path)}


def desk_modules_by_process(folder):
    """Of the processes with a control loop or a guard."""
    loaded = [path.read_text().splitlines() for path in folder.glob("*.modules")]
    in_car = {"dbw_supervisor.runtime.guard.launch", "dbw_supervisor.runtime.gateway.startup"}
    return [list(filter(DESK_HALF.match, names)) for names in loaded if in_car.intersection(names)]


@EXTRAS
def test_neither_a_program_with_a_guard_nor_its_supervisor_loads_any(tmp_path, environment, with_extras):
    extras = [tmp_path / "drive.jsonl", tmp_path / "charts"] if with_extras else []
    with PtyHub(tmp_path) as hub:
        subprocess.run(
            [sys.executable, "-c", GUARD, hub.plug("adapter"), *extras], env=environment, check=True
        )
    assert desk_modules_by_process(tmp_path) == [[], []]


@EXTRAS
def test_the_gateway_loads_none(tmp_path, environment, with_extras):
    command = "-m dbw_supervisor gateway --vehicle virtual:car --client virtual:stack --policy steering-only"
    extras = ["--audit", tmp_path, "--statecharts", tmp_path / "charts", "--view"] if with_extras else []
    with subprocess.Popen(
        [sys.executable, *command.split(), *extras], env=environment, stdout=subprocess.PIPE, text=True
    ) as gateway:
        try:
            assert "virtual:car" in gateway.stdout.readline()
            gateway.send_signal(signal.SIGINT)
            assert gateway.wait(60) == 0
        finally:
            gateway.kill()
    assert desk_modules_by_process(tmp_path) == [[]]
