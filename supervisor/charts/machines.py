"""Runs a `Composition`: one flat `transitions` machine per chart, stepped by one thread.

The callbacks only take notes. `transitions` stays in the old state when a callback raises, and a
nested or queued trigger can lose a fault, so nothing here calls out or triggers from inside.
"""

import logging
from collections.abc import Callable, Mapping
from typing import NamedTuple

from transitions import Machine

from .composition import PHASES, Chart, Composition, Edge, Phase
from .conditions import Atom
from .predicates import Compiled, Compiler, Predicate, some

Inputs = Mapping[str, Mapping[str, bool]]
"""By chart, then by input name."""

_MACHINE_NAME = "dbw_supervisor"


def _is_not_ours(record: logging.LogRecord) -> bool:
    """`transitions` logs each step, and a host's slow log handler would hold up a release."""
    return not (isinstance(record.args, tuple) and record.args[:1] == (f"{_MACHINE_NAME}: ",))


logging.getLogger("transitions.core").addFilter(_is_not_ours)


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
        self.inputs_read: set[tuple[str, str]] = set()
        """By chart and name, the inputs that the last step looked at. No other had any effect on it."""
        self._signals: set[tuple[str, str]] = set()
        self._fired: list[Fired] = []
        self._compile = Compiler(self._read_atom).compile
        self._outputs = [
            (f"{chart.name}.{name}", self._compile(condition).holds)
            for chart in charts
            for name, condition in chart.outputs.items()
        ]
        self.outputs = self._read_outputs()
        """The outputs that hold, as "chart.name"."""

        machines = {chart.name: self._build(chart) for chart in charts}
        self._turns = [
            (chart.name, can_move, getattr(machines[chart.name], phase))
            for phase in PHASES
            for chart in charts
            if (can_move := self._can_move(chart, phase))
        ]

    def step(self, inputs: Inputs) -> list[Fired]:
        self._inputs = inputs
        self.inputs_read.clear()
        self._signals.clear()
        self._fired = []
        for chart, can_move, trigger in self._turns:
            state = self.states[chart]
            if state in can_move and can_move[state]():
                trigger()
        if self._fired:
            self.outputs = self._read_outputs()
        return self._fired

    def _read_outputs(self) -> frozenset[str]:
        return frozenset([name for name, holds in self._outputs if holds()])

    def _can_move(self, chart: Chart, phase: Phase) -> dict[str, Predicate]:
        """By state: whether any transition's condition holds. A trigger costs much more, even in vain."""
        conditions: dict[str, list[Predicate]] = {}
        for edge in chart.edges:
            holds = self._compile(edge.condition).holds
            for state in edge.sources if edge.phase == phase else ():
                conditions.setdefault(state, []).append(holds)
        return {state: some(predicates) for state, predicates in conditions.items()}

    def _build(self, chart: Chart) -> Machine:
        machine = Machine(
            name=_MACHINE_NAME, states=list(chart.spec.states), initial=chart.initial, auto_transitions=False
        )
        for edge in chart.edges:
            condition = self._compile(edge.condition)
            note = self._noter(chart, edge, condition, machine)
            machine.add_transition(
                edge.phase, list(edge.sources), edge.target, conditions=condition.holds, after=note
            )
        return machine

    def _noter(self, chart: Chart, edge: Edge, condition: Compiled, machine: Machine) -> Callable[[], None]:
        name, causes = chart.name, chart.spec.causes

        def note() -> None:
            found = condition.grounds()
            cause = next((fact.name for fact in found if fact.chart == name and fact.name in causes), None)
            facts = [f"{fact.chart}.{fact.name}" for fact in found if isinstance(fact, Atom) and fact.chart]
            source, target = self.states[name], machine.get_model_state(machine).name
            self._fired.append(Fired(name, edge, source, target, cause, tuple(dict.fromkeys(facts))))
            self.states[name] = target
            self._signals.update([(name, signal) for signal in edge.emits])

        return note

    def _read_atom(self, atom: Atom) -> Predicate:
        chart, name = atom.chart, atom.name
        if atom.kind == "input":
            return lambda: self._read_input(chart, name)
        if atom.kind == "state":
            return lambda: self.states[chart] == name
        if atom.kind == "signal":
            return lambda: (chart, name) in self._signals
        return lambda: self._settings[name]

    def _read_input(self, chart: str, name: str) -> bool:
        self.inputs_read.add((chart, name))
        return self._inputs[chart][name]
