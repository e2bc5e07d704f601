"""What only shows on a bus with other nodes, real delays and older firmware."""

import can
import pytest

from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, Ulc
from dbw_supervisor.protocol import (
    BrakeCommand,
    BrakeReport,
    MiscReport,
    SteeringCommand,
    UlcCommand,
    encode,
)
from tests.support.bench import WITH_ALERT, Bench, codes, cruise, hold, sends, ulc_cruise

rule = pytest.mark.rule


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


@rule("REA-10", "LIM-6")
@pytest.mark.parametrize("policy", ["default", "ulc"])
def test_a_shutdown_while_leaving_park_keeps_the_brake_on(policy):
    bench = Bench.engaged(policy, client=hold if policy == "default" else ulc_cruise(0))
    leave = Shift(gear="drive") if policy == "default" else Ulc(speed_mps=2, shift=True, leave_park=True)
    bench.submit(leave)
    bench.run(0.15)
    assert bench.car.gear == "park"
    bench.core.shutdown(bench.now)
    bench.run(2)
    assert (bench.mode, bench.car.speed_mps, bench.core.can_exit) == ("holding", 0, False)


@rule("REA-10")
def test_a_shutdown_ends_in_park_once_the_shift_out_of_it_can_no_longer_complete():
    bench = Bench.engaged(client=hold)
    bench.car.faults.stall_shifts()
    bench.submit(Shift(gear="drive"))
    bench.run(0.02)
    bench.core.shutdown(bench.now)
    bench.run(2.9)
    assert bench.mode == "holding"
    bench.run(0.15)
    assert (bench.mode, bench.core.can_exit) == ("standby", True)


@rule("REA-10")
@pytest.mark.parametrize("gears", [["low"], ["drive", "park"]], ids=["rejected", "there and back"])
def test_a_shift_that_is_over_does_not_delay_a_shutdown_in_park(gears):
    bench = Bench.engaged(client=hold, has_shifter=gears != ["low"])
    for gear in gears:
        assert bench.submit(Shift(gear=gear))
        bench.run(0.7, hold)
    bench.core.shutdown(bench.now)
    assert bench.mode == "standby"


@rule("LIM-9", "ENG-5", "ENG-2")
def test_the_ulc_keeps_the_wheel_where_it_is_in_a_bend_or_refuses_to_engage():
    bench = Bench.engaged("ulc", speed_mps=25, wheel_angle_deg=10)
    before_deg = bench.car.wheel_angle_deg
    bench.run(0.18)
    assert bench.car.steering.enabled and bench.car.wheel_angle_deg == pytest.approx(before_deg, rel=0.1)

    bench = Bench("ulc", speed_mps=25, wheel_angle_deg=-20)
    bench.run(0.1)
    [blocker] = bench.status.blockers
    assert (blocker.code, blocker.message) == (
        "lateral_accel",
        "the ULC can hold the wheel at 12 deg at most",
    )


@rule("LIM-2", "REA-5")
def test_a_slow_rate_that_svel_cannot_express_is_no_wheel_fault():
    bench = Bench.engaged()
    bench.run(12, sends(Steer.from_degrees(120, 7), Brake(decel_mps2=1)))
    assert (bench.mode, bench.car.wheel_angle_deg) == ("engaged", pytest.approx(47, abs=2))


@rule("LIM-5")
def test_no_throttle_while_the_driver_brakes_too_lightly_to_override():
    bench = Bench.engaged(speed_mps=10, client=cruise)
    bench.alter(BrakeReport, driver=True)
    bench.run(0.06, cruise)
    assert (bench.mode, bench.car.throttle_fraction) == ("engaged", 0)
    assert codes(bench.submit(Throttle(fraction=0.2))) == ["throttle_while_braking"]


@rule("BUS-3")
@pytest.mark.parametrize(("length", "mode"), [(5, "standby"), (4, "offline")])
def test_the_five_bytes_of_an_early_button_report_are_enough(length, mode):
    bench = Bench()
    bench.replace(
        MiscReport,
        lambda report: can.Message(
            arbitration_id=0x069, is_extended_id=False, data=encode(report).data[:length]
        ),
    )
    bench.run(0.2)
    assert bench.mode == mode


@rule("REA-8", "LIM-1")
@pytest.mark.parametrize("rate_degps", [200, -200])
def test_the_last_frame_before_a_timeout_does_not_chase_a_runaway_wheel(rate_degps):
    steer = sends(Steer.from_degrees(5))
    bench = Bench.engaged("steering-only", speed_mps=25, client=steer)
    bench.car.faults.runaway_wheel(rate_degps)
    bench.run_to("faulted", steer)
    bench.run(0.2)
    assert bench.cause == "wheel_not_following" and bench.car.chimes
    assert {each.angle_deg for each in bench.sent(SteeringCommand) if each.enable} == {5}
