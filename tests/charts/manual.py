"""Redraws the diagrams of docs/statecharts.md: python -m tests.charts.manual"""

from pathlib import Path

from dbw_supervisor.charts import load_charts
from dbw_supervisor.charts.diagrams import to_mermaid

PAGE = Path(__file__).parents[2] / "docs" / "statecharts.md"
MARK = "<!-- Everything below is generated: python -m tests.charts.manual -->\n"


def fresh_page():
    parts = [PAGE.read_text().split(MARK)[0] + MARK]
    specs = load_charts().specs
    for name in sorted(specs, key=lambda name: name != "system"):
        spec = specs[name]
        states = "".join(f"| `{state}` | {meaning} |\n" for state, meaning in spec.states.items())
        parts.append(f"### {name}\n\n{spec.description}\n\n```mermaid\n{to_mermaid(spec)}```\n")
        parts.append(f"| State | Meaning |\n|---|---|\n{states}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(fresh_page())
