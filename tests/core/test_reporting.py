"""What the supervisor tells its clients, a program's own rules, and what it does when it breaks."""

import math
import pickle
from copy import deepcopy
from dataclasses import FrozenInstanceError, asdict

import pytest

from dbw_supervisor.charts import ChartError, load_charts
from dbw_supervisor.charts.loading import compose
from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import Brake, Steer, Throttle, TurnSignal, VehicleState, apply_rules
from dbw_supervisor.protocol import (
    BrakeCommand,
    GpsPosition,
    LicenceVin,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    UlcReport,
    encode,
)
from tests.support.bench import (
    MODULES,
    STRAIGHT,
    Bench,
    both_brakes,
    changed,
    codes,
    counter_off_and_on,
    cruise,
    decel_mps2,
    sends,
    told,
)

rule = pytest.mark.rule


def edited_charts(edit):
    documents = deepcopy(load_charts().documents())
    edit(documents)
    return compose(documents)


def test_transitions_say_what_happened_why_and_in_what_state_the_car_was():
    bench = Bench.engaged(speed_mps=10)
    bench.car.driver.grab_wheel()
    bench.run_to("overridden", cruise)
    assert [(t.chart, t.id, t.source, t.target, t.rule, t.cause) for t in bench.transitions] == [
        ("steering", "override", "enabled", "overridden", "REA-1", "override"),
        ("system", "driver_takes_over", "engaged", "overridden", "REA-1", "driver_override"),
        ("takeover", "take_over", "none", "taken", "ENG-8", "driver_override"),
        ("brake", "release", "enabled", "disabled", "STR-5", "driver_override"),
        ("throttle", "release", "enabled", "disabled", "STR-5", "driver_override"),
    ]
    module, system, *_ = bench.transitions
    assert module.detail == "The driver has overridden the module."
    assert system.detail == "The driver overrode a module: steering overridden."
    assert "steering.overridden" in system.grounds
    assert (system.time_s, system.vehicle.steering_torque_nm) == (bench.now, 5)
    assert asdict(bench.status.last_disengagement) == {
        "cause": "driver_override",
        "detail": system.detail,
        "time_s": bench.now,
    }


def test_the_last_disengagement_is_its_first_cause_whatever_follows():
    bench = Bench.engaged(speed_mps=10)
    assert bench.status.last_disengagement is None
    bench.run(0.5)
    bench.car.faults.flag("brake")
    bench.run(0.3)
    assert (bench.path(), bench.cause) == (["stopping", "faulted"], "client_timeout")
    assert bench.moves()[-1].detail == "A module reported a fault: brake channel1 fault."


def test_status_is_a_frozen_picklable_snapshot_of_every_chart():
    bench = Bench.engaged()
    status = bench.status
    bench.disengage()
    assert (status.mode, status.active, status.time_s, status.audit_records_lost) == (
        "engaged",
        True,
        bench.now,
        0,
    )
    assert status.charts == {
        **dict.fromkeys(MODULES, "enabled"),
        "system": "engaged",
        "latch": "clear",
        "authority": "full",
        "braking": "ordinary",
        "takeover": "none",
        "departure": "free",
        "chime": "quiet",
        "watchdog": "unarmed",
        "ulc": "unused",
        "shift": "idle",
        "turn_signal": "off",
    }
    assert pickle.loads(pickle.dumps((status, bench.transitions))) == (status, bench.transitions)
    with pytest.raises(FrozenInstanceError):
        status.mode = "standby"
    assert bench.status.active is False


@rule("BUS-4")
@both_brakes
def test_the_vehicles_state_is_the_latest_reports_and_none_once_they_are_stale(model):
    bench = Bench.engaged("default", model, speed_mps=10)
    bench.run(1, sends(Steer(angle_rad=0.5), Throttle(fraction=0.25), TurnSignal(side="left")))
    state = bench.status.vehicle
    assert (
        state.speed_mps,
        state.wheel_angle_rad,
        state.throttle_fraction,
        state.brake_mps2,
    ) == pytest.approx((bench.car.speed_mps, 0.5, 0.25, 0), abs=0.03)
    assert (state.gear, state.turn_signal) == ("drive", "left")
    bench.run(0.5, sends(STRAIGHT, Brake(decel_mps2=1.5)))
    assert bench.status.vehicle.brake_mps2 == pytest.approx(1.5, abs=0.01)
    bench.core.tick(bench.now + 0.3)
    assert bench.status.vehicle == VehicleState()


@rule("BUS-4")
@pytest.mark.parametrize(
    ("valid", "age_s", "known"), [(True, 2.9, True), (True, 3.1, False), (False, 0, False)]
)
def test_a_position_counts_while_it_is_valid_and_under_three_seconds_old(valid, age_s, known):
    bench = Bench.ready()
    bench.hear(GpsPosition(42.5, -83.25, valid))
    bench.core.tick(bench.now + age_s)
    state = bench.status.vehicle
    assert (state.latitude_deg, state.longitude_deg) == (
        pytest.approx((42.5, -83.25)) if known else (None, None)
    )


@rule("BUS-2")
def test_the_kits_firmware_vin_and_policy_warnings_are_each_noticed_once():
    bench = Bench("watchdog", steering_firmware="2.4.1", full_bus=True)
    bench.hear(LicenceVin(ready=False, part=0, text="XXXXXX"))
    bench.run(2.1)
    firmware = {"pedal_brake": "2.3.0", "throttle": "2.3.0", "steering": "2.4.1", "shifter": "2.4.1"}
    assert asdict(bench.status.kit) == {
        "firmware": firmware,
        "platform": "ford_cd4",
        "brake_kind": "pedal_emulator",
        "vin": "SMLTDCAR000000001",
    }
    assert [(each.message, each.facts) for each in bench.noticed("firmware")] == [
        (
            f"{module} firmware {number} on ford_cd4",
            {"module": module, "platform": "ford_cd4", "firmware": number},
        )
        for module, number in firmware.items()
    ]
    [vin] = bench.noticed("vin")
    assert (vin.message, vin.facts, vin.time_s) == ("the VIN is known", {"vin": "SMLTDCAR000000001"}, 0.03)
    assert ["cannot be heard" in each.message for each in bench.noticed("policy_warning")] == [
        True,
        False,
        False,
    ]
    assert len(bench.notices) == 8


def test_a_subscriber_that_raises_harms_nobody_and_one_that_leaves_hears_no_more(caplog):
    bench, heard = Bench.ready(), []
    bench.core.subscribe(lambda transition: 1 / 0)
    leave = bench.core.subscribe(heard.append)
    assert bench.core.engage(bench.now)
    assert heard == bench.transitions != []
    assert caplog.records[0].message == "a subscriber raised, and was ignored"
    leave()
    heard.clear()
    bench.run(0.1)
    assert (heard, bench.path()) == ([], ["engaging", "engaged"])


@rule("ENG-6", "ENG-7")
def test_a_subscriber_cannot_engage_in_the_instant_of_an_override():
    bench, answers = Bench.engaged(speed_mps=10), []
    bench.core.subscribe(
        lambda each: each.chart == "system" and answers.append(bench.core.engage(each.time_s))
    )
    bench.hear(bench.last(SteeringReport)._replace(override=True, enabled=False))
    assert ([each.verdict for each in answers], bench.mode) == (["denied"], "overridden")


def test_a_callers_mistake_raises_at_once_and_breaks_nothing():
    bench = Bench.engaged()
    with pytest.raises(TypeError, match="expected a Policy from load_policy, not 'default'"):
        Supervisor("default")
    with pytest.raises(
        TypeError, match="expected Steer, Brake, Throttle, Accelerate, Shift, TurnSignal or Ulc, not 3"
    ):
        bench.submit(3)
    with pytest.raises(ValueError, match="expected bus_failure or audit_lost, not 'rain'"):
        bench.core.set_problem("rain", "wet", bench.now)
    with pytest.raises(TypeError, match=r"expected a can\.Message, not None"):
        bench.core.receive(None, bench.now)
    assert bench.mode == "engaged"


@rule("LIM-10")
@pytest.mark.parametrize("off_thread", [False, True])
def test_a_programs_rule_tightens_before_the_policy_does(off_thread):
    def halve(command, vehicle):
        assert vehicle.gear == "drive"
        return Throttle(fraction=command.fraction / 2)

    policy = changed(throttle={"max_jerk_mps3": 50, "full_accel_mps2": 1})
    bench = Bench.engaged(policy, speed_mps=10, rules=[] if off_thread else [halve])
    for asked, applied, reasons in (
        (0, 0, []),
        (0.4, 0.2, ["rule_limited"]),
        (2, 0.6, ["rule_limited", "throttle_limit"]),
    ):
        command = Throttle(fraction=asked)
        decision = bench.submit(
            apply_rules([halve], command, bench.status.vehicle) if off_thread else command
        )
        bench.run(0.02)
        assert (decision.verdict, codes(decision)) == ("limited" if reasons else "passed", reasons)
        assert (
            decision.command.fraction == applied == pytest.approx(bench.last(ThrottleCommand).value, abs=1e-4)
        )


@rule("LIM-10")
def test_a_rule_that_tightens_does_not_let_a_denied_command_through():
    bench = Bench.ready(rules=[lambda command, vehicle: Throttle(fraction=0.1)])
    assert (bench.submit(Throttle(fraction=0.5)).verdict, bench.mode) == ("denied", "standby")


@rule("LIM-10", "REA-4")
@pytest.mark.parametrize(
    ("objection", "code"), [(lambda: "outside the fence", "rule_denied"), (lambda: 1 / 0, "rule_failed")]
)
def test_a_rule_that_denies_or_raises_rests_the_throttle_passes_the_brake_and_ends_in_a_stop(objection, code):
    objections = []
    bench = Bench.engaged(
        speed_mps=10, client=cruise, rules=[lambda *_: objections[0]() if objections else None]
    )
    objections.append(objection)
    assert codes(bench.submit(STRAIGHT)) == [code]
    bench.run(0.02)
    assert bench.last(ThrottleCommand).value > 0
    assert (bench.submit(Throttle(fraction=0.1)).verdict, bench.run(0.02)) == ("denied", None)
    assert bench.last(ThrottleCommand).value == 0
    bench.run(0.25, sends(STRAIGHT, Brake(decel_mps2=3)))
    assert (bench.mode, decel_mps2(bench.last(BrakeCommand))) == ("stopping", 3)
    assert max(bench.gaps_ms(SteeringCommand)) <= 30


@rule("LIM-10", "BUS-1")
def test_a_rule_may_deny_before_any_kit_is_known():
    core = Supervisor(changed(), rules=[lambda *_: "no"])
    assert codes(core.submit(Throttle(fraction=0.1), 0.0)) == ["rule_denied"]


@rule("REA-9")
@counter_off_and_on
@pytest.mark.parametrize(
    "call",
    [
        lambda bench: bench.core.tick(math.nan),
        lambda bench: bench.core.submit(STRAIGHT, math.inf),
        lambda bench: bench.core.receive(encode(SteeringReport()), -math.inf),
    ],
    ids=["tick", "submit", "receive"],
)
def test_after_an_exception_nothing_is_sent_ever_again_so_the_kit_times_out_and_chimes(policy, call):
    bench = Bench.engaged(policy, speed_mps=10, client=cruise)
    call(bench)
    [notice] = bench.noticed("internal_error")
    assert notice.message.startswith("ValueError('the time must be finite, not ")
    assert notice.facts["traceback"].startswith("Traceback")
    assert (bench.path(), bench.cause) == (["faulted"], "internal_error")
    call(bench)
    bench.run(0.3, cruise)

    assert (bench.sent(), bench.enabled, len(bench.noticed("internal_error"))) == ([], set(), 1)
    bench.assert_heard(bench.since)
    expected = [("internal_error", f"the core raised {notice.message}")]
    for decision in (bench.reset(), bench.engage(), bench.stop(), bench.submit(STRAIGHT)):
        assert (decision.verdict, told(decision.reasons)) == ("denied", expected)
    assert (told(bench.status.blockers), bench.status.active, bench.core.can_exit) == (expected, False, False)
    assert bench.core.next_deadline == pytest.approx(bench.now + 0.02)
    bench.core.shutdown(bench.now)
    assert bench.core.can_exit


@rule("REA-9")
def test_charts_that_chase_each_other_end_with_outputs_off():
    def chase(documents):
        documents["system"]["sense"].insert(
            0, {"id": "spin", "rule": "REA-9", "from": ["engaged"], "when": "cancel_button"}
        )

    bench = Bench.engaged(speed_mps=10, charts=edited_charts(chase))
    bench.car.driver.press_cancel()
    bench.run(0.06, cruise)
    bench.mark().run(0.2)
    assert (bench.mode, bench.status.active, bench.sent(), bench.enabled) == ("faulted", False, [], set())
    assert "the statecharts did not settle" in bench.status.blockers[0].message


@pytest.mark.parametrize("kind", ["inputs", "settings"])
def test_charts_that_read_a_fact_which_the_core_lacks_are_refused(kind):
    def invent(documents):
        chart = documents["watchdog"]
        chart[kind] = {**chart[kind], "raining": "Rain."} if kind == "inputs" else [*chart[kind], "raining"]
        chart["sense"][0]["when"] += " and raining"

    with pytest.raises(ChartError, match=r"watchdog\.yaml: the core supplies no raining"):
        Supervisor(changed(), charts=edited_charts(invent))


@rule("ENG-1")
def test_the_charts_have_the_last_word_on_engaging():
    def forbid(documents):
        [engage] = [each for each in documents["system"]["sense"] if each["id"] == "engage"]
        engage["when"] += " and not parked"

    bench = Bench.ready(charts=edited_charts(forbid))
    assert told(bench.engage().reasons) == [("refused_by_chart", "the system chart did not take the request")]


def test_subscribers_hear_transitions_in_order_even_if_one_calls_back():
    bench, heard = Bench.ready(), []
    bench.core.subscribe(lambda each: each.id == "engage" and bench.disengage())
    bench.core.subscribe(heard.append)
    bench.core.engage(bench.now)
    assert heard == bench.transitions


@rule("REA-9")
def test_a_bad_first_time_gives_notices_a_finite_one():
    bench = Bench()
    bench.core.tick(math.nan)
    assert {each.time_s for each in bench.notices + bench.transitions} == {0}


@rule("REA-9")
def test_the_call_that_breaks_the_core_is_denied_and_no_later_call_undoes_a_shutdown():
    bench = Bench.engaged(speed_mps=10)
    assert codes(bench.core.stop(math.nan)) == ["internal_error"]
    bench.core.shutdown(bench.now)
    bench.reset()
    assert bench.core.can_exit


@rule("REA-1", "REA-5")
@pytest.mark.parametrize(
    ("fields", "detail"),
    [
        ({"override": True}, "The driver overrode a module: ulc overridden."),
        ({"pedals_enabled": False}, "A module dropped out: brake dropped; throttle dropped."),
    ],
    ids=str,
)
def test_a_disengagement_names_the_modules_that_caused_it_and_no_others(fields, detail):
    bench = Bench.engaged("ulc", speed_mps=5)
    bench.hear(bench.last(UlcReport)._replace(**fields))
    assert bench.status.last_disengagement.detail == detail
