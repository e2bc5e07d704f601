import logging
from collections import defaultdict
from itertools import product

from hypothesis import given
from hypothesis import strategies as st
from transitions import Machine

from dbw_supervisor.charts import Machines, compose
from dbw_supervisor.charts.composition import FILES
from dbw_supervisor.charts.conditions import holds


def small(**sections):
    """Charts that all have the states a, b, c and the inputs x, y, and do nothing but what is given."""
    documents = {
        name: {
            "format_version": 1,
            "name": name,
            "description": "",
            "states": dict.fromkeys("abc", ""),
            "inputs": dict.fromkeys("xy", ""),
            "settings": ["wanted"],
            **sections.get(name, {}),
        }
        for name in FILES
    }
    documents["actuator"]["instances"] = {"steering": {}, "brake": {}, "throttle": {}}
    return compose(documents)


def go(sources, to, when, emits=()):
    return {
        "id": f"{sources}_{to}".lower(),
        "rule": "REA-1",
        "from": list(sources),
        "to": to,
        "when": when,
        "emits": list(emits),
    }


def step(machines, x=False, y=False):
    fired = machines.step(defaultdict(lambda: {"x": x, "y": y}))
    return [f"{each.chart} {each.source}{each.target}" for each in fired]


def test_a_chart_takes_only_the_first_transition_that_holds():
    machines = Machines(small(latch={"sense": [go("a", "b", "x"), go("a", "c", "x"), go("b", "c", "x")]}), {})
    assert [step(machines), step(machines, x=True), step(machines, x=True)] == [
        [],
        ["latch ab"],
        ["latch bc"],
    ]
    assert step(machines, x=True) == []


def test_a_change_reaches_later_charts_in_sense_and_earlier_ones_in_obey():
    composition = small(
        watchdog={"sense": [go("a", "c", "system.b")], "obey": [go("a", "b", "system.b")]},
        system={"sense": [go("a", "b", "x")]},
        latch={"sense": [go("a", "b", "system.b")]},
    )
    assert step(Machines(composition, {}), x=True) == ["system ab", "latch ab", "watchdog ab"]


def test_a_signal_lasts_for_the_rest_of_its_step():
    composition = small(
        system={"sense": [go("a", None, "x", ["ping"])]},
        ulc={"sense": [go("abc", "c", "system.ping")], "obey": [go("abc", "b", "system.ping")]},
    )
    machines = Machines(composition, {})
    assert [step(machines, x=True), step(machines)] == [["system aa", "ulc ab"], []]


def test_outputs_follow_states_and_settings():
    composition = small(latch={"sense": [go("a", "b", "x")], "outputs": {"lit": "b and wanted", "dark": "a"}})
    for wanted, expected in ((True, {"latch.lit"}), (False, set())):
        machines = Machines(composition, {"wanted": wanted})
        assert machines.outputs == {"latch.dark"}
        step(machines, x=True)
        assert machines.outputs == expected


def test_a_transition_names_its_cause_and_only_the_grounds_that_hold():
    latch = {
        "terms": {"poked": "y and wanted and not system.b"},
        "causes": {"x": "", "poked": "", "y": ""},
        "sense": [go("a", "b", "x or (poked and system.a)")],
    }
    (fired,) = Machines(small(latch=latch), {"wanted": True}).step({"latch": {"x": False, "y": True}})
    assert (fired.cause, fired.grounds) == ("poked", ("latch.y", "system.a"))


CONDITIONS = st.recursive(
    st.sampled_from(["x", "y", "wanted", "a", "b", "both", "system.b", "system.ping", "True", "False"]),
    lambda inner: (
        inner.map("(not {})".format)
        | st.builds(
            lambda word, parts: f"({word.join(parts)})",
            st.sampled_from([" and ", " or "]),
            st.lists(inner, min_size=2, max_size=3),
        )
    ),
    max_leaves=10,
)


@given(CONDITIONS)
def test_the_compiled_closures_agree_with_the_meaning_of_conditions(text):
    composition = small(
        system={"sense": [go("a", "b", "x", ["ping"])]},
        latch={"terms": {"both": "x and y"}, "sense": [go("a", "c", text)]},
    )
    (edge,) = composition.charts["latch"].edges
    for x, y, wanted in product((False, True), repeat=3):
        facts = {"latch.x": x, "latch.y": y, ".wanted": wanted, "latch.a": True, "latch.b": False}
        facts |= {"system.b": x, "system.ping": x}
        expected = holds(edge.condition, lambda atom, facts=facts: facts[f"{atom.chart}.{atom.name}"])
        assert ("latch ac" in step(Machines(composition, {"wanted": wanted}), x, y)) == expected


def test_a_step_reaches_no_log_handler_while_other_machines_still_do(caplog):
    machines = Machines(small(latch={"sense": [go("a", "b", "x")]}), {"wanted": True})
    with caplog.at_level(logging.DEBUG):
        assert machines.step(defaultdict(lambda: {"x": True}))
        assert caplog.records == []
        Machine(states=["a", "b"], initial="a").to_b()
        assert caplog.records
