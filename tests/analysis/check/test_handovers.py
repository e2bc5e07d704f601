"""A handover that keeps the brake, or sounds the chime by a timeout, is told as what it was."""

from dataclasses import replace
from itertools import product

import pytest

from dbw_supervisor.analysis.check import check_recording, followers
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.charts import load_charts
from dbw_supervisor.charts.composition import Edge
from dbw_supervisor.charts.conditions import All, Atom, Not
from dbw_supervisor.policy import Brake, Steer, Ulc, load_policy
from dbw_supervisor.protocol import UlcCommand
from dbw_supervisor.recordings import Frame
from dbw_supervisor.sim import CarConfig
from tests.assurance.wire.clients import Unguarded, brake, cruise, idle, steer, throttle, write_log

BRAKING = [steer(), brake(900), throttle()]
BRAKE_ALONE = [steer(enable=False), brake(900), throttle(enable=False)]


@pytest.fixture
def check(tmp_path):
    return lambda drive: check_recording(write_log(drive.frames, tmp_path / "a.log"), load_policy("default"))


def ends(result):
    return [(round(each.end_s, 1), each.cause) for each in result.engagements]


def test_a_held_car_is_no_longer_engaged_once_the_driver_has_cancelled(check):
    drive = Unguarded(1).run(3, BRAKING)
    drive.car.driver.press_cancel()
    drive.run(0.06, BRAKING).run(2, BRAKE_ALONE)
    drive.car.driver.press_brake()
    result = check(drive.run(0.14, BRAKE_ALONE).run(0.5, idle()))
    assert ends(result) == [(4.2, "cancel_button")]
    assert [event.cause for event in result.events] == ["cancel_button", "driver_override"]


def test_keeping_the_brake_alone_ends_the_engagement_and_driving_on_starts_another(check):
    result = check(Unguarded().run(1, BRAKING).run(1, BRAKE_ALONE).run(1, cruise()))
    assert ends(result) == [(2.1, "released"), (4.1, "record_ends")]
    assert result.engagements[0].detail == "the client released all but the brake"


@pytest.mark.parametrize(
    ("after", "cause", "detail"),
    [(BRAKE_ALONE, "announced_stop", "sounded the chime and braked"), (idle(), "released", "with the chime")],
)
def test_a_module_left_to_time_out_for_the_chime_is_no_timeout(check, after, cause, detail):
    result = check(Unguarded().run(1, BRAKING).run(0.12, after[:2]).run(1, after))
    assert (ends(result), result.events, result.violations) == ([(2.2, cause)], [], [])
    assert detail in result.engagements[0].detail


def test_a_client_that_stalls_and_then_lets_go_has_timed_out(check):
    result = check(Unguarded().run(1, cruise()).run(0.12, []).run(1, idle()))
    assert ends(result) == [(2.2, "command_timeout")]


def test_a_chart_may_gain_inputs_and_transitions_that_no_bus_shows(check, monkeypatch):
    drive = Unguarded().run(1, cruise()).run(0.5, idle())
    expected, composition = check(drive), load_charts()

    def grown(chart):
        unheard = Not(Atom("input", chart.name, "responds"))
        new = Edge("go_deaf", "REA-5", "sense", ("enabled",), "faulted", unheard, ())
        edges = [replace(edge, condition=All((edge.condition, unheard))) for edge in chart.edges]
        return replace(chart, edges=(new, *edges))

    charts = composition.charts | {name: grown(composition.charts[name]) for name in followers.ACTUATORS}
    monkeypatch.setattr(followers, "load_charts", lambda: replace(composition, charts=charts))
    assert check(drive) == expected
    assert ends(expected) == [(2.1, "released")]


def test_the_ulcs_chime_is_no_fault_of_the_modules_that_it_drove(check):
    def ulc(on):
        return [UlcCommand(15, pedals=on, steering=on)]

    result = check(Unguarded().run(1, ulc(True)).run(0.14, []).run(1, ulc(False)))
    assert ([each.cause for each in result.engagements], result.events) == (["released"], [])


def test_a_client_that_lets_go_at_the_first_touch_of_a_pedal_was_overridden(check):
    drive = Unguarded().run(1, cruise())
    drive.car.driver.press_throttle()
    result = check(drive.run(0.02, cruise()).run(1, idle()))
    assert [each.cause for each in (*result.engagements, *result.events)] == ["driver_override"] * 2


def slow_down(rig):
    rig.submit(Steer(angle_rad=0))
    rig.submit(Brake(decel_mps2=2))


def stand(rig):
    rig.submit(Ulc(speed_mps=0, curvature_per_m=0))


# The speed, what happens, and the cause as the bus shows it.
SUPERVISED = {
    "cancel in a held car": (0, lambda rig: rig.car.driver.press_cancel(), "cancel_button"),
    "the wheel in a held car": (0, lambda rig: rig.car.driver.grab_wheel(), "driver_override"),
    "a fault while braking": (12, lambda rig: rig.car.faults.flag("steering", "channel1"), "module_fault"),
    "the car's bus fails": (
        12,
        lambda rig: rig.car.faults.wrong_value("misc", "fault_bus", True),
        "module_fault",
    ),
    "an emergency stop": (12, lambda rig: rig.core.stop(rig.now, emergency=True), "announced_stop"),
    "a release at speed": (12, lambda rig: rig.disengage(), "released"),
}


@pytest.mark.parametrize(
    ("name", "policy", "firmware"),
    [*product(SUPERVISED, ["default"], ["2.3.0", "2.5.0"]), ("the wheel in a held car", "ulc", "2.3.0")],
)
def test_the_supervisors_own_handovers_end_its_one_engagement(name, policy, firmware, tmp_path):
    (speed_mps, action, cause), client = SUPERVISED[name], stand if policy == "ulc" else slow_down
    rig = Rig(policy, CarConfig(gear="drive", speed_mps=speed_mps, steering_firmware=firmware))
    rig.wait_ready()
    rig.engage()
    rig.run(2, client)
    ended_s = rig.now - rig.wire[0].time_s
    action(rig)
    rig.run(1, client)
    frames = [Frame(time_s, frame.arbitration_id, bytes(frame.data)) for time_s, _, frame in rig.wire]
    result = check_recording(write_log(frames, tmp_path / "a.log"), load_policy(policy))
    assert [each.cause for each in result.engagements] == [cause]
    assert result.engagements[0].end_s == pytest.approx(ended_s + 0.08, abs=0.1)
    assert (result.counts["timeouts"], result.violations) == (0, [])
