"""Frames to typed messages and back."""

from collections.abc import Callable
from functools import cache
from typing import Any

import can

from . import command_layouts, commands, identity, identity_layouts, report_layouts, reports, vehicle
from .dialect import Dialect
from .ids import Id
from .layout import Layout
from .messages import Message

_DATASHEETS = Dialect()

_MESSAGES: dict[type, tuple[Id, type[Layout]]] = {
    commands.BrakeCommand: (Id.BRAKE_COMMAND, command_layouts.BrakeCommandLayout),
    reports.BrakeReport: (Id.BRAKE_REPORT, report_layouts.BrakeReportLayout),
    commands.ThrottleCommand: (Id.THROTTLE_COMMAND, Layout),
    reports.ThrottleReport: (Id.THROTTLE_REPORT, report_layouts.ThrottleReportLayout),
    commands.SteeringCommand: (Id.STEERING_COMMAND, command_layouts.SteeringCommandLayout),
    reports.SteeringReport: (Id.STEERING_REPORT, report_layouts.SteeringReportLayout),
    commands.GearCommand: (Id.GEAR_COMMAND, Layout),
    reports.GearReport: (Id.GEAR_REPORT, Layout),
    commands.TurnSignalCommand: (Id.TURN_SIGNAL_COMMAND, Layout),
    vehicle.MiscReport: (Id.MISC_REPORT, Layout),
    vehicle.WheelSpeeds: (Id.WHEEL_SPEEDS, Layout),
    vehicle.Acceleration: (Id.ACCELERATION, Layout),
    vehicle.AngularRates: (Id.ANGULAR_RATES, Layout),
    vehicle.GpsPosition: (Id.GPS_POSITION, Layout),
    vehicle.GpsTime: (Id.GPS_TIME, Layout),
    vehicle.GpsMotion: (Id.GPS_MOTION, Layout),
    vehicle.WheelPositions: (Id.WHEEL_POSITIONS, Layout),
    vehicle.TirePressures: (Id.TIRE_PRESSURES, Layout),
    vehicle.FuelLevel: (Id.FUEL_LEVEL, Layout),
    vehicle.Surround: (Id.SURROUND, Layout),
    vehicle.BrakeInfo: (Id.BRAKE_INFO, Layout),
    vehicle.ThrottleInfo: (Id.THROTTLE_INFO, Layout),
    commands.UlcCommand: (Id.ULC_COMMAND, command_layouts.UlcCommandLayout),
    commands.UlcConfig: (Id.ULC_CONFIG, command_layouts.UlcConfigLayout),
    reports.UlcReport: (Id.ULC_REPORT, report_layouts.UlcReportLayout),
    vehicle.DriverAssist: (Id.DRIVER_ASSIST, Layout),
    identity.LicenceFeature: (Id.LICENCE, identity_layouts.FeatureLayout),
    identity.LicenceMac: (Id.LICENCE, identity_layouts.MacLayout),
    identity.LicenceBuildDate: (Id.LICENCE, identity_layouts.BuildDateLayout),
    identity.LicenceVin: (Id.LICENCE, identity_layouts.VinLayout),
    identity.Version: (Id.VERSION, identity_layouts.VersionLayout),
}


def is_classic_data_frame(frame: can.Message) -> bool:
    """Whether this is the only kind of frame the kit sends: classic CAN, with data and an 11-bit id."""
    return not (frame.is_extended_id or frame.is_error_frame or frame.is_remote_frame or frame.is_fd)


def decode(frame: can.Message, dialect: Dialect = _DATASHEETS) -> Message | None:
    """The message in a frame, or None if it holds none of the kit's. Never raises."""
    return decode_data(frame.arbitration_id, frame.data, dialect) if is_classic_data_frame(frame) else None


def decode_data(frame_id: int, data: bytes | bytearray, dialect: Dialect = _DATASHEETS) -> Message | None:
    for layout in _layouts_by_id().get(frame_id, ()):  # Only the licence has more than one.
        message: Message | None = layout.decode(data, dialect)
        if message is not None:
            return message
    return None


def decoder(kind_id: Id) -> Callable[[bytes, Dialect], Any]:
    """`decode_data` for an id that has one kind of message, to save the search in a loop."""
    (layout,) = _layouts_by_id()[kind_id]
    return layout.decode


def encode(message: Message, dialect: Dialect = _DATASHEETS) -> can.Message:
    """A frame of full length. A number out of range saturates, and NaN raises ValueError."""
    return can.Message(
        arbitration_id=int(frame_id(message)), is_extended_id=False, data=encode_data(message, dialect)
    )


def encode_data(message: Message, dialect: Dialect = _DATASHEETS) -> bytes:
    return _layouts()[type(message)].encode(message, dialect)


def frame_id(message: Message) -> Id:
    return _MESSAGES[type(message)][0]


@cache
def _layouts() -> dict[type, Layout]:
    # All at the first use, so that no later frame pays for it inside a control loop.
    return {kind: layout(kind_id, kind) for kind, (kind_id, layout) in _MESSAGES.items()}


@cache
def _layouts_by_id() -> dict[int, list[Layout]]:
    by_id: dict[int, list[Layout]] = {}
    for kind, layout in _layouts().items():
        by_id.setdefault(_MESSAGES[kind][0], []).append(layout)
    return by_id
