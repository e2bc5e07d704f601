"""Judges one command, and hands what is allowed to its axis. Nothing is sent from here."""

from collections.abc import Callable
from typing import Any

from ...policy import (
    Accelerate,
    Brake,
    Command,
    Decision,
    Policy,
    Reason,
    Shift,
    Steer,
    Throttle,
    TurnSignal,
    Ulc,
)
from ...policy.commands import flaw
from ...policy.decision import accept, deny, reason
from ...policy.limits import clamp
from ...protocol import Side
from ..deciding.states import States
from ..sending.steering import SteeringRamp
from ..sensing.beliefs import Beliefs
from ..sensing.motion import WALKING_PACE_MPS
from ..status import DRIVING_MODES
from .efforts import Efforts
from .interlocks import brake_is_confirmed
from .pedal_gate import PedalGate
from .steering_gate import SteeringGate
from .targets import Targets


class Gate:
    def __init__(
        self,
        policy: Policy,
        beliefs: Beliefs,
        states: States,
        targets: Targets,
        efforts: Efforts,
        ramp: SteeringRamp,
        pulse: Callable[[str], None],
    ) -> None:
        """`pulse` steps the charts with the named input true."""
        self._policy, self._beliefs, self._states, self._targets = policy, beliefs, states, targets
        self._steering = SteeringGate(policy, beliefs, targets, ramp)
        pedals = PedalGate(policy, beliefs, states, targets, efforts)
        self._pulse = pulse
        settings = states.settings
        self._kinds: dict[type, tuple[bool, Callable[[Any], Decision]]] = {
            Steer: (settings["steering_direct"], self._steering.steer),
            Brake: (settings["pedals_direct"], pedals.brake),
            Throttle: (settings["pedals_direct"], pedals.throttle),
            Accelerate: (settings["pedals_direct"], pedals.accelerate),
            Shift: (settings["shifts"], self._shift),
            TurnSignal: (settings["signals"], self._turn_signal),
            Ulc: (self._policy.uses_ulc, self._ulc),
        }

    def judge(self, command: Command, kind: type[Command]) -> Decision:
        is_granted, judge_kind = self._kinds[kind]
        if problem := flaw(command):
            return deny(reason("invalid_command", problem))
        if not is_granted:
            return deny(reason("axis_not_granted", f"this policy allows no {kind.__name__} command"))
        if self._states.active:
            decision = judge_kind(command)
            # A turn signal steps the charts, which may find a fault that was just due.
            if self._states.active or not decision:
                return decision
        return deny(reason("not_engaged", f"the supervisor is {self._states.mode}"))

    def refuse(self, kind: type[Command]) -> None:
        """A program's own rule has denied a command. The last throttle must not stand in for it."""
        if kind in (Throttle, Accelerate) and self._states.active:
            self._targets.pedals.rest_throttle()

    def _shift(self, command: Shift) -> Decision:
        """CAR-9. A slow car waits for the gear that was last asked for, even if it could not be sent."""
        targets, vehicle, now = self._targets, self._beliefs.vehicle, self._beliefs.now
        if self._states.holds("shift.under_way"):
            targets.wanted_gear = command.gear
            if command.gear is targets.gear:
                return accept(command)
            return deny(reason("shift_in_progress", f"a shift to {targets.gear} is under way"))
        if command.gear is vehicle.current_gear(now):
            # The next period ends the wait, once the check of the gear has seen this one.
            targets.wanted_gear = targets.wanted_gear and command.gear
            return accept(command)
        if objections := self._shift_objections():
            is_slow = vehicle.at_rest or vehicle.last_speed_mps < WALKING_PACE_MPS
            if targets.wanted_gear or (
                is_slow and vehicle.gear_sign(now) and self._states.mode in DRIVING_MODES
            ):
                targets.wanted_gear = command.gear
            return deny(*objections)
        targets.gear = targets.wanted_gear = command.gear
        targets.pedals.rest_throttle()
        self._pulse("shift_requested")
        if not self._states.holds("shift.under_way"):
            return deny(reason("refused_by_chart", "the shift chart did not take the request"))
        return accept(command)

    def _shift_objections(self) -> list[Reason]:
        vehicle = self._beliefs.vehicle
        if self._states.mode != "engaged":
            return [reason("not_engaged", f"no shift while {self._states.mode}")]
        report = vehicle.gear.fresh(self._beliefs.now)
        objections = []
        if report is None or report.gear is None or vehicle.speed_mps(self._beliefs.now) is None:
            objections.append(reason("unknown_value", "no shift while the gear or the speed is unknown"))
        elif not vehicle.stands_still(self._beliefs.now):
            objections.append(reason("shift_while_moving", f"no shift at {vehicle.last_speed_mps:.1f} m/s"))
        elif vehicle.shift_ready_seen and not report.ready:
            objections.append(reason("shift_not_ready", "the shifter is not ready"))
        if not brake_is_confirmed(self._policy, self._beliefs, self._states):
            objections.append(reason("shift_without_brake", "the brake's report shows no by-wire braking"))
        return objections

    def _turn_signal(self, command: TurnSignal) -> Decision:
        blinking = self._states.holds("turn_signal.blink")
        if command.side is Side.NONE:
            if blinking:
                self._pulse("cancel_requested")
        elif not blinking or command.side is not self._targets.side:
            self._targets.side = command.side
            self._pulse("side_requested")
        return accept(command)

    def _ulc(self, command: Ulc) -> Decision:
        if self._beliefs.vehicle.speed_mps(self._beliefs.now) is None:
            return deny(reason("unknown_value", "the last ULC command stands while the speed is unknown"))
        changes: dict[str, float | bool] = {}
        limits: list[Reason] = []
        if self._states.settings["steering_by_ulc"]:
            self._steering.limit_ulc_turn(command, changes, limits)
        if self._states.settings["pedals_by_ulc"]:
            self._limit_ulc_speed(command, changes, limits)
        self._targets.ulc_limits = applied = command.model_copy(update=changes) if changes else command
        if self._states.settings["pedals_by_ulc"]:
            self._targets.pedals.set_speed(applied, command.speed_mps, self._beliefs.now)
        return accept(applied, limits)

    def _limit_ulc_speed(self, command: Ulc, changes: dict[str, float | bool], limits: list[Reason]) -> None:
        policy, mode = self._policy, self._states.mode
        allowed_mps = clamp(command.speed_mps, -policy.speed.max_reverse_mps, policy.speed.max_mps)
        code, message = "speed_limit", f"the speed limit is {abs(allowed_mps):g} m/s"
        if mode in ("stopping", "holding"):
            allowed_mps, code, message = 0.0, "stop_in_progress", f"the speed is 0 while {mode}"
        elif self._states.holds("departure.hold"):
            allowed_mps, code, message = 0.0, "cabin_open", "the speed is 0 until the cabin is secured"
        if allowed_mps != command.speed_mps:
            changes["speed_mps"] = allowed_mps
            limits.append(reason(code, message, asked=command.speed_mps, allowed=allowed_mps))
        for flag, allowed in (("shift", policy.ulc.allow_shift), ("leave_park", policy.ulc.allow_leave_park)):
            if getattr(command, flag) and not allowed:
                changes[flag] = False
                limits.append(reason("ulc_shift_not_allowed", f"the policy does not allow the ULC's {flag}"))
