import json

import pytest
from typer.testing import CliRunner

from dbw_supervisor.assurance.model.properties import PROPERTIES
from dbw_supervisor.cli.main import app
from tests.assurance.model.test_format_1 import FORMAT_1
from tests.charts.editing import edited, remove, save
from tests.support.frozen import lost_keys


def run(*arguments):
    return CliRunner().invoke(
        app, ["verify", "--policy", "steering-only", *arguments], catch_exceptions=False
    )


def test_a_pass_shows_properties_exceptions_and_assumptions():
    result = run()
    assert result.exit_code == 0
    for text in (
        "holds  no_silent_handover (REA-8)",
        "Stated exception. Unheard",
        "Assumptions:",
        "properties hold.",
    ):
        assert text in result.stdout
    assert [each.name for each in PROPERTIES if each.statement not in result.stdout] == []
    assert "Step 1" not in result.stdout
    assert "to unheard (no_way, REA-8)" in run("--examples").stdout


def test_json_has_the_states_and_the_properties():
    document = json.loads(run("--json").stdout)
    assert document["holds"] and document["states"] > 100 and len(document["properties"]) >= 12
    assert all(
        each["holds"] and each["rules"] and not each["counterexample"] for each in document["properties"]
    )
    assert not lost_keys("verify-1.json", document)


def test_a_broken_chart_is_a_finding_with_a_counterexample(tmp_path):
    folder = str(save(edited(remove("system.roll_back")), tmp_path))
    result = run("--statecharts", folder)
    assert result.exit_code == 1
    assert "FAILS  all_confirm_or_roll_back" in result.stdout
    assert "Step 3, now true: system.engage_overdue" in result.stdout
    result = run("--statecharts", folder, "--json")
    failed = {each["name"]: each for each in json.loads(result.stdout)["properties"] if not each["holds"]}
    assert result.exit_code == 1
    assert failed["all_confirm_or_roll_back"]["counterexample"]["steps"][-1]["inputs"]["system"][
        "engage_overdue"
    ]


def test_format_1_charts_pass_with_a_warning_on_stderr_and_in_the_json():
    result = run("--statecharts", str(FORMAT_1), "--json")
    assert result.exit_code == 0
    (warning,) = json.loads(result.stdout)["warnings"]
    assert "brake_waits_for_a_foot (REA-11)" in warning and result.stderr == f"warning: {warning}\n"


@pytest.mark.parametrize("option", ["--policy", "--statecharts"])
def test_bad_input_is_refused(option):
    result = run(option, "nowhere")
    assert result.exit_code == 2
    assert result.stderr.startswith("error: ") and "nowhere" in result.stderr
