"""Fuzz your own policy, rules or controller against the simulated car, from pytest. See docs/fuzzing.md."""

import math
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from .analysis.scenario_report import replay_to_report
from .assurance.fuzz.campaign import Result, run_campaign
from .assurance.fuzz.finding import Finding
from .assurance.fuzz.generator import Target
from .assurance.fuzz.machine import SupervisorMachine
from .assurance.fuzz.scenario import ScenarioError, read_scenario
from .assurance.fuzz.session import Program, Session
from .assurance.rig import Rig
from .policy import Policy, Rule, load_policy
from .sim import CarConfig

__all__ = [
    "CarConfig",
    "Finding",
    "Program",
    "Result",
    "Rig",
    "ScenarioError",
    "SupervisorMachine",
    "fuzz",
    "replay",
]

DEFAULT_SCENARIOS = 25


def fuzz(
    policy: Policy | str | os.PathLike[str] = "default",
    *,
    controller: Callable[[], Callable[[Rig], object]] | None = None,
    rules: Iterable[Rule] = (),
    invariants: Iterable[Callable[[Rig], object]] = (),
    car: CarConfig | None = None,
    seed: int = 0,
    scenarios: int | None = None,
    seconds: float | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Result:
    """Run scenarios until one fails, and then raise its `Finding`, with the shrunk scenario in its text.

    `controller()` makes a fresh controller for each scenario. That is called with the rig every 20 ms, as is
    each invariant, which fails by raising or returning False. With `out`, the scenario is also saved there.
    """
    __tracebackhide__ = True
    for name, limit in (("scenarios", scenarios), ("seconds", seconds)):
        if limit is not None and not 0 < limit < math.inf:
            raise ValueError(f"{name} must be a positive number, not {limit}")
    program = Program(controller, tuple(rules), tuple(invariants))
    target = Target(load_policy(policy), car, program=program)
    count = scenarios or (math.inf if seconds else DEFAULT_SCENARIOS)
    result = run_campaign(target, seed=seed, scenarios=count, seconds=seconds or math.inf)
    if result.interrupted:
        raise KeyboardInterrupt
    if failure := result.failure:
        where = "" if out is None else f", saved as {failure.save(Path(out))}"
        failure.finding.scenario = f"The scenario{where}:\n{failure.text}"
        raise failure.finding
    return result


def replay(
    path: str | os.PathLike[str],
    *,
    controller: Callable[[], Callable[[Rig], object]] | None = None,
    rules: Iterable[Rule] = (),
    invariants: Iterable[Callable[[Rig], object]] = (),
    report: str | os.PathLike[str] | None = None,
) -> None:
    """Run a saved scenario, and raise its `Finding` if it still fails. `report` is a page to write."""
    __tracebackhide__ = True
    scenario, program = read_scenario(Path(path)), Program(controller, tuple(rules), tuple(invariants))
    if missing := [need for need in scenario.needs if need not in program.needs]:
        raise ScenarioError(f"{path} was found with your own {' and '.join(missing)}; pass the same here")
    if report is None:
        finding = Session(scenario, program).replay()
    else:
        finding = replay_to_report(scenario, Path(path).name, Path(report), program)
    if finding:
        raise finding
