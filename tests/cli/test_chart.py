import pytest
from typer.testing import CliRunner

from dbw_supervisor.charts import load_charts
from dbw_supervisor.charts.composition import FILES
from dbw_supervisor.charts.diagrams import to_dot, to_mermaid
from dbw_supervisor.cli.main import app
from tests.charts.editing import define, edited, save


def run(line, *more):
    return CliRunner().invoke(app, ["chart", *line.split(), *more], catch_exceptions=False)


def test_one_chart_is_drawn_by_its_file_or_its_instance():
    specs = load_charts().specs
    assert run("system").stdout == to_mermaid(specs["system"])
    assert "dropped_out" in run("gateway").stdout
    assert (
        run("brake --format dot").stdout == run("actuator --format dot").stdout == to_dot(specs["actuator"])
    )


def test_without_a_name_every_file_is_drawn():
    assert run("").stdout.count("stateDiagram") == run("--format dot").stdout.count("digraph") == len(FILES)


def test_ones_own_charts_are_drawn(tmp_path):
    folder = save(edited(define("latch.states.limbo", "New.")), tmp_path)
    assert "limbo" in run("latch --statecharts", str(folder)).stdout


def test_promela_follows_the_policy():
    text = run("--format promela --policy steering-only").stdout
    assert "#define policy__pedals_direct false" in text
    assert "assert(!no_silent_handover_1)" in text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sistem", "did you mean"),
        ("system --format promela", "leave out NAME"),
        ("--format svg", "svg"),
        ("--policy nowhere", "nowhere"),
        ("--statecharts nowhere", "expected a folder"),
    ],
)
def test_bad_usage_is_refused(line, message):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_part_of_the_promela_model_can_be_exported():
    text = run("--format promela --only hold_at_rest --without shift").stdout
    assert "assert(!hold_at_rest_1)" in text and "blockers_block" not in text and "byte shift;" not in text
