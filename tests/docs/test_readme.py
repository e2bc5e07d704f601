import itertools
import re
import shlex

import pytest
from typer.testing import CliRunner

from dbw_supervisor.assurance.model.properties import PROPERTIES
from dbw_supervisor.charts import load_charts
from dbw_supervisor.cli.main import app
from dbw_supervisor.core.status import ACTIVE_MODES
from tests.docs.traceability import ROOT
from tests.runtime.realtime import realtime

README = (ROOT / "README.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"`dbw-supervisor ([^`]+)`", README)


@realtime
def test_the_opening_example_runs_as_it_stands(capsys):
    [example] = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    names = {}
    exec(example, names)
    assert [reason.code for reason in names["decision"].reasons] == ["lateral_accel"]
    assert capsys.readouterr().out.startswith("limited")
    assert names["guard"].status.last_disengagement.cause == "shutdown"


def test_the_picture_has_every_mode_and_only_ways_that_the_system_chart_has():
    spec = load_charts().specs["system"]
    ways = {(source, each.to) for each in spec.sense for source in each.sources}
    arrows = re.findall(r"(\w+) --> (\w+):", README)
    assert set(itertools.chain(*arrows)) == {*spec.states, "active"}
    for source, target in arrows:
        sources = [mode.value for mode in ACTIVE_MODES] if source == "active" else [source]
        assert {(each, "engaging" if target == "active" else target) for each in sources} <= ways


def test_the_count_of_properties_is_current():
    assert f"- {len(PROPERTIES)} [properties]" in README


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
    elif command.startswith("check "):
        assert (result.exit_code, "throttle_output" in result.output) == (1, True), result.output
    else:
        assert result.exit_code == 0, result.output
