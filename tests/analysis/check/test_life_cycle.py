import random

import pytest

from dbw_supervisor.analysis.check import check_recording, results
from dbw_supervisor.policy import load_policy
from dbw_supervisor.protocol import COMMAND_IDS, Id
from dbw_supervisor.recordings import Frame
from tests.assurance.wire.clients import Unguarded, brake, cruise, idle, steer, throttle, write_log
from tests.assurance.wire.drives import random_drive
from tests.assurance.wire.violations import VIOLATIONS, engaged, ulc

DEFAULT = load_policy("default")


@pytest.fixture
def check(tmp_path):
    def check(frames, policy=DEFAULT, **options):
        return check_recording(write_log(frames, tmp_path / "drive.log"), policy, **options)

    return check


def causes(items):
    return [item.cause for item in items]


def reports_only(frames):
    return [frame for frame in frames if frame.id not in COMMAND_IDS]


def ended_by(action):
    """The client lets go just after the kit has noticed, which takes longer with a pedal."""
    drive = engaged().run(0.3, cruise())
    action(drive.car)
    on_a_pedal = drive.car.driver.brake_torque_nm or drive.car.driver.throttle_fraction
    return drive.run(0.14 if on_a_pedal else 0.06, cruise()).run(0.5, idle())


@pytest.mark.parametrize("name", VIOLATIONS)
def test_an_unguarded_client_is_flagged_for_each_bad_drive(check, name):
    drive, policy, properties = VIOLATIONS[name]
    result = check(drive().frames, policy)
    assert (result.status, [violation.property for violation in result.violations]) == (
        "violations",
        properties,
    )


ENDINGS = [
    (lambda car: car.driver.grab_wheel(), "driver_override", "overrode the steering"),
    (lambda car: car.driver.press_brake(), "driver_override", "overrode the brake"),
    (lambda car: car.driver.press_throttle(), "driver_override", "overrode the throttle"),
    (lambda car: car.faults.flag("brake", "power"), "module_fault", "the brake reports a fault: power"),
    (lambda car: car.faults.trip_watchdog("steering_counter"), "watchdog_event", "STEERING_COUNTER"),
]
ENDINGS_THAT_NEED_COMMANDS = [
    (lambda car: car.driver.press_cancel(), "cancel_button", "pressed cancel"),
    (lambda car: car.driver.shift("neutral"), "driver_shift", "shifted"),
    (lambda car: car.faults.drop_out("throttle"), "unexplained_disable", "the throttle disabled itself"),
]


@pytest.mark.parametrize(("action", "cause", "detail"), ENDINGS + ENDINGS_THAT_NEED_COMMANDS)
def test_an_ending_is_one_event_with_its_cause(check, action, cause, detail):
    result = check(ended_by(action).frames)
    assert causes(result.engagements) == causes(result.events) == [cause]
    assert detail in result.events[0].detail
    assert result.engagements[0].modules == ("steering", "brake", "throttle")
    assert result.engagements[0].start_s == pytest.approx(1.12, abs=0.03)
    assert result.engagements[0].end_s == pytest.approx(1.66, abs=0.07)
    assert result.status == "clean"


@pytest.mark.parametrize(("action", "cause", "detail"), ENDINGS)
def test_reports_alone_give_the_same_causes(check, action, cause, detail):
    result = check(reports_only(ended_by(action).frames))
    assert causes(result.engagements) == causes(result.events) == [cause]
    assert detail in result.engagements[0].detail
    assert result.unjudged["steering_angle"] == "there were no command frames"


def test_a_release_is_the_clients_only_if_the_commands_show_it(check):
    frames = ended_by(lambda car: None).frames
    assert causes(check(frames).engagements) == ["released"]
    assert causes(check(reports_only(frames)).engagements) == ["disabled"]
    assert check(frames).events == check(reports_only(frames)).events == []


def test_a_dead_client_times_every_module_out(check):
    frames = engaged().run(0.5, []).frames
    for result in (check(frames), check(reports_only(frames))):
        assert causes(result.engagements) == ["command_timeout"]
        assert causes(result.events) == ["command_timeout"] * 3


def test_a_module_that_comes_back_after_a_timeout_is_a_new_engagement(check):
    result = check(engaged().run(0.3, []).run(0.3, cruise()).frames)
    assert causes(result.engagements) == ["command_timeout", "record_ends"]


def test_a_silent_module_is_a_report_timeout(check):
    drive = engaged()
    drive.car.faults.silence("brake")
    result = check(drive.run(0.5, cruise()).frames)
    assert causes(result.engagements) == causes(result.events) == ["report_timeout"]


@pytest.mark.parametrize("keep", [list, reports_only])
def test_a_recording_may_start_in_mid_engagement(check, keep):
    drive = Unguarded().run(2, lambda turn: [steer(min(30, turn)), brake(), throttle()])
    drive.car.driver.grab_wheel()
    result = check(
        keep([frame for frame in drive.run(0.04, [steer(30)]).run(0.3, idle()).frames if frame.time_s > 2])
    )
    assert [(each.began_before_recording, each.cause) for each in result.engagements] == [
        (True, "driver_override")
    ]
    assert result.status == "clean"


def test_commands_alone_give_the_engagements(check):
    frames = Unguarded().run(0.5, idle()).run(0.5, cruise()).run(0.3, idle()).frames
    result = check([frame for frame in frames if frame.id in COMMAND_IDS])
    assert [each[:2] for each in result.engagements] == [(0.5, 1.0)]
    assert "no reports" in result.unjudged["life_cycle"]


def test_manual_driving_is_no_override_but_a_fault_is_listed(check):
    drive = Unguarded().run(0.2, idle())
    drive.car.driver.press_brake()
    drive.car.faults.flag("steering", "channel2")
    result = check(drive.run(0.5, idle()).frames)
    assert (result.engagements, causes(result.events)) == ([], ["module_fault"])


def test_a_client_that_enables_one_pedal_at_a_time_stays_engaged(check):
    drive = Unguarded().run(
        1, lambda turn: [steer(), brake(enable=turn % 20 < 10), throttle(enable=turn % 20 >= 10)]
    )
    assert causes(check(drive.frames).engagements) == ["record_ends"]


def test_the_ulc_is_followed(check):
    drive = Unguarded().run(0.5, ulc())
    drive.car.driver.grab_wheel()
    drive.run(0.04, ulc()).run(0.3, ulc(pedals=False, steering=False))
    drive.car.driver.let_go()
    drive.run(0.3, ulc(pedals=False, steering=False, clear=True)).run(0.5, ulc()).run(0.5, [])
    result = check(drive.frames, load_policy("ulc"))
    assert causes(result.engagements) == causes(result.events) == ["driver_override", "command_timeout"]


def test_a_hole_ends_no_engagement_and_blames_no_module(check):
    result = check([frame for frame in engaged().run(2, cruise()).frames if not 2 < frame.time_s < 2.6])
    assert (causes(result.engagements), result.events, result.violations) == (["record_ends"], [], [])
    assert "holes" in result.unjudged["period"]


def test_other_frames_do_not_hide_a_wholly_silent_kit(check):
    frames = engaged().run(3, cruise()).frames
    unrelated = [Frame(2 + turn / 50, Id.TURN_SIGNAL_COMMAND, b"\0") for turn in range(1, 100)]
    result = check([frame for frame in frames if frame.time_s < 2] + unrelated)
    assert causes(result.engagements) == ["report_timeout"]
    assert result.engagements[0].end_s < 2.3


def test_joined_runs_are_both_checked(check):
    frames = ended_by(lambda car: car.driver.grab_wheel()).frames
    result = check(frames * 2)
    assert causes(result.engagements) == ["driver_override"] * 2
    assert "time jumps back" in result.warnings[0]


def test_lists_are_bounded_and_counts_are_not(check, monkeypatch):
    monkeypatch.setattr(results, "MAX_LISTED", 2)
    result = check(Unguarded().run(2, lambda turn: cruise(enable=turn % 20 < 10)).frames)
    assert (len(result.engagements), result.counts["engagements"]) == (2, 5)
    assert "stops after 2" in result.warnings[0]


@pytest.mark.parametrize("policy", ["default", "ulc", "steering-only"])
def test_the_supervisors_own_overrides_are_found_again(check, policy):
    overrides = 0
    for seed in range(3):
        rig, _ = random_drive(policy, f"{policy}{seed}")
        frames = [Frame(t - rig.wire[0].time_s, f.arbitration_id, bytes(f.data)) for t, _, f in rig.wire]
        result = check(frames, load_policy(policy))
        expected = [
            t for t in rig.transitions if t.id.startswith("driver_takes_over") and t.source != "engaging"
        ]
        for transition in expected:
            at_s = transition.time_s - rig.wire[0].time_s
            assert transition.cause in causes(e for e in result.events if abs(e.time_s - at_s) < 0.05)
        assert result.violations == []
        overrides += len(expected)
    assert overrides >= 3


@pytest.mark.parametrize("seed", range(6))
def test_garbled_frames_give_orderly_results(check, seed):
    randomness = random.Random(seed)
    frames = [
        Frame(
            frame.time_s,
            randomness.choice([frame.id, *Id]),
            randomness.randbytes(randomness.choice([8, 8, 8, 4, 1, 0])),
        )
        if randomness.random() < 0.03 * (seed + 1)
        else frame
        for frame in engaged().run(3, cruise()).run(2, ulc()).frames
    ]
    result = check(frames, output="report")
    times = [time_s for each in result.engagements for time_s in each[:2]]
    assert (result.error, result.frames) == (None, len(frames))
    assert times and times == sorted(times)
    assert len(result.drive.disengagements) == len(result.engagements)
