import random
import subprocess
import sys
from dataclasses import replace

import pytest

from benchmarks.planted_bugs import LISTS, ROOT, planted_text, read_bugs
from dbw_supervisor.assurance.fuzz.actions import Car, Problem, Stall, Wait
from dbw_supervisor.assurance.fuzz.campaign import run_campaign
from dbw_supervisor.assurance.fuzz.choices import Choices
from dbw_supervisor.assurance.fuzz.generator import Target
from dbw_supervisor.assurance.fuzz.session import Program, Session
from dbw_supervisor.assurance.fuzz.shrinking import Shrinker
from dbw_supervisor.charts import load_charts
from dbw_supervisor.policy import load_policy, shipped_policies
from tests.assurance.fuzz.support import charts_without_a_chime, driving


@pytest.mark.parametrize("policy", [*shipped_policies(), None])
def test_a_short_pass_is_clean_and_engages(policy):
    result = run_campaign(Target(policy and load_policy(policy)), seed=1, scenarios=6)
    assert result.failure is None, result.failure.text
    assert result.scenarios == 6
    assert result.active_s > 0
    assert policy is None or result.taken.keys() <= result.possible


def test_the_same_seed_gives_the_same_scenarios():
    def summary(seed):
        result = run_campaign(Target(load_policy("default")), seed=seed, scenarios=2)
        return result.simulated_s, result.taken

    assert summary(7) == summary(7) != summary(8)


def test_a_deck_deals_every_option_before_any_comes_again_across_scenarios():
    decks = {}
    dealt = [Choices(random.Random(seed).randrange, decks).deal("letters", "abcde") for seed in range(10)]
    assert sorted(dealt[:5]) == sorted(dealt[5:]) == list("abcde")


def test_a_broken_chart_is_found_and_shrunk():
    target = Target(load_policy("default"), charts=charts_without_a_chime())
    failure = run_campaign(target, seed=1, scenarios=100).failure
    assert failure.finding.check == "silent_handover"
    assert Session(failure.scenario).replay().check == "silent_handover"
    assert Session(replace(failure.scenario, charts=load_charts())).replay() is None


def test_shrinking_keeps_only_what_matters():
    clutter = (Stall(seconds=0.02), Wait(seconds=0.4), Car(line="signal left"))
    scenario = driving(*clutter, Problem(name="audit_lost"), charts=charts_without_a_chime(), echo=True)
    shrinker = Shrinker(scenario, Session(scenario).replay(), Program(), lambda: False)
    shrinker.shrink(policy_too=True)
    assert {action.do for action in shrinker.scenario.actions} <= {"wait", "request", "problem"}
    assert (shrinker.scenario.echo, shrinker.scenario.car.speed_mps) == (False, 0)


def test_the_search_needs_no_hypothesis():
    code = "import sys, dbw_supervisor.assurance.fuzz.campaign; assert 'hypothesis' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("which", LISTS)
def test_every_planted_bug_still_applies(which):
    bugs = read_bugs(which)
    assert len({bug.name for bug in bugs}) == len(bugs) >= 20
    for bug in bugs:
        text = (ROOT / bug.file).read_text(encoding="utf-8")
        planted = planted_text(bug, text)
        assert planted != text
        if bug.file.endswith(".py"):
            compile(planted, bug.name, "exec")
