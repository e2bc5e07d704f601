"""Deserialises a bag's messages with rosbags, by the bag's own definitions where it has them."""

import re
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

from ...extras import require
from ..streams import ZSTD_MAGIC, zstd
from .storage import Connection

FRAME = "can_msgs/Frame"
EARLY_FRAME = "dataspeed_can_msgs/CanMessage"
EARLY_STAMPED_FRAME = "dataspeed_can_msgs/CanMessageStamped"
ROS2_PACKAGE = "dbw_ford_msgs"


def _each(kind: str, names: str) -> str:
    return "".join(f"{kind} {name}\n" for name in names.split())


_HEADER = "std_msgs/Header header\n"
_RAW = {
    FRAME: f"{_HEADER}uint32 id\n{_each('bool', 'is_rtr is_extended is_error')}uint8 dlc\nuint8[8] data",
    EARLY_FRAME: "uint8[8] data\nuint32 id\nbool extended\nuint8 dlc",
    EARLY_STAMPED_FRAME: f"{_HEADER}{EARLY_FRAME} msg",
}
_PEDALS = _each("float32", "pedal_input pedal_cmd pedal_output")
_PEDAL_STATE = _each("bool", "enabled override driver timeout") + "WatchdogCounter watchdog_counter\n"
_PEDAL_FAULTS = _each("bool", "fault_wdc fault_ch1 fault_ch2 fault_power")
_PEDAL_COMMAND = f"float32 pedal_cmd\nuint8 pedal_cmd_type\n{_each('bool', 'enable clear ignore')}uint8 count"
# The order of the fields in dbw_ros 2.3, for the bags that carry no definitions. Each follows a header.
_ROS2_MESSAGES = {
    "SteeringReport": _each("float32", "steering_wheel_angle steering_wheel_cmd steering_wheel_torque")
    + "uint8 steering_wheel_cmd_type\nfloat32 speed\n"
    + _each("bool", "enabled override timeout fault_wdc fault_bus1 fault_bus2 fault_calibration fault_power"),
    "ThrottleReport": _PEDALS + _PEDAL_STATE + _PEDAL_FAULTS,
    "BrakeReport": _PEDALS
    + _each("float32", "torque_input torque_cmd torque_output decel_cmd decel_output")
    + f"bool boo_cmd\n{_PEDAL_STATE}bool watchdog_braking\n{_PEDAL_FAULTS}",
    "GearReport": "Gear state\nGear cmd\nValue reject\n" + _each("bool", "ready override fault_bus"),
    "Misc1Report": "Value turn_signal\nbool high_beam_headlights\nStatus wiper\nStatus ambient_light\n"
    "float32 outside_temperature\n"
    + _each(
        "bool",
        """btn_cc_on btn_cc_off btn_cc_on_off btn_cc_res btn_cc_cncl btn_cc_res_cncl btn_cc_res_inc
        btn_cc_res_dec btn_cc_set_inc btn_cc_set_dec btn_cc_gap_inc btn_cc_gap_dec btn_la_on_off
        btn_ld_ok btn_ld_up btn_ld_down btn_ld_left btn_ld_right
        btn_rd_ok btn_rd_up btn_rd_down btn_rd_left btn_rd_right
        btn_vol_inc btn_vol_dec btn_mute btn_media btn_prev btn_next btn_speak btn_call_start btn_call_end
        fault_bus door_driver door_passenger door_rear_left door_rear_right door_hood door_trunk
        passenger_detect passenger_airbag buckle_driver buckle_passenger""",
    ),
    "WheelSpeedReport": _each("float32", "front_left front_right rear_left rear_right"),
    "BrakeInfoReport": _each(
        "float32", "brake_torque_request brake_torque_actual wheel_torque_actual accel_over_ground"
    )
    + _each("uint8", "brake_pedal_qf hsa_status hsa_mode")
    + _each("bool", "abs_active abs_enabled stab_active stab_enabled trac_active trac_enabled")
    + "Status parking_brake\nbool stationary",
    "SteeringCmd": _each(
        "float32", "steering_wheel_angle_cmd steering_wheel_angle_velocity steering_wheel_torque_cmd"
    )
    + f"uint8 cmd_type\n{_each('bool', 'enable clear ignore quiet alert')}uint8 count",
    "ThrottleCmd": _PEDAL_COMMAND,
    "BrakeCmd": _PEDAL_COMMAND,
    "GearCmd": "Gear cmd\nbool clear",
    "MiscCmd": "Value cmd\nuint8 pbrk",
}
_ROS2_CODES = {
    "Gear": "uint8 gear",
    "Value": "uint8 value",
    "Status": "uint8 status",
    "WatchdogCounter": "uint8 source",
}
_ROS2 = {f"{ROS2_PACKAGE}/{name}": _HEADER + fields for name, fields in _ROS2_MESSAGES.items()} | {
    f"{ROS2_PACKAGE}/{name}": fields for name, fields in _ROS2_CODES.items()
}


def type_of(connection: Connection) -> str:
    """As ROS 1 spells it."""
    return connection.message_type.replace("/msg/", "/")


def is_assumed(connection: Connection) -> bool:
    return not connection.definition.strip() and type_of(connection) in _ROS2


def is_defined(connection: Connection, is_vendors: bool) -> bool:
    return not is_vendors or bool(connection.definition.strip()) or is_assumed(connection)


def deserializer(connection: Connection, is_vendors: bool) -> Callable[[bytes], Any]:
    """Only the vendor's types change between releases."""
    name = _long_name(type_of(connection))
    if is_vendors and connection.definition.strip():
        store = _described_store(name, connection.definition, connection.is_ros1)
    else:
        store = _known_store(connection.is_ros1)
    if connection.is_ros1:
        return partial(store.deserialize_ros1, typename=name)

    def deserialize(payload: bytes) -> Any:
        if payload.startswith(ZSTD_MAGIC):  # Recorded with --compression-mode message.
            payload = zstd().decompress(payload)
        return store.deserialize_cdr(payload, name)

    return deserialize


def _long_name(name: str) -> str:
    return name.replace("/", "/msg/")


@cache
def _known_store(is_ros1: bool) -> Any:
    typesys = require("rosbags.typesys", extra="bags")
    store = typesys.get_typestore(typesys.Stores.ROS1_NOETIC if is_ros1 else typesys.Stores.ROS2_HUMBLE)
    types: dict[str, Any] = {}
    for name, definition in (_RAW if is_ros1 else _RAW | _ROS2).items():
        types |= typesys.get_types_from_msg(definition, _long_name(name))
    store.register(types)
    return store


@lru_cache(64)
def _described_store(name: str, definition: str, is_ros1: bool) -> Any:
    """A store for each definition, since one bag may hold two releases of a type."""
    typesys = require("rosbags.typesys", extra="bags")
    known = _known_store(is_ros1).fielddefs
    types = {each: known[each] for each in ("builtin_interfaces/msg/Time", "std_msgs/msg/Header")}
    if re.search(r"^module \w+ \{", definition, re.MULTILINE):
        for part in filter(str.strip, re.split(r"={80}\nIDL: .*\n", definition)):
            types |= typesys.get_types_from_idl(part)
    else:
        types |= typesys.get_types_from_msg(definition, name)
    store = typesys.get_typestore(typesys.Stores.EMPTY)
    # rosbags makes Python of a definition. Without the constants, a file gives it nothing but names.
    store.register({each: ([], fields) for each, (_, fields) in types.items()})
    return store
