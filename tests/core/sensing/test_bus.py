"""What counts as a kit, as a report, as the time, and as another commander."""

import can
import pytest

from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import Shift, Steer, Throttle
from dbw_supervisor.protocol import (
    BrakeCommand,
    BrakeReport,
    Firmware,
    Gear,
    GearCommand,
    GearReport,
    MiscReport,
    Module,
    Platform,
    Side,
    SteeringCommand,
    SteeringReport,
    ThrottleCommand,
    ThrottleReport,
    TurnSignalCommand,
    UlcCommand,
    Version,
    encode,
    encode_data,
    frame_id,
)
from tests.support.bench import (
    MODULES,
    Bench,
    changed,
    codes,
    cruise,
    hold,
    sends,
    told,
    ulc_cruise,
)

rule = pytest.mark.rule
CD4 = Platform.FORD_CD4
EVERY_REPORT = (*MODULES, "gear", "misc", "brake_info", "ulc", "licence", "version")
NOT_REPORTS = {
    "error": {"is_error_frame": True},
    "remote": {"is_remote_frame": True},
    "extended": {"is_extended_id": True},
    "fd": {"is_fd": True},
}


def spoiled(message, how):
    frame = encode(message)
    if how in NOT_REPORTS:
        for name, value in NOT_REPORTS[how].items():
            setattr(frame, name, value)
    else:
        frame.data, frame.dlc = frame.data[:how], how
    return frame


def refusal(bench):
    """Why the supervisor stays offline, having checked that it does, in silence."""
    bench.run(2.1)
    decision = bench.engage()
    assert (bench.mode, decision.verdict, bench.sent(since=0)) == ("offline", "denied", [])
    [reason] = decision.reasons
    return reason.code, reason.message


@rule("BUS-1")
def test_a_new_supervisor_is_offline_and_silent():
    core = Supervisor(changed())
    assert (core.next_deadline, core.status.time_s, core.status.active) == (0, 0, False)
    assert (core.tick(5.0), core.status.mode) == ([], "offline")
    assert told(core.engage(5.0).reasons) == [("no_kit", "no version frame (0x07F) has been heard")]
    assert core.next_deadline == pytest.approx(5.02)


@rule("BUS-1")
@pytest.mark.parametrize(
    ("frame_id", "message"),
    [
        (0x091, "the bus has traffic but no version frame (0x07F); a stock Ford bus looks like this"),
        (0x6C0, "the bus has ids of Dataspeed's next generation, DBW2, which is another protocol"),
    ],
)
def test_a_foreign_bus_is_named_and_logged_once_after_two_seconds(frame_id, message):
    core, notices = Supervisor(changed()), []
    core.subscribe_notices(notices.append)
    for step in range(60):
        core.receive(can.Message(arbitration_id=frame_id, is_extended_id=False, data=bytes(8)), step / 8)
        assert core.tick(step / 8) == []
    [blocker] = core.status.blockers
    assert (blocker.code, blocker.message) == ("no_kit", message)
    assert [(each.time_s, each.code, each.message) for each in notices] == [(2.0, "no_kit", str(blocker))]


@rule("BUS-1")
@pytest.mark.parametrize("module", [Module.STEERING, Module.PEDAL_BRAKE, Module.THROTTLE])
def test_nothing_is_sent_without_a_version_frame_from_every_module(module):
    bench = Bench()
    bench.replace(Version, lambda each: None if each.module is module else encode(each))
    name = module.removeprefix("pedal_")
    assert refusal(bench) == ("no_kit", f"no version frame from the {name} module")


@rule("BUS-1")
def test_nothing_is_sent_until_every_report_has_been_heard_too():
    bench = Bench()
    bench.car.faults.silence("throttle")
    bench.car.faults.silence("gear")
    assert refusal(bench) == ("no_kit", "no report from: gear, throttle")
    bench.car.faults.clear()
    bench.run(0.1)
    assert (bench.mode, len(bench.sent()) > 0) == ("standby", True)


@rule("BUS-1", "BUS-2")
def test_a_kit_that_is_gone_for_two_seconds_is_forgotten_and_must_identify_itself_again():
    bench = Bench.ready()
    for report in EVERY_REPORT:
        bench.car.faults.silence(report)
    assert bench.mode_at(2.099) == "standby"
    assert bench.mode_at(2.101) == "offline"
    assert (bench.status.kit.firmware, bench.status.kit.platform, bench.status.kit.vin) == ({}, None, None)
    bench.mark().car.faults.clear()
    bench.run(0.85)
    assert (bench.mode, bench.sent()) == ("offline", [])
    bench.wait_ready()
    assert bench.engage()


@rule("BUS-2")
@pytest.mark.parametrize(
    ("policy", "car", "words"),
    [
        ({}, {"steering_firmware": "1.9.9"}, "steering module has firmware 1.9.9"),
        ({}, {"throttle_firmware": "1.9.9"}, "throttle module has firmware 1.9.9"),
        ({}, {"brake_firmware": "2.0.6"}, "update it to 2.0.7"),
        ({"kit": {"brake": "acc_aeb"}}, {}, "the brake is pedal_emulator, not the pinned acc_aeb"),
        ({"kit": {"steering_firmware": "2.3.1"}}, {}, "the steering firmware is 2.3.0, not the pinned 2.3.1"),
        ({"vehicles": {"ford_u6": None}}, {"model": "aviator"}, "no geometry in vehicles.ford_u6"),
    ],
)
def test_an_unsupported_kit_gets_no_frame_and_a_reason(policy, car, words):
    bench = Bench(changed(**policy), **car)
    code, message = refusal(bench)
    assert code == "unsupported_kit"
    assert words in message
    assert len(bench.noticed("unsupported_kit")) == 1


@rule("BUS-2")
def test_a_kit_for_an_unknown_platform_is_refused():
    bench = Bench()
    bench.replace(
        Version, lambda each: can.Message(0, 0x07F, False, data=[encode(each).data[0], 99, 2, 0, 3, 0, 0, 0])
    )
    assert "unknown vehicle platform" in refusal(bench)[1]
    assert bench.noticed("firmware")[0].message == "pedal_brake firmware 2.3.0 on unknown"


@rule("BUS-2")
def test_a_second_kind_of_brake_is_refused_until_it_has_been_silent_for_3_5_s():
    bench = Bench()
    bench.hear(Version(Module.ACC_BRAKE, CD4, Firmware(2, 3, 0)))
    assert refusal(bench) == ("unsupported_kit", "both kinds of brake module are on the bus")
    assert bench.mode_at(3.95) == "offline"
    assert bench.mode_at(4.05) == "standby"
    assert (bench.status.kit.brake_kind, "acc_brake" in bench.status.kit.firmware) == (
        "pedal_emulator",
        False,
    )


@rule("BUS-2")
def test_pins_that_match_the_kit_and_the_oldest_supported_firmware_engage():
    policy = changed(kit={"brake": "pedal_emulator", "steering_firmware": "2.0.0"})
    bench = Bench.engaged(
        policy, steering_firmware="2.0.0", throttle_firmware="2.0.0", brake_firmware="2.0.7"
    )
    assert bench.enabled == set(MODULES)


@rule("BUS-2", "LIM-2")
@pytest.mark.parametrize(
    ("car", "brake_type", "svel"),
    [
        ({"steering_firmware": "2.1.9"}, 3, 250),
        ({"steering_firmware": "2.2.0"}, 3, 125),
        ({"steering_firmware": "2.6.0"}, 3, 125),
        ({"model": "aviator"}, 6, 125),
        ({"model": "aviator", "steering_firmware": "1.1.0"}, 6, 125),
    ],
    ids=str,
)
def test_the_frames_speak_the_dialect_of_the_version_frames(car, brake_type, svel):
    bench = Bench.engaged(client=hold, **car)
    data = {each.frame.arbitration_id: each.frame.data for each in bench.wire}
    assert (data[0x060][2] >> 4, data[0x064][3]) == (brake_type, svel)


@rule("BUS-2")
@pytest.mark.parametrize(
    ("firmware", "pin", "alerts"),
    [("2.4.9", "auto", 0), ("2.5.0", "auto", 1), ("2.5.0", False, 0), ("2.4.9", True, 1)],
)
def test_the_alert_bit_is_sent_only_to_firmware_that_has_it_or_by_a_pin(firmware, pin, alerts):
    bench = Bench.engaged(changed(kit={"alert_bit": pin}), speed_mps=10, steering_firmware=firmware)
    bench.run(0.4)
    assert max(each.frame.data[2] >> 6 for each in bench.wire if each.frame.arbitration_id == 0x064) == alerts


@rule("BUS-2", "BUS-4")
@pytest.mark.parametrize(
    ("firmware", "pin", "speed_mps"),
    [
        ("2.3.0", "auto", None),
        ("2.6.0", "auto", -0.01 / 3.6),
        ("2.3.0", True, -0.01 / 3.6),
        ("2.6.0", False, None),
    ],
)
def test_a_raw_speed_of_0xffff_is_unknown_unless_the_speed_is_signed(firmware, pin, speed_mps):
    bench = Bench.ready(changed(kit={"signed_speed": pin}), steering_firmware=firmware)
    frame = encode(SteeringReport())
    frame.data[4:6] = b"\xff\xff"
    bench.core.receive(frame, bench.now)
    assert bench.status.vehicle.speed_mps == pytest.approx(speed_mps)


@rule("BUS-2")
@pytest.mark.parametrize("firmware", ["2.3.0", "2.6.0"])
def test_the_speed_is_negative_in_reverse_on_any_firmware(firmware):
    bench = Bench.engaged(gear="reverse", speed_mps=-2, steering_firmware=firmware)
    assert bench.status.vehicle.speed_mps == pytest.approx(bench.car.speed_mps, abs=0.02)


@rule("BUS-2", "REA-5")
def test_a_kit_whose_dialect_changes_during_an_engagement_is_a_fault():
    bench = Bench.engaged(speed_mps=10)
    bench.hear(Version(Module.SHIFTER, CD4, Firmware(9, 0, 0)))
    bench.hear(Version(Module.THROTTLE, CD4, Firmware(2, 3, 1)))
    bench.core.receive(can.Message(0, 0x07F, False, data=[99, 0, 1, 0, 0, 0, 0, 0]), bench.now)
    assert bench.mode == "engaged"
    bench.hear(Version(Module.STEERING, CD4, Firmware(2, 1, 0)))
    assert bench.mode == "faulted"
    assert (
        bench.status.last_disengagement.detail
        == "A module reported a fault: the kit's version frames have changed."
    )


@rule("BUS-3")
@pytest.mark.parametrize("how", [*NOT_REPORTS, 7, 0])
@pytest.mark.parametrize("kind", [SteeringReport, BrakeReport, ThrottleReport])
def test_an_error_remote_extended_fd_or_short_frame_neither_informs_nor_refreshes(how, kind):
    bench = Bench.engaged(speed_mps=10)
    bench.replace(kind, lambda each: spoiled(each._replace(override=True), how))
    bench.run(0.12, cruise)
    assert (bench.path(), bench.cause) == (["faulted"], "report_timeout")


@rule("BUS-3", "BUS-1")
@pytest.mark.parametrize("how", [*NOT_REPORTS, 7])
def test_such_a_frame_identifies_no_kit(how):
    bench = Bench()
    bench.replace(Version, lambda each: spoiled(each, how))
    bench.run(0.2)
    assert (codes(bench.status), bench.sent()) == (["no_kit"], [])


@rule("BUS-3", "BUS-4")
def test_a_report_of_doors_that_is_too_short_to_hold_them_does_not_pass_for_closed_doors():
    bench = Bench()
    bench.replace(MiscReport, lambda each: spoiled(each, 3))
    bench.run(0.3)
    assert not bench.engage()


@rule("BUS-3")
@pytest.mark.parametrize("kind", [GearReport, MiscReport])
def test_an_empty_first_report_is_not_a_report(kind):
    bench = Bench()
    bench.replace(kind, lambda each: spoiled(each, 0))
    bench.run(0.2)
    assert (bench.mode, bench.sent()) == ("offline", [])


@rule("BUS-4", "REA-5")
@pytest.mark.parametrize(
    ("fault", "detail"),
    [("unknown_speed", "the speed is unknown"), ("unknown_angle", "the steering angle is unknown")],
)
def test_an_unknown_speed_or_angle_freezes_the_wheel_and_is_a_fault_after_100_ms(fault, detail):
    client = sends(Steer.from_degrees(100), Throttle(fraction=0.2))
    bench = Bench.engaged(speed_mps=10, client=client)
    getattr(bench.car.faults, fault)()
    bench.run(0.02, client)
    bench.mark().run(0.06, client)
    assert (bench.mode, len({each.angle_deg for each in bench.sent(SteeringCommand)})) == ("engaged", 1)
    bench.run(0.045, client)
    assert bench.mode == "faulted"
    assert bench.status.last_disengagement.detail == f"A module reported a fault: {detail}."


@rule("BUS-4", "LIM-5", "LIM-6")
def test_while_the_speed_is_unknown_nothing_but_the_brake_passes():
    bench = Bench.engaged(gear="drive", client=cruise)
    bench.car.faults.unknown_speed()
    bench.run(0.02)
    bench.mark().run(0.02)
    assert bench.sent(ThrottleCommand)[0].value == 0
    assert [
        told(bench.submit(each).reasons)[0]
        for each in (Steer(angle_rad=1), Throttle(fraction=0.1), Shift(gear="park"))
    ] == [
        ("unknown_value", "the wheel is held while the speed is unknown"),
        ("unknown_value", "no throttle while the speed is unknown"),
        ("unknown_value", "no shift while the gear or the speed is unknown"),
    ]
    assert [each.verdict for each in hold(bench)] == ["denied", "passed"]


@rule("BUS-4")
def test_a_command_that_skipped_validation_is_denied():
    bench = Bench.engaged(speed_mps=10)
    decision = bench.submit(Steer.model_construct(angle_rad=float("nan"), max_rate_radps=None))
    [(code, message)] = told(decision.reasons)
    assert (decision.verdict, code, "finite" in message) == ("denied", "invalid_command", True)
    bench.run(0.1)
    assert (bench.mode, bench.last(SteeringCommand).angle_deg) == ("engaged", 0)


@rule("BUS-5")
@pytest.mark.parametrize("timestamp", [0.0, 1e12, float("nan")])
def test_a_frames_timestamp_and_direction_mean_nothing(timestamp):
    def restamped(message):
        frame = encode(message)
        frame.timestamp, frame.is_rx = timestamp, False
        return frame

    bench = Bench.engaged(speed_mps=10)
    bench.replace(SteeringReport, restamped)
    bench.run(0.3, cruise)
    assert bench.mode == "engaged"
    bench.car.faults.silence("steering")
    bench.run(0.12, cruise)
    assert bench.mode == "faulted"


@rule("BUS-5")
@pytest.mark.parametrize("start_s", [-1000.0, 3e7, 1.7e9])
def test_the_clock_may_start_anywhere(start_s):
    bench = Bench()
    bench.now = start_s
    for step in range(60):
        bench.stall(start_s + step * 0.01 - bench.now)
        if step == 10:
            assert bench.core.engage(bench.now)
        if step < 30:
            hold(bench)
        bench.tick()
    assert bench.path() == ["standby", "engaging", "engaged", "stopping", "holding"]
    assert bench.status.last_disengagement.time_s - start_s == pytest.approx(0.5, abs=0.011)


@rule("BUS-5", "STR-1")
def test_a_step_back_of_the_clock_sends_nothing_and_keeps_nothing_fresh():
    bench = Bench.engaged(speed_mps=10)
    bench.run(0.005)
    assert bench.core.tick(bench.now - 100) == []
    assert bench.core.submit(Steer(angle_rad=0), bench.now - 100)
    assert bench.status.time_s == pytest.approx(bench.now, abs=0.006)
    bench.run(0.25)
    assert (bench.path(), bench.gaps_ms(BrakeCommand)) == (["stopping"], {20})


@rule("BUS-6")
@pytest.mark.parametrize(
    ("message", "frame_id"),
    [
        (BrakeCommand(enable=True), "0x060"),
        (ThrottleCommand(enable=True), "0x062"),
        (SteeringCommand(angle_deg=5, enable=True), "0x064"),
        (GearCommand(gear=Gear.NEUTRAL), "0x066"),
        (UlcCommand(pedals=True), "0x076"),
        (UlcCommand(steering=True), "0x076"),
    ],
)
def test_another_nodes_enabled_command_faults_an_engagement_and_blocks_for_half_a_second(message, frame_id):
    bench = Bench.engaged(speed_mps=10)
    bench.hear(message)
    assert (bench.mode, bench.cause) == ("faulted", "second_commander")
    bench.run(0.499)
    assert told(bench.reset().reasons) == [
        ("second_commander", f"another node sends enabled commands on {frame_id}")
    ]
    bench.run(0.002)
    assert bench.reset()


@rule("BUS-6")
def test_other_commanders_block_engaging_and_are_listed():
    bench = Bench.ready()
    for message in (SteeringCommand(enable=True), BrakeCommand(enable=True)) * 2:
        bench.hear(message)
    assert told(bench.engage().reasons) == [
        ("second_commander", "another node sends enabled commands on 0x060, 0x064")
    ]
    assert bench.mode == "standby"


@rule("BUS-6")
@pytest.mark.parametrize(
    "message",
    [
        BrakeCommand(0.3),
        SteeringCommand(clear=True),
        SteeringCommand(enable=True, from_ulc=True),
        GearCommand(clear=True),
        GearCommand(gear=Gear.DRIVE, from_ulc=True),
        TurnSignalCommand(Side.LEFT),
        UlcCommand(speed_mps=3),
    ],
    ids=repr,
)
def test_frames_that_enable_nothing_and_the_ulcs_own_are_no_second_commander(message):
    bench = Bench.engaged(speed_mps=10)
    bench.hear(message)
    assert bench.mode == "engaged"


@rule("BUS-6", "BUS-5")
@pytest.mark.parametrize(("policy", "client"), [("watchdog", cruise), ("ulc", ulc_cruise(10))])
@pytest.mark.parametrize("delay_s", [0, 0.4])
def test_our_own_echo_and_duplicated_reports_change_nothing(policy, client, delay_s):
    bench = Bench.engaged(policy, speed_mps=10)
    echoed = 0
    for _ in range(60):
        start = len(bench.wire)
        bench.run(0.01, client)
        for each in bench.wire[start:]:
            if each.sender == "car":
                bench.core.receive(each.frame, bench.now)
        while echoed < len(bench.wire) and bench.wire[echoed].time_s <= bench.now - delay_s:
            if bench.wire[echoed].sender == "supervisor":
                bench.core.receive(bench.wire[echoed].frame, bench.now)
            echoed += 1
    assert bench.transitions == []


@rule("BUS-6")
def test_a_copy_of_our_frame_long_after_we_sent_it_is_another_nodes():
    bench = Bench.engaged(client=hold)
    bench.submit(Shift(gear="drive"))
    bench.run(0.499, hold)
    bench.hear(GearCommand(gear=Gear.DRIVE))
    assert bench.mode == "engaged"
    bench.run(0.002, hold)
    bench.hear(GearCommand(gear=Gear.DRIVE))
    assert bench.cause == "second_commander"


@rule("BUS-1")
def test_a_bus_failure_before_the_kit_has_reported_starts_no_frames():
    bench = Bench()
    bench.car.faults.silence("steering")
    bench.core.set_problem("bus_failure", "gone", bench.now)
    bench.run(0.2)
    assert bench.sent() == []


@rule("BUS-3")
@pytest.mark.parametrize(("kind", "length"), [(GearReport, 1), (MiscReport, 3)])
def test_a_report_of_legacy_length_from_later_firmware_is_no_report(kind, length):
    bench = Bench.engaged(speed_mps=10)
    bench.replace(kind, lambda each: can.Message(0, frame_id(each), False, data=encode_data(each)[:length]))
    bench.run(0.3, cruise)
    assert bench.mode == "faulted"


@rule("BUS-2")
def test_a_brake_whose_version_frames_pause_is_still_the_same_brake():
    bench = Bench.engaged()
    bench.replace(Version, lambda each: None if each.module == "pedal_brake" else encode(each))
    bench.run(5, hold)
    assert (bench.mode, bench.status.kit.firmware["pedal_brake"]) == ("engaged", "2.3.0")


@rule("BUS-1", "LIM-11")
@pytest.mark.parametrize(
    ("policy", "module", "name"),
    [
        ("steering-only", "pedal_brake", "brake"),
        (changed(axes={"brake_cancels": False}), "pedal_brake", "brake"),
        ("default", "steering", "steering"),
        ("default", "throttle", "throttle"),
    ],
)
def test_the_needed_module_that_sends_no_version_frame_is_named(policy, module, name):
    bench = Bench(policy)
    bench.replace(Version, lambda each: None if each.module == module else encode(each))
    bench.core.set_problem("audit_lost", "disk full", bench.now)
    bench.run(0.1)
    assert told(bench.status.blockers) == [
        ("no_kit", f"no version frame from the {name} module"),
        ("audit_lost", "disk full"),
    ]


@rule("BUS-1")
def test_the_reports_that_keep_an_identified_kit_offline_are_named_first():
    bench = Bench("ulc")
    for report in ("gear", "brake", "ulc"):
        bench.car.faults.silence(report)
    bench.core.set_problem("audit_lost", "disk full", bench.now)
    bench.run(0.1)
    assert told(bench.status.blockers) == [
        ("no_kit", "no report from: gear, brake, ULC"),
        ("audit_lost", "disk full"),
    ]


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
