"""Which frames count as messages, and what encoding does with awkward values."""

import can
import pytest

from dbw_supervisor.protocol import (
    BrakeCommand,
    Gear,
    GearCommand,
    GearReport,
    Id,
    MiscReport,
    PedalUnit,
    Side,
    SteeringCommand,
    ThrottleCommand,
    TurnSignalCommand,
    UlcCommand,
    UlcConfig,
    Version,
    decode,
    decode_data,
    encode,
    encode_data,
    is_classic_data_frame,
)
from tests.protocol.frames import SHORT_LENGTHS, read


def test_a_command_becomes_a_whole_standard_frame():
    command = SteeringCommand(-90.0, rate_degps=200, enable=True, count=7)
    frame = encode(command)
    assert (frame.arbitration_id, frame.dlc, frame.data.hex()) == (0x064, 8, "7cfc013200000007")
    assert is_classic_data_frame(frame)
    assert decode(frame) == command


@pytest.mark.parametrize("flag", ["is_error_frame", "is_remote_frame", "is_extended_id", "is_fd"])
def test_only_a_classic_data_frame_is_read(flag):
    frame = can.Message(arbitration_id=0x065, data=bytes(8), is_extended_id=False)
    assert decode(frame) is not None
    setattr(frame, flag, True)
    assert not is_classic_data_frame(frame)
    assert decode(frame) is None


@pytest.mark.parametrize("frame_id", [0x000, 0x05F, 0x07A, 0x07D, 0x080, 0x100, 0x865, -1])
def test_another_id_is_no_message(frame_id):
    assert decode_data(frame_id, bytes(8)) is None


@pytest.mark.parametrize("frame_id", Id)
def test_a_frame_is_read_from_its_shortest_known_length_up(frame_id):
    legacy = {0x060: 4, 0x062: 4, 0x064: 4, 0x067: 1, 0x069: 3, 0x072: 2}
    shortest = (SHORT_LENGTHS | legacy).get(frame_id, 8)
    lengths = [length for length in range(9) if decode_data(frame_id, bytes(length)) is not None]
    assert lengths == list(range(shortest, 9))


def test_a_four_byte_clear_has_no_count():
    assert read(0x060, "0000 00 02") == BrakeCommand(clear=True, count=None)
    assert read(0x062, "0000 00 02") == ThrottleCommand(clear=True, count=None)
    assert read(0x064, "0000 02 00") == SteeringCommand(clear=True, count=None)


def test_what_a_legacy_report_lacks_is_unknown():
    assert read(0x067, "4c") == GearReport(Gear.DRIVE, driver=True, command=Gear.DRIVE, ready=None)
    three, five = read(0x069, "01 40 00"), read(0x069, "01 40 00 01 00")
    assert (three.turn_signal, three.button_cancel, three.fault_bus) == (Side.LEFT, True, False)
    assert (three.door_driver, three.belt_driver) == (None, None)
    assert (five.door_driver, five.belt_driver) == (True, False)
    assert (five.button_right_ok, five.outside_temperature_c) == (None, None)
    assert read(0x072, "9803") == (100, None, None, None)


@pytest.mark.parametrize(
    ("message", "data"),
    [
        (BrakeCommand(1.5, PedalUnit.PERCENT), "ffff 20 00 00000000"),
        (BrakeCommand(-1, PedalUnit.DECEL), "0000 60 00 00000000"),
        (ThrottleCommand(-0.1, PedalUnit.PEDAL), "0000 10 00 00000000"),
        (SteeringCommand(1e9, rate_degps=1e9), "ff7f 00 fa 00000000"),
        (SteeringCommand(-1e9, rate_degps=0), "0080 00 01 00000000"),
        (SteeringCommand(0.26, rate_degps=7.99), "0300 00 01 00000000"),
        (UlcConfig(0, -1, 0.01, 1e9), "01 01 01 ff 00000000"),
        (UlcConfig(1.024, 1.024, 1.049, 1.019), "28 28 14 32 00000000"),
        (UlcCommand(curvature_per_m=-1), "0000 0080 01 000000"),
    ],
)
def test_values_saturate_and_limits_round_down_but_never_to_the_default(message, data):
    assert encode_data(message) == bytes.fromhex(data)


def test_a_command_never_carries_an_undefined_code():
    assert encode_data(TurnSignalCommand(None)) == encode_data(GearCommand(None)) == b"\0"
    assert encode_data(BrakeCommand(unit=None)) == bytes(8)


def test_an_unknown_code_in_a_report_stays_unknown():
    assert decode(encode(MiscReport(high_beam=None))).high_beam is None
    assert decode(encode(Version(platform=None))).platform is None


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (BrakeCommand(None), "value needs a number"),
        (SteeringCommand(None), "angle_deg needs a number"),
        (SteeringCommand(10, torque_nm=1), "not both"),
        (UlcCommand(yaw_rate_radps=None), "yaw_rate_radps needs a number"),
        (UlcCommand(yaw_rate_radps=0.1, curvature_per_m=0.1), "not both"),
        (ThrottleCommand(1, PedalUnit.DECEL), "unit cannot be decel"),
        (GearCommand("sport"), "gear cannot be sport"),
    ],
)
def test_a_command_without_one_meaning_is_refused(message, cause):
    with pytest.raises(ValueError, match=cause):
        encode(message)
