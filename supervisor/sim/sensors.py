"""Builds the reports of the car's own sensors, which `CarConfig(full_bus=False)` leaves out."""

import math
from datetime import datetime, timedelta

from ..protocol import (
    Acceleration,
    AngularRates,
    DriverAssist,
    FuelLevel,
    Gear,
    GpsMotion,
    GpsPosition,
    GpsTime,
    Message,
    Surround,
    ThrottleInfo,
    TirePressures,
    WheelPositions,
    WheelSpeeds,
)
from .chassis import DIRECTION, GRAVITY_MPS2
from .kit import Kit
from .reports import rounded

TRACK_M = 1.58
COUNTS_PER_TURN = 125.5
ABS_SLIP = 0.15  # A wheel under anti-lock braking slips by up to this share of the speed, ten times a second.
MPS_PER_MPH = 0.44704
METRES_PER_DEGREE = 111_195.0
START_LATITUDE_DEG, START_LONGITUDE_DEG = 42.3, -83.7
START_UTC = datetime(2020, 2, 1, 12)
COMPASS = ("north", "north_east", "east", "south_east", "south", "south_west", "west", "north_west")
GEAR_NUMBERS = {Gear.PARK: "park", Gear.REVERSE: "reverse_1", Gear.NEUTRAL: "neutral"}


def _left_and_right_rad(kit: Kit, along_m: float, turned_rad: float) -> tuple[float, float]:
    """How far the road wheels of each side turn for a movement of the car."""
    extra_m, radius_m = turned_rad * TRACK_M / 2, kit.config.tyre_radius_m
    return (along_m - extra_m) / radius_m, (along_m + extra_m) / radius_m


def _bearing_deg(kit: Kit) -> float:
    return (90.0 - math.degrees(kit.chassis.heading_rad)) % 360.0


def _wheel_speeds(kit: Kit, uptime_ms: int) -> WheelSpeeds:
    chassis, injected = kit.chassis, kit.faults.injected
    speeds: list[float] = []
    for axle, phase_ms in (("front", 0), ("rear", 50)):
        tread_mps = chassis.speed_mps
        if injected.wheel_slip_mps and injected.spinning_axle in (axle, "both"):
            tread_mps += DIRECTION[kit.shifter.gear] * injected.wheel_slip_mps
        if injected.abs_grip_mps2 is not None and kit.pedals.braking_mps2:
            tread_mps *= 1 - ABS_SLIP * ((uptime_ms + phase_ms) % 100) / 100
        speeds += (
            rounded(side, 0.01) for side in _left_and_right_rad(kit, tread_mps, chassis.yaw_rate_radps)
        )
    return WheelSpeeds(*speeds)


def _wheel_positions(kit: Kit) -> WheelPositions:
    sides = _left_and_right_rad(kit, kit.chassis.rolled_m, kit.chassis.heading_rad)
    left, right = ((round(side / math.tau * COUNTS_PER_TURN) + 0x8000) % 0x10000 - 0x8000 for side in sides)
    return WheelPositions(left, right, left, right)


def _acceleration(kit: Kit) -> Acceleration:
    """An accelerometer cannot tell a slope from acceleration: parked facing uphill, it reads positive."""
    chassis = kit.chassis
    return Acceleration(
        rounded(chassis.lateral_accel_mps2, 0.01),
        rounded(chassis.accel_mps2 - chassis.downhill_mps2, 0.01),
        rounded(GRAVITY_MPS2 / math.hypot(1.0, chassis.grade), 0.01),
    )


def driver_assist(kit: Kit) -> DriverAssist:
    decel_mps2 = kit.faults.injected.emergency_braking_mps2
    braking = bool(decel_mps2)
    return DriverAssist(
        decel_mps2=decel_mps2,
        decel_source="aeb" if braking else "none",
        fcw_enabled=True,
        fcw_active=braking,
        aeb_enabled=True,
        aeb_precharge=braking,
        aeb_braking=braking,
    )


def _throttle_info(kit: Kit) -> ThrottleInfo:
    speed_mps, fraction = abs(kit.chassis.speed_mps), kit.pedals.pedal_fraction
    ratio = min(6, 1 + int(speed_mps / 6))
    return ThrottleInfo(
        engine_rpm=rounded(700 + 250 * speed_mps / ratio + 1000 * kit.chassis.engine_fraction, 10),
        pedal_percent=min(99.9, rounded(100 * fraction, 0.1)),
        gear_number=GEAR_NUMBERS.get(kit.shifter.gear, f"drive_{ratio}"),
    )


def _gps(kit: Kit, uptime_s: float) -> list[Message]:
    chassis, utc, bearing_deg = kit.chassis, START_UTC + timedelta(seconds=uptime_s), _bearing_deg(kit)
    metres_per_degree_east = METRES_PER_DEGREE * math.cos(math.radians(START_LATITUDE_DEG))
    compass = COMPASS[round(bearing_deg / 45) % 8]
    return [
        GpsPosition(
            START_LATITUDE_DEG + chassis.y_m / METRES_PER_DEGREE,
            START_LONGITUDE_DEG + chassis.x_m / metres_per_degree_east,
            valid=True,
        ),
        GpsTime(utc.year % 100, utc.month, utc.day, utc.hour, utc.minute, utc.second, compass, pdop=1.2),
        GpsMotion(270.0, bearing_deg, abs(chassis.speed_mps) / MPS_PER_MPH, 0.8, 1.0, "fix_3d", 12),
    ]


def due(kit: Kit, uptime_ms: int) -> list[Message]:
    """The messages to send this long after power-up."""
    messages: list[Message] = [
        _wheel_speeds(kit, uptime_ms),
        _acceleration(kit),
        AngularRates(yaw_radps=rounded(kit.chassis.yaw_rate_radps, 0.0002)),
        _throttle_info(kit),
    ]
    if uptime_ms % 20 == 10:
        messages.append(_wheel_positions(kit))
    if uptime_ms % 100 == 10:
        messages.append(FuelLevel(75.0, 0.0, 14.0, rounded(kit.chassis.odometer_m / 1000, 0.1)))
    if uptime_ms % 200 == 30:
        messages.append(Surround(sonar_enabled=True))
    if uptime_ms % 500 == 70:
        messages.append(TirePressures(240.0, 240.0, 240.0, 240.0))
    if uptime_ms % 1000 == 90:
        messages += _gps(kit, uptime_ms / 1000)
    return messages
