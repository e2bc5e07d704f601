"""The wheel is told what the client asked, as far and as fast as the limits allow, and nothing else."""

import math
from typing import Any

from ....core import Transition
from ....policy import Command, Decision, Steer
from ....protocol import COMMAND_PERIOD_S, SteeringCommand, UlcCommand
from .case import SLACK_S, Case, Oracle

# Rounding on the wire, at both ends of a step.
DIRECT_STEP_DEG, ULC_STEP_DEG = 0.21, 1.8
SVEL_STEP_DEGPS = 4.0
# The ULC's frame can hold no more.
MAX_CURVATURE_PER_M, MAX_YAW_RATE_RADPS = 0.199, 8.0


class Steering(Oracle):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._step_deg = DIRECT_STEP_DEG if self.policy.axes.steering == "direct" else ULC_STEP_DEG
        self._told: tuple[float, float] | None = None
        self._forget()

    def _forget(self) -> None:
        self._asked_deg: float | None = None
        self._asked_degps = math.inf
        self._curve: tuple[float, float] | None = None
        """The least and the most curvature that a client's last steering may have been."""
        self._goal_is_known = True

    def on_transition(self, transition: Transition) -> None:
        if transition.chart == "steering" and transition.target in ("clearing", "enabling"):
            if transition.source != "clearing":
                self._forget()
            self._told = None

    def on_command(self, command: Command, decision: Decision) -> None:
        angle_deg = self.case.wheel_angle_deg(command)
        if decision and angle_deg is not None:
            self._forget()
            self._asked_deg = angle_deg
            if isinstance(command, Steer) and command.max_rate_radps is not None:
                self._asked_degps = math.degrees(command.max_rate_radps)

    def on_sent(self, message: Any) -> None:
        case, seen = self.case, self.seen
        if not isinstance(message, SteeringCommand if self.policy.axes.steering == "direct" else UlcCommand):
            return
        angle_deg, before = self._angle_deg(message), self._told
        self._told = None if angle_deg is None else (angle_deg, case.now)
        speed_mps, overdue_s = seen.speed_mps, case.overdue_s(case.commanded_at["steering"])
        steers = case.states["steering"] == "enabled" and seen.angle_deg is not None and seen.identity_is_true
        if angle_deg is None or before is None or speed_mps is None or not steers:
            self._goal_is_known &= overdue_s < -SLACK_S or self._curve is not None
        elif abs(overdue_s) <= SLACK_S and self._curve is None:
            self._goal_is_known = False
        elif self._goal_is_known:
            if overdue_s > 0 and self._curve is None:
                edges = (before[0] - self._step_deg, before[0] + self._step_deg)
                low, high = (case.units.curvature_per_m(edge, speed_mps) for edge in edges)
                self._curve = low, high
            self._check(before[0], angle_deg, case.now - before[1], speed_mps)

    def _angle_deg(self, message: SteeringCommand | UlcCommand) -> float | None:
        if isinstance(message, SteeringCommand):
            return message.angle_deg if message.enable else None
        curvature_per_m = message.curvature_per_m
        if curvature_per_m is None:
            curvature_per_m = (message.yaw_rate_radps or 0.0) / self.case.yaw_per_curvature_mps
        saturated = (
            abs(curvature_per_m) > MAX_CURVATURE_PER_M
            or abs(message.yaw_rate_radps or 0) > MAX_YAW_RATE_RADPS
        )
        if not message.steering or saturated:
            return None
        return self.case.units.angle_deg(curvature_per_m, self.seen.last_speed_mps)

    def _check(self, before_deg: float, angle_deg: float, elapsed_s: float, speed_mps: float) -> None:
        case, units, step_deg = self.case, self.case.units, self._step_deg
        goals = [before_deg if self._asked_deg is None else self._asked_deg] * 2
        if self._curve is not None:
            goals = [units.angle_deg(curvature_per_m, speed_mps) for curvature_per_m in self._curve]
        limit_deg, limit_degps = units.max_angle_deg(speed_mps), units.max_rate_degps(speed_mps)
        low_deg, high_deg = (max(-limit_deg, min(limit_deg, goal)) for goal in goals)
        slowest_degps = min(limit_degps, self._asked_degps)
        obeys_client = abs(before_deg) < limit_deg - step_deg and self._curve is None
        most_deg = max(slowest_degps if obeys_client else limit_degps, SVEL_STEP_DEGPS) * elapsed_s
        least_deg = (
            0.0
            if case.mode == "engaging"
            else max(slowest_degps - SVEL_STEP_DEGPS, 0) * min(elapsed_s, COMMAND_PERIOD_S)
        )
        lowest = min(max(low_deg, before_deg - most_deg), before_deg + least_deg)
        highest = max(min(high_deg, before_deg + most_deg), before_deg - least_deg)
        if not lowest - step_deg <= angle_deg <= highest + step_deg:
            goal = (
                "the last curve"
                if self._curve
                else "the request"
                if self._asked_deg is not None
                else "holding"
            )
            case.fail(
                "wheel_told_wrong",
                "REA-4" if self._curve else "LIM-2",
                f"the command went from {before_deg:.1f} to {angle_deg:.1f} deg at {speed_mps:.1f} m/s; "
                f"{goal} calls for {lowest:.1f} to {highest:.1f}",
            )
