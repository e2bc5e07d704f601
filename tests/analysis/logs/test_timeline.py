import pytest

from dbw_supervisor.analysis.logs.timeline import read_timeline
from dbw_supervisor.audit import LogReader, read_drive
from dbw_supervisor.policy import Brake, Steer
from tests.audit.drives import audited, rolling

pytestmark = pytest.mark.rule("AUD-1")


def test_every_change_of_mode_is_a_line_in_order_on_the_exports_clock(eventful):
    path, rig = eventful
    entries = read_timeline(LogReader(path)).entries
    modes = [entry for entry in entries if entry.kind == "mode"]
    system = [each for each in rig.transitions if each.chart == "system"]
    assert len(modes) == len(system)
    assert all(
        f"{each.target} ({each.cause})" in entry.text for entry, each in zip(modes, system, strict=True)
    )
    assert [entry.time_s for entry in entries] == sorted(entry.time_s for entry in entries)
    ends = [(entry.time_s, entry.wall_time) for entry in modes if entry.text.startswith("engaged ->")]
    rows = read_drive(path, plots=False).disengagements
    assert ends == [(pytest.approx(row.time_s), row.wall_time) for row in rows]


def test_a_run_of_like_decisions_is_one_line_with_its_count(eventful):
    lines = [each.text for each in read_timeline(LogReader(eventful[0])).entries if "LIM-1" in each.text]
    assert sum(int(line.rpartition("(")[2].split()[0]) for line in lines) == 40 and len(lines) < 4


def test_a_range_narrows_it_and_everything_widens_it(eventful):
    usual = read_timeline(LogReader(eventful[0])).entries
    part = read_timeline(LogReader(eventful[0]), (2.0, 5.0)).entries
    assert part and part == [entry for entry in usual if 2.0 <= entry.time_s <= 5.0]
    everything = read_timeline(LogReader(eventful[0]), everything=True).entries
    assert {each.kind for each in everything} - {each.kind for each in usual} >= {"steering", "brake"}


def test_it_names_the_software_and_lists_hard_braking(log):
    with audited(log, car=rolling(15), software="planner 1.4.2") as rig:
        rig.wait_ready()
        assert rig.engage()
        rig.run(1.5, lambda rig: (rig.submit(Steer(angle_rad=0.0)), rig.submit(Brake(decel_mps2=5.0))))
    first, *lines, totals, _ = read_timeline(LogReader(log)).lines()
    assert "planner 1.4.2" in first and "Hard braking: 1." in totals
    assert ["in the mode engaged" in line for line in lines if "hard_braking" in line] == [True]
