"""The frame ids of the kit."""

from enum import IntEnum


class Id(IntEnum):
    BRAKE_COMMAND = 0x060
    BRAKE_REPORT = 0x061
    THROTTLE_COMMAND = 0x062
    THROTTLE_REPORT = 0x063
    STEERING_COMMAND = 0x064
    STEERING_REPORT = 0x065
    GEAR_COMMAND = 0x066
    GEAR_REPORT = 0x067
    TURN_SIGNAL_COMMAND = 0x068
    MISC_REPORT = 0x069
    WHEEL_SPEEDS = 0x06A
    ACCELERATION = 0x06B
    ANGULAR_RATES = 0x06C
    GPS_POSITION = 0x06D
    GPS_TIME = 0x06E
    GPS_MOTION = 0x06F
    WHEEL_POSITIONS = 0x070
    TIRE_PRESSURES = 0x071
    FUEL_LEVEL = 0x072
    SURROUND = 0x073
    BRAKE_INFO = 0x074
    THROTTLE_INFO = 0x075
    ULC_COMMAND = 0x076
    ULC_CONFIG = 0x077
    ULC_REPORT = 0x078
    DRIVER_ASSIST = 0x079
    LICENCE = 0x07E
    VERSION = 0x07F


COMMAND_IDS: frozenset[int] = frozenset(
    {
        Id.BRAKE_COMMAND,
        Id.THROTTLE_COMMAND,
        Id.STEERING_COMMAND,
        Id.GEAR_COMMAND,
        Id.TURN_SIGNAL_COMMAND,
        Id.ULC_COMMAND,
        Id.ULC_CONFIG,
    }
)
REPORT_IDS: frozenset[int] = frozenset(Id) - COMMAND_IDS

# The next generation of the kit speaks another protocol. Its ids are here so that a refusal can name it.
DBW2_IDS: frozenset[int] = frozenset({*range(0x100, 0x104), *range(0x6C0, 0x6C6)})
