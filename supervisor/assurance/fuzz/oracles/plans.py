"""Checks that what a stack behind the gateway asks for reaches the supervisor. GW-1."""

from ....policy import Brake
from ....protocol import Side
from ...gateway.clients import VendorDriver, VendorUlc
from .oracle import Oracle, never
from .scene import Scene
from .stack_view import StackView

ANGLE_MARGIN_DEG, PEDAL_MARGIN, BRAKE_MARGIN_MPS2, ULC_MARGIN = 0.2, 0.02, 0.05, 0.03


class Plans(Oracle):
    def __init__(self, scene: Scene, stack: StackView) -> None:
        super().__init__(scene)
        self._stack = stack

    @never("GW-1", for_s=0.4)
    def shift_or_signal_not_passed_on(self) -> str | None:
        """Only a first gear is owed at once: a later one may wait for the shifter."""
        scene, client = self.scene, self.client
        if scene.mode != "engaged" or not self._stack.drives_in_full or self.policy.uses_ulc:
            return None
        side = Side(self._stack.model.plan.side or Side.NONE)
        if side is not client.side and self.policy.turn_signal.allowed:
            return f"the stack signals {side}, and the supervisor has {client.side}"
        if len(self._stack.gears) == 1 and self._stack.gears[0][1] > max(
            scene.mode_since, self._stack.unsteady_at
        ):
            gear = self._stack.gears[0][0]
            return None if client.asked_gear is gear else f"the supervisor was never asked for {gear}"
        return None

    @never("GW-1", for_s=0.1, despite=("audit_lost",))
    def plan_not_passed_on(self) -> str | None:
        scene, client, model = self.scene, self.client, self._stack.model
        plan = model.plan
        if scene.told_throttle and scene.is_direct and self._stack.lowers("throttle"):
            return "the throttle is open, and the stack has lowered its EN"
        is_steered = scene.told_angle_deg is not None and self._stack.unsteady_at <= scene.engaging_at
        steers_a_stop = is_steered and (scene.mode, scene.stop_cause) == ("stopping", "audit_lost")
        if not ((scene.mode == "engaged" or steers_a_stop) and self._stack.drives_in_full):
            return None
        if isinstance(model, VendorUlc):
            return self._ulc_plan_differs(model) if scene.mode == "engaged" else None
        if "steering" in scene.modules and abs(client.angle_deg - plan.angle_deg) > ANGLE_MARGIN_DEG:
            return (
                f"the stack asks for {plan.angle_deg:.1f} deg, and the supervisor has {client.angle_deg:.1f}"
            )
        if "brake" not in scene.modules or steers_a_stop:
            return None
        error_mps2 = abs(client.brake_mps2 - scene.units.asked_brake_mps2(Brake(fraction=plan.brake)))
        is_exact = isinstance(model, VendorDriver) or not plan.brake  # Apollo has a pedal map of its own.
        if (plan.brake > 0.3 and not client.is_braking) or (is_exact and error_mps2 > BRAKE_MARGIN_MPS2):
            return (
                f"the stack brakes at {plan.brake:.2f}, and the supervisor has {client.brake_mps2:.2f} m/s²"
            )
        if abs(client.throttle - min(plan.throttle, self.policy.throttle.max_fraction)) > PEDAL_MARGIN:
            return (
                f"the stack's throttle is {plan.throttle:.2f}, and the supervisor has {client.throttle:.2f}"
            )
        return None

    def _ulc_plan_differs(self, model: VendorUlc) -> str | None:
        """Speed, curvature per 100 m, and limits."""
        if not (got := self.client.ulc):
            return "the supervisor has no command for the ULC"
        asked = (model.speed_mps, 100 * model.curvature_per_m, *model.limits)
        limits = got.max_accel_mps2, got.max_decel_mps2, got.max_lateral_accel_mps2
        has = (got.speed_mps, 100 * (got.curvature_per_m or 0.0), *limits)
        if any(abs(ours - (its or 0.0)) > ULC_MARGIN for ours, its in zip(asked, has, strict=False)):
            return f"the stack asks for {asked}, and the supervisor has {has}"
        return None
