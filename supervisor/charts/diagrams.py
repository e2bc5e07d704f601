"""Draws a chart file in Mermaid or DOT. Arrows carry transition ids; the conditions stay in the file.

Two conventions keep a large chart readable. A transition that stays in its state is listed inside that state,
as in UML. One with many sources comes from a dashed box beside its target, so that it crosses nothing.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from .schema import ChartSpec

MAX_SOURCES_DRAWN = 2


@dataclass
class _Layout:
    inside: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """By state, the transitions that stay in it."""
    boxes: dict[tuple[tuple[str, ...], str], str] = field(default_factory=dict)
    """The name of each dashed box, by its lines of text and its target."""
    arrows: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))
    """By source and target, the transitions on an arrow."""


def to_mermaid(spec: ChartSpec, without: Collection[str] = ()) -> str:
    """Leaves out the transitions whose ids are in `without`, and the states that only they touch."""
    layout = _lay_out(spec, without)
    touched = {node for ends in layout.arrows for node in ends} | set(map(_node, layout.inside))
    states = [state for state in spec.states if not without or _node(state) in touched]
    initial = next(iter(spec.states))
    lines = ["stateDiagram-v2"]
    lines += [f"[*] --> {_node(initial)}"] if initial in states else []
    lines += [f'state "{state}" as {_node(state)}' for state in states]
    lines += [f"{_node(state)}: {'<br>'.join(ids)}" for state, ids in layout.inside.items()]
    lines += [f'state "{"<br>".join(label)}" as {box}' for (label, _), box in layout.boxes.items()]
    lines += [f"{source} --> {target}: {'<br>'.join(ids)}" for (source, target), ids in layout.arrows.items()]
    if layout.boxes:
        lines += [
            "classDef several stroke-dasharray:4,fill:none",
            f"class {','.join(layout.boxes.values())} several",
        ]
    return "\n  ".join(lines) + "\n"


def to_dot(spec: ChartSpec) -> str:
    layout = _lay_out(spec)
    lines = [f'digraph "{spec.name}" {{', "node [shape=box, style=rounded];"]
    for state in spec.states:
        inside = ["", *layout.inside[state]] if state in layout.inside else []
        lines.append(f"{_node(state)} [label={_label([state, *inside])}];")
    lines += [
        f"{box} [label={_label(list(label))}, style=dashed];" for (label, _), box in layout.boxes.items()
    ]
    lines += ["start [shape=point];", f"start -> {_node(next(iter(spec.states)))};"]
    lines += [
        f"{source} -> {target} [label={_label(ids)}];" for (source, target), ids in layout.arrows.items()
    ]
    return "\n  ".join(lines) + "\n}\n"


def _node(state: str) -> str:
    """Prefixed, because a state may be named like a keyword of either language."""
    return f"s_{state}"


def _label(lines: list[str]) -> str:
    return '"' + "\\n".join(lines) + '"'


def _lay_out(spec: ChartSpec, without: Collection[str] = ()) -> _Layout:
    layout, states = _Layout(), list(spec.states)
    for transition in spec.sense + spec.obey:
        if transition.id in without:
            continue
        target = transition.to
        if target and len(transition.sources) > MAX_SOURCES_DRAWN:
            label = tuple(_describe(transition.sources, states))
            box = layout.boxes.setdefault((label, target), f"group_{len(layout.boxes)}")
            layout.arrows[box, _node(target)].append(transition.id)
            continue
        for source in transition.sources:
            if target is None or target == source:
                layout.inside[source].append(transition.id)
            else:
                layout.arrows[_node(source), _node(target)].append(transition.id)
    return layout


def _describe(sources: list[str], states: list[str]) -> Iterator[str]:
    others = [state for state in states if state not in sources]
    if not others:
        yield "any state"
    elif len(others) < len(sources) - 1:
        yield from ("any state but", *others)
    else:
        yield from ("any of", *(state for state in states if state in sources))
