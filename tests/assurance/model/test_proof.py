import re

import pytest

from dbw_supervisor.assurance.model import encoding, load_verified_charts, verify
from dbw_supervisor.assurance.model.claims import Never
from dbw_supervisor.assurance.model.proof import judge
from dbw_supervisor.assurance.model.properties import GATEWAY_PROPERTIES, PROPERTIES
from dbw_supervisor.assurance.model.subject import Subject
from dbw_supervisor.charts import ChartError, Machines, load_charts
from dbw_supervisor.charts.conditions import holds
from dbw_supervisor.policy import load_policy, shipped_policies
from tests.assurance.model.broken import SMALL, STUCK, UNSAFE
from tests.charts.editing import add, change, define, edited, remove, save
from tests.charts.manual import PAGE

BY_NAME = {stated.name: stated for stated in PROPERTIES}


def settings_of(model):
    return {name: value.valid() for name, value in model.encoding.settings.items()}


def refute(name, policy, *edits):
    subject = Subject.of(edited(*edits), load_policy(policy))
    model = subject.gateway_model() if BY_NAME[name] in GATEWAY_PROPERTIES else subject.model()
    return model, judge(model, BY_NAME[name]).counterexample


@pytest.mark.parametrize(
    "name", [pytest.param(each.name, marks=pytest.mark.rule(*each.rules)) for each in PROPERTIES]
)
@pytest.mark.parametrize("policy", shipped_policies())
def test_the_shipped_charts_have_the_property(policy, name):
    (outcome,) = (each for each in verify(load_charts(), load_policy(policy)).properties if each.name == name)
    assert outcome.holds, "\n".join(outcome.counterexample.lines())


def test_every_property_has_a_mistake_to_catch():
    assert (UNSAFE | STUCK).keys() == BY_NAME.keys()


@pytest.mark.parametrize("name", UNSAFE)
def test_a_mistake_is_caught_and_the_real_machines_make_it_too(name):
    model, trace = refute(name, *UNSAFE[name])
    (claim,) = (claim for claim in BY_NAME[name].claims if claim.text == trace.shows)
    assert isinstance(claim, Never)
    machines = Machines(model.composition, settings_of(model))
    for step in trace.steps:
        before, fired = dict(machines.states), machines.step(step.inputs)

    def is_true(text, states, reader=None):
        def fact(atom):
            if atom.kind == "state":
                return states[atom.chart] == atom.name
            return (
                step.inputs[atom.chart][atom.name] if atom.kind == "input" else settings_of(model)[atom.name]
            )

        return holds(model.vocabulary.read(text, reader), fact)

    if claim.after is None:
        assert is_true(claim.before, machines.states)
        return
    assert is_true(claim.before, before)
    assert is_true(claim.after, machines.states)
    midway = dict(before)
    for chart in model.composition.charts:
        assert is_true(claim.given.get(chart, "True"), midway, chart)
        midway |= {
            each.chart: each.target for each in fired if (each.chart, each.edge.phase) == (chart, "sense")
        }


@pytest.mark.parametrize("name", ["no_deadlock", "standby_stays_reachable"])
def test_a_trap_is_shown_by_the_way_into_it(name):
    end = refute(name, *STUCK[name])[1].steps[-1].states
    assert end["turn_signal"] == "requested" if name == "no_deadlock" else end["system"] == "faulted"


def test_a_gateway_that_never_lets_its_client_back_is_caught():
    _, trace = refute("gateway_never_sticks", *STUCK["gateway_never_sticks"])
    assert trace is not None


def test_charts_that_chase_each_other_do_so_on_the_real_machines():
    model, trace = refute("steps_settle", *STUCK["steps_settle"])
    machines = Machines(model.composition, settings_of(model))
    for step in trace.steps:
        machines.step(step.inputs)
    assert all(machines.step(step.inputs) for _ in range(50))


def test_dead_states_and_transitions_are_named():
    _, trace = refute("nothing_is_dead", *STUCK["nothing_is_dead"], define("latch.states.limbo", "Unused."))
    assert trace.shows == "Never used: the state limbo in latch.yaml; the transition added in latch.yaml."


def test_a_counterexample_is_shortest_and_in_words():
    _, trace = refute("all_confirm_or_roll_back", SMALL, remove("system.roll_back"))
    assert [step.states["system"] for step in trace.steps] == ["standby", "engaging", "engaging"]
    text = "\n".join(trace.lines())
    assert "system goes from standby to engaging (engage, ENG-1)" in text
    assert re.search(
        r"Step 3, now true: [^;]*system.engage_overdue.*; now false: .*system.engage_requested", text
    )


def test_an_unheard_stop_of_a_healthy_kit_is_stated_for_ulc_and_not_for_default():
    def healthy_yet_unheard(policy):
        outcomes = {each.name: each for each in verify(load_charts(), load_policy(policy)).properties}
        return [trace for trace in outcomes["no_silent_handover"].exceptions if "healthy" in trace.shows]

    assert not healthy_yet_unheard("default")
    assert {trace.steps[-1].states["chime"] for trace in healthy_yet_unheard("ulc")} == {"unheard"}


def test_the_manuals_example_chart_passes(tmp_path):
    old, new = (line[1:] for line in PAGE.read_text().split("```diff\n")[1].splitlines()[:2])
    shipped = (PAGE.parents[1] / "statecharts" / "system.yaml").read_text()
    assert old in shipped
    (tmp_path / "system.yaml").write_text(shipped.replace(old, new))
    assert load_verified_charts(str(tmp_path), load_policy(SMALL)) == load_charts(tmp_path) != load_charts()


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ([remove("system.roll_back")], r"all_confirm_or_roll_back \(ENG-4\) fails:\n  Engaging outlasts"),
        (
            [define("shift.outputs.under_way", None)],
            "shift.yaml: lacks the output 'under_way', which the core",
        ),
        (
            [define("turn_signal.outputs.blink", None), define("turn_signal.states.blink", "A state now.")],
            "turn_signal.yaml: lacks the output 'blink'",
        ),
        (
            [define("shift.inputs.braked", None), define("shift.terms.safe_to_shift", "system.engaged")],
            "shift.yaml: lacks the input 'braked', which the proof reads",
        ),
        (
            [define("shift.inputs.moon", "Full."), add("shift", ["idle"], "idle", "moon")],
            "shift.yaml: the core supplies no moon",
        ),
        (
            [lambda charts: charts["system"].update(states={"standby": "", **charts["system"]["states"]})],
            "the first state must be offline",
        ),
    ],
)
def test_ones_own_charts_are_refused_with_the_reason(tmp_path, edits, message):
    with pytest.raises(ChartError, match=message):
        load_verified_charts(save(edited(*edits), tmp_path), load_policy(SMALL))


def test_charts_too_intricate_to_explore_are_refused(monkeypatch):
    monkeypatch.setattr(encoding, "MAX_NODES", 1000)
    with pytest.raises(ChartError, match="too intricate to verify"):
        verify(edited(change("latch.warn", when="{} and True")), load_policy(SMALL))
