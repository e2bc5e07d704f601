import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app
from dbw_supervisor.policy.export import editor_schema
from dbw_supervisor.policy.loading import load_policy


@pytest.fixture(autouse=True)
def _in_an_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    return CliRunner().invoke(app, ["policy", *line.split()], catch_exceptions=False)


def write(body):
    Path("p.yaml").write_text(f"format_version: 1\nextends: watchdog\n{body}\n")


def test_a_clean_policy_passes_even_strictly():
    result = run("check default --strict")
    assert (result.exit_code, result.stdout) == (0, "default: valid\n")


@pytest.mark.parametrize(("option", "status"), [("", 0), ("--strict", 1)])
def test_warnings_are_findings_only_when_strict(option, status):
    result = run(f"check ulc {option}")
    assert result.exit_code == status
    assert "warning: axes.pedals: a stop that the supervisor begins cannot be heard" in result.stdout


@pytest.mark.parametrize(
    ("pin", "options", "silent"),
    [
        ("auto", "", True),
        ("auto", "--firmware 2.4.9", True),
        ("auto", "--firmware 2.5.0", False),
        ("auto", "--firmware 0.0.2 --platform ford_u6", True),
        ("2.5.0", "", False),
        ("2.3.0", "--firmware 2.3.0", True),
    ],
)
def test_the_firmware_decides_whether_a_stop_is_heard(pin, options, silent):
    write(f"kit: {{steering_firmware: {pin}}}")
    report = json.loads(run(f"check p.yaml --json {options}").stdout)
    assert (report["valid"], report["name"], report["errors"]) == (True, "p", [])
    assert any("cannot be heard" in warning for warning in report["warnings"]) == silent


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check absent.yaml", "there is no file absent.yaml"),
        ("show defualt", "did you mean default?"),
        ("check default --firmware 2.5", "is not a version such as 2.3.0"),
        ("check default --platform cd4", "ford_cd4"),
        ("check p.yaml --firmware 2.5.0", "pins kit.steering_firmware to 2.3.0"),
    ],
)
def test_bad_input_exits_2_with_a_reason(line, message):
    write("kit: {steering_firmware: 2.3.0}")
    result = run(line)
    assert result.exit_code == 2
    assert message in result.output


def test_mistakes_are_listed_in_json():
    write("sped: 1\nthrottle: {max_fraction: 60}")
    result = run("check p.yaml --json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["valid"]) == (2, False)
    assert [error.split(": ")[0] for error in report["errors"]] == ["p.yaml:3", "p.yaml:4"]


def test_a_name_stays_text():
    write('name: "a\\nwarning: b"')
    assert run("check p.yaml").stdout.startswith("a\\nwarning: b: valid\n")


@pytest.mark.parametrize(("option", "start"), [("", 'format_version: 1\nname: "ulc"\n'), ("--json", "{")])
def test_what_show_prints_loads_again(option, start):
    shown = run(f"show ulc {option}").stdout
    Path("shown").write_text(shown)
    assert shown.startswith(start)
    assert load_policy("shown") == load_policy("ulc")


@pytest.mark.parametrize("option", ["", "--json"])
def test_schema_prints_the_schema(option):
    assert json.loads(run(f"schema {option}").stdout) == editor_schema()


@pytest.mark.parametrize("command", ["", "check", "show", "schema"])
def test_help_has_an_example(command):
    assert f"Example: dbw-supervisor policy {command}" in run(f"{command} --help").stdout
