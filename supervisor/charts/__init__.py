"""Statecharts: their schema, their composition, and running them with `transitions`."""

from .composition import Chart, Composition, Edge, Phase
from .loading import ChartError, compose, load_charts
from .machines import Fired, Inputs, Machines

__all__ = [
    "Chart",
    "ChartError",
    "Composition",
    "Edge",
    "Fired",
    "Inputs",
    "Machines",
    "Phase",
    "compose",
    "load_charts",
]
