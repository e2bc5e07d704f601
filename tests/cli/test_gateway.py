"""`dbw-supervisor gateway`: its refusals, its output, and the deployment that the manual describes."""

import json
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app
from tests.assurance.model.broken import UNSAFE
from tests.charts.editing import edited, save
from tests.runtime.gateway.folders import runtime_folder  # noqa: F401
from tests.runtime.gateway.processes import spawn

DOCS = Path(__file__).parents[2] / "docs"
BUSES = ["--vehicle", "virtual:car", "--client", "virtual:stack"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--client", "virtual:car"], "one channel"),
        (["--vehicle", "can0"], "INTERFACE:CHANNEL"),
        (["--client", "slcan:/nonexistent/tty"], "cannot open slcan:/nonexistent/tty"),
        (["--vehicle", "slcan:/nonexistent/tty"], "cannot open slcan:/nonexistent/tty"),
        (["--client-bitrate", "0"], "bitrate"),
        (["--vehicle-option", "fast"], "KEY=VALUE"),
        (["--policy", "defualt"], "default"),
        (["--audit-key", "/nonexistent/key"], "/nonexistent/key"),
        (["--statecharts", "/nonexistent/charts"], "/nonexistent/charts"),
    ],
)
def test_a_start_that_fails_says_why_and_leaves_nothing(arguments, message, tmp_path, runtime_folder):  # noqa: F811
    result = CliRunner().invoke(app, ["gateway", *BUSES, "--audit", str(tmp_path), *arguments])
    assert result.exit_code == 2 and message in result.stderr
    assert not [*tmp_path.iterdir(), *runtime_folder.iterdir()]


@pytest.mark.rule("GW-1")
def test_one_adapter_under_two_names_is_refused(tmp_path):
    (tmp_path / "tty").touch()
    (tmp_path / "by-id").symlink_to(tmp_path / "tty")
    buses = ["--vehicle", f"slcan:{tmp_path}/tty", "--client", f"slcan:{tmp_path}/by-id@115200"]
    assert "one channel" in CliRunner().invoke(app, ["gateway", *buses]).stderr


def test_charts_that_fail_verification_are_refused(tmp_path):
    policy, mistake = UNSAFE["blockers_block"]
    options = ["--policy", policy, "--statecharts", str(save(edited(mistake), tmp_path))]
    result = CliRunner().invoke(app, ["gateway", *BUSES, *options])
    assert result.exit_code == 2 and "blockers_block" in result.stderr


@pytest.mark.realtime
@pytest.mark.rule("RUN-6")
@pytest.mark.parametrize(
    ("options", "says"), [([], "guarding virtual:car"), (["--view"], "gateway: virtual")]
)
def test_it_prints_plain_lines_in_little_memory_and_seals_its_log_on_a_signal(tmp_path, options, says):
    with spawn(
        "dbw_supervisor", ["gateway", *BUSES, "--audit", tmp_path, "--software", "s 1", *options]
    ) as gateway:
        try:
            assert says in gateway.stdout.readline()
            assert CliRunner().invoke(app, ["control", "status"]).exit_code == 0
            peak_kb = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{gateway.pid}/status").read_text())[1]
            gateway.stdout.close()
            gateway.send_signal(signal.SIGINT)
            assert gateway.wait(30) == 0 and int(peak_kb) < 80_000
        finally:
            gateway.kill()
    [log] = tmp_path.iterdir()
    assert (
        '"seal"' in log.read_text().splitlines()[-1]
        and json.loads(log.read_text().splitlines()[0])["software"] == "s 1"
    )


@pytest.mark.parametrize("page", ["gateway.md", "deployment.md"])
def test_the_manuals_commands_parse(page):
    text = (DOCS / page).read_text().replace("\\\n", " ")
    commands = re.findall(
        r"^(?:\S*|sudo .*?)dbw-supervisor ((?:gateway|control|monitor) [^#\n]*)", text, re.MULTILINE
    )
    assert commands
    for name, *arguments in map(shlex.split, commands):
        get_command(app).commands[name].make_context(name, arguments)


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
def test_the_manuals_unit_is_valid_and_never_kills_a_hold(tmp_path):
    [unit] = re.findall(r"```ini\n(.*?)```", (DOCS / "deployment.md").read_text(), re.DOTALL)
    assert "TimeoutStopSec=infinity" in unit and "SendSIGKILL=no" in unit
    path = tmp_path / "dbw-gateway.service"
    path.write_text(re.sub(r"(?<=ExecStart=)\S+", sys.executable, unit))
    done = subprocess.run(["systemd-analyze", "verify", path], capture_output=True, text=True)
    assert done.returncode == 0 and path.name not in done.stderr, done.stderr
