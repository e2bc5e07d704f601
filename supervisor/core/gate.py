"""Judges one command, and hands what is allowed to its axis. Nothing is sent from here."""

import math
from collections.abc import Callable
from typing import Any

from ..policy import Brake, Command, Decision, Reason, Shift, Steer, Throttle, TurnSignal, Ulc
from ..policy.commands import flaw
from ..policy.decision import accept, deny, reason
from ..policy.limits import ROUNDING_DEG, brake_value, clamp, throttle_share
from ..protocol import MAX_THROTTLE_PEDAL, Side, throttle_pedal
from .efforts import throttle_bar
from .inputs import brake_is_confirmed
from .pedals import NO_THROTTLE
from .situation import GearChange, Signalling, Situation
from .ulc_frames import turning_velocity_mps


class Gate:
    def __init__(self, situation: Situation, pulse: Callable[[str], None]) -> None:
        """`pulse` steps the charts with the named input true."""
        self._situation = situation
        self._pulse = pulse
        settings = situation.settings
        self._kinds: dict[type, tuple[bool, Callable[[Any], Decision]]] = {
            Steer: (settings["steering_direct"], self._steer),
            Brake: (settings["pedals_direct"], self._brake),
            Throttle: (settings["pedals_direct"], self._throttle),
            Shift: (settings["shifts"], self._shift),
            TurnSignal: (settings["signals"], self._turn_signal),
            Ulc: (situation.policy.uses_ulc, self._ulc),
        }

    def judge(self, command: Command, kind: type[Command]) -> Decision:
        is_granted, judge_kind = self._kinds[kind]
        if problem := flaw(command):
            return deny(reason("invalid_command", problem))
        if not is_granted:
            return deny(reason("axis_not_granted", f"this policy allows no {kind.__name__} command"))
        if not self._situation.active:
            return deny(reason("not_engaged", f"the supervisor is {self._situation.mode}"))
        return judge_kind(command)

    def _steer(self, command: Steer) -> Decision:
        steering, now = self._situation.steering, self._situation.now
        speed_mps = self._situation.vehicle.speed_mps(now)
        if speed_mps is None:
            return deny(reason("unknown_value", "the wheel is held while the speed is unknown"))
        asked_deg = math.degrees(command.angle_rad)
        asked_degps = None if command.max_rate_radps is None else math.degrees(command.max_rate_radps)
        steering.aim(asked_deg, asked_degps, speed_mps, now)

        limits = []
        angle_rad, rate_radps = command.angle_rad, command.max_rate_radps
        allowed_deg = self._allowed_angle_deg(asked_deg, speed_mps)
        if allowed_deg != asked_deg:
            angle_rad = math.radians(allowed_deg)
            limits.append(self._angle_limit(allowed_deg, command.angle_rad, angle_rad))
        # Any change takes some frames. It counts as limited if it outlasts the command itself.
        limit_degps = steering.envelope.max_rate_degps(speed_mps)
        needed_degps = abs(allowed_deg - steering.angle_deg) / self._situation.policy.timing.command_timeout_s
        wanted_degps = needed_degps if asked_degps is None else asked_degps
        if wanted_degps > limit_degps + ROUNDING_DEG:
            rate_radps = math.radians(limit_degps)
            asked_radps = command.max_rate_radps or math.radians(needed_degps)
            message = f"the wheel turns at {limit_degps:.0f} deg/s at most"
            limits.append(reason("steering_rate", message, asked=asked_radps, allowed=rate_radps))
        return accept(Steer(angle_rad=angle_rad, max_rate_radps=rate_radps) if limits else command, limits)

    def _allowed_angle_deg(self, asked_deg: float, speed_mps: float) -> float:
        limit_deg = self._situation.steering.envelope.max_angle_deg(speed_mps)
        return (
            asked_deg if abs(asked_deg) <= limit_deg + ROUNDING_DEG else math.copysign(limit_deg, asked_deg)
        )

    def _angle_limit(self, allowed_deg: float, asked: float, allowed: float) -> Reason:
        at_end_stop = abs(allowed_deg) > self._situation.policy.steering.max_angle_deg - 0.1
        code, when = ("steering_angle", "at most") if at_end_stop else ("lateral_accel", "at this speed")
        return reason(
            code, f"the wheel may turn {abs(allowed_deg):.0f} deg {when}", asked=asked, allowed=allowed
        )

    def _brake(self, command: Brake) -> Decision:
        pedals = self._situation.pedals
        applied = pedals.scale.saturate(command)
        pedals.press_brake(pedals.scale.effort(applied), self._situation.now)
        if applied is command:
            return accept(command)
        asked, allowed = brake_value(command)[1], brake_value(applied)[1]
        return accept(
            applied, [reason("brake_saturated", "the brake is at its limit", asked=asked, allowed=allowed)]
        )

    def _throttle(self, command: Throttle) -> Decision:
        """A barred throttle is limited to rest, not denied: its client is alive, and must not time out."""
        situation, most = self._situation, self._situation.policy.throttle.max_fraction
        if situation.mode in ("engaging", "engaged"):
            situation.pedals.rest_stale_brake(situation.now)
        share = throttle_share(command)
        objection = throttle_bar(situation) if share > 0 else None
        if objection is None and (share > most or (command.pedal or 0) > MAX_THROTTLE_PEDAL):
            objection = "throttle_limit", f"the throttle opens to {most:.0%} at most"
        else:
            most = 0.0
        if objection is None:
            situation.pedals.press_throttle(command if share > 0 else NO_THROTTLE, situation.now)
            return accept(command)
        if command.pedal is None:
            applied, asked, allowed = Throttle(fraction=most), share, most
        else:
            applied, asked, allowed = (
                Throttle(pedal=throttle_pedal(most)),
                command.pedal,
                throttle_pedal(most),
            )
        situation.pedals.press_throttle(applied if most > 0 else NO_THROTTLE, situation.now)
        return accept(applied, [reason(*objection, asked=asked, allowed=allowed)])

    def _shift(self, command: Shift) -> Decision:
        situation = self._situation
        if situation.holds("shift.under_way"):
            if command.gear is situation.gear_change.gear:
                return accept(command)
            return deny(reason("shift_in_progress", f"a shift to {situation.gear_change.gear} is under way"))
        if command.gear is situation.vehicle.current_gear(situation.now):
            return accept(command)
        if objections := self._shift_objections():
            return deny(*objections)
        situation.gear_change = GearChange(command.gear)
        situation.pedals.rest_throttle()
        self._pulse("shift_requested")
        if not situation.holds("shift.under_way"):
            return deny(reason("refused_by_chart", "the shift chart did not take the request"))
        return accept(command)

    def _shift_objections(self) -> list[Reason]:
        situation, vehicle = self._situation, self._situation.vehicle
        if situation.mode != "engaged":
            return [reason("not_engaged", f"no shift while {situation.mode}")]
        report = vehicle.gear.fresh(situation.now)
        objections = []
        if report is None or report.gear is None or vehicle.speed_mps(situation.now) is None:
            objections.append(reason("unknown_value", "no shift while the gear or the speed is unknown"))
        elif not vehicle.at_rest:
            objections.append(reason("shift_while_moving", f"no shift at {vehicle.last_speed_mps:.1f} m/s"))
        elif vehicle.shift_ready_seen and not report.ready:
            objections.append(reason("shift_not_ready", "the shifter is not ready"))
        if not brake_is_confirmed(situation):
            objections.append(reason("shift_without_brake", "the brake's report shows no by-wire braking"))
        return objections

    def _turn_signal(self, command: TurnSignal) -> Decision:
        situation = self._situation
        blinking = situation.holds("turn_signal.blink")
        if command.side is Side.NONE:
            if blinking:
                self._pulse("cancel_requested")
        elif not blinking or command.side is not situation.signalling.side:
            situation.signalling = Signalling(command.side)
            self._pulse("side_requested")
        return accept(command)

    def _ulc(self, command: Ulc) -> Decision:
        situation = self._situation
        if situation.vehicle.speed_mps(situation.now) is None:
            return deny(reason("unknown_value", "the last ULC command stands while the speed is unknown"))
        changes: dict[str, float | bool] = {}
        limits: list[Reason] = []
        if situation.settings["steering_by_ulc"]:
            self._limit_ulc_turn(command, changes, limits)
        if situation.settings["pedals_by_ulc"]:
            self._limit_ulc_speed(command, changes, limits)
        applied = command.model_copy(update=changes) if changes else command
        if situation.settings["pedals_by_ulc"]:
            situation.pedals.set_speed(applied, command.speed_mps, situation.now)
        return accept(applied, limits)

    def _limit_ulc_turn(self, command: Ulc, changes: dict[str, float | bool], limits: list[Reason]) -> None:
        """LIM-9. The turn becomes a wheel angle, so that one envelope serves both ways of steering."""
        situation, steering = self._situation, self._situation.steering
        field = "curvature_per_m" if command.yaw_rate_radps is None else "yaw_rate_radps"
        asked = getattr(command, field)
        if asked is None:
            return
        per_curvature = 1.0 if command.yaw_rate_radps is None else turning_velocity_mps(situation)
        speed_mps = situation.vehicle.last_speed_mps
        asked_deg = steering.envelope.angle_deg(asked / per_curvature, speed_mps)
        steering.aim(asked_deg, None, speed_mps, situation.now)
        steering.wants_yaw_rate = command.yaw_rate_radps is not None
        allowed_deg = self._allowed_angle_deg(asked_deg, speed_mps)
        if allowed_deg != asked_deg:
            changes[field] = steering.envelope.curvature_per_m(allowed_deg, speed_mps) * per_curvature
            limits.append(self._angle_limit(allowed_deg, asked, changes[field]))

    def _limit_ulc_speed(self, command: Ulc, changes: dict[str, float | bool], limits: list[Reason]) -> None:
        policy, mode = self._situation.policy, self._situation.mode
        allowed_mps = clamp(command.speed_mps, -policy.speed.max_reverse_mps, policy.speed.max_mps)
        code, message = "speed_limit", f"the speed limit is {abs(allowed_mps):g} m/s"
        if mode in ("stopping", "holding"):
            allowed_mps, code, message = 0.0, "stop_in_progress", f"the speed is 0 while {mode}"
        if allowed_mps != command.speed_mps:
            changes["speed_mps"] = allowed_mps
            limits.append(reason(code, message, asked=command.speed_mps, allowed=allowed_mps))
        for flag, allowed in (("shift", policy.ulc.allow_shift), ("leave_park", policy.ulc.allow_leave_park)):
            if getattr(command, flag) and not allowed:
                changes[flag] = False
                limits.append(reason("ulc_shift_not_allowed", f"the policy does not allow the ULC's {flag}"))
