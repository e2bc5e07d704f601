"""Checks every property of a composition under a policy."""

import warnings
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from oxidd.util import DDMemoryError

from ...charts import ChartError, Composition, load_charts
from ...policy import Policy
from .checks import refute
from .claims import Property
from .encoding import MAX_NODES
from .interface import ASSUMPTIONS, check_interface
from .model import Model
from .properties import CORE_PROPERTIES, GATEWAY_PROPERTIES
from .subject import Subject
from .traces import Trace

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Outcome:
    name: str
    rules: tuple[str, ...]
    statement: str
    counterexample: Trace | None
    exceptions: tuple[Trace, ...]
    """The stated exceptions that can happen under this policy, each with a shortest example."""

    @property
    def holds(self) -> bool:
        return self.counterexample is None


@dataclass(frozen=True)
class Proof:
    policy: str
    states: int
    """Reachable combinations of the charts' states, between steps."""
    depth: int
    """The steps needed to reach the farthest of them."""
    properties: tuple[Outcome, ...]
    assumptions: tuple[str, ...] = ASSUMPTIONS
    warnings: tuple[str, ...] = ()
    """What was left unproved, because the charts are too old to know of it."""

    @property
    def holds(self) -> bool:
        return all(outcome.holds for outcome in self.properties)

    def as_json(self) -> dict[str, Any]:
        document = asdict(self)
        for entry, outcome in zip(document["properties"], self.properties, strict=True):
            entry["holds"] = outcome.holds
        return {"format_version": FORMAT_VERSION, "holds": self.holds, **document}


def verify(composition: Composition, policy: Policy) -> Proof:
    """Raises ChartError for charts that do not fit the core, or are too large to explore."""
    check_interface(composition, policy)
    try:
        return Proof(policy.name, *_prove(Subject.of(composition, policy)), warnings=_warnings(composition))
    except DDMemoryError as error:
        raise ChartError(f"the statecharts are too intricate to verify in {MAX_NODES} nodes") from error


@lru_cache(maxsize=16)
def _prove(subject: Subject) -> tuple[int, int, tuple[Outcome, ...]]:
    core, gateway = subject.model(), subject.gateway_model()
    outcomes = [judge(core, each) for each in CORE_PROPERTIES if each.applies_to(core.composition)]
    outcomes += [judge(gateway, each) for each in GATEWAY_PROPERTIES]
    return core.state_count, len(core.layers) - 1, tuple(outcomes)


def _warnings(composition: Composition) -> tuple[str, ...]:
    lacking = [
        f"{each.name} ({', '.join(each.rules)})"
        for each in CORE_PROPERTIES
        if not each.applies_to(composition)
    ]
    warning = (
        f"system.yaml is of format 1, so it lacks these newer rules: {', '.join(lacking)}."
        " To gain them, make your changes again in a copy of the shipped system.yaml."
    )
    return (warning,) if lacking else ()


def load_verified_charts(directory: Path | str, policy: Policy) -> Composition:
    """A folder's charts, if every property holds under the policy. Otherwise ChartError says why not."""
    composition = load_charts(Path(directory))
    proof, lines = verify(composition, policy), []
    for outcome in proof.properties:
        if outcome.counterexample:
            lines.append(f"{outcome.name} ({', '.join(outcome.rules)}) fails:")
            lines += [f"  {line}" for line in outcome.counterexample.lines()]
    if lines:
        raise ChartError("\n".join([f"{directory}: the statecharts do not pass verification", *lines]))
    for warning in proof.warnings:
        warnings.warn(f"{directory}: {warning}", stacklevel=2)
    return composition


def judge(model: Model, stated: Property) -> Outcome:
    failures = filter(None, (refute(model, claim) for claim in stated.claims))
    shortest = min(failures, key=lambda trace: len(trace.steps), default=None)
    exceptions = filter(None, (refute(model, exception) for exception in stated.exceptions))
    return Outcome(stated.name, stated.rules, stated.statement, shortest, tuple(exceptions))
