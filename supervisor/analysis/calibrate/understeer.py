"""Fits understeer: how much less the car turns at speed than its wheelbase and steering ratio say.

The model is the one that the lateral limits use: tan(road wheel angle) = curvature x (wheelbase + K x v^2).
"""

import numpy as np

from ...policy.schema import Vehicle
from .fitting import Parameter, Values, fit, known, lagged, throughout
from .results import Estimate, Plot, Quantity, Result, estimate, lacking, too_little
from .samples import Array, Samples, missing_reports

TITLE = "Understeer"
UNDERSTEER = Quantity(
    section="vehicle",
    name="understeer_rad_per_mps2",
    decimals=4,
    caution="down",
    why="Less understeer allows less steering at speed.",
    to_drive="Take ten bends or lane changes, left and right, at 40 km/h or more.",
    harmless_uncertainty=0.0003,
)
# Slower, understeer is so small a part of the angle that an error in the steering ratio would pass for it.
MIN_SPEED_MPS = 7.0
# Beyond this, tyres are no longer linear.
MAX_LATERAL_MPS2 = 4.0

_PARAMETERS = {
    "understeer": Parameter(0.005, 0.02, -0.0005, 0.05),
    "centre_deg": Parameter(0.0, 10.0),
    "lag_s": Parameter(0.05, 0.2, 0.0, 0.4),
}


def fit_understeer(samples: Samples, vehicle: Vehicle | None) -> Result:
    if missing := missing_reports(samples, "speed_mps", "yaw_radps"):
        return Result(TITLE, [lacking(UNDERSTEER, missing)])
    if vehicle is None:
        remark = "It needs this car's wheelbase and steering ratio: add them to the policy's `vehicles`."
        return Result(TITLE, [Estimate(UNDERSTEER, remark=remark)])
    speed_mps, lateral_mps2 = samples.speed_mps, samples.yaw_radps * samples.speed_mps
    used = throughout(known(samples.angle_deg) & ~(samples.unusual > 0), 1.0)
    used &= (speed_mps > MIN_SPEED_MPS) & (np.abs(lateral_mps2) < MAX_LATERAL_MPS2)

    def road_angle(values: Values) -> Array:
        angle_deg = lagged(samples.angle_deg, values["lag_s"]) - values["centre_deg"]
        return np.tan(np.radians(angle_deg / vehicle.steering_ratio))

    def yaw_radps(values: Values) -> Array:
        return speed_mps * road_angle(values) / (vehicle.wheelbase_m + values["understeer"] * speed_mps**2)

    found = fit(yaw_radps, _PARAMETERS, samples.yaw_radps, used, noise=0.001, offset_by=samples.drive)
    if found is None:
        return Result(TITLE, [too_little(UNDERSTEER)])
    understeer, to_wheel_deg = found.values["understeer"], np.degrees(vehicle.steering_ratio)
    curvature_per_m = (yaw_radps(found.values)[used] + found.residuals) / speed_mps[used]
    extra = road_angle(found.values)[used] - vehicle.wheelbase_m * curvature_per_m
    points = (curvature_per_m * speed_mps[used] ** 2, extra * to_wheel_deg)
    line = np.array([points[0].min(), points[0].max()])
    plot = Plot(
        "lateral acceleration, m/s²",
        "steering beyond the geometry's, deg",
        points,
        (line, line * understeer * to_wheel_deg),
        (line, line * vehicle.understeer_rad_per_mps2 * to_wheel_deg),
    )
    return Result(TITLE, [estimate(UNDERSTEER, understeer, found.uncertainties["understeer"])], plot)
