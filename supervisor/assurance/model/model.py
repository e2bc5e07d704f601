"""Finds every state that the charts can reach together, and every step that they can take from there.

No other turn reads a chart's inputs, so each turn ranges over them by itself, and no combination of inputs
is left out. Sets of states are at moment 0 unless they say otherwise.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...charts import Chart, Composition, Edge, Phase
from ...charts.conditions import atoms
from .encoding import Encoding, Set, join

Given = Mapping[str, Set]
"""By chart, what its sense pass is limited to seeing."""


@dataclass(frozen=True)
class Turn:
    chart: Chart
    phase: Phase
    moment: int
    inputs: Mapping[str, Set]
    guards: tuple[tuple[Edge, Set], ...]
    """Where each transition is the one that is taken."""
    relation: Set
    """Ties the state and the signals that the turn writes to all that it reads."""


class Model:
    def __init__(self, composition: Composition, encoding: Encoding, policies: Set) -> None:
        """`policies` limits the settings that the encoding leaves open."""
        self.composition, self.encoding = composition, encoding
        self.turns = [self._turn(moment) for moment in range(encoding.end)]
        self.start = encoding.all_of(
            encoding.state(name, c.initial) for name, c in composition.charts.items()
        )
        self.start &= policies
        self._to_start, self._to_end = encoding.renaming(encoding.end, 0), encoding.renaming(0, encoding.end)
        self._relations = [self._without_inputs(turn, encoding.everything) for turn in self.turns]

    @classmethod
    def of(cls, composition: Composition, *policies: Mapping[str, bool]) -> "Model":
        """The charts under each of these policies' settings, all at once."""
        agreed = {
            name: value if all(policy[name] == value for policy in policies) else None
            for name, value in policies[0].items()
        }
        encoding = Encoding(composition, agreed)
        return cls(composition, encoding, encoding.any_of(map(encoding.policy, policies)))

    @cached_property
    def layers(self) -> list[Set]:
        """The reachable states, by their distance in steps from the start."""
        found = layer = self.start
        layers = []
        while layer.satisfiable():
            layers.append(layer)
            layer = self.successors(found, self._relations) & ~found
            found |= layer
        return layers

    @cached_property
    def reachable(self) -> Set:
        return self.encoding.any_of(self.layers)

    @property
    def state_count(self) -> int:
        return self.encoding.count(self.reachable)

    @cached_property
    def steps(self) -> Set:
        """Every step from a reachable state: the states at each of its moments, and its signals."""
        return self.encoding.all_of([self.reachable, *self._relations])

    def under(self, given: Given) -> Set:
        """What a step must be like, for inputs that meet `given` to bring it about."""
        turns = (self.turns[self.encoding.sensing(chart)] for chart in given)
        return self.encoding.all_of(self._without_inputs(turn, given[turn.chart.name]) for turn in turns)

    def into(self, states: Set) -> Set:
        """The steps, possible or not, that end in these states."""
        return states.substitute(self._to_end)

    def sources(self, steps: Set) -> Set:
        """The reachable states from which one of these steps can be taken."""
        return join(self.steps, steps, forget=self._all_written)

    def successors(self, states: Set, relations: Sequence[Set]) -> Set:
        """The states one step later, with one relation for each turn."""
        for relation, spent in zip(relations, self._spent, strict=True):
            states = join(states, relation, forget=spent)
        return states.substitute(self._to_start)

    def possible_edges(self) -> Iterator[tuple[Chart, Edge]]:
        states = self.reachable
        for turn, relation, spent in zip(self.turns, self._relations, self._spent, strict=True):
            yield from ((turn.chart, edge) for edge, guard in turn.guards if (states & guard).satisfiable())
            states = join(states, relation, forget=spent)

    def _without_inputs(self, turn: Turn, limit: Set) -> Set:
        return join(turn.relation, limit, forget=self.encoding.all_of(turn.inputs.values()))

    @cached_property
    def _all_written(self) -> Set:
        encoding = self.encoding
        return encoding.all_of(
            variable
            for turn in self.turns
            for variable in (
                *encoding.bits(turn.moment + 1, turn.chart.name),
                *encoding.signals[turn.moment].values(),
            )
        )

    @cached_property
    def _spent(self) -> list[Set]:
        """By turn, the variables that no later turn reads."""
        encoding = self.encoding
        last_read = {
            (atom.chart, atom.name): turn.moment
            for turn in self.turns
            for edge, _ in turn.guards
            for atom in atoms(edge.condition)
        }
        spent = [encoding.all_of(encoding.bits(turn.moment, turn.chart.name)) for turn in self.turns]
        for turn in self.turns:
            for name, variable in encoding.signals[turn.moment].items():
                spent[max(turn.moment, last_read.get((turn.chart.name, name), 0))] &= variable
        return spent

    def _turn(self, moment: int) -> Turn:
        encoding = self.encoding
        name, phase = encoding.turns[moment]
        chart = self.composition.charts[name]
        stays = encoding.all_of(map(Set.equiv, encoding.bits(moment, name), encoding.bits(moment + 1, name)))

        def effect(target: str | None, emits: Sequence[str]) -> Set:
            signals = (bit if each in emits else ~bit for each, bit in encoding.signals[moment].items())
            return encoding.all_of([encoding.state(name, target, moment + 1) if target else stays, *signals])

        guards, relation, undecided = [], encoding.nothing, encoding.everything
        for edge in chart.edges:
            if edge.phase == phase:
                at_source = encoding.any_of(encoding.state(name, source, moment) for source in edge.sources)
                guard = at_source & encoding.where(edge.condition, moment) & undecided
                guards.append((edge, guard))
                relation |= guard & effect(edge.target, edge.emits)
                undecided &= ~guard
        relation |= undecided & effect(None, ())
        inputs = encoding.inputs[name] if phase == "sense" else {}
        return Turn(chart, phase, moment, inputs, tuple(guards), relation)
