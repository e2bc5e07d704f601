"""Enumerations by name. Their numbers on the wire are in the DBC's value tables."""

from enum import Enum


class TextEnum(str, Enum):
    """A string enumeration that prints as its value on every supported Python."""

    def __str__(self) -> str:
        return str.__str__(self)

    def __format__(self, format_spec: str) -> str:
        return str.__format__(self, format_spec)


class Gear(TextEnum):
    PARK = "park"
    REVERSE = "reverse"
    NEUTRAL = "neutral"
    DRIVE = "drive"
    LOW = "low"


class Side(TextEnum):
    NONE = "none"
    LEFT = "left"
    RIGHT = "right"


class BrakeKind(TextEnum):
    PEDAL_EMULATOR = "pedal_emulator"
    ACC_AEB = "acc_aeb"


class GearReject(TextEnum):
    SHIFT_IN_PROGRESS = "shift_in_progress"
    OVERRIDE = "override"
    ROTARY_LOW = "rotary_low"
    ROTARY_PARK = "rotary_park"
    VEHICLE = "vehicle"
    UNSUPPORTED = "unsupported"
    FAULT = "fault"


class WatchdogSource(TextEnum):
    OTHER_BRAKE = "other_brake"
    OTHER_THROTTLE = "other_throttle"
    OTHER_STEERING = "other_steering"
    BRAKE_COUNTER = "brake_counter"
    BRAKE_DISABLED = "brake_disabled"
    BRAKE_COMMAND = "brake_command"
    BRAKE_REPORT = "brake_report"
    THROTTLE_COUNTER = "throttle_counter"
    THROTTLE_DISABLED = "throttle_disabled"
    THROTTLE_COMMAND = "throttle_command"
    THROTTLE_REPORT = "throttle_report"
    STEERING_COUNTER = "steering_counter"
    STEERING_DISABLED = "steering_disabled"
    STEERING_COMMAND = "steering_command"
    STEERING_REPORT = "steering_report"


class ParkingBrake(TextEnum):
    OFF = "off"
    TRANSITION = "transition"
    ON = "on"
    FAULT = "fault"


class Module(TextEnum):
    PEDAL_BRAKE = "pedal_brake"
    THROTTLE = "throttle"
    STEERING = "steering"
    SHIFTER = "shifter"
    ACC_BRAKE = "acc_brake"
    BRAKE_ON_OFF = "brake_on_off"
    EPS_STEERING = "eps_steering"


class Platform(TextEnum):
    FORD_CD4 = "ford_cd4"
    FORD_U6 = "ford_u6"


class PedalUnit(TextEnum):
    NONE = "none"
    PEDAL = "pedal"
    PERCENT = "percent"
    TORQUE = "torque"
    TORQUE_CLOSED_LOOP = "torque_closed_loop"
    DECEL = "decel"
