"""Every number that the datasheets work out, read from and written to the bits that they name."""

import pytest

from dbw_supervisor.protocol import decode_data, encode_data
from tests.protocol.frames import payload

KPH = 1 / 3.6
WHEELS = ("front_left", "front_right", "rear_left", "rear_right")
SONARS = (
    *("front_left_side", "front_left_corner", "front_left_center"),
    *("front_right_center", "front_right_corner", "front_right_side"),
    *("rear_left_side", "rear_left_corner", "rear_left_center"),
    *("rear_right_center", "rear_right_corner", "rear_right_side"),
)
ANGLE = {0x125C: 470, 0x0001: 0.1, 0x0000: 0, 0xFFFF: -0.1, 0xEDA4: -470}
HUNDREDTHS = {0x7FFF: 327.67, 0x0001: 0.01, 0x0000: 0, 0xFFFF: -0.01, 0x8001: -327.67, 0x8000: None}
RATE = {0x7FFF: 6.5534, 0x0001: 0.0002, 0x0000: 0, 0xFFFF: -0.0002, 0x8001: -6.5534, 0x8000: None}
COUNTS = {0x7FFF: 32767, 0x0001: 1, 0x0000: 0, 0xFFFF: -1, 0x8000: -32768}
PRESSURE = {0x0000: 0, 0x0001: 1, 0xFFFE: 65534, 0xFFFF: None}
DEGREES = {0x002DC6C0: 1, 0x00000001: 3.3333333e-7, 0x00000000: 0, 0x7FFFFFFF: -3.3333333e-7}
DOP = {0x00: 0, 0x01: 0.2, 0x1F: 6.2}
BRAKE_TORQUE = {0x000: 0, 0x001: 4, 0xFFE: 16376, 0xFFF: None}

# id, field, first bit, the other bits that select the mode, and raw: value
SIGNALS = [
    (0x060, "value", 0, 2 << 20, {0x0000: 0, 0xFFFF: 1}),
    (0x060, "value", 0, 6 << 20, {0x0000: 0, 0x0001: 0.001, 0x2710: 10}),
    (0x060, "value", 0, 3 << 20, {0x0D54: 3412}),
    (0x060, "value", 0, 4 << 20, {0x0D54: 3412}),
    (0x060, "value", 0, 1 << 20, {0x3333: 0.2}),
    (0x060, "value", 0, 0, {0x3333: 0.2}),
    (0x061, "input", 0, 1 << 48, {0: 0, 1: 1}),
    (0x061, "command", 16, 1 << 48, {0: 0, 1: 0.001}),
    (0x061, "output", 32, 1 << 48, {0: 0, 1: 0.001}),
    *(
        (i, name, 16 * n, 0, {0x3333: 0.2})
        for i in (0x061, 0x063)
        for n, name in enumerate(("input", "command", "output"))
    ),
    (0x062, "value", 0, 1 << 20, {0xCCCC: 0.8}),
    (0x062, "value", 0, 2 << 20, {0xFFFF: 1}),
    *((i, "count", 56, 0, {0x01: 1, 0xFF: 255}) for i in (0x060, 0x062, 0x064)),
    (0x064, "angle_deg", 0, 0, ANGLE),
    (0x064, "torque_nm", 0, 1 << 23, {0x0400: 8, 0x0001: 0.0078125, 0: 0, 0xFFFF: -0.0078125, 0xFC00: -8}),
    (0x064, "rate_degps", 24, 0, {0x00: None, 0x01: 4, 0x02: 8, 0xFA: 1000}),
    (0x065, "angle_deg", 0, 0, {**ANGLE, 0x8000: None}),
    (0x065, "command_deg", 16, 0, {0x125C: 470, 0x0001: 0.1, 0: 0, 0x7FFF: -0.1, 0x6DA4: -470, 0x4000: None}),
    (
        0x065,
        "command_torque_nm",
        16,
        1 << 31,
        {0x0400: 8, 1: 0.0078125, 0: 0, 0x7FFF: -0.0078125, 0x7C00: -8},
    ),
    (0x065, "speed_mps", 32, 0, {0x0000: 0, 0x0001: 0.01 * KPH, 0x2710: 100 * KPH, 0xFFFF: None}),
    (0x065, "torque_nm", 48, 0, {0x7F: 7.9375, 0x01: 0.0625, 0: 0, 0xFF: -0.0625, 0x81: -7.9375, 0x80: None}),
    (0x069, "outside_temperature_c", 56, 0, {0x00: -40, 0xFD: 86.5, 0xFE: None}),
    *((0x06A, f"{wheel}_radps", 16 * n, 0, HUNDREDTHS) for n, wheel in enumerate(WHEELS)),
    (0x06B, "lateral_mps2", 0, 0, HUNDREDTHS),
    (0x06B, "longitudinal_mps2", 16, 0, HUNDREDTHS),
    (0x06B, "vertical_mps2", 32, 0, HUNDREDTHS),
    (0x06C, "roll_radps", 0, 0, RATE),
    (0x06C, "yaw_radps", 16, 0, RATE),
    (0x06D, "latitude_deg", 0, 0, DEGREES),
    (0x06D, "longitude_deg", 32, 0, DEGREES),
    (0x06E, "year", 0, 0, {0: 0, 99: 99}),
    (0x06E, "month", 8, 0, {1: 1, 12: 12}),
    (0x06E, "day", 16, 0, {1: 1, 31: 31}),
    (0x06E, "hour", 24, 0, {0: 0, 23: 23}),
    (0x06E, "minute", 32, 0, {0: 0, 59: 59}),
    (0x06E, "second", 40, 0, {0: 0, 59: 59}),
    (0x06E, "pdop", 56, 0, DOP),
    (0x06F, "altitude_m", 0, 0, {0x7FFF: 8191.75, 0x0001: 0.25, 0x0000: 0, 0xFFFF: -0.25, 0x8000: -8192}),
    (0x06F, "heading_deg", 16, 0, {0x0000: 0, 0x0001: 0.01, 0xFFFF: 655.35}),
    (0x06F, "speed_mph", 32, 0, {0x00: 0, 0x01: 1, 0xFF: 255}),
    (0x06F, "hdop", 40, 0, DOP),
    (0x06F, "vdop", 48, 0, DOP),
    (0x06F, "satellites", 59, 0, {31: 31}),
    *((0x070, wheel, 16 * n, 0, COUNTS) for n, wheel in enumerate(WHEELS)),
    *((0x071, f"{wheel}_kpa", 16 * n, 0, PRESSURE) for n, wheel in enumerate(WHEELS)),
    # The datasheet prints one step to six digits, as 0.108696.
    (0x072, "fuel_percent", 0, 0, {0x398: 100, 0x001: 0.10869565, 0x000: 0, 0x7FF: -0.10869565}),
    (0x072, "hybrid_battery_v", 14, 0, {0x000: 0, 0x001: 0.5, 0x3FF: 511.5}),
    (0x072, "battery_v", 24, 0, {0x00: 0, 0x01: 0.0625, 0xFF: 15.9375}),
    (0x072, "odometer_km", 32, 0, {0x000000: 0, 0x000001: 0.1, 0xFFFFFF: 1677721.5}),
    *(
        (0x073, f"sonar_{name}_m", 8 + 4 * n, 0, {0: None, 1: 0.3, 2: 0.45, 0xF: 2.4})
        for n, name in enumerate(SONARS)
    ),
    (0x074, "torque_request_nm", 0, 0, BRAKE_TORQUE),
    (0x074, "torque_actual_nm", 16, 0, BRAKE_TORQUE),
    (0x074, "wheel_torque_nm", 32, 0, {0x1FFF: 32764, 1: 4, 0: 0, 0x3FFF: -4, 0x2001: -32764, 0x2000: None}),
    (
        0x074,
        "acceleration_mps2",
        48,
        0,
        {0x1FF: 17.885, 1: 0.035, 0: 0, 0x3FF: -0.035, 0x201: -17.885, 0x200: None},
    ),
    (0x075, "engine_rpm", 0, 0, {0x0000: 0, 0x0001: 0.25, 0xFFFE: 16383.5, 0xFFFF: None}),
    (0x075, "pedal_percent", 16, 0, {0x000: 0, 0x001: 0.1, 0x3E7: 99.9, 0x3FF: None}),
    (
        0x075,
        "pedal_rate_percent_per_ms",
        32,
        0,
        {0x80: None, 0x81: -5.08, 0xFF: -0.04, 0: 0, 1: 0.04, 0x7F: 5.08},
    ),
    (0x076, "speed_mps", 0, 0, {0xF510: -7, 0x0001: 0.0025, 0x4650: 45}),
    # The datasheet rounds these ends to 8.1915 and 0.1999; the resolutions beside them decide.
    (0x076, "yaw_rate_radps", 16, 0, {0x8000: -8.192, 0x0001: 2.5e-4, 0x7FFF: 8.19175}),
    (0x076, "curvature_per_m", 16, 1 << 32, {0x8000: -0.1998848, 0x0001: 6.1e-6, 0x7FFF: 0.1998787}),
    (0x077, "accel_mps2", 0, 0, {0x00: None, 0x0C: 0.3, 0x78: 3}),
    (0x077, "decel_mps2", 8, 0, {0x00: None, 0x0C: 0.3, 0xF0: 6}),
    (0x077, "lateral_accel_mps2", 16, 0, {0x00: None, 0x14: 1, 0xFF: 12.75}),
    (0x077, "yaw_accel_radps2", 24, 0, {0x00: None, 0x19: 0.5, 0xFF: 5.1}),
    (0x078, "speed_reference_mps", 0, 0, {0x0001: 0.02, 0x1FFF: -0.02}),
    (0x078, "speed_mps", 16, 0, {0x0001: 0.02, 0x1FFF: -0.02}),
    (0x078, "accel_reference_mps2", 32, 0, {0x01: 0.05, 0xFF: -0.05}),
    (0x078, "accel_mps2", 40, 0, {0x01: 0.05, 0xFF: -0.05}),
    (0x078, "max_angle_deg", 48, 0, {0x01: 5, 0x7F: 635}),
    (0x078, "max_rate_degps", 56, 0, {0x01: 8, 0x3F: 504}),
    (0x079, "decel_mps2", 0, 0, {0x00: 0, 0x01: 0.0625, 0xFF: 15.9375}),
    (0x07E, "trials_used", 32, 0, {0x0102: 258}),
    (0x07E, "trials_left", 48, 0, {0x0102: 258}),
]

# Where a datasheet contradicts itself, the reading that holds.
ERRATA = [
    (0x069, "outside_temperature_c", 56, 0, {0x4F: -0.5, 0x50: 0, 0x51: 0.5, 0x60: 8}),
    (0x06D, "latitude_deg", 0, 0, {0x7FD23940: -1, 0x3FFFFFFF: 357.913941, 0x40000000: -357.913941333}),
    (0x06D, "longitude_deg", 32, 0, {0x7FD23940: -1, 0x3FFFFFFF: 357.913941, 0x40000000: -357.913941333}),
    (0x065, "speed_mps", 32, 0, {0xFFFE: -0.02 * KPH}),
]


@pytest.mark.parametrize(
    ("frame_id", "field", "first_bit", "mode", "values"),
    [pytest.param(*row, id=f"{row[0]:03X}-{row[1]}") for row in SIGNALS + ERRATA],
)
def test_a_worked_value_is_read_and_written(frame_id, field, first_bit, mode, values):
    blank = decode_data(frame_id, payload(frame_id, mode))
    for raw, value in values.items():
        data = payload(frame_id, raw << first_bit | mode)
        expected = None if value is None else pytest.approx(value, rel=1e-7)
        assert getattr(decode_data(frame_id, data), field) == expected
        assert encode_data(blank._replace(**{field: value})) == data


def test_an_invalid_temperature_is_unknown():
    assert decode_data(0x069, payload(0x069, 0xFF << 56)).outside_temperature_c is None


def test_an_unknown_torque_command_is_unknown():
    report = decode_data(0x065, payload(0x065, 1 << 31 | 0x4000 << 16))
    assert (report.command_deg, report.command_torque_nm) == (None, None)
