"""Finds every state that the charts can reach together, and the steps that lead to and from a set of states.

No other turn reads a chart's inputs, so each turn ranges over them by itself, and no combination of inputs
is left out. Sets of states are at moment 0 unless they say otherwise.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from ...charts import Chart, Composition, Edge
from .encoding import Encoding, Set, join
from .turns import Turn, build_turn
from .vocabulary import Vocabulary

Given = Mapping[str, Set]
"""By chart, what its sense pass is limited to seeing."""


class Model:
    def __init__(
        self, vocabulary: Vocabulary, composition: Composition, turns: list[Turn], start: Set
    ) -> None:
        self.vocabulary, self.encoding = vocabulary, vocabulary.encoding
        self.composition, self.turns, self.start = composition, turns, start

    @classmethod
    def of(cls, composition: Composition, *policies: Mapping[str, bool]) -> "Model":
        """The charts under each of these policies' settings, all at once."""
        agreed = {
            name: value if all(policy[name] == value for policy in policies) else None
            for name, value in policies[0].items()
        }
        vocabulary = Vocabulary(composition, Encoding(composition, agreed))
        encoding = vocabulary.encoding
        return cls._build(composition, vocabulary, encoding.any_of(map(encoding.policy, policies)))

    @classmethod
    def with_open_settings(cls, composition: Composition, settings: Sequence[str], condition: str) -> "Model":
        """The charts under every combination of the settings that meets the condition, all at once."""
        vocabulary = Vocabulary(composition, Encoding(composition, dict.fromkeys(settings)))
        return cls._build(composition, vocabulary, vocabulary.states(condition))

    @classmethod
    def _build(cls, composition: Composition, vocabulary: Vocabulary, policies: Set) -> "Model":
        encoding, charts = vocabulary.encoding, composition.charts
        turns = [
            build_turn(encoding, charts[name], moment) for moment, (name, _) in enumerate(encoding.turns)
        ]
        initial = encoding.all_of(encoding.state(name, chart.initial) for name, chart in charts.items())
        return cls(vocabulary, composition, turns, policies & initial)

    def with_charts(self, composition: Composition) -> "Model":
        """A model of charts that only lack or rewire parts of these. Its sets can be compared with ours."""
        ours, theirs = self.composition.charts, composition.charts
        changed = {name for name in ours if ours[name].edges != theirs[name].edges}
        turns = [
            build_turn(self.encoding, theirs[turn.chart.name], turn.moment)
            if turn.chart.name in changed
            else turn
            for turn in self.turns
        ]
        same_outputs = all(ours[name].outputs == theirs[name].outputs for name in ours)
        vocabulary = self.vocabulary if same_outputs else Vocabulary(composition, self.encoding)
        return Model(vocabulary, composition, turns, self.start)

    @cached_property
    def layers(self) -> list[Set]:
        """The reachable states, by their distance in steps from the start."""
        found = layer = self.start
        layers = []
        while layer.satisfiable():
            layers.append(layer)
            layer = self.successors(found) & ~found
            found |= layer
        return layers

    @cached_property
    def reachable(self) -> Set:
        return self.encoding.any_of(self.layers)

    @property
    def state_count(self) -> int:
        return self.encoding.count(self.reachable)

    def successors(self, states: Set, *, holding_inputs: bool = False) -> Set:
        """The states one step later. With `holding_inputs`, each stays paired with its inputs."""
        for turn, spent in zip(self.turns, self._spent, strict=True):
            states = join(states, turn.relation if holding_inputs else turn.moves, forget=spent)
        return self.encoding.at_start(states)

    def sources(self, steps: Set, given: Given | None = None) -> Set:
        """The reachable states from which one of these steps can be taken, with inputs that meet `given`."""
        for turn in reversed(self.turns):
            steps = turn.before(
                steps, given.get(turn.chart.name) if given and turn.phase == "sense" else None
            )
        return steps & self.reachable

    def contexts(self) -> Iterator[Set]:
        """By turn, the states and the signals that it can find."""
        states = self.reachable
        for turn, spent in zip(self.turns, self._spent, strict=True):
            yield states
            states = join(states, turn.moves, forget=spent)

    def possible_edges(self) -> Iterator[tuple[Chart, Edge]]:
        for turn, context in zip(self.turns, self.contexts(), strict=True):
            yield from ((turn.chart, edge) for edge, guard in turn.guards if (context & guard).satisfiable())

    @cached_property
    def _spent(self) -> list[Set]:
        """By turn, the variables that no later turn reads."""
        encoding = self.encoding
        last_read = {signal: turn.moment for turn in self.turns for signal in turn.signals_read}
        spent = [encoding.all_of(encoding.bits(turn.moment, turn.chart.name)) for turn in self.turns]
        for turn in self.turns:
            for name, variable in encoding.signals[turn.moment].items():
                spent[max(turn.moment, last_read.get((turn.chart.name, name), 0))] &= variable
        return spent
