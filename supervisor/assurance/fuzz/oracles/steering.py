"""Checks that the wheel goes where the client asked, as far as the envelope allows, and no further."""

import math

from ....core import Transition
from ....policy import Decision
from ..troubles import ACCESSORIES, BESIDE_THE_WHEEL, DRIVER, FALSE_SPEED, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, SAMPLE_S, Scene

STEERS_DESPITE = (
    *RUNTIME,
    *ACCESSORIES,
    *BESIDE_THE_WHEEL,
    "driver:brake",
    "driver:throttle",
    "driver:moved",
    "one_axle_spins",
    "spinning_axle",
)
STOPPING_WITH_THE_WHEEL = ("audit_lost", "cabin:", "heartbeat:", "shutdown")
UNKNOWN_TO_THE_WHEEL = ("unknown_speed", "unknown_angle")
# Room for rounding, and for an estimate of the speed that is not the truth.
ANGLE_MARGIN_DEG, ANGLE_MARGIN_SHARE, SPEED_MARGIN_MPS = 2.0, 0.1, 0.4
TYRE_MARGIN_SHARE = 0.03
LEAST_AHEAD_S, LOOKS_AHEAD_S = 0.1, 1.0
LATERAL_MARGIN_SHARE, LATERAL_MARGIN_MPS2 = 0.15, 0.1
# A slower command moves less than the wire's 0.1 deg in most frames.
SLOWEST_VISIBLE_DEGPS = 10.0


class Steering(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._told_deg: float | None = None
        self._step_deg = 0.0
        self._was_sound = False
        """A live client was driving when a fault beside the wheel began this stop."""
        self._curvatures_per_m: list[float] | None = None
        """The bounds of the curve that must be kept while no client steers. Empty once a trouble hides it."""

    def on_mode(self, change: Transition) -> None:
        was_driven = change.source == "engaged" and self.scene.client_is_live
        self._was_sound = was_driven and self.troubles.any_of(BESIDE_THE_WHEEL)

    def on_request(self, name: str, decision: Decision) -> None:
        self._was_sound &= name != "reset"

    def on_sample(self) -> None:
        scene, before_deg = self.scene, self._told_deg
        self._told_deg = told_deg = scene.told_angle_deg if "steering" in scene.modules else None
        self._step_deg = 0.0 if told_deg is None or before_deg is None else told_deg - before_deg
        if told_deg is None or self._client_steers():
            self._curvatures_per_m = None
        elif not self.troubles.none_but(STEERS_DESPITE):
            self._curvatures_per_m = []
        elif self._curvatures_per_m is None:
            # The command may go on for a frame or two, and a free wheel may drift until it is enabled.
            slack_deg = 2 * (abs(self._step_deg) + abs(self.car.wheel_rate_degps) * 2 * SAMPLE_S)
            ends_deg = (told_deg - slack_deg, told_deg + slack_deg)
            self._curvatures_per_m = [scene.units.curvature_per_m(end, scene.speed_mps) for end in ends_deg]

    def _client_steers(self) -> bool:
        return self.scene.now - self.client.commanded_at["steering"] < self.policy.timing.command_timeout_s

    def _highest_speed_mps(self) -> float:
        """The wheel lags, so the envelope may close ahead of a car that is speeding up."""
        return self.scene.speed_mps + SPEED_MARGIN_MPS + max(-self.scene.decel_mps2, 0.0) * LOOKS_AHEAD_S

    def _goal_deg(self) -> tuple[float, float] | None:
        scene, units = self.scene, self.scene.units
        if self.client.ulc and self.client.ulc.max_lateral_accel_mps2:  # The ULC keeps that limit itself.
            return None
        if self._curvatures_per_m:
            asked_deg = [units.angle_deg(each, scene.speed_mps) for each in self._curvatures_per_m]
        elif (
            self._client_steers()
            and self.client.angle_doubt < math.inf
            and self.client.commanded_at["steering"] >= scene.engaging_at
        ):
            asked_deg = [self.client.angle_deg * self.client.angle_doubt**power for power in (-1, 1)]
        else:
            return None
        limits_deg = scene.widest_angle_deg(SPEED_MARGIN_MPS), units.max_angle_deg(self._highest_speed_mps())
        goals_deg = [max(-limit, min(limit, asked)) for asked in asked_deg for limit in limits_deg]
        margin_deg = ANGLE_MARGIN_DEG + ANGLE_MARGIN_SHARE * max(map(abs, goals_deg))
        return min(goals_deg) - margin_deg, max(goals_deg) + margin_deg

    @never("LIM-2", for_s=0.14, despite=STEERS_DESPITE)
    def wheel_told_wrong(self) -> str | None:
        """It is neither where it should be nor on its way there."""
        told_deg, scene = self._told_deg, self.scene
        if told_deg is None or not scene.active or scene.mode == "engaging" or not (goal := self._goal_deg()):
            return None
        rate_degps = min(scene.units.max_rate_degps(scene.speed_mps), self.client.rate_degps)
        toward_deg = self._step_deg if told_deg < goal[0] else -self._step_deg
        least_deg = rate_degps * SAMPLE_S / 3 if rate_degps >= SLOWEST_VISIBLE_DEGPS else 0.0
        if goal[0] <= told_deg <= goal[1] or toward_deg >= least_deg:
            return None
        return f"the wheel is told {told_deg:.1f} deg, not {goal[0]:.1f} to {goal[1]:.1f}"

    @never("LIM-2", for_s=0.06, despite=STEERS_DESPITE)
    def wheel_too_fast(self) -> str | None:
        """Faster than the client asked. The policy's own limit is judged on the wire."""
        if self._told_deg is None or abs(self._step_deg) <= 1.5 * self.client.rate_degps * SAMPLE_S + 0.2:
            return None
        is_inside = abs(self._told_deg) < self.scene.units.max_angle_deg(self._highest_speed_mps())
        if is_inside and self._client_steers():
            return f"it is told {abs(self._step_deg) / SAMPLE_S:.0f} deg/s, not {self.client.rate_degps:.0f}"
        return None

    @never("LIM-1", for_s=0.5)
    def envelope_closes_late(self) -> str | None:
        """The wheel lags, so it must be told less than the present speed allows in a car that speeds up."""
        scene, accel_mps2 = self.scene, -self.scene.decel_mps2
        if accel_mps2 < 1.0 or self._told_deg is None or scene.mode != "engaged":
            return None
        ahead_deg = scene.units.max_angle_deg(scene.speed_mps + accel_mps2 * LEAST_AHEAD_S)
        if ahead_deg + 0.1 < abs(self._told_deg) < scene.widest_angle_deg(SPEED_MARGIN_MPS):
            return f"the wheel is told {self._told_deg:.1f} deg, and the limit is about to be {ahead_deg:.1f}"
        return None

    @never("CAR-1", for_s=0.14, despite=(FALSE_SPEED,))
    def limited_by_the_lower_speed(self) -> str | None:
        """The wheels tell the true speed, however little the reported one falls short of it."""
        scene, told_deg = self.scene, self._told_deg
        if not (told_deg and self._steers_directly and scene.has_report("wheel_speeds")):
            return None
        limit_deg = scene.widest_angle_deg(TYRE_MARGIN_SHARE * scene.speed_mps + SPEED_MARGIN_MPS / 2)
        if abs(told_deg) > limit_deg + 0.2 and told_deg * self._step_deg >= 0:
            return f"the wheel is told {told_deg:.1f} deg, and the true speed allows {limit_deg:.1f}"
        return None

    @never("BUS-4", for_s=0.0, despite=UNKNOWN_TO_THE_WHEEL)
    def wheel_turned_by_the_unknown(self) -> str | None:
        if not (self._step_deg and self._steers_directly):
            return None
        is_unknown = max(map(self.troubles.lasted_s, UNKNOWN_TO_THE_WHEEL)) > 3.5 * SAMPLE_S
        return "the wheel is turned while the speed or its angle is unknown" if is_unknown else None

    @property
    def _steers_directly(self) -> bool:
        return self.scene.mode == "engaged" and self.policy.axes.steering == "direct"

    @never("ENG-5", for_s=0.06, despite=DRIVER)
    def wheel_turned_unasked(self) -> str | None:
        """Only an envelope that closes in may move it before the first command."""
        scene = self.scene
        if not (self._step_deg and self._steers_directly) or scene.has_resumed:
            return None
        is_inside = abs(self._told_deg or 0.0) < scene.units.max_angle_deg(self._highest_speed_mps())
        if is_inside and self.client.commanded_at["steering"] < scene.engaging_at:
            return "the wheel is turned, and nobody has asked for that"
        return None

    @never("ENG-5", for_s=0.1, despite=("unwilling:",))
    def wheel_turned_while_engaging(self) -> str | None:
        scene = self.scene
        is_direct = self.policy.axes.steering == "direct"
        if self._step_deg and is_direct and scene.mode == "engaging" and not scene.has_resumed:
            return "the wheel is turned before every module has confirmed"
        return None

    @never("LIM-1", for_s=0.6, despite=(*STEERS_DESPITE, FALSE_SPEED))
    def envelope_exceeded(self) -> str | None:
        """A lagging wheel may be outside while it turns back."""
        car, limit_mps2 = self.car, self.policy.steering.max_lateral_accel_mps2
        lateral_mps2 = abs(car.lateral_accel_mps2)
        is_outside = lateral_mps2 > limit_mps2 * (1 + LATERAL_MARGIN_SHARE) + LATERAL_MARGIN_MPS2
        turns_back = car.wheel_rate_degps * car.wheel_angle_deg < 0 and abs(car.wheel_rate_degps) > 0.5
        can_know = self.scene.has_report("wheel_speeds") or not self.troubles.any_of((FALSE_SPEED,))
        if is_outside and self._told_deg is not None and can_know and not turns_back:
            return f"the car corners at {lateral_mps2:.1f} m/s², and the limit is {limit_mps2:g}"
        return None

    @never("REA-3", for_s=0.2, despite=STOPPING_WITH_THE_WHEEL)
    def unsteered_stop(self) -> str | None:
        scene, cause = self.scene, self.scene.stop_cause
        if scene.mode != "stopping" or "steering" not in scene.modules or self._told_deg is not None:
            return None
        was_chosen = scene.releases_only_for_faults and scene.reaction_to(cause) != "release"
        if (
            scene.has_been_calm(STOPPING_WITH_THE_WHEEL)
            and was_chosen
            and scene.was_engaged
            and scene.speed_mps > MOVING_MPS
        ):
            return f"nothing steers during a stop for {cause}"
        return None

    @never("REA-7", for_s=0.2, despite=BESIDE_THE_WHEEL)
    def wheel_given_up_needlessly(self) -> str | None:
        """A fault of the gear or the buttons takes no wheel from a client that goes on steering."""
        scene = self.scene
        is_unsteered = scene.mode == "stopping" and "steering" in scene.modules and self._told_deg is None
        is_sound = is_unsteered and self._was_sound and self.client.steered_hard_at < scene.engaging_at
        if is_sound and scene.stop_cause == "module_fault" and scene.has_been_calm(BESIDE_THE_WHEEL):
            return "nothing steers while the braking goes on"
        return None

    @never("REA-7", for_s=0.26, despite=("flags:", "bus_failure", "unknown_speed"))
    def steered_despite_a_fault(self) -> str | None:
        """Braking that only goes on keeps no wheel that cannot be trusted, nor does a fault's hold."""
        scene, cause = self.scene, self.scene.stop_cause
        if self._told_deg is None:
            return None
        is_untrusted = cause == "bus_failure" or (
            cause == "module_fault" and "unknown_speed" in self.troubles.since
        )
        is_untrusted = is_untrusted and scene.reaction_to(cause) == "release"
        if (is_untrusted and not scene.stop_decel_mps2) or (scene.mode, cause) == ("holding", "module_fault"):
            return f"the wheel is still steered while {scene.mode} for {cause}"
        return None
