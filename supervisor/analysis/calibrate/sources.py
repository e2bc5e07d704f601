"""Reads recordings and audit logs of one car into one table of samples."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from ...audit import LogReader, find_logs, log_size
from ...audit.contents import LogVisitor, visit_log
from ...audit.reader import Record
from ...protocol import BrakeKind, BrakeReport, Id, LicenceVin, Platform, Version, decode_data
from ...recordings import KnownKit, Traffic, find_recordings, open_recording
from ...recordings.timeline import ClockError, Timeline
from .samples import IDS, Sampler, Samples

# More would cost memory and tell nothing new.
MAX_HOURS = 5

_READ_IDS = IDS | {Id.VERSION, Id.LICENCE}
_PROGRESS_FRAMES = 10_000

Progress = Callable[[float], object]
"""Told what further share of one file has been read."""


class CalibrationError(ValueError):
    """The files cannot be calibrated from. The message names the cause."""


class _TableFullError(Exception):
    pass


@dataclass(kw_only=True)
class Drives:
    samples: Samples
    sources: list[str]
    platform: Platform | None
    """None if no version frame says."""
    brake_kind: BrakeKind | None
    policy_names: set[str]
    """Of the policies that the audit logs ran under."""
    warnings: list[str]


def find_drives(paths: Iterable[Path]) -> list[Path]:
    """Each recording and audit log that `paths` name, once. A folder stands for all of those in it."""
    found: list[Path] = []
    for path in paths:
        if path.is_dir():
            logs = find_logs(filter(_is_audit_log, sorted(path.rglob("*.jsonl"))))
            if not (inside := [*find_recordings([path]), *logs]):
                raise CalibrationError(f"there is no recording or audit log in {path}")
            found += inside
        else:
            found += find_logs([path]) if _is_audit_log(path) else [path]
    return list({os.path.realpath(path): path for path in found}.values())


def read_drives(
    paths: Iterable[Path],
    *,
    channel: str | None = None,
    brake_kind: BrakeKind | None = None,
    progress: Progress = lambda share: None,
) -> Drives:
    """Raises `CalibrationError`, `RecordingError` or `AuditError`."""
    sampler, files = Sampler(), []
    for path in paths:
        files.append(file := _File(path, sampler, brake_kind, progress))
        try:
            file.read(channel)
        except _TableFullError:
            file.warnings.append(f"only the first {MAX_HOURS} hours are used, which end in {path}")
            break
        finally:
            sampler.end_drive()
    car = _one_car(files)
    return Drives(
        samples=sampler.samples(),
        sources=[str(file.path) for file in files],
        platform=Platform(car["platform"]) if "platform" in car else None,
        brake_kind=BrakeKind(car["brake"]) if "brake" in car else None,
        policy_names={file.policy_name for file in files if file.policy_name},
        warnings=[warning for file in files for warning in file.warnings],
    )


def _one_car(files: list["_File"]) -> dict[str, str]:
    first: dict[str, tuple[str, Path]] = {}
    for file in files:
        for fact, counts in file.identity.items():
            [(value, _)] = counts.most_common(1)
            known, path = first.setdefault(fact, (value, file.path))
            if known != value:
                raise CalibrationError(
                    f"{path} and {file.path} are of different cars ({fact}: {known} and {value}); "
                    "calibrate each car by itself"
                )
    return {fact: value for fact, (value, _) in first.items()}


def _is_audit_log(path: Path) -> bool:
    if path.is_file():  # Looking into a pipe would empty it.
        with suppress(OSError), path.open("rb") as file:
            return b'{"seq":' in file.read(24).replace(b"\0", b"")
    return False


class _File(LogVisitor):
    def __init__(
        self, path: Path, sampler: Sampler, brake_kind: BrakeKind | None, progress: Progress
    ) -> None:
        self.path = path
        self.identity: defaultdict[str, Counter[str]] = defaultdict(Counter)
        """What tells one car from another, and how often it was said: one garbled frame decides nothing."""
        self.policy_name: str | None = None
        self.warnings: list[str] = []
        self._sampler, self._progress = sampler, progress
        self._kit = KnownKit(brake_kind=brake_kind)

    def read(self, channel: str | None) -> None:
        if _is_audit_log(self.path):
            self._read_log()
        else:
            self._read_recording(channel)

    def header(self, header: Record) -> None:
        self.policy_name = str(header["policy"]["name"])

    def received(self, at_s: float, frame_id: int, flags: int, data: bytes) -> None:
        if flags or frame_id not in _READ_IDS:
            return
        message = decode_data(frame_id, data, self._kit.dialect)
        if isinstance(message, Version):
            self._kit.follow(message)
            if message.platform:
                self.identity["platform"][message.platform] += 1
        elif isinstance(message, LicenceVin):
            self.identity[f"VIN, part {message.part}"][message.text] += 1
        elif message is not None:
            if isinstance(message, BrakeReport) and message.kind:
                self.identity["brake"][message.kind] += 1
            self._sampler.add(at_s, message)
            if self._sampler.seconds > MAX_HOURS * 3600:
                raise _TableFullError

    def _read_log(self) -> None:
        size = log_size(self.path)
        reader = LogReader(self.path, progress=lambda count: self._progress(count / size))
        visit_log(reader, self)
        if reader.integrity.state == "altered":
            raise CalibrationError(f"{self.path}: {reader.integrity}")

    def _read_recording(self, channel: str | None) -> None:
        with open_recording(self.path, channel) as recording:
            if not recording.has_timestamps:
                raise CalibrationError(f"{self.path} has no timestamps: record with `candump -L`")
            frames = iter(recording)
            start = list(islice(frames, 1))
            timeline, told = Timeline(start[0].time_s or 0.0 if start else 0.0, lambda: False), 0
            try:
                for count, (at_s, frame_id, data) in enumerate(
                    timeline.follow(chain(start, frames), _READ_IDS)
                ):
                    self.received(at_s, frame_id, 0, data)
                    if count % _PROGRESS_FRAMES == 0 and recording.size_bytes:
                        self._progress((recording.bytes_read - told) / recording.size_bytes)
                        told = recording.bytes_read
            except ClockError as error:
                raise CalibrationError(f"{self.path}: {error}") from error
            if recording.traffic is not Traffic.REPORTS:
                raise CalibrationError(
                    f"{self.path} has no reports of a supported kit's brake, throttle or steering module; "
                    "if it is one exported topic of a drive, name the folder that has them all"
                )
            self.warnings += [*recording.warnings, *(f"{self.path}: {each}" for each in timeline.warnings)]
