"""Checks the answers to requests: accepted when all is well, and ending no fault or forced stop."""

import math

from ....core import Transition
from ....policy import Decision
from ..troubles import DRIVER, IN_PLAIN_VIEW, LYING, NEVER, SETTLE_S, Names
from .blockers import SPEED_MARGIN_MPS
from .causes import SHOWS_AFTER_S, lasting_cause
from .oracle import Oracle
from .scene import ACTIVE, DRIVERS_CAUSES, DRIVING, MOVING_MPS, SAMPLE_S, STOPPED, Scene

# A version frame comes once a second. A trouble in plain view, or a chime's timeout, is over much sooner.
ALL_IS_WELL_AFTER_S = 1.2
POWERED_UP_AFTER_S = 0.085
STILL_WHEEL_DEGPS = 5.0
OWN_STOP = ("stop_requested",)
FAULTS = (
    *("module_fault", "report_timeout", "unexplained_disable", "wheel_not_following", "second_commander"),
    *("bus_failure", "watchdog_event", "loop_stall", "runaway", "weak_brake"),
)


class Requests(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._is_forced = self._may_need_reset = self._has_faulted = self._must_confirm = False
        self._unsettled_at = NEVER

    def on_mode(self, change: Transition) -> None:
        scene = self.scene
        leaves_a_fault = change.source == "faulted" or (self._has_faulted and change.target == "engaging")
        if leaves_a_fault:
            if scene.call != "reset":
                scene.fail("left_fault_without_reset", "REA-6", f"{change.source} became {change.target}")
            self._check_cause_is_gone()
        asked_at = self.client.requested_at
        cleared_at = max(scene.engaging_at, asked_at.get("reset", NEVER))
        is_forced = self._is_forced or (
            scene.mode in STOPPED and asked_at.get("emergency_stop", NEVER) > cleared_at
        )
        if is_forced and scene.call in ("engage", "disengage") and change.cause.endswith("_requested"):
            scene.fail("forced_stop_ended", "REA-4", f"{scene.call} ended a stop that the supervisor began")
        if change.source == "engaging" and change.target != "engaged" and scene.call in ("receive", "tick"):
            self._check_failure(change)
        if change.source in ACTIVE and change.target not in DRIVING:
            self._unsettled_at = scene.now
            self._has_faulted |= change.cause in FAULTS
        if change.target not in STOPPED:
            self._is_forced = False
        elif change.source in DRIVING:
            self._is_forced = change.cause not in (*OWN_STOP, *DRIVERS_CAUSES)
        self._may_need_reset = change.target in ("faulted", *STOPPED)

    def on_request(self, name: str, decision: Decision) -> None:
        scene = self.scene
        if name == "engage":
            if bool(decision) != (scene.mode in DRIVING):
                scene.fail("wrong_answer", "ENG-1", f"engage was {decision.verdict}, and it is {scene.mode}")
            if not decision and self._must_be_accepted(decision):
                scene.fail("engage_refused", "ENG-2", f"nothing stands in the way, yet engage was {decision}")
            self._check_warning(decision)
            if decision and scene.engaging_at == scene.now:
                self._must_confirm = self._is_easy_to_engage() and self.client.gear_at == NEVER
        elif name == "reset":
            self._check_reset(decision)
        elif name == "chime":
            self._unsettled_at = scene.now
        else:
            self._unsettled_at = scene.now
            self._may_need_reset |= scene.mode in STOPPED
            # At rest with the cabin open, there may be nobody to let go to.
            may_hold = name == "disengage" and not decision and scene.speed_mps < MOVING_MPS
            is_owed = scene.mode in DRIVING or (name == "disengage" and self._is_unlatched(OWN_STOP))
            if is_owed and not (may_hold and self.troubles.any_of(("cabin:", *LYING), 1.0)):
                scene.fail(
                    f"{name}_ignored", "REA-2" if name == "disengage" else "REA-3", f"still {scene.mode}"
                )

    def on_sample(self) -> None:
        scene = self.scene
        steers_hard = scene.now - self.client.steered_hard_at < SETTLE_S
        if scene.mode in STOPPED and (steers_hard or not self.troubles.none_but((), SAMPLE_S)):
            self._may_need_reset = True  # A second cause latches a stop again, with no change of mode.

    def _is_unlatched(self, causes: Names) -> bool:
        """The stop began for one of these, and nothing since could have made it a forced one."""
        scene, client = self.scene, self.client
        risked_at = max(client.requested_at.get("emergency_stop", NEVER), client.steered_hard_at)
        is_plain = risked_at < scene.engaging_at and client.gear_at == NEVER
        return scene.stop_cause in causes and is_plain and scene.has_been_calm(DRIVER * (causes != OWN_STOP))

    def _must_be_accepted(self, refusal: Decision) -> bool:
        scene = self.scene
        has_paused = scene.now - scene.engage_called_at > self.policy.engage.request_pause_s + SHOWS_AFTER_S
        may_be_stale = not (has_paused or self.troubles.none_but((), math.inf))
        may_be_latched = self._may_need_reset and not self._is_unlatched((*OWN_STOP, *DRIVERS_CAUSES))
        may_chime = scene.mode == "stopping" and all(each.code == "releasing" for each in refusal.reasons)
        is_excused = may_be_stale or may_be_latched or may_chime
        return not is_excused and self._all_is_well() and self._is_easy_to_engage()

    def _check_failure(self, change: Transition) -> None:
        scene, troubles = self.scene, self.troubles
        is_calm = troubles.none_but((), scene.now - scene.engaging_at + POWERED_UP_AFTER_S)
        if self._must_confirm and is_calm and troubles.none_but(IN_PLAIN_VIEW, math.inf):
            scene.fail("engagement_failed", "ENG-4", f"nothing is wrong, yet it ended for {change.cause}")

    def _check_warning(self, decision: Decision) -> None:
        scene, angle_deg = self.scene, abs(self.car.wheel_angle_deg)
        is_turned = "steering" in scene.modules and angle_deg > 1.2 * self.policy.engage.warn_angle_deg
        is_new = decision and scene.engaging_at == scene.now > scene.engage_called_at
        if is_new and is_turned and scene.stands and not decision.reasons and self.troubles.none_but():
            scene.fail("turned_wheel_unsaid", "ENG-9", f"engaged with no warning at {angle_deg:.0f} deg")

    def _check_reset(self, decision: Decision) -> None:
        scene = self.scene
        if decision:
            if self._is_forced:
                self._check_cause_is_gone()
            self._is_forced = self._may_need_reset = self._has_faulted = False
        elif not scene.active and self._all_is_well():
            scene.fail("reset_refused", "REA-6", f"nothing is wrong any more, yet reset was {decision}")

    def _check_cause_is_gone(self) -> None:
        if cause := lasting_cause(self.scene):
            self.scene.fail("reset_despite_cause", "REA-6", f"reset passed while {cause} lasted")

    def _all_is_well(self) -> bool:
        scene = self.scene
        is_settled = scene.now - self._unsettled_at > SETTLE_S
        beside_the_point = ("idle_rival:",) * (not scene.active)
        beside_the_point += ("driver:throttle", "driver:moved") * ("throttle" not in scene.modules)
        return (
            scene.has_found_the_kit
            and scene.mode != "offline"
            and scene.has_report("brake_info")
            and is_settled
            and self.troubles.none_but(beside_the_point)
            and self.troubles.none_but(beside_the_point + IN_PLAIN_VIEW, ALL_IS_WELL_AFTER_S)
        )

    def _is_easy_to_engage(self) -> bool:
        scene, car = self.scene, self.car
        top_mps = min(self.policy.engage.max_speed_mps, scene.speed_limit_mps)
        limit_deg = scene.units.max_angle_deg(scene.speed_mps)
        is_still = (
            abs(car.wheel_rate_degps) < STILL_WHEEL_DEGPS and abs(car.wheel_angle_deg) < 0.8 * limit_deg
        )
        return (
            scene.now > POWERED_UP_AFTER_S
            and (scene.stands or scene.speed_mps < top_mps - SPEED_MARGIN_MPS)
            and not (scene.active and abs(self.client.angle_deg) > limit_deg)
            and (is_still or (scene.mode in STOPPED and scene.told_angle_deg is not None))
        )
