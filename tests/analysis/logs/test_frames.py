import can
import pytest

from dbw_supervisor.analysis.logs.frames import write_frames
from dbw_supervisor.audit import LogReader
from dbw_supervisor.protocol import Id
from tests.audit.drives import START_WALL_S, audited, policy_with

pytestmark = pytest.mark.rule("AUD-1")


def exported(log, folder, *span_s):
    """As python-can reads them."""
    with (folder / "frames.log").open("w") as file:
        write_frames(LogReader(log), file, *span_s)
    return list(can.CanutilsLogReader(folder / "frames.log"))


def test_every_frame_on_the_wire_comes_back_in_order_and_on_time(eventful, tmp_path):
    path, rig = eventful
    frames = exported(path, tmp_path)
    assert [(f.arbitration_id, f.data) for f in frames] == [
        (f.arbitration_id, f.data) for _, _, f in rig.wire
    ]
    times_s = [frame.timestamp - START_WALL_S for frame in frames]
    assert times_s == pytest.approx([each.time_s for each in rig.wire], abs=0.0011)
    part = exported(path, tmp_path, (2.0, 3.0))
    assert part[-1].timestamp - part[0].timestamp == pytest.approx(1.0, abs=0.02)


def test_odd_frames_keep_their_kind(log, tmp_path):
    kinds = ("is_extended_id", "is_error_frame", "is_remote_frame", "is_fd")
    with audited(log) as rig:
        for kind in kinds:
            rig.core.receive(
                can.Message(arbitration_id=0x80, **dict.fromkeys(kinds, False) | {kind: True}), 1.0
            )
    assert [getattr(frame, kind) for frame, kind in zip(exported(log, tmp_path), kinds, strict=True)] == [
        True
    ] * 4


def test_a_frame_that_never_reached_the_bus_is_left_out(log, tmp_path):
    with audited(log) as rig:
        rig.wait_ready()
        failed, *others = rig.core.tick(rig.now + 0.02)
        rig.core.note_send_failure(failed, "buffer full", rig.now + 0.02)
    frames = exported(log, tmp_path)[len(rig.wire) :]
    assert others and [f.arbitration_id for f in frames] == [f.arbitration_id for f in others]


def test_frames_that_were_blanked_for_privacy_are_left_out(log, tmp_path):
    with audited(log, policy_with(record_position=False)) as rig:
        rig.run(0.2)
    ids = {frame.arbitration_id for frame in exported(log, tmp_path)}
    assert {each.frame.arbitration_id for each in rig.wire} - ids == {Id.GPS_POSITION, Id.GPS_MOTION}
