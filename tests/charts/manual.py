"""Redraws the diagrams of docs/statecharts.md: python -m tests.charts.manual"""

from pathlib import Path

from dbw_supervisor.charts import load_charts
from dbw_supervisor.charts.diagrams import to_mermaid

PAGE = Path(__file__).parents[2] / "docs" / "statecharts.md"
MARK = "<!-- Everything below is generated: python -m tests.charts.manual -->\n"
MAX_TRANSITIONS_IN_A_PICTURE = 20


def pictures(spec):
    """A large chart gets two, since most of its crossings are between the ways on and the ways back."""
    transitions, place = spec.sense + spec.obey, list(spec.states).index
    if len(transitions) <= MAX_TRANSITIONS_IN_A_PICTURE:
        return f"```mermaid\n{to_mermaid(spec)}```\n"
    onward = [each for each in transitions if not each.to or place(each.to) >= max(map(place, each.sources))]
    reached = {each.to for each in onward}
    onward += [
        each
        for each in transitions
        if each.to not in {None, *reached} and place(each.to) > place(each.sources[0])
    ]
    first = {each.id for each in onward}
    second = {each.id for each in transitions} - first
    sideways = to_mermaid(spec, without=first).replace("\n", "\n  direction LR\n", 1)
    return (
        f"```mermaid\n{to_mermaid(spec, without=second)}```\n\n"
        f"These are its other transitions, most of which lead back:\n\n```mermaid\n{sideways}```\n"
    )


def fresh_page():
    parts = [PAGE.read_text().split(MARK)[0] + MARK]
    specs = load_charts().specs
    for name in sorted(specs, key=lambda name: name != "system"):
        spec = specs[name]
        states = "".join(f"| `{state}` | {meaning} |\n" for state, meaning in spec.states.items())
        parts.append(f"### {name}\n\n{spec.description}\n\n{pictures(spec)}")
        parts.append(f"| State | Meaning |\n|---|---|\n{states}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(fresh_page())
