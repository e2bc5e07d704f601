import pytest

from dbw_supervisor.protocol import (
    BrakeKind,
    BrakeReport,
    Dialect,
    Firmware,
    Module,
    Platform,
    SteeringCommand,
    SteeringReport,
    UlcReport,
    Version,
    encode_data,
    unsupported_reason,
)
from tests.protocol.frames import read

CD4, P5, C1, U6 = Platform.FORD_CD4, Platform.FORD_P5, Platform.FORD_C1, Platform.FORD_U6
SIGNED = Dialect(signed_speed=True)


def version(module, platform, firmware):
    return Version(module, platform, Firmware.parse(firmware))


@pytest.mark.parametrize(
    ("platform", "firmware", "step", "alert", "ulc_acceleration", "signed"),
    [
        (CD4, "2.1.99", 2, False, False, False),
        (CD4, "2.2.0", 4, False, False, False),
        (CD4, "2.4.99", 4, False, False, False),
        (CD4, "2.5.0", 4, True, False, False),
        (CD4, "2.5.2", 4, True, False, False),
        (CD4, "2.5.3", 4, True, True, False),
        (CD4, "2.6.0", 4, True, True, True),
        (CD4, "2.10.0", 4, True, True, True),
        (P5, "1.0.9", 2, False, False, False),
        (P5, "1.1.0", 4, False, False, False),
        (P5, "1.4.0", 4, True, False, False),
        (P5, "1.4.3", 4, True, True, False),
        (P5, "1.5.0", 4, True, True, True),
        (C1, "1.1.9", 4, False, False, False),
        (C1, "1.2.2", 4, True, False, False),
        (C1, "1.2.3", 4, True, True, False),
        (C1, "1.3.0", 4, True, True, True),
        (U6, "0.0.2", 4, False, False, False),
        (U6, "1.0.2", 4, False, False, False),
        (U6, "1.0.3", 4, False, True, False),
        (U6, "1.1.0", 4, False, True, True),
        (U6, "2.6.0", 4, False, True, True),
    ],
)
def test_the_steering_firmware_decides(platform, firmware, step, alert, ulc_acceleration, signed):
    assert Dialect.of([version(Module.STEERING, platform, firmware)]) == Dialect(
        steering_rate_step_degps=step,
        has_alert=alert,
        has_ulc_acceleration=ulc_acceleration,
        signed_speed=signed,
    )


@pytest.mark.parametrize(
    "versions",
    [
        [],
        [version(Module.STEERING, CD4, "2.3.0")],
        [version(Module.THROTTLE, CD4, "2.6.0"), version(Module.SHIFTER, CD4, "2.0.0")],
        [version(Module.STEERING, None, "1.0.0"), version(None, CD4, "1.0.0")],
        [version(Module.STEERING, CD4, "2.6.0"), version(Module.STEERING, CD4, "2.3.0")],
        [version(Module.PEDAL_BRAKE, CD4, "2.3.0"), version(Module.ACC_BRAKE, U6, "0.0.2")],
    ],
)
def test_versions_that_settle_nothing_leave_the_datasheets_dialect(versions):
    assert Dialect.of(iter(versions)) == Dialect()


def test_the_brake_module_gives_the_brake_kind():
    assert Dialect.of([version(Module.PEDAL_BRAKE, CD4, "2.0.0")]) == Dialect(BrakeKind.PEDAL_EMULATOR)
    aviator = [version(Module.ACC_BRAKE, U6, "0.0.2"), version(Module.BRAKE_ON_OFF, U6, "0.0.2")]
    assert Dialect.of(aviator) == Dialect(BrakeKind.ACC_AEB)


def test_the_dialects_brake_kind_beats_btype():
    acc = read(0x061, "c800 e803 d007 00 00", Dialect(BrakeKind.ACC_AEB))
    assert acc == BrakeReport(BrakeKind.ACC_AEB, 200, 1, 2)
    pedal = read(0x061, "3333 6666 ffff 01 00", Dialect(BrakeKind.PEDAL_EMULATOR))
    assert pedal == BrakeReport(BrakeKind.PEDAL_EMULATOR, 0.2, 0.4, 1)


def test_the_brake_lights_are_found_in_either_place():
    wide, lit = Dialect(wide_brake_type=True), BrakeReport(BrakeKind.ACC_AEB, brake_lights=True)
    assert read(0x061, "0000 0000 0000 03 00") == read(0x061, "0000 0000 0000 05 00") == lit
    assert read(0x061, "0000 0000 0000 05 00", wide) == lit
    assert not read(0x061, "0000 0000 0000 02 00", wide).brake_lights
    assert encode_data(lit, wide) == bytes.fromhex("0000 0000 0000 05 00")


def test_a_pedal_actuator_is_told_from_an_old_emulator_with_its_brake_lights_on():
    actuator = BrakeReport(BrakeKind.PEDAL_ACTUATOR, 0, 1000, 1000)
    assert read(0x061, "0000 e803 e803 02 00") == actuator
    assert read(0x061, "0000 e803 e803 06 00") == actuator._replace(brake_lights=True)
    assert encode_data(actuator) == bytes.fromhex("0000 e803 e803 02 00")
    assert actuator.decel_mps2(actuator.output, 500) == 2
    ranger = Dialect.of([version(Module.STEERING, Platform.FORD_T6, "0.3.4")])
    assert read(0x061, "0000 0000 0000 02 00", ranger) == BrakeReport(BrakeKind.PEDAL_ACTUATOR)
    assert read(0x061, "3333 6666 6666 02 00") == BrakeReport(BrakeKind.PEDAL_EMULATOR, 0.2, 0.4, 0.4, True)


@pytest.mark.parametrize(
    ("number", "name"),
    {
        3: "Ford Ranger",
        5: "Edge",
        6: "Mach-E",
        7: "P702",
        8: "E-Transit",
        16: "Pacifica",
        17: "Jeep",
        128: "GEM",
        129: "RZR",
        130: "Polaris Ranger",
    }.items(),
)
def test_every_other_platform_is_refused_by_its_name(number, name):
    assert name in unsupported_reason(read(0x07F, f"03 {number:02x} 0100 0000 0000"))


@pytest.mark.parametrize("old", [Module.PEDAL_BRAKE, Module.THROTTLE, Module.STEERING])
def test_the_last_bit_is_a_connector_fault_on_the_old_module_alone(old):
    reports = {Module.PEDAL_BRAKE: 0x061, Module.THROTTLE: 0x063, Module.STEERING: 0x065}
    dialect = Dialect.of(version(module, CD4, "1.9.9" if module is old else "2.0.0") for module in reports)
    for module, frame_id in reports.items():
        report = read(frame_id, "0000 0000 0000 00 80", dialect)
        assert (report.fault_connector, report.timeout) == (module is old, module is not old)
        assert encode_data(report, dialect)[7] == 0x80


@pytest.mark.parametrize(("step", "raw"), [(2, 100), (4, 50)])
def test_the_steering_rate_has_the_firmwares_step(step, raw):
    dialect = Dialect(steering_rate_step_degps=step)
    assert encode_data(SteeringCommand(rate_degps=201.9), dialect)[3] == raw
    assert read(0x064, f"0000 00 {raw:02x} 00000000", dialect).rate_degps == 200


def test_alert_is_sent_only_to_firmware_that_has_it():
    assert encode_data(SteeringCommand(alert=True), Dialect(has_alert=True))[2] == 0x40
    assert encode_data(SteeringCommand(alert=True))[2] == 0


@pytest.mark.parametrize(
    ("raw", "unsigned_kph", "signed_kph"),
    [
        ("ff7f", 327.67, 327.67),
        ("0080", None, None),
        ("0180", -327.67, -327.67),
        ("98fe", -3.6, -3.6),
        ("ffff", None, -0.01),
    ],
)
def test_speed_is_read_with_its_sign(raw, unsigned_kph, signed_kph):
    for dialect, kph in ((Dialect(), unsigned_kph), (SIGNED, signed_kph)):
        speed_mps = read(0x065, f"0000 0000 {raw} 00 00", dialect).speed_mps
        assert speed_mps == (None if kph is None else pytest.approx(kph / 3.6))


@pytest.mark.parametrize(
    ("speed_mps", "unsigned", "signed"),
    [
        (None, "ffff", "0080"),
        (-1, "98fe", "98fe"),
        (-0.01 / 3.6, "0000", "ffff"),
        (1e6, "ff7f", "ff7f"),
        (-1e6, "0180", "0180"),
    ],
)
def test_only_an_unknown_speed_is_written_as_unknown(speed_mps, unsigned, signed):
    assert encode_data(SteeringReport(speed_mps=speed_mps))[4:6].hex() == unsigned
    assert encode_data(SteeringReport(speed_mps=speed_mps), SIGNED)[4:6].hex() == signed


def test_the_ulcs_tracking_bit_became_its_acceleration_mode():
    later = Dialect(has_ulc_acceleration=True)
    assert read(0x078, "0080 0000 0000 0000", later) == UlcReport(acceleration_mode=True)
    assert encode_data(UlcReport(acceleration_mode=True), later)[1] == 0x80
    assert encode_data(UlcReport(tight_tracking=True), later)[1] == 0


@pytest.mark.parametrize(
    ("module", "platform", "firmware"),
    [
        (Module.STEERING, CD4, "2.0.0"),
        (Module.PEDAL_BRAKE, CD4, "2.0.7"),
        (Module.ACC_BRAKE, U6, "0.0.2"),
        (Module.STEERING, U6, "0.0.2"),
        (None, CD4, "0.0.1"),
    ],
)
def test_supported_firmware_has_no_reason_against_it(module, platform, firmware):
    assert unsupported_reason(version(module, platform, firmware)) is None


@pytest.mark.parametrize(
    ("module", "platform", "firmware", "words"),
    [
        (Module.STEERING, None, "2.3.0", ["steering module", "unknown vehicle platform"]),
        (Module.THROTTLE, CD4, "1.9.9", ["throttle module", "1.9.9", "2.0.0 or later"]),
        (Module.PEDAL_BRAKE, CD4, "2.0.6", ["pedal brake module", "2.0.6", "2.0.7 or later"]),
        (Module.PEDAL_BRAKE, CD4, "1.0.0", ["2.0.7 or later"]),
        (Module.PEDAL_BRAKE, U6, "2.3.0", ["pedal brake module", "FORD_U6"]),
    ],
)
def test_a_refusal_names_the_module_and_the_cause(module, platform, firmware, words):
    reason = unsupported_reason(version(module, platform, firmware))
    assert [word for word in words if word not in reason] == []
