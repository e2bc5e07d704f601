import tracemalloc

import pytest

from dbw_supervisor.recordings import Frame, FrameKind, RecordingError, Traffic, open_recording
from tests.recordings.support import START_S, content, drive, log_text, read, read_bytes
from tests.recordings.writers import write_ros1


def bus(channel, ids, length=8, count=30, kind=FrameKind.DATA):
    return [Frame(START_S, ids[index % len(ids)], bytes(length), channel, kind) for index in range(count)]


STOCK_IDS = [0x047, 0x076, 0x077, 0x078, 0x07D]


@pytest.mark.parametrize(
    "other",
    [
        bus("hs1", STOCK_IDS),
        bus("hs1", [0x065], length=4),
        bus("hs1", [0x065], kind=FrameKind.EXTENDED),
        bus("hs1", [0x060]),
    ],
    ids=["shared ids", "other length", "extended", "commands only"],
)
def test_the_channel_with_module_reports_is_chosen(other):
    frames, recording = read_bytes(log_text(other + drive(20, "dbw") + other))
    assert (frames, recording.channel) == (drive(20, "dbw"), "dbw")


def test_a_kit_that_wakes_late_is_found_with_all_its_earlier_frames():
    early = bus("dbw", [0x06A], count=3)
    frames, _ = read_bytes(log_text(early + bus("hs1", STOCK_IDS, count=8000) + drive(20, "dbw")))
    assert frames == early + drive(20, "dbw")


@pytest.mark.parametrize("first_count", [20, 8000], ids=["at once", "late"])
def test_two_by_wire_channels_need_a_choice(first_count):
    text = log_text(drive(first_count, "can0") + drive(20, "can1"))
    with pytest.raises(RecordingError, match="on can0 and can1; choose one with --channel"):
        read_bytes(text)
    assert read_bytes(text, channel="can1")[0] == drive(20, "can1")


def test_an_unknown_channel_lists_the_known():
    with pytest.raises(RecordingError, match="no channel 'can7'; it has can0, hs1"):
        read_bytes(log_text(drive(8) + bus("hs1", STOCK_IDS)), channel="can7")


@pytest.mark.parametrize(
    ("ids", "traffic", "channel", "count"),
    [
        ([0x06A], Traffic.OTHER, None, 60),
        ([0x100, 0x6C0], Traffic.DBW2, None, 60),
        ([0x064], Traffic.COMMANDS, "a", 30),
    ],
)
def test_without_reports(ids, traffic, channel, count):
    frames, recording = read_bytes(log_text(bus("a", ids) + bus("b", STOCK_IDS)))
    assert (recording.traffic, recording.channel, len(frames)) == (traffic, channel, count)


def test_a_header_alone_has_no_traffic():
    frames, recording = read_bytes("base hex timestamps absolute\n")
    assert (frames, recording.traffic) == ([], Traffic.NONE)


def test_too_many_channels_are_refused():
    with pytest.raises(RecordingError, match="more than 256 channels"):
        read_bytes(log_text([Frame(1.0, 1, b"", f"can{n}") for n in range(300)]))


def test_a_bags_two_directions_are_one_bus(tmp_path):
    write_ros1(bus("/can_bus_1", STOCK_IDS) + drive(40, "/vehicle/can_bus_dbw"), tmp_path / "a.bag")
    frames, recording = read(tmp_path / "a.bag")
    assert (content(frames), recording.channel) == (content(drive(40)), "/vehicle/can_bus_dbw")


def test_frames_are_not_kept(tmp_path):
    def peak_bytes(repeats):
        (tmp_path / "a.log").write_text(log_text(drive(1000)) * repeats)
        tracemalloc.start()
        with open_recording(tmp_path / "a.log") as recording:
            assert sum(1 for _ in recording) == 1000 * repeats
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(50) < 1.5 * peak_bytes(10)
