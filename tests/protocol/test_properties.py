import math
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dbw_supervisor.protocol import (
    COMMAND_IDS,
    BrakeKind,
    Dialect,
    Id,
    Message,
    Module,
    decode_data,
    encode_data,
    frame_id,
)
from tests.protocol.frames import payload

dialects = st.builds(
    Dialect,
    brake_kind=st.sampled_from([None, *BrakeKind]),
    steering_rate_step_degps=st.sampled_from([2, 4]),
    signed_speed=st.booleans(),
    has_alert=st.booleans(),
    has_ulc_acceleration=st.booleans(),
    wide_brake_type=st.booleans(),
    legacy_modules=st.frozensets(st.sampled_from(Module)),
)
licence_pages = st.sampled_from([0x00, *range(0x80, 0x86)])
whole_frames = st.binary(min_size=8, max_size=8)
NUMBERS = [
    pytest.param(kind, field, id=f"{kind.__name__}.{field}")
    for kind in get_args(Message)
    for field, hint in kind.__annotations__.items()
    if hint in (float, float | None)
]

# Every bit that a client other than the ULC may set, by the datasheets and the vendor's driver.
USABLE_BITS = {
    0x060: 0xFF000000_07F3FFFF,
    0x062: 0xFF000000_07F0FFFF,
    0x064: 0xFF000000_FFD7FFFF,
    0x066: 0x87,
    0x068: 0x03,
    0x076: 0x3F_FFFFFFFF,
    0x077: 0xFFFFFFFF,
}


@settings(max_examples=300)
@given(st.binary(max_size=12) | whole_frames, dialects)
def test_any_bytes_decode_to_nothing_or_to_a_message_that_can_be_sent(data, dialect):
    for known_id in Id:
        message = decode_data(known_id, data, dialect)
        if message is not None:
            assert frame_id(message) is known_id
            assert len(encode_data(message, dialect)) == len(payload(known_id, 0))


@settings(max_examples=300)
@given(whole_frames, licence_pages, dialects)
def test_a_report_survives_a_round_trip(data, page, dialect):
    for known_id in set(Id) - COMMAND_IDS:
        report = decode_data(known_id, bytes([page]) + data[1:] if known_id is Id.LICENCE else data, dialect)
        assert report is not None
        assert decode_data(known_id, encode_data(report, dialect), dialect) == report


@given(whole_frames, dialects)
def test_reserved_bits_are_never_sent(data, dialect):
    assert set(USABLE_BITS) == COMMAND_IDS
    for known_id, usable in USABLE_BITS.items():
        for command in (decode_data(known_id, data, dialect), decode_data(known_id, b"\xff" * 8, dialect)):
            own = command._replace(from_ulc=False) if hasattr(command, "from_ulc") else command
            assert int.from_bytes(encode_data(own, dialect), "little") & ~usable == 0


@pytest.mark.parametrize(
    ("known_id", "mode"),
    [
        (0x060, 1 << 20),
        (0x060, 3 << 20),
        (0x060, 6 << 20),
        (0x062, 2 << 20),
        (0x064, 0),
        (0x076, 0),
        (0x076, 1 << 32),
    ],
)
def test_a_commanded_value_keeps_its_every_step(known_id, mode):
    for raw in range(0, 0x10000, 17):
        data = payload(known_id, mode | raw | (raw << 16 if known_id == 0x076 else 0))
        assert encode_data(decode_data(known_id, data)) == data


def test_rounding_down_loses_no_step_to_float_error():
    config, steering = decode_data(0x077, bytes(8)), decode_data(0x064, bytes(8))
    for raw in range(1, 256):
        exact = decode_data(0x077, bytes([raw] * 4 + [0] * 4))
        computed = config._make([raw * 0.025, raw * 0.025, raw * 0.05, raw * 0.02])
        assert encode_data(exact)[:4] == encode_data(computed)[:4] == bytes([raw] * 4)
    for raw in range(1, 251):
        assert encode_data(steering._replace(rate_degps=math.degrees(math.radians(raw * 4))))[3] == raw


@pytest.mark.parametrize(("kind", "field"), NUMBERS)
@settings(max_examples=15)
@given(st.lists(st.floats(allow_nan=False) | st.floats(-500, 500), max_size=6))
def test_a_number_never_wraps_or_becomes_unknown(kind, field, values):
    messages = [kind(**{field: value}) for value in sorted([-math.inf, 0.0, math.inf, *values])]
    read_back = [getattr(decode_data(frame_id(message), encode_data(message)), field) for message in messages]
    assert None not in read_back
    assert read_back == sorted(read_back)
    assert read_back[0] < read_back[-1]


@pytest.mark.parametrize(("kind", "field"), NUMBERS)
def test_nan_is_refused(kind, field):
    with pytest.raises(ValueError, match="is NaN"):
        encode_data(kind(**{field: math.nan}))
