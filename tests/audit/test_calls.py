import base64
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbw_supervisor.audit.calls import NOT_A_TIME_US, TICK, pack, unpack

times_us = st.integers(-(2**60), 2**60) | st.just(NOT_A_TIME_US)
frames = st.builds(
    lambda way, frame_id, flags, time_us, data: ((way, frame_id, flags, len(data)), time_us, data),
    st.sampled_from(["rx", "tx"]),
    st.sampled_from([0x65, 0x1FFFFFFF]),
    st.sampled_from([0, 9]),
    times_us,
    st.binary(max_size=2) | st.binary(max_size=64),
)
others = st.tuples(st.sampled_from([("steer",), ("stop",)]), times_us, st.dictionaries(st.text(), st.text()))


@pytest.mark.rule("AUD-1")
@given(st.lists(frames | others | st.tuples(st.just(TICK), times_us, st.none()), min_size=1))
def test_calls_come_back_as_they_were_packed(calls):
    assert unpack(pack(calls)) == calls


def test_a_batch_that_unpacks_to_too_much_is_refused():
    bomb = zlib.compress(b'{"calls":1,"channels":[["tick"]],"arguments":[]}\n' + bytes(70_000_000), 1)
    with pytest.raises(ValueError, match="too large"):
        unpack(base64.b64encode(bomb).decode())
