"""Connects the kit to the bus: decodes its commands, and sends each report when it is due."""

from collections.abc import Iterator
from functools import cache, lru_cache

import can

from ..protocol import (
    COMMAND_IDS,
    Dialect,
    Id,
    LicenceBuildDate,
    LicenceFeature,
    LicenceMac,
    LicenceVin,
    Message,
    Module,
    SteeringCommand,
    decode_data,
    encode_data,
    frame_id,
    is_classic_data_frame,
)
from . import reports, sensors
from .config import CarConfig
from .kit import Kit
from .noise import Noise
from .signal_faults import REPORT_TYPES

TICK_MS = 10
CACHED_FRAMES = 8192
LEGACY_LENGTHS = {Id.GEAR_REPORT: 1, Id.MISC_REPORT: 5, Id.FUEL_LEVEL: 2}
_REPORT_NAMES = {kind: name for name, kind in REPORT_TYPES.items()} | dict.fromkeys(
    (LicenceVin, LicenceMac, LicenceBuildDate), "licence"
)


class _Codec:
    """Remembers its results: most frames repeat, and packing is most of the cost of a tick."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._lengths = LEGACY_LENGTHS if Module.STEERING in dialect.legacy_modules else {}
        # Typed, because messages of different kinds are equal as tuples.
        self.pack = lru_cache(CACHED_FRAMES, typed=True)(self._pack)
        self.unpack = lru_cache(CACHED_FRAMES)(self._unpack)

    def _pack(self, message: Message) -> tuple[int, bytes]:
        identifier = frame_id(message)
        return int(identifier), encode_data(message, self._dialect)[: self._lengths.get(identifier)]

    def _unpack(self, identifier: int, data: bytes) -> Message | None:
        message = decode_data(identifier, data, self._dialect)
        if isinstance(message, SteeringCommand) and not self._dialect.has_alert:
            return message._replace(alert=False)
        return message


_codec_for = cache(_Codec)


def _licence_pages(config: CarConfig) -> list[Message]:
    pages: list[Message] = [LicenceFeature(ready=True, enabled=config.licensed)]
    pages += [
        LicenceVin(ready=True, part=part, text=config.vin[6 * part : 6 * part + 6]) for part in range(3)
    ]
    if config.full_bus:
        pages.append(LicenceMac(ready=True, address="02:00:00:00:00:01"))
        pages += [
            LicenceBuildDate(ready=True, part=part, text=text) for part, text in enumerate(("2020/0", "2/01"))
        ]
    return pages


class Wire:
    def __init__(self, kit: Kit, dialect: Dialect) -> None:
        self._kit, self._dialect = kit, dialect
        self._codec = _codec_for(dialect)
        self._noise = Noise(kit.config.noise, kit.config.seed)
        self._reported_emergency_mps2 = 0.0
        self._versions = kit.config.versions
        self._licence = _licence_pages(kit.config)
        self._steering_period_ms = round(kit.config.steering_report_period_s * 1000)
        self._codec.pack(self._versions[0])  # Loads the DBC now rather than in the first tick.
        self.power_up()

    def power_up(self) -> None:
        self._uptime_ms = 0

    def receive(self, frame: can.Message, now: float) -> None:
        if frame.arbitration_id in COMMAND_IDS and is_classic_data_frame(frame):
            message = self._codec.unpack(frame.arbitration_id, bytes(frame.data))
            # The ULC's commands reach the modules directly, so a marked frame from the bus is only an echo.
            if message is not None and not getattr(message, "from_ulc", False):
                self._kit.accept(message, now)

    def transmit(self, now: float, outbox: list[can.Message]) -> None:
        """Add one tick's frames to `outbox`."""
        uptime_ms = self._uptime_ms
        self._uptime_ms += TICK_MS
        silent = self._kit.faults.injected.silent.union(self._kit.config.missing_reports)
        messages = [*self._identity(uptime_ms), *self._module_reports(uptime_ms, now, silent)]
        messages += self._other_reports(uptime_ms, now)
        if self._kit.config.full_bus:
            messages += self._sensor_reports(uptime_ms)
        if silent:
            messages = [message for message in messages if _REPORT_NAMES.get(type(message)) not in silent]
        if self._kit.config.noise:
            messages = [self._noise.add_to(message) for message in messages]
        if self._kit.faults.injected.signals:
            messages = [self._falsified(message) for message in messages]
        pack = self._codec.pack
        for message in messages:
            identifier, data = pack(message)
            outbox.append(can.Message(now, identifier, is_extended_id=False, data=data))

    def _falsified(self, message: Message) -> Message:
        for report, faults in self._kit.faults.injected.signals.items():
            if type(message) is REPORT_TYPES[report]:
                for signal, fault in faults.items():
                    message = fault.falsify(message, signal)
        return message

    def _identity(self, uptime_ms: int) -> Iterator[Message]:
        if uptime_ms % 1000 == 0:
            yield from self._versions
        page = uptime_ms % 250 // TICK_MS
        if page < len(self._licence):
            yield self._licence[page]

    def _module_reports(self, uptime_ms: int, now: float, silent: set[str]) -> Iterator[Message]:
        kit = self._kit
        speed_mps = self._noise.delay_speed(kit.chassis.speed_mps)
        if uptime_ms % 20 == 0:
            if "brake" not in silent:
                kit.hear_report(kit.pedals.brake, now)
                yield reports.brake(kit)
            if "throttle" not in silent:
                kit.hear_report(kit.pedals.throttle, now)
                yield reports.throttle(kit)
        if uptime_ms % self._steering_period_ms == 0 and "steering" not in silent:
            kit.hear_report(kit.steering.module, now)
            yield reports.steering(kit, self._dialect, speed_mps)

    def _other_reports(self, uptime_ms: int, now: float) -> Iterator[Message]:
        kit = self._kit
        if uptime_ms % 50 == 0:
            yield reports.gear(kit)
            yield reports.misc(kit)
        if uptime_ms % 20 == 0:
            yield reports.brake_info(kit)
            # After the modules' reports, or the ULC's own EN=0 would hide an override from the chime.
            yield from kit.run_ulc(now)
            yield reports.ulc(kit)

    def _sensor_reports(self, uptime_ms: int) -> Iterator[Message]:
        yield from sensors.due(self._kit, uptime_ms)
        emergency_mps2 = self._kit.faults.injected.emergency_braking_mps2
        if uptime_ms % 200 == 30 or emergency_mps2 != self._reported_emergency_mps2:
            self._reported_emergency_mps2 = emergency_mps2
            yield sensors.driver_assist(self._kit)
