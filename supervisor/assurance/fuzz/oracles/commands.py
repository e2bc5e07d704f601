"""Each command gets the right answer, and shifts and turn signals go out only as asked."""

from typing import Any

from ....core import Transition
from ....policy import Brake, Command, Decision, Shift, Steer, Throttle, TurnSignal, Ulc, Verdict
from ....protocol import Gear, GearCommand, Side, TurnSignalCommand
from .case import REACTION_S, Case, Oracle
from .observations import NEVER

TURN_SIGNAL_PERIOD_S = 0.05
BRAKE_MARGIN_MPS2 = 0.01


class Commands(Oracle):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        axes = self.policy.axes
        self._granted = {
            Steer: axes.steering == "direct",
            Brake: axes.pedals == "direct",
            Throttle: axes.pedals == "direct",
            Shift: axes.pedals == "direct" and self.policy.shift.allowed,
            TurnSignal: self.policy.turn_signal.allowed,
            Ulc: self.policy.uses_ulc,
        }
        self._gear: Gear | None = None
        self._side, self._side_at = Side.NONE, NEVER

    def on_command(self, command: Command, decision: Decision) -> None:
        case = self.case
        if any(reason.code == "rule_failed" for reason in decision.reasons):
            case.fail("rule_failed", "LIM-10", str(decision))
        allowed = self._granted[type(command)] and case.active
        if decision and not allowed:
            case.fail("command_not_denied", "LIM-8", f"{command!r} was {decision.verdict} while {case.mode}")
        if not decision and allowed and not self._may_deny(command, decision):
            case.fail("command_denied", "LIM-8", f"{command!r} was {decision}")
        if decision.verdict is Verdict.PASSED and decision.command != command:
            case.fail("changed_unsaid", "LIM-8", f"{command!r} passed, but as {decision.command!r}")
        if decision and isinstance(command, Shift) and case.shifting:
            self._gear = self._gear or command.gear
        if decision and isinstance(command, TurnSignal) and command.side is not self._side:
            self._side, self._side_at = command.side, case.now

    def _may_deny(self, command: Command, decision: Decision) -> bool:
        if any(reason.code == "rule_denied" for reason in decision.reasons):
            return True
        if isinstance(command, Shift):
            gear = self.seen.fresh("gear")
            return self.case.shifting or not (gear and gear.gear and gear.ready and self._may_shift(1))
        return isinstance(command, Steer | Ulc) and self.seen.speed_mps is None

    def _may_shift(self, margin_sign: int) -> bool:
        case, seen, brake = self.case, self.seen, self.seen.fresh("brake")
        if case.mode != "engaged" or seen.speed_mps is None or not seen.at_rest or not brake or brake.driver:
            return False
        if not seen.identity_is_true:
            return margin_sign < 0
        by_wire_mps2 = case.units.reported_brake_mps2(min(brake.output, brake.command))
        return by_wire_mps2 >= self.policy.shift.min_brake_mps2 + margin_sign * BRAKE_MARGIN_MPS2

    def on_transition(self, transition: Transition) -> None:
        case = self.case
        if transition.chart == "system" and not case.active:
            self._side = Side.NONE
        if transition.chart == "shift" and not case.shifting:
            if transition.target == "confirmed" and self.seen.gear is not self._gear:
                case.fail("shift_misreported", "LIM-6", f"{self._gear} was confirmed in {self.seen.gear}")
            self._gear = None

    def on_sent(self, message: Any) -> None:
        case = self.case
        if isinstance(message, GearCommand) and message.gear is not None:
            if message.gear is not self._gear or not self._may_shift(-1):
                case.fail("unsafe_shift", "LIM-6", f"sent {message.gear}, unasked or not braked at rest")
        elif isinstance(message, TurnSignalCommand) and (message.side or Side.NONE) is not self._side:
            case.fail("signal_unasked", "LIM-7", f"sent {message.side}, not {self._side}, while {case.mode}")

    def on_tick(self) -> None:
        case, sent_at = self.case, self.seen.sent_at
        if case.states["shift"] == "sending" and sent_at.get(GearCommand, NEVER) < case.entered_at["shift"]:
            case.fail("shift_not_sent", "LIM-6", f"no frame asked for {self._gear}")
        if case.shifting and case.seconds_in("shift") > self.policy.shift.confirm_s + REACTION_S:
            case.fail("shift_outlasts_deadline", "LIM-6", f"pending for {case.seconds_in('shift'):.2f} s")
        silent_s = case.now - max(self._side_at, sent_at.get(TurnSignalCommand, NEVER))
        if self._side is not Side.NONE and silent_s > TURN_SIGNAL_PERIOD_S + REACTION_S:
            case.fail("signal_not_sent", "LIM-7", f"no {self._side} signal for {silent_s:.2f} s")
