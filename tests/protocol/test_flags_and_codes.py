"""Each flag is on the bit, and each code has the number, that the datasheets' bit lists give."""

import pytest

from dbw_supervisor import protocol
from dbw_supervisor.protocol import (
    BrakeReport,
    Dialect,
    SteeringReport,
    ThrottleReport,
    decode_data,
    encode_data,
)
from tests.protocol.frames import payload

PEDAL_STATE = "enabled override driver watchdog_fault fault_channel1 fault_channel2 fault_power timeout"


def buttons(names):
    return " ".join(f"button_{name}" for name in names.split())


# id, first bit, and the flags from there up
FLAGS = [
    (0x060, 16, "brake_lights auto_brake_lights"),
    (0x060, 24, "enable clear ignore"),
    (0x061, 49, "brake_lights"),
    (0x061, 51, "watchdog_braking"),
    (0x061, 56, PEDAL_STATE),
    (0x062, 24, "enable clear ignore"),
    (0x063, 56, PEDAL_STATE),
    (0x064, 16, "enable clear ignore"),
    (0x064, 20, "quiet from_ulc alert"),
    (0x065, 56, "enabled override fault_power watchdog_fault fault_channel1 fault_channel2"),
    (0x065, 62, "fault_calibration timeout"),
    (0x066, 7, "clear"),
    (0x067, 3, "driver"),
    (0x067, 7, "fault_bus"),
    (0x067, 15, "ready"),
    (0x069, 11, buttons("cruise_on cruise_off resume cancel resume_increase cruise_on_off resume_cancel")),
    (0x069, 18, buttons("set_increase set_decrease gap_increase gap_decrease lane_assist")),
    (0x069, 23, "fault_bus door_driver door_passenger door_rear_left door_rear_right hood trunk"),
    (0x069, 30, "passenger_present passenger_airbag belt_driver belt_passenger"),
    (0x069, 34, buttons("left_ok left_up left_down left_left left_right resume_decrease")),
    (0x069, 42, buttons("right_ok right_up right_down right_left right_right media volume_up volume_down")),
    (0x069, 50, buttons("mute speak previous next call_start call_end")),
    (0x06D, 63, "valid"),
    (0x06E, 61, "fault inferred"),
    (0x073, 0, "cross_traffic_left_alert cross_traffic_left_enabled"),
    (0x073, 2, "blind_spot_left_alert blind_spot_left_enabled"),
    (0x073, 4, "cross_traffic_right_alert cross_traffic_right_enabled"),
    (0x073, 6, "blind_spot_right_alert blind_spot_right_enabled"),
    (0x073, 62, "sonar_enabled sonar_fault"),
    (0x074, 15, "stationary"),
    (0x074, 58, "abs_active abs_enabled stability_active stability_enabled traction_active traction_enabled"),
    (0x076, 33, "leave_park shift steering pedals clear"),
    (0x078, 13, "timeout pedals_enabled tight_tracking"),
    (0x078, 29, "override steering_enabled curvature_mode"),
    (0x078, 62, "steering_preempted pedals_preempted"),
    (0x079, 11, "fcw_enabled fcw_active aeb_enabled aeb_precharge aeb_braking"),
    (0x079, 17, "acc_enabled acc_braking"),
    (0x07E, 8, "ready trial expired"),
    (0x07E, 16, "enabled feature_trial"),
]

GEARS = "- park reverse neutral drive low - -"
QUALITY = "ok empty corrupt fault"
MODULES = "- pedal_brake throttle steering shifter acc_brake brake_on_off eps_steering -"
WATCHDOG = """- other_brake other_throttle other_steering
    brake_counter brake_disabled brake_command brake_report
    throttle_counter throttle_disabled throttle_command throttle_report
    steering_counter steering_disabled steering_command steering_report"""
WIPER = """off auto_off off_moving manual_off manual_on manual_low manual_high mist_flick
    wash auto_low auto_high courtesy_wipe auto_adjust - stalled -"""
HILL_START = "inactive finding_gradient active_pressed active_released fast_release slow_release failed -"
GEAR_NUMBERS = """- drive_1 drive_2 drive_3 drive_4 drive_5 drive_6 drive_7 drive_8 drive_9 drive_10 - - - - -
    neutral reverse_1 reverse_2 - - - - - - - - - - - - park"""

# id, field, first bit, and the names from raw 0 up; a dash is None
CODES = [
    (0x060, "unit", 20, "none pedal percent torque torque_closed_loop - decel -"),
    (0x061, "kind", 48, "pedal_emulator acc_aeb"),
    (0x061, "watchdog_source", 52, WATCHDOG),
    (0x062, "unit", 20, "none pedal percent - - - -"),
    (0x063, "watchdog_source", 52, WATCHDOG),
    (0x066, "gear", 0, GEARS),
    (0x067, "gear", 0, GEARS),
    (0x067, "command", 4, GEARS),
    (0x067, "reject", 8, "- shift_in_progress override rotary_low rotary_park vehicle unsupported fault"),
    (0x068, "side", 0, "none left right -"),
    (0x069, "turn_signal", 0, "none left right hazard"),
    (0x069, "high_beam", 2, "off flash_to_pass high -"),
    (0x069, "wiper", 4, WIPER),
    (0x069, "ambient_light", 8, "dark light twilight tunnel_on tunnel_off - - -"),
    (0x06E, "compass", 48, "north north_east east south_east south south_west west north_west -"),
    (0x06F, "quality", 56, "no_fix fix_2d fix_3d -"),
    (0x074, "hill_start_status", 12, HILL_START),
    (0x074, "hill_start_mode", 28, "off auto manual -"),
    (0x074, "parking_brake", 30, "off transition on fault"),
    (0x074, "pedal_quality", 46, QUALITY),
    (0x075, "pedal_quality", 30, QUALITY),
    (0x075, "gear_number", 40, GEAR_NUMBERS),
    (0x079, "decel_source", 8, "none aeb acc -"),
    (0x07E, "sender", 12, MODULES),
    (0x07F, "module", 0, MODULES),
    (0x07F, "platform", 8, "ford_cd4 ford_p5 ford_c1 ford_t6 ford_u6 ford_cd5 ford_ge1 ford_p702 ford_v3 -"),
]


@pytest.mark.parametrize(("frame_id", "first_bit", "names"), FLAGS)
def test_one_bit_is_one_flag(frame_id, first_bit, names):
    blank = decode_data(frame_id, payload(frame_id, 0))
    for bit, name in enumerate(names.split(), first_bit):
        data, message = payload(frame_id, 1 << bit), blank._replace(**{name: True})
        assert decode_data(frame_id, data) == message
        assert getattr(decode_data(frame_id, data), name) is True
        assert encode_data(message, Dialect(has_alert=True)) == data


@pytest.mark.parametrize(("frame_id", "field", "first_bit", "names"), CODES)
def test_a_code_has_its_name(frame_id, field, first_bit, names):
    for raw, name in enumerate(names.split()):
        data = payload(frame_id, raw << first_bit)
        message = decode_data(frame_id, data)
        assert getattr(message, field) == (None if name == "-" else name)
        assert name == "-" or encode_data(message) == data


@pytest.mark.parametrize(
    ("frame_id", "bit"),
    [(0x060, 30), (0x060, 31), (0x062, 30), (0x062, 31), (0x064, 21), (0x064, 32), (0x066, 5), (0x066, 6)],
)
def test_any_marker_bit_means_the_ulc_sent_it(frame_id, bit):
    message = decode_data(frame_id, payload(frame_id, 1 << bit))
    assert message.from_ulc is True
    assert decode_data(frame_id, encode_data(message)).from_ulc is True


def test_a_code_is_a_member_that_prints_as_its_value():
    gear = decode_data(0x066, b"\x04").gear
    assert gear is protocol.Gear.DRIVE
    assert (str(gear), f"{gear:>6}") == ("drive", " drive")


@pytest.mark.parametrize(
    ("kind", "own_faults"), [(BrakeReport, ()), (ThrottleReport, ()), (SteeringReport, ("calibration",))]
)
def test_faults_names_each_fault_but_the_watchdogs(kind, own_faults):
    assert kind(watchdog_fault=True, timeout=True, override=True).faults == ()
    for name in ("channel1", "channel2", "power", "connector", *own_faults):
        assert kind(**{f"fault_{name}": True}).faults == (name,)
    assert kind(fault_power=True, fault_channel1=True).faults == ("channel1", "power")
