"""Steps the modules' own charts from what a recording shows.

The recorded client stands where the system chart would. It keeps none of that chart's promises, so only
what its EN bits say is taken from it: that it asks for a module, and that it has just begun to. The
supervisor's other charts rest in their first states. Every other fact counts as false, and a transition
that rests on an input which no bus shows is not followed.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from ...assurance.wire.view import ACTUATORS, BusView
from ...charts import Chart, load_charts
from ...charts.composition import PHASES, Edge
from ...charts.conditions import Atom, atoms, holds

FOLLOWED = ("watchdog", *ACTUATORS, "ulc")
# Longer than any real chain of transitions, so that reports which contradict each other cannot loop for ever.
_MAX_STEPS = 6
_SHOWN_INPUTS = frozenset(
    {"fresh", "reports_enabled", "reports_override", "reports_fault", "reports_timeout", "reports_preempted"}
    | {"reports_event", "reports_braking"}
)
# Followed whatever else they come to read: without one of them, an engagement would not start or end.
_ESSENTIAL = frozenset(
    {"appear", "enable", "confirm", "release", "override", "drop_out", "time_out", "preempt", "trip"}
    | {"fault", "fault_enabled", "fall_silent", "fall_silent_enabled", "fall_silent_active"}
    | {"override_ends", "recover", "forget", "clear", "cleared", "roll_back"}
)

Facts = dict[str, bool]


class Move(NamedTuple):
    chart: str
    edge: str
    source: str
    target: str


def _as_shown(chart: Chart) -> Chart:
    def is_shown(edge: Edge) -> bool:
        inputs = {
            atom.name for atom in atoms(edge.condition) if atom.kind == "input" and atom.chart == chart.name
        }
        return edge.id in _ESSENTIAL or inputs <= _SHOWN_INPUTS

    return replace(chart, edges=tuple(filter(is_shown, chart.edges)))


class Followers:
    def __init__(self, view: BusView) -> None:
        self._view = view
        charts = load_charts().charts
        self._charts = [_as_shown(charts[name]) for name in FOLLOWED]
        self.states = {chart.name: chart.initial for chart in self._charts}
        resting = charts.keys() - {*FOLLOWED, "system", "latch"}
        self._resting = {Atom("state", name, charts[name].initial) for name in resting}
        self._settled_on: dict[str, Facts] = {}
        self._asked = dict.fromkeys(FOLLOWED, False)
        self.commands_only = False
        """There are no reports at all, so each module is taken to do as it is told."""

    def is_commanded(self, name: str) -> bool:
        """Whether the recording has the client's frames for this module."""
        streams = self._view.streams
        return streams[name].message is not None or streams["ulc"].message is not None

    def step(self, fresh: frozenset[str]) -> Iterator[Move]:
        """`fresh` names the reports that are recent. A chart whose facts have not changed is not stepped."""
        for chart in self._charts:
            name = chart.name
            facts = self._watchdog(fresh) if name == "watchdog" else self._module(name, name in fresh)
            if facts != self._settled_on.get(name):
                self._settled_on[name] = facts
                yield from self._settle(chart, facts)

    def _settle(self, chart: Chart, facts: Facts) -> Iterator[Move]:
        fact = partial(self._fact, chart.name, facts)
        for _ in range(_MAX_STEPS):
            moved = False
            for phase in PHASES:
                state = self.states[chart.name]
                for edge in chart.edges:
                    if edge.phase == phase and state in edge.sources and holds(edge.condition, fact):
                        self.states[chart.name], moved = edge.target or state, True
                        yield Move(chart.name, edge.id, state, edge.target or state)
                        break
            if not moved:
                return

    def _fact(self, name: str, facts: Facts, atom: Atom) -> bool:
        if atom.kind == "setting":  # Every module is followed, whoever the policy gives it to.
            return atom.name != "counts"
        if atom.chart == name:
            return self.states[name] == atom.name if atom.kind == "state" else facts.get(atom.name, False)
        return facts.get(f"{atom.chart}.{atom.name}", atom in self._resting)

    def _watchdog(self, fresh: frozenset[str]) -> Facts:
        flag = self._view.flag
        return {
            "reports_event": any(name in fresh and flag(name, "watchdog_fault") for name in ACTUATORS),
            "reports_braking": "brake" in fresh and flag("brake", "watchdog_braking"),
        }

    def _module(self, name: str, fresh: bool) -> Facts:
        view, report = self._view, self._view.reports[name].message
        if name == "ulc":
            enabled = bool(report and (report.steering_enabled or report.pedals_enabled))
            asked = view.streams[name].enabled
        else:
            enabled, asked = bool(report and report.enabled), view.asks_for(name)
        stream = view.streams[name]
        if stream.message and stream.time_s == -inf and enabled:  # A hole, and no command since.
            asked = asked or self._asked[name]
        if not self.is_commanded(name):
            asked = enabled
        elif self.commands_only:
            fresh, enabled = True, asked
        raised, self._asked[name] = asked and not self._asked[name], asked
        timeout = bool(report and report.timeout)
        # A module that nobody commands reports TMOUT, and its OVERRIDE means nothing.
        in_use = asked or self.states[name] == "enabled" or (view.owner(name) != "none" and not timeout)
        facts = {
            "fresh": fresh,
            "reports_enabled": enabled,
            "reports_override": bool(report and report.override) and in_use and name != "ulc",
            "reports_fault": bool(getattr(report, "faults", ())),
            "reports_timeout": timeout,
            "system.engage_accepted": asked and (raised or enabled),
            "system.engaging": asked and self.states[name] != "enabled",
            "system.engaged": asked,
            # A module that fell out stays so, until the client lets go or the module comes back.
            "latch.fault": asked and not enabled,
        }
        return facts | self._ulc(asked, enabled) if name == "ulc" else facts

    def _ulc(self, asked: bool, enabled: bool) -> Facts:
        flag, state = self._view.flag, self.states["ulc"]
        preempted = bool(flag("ulc", "steering_preempted") or flag("ulc", "pedals_preempted"))
        return {
            "reports_preempted": preempted,
            "system.engaging": asked and state != "active" and enabled and not preempted,
            "latch.fault": asked and (preempted or not enabled),
            "steering.enabled": asked,
        }
