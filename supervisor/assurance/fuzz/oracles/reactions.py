"""Checks that each injected cause ends the driving as the policy chose, and that nothing else does."""

import math
from collections.abc import Iterator

from ....core import Transition
from ....policy import Command, Decision
from ..troubles import (
    BESIDE_THE_BRAKE,
    BESIDE_THE_WHEEL,
    DRIVER,
    HARMLESS,
    IN_PLAIN_VIEW,
    NEVER,
    PULLING,
    RUNTIME,
    WHEEL,
)
from .causes import lasting_cause
from .explanations import explains
from .oracle import Oracle, never
from .scene import ACTIVE, DRIVERS_CAUSES, DRIVING, MOVING_MPS, SAMPLE_S, SLACK_S, STOPPED, Scene

# The longest that a trouble can take to show, beyond the policy's own waits.
AFTERMATH_S = 1.5
NO_CAUSE = (*HARMLESS, "hiccup", "turn_signal_ignored", "driver:moved", "spinning_axle")
HANDS = ("driver:wheel", "driver:cancel", "driver:lever", "driver:moved")
FEET = ("driver:brake", "driver:throttle", "driver:moved")
# Against these, a supervisor that works the pedals itself can still stop the car.
AGAINST_THE_BRAKE = (*PULLING, "external_brake", "emergency_braking")
# The supervisor's estimate of the speed is not the truth, so near the limit either answer is right.
EXCESS_MARGIN = 1.2


class Reactions(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._ulc_brakes = self._is_unsteered = False
        self._excess_since: float | None = None
        self._long_excess_at = NEVER
        self._disabled: set[str] = set()
        self._dropped_out: set[str] = set()

    def on_mode(self, change: Transition) -> None:
        self._disabled, self._dropped_out = set(), set()
        stops = change.source in DRIVING and change.target in STOPPED
        releases = change.source in ACTIVE and change.target not in ACTIVE
        what = f"{change.source} became {change.target} for {change.cause}"
        if stops or releases:
            self._check_cause(what, change)
        if change.target == "faulted" and change.cause == "driver_override" and self._has_had_no_fault():
            self.scene.fail("faulted_without_a_fault", "REA-6", what)
        fails_to_resume = releases and self.scene.has_resumed and change.cause == "engage_overdue"
        if (change.source == "engaging" and not fails_to_resume) or "brake" not in self.scene.modules:
            return
        if self.scene.call == "disengage":
            if releases and change.cause.endswith("_requested"):
                self._check_disengage(what)
        elif releases:
            self._check_release(what, change.cause)
        elif stops:
            self._check_stop(what, change.cause)

    def _check_cause(self, what: str, change: Transition) -> None:
        scene, policy, cause = self.scene, self.policy, change.cause
        aftermath_s = AFTERMATH_S + max(policy.steering.following_s, policy.timing.engage_deadline_s)
        troubles = [name for name in self.troubles.recent(aftermath_s) if not name.startswith(NO_CAUSE)]
        if scene.call in ("disengage", "stop") or cause in self._clients_causes():
            return
        if not troubles:
            scene.fail("stopped_without_cause", "REA-5", f"{what}, with nothing wrong: {change.detail}")
        if len(troubles) == 1 and change.source == "engaged" and not explains(scene, troubles[0], cause):
            scene.fail(
                "wrong_cause", "REA-5", f"{what}, which {troubles[0]} does not explain: {change.detail}"
            )

    def _has_had_no_fault(self) -> bool:
        """Only causes for which the policy stops the car, and a foot."""
        scene = self.scene
        is_plain = scene.is_direct and self.client.gear_at == NEVER and scene.releases_only_for_faults
        return is_plain and self.troubles.none_but((*FEET, "audit_lost", "heartbeat:"), math.inf)

    def _clients_causes(self) -> Iterator[str]:
        scene, timeout_s = self.scene, self.policy.timing.command_timeout_s
        if scene.longest_silence_s > timeout_s - SLACK_S:
            yield "client_timeout"
        if scene.now - self._long_excess_at <= timeout_s + SAMPLE_S:
            yield "steering_excess"
        # A shift of an earlier engagement may complete, which this one never asked for.
        if scene.now - AFTERMATH_S < self.client.gear_at < scene.engaging_at:
            yield "module_fault"

    def _check_disengage(self, what: str) -> None:
        """The client may not take the brake off a car whose driver is not ready for it."""
        scene = self.scene
        is_absent = scene.open_cabin in ("cabin:door", "cabin:belt") and scene.now - scene.engaging_at > 0.2
        is_needed = scene.stop_cause in DRIVERS_CAUSES or is_absent
        if is_needed and scene.stands and not scene.is_parked and self.troubles.none_but((*DRIVER, "cabin:")):
            scene.fail("brake_taken_off_at_rest", "REA-2", what)

    def _check_release(self, what: str, cause: str) -> None:
        """Only a pedal or Park takes a working brake off a car at rest."""
        scene, client = self.scene, self.client
        is_in_time = scene.now - client.gear_at < self.policy.shift.confirm_s - 2 * SAMPLE_S
        is_plain = self.troubles.none_but(("shutdown", *["shift_s"] * is_in_time), math.inf)
        is_leaving_park = self.car.shifter.shifting_to and is_plain
        # The kit latches a shift by hand, so a report that was lost for a while tells of it late.
        has_shifted = cause == "driver_shift" and self.car.shifter.by_driver
        is_wanted = self.troubles.any_of(("shutdown", *DRIVER)) or cause == "driver_parked" or has_shifted
        if scene.is_parked and is_wanted and not is_leaving_park:
            return
        # A hand makes a ULC that steers let go of everything, and its flag names no axis.
        must_stay = self.troubles.none_but(BESIDE_THE_BRAKE + HANDS * (scene.is_direct or self._is_unsteered))
        if scene.stands and (must_stay or self.troubles.none_but(HANDS)):
            scene.fail("brake_taken_off_at_rest", "REA-7", what)
        is_pulled = scene.stop_cause == "runaway" and scene.is_direct and not self.policy.watchdog.count
        if is_pulled and cause in DRIVERS_CAUSES and scene.has_been_calm((*HANDS, *PULLING)):
            scene.fail("brake_taken_off_a_runaway", "REA-11", what)
        # An override that could not be cleared still says that the driver has the car.
        is_overridden = has_shifted or any(module.override for module in scene.modules.values())
        # With the counter on, a brake that seems dead is given up for the chime.
        despite = BESIDE_THE_BRAKE + AGAINST_THE_BRAKE * (scene.is_direct and not self.policy.watchdog.count)
        if is_overridden or not self.troubles.none_but(despite):
            return
        if scene.reaction_to(cause) != "release":
            scene.fail("released_instead_of_stopping", "REA-4", f"{what}, though the brake works")
        # The ULC gives up the wheel in silence, so a second fault in a stop may cost the brake.
        can_keep = scene.is_direct and not (self.policy.axes.steering == "ulc" and scene.mode == "stopping")
        is_braking = client.is_braking and client.brake_at >= scene.engaging_at and client.brake_mps2 > 0.5
        ulc_can_keep = self._ulc_brakes and cause == "module_fault" and scene.has_been_calm(BESIDE_THE_WHEEL)
        if ulc_can_keep or (can_keep and (is_braking or scene.slows_by_acceleration)):
            scene.fail("braking_cut_short", "REA-7", f"{what}, while the client was braking")

    def _check_stop(self, what: str, cause: str) -> None:
        scene = self.scene
        rolls_freely = scene.speed_mps > MOVING_MPS and not (
            self.client.is_braking or scene.told_brake_mps2 or self.client.accel_mps2 is not None
        )
        is_known = self.troubles.none_but(IN_PLAIN_VIEW) and not self.troubles.any_of(
            ("unknown_speed", "rolling_back", "shutdown", "heartbeat:")
        )
        if scene.reaction_to(cause) == "release" and rolls_freely and scene.is_direct and is_known:
            scene.fail("stopped_instead_of_releasing", "REA-5", f"{what}, though the policy releases")

    def on_command(self, command: Command, decision: Decision) -> None:
        now = self.scene.now
        if self._asked_lateral_share() < self.policy.steering.excess_ratio / EXCESS_MARGIN:
            self._excess_since = None
        elif self._excess_since is None:
            self._excess_since = now
        elif now - self._excess_since >= self.policy.steering.excess_s - self.policy.timing.command_timeout_s:
            self._long_excess_at = now

    def on_sample(self) -> None:
        """A drop-out counts once it has lasted two samples, and so has shown in a report."""
        self._ulc_brakes = self.has_lasted("ulc", self._asks_the_ulc_to_stop(), 5 * SAMPLE_S)
        self._is_unsteered = self.has_lasted("unsteered", not self.car.ulc.command.steering, SAMPLE_S)
        if self.scene.mode == "engaged":
            disabled = {name for name, module in self.scene.modules.items() if not module.enabled}
            self._dropped_out |= disabled & self._disabled
            self._disabled = disabled

    def _asks_the_ulc_to_stop(self) -> bool:
        """And it is braking for that, under a client that can keep the wheel."""
        scene, client = self.scene, self.client
        if scene.is_direct or client.speed_mps or self.car.braking_mps2 < 0.5 or scene.mode != "engaged":
            return False
        is_asked = scene.client_is_live and client.commanded_at.get("pedals", NEVER) > scene.engaging_at
        return is_asked and scene.speed_mps > 3 and client.steered_hard_at < scene.engaging_at

    def _asked_lateral_share(self) -> float:
        limits, speed_mps = self.policy.steering, self.scene.speed_mps
        angle_deg = min(abs(self.client.angle_deg), limits.max_angle_deg)
        return (
            self.scene.units.curvature_per_m(angle_deg, speed_mps)
            * speed_mps**2
            / limits.max_lateral_accel_mps2
        )

    @never("REA-5", for_s=0.04, despite=("",))
    def fault_ignored(self) -> str | None:
        cause = self.scene.mode == "engaged" and lasting_cause(self.scene)
        return f"still engaged despite {cause}" if cause else None

    @never(
        "REA-5",
        for_s=0.1,
        despite=(
            *IN_PLAIN_VIEW,
            "deaf:",
            "stall",
            *(f"lost:{m}_command" for m in ("steering", "brake", "throttle", "ulc")),
        ),
    )
    def drop_out_ignored(self) -> str | None:
        if self._dropped_out and not self.troubles.any_of(("stall",), SAMPLE_S):
            return f"still engaged after the {min(self._dropped_out)} dropped out"
        return None

    @never("REA-4", for_s=0.04, despite=IN_PLAIN_VIEW)
    def client_timeout_ignored(self) -> str | None:
        scene, timeout_s = self.scene, self.policy.timing.command_timeout_s
        if scene.mode == "engaged" and scene.now - scene.mode_since > timeout_s:
            for axis in self.client.commanded_at:
                if scene.silence_s(axis) > timeout_s:
                    return f"still engaged with no command for the {axis}"
        return None

    @never("REA-4", for_s=0.1, despite=RUNTIME)
    def steering_excess_ignored(self) -> str | None:
        scene, limits = self.scene, self.policy.steering
        asks_too_much = (
            scene.mode == "engaged" and self._asked_lateral_share() > limits.excess_ratio * EXCESS_MARGIN
        )
        waited = self.has_lasted(
            "excess", asks_too_much, limits.excess_s + self.policy.timing.command_timeout_s
        )
        return f"still engaged, asked for {self.client.angle_deg:.0f} deg" if waited else None

    @never("REA-5", for_s=0.2, despite=WHEEL[:1])
    def stuck_wheel_ignored(self) -> str | None:
        scene, limits, told_deg = self.scene, self.policy.steering, self.scene.told_angle_deg
        gap_deg = 0.0 if told_deg is None or scene.mode != "engaged" else told_deg - self.car.wheel_angle_deg
        is_astray = (
            abs(gap_deg) > limits.following_tolerance_deg + 5 and gap_deg * self.car.wheel_rate_degps <= 0
        )
        waited = self.has_lasted("astray", is_astray, limits.following_s) or self._runs_away(is_astray)
        return f"still engaged with the wheel {abs(gap_deg):.0f} deg from its command" if waited else None

    def _runs_away(self, is_astray: bool) -> bool:
        """A wheel that runs on beyond the envelope gets only the time to cross its tolerance once more."""
        rate_degps, angle_deg, units = self.car.wheel_rate_degps, self.car.wheel_angle_deg, self.scene.units
        if not (is_astray and angle_deg * rate_degps > 0 and "wheel_rate_degps" in self.troubles.since):
            return self.has_lasted("running", False, 0.0)
        speed_mps = max(self.scene.speed_mps - MOVING_MPS, 0.0)
        tolerance_deg = max(units.angle_for_accel_deg(1.0, speed_mps), 5.0)
        is_beyond = abs(angle_deg) > units.max_angle_deg(speed_mps) + tolerance_deg
        return self.has_lasted("running", is_beyond, tolerance_deg / abs(rate_degps))

    @never("REA-11", for_s=0.2, despite=(*DRIVER, "shutdown"))
    def held_in_park(self) -> str | None:
        """A hold for the driver, or for a shutdown, has done its work then."""
        scene = self.scene
        if scene.mode != "holding" or not (scene.is_parked and scene.stands):
            return None
        may_leave_park = self.client.gear_at != NEVER or self.policy.ulc.allow_leave_park
        is_done = scene.stop_cause in DRIVERS_CAUSES or "shutdown" in self.troubles.since
        return "still holding a car that stands in Park" if is_done and not may_leave_park else None

    @never("ENG-4", for_s=0.06, despite=IN_PLAIN_VIEW)
    def engaging_outlasts_deadline(self) -> str | None:
        scene = self.scene
        is_overdue = scene.now - scene.mode_since > self.policy.timing.engage_deadline_s
        return "still engaging after the deadline" if scene.mode == "engaging" and is_overdue else None
