"""REA-8. When the supervisor stops or lets go unasked, the simulated car really chimes."""

from dataclasses import dataclass

from ....core import Transition
from ....core.status import Notice
from ....policy.advice import warnings_for
from .case import ACTIVE, STOPPED, Case, Oracle
from .causes import DRIVER, FAULTS, STOPS, Causes

UNASKED = (*FAULTS, *STOPS, "engage_overdue", "steering_abandoned", "lose_the_wheel")
# A module's 100 ms timeout, its report, and a loop that may be late.
HEARD_WITHIN_S = 0.3
CHIME_S = 1.0


@dataclass
class _Handover:
    transition: Transition
    had_every_way: bool
    """Every module was enabled and ours alone, so only the policy and firmware could stand in the way."""
    logged_unheard: bool = False


class Handovers(Oracle):
    def __init__(self, case: Case, causes: Causes) -> None:
        super().__init__(case)
        self._causes = causes
        self._open: list[_Handover] = []
        warnings = warnings_for(self.policy, self.seen.dialect.has_alert)
        self._warned = any("cannot be heard" in warning for warning in warnings)

    def on_transition(self, transition: Transition) -> None:
        case, cause, target = self.case, transition.cause, transition.target
        if transition.chart != "system":
            return
        if cause in (*DRIVER, "disengage_requested") or (cause == "shutdown" and self.seen.parked):
            self._open.clear()  # Someone has the car, and knows it.
        elif transition.source == "engaging" and not any(map(self.seen.sends_enabled, self.seen.modules)):
            return  # No enabled frame has gone out, so there is nothing to hand over.
        elif transition.source in ACTIVE and (
            cause in UNASKED or (cause == "stop_requested" and target not in ACTIVE)
        ):
            whole = transition.source == "engaged" and cause in STOPS
            self._open.append(_Handover(transition, whole and case.now - case.troubled_at > CHIME_S))

    def on_notice(self, notice: Notice) -> None:
        for handover in self._open if notice.code == "handover_unheard" else ():
            handover.logged_unheard |= notice.time_s == handover.transition.time_s
            if self.case.frames_at <= handover.transition.time_s < notice.time_s:
                # The loop stalled before this one's first frame, and the notice covers both.
                handover.logged_unheard, handover.had_every_way = True, False

    def on_tick(self) -> None:
        case = self.case
        if self._open and any(self._causes.was_possible(cause) for cause in DRIVER[1:]):
            self._open.clear()
        while self._open and case.now - self._open[0].transition.time_s >= HEARD_WITHIN_S:
            self._judge(self._open.pop(0))

    def _judge(self, handover: _Handover) -> None:
        case, transition = self.case, handover.transition
        at = transition.time_s
        if case.car.chimes and case.car.chimes[-1] > at - CHIME_S:
            return
        # Frames that never arrive, reports that lie and a driver who takes over all excuse the supervisor.
        driver_came = self._causes.was_possible("driver_override", case.now - at)
        # The ULC's flag names no axis, but it is all that shows the driver while a module's report is lost.
        if (ulc := self.seen.fresh("ulc")) and ulc.override and self.policy.uses_ulc:
            driver_came |= any(self.seen.fresh(module) is None for module in self.seen.modules)
        if case.unreliable_at > at - HEARD_WITHIN_S or driver_came or not self.seen.identity_is_true:
            return
        what = f"{transition.source} became {transition.target} for {transition.cause}"
        if not handover.logged_unheard:
            case.fail(
                "silent_handover", "REA-8", f"{what} at {at:.3f} s, with no chime and no word in the log"
            )
        if handover.had_every_way and not (self._warned and transition.target in STOPPED):
            case.fail(
                "unheard_unwarned", "REA-8", f"{what} unheard, and policy check gives no warning of that"
            )
