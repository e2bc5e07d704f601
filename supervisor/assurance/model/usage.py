"""Finds which transitions can be taken, and which states and transitions never are."""

from functools import lru_cache

from ...charts import Composition
from ...core.deciding.states import chart_settings
from ...policy import Policy, load_policy, shipped_policies
from .model import Model
from .subject import Subject
from .traces import Trace


def possible_transitions(composition: Composition, policy: Policy) -> set[tuple[str, str]]:
    """Each (chart, transition id) that some inputs bring about under the policy."""
    return set(_possible(Subject.of(composition, policy)))


@lru_cache(maxsize=64)
def _possible(subject: Subject) -> frozenset[tuple[str, str]]:
    return frozenset((chart.name, edge.id) for chart, edge in subject.model().possible_edges())


def find_dead(model: Model) -> Trace | None:
    """Judged by chart file: what one instance uses under one policy is alive."""
    used = {(chart.name, edge.id) for chart, edge in model.possible_edges()}
    if _unused(model.composition, used):
        shipped = Model.of(
            model.composition, *(chart_settings(load_policy(name)) for name in shipped_policies())
        )
        used |= {(chart.name, edge.id) for chart, edge in shipped.possible_edges()}
    dead = _unused(model.composition, used)
    return Trace(f"Never used: {'; '.join(dead)}.") if dead else None


def _unused(composition: Composition, used: set[tuple[str, str]]) -> list[str]:
    everything: dict[str, None] = {}
    alive = set()
    system = composition.specs.get("system")
    for chart in composition.charts.values():
        if system and system.format_version < chart.spec.format_version:
            continue  # It waits for signals that an older system chart never emits.
        state, transition = (
            f"the {kind} {{}} in {chart.spec.name}.yaml".format for kind in ("state", "transition")
        )
        everything |= dict.fromkeys(
            [*map(state, chart.spec.states), *(transition(e.id) for e in chart.edges)]
        )
        alive.add(state(chart.initial))
        for edge in chart.edges:
            if (chart.name, edge.id) in used:
                alive |= {transition(edge.id), state(edge.target)}
    return [name for name in everything if name not in alive]
