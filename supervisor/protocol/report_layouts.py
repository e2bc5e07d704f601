"""The reports whose fields depend on a mode or on the firmware."""

from .codes import BrakeKind, Module
from .dialect import Dialect
from .layout import Layout
from .packing import Values
from .signals import Number, other_scale

_KPH_PER_MPS = 3.6
# The DBC has the speed unsigned, as in the datasheet; later firmware made it two's complement.
_SPEED_MODULUS = 0x10000
_UNKNOWN_SIGNED_SPEED = 0x8000
_UNKNOWN_UNSIGNED_SPEED = 0xFFFF
# A pedal of 0.1, which is below an emulator's rest; as an actuator's torque, it is more than any gives.
_BELOW_ANY_PEDAL = 0xFFFF // 10


class _ModuleReportLayout(Layout):
    """The last bit of a module's report: a timeout, or on legacy firmware a connector fault."""

    modules: frozenset[Module]

    def read_last_bit(self, values: Values, dialect: Dialect) -> None:
        if dialect.legacy_modules.isdisjoint(self.modules):
            values["fault_connector"] = False
        else:
            values["fault_connector"], values["timeout"] = values["timeout"], False

    def write_last_bit(self, values: Values, dialect: Dialect) -> None:
        if not dialect.legacy_modules.isdisjoint(self.modules):
            values["timeout"] = values["fault_connector"]


class BrakeReportLayout(_ModuleReportLayout):
    modules = frozenset({Module.PEDAL_BRAKE, Module.ACC_BRAKE})
    special = ("input", "command", "output")

    def prepare(self) -> None:
        acc_scales = {"input": "TorqueScale", "command": "DecelScale", "output": "DecelScale"}
        self._scales = {
            BrakeKind.PEDAL_EMULATOR: [(name, Number(self.signals[name])) for name in self.special],
            BrakeKind.ACC_AEB: [
                (name, other_scale(self.signals[name], acc_scales[name])) for name in self.special
            ],
            BrakeKind.PEDAL_ACTUATOR: [(name, Number(self.signals[name], 1.0)) for name in self.special],
        }

    def read_special(self, values: Values, dialect: Dialect) -> None:
        kind = values["kind"] = dialect.brake_kind or self._read_kind(values, dialect)
        for name, number in self._scales[kind]:
            values[name] = number.read(values[name])
        # Each of BC's two places is 0 on the firmware that uses the other, so no version is needed.
        if values["brake_lights_moved"] or dialect.wide_brake_type or kind is BrakeKind.PEDAL_ACTUATOR:
            values["brake_lights"] = bool(values["brake_lights_moved"])
        self.read_last_bit(values, dialect)

    def write_special(self, values: Values, dialect: Dialect) -> None:
        for name, number in self._scales[values["kind"]]:
            values[name] = number.write(values[name])
        is_actuator = values["kind"] == BrakeKind.PEDAL_ACTUATOR
        if dialect.wide_brake_type or is_actuator:
            values["brake_lights_moved"], values["brake_lights"] = bool(values["brake_lights"]), is_actuator
        if is_actuator:
            values["kind"] = BrakeKind.PEDAL_EMULATOR  # BTYPE's lower bit is clear for both.
        self.write_last_bit(values, dialect)

    def _read_kind(self, values: Values, dialect: Dialect) -> BrakeKind:
        """BTYPE 2 has the bits of an older pedal emulator with its brake lights on, but not its numbers."""
        kind: BrakeKind = values["kind"]
        if kind is not BrakeKind.PEDAL_EMULATOR or not values["brake_lights"]:
            return kind
        is_wide = dialect.wide_brake_type or values["brake_lights_moved"]
        is_torque = 0 < max(values[name] for name in self.special) < _BELOW_ANY_PEDAL
        return BrakeKind.PEDAL_ACTUATOR if is_wide or is_torque else kind


class ThrottleReportLayout(_ModuleReportLayout):
    modules = frozenset({Module.THROTTLE})
    read_special = _ModuleReportLayout.read_last_bit
    write_special = _ModuleReportLayout.write_last_bit


class SteeringReportLayout(_ModuleReportLayout):
    modules = frozenset({Module.STEERING})
    special = ("command_deg",)

    def prepare(self) -> None:
        self._angle = Number(self.signals["command_deg"])
        self._torque = other_scale(self.signals["command_deg"], "TorqueScale")
        speed = self.signals["speed_kph"]
        self._speed_mps = Number(speed, speed.scale / _KPH_PER_MPS)
        self._steps_per_mps = round(_KPH_PER_MPS / speed.scale)

    def read_special(self, values: Values, dialect: Dialect) -> None:
        raw, torque_mode = values["command_deg"], values["torque_mode"]
        values["command_deg"] = None if torque_mode else self._angle.read(raw)
        values["command_torque_nm"] = self._torque.read(raw) if torque_mode else None
        values["speed_mps"] = self._read_speed(values["speed_kph"], dialect)
        self.read_last_bit(values, dialect)

    def write_special(self, values: Values, dialect: Dialect) -> None:
        if values["command_torque_nm"] is None:
            values["command_deg"] = self._angle.write(values["command_deg"])
        else:
            values["command_deg"] = self._torque.write(values["command_torque_nm"])
            values["torque_mode"] = 1
        values["speed_kph"] = self._write_speed(values["speed_mps"], dialect)
        self.write_last_bit(values, dialect)

    def _read_speed(self, raw: int, dialect: Dialect) -> float | None:
        if raw < _UNKNOWN_SIGNED_SPEED:
            return raw / self._steps_per_mps
        if raw == _UNKNOWN_SIGNED_SPEED or (raw == _UNKNOWN_UNSIGNED_SPEED and not dialect.signed_speed):
            return None
        # On any firmware: the version that brought the sign is only inferred, and no such car does 328 km/h.
        return (raw - _SPEED_MODULUS) / self._steps_per_mps

    def _write_speed(self, speed_mps: float | None, dialect: Dialect) -> int:
        if speed_mps is None:
            return _UNKNOWN_SIGNED_SPEED if dialect.signed_speed else _UNKNOWN_UNSIGNED_SPEED
        steps = self._speed_mps.write(abs(speed_mps))
        raw = steps if speed_mps >= 0 else -steps % _SPEED_MODULUS
        return 0 if raw == _UNKNOWN_UNSIGNED_SPEED and not dialect.signed_speed else raw


class UlcReportLayout(Layout):
    def read_special(self, values: Values, dialect: Dialect) -> None:
        bit = values["tight_tracking"]
        values["acceleration_mode"] = bit and dialect.has_ulc_acceleration
        values["tight_tracking"] = bit and not dialect.has_ulc_acceleration

    def write_special(self, values: Values, dialect: Dialect) -> None:
        if dialect.has_ulc_acceleration:
            values["tight_tracking"] = values["acceleration_mode"]
