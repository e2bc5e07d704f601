"""Decides whether a mutant is rejected by a property, behaves as the shipped charts do, or survives."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from typing import Literal

from dbw_supervisor.assurance.model.checks import failing_states
from dbw_supervisor.assurance.model.claims import CanReach, Claim, Ends, Never, Property, Settles
from dbw_supervisor.assurance.model.encoding import Set
from dbw_supervisor.assurance.model.interface import READ_BY_CORE, check_names
from dbw_supervisor.assurance.model.model import Model
from dbw_supervisor.assurance.model.policies import under_every_policy
from dbw_supervisor.assurance.model.properties import CORE_PROPERTIES, GATEWAY_PROPERTIES
from dbw_supervisor.charts import ChartError, Composition, compose, load_charts
from dbw_supervisor.core.deciding.states import chart_settings
from dbw_supervisor.policy import load_policy

from .mutants import Mutant

Verdict = Literal["refused", "rejected", "equivalent", "survived"]

DEFAULT = chart_settings(load_policy("default"))
ALWAYS_STOP = {name: True for name in DEFAULT if name.startswith("stop_on_")}
ALWAYS_RELEASE = dict.fromkeys(ALWAYS_STOP, False)
# The likeliest to show a mistake come first. The last ones are policies that nobody ships.
POLICIES = [
    DEFAULT,
    *(chart_settings(load_policy(name)) for name in ("ulc", "watchdog", "steering-only")),
    DEFAULT | ALWAYS_STOP | {"sends_quiet": True, "chimes_on_disengage": False},
    DEFAULT | ALWAYS_RELEASE | {"steering_direct": False, "shifts": False, "signals": False},
    DEFAULT | ALWAYS_STOP | {"steering_direct": False, "steering_by_ulc": True},
    DEFAULT | ALWAYS_RELEASE | {"pedals_direct": False, "pedals_by_ulc": True, "shifts": False},
    DEFAULT | ALWAYS_STOP | {"counts": True},
]


class Original:
    """The shipped charts under some policies, in the encoding that their mutants share."""

    def __init__(self, build: Callable[[], Model]) -> None:
        self._build = build

    @cached_property
    def model(self) -> Model:
        return self._build()

    @cached_property
    def _contexts(self) -> list[Set]:
        return list(self.model.contexts())

    def behaves_as(self, mutant: Model) -> bool:
        """Whether each turn does the same wherever it is reached, and Python reads the same outputs."""
        model, where = self.model, self.model.encoding.where
        turns = zip(self._contexts, model.turns, mutant.turns, strict=True)
        if any((context & (ours.relation ^ its.relation)).satisfiable() for context, ours, its in turns):
            return False
        return not any(
            (
                model.reachable & (where(output) ^ where(mutant.composition.charts[name].outputs[key]))
            ).satisfiable()
            for name, chart in model.composition.charts.items()
            for key, output in chart.outputs.items()
            if key in READ_BY_CORE.get(chart.spec.name, key).split()
        )


class Claims:
    """`NothingDead` does not count: an author would delete the dead part, and the mistake would pass."""

    def __init__(self, properties: Iterable[Property]) -> None:
        claims = [claim for each in properties for claim in each.claims]
        self._by_kind: dict[type, list[Claim]] = {
            kind: [claim for claim in claims if isinstance(claim, kind)]
            for kind in (Never, Ends, CanReach, Settles)
        }

    def reject(self, model: Model, *kinds: type) -> bool:
        """A claim that fails moves to the front, since the next mutant is much like this one."""
        for claims in map(self._by_kind.__getitem__, kinds):
            for index, claim in enumerate(claims):
                if failing_states(model, claim).satisfiable():
                    claims.insert(0, claims.pop(index))
                    return True
        return False


class Judge:
    def __init__(self, *, quick: bool) -> None:
        """With `quick`, only the first policy under which a mutant differs is tried."""
        charts = load_charts()
        self.documents, self._quick = charts.documents(), quick
        self._core = [Original(partial(Model.of, charts, settings)) for settings in POLICIES]
        self._every_policy = Original(partial(under_every_policy, charts))
        self._gateway = Original(partial(Model.of, charts.gateway, {}))
        self._core_claims, self._gateway_claims = Claims(CORE_PROPERTIES), Claims(GATEWAY_PROPERTIES)

    def accepts_the_originals(self) -> bool:
        """Proves the shipped charts as their mutants will be, and so their safety under every policy."""
        checks = [
            (self._gateway_claims, self._gateway, (Never, Ends, CanReach, Settles)),
            *((self._core_claims, each, (Never, Ends, CanReach)) for each in self._core),
        ]
        if not self._quick:
            checks += [(self._core_claims, each, (Settles,)) for each in self._core]
            checks.append((self._core_claims, self._every_policy, (Never,)))
        return not any(claims.reject(original.model, *kinds) for claims, original, kinds in checks)

    def __call__(self, mutant: Mutant) -> Verdict:
        try:
            charts = compose(self.documents | {mutant.file: mutant.document})
            check_names(charts)
        except ChartError:
            return "refused"
        if mutant.file == "gateway":
            return self._judge(charts.gateway, [self._gateway], self._gateway, self._gateway_claims)
        return self._judge(charts, self._core, self._every_policy, self._core_claims)

    def _judge(self, charts: Composition, some: list[Original], every: Original, claims: Claims) -> Verdict:
        first = None
        for model in islice(_differing(charts, some), 1 if self._quick else None):
            # The slower kinds of claim are tried under one policy only, which can only add survivors.
            if claims.reject(model, Never) or (not first and claims.reject(model, Ends, CanReach)):
                return "rejected"
            first = first or model
        if first and self._quick:
            return "survived"
        if first and claims.reject(first, Settles):
            return "rejected"
        for model in _differing(charts, [every]):
            return "rejected" if claims.reject(model, Never) else "survived"
        return "equivalent"


def _differing(charts: Composition, originals: list[Original]) -> Iterator[Model]:
    for original in originals:
        model = original.model.with_charts(charts)
        if not original.behaves_as(model):
            yield model
