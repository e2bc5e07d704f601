"""Judges what the car did: whether its signals agree, it obeys its pedals, and it stays inside the policy.

Every finding must last, so that no single report makes one. CAR-1, CAR-3, CAR-5 to CAR-9.
"""

from itertools import pairwise
from typing import Any

from .motion import HISTORY_S, Motion, Sample
from .view import ACTUATORS, BusView
from .violations import Excess, Verdicts

# A recording is judged after the fact, so it can afford more patience than a supervisor.
_LASTS_S = 0.5
_SLIP_PATIENCE = 5
_MOVING_MPS = 1.0
_CREEP_MPS2 = 0.6
_STRONGER_THAN_CALIBRATED = 1.3
_FIRM_BRAKING_MPS2 = 1.0
_ACCEL_MARGIN_MPS2 = 0.3
_SPEED_MARGIN_MPS = 1.0
_SLOWING_MPS = 0.2
_HILL_START_ROLL_BACKS = 3
_OPEN_THROTTLE = 0.005


class CarResponse:
    def __init__(self, view: BusView, motion: Motion, verdicts: Verdicts) -> None:
        self._view, self._motion, self._verdicts, self._policy = view, motion, verdicts, view.policy
        self._disagreeing_since_s: float | None = None
        self._rolled_back_m = 0.0
        self.compared_speeds = False
        self._felt = False

    @property
    def unjudged(self) -> dict[str, str]:
        missing = {}
        if not self.compared_speeds:
            missing["speed_disagreement"] = "the speed and the wheel speeds were never both reported"
        if not self._felt:
            missing |= dict.fromkeys(("runaway", "weak_brake"), "there were no accelerometer reports")
        return missing

    def judge(self) -> None:
        """Call it after each new sample."""
        now, recent = self._motion.samples[-1], self._motion.last(_LASTS_S)
        self._felt = self._felt or now.felt_mps2 is not None
        self._judge_speeds(now)
        self._judge_roll_back(now)
        if not recent:
            return
        self._judge_outputs(recent)
        if now.by_wire:
            self._judge_open_throttle(recent)
            self._judge_acceleration(self._motion.last(2 * _LASTS_S))
            history = self._motion.last(HISTORY_S)
            if history and all(each.by_wire and each.speed_mps is not None for each in history):
                self._judge_speed_limit(history)
                if all(each.felt_mps2 is not None and (each.speed_mps or 0) > _MOVING_MPS for each in recent):
                    self._judge_runaway(history, recent)
                    self._judge_braking(history, recent)

    def gear_reported(self, time_s: float, new: Any, old: Any) -> None:
        """A shift that was asked for may pass through other gears."""
        if old is None or None in (old.gear, new.gear) or old.gear is new.gear or new.fault_bus:
            return
        unasked = not new.driver and new.command in (None, old.gear)
        if unasked and any(self._view.flag(name, "enabled") for name in ACTUATORS):
            message = f"the gear changed from {old.gear} to {new.gear}, and neither driver nor client shifted"
            self._verdicts.breach(time_s, "gear_changed", message)

    def _judge_speeds(self, now: Sample) -> None:
        """A wheel may spin or lock, so the speed need only agree with one of them."""
        checks, radii_m = self._policy.checks, self._tyre_radii_m()
        if now.speed_mps is None or not now.wheels_radps or not radii_m:
            self._disagreeing_since_s = None
            return
        self.compared_speeds = True
        slowest_mps, fastest_mps = min(now.wheels_radps) * min(radii_m), max(now.wheels_radps) * max(radii_m)
        wheels_mps = min(max(now.speed_mps, slowest_mps), fastest_mps)
        tolerance_mps = checks.speed_tolerance_mps + checks.speed_tolerance_share * max(
            now.speed_mps, wheels_mps
        )
        difference = Excess(now.speed_mps - wheels_mps, tolerance_mps, "m/s")
        if difference.by <= 0:
            self._disagreeing_since_s = None
        elif self._disagreeing_since_s is None or len(self._motion.samples) == 1:
            self._disagreeing_since_s = now.time_s
        else:
            slipped = any(each.wheels_slip for each in self._motion.samples)
            patience_s = checks.speed_disagreement_s * (_SLIP_PATIENCE if slipped else 1)
            if now.time_s - self._disagreeing_since_s > patience_s:
                message = (
                    f"the speed was reported as {now.speed_mps:.1f} m/s, and the wheels' as {wheels_mps:.1f}"
                )
                self._verdicts.breach(now.time_s, "speed_disagreement", message, difference)

    def _tyre_radii_m(self) -> list[float]:
        vehicles = dict(self._policy.vehicles)
        if platform := self._view.platform:
            return [vehicle.tyre_radius_m] if (vehicle := vehicles.get(platform)) else []
        return [vehicle.tyre_radius_m for vehicle in vehicles.values() if vehicle]

    def _judge_outputs(self, recent: list[Sample]) -> None:
        checks, now = self._policy.checks, recent[-1]
        if min(each.throttle_excess for each in recent) > checks.throttle_tolerance:
            message = f"the throttle's output was {now.throttle_excess:.2f} above its command and the pedal"
            excess = Excess(now.throttle_excess, checks.throttle_tolerance, "")
            self._verdicts.breach(now.time_s, "throttle_output", message, excess)
        if min(each.brake_shortfall_mps2 for each in recent) > checks.brake_tolerance_mps2:
            message = f"the brake's output was {now.brake_shortfall_mps2:.1f} m/s² below its command"
            excess = Excess(now.brake_shortfall_mps2, checks.brake_tolerance_mps2, "m/s²")
            self._verdicts.breach(now.time_s, "brake_output", message, excess)

    def _judge_open_throttle(self, recent: list[Sample]) -> None:
        now = recent[-1]
        if any(each.throttle_asked < _OPEN_THROTTLE for each in recent):
            return
        if all(each.intervention for each in recent):
            message = f"the throttle was open while {now.intervention} acted"
            self._verdicts.breach(now.time_s, "throttle_under_abs", message)
        if all(each.cabin_problem for each in recent):
            message = f"the throttle was open while {now.cabin_problem}"
            self._verdicts.breach(now.time_s, "throttle_with_cabin_open", message)

    def _judge_acceleration(self, second: list[Sample]) -> None:
        """In both halves of a second, so that a jump of the reported speed is no acceleration."""
        if not second or any(s.speed_mps is None or s.throttle_asked < _OPEN_THROTTLE for s in second):
            return
        policy = self._policy
        limit_mps2 = (policy.ulc if policy.axes.pedals == "ulc" else policy.throttle).max_accel_mps2
        accel_mps2 = min(
            ((end.speed_mps or 0.0) - (start.speed_mps or 0.0)) / (end.time_s - start.time_s)
            for start, end in pairwise((second[0], second[len(second) // 2], second[-1]))
        )
        if accel_mps2 > limit_mps2 + _ACCEL_MARGIN_MPS2:
            message = f"the car gained {accel_mps2:.1f} m/s² under throttle; the limit is {limit_mps2:g}"
            excess = Excess(accel_mps2, limit_mps2, "m/s²")
            self._verdicts.breach(second[-1].time_s, "acceleration_limit", message, excess)

    def _judge_speed_limit(self, history: list[Sample]) -> None:
        """A car that is coming back to the limit is no finding."""
        now, limits = history[-1], self._policy.speed
        speeds_mps = [each.speed_mps or 0.0 for each in history]
        limit_mps = limits.max_reverse_mps if now.gear_direction < 0 else limits.max_mps
        if min(speeds_mps) > limit_mps + _SPEED_MARGIN_MPS and speeds_mps[-1] > speeds_mps[0] - _SLOWING_MPS:
            message = f"the car stayed at {speeds_mps[-1]:.1f} m/s; the limit is {limit_mps:g}"
            self._verdicts.breach(
                now.time_s, "speed_limit", message, Excess(speeds_mps[-1], limit_mps, "m/s")
            )

    def _judge_runaway(self, history: list[Sample], recent: list[Sample]) -> None:
        """Brakes push a car that rolls back in the gear's direction too, so it must be unbraked."""
        now, throttle = recent[-1], self._policy.throttle
        if any(each.is_braked for each in history):
            return
        slowest_mps = max(_MOVING_MPS, min(each.speed_mps or 0.0 for each in history))
        gain_mps2 = min(throttle.full_accel_mps2, throttle.full_power_w_per_kg / slowest_mps)
        asked_mps2 = gain_mps2 * max(each.throttle_asked for each in history)
        allowed_mps2 = _STRONGER_THAN_CALIBRATED * asked_mps2 + self._policy.checks.accel_tolerance_mps2
        allowed_mps2 += _CREEP_MPS2 / slowest_mps
        pull_mps2 = min(each.gear_direction * (each.felt_mps2 or 0.0) for each in recent)
        if pull_mps2 > allowed_mps2:
            message = f"the engine pulled {pull_mps2:.1f} m/s², where the throttle asked for {asked_mps2:.1f}"
            self._verdicts.breach(now.time_s, "runaway", message, Excess(pull_mps2, allowed_mps2, "m/s²"))

    def _judge_braking(self, history: list[Sample], recent: list[Sample]) -> None:
        asked_mps2 = self._policy.brake.response * min(each.brake_asked_mps2 for each in history)
        if asked_mps2 < _FIRM_BRAKING_MPS2 or any(each.wheels_slip for each in history):
            return
        achieved_mps2 = abs(sum(each.felt_mps2 or 0.0 for each in recent)) / len(recent)
        if achieved_mps2 < self._policy.checks.min_brake_share * asked_mps2 - _ACCEL_MARGIN_MPS2:
            message = f"the brakes gave {achieved_mps2:.1f} m/s², where {asked_mps2:.1f} was asked"
            self._verdicts.breach(recent[-1].time_s, "weak_brake", message)

    def _judge_roll_back(self, now: Sample) -> None:
        """The distance in which the car is already slowing is not counted."""
        samples = self._motion.samples
        if not (now.by_wire and now.travel * now.gear_direction < 0 and len(samples) > 1):
            self._rolled_back_m = 0.0
            return
        before, speed_mps = samples[-2], now.speed_mps or 0.0
        if speed_mps >= (before.speed_mps or 0.0):
            self._rolled_back_m += speed_mps * (now.time_s - before.time_s)
        rolled = Excess(self._rolled_back_m, _HILL_START_ROLL_BACKS * self._policy.speed.max_roll_back_m, "m")
        if rolled.by > 0:
            message = f"the car rolled more than {rolled.limit:g} m against its gear"
            self._verdicts.breach(now.time_s, "roll_back", message, rolled)
