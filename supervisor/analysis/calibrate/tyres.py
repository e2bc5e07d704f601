"""Fits the tyre radius: the one at which the wheel speeds agree with the car's reported speed."""

import numpy as np

from ...policy.schema import Vehicle
from .fitting import Parameter, Values, fit, known, lagged, throughout
from .results import Plot, Quantity, Result, estimate, lacking, too_little
from .samples import Array, Samples, missing_reports

TITLE = "Tyre radius"
TYRE_RADIUS = Quantity(
    section="vehicle",
    name="tyre_radius_m",
    decimals=3,
    caution="up",
    why="A larger tyre means a higher speed, and so tighter limits.",
    to_drive="Drive straight on, above 10 km/h, for half a minute.",
    min_uncertainty_share=0.002,
)
MIN_SPEED_MPS = 2.0
# In a tight turn the front wheels run further than the car does.
MAX_ANGLE_DEG = 90.0

_PARAMETERS = {"radius_m": Parameter(0.35, 1.0), "lag_s": Parameter(0.05, 0.1, 0.0, 0.3)}


def fit_tyre_radius(samples: Samples, vehicle: Vehicle | None) -> Result:
    if missing := missing_reports(samples, "speed_mps", "wheel_radps"):
        return Result(TITLE, [lacking(TYRE_RADIUS, missing)])
    speed_mps = samples.speed_mps
    used = throughout(known(samples.wheel_radps) & ~(samples.unusual > 0), 0.5)
    used &= (speed_mps > MIN_SPEED_MPS) & ~(np.abs(samples.angle_deg) > MAX_ANGLE_DEG)

    def model(values: Values) -> Array:
        return values["radius_m"] * lagged(samples.wheel_radps, values["lag_s"])

    found = fit(model, _PARAMETERS, speed_mps, used, noise=0.01)
    if found is None:
        return Result(TITLE, [too_little(TYRE_RADIUS)])
    radius_m, wheel_radps = found.values["radius_m"], lagged(samples.wheel_radps, found.values["lag_s"])[used]
    line = np.array([0.0, wheel_radps.max()])
    before = (line, line * vehicle.tyre_radius_m) if vehicle else None
    plot = Plot(
        "mean wheel speed, rad/s",
        "speed, m/s",
        (wheel_radps, speed_mps[used]),
        (line, line * radius_m),
        before,
    )
    return Result(TITLE, [estimate(TYRE_RADIUS, radius_m, found.uncertainties["radius_m"])], plot)
