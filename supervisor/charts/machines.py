"""Runs a `Composition`: one flat `transitions` machine per chart, stepped by one thread.

The callbacks only take notes. `transitions` stays in the old state when a callback raises, and a
nested or queued trigger can lose a fault, so nothing here calls out or triggers from inside.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from transitions import Machine

from .composition import PHASES, Chart, Composition, Edge
from .conditions import All, Atom, Condition, Not, Term, grounds

Inputs = Mapping[str, Mapping[str, bool]]
"""By chart, then by input name."""

Predicate = Callable[[], bool]


class Fired(NamedTuple):
    chart: str
    edge: Edge
    source: str
    target: str
    cause: str | None
    """The first of the chart's `causes` among the grounds."""
    grounds: tuple[str, ...]
    """The inputs, states and signals that made the condition true."""


class Machines:
    def __init__(self, composition: Composition, settings: Mapping[str, bool]) -> None:
        charts = composition.charts.values()
        self.states = {chart.name: chart.initial for chart in charts}
        self._settings = settings
        self._inputs: Inputs = {}
        self._signals: set[tuple[str, str]] = set()
        self._fired: list[Fired] = []
        self._terms: dict[tuple[str, str], Predicate] = {}
        self._outputs = {
            f"{chart.name}.{name}": self._compile(condition)
            for chart in charts
            for name, condition in chart.outputs.items()
        }
        self.outputs = self._read_outputs()
        """The outputs that hold, as "chart.name"."""

        machines = {chart.name: self._build(chart) for chart in charts}
        self._turns = [
            (chart.name, sources, getattr(machines[chart.name], phase))
            for phase in PHASES
            for chart in charts
            if (sources := {state for edge in chart.edges if edge.phase == phase for state in edge.sources})
        ]

    def step(self, inputs: Inputs) -> list[Fired]:
        self._inputs = inputs
        self._signals.clear()
        self._fired = []
        for chart, sources, trigger in self._turns:
            if self.states[chart] in sources:
                trigger()
        if self._fired:
            self.outputs = self._read_outputs()
        return self._fired

    def _read_outputs(self) -> frozenset[str]:
        return frozenset(name for name, holds in self._outputs.items() if holds())

    def _build(self, chart: Chart) -> Machine:
        machine = Machine(states=list(chart.spec.states), initial=chart.initial, auto_transitions=False)
        for edge in chart.edges:
            machine.add_transition(
                edge.phase,
                list(edge.sources),
                edge.target,
                conditions=self._compile(edge.condition),
                after=partial(self._note, chart, edge, machine),
            )
        return machine

    def _note(self, chart: Chart, edge: Edge, machine: Machine) -> None:
        found = list(grounds(edge.condition, lambda atom: self._compile_atom(atom)()))
        causes = (fact.name for fact in found if fact.chart == chart.name and fact.name in chart.spec.causes)
        facts = (f"{fact.chart}.{fact.name}" for fact in found if isinstance(fact, Atom) and fact.chart)
        source, target = self.states[chart.name], machine.get_model_state(machine).name
        self._fired.append(
            Fired(chart.name, edge, source, target, next(causes, None), tuple(dict.fromkeys(facts)))
        )
        self.states[chart.name] = target
        self._signals.update((chart.name, signal) for signal in edge.emits)

    def _compile(self, condition: Condition) -> Predicate:
        """The same meaning as `conditions.holds`, as closures, which run several times faster."""
        if isinstance(condition, Atom):
            return self._compile_atom(condition)
        if isinstance(condition, Term):
            key = condition.chart, condition.name
            if key not in self._terms:
                self._terms[key] = self._compile(condition.body)
            return self._terms[key]
        if isinstance(condition, Not):
            operand = self._compile(condition.operand)
            return lambda: not operand()
        operands = [self._compile(operand) for operand in condition.operands]
        decisive = not isinstance(condition, All)

        def junction() -> bool:
            for operand in operands:
                if operand() == decisive:
                    return decisive
            return not decisive

        return junction

    def _compile_atom(self, atom: Atom) -> Predicate:
        chart, name = atom.chart, atom.name
        if atom.kind == "input":
            return lambda: self._inputs[chart][name]
        if atom.kind == "state":
            return lambda: self.states[chart] == name
        if atom.kind == "signal":
            return lambda: (chart, name) in self._signals
        return lambda: self._settings[name]
