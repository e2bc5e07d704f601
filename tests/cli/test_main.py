import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app


def listed(*words):
    text = CliRunner().invoke(app, [*words, "--help"], terminal_width=78).output
    return dict(line.split(maxsplit=1) for line in text.split("Commands:\n")[1].split("\n\n")[0].splitlines())


def test_version_and_the_short_help_flag():
    assert CliRunner().invoke(app, ["--version"]).output == f"dbw-supervisor {version('dbw-supervisor')}\n"
    assert "--fast" in CliRunner().invoke(app, ["demo", "-h"]).output


def test_the_help_lists_every_command_and_the_demo_first():
    registered = [each.callback.__name__ for each in app.registered_commands]
    assert sorted(listed()) == sorted([*registered, *(group.name for group in app.registered_groups)])
    assert next(iter(listed())) == "demo"


@pytest.mark.parametrize("words", [[], ["audit"], ["policy"]])
def test_no_summary_is_cut_short(words):
    assert [name for name, summary in listed(*words).items() if summary.endswith("...")] == []


def dbc_into(output):
    command = [sys.executable, "-m", "dbw_supervisor", "dbc"]
    done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True, check=False)
    return done.returncode, done.stderr


def test_a_closed_pipe_is_quiet_and_no_finding():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        assert dbc_into(pipe) == (141, "")


def test_a_full_disk_is_one_line():
    with Path("/dev/full").open("wb") as full:
        assert dbc_into(full) == (2, "error: [Errno 28] No space left on device\n")


def test_a_missing_space_after_a_colon_is_named(tmp_path):
    (policy := tmp_path / "p.yaml").write_text("format_version: 1\nextends: default\nspeed:\n  max_mps:3\n")
    assert "a space after the colon" in CliRunner().invoke(app, ["policy", "check", str(policy)]).output
