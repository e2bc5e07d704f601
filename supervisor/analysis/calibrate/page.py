"""Writes a calibration as one offline HTML page, with a plot of each fit."""

from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ..report.offline_page import write_page
from .calibration import Calibration
from .policy_file import grounds, summary
from .results import Estimate, Plot, Result
from .samples import Array

MAX_POINTS = 3000


def write_report(calibration: Calibration, policy_text: str, path: Path | str) -> None:
    """Needs the `report` extra."""
    estimates = calibration.estimates
    found = sum(estimate.value is not None for estimate in estimates)
    write_page(
        Path(path),
        __package__,
        {"plots": [result.plot and _plot_data(result.plot) for result in calibration.results]},
        kind="calibration report",
        title=escape(calibration.platform.value),
        subtitle=escape(f"{summary(calibration)} · extends {calibration.base.name}"),
        verdict=f"The drive tells {found} of {len(estimates)} values.",
        verdict_class="good" if found == len(estimates) else "warn" if found else "bad",
        warnings="".join(f'<p class="banner warn">{escape(each)}</p>' for each in calibration.warnings),
        fits="".join(_card(index, each, calibration) for index, each in enumerate(calibration.results)),
        policy=escape(policy_text),
    )


def _card(index: int, result: Result, calibration: Calibration) -> str:
    values = "".join(_value(estimate, calibration) for estimate in result.estimates)
    plot = f'<div class="plot" data-index="{index}"></div>' if result.plot else ""
    return f'<article class="card fit"><div><h2>{escape(result.title)}</h2>{values}</div>{plot}</article>'


def _value(estimate: Estimate, calibration: Calibration) -> str:
    key = f"<code>{escape('.'.join(calibration.keys(estimate.quantity)))}</code>"
    if estimate.value is None:
        return f'{key}<b class="left-out">Left out</b><p>{escape(estimate.remark or "")}</p>'
    value = f"{estimate.value:.{estimate.quantity.decimals}f}"
    text = f"{grounds(estimate, calibration)} {estimate.quantity.why}"
    return f"{key}<b>{value}</b><p>{escape(text)}</p>"


def _plot_data(plot: Plot) -> dict[str, Any]:
    return {
        "x": plot.x_title,
        "y": plot.y_title,
        "points": _columns(plot.points),
        "fitted": _columns(plot.fitted),
        "before": plot.before and _columns(plot.before),
    }


def _columns(series: tuple[Array, Array]) -> list[list[float]]:
    """Evenly thinned, if there are too many points to draw."""
    stride = len(series[0]) // MAX_POINTS + 1
    return [np.round(column[::stride], 3).tolist() for column in series]
