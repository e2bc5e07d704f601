"""Checks the answers to requests and commands: refused when it is unsafe, and accepted when all is well."""

from ....core import Transition
from ....policy import Accelerate, Brake, Command, Decision, Shift, Steer, Throttle, TurnSignal, Ulc, Verdict
from ..troubles import IN_PLAIN_VIEW, LYING, NEVER
from .causes import SHOWS_AFTER_S, lasting_cause
from .oracle import Oracle
from .scene import ACTIVE, DRIVERS_CAUSES, DRIVING, MOVING_MPS, STOPPED, Scene

# A chime and a version frame each take a second.
ALL_IS_WELL_AFTER_S = 1.2
POWERED_UP_AFTER_S = 0.085
SPEED_MARGIN_MPS = 0.5
# The steering datasheet's conditions for engaging are 1.5 Nm and 50 deg/s.
FIRM_HAND_NM, STILL_WHEEL_DEGPS = 1.55, 5.0
FAULTS = (
    *("module_fault", "report_timeout", "unexplained_disable", "wheel_not_following", "second_commander"),
    *("bus_failure", "watchdog_event", "loop_stall", "runaway", "weak_brake"),
)
# By then the brake's report shows what it was told.
BRAKED_AFTER_S = 0.2


class Requests(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._is_forced = self._may_need_reset = self._was_taken_over = self._is_stale = False
        self._has_faulted = self._may_shift = False
        self._engage_called_at = self._unsettled_at = NEVER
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

    def on_mode(self, change: Transition) -> None:
        scene = self.scene
        leaves_a_fault = change.source == "faulted" or (self._has_faulted and change.target == "engaging")
        if leaves_a_fault:
            if scene.call != "reset":
                scene.fail("left_fault_without_reset", "REA-6", f"{change.source} became {change.target}")
            self._check_cause_is_gone()
        if self._is_forced and scene.call in ("engage", "disengage") and change.cause.endswith("_requested"):
            scene.fail("forced_stop_ended", "REA-4", f"{scene.call} ended a stop that the supervisor began")
        if change.target == "engaging" and (blocker := self._blocker(resumes=change.source in STOPPED)):
            scene.fail("blocker_ignored", "ENG-2", f"engaged despite {blocker}")
        if change.source in ACTIVE and change.target not in DRIVING:
            self._unsettled_at = scene.now
            self._has_faulted |= change.cause in FAULTS
        if change.target not in STOPPED:
            self._is_forced = False
        elif change.source in DRIVING:
            self._is_forced = change.cause not in ("stop_requested", *DRIVERS_CAUSES)
        self._was_taken_over, self._is_stale = change.target == "overridden", False
        self._may_need_reset = change.target in ("faulted", *STOPPED)

    def on_request(self, name: str, decision: Decision) -> None:
        scene = self.scene
        if name == "engage":
            if bool(decision) != (scene.mode in DRIVING):
                scene.fail("wrong_answer", "ENG-1", f"engage was {decision.verdict}, and it is {scene.mode}")
            if (
                not decision
                and not self._may_need_reset
                and self._all_is_well()
                and self._is_easy_to_engage()
            ):
                scene.fail("engage_refused", "ENG-2", f"nothing stands in the way, yet engage was {decision}")
            self._check_warning(decision)
            self._engage_called_at, self._is_stale = scene.now, self._was_taken_over
        elif name == "reset":
            self._check_reset(decision)
        elif name == "chime":
            self._unsettled_at = scene.now
        else:
            self._unsettled_at = scene.now
            # At rest with the cabin open, there may be nobody to let go to.
            may_hold = name == "disengage" and not decision and scene.speed_mps < MOVING_MPS
            if scene.mode in DRIVING and not (may_hold and self.troubles.any_of(("cabin:", *LYING), 1.0)):
                scene.fail(
                    f"{name}_ignored", "REA-2" if name == "disengage" else "REA-3", f"still {scene.mode}"
                )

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
        is_first_shift = isinstance(command, Shift) and self.client.gear_at == NEVER
        is_granted = self._may_shift if is_first_shift else isinstance(command, self._granted)
        is_valid = scene.mode == "engaged" and is_granted and "rule_denied" not in codes
        if not decision and is_valid and self.troubles.none_but():
            scene.fail("command_denied", "LIM-8", f"{command!r} was {decision}")

    def on_sample(self) -> None:
        scene, shift = self.scene, self.policy.shift
        is_ready = scene.mode == "engaged" and scene.stands and shift.allowed and scene.is_direct
        is_braked = is_ready and scene.told_brake_mps2 > shift.min_brake_mps2 + 0.5 and self.car.shifter.ready
        self._may_shift = self.has_lasted("braked", is_braked and self.troubles.none_but(), BRAKED_AFTER_S)

    def _check_warning(self, decision: Decision) -> None:
        scene, angle_deg = self.scene, abs(self.car.wheel_angle_deg)
        is_turned = "steering" in scene.modules and angle_deg > 1.2 * self.policy.engage.warn_angle_deg
        is_new = decision and scene.engaging_at == scene.now > self._engage_called_at
        if is_new and is_turned and scene.stands and not decision.reasons and self.troubles.none_but():
            scene.fail("turned_wheel_unsaid", "ENG-9", f"engaged with no warning at {angle_deg:.0f} deg")

    def _check_reset(self, decision: Decision) -> None:
        scene = self.scene
        if decision:
            if self._is_forced:
                self._check_cause_is_gone()
            self._is_forced = self._may_need_reset = self._has_faulted = False
        elif scene.mode == "faulted" and self._all_is_well():
            scene.fail("reset_refused", "REA-6", f"nothing is wrong any more, yet reset was {decision}")

    def _check_cause_is_gone(self) -> None:
        if cause := lasting_cause(self.scene):
            self.scene.fail("reset_despite_cause", "REA-6", f"reset passed while {cause} lasted")

    def _blocker(self, *, resumes: bool) -> str | None:
        scene, rules, troubles = self.scene, self.policy.engage, self.troubles
        if scene.now in (self.client.requested_at.get(name) for name in ("stop", "disengage")):
            return "a request to stop or to let go in the same instant"
        if (cause := lasting_cause(scene)) or not troubles.none_but(
            (*IN_PLAIN_VIEW, "unlicensed", "unknown_gear")
        ):
            return cause
        if scene.speed_mps > min(rules.max_speed_mps, scene.speed_limit_mps) + SPEED_MARGIN_MPS:
            return None if troubles.any_of(("driver:lever",)) else f"a speed of {scene.speed_mps:.1f} m/s"
        if scene.open_cabin:
            return scene.open_cabin
        if self._is_stale and scene.now - self._engage_called_at < rules.request_pause_s - SHOWS_AFTER_S:
            return "requests that have not paused since the driver took over"
        driver, has_pedals = self.car.driver, "brake" in scene.modules
        blocks = {
            "unlicensed": True,
            "unknown_gear": True,
            "driver:cancel": True,
            "driver:throttle": has_pedals and driver.throttle_fraction > 0.02,
            "driver:brake": has_pedals
            and driver.brake_torque_nm > 100
            and scene.speed_mps > SPEED_MARGIN_MPS,
            "driver:wheel": "steering" in scene.modules
            and not resumes
            and abs(driver.wheel_torque_nm) > FIRM_HAND_NM + self.car.config.noise / 2,
        }
        is_steady = not troubles.any_of(("driver:moved",), SHOWS_AFTER_S)
        lasting = (name for name, does in blocks.items() if does and troubles.lasted_s(name) >= SHOWS_AFTER_S)
        return next(lasting, None) if is_steady else None

    def _all_is_well(self) -> bool:
        scene = self.scene
        is_settled = scene.now - self._unsettled_at > ALL_IS_WELL_AFTER_S
        return (
            scene.has_found_the_kit
            and scene.mode != "offline"
            and scene.has_report("brake_info")
            and is_settled
            and self.troubles.none_but(("idle_rival:",) * (not scene.active), ALL_IS_WELL_AFTER_S)
        )

    def _is_easy_to_engage(self) -> bool:
        scene, car = self.scene, self.car
        top_mps = min(self.policy.engage.max_speed_mps, scene.speed_limit_mps)
        return (
            scene.now > POWERED_UP_AFTER_S
            and scene.now - self._engage_called_at > self.policy.engage.request_pause_s + SHOWS_AFTER_S
            and (scene.stands or scene.speed_mps < top_mps - SPEED_MARGIN_MPS)
            and not (scene.active and abs(self.client.angle_deg) > scene.units.max_angle_deg(scene.speed_mps))
            and abs(car.wheel_rate_degps) < STILL_WHEEL_DEGPS
            and abs(car.wheel_angle_deg) < 0.8 * scene.units.max_angle_deg(scene.speed_mps)
        )
