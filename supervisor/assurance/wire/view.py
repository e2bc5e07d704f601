"""What the bus last showed of the kit and of its client. This judges nothing."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any

from ...policy import Policy
from ...protocol import BrakeKind, Dialect, Id, Module, Platform, Version
from .fields import Codec, mask

ACTUATORS = ("steering", "brake", "throttle")
CANCEL_BUTTONS = ("button_cancel", "button_resume_cancel", "button_gap_increase")

# A speed older than this says nothing of the car.
SPEED_LASTS_S = 0.5025


class Report:
    """One report's flags. `message` has them decoded, with every measured number left at raw 0."""

    def __init__(self, name: str, frame_id: Id, flags_mask: int) -> None:
        self.name = name
        self.id = frame_id
        self.flags_mask = flags_mask
        self.flags = -1
        self.word = 0
        self.message: Any = None
        self.time_s = -inf


class Stream:
    """The client's frames to one module, or to the ULC."""

    def __init__(self, name: str, frame_id: Id, numbers: tuple[str, ...]) -> None:
        self.name = name
        self.id = frame_id
        self.flags_mask = ~mask(frame_id, *numbers)
        self.flags = -1
        self.message: Any = None
        self.time_s = -inf
        self.enabled = False
        self.enabled_at_s = -inf
        self.neutral = True
        """Whether the last frame may be left to time out: on a pedal, that it was at rest."""


class BusView:
    def __init__(self, policy: Policy, named: Iterable[Version]) -> None:
        self.policy = policy
        self.codec = Codec()
        self._named = {version.module: version for version in named}
        self.versions = dict(self._named)
        self._platform: Platform | None = None
        self._brake_kind: BrakeKind | None = None
        self.changed = False
        """Set whenever a flag changes in either direction. Whoever follows the view resets it."""

        self.reports = {
            "steering": _flags_but("steering", Id.STEERING_REPORT, *_STEERING_NUMBERS),
            "brake": _flags_but("brake", Id.BRAKE_REPORT, *_PEDAL_NUMBERS, *_BRAKE_LIGHTS),
            "throttle": _flags_but("throttle", Id.THROTTLE_REPORT, *_PEDAL_NUMBERS),
            "ulc": Report("ulc", Id.ULC_REPORT, mask(Id.ULC_REPORT, *_ULC_FLAGS)),
            "gear": _flags_but("gear", Id.GEAR_REPORT, "ready"),
            "misc": Report("misc", Id.MISC_REPORT, mask(Id.MISC_REPORT, "fault_bus", *CANCEL_BUTTONS)),
        }
        self.streams = {
            "steering": Stream("steering", Id.STEERING_COMMAND, ("angle_deg", "rate_degps", "count")),
            "brake": Stream("brake", Id.BRAKE_COMMAND, ("value", "count")),
            "throttle": Stream("throttle", Id.THROTTLE_COMMAND, ("value", "count")),
            "ulc": Stream("ulc", Id.ULC_COMMAND, ("speed_mps", "yaw_rate_radps")),
        }

        self.speed_mps = self.previous_speed_mps = 0.0
        """The last two known speeds. A frame may have been built from either."""
        self.speed_at_s = -inf
        self.speeds = self.codec.field(Id.STEERING_REPORT, lambda report: report.speed_mps)
        self._change_dialect()

    def assume(self, platform: Platform | None, brake_kind: BrakeKind | None) -> None:
        """What the user knows of a kit whose firmware they cannot name."""
        self._platform, self._brake_kind = platform, brake_kind
        self._change_dialect()

    def follow_version(self, version: Version) -> None:
        """What the user named outranks the version frames."""
        if version.module not in self._named and self.versions.get(version.module) != version:
            self.versions[version.module] = version
            self._change_dialect()

    def _change_dialect(self) -> None:
        dialect = Dialect.of(self.versions.values())
        self.codec.change(replace(dialect, brake_kind=self._brake_kind or dialect.brake_kind))
        for report in self.reports.values():
            report.flags = -1

    @property
    def platform(self) -> Platform | None:
        version = self.versions.get(Module.STEERING)
        return version.platform if version else self._platform

    @property
    def has_alert(self) -> bool:
        pinned = self.policy.kit.alert_bit
        return self.codec.dialect.has_alert if pinned == "auto" else bool(pinned)

    def latest(self, name: str) -> Any:
        """A report in full, or None if none has come."""
        report = self.reports[name]
        return None if report.message is None else self.codec.decode(report.id, report.word)

    def flag(self, name: str, field: str) -> Any:
        return getattr(self.reports[name].message, field, None)

    def slower_speed_mps(self) -> float:
        return min(abs(self.speed_mps), abs(self.previous_speed_mps))

    def asks_for(self, actuator: str) -> bool:
        """Whether the client has this module enabled, directly or through the ULC."""
        ulc = self.streams["ulc"]
        by_ulc = ulc.enabled and (ulc.message.steering if actuator == "steering" else ulc.message.pedals)
        return self.streams[actuator].enabled or bool(by_ulc)

    def owner(self, actuator: str) -> str:
        axes = self.policy.axes
        return axes.steering if actuator == "steering" else axes.pedals


_STEERING_NUMBERS = ("angle_deg", "command_deg", "speed_kph", "torque_nm")
_PEDAL_NUMBERS = ("input", "command", "output")
_BRAKE_LIGHTS = ("brake_lights", "brake_lights_moved")
_ULC_FLAGS = (
    "timeout",
    "override",
    "pedals_enabled",
    "steering_enabled",
    "pedals_preempted",
    "steering_preempted",
)


def _flags_but(name: str, frame_id: Id, *numbers: str) -> Report:
    return Report(name, frame_id, mask(frame_id) & ~mask(frame_id, *numbers))
