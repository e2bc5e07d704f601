"""Which of the design's causes hold, by what the supervisor has seen.

Near a threshold either answer is right. So a cause is `certain` when it must be acted on, and merely
`possible` when it may be.
"""

from collections.abc import Iterator
from typing import Any

from ....core import Transition
from ....policy import Command, Decision
from ....protocol import SteeringCommand
from .case import SLACK_S, STOPPED, Case, Oracle
from .observations import NEVER
from .stuck_wheel import StuckWheel

DRIVER = ("driver_override", "driver_shift", "cancel_button", "brake_cancel")
STOPS = ("client_timeout", "steering_excess", "audit_lost", "shutdown")
LASTING_FAULTS = ("watchdog_event", "bus_failure", "second_commander", "module_fault", "report_timeout")
FAULTS = (*LASTING_FAULTS, "loop_stall", "unexplained_disable", "wheel_not_following")

HAND_ON_WHEEL_NM = 1.5
RIVAL_CERTAIN_S, RIVAL_POSSIBLE_S = 0.1, 0.5
EXCESS_MARGIN = 0.02


class Causes(Oracle):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.certain_since: dict[str, float] = {}
        self.possible_at: dict[str, float] = {}
        self._excess_since: dict[bool, float] = {}
        self._wheel = StuckWheel(case)
        self._has_brake = self.policy.axes.pedals != "none"

    def was_possible(self, cause: str, within_s: float = 0.0) -> bool:
        return self.case.now - self.possible_at.get(cause, NEVER) <= within_s + SLACK_S

    def refresh(self) -> None:
        now = self.case.now
        found = [*self._driver(), *self._reports(), *self._outside(), *self._client(), *self._outputs()]
        self.certain_since = {cause: self.certain_since.get(cause, now) for cause, sure in found if sure}
        for cause, _ in found:
            self.possible_at[cause] = now

    def on_transition(self, transition: Transition) -> None:
        if transition.chart == "system" and transition.target == "engaging":
            self._excess_since.pop(True, None)

    def on_command(self, command: Command, decision: Decision) -> None:
        case, limits = self.case, self.policy.steering
        angle_deg = case.wheel_angle_deg(command)
        if not decision or angle_deg is None:
            return
        accel_mps2 = limits.max_lateral_accel_mps2 * limits.excess_ratio
        threshold_deg = case.units.angle_for_accel_deg(accel_mps2, self.seen.last_speed_mps)
        for sure, sign in ((True, 1), (False, -1)):
            excessive = min(abs(angle_deg), limits.max_angle_deg) > threshold_deg * (1 + sign * EXCESS_MARGIN)
            if not excessive or case.overdue_s(case.commanded_at["steering"]) > -sign * SLACK_S:
                self._excess_since.pop(sure, None)
            if excessive:
                self._excess_since.setdefault(sure, case.now)

    def on_sent(self, message: Any) -> None:
        if isinstance(message, SteeringCommand):
            self._wheel.follow(message)

    def _driver(self) -> Iterator[tuple[str, bool]]:
        case, seen, axes = self.case, self.seen, self.policy.axes
        for name in seen.modules:
            if (report := seen.fresh(name)) is None:
                continue
            if report.override:  # It may be an old one, which has not been cleared yet.
                yield "driver_override", case.mode != "engaging" and not self._awaits_chime(name)
            elif name == "steering":
                if report.torque_nm is None or abs(report.torque_nm) >= HAND_ON_WHEEL_NM:
                    yield "driver_override", False
            elif report.driver:
                yield "driver_override", case.states[name] in ("disabled", "sounding")
        has_both = "none" not in (axes.steering, axes.pedals)
        if self.policy.uses_ulc and has_both and (ulc := seen.fresh("ulc")) and ulc.override:
            yield "driver_override", False
        if seen.driver_shift_at == case.now:
            yield "driver_shift", case.entered_at["system"] < case.now  # Else it came before the request.
        misc = seen.fresh("misc")
        if misc and (misc.button_cancel or misc.button_resume_cancel or misc.button_gap_increase):
            yield "cancel_button", True
        if not self._has_brake and axes.brake_cancels and (brake := seen.fresh("brake")) and brake.driver:
            yield "brake_cancel", True

    def _awaits_chime(self, module: str) -> bool:
        """REA-8. `Outputs` bounds the wait."""
        return self.case.states[module] == "clearing" and "sounding" in self.case.states.values()

    def _reports(self) -> Iterator[tuple[str, bool]]:
        seen = self.seen
        for name, at in seen.late_at.items():
            if at == seen.now:
                yield "report_timeout", False
                if name in ("brake", "ulc"):
                    yield "no_brake", False
        if any(seen.fresh(name) is None for name in seen.needed):
            yield "report_timeout", True
        for name in seen.owners:
            if (report := seen.fresh(name)) is None:
                continue
            if report.watchdog_fault or (name == "brake" and report.watchdog_braking):
                yield "watchdog_event", True
            if name in seen.modules and report.faults:
                yield "module_fault", True
        known_at = min(seen.speed_known_at, seen.angle_known_at if "steering" in seen.modules else seen.now)
        if seen.heard_at["steering"] - known_at >= seen.timeouts_s["steering"]:
            yield "module_fault", True
        if any(report and report.fault_bus for report in (seen.fresh("gear"), seen.fresh("misc"))):
            yield "module_fault", True
        if not seen.identity_is_true:
            yield "module_fault", False

    def _outside(self) -> Iterator[tuple[str, bool]]:
        case = self.case
        for problem in case.problems:
            yield problem, True
        if (rival_s := case.now - self.seen.rival_at) <= RIVAL_POSSIBLE_S:
            yield "second_commander", rival_s <= RIVAL_CERTAIN_S
        if (late_s := case.now - case.frames_at - self.policy.timing.loop_stall_s) > -SLACK_S:
            yield "loop_stall", case.active and late_s > SLACK_S

    def _client(self) -> Iterator[tuple[str, bool]]:
        case = self.case
        for axis, at in case.commanded_at.items():
            if getattr(self.policy.axes, axis) != "none" and case.overdue_s(at) > -SLACK_S:
                yield "client_timeout", case.mode == "engaged" and case.overdue_s(at) > SLACK_S
                if axis == "steering":
                    yield "steering_abandoned", False
        steers = case.active and case.overdue_s(case.commanded_at["steering"]) < -SLACK_S
        for sure, since in self._excess_since.items():
            if case.now - since >= self.policy.steering.excess_s - SLACK_S:
                yield "steering_excess", sure and steers and self.seen.identity_is_true
        if not self.seen.identity_is_true:
            yield "steering_excess", False

    def _outputs(self) -> Iterator[tuple[str, bool]]:
        case, seen = self.case, self.seen
        for name in seen.modules:
            if not seen.reports_enabled(name):
                relied_on = case.mode == "engaged" or (case.mode in STOPPED and name == "brake")
                yield "unexplained_disable", relied_on
        ulc = seen.last["ulc"] if self.policy.uses_ulc else None
        ulc_is_out = ulc and (ulc.timeout or ulc.steering_preempted or ulc.pedals_preempted)
        if ulc_is_out:
            yield "unexplained_disable", False
        yield "wheel_not_following", case.active and self._wheel.is_overdue

        brake = seen.fresh("brake") if self._has_brake else None
        ulc_fails_it = seen.owners["brake"] == "ulc" and (ulc_is_out or seen.fresh("ulc") is None)
        if brake is None or brake.faults or brake.watchdog_fault:
            yield "no_brake", True
        elif ulc_fails_it or not (seen.reports_enabled("brake") and seen.sends_enabled("brake")):
            yield "no_brake", False
