"""Writes the table as one HTML page that needs no network: a matrix whose cells open each run's plots."""

import html
import json
from importlib import resources
from string import Template
from typing import Any

from .table import WARN_WITHIN_S, Run, Table

_PLOTTED = (
    "time_s",
    "speed_mps",
    "accel_mps2",
    "lateral_mps2",
    "braking_mps2",
    "throttle",
    "wheel_angle_deg",
)


def render(table: Table) -> str:
    document = table.as_json()
    for figures, run in zip(document["runs"], table.runs, strict=True):
        figures["plot"] = _plot(run)
    # "<" never appears in the data, so no name can end the script that holds it.
    data = json.dumps(document, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return Template(_asset("page.html")).substitute(
        title=html.escape(f"{table.setup.policy.name} on the {table.car}"),
        warn_within_s=f"{WARN_WITHIN_S:g}",
        css=_asset("page.css"),
        script=_asset("page.js"),
        data=data,
    )


def _plot(run: Run) -> dict[str, Any]:
    series = {name: [round(getattr(sample, name), 2) for sample in run.samples] for name in _PLOTTED}
    return series | {"chimes_s": [round(time_s, 2) for time_s in run.chimes_s]}


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")
