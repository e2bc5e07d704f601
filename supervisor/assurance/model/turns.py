"""Builds the relation that one chart's sense pass or obey pass makes between what it reads and writes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...charts import Chart, Edge, Phase
from ...charts.conditions import atoms
from .encoding import Encoding, Set, join

MAX_REMEMBERED = 4000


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
    written: Set
    """The variables of that state and those signals."""
    all_inputs: Set
    _before: dict[tuple[Set, Set | None], Set] = field(default_factory=dict, repr=False)

    @cached_property
    def moves(self) -> Set:
        """What the turn does for some inputs."""
        return self.relation.exists(self.all_inputs)

    def moves_under(self, limit: Set) -> Set:
        return join(self.relation, limit, forget=self.all_inputs)

    def before(self, steps: Set, limit: Set | None) -> Set:
        """What must hold before this turn, for it to lead into `steps` with inputs that meet `limit`."""
        if (steps, limit) not in self._before:
            if len(self._before) >= MAX_REMEMBERED:
                self._before.clear()
            self._before[steps, limit] = self._step_back(steps, limit)
        return self._before[steps, limit]

    def _step_back(self, steps: Set, limit: Set | None) -> Set:
        if limit is not None:
            return join(steps, self.moves_under(limit), forget=self.written)
        # Every turn can be taken from every state, so one that writes nothing of interest changes nothing.
        return steps if steps.exists(self.written) == steps else join(steps, self.moves, forget=self.written)

    @cached_property
    def signals_read(self) -> set[tuple[str, str]]:
        read = (atom for edge, _ in self.guards for atom in atoms(edge.condition))
        return {(atom.chart, atom.name) for atom in read if atom.kind == "signal"}


def build_turn(encoding: Encoding, chart: Chart, moment: int) -> Turn:
    name, phase = encoding.turns[moment]
    signals, next_bits = encoding.signals[moment], encoding.bits(moment + 1, name)
    stays = encoding.all_of(map(Set.equiv, encoding.bits(moment, name), next_bits))

    def effect(target: str | None, emits: Sequence[str]) -> Set:
        emitted = (variable if signal in emits else ~variable for signal, variable in signals.items())
        return encoding.all_of([encoding.state(name, target, moment + 1) if target else stays, *emitted])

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
    written = encoding.all_of([*next_bits, *signals.values()])
    return Turn(
        chart, phase, moment, inputs, tuple(guards), relation, written, encoding.all_of(inputs.values())
    )
