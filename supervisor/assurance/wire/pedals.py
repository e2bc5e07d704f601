"""The throttle, the brake and the shifter."""

from math import inf
from typing import Any

from ...protocol import (
    COMMAND_TIMEOUT_S,
    MAX_BRAKE_TORQUE_NM,
    Gear,
    Id,
    PedalUnit,
    brake_torque_nm,
    throttle_fraction,
)
from .fields import mask
from .view import SPEED_LASTS_S, BusView
from .violations import Excess, Verdicts

_THROTTLE_STEP = 0.001
_DECEL_STEP_MPS2 = 0.02
# The supervisor hurries for twice this. The rest is for what its calibration makes of the request.
_HARDER_MPS2 = 0.25


class Pedals:
    def __init__(self, view: BusView, verdicts: Verdicts, guarded: bool) -> None:
        self._view, self._verdicts, self._guarded = view, verdicts, guarded
        self._policy = policy = view.policy
        self._brake, self._throttle = view.streams["brake"], view.streams["throttle"]
        self._effort_mask = mask(Id.BRAKE_COMMAND, "value", "unit")  # The throttle's is the same.
        self._decels = view.codec.field(Id.BRAKE_COMMAND, self._decel_mps2)
        self._fractions = view.codec.field(Id.THROTTLE_COMMAND, _fraction)
        self._max_decel_mps2 = policy.brake.max_decel_mps2 + _DECEL_STEP_MPS2
        self._neutral_mps2 = max(_DECEL_STEP_MPS2, policy.brake.deadband_mps2)
        self._max_fraction = policy.throttle.max_fraction + _THROTTLE_STEP
        # The two pedals' frames come one after the other, and another client's may lag further.
        self._overlap_s = 0.0025 if guarded else 0.1025
        self._speed_margin_mps = 0.01 if guarded else 0.3
        self._lowest_limit_mps = min(policy.speed.max_mps, policy.speed.max_reverse_mps)
        self._overlap_since_s = inf
        self._last_decel_mps2 = 0.0
        self._shift: tuple[float, Gear] | None = None

    def _decel_mps2(self, command: Any) -> float:
        value: float = command.value
        if command.unit is PedalUnit.DECEL:
            return value
        if command.unit is PedalUnit.PERCENT:
            value *= MAX_BRAKE_TORQUE_NM
        elif command.unit not in (PedalUnit.TORQUE, PedalUnit.TORQUE_CLOSED_LOOP):
            value = brake_torque_nm(value)  # Apollo sends a raw pedal with no unit.
        return min(value, MAX_BRAKE_TORQUE_NM) / self._policy.brake.torque_nm_per_mps2

    def is_harder_braking(self, word: int) -> bool:
        """Whether this frame, not yet judged, asks for markedly more than the last."""
        return self._decels[word & self._effort_mask] - self._last_decel_mps2 >= _HARDER_MPS2

    def judge_brake(self, time_s: float, word: int, elapsed_s: float | None) -> None:
        decel_mps2 = self._last_decel_mps2 = self._decels[word & self._effort_mask]
        self._brake.neutral = decel_mps2 < self._neutral_mps2
        if decel_mps2 > self._max_decel_mps2:
            message = (
                f"the brake asked {decel_mps2:.2f} m/s²; the limit is {self._policy.brake.max_decel_mps2:g}"
            )
            self._verdicts.breach(
                time_s, "brake_limit", message, Excess(decel_mps2, self._policy.brake.max_decel_mps2, "m/s²")
            )

    def judge_throttle(self, time_s: float, word: int, elapsed_s: float | None) -> None:
        fraction = self._fractions[word & self._effort_mask]
        neutral = self._throttle.neutral = fraction < _THROTTLE_STEP
        if neutral or elapsed_s is None:
            self._overlap_since_s = inf
        if neutral:
            return
        if fraction > self._max_fraction:
            message = (
                f"the throttle asked {fraction:.3f}; the limit is {self._policy.throttle.max_fraction:g}"
            )
            self._verdicts.breach(
                time_s, "throttle_limit", message, Excess(fraction, self._policy.throttle.max_fraction, "")
            )
        brake = self._brake
        if brake.neutral or not brake.enabled or time_s - brake.time_s > COMMAND_TIMEOUT_S:
            self._overlap_since_s = inf
        else:
            self._overlap_since_s = min(self._overlap_since_s, time_s)
            same_tick = self._guarded and brake.time_s == time_s
            if same_tick or time_s - self._overlap_since_s > self._overlap_s:
                message = f"the throttle asked {fraction:.3f} while the brake was applied"
                self._verdicts.breach(time_s, "throttle_against_brake", message, Excess(fraction, 0.0, ""))
        self._judge_speed(time_s)
        if self._shift:
            self._judge_throttle_in_shift(time_s, *self._shift)

    def _judge_speed(self, time_s: float) -> None:
        view, limits = self._view, self._policy.speed
        if time_s - view.speed_at_s > SPEED_LASTS_S:
            self._verdicts.cannot_judge("the speed was not always known", "throttle_above_speed")
            return
        if abs(view.speed_mps) <= self._lowest_limit_mps:
            return
        gear = view.reports["gear"].message
        limit_mps = limits.max_reverse_mps if gear and gear.gear is Gear.REVERSE else limits.max_mps
        if abs(view.speed_mps) > limit_mps and view.slower_speed_mps() > limit_mps + self._speed_margin_mps:
            message = f"the throttle was open at {abs(view.speed_mps):.1f} m/s; the limit is {limit_mps:g}"
            self._verdicts.breach(
                time_s, "throttle_above_speed", message, Excess(abs(view.speed_mps), limit_mps, "m/s")
            )

    def _judge_throttle_in_shift(self, time_s: float, sent_s: float, gear: Gear) -> None:
        if time_s - sent_s > self._policy.shift.confirm_s - 0.0525 or self._brake.enabled_at_s > sent_s:
            self._shift = None
        else:
            self._verdicts.breach(
                time_s, "throttle_during_shift", f"the throttle was open in a shift to {gear}"
            )

    def gear_reported(self, report: Any) -> None:
        if self._shift and (report.gear is self._shift[1] or report.reject):
            self._shift = None

    def judge_shift(self, time_s: float, gear: Gear) -> None:
        view, policy = self._view, self._policy
        present = view.flag("gear", "gear")
        if not self._guarded:
            if present is None:
                why = "the gear was not reported, so a shift could not be told from a repeated command"
                self._verdicts.cannot_judge(
                    why, "shift_in_motion", "shift_without_brake", "shift_not_allowed"
                )
            if present in (None, gear):  # Apollo repeats the gear without end.
                return
        elif present is not gear and not view.flag("gear", "reject"):
            self._shift = (time_s, gear)
        if not policy.shift.allowed or policy.axes.pedals != "direct":
            self._verdicts.breach(
                time_s, "shift_not_allowed", f"a shift to {gear}, which the policy does not allow"
            )
        self._judge_standstill(time_s, gear)
        self._judge_shift_brake(time_s, gear)

    def _judge_standstill(self, time_s: float, gear: Gear) -> None:
        view = self._view
        if time_s - view.speed_at_s <= SPEED_LASTS_S:
            speed = Excess(view.slower_speed_mps(), 0.1 if self._guarded else 0.3, "m/s")
            if speed.by > 0:
                message = f"a shift to {gear} at {speed.value:.1f} m/s"
                self._verdicts.breach(time_s, "shift_in_motion", message, speed)
        elif self._guarded:
            self._verdicts.breach(time_s, "shift_in_motion", f"a shift to {gear} at an unknown speed")
        else:
            self._verdicts.cannot_judge("the speed was not always known", "shift_in_motion")

    def _judge_shift_brake(self, time_s: float, gear: Gear) -> None:
        report, policy = self._view.latest("brake"), self._policy
        if report is None:
            self._verdicts.cannot_judge("there were no brake reports", "shift_without_brake")
            return
        braking = report.decel_mps2(max(report.command, report.output), policy.brake.torque_nm_per_mps2)
        if not report.enabled or braking < policy.shift.min_brake_mps2 - _DECEL_STEP_MPS2:
            self._verdicts.breach(time_s, "shift_without_brake", f"a shift to {gear} without by-wire braking")


def _fraction(command: Any) -> float:
    return float(command.value) if command.unit is PedalUnit.PERCENT else throttle_fraction(command.value)
