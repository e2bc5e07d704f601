import math
import subprocess
import sys

import pytest

from benchmarks.planted_bugs import ROOT, copy_package, plant, read_bugs
from dbw_supervisor.assurance.fuzz.actions import Car, Client, Problem, Stall, Wait
from dbw_supervisor.assurance.fuzz.campaign import run_campaign
from dbw_supervisor.assurance.fuzz.machine import SupervisorMachine
from dbw_supervisor.assurance.fuzz.session import Program, Session
from dbw_supervisor.assurance.fuzz.shrinking import Shrinker
from dbw_supervisor.policy import shipped_policies
from tests.assurance.fuzz.support import FROZEN, charts_with, driving


def machine(**attributes):
    return type("Machine", (SupervisorMachine,), attributes)


@pytest.mark.parametrize("policy", [*shipped_policies(), None])
def test_a_short_seeded_pass_is_clean_and_gets_deep(policy):
    result = run_campaign(machine(policy=policy), seed=1, scenarios=8)
    assert result.failure is None, result.failure.text
    assert result.scenarios == 8
    assert result.active_s > result.simulated_s / 5
    assert result.covered > len(result.possible) / 2
    assert policy is None or result.taken.keys() <= result.possible


def test_the_same_seed_gives_the_same_scenarios():
    def scenarios(seed):
        found = []
        recording = machine(policy=None, teardown=lambda self: found.append(self.rig.scenario))
        run_campaign(recording, seed=seed, scenarios=3)
        return found

    assert scenarios(7) == scenarios(7) != scenarios(8)


def test_a_broken_chart_is_found_and_shrunk():
    charts = charts_with("force_stop", emits=["stop_forced"])
    failure = run_campaign(machine(charts=charts), seed=1, scenarios=50).failure
    assert failure.finding.check == "silent_handover"
    assert len(failure.scenario.actions) <= 6
    assert Session(failure.scenario).replay().check == "silent_handover"


def test_shrinking_keeps_only_what_matters():
    clutter = (Car(line="open-door"), Stall(seconds=0.02), Wait(seconds=1.0), Car(line="signal left"))
    charts = charts_with("force_stop", when="audit_lost")
    scenario = driving(
        *clutter, Client(), Wait(seconds=2.0), Problem(name="audit_lost"), charts=charts, echo=True
    )
    shrinker = Shrinker(scenario, Session(scenario).replay(), Program(), math.inf)
    shrinker.shrink(policy_too=True)
    assert [action.do for action in shrinker.scenario.actions] == ["wait", "request"]
    assert (shrinker.scenario.echo, shrinker.scenario.car.speed_mps) == (False, 0)


def test_a_replay_needs_no_hypothesis():
    code = (
        "import sys, pathlib; from dbw_supervisor.assurance.fuzz import scenario, session\n"
        "assert session.Session(scenario.read_scenario(pathlib.Path(sys.argv[1]))).replay() is None\n"
        "assert 'hypothesis' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, str(FROZEN)], check=True)


def test_every_planted_bug_still_applies(tmp_path):
    bugs = read_bugs()
    assert len({bug.name for bug in bugs}) == len(bugs) >= 24
    copy_package(ROOT, tmp_path)
    for bug in bugs:
        path = plant(bug, tmp_path)
        assert path.read_bytes() != (ROOT / bug.file).read_bytes()
        if path.suffix == ".py":
            compile(path.read_text(encoding="utf-8"), bug.name, "exec")
        path.write_bytes((ROOT / bug.file).read_bytes())
