import json
import re
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from dbw_supervisor.charts import load_charts
from dbw_supervisor.cli.main import app
from tests.assurance.fuzz.support import FROZEN, charts_without_a_chime

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _in_an_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(FROZEN, "good.yaml")


def run(line):
    return CliRunner().invoke(app, ["fuzz", *line.split()], catch_exceptions=False)


def test_a_clean_run_reports_its_coverage_and_saves_nothing():
    result = run("--policy steering-only --seed 1 --scenarios 2 --json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["failure"], found["scenarios"]) == (0, None, 2)
    assert 0 < found["transitions_covered"] == found["transitions_total"] - len(found["transitions_missed"])
    assert not Path("fuzz-failures").exists()


@pytest.mark.parametrize("clock", ["", "--processor-time"])
def test_a_run_ends_when_its_time_is_up(clock):
    result = run(f"--policy default --seed 1 --seconds 0.01 {clock}")
    assert result.exit_code == 0
    assert "Missed: " in result.stdout


def test_a_failure_is_saved_and_replays_by_itself_as_a_report():
    for folder, charts in (("broken", charts_without_a_chime()), ("mended", load_charts())):
        Path(folder).mkdir()
        Path(folder, "system.yaml").write_text(json.dumps(charts.documents()["system"]), encoding="utf-8")
    result = run("--policy default --seed 1 --scenarios 100 --statecharts broken --out saved")
    [path] = Path("saved").iterdir()
    assert result.exit_code == 1
    assert f"--replay {path}" in result.stdout

    result = run(f"--replay {path} --report page.html --json")
    assert (result.exit_code, json.loads(result.stdout)["failure"]["check"]) == (1, "silent_handover")
    assert "The scenario fails: silent_handover" in Path("page.html").read_text(encoding="utf-8")
    assert run(f"--replay {path} --statecharts mended").exit_code == 0


def test_the_manuals_scenario_passes():
    [text] = re.findall(
        r"```yaml\n(.*?)```", (ROOT / "docs" / "fuzzing.md").read_text(encoding="utf-8"), re.S
    )
    Path("manual.yaml").write_text(text, encoding="utf-8")
    assert run("--replay manual.yaml").stdout == "manual.yaml passes.\n"


def test_a_scenario_that_needs_the_users_code_is_not_passed_without_it():
    Path("own.yaml").write_text(FROZEN.read_text().replace("needs: []", "needs: [controller]"))
    result = run("--replay own.yaml")
    assert result.exit_code == 2
    assert "testing.replay" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--policy defualt", "default"),
        ("--seconds 0", "positive"),
        ("--seconds nan", "positive"),
        ("--statecharts nowhere", "nowhere"),
        ("--out good.yaml/inside", "not a folder"),
        ("--report page.html", "needs --replay"),
        ("--replay absent.yaml", "absent.yaml"),
        ("--replay good.yaml --seed 1", "does not go with"),
        ("--replay good.yaml --report good.yaml", "overwrite"),
        ("--replay good.yaml --report nowhere/page.html", "no folder"),
    ],
)
def test_a_mistake_is_refused(line, message):
    result = run(line)
    assert result.exit_code == 2
    assert message in result.stderr
