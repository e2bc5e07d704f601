"""An open recording: the frames of one bus, and what was wrong with the file."""

import os
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path

from ..extras import MissingExtraError
from .channels import ChannelFilter, Traffic
from .folders import bag_files
from .formats import recognise
from .frames import Batches, Frame
from .problems import Problems
from .sources import STANDARD_INPUT, Progress, Source, size_of


class Recording:
    """Iterate over it, once, for its frames. `warnings`, `cut` and `dropped_frames` are final after that."""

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
        return self._problems.cut

    @property
    def dropped_frames(self) -> bool:
        """Whether the logger says that it missed frames."""
        return self._problems.dropped_frames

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
            files = bag_files(path, self._problems) if path and path.is_dir() else [path]
            sizes = [size_of(file) if file else None for file in files]
            self._progress.size_bytes = None if None in sizes else sum(filter(None, sizes))
            for file in files:
                yield from self._read_file(file)
        except OSError as error:
            raise self._problems.error(error.strerror or str(error)) from error
        except MissingExtraError as error:
            raise self._problems.error(str(error)) from error

    def _read_file(self, path: Path | None) -> Batches:
        with ExitStack() as cleanup:
            content = recognise(Source(path, self._progress, self._problems, cleanup), self._problems)
            self.format, self.has_timestamps = content.format, content.has_timestamps
            yield []
            yield from content.batches


@contextmanager
def open_recording(path: str | os.PathLike[str], channel: str | None = None) -> Iterator[Recording]:
    """Open a file, a ROS 2 bag's folder, or standard input as "-".

    Every failure, here or while iterating, is a RecordingError. Without a `channel`, this reads ahead
    to the first report of a by-wire module.
    """
    with ExitStack() as cleanup:
        yield Recording(None if os.fspath(path) == STANDARD_INPUT else Path(path), channel, cleanup)
