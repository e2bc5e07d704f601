"""Packs command frames as real clients do, bit by bit, without the supervisor's codec."""

import struct
from collections.abc import Iterable

import can

BRAKE, THROTTLE, STEERING, GEAR, SIGNAL, ULC, ULC_LIMITS = 0x60, 0x62, 0x64, 0x66, 0x68, 0x76, 0x77
MODULES = (BRAKE, THROTTLE, STEERING)
EN, CLEAR, IGNORE = 0x01, 0x02, 0x04
GEARS = {None: 0, "park": 1, "reverse": 2, "neutral": 3, "drive": 4, "low": 5}
SIDES = {None: 0, "left": 1, "right": 2}


def frame(frame_id: int, data: Iterable[int]) -> can.Message:
    return can.Message(arbitration_id=frame_id, data=bytes(data), is_extended_id=False)


def pedal_frame(
    frame_id: int, raw: int, flags: int, *, unit: int = 0, low_bits: int = 0, count: int = 0
) -> can.Message:
    return frame(frame_id, struct.pack("<HBB3xB", raw, unit << 4 | low_bits, flags, count))


def steering_frame(angle_deg: float, flags: int, *, svel: int = 0, count: int = 0) -> can.Message:
    return frame(STEERING, struct.pack("<hBB3xB", round(angle_deg * 10), flags, svel, count))


def gear_frame(gear: str | None) -> can.Message:
    return frame(GEAR, [GEARS[gear]])


def signal_frame(side: str | None) -> can.Message:
    return frame(SIGNAL, [SIDES[side]])


def ulc_frame(speed_mps: float, curvature_per_m: float, bits: int) -> can.Message:
    return frame(ULC, struct.pack("<hhB3x", round(speed_mps / 0.0025), round(curvature_per_m / 6.1e-6), bits))


def ulc_limits_frame(
    accel_mps2: float = 0, decel_mps2: float = 0, lateral_accel_mps2: float = 0, yaw_accel_radps2: float = 0
) -> can.Message:
    """Zero leaves a limit to the kit."""
    steps = accel_mps2 / 0.025, decel_mps2 / 0.025, lateral_accel_mps2 / 0.05, yaw_accel_radps2 / 0.02
    return frame(ULC_LIMITS, [*map(round, steps), 0, 0, 0, 0])


def bare_clear(frame_id: int) -> can.Message:
    """The vendor's short frame, which holds no COUNT."""
    return frame(frame_id, {STEERING: b"\0\0\x02\0", GEAR: b"\x80"}.get(frame_id, b"\0\0\0\x02"))
