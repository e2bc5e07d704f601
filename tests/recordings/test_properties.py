"""Seeded properties of the parsers that are our own."""

import io
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dbw_supervisor.recordings import Frame, FrameKind, RecordingError
from tests.recordings.support import START_S, content, drive, log_text, read, read_bytes, standard_input
from tests.recordings.writers import WRITERS, screen_text

TEXT_FORMATS = [
    "candump -L",
    "candump -ta",
    "candump -tA",
    "candump -tz",
    "asc",
    "trc",
    "python-can csv",
    "savvycan csv",
]
CLASSIC = [FrameKind.DATA, FrameKind.EXTENDED]
EVERY_KIND = [*CLASSIC, FrameKind.REMOTE, FrameKind.ERROR, FrameKind.FD, FrameKind.FD | FrameKind.EXTENDED]


@st.composite
def frame_lists(draw, kinds=CLASSIC):
    frames, time_us = [], round(START_S * 1e6)
    for kind in draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=12)):
        time_us += draw(st.integers(1, 5_000_000))
        frame_id = draw(st.integers(0, 0x1FFFFFFF if FrameKind.EXTENDED in kind else 0x7FF))
        size = 0 if kind in (FrameKind.REMOTE, FrameKind.ERROR) else 64 if FrameKind.FD in kind else 8
        frames.append(Frame(time_us / 1e6, frame_id, draw(st.binary(max_size=size)), "can0", kind))
    return frames


def written(name, frames):
    with tempfile.TemporaryDirectory() as directory:
        file_name, write = WRITERS[name]
        write(frames, Path(directory, file_name))
        return Path(directory, file_name).read_bytes()


@given(frame_lists(EVERY_KIND))
def test_candump_forms_carry_every_kind_of_frame(frames):
    assert read_bytes(log_text(frames))[0] == frames
    assert read_bytes(screen_text(frames, clock="a", extra=True))[0] == frames
    assert read_bytes(screen_text(frames))[0] == [frame._replace(time_s=None) for frame in frames]


@given(frame_lists())
def test_the_fast_path_of_the_log_form_agrees_with_the_careful_one(frames):
    assert read_bytes(log_text(frames))[0] == read_bytes("# forces the careful path\n" + log_text(frames))[0]


@pytest.mark.parametrize("name", [*TEXT_FORMATS, "blf", "ros1"])
@settings(max_examples=30)
@given(frame_lists())
def test_what_is_written_is_read(name, frames):
    found, recording = read_bytes(written(name, frames))
    assert (content(found), recording.warnings) == (content(frames), [])


@pytest.mark.parametrize("name", TEXT_FORMATS)
@settings(max_examples=10)
@given(frame_lists())
def test_a_cut_at_any_byte_of_the_last_frame_loses_only_that_frame_and_says_so(name, frames):
    frames = drive(1) + frames
    text = written(name, frames).removesuffix(b"End TriggerBlock\n")
    for size in range(text.rindex(b"\n", 0, -1) + 1, len(text)):
        found, recording = read_bytes(text[:size])
        assert content(found) in (content(frames), content(frames[:-1]))
        cut_between_lines = not text[:size].rpartition(b"\n")[2].strip()
        assert recording.cut or len(found) == len(frames) or cut_between_lines


@pytest.mark.parametrize("name", TEXT_FORMATS)
@settings(max_examples=60)
@given(st.data())
def test_any_edit_gives_valid_frames_or_a_located_error(name, data):
    text = written(name, drive(4))
    start = data.draw(st.integers(max(0, len(text) - 300), len(text)))
    noise = st.binary(max_size=6) | st.text('0189AFxRr#[]()., ;"-\n\0²', max_size=6).map(str.encode)
    edited = text[:start] + data.draw(noise) + text[start + data.draw(st.integers(0, 12)) :]
    try:
        frames, _ = read_bytes(edited)
    except RecordingError as error:
        assert error.file == "standard input"
        assert str(error).isprintable()
    else:
        assert all(frame.id <= 0x7FF and len(frame.data) <= 8 for frame in frames if frame.is_data)


class Trickle(io.BytesIO):
    def __init__(self, data, step):
        super().__init__(data)
        self.step = step

    def readinto(self, buffer):
        return super().readinto(memoryview(buffer)[: self.step])


@settings(max_examples=40)
@given(
    st.integers(1, 90),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_how_a_pipe_splits_the_bytes_does_not_matter(step, encoding, newline):
    frames = drive(30)
    with standard_input(
        Trickle(screen_text(frames, clock="d").replace("\n", newline).encode(encoding), step)
    ):
        found, recording = read("-")
    assert (content(found), recording.warnings) == (content(frames), [])
