import math

import can
import pytest

from dbw_supervisor import Brake, Steer, Ulc, load_policy
from dbw_supervisor.analysis.monitor.model import BusModel
from dbw_supervisor.analysis.monitor.snapshot import KEPT_ENTRIES
from dbw_supervisor.protocol import BrakeCommand, PedalUnit, SteeringCommand, ThrottleCommand, encode
from dbw_supervisor.sim import CarConfig, SimulatedCar
from tests.analysis.monitor.bench import Bench, drive


def states(snapshot):
    return {module.name: module.state for module in snapshot.modules}


def readings(snapshot):
    return {reading.name: (reading.asked, reading.measured) for reading in snapshot.readings}


def codes(snapshot):
    return [blocker.code for blocker in snapshot.blockers]


def hearing_only(frame, seconds=2):
    model = BusModel(load_policy("default"), 0.0)
    for step in range(seconds * 50):
        model.hear(frame, step / 50)
    return model.snapshot(seconds)


def test_an_empty_bus_has_no_kit():
    snapshot = BusModel(load_policy("default"), 100.0).snapshot(103.0)
    assert (snapshot.headline.mode, snapshot.time_s, codes(snapshot)) == ("offline", 3.0, ["no_kit"])
    assert set(states(snapshot).values()) == {"silent"}
    assert set(readings(snapshot).values()) == {(None, None)}


def test_a_stock_bus_is_named():
    snapshot = hearing_only(can.Message(arbitration_id=0x415, data=bytes(8), is_extended_id=False))
    assert "stock Ford bus" in snapshot.blockers[0].message


def test_commands_without_a_kit_are_not_driving():
    snapshot = hearing_only(encode(SteeringCommand(enable=True, rate_degps=20)))
    assert (snapshot.headline.mode, snapshot.events.total) == ("offline", 0)


@pytest.mark.rule("BUS-3")
@pytest.mark.parametrize("kind", ["is_error_frame", "is_remote_frame", "is_extended_id", "is_fd"])
def test_other_kinds_of_frame_are_not_reports(kind):
    flags = {"is_extended_id": False, kind: True}
    snapshot = hearing_only(can.Message(arbitration_id=0x065, data=bytes(8), **flags))
    assert states(snapshot)["steering"] == "silent"


def test_standby_shows_the_firmware_and_every_blocker_of_the_core():
    bench = Bench(car=CarConfig.mkz(steering_firmware="2.6.0"))
    ready = bench.watch(1.5)
    assert "ready to engage" in ready.headline.text
    assert ready.modules[0] == ("steering", "2.6.0", "disabled")
    blocked = bench.block_in_many_ways()
    assert len(blocked.blockers) > 10
    assert blocked.blockers == bench.rig.status.blockers


@pytest.mark.parametrize("policy", ["default", "watchdog"])
@pytest.mark.parametrize("car", [CarConfig.mkz, CarConfig.aviator])
def test_a_node_that_drives_rightly_raises_no_alarm(policy, car):
    bench = Bench(policy, car(gear="drive"))
    snapshot = bench.engage()
    assert snapshot.headline == ("engaged", "another node is driving: steering, brake, throttle", "driving")
    assert readings(snapshot)["steering"] == pytest.approx((math.degrees(0.1),) * 2, abs=0.5)
    assert readings(snapshot)["throttle"] == pytest.approx((10, 10), abs=1)
    snapshot = bench.watch(2, lambda rig: (rig.submit(Steer(angle_rad=0)), rig.submit(Brake(decel_mps2=2))))
    assert readings(snapshot)["brake"] == pytest.approx((2, 2), abs=0.1)
    if policy == "default":
        bench.rig.disengage()
        assert bench.watch(1).headline.mode == "standby"
    assert bench.texts("blocker") == bench.texts("violation") == []


def test_the_ulc_is_asked_for_a_speed():
    snapshot = Bench("ulc").engage(lambda rig: rig.submit(Ulc(speed_mps=3, yaw_rate_radps=0)))
    assert (states(snapshot)["ulc"], readings(snapshot)["speed"][0]) == ("active", pytest.approx(3))
    assert (snapshot.blockers, snapshot.violations.total) == ((), 0)


@pytest.mark.parametrize(
    ("command", "name", "asked"),
    [
        (BrakeCommand(0.326, PedalUnit.NONE, enable=True), "brake", 3412),
        (BrakeCommand(0.5, PedalUnit.PERCENT, enable=True), "brake", 1706),
        (ThrottleCommand(0.8, PedalUnit.NONE, enable=True), "throttle", 100),
    ],
)
def test_other_clients_units_are_converted(command, name, asked):
    bench = Bench()
    bench.watch(1.5)
    bench.model.hear(encode(command), bench.rig.now)
    scale = load_policy("default").brake.torque_nm_per_mps2 if name == "brake" else 1
    assert readings(bench.model.snapshot(1.5))[name][0] * scale == pytest.approx(asked, rel=0.01)


def test_an_override_is_shown_with_its_cause():
    bench = Bench()
    bench.engage()
    bench.rig.car.driver.grab_wheel()
    snapshot = bench.watch(1)
    assert snapshot.headline.mode == states(snapshot)["steering"] == "overridden"
    assert codes(snapshot) == ["driver_on_wheel"]
    assert bench.texts("event")[-1].endswith("the driver overrode the steering")


@pytest.mark.parametrize("policy", ["default", "watchdog"])
def test_a_watchdog_event_is_shown_until_it_is_cleared(policy):
    bench = Bench(policy)
    bench.engage()
    bench.rig.car.faults.trip_watchdog()
    snapshot = bench.watch(0.5)
    assert (snapshot.headline.mode, codes(snapshot)) == ("watchdog_event", ["watchdog_event"])
    assert "is braking" in snapshot.headline.text
    bench.rig.car.driver.press_brake()
    bench.watch(2)
    bench.rig.car.driver.let_go()
    bench.rig.car.driver.press_ok()
    assert codes(bench.watch(1)) == []


def test_a_node_that_holds_en_against_the_driver_is_a_blocker_and_a_violation():
    car, model = SimulatedCar(), BusModel(load_policy("default"), 0.0)
    car.at(2.0, car.driver.grab_wheel)
    insisting = encode(SteeringCommand(enable=True, rate_degps=20))
    for step in range(200):
        car.receive(insisting, step / 50)
        for frame in (insisting, *car.step(step / 50)):
            model.hear(frame, step / 50)
    snapshot = model.snapshot(4.0)
    assert "second_commander" in codes(snapshot)
    assert "enabled_after_override" in [entry.code for entry in snapshot.violations.latest]


def test_violations_are_those_of_the_monitors_policy():
    bench = Bench(judged_by="steering-only")
    assert bench.engage().violations.latest[0][1::2] == ("axis_not_given", "LIM-8")


def test_a_module_that_falls_silent_while_others_drive_is_a_problem():
    bench = Bench()
    bench.engage()
    bench.rig.car.faults.silence("throttle")
    snapshot = bench.watch(0.3, drive)
    assert (states(snapshot)["throttle"], codes(snapshot)) == ("silent", ["report_timeout"])


@pytest.mark.parametrize("other_traffic", [False, True])
def test_a_kit_that_vanishes_is_not_left_engaged(other_traffic):
    bench = Bench()
    bench.engage()
    other = can.Message(arbitration_id=0x415, data=bytes(8), is_extended_id=False)
    bench.deliver = lambda entry: other_traffic and bench.model.hear(other, entry.time_s)
    snapshot = bench.watch(0.7, drive)
    assert set(states(snapshot).values()) == {"silent"}
    assert (snapshot.driving, snapshot.violations.total) == (False, 0)
    assert set(readings(snapshot).values()) == {(None, None)}


def weave(rig):
    rig.submit(Steer(angle_rad=math.copysign(2, math.sin(3 * rig.now))))
    rig.submit(Brake(decel_mps2=1))


@pytest.mark.parametrize("told", [True, False])
def test_lost_frames_are_said_and_raise_no_violation(told):
    bench = Bench("watchdog")
    bench.engage(weave)
    bench.rig.run(0.07, weave)
    lost = bench.rig.wire[:]
    bench.rig.wire.clear()
    if told:
        bench.model.lose(len(lost), bench.rig.now)
    snapshot = bench.watch(2, weave)
    assert bool(snapshot.violations.total) is not told
    if told:
        assert snapshot.frames_lost == len(lost)
        assert [entry.code for entry in snapshot.events.latest] == ["engaged", "frames_lost"]


@pytest.mark.parametrize("stall_s", [0.03, 0.045, 0.07, 0.09, 0.2])
def test_a_reader_that_stalls_raises_no_violation(stall_s):
    bench = Bench("watchdog")
    bench.engage(weave)

    def late(entry):
        phase_s = entry.time_s % 0.513
        bench.model.hear(entry.frame, entry.time_s + max(stall_s - phase_s, 0))

    bench.deliver = late
    assert bench.watch(4, weave).violations.latest == ()
    assert bench.texts("event") == ["engaged"]


def test_a_bus_fault_is_shown_with_its_remedy_until_it_ends():
    bench = Bench()
    bench.watch(1.5)
    bench.model.set_bus_fault("the interface is down; bring it up", 1.5)
    snapshot = bench.watch(0.1)
    assert (snapshot.headline.mode, snapshot.blockers[0].remedy) == ("bus_failure", "bring it up")
    bench.model.set_bus_fault(None, 1.6)
    assert bench.watch(1).headline.mode == "standby"


def test_beside_a_gateway_its_mode_and_reason_are_shown():
    bench = Bench(beside_gateway=True)
    assert bench.engage().headline.text == "the client is driving, under guard"
    snapshot = bench.watch(4)
    assert [text.partition(":")[0] for text in bench.texts("mode")][-2:] == ["stopping", "holding"]
    assert bench.rig.status.last_disengagement.detail in snapshot.headline.text
    assert snapshot.blockers == bench.rig.status.blockers


@pytest.mark.parametrize(("beside_gateway", "who"), [(True, "the supervisor"), (False, "the client")])
def test_a_release_is_credited_to_whoever_commands_the_car(beside_gateway, who):
    bench = Bench(beside_gateway=beside_gateway)
    bench.engage()
    bench.rig.disengage()
    bench.watch(0.5)
    assert bench.texts("event")[-1].endswith(f"{who} released the car, with the chime")


def test_histories_are_bounded_but_counted():
    model = BusModel(load_policy("default"), 0.0)
    for second in range(KEPT_ENTRIES + 50):
        model.set_bus_fault(f"fault {second}", second)
    events = model.snapshot(300).events
    assert (events.total, len(events.latest)) == (KEPT_ENTRIES + 50, KEPT_ENTRIES)


def test_beside_a_gateway_the_headline_says_what_a_shutdown_waits_for():
    bench = Bench("watchdog", beside_gateway=True)
    bench.engage()
    bench.rig.core.shutdown(bench.rig.now)
    assert bench.watch(0.5).headline.text == "shutting down: take over with the brake pedal"
    bench.rig.car.driver.press_brake()
    assert bench.watch(0.5).headline.text == "shutting down: stop and shift to Park"
