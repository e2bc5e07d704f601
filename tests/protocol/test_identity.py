import pytest

from dbw_supervisor.protocol import (
    Firmware,
    LicenceBuildDate,
    LicenceFeature,
    LicenceMac,
    LicenceVin,
    Module,
    Platform,
    Version,
    decode_data,
    encode_data,
)
from tests.protocol.frames import read


@pytest.mark.parametrize(
    ("frame_id", "data", "message"),
    [
        (
            0x07F,
            b"\x03\x00\x02\x00\x03\x00\x00\x00",
            Version(Module.STEERING, Platform.FORD_CD4, Firmware(2, 3, 0)),
        ),
        (
            0x07F,
            b"\x05\x04\x00\x00\x00\x00\x02\x01",
            Version(Module.ACC_BRAKE, Platform.FORD_U6, Firmware(0, 0, 258)),
        ),
        (
            0x07E,
            b"\x00\x31\x01\x00\x02\x00\x08\x00",
            LicenceFeature(Module.STEERING, True, enabled=True, trials_used=2, trials_left=8),
        ),
        (0x07E, b"\x80\x01\x02\x00\x00\xab\xcd\x00", LicenceMac(ready=True, address="02:00:00:AB:CD:00")),
        (0x07E, b"\x81\x022020/0", LicenceBuildDate(trial=True, part=0, text="2020/0")),
        (0x07E, b"\x82\x042/14\0\0", LicenceBuildDate(expired=True, part=1, text="2/14")),
        (0x07E, b"\x83\x00ABCDEF", LicenceVin(part=0, text="ABCDEF")),
        (0x07E, b"\x84\x00GHJKLM", LicenceVin(part=1, text="GHJKLM")),
        (0x07E, b"\x85\x0012345\0", LicenceVin(part=2, text="12345")),
        (0x07E, b"\x83\x00\0\0\0\0\0\0", LicenceVin(part=0, text="")),
    ],
)
def test_an_identity_frame_is_read_and_written(frame_id, data, message):
    decoded = decode_data(frame_id, data)
    assert (type(decoded), decoded) == (type(message), message)
    assert encode_data(message) == data


@pytest.mark.parametrize("page", ["01", "7f", "86", "ff"])
def test_another_licence_page_is_no_message(page):
    assert read(0x07E, page + "01 01 00 0000 0000") is None


def test_text_from_the_bus_cannot_steer_a_terminal():
    assert decode_data(0x07E, b"\x83\x00\x1b[2J\n\xff").text == "?[2J??"


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (LicenceVin(part=2, text="123456"), "holds 5 characters"),
        (LicenceVin(part=3), "from 0 to 2"),
        (LicenceBuildDate(part=-1), "from 0 to 1"),
        (LicenceVin(text="é"), "ascii"),
        (LicenceMac(address="02:00"), "no MAC address"),
    ],
)
def test_what_a_page_cannot_hold_is_refused(message, cause):
    with pytest.raises(ValueError, match=cause):
        encode_data(message)


def test_firmware_is_parsed_printed_and_ordered_by_number():
    assert str(Firmware.parse("2.10.3")) == "2.10.3"
    assert Firmware.parse("2.10.0") > Firmware.parse("2.9.9")


@pytest.mark.parametrize("text", ["", "2.3", "2.3.0.1", "v2.3.0", "2.-3.0", "2.3.65536", "2.3.0\n"])
def test_a_bad_firmware_version_is_refused(text):
    with pytest.raises(ValueError, match="no firmware version"):
        Firmware.parse(text)
