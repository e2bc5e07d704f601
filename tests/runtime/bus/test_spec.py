import errno

import can
import pytest

from dbw_supervisor.runtime.bus.spec import BusError, BusSpec, open_bus, parse_bus, parse_options


def test_a_bus_splits_at_its_first_colon():
    assert parse_bus("slcan:/dev/serial/by-path/usb-0:1:1.0") == BusSpec(
        "slcan", "/dev/serial/by-path/usb-0:1:1.0"
    )
    assert str(parse_bus("socketcan:can0")) == "socketcan:can0"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("can0", "INTERFACE:CHANNEL"),
        ("socketcan:", "INTERFACE:CHANNEL"),
        (":can0", "INTERFACE:CHANNEL"),
        ("SocketCAN:can0", "did you mean socketcan"),
        ("zzzzzz:0", "choose from .*virtual"),
    ],
)
def test_a_misnamed_bus_is_explained(text, named):
    with pytest.raises(BusError, match=named):
        parse_bus(text)


def test_options_get_their_types():
    options = parse_options(
        ["tty-baudrate=115200", "rtscts=false", "sleep_after_open=0.5", "name=a=b"], 250000
    )
    assert options == {
        "bitrate": 250000,
        "tty_baudrate": 115200,
        "rtscts": False,
        "sleep_after_open": 0.5,
        "name": "a=b",
    }


@pytest.mark.parametrize(
    ("pair", "named"), [("fast", "KEY=VALUE"), ("channel=1", "belongs"), ("bitrate=1", "twice")]
)
def test_a_bad_option_is_explained(pair, named):
    with pytest.raises(BusError, match=named):
        parse_options([pair], 500000)


def test_options_reach_the_backend_and_python_can_s_own_configuration_does_not(monkeypatch):
    monkeypatch.setenv("CAN_CONFIG", '{"receive_own_messages": true}')
    with (
        open_bus("virtual", "spec-a") as plain,
        open_bus("virtual", "spec-b", receive_own_messages=True) as echoing,
    ):
        for bus in (plain, echoing):
            bus.send(can.Message())
        assert plain.recv(0) is None
        assert echoing.recv(0) is not None


@pytest.mark.parametrize("bitrate", [0, "500k", True, 5_000_000])
def test_an_impossible_bitrate_is_refused(bitrate):
    with pytest.raises(BusError, match="bitrate"):
        open_bus("virtual", "spec", bitrate=bitrate)


def test_a_missing_device_is_named(tmp_path):
    with pytest.raises(BusError, match=r"cannot open slcan:.*absent"):
        open_bus("slcan", str(tmp_path / "absent"))


@pytest.mark.parametrize(("number", "remedy"), [(errno.EAFNOSUPPORT, "modprobe"), (errno.ENODEV, "ip link")])
def test_a_missing_socketcan_interface_comes_with_a_remedy(monkeypatch, number, remedy):
    def fail(*_, **__):
        raise OSError(number, "no")

    monkeypatch.setattr("can.Bus", fail)
    with pytest.raises(BusError, match=f"{remedy}.*sim local:car"):
        open_bus("socketcan", "can0")
