"""Draws a chart file in Mermaid or DOT. Arrows carry transition ids; the conditions stay in the file.

Both are laid out from the top down: from left to right, the ids make a chart too wide for a page.
"""

from collections import defaultdict
from collections.abc import Iterator

from .schema import ChartSpec

# A transition with more sources is drawn once, from a box that lists them, or the arrows hide the chart.
MAX_SOURCES_DRAWN = 3

Arrows = dict[tuple[str, str], list[str]]


def to_mermaid(spec: ChartSpec) -> str:
    groups, arrows = _layout(spec)
    lines = ["stateDiagram-v2"]
    lines += [f'state "{state}" as {_node(state)}' for state in spec.states]
    lines += [f'state "{"<br>".join(label)}" as {group}' for label, group in groups.items()]
    lines += [f"[*] --> {_node(next(iter(spec.states)))}"]
    lines += [f"{source} --> {target}: {'<br>'.join(ids)}" for (source, target), ids in arrows.items()]
    if groups:
        lines += ["classDef several stroke-dasharray:4", f"class {','.join(groups.values())} several"]
    return "\n  ".join(lines) + "\n"


def to_dot(spec: ChartSpec) -> str:
    groups, arrows = _layout(spec)
    lines = [f'digraph "{spec.name}" {{', "node [shape=box, style=rounded];"]
    lines += [f"{_node(state)} [label={_label([state])}];" for state in spec.states]
    lines += [f"{group} [label={_label(list(label))}, style=dashed];" for label, group in groups.items()]
    lines += ["start [shape=point];", f"start -> {_node(next(iter(spec.states)))};"]
    lines += [f"{source} -> {target} [label={_label(ids)}];" for (source, target), ids in arrows.items()]
    return "\n  ".join(lines) + "\n}\n"


def _node(state: str) -> str:
    """Prefixed, because a state may be named like a keyword of either language."""
    return f"s_{state}"


def _label(lines: list[str]) -> str:
    return '"' + "\\n".join(lines) + '"'


def _layout(spec: ChartSpec) -> tuple[dict[tuple[str, ...], str], Arrows]:
    """The boxes for several sources, by their lines of text, and the transition ids on each arrow."""
    groups: dict[tuple[str, ...], str] = {}
    arrows: Arrows = defaultdict(list)
    for transition in spec.sense + spec.obey:
        sources = [_node(source) for source in transition.sources]
        if transition.to and len(sources) > MAX_SOURCES_DRAWN:
            label = tuple(_describe(transition.sources, list(spec.states)))
            sources = [groups.setdefault(label, f"group_{len(groups)}")]
        for source in sources:
            arrows[source, _node(transition.to) if transition.to else source].append(transition.id)
    return groups, arrows


def _describe(sources: list[str], states: list[str]) -> Iterator[str]:
    others = [state for state in states if state not in sources]
    if not others:
        yield "any state"
    elif len(others) < len(sources) - 1:
        yield from ("any state but", *others)
    else:
        yield from ("any of", *(state for state in states if state in sources))
