"""The vendor's decoded topics become the frames that were on the bus, from bags and from CSV exports."""

import gzip
import sqlite3
from contextlib import closing
from math import nan, radians

import numpy
import pytest

from dbw_supervisor import protocol as kit
from dbw_supervisor.protocol import COMMAND_IDS, BrakeKind, Dialect, Gear, Id, PedalUnit, decode_data
from dbw_supervisor.recordings import Frame, RecordingError, find_recordings
from tests.recordings.support import START_S, log_text, read, read_bytes
from tests.recordings.vendor_topics import (
    TOPIC_WRITERS,
    Published,
    published,
    published_raw,
    write_bag,
    write_bag_without_definitions,
    write_exports,
)

MESSAGES = [
    kit.SteeringReport(-7.0, 12.5, None, 2.5, -1.0, enabled=True, fault_channel2=True),
    kit.SteeringReport(None, None, 1.5, None, None, override=True, timeout=True, fault_calibration=True),
    kit.SteeringReport(speed_mps=-1.5, watchdog_fault=True, fault_power=True),
    kit.BrakeReport(BrakeKind.PEDAL_EMULATOR, 0.15, 0.25, 0.24, True, True, kit.WatchdogSource.BRAKE_COUNTER),
    kit.BrakeReport(BrakeKind.ACC_AEB, 400, 2.5, 2.25, enabled=True, driver=True, fault_channel1=True),
    kit.ThrottleReport(0.15, 0.3, 0.29, kit.WatchdogSource.OTHER_BRAKE, override=True, driver=True),
    kit.GearReport(Gear.DRIVE, True, Gear.PARK, False, kit.GearReject.VEHICLE, True),
    kit.MiscReport(kit.Side.RIGHT, button_cancel=True, belt_driver=True, outside_temperature_c=20),
    kit.WheelSpeeds(2.64, -2.6, None, 0.0),
    kit.BrakeInfo(400, None, True, 380, None, kit.ParkingBrake.ON, -80, "ok", -1.4, stability_active=True),
    kit.SteeringCommand(-33.3, None, 200, enable=True, quiet=True, alert=True, count=7),
    kit.SteeringCommand(None, 2.5, enable=True, ignore=True),
    kit.BrakeCommand(900, PedalUnit.TORQUE_CLOSED_LOOP, enable=True, count=255),
    kit.BrakeCommand(2.5, PedalUnit.DECEL, enable=True, clear=True),
    kit.ThrottleCommand(0.25, PedalUnit.PERCENT),
    kit.GearCommand(Gear.REVERSE, clear=True),
    kit.TurnSignalCommand(kit.Side.LEFT),
]
DIALECT = Dialect(signed_speed=True, has_alert=True)
FRAMES = [
    Frame(round(START_S + index / 100, 6), kit.frame_id(each), kit.encode_data(each, DIALECT), "/vehicle")
    for index, each in enumerate(MESSAGES)
]
REPORTS = [frame for frame in FRAMES if frame.id not in COMMAND_IDS]
COMMANDS = [frame for frame in FRAMES if frame.id in COMMAND_IDS]
STEERING = "%time,field.steering_wheel_angle,field.speed,field.enabled,field.override,field.timeout\n"
PEDAL = "%time,field.pedal_cmd,field.pedal_cmd_type,field.enable\n1000000000,0.2,2,1\n"


def messages_in(path):
    return [decode_data(frame.id, frame.data) for frame in read(path)[0]]


def on(channel, frames):
    return [frame._replace(channel=channel) for frame in frames]


def in_time_order(*topics):
    return sorted((message for topic in topics for message in topic), key=lambda message: message.time_s)


def file(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize("name", TOPIC_WRITERS)
def test_every_topic_gives_back_its_frame_under_any_namespace(name, tmp_path):
    frames, recording = read(TOPIC_WRITERS[name](published(FRAMES, "/fleet/car7"), tmp_path / "drive"))
    assert frames == on("/fleet/car7", FRAMES)
    assert recording.warnings == []
    assumed = {"message_definitions"} if "without" in name else set()
    assert recording.unknown.keys() == {"raw_frames"} | assumed


@pytest.mark.parametrize("name", ["ros1", "ros2 mcap", "rostopic echo -p", "dotted columns"])
def test_raw_frames_are_preferred_even_if_they_start_late(name, tmp_path):
    late = [frame._replace(time_s=frame.time_s + 60) for frame in FRAMES]
    frames, recording = read(TOPIC_WRITERS[name]([*published(FRAMES), *published_raw(late)], tmp_path / "a"))
    assert ([frame[1:] for frame in frames], recording.unknown) == (
        [f[1:] for f in on("/can_bus_dbw", late)],
        {},
    )


@pytest.mark.parametrize("raw", [REPORTS, COMMANDS], ids=["only can_rx", "only can_tx"])
def test_decoded_topics_stand_in_for_the_direction_that_has_no_raw_frames(raw, tmp_path):
    bag = write_bag(in_time_order(published(FRAMES), published_raw(raw)), tmp_path / "a.bag")
    assert read(bag)[0] == on("/can_bus_dbw", FRAMES)


def test_another_bus_does_not_displace_the_decoded_topics(tmp_path):
    radar = [Frame(START_S, 0x500, bytes(8), "/radar")]
    bag = write_bag([*published_raw(radar, "/radar"), *published(FRAMES)], tmp_path / "a.bag")
    assert (read(bag)[0], read(bag, "/radar")[0]) == (FRAMES, radar)


def test_two_cars_need_a_choice(tmp_path):
    folder = write_exports(in_time_order(published(FRAMES, "/a"), published(FRAMES, "/b")), tmp_path / "csv")
    with pytest.raises(RecordingError, match="on /a and /b; choose one with --channel"):
        read(folder)
    assert read(folder, "/b")[0] == on("/b", FRAMES)


@pytest.mark.parametrize("offset_s", [-6, 6, 3600])
def test_commands_are_moved_onto_the_clock_that_stamped_the_reports(offset_s, tmp_path):
    moved = [each._replace(time_s=each.time_s + offset_s, stamp_s=each.time_s) for each in published(FRAMES)]
    frames, recording = read(write_bag(moved, tmp_path / "a.bag"))
    assert frames == FRAMES
    assert ["two clocks" in each for each in recording.warnings] == [True] * (offset_s != 3600)


def test_a_command_is_enabled_only_while_the_driver_is(tmp_path):
    steer = {"steering_wheel_angle_cmd": 0.1, "enable": True}
    topics = [("dbw_enabled", {"data": False}), ("steering_cmd", steer), ("gear_cmd", {"cmd.gear": 4})]
    topics += [("dbw_enabled", {"data": True}), *topics[1:], ("steering_cmd", steer | {"enable": False})]
    messages = [Published(START_S + index, f"/vehicle/{name}", f) for index, (name, f) in enumerate(topics)]
    found = messages_in(write_bag(messages, tmp_path / "a.bag"))
    assert [getattr(each, "enable", None) for each in found] == [False, None, True, None, False]
    assert [found[1].gear, found[3].gear] == [None, Gear.DRIVE]


def test_an_old_release_is_read_by_name_and_what_it_lacks_is_noted(tmp_path):
    fields = {"steering_wheel_angle": 0.0, "steering_wheel_angle_cmd": radians(20), "speed": 1.0}
    fields |= {"enabled": True, "override": False, "fault_connector": True}
    frames, recording = read(write_bag([Published(START_S, "steering_report", fields)], tmp_path / "a.bag"))
    assert decode_data(*frames[0][1:3]) == kit.SteeringReport(0.0, 20.0, None, 1.0, None, enabled=True)
    assert recording.unknown["steering_report"] == "the topic has no timeout field"
    assert "fault_connector" in recording.warnings[0]


def test_a_command_that_is_no_number_is_named(tmp_path):
    message = Published(
        START_S, "/vehicle/brake_cmd", {"pedal_cmd": nan, "pedal_cmd_type": 3, "enable": True}
    )
    _, recording = read(write_bag([message], tmp_path / "a.bag"))
    assert "brake_cmd has no number in pedal_cmd" in recording.warnings[0]


def test_the_imu_gets_the_wires_signs(tmp_path):
    header = "Time,angular_velocity.x,angular_velocity.z," + ",".join(
        f"linear_acceleration.{a}" for a in "xyz"
    )
    path = file(tmp_path, "imu.csv", f"{header}\n1.5,0.01,0.2,0.8,-1.5,-9.7\n")
    assert messages_in(path) == [kit.Acceleration(1.5, 0.8, 9.7), kit.AngularRates(0.01, 0.2)]


@pytest.mark.parametrize("storage", [None, "MCAP"])
def test_standard_types_count_only_in_the_drivers_namespace(storage, tmp_path):
    imu = {f"{name}.{axis}": 0.0 for name in ("orientation", "angular_velocity") for axis in "xyzw"}
    imu |= {"linear_acceleration.x": 0.8, "linear_acceleration.y": -1.5, "linear_acceleration.z": -9.7}
    imu |= {f"{name.partition('.')[0]}_covariance": numpy.zeros(9) for name in imu}
    fix = {"status.status": 0, "status.service": 1, "latitude": 42.5, "longitude": -83.0, "altitude": 0.0}
    fix |= {"position_covariance": numpy.zeros(9), "position_covariance_type": 0}
    topics = [("/vehicle/imu/data_raw", imu), ("/xsens/imu/data_raw", imu), ("/vehicle/gps/fix", fix)]
    topics += [("/vehicle/vin", {"data": "SMLTDCAR000000001"})]
    messages = [*published(FRAMES[:1]), *(Published(START_S + 1, *topic) for topic in topics)]
    _, acceleration, rates, position, *vin = messages_in(write_bag(messages, tmp_path / "a", storage))
    assert (acceleration, rates) == (kit.Acceleration(1.5, 0.8, 9.7), kit.AngularRates(0, 0))
    assert position == pytest.approx((42.5, -83, True))
    assert "".join(part.text for part in vin) == "SMLTDCAR000000001"


def test_a_type_that_is_defined_in_idl(tmp_path):
    bag = write_bag(
        [Published(START_S, "/brake_cmd", {"pedal_cmd": 0.5, "pedal_cmd_type": 2})], tmp_path / "a", "SQLITE3"
    )
    idl = (
        f"{'=' * 80}\nIDL: dbw_ford_msgs/msg/BrakeCmd\nmodule dbw_ford_msgs {{\n  module msg {{\n"
        "struct BrakeCmd { std_msgs::msg::Header header; float pedal_cmd; uint8 pedal_cmd_type; };\n};};\n"
    )
    with closing(sqlite3.connect(next(bag.glob("*.db3")))) as database, database:
        database.execute("UPDATE message_definitions SET encoded_message_definition = ?", [idl])
    assert messages_in(bag)[0][:2] == (pytest.approx(0.5, abs=1e-4), PedalUnit.PERCENT)


def test_a_topic_that_does_not_fit_its_assumed_type_matters_only_without_raw_frames(tmp_path):
    odd = Published(START_S, "/vehicle/steering_cmd", {"enable": True})
    with pytest.raises(
        RecordingError, match=r"steering_cmd is damaged, or does not fit dbw_ros 2\.3's.*as CSV"
    ):
        read(write_bag_without_definitions([odd], tmp_path / "decoded"))
    frames, _ = read(write_bag_without_definitions([odd, *published_raw(FRAMES)], tmp_path / "both"))
    assert frames == on("/can_bus_dbw", FRAMES)


def test_the_ulcs_topics(tmp_path):
    command = {"linear_velocity": 5.0, "yaw_command": 0.1, "steering_mode": 0, "linear_decel": 2.0}
    command |= {"enable_pedals": True, "enable_steering": False}
    report = {"speed_ref": 5.0, "pedals_enabled": True, "override_latched": True}
    messages = [Published(1, "/vehicle/ulc_cmd", command), Published(2, "/vehicle/ulc_report", report)]
    assert messages_in(write_bag(messages, tmp_path / "a.bag", package="dataspeed_ulc_msgs")) == [
        kit.UlcConfig(decel_mps2=2.0),
        kit.UlcCommand(5.0, 0.1, pedals=True),
        kit.UlcReport(5.0, pedals_enabled=True, override=True),
    ]


@pytest.mark.parametrize(
    ("write", "package", "cause"),
    [
        (write_bag, "ds_dbw_msgs", "DBW2"),
        (write_bag, "other_msgs", "record can_rx and can_tx"),
        (write_bag_without_definitions, "dbw_mkz_msgs", "does not define dbw_mkz_msgs/.*export it as CSV"),
    ],
)
def test_a_bag_with_nothing_to_read_says_why(write, package, cause, tmp_path):
    with pytest.raises(RecordingError, match=cause):
        read(write(list(published(FRAMES[:1]))[1:], tmp_path / "a", package=package))


def test_another_make_of_car_is_noted(tmp_path):
    _, recording = read(write_bag(published(FRAMES), tmp_path / "a.bag", package="dbw_fca_msgs"))
    assert "dbw_fca_msgs" in recording.unknown["platform"]


EXPORTS = {
    "rostopic": STEERING + "1500000000,0.5,2.5,1,0,0\n",
    "without its last newline": STEERING + "1500000000,0.5,2.5,1,0,0",
    "in a terminal": "me@car:~$ rostopic echo -p /x\n" + STEERING + "1500000000,0.5,2.5,1,0,0\n^Cme@car:~$ ",
    "bagpy": "Time,header.stamp.secs,header.stamp.nsecs,steering_wheel_angle,speed,enabled\n"
    "1.51,1,500000000,0.5,2.5,True\n",
    "from ROS 2": "time,_header._stamp._sec,_header._stamp._nanosec,_steering_wheel_angle,_speed,_enabled\n"
    "2023-11-14 22:13:20.25,1,500000000,0.5,2.5,True\n",
    "from a German spreadsheet": "Time;Steering Wheel Angle;Speed;Enabled\r\n1,5;5E-01;2,5;WAHR\r\n",
    "with a ruined time": "time,.header.stamp.secs,.header.stamp.nsecs,.steering_wheel_angle,.speed,"
    ".enabled\n13:20.3,1,5E+08,0.5,2.5,1.0\n",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_one_export_alone_is_known_by_its_columns(name):
    (frame,), recording = read_bytes(gzip.compress(EXPORTS[name].encode("utf-16")))
    assert (frame.time_s, recording.warnings) == (1.5, [])
    assert decode_data(frame.id, frame.data) == kit.SteeringReport(28.6, None, None, 2.5, None, enabled=True)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", PEDAL, "brake_cmd and throttle_cmd have the same columns; put the topic's name"),
        ("a.csv", "%time,field.twist.linear.x\n1,2\n", "not one that is read; export can_rx"),
        (
            "tire_pressure_report.csv",
            "%time,field.front_left,field.rear_right\n1,2,3\n",
            "not one that is read",
        ),
        ("a.csv", STEERING + "1.545E+18,0.5,2.5,1,0,0\n", "line 2: the time '1.545E\\+18' has been rounded"),
        ("a.csv", STEERING + "1500000000,0,5,2,5,1,0,0\n", "line 2: the row has 8 cells, and the header 6"),
        ("a.csv", STEERING + "1500000000,0.5,2.5,1,,0\n", "line 2: override is ''"),
        (
            "a.csv",
            STEERING + "1500000000,#N/A,2.5,1,0,0\n",
            "line 2: steering_wheel_angle '#N/A' is not a number",
        ),
        ("a.csv", "1545002526000,0,,100,False,False,False,8,0,0,0,0,0,0,0,0\n", "not in seconds and nano"),
        ("a.csv", "0,0,,100,False,False,False,8,0,0,0,0,0,0,0,0\n", "has no time.*use the bag"),
    ],
)
def test_an_export_that_cannot_be_read_gets_a_remedy(name, text, cause, tmp_path):
    with pytest.raises(RecordingError, match=cause):
        read(file(tmp_path, name, text))


def test_a_pedals_commands_are_told_apart_by_the_files_name(tmp_path):
    names = {"_slash_vehicle_slash_brake_cmd.csv": Id.BRAKE_COMMAND, "Throttle.CSV": Id.THROTTLE_COMMAND}
    assert {name: read(file(tmp_path, name, PEDAL))[0][0].id for name in names} == names


def test_a_last_number_that_may_be_cut_is_left_out():
    frames, recording = read_bytes("time,steering_wheel_angle,speed\n1.5,0.5,2.5\n1.52,0.5,2")
    assert (len(frames), recording.cut) == (1, True)
    frames, recording = read_bytes("time,steering_wheel_angle,speed\n1.5,0.5,2.5\n1.52,0.5,2.6")
    assert (len(frames), recording.cut) == (2, False)


def test_a_folder_of_exports_is_one_recording_beside_the_others(tmp_path):
    folder = write_exports(published(FRAMES), tmp_path / "drive")
    (folder / "vehicle-wheel_speed_report.csv").rename(folder / "wheels.csv")
    file(folder, "vehicle-twist.csv", "%time,field.twist.linear.x\n1,2\n")
    file(folder, "vehicle-ulc_cmd.csv", "")
    log = file(folder, "bus.log", log_text(on("can0", FRAMES)))
    assert find_recordings([tmp_path]) == [folder, log]
    assert read(folder)[0] == FRAMES


def test_exports_of_one_topic_are_separate_drives(tmp_path):
    files = [file(tmp_path, name, EXPORTS["rostopic"]) for name in ("monday.csv", "tuesday.csv")]
    assert find_recordings([tmp_path]) == files


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda lines: lines[1:], "vehicle-brake_cmd.csv, line 1: expected"),
        (lambda lines: [*lines, "oops,\n"], "vehicle-brake_cmd.csv, line 4: the row has 2 cells"),
        (lambda lines: [*lines, "16" + lines[1][2:]], "vehicle-brake_cmd.csv: the clock steps back"),
    ],
)
def test_a_damaged_export_is_named_and_never_passed_over(damage, cause, tmp_path):
    path = write_exports(published(FRAMES), tmp_path / "drive") / "vehicle-brake_cmd.csv"
    path.write_text("".join(damage(path.read_text().splitlines(keepends=True))))
    with pytest.raises(RecordingError, match=cause):
        read(path.parent)


@pytest.mark.reference
def test_a_real_drives_exports_give_the_frames_of_its_log(shared):
    logged, _ = read(shared / "recordings/manual-drive.log")
    frames, recording = read(shared / "recordings/ros-exports")
    assert [f[:3] for f in frames if f.id in (Id.STEERING_REPORT, Id.WHEEL_SPEEDS)] == [f[:3] for f in logged]
    assert (recording.channel, recording.warnings) == ("/vehicle", [])
    assert decode_data(*frames[1][1:3]) == kit.Acceleration(-0.17, 0.82, 9.72)
    alone, _ = read(shared / "recordings/ros-exports/vehicle-steering_report.csv")
    assert [f[:3] for f in alone] == [f[:3] for f in logged if f.id == Id.STEERING_REPORT]
