"""Another node's commands: our frames never help them against the driver."""

import pytest

from dbw_supervisor.protocol import (
    BrakeCommand,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    encode,
)
from tests.support.bench import (
    WITH_ALERT,
    Bench,
    cruise,
    hold,
    ulc_cruise,
)

rule = pytest.mark.rule


@rule("BUS-6", "STR-2")
def test_a_rival_on_the_brakes_id_leaves_no_gap_in_the_other_modules_frames():
    bench = Bench.ready()
    bench.run(0.3, lambda bench: bench.hear(BrakeCommand(value=1, enable=True)))
    assert {type(each) for each in bench.sent()} == {ThrottleCommand, SteeringCommand}
    assert bench.gaps_ms(ThrottleCommand) == bench.gaps_ms(SteeringCommand) == {20}


def rival_sends(message):
    def send(bench):
        bench.hear(message)
        bench.car.receive(encode(message), bench.now)

    return send


@rule("BUS-6", "ENG-3")
def test_our_frames_never_undo_the_drivers_override_of_a_second_commander():
    bench, rival = Bench.ready(speed_mps=10), rival_sends(SteeringCommand(angle_deg=30, enable=True))
    bench.run(0.2, rival)
    bench.car.driver.grab_wheel()
    bench.run(0.2, rival)
    bench.car.driver.let_go()
    bench.mark().run(0.5, rival)
    assert (bench.car.steering.override, bench.car.steering.enabled) == (True, False)
    assert (bench.sent(SteeringCommand), bench.gaps_ms(BrakeCommand)) == ([], {20})
    bench.run(0.6)
    assert bench.gaps_ms(SteeringCommand) == {20}


@rule("BUS-6", "REA-5")
@pytest.mark.parametrize(
    ("policy", "client", "rival", "flag"),
    [
        ("default", cruise, SteeringCommand(angle_deg=30, enable=True), "enable"),
        ("ulc", ulc_cruise(10), UlcCommand(speed_mps=3, pedals=True), "pedals"),
    ],
)
def test_a_contested_id_gets_one_releasing_frame_and_then_none(policy, client, rival, flag):
    bench = Bench.engaged(policy, speed_mps=10, client=client)
    bench.run(0.3, rival_sends(rival))
    assert [getattr(each, flag) for each in bench.sent(type(rival))] == [False]


@rule("BUS-6", "REA-8")
def test_alert_is_not_relied_on_where_a_rival_has_the_steering_id():
    bench = Bench.engaged("watchdog", client=hold, steering_firmware=WITH_ALERT)
    bench.run(0.3, rival_sends(SteeringCommand(angle_deg=30, enable=True)))
    assert "by_alert" not in bench.path("chime")
    assert bench.car.chimes
