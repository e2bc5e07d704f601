"""Writes a drive as the vendor's driver and its clients would publish it, in bags and as CSV exports."""

import csv
import sqlite3
from contextlib import ExitStack, closing
from datetime import datetime, timedelta, timezone
from functools import partial
from itertools import groupby
from math import nan, radians
from typing import NamedTuple

import numpy
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from dbw_supervisor import protocol as kit
from dbw_supervisor.protocol import COMMAND_IDS, BrakeKind, Dialect, decode_data
from tests.recordings.writers import DEFINITIONS

GEARS = [None, "park", "reverse", "neutral", "drive", "low"]
UNITS = ["none", "pedal", "percent", "torque", "torque_closed_loop", None, "decel"]
BUTTONS = """cc_on cc_off cc_on_off cc_res cc_cncl cc_res_cncl cc_res_inc cc_res_dec cc_set_inc cc_set_dec
    cc_gap_inc cc_gap_dec la_on_off ld_ok ld_up ld_down ld_left ld_right rd_ok rd_up rd_down rd_left rd_right
    vol_inc vol_dec mute media prev next speak call_start call_end"""
STANDARD_TYPES = {
    "dbw_enabled": "std_msgs/msg/Bool",
    "vin": "std_msgs/msg/String",
    "data_raw": "sensor_msgs/msg/Imu",
    "fix": "sensor_msgs/msg/NavSatFix",
    "can_rx": "can_msgs/msg/Frame",
    "can_tx": "can_msgs/msg/Frame",
}
FIELD_TYPES = {bool: "bool", int: "uint8", float: "float32"}


class Published(NamedTuple):
    """`fields` are in the order of dbw_ros 2.3. `stamp_s` is None if it is the time of recording."""

    time_s: float
    topic: str
    fields: dict
    stamp_s: float | None = None

    @property
    def name(self):
        return self.topic.rpartition("/")[2]

    @property
    def stamp_ns(self):
        is_stamped = self.name.endswith(("_report", "_raw", "_rx"))
        return round((self.stamp_s or self.time_s) * 1e6) * 1000 if is_stamped else 0


def published(frames, namespace="/vehicle"):
    """As a usual client does, this one keeps `enable` set while the driver is disabled."""
    was_enabled, commanded, vin = None, {}, {}
    for time_s, instant in groupby(frames, lambda frame: frame.time_s):
        messages = [decode_data(frame.id, frame.data, Dialect(has_alert=True)) for frame in instant]
        messages = [each for each in messages if not getattr(each, "from_ulc", False)]
        commanded |= {type(each): each.enable for each in messages if hasattr(each, "enable")}
        enabled = any(commanded.values())
        if enabled != was_enabled:
            was_enabled = enabled
            yield Published(time_s, f"{namespace}/dbw_enabled", {"data": enabled})
        for message in messages:
            if isinstance(message, kit.LicenceVin) and message.part not in vin:
                vin[message.part] = message.text
                if len(vin) == 3:
                    yield Published(time_s, f"{namespace}/vin", {"data": vin[0] + vin[1] + vin[2]})
            elif type(message) in _TOPICS:
                name, fields_of = _TOPICS[type(message)]
                fields = fields_of(message)
                if "enable" in fields and not enabled:
                    fields["enable"] = True
                yield Published(time_s, f"{namespace}/{name}", fields)


def published_raw(frames, namespace="/can_bus_dbw"):
    for frame in frames:
        fields = {"id": int(frame.id), "is_rtr": False, "is_extended": False, "is_error": False}
        fields |= {"dlc": len(frame.data), "data": frame.data.ljust(8, b"\0")}
        yield Published(frame.time_s, f"{namespace}/can_{'tx' if frame.id in COMMAND_IDS else 'rx'}", fields)


def _number(value, convert=float):
    return nan if value is None else convert(value)


def _same(message, names):
    return {name: getattr(message, name) for name in names.split()}


def _steering_report(m):
    return {
        "steering_wheel_angle": _number(m.angle_deg, radians),
        "steering_wheel_cmd": m.command_torque_nm or _number(m.command_deg, radians),
        "steering_wheel_torque": _number(m.torque_nm),
        "steering_wheel_cmd_type": int(m.command_torque_nm is not None),
        "speed": _number(m.speed_mps),
        **_same(m, "enabled override timeout"),
        "fault_wdc": m.watchdog_fault,
        "fault_bus1": m.fault_channel1,
        "fault_bus2": m.fault_channel2,
        **_same(m, "fault_calibration fault_power"),
    }


def _pedal_report(m):
    values = {"input": m.input, "cmd": m.command, "output": m.output}
    is_acc = getattr(m, "kind", None) is BrakeKind.ACC_AEB
    fields = {f"pedal_{stage}": 0.0 if is_acc else value for stage, value in values.items()}
    if isinstance(m, kit.BrakeReport):
        fields |= {f"torque_{stage}": kit.brake_torque_nm(fields[f"pedal_{stage}"]) for stage in values}
        fields |= {"decel_cmd": 0.0, "decel_output": 0.0, "boo_cmd": m.brake_lights}
    if is_acc:
        fields |= {"torque_input": m.input, "decel_cmd": m.command, "decel_output": m.output}
    fields |= _same(m, "enabled override driver timeout")
    fields["watchdog_counter.source"] = [None, *kit.WatchdogSource].index(m.watchdog_source)
    fields |= _same(m, "watchdog_braking") if isinstance(m, kit.BrakeReport) else {}
    faults = {"fault_wdc": m.watchdog_fault, "fault_ch1": m.fault_channel1, "fault_ch2": m.fault_channel2}
    return fields | faults | _same(m, "fault_power")


def _gear_report(m):
    return {
        "state.gear": GEARS.index(m.gear),
        "cmd.gear": GEARS.index(m.command),
        "reject.value": [None, *kit.GearReject].index(m.reject),
        "ready": bool(m.ready),
        "override": m.driver,
        "fault_bus": m.fault_bus,
    }


def _misc_report(m):
    fields = {
        "turn_signal.value": list(kit.Side).index(m.turn_signal or "none"),
        "high_beam_headlights": False,
    }
    fields |= {"wiper.status": 0, "ambient_light.status": 0, "outside_temperature": 20.0}
    fields |= {f"btn_{name}": False for name in BUTTONS.split()} | {"fault_bus": m.fault_bus}
    doors = ("driver", "passenger", "rear_left", "rear_right", "hood", "trunk")
    fields |= {f"door_{name}": False for name in doors} | {
        "passenger_detect": False,
        "passenger_airbag": False,
    }
    return fields | {
        "buckle_driver": m.belt_driver,
        "buckle_passenger": m.belt_passenger,
        "door_driver": m.door_driver,
        "btn_cc_cncl": m.button_cancel,
        "btn_cc_res_cncl": m.button_resume_cancel,
        "btn_cc_gap_inc": m.button_gap_increase,
    }


def _brake_info(m):
    return {
        "brake_torque_request": _number(m.torque_request_nm),
        "brake_torque_actual": _number(m.torque_actual_nm),
        "wheel_torque_actual": _number(m.wheel_torque_nm),
        "accel_over_ground": _number(m.acceleration_mps2),
        "brake_pedal_qf.value": 0,
        "hsa.status": 0,
        "hsa.mode": 0,
        **_same(m, "abs_active abs_enabled"),
        "stab_active": m.stability_active,
        "stab_enabled": m.stability_enabled,
        "trac_active": m.traction_active,
        "trac_enabled": m.traction_enabled,
        "parking_brake.status": list(kit.ParkingBrake).index(m.parking_brake),
        "stationary": m.stationary,
    }


def _steering_command(m):
    return {
        "steering_wheel_angle_cmd": radians(m.angle_deg or 0),
        "steering_wheel_angle_velocity": radians(m.rate_degps or 0),
        "steering_wheel_torque_cmd": m.torque_nm or 0.0,
        "cmd_type": int(m.torque_nm is not None),
        **_same(m, "enable clear ignore quiet alert"),
        "count": m.count or 0,
    }


def _pedal_command(m):
    fields = {"pedal_cmd": float(m.value), "pedal_cmd_type": UNITS.index(m.unit)}
    return fields | _same(m, "enable clear ignore") | {"count": m.count or 0}


def _wheel_speeds(m):
    return dict(zip(("front_left", "front_right", "rear_left", "rear_right"), map(_number, m), strict=True))


_TOPICS = {
    kit.SteeringReport: ("steering_report", _steering_report),
    kit.BrakeReport: ("brake_report", _pedal_report),
    kit.ThrottleReport: ("throttle_report", _pedal_report),
    kit.GearReport: ("gear_report", _gear_report),
    kit.MiscReport: ("misc_1_report", _misc_report),
    kit.WheelSpeeds: ("wheel_speed_report", _wheel_speeds),
    kit.BrakeInfo: ("brake_info_report", _brake_info),
    kit.SteeringCommand: ("steering_cmd", _steering_command),
    kit.BrakeCommand: ("brake_cmd", _pedal_command),
    kit.ThrottleCommand: ("throttle_cmd", _pedal_command),
    kit.GearCommand: ("gear_cmd", lambda m: {"cmd.gear": GEARS.index(m.gear), "clear": m.clear}),
    kit.TurnSignalCommand: (
        "misc_cmd",
        lambda m: {"cmd.value": list(kit.Side).index(m.side or "none"), "pbrk.cmd": 0},
    ),
}


def write_bag(messages, path, storage=None, package=None):
    """A ROS 1 bag, or with `storage` a ROS 2 bag. Each type is defined by its topic's first message."""
    ros1 = storage is None
    package = package or ("dbw_mkz_msgs" if ros1 else "dbw_ford_msgs")
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_HUMBLE)
    store.register(get_types_from_msg(DEFINITIONS["can_msgs/msg/Frame"], "can_msgs/msg/Frame"))
    serialize = store.serialize_ros1 if ros1 else store.serialize_cdr
    connections = {}
    with (
        rosbag1.Writer(path)
        if ros1
        else rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
    ) as writer:
        for message in messages:
            if message.topic not in connections:
                kind = STANDARD_TYPES.get(message.name) or _define(store, package, message, ros1)
                connections[message.topic] = writer.add_connection(message.topic, kind, typestore=store)
            connection = connections[message.topic]
            seconds, nanoseconds = divmod(message.stamp_ns, 10**9)
            values = {"header.stamp.sec": seconds, "header.stamp.nanosec": nanoseconds, "header.frame_id": ""}
            built = _built(store, connection.msgtype, {"header.seq": 0} | values | message.fields)
            writer.write(connection, round(message.time_s * 1e6) * 1000, serialize(built, connection.msgtype))
    return path


def _define(store, package, message, ros1):
    kind = f"{package}/msg/{message.name.title().replace('_', '')}"
    lines = [] if ros1 and message.name.endswith("_cmd") else ["std_msgs/Header header"]
    for name, group in groupby(message.fields.items(), lambda item: item[0].partition(".")[0]):
        inner = [f"{FIELD_TYPES[type(value)]} {field.rpartition('.')[2]}" for field, value in group]
        if name not in message.fields:
            inner_kind = f"{kind}{name.title().replace('_', '')}"
            store.register(get_types_from_msg("\n".join(inner), inner_kind))
            inner = [f"{inner_kind.replace('/msg/', '/')} {name}"]
        lines += inner
    store.register(get_types_from_msg("\n".join([*lines, "uint8 CMD_NONE=0"]), kind))
    return kind


def _built(store, kind, values, prefix=""):
    fields = {}
    for name, (_, inner_kind) in store.fielddefs[kind][1]:
        if isinstance(inner_kind, str):
            fields[name] = _built(store, inner_kind, values, f"{prefix}{name}.")
        elif isinstance(value := values[prefix + name], bytes):
            fields[name] = numpy.frombuffer(value, numpy.uint8)
        else:
            fields[name] = value
    return store.types[kind](**fields)


def write_bag_without_definitions(messages, path, package=None):
    """As ROS 2 did before Iron."""
    write_bag(messages, path, "SQLITE3", package)
    with closing(sqlite3.connect(next(path.glob("*.db3")))) as database:
        database.execute("DROP TABLE message_definitions")
    return path


def write_exports(messages, folder, style="rostopic"):
    folder.mkdir()
    writers = {}
    with ExitStack() as files:
        for message in messages:
            row = _rostopic_row(message) if style == "rostopic" else _dotted_row(message)
            if message.topic not in writers:
                path = folder / f"{message.topic[1:].replace('/', '-')}.csv"
                writers[message.topic] = csv.writer(files.enter_context(path.open("w")), lineterminator="\n")
                writers[message.topic].writerow(row)
            writers[message.topic].writerow(row.values())
    return folder


def _rostopic_row(message):
    fields = {"header.seq": 0, "header.stamp": message.stamp_ns, "header.frame_id": ""}
    fields = (fields if message.stamp_ns or "dlc" in message.fields else {}) | message.fields
    if "dlc" in fields:
        fields |= {f"data{index}": byte for index, byte in enumerate(fields.pop("data"))}
    cells = {f"field.{name}": int(value) if type(value) is bool else value for name, value in fields.items()}
    return {"%time": round(message.time_s * 1e6) * 1000} | cells


def _dotted_row(message):
    """Its first column is the local time, here six hours behind UTC."""
    local = datetime.fromtimestamp(message.time_s, timezone(timedelta(hours=-6)))
    seconds, nanoseconds = divmod(message.stamp_ns, 10**9)
    fields = {"header.seq": 0, "header.stamp.secs": seconds, "header.stamp.nsecs": nanoseconds}
    fields = (fields if message.stamp_ns else {}) | message.fields
    return {"time": f"{local:%Y/%m/%d/%H:%M:%S.%f}"} | {f".{name}": value for name, value in fields.items()}


TOPIC_WRITERS = {
    "ros1": write_bag,
    "ros2 sqlite": partial(write_bag, storage="SQLITE3"),
    "ros2 sqlite without definitions": write_bag_without_definitions,
    "ros2 mcap": partial(write_bag, storage="MCAP"),
    "rostopic echo -p": write_exports,
    "dotted columns": partial(write_exports, style="dotted"),
}
