"""Finds the recordings in folders, and reads the folders that are one: a ROS 2 bag, or exported topics."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from ..extras import MissingExtraError
from .formats import Content, file_content
from .problems import Problems, RecordingError
from .ros import bags, exports
from .ros.samples import frames_of
from .sources import Progress, Source, size_of

_METADATA = "metadata.yaml"
_METADATA_KEY = "rosbag2_bagfile_information"
_MAX_METADATA_BYTES = 1 << 24
_STORAGE_NAME = re.compile(r".*\.(db3|mcap)(\.zstd)?")
_RECORDING_NAME = re.compile(r".*\.(log|asc|blf|trc|mf4|bag|db3|mcap)(\.(gz|bz2|xz|zstd?|active))?", re.I)


def find_recordings(paths: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """Expand folders, at any depth and in name order, into recordings.

    A ROS 2 bag's folder counts as one, and so does a folder with the exports of several topics.
    A named file is always kept. A file in a folder is kept if its content or its name is a recording's:
    so notes and videos are passed over, while an empty or ruined log is still reported by its reader.
    """
    found = (recording for path in map(Path, paths) for recording in _expanded(path, frozenset()))
    return list({recording.resolve(): recording for recording in found}.values())


def folder_content(directory: Path, progress: Progress, problems: Problems, cleanup: ExitStack) -> Content:
    if not _is_bag(directory) and (files := [f for f, topic in _recordings_in(directory).items() if topic]):
        progress.size_bytes = sum(size_of(file) or 0 for file in files)
        contents = [file_content(file, progress, problems.of_part(str(file)), cleanup) for file in files]
        samples = exports.merged([content.export for content in contents if content.export])
        return Content(contents[0].format, frames_of(samples, problems))
    files = _bag_files(directory, problems)
    progress.size_bytes = sum(size_of(file) or 0 for file in files)
    sources = _one_by_one(files, progress, problems)
    first = next(sources)
    return Content(bags.format_of(first) or "ROS 2 bag", bags.read_bag(chain([first], sources), problems))


def _one_by_one(files: list[Path], progress: Progress, problems: Problems) -> Iterator[Source]:
    for file in files:
        with ExitStack() as cleanup:
            yield Source(file, progress, problems, cleanup)


def _topic_in(file: Path) -> str | None:
    """None if the file is another kind of recording, and RecordingError if it is none."""
    with ExitStack() as cleanup:
        export = file_content(file, Progress(), Problems(str(file)), cleanup).export
    return export.topic if export else None


def _bag_files(directory: Path, problems: Problems) -> list[Path]:
    """A ROS 2 bag's storage files, in the order they were written."""
    if not _is_bag(directory):
        files = [path for path in _children(directory) if _STORAGE_NAME.fullmatch(path.name)]
        if not files:
            raise problems.error("this folder is not a ROS 2 bag or exported topics; name a recording in it")
        problems.warn_cut(f"the bag has no {_METADATA}, which the recorder writes last")
        return files
    try:
        names = YAML(typ="safe").load(_metadata(directory))[_METADATA_KEY]["relative_file_paths"]
        listed = [directory / Path(name).name for name in names]
    except (YAMLError, KeyError, TypeError, RecursionError) as error:
        raise problems.error(f"{_METADATA} does not list the bag's files") from error
    files = [path for path in listed if path.is_file()]
    if not files:
        raise problems.error(f"none of the files that {_METADATA} lists is there")
    if missing := [path.name for path in listed if path not in files]:
        problems.warn_cut(f"the bag lacks {', '.join(missing)}")
    return files


def _expanded(path: Path, parents: frozenset[Path]) -> Iterator[Path]:
    if not path.is_dir() or _is_bag(path):
        yield path
    elif path.resolve() not in parents:  # A link may lead back up.
        topics = _recordings_in(path)
        are_one = len(set(topics.values()) - {None}) > 1
        if are_one:
            yield path
        for child in _children(path):
            if child.is_dir():
                yield from _expanded(child, parents | {path.resolve()})
            elif child in topics and not (are_one and topics[child]):
                yield child


def _recordings_in(directory: Path) -> dict[Path, str | None]:
    """The files that are or may be recordings, each with its topic if it is an export."""
    topics: dict[Path, str | None] = {}
    for file in filter(Path.is_file, _children(directory)):
        try:
            topics[file] = None if _RECORDING_NAME.fullmatch(file.name) else _topic_in(file)
        except (OSError, MissingExtraError):
            topics[file] = None  # Whoever opens it learns why it cannot be read.
        except RecordingError:  # A ruined export must not be passed over: its topic would go unjudged.
            if exports.is_named_for_a_topic(file.name) and file.stat().st_size:
                topics[file] = file.name
    return topics


def _children(directory: Path) -> list[Path]:
    """Without hidden files, and with part 9 before part 10."""
    visible = (path for path in directory.iterdir() if not path.name.startswith("."))
    return sorted(visible, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name))


def _metadata(directory: Path) -> str:
    with (directory / _METADATA).open(encoding="utf-8", errors="replace") as file:
        return file.read(_MAX_METADATA_BYTES)


def _is_bag(directory: Path) -> bool:
    return (directory / _METADATA).is_file() and _METADATA_KEY in _metadata(directory)
