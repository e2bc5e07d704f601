"""Runs every fit, and keeps the values that a policy can take."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...policy import Policy, PolicyError, load_policy
from ...protocol import BrakeKind, Platform
from .pedals import fit_pedals
from .results import Estimate, Quantity, Result
from .samples import STEP_S
from .sources import CalibrationError, Drives
from .tyres import fit_tyre_radius
from .understeer import fit_understeer

MOVING_MPS = 0.5


@dataclass(frozen=True, kw_only=True)
class Calibration:
    base: Policy
    platform: Platform
    sources: list[str]
    moving_s: float
    distance_m: float
    results: list[Result]
    warnings: list[str]

    @property
    def estimates(self) -> list[Estimate]:
        return [estimate for result in self.results for estimate in result.estimates]

    def keys(self, quantity: Quantity) -> tuple[str, ...]:
        """Where a quantity stands in a policy."""
        if quantity.section == "vehicle":
            return ("vehicles", self.platform.value, quantity.name)
        return (quantity.section, quantity.name)

    def before(self, quantity: Quantity) -> float | None:
        """Its value in the user's policy."""
        found: Any = self.base
        for key in self.keys(quantity):
            found = getattr(found, key, None)
        return None if found is None else float(found)


def calibrate(drives: Drives, base: Policy, platform: Platform | None = None) -> Calibration:
    """`platform` is for drives that do not name it, as a bag of ROS topics does not."""
    warnings, samples = list(drives.warnings), drives.samples
    if platform and drives.platform and platform != drives.platform:
        raise CalibrationError(f"the drive's version frames say {drives.platform}, not {platform}")
    if (platform := platform or drives.platform) is None:
        platform = Platform.FORD_CD4
        warnings.append(
            f"the drive does not name its car, so {platform} is assumed: name another with --platform"
        )
    if others := sorted(drives.policy_names - {base.name}):
        warnings.append(
            f"the car ran under the policy {', '.join(others)}, and this extends {base.name}: "
            "name yours with --policy, or its limits are lost"
        )
    vehicle = getattr(base.vehicles, platform.value, None)
    moving_mps = np.abs(samples.speed_mps[np.abs(samples.speed_mps) > MOVING_MPS])
    found = Calibration(
        base=base,
        platform=platform,
        sources=drives.sources,
        moving_s=len(moving_mps) * STEP_S,
        distance_m=float(moving_mps.sum()) * STEP_S,
        results=[
            fit_understeer(samples, vehicle),
            fit_tyre_radius(samples, vehicle),
            *fit_pedals(samples, base, has_acc_brake=drives.brake_kind is BrakeKind.ACC_AEB),
        ],
        warnings=warnings,
    )
    checked = [
        replace(each, estimates=[_checked(e, found) for e in each.estimates]) for each in found.results
    ]
    return replace(found, results=checked)


def _checked(estimate: Estimate, calibration: Calibration) -> Estimate:
    """Left out if the policy would not load with it: a value out of range is of a fault, not of a car."""
    if estimate.value is None or estimate.measured is None:
        return estimate
    *sections, name = calibration.keys(estimate.quantity)
    document = calibration.base.model_dump()
    section: Any = document
    for key in sections:
        section = section.get(key)
        if section is None:
            remark = f"It measures {estimate}, but the policy's `vehicles` must first describe this car."
            return replace(estimate, value=None, remark=remark)
    section[name] = estimate.value
    try:
        load_policy(document)
    except PolicyError as error:
        cause = str(error).splitlines()[0].rpartition(f"{name}: ")[2]
        remark = f"It measures {estimate}, which the policy refuses ({cause}). Check the car and its sensors."
        return replace(estimate, value=None, remark=remark)
    return estimate
