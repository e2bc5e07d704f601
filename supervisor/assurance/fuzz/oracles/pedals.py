"""The brake, the throttle and the ULC's speed carry what was asked, within the limits, and a stop brakes."""

from typing import Any

from ....core import Transition
from ....policy import Brake, Command, Decision, Throttle, Ulc
from ....protocol import BrakeCommand, ThrottleCommand, UlcCommand, UlcConfig
from .case import DRIVING, SLACK_S, STOPPED, Case, Oracle
from .observations import NEVER
from .units import asked_throttle, sent_throttle

BRAKE_STEP_MPS2 = 0.02
THROTTLE_STEP = 0.002
ULC_SPEED_STEP_MPS = 0.005
ULC_DECEL_STEP_MPS2 = 0.03
# The module brakes this much more than it is told only for the external input or the watchdog.
OWN_BRAKING_MPS2 = 0.25
# From a frame to the simulator's brakes.
BRAKE_SHOWS_S = 0.1
ROLLING_MPS = 0.3


class Pedals(Oracle):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._brake_mps2, self._brake_at = 0.0, NEVER
        self._begin(0.0)

    def _begin(self, initial_mps2: float) -> None:
        self._initial_mps2 = initial_mps2
        self._throttle, self._throttle_at = 0.0, NEVER
        self._speed_mps: float | None = None
        self._commanded = False

    def on_transition(self, transition: Transition) -> None:
        if transition.chart == "system" and transition.target == "engaging":
            brake, resumes = self.policy.brake, transition.source in STOPPED
            self._begin(brake.hold_decel_mps2 if self.seen.at_rest else brake.stop_decel_mps2 * resumes)
            if not resumes:
                self._brake_mps2 = 0.0

    def on_command(self, command: Command, decision: Decision) -> None:
        case = self.case
        if not decision:
            if isinstance(command, Throttle):
                self._throttle = 0.0
            return
        self._commanded |= isinstance(command, Brake | Throttle)
        if isinstance(command, Brake):
            self._brake_mps2, self._brake_at = case.units.asked_brake_mps2(command), case.now
            self._throttle *= self._brake_mps2 == 0
        elif isinstance(command, Throttle):
            if case.mode in DRIVING and case.now >= self._brake_at + self.policy.timing.command_timeout_s:
                self._brake_mps2 = 0.0
            self._note_throttle(command, decision)
        elif isinstance(command, Ulc):
            speed = self.policy.speed
            wanted_mps = max(-speed.max_reverse_mps, min(speed.max_mps, command.speed_mps))
            self._speed_mps = wanted_mps if case.mode in DRIVING else 0.0

    def _note_throttle(self, command: Throttle, decision: Decision) -> None:
        allowed = min(asked_throttle(command), self.policy.throttle.max_fraction)
        applied = asked_throttle(decision.command) if isinstance(decision.command, Throttle) else 0.0
        if applied > allowed + THROTTLE_STEP:
            self.case.fail("throttle_over_limit", "LIM-5", f"{applied:.3f} was allowed, not {allowed:.3f}")
        if applied < allowed - THROTTLE_STEP and not (self._throttle_is_barred() or self._may_bar_throttle()):
            self.case.fail("throttle_withheld", "LIM-5", f"nothing bars the throttle, yet it was {decision}")
        self._throttle, self._throttle_at = applied, self.case.now

    def _throttle_is_barred(self) -> bool:
        case, speed_mps = self.case, self.seen.speed_mps
        too_fast = speed_mps is None or speed_mps > self.seen.speed_limit_mps
        return case.mode != "engaged" or case.shifting or self._brake_mps2 > BRAKE_STEP_MPS2 or too_fast

    def _may_bar_throttle(self) -> bool:
        report, mps2 = self.seen.fresh("brake"), self.case.units.reported_brake_mps2
        if report is None or report.driver or self._brake_mps2 > 0 or not self.seen.identity_is_true:
            return True
        shifted = self.case.entered_at["shift"] >= self._throttle_at
        return shifted or mps2(report.output) - mps2(report.command) > OWN_BRAKING_MPS2

    def on_sent(self, message: Any) -> None:
        case = self.case
        if (
            isinstance(message, BrakeCommand)
            and message.enable
            and case.active
            and self.seen.identity_is_true
        ):
            self._check_brake(case.units.sent_brake_mps2(message))
        elif isinstance(message, ThrottleCommand):
            self._check_throttle(sent_throttle(message))
        elif isinstance(message, UlcCommand) and message.pedals and case.active:
            self._check_speed(message)

    def _check_brake(self, sent_mps2: float) -> None:
        case = self.case
        wanted_mps2 = min(max(self._brake_mps2, self._own_braking_mps2()), case.units.max_brake_mps2)
        if sent_mps2 < wanted_mps2 - BRAKE_STEP_MPS2:
            case.fail(
                "brake_too_weak", "LIM-4", f"{sent_mps2:.2f} m/s² while {case.mode}, not {wanted_mps2:.2f}"
            )
        if sent_mps2 > max(self._brake_mps2, self._own_braking_mps2()) + BRAKE_STEP_MPS2:
            case.fail(
                "brake_too_hard", "LIM-4", f"{sent_mps2:.2f} m/s² while {case.mode}, not {wanted_mps2:.2f}"
            )

    def _own_braking_mps2(self) -> float:
        case, brake = self.case, self.policy.brake
        if case.mode == "stopping":
            return brake.stop_decel_mps2
        if case.mode == "holding":
            return max(brake.hold_decel_mps2, 0.0 if self.seen.at_rest else brake.stop_decel_mps2)
        if case.shifting:
            return brake.hold_decel_mps2
        return 0.0 if case.mode == "engaged" and self._commanded else self._initial_mps2

    def _check_throttle(self, sent: float) -> None:
        case = self.case
        overdue_s = case.overdue_s(self._throttle_at)
        most = 0.0 if overdue_s > SLACK_S or self._throttle_is_barred() else self._throttle
        if sent > most + THROTTLE_STEP:
            case.fail("throttle_unasked", "LIM-5", f"{sent:.3f} while {case.mode}, and {most:.3f} is due")
        if sent < most - THROTTLE_STEP and overdue_s < -SLACK_S and not self._may_bar_throttle():
            case.fail("throttle_withheld", "LIM-5", f"{sent:.3f} was sent, not {most:.3f}")

    def _check_speed(self, command: UlcCommand) -> None:
        case, config = self.case, self.seen.sent.get(UlcConfig)
        if case.mode in STOPPED:
            stop_mps2, sent_mps2 = self.policy.brake.stop_decel_mps2, (config and config.decel_mps2) or 0
            most_mps2 = max(stop_mps2, self.policy.ulc.max_decel_mps2)
            brakes = stop_mps2 - ULC_DECEL_STEP_MPS2 < sent_mps2 < most_mps2 + ULC_DECEL_STEP_MPS2
            if command.speed_mps or command.shift or command.curvature_per_m is None or not brakes:
                case.fail("ulc_does_not_stop", "LIM-9", f"while {case.mode}: {command}, {config}")
        asked_mps = self._speed_mps if case.mode == "engaged" else None
        if asked_mps is not None and abs(command.speed_mps - asked_mps) > ULC_SPEED_STEP_MPS:
            case.fail("ulc_wrong_speed", "LIM-9", f"{command.speed_mps:.2f} m/s, not {asked_mps:.2f}")

    def on_tick(self) -> None:
        """The simulator's own word: the car really brakes, and really stays."""
        case, car = self.case, self.case.car
        if case.mode not in STOPPED or not self.seen.identity_is_true:
            return
        undisturbed_s = min(case.now - case.troubled_at, case.seconds_in("system"))
        if undisturbed_s > BRAKE_SHOWS_S and self.policy.axes.pedals == "direct":
            nominal_mps2 = min(self.policy.brake.stop_decel_mps2, self.policy.brake.hold_decel_mps2)
            least_mps2 = min(nominal_mps2, case.units.max_brake_mps2) * case.units.real_per_nominal_braking
            if car.braking_mps2 < least_mps2 - BRAKE_STEP_MPS2 or car.throttle_fraction:
                case.fail("car_does_not_brake", "REA-4", f"{car.braking_mps2:.2f} m/s² while {case.mode}")
        calm_hold = case.mode == "holding" and case.troubled_at < case.entered_at["system"] - BRAKE_SHOWS_S
        if calm_hold and abs(car.speed_mps) > ROLLING_MPS:
            case.fail("car_rolls_while_held", "REA-7", f"{car.speed_mps:.2f} m/s")
