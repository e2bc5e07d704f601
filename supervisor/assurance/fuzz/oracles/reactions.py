"""Every cause gets the policy's reaction in time, and nothing ends an engagement without a cause."""

from ....core import Transition
from ....policy import Decision
from .case import ACTIVE, DRIVING, REACTION_S, SLACK_S, STOPPED, Case, Oracle
from .causes import DRIVER, FAULTS, LASTING_FAULTS, STOPS, Causes

_REQUESTS = {"disengage_requested": "disengage", "stop_requested": "stop"}
# The longest that the fuzzer's mischief can take to show: a rival is remembered for half of it.
AFTERMATH_S = 1.0


class Reactions(Oracle):
    def __init__(self, case: Case, causes: Causes) -> None:
        super().__init__(case)
        self._causes = causes
        self._releases = {cause for cause, reaction in self.policy.reactions if reaction == "release"}

    def on_transition(self, transition: Transition) -> None:
        if transition.chart != "system":
            return
        case, source, target, cause = self.case, transition.source, transition.target, transition.cause
        if source == "faulted" and case.call != "reset":
            case.fail("left_fault_without_reset", "REA-6", f"faulted became {target} during {case.call}")
        if target == "holding" and source != "holding" and not (self.seen.at_rest or self.seen.speed_is_late):
            case.fail("holding_in_motion", "REA-7", f"holding at {self.seen.last_speed_mps:.2f} m/s")
        ends_something = source in ACTIVE and (
            target not in ACTIVE or (source in DRIVING and target in STOPPED)
        )
        if ends_something or cause in (*FAULTS, *STOPS):
            self._check_cause(transition)
        if ends_something and target not in ACTIVE and cause in (*FAULTS, *STOPS):
            self._check_release(transition)
        self._follow_latch(transition)

    def _check_cause(self, transition: Transition) -> None:
        case, cause = self.case, transition.cause
        what = f"{transition.source} became {transition.target} for {cause}"
        if cause in _REQUESTS:
            justified = case.call == _REQUESTS[cause]
        elif cause == "engage_overdue":
            justified = case.now - case.engage_at > self.policy.timing.engage_deadline_s - SLACK_S
        else:
            # Once a fault is latched its cause may be named again, though it has passed.
            justified = self._causes.was_possible(cause) or (case.latch == "fault" and cause in FAULTS)
        if not justified:
            case.fail("disengaged_without_cause", "REA-5", f"{what}, but nothing that it saw shows that")
        patience_s = {
            "wheel_not_following": self.policy.steering.following_s,
            "engage_overdue": self.policy.timing.engage_deadline_s,
        }.get(cause, 0.0)
        is_healthy = case.now - case.troubled_at > AFTERMATH_S + patience_s and self.seen.identity_is_true
        if cause in (*FAULTS, *DRIVER, "engage_overdue") and case.latch != "fault" and is_healthy:
            case.fail("healthy_car_dropped", "REA-5", f"{what}, on a healthy car: {transition.detail}")

    def _check_release(self, transition: Transition) -> None:
        """A release for a fault needs the policy's word, or a brake that is gone."""
        case, causes = self.case, self._causes
        if transition.cause == "shutdown" and self.seen.parked:
            return
        gone = ("no_brake", "watchdog_event", "loop_stall")
        if transition.source == "engaging" or any(causes.was_possible(each, REACTION_S) for each in gone):
            return
        if (self.seen.at_rest and not self.seen.speed_is_late) or transition.source == "holding":
            case.fail("brake_taken_off_at_rest", "REA-7", f"released for {transition.cause}")
        if transition.cause not in self._releases:
            case.fail("released_instead_of_stopping", "REA-4", f"the policy stops for {transition.cause}")

    def _follow_latch(self, transition: Transition) -> None:
        case, cause, target = self.case, transition.cause, transition.target
        if target == "faulted" or (target in STOPPED and (cause in FAULTS or self._is_released_stop(cause))):
            case.latch = "fault"
        elif case.latch == "fault" and target not in STOPPED and case.call != "reset":
            case.fail("fault_forgotten", "REA-6", f"{transition.source} became {target} without a reset")
        elif target in STOPPED and cause in (*STOPS, "engage_overdue"):
            case.latch = case.latch or "stop"
        elif case.latch == "stop" and target not in STOPPED:
            if cause not in (*DRIVER, "shutdown"):
                case.fail("forced_stop_ended", "REA-4", f"{cause} ended a stop that the supervisor began")
            case.latch = None

    def _is_released_stop(self, cause: str) -> bool:
        """A cause for which the policy releases counts as a fault when the car is held at rest instead."""
        return cause in STOPS and cause in self._releases

    def on_request(self, name: str, decision: Decision) -> None:
        case = self.case
        if name == "disengage" and (case.active == bool(decision) or (case.active and not case.latch)):
            case.fail(
                "disengage_ignored", "REA-2", f"disengage was {decision.verdict}, and it is {case.mode}"
            )
        if name == "stop" and case.mode in DRIVING:
            case.fail("stop_ignored", "REA-3", f"still {case.mode} after stop")
        if name == "reset" and case.latch:
            self._check_reset(decision)

    def _check_reset(self, decision: Decision) -> None:
        case, causes = self.case, self._causes
        if decision:
            for cause in causes.certain_since.keys() & {*LASTING_FAULTS, "audit_lost", "shutdown"}:
                case.fail("reset_despite_cause", "REA-6", f"reset passed while {cause} lasted")
            case.latch = None
        elif case.states["chime"] == "quiet" and not any(
            causes.was_possible(cause) for cause in (*LASTING_FAULTS, "steering_excess", *case.problems)
        ):
            case.fail("reset_refused", "REA-6", f"nothing is wrong any more, yet reset was {decision}")

    def on_tick(self) -> None:
        case = self.case
        if not case.active:
            return
        for cause, since in self._causes.certain_since.items():
            if cause in DRIVER:
                case.fail("driver_ignored", "REA-1", f"still {case.mode} after {cause}")
            if cause == "loop_stall" or case.now - since > REACTION_S:
                self._check_reacted(cause)
        if case.mode == "stopping" and self._rests_since_s() > REACTION_S:
            case.fail("never_holds", "REA-3", "still stopping, though the car is at rest")

    def _rests_since_s(self) -> float:
        if not self.seen.at_rest or self._causes.was_possible("no_brake", REACTION_S):
            return 0.0
        return min(self.case.now - self.seen.rests_since, self.case.seconds_in("system"))

    def _check_reacted(self, cause: str) -> None:
        case = self.case
        if cause == "no_brake":
            ignored = case.mode in STOPPED
        elif cause in ("watchdog_event", "loop_stall"):
            ignored = True
        else:
            unlatched = case.latch is None or (cause in FAULTS and case.latch != "fault")
            ignored = (
                case.mode in DRIVING or unlatched or (cause in self._releases and case.mode != "holding")
            )
        if ignored:
            case.fail(f"{cause}_ignored", "REA-4" if cause in STOPS else "REA-5", f"still {case.mode}")
