"""Turns a client's acceleration into one pedal's effort. LIM-12."""

from ...policy import Throttle
from ...policy.limits import NO_BRAKE, BrakeEffort, clamp
from ..sensing.beliefs import Beliefs
from .longitudinal import unpowered_mps2
from .pedals import NO_THROTTLE

# It changes pedals only for more than this.
PEDAL_HYSTERESIS_MPS2 = 0.1
# Below this speed, slowing means stopping.
STOPPING_MPS = 0.3
# At rest the load cannot be measured, so a request to move is raised until the car does, by this much.
BREAKAWAY_MPS3, MAX_BREAKAWAY_MPS2 = 0.5, 1.5
# The load alone corrects a weak throttle too slowly.
THROTTLE_FEEDBACK, MAX_THROTTLE_FEEDBACK_MPS2 = 0.5, 0.3


class AccelerationControl:
    def __init__(self, beliefs: Beliefs) -> None:
        self._beliefs = beliefs
        self._uses_brake = False
        self._breakaway_mps2 = 0.0

    def pedals_for(self, accel_mps2: float) -> tuple[BrakeEffort, Throttle]:
        beliefs, motion = self._beliefs, self._beliefs.vehicle.motion
        needed_mps2 = accel_mps2 - unpowered_mps2(beliefs, along_the_gear=accel_mps2 > 0)
        if accel_mps2 > 0:
            needed_mps2 += self._breakaway_mps2
        if abs(needed_mps2) > PEDAL_HYSTERESIS_MPS2:
            self._uses_brake = needed_mps2 < 0
        if self._uses_brake or self.means_a_hold(accel_mps2):
            return BrakeEffort(beliefs.brake_scale.needed_mps2(-needed_mps2)), NO_THROTTLE
        if accel_mps2 > 0:
            shortfall_mps2 = accel_mps2 - motion.speeding_up_mps2
            needed_mps2 += clamp(THROTTLE_FEEDBACK * shortfall_mps2, 0.0, MAX_THROTTLE_FEEDBACK_MPS2)
        fraction = needed_mps2 / beliefs.throttle_scale.gain_mps2(motion.speed_mps)
        return NO_BRAKE, Throttle(fraction=fraction) if fraction > 0 else NO_THROTTLE

    def means_a_hold(self, accel_mps2: float | None) -> bool:
        """The client asks for no more speed of a car that has almost none, or that rolls back."""
        if accel_mps2 is None or accel_mps2 > 0:
            return False
        vehicle = self._beliefs.vehicle
        rolls_back = vehicle.motion.direction * vehicle.gear_sign(self._beliefs.now) < 0
        return vehicle.at_rest or rolls_back or vehicle.motion.fastest_mps < STOPPING_MPS

    def break_away(self, wants_to_move: bool, elapsed_s: float) -> None:
        """Call once a period. Once the throttle is open, sensing measures the load again."""
        beliefs = self._beliefs
        is_stuck = wants_to_move and beliefs.vehicle.at_rest and beliefs.response.throttle_fraction == 0
        change_mps2 = BREAKAWAY_MPS3 * elapsed_s * (1 if is_stuck else -2)
        self._breakaway_mps2 = clamp(self._breakaway_mps2 + change_mps2, 0.0, MAX_BREAKAWAY_MPS2)
