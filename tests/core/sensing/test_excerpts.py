"""The core decodes only some fields of the car's own reports, and must read them as the codec does."""

import random

import pytest

from dbw_supervisor.core.sensing.excerpts import BrakeFlags, ForwardAcceleration
from dbw_supervisor.protocol import Dialect, Id, decode_data
from dbw_supervisor.protocol.layout import Excerpt


@pytest.mark.parametrize(
    ("frame_id", "kind"), [(Id.BRAKE_INFO, BrakeFlags), (Id.ACCELERATION, ForwardAcceleration)]
)
def test_an_excerpt_agrees_with_the_whole_message(frame_id, kind):
    excerpt, randomness = Excerpt(frame_id, kind), random.Random(0)
    unknown_values = b"\x00\x80" * 4
    for data in [unknown_values, *(randomness.randbytes(8) for _ in range(200))]:
        whole = decode_data(frame_id, data)
        assert excerpt.decode(data, Dialect()) == tuple(getattr(whole, name) for name in kind._fields)
