"""SPIN, as a second checker of the same model."""

import re
import shutil
import subprocess

import pytest

from dbw_supervisor.assurance.model import promela, to_promela
from dbw_supervisor.assurance.model.properties import CORE_PROPERTIES
from dbw_supervisor.assurance.model.subject import Subject
from dbw_supervisor.charts import load_charts
from dbw_supervisor.policy import load_policy, shipped_policies
from tests.assurance.model.broken import SMALL, UNSAFE
from tests.charts.editing import change, edited

pytestmark = [
    pytest.mark.skipif(
        not (shutil.which("spin") and shutil.which("cc")), reason="needs spin and a C compiler"
    ),
    pytest.mark.timeout(900),
    pytest.mark.spin,
]


def search(text, directory, optimise):
    (directory / "model.pml").write_text(text)
    for command in (
        "spin -a model.pml",
        f"cc -O{optimise} -DSAFETY -DNOREDUCE -DPRINTF -o pan pan.c",
        "./pan -m2000000 -w24",
    ):
        done = subprocess.run(command.split(), cwd=directory, capture_output=True, text=True, check=True)
    return done.stdout


def states_of_a_clean_and_complete_search(report):
    summary = report.replace("STEP\n", "")
    assert "errors: 0" in summary, summary
    assert not re.search("too small|not completed|out of memory", summary), summary
    return report.count("STEP\n")


@pytest.fixture(scope="module")
def reports():
    """By subject: policies that differ only in their numbers have one model."""
    return {}


@pytest.mark.parametrize("name", shipped_policies())
def test_spin_finds_no_error_and_the_same_number_of_states(name, tmp_path, reports):
    charts, policy = load_charts(), load_policy(name)
    subject = Subject.of(charts, policy)
    if subject not in reports:
        reports[subject] = search(to_promela(charts, policy), tmp_path, optimise=1)
    assert states_of_a_clean_and_complete_search(reports[subject]) == subject.model().state_count


def test_charts_that_would_notice_the_quick_order_keep_their_own():
    charts, policy = edited(change("chime.end", when="{} and turn_signal.off")), load_policy(SMALL)
    text = to_promela(charts, policy)
    assert text.index("/* chime: sense */") < text.index("/* turn_signal: sense */")


@pytest.mark.parametrize("name", [each.name for each in CORE_PROPERTIES if each.name in UNSAFE])
def test_spin_rejects_a_broken_chart_by_the_same_property(name, tmp_path, monkeypatch):
    # SPIN stops at the first failure, and most mistakes break more than one property.
    monkeypatch.setattr(promela, "CORE_PROPERTIES", [each for each in CORE_PROPERTIES if each.name == name])
    policy, edit = UNSAFE[name]
    report = search(to_promela(edited(edit), load_policy(policy)), tmp_path, optimise=0)
    assert re.search(rf"assertion violated\W+{name}_\d", report)
