"""Engaging: only on request, only when nothing blocks, and all modules or none."""

import pytest

from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, TurnSignal
from dbw_supervisor.protocol import (
    BrakeCommand,
    BrakeInfo,
    BrakeReport,
    GearCommand,
    GearReport,
    LicenceFeature,
    Module,
    ParkingBrake,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    encode,
)
from tests.support.bench import (
    COMMANDS,
    EPSILON_S,
    MODULES,
    SILENT_DISENGAGE,
    Bench,
    both_brakes,
    changed,
    codes,
    counter_off_and_on,
    cruise,
    decel_mps2,
    each_module,
    hold,
    sends,
    told,
)

rule = pytest.mark.rule


def driver(action, *args):
    return lambda bench: getattr(bench.car.driver, action)(*args)


def fault(action, *args):
    return lambda bench: getattr(bench.car.faults, action)(*args)


def report(kind, **fields):
    return lambda bench: bench.alter(kind, **fields)


WHEEL_UNKNOWN = ("unknown_value", "the steering wheel's angle, torque or speed is unknown")
BLOCKERS = [
    (driver("press_brake"), [("driver_on_pedal", "the driver is on the brake")]),
    (driver("press_throttle"), [("driver_on_pedal", "the driver is on the throttle")]),
    (driver("press_cancel", 1), [("cancel_button", "a cancel button is pressed")]),
    (driver("open_door", "driver"), [("door_open", "the driver's door is open")]),
    (driver("open_door", "passenger"), [("door_open", "the passenger's door is open")]),
    (driver("open_door", "rear_left"), [("door_open", "the rear left door is open")]),
    (driver("open_door", "rear_right"), [("door_open", "the rear right door is open")]),
    (driver("open_door", "hood"), [("door_open", "the hood is open")]),
    (driver("open_door", "trunk"), [("door_open", "the trunk is open")]),
    (driver("unbuckle"), [("driver_unbuckled", "the driver is not buckled in")]),
    (driver("set_parking_brake"), [("parking_brake", "the parking brake reports on")]),
    (
        report(BrakeInfo, parking_brake=ParkingBrake.TRANSITION),
        [("parking_brake", "the parking brake reports transition")],
    ),
    (report(SteeringReport, torque_nm=1.5), [("driver_on_wheel", "1.5 Nm on the steering wheel")]),
    (report(SteeringReport, torque_nm=-1.5), [("driver_on_wheel", "1.5 Nm on the steering wheel")]),
    (
        report(SteeringReport, torque_nm=None),
        [("module_fault", "the steering torque is unknown"), WHEEL_UNKNOWN],
    ),
    (report(GearReport, gear=None), [("unknown_value", "the gear is unknown")]),
    (report(BrakeReport, enabled=True), [("releasing", "still enabled: brake")]),
    (fault("flag", "throttle", "power"), [("module_fault", "throttle power fault")]),
    (fault("silence", "brake"), [("report_timeout", "no recent brake report")]),
    (fault("silence", "throttle"), [("report_timeout", "no recent throttle report")]),
    (fault("silence", "misc"), [("report_timeout", "no recent misc report")]),
    (
        fault("silence", "gear"),
        [("report_timeout", "no recent gear report"), ("unknown_value", "the gear is unknown")],
    ),
    (
        fault("silence", "steering"),
        [
            ("report_timeout", "no recent steering report"),
            ("unknown_value", "the speed is unknown"),
            WHEEL_UNKNOWN,
        ],
    ),
    (fault("silence", "brake_info"), [("unknown_value", "the parking brake's state (0x074) is unknown")]),
    (fault("unknown_angle"), [("module_fault", "the steering angle is unknown"), WHEEL_UNKNOWN]),
    (
        fault("unknown_speed"),
        [("module_fault", "the speed is unknown"), ("unknown_value", "the speed is unknown")],
    ),
    (
        report(SteeringReport, angle_deg=None, fault_calibration=True),
        [
            ("module_fault", "steering calibration is lost; drive straight at 25 mph for 10 s"),
            ("module_fault", "the steering angle is unknown"),
            WHEEL_UNKNOWN,
        ],
    ),
    (
        lambda bench: bench.core.set_problem("audit_lost", "disk full", bench.now),
        [("audit_lost", "disk full")],
    ),
]


def after_an_override(action="grab_wheel", policy="default"):
    bench = Bench.engaged(policy, speed_mps=10)
    getattr(bench.car.driver, action)()
    bench.run_to("overridden", cruise)
    bench.car.driver.let_go()
    bench.run(0.3)
    bench.wait_ready()
    return bench.mark()


@rule("ENG-1", "ENG-2", "BUS-4")
@pytest.mark.parametrize(("arrange", "expected"), BLOCKERS, ids=[each[1][0][1] for each in BLOCKERS])
def test_engage_is_denied_with_every_present_blocker(arrange, expected):
    bench = Bench.ready()
    arrange(bench)
    bench.run(0.3)
    decision = bench.engage()
    assert (decision.verdict, told(decision.reasons)) == ("denied", expected)
    assert bench.status.blockers == decision.reasons
    bench.assert_released()
    assert bench.path() == []


@rule("ENG-1", "ENG-6")
def test_a_denied_request_is_not_kept_for_when_the_blocker_has_gone():
    bench = Bench.ready()
    bench.car.driver.open_door()
    bench.car.driver.unbuckle()
    bench.run(0.1)
    assert codes(bench.engage()) == ["door_open", "driver_unbuckled"]
    bench.car.driver.close_door()
    bench.car.driver.buckle()
    bench.run(0.5, hold)
    assert (bench.mode, bench.status.blockers) == ("standby", ())
    assert not any(each.enable for each in bench.sent())


@rule("ENG-1")
@pytest.mark.parametrize(
    "command",
    [
        Steer(angle_rad=1),
        Brake(decel_mps2=1),
        Throttle(fraction=0.2),
        Shift(gear="drive"),
        TurnSignal(side="left"),
    ],
    ids=repr,
)
def test_a_command_before_engaging_is_denied_and_not_kept(command):
    bench = Bench.ready(speed_mps=5)
    decision = bench.submit(command)
    assert (decision.verdict, decision.command) == ("denied", None)
    assert told(decision.reasons) == [("not_engaged", "the supervisor is standby")]
    bench.engage()
    bench.run(0.1)
    assert {(type(each), each[0]) for each in bench.sent()} == {(kind, 0) for kind in COMMANDS.values()}


@rule("ENG-2")
@pytest.mark.parametrize(
    ("key", "arrange"),
    [
        ("require_doors_closed", driver("open_door")),
        ("require_driver_belt", driver("unbuckle")),
        ("require_parking_brake_off", driver("set_parking_brake")),
        ("require_parking_brake_off", fault("silence", "brake_info")),
    ],
)
def test_the_policy_can_waive_the_cabin_checks(key, arrange):
    bench = Bench.ready(changed(engage={key: False}))
    arrange(bench)
    bench.run(0.3)
    assert (bench.engage().verdict, bench.enabled) == ("passed", set(MODULES))


@rule("ENG-2")
@pytest.mark.parametrize("torque_nm", [1.4375, -1.4375])
def test_steering_torque_just_under_1_5_nm_does_not_block(torque_nm):
    bench = Bench.ready()
    bench.alter(SteeringReport, torque_nm=torque_nm)
    bench.run(0.1)
    assert (bench.engage().verdict, bench.mode) == ("passed", "engaged")


@rule("ENG-2")
@pytest.mark.parametrize("period_s", [0.01, 0.02])
@pytest.mark.parametrize(("rate_degps", "blocks"), [(48, False), (-48, False), (52, True), (-52, True)])
def test_a_wheel_turning_at_50_degps_blocks(period_s, rate_degps, blocks):
    bench = Bench.ready(steering_report_period_s=period_s)
    bench.replace(SteeringReport, lambda each: encode(each._replace(angle_deg=rate_degps * bench.now)))
    bench.run(0.2)
    assert told(bench.status.blockers) == blocks * [
        ("driver_on_wheel", "the steering wheel is turning at 52 deg/s")
    ]


@rule("ENG-2", "BUS-4")
def test_the_wheels_speed_is_unknown_until_three_report_periods_have_passed():
    bench = Bench()
    bench.run(0.05)
    assert told(bench.status.blockers) == [WHEEL_UNKNOWN]
    bench.run(0.01)
    assert bench.status.blockers == ()


@rule("ENG-2")
@pytest.mark.parametrize(
    ("policy", "gear", "limit_mps"),
    [
        ("default", "drive", 36),
        ("default", "reverse", 3),
        ("low-speed", "drive", 2),
        (changed(speed={"max_mps": 20}), "drive", 20),
        (changed(speed={"max_mps": 2}), "reverse", 2),
    ],
)
def test_excess_speed_blocks(policy, gear, limit_mps):
    bench = Bench.ready(policy, gear=gear)
    bench.alter(SteeringReport, speed_mps=limit_mps - 0.01)
    bench.run(0.04)
    assert bench.status.blockers == ()
    bench.alter(SteeringReport, speed_mps=limit_mps + 0.01)
    bench.run(0.04)
    [blocker] = bench.engage().reasons
    assert (blocker.code, blocker.allowed) == ("too_fast", limit_mps)
    assert blocker.asked == pytest.approx(limit_mps + 0.01, abs=0.003)
    assert blocker.message == f"{limit_mps}.0 m/s is above the {limit_mps} m/s allowed for engaging"


@rule("ENG-2")
def test_a_policy_that_engages_only_at_rest_engages_at_rest():
    assert Bench.engaged(changed(engage={"max_speed_mps": 0})).enabled == set(MODULES)


@rule("ENG-2")
@pytest.mark.parametrize(
    "arrange",
    [
        fault("silence", "licence"),
        report(LicenceFeature, enabled=False),
        report(LicenceFeature, ready=False),
        lambda bench: bench.hear(LicenceFeature(sender=Module.THROTTLE, ready=True, enabled=False)),
    ],
    ids=["no frame", "not enabled", "not ready", "one module lacks it"],
)
def test_no_licence_blocks(arrange):
    bench = Bench()
    arrange(bench)
    bench.run(0.6)
    assert told(bench.engage().reasons) == [("unlicensed", "the kit has not reported a valid base licence")]


@rule("ENG-2")
def test_what_only_blocks_engaging_does_not_end_an_engagement():
    bench = Bench.engaged(changed(engage={"max_speed_mps": 10.1}), speed_mps=10, grade=-0.1)
    bench.alter(SteeringReport, torque_nm=2)
    bench.run(0.6, cruise)
    assert bench.car.speed_mps > 10.1
    assert (bench.status.blockers, bench.engage().verdict, bench.transitions) == ((), "passed", [])


@rule("ENG-3")
@counter_off_and_on
@pytest.mark.parametrize(
    ("action", "kind"),
    [("grab_wheel", SteeringCommand), ("press_brake", BrakeCommand), ("press_throttle", ThrottleCommand)],
)
def test_an_old_override_is_cleared_only_by_the_request_and_en_rises_once(policy, action, kind):
    bench = after_an_override(action, policy)
    assert not any(each.clear for each in bench.sent(since=0))
    bench.engage()
    engaged_s = bench.now
    bench.run(0.3, cruise)

    assert (bench.sent(kind)[0].clear, bench.sent(kind)[0].enable) == (True, False)
    assert not any(each.clear for each in bench.sent(since=engaged_s))
    for each in COMMANDS.values():
        enables = [frame.enable for frame in bench.sent(each)]
        assert enables == sorted(enables)
    assert (bench.mode, bench.enabled) == ("engaged", set(MODULES))


@rule("ENG-3", "REA-1")
@pytest.mark.parametrize("torque_nm", [1.5, -1.5, None])
def test_a_hand_on_the_wheel_while_its_override_is_being_cleared_is_a_new_override(torque_nm):
    bench = after_an_override()
    bench.core.engage(bench.now)
    bench.alter(SteeringReport, override=True, torque_nm=1.4375)
    bench.run(0.1)
    assert bench.mode == "engaging"
    bench.alter(SteeringReport, override=True, torque_nm=torque_nm)
    bench.run(0.04)
    assert bench.mode == "overridden"
    assert not any(each.clear or each.enable for each in bench.sent(since=bench.now - 0.02))


@rule("ENG-3", "REA-1")
def test_a_foot_on_the_brake_while_its_override_is_being_cleared_is_a_new_override():
    bench = after_an_override("press_brake")
    bench.core.engage(bench.now)
    bench.hear(bench.last(BrakeReport)._replace(driver=True))
    assert bench.mode == "overridden"


@rule("ENG-3", "REA-1")
@pytest.mark.parametrize("shifts", [True, False])
def test_an_earlier_shift_by_hand_is_no_override_but_the_next_one_is(shifts):
    bench = Bench.ready(changed(shift={"allowed": shifts}))
    bench.car.driver.shift("drive")
    bench.run(0.1)
    bench.engage()
    bench.run(0.3, hold)
    assert (bench.mode, set(bench.sent(GearCommand))) == (
        "engaged",
        {GearCommand(clear=True)} if shifts else set(),
    )
    assert bench.sent(GearCommand, bench.now - 0.25) == []
    bench.car.driver.shift("neutral")
    bench.run(0.06, hold)
    assert (bench.mode, bench.cause) == ("overridden", "driver_shift")


@rule("ENG-4", "REA-8")
@counter_off_and_on
@each_module
def test_if_one_module_has_not_confirmed_after_500_ms_all_roll_back_audibly(policy, module):
    bench = Bench.ready(policy, speed_mps=10)
    bench.car.faults.never_enable(module)
    assert bench.core.engage(bench.now).verdict == "passed"
    client = sends(Steer.from_degrees(30), Throttle(fraction=0.3))
    assert bench.mode_at(bench.since + 0.5 - EPSILON_S, client) == "engaging"
    assert (bench.status.active, bench.status.blockers) == (True, ())
    assert bench.mode_at(bench.since + 0.5 + EPSILON_S) == "standby"
    bench.run(0.2)
    bench.assert_released()
    bench.assert_heard(bench.since + 0.5)
    assert bench.cause == "engage_overdue"
    assert {each[0] for each in bench.sent()} == {0}, "half an engagement neither steers nor accelerates"


@rule("ENG-4", "ENG-5")
def test_an_engagement_that_fails_out_of_a_stop_goes_back_to_that_stop():
    bench = Bench.engaged(speed_mps=10)
    bench.run(0.6)
    bench.car.faults.never_enable("throttle")
    bench.mark().reset()
    bench.core.engage(bench.now)
    bench.run(0.6, sends(Steer.from_degrees(20), Brake(decel_mps2=0)))
    assert (bench.path()[-2:], codes(bench.status)) == (["engaging", "stopping"], ["needs_reset"])
    assert {(each.enable, decel_mps2(each)) for each in bench.sent(BrakeCommand)} == {(True, 2)}
    assert bench.sent(SteeringCommand)[15].angle_deg == pytest.approx(20), "steering was never interrupted"


@rule("ENG-4", "REA-3", "REA-8")
@pytest.mark.parametrize(("unwilling", "mode"), [("steering", "stopping"), ("brake", "standby")])
def test_a_stop_while_half_engaged_is_heard(unwilling, mode):
    bench = Bench.ready(speed_mps=10)
    bench.car.faults.never_enable(unwilling)
    bench.core.engage(bench.now)
    bench.run(0.1)
    assert bench.mark().stop()
    bench.run(0.2)
    assert bench.mode == mode
    bench.assert_heard(bench.since)


@rule("ENG-5")
@both_brakes
@pytest.mark.parametrize(("speed_mps", "braking_mps2"), [(0, 3), (5, 0)])
def test_until_the_first_command_the_wheel_is_held_and_only_a_car_at_rest_is_braked(
    model, speed_mps, braking_mps2
):
    policy = changed(brake={"hold_decel_mps2": 3})
    bench = Bench.ready(policy, model, speed_mps=speed_mps, wheel_angle_deg=-35)
    wheel_deg = bench.last(SteeringReport).angle_deg
    bench.engage()
    bench.run(0.15, sends(Steer.from_degrees(wheel_deg)) if speed_mps else None)
    assert [each.angle_deg for each in bench.sent(SteeringCommand)] == pytest.approx([wheel_deg] * 9, abs=0.1)
    assert {(each.enable, decel_mps2(each)) for each in bench.sent(BrakeCommand)} == {(True, braking_mps2)}
    assert {(each.enable, each.value) for each in bench.sent(ThrottleCommand)} == {(True, 0)}
    bench.run(0.04, cruise)
    assert bench.last(BrakeCommand).value == 0


@rule("ENG-5", "REA-4")
def test_a_client_that_never_sends_a_command_is_stopped_200_ms_after_engaging():
    bench = Bench.ready(speed_mps=10)
    bench.engage()
    engaged_s = bench.moves()[-1].time_s
    assert bench.mode_at(engaged_s + 0.2 - EPSILON_S) == "engaged"
    assert bench.mode_at(engaged_s + 0.2) == "stopping"


@rule("ENG-5")
@pytest.mark.parametrize("pedal", [Brake(decel_mps2=1), Throttle(fraction=0.3)], ids=repr)
def test_no_command_of_the_last_engagement_carries_over(pedal):
    bench = Bench.engaged(speed_mps=5)
    sends(Steer.from_degrees(90), pedal)(bench)
    bench.disengage()
    bench.wait_ready()
    bench.mark().engage()
    bench.run(0.1)
    assert {each[0] for each in bench.sent()} == {0}


@rule("ENG-5")
def test_engaging_out_of_a_stop_keeps_braking_until_the_first_pedal_command():
    bench = Bench.engaged(changed(brake={"stop_decel_mps2": 3}), speed_mps=10)
    bench.stop()
    bench.run(0.04, sends(Brake(decel_mps2=4)))
    bench.mark().engage()
    bench.run(0.1)
    assert {decel_mps2(each) for each in bench.sent(BrakeCommand)} == {4}
    bench.run(0.04, sends(Brake(decel_mps2=0)))
    assert (bench.mode, bench.last(BrakeCommand).value) == ("engaged", 0)


@rule("ENG-7")
@pytest.mark.parametrize("order", [("engage", "disengage"), ("disengage", "engage"), ("stop", "engage")])
def test_in_one_instant_disengaging_beats_engaging(order):
    bench = Bench.ready(speed_mps=5)
    for request in order:
        getattr(bench.core, request)(bench.now)
    bench.assert_released()
    assert (bench.mode, bench.car.chimes) == ("standby", [])
    assert bench.engage()


@rule("ENG-7")
def test_in_one_instant_stopping_beats_engaging():
    bench = Bench.engaged(speed_mps=5)
    bench.stop()
    assert told(bench.engage().reasons) == [("releasing", "a release or a stop has only just begun")]
    assert bench.mode == "stopping"


@rule("ENG-7", "ENG-3")
def test_engage_waits_until_the_reports_have_answered_the_last_release():
    bench = Bench.engaged(SILENT_DISENGAGE, speed_mps=5, client=cruise)
    bench.disengage()
    assert told(bench.status.blockers) == [("releasing", "still enabled: steering, brake, throttle")]
    bench.run(0.04)
    assert told(bench.engage().reasons) == [("releasing", "a release or a stop has only just begun")]
    bench.run(0.021)
    assert bench.engage()
