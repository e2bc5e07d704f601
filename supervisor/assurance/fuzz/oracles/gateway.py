"""Checks that a stack behind the gateway drives when it believes so, and only when it has asked to."""

from ....core import Supervisor, Transition
from ....policy import Decision
from ....protocol import Gear
from ..troubles import DRIVER, IN_PLAIN_VIEW, NEVER, SETTLE_S
from .oracle import Oracle, never
from .scene import DRIVING, MOVING_MPS, Scene
from .stack_view import StackView

# Longer than the gateway waits for a stack's other ENs, or for a stream that has paused.
STEADY_AFTER_S = 0.7
# Time for a round of frames each way, and for the slowest CLEAR.
ANSWERS_WITHIN_S = 0.3
# GW-6 allows a request to wait for a second.
OLD_AFTER_S = 1.2
# Each is a wait of the gateway's, with room for a frame or two.
SILENCE_IS_LOW_S, SEEN_LOW_AFTER_S, CLEARS_END_AFTER_S, RELEASED_AFTER_S = 0.9, 0.25, 0.55, 0.16


class Gateway(Oracle):
    def __init__(self, scene: Scene, stack: StackView, core: Supervisor) -> None:
        super().__init__(scene)
        self._stack, self._core = stack, core
        self._asked_at: float | None = None
        """When a whole stack made the request that is still open."""
        self._answer_is_due = self._operator_stopped = self._has_lowered_the_steering = False
        self._busy_at, self._yielded_at = 0.0, NEVER
        self._has_been_low, self._low_at = False, 0.0
        self._is_refused_unheard = False

    def follow_stack(self) -> None:
        """Call it whenever the stack may have sent frames."""
        # A stack that has driven is shown an override, so its silence says nothing.
        is_silence_low = self.scene.engaging_at == NEVER and self.scene.now > SILENCE_IS_LOW_S
        self._has_been_low |= not self._stack.raises_an_enable and (self._stack.is_alive or is_silence_low)
        self.scene.stack_is_enabled = self._stack.raises_an_enable
        if not self._stack.raises_an_enable:
            self._low_at = self.scene.now
        if self._stack.raises_an_enable or not self._stack.is_whole:
            self._busy_at = self.scene.now
        if not self._stack.is_whole:
            self._asked_at, self._yielded_at = None, self.scene.now

    def note_request(self, name: str, *, is_new: bool) -> None:
        """`is_new`: the stack was disabled, or the operator's request was accepted."""
        now = self.scene.now
        if name != "engage":
            self._asked_at, self._yielded_at = None, now
            if is_new:
                self._operator_stopped = name == "stop"
        elif is_new and self._stack.is_whole:
            is_free = not (self.scene.active or self._operator_stopped or self._core.status.blockers)
            self._asked_at, self._answer_is_due = now, is_free and now - self._busy_at > SEEN_LOW_AFTER_S

    def on_request(self, name: str, decision: Decision) -> None:
        if name == "engage":
            self._asked_at = None
        scene = self.scene
        is_forced = scene.stop_cause == "client_timeout" and self.policy.reactions.client_timeout == "stop"
        is_own_reset = name == "reset" and decision and not self._stack.operator_acts
        if is_own_reset and is_forced and self.car.gear is not Gear.PARK and scene.has_been_calm():
            scene.fail("gateway_reset_a_stop", "GW-3", "no operator asked for the reset, out of Park")
        self._is_refused_unheard = name == "engage" and not decision

    def on_sample(self) -> None:
        scene = self.scene
        self._has_lowered_the_steering = self.has_lasted(
            "low", self._stack.lowers("steering"), RELEASED_AFTER_S
        )
        is_held_at_rest = self.car.driver.brake_torque_nm and scene.speed_mps < MOVING_MPS
        if self._asked_at is not None and is_held_at_rest:
            self._asked_at = scene.now

    def on_mode(self, change: Transition) -> None:
        scene = self.scene
        if change.target == "engaging":
            if not self._has_been_low:
                scene.fail("engaged_without_an_edge", "GW-2", "the stack's EN never fell since it last drove")
            self._has_been_low = False
            if self._operator_stopped:
                scene.fail("operators_stop_ended", "GW-3", "the stack drives again, with no reset")
            waited_s = 0.0 if self._asked_at is None else scene.now - self._asked_at
            if waited_s > OLD_AFTER_S and self.troubles.none_but(DRIVER, waited_s + SETTLE_S):
                scene.fail("engaged_on_an_old_request", "GW-6", f"the request waited for {waited_s:.1f} s")
            high_s = scene.now - self._low_at
            if high_s > OLD_AFTER_S and self.troubles.none_but((), high_s + SETTLE_S):
                scene.fail("engaged_on_an_old_edge", "GW-2", f"an EN has been high for {high_s:.1f} s")
        self._operator_stopped &= change.target != "overridden"
        if change.cause == "client_timeout" and self._has_lowered_the_steering and scene.has_been_calm():
            scene.fail("drop_taken_for_silence", "GW-3", "the stack lowered its EN, and was left to time out")
        is_steady = scene.now - self._stack.unsteady_at > STEADY_AFTER_S and self.troubles.none_but(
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
        if is_serving and self._stack.drives_in_full and scene.mode not in (*DRIVING, "stopping"):
            return f"the stack believes that it drives, and the supervisor is {scene.mode}"
        return None

    @never("GW-5", for_s=0.1, despite=("audit_lost",))
    def stack_shut_out_of_its_stop(self) -> str | None:
        scene = self.scene
        is_steered = scene.told_angle_deg is not None and scene.speed_mps > MOVING_MPS
        is_forced = (scene.mode, scene.stop_cause) == ("stopping", "audit_lost") and scene.was_engaged
        is_willing = self._yielded_at < scene.engaging_at and scene.has_been_calm(("audit_lost",))
        if is_forced and is_steered and is_willing and not self._stack.raises_an_enable:
            return "a live stack was made to drop out of a stop that it could have steered"
        return None

    @never("GW-5", for_s=0.04, despite=("",))
    def refusal_unheard(self) -> str | None:
        return "the stack was refused, and no chime was asked for" if self._is_refused_unheard else None

    @never("GW-2", for_s=ANSWERS_WITHIN_S)
    def request_not_passed_on(self) -> str | None:
        is_open = self._asked_at is not None and self._answer_is_due
        if is_open and self.troubles.none_but(
            (), self.scene.now - (self._asked_at or 0.0) + CLEARS_END_AFTER_S
        ):
            return "the stack has asked to drive, and the supervisor has not been asked"
        return None

    @never("GW-3", for_s=0.2)
    def partial_drop_ignored(self) -> str | None:
        has_left = self.scene.mode == "engaged" and self._stack.has_left_an_axis
        if self.has_lasted("left", has_left, self.policy.timing.command_timeout_s):
            return "still engaged, though the stack has given up the wheel or its brake"
        return None

    @never("GW-4", for_s=0.06)
    def stuck_count_obeyed(self) -> str | None:
        stuck_s = self.scene.now - self._stack.count_stuck_at
        is_overdue = self.scene.mode == "engaged" and stuck_s > self.policy.timing.command_timeout_s
        return "still engaged, though the stack's COUNT is stuck" if is_overdue else None
