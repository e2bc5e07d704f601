import math
import pickle

import numpy
import pytest
from pydantic import ValidationError

from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, TurnSignal, Ulc
from dbw_supervisor.policy.commands import flaw
from dbw_supervisor.protocol import Gear, Side

pytestmark = pytest.mark.rule("BUS-4")

EFFORTS = [
    *((Brake, unit, {}) for unit in ("decel_mps2", "fraction", "torque_nm", "pedal")),
    *((Throttle, unit, {}) for unit in ("fraction", "pedal")),
]
NUMBERS = [
    *EFFORTS,
    (Steer, "angle_rad", {}),
    (Steer, "max_rate_radps", {"angle_rad": 0}),
    (Ulc, "speed_mps", {}),
    (Ulc, "yaw_rate_radps", {"speed_mps": 0}),
    (Ulc, "curvature_per_m", {"speed_mps": 0}),
]
SAMPLES = [
    Steer(angle_rad=-1),
    Brake(pedal=0.2),
    Throttle(fraction=0),
    Shift(gear="low"),
    TurnSignal(side="none"),
    Ulc(speed_mps=-1, curvature_per_m=0.1, shift=True),
]


@pytest.mark.parametrize(("kind", "field", "others"), NUMBERS)
def test_a_number_may_be_huge_but_must_be_a_finite_number(kind, field, others):
    assert getattr(kind(**others, **{field: 1e300}), field) == 1e300
    for value in (math.nan, math.inf, -math.inf, True, "0.5", 10**400):
        with pytest.raises(ValidationError):
            kind(**others, **{field: value})


@pytest.mark.parametrize(("kind", "field", "others"), EFFORTS)
def test_an_effort_may_be_zero_but_not_negative(kind, field, others):
    assert getattr(kind(**{field: 0}), field) == 0
    with pytest.raises(ValidationError):
        kind(**{field: -0.001})


@pytest.mark.parametrize(
    ("kind", "fields", "words"),
    [
        (Brake, {}, "exactly one of decel_mps2, fraction, torque_nm, pedal"),
        (Brake, {"fraction": 0, "pedal": 0}, "exactly one of"),
        (Throttle, {}, "exactly one of fraction, pedal"),
        (Ulc, {"speed_mps": 1, "yaw_rate_radps": 0, "curvature_per_m": 0}, "not both"),
        (Ulc, {"speed_mps": 1, "shift": 1}, "shift"),
        (Steer, {"angle_rad": 0, "max_rate_radps": 0}, "greater than 0"),
        (Steer, {"angle_rad": 0, "angle_deg": 5}, "angle_deg"),
        (Shift, {"gear": "sport"}, "drive"),
        (TurnSignal, {"side": "hazard"}, "left"),
    ],
)
def test_nonsense_is_refused_in_words(kind, fields, words):
    with pytest.raises(ValidationError, match=words):
        kind(**fields)


def test_degrees_names_and_defaults():
    assert Steer.from_degrees(-90) == Steer(angle_rad=-math.pi / 2)
    assert Steer.from_degrees(0, 180).max_rate_radps == math.pi
    assert (Shift(gear="drive").gear, TurnSignal(side="left").side) == (Gear.DRIVE, Side.LEFT)
    assert (Ulc(speed_mps=1).shift, Ulc(speed_mps=1).leave_park) == (False, False)


@pytest.mark.parametrize("command", SAMPLES, ids=repr)
def test_a_command_is_frozen_picklable_and_flawless(command):
    with pytest.raises(ValidationError, match="frozen"):
        setattr(command, next(iter(command.model_fields_set)), None)
    assert (pickle.loads(pickle.dumps(command)), flaw(command)) == (command, None)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (
            Steer(angle_rad=0).model_copy(update={"angle_rad": math.nan}),
            "angle_rad Input should be a finite number",
        ),
        (Brake(pedal=0.2).model_copy(update={"fraction": 1.0}), "exactly one of"),
        (Steer.model_construct(), "angle_rad Field required"),
    ],
)
def test_a_command_that_skipped_validation_has_a_flaw_of_one_line(command, words):
    assert words in flaw(command)
    assert not {"\n", "["} & set(flaw(command))


@pytest.mark.rule("BUS-4")
def test_a_rounding_error_below_zero_is_no_effort_and_a_numpy_boolean_is_no_number():
    assert (Brake(torque_nm=-1e-17).torque_nm, Throttle(fraction=numpy.float32(0.5)).fraction) == (0, 0.5)
    for value in (numpy.True_, numpy.array(True), -1e-6):
        with pytest.raises(ValueError, match="fraction"):
            Throttle(fraction=value)
    with pytest.raises(ValueError, match="not a boolean"):
        Steer(angle_rad=numpy.True_)
