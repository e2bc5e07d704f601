"""Says how hard the supervisor must brake to stop the car, and to hold it. CAR-4."""

from ...policy import Policy
from ..deciding.states import States
from ..sensing.beliefs import Beliefs

# A load this small is noise, and a stop does not chase it.
LOAD_DEADBAND_MPS2 = 0.2
# A hold allows for a brake that is weaker than calibrated, and for the engine's creep.
HOLD_MARGIN, HOLD_RESERVE_MPS2 = 1.4, 0.8
HOLD_RISE_MPS3 = 4.0


class Stopping:
    """In both methods, `stuck_mps2` is the push of a throttle that is open although it was told to rest."""

    def __init__(self, policy: Policy, beliefs: Beliefs, states: States) -> None:
        self._policy, self._beliefs, self._states = policy, beliefs, states
        self.forget()

    def forget(self) -> None:
        self._slipped_mps2 = self._stopped_against_mps2 = 0.0
        self._has_held = False

    def stop_mps2(self, stuck_mps2: float) -> float:
        """The effort that achieves the stop's deceleration."""
        brake, beliefs = self._policy.brake, self._beliefs
        wanted_mps2 = brake.stop_decel_mps2
        if self._states.of["braking"] == "emergency":
            wanted_mps2 = max(wanted_mps2, brake.emergency_decel_mps2)
        if beliefs.response.weak_brake:  # The load would take seconds to make up for it.
            wanted_mps2 /= self._policy.checks.min_brake_share
        load_mps2 = beliefs.response.load_mps2(beliefs.vehicle.heading(beliefs.now))
        self._stopped_against_mps2 = max(load_mps2 - LOAD_DEADBAND_MPS2, 0) + stuck_mps2
        return (wanted_mps2 + self._stopped_against_mps2) / min(brake.response, 1)

    def hold_mps2(self, stuck_mps2: float, elapsed_s: float) -> float:
        """Enough for the slope. A held car that moves is stopped, and then held harder."""
        brake, at_rest = self._policy.brake, self._beliefs.vehicle.at_rest
        # At rest the accelerometer feels the slope, but only the stop has felt an engine that pulls.
        pull_mps2 = max(abs(self._beliefs.response.load_mps2(1)) + stuck_mps2, self._stopped_against_mps2)
        hold_mps2 = brake.hold_decel_mps2
        if pull_mps2 > LOAD_DEADBAND_MPS2:
            hold_mps2 = max(hold_mps2, HOLD_MARGIN * pull_mps2 + HOLD_RESERVE_MPS2)
        if at_rest:
            self._has_held = True
            if self._states.of["braking"] == "emergency":
                hold_mps2 = max(hold_mps2, brake.emergency_decel_mps2)
        elif self._has_held:
            self._slipped_mps2 = min(self._slipped_mps2 + HOLD_RISE_MPS3 * elapsed_s, brake.max_decel_mps2)
        if not at_rest and self._states.mode == "holding":
            hold_mps2 = max(hold_mps2, self.stop_mps2(stuck_mps2))
        return hold_mps2 + self._slipped_mps2
