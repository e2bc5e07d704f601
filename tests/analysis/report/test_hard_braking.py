import random

import pytest

from dbw_supervisor.analysis.report import DriveBuilder, write_report
from dbw_supervisor.protocol import SteeringReport

pytestmark = pytest.mark.rule("AUD-1")


def drive_of(speed_mps, period_s=0.02, seconds=8.0):
    builder, noise = DriveBuilder("drive", plots=False), random.Random(1)
    for step in range(round(seconds / period_s)):
        if (speed := speed_mps(step * period_s)) is not None:
            builder.message(step * period_s, SteeringReport(speed_mps=speed + noise.gauss(0, 0.02)))
    return builder.finish("fine", ok=True)


def braking(decel_mps2, seconds, start_s=2.0):
    return lambda time_s: 25 - decel_mps2 * min(max(time_s - start_s, 0), seconds)


@pytest.mark.parametrize("period_s", [0.01, 0.02])
@pytest.mark.parametrize("decel_mps2", [3.6, 9.0])
def test_hard_braking_is_one_event_with_its_time_and_deceleration(decel_mps2, period_s):
    [event] = drive_of(braking(decel_mps2, 2.0), period_s).hard_braking
    assert (event.time_s, event.duration_s) == pytest.approx((2.0, 2.0), abs=0.2)
    assert event.decel_mps2 == pytest.approx(decel_mps2, rel=0.05)


@pytest.mark.parametrize(
    "speed_mps",
    [
        braking(2.8, 5.0),
        braking(8.0, 0.2),
        lambda time_s: 29 if time_s < 3 else 0,
        lambda time_s: 0 if round(time_s / 0.02) % 5 == 0 else 29,
        lambda time_s: 29 if time_s < 3 else None if time_s < 5 else 5,
    ],
    ids=["firm", "a dab", "the signal drops", "the signal flickers", "a gap"],
)
def test_what_is_no_hard_braking(speed_mps):
    assert drive_of(speed_mps).hard_braking == []


def test_braking_in_reverse_or_to_the_records_end_counts_and_is_on_the_page(tmp_path):
    drive = drive_of(lambda time_s: -braking(6.0, 9.0)(time_s), seconds=4.0)
    write_report(drive, tmp_path / "report.html")
    assert "<td>6.0 m/s²</td>" in (tmp_path / "report.html").read_text(encoding="utf-8")
