"""Runs `statecharts/gateway.yaml`: computes its inputs, and acts on its outputs. GW-2, GW-3, GW-5."""

from collections.abc import Callable

from ...charts import ChartError, Composition, Fired, Machines, load_charts
from ...charts.composition import GATEWAY
from ...core import Supervisor, Transition
from ...policy import Decision, Policy, Reason
from . import reasons
from .clears import ClearRun
from .core_state import CoreState
from .enables import NEVER, Enable, Enables
from .reports import ClientReports
from .requests import AxisRequest

# How far apart the client's ENs may rise.
RISE_TOGETHER_S = 0.5
# And fall: one frame of each, from a client that sends at 10 Hz.
FALL_TOGETHER_S = 0.11
# Frames this close together are of one cycle of the client's, in any order.
SAME_CYCLE_S = 0.01
# With no frame and no transition only time changes the inputs, so they are read no more often than this.
REVIEW_PERIOD_S = 0.005
# After a longer pause of our own, the client's silence was not observed.
MAX_PAUSE_S = 0.2
# The longest real chain is five steps.
MAX_STEPS = 20

Tell = Callable[[str, Reason, float], None]
"""Takes what happened (refused, denied, limited or warning), why, and when."""


def check_chart(charts: Composition) -> Composition:
    """The gateway's chart, if it has every output that is acted on here, and reads only what is supplied."""
    shipped = load_charts().specs[GATEWAY]
    if charts.gateway is None:
        raise ChartError("the statecharts lack gateway.yaml")
    spec = charts.specs[GATEWAY]
    if unknown := (spec.inputs.keys() - shipped.inputs.keys()) | set(spec.settings):
        raise ChartError(f"gateway.yaml: the gateway supplies no {', '.join(sorted(unknown))}")
    if missing := shipped.outputs.keys() - spec.outputs.keys():
        raise ChartError(f"gateway.yaml: lacks the output {min(missing)!r}, which the gateway reads")
    if charts.gateway.charts[GATEWAY].initial != "waiting":
        raise ChartError("gateway.yaml: the first state must be waiting")
    return charts.gateway


class LifeCycle:
    """Whether the client has the car. Call `settle` after each frame of the client's."""

    def __init__(
        self,
        core: Supervisor,
        policy: Policy,
        charts: Composition,
        reports: ClientReports,
        tell: Tell,
        now: float,
    ) -> None:
        self.enables, self.clears = Enables(policy, now), ClearRun(now)
        self.core_state = CoreState(core, policy)
        self.listeners: list[Callable[[Transition], object]] = []
        """Each is given the chart's transitions."""
        self.gets_reports = False
        self.client_is_lost = False
        self._core, self._reports, self._tell = core, reports, tell
        self._spec, self._machines = charts.specs[GATEWAY], Machines(check_chart(charts), {})
        self._entered_at, self._settled_at = NEVER, now
        self._objections: list[Reason] = []

    @property
    def state(self) -> str:
        return self._machines.states[GATEWAY]

    def holds(self, output: str) -> bool:
        return f"{GATEWAY}.{output}" in self._machines.outputs

    @property
    def blockers(self) -> list[Reason]:
        """Beside the core's. A client that can be shown nothing could not be made to drop out."""
        found = [reasons.OPERATOR_STOP] if self.core_state.operator_stopped else []
        return found if self.gets_reports else [*found, reasons.NO_REPORTS]

    def hear(self, request: AxisRequest, now: float, *, is_late: bool) -> Enable:
        """GW-8. A late frame can still drop EN, but it is neither an edge nor a command."""
        enable = self.enables.hear(request, now)
        if is_late and request.enable:
            enable.reject(reasons.TOO_LATE)
        return enable

    def hear_clear(self, now: float, *, is_bare: bool, is_late: bool) -> None:
        """GW-6. A CLEAR with EN low. `is_bare`: the vendor's short frame, sent only while it is disabled."""
        self.clears.hear(now, is_late=is_late, is_held_at_rest=self._reports.is_held_at_rest)
        if self.holds("drives") or self.enables.any_high(now):  # It has yet to drop out.
            return
        if is_bare:
            self.enables.fall(now)
        if self._reports.driver_has_let_go:
            self._reports.hide_old_overrides()
            self.settle(now, clear_requested=True)

    def lose_client(self, now: float) -> None:
        """RUN-4. Frames have been missed. Its commands time out, and it must be seen low again."""
        self.enables.forget(now)
        self.clears = ClearRun(now)
        self.client_is_lost = True
        self.settle(now)
        self.client_is_lost = False

    def stop(self, now: float, *, emergency: bool = False) -> Decision:
        """GW-7. The operator's."""
        self.settle(now, objection=reasons.OPERATOR_STOP)
        decision = self._core.stop(now, emergency=emergency, by="operator")
        self.core_state.operator_stopped |= bool(decision)
        self.settle(now)
        return decision

    def reset(self, now: float) -> Decision:
        """GW-7. The operator's. An EN that rose before it is not a request made after it."""
        self.settle(now, objection=reasons.HELD_ENABLE)
        decision = self._core.reset(now, by="operator")
        self.core_state.operator_stopped &= not decision
        return decision

    def review(self, now: float) -> None:
        if self.core_state.has_changed or now - self._settled_at >= REVIEW_PERIOD_S:
            self.settle(now)

    def settle(self, now: float, *, objection: Reason | None = None, clear_requested: bool = False) -> None:
        """Step the chart until it is still. `objection` refuses a request that is being gathered."""
        now = max(now, self._settled_at)
        if self._reports.shows_any_override or now - self._settled_at > MAX_PAUSE_S:
            self.enables.silent_since = now
        self._settled_at = now
        self.enables.review_pedals(now)
        for _ in range(MAX_STEPS):
            self.core_state.has_changed, before = False, self._machines.outputs
            if self.holds("requesting") and not self.holds("engage"):
                self._objections = [*filter(None, [objection]), *self._own_objections(now)]
            step = self._machines.step({GATEWAY: self._inputs(now, clear_requested)})
            if not step:
                return
            self._entered_at = now
            for fired in step:
                self._record(fired, now)
            self._act(before, now)
        raise RuntimeError(f"the gateway's statechart did not settle: {self.state}")

    def _inputs(self, now: float, clear_requested: bool) -> dict[str, bool]:
        enables, core = self.enables, self.core_state
        allowed_s = RISE_TOGETHER_S if self.holds("requesting") else FALL_TOGETHER_S
        return {
            "any_high": enables.any_high(now),
            "all_high": not enables.axes_not_high(now),
            "all_low": enables.all_low(now),
            "steering_high": enables.steering_high(now),
            "axis_dropped": enables.axis_dropped(now),
            "stays_high": enables.heard_high_after(self._entered_at + SAME_CYCLE_S),
            "overdue": now - self._entered_at > allowed_s,
            "clear_requested": clear_requested,
            "client_lost": self.client_is_lost,
            "blocked": bool(self._objections),
            "core_driving": core.is_driving,
            "core_resuming": core.is_resuming,
            "core_stopping": core.is_stopping,
            "stop_is_steerable": core.stop_is_steerable,
            "silence_disables": core.silence_disables,
            "held_in_park": core.is_held_in_park,
        }

    def _own_objections(self, now: float) -> list[Reason]:
        found = [each.flaw for each in self.enables.owned if each.flaw and each.is_sent(now)]
        if self.clears.is_old(self._entered_at):
            found.append(reasons.OLD_CLEAR)
        return found + self.blockers

    def _act(self, before: frozenset[str], now: float) -> None:
        began = {name.removeprefix(f"{GATEWAY}.") for name in self._machines.outputs - before}
        was_requesting = f"{GATEWAY}.requesting" in before
        self._reports.shows_override = self.holds("show_override")
        self._reports.client_is_obeyed = self.holds("obey")
        if "engage" in began:
            self._engage(now)
        if "chime" in began:
            self._refuse(now, was_requesting=was_requesting)
        if "release" in began:
            self._report(self._core.disengage(now), now)
        if "release_with_chime" in began:
            self._tell("warning", reasons.PARTLY_DISABLED, now)
            self._report(self._core.disengage(now, chime=True), now)
        if "stop" in began:
            self._report(self._core.stop(now), now)
        if "reset" in began:
            self.core_state.only_timed_out = False
            self._report(self._core.reset(now), now)
        if was_requesting and not self.holds("requesting"):
            self._objections = []
            self.clears.end()

    def _engage(self, now: float) -> None:
        decision = self._core.engage(now)
        if decision:
            self._reports.hide_old_overrides()
            self.enables.forget_unsent(now)
        else:
            self._objections = list(decision.reasons)

    def _refuse(self, now: float, *, was_requesting: bool) -> None:
        if was_requesting:
            found = self._objections or [reasons.not_enabled(self.enables.axes_not_high(now))]
        else:
            is_late = any(each.flaw is reasons.TOO_LATE for each in self.enables.owned)
            found = [reasons.TOO_LATE if is_late else reasons.HELD_ENABLE]
        for reason in found:
            self._tell("refused", reason, now)
        if not (decision := self._core.chime(now)):
            self._tell("warning", reasons.unheard_refusal(decision.reasons), now)

    def _report(self, decision: Decision, now: float) -> None:
        for reason in decision.reasons:
            self._tell("warning" if decision else "denied", reason, now)

    def _record(self, fired: Fired, now: float) -> None:
        transition = Transition(
            chart=GATEWAY,
            id=fired.edge.id,
            source=fired.source,
            target=fired.target,
            rule=fired.edge.rule,
            cause=fired.edge.id,
            detail=self._spec.states[fired.target],
            grounds=fired.grounds,
            time_s=now,
            vehicle=self._core.status.vehicle,
        )
        for listener in self.listeners:
            listener(transition)
