import json

import can
import pytest
from typer.testing import CliRunner

from dbw_supervisor.audit import verify_log
from dbw_supervisor.cli.main import app
from dbw_supervisor.demo import Story, simulated_stage
from tests.runtime.realtime import realtime

STORY = [
    ("standby", "find_kit"),
    ("engaged", "confirm"),
    ("overridden", "driver_override"),
    ("engaged", "confirm"),
    ("stopping", "client_timeout"),
    ("holding", "come_to_rest"),
    ("holding", "reset_requested"),
    ("engaged", "confirm"),
    ("stopping", "runaway"),
    ("holding", "come_to_rest"),
    ("holding", "reset_requested"),
    ("engaged", "confirm"),
    ("faulted", "module_fault"),
    ("standby", "reset_requested"),
    ("engaged", "confirm"),
    ("faulted", "watchdog_event"),
]


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def modes_in(folder):
    records = map(json.loads, (folder / "audit.jsonl").read_text().splitlines())
    system = [each for each in records if each["event"] == "transition" and each["chart"] == "system"]
    return [(each["to"], each["cause"]) for each in system if each["to"] != "engaging"]


@pytest.fixture(scope="module")
def fast(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    result = run("demo", "--fast", "--out", folder)
    assert result.exit_code == 0, result.output
    return folder, result.output


@pytest.mark.rule("AUD-1")
def test_the_log_holds_every_scene(fast):
    assert modes_in(fast[0]) == STORY


def test_the_narration_tells_what_the_guard_and_the_car_did(fast):
    for words in (
        "shift confirmed",
        "limited: the wheel may turn",
        "denied: no shift at",
        "chimes",
        "BRAKE_COUNTER",
        "15 % slope",
        "the throttle's output is 60%",
    ):
        assert words in fast[1]


def test_the_bus_log_is_half_a_minute_of_candump_with_both_directions(fast):
    with can.CanutilsLogReader(fast[0] / "bus.log") as reader:
        frames = list(reader)
    assert 25 < frames[-1].timestamp - frames[0].timestamp < 35
    assert {0x060, 0x061, 0x064, 0x065, 0x066, 0x068} <= {frame.arbitration_id for frame in frames}


@pytest.mark.rule("AUD-5")
def test_the_log_is_sealed_and_replays_and_has_its_report(fast):
    log = fast[0] / "audit.jsonl"
    assert verify_log(log).records > 100
    assert run("audit", "verify", log).exit_code == 0
    assert run("audit", "replay", log).exit_code == 0
    assert "driver_override" in (fast[0] / "report.html").read_text(encoding="utf-8")


def test_a_second_run_never_overwrites_the_first(fast, tmp_path, monkeypatch):
    before = (fast[0] / "audit.jsonl").read_bytes()
    refused = run("demo", "--fast", "--out", fast[0])
    assert (refused.exit_code, "never overwritten" in refused.output) == (2, True)
    assert (fast[0] / "audit.jsonl").read_bytes() == before

    monkeypatch.chdir(tmp_path)
    (tmp_path / "demo-out").mkdir()
    document = json.loads(run("demo", "--fast", "--json").stdout)
    assert document["files"][0] == "demo-out-2/audit.jsonl"
    assert document["narration"][0] == {"time_s": 0.0, "speaker": "scene", "text": "Engage and leave Park"}


def test_a_scene_that_a_stall_spoils_is_played_again(tmp_path):
    lines = []
    with simulated_stage(tmp_path / "audit.jsonl", tmp_path / "bus.log") as stage:
        rig = stage.guard

        def narrate(line):
            lines.append(line.text)
            if line.text == "steer 140 deg left" and lines.count(line.text) == 1:
                rig.now += 0.3

        Story(stage, narrate).play()
    assert lines.count("Ask for too much") == 2
    assert ("faulted", "loop_stall") in modes_in(tmp_path)
    assert modes_in(tmp_path)[-len(STORY) + 1 :] == STORY[1:]


@realtime
@pytest.mark.rule("AUD-5")
def test_in_real_time_a_guard_on_a_bus_plays_the_same_story(tmp_path):
    result = run("demo", "--out", tmp_path)
    assert result.exit_code == 0, result.output
    assert modes_in(tmp_path) == STORY
    assert run("audit", "replay", tmp_path / "audit.jsonl").exit_code == 0
