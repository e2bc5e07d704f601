"""Resolves the names in chart files, and refuses what the step semantics cannot run."""

import difflib
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial

from .composition import ACTUATORS, GATEWAY, ORDER, PHASES, Chart, Composition, Edge, Phase
from .conditions import Atom, Condition, ConditionError, Some, Term, atoms, parse, parts
from .schema import ChartSpec

MAX_PARTS_PER_CONDITION = 2000
MAX_DEPTH = 50

Keys = tuple[str | int, ...]


class LinkError(ValueError):
    """A mistake at `keys` in the chart file named `file`."""

    def __init__(self, file: str, keys: Keys, message: str) -> None:
        super().__init__(message)
        self.file = file
        self.keys = keys


def link(specs: Mapping[str, ChartSpec]) -> Composition:
    instances: dict[str, ChartSpec] = {}
    for file, spec in specs.items():
        expected = list(ACTUATORS) if file == "actuator" else []
        if spec.name != file:
            raise LinkError(file, ("name",), f"this chart must be named {file}")
        if sorted(spec.instances) != sorted(expected):
            raise LinkError(file, ("instances",), f"the instances must be: {', '.join(expected) or 'none'}")
        instances.update(dict.fromkeys(expected or [file], spec))
    gateway = Composition({GATEWAY: _Linker({GATEWAY: instances.pop(GATEWAY)}).chart(GATEWAY)})
    linker = _Linker(instances)
    return Composition({name: linker.chart(name) for name in ORDER}, gateway)


def _signals(spec: ChartSpec) -> set[str]:
    return {signal for transition in spec.sense + spec.obey for signal in transition.emits}


def _unknown(what: str, name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(known), n=1)
    return f"unknown {what} {name!r}" + (f"; did you mean {close[0]!r}?" if close else "")


def _check_size(condition: Condition) -> None:
    """Terms that nest can double in size at every level."""
    for count, (_, depth) in enumerate(parts(condition), 1):
        if count > MAX_PARTS_PER_CONDITION:
            raise ConditionError(f"the condition expands to more than {MAX_PARTS_PER_CONDITION} parts")
        if depth > MAX_DEPTH:
            raise ConditionError(f"the condition and its terms nest more than {MAX_DEPTH} deep")


class _Linker:
    def __init__(self, instances: Mapping[str, ChartSpec]) -> None:
        self._specs = instances
        self._terms: dict[tuple[str, str], Term] = {}
        self._begun: set[tuple[str, str]] = set()

    def chart(self, name: str) -> Chart:
        spec = self._specs[name]
        self._check_names(name)
        edges = tuple(
            self._edge(name, phase, i) for phase in PHASES for i in range(len(getattr(spec, phase)))
        )
        named = {term: self._term(name, term) for term in self._definitions(name)}
        for output in spec.outputs:
            if any(atom.kind in ("input", "signal") for atom in atoms(named[output])):
                raise LinkError(spec.name, ("outputs", output), "an output may read only states and settings")
        outputs = {output: named.pop(output) for output in spec.outputs}
        return Chart(name, spec, edges, named, outputs)

    def _definitions(self, chart: str) -> dict[str, tuple[Keys, str]]:
        spec = self._specs[chart]
        sections: dict[Keys, Mapping[str, str]] = {
            ("instances", chart): spec.instances.get(chart, {}),
            ("terms",): spec.terms,
            ("outputs",): spec.outputs,
        }
        return {
            name: ((*keys, name), text) for keys, texts in sections.items() for name, text in texts.items()
        }

    def _own_names(self, chart: str) -> list[str]:
        spec = self._specs[chart]
        own_terms = spec.instances.get(chart, {})
        return [*spec.states, *spec.settings, *spec.inputs, *own_terms, *spec.terms, *spec.outputs]

    def _check_names(self, chart: str) -> None:
        spec = self._specs[chart]
        names = [*self._own_names(chart), *_signals(spec)]
        ids = [transition.id for transition in spec.sense + spec.obey]
        for what, group in (("name", names), ("transition id", ids)):
            for name, count in Counter(group).items():
                if count > 1:
                    raise LinkError(spec.name, (), f"the {what} {name!r} is used twice")
        for cause in spec.causes:
            if cause not in names:
                raise LinkError(spec.name, ("causes", cause), _unknown("name", cause, names))

    def _edge(self, chart: str, phase: Phase, index: int) -> Edge:
        spec = self._specs[chart]
        transition = getattr(spec, phase)[index]
        for state in filter(None, [*transition.sources, transition.to]):
            if state not in spec.states:
                raise LinkError(spec.name, (phase, index), _unknown("state", state, spec.states))
        keys = (phase, index, "when")
        condition = self._condition(chart, keys, transition.when)
        if phase == "obey" and any(atom.kind == "input" for atom in atoms(condition)):
            raise LinkError(spec.name, keys, "a transition under obey may read no input; move it to sense")
        sources, emits = tuple(transition.sources), tuple(transition.emits)
        return Edge(transition.id, transition.rule, phase, sources, transition.to, condition, emits)

    def _condition(self, chart: str, keys: Keys, text: str) -> Condition:
        try:
            condition = parse(text, partial(self._resolve, chart))
            _check_size(condition)
        except ConditionError as error:
            raise LinkError(self._specs[chart].name, keys, str(error)) from error
        return condition

    def _term(self, chart: str, name: str) -> Term:
        if (chart, name) not in self._terms:
            if (chart, name) in self._begun:
                raise ConditionError(f"{chart}.{name} is defined in terms of itself")
            self._begun.add((chart, name))
            self._terms[chart, name] = Term(
                chart, name, self._condition(chart, *self._definitions(chart)[name])
            )
        return self._terms[chart, name]

    def _resolve(self, reader: str, owner: str | None, name: str) -> Condition:
        return self._resolve_own(reader, name) if owner is None else self._resolve_shared(reader, owner, name)

    def _resolve_own(self, chart: str, name: str) -> Condition:
        spec = self._specs[chart]
        if name in spec.states:
            return Atom("state", chart, name)
        if name in spec.inputs:
            return Atom("input", chart, name)
        if name in spec.settings:
            return Atom("setting", "", name)
        if name in self._definitions(chart):
            return self._term(chart, name)
        raise ConditionError(_unknown("name", name, self._own_names(chart)))

    def _resolve_shared(self, reader: str, chart: str, name: str) -> Condition:
        if chart not in self._specs:
            raise ConditionError(_unknown("chart", chart, self._specs))
        spec = self._specs[chart]
        if name in _signals(spec):
            return Atom("signal", chart, name)
        if name in spec.states or name in spec.outputs:
            return self._resolve_own(chart, name)
        if spec.format_version < self._specs[reader].format_version and chart == "system":
            return Some(())
        shared = [*spec.states, *spec.outputs, *_signals(spec)]
        raise ConditionError(_unknown(f"state, output or signal of {chart}", name, shared))
