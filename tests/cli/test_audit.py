import csv
import io
import json
import shutil
import stat
import sys

import pytest
from typer.testing import CliRunner

from dbw_supervisor.audit import generate_key
from dbw_supervisor.cli import progress
from dbw_supervisor.cli.main import app
from tests.audit.drives import audited, rolling, short_drive


def audit(*arguments):
    result = CliRunner().invoke(app, ["audit", *arguments], catch_exceptions=False)
    return result.exit_code, result.stdout, result.stderr


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    (folder / "logs").mkdir()
    generate_key(folder / "car.key")
    for name in "ab":
        with audited(folder / "logs" / f"{name}.jsonl", car=rolling(), key=folder / "car.key") as rig:
            short_drive(rig)
    return folder


@pytest.fixture(autouse=True)
def folder(original, tmp_path, monkeypatch):
    shutil.copytree(original, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("command", ["export --out", "export --totals", "report --out"])
def test_a_can_recording_is_never_overwritten(folder, command):
    frame = "(1.000000) can0 065#00\n"
    (folder / "bus.log").write_text(frame)
    status, _, err = audit(*command.split(), "bus.log", "logs/a.jsonl")
    assert (status, (folder / "bus.log").read_text()) == (2, frame)
    assert "is a recording" in err


@pytest.mark.rule("AUD-2")
def test_keygen_keeps_the_private_key_private_and_overwrites_nothing(folder):
    assert audit("keygen", "new.key")[0] == 0
    assert stat.S_IMODE((folder / "new.key").stat().st_mode) == 0o600
    before = (folder / "new.key").read_bytes()
    assert audit("keygen", "new.key")[0] == 2 and (folder / "new.key").read_bytes() == before
    (folder / "new.key").unlink()
    assert audit("keygen", "new.key")[0] == 2 and not (folder / "new.key").exists()
    status, out, _ = audit("verify", "logs/a.jsonl", "--key", "new.key.pub")
    assert status == 1 and "Not signed with this key" in out


@pytest.mark.rule("AUD-2")
def test_verify_tells_intact_from_cut_from_altered(folder):
    log = folder / "logs" / "a.jsonl"
    lines = log.read_bytes().splitlines(True)
    for content, status, words in (
        (lines, 0, "Intact and sealed"),
        (lines[:9], 1, "Ends without a seal, intact up to record 9"),
        (lines[:4] + lines[5:], 1, "Altered at record 5 (a.jsonl, line 5)"),
    ):
        log.write_bytes(b"".join(content))
        found = audit("verify", "logs/a.jsonl", "--key", "car.key.pub")
        assert found[0] == status and words in found[1]
    logs = json.loads(audit("verify", "logs", "--json")[1])["logs"]
    assert [(each["ok"], each["bad_record"]) for each in logs] == [(False, 5), (True, None)]
    assert audit("replay", "logs")[0] == audit("export", "logs")[0] == 1
    assert audit("report", "logs/a.jsonl", "--out", "report.html")[0] == 1
    assert "Altered at record 5" in (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.rule("AUD-5")
def test_replay_takes_a_folder_and_another_policy():
    status, out, _ = audit("replay", "logs", "--json")
    assert status == 0 and [each["identical"] for each in json.loads(out)["logs"]] == [True, True]
    status, out, _ = audit("replay", "logs/a.jsonl", "--policy", "steering-only")
    assert status == 1 and "Open loop" in out and "axis_not_granted" in out


def test_export_gives_rows_and_totals(folder):
    status, out, err = audit("export", "logs", "--totals", "totals.csv")
    assert status == 0 and "disengagements: 2" in err
    assert [row["cause"] for row in csv.DictReader(io.StringIO(out))] == ["disengage_requested"] * 2
    [total] = csv.DictReader((folder / "totals.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (total["month"], total["by_client"]) == ("2026-03", "2")
    document = json.loads(audit("export", "logs", "--json", "--out", "rows.csv")[1])
    assert len(document["disengagements"]) == 2 == len((folder / "rows.csv").read_bytes().splitlines()) - 1


def test_report_writes_the_page(folder):
    status, out, _ = audit("report", "logs/a.jsonl", "--out", "report.html", "--json")
    assert status == 0 and json.loads(out)["disengagements"] == 1
    assert (folder / "report.html").read_bytes().startswith(b"<!doctype html>")


def test_show_prints_a_timeline_as_text_or_json(folder):
    status, out, _ = audit("show", "logs/a.jsonl")
    assert status == 0 and "engaged -> standby (disengage_requested)" in out and "Intact and sealed" in out
    events = json.loads(audit("show", "logs/a.jsonl", "--from", "1", "--json")[1])["events"]
    assert "mode" in [each["kind"] for each in events] and min(each["time_s"] for each in events) >= 1


def test_show_keeps_a_logs_text_off_the_terminals_controls(folder):
    with audited(folder / "odd.jsonl", software="a\x1b[2J\nb") as rig:
        rig.core.note("\x1b]0;x\x07", "\r\x9b", 0.0)
    status, out, _ = audit("show", "odd.jsonl")
    assert status == 0 and all(line.isprintable() for line in out.split("\n")) and r"a\x1b[2J\nb" in out


def test_signals_and_frames_go_to_stdout_or_to_a_file_whose_name_gives_the_format(folder):
    for command, name, start in (
        ("signals", "a.csv", b"time_s,"),
        ("signals", "a.MCAP", b"\x89MCAP"),
        ("frames", "a.log", b"(1773480600.5"),
    ):
        assert audit(command, "logs/a.jsonl", "--from", "0.5", "--to", "1", "--out", name)[0] == 0
        assert (folder / name).read_bytes().startswith(start)
    assert audit("frames", "logs/a.jsonl", "--from", "0.5", "--to", "1")[1] == (folder / "a.log").read_text()
    assert CliRunner().invoke(app, ["check", "a.log"]).exit_code == 0


@pytest.mark.rule("AUD-2")
@pytest.mark.parametrize("command", ["show", "signals", "frames"])
def test_a_log_is_looked_into_only_as_far_as_it_verifies(folder, command):
    log, whole = folder / "logs" / "a.jsonl", audit(command, "logs/a.jsonl")[1]
    log.write_bytes(log.read_bytes().replace(b'"from":"engaged"', b'"from":"standby"'))
    status, out, err = audit(command, "logs/a.jsonl")
    assert status == 1 and "Altered at record" in out + err and 3 < out.count("\n") < whole.count("\n")


def test_one_unreadable_file_does_not_stop_the_others(folder):
    (folder / "logs" / "\x1b[2J.jsonl").write_text("{}\n")
    status, out, err = audit("verify", "logs")
    assert status == 2 and out.count("Intact") == 2
    assert "no audit log" in err and "\x1b" not in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("verify absent.jsonl", "no such file"),
        ("verify logs --key logs/a.jsonl", "no unencrypted Ed25519 key"),
        ("replay logs --policy absent", "absent"),
        ("report logs --out r.html", "a report is of one log"),
        ("report absent.jsonl --out r.html", "No such file"),
        ("report logs/a.jsonl --out logs/b.jsonl", "never overwritten"),
        ("report logs/a.jsonl --out absent/r.html", "no folder"),
        ("export logs --out car.key", "never overwritten"),
        ("export logs --out a.csv --totals a.csv", "the same file"),
        ("export car.key", "no audit log"),
        ("show logs", "reads one log"),
        ("show car.key", "no audit log"),
        ("show logs/a.jsonl --from 2 --to 1", "no later than"),
        ("signals logs/a.jsonl --from nan", "must be numbers"),
        ("signals logs/a.jsonl --from 99", "no signals in this range"),
        ("frames logs/a.jsonl --from 99 --out a.log", "no frames in this range"),
        ("frames logs/a.jsonl --out logs/b.jsonl", "never overwritten"),
    ],
)
def test_a_mistake_is_named(arguments, cause):
    status, out, err = audit(*arguments.split())
    assert (status, out) == (2, "") and cause in err


def test_the_report_says_how_to_get_plotly(monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    status, _, err = audit("report", "logs/a.jsonl", "--out", "report.html")
    assert status == 2 and "[report]" in err


def test_an_export_to_mcap_says_how_to_get_the_library_and_leaves_no_file(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "mcap.writer", None)
    status, _, err = audit("signals", "logs/a.jsonl", "--out", "a.mcap")
    assert status == 2 and "[mcap]" in err and not list(folder.glob("*mcap*"))


def test_only_long_work_shows_progress(monkeypatch):
    assert audit("verify", "logs")[2] == ""
    monkeypatch.setattr(progress, "LINE_PERIOD_S", 0)
    assert audit("verify", "logs")[2].endswith("verifying: 100%\n")
