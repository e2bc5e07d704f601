import random
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbw_supervisor.assurance.wire import PROPERTIES, WireMonitor
from dbw_supervisor.assurance.wire.steering import envelope
from dbw_supervisor.policy import load_policy, shipped_policies
from dbw_supervisor.protocol import (
    BrakeCommand,
    Firmware,
    Gear,
    GearCommand,
    Id,
    Module,
    Platform,
    ThrottleCommand,
    Version,
)
from dbw_supervisor.recordings import open_recording
from tests.assurance.wire.clients import Unguarded, brake, cruise, idle, raw, steer, throttle
from tests.assurance.wire.drives import judge, random_drive
from tests.assurance.wire.violations import VIOLATIONS, engaged, ulc

DEFAULT = load_policy("default")


def broken(frames, policy=DEFAULT, monitor=None, **options):
    monitor = monitor or WireMonitor(policy, **options)
    found = [violation for frame in frames for violation in monitor.observe(*frame[:3])]
    return [violation.property for violation in (*found, *monitor.finish(frames[-1].time_s))]


@pytest.mark.parametrize("name", VIOLATIONS)
def test_each_bad_drive_is_one_violation_of_its_property(name):
    drive, policy, properties = VIOLATIONS[name]
    assert broken(drive().frames, policy) == properties


@pytest.mark.rule("LIM-1", "LIM-2", "STR-1", "REA-1", "REA-8")
@pytest.mark.parametrize("policy", shipped_policies())
def test_the_real_supervisor_breaks_nothing(policy):
    for seed in (0, 5, 6) if policy == "test-track" else (0, 3):
        rig, asked = random_drive(policy, f"{policy}{seed}")
        assert any(transition.target == "engaged" for transition in rig.transitions)
        assert judge(policy, rig, asked) == judge(policy, rig, guarded=False) == []


@pytest.mark.parametrize(("grade", "strength"), [(-0.12, 1.25), (0.12, 0.75)])
def test_a_healthy_noisy_car_on_a_hill_breaks_nothing(grade, strength):
    car = {"noise": 1, "grade": grade, "brake_strength": strength, "throttle_strength": strength}
    drive = Unguarded(22, full_bus=True, **car).run(3, [brake(), throttle(0.25)])
    drive.car.faults.wheel_spin(8, "both")
    drive.car.faults.glitch("steering", "speed_mps", 0)
    drive.run(1.5, [brake(), throttle(0.25)]).car.faults.clear()
    assert broken(drive.run(3, [brake(), throttle()]).run(9, [brake(2400), throttle()]).frames) == []


@pytest.mark.reference
def test_a_real_car_s_speeds_are_compared_and_agree(shared):
    monitor = WireMonitor(DEFAULT)
    with open_recording(shared / "recordings" / "manual-drive.log") as recording:
        assert broken(list(recording), monitor=monitor) == []
    assert "speed_disagreement" not in monitor.unjudged


@pytest.mark.parametrize("guarded", [False, True])
def test_the_brake_alone_may_hold_the_car_after_cancel_but_not_after_a_pedal(guarded):
    drive = Unguarded(0, gear="drive").run(3, [brake(900)])
    drive.car.driver.press_cancel()
    assert broken(drive.run(1, [brake(900)]).frames, guarded=guarded) == []
    drive.car.driver.press_brake()
    assert broken(drive.run(0.5, [brake(900)]).frames, guarded=guarded) == ["enabled_after_override"]


def test_a_ulc_whose_brake_is_off_holds_nothing_and_must_let_go_after_cancel():
    policy, pedals_alone = load_policy("ulc"), ulc(steering=False)
    drive = Unguarded()
    drive.car.faults.never_enable("brake")
    assert broken(drive.run(0.3, pedals_alone).frames, policy) == []
    drive.car.driver.press_cancel()
    assert broken(drive.run(0.5, pedals_alone).frames, policy) == ["enabled_after_override"]


def late_release():
    drive = engaged()
    drive.car.driver.grab_wheel()
    while not any(frame.id == Id.STEERING_REPORT and frame.data[7] & 2 for frame in drive.frames[-12:]):
        drive.run(0.01, cruise() if round(drive.now * 100) % 2 == 0 else [])
    return drive.run(0.01, []).run(0.2, idle())


def throttle_in_a_shift():
    drive = Unguarded(0).run(0.6, [brake(900), throttle()])
    drive.car.faults.stall_shifts()
    return drive.send(GearCommand(Gear.DRIVE)).run(0.2, [brake(), throttle(0.2)])


PROMISES = {
    "burst": lambda: engaged().send(*cruise(), *cruise(), *cruise()),
    "period": lambda: engaged().run(0.02, []).run(0.1, cruise()),
    "steering_svel": lambda: Unguarded().run(0.2, [steer(rate_degps=None)]),
    "steering_rate": lambda: Unguarded().run(0.2, [steer()]).run(0.4, lambda turn: [steer(1.7 * turn)]),
    "steering_angle": lambda: (
        Unguarded(25)
        .run(0.7, lambda turn: [steer(min(28, turn * 0.75))])
        .run(0.2, lambda turn: [steer(min(28, 26 + turn * 0.5))])
    ),
    "clear_while_enabled": lambda: engaged().run(0.1, cruise(clear=True)),
    "silent_handover": lambda: engaged().run(0.5, idle()),
    "enabled_after_override": late_release,
    "throttle_during_shift": throttle_in_a_shift,
    "counter": lambda: Unguarded().run(0.2, lambda turn: cruise(count=turn)),
    "reserved_bits": lambda: Unguarded().run(0.2, [raw(steer(), set_bit=22)]),
}


@pytest.mark.parametrize("name", PROMISES)
def test_only_the_supervisor_is_held_to_its_promises(name):
    frames = PROMISES[name]().frames
    assert broken(frames, guarded=True) == [name]
    assert broken(frames) == []


def test_every_property_is_provoked_and_documented():
    assert {name for *_, names in VIOLATIONS.values() for name in names} | set(PROMISES) == set(PROPERTIES)
    page = (Path(__file__).parents[3] / "docs/wire-properties.md").read_text()
    assert dict(re.findall(r"^\| `(\w+)` \| ([A-Z]+-\d+) ", page, re.MULTILINE)) == PROPERTIES


def test_a_release_is_not_silent_if_asked_for_or_heard():
    monitor = WireMonitor(DEFAULT, guarded=True)
    drive = engaged()
    monitor.asked(drive.now)
    assert broken(drive.run(0.5, idle()).frames, monitor=monitor) == []
    assert broken(engaged().run(0.12, idle()[:2]).run(0.5, idle()).frames, guarded=True) == []


def test_only_a_resting_throttle_may_be_left_to_time_out():
    drive = Unguarded().run(0.2, [steer(), brake(), throttle(0.2)]).run(0.12, idle()[:2]).run(0.5, idle())
    assert broken(drive.frames, guarded=True) == ["period"]


def test_an_excused_stall_is_no_gap():
    drive, monitor = engaged().run(0.06, []), WireMonitor(DEFAULT, guarded=True)
    monitor.excuse(drive.now)
    assert broken(drive.run(0.2, cruise()).frames, monitor=monitor) == []


def test_a_breach_that_comes_back_later_is_a_second_violation():
    drive = Unguarded().run(3, [throttle(0.9)]).run(1.5, [throttle()]).run(0.1, [throttle(0.9)])
    assert broken(drive.frames) == ["throttle_limit"] * 2


def test_the_envelope_at_motorway_speed():
    assert envelope(DEFAULT, Platform.FORD_CD4, 25)[0] == pytest.approx(27, abs=0.2)
    assert envelope(DEFAULT, Platform.FORD_CD4, 0) == (470, 500)


@pytest.mark.parametrize(("step_deg", "expected"), [(0.7, []), (0.0, ["steering_angle"])])
def test_a_wheel_outside_the_envelope_must_come_back(step_deg, expected):
    drive = Unguarded(25).run(1.5, lambda turn: [steer(60 - step_deg * turn)])
    turned = (600).to_bytes(2, "little")
    frames = [
        frame._replace(data=turned + frame.data[2:])
        if frame.id == Id.STEERING_REPORT and frame.time_s < 1.12
        else frame
        for frame in drive.frames
    ]
    assert broken(frames, guarded=True) == expected


def test_the_vendors_driver_is_tolerated():
    sends = [steer(), raw(brake(), set_bit=17), throttle(0.1)]
    drive = Unguarded().run(0.5, sends, period_s=0.05)
    drive.car.driver.grab_wheel()
    drive.run(0.05, sends, period_s=0.05).run(0.3, idle())
    drive.car.driver.let_go()
    clears = [raw(message, length=4) for message in cruise(enable=False, clear=True)]
    assert broken(drive.run(0.3, clears).run(0.5, sends).frames) == []


def test_an_override_of_a_module_that_is_not_in_use_is_disregarded():
    drive = Unguarded().run(0.3, [steer()])
    drive.car.driver.press_brake()
    assert broken(drive.run(0.5, [steer()]).frames) == []


def test_apollo_is_tolerated():
    pedals = [BrakeCommand(0.0, enable=True, brake_lights=True), ThrottleCommand(0.3, enable=True)]
    drive = Unguarded().run(1, [*pedals, steer(10), GearCommand(Gear.DRIVE)], period_s=0.01)
    assert broken(drive.frames) == []


def test_jitter_and_echoes_are_tolerated():
    rng = random.Random(1)
    drive = Unguarded().run(0.6, lambda turn: [steer(1.4 * turn, rate_degps=None, count=turn)])
    frames = [frame._replace(time_s=frame.time_s + rng.uniform(0, 0.009)) for frame in drive.frames]
    frames += [
        frame._replace(time_s=frame.time_s + 0.0005) for frame in frames if frame.id == Id.STEERING_COMMAND
    ]
    assert broken(sorted(frames)) == []


def test_a_hole_in_the_recording_is_not_the_clients_fault():
    frames = Unguarded().run(2, lambda turn: cruise(count=turn)).frames
    monitor = WireMonitor(DEFAULT)
    assert broken([frame for frame in frames if not 2 < frame.time_s < 2.5], monitor=monitor) == []
    assert "holes" in monitor.unjudged["period"]


def test_named_firmware_decides_what_svel_means():
    frames = engaged().run(0.3, [steer(30, rate_degps=140), brake(), throttle()]).frames
    frames = [frame for frame in frames if frame.id != Id.VERSION]
    monitor = WireMonitor(DEFAULT)
    assert broken(frames, monitor=monitor) == ["steering_rate"]
    assert "no version frame" in monitor.unjudged["steering_rate"]
    assert broken(frames, versions=[Version(Module.STEERING, Platform.FORD_CD4, Firmware(2, 1, 0))]) == []


@given(
    st.lists(
        st.tuples(
            st.floats(-0.2, 0.3),
            st.sampled_from(list(Id)),
            st.binary(max_size=9) | st.binary(min_size=8, max_size=8),
        ),
        max_size=60,
    ),
    st.sampled_from(["default", "ulc", "watchdog"]),
    st.booleans(),
)
def test_any_frames_give_only_named_violations(frames, policy, guarded):
    monitor, time_s = WireMonitor(load_policy(policy), guarded=guarded), 0.0
    for step_s, frame_id, data in frames:
        time_s += step_s
        assert all(PROPERTIES[v.property] == v.rule for v in monitor.observe(time_s, frame_id, data))
    assert monitor.unjudged.keys() <= PROPERTIES.keys()


def test_the_manuals_example_runs():
    page = (Path(__file__).parents[3] / "docs/wire-properties.md").read_text()
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    names = {}
    exec(example, names)
    assert names["violation"].time_s == 0
