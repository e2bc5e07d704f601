"""Averages the car's reports into a table with ten rows a second, which is all that the fits see."""

import math
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...protocol import (
    MAX_BRAKE_TORQUE_NM,
    Acceleration,
    AngularRates,
    BrakeInfo,
    BrakeKind,
    BrakeReport,
    DriverAssist,
    Gear,
    GearReport,
    Id,
    Message,
    ParkingBrake,
    SteeringReport,
    ThrottleReport,
    WheelSpeeds,
    brake_pedal,
    brake_torque_nm,
    throttle_fraction,
)

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

STEP_S = 0.1
IDS = frozenset(
    {
        *(Id.STEERING_REPORT, Id.BRAKE_REPORT, Id.THROTTLE_REPORT, Id.GEAR_REPORT),
        *(Id.WHEEL_SPEEDS, Id.ACCELERATION, Id.ANGULAR_RATES, Id.BRAKE_INFO, Id.DRIVER_ASSIST),
    }
)
# A signal keeps its value through this many rows without a report. A longer pause in all of them is a gap.
HELD_ROWS = 3
# The ACC/AEB brake reports the driver's braking as a torque. Below this, no foot is on the pedal.
FOOT_NM = 20.0
# A pedal that is pressed further brakes harder, by a torque that nobody has mapped.
_END_OF_MAP = brake_pedal(MAX_BRAKE_TORQUE_NM) + 0.001


class Samples(NamedTuple):
    """Columns of equal length. What is unknown is NaN, and a row of NaN stands for each gap."""

    drive: Array
    """Numbers the files: a sensor's offset may differ between them."""
    speed_mps: Array
    wheel_radps: Array
    angle_deg: Array
    yaw_radps: Array
    accel_mps2: Array
    """By the accelerometer, which feels the pedals' work and not the slope's."""
    throttle: Array
    brake_nm: Array
    """Braking that is asked for as a torque: all of a pedal emulator's, and the driver's on either kind."""
    brake_mps2: Array
    """Braking that the ACC/AEB module asks for."""
    unusual: Array
    """Above 0 while the car is not driving forwards in gear, or its own systems brake or limit it."""


_COLUMN = {name: index for index, name in enumerate(Samples._fields)}
_WIDTH = len(_COLUMN)
_SOURCES = {
    "speed_mps": "the speed (0x065, steering_report)",
    "wheel_radps": "the wheel speeds (0x06A, wheel_speed_report)",
    "yaw_radps": "the yaw rate (0x06C, imu/data_raw)",
    "accel_mps2": "the accelerometer (0x06B, imu/data_raw)",
    "throttle": "the throttle's report (0x063, throttle_report)",
    "brake_nm": "the brake's report (0x061, brake_report)",
}


class Sampler:
    def __init__(self) -> None:
        self._table = array("d")
        self._drive = 0
        self._row: int | None = None
        self._sums, self._counts = [0.0] * _WIDTH, [0] * _WIDTH
        self._held: list[tuple[float, int]] = []
        """Each column's last value, and its row."""

    @property
    def seconds(self) -> float:
        return len(self._table) / _WIDTH * STEP_S

    def add(self, time_s: float, message: Message) -> None:
        row = math.floor(time_s / STEP_S)
        if self._row is not None and abs(row - self._row) > HELD_ROWS + 1:
            self._end_stretch()
        if self._row is None:
            self._row, self._held = row, [(math.nan, row)] * _WIDTH
        while self._row < row:
            self._end_row(self._row)
            self._row += 1
        for name, value in _signals(message):
            if value is not None:
                self._sums[_COLUMN[name]] += value
                self._counts[_COLUMN[name]] += 1

    def end_drive(self) -> None:
        self._end_stretch()
        self._drive += 1

    def samples(self) -> Samples:
        return Samples(*np.array(self._table, dtype=np.float64).reshape(-1, _WIDTH).T)

    def _end_stretch(self) -> None:
        if self._row is not None:
            self._end_row(self._row)
            self._table.extend([self._drive] + [math.nan] * (_WIDTH - 1))
            self._row = None

    def _end_row(self, row: int) -> None:
        for column, count in enumerate(self._counts):
            if count:
                self._held[column] = (self._sums[column] / count, row)
        self._held[_COLUMN["drive"]] = (self._drive, row)
        self._table.extend([value if row - since <= HELD_ROWS else math.nan for value, since in self._held])
        self._sums, self._counts = [0.0] * _WIDTH, [0] * _WIDTH


def _signals(message: Message) -> Iterator[tuple[str, float | None]]:
    match message:
        case SteeringReport():
            yield "speed_mps", message.speed_mps
            yield "angle_deg", message.angle_deg
        case WheelSpeeds() if None not in message:
            yield "wheel_radps", sum(abs(each or 0.0) for each in message) / len(message)
        case AngularRates():
            yield "yaw_radps", message.yaw_radps
        case Acceleration():
            yield "accel_mps2", message.longitudinal_mps2
        case ThrottleReport():
            yield "throttle", throttle_fraction(max(message.input, message.output))
        case BrakeReport():
            yield from _braking(message)
        case GearReport():
            yield "unusual", message.gear not in (Gear.DRIVE, None)
        case BrakeInfo():
            limited = message.abs_active or message.stability_active or message.traction_active
            yield "unusual", limited or message.parking_brake is ParkingBrake.ON
        case DriverAssist():
            yield "unusual", message.aeb_braking


def _braking(report: BrakeReport) -> Iterator[tuple[str, float]]:
    if report.kind is BrakeKind.PEDAL_EMULATOR:
        pedal = max(report.input, report.output)
        yield "brake_nm", brake_torque_nm(pedal)
        yield "brake_mps2", 0.0
        yield "unusual", pedal > _END_OF_MAP
    elif report.kind is BrakeKind.ACC_AEB:
        by_foot = report.input > FOOT_NM
        yield "brake_nm", report.input if by_foot else 0.0
        yield "brake_mps2", 0.0 if by_foot else report.output
        yield "unusual", by_foot and report.enabled and report.command > 0


def missing_reports(samples: Samples, *columns: str) -> list[str]:
    """The reports that these columns come from and that no drive had, as a user would look for them."""
    return [_SOURCES[name] for name in columns if not np.isfinite(getattr(samples, name)).any()]
