"""Defines the forms in which properties are stated, in the charts' own condition language.

A dotted name is a state or an output. A bare name is a setting, or under `given` an input of that chart.
A chart's terms and signals cannot be named, so a mistake in one cannot hide itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...charts import ChartError
from ...charts.conditions import Atom, Condition, parse
from .encoding import Set
from .model import Given, Model


@dataclass(frozen=True)
class Never:
    """A step that must not exist. With `before` alone, a state that must not."""

    text: str
    before: str = "True"
    given: Mapping[str, str] = field(default_factory=dict)
    """By chart: its inputs, and the states as it finds them when its turn to sense comes."""
    after: str | None = None


@dataclass(frozen=True)
class Ends:
    """No run stays in `during` for ever, if each of its steps meets `given`."""

    text: str
    during: str
    given: Mapping[str, str]


@dataclass(frozen=True)
class CanReach:
    """From every reachable state, some inputs lead to the goal."""

    text: str
    goal: str


@dataclass(frozen=True)
class Settles:
    """While the inputs stay as they are, the charts come to a step in which none moves."""

    text: str


@dataclass(frozen=True)
class NothingDead:
    """Every state and transition of every chart file is used under some policy."""


Claim = Never | Ends | CanReach | Settles | NothingDead


@dataclass(frozen=True)
class Property:
    name: str
    rules: tuple[str, ...]
    statement: str
    claims: tuple[Claim, ...]
    exceptions: tuple[Never, ...] = ()
    """Steps that the property allows on purpose. A proof lists those that can happen."""


def read(model: Model, text: str, reader: str | None = None) -> Condition:
    """`reader` is the chart whose inputs the text may name."""

    def resolve(owner: str | None, name: str) -> Condition:
        if owner is None and name in model.encoding.settings:
            return Atom("setting", "", name)
        chart = model.composition.charts[owner or reader or "system"]
        if owner is None and name in chart.spec.inputs:
            return Atom("input", chart.name, name)
        if owner and name in chart.spec.states:
            return Atom("state", owner, name)
        if owner and name in chart.outputs:
            return chart.outputs[name]
        kind = "state or output" if owner else "input"
        raise ChartError(f"{chart.spec.name}.yaml: lacks the {kind} {name!r}, which the proof reads")

    return parse(text, resolve)


def states(model: Model, text: str, moment: int = 0) -> Set:
    return model.encoding.where(read(model, text), moment)


def limits(model: Model, claim: Never | Ends) -> Given:
    encoding = model.encoding
    return {
        chart: encoding.where(read(model, text, chart), encoding.sensing(chart))
        for chart, text in claim.given.items()
    }
