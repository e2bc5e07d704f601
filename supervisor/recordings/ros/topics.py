"""Turns the messages of the vendor's driver back into the kit's. A new topic is a row of `TOPICS`."""

from collections.abc import Callable, Mapping, Sequence
from math import degrees, isnan
from typing import Any, NamedTuple, TypeVar

from ... import protocol as kit
from ...protocol import BrakeKind, Gear, GearReject, Message, ParkingBrake, PedalUnit, Side, WatchdogSource
from ..text import numbers

Code = TypeVar("Code")

# The driver numbers each of these as the wire does.
_GEARS = dict(enumerate(Gear, 1))
_REJECTS = dict(enumerate(GearReject, 1))
_WATCHDOG_SOURCES = dict(enumerate(WatchdogSource, 1))
_SIDES = dict(enumerate(Side))
_COMMANDED_SIDES = {number: side for number, side in _SIDES.items() if side is not Side.HAZARD}
_PARKING_BRAKES = dict(enumerate(ParkingBrake))
_THROTTLE_UNITS = {1: PedalUnit.PEDAL, 2: PedalUnit.PERCENT}
_BRAKE_UNITS = _THROTTLE_UNITS | {3: PedalUnit.TORQUE, 4: PedalUnit.TORQUE_CLOSED_LOOP, 6: PedalUnit.DECEL}
_RATE_STEP_DEGPS = 4
_VIN_LENGTH, _VIN_PART_LENGTH = 17, 6

# The kit's name for a flag, and the driver's.
_MODULE_FLAGS = {
    "enabled": "enabled",
    "override": "override",
    "timeout": "timeout",
    "watchdog_fault": "fault_wdc",
    "fault_power": "fault_power",
}
_STEERING_FLAGS = _MODULE_FLAGS | {
    "fault_channel1": "fault_bus1",
    "fault_channel2": "fault_bus2",
    "fault_calibration": "fault_calibration",
}
_PEDAL_FLAGS = _MODULE_FLAGS | {
    "driver": "driver",
    "fault_channel1": "fault_ch1",
    "fault_channel2": "fault_ch2",
}
_BRAKE_FLAGS = _PEDAL_FLAGS | {"brake_lights": "boo_cmd", "watchdog_braking": "watchdog_braking"}
_COMMAND_FLAGS = {"enable": "enable", "clear": "clear", "ignore": "ignore"}
_BRAKE_INFO_FLAGS = {
    "stationary": "stationary",
    "abs_active": "abs_active",
    "abs_enabled": "abs_enabled",
    "stability_active": "stab_active",
    "stability_enabled": "stab_enabled",
    "traction_active": "trac_active",
    "traction_enabled": "trac_enabled",
}
_MISC_FLAGS = {
    "fault_bus": "fault_bus",
    "button_cruise_on": "btn_cc_on",
    "button_cruise_off": "btn_cc_off",
    "button_cruise_on_off": "btn_cc_on_off",
    "button_resume": "btn_cc_res",
    "button_cancel": "btn_cc_cncl",
    "button_resume_cancel": "btn_cc_res_cncl",
    "button_resume_increase": "btn_cc_res_inc",
    "button_resume_decrease": "btn_cc_res_dec",
    "button_set_increase": "btn_cc_set_inc",
    "button_set_decrease": "btn_cc_set_dec",
    "button_gap_increase": "btn_cc_gap_inc",
    "button_gap_decrease": "btn_cc_gap_dec",
    "button_lane_assist": "btn_la_on_off",
    **{f"button_left_{key}": f"btn_ld_{key}" for key in ("ok", "up", "down", "left", "right")},
    **{f"door_{door}": f"door_{door}" for door in ("driver", "passenger", "rear_left", "rear_right")},
    "hood": "door_hood",
    "trunk": "door_trunk",
    "passenger_present": "passenger_detect",
    "passenger_airbag": "passenger_airbag",
    "belt_driver": "buckle_driver",
    "belt_passenger": "buckle_passenger",
}
_ULC_COMMAND_FLAGS = {
    "pedals": "enable_pedals",
    "steering": "enable_steering",
    "shift": "enable_shifting",
    "leave_park": "shift_from_park",
    "clear": "clear",
}
_ULC_REPORT_FLAGS = {
    "timeout": "timeout",
    "pedals_enabled": "pedals_enabled",
    "steering_enabled": "steering_enabled",
    "override": "override_latched",
    "steering_preempted": "steering_preempted",
    "pedals_preempted": "speed_preempted",
    "curvature_mode": "steering_mode",
}


class Fields:
    """One message's fields by dotted name: values from a bag, or cells from an export.

    Releases differ in their fields. A number that is missing or NaN is unknown, and a missing flag is clear.
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self.unknown_amounts: list[str] = []

    def number(self, name: str) -> float | None:
        value = self.values.get(name)
        if isinstance(value, str):
            value = numbers.real(value, name)
        return None if value is None or isnan(value) else float(value)

    def amount(self, name: str) -> float:
        """For a signal that has no code for unknown on the wire."""
        value = self.number(name)
        if value is None and name in self.values:
            self.unknown_amounts.append(name)
        return value or 0.0

    def angle_deg(self, name: str) -> float | None:
        angle_rad = self.number(name)
        return None if angle_rad is None else degrees(angle_rad)

    def whole(self, name: str) -> int:
        value = self.values.get(name, 0)
        return numbers.whole(value, name) if isinstance(value, str) else int(value)

    def code(self, name: str, codes: Mapping[int, Code]) -> Code | None:
        return codes.get(self.whole(name))

    def flag(self, name: str) -> bool:
        value = self.values.get(name, False)
        return numbers.flag(value, name) if isinstance(value, str) else bool(value)

    def flags(self, names: Mapping[str, str]) -> dict[str, Any]:
        return {ours: self.flag(theirs) for ours, theirs in names.items()}

    def either(self, name: str, older_name: str) -> str:
        return name if name in self.values else older_name


def _steering_report(fields: Fields) -> list[Message]:
    command = fields.either("steering_wheel_cmd", "steering_wheel_angle_cmd")
    by_torque = fields.whole("steering_wheel_cmd_type") == 1
    report = kit.SteeringReport(
        angle_deg=fields.angle_deg("steering_wheel_angle"),
        command_deg=None if by_torque else fields.angle_deg(command),
        command_torque_nm=fields.number(command) if by_torque else None,
        speed_mps=fields.number("speed"),
        torque_nm=fields.number("steering_wheel_torque"),
        **fields.flags(_STEERING_FLAGS),
    )
    return [report]


def _pedals(fields: Fields, quantity: str) -> list[float]:
    return [fields.number(f"{quantity}_{stage}") or 0.0 for stage in ("input", "cmd", "output")]


def _throttle_report(fields: Fields) -> list[Message]:
    driver, command, output = _pedals(fields, "pedal")
    source = fields.code("watchdog_counter.source", _WATCHDOG_SOURCES)
    return [kit.ThrottleReport(driver, command, output, source, **fields.flags(_PEDAL_FLAGS))]


def _brake_report(fields: Fields) -> list[Message]:
    """No field names the kind of brake. The driver fills in the pedal's only for a pedal emulator."""
    kind, values, torques_nm = BrakeKind.PEDAL_EMULATOR, _pedals(fields, "pedal"), _pedals(fields, "torque")
    decels_mps2 = _pedals(fields, "decel")[1:]
    if any(decels_mps2) or ("decel_cmd" in fields.values and not any(values + torques_nm[1:])):
        kind, values = BrakeKind.ACC_AEB, [torques_nm[0], *decels_mps2]
    elif any(torques_nm) and not any(values):
        values = [kit.brake_pedal(torque_nm) for torque_nm in torques_nm]
    driver, command, output = values
    source = fields.code("watchdog_counter.source", _WATCHDOG_SOURCES)
    return [
        kit.BrakeReport(kind, driver, command, output, watchdog_source=source, **fields.flags(_BRAKE_FLAGS))
    ]


def _gear_report(fields: Fields) -> list[Message]:
    report = kit.GearReport(
        gear=fields.code("state.gear", _GEARS),
        driver=fields.flag(fields.either("override", "driver")),
        command=fields.code("cmd.gear", _GEARS),
        fault_bus=fields.flag("fault_bus"),
        reject=fields.code("reject.value", _REJECTS),
        ready=fields.flag("ready"),
    )
    return [report]


def _misc_report(fields: Fields) -> list[Message]:
    report = kit.MiscReport(
        turn_signal=fields.code("turn_signal.value", _SIDES),
        outside_temperature_c=fields.number("outside_temperature"),
        **fields.flags(_MISC_FLAGS),
    )
    return [report]


def _wheel_speeds(fields: Fields) -> list[Message]:
    return [kit.WheelSpeeds(*map(fields.number, ("front_left", "front_right", "rear_left", "rear_right")))]


def _brake_info(fields: Fields) -> list[Message]:
    parking_brake = fields.code(fields.either("parking_brake.status", "parking_brake"), _PARKING_BRAKES)
    info = kit.BrakeInfo(
        torque_request_nm=fields.number("brake_torque_request"),
        torque_actual_nm=fields.number("brake_torque_actual"),
        wheel_torque_nm=fields.number("wheel_torque_actual"),
        acceleration_mps2=fields.number("accel_over_ground"),
        parking_brake=parking_brake or ParkingBrake.OFF,
        **fields.flags(_BRAKE_INFO_FLAGS),
    )
    return [info]


def _imu(fields: Fields) -> list[Message]:
    x, y, z = (fields.number(f"linear_acceleration.{axis}") for axis in "xyz")
    return [
        kit.Acceleration(y and -y, x, z and -z),  # The driver negates these two.
        kit.AngularRates(fields.number("angular_velocity.x"), fields.number("angular_velocity.z")),
    ]


def _position(fields: Fields) -> list[Message]:
    latitude_deg, longitude_deg = fields.number("latitude"), fields.number("longitude")
    if latitude_deg is None or longitude_deg is None:
        return [kit.GpsPosition()]
    return [kit.GpsPosition(latitude_deg, longitude_deg, valid=(fields.number("status.status") or 0) >= 0)]


def _vin(fields: Fields) -> list[Message]:
    vin = fields.values["data"].encode("ascii", "replace").decode()[:_VIN_LENGTH]
    starts = range(0, _VIN_LENGTH, _VIN_PART_LENGTH)
    return [kit.LicenceVin(part=i, text=vin[at : at + _VIN_PART_LENGTH]) for i, at in enumerate(starts)]


def _steering_command(fields: Fields) -> list[Message]:
    by_torque = fields.whole("cmd_type") == 1
    rate_degps = min(abs(degrees(fields.amount("steering_wheel_angle_velocity"))), kit.MAX_WHEEL_RATE_DEGPS)
    steps = max(1, round(rate_degps / _RATE_STEP_DEGPS))  # The driver rounds to the nearest.
    command = kit.SteeringCommand(
        angle_deg=None if by_torque else degrees(fields.amount("steering_wheel_angle_cmd")),
        torque_nm=fields.amount("steering_wheel_torque_cmd") if by_torque else None,
        rate_degps=steps * _RATE_STEP_DEGPS if rate_degps else None,
        count=fields.whole("count"),
        **fields.flags(_COMMAND_FLAGS | {"quiet": "quiet", "alert": "alert"}),
    )
    return [command]


def _pedal_command(fields: Fields, units: Mapping[int, PedalUnit]) -> dict[str, Any]:
    unit = fields.code("pedal_cmd_type", units)
    value = fields.amount("pedal_cmd") if unit else 0.0  # The driver sends no value without a unit.
    effort = {"value": value, "unit": unit or PedalUnit.NONE, "count": fields.whole("count")}
    return effort | fields.flags(_COMMAND_FLAGS)


def _brake_command(fields: Fields) -> list[Message]:
    return [kit.BrakeCommand(brake_lights=fields.flag("boo_cmd"), **_pedal_command(fields, _BRAKE_UNITS))]


def _throttle_command(fields: Fields) -> list[Message]:
    return [kit.ThrottleCommand(**_pedal_command(fields, _THROTTLE_UNITS))]


def _gear_command(fields: Fields) -> list[Message]:
    return [kit.GearCommand(fields.code("cmd.gear", _GEARS), fields.flag("clear"))]


def _turn_signal_command(fields: Fields) -> list[Message]:
    return [kit.TurnSignalCommand(fields.code("cmd.value", _COMMANDED_SIDES))]


def _ulc_command(fields: Fields) -> list[Message]:
    turn, by_curvature = fields.amount("yaw_command"), fields.whole("steering_mode") == 1
    command = kit.UlcCommand(
        speed_mps=fields.amount("linear_velocity"),
        yaw_rate_radps=None if by_curvature else turn,
        curvature_per_m=turn if by_curvature else None,
        **fields.flags(_ULC_COMMAND_FLAGS),
    )
    limits = ("linear_accel", "linear_decel", "lateral_accel", "angular_accel")
    return [kit.UlcConfig(*(fields.amount(name) or None for name in limits)), command]


def _ulc_report(fields: Fields) -> list[Message]:
    report = kit.UlcReport(
        speed_reference_mps=fields.number("speed_ref") or 0.0,
        speed_mps=fields.number("speed_meas") or 0.0,
        accel_reference_mps2=fields.number("accel_ref") or 0.0,
        accel_mps2=fields.number("accel_meas") or 0.0,
        **fields.flags(_ULC_REPORT_FLAGS),
    )
    return [report]


class Topic(NamedTuple):
    name: str
    message_type: str
    """With its package if it is a standard type, which only the topic's name marks as the driver's."""
    marks: set[str]
    """The columns by which its export is known."""
    convert: Callable[[Fields], Sequence[Message | bool]]
    needs: tuple[str, ...] = ()
    """The fields without which something goes unseen."""

    @property
    def is_vendors(self) -> bool:
        return "/" not in self.message_type

    @property
    def is_stamped(self) -> bool:
        """The driver stamps what it publishes. A command's stamp is the client's, and is mostly left at 0."""
        return not self.name.endswith("_cmd")


_STATE = ("enabled", "override", "timeout")
_PEDAL_COMMAND = {"pedal_cmd", "pedal_cmd_type", "enable"}

# Of exports with the same time, the earlier here is read first. An export is the first topic that fits it.
TOPICS = (
    Topic("brake_report", "BrakeReport", {"torque_input", "torque_output"}, _brake_report, _STATE),
    Topic("throttle_report", "ThrottleReport", {"pedal_input", "pedal_output"}, _throttle_report, _STATE),
    Topic("steering_report", "SteeringReport", {"steering_wheel_angle", "speed"}, _steering_report, _STATE),
    Topic("gear_report", "GearReport", {"state.gear"}, _gear_report),
    Topic("misc_1_report", "Misc1Report", {"turn_signal.value"}, _misc_report, ("btn_cc_gap_inc",)),
    Topic("wheel_speed_report", "WheelSpeedReport", {"front_left", "rear_right"}, _wheel_speeds),
    Topic("brake_info_report", "BrakeInfoReport", {"brake_torque_actual"}, _brake_info),
    Topic("ulc_report", "UlcReport", {"speed_ref", "pedals_enabled"}, _ulc_report),
    Topic("imu/data_raw", "sensor_msgs/Imu", {"linear_acceleration.x", "angular_velocity.z"}, _imu),
    Topic("gps/fix", "sensor_msgs/NavSatFix", {"latitude", "longitude"}, _position),
    Topic("vin", "std_msgs/String", {"data"}, _vin),
    Topic("dbw_enabled", "std_msgs/Bool", {"data"}, lambda fields: [fields.flag("data")]),
    Topic("steering_cmd", "SteeringCmd", {"steering_wheel_angle_cmd", "enable"}, _steering_command),
    Topic("brake_cmd", "BrakeCmd", _PEDAL_COMMAND, _brake_command),
    Topic("throttle_cmd", "ThrottleCmd", _PEDAL_COMMAND, _throttle_command),
    Topic("gear_cmd", "GearCmd", {"cmd.gear"}, _gear_command),
    Topic("turn_signal_cmd", "TurnSignalCmd", {"cmd.value"}, _turn_signal_command),
    Topic("misc_cmd", "MiscCmd", {"cmd.value"}, _turn_signal_command),
    Topic("ulc_cmd", "UlcCmd", {"linear_velocity", "enable_pedals"}, _ulc_command),
)

# The two directions of one raw bus, in the drivers of Dataspeed, socketcan_bridge and ros2_socketcan.
RAW_TOPICS = (
    "can_rx",
    "received_messages",
    "from_can_bus",
    "can_tx",
    "sent_messages",
    "to_can_bus",
    "can_err",
)
