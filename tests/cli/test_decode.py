import csv
import io
import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app
from dbw_supervisor.protocol import Firmware, Id, LicenceVin, Module, Platform, Version, encode
from dbw_supervisor.recordings import format_candump
from tests.support.frozen import frozen_output

MANUAL = Path(__file__).parents[2] / "docs/check.md"

# 0xFFBA is -7.0 deg, 0x0116 is 2.78 km/h, and 0xF0 is -1 Nm.
STEERING_REPORT = "(100.000000) can0 065#BAFF00001601F000\n"
STEERING_COMMAND = "(100.500000) can0 064#6400013200000000\n"  # 10 deg, enabled, raw rate 50.
BRAKE_REPORT = "(101.000000) can0 061#0000000000000000\n"
DRIVE = STEERING_REPORT + STEERING_COMMAND + BRAKE_REPORT


def line(time_s, message):
    return format_candump(time_s, "can0", encode(message)) + "\n"


def steering_version(time_s, firmware):
    return line(time_s, Version(Module.STEERING, Platform.FORD_CD4, Firmware.parse(firmware)))


def decode(text, *options):
    return CliRunner().invoke(app, ["decode", "-", *options], input=text)


def records(text, *options):
    return [json.loads(row) for row in decode(text, "--json", *options).stdout.splitlines()]


def test_text_has_engineering_units_and_only_the_flags_that_are_set():
    result = decode(DRIVE)
    first, second, _ = result.stdout.splitlines()
    assert first.split()[:5] == ["0.000000", "can0", "065", "steering_report", "angle_deg=-7"]
    assert "speed_mps=0.77222 torque_nm=-1" in first
    assert second.split()[4:] == ["angle_deg=10", "rate_degps=200", "enable", "count=0"]
    assert result.exit_code == 0


def test_a_json_line_of_version_1():
    assert records(STEERING_COMMAND) == [frozen_output("decode-1.json")]


@pytest.mark.parametrize("option", [[], ["--json"], ["--csv"]])
def test_every_message_prints_whatever_its_bits(option):
    text = "".join(f"(1.0) can0 {i:03X}#{byte * 8}\n" for i in Id for byte in ("00", "FF", "80", "1B"))
    result = decode(text, *option)
    assert result.exit_code == 0
    assert len(result.stdout.splitlines()) == 4 * len(Id) + (option == ["--csv"])
    assert result.stdout.replace("\n", "").isprintable()


def test_frames_that_are_not_the_kits_are_shown_but_not_decoded():
    others = ["123#01", "065#01", "065#R", "00000065#BAFF00001601F000", "20000040#", "065##0BAFF00001601F000"]
    shown = decode(STEERING_REPORT + "".join(f"(101.0) can0 {other}\n" for other in others)).stdout
    reasons = ["unknown id", "too short", "remote frame", "extended frame", "error frame", "fd frame"]
    assert re.findall(r"\((.*)\)", shown) == reasons


def test_csv_has_the_columns_of_the_chosen_messages():
    (row,) = csv.DictReader(io.StringIO(decode(DRIVE, "--csv", "-m", "steering_report").stdout))
    assert (row["id"], row["data"], row["angle_deg"], row["enabled"]) == (
        "0x065",
        "0xBAFF00001601F000",
        "-7.0",
        "0",
    )
    assert "rate_degps" not in row


def test_recorded_text_stays_text():
    text = (STEERING_REPORT + line(101, LicenceVin(text="=1+1"))).replace("can0", "@can\x1b[2J")
    rows = list(csv.DictReader(io.StringIO(decode(text, "--csv").stdout)))
    assert (rows[1]["channel"], rows[1]["text"][:5]) == ("'@can\\x1b[2J", "'=1+1")
    assert "\x1b" not in decode(text).stdout


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ("-m steering_report", [0x65]),
        ("-m SteeringCommand -m 0x61", [0x64, 0x61]),
        ("--message 065,brake-report", [0x65, 0x61]),
        ("--from 0.5", [0x64, 0x61]),
        ("--to 0", [0x65]),
        ("--from 0.1 --to 0.9 -m 64,61", [0x64]),
    ],
)
def test_filters(options, ids):
    assert [record["id"] for record in records(DRIVE, *options.split())] == ids


def test_version_frames_set_the_dialect_even_for_the_frames_just_before_them():
    text = DRIVE + steering_version(101.1, "2.1.0") + steering_version(101.2, "2.3.0") + STEERING_COMMAND
    assert [record["fields"]["rate_degps"] for record in records(text, "-m", "64")] == [100, 200]
    assert decode(text).stderr == ""


def test_named_firmware_and_brake_outrank_the_recording():
    found = records(
        steering_version(100, "2.3.0") + DRIVE, "--firmware", "steering=2.1.0", "--brake", "acc_aeb"
    )
    assert (found[2]["fields"]["rate_degps"], found[3]["fields"]["kind"]) == (100, "acc_aeb")
    assert records(DRIVE)[2]["fields"]["kind"] == "pedal_emulator"
    assert "input_nm=0 command_mps2=0" in decode(DRIVE, "--brake", "acc_aeb").stdout
    assert "firmware is assumed" in decode(DRIVE).stderr


def test_a_file_without_timestamps_decodes_but_cannot_be_filtered_by_time():
    text = "  can0  065   [8]  BA FF 00 00 16 01 F0 00\n"
    assert [(r["time_s"], r["fields"]["angle_deg"]) for r in records(text)] == [(None, -7.0)]
    result = decode(text, "--to", "1")
    assert (result.exit_code, "need timestamps" in result.stderr) == (2, True)


@pytest.mark.parametrize("options", [[], ["--json"], ["--to", "0"]])
def test_a_cut_file_never_looks_clean(options):
    result = decode(DRIVE[:-5], *options)
    assert result.exit_code == 1
    assert "steering_report" in result.stdout
    assert "warning: standard input, line 3: the recording is cut" in result.stderr


@pytest.mark.parametrize(("frame_id", "warning"), [("076", "stock Ford bus"), ("100", "DBW2")])
def test_another_bus_is_pointed_out(frame_id, warning):
    assert warning in decode(f"(1.0) can0 {frame_id}#0000000000000000\n").stderr


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", "", "empty"),
        ("base hex\n", "", "no CAN frames"),
        (DRIVE + "oops\n", "", "standard input, line 4"),
        (DRIVE, "--json --csv", "choose one"),
        (DRIVE, "-m steering", "steering_report"),
        (DRIVE, "--from 2 --to 1", "no later"),
        (DRIVE, "--from nan", "must be numbers"),
        (DRIVE, "--firmware steering=2", "three numbers"),
        (DRIVE, "--firmware wiper=2.0.0", "no module"),
        (DRIVE, "--brake drum", "pedal_emulator or acc_aeb"),
        (DRIVE, "--platform bmw", "ford_cd4 or ford_p5"),
        (DRIVE, "--channel can1", "it has can0"),
    ],
)
def test_mistakes_exit_2_with_their_cause(text, options, cause):
    result = decode(text, *options.split())
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_the_manuals_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = MANUAL.read_text()
    session = re.search(r"```console\n(.*?)```", manual, re.DOTALL)[1]
    listing, *commands = [step.split("\n", 1) for step in session.split("$ ")[1:]]
    Path("drive.log").write_text(listing[1])
    assert commands
    for command, output in commands:
        assert CliRunner().invoke(app, shlex.split(command)[1:]).stdout == output
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names)
    assert names["angles_deg"] == [-7.0]


def test_an_audit_log_is_sent_to_the_right_command():
    log = Path(__file__).parents[1] / "audit" / "frozen" / "format-1.jsonl"
    result = CliRunner().invoke(app, ["decode", str(log)])
    assert result.exit_code == 2
    assert "`dbw-supervisor audit` reads it" in result.output


@pytest.mark.parametrize(("message", "warned"), [("brake_report", True), ("steering_report", False)])
def test_a_choice_that_leaves_nothing_says_so(message, warned):
    frame = "(1.000000) can0 065#BAFF00001601F000\n"
    result = CliRunner().invoke(app, ["decode", "-", "-m", message], input=frame)
    assert (result.exit_code, "no frame is within" in result.stderr) == (0, warned)
