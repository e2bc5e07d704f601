"""Holds all the charts, linked together, and defines one step of them.

A step has two passes over the charts in `ORDER`. In each pass a chart takes at most one
transition: the first, in file order, whose source is its state and whose condition holds. It sees
the states that earlier charts have just reached, and the signals emitted so far in this step.

1. *sense*: each chart reacts to its own inputs. Modules come before the system, so the system
   learns of an override or a fault in the step that reports it.
2. *obey*: the modules follow the system's decision, so a release takes that same step.

The gateway's chart takes no part in that step. It is a composition of its own, which only a gateway runs.

The runtime, the diagrams and the model checker all start from this one `Composition`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from .conditions import Condition
from .schema import ChartSpec

Phase = Literal["sense", "obey"]
PHASES: tuple[Phase, ...] = ("sense", "obey")

GATEWAY = "gateway"
ACTUATORS = ("steering", "brake", "throttle")
_AFTER_THE_MODULES = (
    "ulc",
    "system",
    "latch",
    "authority",
    "braking",
    "takeover",
    "departure",
    "chime",
    "shift",
    "turn_signal",
)
FILES = ("watchdog", "actuator", *_AFTER_THE_MODULES, GATEWAY)
ORDER = ("watchdog", *ACTUATORS, *_AFTER_THE_MODULES)


@dataclass(frozen=True)
class Edge:
    """A transition of one chart instance, with every name in its condition resolved."""

    id: str
    rule: str
    phase: Phase
    sources: tuple[str, ...]
    target: str | None
    condition: Condition
    emits: tuple[str, ...]


@dataclass(frozen=True)
class Chart:
    """One instance of a chart file."""

    name: str
    spec: ChartSpec
    edges: tuple[Edge, ...]
    terms: Mapping[str, Condition]
    outputs: Mapping[str, Condition]

    @property
    def initial(self) -> str:
        return next(iter(self.spec.states))


@dataclass(frozen=True)
class Composition:
    charts: Mapping[str, Chart]
    """By instance name, in `ORDER`."""
    gateway: "Composition | None" = None
    """The gateway's chart alone. It reads none of `charts`, and they do not read it."""

    @property
    def specs(self) -> dict[str, ChartSpec]:
        """By file name, with the gateway's."""
        specs = {chart.spec.name: chart.spec for chart in self.charts.values()}
        return specs | self.gateway.specs if self.gateway else specs

    def documents(self) -> dict[str, Any]:
        """The charts as plain data, from which `compose` rebuilds them."""
        return {name: spec.model_dump(mode="json", by_alias=True) for name, spec in self.specs.items()}
