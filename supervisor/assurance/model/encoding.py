"""Encodes the charts' states, inputs, signals and settings as variables of binary decision diagrams.

A step is a row of turns: every chart's sense pass, then every chart's obey pass. Moment n is the one just
before turn n. Each turn writes its chart's state and signals to variables of its own, so one diagram can
speak of every moment of a step.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import and_, or_

from oxidd.bcdd import BCDDFunction, BCDDManager, BCDDSubstitution
from oxidd.util import BooleanOperator

from ...charts import Chart, Composition, Phase
from ...charts.composition import PHASES
from ...charts.conditions import All, Atom, Condition, Not, Term, atoms

Set = BCDDFunction
"""A set of valuations of the variables. It is always truthy: ask `satisfiable()` whether it has a member."""

Settings = Mapping[str, bool | None]
"""A setting that is None is left open: it becomes a variable that keeps its value for a whole run."""

MAX_NODES = 4_000_000
CACHED_RESULTS = 1 << 18


# Of the orders that were tried, this one gives the smallest sets. Charts that it does not name come last.
FIRST_CHARTS = (
    *("takeover", "braking", "authority", "latch", "watchdog", "system", "departure", "shift", "turn_signal"),
    *("ulc", "brake", "throttle", "steering", "chime"),
)


def join(left: Set, right: Set, *, forget: Set) -> Set:
    """What is in both sets for some value of the variables in `forget`."""
    return left.apply_exists(BooleanOperator.AND, right, forget)


def leading(names: Iterable[str], first: Sequence[str]) -> list[str]:
    """The names in the order of `first`, and then the rest as they came."""
    return sorted(names, key=lambda name: first.index(name) if name in first else len(first))


class Encoding:
    """Serves the composition that it was made for, and any that differs only by lacking or rewiring parts."""

    def __init__(self, composition: Composition, settings: Settings) -> None:
        self._manager = BCDDManager(MAX_NODES, CACHED_RESULTS, 1)
        self.everything, self.nothing = self._manager.true(), self._manager.false()
        self.turns: list[tuple[str, Phase]] = [
            (name, phase)
            for phase in PHASES
            for name, chart in composition.charts.items()
            if phase == "sense" or chart.spec.obey
        ]
        self.end = len(self.turns)
        self.settings = {
            name: self.everything if value else self.nothing
            for name, value in settings.items()
            if value is not None
        }
        self.inputs: dict[str, dict[str, Set]] = {}
        self.signals: list[dict[str, Set]] = [{} for _ in self.turns]
        self._bits: dict[str, list[list[Set]]] = {}
        self._states: dict[str, list[dict[str, Set]]] = {}
        self._turns_had = {
            name: [[chart for chart, _ in self.turns[:moment]].count(name) for moment in range(self.end + 1)]
            for name in composition.charts
        }
        self._add_variables(composition, [name for name, value in settings.items() if value is None])
        self._to_start, self._to_end = self._renaming(self.end, 0), self._renaming(0, self.end)

    def all_of(self, sets: Iterable[Set]) -> Set:
        return reduce(and_, sets, self.everything)

    def any_of(self, sets: Iterable[Set]) -> Set:
        return reduce(or_, sets, self.nothing)

    def sensing(self, chart: str) -> int:
        """The moment at which the chart reads its inputs."""
        return self.turns.index((chart, "sense"))

    def bits(self, moment: int, chart: str | None = None) -> list[Set]:
        """The variables that hold one chart's state at the moment, or every chart's."""
        charts = [chart] if chart else self._bits
        return [bit for name in charts for bit in self._bits[name][self._turns_had[name][moment]]]

    def state(self, chart: str, name: str, moment: int = 0) -> Set:
        return self._states[chart][self._turns_had[chart][moment]][name]

    def policy(self, settings: Mapping[str, bool]) -> Set:
        return self.all_of(bit if settings[name] else ~bit for name, bit in self.settings.items())

    def collect_garbage(self) -> None:
        """The library does so by itself only once `MAX_NODES` is nearly reached."""
        self._manager.gc()

    def where(self, condition: Condition, moment: int = 0) -> Set:
        match condition:
            case Atom():
                return self._atom(condition, moment)
            case Term():
                return self.where(condition.body, moment)
            case Not():
                return ~self.where(condition.operand, moment)
            case All():
                return self.all_of([self.where(operand, moment) for operand in condition.operands])
            case _:
                return self.any_of([self.where(operand, moment) for operand in condition.operands])

    def at_end(self, states: Set) -> Set:
        """The same states after a step, instead of before it."""
        return states.substitute(self._to_end)

    def at_start(self, states: Set) -> Set:
        return states.substitute(self._to_start)

    def count(self, states: Set) -> int:
        """The size of a set that depends on the states at one moment alone."""
        variables = self._manager.num_vars()
        return states.sat_count(variables) >> (variables - len(self.bits(0)))

    def _renaming(self, old: int, new: int) -> BCDDSubstitution:
        numbers = [number for bit in self.bits(old) if (number := bit.node_var()) is not None]
        return Set.make_substitution(zip(numbers, self.bits(new), strict=True))

    def _atom(self, atom: Atom, moment: int) -> Set:
        if atom.kind == "state":
            return self.state(atom.chart, atom.name, moment)
        if atom.kind == "input":
            return self.inputs[atom.chart][atom.name]
        if atom.kind == "setting":
            return self.settings[atom.name]
        earlier = (self.signals[turn] for turn in range(moment) if self.turns[turn][0] == atom.chart)
        return self.any_of(signals[atom.name] for signals in earlier if atom.name in signals)

    def _add_variables(self, composition: Composition, open_settings: list[str]) -> None:
        """Any order gives the same answers. Diagrams stay small if what is read together stands together."""
        charts = [composition.charts[name] for name in leading(composition.charts, FIRST_CHARTS)]
        readers = Counter(name for chart in charts for name in chart.spec.settings)
        self.settings |= {name: self._add_variable() for name in open_settings if readers[name] != 1}
        for chart in charts:
            self._add_states(chart)
            for edge in chart.edges:
                signals = self.signals[self.turns.index((chart.name, edge.phase))]
                signals |= {name: self._add_variable() for name in edge.emits if name not in signals}
            inputs = self.inputs[chart.name] = {}
            for name in _in_reading_order(chart):
                if name in chart.spec.inputs:
                    inputs[name] = self._add_variable()
                elif name not in self.settings:
                    self.settings[name] = self._add_variable()

    def _add_states(self, chart: Chart) -> None:
        states, copies = chart.spec.states, self._turns_had[chart.name][self.end] + 1
        width = max(1, (len(states) - 1).bit_length())
        interleaved = [self._add_variable() for _ in range(width * copies)]
        self._bits[chart.name] = [interleaved[copy::copies] for copy in range(copies)]
        self._states[chart.name] = [
            {
                state: self.all_of(bit if code >> place & 1 else ~bit for place, bit in enumerate(bits))
                for code, state in enumerate(states)
            }
            for bits in self._bits[chart.name]
        ]

    def _add_variable(self) -> Set:
        return self._manager.var(self._manager.add_vars(1).start)


def _in_reading_order(chart: Chart) -> Iterator[str]:
    """The chart's inputs and settings, as its transitions first name them."""
    read = [a.name for edge in chart.edges for a in atoms(edge.condition) if a.kind in ("input", "setting")]
    return iter(dict.fromkeys([*read, *chart.spec.inputs, *chart.spec.settings]))
