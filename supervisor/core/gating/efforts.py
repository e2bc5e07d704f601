"""Works out both pedals' efforts, once a period. They are never both applied.

The brake gets the hardest of all that ask for it: the client, a stop, a hold and the speed limit. The
throttle gets the least of the client's request and the limits. Each corrects for the measured load.
"""

from ...policy import Policy, Throttle
from ...policy.limits import (
    LAUNCH_ENDS_MPS,
    NO_BRAKE,
    BrakeEffort,
    ThrottleScale,
    clamp,
    coasting_mps2,
    throttle_at,
    throttle_share,
)
from ...protocol import COMMAND_PERIOD_S
from ..deciding.states import States
from ..sensing.beliefs import Beliefs
from ..sensing.report import NEVER
from .interlocks import throttle_bar
from .pedals import NO_THROTTLE
from .targets import Targets

# A load this small is noise, and a stop does not chase it.
LOAD_DEADBAND_MPS2 = 0.2
# LIM-12. The most feedback that may work against a command: a 25 % slope.
MAX_CLIMB_MPS2 = 2.4
# A hold allows for a brake that is weaker than calibrated, and for the engine's creep.
HOLD_MARGIN, HOLD_RESERVE_MPS2 = 1.4, 0.8
HOLD_RISE_MPS3 = 4.0
# The speed limit is approached with this time constant, by where the speed will be once a pedal has acted.
APPROACH_S = 1.2
# The brake lets the speed go this far past the throttle's limit, so that the two never take turns.
OVERSPEED_MPS = 0.15
# The throttle aims this far under the acceleration limit, since it acts on an estimate.
ACCEL_MARGIN = 0.88
# LIM-12. Accelerate changes pedals only for more than this, and below this speed slowing means stopping.
PEDAL_HYSTERESIS_MPS2 = 0.1
STOPPING_MPS = 0.3
# At rest the load cannot be measured, so a request to move is raised until the car does, by this much.
BREAKAWAY_MPS3, MAX_BREAKAWAY_MPS2 = 0.5, 1.5
THROTTLE_FEEDBACK, MAX_THROTTLE_FEEDBACK_MPS2 = 0.5, 0.3

_HOLDS = frozenset({"shift.under_way", "departure.hold"})


class Efforts:
    def __init__(self, policy: Policy, beliefs: Beliefs, states: States, targets: Targets) -> None:
        self._policy, self._beliefs, self._states, self._targets = policy, beliefs, states, targets
        self._scale = ThrottleScale(policy.throttle)
        self.brake = NO_BRAKE
        self.throttle = NO_THROTTLE
        self._driving_brake_mps2 = 0.0
        """REA-7. The braking that a fault found under way: the last frame's, or a newer command's."""
        self._slipped_mps2 = self._stopped_against_mps2 = 0.0
        self._has_held = False
        self._accelerates_by_brake = False
        self._breakaway_mps2 = 0.0
        self._fraction = 0.0
        self._updated_at = NEVER

    def update(self) -> None:
        now, states = self._beliefs.now, self._states
        elapsed_s, self._updated_at = min(now - self._updated_at, 2 * COMMAND_PERIOD_S), now
        if not states.active:
            self.brake, self.throttle, self._fraction, self._has_held = NO_BRAKE, NO_THROTTLE, 0.0, False
            self._driving_brake_mps2 = self._slipped_mps2 = self._stopped_against_mps2 = 0.0
            return
        if self._policy.axes.pedals == "none":
            return
        unpowered_mps2 = self._unpowered_mps2()
        asked, throttle = self._asked(unpowered_mps2)
        if states.of["braking"] != "continued":
            self._driving_brake_mps2 = self._ulc_braking_mps2()
        elif not self._driving_brake_mps2:
            self._driving_brake_mps2 = max(self.brake.decel_mps2, asked.decel_mps2)
        own_mps2 = self._own_braking_mps2(elapsed_s)
        own_mps2 = min(
            max(own_mps2, self._speed_limit_braking_mps2(unpowered_mps2)), self._beliefs.brake_scale.max_mps2
        )
        self.brake = asked if asked.decel_mps2 >= own_mps2 else BrakeEffort(own_mps2)
        self._break_away(elapsed_s, is_held=own_mps2 > 0)
        if (
            throttle is NO_THROTTLE
            or own_mps2
            or states.mode != "engaged"
            or throttle_bar(self._beliefs, states, self._targets)
        ):
            self.throttle, self._fraction = NO_THROTTLE, 0.0
            return
        most = self.most_throttle(elapsed_s)[0]
        share = throttle_share(throttle)
        self.throttle = throttle if share < most else throttle_at(most, throttle)
        self._fraction = min(share, most)
        if asked.decel_mps2:  # Inside the deadband.
            self.brake = NO_BRAKE

    def next_brake_mps2(self) -> float:
        """LIM-4. What the client's last command, or a stop that has just begun, asks of the brake."""
        pedals = self._targets.pedals
        asked = (
            pedals.brake
            if pedals.accel_mps2(self._beliefs.now) is None
            else self._asked(self._unpowered_mps2())[0]
        )
        if self._states.mode == "engaged":
            return asked.decel_mps2
        return max(asked.decel_mps2, min(self._own_braking_mps2(0.0), self._beliefs.brake_scale.max_mps2))

    @property
    def is_braking(self) -> bool:
        """REA-7. Whether the client's braking is under way, if only since the last frame."""
        pedals = self._targets.pedals
        if self._states.settings["pedals_by_ulc"]:
            return self._driving_brake_mps2 > 0
        return pedals.is_braking or self.brake.decel_mps2 > self._policy.brake.deadband_mps2

    def most_throttle(self, within_s: float) -> tuple[float, str]:
        """CAR-5, CAR-6. The largest fraction that the throttle may reach in this time, and what limits it."""
        limits, vehicle = self._policy.throttle, self._beliefs.vehicle
        motion, now = vehicle.motion, self._beliefs.now
        unpowered_mps2 = self._unpowered_mps2(vehicle.gear_sign(now) or 1)
        coming_mps = motion.coming_mps(limits.lag_s)
        for_speed_mps2 = (vehicle.speed_limit_mps(now) - coming_mps) / APPROACH_S - unpowered_mps2
        # The throttle bites harder as a car gets going, and it acts late.
        gain_mps2 = self._scale.gain_mps2(motion.speed_mps)
        if motion.speed_mps < LAUNCH_ENDS_MPS:
            gain_mps2 = self._scale.gain_mps2(motion.speed_mps + limits.lag_s * limits.max_accel_mps2 / 2)
        # Up to what holds the speed, the throttle raises no acceleration. A hill start needs that at once.
        for_rise_mps2 = max(self._fraction * gain_mps2, -unpowered_mps2) + limits.max_jerk_mps3 * within_s
        for_accel_mps2 = min(limits.max_accel_mps2 * ACCEL_MARGIN - unpowered_mps2, for_rise_mps2)
        most = clamp(min(for_speed_mps2, for_accel_mps2) / gain_mps2, 0.0, limits.max_fraction)
        return most, "speed_limit" if for_speed_mps2 < for_accel_mps2 else "accel_limit"

    def _unpowered_mps2(self, heading: int | None = None) -> float:
        """What the car would do with neither pedal, along this heading or else its own."""
        vehicle, now = self._beliefs.vehicle, self._beliefs.now
        heading = heading or vehicle.heading(now)
        load_mps2 = max(self._beliefs.response.load_mps2(heading), -MAX_CLIMB_MPS2)
        return load_mps2 + coasting_mps2(vehicle.motion.speed_mps, vehicle.gear_sign(now) * heading)

    def _asked(self, unpowered_mps2: float) -> tuple[BrakeEffort, Throttle]:
        """The client's pedals, or those that give its acceleration. LIM-12."""
        pedals, vehicle, now = self._targets.pedals, self._beliefs.vehicle, self._beliefs.now
        accel_mps2 = pedals.accel_mps2(now)
        if accel_mps2 is None:
            return pedals.brake, pedals.throttle(now)
        if accel_mps2 > 0:
            unpowered_mps2 = self._unpowered_mps2(vehicle.gear_sign(now) or 1)
        needed_mps2 = accel_mps2 - unpowered_mps2 + (self._breakaway_mps2 if accel_mps2 > 0 else 0.0)
        if abs(needed_mps2) > PEDAL_HYSTERESIS_MPS2:
            self._accelerates_by_brake = needed_mps2 < 0
        if self._accelerates_by_brake or self._client_stops():
            return BrakeEffort(self._beliefs.brake_scale.needed_mps2(-needed_mps2)), NO_THROTTLE
        # The load alone corrects a weak throttle too slowly.
        shortfall_mps2 = accel_mps2 - vehicle.motion.speeding_up_mps2
        if accel_mps2 > 0:
            needed_mps2 += clamp(THROTTLE_FEEDBACK * shortfall_mps2, 0.0, MAX_THROTTLE_FEEDBACK_MPS2)
        fraction = needed_mps2 / self._scale.gain_mps2(vehicle.motion.speed_mps)
        return NO_BRAKE, Throttle.model_construct(
            fraction=fraction, pedal=None
        ) if fraction > 0 else NO_THROTTLE

    def _break_away(self, elapsed_s: float, *, is_held: bool) -> None:
        """LIM-12. Once the throttle is open, sensing measures the load again."""
        response = self._beliefs.response
        wants_to_move = not is_held and (self._targets.pedals.accel_mps2(self._beliefs.now) or 0.0) > 0
        is_stuck = wants_to_move and self._beliefs.vehicle.at_rest and response.throttle_fraction == 0
        change_mps2 = BREAKAWAY_MPS3 * elapsed_s * (1 if is_stuck else -2)
        self._breakaway_mps2 = clamp(self._breakaway_mps2 + change_mps2, 0.0, MAX_BREAKAWAY_MPS2)

    def _client_stops(self) -> bool:
        """LIM-12. It asks for no more speed of a car that has almost none, or that rolls back."""
        vehicle, now = self._beliefs.vehicle, self._beliefs.now
        accel_mps2 = self._targets.pedals.accel_mps2(now)
        if accel_mps2 is None or accel_mps2 > 0:
            return False
        rolls_back = vehicle.motion.direction * vehicle.gear_sign(now) < 0
        return vehicle.at_rest or rolls_back or vehicle.motion.fastest_mps < STOPPING_MPS

    def _own_braking_mps2(self, elapsed_s: float) -> float:
        states, pedals = self._states, self._targets.pedals
        holds = states.mode == "holding" or not states.outputs.isdisjoint(_HOLDS) or self._client_stops()
        if states.mode == "stopping":
            return self._driving_brake_mps2 if states.of["braking"] == "continued" else self._stopping_mps2()
        initial_mps2 = 0.0 if states.mode == "engaged" and pedals.is_commanded else pedals.initial_brake_mps2
        if holds or initial_mps2:
            return max(initial_mps2, self._holding_mps2(elapsed_s))
        self._slipped_mps2, self._stopped_against_mps2, self._has_held = 0.0, 0.0, False
        return 0.0

    def _stopping_mps2(self) -> float:
        """CAR-4. The effort that achieves the stop's deceleration, against the slope and a stuck throttle."""
        brake, vehicle = self._policy.brake, self._beliefs.vehicle
        wanted_mps2 = brake.stop_decel_mps2
        if self._states.of["braking"] == "emergency":
            wanted_mps2 = max(wanted_mps2, brake.emergency_decel_mps2)
        if self._beliefs.response.weak_brake:  # The load would take seconds to make up for it.
            wanted_mps2 /= self._policy.checks.min_brake_share
        load_mps2 = self._beliefs.response.load_mps2(vehicle.heading(self._beliefs.now))
        self._stopped_against_mps2 = max(load_mps2 - LOAD_DEADBAND_MPS2, 0) + self._stuck_push_mps2()
        return (wanted_mps2 + self._stopped_against_mps2) / min(brake.response, 1)

    def _holding_mps2(self, elapsed_s: float) -> float:
        """CAR-4. Enough for the slope. A held car that moves is stopped, and then held harder."""
        brake, vehicle = self._policy.brake, self._beliefs.vehicle
        pull_mps2 = abs(self._beliefs.response.load_mps2(1)) + self._stuck_push_mps2()
        # At rest the accelerometer feels the slope, but only the stop has felt an engine that pulls.
        pull_mps2, holding_mps2 = max(pull_mps2, self._stopped_against_mps2), brake.hold_decel_mps2
        if pull_mps2 > LOAD_DEADBAND_MPS2:
            holding_mps2 = max(holding_mps2, HOLD_MARGIN * pull_mps2 + HOLD_RESERVE_MPS2)
        if vehicle.at_rest:
            self._has_held = True
            if self._states.of["braking"] == "emergency":
                holding_mps2 = max(holding_mps2, brake.emergency_decel_mps2)
        elif self._has_held:
            self._slipped_mps2 = min(self._slipped_mps2 + HOLD_RISE_MPS3 * elapsed_s, brake.max_decel_mps2)
        if not vehicle.at_rest and self._states.mode == "holding":
            holding_mps2 = max(holding_mps2, self._stopping_mps2())
        return holding_mps2 + self._slipped_mps2

    def _stuck_push_mps2(self) -> float:
        """What a throttle gives that is open although it was last told to rest."""
        fraction = (
            0.0
            if self._fraction or self._states.settings["pedals_by_ulc"]
            else self._beliefs.response.throttle_fraction
        )
        return self._scale.push_mps2(fraction, self._beliefs.vehicle.motion.speed_mps)

    def _speed_limit_braking_mps2(self, unpowered_mps2: float) -> float:
        """CAR-5. No harder than a stop, and only where every source agrees."""
        policy, motion = self._policy, self._beliefs.vehicle.motion
        is_backward = motion.direction < 0 or (
            not motion.direction and self._beliefs.vehicle.gear_sign(self._beliefs.now) < 0
        )
        limit_mps = (
            min(policy.speed.max_mps, policy.speed.max_reverse_mps) if is_backward else policy.speed.max_mps
        )
        if motion.slowest_mps < limit_mps - 1 or not motion.is_measured(self._beliefs.now):
            return 0.0
        coming_mps = motion.slowest_mps + min(motion.speeding_up_mps2, unpowered_mps2) * policy.brake.lag_s
        allowed_mps2 = max(
            (limit_mps + OVERSPEED_MPS - coming_mps) / APPROACH_S, -policy.brake.stop_decel_mps2
        )
        return self._beliefs.brake_scale.needed_mps2(unpowered_mps2 - allowed_mps2)

    def _ulc_braking_mps2(self) -> float:
        """The ULC's deceleration, if it brakes because the client asks for less speed."""
        asked_mps, motion = self._targets.pedals.asked_speed_mps, self._beliefs.vehicle.motion
        if (
            asked_mps is None
            or asked_mps * self._beliefs.vehicle.heading(self._beliefs.now) > motion.slowest_mps - 1
        ):
            return 0.0
        report = self._beliefs.vehicle.brake.fresh(self._beliefs.now)
        brakes = report is not None and self._beliefs.brake_scale.output_mps2(report) > LOAD_DEADBAND_MPS2
        return self._policy.ulc.max_decel_mps2 if brakes else 0.0
