"""Typed lines, and the events that they cause."""

from pathlib import Path

import pytest

from dbw_supervisor.sim.instructions import vocabulary
from dbw_supervisor.sim.script import ScriptRunner
from tests.sim.bench import Bench

SAMPLES = {"GEAR": "drive", "SIDE": "left", "MODULE": "brake", "REPORT": "gear", "SOURCE": "other-brake"}
SAMPLES |= {"SIGNAL": "reject", "RISE_OVER_RUN": "-0.1", "BUTTON": "gap-increase"}


def play(bench, *lines, seconds=0.02):
    runner = ScriptRunner(bench.car)
    runner.lines.extend(line if isinstance(line, bytes) else line.encode() for line in lines)
    for _ in range(round(seconds / 0.02)):
        runner.advance(bench.run(0.02).car)
    return list(runner.events)


def test_a_script_is_narrated_in_order():
    events = play(Bench().engage(), "grab -5", "wait 0.1", "shift drive", "trip-watchdog", seconds=0.3)
    assert [event["text"] for event in events] == [
        "> grab -5",
        "steering override",
        "steering disabled",
        "chime: steering dropped out",
        "> shift drive",
        "> trip-watchdog",
        "brake disabled",
        "throttle disabled",
        "watchdog event: other_brake",
        "gear drive",
        "chime: watchdog: other_brake",
    ]


@pytest.mark.parametrize("usage", vocabulary(Bench().car))
def test_every_instruction_works_and_is_in_the_manual(usage):
    line = " ".join(SAMPLES.get(word, word) for word in usage.split() if not word.startswith("["))
    assert [event["event"] for event in play(Bench(), line)] == ["done"]
    manual, verb = (Path(__file__).parents[2] / "docs" / "simulator.md").read_text(), usage.split()[0]
    assert f"`{verb}" in manual or f"`{verb.replace('-', '_')}(" in manual  # A fault is typed by its name.


def test_one_fault_can_be_cleared_alone():
    bench = Bench().engage()
    play(bench, "fault brake", "fault steering power", "clear fault steering power", seconds=0.1)
    assert bench.enabled == {"throttle", "steering"}


def test_marks_case_comments_and_blank_lines_do_not_matter():
    bench = Bench()
    assert len(play(bench, b"\xef\xbb\xbf  Shift\tDRIVE # go\r\n", b"\r\n")) == 1
    assert bench.car.gear == "drive"


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("brak", "did you mean brake?"),
        ("shift", "expected: shift GEAR"),
        ("shift up", "park, reverse"),
        ("brake nan", "not a number"),
        ("throttle 30", "from 0 to 1"),
        ("grade 12", "from -0.5 to 0.5"),
        ("freeze steering sped", "speed_mps"),
        ("wrong-value steering speed-mps fast", "cannot be 'fast'"),
        ("wrong-value steering speed-mps nan", "cannot be 'nan'"),
        ("wrong-value brake output unknown", "cannot be 'unknown'"),
        ("wrong-value steering speed-mps 0 0.5", "whole number"),
        ("wait -1", "wait SECONDS"),
        ("clear buckle", "no fault"),
        ("\x1b[2J", "\\x1b"),
        ("brake" + " " * 2000, "1024 bytes"),
        ("brake".encode("utf-16"), "UTF-16"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_bad_line_is_explained_and_the_next_still_runs(line, named):
    error, status = play(Bench(), line, "status")
    assert error["event"] == "error" and error["text"].startswith("line 1: ") and named in error["text"]
    assert status["braking_mps2"] == 0
