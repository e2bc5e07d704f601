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
    HAZARD = "hazard"  # Only reported: no kit is known to obey it.


class BrakeKind(TextEnum):
    PEDAL_EMULATOR = "pedal_emulator"
    ACC_AEB = "acc_aeb"
    PEDAL_ACTUATOR = "pedal_actuator"  # Only decoded: no supported platform has it.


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
    FORD_P5 = "ford_p5"
    FORD_C1 = "ford_c1"
    FORD_T6 = "ford_t6"
    FORD_U6 = "ford_u6"
    FORD_CD5 = "ford_cd5"
    FORD_GE1 = "ford_ge1"
    FORD_P702 = "ford_p702"
    FORD_V3 = "ford_v3"
    FCA_PACIFICA = "fca_pacifica"
    FCA_GRAND_CHEROKEE = "fca_grand_cherokee"
    POLARIS_GEM = "polaris_gem"
    POLARIS_RZR = "polaris_rzr"
    POLARIS_RANGER = "polaris_ranger"


class PedalUnit(TextEnum):
    NONE = "none"
    PEDAL = "pedal"
    PERCENT = "percent"
    TORQUE = "torque"
    TORQUE_CLOSED_LOOP = "torque_closed_loop"
    DECEL = "decel"
