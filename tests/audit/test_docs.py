import re
import shlex
import shutil
from pathlib import Path

import duckdb
import pytest
from typer.testing import CliRunner

from dbw_supervisor.analysis.report.export import DISENGAGEMENT_COLUMNS
from dbw_supervisor.audit.arguments import COMMANDS, REQUESTS
from dbw_supervisor.cli.main import app
from dbw_supervisor.core import Mode
from tests.audit.drives import records
from tests.audit.test_frozen import LOG as FROZEN

PAGE = Path(__file__).parents[2] / "docs" / "audit.md"
MANUAL, FORMAT = PAGE.read_text(encoding="utf-8").split("\n## The format\n")


def example(page, language):
    [text] = re.findall(f"```{language}\n(.*?)```", page, re.DOTALL)
    return text


@pytest.fixture(autouse=True)
def folder(eventful, key, public_key, tmp_path, monkeypatch):
    for path in (eventful[0], key, public_key):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_commands_run(folder):
    for line in example(MANUAL, "sh").splitlines():
        assert CliRunner().invoke(app, shlex.split(line)[1:]).exit_code == 0
    written = ("report.html", "drive.mcap", "frames.log", "disengagements.csv", "totals.csv")
    assert all((folder / name).exists() for name in written)


def test_the_timeline_is_as_the_command_prints_it():
    printed = CliRunner().invoke(app, ["audit", "show", str(FROZEN)]).stdout.splitlines()
    assert [line for line in example(MANUAL, "text").splitlines() if line not in printed] == []


def test_the_modes_numbers_and_every_kind_of_call_are_listed():
    assert ", ".join(f"{number} `{mode}`" for number, mode in enumerate(Mode)) in MANUAL
    assert [kind for kind in (*COMMANDS, *REQUESTS) if f"`{kind}`" not in FORMAT] == []


def test_the_program_records_its_request():
    exec(example(MANUAL, "python"), {})
    assert [(r["kind"], r["verdict"]) for r in records("bench.jsonl", "decision")] == [("engage", "denied")]


@pytest.mark.rule("AUD-2")
def test_the_chain_can_be_checked_from_its_description(folder):
    exec(example(FORMAT, "python"), {})
    log = folder / "drive.jsonl"
    log.write_bytes(log.read_bytes().replace(b'"to":"faulted"', b'"to":"standby"'))
    with pytest.raises(AssertionError):
        exec(example(FORMAT, "python"), {})


def test_the_query_reads_many_logs_rotated_and_torn(folder):
    shutil.copytree(FROZEN.parent, folder / "logs" / "frozen")
    (folder / "logs" / "torn.jsonl").write_bytes((folder / "drive.jsonl").read_bytes()[:-300])
    rows = duckdb.connect().sql(example(FORMAT, "sql")).fetchall()
    counts = {"client_timeout": 2, "driver_override": 2, "emergency_requested": 1, "module_fault": 2}
    assert rows == [("2026-03", *each) for each in counts.items()]


def test_every_field_and_column_is_described(eventful):
    common = {"seq", "event", "time_s", "wall_time"}
    for record in (*records(eventful[0]), *records(FROZEN)[1:]):
        fields = re.search(rf"^\| `{record['event']}` \|(.*?)\|", FORMAT, re.MULTILINE)[1]
        assert set(re.findall("`(.+?)`", fields)) == record.keys() - common
    assert all(f"`{column}`" in MANUAL for column in DISENGAGEMENT_COLUMNS)
