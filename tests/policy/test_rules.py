import math
import pickle

import pytest

from dbw_supervisor.policy import (
    Brake,
    Ruling,
    Shift,
    Steer,
    Throttle,
    TurnSignal,
    Ulc,
    VehicleState,
    apply_rules,
)

pytestmark = pytest.mark.rule("LIM-10")

CAR = VehicleState(speed_mps=3)
LEFT = Steer(angle_rad=1, max_rate_radps=2)
REVERSING = Ulc(speed_mps=-2, yaw_rate_radps=0.2, shift=True)


def ruled(asked, answer):
    ruling = apply_rules([lambda command, vehicle: answer], asked, CAR)
    assert ruling.asked is asked
    return ruling.allowed, [each.code for each in ruling.reasons]


@pytest.mark.parametrize("answer", [None, Steer(angle_rad=1, max_rate_radps=2)])
def test_a_rule_agrees_with_none_or_the_same_command(answer):
    assert ruled(LEFT, answer) == (LEFT, [])


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        (LEFT, Steer(angle_rad=0, max_rate_radps=2)),
        (LEFT, Steer(angle_rad=1, max_rate_radps=1)),
        (Steer(angle_rad=-1), Steer(angle_rad=-0.5)),
        (Steer(angle_rad=-1), Steer(angle_rad=-1, max_rate_radps=9)),
        (Throttle(fraction=0.5), Throttle(pedal=0.3)),
        (Throttle(pedal=0.8), Throttle(fraction=1)),
        (REVERSING, Ulc(speed_mps=-1, yaw_rate_radps=0)),
    ],
    ids=repr,
)
def test_a_rule_may_tighten(asked, answer):
    assert ruled(asked, answer) == (answer, ["rule_limited"])


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        (LEFT, Steer(angle_rad=1.01, max_rate_radps=2)),
        (LEFT, Steer(angle_rad=-0.01, max_rate_radps=2)),
        (LEFT, Steer(angle_rad=0.5, max_rate_radps=2.01)),
        (LEFT, Steer(angle_rad=0.5)),
        (LEFT, Brake(fraction=1)),
        (LEFT, True),
        (LEFT, False),
        (Throttle(fraction=0.3), Throttle(pedal=0.4)),
        (Throttle(fraction=0.3), Throttle.model_construct(fraction=-math.inf)),
        (REVERSING, Ulc(speed_mps=0.1, yaw_rate_radps=0.2)),
        (REVERSING, Ulc(speed_mps=-2.1, yaw_rate_radps=0.2)),
        (REVERSING, Ulc(speed_mps=-1, curvature_per_m=0)),
        (REVERSING, Ulc(speed_mps=-1, yaw_rate_radps=0.2, leave_park=True)),
        (Shift(gear="drive"), Shift(gear="park")),
        (TurnSignal(side="left"), TurnSignal(side="none")),
    ],
    ids=repr,
)
def test_a_rule_that_returns_anything_else_denies(asked, answer):
    assert ruled(asked, answer) == (None, ["rule_failed"])


def test_rules_never_see_a_brake():
    assert ruled(Brake(fraction=1), "no braking") == (Brake(fraction=1), [])


def test_each_rule_sees_the_last_ones_answer_and_the_first_denial_ends_it():
    seen = []

    def halve(command, vehicle):
        seen.append((command.angle_rad, vehicle))
        return Steer(angle_rad=command.angle_rad / 2)

    def geofence(command, vehicle):
        return "outside the yard"

    ruling = apply_rules([halve, halve, geofence, halve], Steer(angle_rad=1), CAR)
    assert (ruling.allowed, seen) == (None, [(1, CAR), (0.5, CAR)])
    assert [(each.code, each.message) for each in ruling.reasons] == [
        *[("rule_limited", "halve: tightened the command")] * 2,
        ("rule_denied", "geofence: outside the yard"),
    ]
    assert pickle.loads(pickle.dumps(ruling)) == ruling
    assert apply_rules([], LEFT, CAR) == Ruling(LEFT, LEFT)


def test_a_rule_that_raises_denies_with_its_name_and_a_bounded_message():
    class Fence:
        def __call__(self, command, vehicle):
            raise KeyError("x" * 9000)

    ruling = apply_rules([Fence()], LEFT, CAR)
    [reason] = ruling.reasons
    assert (ruling.allowed, reason.code, len(reason.message)) == (None, "rule_failed", 500)
    assert reason.message.startswith("Fence: raised KeyError('xxx")
