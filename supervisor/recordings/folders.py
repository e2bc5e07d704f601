"""Folders of recordings, and the folders that are one ROS 2 bag."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from .formats import is_recording
from .problems import Problems

_METADATA = "metadata.yaml"
_METADATA_KEY = "rosbag2_bagfile_information"
_MAX_METADATA_BYTES = 1 << 24
_STORAGE_NAME = re.compile(r".*\.(db3|mcap)(\.zstd)?")
_RECORDING_NAME = re.compile(r".*\.(log|asc|blf|trc|mf4|bag|db3|mcap)(\.(gz|bz2|xz|zstd?|active))?", re.I)


def find_recordings(paths: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """Expand folders, at any depth and in name order, into recordings. A ROS 2 bag's folder counts as one.

    A named file is always kept. A file in a folder is kept if its content or its name is a recording's:
    so notes and videos are passed over, while an empty or ruined log is still reported by its reader.
    """
    found = (recording for path in map(Path, paths) for recording in _expanded(path, frozenset()))
    return list({recording.resolve(): recording for recording in found}.values())


def bag_files(directory: Path, problems: Problems) -> list[Path]:
    """A ROS 2 bag's storage files, in the order they were written."""
    if not _is_bag(directory):
        files = [path for path in _children(directory) if _STORAGE_NAME.fullmatch(path.name)]
        if not files:
            raise problems.error("this is a folder but not a ROS 2 bag; name a recording in it")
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
        for child in _children(path):
            if child.is_dir():
                yield from _expanded(child, parents | {path.resolve()})
            elif child.is_file() and (_RECORDING_NAME.fullmatch(child.name) or is_recording(child)):
                yield child


def _children(directory: Path) -> list[Path]:
    """Without hidden files, and with part 9 before part 10."""
    visible = (path for path in directory.iterdir() if not path.name.startswith("."))
    return sorted(visible, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name))


def _metadata(directory: Path) -> str:
    with (directory / _METADATA).open(encoding="utf-8", errors="replace") as file:
        return file.read(_MAX_METADATA_BYTES)


def _is_bag(directory: Path) -> bool:
    return (directory / _METADATA).is_file() and _METADATA_KEY in _metadata(directory)
