import pytest

from dbw_supervisor.recordings import RecordingError, find_recordings
from tests.recordings.support import drive, log_text, read
from tests.recordings.writers import write_ros2


def test_a_folder_expands_into_its_recordings(tmp_path):
    day = tmp_path / "monday"
    day.mkdir()
    write_ros2(drive(8), day / "bag")
    for name in ("run10.log", "run9", ".hidden.log"):
        (day / name).write_text(log_text(drive(8)))
    (day / "empty.log").touch()
    (day / "notes.txt").write_text("It rained.\n")
    (day / "video.mp4").write_bytes(bytes(range(256)) * 9)
    (day / "up").symlink_to(tmp_path)
    assert find_recordings([tmp_path]) == [day / name for name in ("bag", "empty.log", "run9", "run10.log")]


def test_named_files_are_kept_once_even_if_missing(tmp_path):
    assert find_recordings([tmp_path / "gone", str(tmp_path / "gone")]) == [tmp_path / "gone"]


def test_another_tools_metadata_does_not_make_a_bag(tmp_path):
    (tmp_path / "metadata.yaml").write_text("driver: someone\n")
    (tmp_path / "a.log").write_text(log_text(drive(8)))
    assert find_recordings([tmp_path]) == [tmp_path / "a.log"]
    with pytest.raises(RecordingError, match="not a ROS 2 bag"):
        read(tmp_path)
