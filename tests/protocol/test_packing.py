"""Our use of bitstruct against cantools' own, on every frame and licence page of the DBC."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dbw_supervisor.protocol import database
from dbw_supervisor.protocol.packing import Packing

PAGES = [
    pytest.param(frame, page, id=f"{frame.name}-{page}")
    for frame in database().messages
    for page in sorted({page for signal in frame.signals for page in signal.multiplexer_ids or ()}) or [None]
]


@pytest.mark.parametrize(("frame", "page"), PAGES)
@settings(max_examples=25)
@given(data=st.binary(min_size=10, max_size=10))
def test_frames_of_every_length_unpack_and_pack_as_in_cantools(frame, page, data):
    signals = [signal for signal in frame.signals if signal.multiplexer_ids in (None, [page])]
    packing = Packing(signals, frame.length)
    data = data if page is None else bytes([page]) + data[1:]
    for length in range(1, len(data) + 1):
        theirs = frame.decode(data[:length], decode_choices=False, scaling=False, allow_truncated=True)
        assert packing.unpack(data[:length]) == dict.fromkeys(signal.name for signal in signals) | theirs
    assert packing.pack(theirs) == frame.encode(theirs, scaling=False, strict=False)
