import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from dbw_supervisor import load_policy
from dbw_supervisor.cli.main import app
from tests.analysis.report.browser import CHROMIUM, evaluate

MANUAL = (Path(__file__).parents[3] / "docs" / "calibrate.md").read_text(encoding="utf-8")
MINE = "format_version: 1\nextends: default\nspeed:\n  max_mps: 37\n"


def run(*arguments):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    return result.exit_code, result.stdout, result.stderr


@pytest.fixture(autouse=True)
def folder(manual_drive, tmp_path, monkeypatch):
    (tmp_path / "drive.log").symlink_to(manual_drive)
    lines = manual_drive.read_text().splitlines(True)
    (tmp_path / "short.log").write_text("".join(lines[: len(lines) // 8]))
    (tmp_path / "standing.log").write_text("".join(lines[:300]))
    (tmp_path / "mine.yaml").write_text(MINE)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_manuals_commands_give_its_policy_and_a_page_with_each_fit(folder):
    for line in re.search("```sh\n(.*?)```", MANUAL, re.DOTALL)[1].splitlines():
        assert run(*shlex.split(line)[1:])[0] == 0
    (folder / "shown.yaml").write_text(re.search("```yaml\n(.*?)```", MANUAL, re.DOTALL)[1])
    written, shown = load_policy("car.yaml"), load_policy("shown.yaml")
    assert written.speed == shown.speed == load_policy("low-speed").speed
    assert written.brake.torque_nm_per_mps2 == pytest.approx(shown.brake.torque_nm_per_mps2, rel=0.05)
    if CHROMIUM:
        script = 'return [...document.querySelectorAll(".plot")].map((each) => each.data[0].x.length);'
        counts = evaluate(folder / "fits.html", script)
        assert len(counts) == 4 and min(counts) > 100


def test_the_policy_extends_the_users_own_wherever_it_is_written(folder):
    (folder / "cars").mkdir()
    status, out, _ = run("calibrate", "short.log", "--policy", "mine.yaml")
    (folder / "cars" / "piped.yaml").write_text(out)
    assert status == run("calibrate", "short.log", "--policy", "mine.yaml", "--out", "cars/out.yaml")[0] == 0
    for name in ("cars/piped.yaml", "cars/out.yaml"):
        policy = load_policy(name)
        assert policy.speed.max_mps == 37 and 0.345 < policy.vehicles.ford_cd4.tyre_radius_m < 0.35
    assert 'extends: "../mine.yaml"' in (folder / "cars" / "out.yaml").read_text()


def test_json_has_each_values_figures_or_why_it_is_left_out():
    values = json.loads(run("calibrate", "short.log", "--json")[1])["values"]
    radius = values["vehicles.ford_cd4.tyre_radius_m"]
    assert radius["value"] >= radius["measured"] + radius["uncertainty"] and radius["left_out"] is None
    assert values["throttle.full_accel_mps2"]["value"] is None
    assert "Pull away" in values["throttle.full_accel_mps2"]["left_out"]


def test_a_drive_that_tells_nothing_changes_nothing_and_its_name_stays_text(folder):
    name = "a\nspeed: {max_mps: 45}\n<img src=x>.log"
    (folder / "standing.log").rename(folder / name)
    status, out, err = run("calibrate", name, "--report", "fits.html")
    (folder / "default.yaml").write_text(out)
    assert status == 1 and "tells 0 of 5" in err and load_policy("default.yaml") == load_policy("default")
    assert "<img src=x>" not in (folder / "fits.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("absent.log", "No such file"),
        ("mine.yaml", "mine.yaml"),
        ("short.log --policy absent", "absent"),
        ("short.log --platform ford_u6", "version frames say ford_cd4"),
        ("short.log --out mine.yaml", "never overwritten"),
        ("short.log --policy mine.yaml --report mine.yaml", "never overwritten"),
        ("short.log --report short.log", "never overwritten"),
    ],
)
def test_a_mistake_is_named(folder, arguments, cause):
    status, out, err = run("calibrate", *arguments.split())
    assert (status, out) == (2, "") and cause in err and (folder / "mine.yaml").read_text() == MINE
