"""Fits a model to samples by robust least squares, and says how far each parameter can be trusted.

Neighbouring samples err alike, so the textbook uncertainty would be far too small. Instead the drive is cut
into blocks, and the uncertainty is how much the result moves when each block is left out (a jackknife).
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from .samples import STEP_S, Array, Mask

BLOCK_S = 4.0
MIN_BLOCKS = 3
STANDARD_ERRORS = 2.0
# A residual beyond this many standard deviations pulls no harder than one at it (Huber's loss).
OUTLIER_DEVIATIONS = 1.5

_MAX_STEPS = 60
_SETTLED = 1e-5
_NUDGE = 1e-5
_DEVIATIONS_PER_MEDIAN = 1.4826

Values = dict[str, float]
Model = Callable[[Values], Array]


class Parameter(NamedTuple):
    start: float
    spread: float
    """How far from `start` any car may be. It holds a parameter still when the drive says nothing of it."""
    lowest: float = -np.inf
    highest: float = np.inf


class Fit(NamedTuple):
    values: Values
    uncertainties: Values
    """About 95 %."""
    residuals: Array
    """Measured less modelled, for the rows that were used."""


def fit(
    model: Model,
    parameters: Mapping[str, Parameter],
    measured: Array,
    used: Mask,
    *,
    noise: float,
    offset_by: Array | None = None,
) -> Fit | None:
    """None if too little is `used`. `noise` is the least error to assume of one sample.

    Rows that are alike in `offset_by` share an unknown constant, as a sensor's offset is.
    """
    blocks = np.unique(np.flatnonzero(used) // round(BLOCK_S / STEP_S), return_index=True)[1].tolist()
    if len(blocks) < MIN_BLOCKS:
        return None
    problem = _Problem(model, parameters, measured, used, noise, offset_by)
    point = problem.solve()
    deviations = problem.deviations(point, blocks) * problem.spread
    uncertainties = dict(zip(parameters, (STANDARD_ERRORS * deviations).tolist(), strict=True))
    return Fit(problem.values(point), uncertainties, problem.residuals(point))


def lagged(signal: Array, lag_s: float, stages: float = 3.0) -> Array:
    """Through equal first-order stages, which together delay a slow signal by `lag_s`.

    The more stages, the more like a pure delay. Their number need not be whole.
    """
    steps = np.arange(round((1 + 6 * lag_s) / STEP_S))
    ratios = (steps + stages - 1) / np.maximum(steps, 1) * lag_s / (lag_s + stages * STEP_S)
    weights = np.cumprod(np.where(steps, ratios, 1.0))
    padded = np.pad(np.nan_to_num(signal), (len(steps) - 1, 0), mode="edge")
    return np.convolve(padded, weights / weights.sum(), mode="valid")


def known(*signals: Array) -> Mask:
    return np.asarray(np.isfinite(signals).all(axis=0))


def throughout(condition: Mask, seconds: float) -> Mask:
    """Where `condition` holds, and has for the last `seconds`."""
    rows = np.arange(len(condition))
    last_failure = np.maximum.accumulate(np.where(condition, -1, rows))
    return np.asarray(rows - last_failure > round(seconds / STEP_S))


class _Problem:
    """A point holds each parameter as its distance from its start, in spreads."""

    def __init__(
        self,
        model: Model,
        parameters: Mapping[str, Parameter],
        measured: Array,
        used: Mask,
        noise: float,
        offset_by: Array | None,
    ) -> None:
        self._model, self._names, self._used, self._noise = model, list(parameters), used, noise
        self._start, self.spread, lowest, highest = np.array(list(parameters.values())).T
        self._bounds = ((lowest - self._start) / self.spread, (highest - self._start) / self.spread)
        self._measured = measured[used]
        self._groups = None if offset_by is None else np.unique(offset_by[used], return_inverse=True)[1]
        self._weights = np.ones(len(self._measured))

    def values(self, point: Array) -> Values:
        return dict(zip(self._names, (self._start + point * self.spread).tolist(), strict=True))

    def residuals(self, point: Array) -> Array:
        residuals = self._measured - self._model(self.values(point))[self._used]
        if self._groups is None:
            return residuals
        offsets = np.bincount(self._groups, self._weights * residuals) / np.bincount(
            self._groups, self._weights
        )
        return np.asarray(residuals - offsets[self._groups])

    def solve(self) -> Array:
        """By Levenberg and Marquardt's method, with the weights renewed at each step."""
        point, damping = np.zeros(len(self._names)), 1e-3
        for _ in range(_MAX_STEPS):
            self._reweigh(point)
            errors, slopes = self._linearised(point)
            curvature, pull = slopes.T @ slopes + np.eye(len(point)), slopes.T @ errors - point
            # A parameter that presses against a bound sits this step out.
            free = ~((point <= self._bounds[0]) & (pull < 0) | (point >= self._bounds[1]) & (pull > 0))
            curvature = np.where(np.outer(free, free), curvature, np.eye(len(point)))
            while True:
                step = np.linalg.solve(curvature + damping * np.diag(np.diag(curvature)), pull * free)
                tried = np.clip(point + step, *self._bounds)
                if np.abs(tried - point).max() < _SETTLED:
                    return point
                if self._cost(tried) < errors @ errors + point @ point:
                    break
                damping *= 10
            point, damping = tried, damping / 10
        return point

    def deviations(self, point: Array, block_starts: list[int]) -> Array:
        """Never less than the textbook gives without the most telling block, so no result rests on one."""
        errors, slopes = self._linearised(point)
        curvature = slopes.T @ slopes + np.eye(len(point))
        shifts, least = [], np.zeros(len(point))
        for rows in np.split(np.arange(len(errors)), block_starts[1:]):
            covariance = np.linalg.inv(curvature - slopes[rows].T @ slopes[rows])
            shifts.append(covariance @ slopes[rows].T @ errors[rows])
            least = np.maximum(least, np.diag(covariance))
        return np.asarray(np.sqrt(np.maximum(np.var(shifts, axis=0) * (len(shifts) - 1), least)))

    def _reweigh(self, point: Array) -> None:
        sizes = np.abs(self.residuals(point))
        deviation = max(self._noise, _DEVIATIONS_PER_MEDIAN * float(np.median(sizes)))
        self._weights = 1 / deviation**2 / np.maximum(1, sizes / (OUTLIER_DEVIATIONS * deviation))

    def _errors(self, point: Array) -> Array:
        return np.asarray(self.residuals(point) * np.sqrt(self._weights))

    def _cost(self, point: Array) -> float:
        errors = self._errors(point)
        return float(errors @ errors + point @ point)

    def _linearised(self, point: Array) -> tuple[Array, Array]:
        errors = self._errors(point)
        slopes = [(errors - self._errors(point + nudge)) / _NUDGE for nudge in np.eye(len(point)) * _NUDGE]
        return errors, np.column_stack(slopes)
