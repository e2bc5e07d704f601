import csv
import io
import math
import pickle
import shutil

import pytest

from dbw_supervisor.analysis.report import (
    DriveBuilder,
    monthly_totals,
    read_drive,
    series,
    write_disengagements,
)
from dbw_supervisor.analysis.report.export import without_copies
from dbw_supervisor.policy import load_policy
from dbw_supervisor.protocol import SteeringReport, ThrottleReport
from tests.audit.drives import audited, records, rolling, short_drive, weave

pytestmark = pytest.mark.rule("AUD-1")

APRIL_S = 1_775_001_600.0  # 2026-04-01T00:00:00Z


def rows_of(*drives):
    file = io.StringIO()
    write_disengagements(drives, file)
    return list(csv.DictReader(io.StringIO(file.getvalue())))


def test_each_disengagement_has_its_initiator_cause_and_takeover(eventful):
    path, rig = eventful
    drive = read_drive(path, plots=False)
    rows = rows_of(pickle.loads(pickle.dumps(drive)))
    assert [(row["initiator"], row["cause"]) for row in rows] == [
        ("driver", "driver_override"),
        ("supervisor", "client_timeout"),
        ("kit", "module_fault"),
    ]
    # The driver brakes 1.2 s after the client's last command, and 0.6 s after the fault.
    assert [float(row["takeover_s"]) for row in rows] == pytest.approx([0, 1.0, 0.6], abs=0.08)
    ends = [t for t in rig.transitions if t.chart == "system" and t.source == "engaged"]
    for row, end in zip(rows, ends, strict=True):
        assert row["vin"] == rig.status.kit.vin
        assert float(row["time_utc"][17:-1]) == pytest.approx(end.time_s, abs=0.002)
        assert float(row["speed_mps"]) == pytest.approx(end.vehicle.speed_mps, abs=0.05)
        assert float(row["longitude_deg"]) == pytest.approx(end.vehicle.longitude_deg, abs=1e-6)
    assert rows == rows_of(read_drive(path))


def test_time_and_distance_engaged_agree_with_the_simulator_and_split_at_the_month(log):
    speeds_mps = []
    with audited(log, car=rolling(), start_wall_s=APRIL_S - 4) as rig:
        rig.run(1)
        assert rig.engage()
        rig.run(6, lambda rig: (weave(rig), speeds_mps.append(rig.car.speed_mps)))
        rig.disengage()
        rig.run(1)
    drive = read_drive(log)
    assert drive.engaged_s == pytest.approx(6, abs=0.03)
    assert drive.engaged_m == pytest.approx(sum(speeds_mps) * 0.02, rel=0.01)
    assert drive.distance_m > drive.engaged_m + 8
    march, april = monthly_totals([drive])
    assert (march["month"], march["disengagements"], april["month"], april["by_client"]) == (
        "2026-03",
        0,
        "2026-04",
        1,
    )
    assert april["time_engaged_s"] == pytest.approx(3, abs=0.15)


def test_limits_and_denials_are_counted_by_rule(eventful):
    tallies = {(tally.rule, tally.code, tally.verdict): tally for tally in read_drive(eventful[0]).rules}
    assert tallies["LIM-1", "steering_angle", "limited"].count == 40
    assert tallies["LIM-6", "shift_while_moving", "denied"].episodes == 1
    episodes = records(eventful[0], "episode")
    assert sum(t.count for t in tallies.values()) == sum(e["count"] * len(e["codes"]) for e in episodes)


def test_the_curves_tell_asked_from_allowed_from_measured(eventful):
    peaks = {
        name: max(y for _, y in points if y is not None)
        for name, points in read_drive(eventful[0]).signals.items()
    }
    assert peaks["asked_deg"] == pytest.approx(math.degrees(9))
    assert 470 >= peaks["allowed_deg"] > peaks["measured_deg"] > 100


def test_a_log_that_ends_while_engaged_says_so(log):
    with audited(log, car=rolling()) as rig:
        rig.wait_ready()
        rig.engage()
    [row] = rows_of(read_drive(log))
    assert (row["initiator"], row["cause"], row["takeover_s"]) == ("unknown", "record_ends", "")


def test_a_foot_on_a_pedal_that_was_the_drivers_all_along_is_no_takeover():
    builder = DriveBuilder("recording", policy=load_policy("steering-only"))
    builder.transition(10.0, "system", "standby", "engaged", "enabled")
    builder.transition(11.0, "system", "engaged", "faulted", "module_fault")
    builder.message(11.1, ThrottleReport(driver=True))
    builder.message(11.5, SteeringReport(torque_nm=-2.0))
    [row] = builder.finish("fine", ok=True).disengagements
    assert (row.time_s, row.takeover_s, row.wall_time) == (1.0, 0.5, None)


def test_a_copy_of_a_log_is_not_counted_twice(log):
    with audited(log, car=rolling()) as rig:
        short_drive(rig, 0.2)
    copy = shutil.copy(log, log.with_name("copy.jsonl"))
    log.write_bytes(log.read_bytes()[:-5])
    kept, [warning] = without_copies([read_drive(log), read_drive(copy)])
    assert [drive.title for drive in kept] == ["copy.jsonl"] and "left out" in warning


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1", "a;=1", 'a;"=1'])
def test_text_never_becomes_a_formula(text):
    builder = DriveBuilder(text)
    builder.drive.vin = text
    builder.transition(0.0, "system", "engaged", "standby", text, text)
    [row] = rows_of(builder.finish("fine", ok=True))
    for column in ("vin", "cause", "detail", "source"):
        assert row[column].split(";")[-1].startswith("'")


def test_thinning_keeps_every_spike_and_every_break():
    signal, spikes = series.Series(), {12_345: 400.0, 100_001: -400.0, 179_990: 399.0}
    for index in range(180_000):
        if not 50_000 < index < 50_500:
            signal.add(index * 0.02, spikes.get(index, math.sin(index / 10)))
    points = signal.points()
    assert len(points) <= series.MAX_POINTS and signal.thinned
    assert {(index * 0.02, value) for index, value in spikes.items()} | {(1000.0, None)} <= set(points)
    assert [time_s for time_s, _ in points] == sorted(time_s for time_s, _ in points)
