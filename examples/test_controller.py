"""Tests the controller against the real supervisor and a simulated car, in simulated time: pytest examples"""

import math
from pathlib import Path

import pytest
from controller import Controller

from dbw_supervisor.testing import Rig


def engaged_rig(policy="default"):
    rig = Rig(policy)
    rig.wait_ready()
    assert rig.engage()
    return rig


def test_it_turns_left_and_parks():
    rig, controller = engaged_rig(), Controller()
    rig.run_until(lambda: controller.done, 40, controller.step)
    assert rig.car.gear == "park"
    assert math.degrees(rig.car.heading_rad) == pytest.approx(90, abs=10)


def test_a_tighter_policy_slows_it_down():
    rig, controller = engaged_rig(Path(__file__).with_name("policy.yaml")), Controller()
    speeds_mps = []
    while not controller.done and rig.now < 40:
        rig.run(0.1, controller.step)
        speeds_mps.append(rig.car.speed_mps)
    assert controller.done
    assert max(speeds_mps) < 5  # It asks for 6, and the limit is 4.
    assert {"speed_limit", "steering_angle"} <= set(controller.limits)


def test_the_driver_takes_over_with_the_brake():
    rig, controller = engaged_rig(), Controller()
    rig.run(6, controller.step)
    rig.car.driver.press_brake()
    rig.run(5, controller.step)
    assert rig.status.last_disengagement.cause == "driver_override"
    assert not rig.car.steering.enabled and rig.car.speed_mps == 0
