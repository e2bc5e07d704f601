"""Runs scenarios for a time or a number of them, counts coverage, and shrinks a failure."""

import gc
import hashlib
import math
import random
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ...policy import load_policy, shipped_policies
from ..model import possible_transitions
from .choices import Choices, Decks
from .finding import Finding
from .generator import Generator, Target
from .oracles.scene import ACTIVE
from .scenario import Scenario, scenario_text
from .session import Session
from .shrinking import Shrinker

# Shrinking may use what is left of the campaign's time, and always this much.
MIN_SHRINK_S = 3.0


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
            if change.target in ACTIVE:
                self.active_s += end_s - change.time_s


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Frames by the thousand set off Python's cycle collector, which would take a fifth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], 100_000))
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def run_campaign(
    target: Target,
    *,
    seed: int,
    seconds: float = math.inf,
    scenarios: float = math.inf,
    clock: Callable[[], float] = time.monotonic,
) -> Result:
    """Ends at the first failure, or at Ctrl-C. The target and the seed alone decide the scenarios."""
    began = clock()
    policies = [target.policy] if target.policy else map(load_policy, shipped_policies())
    result = Result(seed, frozenset().union(*(possible_transitions(target.charts, p) for p in policies)))
    decks: Decks = {}
    try:
        with _seldom_collecting():
            while result.failure is None and result.scenarios < scenarios:
                draw = Choices(random.Random(f"{seed}/{result.scenarios}").randrange, decks)
                generator = Generator(target, draw, result.missed)
                if finding := _run_scenario(generator):
                    result.failure = Failure(finding, generator.session.scenario, clock() - began)
                result.count(generator.session)
                if clock() >= began + seconds:
                    break
    except KeyboardInterrupt:
        result.interrupted = True
    if failure := result.failure:
        deadline = max(began + seconds, clock() + MIN_SHRINK_S)
        shrinker = Shrinker(failure.scenario, failure.finding, target.program, lambda: clock() >= deadline)
        shrinker.shrink(policy_too=target.policy is None)
        result.failure = Failure(shrinker.finding, shrinker.scenario, failure.found_after_s)
    result.elapsed_s = clock() - began
    return result


def _run_scenario(generator: Generator) -> Finding | None:
    try:
        generator.run()
    except Finding as finding:
        return finding
    return None
