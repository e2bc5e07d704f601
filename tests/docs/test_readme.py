import re
import shlex
import threading
import time

import can
import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app
from dbw_supervisor.sim import SimulatedCar
from dbw_supervisor.sim.running_car import RunningCar
from tests.docs.traceability import ROOT
from tests.runtime.realtime import realtime

README = (ROOT / "README.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"`dbw-supervisor ([^`]+)`", README)


@realtime
def test_the_opening_example_steers_until_the_driver_takes_over(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [example] = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    names, finished = {}, threading.Event()
    with can.Bus("readme", "virtual") as bus, RunningCar(SimulatedCar(), bus) as running:

        def driver():
            while not finished.is_set() and running.car.wheel_angle_deg < 5:
                time.sleep(0.01)
            running.do(lambda car: car.driver.press_brake())

        thread = threading.Thread(target=driver)
        thread.start()
        try:
            exec(example.replace('"socketcan", "can0"', '"virtual", "readme"'), names)
        finally:
            finished.set()
            thread.join()
    assert names["guard"].status.last_disengagement.cause == "driver_override"
    assert CliRunner().invoke(app, ["audit", "verify", "drive.jsonl"]).exit_code == 0


@pytest.fixture(scope="module")
def after_the_demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("readme")
    assert CliRunner().invoke(app, ["demo", "--fast", "--out", str(folder / "demo-out")]).exit_code == 0
    return folder


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_runs_or_lacks_only_its_bus(command, after_the_demo, monkeypatch):
    monkeypatch.chdir(after_the_demo)
    # Never a real interface: a developer's machine may be plugged into a car.
    result = CliRunner().invoke(app, shlex.split(command.replace("socketcan:", "slcan:no-such-")))
    if "socketcan:" in command:
        assert (result.exit_code, "cannot open slcan:no-such-" in result.output) == (2, True), result.output
    else:
        assert result.exit_code == 0, result.output
