"""Fits how strongly the car answers its brake and its throttle.

The accelerometer feels what the pedals and drag do to the car, and nothing of a slope, so hills need no
model. Both pedals are fitted at once, because each still acts for a second after the other has taken over:

    acceleration = throttle's push - braking + idle creep - air drag + a constant for each drive
"""

from functools import partial

import numpy as np

from ...policy import Policy
from .fitting import Fit, Parameter, Values, fit, known, lagged, throughout
from .results import Estimate, Plot, Quantity, Result, estimate, lacking, too_little
from .samples import STEP_S, Array, Mask, Samples, missing_reports

_BRAKING = "ten times from 40 km/h, some gently and some firmly, and coast in between."
BRAKE_TORQUE = Quantity(
    section="brake",
    name="torque_nm_per_mps2",
    decimals=0,
    caution="up",
    why="A brake that is taken to be weaker is pressed harder.",
    to_drive=f"Brake {_BRAKING}",
)
BRAKE_RESPONSE = Quantity(
    section="brake",
    name="response",
    decimals=2,
    caution="down",
    why=BRAKE_TORQUE.why,
    to_drive=f"Brake by wire {_BRAKING}",
)
THROTTLE_GAIN = Quantity(
    section="throttle",
    name="full_accel_mps2",
    decimals=1,
    caution="up",
    why="An engine that is taken to be stronger gets less throttle.",
    to_drive="Pull away ten times, gently up to 15 km/h, and coast in between.",
    min_uncertainty_share=0.04,  # It shows only over a few km/h, just after the launch.
)
THROTTLE_POWER = Quantity(
    section="throttle",
    name="full_power_w_per_kg",
    decimals=1,
    caution="up",
    why=THROTTLE_GAIN.why,
    to_drive="Speed up ten times between 20 and 60 km/h, some gently and some firmly, and coast in between.",
    min_uncertainty_share=0.02,
)

# A car that is just leaving rest, or coming to it, answers its pedals more weakly.
MIN_SPEED_MPS = 2.0
# A pedal's effect takes this long to settle, so its history must be known for as long.
SETTLING_S = 2.0
# While a pedal's effect changes faster than this, it shows the lag's exact shape more than the strength.
MAX_JERK_MPS3 = 0.7
# A pedal that was not used for this long has told nothing, however the fit comes out.
MIN_USE_S = 1.5
IN_USE_MPS2 = 0.2

_PARAMETERS = {
    "gain_mps2": Parameter(12.0, 20.0, 0.5),
    "power_w_per_kg": Parameter(50.0, 100.0, 5.0),
    "ceiling_mps2": Parameter(4.0, 2.0, 1.0),
    "throttle_lag_s": Parameter(0.5, 0.5, 0.0, 1.5),
    "stages": Parameter(3.0, 3.0, 1.0),
    "nm_per_mps2": Parameter(700.0, 1000.0, 50.0),
    "response": Parameter(1.0, 2.0, 0.0),
    # Firm braking is not in proportion. The policy's value is of the braking below that.
    "firm_extra": Parameter(0.0, 0.3, -0.9),
    "firm_from_mps2": Parameter(2.5, 0.3, 2.0),
    "brake_lag_s": Parameter(0.3, 0.5, 0.0, 1.5),
    "creep_mps2": Parameter(0.5, 0.5),
    "drag_per_m": Parameter(0.0003, 0.0003),
}
_CREEP_FADES_MPS = 2.5
_KNEE = 4


def fit_pedals(samples: Samples, policy: Policy, *, has_acc_brake: bool) -> list[Result]:
    brakes = [BRAKE_TORQUE, BRAKE_RESPONSE] if has_acc_brake else [BRAKE_TORQUE]
    quantities = {"Brake": brakes, "Throttle": [THROTTLE_GAIN, THROTTLE_POWER]}
    if missing := missing_reports(samples, "speed_mps", "accel_mps2", "brake_nm", "throttle"):
        return [Result(title, [lacking(q, missing) for q in each]) for title, each in quantities.items()]
    car = _Car(samples)
    used = throughout(known(samples.throttle, samples.brake_nm) & ~(samples.unusual > 0), SETTLING_S)
    used &= known(samples.accel_mps2) & (samples.speed_mps > MIN_SPEED_MPS)
    fit_to = partial(
        fit, car.accel_mps2, _PARAMETERS, samples.accel_mps2, noise=0.03, offset_by=samples.drive
    )
    if found := fit_to(used):  # A first fit, only to tell when the pedals' effects are steady.
        used &= car.is_steady(found.values)
        found = fit_to(used)
    if found is None:
        return [Result(title, [too_little(q) for q in each]) for title, each in quantities.items()]
    brake, throttle = _torque_result(car, found, used, policy), _throttle_result(car, found, used, policy)
    if has_acc_brake:
        return [brake, _by_wire_result(car, found, used, policy), throttle]
    if brake.estimates[0].value is not None and policy.brake.response != 1:
        brake.estimates.append(Estimate(BRAKE_RESPONSE, value=1.0, remark="The torque now accounts for all."))
    return [brake, throttle]


class _Car:
    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self._speed_mps = np.fmax(samples.speed_mps, MIN_SPEED_MPS)

    def accel_mps2(self, values: Values) -> Array:
        creep = values["creep_mps2"] * np.exp(-self._speed_mps / _CREEP_FADES_MPS)
        coasting = creep - values["drag_per_m"] * self._speed_mps**2
        return np.asarray(self.push_mps2(values) - self.braking_mps2(values) + coasting)

    def is_steady(self, values: Values) -> Mask:
        changes = np.abs(np.gradient([self.push_mps2(values), self.braking_mps2(values)], STEP_S, axis=1))
        return np.asarray(changes.sum(axis=0) < MAX_JERK_MPS3)

    def throttle(self, values: Values) -> Array:
        return lagged(self.samples.throttle, values["throttle_lag_s"], values["stages"])

    def brake_nm(self, values: Values) -> Array:
        return lagged(self.samples.brake_nm, values["brake_lag_s"], values["stages"])

    def brake_mps2(self, values: Values) -> Array:
        return lagged(self.samples.brake_mps2, values["brake_lag_s"], values["stages"])

    def push_mps2(self, values: Values) -> Array:
        """In proportion to the throttle at first, and then levelling off."""
        push = self.throttle(values) * _gain_mps2(
            values["gain_mps2"], values["power_w_per_kg"], self._speed_mps
        )
        return np.asarray(push / (1 + (push / values["ceiling_mps2"]) ** _KNEE) ** (1 / _KNEE))

    def braking_mps2(self, values: Values) -> Array:
        by_torque = _firming(self.brake_nm(values) / values["nm_per_mps2"], values)
        return by_torque + self.brake_mps2(values) * values["response"]


def _gain_mps2(gain_mps2: float, power_w_per_kg: float, speed_mps: Array) -> Array:
    """Acceleration for each unit of throttle, as the policy describes it."""
    return np.minimum(gain_mps2, power_w_per_kg / speed_mps)


def _firming(decel_mps2: Array, values: Values) -> Array:
    return decel_mps2 + values["firm_extra"] * np.maximum(0, decel_mps2 - values["firm_from_mps2"])


def _estimate(quantity: Quantity, found: Fit, name: str, in_use: Mask) -> Estimate:
    if in_use.sum() * STEP_S < MIN_USE_S:
        return too_little(quantity)
    return estimate(quantity, found.values[name], found.uncertainties[name])


def _torque_result(car: _Car, found: Fit, used: Mask, policy: Policy) -> Result:
    values, brake_nm = found.values, car.brake_nm(found.values)[used]
    in_use = brake_nm / values["nm_per_mps2"] > IN_USE_MPS2
    line = np.linspace(0, brake_nm.max(), 50)
    plot = Plot(
        "brake torque, Nm",
        "deceleration by the brake, m/s²",
        (brake_nm[in_use], (car.braking_mps2(values)[used] - found.residuals)[in_use]),
        (line, _firming(line / values["nm_per_mps2"], values)),
        (line, line / policy.brake.torque_nm_per_mps2),
    )
    return Result("Brake", [_estimate(BRAKE_TORQUE, found, "nm_per_mps2", in_use)], plot)


def _by_wire_result(car: _Car, found: Fit, used: Mask, policy: Policy) -> Result:
    asked_mps2 = car.brake_mps2(found.values)[used]
    in_use = asked_mps2 > IN_USE_MPS2
    line = np.array([0, asked_mps2.max()])
    plot = Plot(
        "deceleration asked of the module, m/s²",
        "deceleration by the brake, m/s²",
        (asked_mps2[in_use], (car.braking_mps2(found.values)[used] - found.residuals)[in_use]),
        (line, line * found.values["response"]),
        (line, line * policy.brake.response),
    )
    return Result("Brake by wire", [_estimate(BRAKE_RESPONSE, found, "response", in_use)], plot)


def _throttle_result(car: _Car, found: Fit, used: Mask, policy: Policy) -> Result:
    values, speed_mps = found.values, car.samples.speed_mps[used]
    gain_mps2, power = values["gain_mps2"], values["power_w_per_kg"]
    push_mps2, is_slow = car.push_mps2(values)[used], speed_mps < power / gain_mps2
    in_use = push_mps2 > IN_USE_MPS2
    # Where the push is too small to divide by, or is levelling off, a point would say nothing of the gain.
    shown = (push_mps2 > 2 * IN_USE_MPS2) & (push_mps2 < 0.7 * values["ceiling_mps2"])
    line = np.geomspace(MIN_SPEED_MPS, speed_mps.max(), 100)
    plot = Plot(
        "speed, m/s",
        "m/s² for each unit of throttle",
        (speed_mps[shown], (push_mps2 + found.residuals)[shown] / car.throttle(values)[used][shown]),
        (line, _gain_mps2(gain_mps2, power, line)),
        (line, _gain_mps2(policy.throttle.full_accel_mps2, policy.throttle.full_power_w_per_kg, line)),
    )
    estimates = [
        _estimate(THROTTLE_GAIN, found, "gain_mps2", in_use & is_slow),
        _estimate(THROTTLE_POWER, found, "power_w_per_kg", in_use & ~is_slow),
    ]
    return Result("Throttle", estimates, plot)
