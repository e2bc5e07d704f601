"""A violation comes with its worst value and how long it lasted."""

from math import pi, sin

import pytest

from dbw_supervisor.analysis.check import check_recording
from dbw_supervisor.analysis.check.wording import describe
from dbw_supervisor.policy import load_policy
from tests.assurance.wire.clients import Unguarded, brake, cruise, steer, throttle, write_log


@pytest.fixture
def check(tmp_path):
    def check(drive, **options):
        return check_recording(write_log(drive.frames, tmp_path / "a.log"), load_policy("default"), **options)

    return check


def test_a_swerve_gives_its_peak_and_not_only_its_first_value(check):
    swerve = Unguarded().run(4, lambda turn: [steer(-165 * sin(pi * turn / 200)), brake(), throttle()])
    result = check(swerve, output="report")
    (found,) = result.violations
    assert (found.property, found.worst.unit) == ("steering_angle", "deg")
    assert found.worst.value == pytest.approx(-165, abs=0.2) and 40 < found.worst.limit < 70
    assert (found.worst.time_s, found.duration_s) == pytest.approx((3.1, 3.1), abs=0.2)
    course = f"it lasted {found.duration_s:.2f} s, at worst {found.worst.value:.1f} deg"
    assert course in "\n".join(describe(result)) and course in result.drive.findings[0].text
    assert result.document()["violations"][0]["worst"]["value"] == found.worst.value


def test_each_breach_has_a_worst_of_its_own(check):
    drive = Unguarded(5)
    for fraction, seconds in ((0.8, 0.2), (0.9, 0.2), (0.7, 0.2), (0, 1.2), (0.8, 0.3)):
        drive.run(seconds, [steer(), brake(), throttle(fraction)])
    found = [each for each in check(drive).violations if each.property == "throttle_limit"]
    assert [(each.worst.value, each.duration_s) for each in found] == [(0.9, 0.58), (0.8, 0.28)]


def test_a_pause_is_measured_to_its_end(check):
    (found,) = check(Unguarded().run(0.5, cruise()).run(0.7, []).run(0.3, cruise())).violations
    assert (found.property, found.duration_s, found.worst[1:]) == ("period", 0.72, (720, 100, "ms"))


def test_a_step_of_the_wheel_is_as_fast_as_the_kit_was_told_to_turn(check):
    (found,) = check(
        Unguarded().run(0.5, cruise()).run(1, [steer(30, rate_degps=400), brake(), throttle()])
    ).violations
    assert (found.property, found.worst.value, found.worst.unit) == ("steering_rate", 400, "deg/s")
