"""Every format gives the same frames, whole or cut, whatever it is called and however it arrives."""

import gzip
import random
import shutil
import sys
from collections import Counter

import can
import pytest

from dbw_supervisor.recordings import Frame, FrameKind, RecordingError, Traffic
from tests.recordings.support import START_S, content, drive, read, read_bytes
from tests.recordings.writers import WRITERS, write_all_formats, write_blf, write_ros1

DRIVE = drive()


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return write_all_formats(DRIVE, tmp_path_factory.mktemp("formats"))


def stored(path):
    return (
        next(p for p in path.iterdir() if p.suffix != ".yaml").read_bytes()
        if path.is_dir()
        else path.read_bytes()
    )


@pytest.mark.parametrize("name", WRITERS)
def test_a_whole_file_gives_every_frame_and_no_warning(paths, name):
    frames, recording = read(paths[name])
    assert content(frames) == content(DRIVE)
    assert (recording.warnings, recording.cut, recording.has_timestamps) == ([], False, True)
    assert recording.traffic is Traffic.REPORTS
    assert recording.bytes_read == recording.size_bytes == len(stored(paths[name]))


@pytest.mark.parametrize("name", WRITERS)
def test_the_name_does_not_matter(paths, name, tmp_path):
    misnamed = tmp_path / ("what?#.csv" if name.startswith("asc") else "what?#.asc")
    misnamed.write_bytes(stored(paths[name]))
    assert content(read(misnamed)[0]) == content(DRIVE)
    assert content(read_bytes(stored(paths[name]))[0]) == content(DRIVE)


@pytest.mark.parametrize("name", ["trc", "blf", "mf4", "ros1", "ros2 mcap", "ros2 sqlite"])
def test_compressed_on_standard_input(paths, name):
    assert content(read_bytes(gzip.compress(stored(paths[name])))[0]) == content(DRIVE)


# A bzip2 block or a zstd block of these few frames unpacks whole or not at all, and MF4 has its index last.
ALL_OR_NOTHING = {
    "asc bz2",
    "ros1 bz2",
    "ros1 lz4",
    "candump -L zst",
    "ros2 mcap zstd",
    "ros2 sqlite zstd file",
    "mf4",
}


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("tail", [b"", bytes(4096)], ids=["cut", "NUL tail"])
@pytest.mark.parametrize("name", WRITERS)
def test_a_cut_file_gives_only_true_frames_and_never_looks_clean(paths, name, tail):
    whole = stored(paths[name])
    randomness = random.Random(name)
    recovered = []
    for size in sorted(randomness.sample(range(1, len(whole) - 60), 12)):
        kept = whole[:size]
        at_line_end = b"\n" in whole[size - 1 : size + 1] or whole[size : size + 2] in (b"\r\n", b" R")
        try:
            frames, recording = read_bytes(kept + tail)
        except RecordingError:
            recovered.append(0)
            continue
        assert content(frames) == content(DRIVE[: len(frames)])
        padded_row = name == "savvycan csv"  # Its frame is whole before its line is.
        assert recording.cut or len(frames) == len(DRIVE) or (not tail and (at_line_end or padded_row))
        recovered.append(len(frames))
    if name not in ALL_OR_NOTHING:
        assert max(recovered) > len(DRIVE) / 3


@pytest.mark.parametrize("level", [0, 6])
def test_a_blf_cut_in_half_gives_half_its_frames(tmp_path, level):
    frames = drive(12_000)
    write_blf(frames, tmp_path / "a.blf", compression_level=level)
    whole = (tmp_path / "a.blf").read_bytes()
    assert content(read_bytes(whole)[0]) == content(frames)
    half, recording = read_bytes(whole[: len(whole) // 2])
    assert 5900 < len(half) < 6100
    assert content(half) == content(frames[: len(half)])
    assert "the recording is cut" in recording.warnings[0]


def test_a_blf_cut_between_containers_is_noticed(tmp_path):
    write_blf(drive(6000), tmp_path / "a.blf")
    whole = (tmp_path / "a.blf").read_bytes()
    assert read_bytes(whole[: whole.rindex(b"LOBJ")])[1].cut


@pytest.mark.parametrize("size", [0, 0xFFFFFFF0])
def test_a_blf_object_of_an_absurd_size_is_refused(tmp_path, size):
    write_blf(DRIVE, tmp_path / "a.blf", compression_level=0)
    data = bytearray((tmp_path / "a.blf").read_bytes())
    at = data.index(b"LOBJ", 1000) + 8
    data[at : at + 4] = size.to_bytes(4, "little")
    with pytest.raises(RecordingError, match=f"damaged.*a size of {size} bytes"):
        read_bytes(bytes(data))


@pytest.mark.parametrize(
    "name", ["blf", "ros1", "ros1 lz4", "ros2 mcap", "ros2 sqlite", "candump -L gz", "blf xz"]
)
def test_damage_is_a_recording_error_and_nothing_worse(paths, name):
    whole, randomness, refused = stored(paths[name]), random.Random(name), 0
    for _ in range(15):
        at = randomness.randrange(len(whole) - 40)
        try:
            read_bytes(whole[:at] + randomness.randbytes(40) + whole[at + 40 :])
        except RecordingError:
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        *((name, "EXTENDED REMOTE ERROR FD") for name in ["candump -L", "candump -ta", "asc", "blf", "mf4"]),
        *((name, "EXTENDED REMOTE ERROR") for name in ["python-can csv", "ros1", "ros2 mcap"]),
        *((name, "EXTENDED") for name in ["trc", "savvycan csv", "ros1 dataspeed_can_msgs"]),
    ],
)
def test_other_kinds_of_frame_never_pass_for_data(name, kinds, tmp_path):
    frames = DRIVE[:1]
    for index, kind in enumerate(FrameKind[kind] for kind in kinds.split()):
        data = b"" if kind in (FrameKind.REMOTE, FrameKind.ERROR) else bytes(8)
        frames.append(Frame(START_S + 1 + index, 0x065, data, "can0", kind))
    file_name, write = WRITERS[name]
    write(frames, tmp_path / file_name)
    found, _ = read(tmp_path / file_name)
    assert [frame.kind for frame in found] == [frame.kind for frame in frames]
    assert [frame.is_data for frame in found].count(True) == 1


def test_a_ros1_bag_of_many_chunks_that_was_never_closed(tmp_path):
    write_ros1(DRIVE, tmp_path / "a.bag", compression="BZ2", chunk_bytes=2000)
    data = bytearray((tmp_path / "a.bag").read_bytes())
    at = data.index(b"index_pos=") + len("index_pos=")
    index_position = int.from_bytes(data[at : at + 8], "little")
    data[at : at + 8] = bytes(8)
    frames, recording = read_bytes(bytes(data[:index_position]))
    assert content(frames) == content(DRIVE)
    assert recording.cut


def test_a_bag_is_put_in_time_order(tmp_path):
    frames = [frame._replace(time_s=START_S + index) for index, frame in enumerate(DRIVE[:20])]
    write_ros1(frames[::2] + frames[1::2], tmp_path / "a.bag")
    assert content(read(tmp_path / "a.bag")[0]) == content(frames)


def test_a_ros2_bag_without_its_metadata_is_read_as_cut(paths, tmp_path):
    bag = shutil.copytree(paths["ros2 sqlite"], tmp_path / "bag")
    (bag / "metadata.yaml").unlink()
    frames, recording = read(bag)
    assert (content(frames), recording.cut) == (content(DRIVE), True)


def test_a_split_ros2_bag_is_read_in_its_own_order_and_a_lost_part_is_named(tmp_path):
    bag = tmp_path / "bag"
    bag.mkdir()
    for part, frames in (("b.mcap", DRIVE[:300]), ("a.mcap", DRIVE[300:])):
        WRITERS["ros2 mcap"][1](frames, tmp_path / part[0])
        (bag / part).write_bytes(stored(tmp_path / part[0]))
    listing = "rosbag2_bagfile_information:\n  relative_file_paths: [bag/b.mcap, a.mcap, c.mcap]\n"
    (bag / "metadata.yaml").write_text(listing)
    frames, recording = read(bag)
    assert content(frames) == content(DRIVE)
    assert recording.warnings == [f"{bag}: the recording is cut: the bag lacks c.mcap"]


@pytest.mark.parametrize(
    ("name", "module", "extra"), [("mf4", "asammdf", "mf4"), ("ros1 lz4", "lz4.frame", "bags")]
)
def test_a_missing_extra_is_named(paths, monkeypatch, name, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(RecordingError, match=rf'pip install ".\[{extra}\]"'):
        read(paths[name])


# Counted from the files' text, and for BLF from their object headers.
VENDOR_FILES = {
    "issue_1256.asc": {"DATA": 1457},
    "logfile.asc": {"DATA": 2, "EXTENDED": 8, "REMOTE": 3, "ERROR": 4, "FD": 2, "EXTENDED|REMOTE": 1},
    "logfile_errorframes.asc": {"DATA": 1, "EXTENDED": 6, "REMOTE": 2, "ERROR": 3},
    "single_frame_us_locale.asc": {"EXTENDED": 1},
    "test_CanErrorFrameExt.blf": {"ERROR": 2},
    "test_CanMessage.blf": {"EXTENDED": 2},
    "test_CanMessage2.blf": {"EXTENDED": 2},
    "test_CanMessage_V1_1.trc": {"DATA": 3, "EXTENDED": 7, "REMOTE": 1},
    "test_CanMessage_V2_1.trc": {"DATA": 3, "EXTENDED": 7, "REMOTE": 1},
}


@pytest.mark.reference
def test_every_vendor_file_is_accounted_for(shared):
    assert {path.name for path in (shared / "recordings/formats").iterdir()} == set(VENDOR_FILES)


@pytest.mark.reference
@pytest.mark.parametrize("name", VENDOR_FILES)
def test_files_written_by_vector_and_peak_tools(shared, name):
    path = shared / "recordings/formats" / name
    frames, recording = read(path)
    assert Counter(frame.kind for frame in frames) == {
        sum(FrameKind[flag] for flag in kind.split("|")): count for kind, count in VENDOR_FILES[name].items()
    }
    assert (recording.warnings, recording.traffic) == ([], Traffic.OTHER)
    with can.LogReader(path) as reader:
        theirs = [message for message in reader if not message.is_error_frame]
    ours = [frame for frame in frames if FrameKind.ERROR not in frame.kind]
    assert [(f.id, f.data) for f in ours] == [(m.arbitration_id, m.data) for m in theirs]
    gaps_s = [message.timestamp - theirs[0].timestamp for message in theirs]
    assert [frame.time_s - ours[0].time_s for frame in ours] == pytest.approx(gaps_s, abs=2e-6)


@pytest.mark.reference
@pytest.mark.parametrize(
    ("name", "count", "traffic"),
    [("manual-drive.log", 3555, Traffic.REPORTS), ("stock-ford-bus.log", 3636, Traffic.OTHER)],
)
def test_real_drives(shared, name, count, traffic):
    frames, recording = read(shared / "recordings" / name)
    assert (len(frames), recording.traffic, recording.warnings) == (count, traffic, [])
