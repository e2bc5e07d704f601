import re
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

from dbw_supervisor import Steer, Throttle, testing
from dbw_supervisor.testing import Finding, ScenarioError, fuzz, replay

PAGE = (Path(__file__).parents[1] / "docs" / "fuzzing.md").read_text(encoding="utf-8")
CONTROLLER, MACHINE = re.findall(r"```python\n(.*?)```", PAGE, re.S)


def run(code):
    names = {}
    exec(code, names)
    return names


def test_the_public_surface():
    assert testing.__all__ == [
        *("CarConfig", "Finding", "Program", "Result", "Rig", "ScenarioError", "SupervisorMachine"),
        *("fuzz", "replay"),
    ]


def test_the_manuals_example_finds_its_bug_and_passes_once_that_is_mended():
    with pytest.raises(Finding, match=r"(?s)controller at .*TypeError.*actions:") as caught:
        run(CONTROLLER)["test_cruise"]()
    assert caught.value.scenario.count('"do"') <= 4
    assert "speed_mps or 0" not in CONTROLLER
    run(CONTROLLER.replace("vehicle.speed_mps", "vehicle.speed_mps or 0").replace("=25", "=4"))[
        "test_cruise"
    ]()


@pytest.mark.hypothesis
def test_the_manuals_machine_runs_under_hypothesis_itself():
    machine = run(MACHINE)["Yard"]
    run_state_machine_as_test(
        machine, settings=settings(machine.TestCase.settings, max_examples=3, derandomize=True)
    )


def test_an_invariant_fails_and_its_scenario_replays_only_with_it(tmp_path):
    def never_stops(rig):
        return rig.status.mode != "stopping"

    with pytest.raises(Finding, match="never_stops"):
        fuzz(invariants=[never_stops], out=tmp_path)
    [path] = tmp_path.iterdir()
    with pytest.raises(Finding, match="never_stops"):
        replay(path, invariants=[never_stops], report=tmp_path / "page.html")
    assert "The scenario fails: never_stops" in (tmp_path / "page.html").read_text(encoding="utf-8")
    replay(path, invariants=[lambda rig: True])
    with pytest.raises(ScenarioError, match="your own invariants"):
        replay(path)


def test_rules_that_tighten_pass_and_one_that_loosens_is_found():
    def gentle(command, vehicle):
        if isinstance(command, Throttle):
            return "no throttle here" if command.fraction is None else Throttle(fraction=command.fraction / 2)
        return None

    def eager(command, vehicle):
        return Steer(angle_rad=command.angle_rad * 2) if isinstance(command, Steer) else None

    assert fuzz(rules=[gentle], scenarios=3).scenarios == 3
    with pytest.raises(Finding, match=r"rule_failed.*eager"):
        fuzz(rules=[eager])


@pytest.mark.parametrize("limit", [{"seconds": 0}, {"seconds": float("nan")}, {"scenarios": -1}])
def test_a_limit_that_would_test_nothing_is_refused(limit):
    with pytest.raises(ValueError, match="positive"):
        fuzz(**limit)
