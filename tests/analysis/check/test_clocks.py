"""A bad clock is named, and invents neither violations nor engaged time."""

import random
from itertools import product

import pytest

from dbw_supervisor.analysis.check import check_recording
from dbw_supervisor.policy import load_policy
from dbw_supervisor.protocol import COMMAND_IDS
from tests.assurance.wire.clients import Unguarded, brake, cruise, idle, steer, throttle, write_log
from tests.recordings.writers import write_ros1

POLICY = load_policy("default")


@pytest.fixture(scope="module")
def drive():
    """Engaged from 1.1 s until the driver takes the wheel at 5.1 s."""
    drive = Unguarded().run(4, lambda turn: [steer(turn / 10), brake(), throttle()])
    drive.car.driver.grab_wheel()
    return drive.run(0.04, [steer(20), brake(), throttle()]).run(1, idle()).frames


@pytest.fixture
def check(tmp_path):
    return lambda frames, **options: check_recording(write_log(frames, tmp_path / "a.log"), POLICY, **options)


def moved(frames, by_s, which):
    return [frame._replace(time_s=frame.time_s + by_s) if which(frame) else frame for frame in frames]


def assert_same_drive(result, apart_s):
    assert (result.error, result.violations) == (None, [])
    assert [each.cause for each in (*result.engagements, *result.events)] == ["driver_override"] * 2
    assert result.engaged_s == pytest.approx(4, abs=apart_s)
    assert result.duration_s == pytest.approx(6.13, abs=apart_s)


@pytest.mark.parametrize("ahead_s", [6, -6, 0.15, -0.15, 0.5, 1.6e9, -1.6e9])
def test_received_frames_on_another_clock_than_sent_ones(check, drive, ahead_s):
    result = check(moved(drive, ahead_s, lambda frame: frame.id not in COMMAND_IDS))
    assert_same_drive(result, 0.03)
    (warning,) = result.warnings
    assert f"two clocks: sent frames are stamped {abs(ahead_s):,.2f} s" in warning
    assert ("behind" in warning) == (ahead_s > 0)


@pytest.mark.parametrize("ahead_s", [0.03, -0.03, 0.07, -0.07, 0.095, -0.095])
def test_clocks_that_nearly_agree(check, drive, ahead_s):
    assert_same_drive(check(moved(drive, ahead_s, lambda frame: frame.id in COMMAND_IDS)), 0.11)


@pytest.mark.parametrize(
    ("ahead_s", "word"), [(6, "more after"), (-6, "more before"), (0.8, "0.8 s or more")]
)
@pytest.mark.parametrize("until_s", [4, 7], ids=["ends engaged", "ends overridden"])
def test_two_clocks_in_a_sorted_file_are_refused_with_no_findings(check, drive, ahead_s, word, until_s):
    frames = [frame for frame in drive if frame.time_s < until_s]
    result = check(sorted(moved(frames, ahead_s, lambda frame: frame.id not in COMMAND_IDS)))
    assert (result.status, result.engagements) == ("error", [])
    assert "two clocks" in result.error and word in result.error


def test_a_real_violation_is_still_found_across_two_clocks(check):
    frames = Unguarded().run(1, cruise()).run(0.5, [steer(), brake(), throttle(0.9)]).frames
    result = check(moved(frames, 6, lambda frame: frame.id not in COMMAND_IDS))
    assert result.violations == check(frames).violations != []


@pytest.mark.parametrize(("step_s", "second_clock_s"), [*product([3600, -3600, 2, -2], [0, 6]), (-0.2, 0)])
def test_a_step_of_the_clock_is_not_engaged_time(check, drive, step_s, second_clock_s):
    frames = moved(drive, step_s, lambda frame: frame.time_s > 3)
    result = check(moved(frames, second_clock_s, lambda frame: frame.id in COMMAND_IDS), output="csv")
    assert_same_drive(result, 0.15)
    assert result.drive.engaged_s == pytest.approx(4, abs=0.15)
    assert "time jumps" in result.warnings[-1] and "the clock was set" in result.warnings[-1]


@pytest.mark.parametrize("step_s", [3600, -3600, -2])
def test_a_step_in_a_bag_keeps_its_two_sides_apart(drive, tmp_path, step_s):
    frames = moved(moved(drive, step_s, lambda frame: frame.time_s > 3), 1.7e9, bool)
    write_ros1(frames, tmp_path / "a.bag")
    assert_same_drive(check_recording(tmp_path / "a.bag", POLICY), 0.15)


def test_a_pause_between_engagements_keeps_the_files_times(check, drive):
    result = check(drive + moved(drive, 600, bool))
    assert [round(each.start_s) for each in result.engagements] == [1, 601]
    assert (result.violations, round(result.engaged_s)) == ([], 8)
    assert "time jumps ahead 593.9 s" in result.warnings[0]


def test_with_commands_alone_a_short_gap_is_the_clients_and_an_hour_is_the_clocks(check, drive):
    commands = [frame for frame in drive if frame.id in COMMAND_IDS]
    paused, stepped = (check(moved(commands, by_s, lambda frame: frame.time_s > 3)) for by_s in (2, 3600))
    assert (paused.by_property, paused.warnings) == ({"period": 1}, [])
    assert (stepped.violations, round(stepped.engaged_s)) == ([], 4)


@pytest.mark.parametrize("off_s", [1e6, -1e6])
def test_stray_stamps_are_placed_among_their_neighbours(check, drive, off_s):
    strays = random.Random(1).sample(drive[1:-1], 12)
    result = check(moved(drive, off_s, lambda frame: frame in strays))
    assert_same_drive(result, 0.03)
    assert "neighbours' clock" in result.warnings[0]


def test_sent_frames_without_stamps_take_their_place_in_the_file(check, drive):
    result = check([frame._replace(time_s=-1.7e9) if frame.id in COMMAND_IDS else frame for frame in drive])
    assert_same_drive(result, 0.03)


@pytest.mark.parametrize(("tick_s", "cause"), [(1, "only every 1 s"), (0.1, "every 0.1 s"), (128, "still")])
def test_coarse_times_are_refused_with_no_findings(check, drive, tick_s, cause):
    result = check([frame._replace(time_s=frame.time_s // tick_s * tick_s) for frame in drive])
    assert (result.status, result.engagements) == ("error", [])
    assert "too coarse" in result.error and cause in result.error and "use the original" in result.error


def test_coarse_times_of_the_commands_alone_are_refused_too(check, drive):
    result = check([f._replace(time_s=f.time_s // 1) if f.id in COMMAND_IDS else f for f in drive])
    assert "too coarse" in result.error


def test_the_ticks_of_a_windows_clock_are_fine_enough(check, drive):
    assert_same_drive(check([frame._replace(time_s=frame.time_s * 64 // 1 / 64) for frame in drive]), 0.03)


def test_a_file_written_in_blocks_is_refused_with_no_findings(check, drive):
    result = check(sorted(drive, key=lambda frame: (frame.time_s // 0.3, frame.id in COMMAND_IDS)))
    assert (result.status, result.violations) == ("error", [])
    assert "the clock is not steady" in result.error and "sort it by time" in result.error


@pytest.mark.reference
def test_a_real_drive_in_whole_seconds(shared):
    folder = shared / "recordings/refused"
    assert "too coarse" in check_recording(folder / "whole-seconds.csv", POLICY).error
    counts = check_recording(folder / "whole-seconds.reference.csv", POLICY).counts
    assert (counts["overrides"], counts["watchdog_events"]) == (1, 1)
