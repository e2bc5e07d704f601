"""Opens a recording, and gives the frames of one bus and what was wrong with the file."""

import os
from collections.abc import Generator, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path

from ..extras import MissingExtraError
from .channels import ChannelFilter, Traffic
from .folders import folder_content
from .formats import file_content
from .frames import Frame
from .problems import Problems
from .sources import STANDARD_INPUT, Progress, size_of


class Recording:
    """Iterate over it, once, for its frames. What it says of the file is final after that."""

    format: str
    has_timestamps: bool

    def __init__(self, path: Path | None, channel: str | None, cleanup: ExitStack) -> None:
        self.name = "standard input" if path is None else str(path)
        self._problems = Problems(self.name)
        self._progress = Progress()
        batches = cleanup.enter_context(closing(self._read(path)))
        next(batches)
        self._filter = ChannelFilter(batches, channel, self._problems, cleanup)
        self._frames = chain.from_iterable(self._filter.batches())

    def __iter__(self) -> Iterator[Frame]:
        return self._frames

    @property
    def channel(self) -> str | None:
        """The channel being read. None if all are, because none is a by-wire bus."""
        return self._filter.channel

    @property
    def traffic(self) -> Traffic:
        """What the bus carries. Known on opening or, if a channel was named, once the frames are read."""
        return self._filter.traffic

    @property
    def warnings(self) -> list[str]:
        return self._problems.warnings

    @property
    def cut(self) -> bool:
        """Whether part of the file is missing."""
        return self._problems.found.cut

    @property
    def dropped_frames(self) -> bool:
        """Whether the logger says that it missed frames."""
        return self._problems.found.dropped_frames

    @property
    def unknown(self) -> Mapping[str, str]:
        """What the recording cannot show, each with the reason. It has `raw_frames` if they were rebuilt."""
        return self._problems.found.unknown

    @property
    def bytes_read(self) -> int:
        return self._progress.bytes_read

    @property
    def size_bytes(self) -> int | None:
        """What `bytes_read` rises to. None for a pipe."""
        return self._progress.size_bytes

    def _read(self, path: Path | None) -> Generator[list[Frame], None, None]:
        """Starts with an empty batch, once the format is known."""
        try:
            with ExitStack() as cleanup:
                if path and path.is_dir():
                    content = folder_content(path, self._progress, self._problems, cleanup)
                else:
                    self._progress.size_bytes = size_of(path) if path else None
                    content = file_content(path, self._progress, self._problems, cleanup)
                self.format, self.has_timestamps = content.format, content.has_timestamps
                yield []
                yield from content.batches
        except OSError as error:
            raise self._problems.error(error.strerror or str(error)) from error
        except MissingExtraError as error:
            raise self._problems.error(str(error)) from error


@contextmanager
def open_recording(path: str | os.PathLike[str], channel: str | None = None) -> Iterator[Recording]:
    """Open a file, the folder of a ROS 2 bag or of exported topics, or standard input as "-".

    Every failure, here or while iterating, is a RecordingError. Without a `channel`, this reads ahead
    to the first report of a by-wire module.
    """
    with ExitStack() as cleanup:
        yield Recording(None if os.fspath(path) == STANDARD_INPUT else Path(path), channel, cleanup)
