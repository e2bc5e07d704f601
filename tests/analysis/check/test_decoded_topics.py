"""A drive recorded as decoded topics gives the findings of its bus log, and says what it cannot show."""

import pytest

from dbw_supervisor.analysis.check import check_recording
from dbw_supervisor.policy import load_policy
from dbw_supervisor.recordings import open_recording
from tests.assurance.wire.clients import Unguarded, brake, cruise, idle, steer, throttle, write_log
from tests.recordings.vendor_topics import published, write_exports

POLICY = load_policy("default")


def dated(frames):
    return [frame._replace(time_s=1.7e9 + frame.time_s) for frame in frames]


def story(result):
    causes = [each.cause for each in (*result.engagements, *result.events)]
    return result.error, causes, [violation.property for violation in result.violations]


def ended_by(action):
    drive = Unguarded().run(0.3, idle()).run(0.5, cruise())
    action(drive.car)
    return drive.run(0.06, cruise()).run(0.5, idle()).frames


DRIVES = {
    "released": lambda: ended_by(lambda car: None),
    "overridden": lambda: ended_by(lambda car: car.driver.grab_wheel()),
    "cancelled": lambda: ended_by(lambda car: car.driver.press_cancel()),
    "faulted": lambda: ended_by(lambda car: car.faults.flag("brake", "power")),
    "client dies": lambda: Unguarded().run(0.5, cruise()).run(1, []).frames,
    "client stalls": lambda: Unguarded().run(0.5, cruise()).run(0.2, []).run(1, cruise()).frames,
    "too much throttle": lambda: Unguarded().run(1, [steer(), brake(), throttle(0.9)]).frames,
}


@pytest.mark.parametrize("has_dbw_enabled", [True, False])
@pytest.mark.parametrize("name", DRIVES)
def test_the_topics_tell_the_same_story_as_the_bus(name, has_dbw_enabled, tmp_path):
    frames = DRIVES[name]()
    messages = [each for each in published(dated(frames)) if has_dbw_enabled or each.name != "dbw_enabled"]
    result = check_recording(write_exports(messages, tmp_path / "topics"), POLICY)
    assert story(result) == story(check_recording(write_log(frames, tmp_path / "bus.log"), POLICY))
    assert {"raw_frames", "reserved_bits", "period", "firmware"} <= result.unjudged.keys()
    assert ("dbw_enabled" in result.unjudged) != has_dbw_enabled


def test_a_recorder_that_stalls_is_not_the_clients_fault(tmp_path):
    messages = published(dated(Unguarded().run(2, cruise()).frames))
    kept = [each for each in messages if not (each.name.endswith("_cmd") and 2 < each.time_s - 1.7e9 < 2.25)]
    assert story(check_recording(write_exports(kept, tmp_path / "topics"), POLICY)) == (
        None,
        ["record_ends"],
        [],
    )


@pytest.mark.reference
@pytest.mark.parametrize("scene", ["01", "02", "03", "06", "08"])
def test_the_real_drivers_captures(shared, scene, tmp_path):
    (log,) = (shared / "recordings/vendor-driver").glob(f"{scene}-*.log")
    with open_recording(log) as recording:
        folder = write_exports(published(dated(recording)), tmp_path / "topics")
    assert story(check_recording(folder, POLICY)) == story(check_recording(log, POLICY))
