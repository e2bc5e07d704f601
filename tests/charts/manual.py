"""Redraws the diagrams of docs/statecharts.md: python -m tests.charts.manual"""

import re
from itertools import pairwise
from pathlib import Path

from dbw_supervisor.charts import load_charts
from dbw_supervisor.charts.diagrams import to_mermaid

PAGE = Path(__file__).parents[2] / "docs" / "statecharts.md"
MARK = "<!-- Everything below is generated: python -m tests.charts.manual -->\n"
MAX_TRANSITIONS_IN_A_PICTURE = 20
# A chart that is written in phases gets a picture of each. By first transition: a caption and a direction.
PHASES = {
    "gateway": {
        "see_low": ("The client asks for the car:", "LR"),
        "steer_the_stop": ("It lets go, or loses the car:", ""),
        "reset": ("It finds its way back:", ""),
    }
}


def picture(spec, transitions, direction=""):
    """Uses bare names, which read better as text, since no shipped state is a keyword of Mermaid."""
    others = {each.id for each in spec.sense + spec.obey} - {each.id for each in transitions}
    text = re.sub(r"\bs_", "", to_mermaid(spec, without=others))
    for state in spec.states:
        if f"\n  {state}: " not in text:  # A list inside a state would replace its bare name.
            text = text.replace(f'state "{state}" as {state}\n', f"{state}\n")
    if direction:
        text = text.replace("\n", f"\n  direction {direction}\n", 1)
    return f"```mermaid\n{text}```\n"


def pictures(spec):
    """A large chart gets two, since most of its crossings are between the ways on and the ways back."""
    transitions, place = spec.sense + spec.obey, list(spec.states).index
    if phases := PHASES.get(spec.name):
        spans = pairwise([*(index for index, each in enumerate(transitions) if each.id in phases), None])
        return "\n".join(
            f"{caption}\n\n{picture(spec, transitions[start:end], direction)}"
            for (caption, direction), (start, end) in zip(phases.values(), spans, strict=True)
        )
    if len(transitions) <= MAX_TRANSITIONS_IN_A_PICTURE:
        return picture(spec, transitions)
    onward = [each for each in transitions if not each.to or place(each.to) >= max(map(place, each.sources))]
    reached = {each.to for each in onward}
    onward += [
        each
        for each in transitions
        if each.to not in {None, *reached} and place(each.to) > place(each.sources[0])
    ]
    back = [each for each in transitions if each not in onward]
    return (
        f"{picture(spec, onward)}\n"
        f"These are its other transitions, most of which lead back:\n\n{picture(spec, back, 'LR')}"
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
