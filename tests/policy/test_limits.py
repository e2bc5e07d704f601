import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbw_supervisor.policy import Brake, Throttle
from dbw_supervisor.policy.limits import NO_BRAKE, BrakeScale, Envelope, brake_value, clamp, throttle_share
from dbw_supervisor.protocol import BrakeKind, BrakeReport
from tests.support.bench import changed

rule = pytest.mark.rule
PEDAL, ACC = BrakeKind.PEDAL_EMULATOR, BrakeKind.ACC_AEB


def envelope(understeer=0.006, **steering):
    policy = changed(steering=steering) if steering else changed()
    car = policy.vehicles.ford_cd4.model_copy(update={"understeer_rad_per_mps2": understeer})
    return Envelope(policy.steering, car)


def scale(kind, **brake):
    return BrakeScale((changed(brake=brake) if brake else changed()).brake, kind)


def mkz_angle_deg(accel_mps2, speed_mps):
    return 14.8 * math.degrees(math.atan(accel_mps2 * (2.8498 / speed_mps**2 + 0.006)))


def test_clamp():
    assert [clamp(value, -1, 2) for value in (-math.inf, -1, 0.5, 2, 3)] == [-1, -1, 0.5, 2, 2]


@rule("LIM-1")
def test_at_25_mps_understeer_allows_27_deg_and_geometry_alone_12():
    assert (envelope().max_angle_deg(25), envelope(understeer=0).max_angle_deg(25)) == (26.8, 11.5)


@rule("LIM-1", "LIM-2")
@pytest.mark.parametrize("speed_mps", [0, 1e-300, 0.5, -2])
def test_near_rest_only_the_policys_own_angle_and_rate_remain(speed_mps):
    assert (envelope().max_angle_deg(speed_mps), envelope().max_rate_degps(speed_mps)) == (470, 500)
    assert envelope(max_angle_deg=90.55).max_angle_deg(speed_mps) == 90.5
    assert envelope(max_lateral_accel_mps2=0.1).max_angle_deg(0) == 470


@rule("LIM-1", "LIM-2")
@given(st.floats(5.5, 70), st.sampled_from([1, -1]))
def test_the_limits_follow_the_formula_and_the_angle_is_never_rounded_up(speed_mps, sign):
    assert -1e-9 <= mkz_angle_deg(3, speed_mps) - envelope().max_angle_deg(sign * speed_mps) < 0.1 + 1e-9
    assert envelope().max_rate_degps(sign * speed_mps) == pytest.approx(mkz_angle_deg(5, speed_mps))


@rule("LIM-9")
@given(st.floats(-470, 470), st.floats(0, 45))
def test_angle_and_curvature_are_inverses(angle_deg, speed_mps):
    curvature_per_m = envelope().curvature_per_m(angle_deg, speed_mps)
    assert envelope().angle_deg(curvature_per_m, speed_mps) == pytest.approx(angle_deg, abs=1e-9)


@rule("REA-4")
@pytest.mark.parametrize(
    ("angle_deg", "speed_mps", "excessive"),
    [
        (40.2, 25, False),
        (40.3, 25, True),
        (-40.3, 25, True),
        (1e9, 0, False),
        (1e9, 4.6, False),
        (1e9, 4.8, True),
    ],
)
def test_an_excess_is_over_half_again_the_lateral_limit_within_the_wheels_reach(
    angle_deg, speed_mps, excessive
):
    assert envelope().is_excessive(angle_deg, speed_mps) is excessive


@rule("REA-5")
def test_the_following_tolerance_narrows_with_speed_from_30_deg_to_5():
    assert envelope().following_tolerance_deg(0) == 30
    assert envelope().following_tolerance_deg(25) == pytest.approx(mkz_angle_deg(1, 25))
    assert envelope(understeer=0).following_tolerance_deg(40) == 5


@rule("LIM-4")
@pytest.mark.parametrize(
    ("kind", "max_mps2", "highest"),
    [
        (PEDAL, 10, {"decel_mps2": 3412 / 600, "fraction": 1, "torque_nm": 3412, "pedal": 0.5}),
        (ACC, 10, {"decel_mps2": 10, "fraction": 1, "torque_nm": 6000, "pedal": 0.5}),
        (PEDAL, 3, {"decel_mps2": 3, "fraction": 1800 / 3412, "torque_nm": 1800, "pedal": 0.281835}),
        (ACC, 3, {"decel_mps2": 3, "fraction": 0.3, "torque_nm": 1800, "pedal": 0.281835}),
        (PEDAL, 5.68, {"pedal": 0.325875}),
    ],
)
def test_each_unit_saturates_at_the_same_braking(kind, max_mps2, highest):
    brakes = scale(kind, max_decel_mps2=max_mps2)
    for unit, value in highest.items():
        saturated = brakes.saturate(Brake(**{unit: value * 1.0001}))
        assert getattr(saturated, unit) == pytest.approx(value, rel=1e-5)
        assert brakes.saturate(saturated) is saturated


@rule("LIM-4")
@pytest.mark.parametrize(
    ("kind", "command", "effort"),
    [
        (PEDAL, Brake(decel_mps2=0), NO_BRAKE),
        (PEDAL, Brake(decel_mps2=1.5), (1.5, None)),
        (PEDAL, Brake(fraction=0.5), (1706 / 500, None)),
        (ACC, Brake(fraction=0.5), (5, None)),
        (ACC, Brake(torque_nm=750), (1.5, None)),
        (PEDAL, Brake(pedal=0.246), (816 / 500, 0.246)),
        (PEDAL, Brake(pedal=0), (0, 0.15)),
    ],
)
def test_each_unit_is_a_deceleration_by_the_policys_calibration(kind, command, effort):
    assert scale(kind, torque_nm_per_mps2=500).effort(command) == pytest.approx(tuple(effort))


@rule("LIM-5", "LIM-6")
def test_a_report_is_read_in_the_unit_of_its_kind_of_brake():
    pedal, acc = BrakeReport(PEDAL, command=0.246, output=0.326), BrakeReport(ACC, command=1, output=3)
    assert (scale(PEDAL).output_mps2(pedal), scale(PEDAL).surplus_mps2(pedal)) == pytest.approx(
        (3412 / 600, 2596 / 600)
    )
    assert (scale(ACC).output_mps2(acc), scale(ACC).surplus_mps2(acc)) == (3, 2)


@rule("LIM-5")
def test_a_throttles_share_in_either_unit():
    commands = (Throttle(fraction=0), Throttle(fraction=0.4), Throttle(pedal=0), Throttle(pedal=0.483))
    assert [throttle_share(each) for each in commands] == pytest.approx([0, 0.4, 0, 0.5])


def test_a_brake_with_no_unit_is_never_read_as_no_braking():
    with pytest.raises(ValueError, match="needs one unit"):
        brake_value(Brake.model_construct())
