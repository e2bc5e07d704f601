"""Names every report and its signals, and falsifies them."""

from dataclasses import dataclass, field
from typing import Any, get_args

from .. import protocol
from ..protocol import Firmware, Message, encode_data

REPORT_TYPES: dict[str, Any] = {
    "brake": protocol.BrakeReport,
    "throttle": protocol.ThrottleReport,
    "steering": protocol.SteeringReport,
    "gear": protocol.GearReport,
    "misc": protocol.MiscReport,
    "brake_info": protocol.BrakeInfo,
    "ulc": protocol.UlcReport,
    "licence": protocol.LicenceFeature,
    "version": protocol.Version,
    "wheel_speeds": protocol.WheelSpeeds,
    "acceleration": protocol.Acceleration,
    "angular_rates": protocol.AngularRates,
    "throttle_info": protocol.ThrottleInfo,
    "driver_assist": protocol.DriverAssist,
    "wheel_positions": protocol.WheelPositions,
    "tire_pressures": protocol.TirePressures,
    "fuel_level": protocol.FuelLevel,
    "surround": protocol.Surround,
    "gps_position": protocol.GpsPosition,
    "gps_time": protocol.GpsTime,
    "gps_motion": protocol.GpsMotion,
}
REPORTS = tuple(REPORT_TYPES)
EVERY_SIGNAL = "all"

_FLAG_WORDS = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def choose(kind: str, name: str, names: tuple[str, ...]) -> str:
    if name not in names:
        raise ValueError(f"there is no {kind} {name!r}: choose from {', '.join(names)}")
    return name


def signals_named(report: str, signal: str) -> tuple[str, ...]:
    fields: tuple[str, ...] = REPORT_TYPES[choose("report", report, REPORTS)]._fields
    choose(f"{report} signal", signal, (*fields, EVERY_SIGNAL))
    return fields if signal == EVERY_SIGNAL else (signal,)


def checked_value(report: str, signal: str, value: object) -> object:
    """The value in the signal's own type, from that type or from text. The frame must be able to carry it."""
    message_type = REPORT_TYPES[report]
    hint = message_type.__annotations__[signal]
    kind = (get_args(hint) or (hint,))[0]
    try:
        converted: object
        if value is None or value == "unknown":
            converted = None
        elif kind is bool:
            converted = _FLAG_WORDS[str(value).lower()]
        else:
            converted = Firmware.parse(str(value)) if kind is Firmware else kind(value)
        encode_data(message_type(**{signal: converted}))
    except (ValueError, TypeError, KeyError, OverflowError) as error:
        raise ValueError(f"{signal} of the {report} report cannot be {value!r}") from error
    return converted


@dataclass
class SignalFault:
    """Replaces one signal in each `every`th report, beginning with the next. 0 means in that one alone."""

    value: object = None
    every: int = 1
    freezes: bool = False  # The value is the first that the signal has from now on.
    _reports: int = field(default=0, compare=False)

    def falsify(self, message: Any, signal: str) -> Message:
        if self.freezes and not self._reports:
            self.value = getattr(message, signal)
        due = self._reports % self.every == 0 if self.every else not self._reports
        self._reports += 1
        result: Message = message._replace(**{signal: self.value}) if due else message
        return result
