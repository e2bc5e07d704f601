"""Edits that a user might make in good faith, to the shipped charts or to those of release 0.1.0."""

import pytest

from dbw_supervisor.assurance.model.proof import judge
from dbw_supervisor.assurance.model.properties import PROPERTIES
from dbw_supervisor.assurance.model.subject import Subject
from dbw_supervisor.charts import compose, load_charts
from dbw_supervisor.policy import load_policy
from tests.assurance.model.test_format_1 import FORMAT_1
from tests.charts.editing import change, define, edited, remove
from tests.charts.manual import PAGE

BY_NAME = {stated.name: stated for stated in PROPERTIES}

# The edit, the property that rejects it, what the counterexample says, and a line of it.
EDITS = {
    "a dead client is released": (
        define("system.terms.must_release", "{} or client_timeout"),
        "forced_stop_is_kept",
        "The car is released instead of stopped",
        "to faulted (release_on_fault",
    ),
    "stop releases the car": (
        change("system.stop_without_brake", when="stop_requested"),
        "requests_are_obeyed",
        "stop releases the car",
        "to standby (stop_without_brake",
    ),
    "a stop becomes a hold only in Park": (
        change("system.come_to_rest", when="{} and parked"),
        "stop_becomes_a_hold",
        "The car is at rest, and the stop never becomes a hold",
        "system.at_rest",
    ),
    "steering is dropped during a stop": (
        define("system.outputs.brake_only", "{} or stopping"),
        "stop_keeps_the_steering",
        "The steering is dropped during a stop",
        "steering goes from enabled to",
    ),
    "the throttle is free during a shift": (
        define("shift.outputs.under_way", "sending"),
        "no_throttle_during_a_shift",
        "the throttle is free",
        "shift goes from sending to pending",
    ),
}


def counterexample(charts, name):
    return judge(Subject.of(charts, load_policy("default")).model(), BY_NAME[name]).counterexample


@pytest.mark.parametrize("folder", [None, FORMAT_1], ids=["shipped", "format 1"])
@pytest.mark.parametrize("mistake", EDITS)
def test_it_is_rejected_with_a_short_run_that_shows_it(mistake, folder):
    edit, name, shows, line = EDITS[mistake]
    documents = load_charts(folder).documents()
    edit(documents)
    trace = counterexample(compose(documents), name)
    assert shows.lower() in trace.shows.lower()
    assert line in "\n".join(trace.lines())
    assert len(trace.steps) <= 6


def test_a_handover_that_never_ends_is_shown_going_round():
    trace = counterexample(edited(remove("chime.end")), "handover_ends")
    *earlier, last = [step.states for step in trace.steps]
    assert last in earlier and last["chime"] != "quiet"
    assert trace.steps[-1].inputs["chime"]["over"]


def test_the_manual_shows_a_real_counterexample():
    edit, name, *_ = EDITS["a stop becomes a hold only in Park"]
    shown = (PAGE.parent / "proofs.md").read_text().partition("```text\n")[2].partition("\n```")[0]
    lines, real = [line for line in shown.splitlines() if line != "..."], counterexample(edited(edit), name)
    assert lines and [line for line in real.lines() if line in lines] == lines
