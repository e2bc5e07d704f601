"""Decodes a recording's frames, in the dialect of the kit that sent them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from ..protocol import BrakeKind, Dialect, Firmware, Id, Message, Module, Platform, Version, decode_data
from .frames import Frame

# Version frames repeat once a second, so the frames before the first of them wait a little longer than that.
_LOOK_AHEAD_S = 1.5
_LOOK_AHEAD_FRAMES = 10_000


class KnownKit:
    """What is known of the kit in a recording. What the user names outranks the version frames."""

    def __init__(self, named: Iterable[Version] = (), brake_kind: BrakeKind | None = None) -> None:
        self._named = {version.module: version for version in named}
        self._brake_kind = brake_kind
        self.versions: dict[Module | None, Version] = dict(self._named)
        self.dialect = self._dialect()

    @classmethod
    def parse(
        cls,
        firmware: Iterable[str],
        platform: Platform = Platform.FORD_CD4,
        brake_kind: BrakeKind | None = None,
    ) -> "KnownKit":
        """From texts like "steering=2.1.0". A bare "2.1.0" is the steering module's, which differs most."""
        named = []
        for text in firmware:
            name, _, number = text.rpartition("=")
            name = name.lower().replace("-", "_") or Module.STEERING
            if name not in list(Module):
                raise ValueError(f"{name!r} is no module; the modules are {', '.join(Module)}")
            named.append(Version(Module(name), platform, Firmware.parse(number)))
        return cls(named, brake_kind)

    def follow(self, version: Version) -> None:
        if version.module not in self._named and self.versions.get(version.module) != version:
            self.versions[version.module] = version
            self.dialect = self._dialect()

    def _dialect(self) -> Dialect:
        dialect = Dialect.of(self.versions.values())
        return replace(dialect, brake_kind=self._brake_kind or dialect.brake_kind)


def decoded(frames: Iterable[Frame], kit: KnownKit) -> Iterator[tuple[Frame, Message | None]]:
    """Each frame with its message, or with None if it holds none of the kit's. `kit` is kept up to date."""
    remaining = iter(frames)
    start = _start_of(remaining)
    for frame in reversed(start):  # Each module's earliest version is followed last, and so it stands.
        if frame.is_data and frame.id == Id.VERSION:
            version = decode_data(frame.id, frame.data)
            if isinstance(version, Version):
                kit.follow(version)
    for frame in chain(start, remaining):
        message = None if frame.kind else decode_data(frame.id, frame.data, kit.dialect)
        if isinstance(message, Version):
            kit.follow(message)
        yield frame, message


def _start_of(frames: Iterator[Frame]) -> list[Frame]:
    start: list[Frame] = []
    for frame in frames:
        start.append(frame)
        if len(start) >= _LOOK_AHEAD_FRAMES or (frame.time_s or 0) - (start[0].time_s or 0) > _LOOK_AHEAD_S:
            break
    return start
