import re

import pytest

from dbw_supervisor.charts import load_charts
from dbw_supervisor.charts.diagrams import to_dot, to_mermaid
from dbw_supervisor.charts.schema import ChartSpec
from tests.charts.manual import PAGE, fresh_page, pictures


def chart(*transitions, states="abcdefgh"):
    sense = [
        {"id": name, "rule": "REA-1", "from": list(sources), "to": to, "when": "True"}
        for name, sources, to in transitions
    ]
    document = {"format_version": 1, "name": "x", "description": "", "states": dict.fromkeys(states, "")}
    return ChartSpec.model_validate(document | {"sense": sense})


def test_the_manuals_diagrams_are_not_stale():
    assert PAGE.read_text() == fresh_page(), "run: python -m tests.charts.manual"


@pytest.mark.parametrize("draw", [to_mermaid, to_dot, pictures])
def test_every_state_and_transition_is_drawn(draw):
    for spec in load_charts().specs.values():
        words = set(re.findall(r"\w+", draw(spec).replace("\\n", " ")))
        assert {*spec.states, *(transition.id for transition in spec.sense + spec.obey)} <= words


def test_parallel_transitions_share_an_arrow_and_one_that_stays_is_listed_in_its_state():
    spec = chart(("go", "a", "b"), ("run", "ab", "b"), ("stay", "b", None), states="ab")
    assert to_mermaid(spec).splitlines()[1:] == [
        "  [*] --> s_a",
        '  state "a" as s_a',
        '  state "b" as s_b',
        "  s_b: run<br>stay",
        "  s_a --> s_b: go<br>run",
    ]
    assert 's_b [label="b\\n\\nrun\\nstay"];' in to_dot(spec)
    assert to_dot(spec).endswith('s_a -> s_b [label="go\\nrun"];\n}\n')


def test_transitions_can_be_left_out_with_the_states_that_only_they_touch():
    spec = chart(("go", "a", "b"), ("run", "b", "c"), ("stay", "d", None), states="abcd")
    assert to_mermaid(spec, without={"go"}).splitlines()[1:] == [
        '  state "b" as s_b',
        '  state "c" as s_c',
        '  state "d" as s_d',
        "  s_d: stay",
        "  s_b --> s_c: run",
    ]


@pytest.mark.parametrize(
    ("sources", "label"),
    [
        ("abcdefgh", "any state"),
        ("abcdef", "any state but<br>g<br>h"),
        ("dcba", "any of<br>a<br>b<br>c<br>d"),
    ],
)
def test_many_sources_become_one_box_for_each_target(sources, label):
    diagram = to_mermaid(chart(("go", sources, "a"), ("run", sources, "b"), ("walk", sources, "b")))
    assert f'state "{label}" as group_0\n  state "{label}" as group_1\n' in diagram
    assert "group_0 --> s_a: go\n  group_1 --> s_b: run<br>walk\n" in diagram
