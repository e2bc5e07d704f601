"""Checks the answers to commands: no valid one is denied, and none is changed without saying so."""

import math

from ....policy import Accelerate, Brake, Command, Decision, Shift, Steer, Throttle, TurnSignal, Ulc, Verdict
from ....sim.chassis import DIRECTION
from ..troubles import NEVER
from .oracle import Oracle
from .scene import MOVING_MPS, Scene
from .units import asked_throttle

# By then the brake's report shows what it was told.
BRAKED_AFTER_S = 0.2
ROUNDING = 0.001


class Commands(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._may_shift = self._is_moving = False
        axes = self.policy.axes
        granted = {
            Steer: axes.steering == "direct",
            Brake: axes.pedals == "direct",
            Throttle: axes.pedals == "direct",
            Accelerate: axes.pedals == "direct",
            TurnSignal: self.policy.turn_signal.allowed,
            Ulc: self.policy.uses_ulc,
        }
        self._granted = tuple(kind for kind, is_granted in granted.items() if is_granted)

    def on_command(self, command: Command, decision: Decision) -> None:
        scene, codes = self.scene, [reason.code for reason in decision.reasons]
        if "rule_failed" in codes:
            scene.fail("rule_failed", "LIM-10", str(decision))
        if decision and not scene.active:
            scene.fail(
                "command_not_denied", "ENG-1", f"{command!r} was {decision.verdict} while {scene.mode}"
            )
        if decision.verdict is Verdict.PASSED and decision.command != command:
            scene.fail("changed_unsaid", "LIM-8", f"{command!r} passed, but as {decision.command!r}")
        if decision.command and (excess := self._excess(decision.command)) and self.troubles.none_but():
            scene.fail("limit_unsaid", "LIM-8", f"{command!r} was {decision.verdict} with {excess}")
        if isinstance(command, Shift) and decision and self._is_moving and command.gear is not self.car.gear:
            scene.fail(
                "shift_accepted_in_motion", "LIM-6", f"{command!r} passed at {scene.speed_mps:.1f} m/s"
            )
        if isinstance(command, Shift) and "shift_without_brake" in codes and self._would_pull_away():
            self.client.awaited_gear = command.gear
        is_granted = isinstance(command, self._granted)
        if isinstance(command, Shift):
            is_granted = self._may_shift and scene.now - self.client.gear_at > BRAKED_AFTER_S
        is_valid = scene.mode == "engaged" and is_granted and "rule_denied" not in codes
        if not decision and is_valid and self.troubles.none_but():
            scene.fail("command_denied", "LIM-8", f"{command!r} was {decision}")

    def _would_pull_away(self) -> bool:
        scene = self.scene
        is_slow = scene.speed_mps < MOVING_MPS and DIRECTION[self.car.gear] != 0
        return is_slow and self.client.gear_at == NEVER and self.troubles.none_but()

    def _excess(self, allowed: Command) -> str | None:
        """What the answer allows beyond the policy."""
        policy = self.policy
        asked, most = 0.0, 0.0
        if isinstance(allowed, Steer):
            asked = abs(math.degrees(allowed.angle_rad))
            most = self.scene.widest_angle_deg(2 * MOVING_MPS)
        elif isinstance(allowed, Throttle):
            asked, most = asked_throttle(allowed), policy.throttle.max_fraction
        elif isinstance(allowed, Accelerate):
            asked, most = allowed.accel_mps2, policy.throttle.max_accel_mps2
        elif isinstance(allowed, Ulc) and policy.axes.pedals == "ulc":
            asked = abs(allowed.speed_mps)
            most = policy.speed.max_mps if allowed.speed_mps > 0 else policy.speed.max_reverse_mps
        return f"{asked:g}, and the limit is {most:g}" if asked > most + ROUNDING else None

    def on_sample(self) -> None:
        scene, shift = self.scene, self.policy.shift
        is_first = self.client.gear_at == NEVER  # A shift that is under way may be repeated.
        self._is_moving = is_first and scene.speed_mps > MOVING_MPS and self.troubles.none_but((), math.inf)
        is_ready = scene.mode == "engaged" and scene.stands and shift.allowed and scene.is_direct
        is_braked = is_ready and scene.told_brake_mps2 > shift.min_brake_mps2 + 0.5 and self.car.shifter.ready
        is_over = self.client.gear is None or self.car.shifter.reject is not None
        is_over = is_over and (
            self.client.gear_at == NEVER or self.troubles.none_but(("gear_reject",), math.inf)
        )
        self._may_shift = self.has_lasted(
            "braked", is_braked and is_over and self.troubles.none_but(), BRAKED_AFTER_S
        )
