import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from dbw_supervisor.analysis.monitor import lines, screen
from dbw_supervisor.analysis.monitor.snapshot import KEPT_ENTRIES, Entry, History
from dbw_supervisor.sim import CarConfig
from tests.analysis.monitor.bench import Bench, drive, shown

HOSTILE = "[red]x[/] \x1b[2J\x9b\n"


def history(count, rule=None):
    entries = History()
    for number in range(count):
        entries = entries.plus(Entry(number, "code", f"entry {number}", rule))
    return entries


@pytest.fixture(scope="module")
def crowded():
    snapshot = Bench().block_in_many_ways()
    return replace(snapshot, events=history(30), violations=history(30, "LIM-1"))


@pytest.mark.parametrize("size", [(80, 24), (132, 50), (60, 20), (20, 5), (1, 1)])
def test_the_screen_fits(crowded, size):
    rows = shown(crowded, *size)
    assert max(map(len, rows)) <= size[0]
    assert len(rows) <= size[1]


def test_blockers_that_do_not_fit_are_counted_and_leave_room_for_the_latest_entries(crowded):
    text = "\n".join(shown(crowded))
    more = int(re.search(r"and (\d+) more", text)[1])
    assert text.count("->") + more == len(crowded.blockers)
    assert "entry 29 (LIM-1)" in text
    assert "entry 29\n" in text


def test_a_tall_screen_has_every_remedy(crowded):
    text = "\n".join(shown(crowded, 80, 40))
    assert all(blocker.remedy in text for blocker in crowded.blockers)


def test_a_new_violation_reaches_the_banner():
    bench = Bench(judged_by="steering-only")
    snapshot = bench.engage()
    assert shown(snapshot)[1].rstrip().endswith("; VIOLATION")
    assert "VIOLATION" not in shown(replace(snapshot, time_s=60.0))[1]


def test_lost_frames_stay_on_the_screen(crowded):
    assert "1,200 FRAMES LOST" in shown(replace(crowded, frames_lost=1200))[0]


def test_foreign_text_stays_text(crowded):
    blocker = replace(crowded.blockers[0], message=HOSTILE)
    snapshot = replace(crowded, kit=HOSTILE, blockers=(blocker,))
    rows = [row.plain for row in screen.rows(snapshot, HOSTILE, HOSTILE, 80, 24)]
    piped = [
        lines.as_text(line)[:-1] for line in (lines.opening("", HOSTILE), *lines.changes(None, snapshot))
    ]
    assert all(row.isprintable() for row in rows + piped)
    assert "".join(rows).count(r"[red]x[/] \x1b[2J") == 4


def test_lines_come_only_on_change():
    bench = Bench()
    bench.engage()
    before = len(bench.lines)
    bench.watch(1, drive)
    assert len(bench.lines) == before


def test_a_blocker_whose_measurement_moves_is_told_once():
    bench = Bench()
    bench.watch(1.5)
    for torque_nm in (4, 5, 6):
        bench.rig.car.driver.grab_wheel(torque_nm)
        bench.watch(0.2)
    bench.rig.car.driver.let_go()
    bench.watch(1)
    assert sum("Nm" in text for text in bench.texts("blocker")) == 1
    assert sum("Nm" in text for text in bench.texts("cleared")) == 1


def test_entries_that_a_stuck_reader_missed_are_counted(crowded):
    told = list(lines.changes(crowded, replace(crowded, events=history(30 + KEPT_ENTRIES + 7))))
    assert (told[0]["kind"], told[0]["count"], len(told)) == ("skipped", 7, KEPT_ENTRIES + 1)


def sample_lines():
    bench = Bench(judged_by="steering-only")
    bench.engage()
    bench.rig.car.driver.grab_wheel()
    bench.watch(0.5)
    bench.rig.car.driver.let_go()
    last = bench.watch(1)
    return [lines.opening("monitor", "steering-only"), *bench.lines, lines.summary(last)]


def test_json_lines_keep_the_fields_of_format_1():
    frozen = (Path(__file__).parent / "frozen/format-1.jsonl").read_text().splitlines()
    fields = {line["kind"]: set(json.loads(lines.as_json(line))) for line in sample_lines()}
    for line in map(json.loads, frozen):
        assert set(line) <= fields[line["kind"]]


def test_the_manuals_screen_is_real():
    bench = Bench()
    bench.engage()
    bench.rig.car.driver.grab_wheel()
    bench.rig.car.driver.press_brake()
    picture = "\n".join(row.rstrip() for row in shown(bench.watch(0.3)))
    assert picture in (Path(__file__).parents[3] / "docs/monitor.md").read_text()


def test_checks_that_are_off_are_shown():
    bench = Bench(car=CarConfig.mkz(missing_reports=("wheel_speeds",)))
    assert " Checks off: speed agreement, roll back" in shown(bench.watch(2))
    assert [line["off"] for line in bench.lines if line["kind"] == "checks"] == [
        ["speed_agreement", "roll_back"]
    ]


def test_heartbeats_are_shown_beside_a_gateway_and_held_against_nobody_elsewhere():
    policy = {
        "format_version": 1,
        "extends": "default",
        "heartbeats": {"health": {"timeout_s": 1}, "remote": {"timeout_s": 1}},
    }
    beside, alone = Bench(policy, beside_gateway=True), Bench(policy)
    snapshot = beside.watch(2, lambda rig: rig.core.heartbeat("health", rig.now))
    assert " Heartbeats: remote lost, health ok" in shown(snapshot)
    beside.watch(1.5)
    assert beside.texts("heartbeat") == ["health: ok", "remote: lost", "health: lost"]
    assert alone.watch(2).blockers == () and not alone.texts("heartbeat")
