"""The commands whose fields depend on a mode or on the firmware."""

from .codes import PedalUnit
from .dialect import Dialect
from .layout import Layout
from .packing import Values
from .signals import Number, other_scale, round_down


class BrakeCommandLayout(Layout):
    special = ("value",)

    def prepare(self) -> None:
        value = self.signals["value"]
        self._fraction = Number(value)
        self._scales = {
            PedalUnit.TORQUE: other_scale(value, "TorqueScale"),
            PedalUnit.TORQUE_CLOSED_LOOP: other_scale(value, "TorqueScale"),
            PedalUnit.DECEL: other_scale(value, "DecelScale"),
        }

    def read_special(self, values: Values, dialect: Dialect) -> None:
        values["value"] = self._scales.get(values["unit"], self._fraction).read(values["value"])

    def write_special(self, values: Values, dialect: Dialect) -> None:
        values["value"] = self._scales.get(values["unit"], self._fraction).write(values["value"])


class SteeringCommandLayout(Layout):
    special = ("angle_deg", "rate_degps")

    def prepare(self) -> None:
        self._angle = Number(self.signals["angle_deg"])
        self._torque = other_scale(self.signals["angle_deg"], "TorqueScale")
        self._rates = {step: Number(self.signals["rate_degps"], step, round_down) for step in (2, 4)}

    def read_special(self, values: Values, dialect: Dialect) -> None:
        raw, torque_mode = values["angle_deg"], values["torque_mode"]
        values["angle_deg"] = None if torque_mode else self._angle.read(raw)
        values["torque_nm"] = self._torque.read(raw) if torque_mode else None
        values["rate_degps"] = self._rates[dialect.steering_rate_step_degps].read(values["rate_degps"])
        if values["from_ulc_second"]:
            values["from_ulc"] = True

    def write_special(self, values: Values, dialect: Dialect) -> None:
        if values["torque_nm"] is None:
            values["angle_deg"] = self._angle.write(values["angle_deg"])
        elif values["angle_deg"]:
            raise ValueError("give angle_deg or torque_nm, not both")
        else:
            values["angle_deg"] = self._torque.write(values["torque_nm"])
            values["torque_mode"] = 1
        values["rate_degps"] = self._rates[dialect.steering_rate_step_degps].write(values["rate_degps"])
        if not dialect.has_alert:
            values["alert"] = False  # The bit is reserved there.


class UlcCommandLayout(Layout):
    special = ("yaw_rate_radps",)

    def prepare(self) -> None:
        self._yaw_rate = Number(self.signals["yaw_rate_radps"])
        self._curvature = other_scale(self.signals["yaw_rate_radps"], "CurvatureScale")

    def read_special(self, values: Values, dialect: Dialect) -> None:
        raw, curvature_mode = values["yaw_rate_radps"], values["curvature_mode"]
        values["yaw_rate_radps"] = None if curvature_mode else self._yaw_rate.read(raw)
        values["curvature_per_m"] = self._curvature.read(raw) if curvature_mode else None

    def write_special(self, values: Values, dialect: Dialect) -> None:
        if values["curvature_per_m"] is None:
            values["yaw_rate_radps"] = self._yaw_rate.write(values["yaw_rate_radps"])
        elif values["yaw_rate_radps"]:
            raise ValueError("give yaw_rate_radps or curvature_per_m, not both")
        else:
            values["yaw_rate_radps"] = self._curvature.write(values["curvature_per_m"])
            values["curvature_mode"] = 1


class UlcConfigLayout(Layout):
    rounding = staticmethod(round_down)  # These are limits: never send more than was allowed.
