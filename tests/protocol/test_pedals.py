import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbw_supervisor.protocol import brake_pedal, brake_torque_nm, throttle_fraction, throttle_pedal

POINTS = {
    brake_torque_nm: {
        -math.inf: 0,
        0.15: 0,
        0.175: 0,
        0.196: 56,
        0.208: 108,
        0.234: 521,
        0.326: 3412,
        0.5: 3412,
    },
    brake_pedal: {-1: 0.15, 0: 0.15, 816: 0.246, 2222: 0.294, 3412: 0.326, math.inf: 0.326},
    throttle_fraction: {0.15: 0, 0.166: 0, 0.483: 0.5, 0.8: 1, 1: 1},
    throttle_pedal: {-1: 0.15, 0: 0.15, 0.5: 0.483, 1: 0.8, 2: 0.8},
}


@pytest.mark.parametrize("convert", POINTS)
def test_a_map_meets_its_known_points_and_saturates(convert):
    assert {x: convert(x) for x in POINTS[convert]} == pytest.approx(POINTS[convert])


@pytest.mark.parametrize("convert", POINTS)
def test_nan_is_refused(convert):
    with pytest.raises(ValueError, match="NaN"):
        convert(math.nan)


@given(st.floats(0, 1))
def test_the_maps_undo_each_other(share):
    assert brake_torque_nm(brake_pedal(3412 * share)) == pytest.approx(3412 * share, abs=1e-9)
    assert throttle_fraction(throttle_pedal(share)) == pytest.approx(share, abs=1e-12)
