"""One step of a `Composition`, taken by a whole set of states at once.

There is a variable for each chart's state, each input and each signal. A step is a row of turns: every
chart's sense pass, then every chart's obey pass. No other turn reads a chart's inputs, so each turn can
range over them by itself, and no combination of inputs is left out.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...charts import Chart, Composition, Edge, Phase
from ...charts.composition import PHASES
from ...charts.conditions import All, Atom, Condition, Not, Term
from .sets import EVERYTHING, NOTHING, Assignment, Sets

Given = Mapping[str, int]
"""By chart, what its sense pass is limited to seeing."""

# Any order gives the same answers. The sets are smallest with the charts that most others read first.
VARIABLE_ORDER = (
    "system",
    "latch",
    "watchdog",
    "ulc",
    "brake",
    "steering",
    "throttle",
    "chime",
    "shift",
    "turn_signal",
)

MOVED = Atom("signal", "", "moved")
"""Emitted by every transition, while inputs are held."""


@dataclass(frozen=True)
class Choice:
    """Where a turn takes this transition, or none, and the variables that it then sets."""

    edge: Edge | None
    guard: int
    effect: Assignment


@dataclass(frozen=True)
class Turn:
    chart: Chart
    phase: Phase
    inputs: Mapping[str, int]
    choices: tuple[Choice, ...]


class Model:
    def __init__(self, composition: Composition, settings: Mapping[str, bool]) -> None:
        self.composition, self.settings = composition, settings
        charts = composition.charts.values()
        sizes = {MOVED: 2}
        for chart in sorted(charts, key=lambda chart: VARIABLE_ORDER.index(chart.name)):
            sizes[Atom("state", chart.name, "")] = len(chart.spec.states)
            sizes |= {Atom("input", chart.name, name): 2 for name in chart.spec.inputs}
            sizes |= {Atom("signal", chart.name, name): 2 for edge in chart.edges for name in edge.emits}
        self.sets = Sets(list(sizes.values()))
        self.variables = {atom: number for number, atom in enumerate(sizes)}
        self.state_variables = {chart.name: self.variables[Atom("state", chart.name, "")] for chart in charts}
        self.no_signals = {number: 0 for atom, number in self.variables.items() if atom.kind == "signal"}
        self.turns = [self._turn(chart, phase) for phase in PHASES for chart in charts]

    def where(self, condition: Condition) -> int:
        match condition:
            case Atom(kind="setting"):
                return EVERYTHING if self.settings[condition.name] else NOTHING
            case Atom(kind="state"):
                return self.in_states({condition.chart: condition.name})
            case Atom():
                return self.sets.where({self.variables[condition]: 1})
            case Term():
                return self.where(condition.body)
            case Not():
                return self.sets.complement(self.where(condition.operand))
            case All():
                return self.sets.intersection(map(self.where, condition.operands))
            case _:
                return self.sets.union(map(self.where, condition.operands))

    def in_states(self, states: Mapping[str, str]) -> int:
        return self.sets.where(self._numbered(states))

    def pick_state(self, states: int) -> int:
        return self.sets.where(self.sets.pick(states, self.state_variables.values()))

    @cached_property
    def layers(self) -> list[int]:
        """The reachable states, by their distance in steps from the start."""
        seen = layer = self.in_states({name: c.initial for name, c in self.composition.charts.items()})
        layers = []
        while layer:
            layers.append(layer)
            layer = self.sets.without(self.successors(seen), seen)
            seen = self.sets.either(seen, layer)
        return layers

    @cached_property
    def reachable(self) -> int:
        return self.sets.union(self.layers)

    @property
    def state_count(self) -> int:
        return self.sets.count(self.reachable, self.state_variables.values())

    def possible_edges(self) -> Iterator[tuple[Chart, Edge]]:
        states = self.start_step(self.reachable)
        for turn in self.turns:
            for choice in turn.choices:
                if choice.edge and self.sets.both(states, self._guard(turn, choice, {})):
                    yield turn.chart, choice.edge
            states = self.after_turn(turn, states, {})

    def start_step(self, states: int) -> int:
        return self.sets.both(states, self.sets.where(self.no_signals))

    def successors(self, states: int, given: Given | None = None) -> int:
        states = self.start_step(states)
        for turn in self.turns:
            states = self.after_turn(turn, states, given or {})
        return self.sets.forget(states, self.no_signals)

    def predecessors(self, states: int, given: Given | None = None) -> int:
        """The states from which some inputs lead into the set in one step."""
        for turn in reversed(self.turns):
            states = self.before_turn(turn, states, given or {})
        return self.sets.given(states, self.no_signals)

    def after_turn(self, turn: Turn, states: int, given: Given) -> int:
        return self.sets.union(
            self._assign(self.sets.both(states, self._guard(turn, choice, given)), choice.effect)
            for choice in turn.choices
        )

    def before_turn(self, turn: Turn, states: int, given: Given) -> int:
        return self.sets.union(
            self.sets.both(self._guard(turn, choice, given), self.sets.given(states, choice.effect))
            for choice in turn.choices
        )

    def still_moving(self, situations: int) -> int:
        """Step pairs of a state and inputs, holding the inputs. Those that take no transition drop out."""
        sets, moved = self.sets, {self.variables[MOVED]: 1}
        situations = self.start_step(situations)
        for turn in self.turns:
            situations = sets.union(
                self._assign(
                    sets.both(situations, choice.guard), {**choice.effect, **moved} if choice.edge else {}
                )
                for choice in turn.choices
            )
        return sets.forget(sets.both(situations, sets.where(moved)), self.no_signals)

    def limit(self, turn: Turn, given: Given) -> int:
        return given.get(turn.chart.name, EVERYTHING) if turn.phase == "sense" else EVERYTHING

    def _guard(self, turn: Turn, choice: Choice, given: Given) -> int:
        return self.sets.forget(self.sets.both(choice.guard, self.limit(turn, given)), turn.inputs.values())

    def _assign(self, states: int, effect: Assignment) -> int:
        return self.sets.both(self.sets.forget(states, effect), self.sets.where(effect))

    def _numbered(self, states: Mapping[str, str]) -> dict[int, int]:
        return {
            self.state_variables[chart]: list(self.composition.charts[chart].spec.states).index(state)
            for chart, state in states.items()
        }

    def _turn(self, chart: Chart, phase: Phase) -> Turn:
        sets, choices, undecided = self.sets, [], EVERYTHING
        for edge in chart.edges:
            if edge.phase == phase:
                at_source = sets.union(self.in_states({chart.name: source}) for source in edge.sources)
                guard = sets.intersection((at_source, undecided, self.where(edge.condition)))
                effect = self._numbered({chart.name: edge.target} if edge.target else {})
                effect |= {self.variables[Atom("signal", chart.name, name)]: 1 for name in edge.emits}
                choices.append(Choice(edge, guard, effect))
                undecided = sets.without(undecided, guard)
        names = chart.spec.inputs if phase == "sense" else ()
        inputs = {name: self.variables[Atom("input", chart.name, name)] for name in names}
        return Turn(chart, phase, inputs, (*choices, Choice(None, undecided, {})))
