"""Holds what a fit found, and rounds it toward caution."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .samples import Array

# A value that is less certain than this is left out.
MAX_UNCERTAINTY_SHARE = 0.10
# No model is exact, however well it fits.
MIN_UNCERTAINTY_SHARE = 0.01


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A key of the policy that a drive can tell."""

    section: Literal["vehicle", "brake", "throttle"]
    name: str
    decimals: int
    caution: Literal["up", "down"]
    why: str
    """What makes that direction the cautious one."""
    to_drive: str
    min_uncertainty_share: float = MIN_UNCERTAINTY_SHARE
    harmless_uncertainty: float = 0.0
    """For a value that may be near zero, where a share means little."""


@dataclass(frozen=True)
class Estimate:
    quantity: Quantity
    measured: float | None = None
    uncertainty: float | None = None
    value: float | None = None
    """For the policy. None if it is left out."""
    remark: str | None = None
    """Why it is left out, or why it needs no measuring."""

    def __str__(self) -> str:
        decimals = self.quantity.decimals + 1
        return f"{self.measured:.{decimals}f} +/- {self.uncertainty:.{decimals}f}"


class Plot(NamedTuple):
    x_title: str
    y_title: str
    points: tuple[Array, Array]
    fitted: tuple[Array, Array]
    before: tuple[Array, Array] | None
    """What the user's policy assumes."""


@dataclass(frozen=True)
class Result:
    title: str
    estimates: list[Estimate]
    plot: Plot | None = None


def estimate(quantity: Quantity, measured: float, uncertainty: float) -> Estimate:
    """The value is the cautious end of the interval, rounded the same way."""
    uncertainty = max(uncertainty, quantity.min_uncertainty_share * abs(measured))
    if not uncertainty <= max(MAX_UNCERTAINTY_SHARE * abs(measured), quantity.harmless_uncertainty):
        return too_little(quantity)
    scale = 10**quantity.decimals
    if quantity.caution == "up":
        steps = math.ceil((measured + uncertainty) * scale)
    else:
        steps = math.floor((measured - uncertainty) * scale)
    # An interval that reaches across zero stops at it.
    steps = max(steps, 0) if measured + uncertainty > 0 else steps
    return Estimate(quantity, measured, uncertainty, steps / scale)


def too_little(quantity: Quantity) -> Estimate:
    return Estimate(
        quantity,
        remark=f"The drive does not tell it within {MAX_UNCERTAINTY_SHARE * 100:g} %. {quantity.to_drive}",
    )


def lacking(quantity: Quantity, reports: list[str]) -> Estimate:
    them = "it" if len(reports) == 1 else "them"
    return Estimate(
        quantity, remark=f"The drive lacks {' and '.join(reports)}: record {them} too. {quantity.to_drive}"
    )
