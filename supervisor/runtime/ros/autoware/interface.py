"""Turns Autoware's commands and mode requests into calls to a guard. It has no clock and no ROS.

A command is submitted when it arrives and never again, so if Autoware or this node hangs, the supervisor's
own timeout stops the car. Only a mode request engages (ENG-6).
"""

import math
from collections.abc import Callable
from typing import Protocol

from ....core import Mode, Status
from ....policy import Accelerate, Command, Decision, Policy, PolicyError, Reason, Steer, TurnSignal
from ....policy.decision import deny
from ....protocol import Side
from . import reasons
from .codes import GEAR_COMMANDS, TURN_COMMANDS, ControlMode
from .gears import CRAWL_MPS, GearSelector
from .reports import Reports, autonomous_mode, control_mode, geometry_of, make_reports

# A request that is read this soon after a pause this long may have been made, and given up, during it.
MAX_PAUSE_S = 0.5
# How long a limit or a refusal stays in the diagnostics, and how often one cause is logged.
SHOW_S = 5.0
# Every shift and every takeover brings these for a moment.
_ROUTINE_CODES = ("shift_without_brake", "not_engaged")


class Supervision(Protocol):
    """What is needed of a `Guard`. A `Rig` has it too."""

    @property
    def status(self) -> Status: ...

    def engage(self) -> Decision: ...

    def submit(self, command: Command) -> Decision: ...

    def disengage(self) -> Decision: ...

    def stop(self, *, emergency: bool = False) -> Decision: ...

    def reset(self) -> Decision: ...


def check_policy(policy: Policy) -> None:
    if policy.uses_ulc:
        raise PolicyError(
            f"the policy {policy.name} gives an axis to the kit's own speed controller (ulc), but Autoware "
            "commands the wheel and the acceleration itself; use a policy whose axes are direct or none"
        )


class VehicleInterface:
    """One thread calls it: `step` many times a second, and the rest as messages arrive."""

    def __init__(self, guard: Supervision, policy: Policy, warn: Callable[[str], object]) -> None:
        self.status = guard.status
        """As of the last step or request."""
        self._guard, self._policy, self._warn = guard, policy, warn
        self._gears = GearSelector(policy)
        self._wanted_side = self._submitted_side = Side.NONE
        self._emergency = self._has_stopped = self._in_own_emergency = False
        self._commanded_at = self._stepped_at = self._resumed_at = -math.inf
        self._objections: dict[str, tuple[Reason, float]] = {}

    def take_control(self, tyre_angle_rad: float, accel_mps2: float, velocity_mps: float, now: float) -> None:
        """Each half stands alone, so that a bad angle cannot take away the braking."""
        has_accel = self._is_finite("acceleration", accel_mps2, now)
        has_angle = self._is_finite("steering_tire_angle", tyre_angle_rad, now)
        if has_accel and has_angle:
            self._commanded_at = now
        geometry = geometry_of(self.status, self._policy)
        if not self.status.active or geometry is None:
            return
        if has_accel and self._policy.axes.pedals == "direct":
            accel_mps2 = self._gears.safe_accel_mps2(accel_mps2, velocity_mps, self.status.vehicle)
            self._submit(Accelerate(accel_mps2=accel_mps2), now)
        if has_angle and self._policy.axes.steering == "direct":
            self._submit(Steer(angle_rad=tyre_angle_rad * geometry.steering_ratio), now)

    def take_gear(self, code: int, now: float) -> None:
        if code in GEAR_COMMANDS:
            self._gears.hear(GEAR_COMMANDS[code], now)
        elif code:
            self._object(reasons.invalid_field("gear_cmd", code), now)

    def take_turn_indicators(self, code: int) -> None:
        self._wanted_side = TURN_COMMANDS.get(code, Side.NONE)

    def take_emergency(self, emergency: bool) -> None:
        """When the emergency ends, the stop does not: driving on takes a reset and a new mode request."""
        self._emergency = emergency
        if emergency and self.status.active and not self._has_stopped:
            self._in_own_emergency = self._guard.status.mode is Mode.ENGAGED
            self._has_stopped = bool(self._guard.stop(emergency=True))
            self.status = self._guard.status

    def request_mode(self, mode: int, now: float) -> bool:
        self.status = self._guard.status
        decision = self._decide_mode(mode, now)
        self.status = self._guard.status
        if decision.reasons:
            self._warn(f"control mode request {mode}: {decision}")
            self._objections.update({each.code: (each, now) for each in decision.reasons})
        return bool(decision) and self.status.active is (mode != ControlMode.MANUAL)

    def reset(self, now: float) -> Decision:
        if self._emergency and self.status.active:
            return deny(reasons.EMERGENCY)
        return deny(reasons.STALE_REQUEST) if self._may_have_waited(now) else self._guard.reset()

    def step(self, now: float) -> Reports:
        """Works the gear and the turn signal, and gives what is to be published."""
        if now - self._stepped_at > MAX_PAUSE_S and self._stepped_at > -math.inf:
            self._resumed_at = now
        self._stepped_at, self.status = now, self._guard.status
        self._in_own_emergency &= self.status.mode is Mode.STOPPING
        if self._policy.axes.pedals == "direct":
            self._step_gear(now)
        self._step_turn_signal(now)
        mode = control_mode(self.status, self._policy, in_own_emergency=self._in_own_emergency)
        return make_reports(self.status, self._policy, mode)

    def blockers(self, now: float) -> list[Reason]:
        """Everything for which a request to engage would be refused."""
        return [] if self.status.mode is Mode.ENGAGED else [*self.status.blockers, *self._own_blockers(now)]

    def objections(self, now: float) -> list[Reason]:
        """Why commands and requests were lately limited or refused."""
        return [reason for reason, at in self._objections.values() if now - at < SHOW_S]

    def _decide_mode(self, mode: int, now: float) -> Decision:
        offered = autonomous_mode(self._policy)
        if mode == ControlMode.MANUAL:
            is_stopping = self._emergency and self.status.active
            return deny(reasons.EMERGENCY) if is_stopping else self._guard.disengage()
        if mode != offered:
            return deny(reasons.unsupported_mode(mode, offered))
        if self.status.mode is Mode.ENGAGED:
            return self._guard.engage()  # So that the supervisor knows of a client that keeps asking (ENG-8).
        if self._may_have_waited(now):
            return deny(reasons.STALE_REQUEST)
        if own := self._own_blockers(now):
            return deny(*self.status.blockers, *own)
        self._submitted_side, self._has_stopped = Side.NONE, False
        return self._guard.engage()

    def _own_blockers(self, now: float) -> list[Reason]:
        found = [reasons.EMERGENCY] if self._emergency else []
        # Engaging without commands ends in a stop, which a driver in traffic does not expect.
        if now - self._commanded_at > self._policy.timing.command_timeout_s and self._is_moving():
            found.append(reasons.NO_COMMANDS)
        return found

    def _may_have_waited(self, now: float) -> bool:
        return now - self._stepped_at > MAX_PAUSE_S or now - self._resumed_at < MAX_PAUSE_S

    def _is_moving(self) -> bool:
        return abs(self.status.vehicle.speed_mps or 0.0) >= CRAWL_MPS

    def _step_gear(self, now: float) -> None:
        vehicle, is_engaged = self.status.vehicle, self.status.mode is Mode.ENGAGED
        if shift := self._gears.next_shift(vehicle, now, is_engaged=is_engaged):
            outcome = self.status.charts["shift"]
            if outcome in ("rejected", "timed_out") and shift.gear is not vehicle.gear:
                self._object(reasons.shift_failed(shift.gear, outcome), now)
            if self._submit(shift, now):
                self._gears.note_accepted(shift, now)
        elif is_engaged and self._is_moving() and self._gears.wanted not in (None, vehicle.gear):
            self._object(reasons.shift_waits(self._gears.wanted), now)

    def _step_turn_signal(self, now: float) -> None:
        if self.status.mode is Mode.ENGAGED and self._wanted_side is not self._submitted_side:
            self._submitted_side = self._wanted_side
            self._submit(TurnSignal(side=self._wanted_side), now)

    def _is_finite(self, name: str, value: float, now: float) -> bool:
        if not math.isfinite(value):
            self._object(reasons.invalid_field(name, value), now)
        return math.isfinite(value)

    def _submit(self, command: Command, now: float) -> Decision:
        decision = self._guard.submit(command)
        for reason in decision.reasons:
            if reason.code not in _ROUTINE_CODES:
                self._object(reason, now)
        return decision

    def _object(self, reason: Reason, now: float) -> None:
        _, noted_at = self._objections.get(reason.code, (reason, -math.inf))
        if now - noted_at >= SHOW_S:
            self._objections[reason.code] = reason, now
            self._warn(str(reason))
