"""Judges one command, and hands what is allowed to its axis. Nothing is sent from here."""

import math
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
from ...policy.limits import ROUNDING_DEG, brake_value, clamp, throttle_at, throttle_share
from ...protocol import MAX_THROTTLE_PEDAL, Side
from ..deciding.states import States
from ..sending.steering import SteeringRamp
from ..sensing.beliefs import Beliefs
from .efforts import Efforts
from .interlocks import brake_is_confirmed, throttle_bar
from .pedals import NO_THROTTLE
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
        self._policy, self._beliefs, self._states, self._ramp = policy, beliefs, states, ramp
        self._targets, self._efforts = targets, efforts
        self._pulse = pulse
        settings = states.settings
        self._kinds: dict[type, tuple[bool, Callable[[Any], Decision]]] = {
            Steer: (settings["steering_direct"], self._steer),
            Brake: (settings["pedals_direct"], self._brake),
            Throttle: (settings["pedals_direct"], self._throttle),
            Accelerate: (settings["pedals_direct"], self._accelerate),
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
        if not self._states.active:
            return deny(reason("not_engaged", f"the supervisor is {self._states.mode}"))
        return judge_kind(command)

    def refuse(self, kind: type[Command]) -> None:
        """A program's own rule has denied a command. The last throttle must not stand in for it."""
        if kind in (Throttle, Accelerate) and self._states.active:
            self._targets.pedals.rest_throttle()

    def _steer(self, command: Steer) -> Decision:
        envelope, now = self._beliefs.envelope, self._beliefs.now
        speed_mps = self._beliefs.vehicle.speed_mps(now)
        if speed_mps is None:
            return deny(reason("unknown_value", "the wheel is held while the speed is unknown"))
        asked_deg = math.degrees(command.angle_rad)
        asked_degps = None if command.max_rate_radps is None else math.degrees(command.max_rate_radps)
        self._targets.steering.aim(
            asked_deg,
            asked_degps,
            envelope.is_excessive(asked_deg, self._beliefs.vehicle.motion.slowest_mps),
            now,
        )

        limits = []
        angle_rad, rate_radps = command.angle_rad, command.max_rate_radps
        allowed_deg = self._allowed_angle_deg(asked_deg, speed_mps)
        if allowed_deg != asked_deg:
            angle_rad = math.radians(allowed_deg)
            limits.append(self._angle_limit(allowed_deg, command.angle_rad, angle_rad))
        # Any change takes some frames. It counts as limited if it outlasts the command itself.
        limit_degps = envelope.max_rate_degps(speed_mps)
        needed_degps = abs(allowed_deg - self._ramp.angle_deg) / self._policy.timing.command_timeout_s
        wanted_degps = needed_degps if asked_degps is None else asked_degps
        if wanted_degps > limit_degps + ROUNDING_DEG:
            rate_radps = math.radians(limit_degps)
            asked_radps = command.max_rate_radps or math.radians(needed_degps)
            message = f"the wheel turns at {limit_degps:.0f} deg/s at most"
            limits.append(reason("steering_rate", message, asked=asked_radps, allowed=rate_radps))
        return accept(Steer(angle_rad=angle_rad, max_rate_radps=rate_radps) if limits else command, limits)

    def _allowed_angle_deg(self, asked_deg: float, speed_mps: float) -> float:
        limit_deg = self._beliefs.envelope.max_angle_deg(speed_mps)
        return (
            asked_deg if abs(asked_deg) <= limit_deg + ROUNDING_DEG else math.copysign(limit_deg, asked_deg)
        )

    def _angle_limit(self, allowed_deg: float, asked: float, allowed: float) -> Reason:
        at_end_stop = abs(allowed_deg) > self._policy.steering.max_angle_deg - 0.1
        code, when = ("steering_angle", "at most") if at_end_stop else ("lateral_accel", "at this speed")
        return reason(
            code, f"the wheel may turn {abs(allowed_deg):.0f} deg {when}", asked=asked, allowed=allowed
        )

    def _brake(self, command: Brake) -> Decision:
        scale = self._beliefs.brake_scale
        applied = scale.saturate(command)
        self._targets.pedals.press_brake(scale.effort(applied), self._beliefs.now)
        if applied is command:
            return accept(command)
        asked, allowed = brake_value(command)[1], brake_value(applied)[1]
        return accept(
            applied, [reason("brake_saturated", "the brake is at its limit", asked=asked, allowed=allowed)]
        )

    def _throttle(self, command: Throttle) -> Decision:
        """A barred throttle is limited to rest, not denied: its client is alive, and must not time out."""
        pedals, now = self._targets.pedals, self._beliefs.now
        if self._states.mode in ("engaging", "engaged"):
            pedals.rest_stale_brake(now)
        share = throttle_share(command)
        objection = throttle_bar(self._beliefs, self._states, self._targets) if share > 0 else None
        # Each frame applies the limits anew, so the target stays as asked.
        pedals.press_throttle(NO_THROTTLE if objection or share <= 0 else command, now)
        most = 0.0
        if objection is None and share > 0:
            most, objection = self._throttle_limit(share, command.pedal)
        if objection is None:
            return accept(command)
        applied = throttle_at(most, command)
        asked, allowed = (share, most) if command.pedal is None else (command.pedal, applied.pedal)
        return accept(applied, [reason(*objection, asked=asked, allowed=allowed)])

    def _throttle_limit(self, share: float, pedal: float | None) -> tuple[float, tuple[str, str] | None]:
        """Any rise takes some frames. It counts as limited if it outlasts the command itself."""
        limits = self._policy.throttle
        most, code = self._efforts.most_throttle(self._policy.timing.command_timeout_s)
        if share <= most and (pedal or 0) <= MAX_THROTTLE_PEDAL:
            return most, None
        if most == limits.max_fraction:
            return most, ("throttle_limit", f"the throttle opens to {most:.0%} at most")
        if code == "speed_limit":
            return most, (code, "the throttle eases off toward the speed limit")
        return most, (
            code,
            f"the acceleration rises at {limits.max_jerk_mps3:g} m/s³, to {limits.max_accel_mps2:g} m/s²",
        )

    def _accelerate(self, command: Accelerate) -> Decision:
        """LIM-12. As with the pedals, braking is never held back, and a barred throttle is a limit."""
        asked_mps2, pedals = command.accel_mps2, self._targets.pedals
        allowed_mps2 = clamp(
            asked_mps2, -self._beliefs.brake_scale.max_mps2, self._policy.throttle.max_accel_mps2
        )
        if self._states.mode in ("engaging", "engaged") or allowed_mps2 < 0:
            pedals.accelerate(allowed_mps2, self._beliefs.now)
        objection = throttle_bar(self._beliefs, self._states, self._targets) if asked_mps2 > 0 else None
        if objection:
            allowed_mps2 = 0.0
        elif asked_mps2 > allowed_mps2:
            objection = "accel_limit", f"the car accelerates at {allowed_mps2:g} m/s² at most"
        elif asked_mps2 < allowed_mps2:
            objection = "brake_saturated", "the brake is at its limit"
        else:
            return accept(command)
        return accept(
            Accelerate(accel_mps2=allowed_mps2), [reason(*objection, asked=asked_mps2, allowed=allowed_mps2)]
        )

    def _shift(self, command: Shift) -> Decision:
        """CAR-9. A car at rest waits for the gear that was last asked for, even if it could not be sent."""
        targets, vehicle, now = self._targets, self._beliefs.vehicle, self._beliefs.now
        if self._states.holds("shift.under_way"):
            targets.wanted_gear = command.gear
            if command.gear is targets.gear:
                return accept(command)
            return deny(reason("shift_in_progress", f"a shift to {targets.gear} is under way"))
        if command.gear is vehicle.current_gear(now):
            targets.wanted_gear = None
            return accept(command)
        if objections := self._shift_objections():
            if targets.wanted_gear or (
                vehicle.at_rest and vehicle.gear_sign(now) and self._states.mode == "engaged"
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
            self._limit_ulc_turn(command, changes, limits)
        if self._states.settings["pedals_by_ulc"]:
            self._limit_ulc_speed(command, changes, limits)
        self._targets.ulc_limits = applied = command.model_copy(update=changes) if changes else command
        if self._states.settings["pedals_by_ulc"]:
            self._targets.pedals.set_speed(applied, command.speed_mps, self._beliefs.now)
        return accept(applied, limits)

    def _limit_ulc_turn(self, command: Ulc, changes: dict[str, float | bool], limits: list[Reason]) -> None:
        """LIM-9. The turn becomes a wheel angle, so that one envelope serves both ways of steering."""
        steering, envelope, now = self._targets.steering, self._beliefs.envelope, self._beliefs.now
        field = "curvature_per_m" if command.yaw_rate_radps is None else "yaw_rate_radps"
        asked = getattr(command, field)
        if asked is None:
            return
        per_curvature = (
            1.0 if command.yaw_rate_radps is None else self._beliefs.vehicle.turning_velocity_mps(now)
        )
        speed_mps = self._beliefs.vehicle.last_speed_mps
        asked_deg = envelope.angle_deg(asked / per_curvature, speed_mps)
        steering.aim(
            asked_deg, None, envelope.is_excessive(asked_deg, self._beliefs.vehicle.motion.slowest_mps), now
        )
        steering.as_yaw_rate = command.yaw_rate_radps is not None
        allowed_deg = self._allowed_angle_deg(asked_deg, speed_mps)
        if allowed_deg != asked_deg:
            changes[field] = envelope.curvature_per_m(allowed_deg, speed_mps) * per_curvature
            limits.append(self._angle_limit(allowed_deg, asked, changes[field]))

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
