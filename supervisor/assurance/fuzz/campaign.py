"""Runs the state machine for a time or a number of scenarios, counts coverage, and shrinks a failure."""

import gc
import hashlib
import math
import time
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis import Phase, Verbosity, settings
from hypothesis import seed as seeded
from hypothesis.stateful import run_state_machine_as_test

from ...charts import load_charts
from ...policy import load_policy, shipped_policies
from ..model import possible_transitions
from .actions import Action
from .choices import BACKEND
from .finding import Finding
from .machine import SETTINGS, SupervisorMachine
from .scenario import Scenario, scenario_text
from .session import Session
from .shrinking import Shrinker

# Shrinking may use what is left of the campaign's time, and always this much.
MIN_SHRINK_S = 3.0
# Hypothesis keeps something of every example, so a long campaign starts it afresh this often.
BATCH = 200


@dataclass(frozen=True)
class Failure:
    finding: Finding
    scenario: Scenario
    found_after_s: float

    @property
    def text(self) -> str:
        return scenario_text(self.scenario, str(self.finding))

    def save(self, folder: Path) -> Path:
        """Named after its content, so that no other failure's file is overwritten."""
        name = "".join(letter if letter.isalnum() else "-" for letter in self.finding.check).strip("-")[:60]
        path = folder / f"{name}-{hashlib.sha256(self.text.encode()).hexdigest()[:8]}.yaml"
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(self.text, encoding="utf-8")
        return path


@dataclass
class Result:
    seed: int
    possible: frozenset[tuple[str, str]]
    """Each (chart, transition) that the model checker finds possible under the policy."""
    taken: Counter[tuple[str, str]] = field(default_factory=Counter)
    scenarios: int = 0
    simulated_s: float = 0.0
    active_s: float = 0.0
    """The part of `simulated_s` in which the supervisor had the car."""
    elapsed_s: float = 0.0
    interrupted: bool = False
    failure: Failure | None = None

    @property
    def missed(self) -> list[tuple[str, str]]:
        return sorted(self.possible - self.taken.keys())

    @property
    def covered(self) -> int:
        return len(self.possible & self.taken.keys())

    def count(self, session: Session) -> None:
        self.scenarios += 1
        self.simulated_s += session.now
        self.taken.update((transition.chart, transition.id) for transition in session.transitions)
        changes = [each for each in session.transitions if each.chart == "system"]
        for change, end_s in zip(
            changes, [*(each.time_s for each in changes[1:]), session.now], strict=False
        ):
            if change.target in ("engaging", "engaged", "stopping", "holding"):
                self.active_s += end_s - change.time_s


class _Over(BaseException):
    """Passes through Hypothesis, which would otherwise replay and shrink the example, slowly."""


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Frames by the thousand set off Python's cycle collector, which would take a fifth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], 100_000))
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _counting(
    machine: type[SupervisorMachine], result: Result, began: float, ends: float, scenarios: float
) -> type[SupervisorMachine]:
    class Counted(machine):  # type: ignore[valid-type,misc]
        def missing_transitions(self) -> Collection[tuple[str, str]]:
            return result.missed

        def perform(self, action: Action) -> None:
            if time.monotonic() >= ends:
                raise _Over
            try:
                super().perform(action)
            except Finding as finding:
                self._fail(finding)

        def teardown(self) -> None:
            try:
                super().teardown()
            except Finding as finding:
                self._fail(finding)
            finally:
                if self._moves is not None:
                    result.count(self.rig)
            if result.scenarios >= scenarios:
                raise _Over

        def _fail(self, finding: Finding) -> None:
            result.failure = Failure(finding, self.rig.scenario, time.monotonic() - began)
            raise _Over

    return Counted


def run_campaign(
    machine: type[SupervisorMachine], *, seed: int, seconds: float = math.inf, scenarios: float = math.inf
) -> Result:
    """Ends at the first failure, or at Ctrl-C."""
    began = time.monotonic()
    charts = machine.charts or load_charts()
    policies = shipped_policies() if machine.policy is None else [machine.policy]
    result = Result(
        seed, frozenset().union(*(possible_transitions(charts, load_policy(p)) for p in policies))
    )

    counted = _counting(machine, result, began, began + seconds, scenarios)
    batch_settings = settings(
        SETTINGS,
        max_examples=BATCH,
        backend=BACKEND,
        phases=[Phase.generate],
        derandomize=False,
        verbosity=Verbosity.quiet,
    )
    try:
        with suppress(_Over), _seldom_collecting():
            while True:
                batch = seeded(f"{seed}/{result.scenarios}")(counted)
                run_state_machine_as_test(batch, settings=batch_settings)
    except KeyboardInterrupt:
        result.interrupted = True
    if failure := result.failure:
        deadline = max(began + seconds, time.monotonic() + MIN_SHRINK_S)
        shrinker = Shrinker(failure.scenario, failure.finding, machine.program, deadline)
        shrinker.shrink(policy_too=machine.policy is None)
        result.failure = Failure(shrinker.finding, shrinker.scenario, failure.found_after_s)
    result.elapsed_s = time.monotonic() - began
    return result
