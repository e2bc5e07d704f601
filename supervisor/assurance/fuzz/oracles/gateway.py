"""Checks that a stack behind the gateway drives when it believes so, and only when it has asked to."""

from typing import Protocol

from ....core import Transition
from ...gateway.clients import Client, VendorUlc
from ..troubles import IN_PLAIN_VIEW, NEVER
from .oracle import Oracle, never
from .scene import DRIVING, Scene

# Longer than the gateway waits for a stack's other ENs, or for a stream that has paused.
STEADY_AFTER_S = 0.7
ANGLE_MARGIN_DEG, PEDAL_MARGIN = 0.2, 0.02


class StackView(Protocol):
    model: Client

    @property
    def raises_an_enable(self) -> bool: ...

    @property
    def drives_in_full(self) -> bool: ...

    @property
    def has_left_an_axis(self) -> bool: ...


class Gateway(Oracle):
    def __init__(self, scene: Scene, stack: StackView) -> None:
        super().__init__(scene)
        self._stack = stack
        self._has_been_low = True
        self._unsteady_at = NEVER

    def follow_stack(self) -> None:
        """Call it whenever the stack may have sent frames."""
        self._has_been_low |= not self._stack.raises_an_enable
        self.scene.stack_is_enabled = self._stack.raises_an_enable
        if not self._stack.drives_in_full:
            self._unsteady_at = self.scene.now

    def on_mode(self, change: Transition) -> None:
        scene = self.scene
        if change.target == "engaging":
            if not self._has_been_low:
                scene.fail("engaged_without_an_edge", "GW-2", "the stack's EN never fell since it last drove")
            self._has_been_low = False
        is_steady = scene.now - self._unsteady_at > STEADY_AFTER_S and self.troubles.none_but(
            (), STEADY_AFTER_S
        )
        if (
            change.source in DRIVING
            and change.cause in ("disengage_requested", "client_timeout")
            and is_steady
        ):
            scene.fail("stack_dropped", "GW-3", f"{change.cause}, though the stack kept every EN high")

    @never("GW-5", for_s=1.2, despite=IN_PLAIN_VIEW)
    def stack_misled(self) -> str | None:
        """Shown OVERRIDE, every stack drops out within a second."""
        scene = self.scene
        is_serving = scene.has_found_the_kit and "shutdown" not in self.troubles.since
        if is_serving and self._stack.drives_in_full and not scene.active:
            return f"the stack believes that it drives, and the supervisor is {scene.mode}"
        return None

    @never("GW-3", for_s=0.2)
    def partial_drop_ignored(self) -> str | None:
        has_left = self.scene.mode == "engaged" and self._stack.has_left_an_axis
        if self.has_lasted("left", has_left, self.policy.timing.command_timeout_s):
            return "still engaged, though the stack has given up the wheel or lost its brake commands"
        return None

    @never("GW-1", for_s=0.1)
    def plan_not_passed_on(self) -> str | None:
        scene, client, model = self.scene, self.client, self._stack.model
        if scene.mode != "engaged" or not self._stack.drives_in_full or isinstance(model, VendorUlc):
            return None
        plan = model.plan
        if "steering" in scene.modules and abs(client.angle_deg - plan.angle_deg) > ANGLE_MARGIN_DEG:
            return (
                f"the stack asks for {plan.angle_deg:.1f} deg, and the supervisor has {client.angle_deg:.1f}"
            )
        if "brake" not in scene.modules:
            return None
        if (plan.brake > 0.3 and not client.is_braking) or (not plan.brake and client.brake_mps2 > 0.05):
            return (
                f"the stack brakes at {plan.brake:.2f}, and the supervisor has {client.brake_mps2:.2f} m/s²"
            )
        if abs(client.throttle - min(plan.throttle, self.policy.throttle.max_fraction)) > PEDAL_MARGIN:
            return (
                f"the stack's throttle is {plan.throttle:.2f}, and the supervisor has {client.throttle:.2f}"
            )
        return None
