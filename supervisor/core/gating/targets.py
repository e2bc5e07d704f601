"""Keeps the client's targets, and starts them afresh with each engagement."""

from ...charts import Fired
from ...policy import Policy, Ulc
from ...policy.limits import NO_BRAKE, clamp
from ...protocol import Gear, Side
from ..sensing.beliefs import Beliefs
from ..status import DRIVING_MODES
from .pedals import PedalTarget
from .steering import SteeringTarget

# A car that the driver's foot has only just left.
NEARLY_AT_REST_MPS = 0.2
NO_ULC_LIMITS = Ulc(speed_mps=0)


def begins_steering(fired: Fired) -> bool:
    return (
        fired.chart == "steering" and fired.target in ("clearing", "enabling") and fired.source != "clearing"
    )


class Targets:
    def __init__(self, policy: Policy) -> None:
        self._policy = policy
        self._has_steering, self._has_pedals = policy.axes.steering != "none", policy.axes.pedals != "none"
        self.gear: Gear | None = None
        """That of the last shift to be sent."""
        self.wanted_gear: Gear | None = None
        """CAR-9. The gear last asked for, sent or not, until the car has been seen in it."""
        self.side = Side.NONE
        self.ulc_limits = NO_ULC_LIMITS
        """The last ULC command, for the limits that it carries."""
        self.forget_axes()

    def forget_axes(self) -> None:
        self.steering = SteeringTarget(self._policy)
        self.pedals = PedalTarget(self._policy)

    def stale_axes(self, now: float) -> list[str]:
        stale = []
        if self._has_steering and now >= self.steering.fresh_until:
            stale.append("steering")
        if self._has_pedals and now >= self.pedals.fresh_until:
            stale.append("pedals")
        return stale

    def note_gear(self, gear: Gear | None, is_shifting: bool) -> None:
        if gear is self.wanted_gear and not is_shifting:
            self.wanted_gear = None

    def follow(self, fired: Fired, beliefs: Beliefs) -> None:
        if begins_steering(fired):
            self.steering.restart()
        if fired.target == "brake_for_driver":  # The driver now chooses the gear.
            self.wanted_gear = None
        if fired.chart != "system":
            return
        if "engage_accepted" in fired.edge.emits:
            self._begin_engagement(beliefs, resumed="resumed" in fired.edge.emits)
        if fired.target in DRIVING_MODES:
            self.steering.await_command(beliefs.now)
            self.pedals.await_command(beliefs.now)

    def _begin_engagement(self, beliefs: Beliefs, *, resumed: bool) -> None:
        """ENG-5. A car at rest stays braked and a stop goes on, until the client says otherwise."""
        brake, vehicle = self._policy.brake, beliefs.vehicle
        self.ulc_limits = NO_ULC_LIMITS
        if vehicle.last_speed_mps <= NEARLY_AT_REST_MPS or vehicle.at_rest:
            self.pedals.restart(brake.hold_decel_mps2, 0.0)
        elif resumed:
            self.pedals.restart(brake.stop_decel_mps2, 0.0)
        else:
            limit_mps = vehicle.speed_limit_mps(beliefs.now)
            velocity_mps = vehicle.velocity_mps(beliefs.now) or 0.0
            self.pedals.restart(0.0, clamp(velocity_mps, -vehicle.max_reverse_mps, limit_mps))
        self.steering.forgive_excess()
        if not resumed:
            self.pedals.brake, self.wanted_gear = NO_BRAKE, None
