import subprocess
import sys

import cantools
import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app


@pytest.fixture
def printed(tmp_path):
    result = CliRunner().invoke(app, ["dbc"])
    assert result.exit_code == 0
    path = tmp_path / "printed.dbc"
    path.write_text(result.stdout)
    return path


def test_the_output_serves_another_tool(printed):
    database = cantools.database.load_file(printed, strict=True)
    report = database.decode_message(0x065, bytes.fromhex("5c12 0040 1027 00 01"))
    assert (report["angle_deg"], report["speed_kph"], report["enabled"]) == (470, 100, 1)
    assert report["command_deg"] == "unknown"
    assert database.decode_message(0x07E, b"\x85\x01ABCDE\0")["vin_16"] == ord("E")
    assert database.get_message_by_frame_id(0x065).get_signal_by_name("angle_deg").unit == "deg"


@pytest.mark.reference
def test_every_field_agrees_with_the_reference_layouts(printed, shared):
    check = subprocess.run([sys.executable, shared / "check_dbc.py", printed], capture_output=True, text=True)
    assert (check.returncode, check.stdout) == (0, "238 of 238 fields agree\n")


def test_the_help_has_an_example():
    assert "Example: dbw-supervisor dbc" in CliRunner().invoke(app, ["dbc", "--help"]).stdout
