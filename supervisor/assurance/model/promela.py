"""Writes the model in Promela, with every `Never` as an assertion, so that SPIN can check the same claims.

SPIN evaluates the charts' own conditions, takes the first transition that holds, and searches the states
by itself. From this package it takes only the samples of each chart's inputs.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from ...charts import Chart, ChartError, Composition
from ...charts.conditions import All, Atom, Condition, Not, Term, atoms
from ...core.deciding.states import chart_settings
from ...policy import Policy
from .claims import Never
from .interface import check_interface
from .model import Model
from .properties import CORE_PROPERTIES
from .samples import samples
from .turns import Turn

HEADER = """\
/* The statecharts of dbw-supervisor under one policy, and their safety properties.
 *
 *   spin -a model.pml && cc -O1 -DSAFETY -DNOREDUCE -DPRINTF -o pan pan.c && ./pan -m2000000 -w24
 *
 * pan prints STEP once for each reachable state between steps. Its own count includes those within a step.
 * A claim forbids a step. Its bit stays set while the step matches it so far, and must end up clear.
 */"""

WORD_BITS = 31  # What Promela's int holds without its sign.

# Charts that do not read each other may sense in any order. This one leaves SPIN the fewest states.
QUICK_ORDER = (
    "ulc",
    "steering",
    "brake",
    "throttle",
    "watchdog",
    "system",
    "latch",
    "authority",
    "braking",
    "takeover",
    "departure",
    "shift",
    "turn_signal",
    "chime",
)


class Probe(NamedTuple):
    """Part of a claim, and the times between which it may be tested. Turn n lasts from 2n to 2n + 1."""

    earliest: int
    latest: int
    condition: Condition


def to_promela(
    composition: Composition, policy: Policy, *, only: Collection[str] = (), without: Collection[str] = ()
) -> str:
    """To shorten SPIN's search, name the `only` properties to assert, or charts to do `without`.

    A chart can be left out if no other reads it. The claims that name it go with it.
    """
    check_interface(composition, policy)
    settings, whole = chart_settings(policy), Model.of(composition, chart_settings(policy))
    unknown = {*only} - {each.name for each in CORE_PROPERTIES} | {*without} - composition.charts.keys()
    if unknown:
        raise ChartError(f"there is no such property or chart: {', '.join(sorted(unknown))}")
    claims = {
        f"{stated.name}_{number}": claim
        for stated in CORE_PROPERTIES
        if stated.applies_to(composition) and (not only or stated.name in only)
        for number, claim in enumerate(stated.claims, 1)
        if isinstance(claim, Never) and _charts_named(whole, claim).isdisjoint(without)
    }
    return (
        "\n".join(_Writer(Model.of(leave_out(composition, without), settings), settings, claims).lines())
        + "\n"
    )


def leave_out(composition: Composition, names: Collection[str]) -> Composition:
    rest = {name: chart for name, chart in composition.charts.items() if name not in names}
    for chart in rest.values():
        conditions = (
            *(edge.condition for edge in chart.edges),
            *chart.terms.values(),
            *chart.outputs.values(),
        )
        if needed := {atom.chart for each in conditions for atom in atoms(each)}.intersection(names):
            raise ChartError(f"{min(needed)} cannot be left out, since {chart.name} reads it")
    return Composition(rest)


def _charts_named(model: Model, claim: Never) -> set[str]:
    read = model.vocabulary.read
    parts = [read(claim.before), read(claim.after or "True"), *map(read, claim.given.values(), claim.given)]
    return {*claim.given, *(atom.chart for part in parts for atom in atoms(part))}


def _expression(condition: Condition) -> str:
    match condition:
        case Atom(kind="setting"):
            return f"policy__{condition.name}"
        case Atom(kind="state"):
            return f"({condition.chart} == {condition.chart}__{condition.name})"
        case Atom() | Term():
            return f"{condition.chart}__{condition.name}"
        case Not():
            return f"(!{_expression(condition.operand)})"
        case All():
            return f"({' && '.join(map(_expression, condition.operands)) or 'true'})"
        case _:
            return f"({' || '.join(map(_expression, condition.operands)) or 'false'})"


def _signals(chart: Chart) -> list[str]:
    return sorted({signal for edge in chart.edges for signal in edge.emits})


def _schedule(model: Model, claims: Iterable[Never]) -> list[Turn]:
    """The turns that can do anything, in `QUICK_ORDER` unless a chart or a claim could tell."""
    senses = {turn.chart.name: turn for turn in model.turns if turn.phase == "sense"}
    conditions = [(name, edge.condition) for name, turn in senses.items() for edge, _ in turn.guards]
    conditions += [
        (name, model.vocabulary.read(text, name)) for claim in claims for name, text in claim.given.items()
    ]
    reads = {frozenset((name, atom.chart)) for name, condition in conditions for atom in atoms(condition)}
    swapped = set(combinations(senses, 2)) - set(combinations(QUICK_ORDER, 2))
    order = QUICK_ORDER if reads.isdisjoint(map(frozenset, swapped)) else senses
    obeys = [turn for turn in model.turns if turn.phase == "obey"]
    return [senses[name] for name in order if name in senses] + obeys


class _Writer:
    def __init__(self, model: Model, settings: Mapping[str, bool], claims: Mapping[str, Never]) -> None:
        self._model, self._settings, self._claims = model, settings, claims
        most = max(len(turn.inputs) for turn in model.turns)
        self._words = [f"inputs{word}" for word in range(most // WORD_BITS + 1)]
        self._turns = _schedule(model, self._claims.values())
        self._statements: dict[int, list[str]] = defaultdict(list)
        for name, claim in self._claims.items():
            self._watch(name, list(self._probes(claim)))
        self._expire_signals()

    def lines(self) -> Iterator[str]:
        yield HEADER
        for name, value in sorted(self._settings.items()):
            yield f"#define policy__{name} {str(value).lower()}"
        yield f"int {', '.join(self._words)}; /* Of the chart whose turn it is, a bit each. */"
        for chart in self._model.composition.charts.values():
            yield from self._declarations(chart)
        yield ""
        yield from (f"bit {name}; /* {claim.text} */" for name, claim in self._claims.items())
        yield from ("", "active proctype statecharts() {", "  do", '  :: atomic { printf("STEP\\n");')
        for number, turn in enumerate(self._turns):
            if number and turn.inputs:  # SPIN stores a state here, so paths that have met go on as one.
                yield "  }; atomic {"
            yield from (f"  {line}" for line in self._turn(number, turn))
        yield from ("  }", "  od", "}")

    def _declarations(self, chart: Chart) -> Iterator[str]:
        yield f"\nbyte {chart.name};"
        yield from (f"bit {chart.name}__{signal};" for signal in _signals(chart))
        meanings = {state: str(number) for number, state in enumerate(chart.spec.states)}
        for index, name in enumerate(chart.spec.inputs):
            meanings[name] = f"(({self._words[index // WORD_BITS]} & {1 << index % WORD_BITS}) != 0)"
        for name, term in {**chart.terms, **chart.outputs}.items():
            assert isinstance(term, Term)
            meanings[name] = _expression(term.body)
        yield from (f"#define {chart.name}__{name} {meaning}" for name, meaning in meanings.items())

    def _turn(self, number: int, turn: Turn) -> Iterator[str]:
        chart = turn.chart
        yield f"  /* {chart.name}: {turn.phase} */"
        if turn.inputs:
            yield from ("  if", *self._input_options(turn), "  fi;")
        yield "  d_step {"
        yield from (f"    {statement};" for statement in self._statements[2 * number])
        yield "    if /* Within a d_step, the first option that holds is taken. */"
        for edge, _ in turn.guards:
            sources = " || ".join(_expression(Atom("state", chart.name, state)) for state in edge.sources)
            effects = [f"{chart.name} = {chart.name}__{edge.target}" if edge.target else "skip"]
            effects += [f"{chart.name}__{signal} = true" for signal in edge.emits]
            yield f"    :: ({sources}) && {_expression(edge.condition)} -> /* {edge.id} */"
            yield f"       {'; '.join(effects)}"
        yield from ("    :: else", "    fi;")
        yield from (f"    {statement};" for statement in self._statements[2 * number + 1])
        yield from (f"    {self._assignment(0)}", "  };")

    def _assignment(self, bits: int) -> str:
        words = enumerate(self._words)
        return "; ".join(
            f"{word} = {(bits >> index * WORD_BITS) % (1 << WORD_BITS)}" for index, word in words
        )

    def _input_options(self, turn: Turn) -> Iterator[str]:
        name = turn.chart.name
        givens = [
            self._model.vocabulary.given(claim.given)[name]
            for claim in self._claims.values()
            if name in claim.given
        ]
        for state in turn.chart.spec.states:
            valuations = (
                sum(sample[each] << bit for bit, each in enumerate(turn.chart.spec.inputs))
                for sample in samples(self._model, turn, state, givens)
            )
            options = " ".join(f":: {self._assignment(bits)}" for bits in valuations)
            yield f"  :: {name} == {name}__{state} -> if {options} fi"

    def _probes(self, claim: Never) -> Iterator[Probe]:
        sensing = {turn.chart.name: n for n, turn in enumerate(self._turns) if turn.phase == "sense"}
        parts = [(0, self._model.vocabulary.read(claim.before))]
        parts += [
            (2 * sensing[chart], self._model.vocabulary.read(text, chart))
            for chart, text in claim.given.items()
        ]
        if claim.after is not None:
            parts.append((2 * len(self._turns) - 1, self._model.vocabulary.read(claim.after)))
        for time, part in parts:
            for condition in part.operands if isinstance(part, All) else [part]:
                yield self._probe(time, condition)

    def _probe(self, time: int, condition: Condition) -> Probe:
        if any(atom.kind == "input" for atom in atoms(condition)):
            return Probe(time, time, condition)
        charts = {atom.chart for atom in atoms(condition)}
        starts = [2 * number for number, turn in enumerate(self._turns) if turn.chart.name in charts]
        earliest = max((start + 1 for start in starts if start < time), default=0)
        latest = min((start for start in starts if start >= time), default=2 * len(self._turns) - 1)
        return Probe(earliest, latest, condition)

    def _watch(self, name: str, probes: list[Probe]) -> None:
        """The parts of a claim are tested as close together as they can be, which spares SPIN states."""
        end = max(probe.earliest for probe in probes)
        begin = min(end, *(probe.latest for probe in probes))
        for index, probe in enumerate(sorted(probes, key=lambda probe: probe.earliest)):
            so_far = f"{name} && " if index else ""
            self._statements[max(begin, probe.earliest)].append(
                f"{name} = {so_far}{_expression(probe.condition)}"
            )
        self._statements[end].append(f"assert(!{name})")

    def _expire_signals(self) -> None:
        """A signal is cleared after the last turn that emits or reads it."""
        last_turn: dict[Atom, int] = {}
        for number, turn in enumerate(self._turns):
            for edge, _ in turn.guards:
                emitted = (Atom("signal", turn.chart.name, signal) for signal in edge.emits)
                last_turn |= {
                    atom: number for atom in (*atoms(edge.condition), *emitted) if atom.kind == "signal"
                }
        for signal, number in last_turn.items():
            self._statements[2 * number + 1].append(f"{_expression(signal)} = false")
