"""Requests: a stale one takes no car, a release is heard, and a remote stop is obeyed."""

from pathlib import Path

import pytest

from dbw_supervisor.charts import ChartError, load_charts
from dbw_supervisor.core import Supervisor
from tests.support.bench import (
    WITH_ALERT,
    Bench,
    changed,
    codes,
    told,
)
from tests.support.road import Road

rule = pytest.mark.rule
pytestmark = pytest.mark.road

REMOTE = changed(heartbeats={"remote": {"timeout_s": 0.5}})


@rule("ENG-8")
@pytest.mark.parametrize("policy", ["default", "ulc", "steering-only"])
@pytest.mark.parametrize("takeover", [("press_button", "cancel"), ("press_brake",), ("grab_wheel",)])
def test_a_client_that_keeps_asking_does_not_take_the_car_back(policy, takeover):
    def eager(road):
        if not road.status.active:
            road.core.engage(road.now)
        road.throttles(0.1)(road)

    road = Road.engaged(policy, speed_mps=20)
    getattr(road.car.driver, takeover[0])(*takeover[1:])
    road.run(0.3, eager)
    road.car.driver.let_go()
    road.run(3, eager)
    assert (road.path(), road.enabled, codes(road.status)) == (["overridden"], set(), ["stale_request"])
    road.run(0.9)
    assert codes(road.engage()) == ["stale_request"]
    road.run(1.01)
    assert road.engage()


@rule("ENG-8")
def test_a_single_request_after_the_driver_lets_go_passes():
    road = Road.driving()
    road.car.driver.press_brake()
    road.run(0.2, road.keeps(10))
    road.car.driver.let_go()
    road.run(0.1)
    assert (road.engage().verdict, road.mode) == ("passed", "engaged")


@rule("ENG-9")
@pytest.mark.parametrize(
    ("policy", "angle_deg", "speed_mps", "warned"),
    [
        ("default", 400, 0, True),
        ("ulc", -100, 0, True),
        ("default", 80, 0, False),
        ("default", 100, 4, False),
    ],
)
def test_engaging_at_rest_with_a_turned_wheel_warns(policy, angle_deg, speed_mps, warned):
    decision = Bench.ready(policy, wheel_angle_deg=angle_deg, speed_mps=speed_mps).engage()
    assert (decision.verdict, codes(decision)) == ("passed", ["wheel_turned"] * warned)


@rule("REA-2", "REA-8")
@pytest.mark.parametrize("policy", ["default", "ulc", "steering-only", "watchdog"])
def test_disengaging_a_moving_car_chimes(policy):
    road = Road.engaged(policy, speed_mps=10)
    road.run(0.1, road.brakes(1))
    assert road.mark().disengage()
    road.run(0.2)
    road.assert_heard(road.since)
    road.assert_released()


@rule("REA-2")
@pytest.mark.parametrize("chime", [False, True])
def test_disengaging_at_rest_chimes_only_on_request(chime):
    road = Road.held()
    road.core.disengage(road.now, chime=chime)
    road.run(0.2)
    assert (road.mode, len(road.car.chimes)) == ("standby", chime)


@rule("REA-8")
@pytest.mark.parametrize(("firmware", "reasons"), [(WITH_ALERT, []), ("2.3.0", ["no_way_to_chime"])])
@pytest.mark.covering
def test_the_chime_can_be_asked_for_while_the_driver_drives_where_the_kit_allows(firmware, reasons):
    bench = Bench.ready(steering_firmware=firmware)
    assert codes(bench.core.chime(bench.now)) == reasons
    bench.assert_released()
    assert bool(bench.car.chimes) == (not reasons)


@rule("REA-3")
@pytest.mark.covering
def test_the_log_names_an_operator_who_asks():
    road = Road.driving()
    road.core.stop(road.now, by="operator")
    road.disengage()
    assert [each.detail for each in road.moves()] == [
        "The operator asked to stop.",
        "The client asked to disengage.",
    ]
    with pytest.raises(ValueError, match="expected client or operator, not 'me'"):
        road.core.reset(road.now, by="me")


@rule("REA-13")
@pytest.mark.parametrize(
    ("policy", "model"),
    [("default", "aviator"), ("test-track", "mkz"), ("watchdog", "aviator"), ("ulc", "mkz")],
)
@pytest.mark.parametrize("already_stopping", [False, True])
@pytest.mark.covering
def test_an_emergency_stop_is_harder_and_is_not_the_clients_to_end(policy, model, already_stopping):
    road = Road.driving(policy, model, speed_mps=25)
    if already_stopping:
        road.stop()
        road.run(0.5, road.keeps(25))
    assert road.core.stop(road.now, emergency=True)
    road.run(1.5, road.keeps(25))
    assert road.car.accel_mps2 < -road.policy.brake.stop_decel_mps2 - 1.5
    assert not road.disengage()
    road.assert_held(road.keeps(25))
    assert (codes(road.engage()), road.reset().verdict) == (["needs_reset"], "passed")
    assert road.engage()
    assert road.chart("braking") == "ordinary"


@rule("REA-13", "LIM-11")
def test_without_the_pedals_an_emergency_stop_is_an_audible_release():
    road = Road.engaged("steering-only", speed_mps=10)
    assert codes(road.core.stop(road.now, emergency=True)) == ["no_brake_to_stop_with"]
    road.run(0.2)
    road.assert_heard(road.since)


def beats(road):
    road.core.heartbeat("remote", road.now)
    road.keeps(10)(road)


def engaged_with_a_heartbeat():
    road = Road(REMOTE, speed_mps=10)
    road.run(0.5)
    assert told(road.engage().reasons) == [("heartbeat_lost", "no recent heartbeat from remote")]
    road.core.heartbeat("remote", road.now)
    assert road.engage()
    road.run(2, beats)
    return road.mark()


@rule("REA-12")
def test_a_missing_heartbeat_blocks_engaging_and_stops_the_car():
    road = engaged_with_a_heartbeat()
    road.assert_held(road.keeps(10))
    assert (road.cause, road.reaction_s) == ("heartbeat_lost", pytest.approx(0.5, abs=0.03))
    road.assert_heard_in_time()
    assert codes(road.reset()) == ["heartbeat_lost"]
    road.run(1, beats)
    assert (road.mode, road.reset().verdict, road.engage().verdict) == ("holding", "passed", "passed")


@rule("REA-12")
@pytest.mark.covering
def test_a_late_heartbeat_does_not_hide_that_it_was_late():
    road = engaged_with_a_heartbeat()
    road.core.heartbeat("remote", road.now)
    road.run(0.499, road.keeps(10))
    road.core.heartbeat("remote", road.now + 0.002)
    assert road.mode == "stopping"


@rule("REA-12")
@pytest.mark.covering
def test_a_heartbeat_that_nothing_would_act_on_is_refused():
    with pytest.raises(ValueError, match="the policy names no heartbeat 'remot'; it names remote"):
        Supervisor(REMOTE).heartbeat("remot", 0)
    with pytest.raises(ChartError, match="the policy names heartbeats"):
        Supervisor(REMOTE, charts=load_charts(Path(__file__).parents[2] / "charts" / "format1"))
