"""Everything that the core knows. The other modules read it; the life cycles are in the charts alone."""

import math
from dataclasses import dataclass

from ..charts import Composition, Fired, Inputs, Machines
from ..policy import Policy, VehicleState
from ..policy.limits import BrakeScale, Envelope
from ..protocol import Gear, GearReject, Side, throttle_fraction
from .kit import Identity, Kit
from .pedals import PedalAxis
from .rivals import Rivals
from .steering import SteeringAxis
from .vehicle import NEVER, Vehicle


@dataclass
class GearChange:
    gear: Gear | None = None
    sent_at: float | None = None
    earlier_reject: GearReject | None = None
    """What the report's REJECT said before the command went out."""


@dataclass
class Signalling:
    side: Side = Side.NONE
    shown_at: float = NEVER
    cancel_sent: bool = False


def chart_settings(policy: Policy) -> dict[str, bool]:
    """The facts that a policy fixes for the charts."""
    axes = policy.axes
    return {
        "steering_direct": axes.steering == "direct",
        "steering_by_ulc": axes.steering == "ulc",
        "pedals_direct": axes.pedals == "direct",
        "pedals_by_ulc": axes.pedals == "ulc",
        "shifts": policy.shift.allowed and axes.pedals == "direct",
        "signals": policy.turn_signal.allowed,
        "sends_quiet": policy.steering.quiet and axes.steering == "direct",
        "counts": policy.watchdog.count,
        "trips_on_disable": bool(policy.watchdog.trips_on_disable),
        **{f"stop_on_{cause}": reaction == "stop" for cause, reaction in policy.reactions},
    }


class Situation:
    # Both need the kit's geometry and brake kind, so they exist once it is identified, and not before.
    steering: SteeringAxis
    pedals: PedalAxis

    def __init__(self, policy: Policy, composition: Composition) -> None:
        self.policy = policy
        self.settings = chart_settings(policy)
        axes = policy.axes
        self.owners = {"steering": axes.steering, "brake": axes.pedals, "throttle": axes.pedals}
        """Who commands each module: "direct", "ulc" or "none"."""
        self._machines = Machines(composition, self.settings)
        self.states = self._machines.states
        self.entered_at = dict.fromkeys(self.states, NEVER)
        self.now = NEVER
        self._follow_charts()

        self.kit = Kit(policy)
        self.vehicle = Vehicle(policy)
        self.rivals = Rivals()
        self.gear_change = GearChange()
        self.signalling = Signalling()

        self.problems: dict[str, str] = {}
        """What went wrong outside the kit, by cause, with its description."""
        self.shutting_down = False
        self.may_leave_park_until = NEVER
        self.frames_sent_at = NEVER
        self.enabled_on_wire_at = NEVER
        self.neutral_sent_at = dict.fromkeys(self.states, NEVER)
        self.yielded_at = NEVER
        """When the client last asked to disengage or stop."""

    def equip(self, identity: Identity) -> None:
        self.vehicle.speak(identity.dialect)
        geometry, rate_step_degps = identity.geometry, identity.dialect.steering_rate_step_degps
        if self.settings["steering_by_ulc"]:
            # LIM-9. The ULC is taken to turn a curvature into an angle by geometry alone, and has no SVEL.
            geometry, rate_step_degps = geometry.model_copy(update={"understeer_rad_per_mps2": 0.0}), 0
        self.steering = SteeringAxis(self.policy, Envelope(self.policy.steering, geometry), rate_step_degps)
        self.pedals = PedalAxis(self.policy, BrakeScale(self.policy.brake, identity.dialect.brake_kind))

    def step(self, inputs: Inputs) -> list[Fired]:
        fired = self._machines.step(inputs)
        self._follow_charts()
        return fired

    def _follow_charts(self) -> None:
        """Copies, since they are read dozens of times in each period and change only in a step."""
        self.outputs = self._machines.outputs
        self.mode = self.states["system"]
        self.active = "system.active" in self.outputs

    def holds(self, output: str) -> bool:
        return output in self.outputs

    @property
    def has_alert(self) -> bool:
        """BUS-2. Once the version frames have changed, the bit may be a reserved one that nobody hears."""
        return self.vehicle.dialect.has_alert and not self.kit.in_doubt

    @property
    def is_parked(self) -> bool:
        """REA-10. The report says Park until a shift is done, and the kit completes one without us."""
        return self.vehicle.is_parked(self.now) and self.now >= self.may_leave_park_until

    def expect_to_leave_park(self) -> None:
        if self.vehicle.current_gear(self.now) is Gear.PARK:
            self.may_leave_park_until = self.now + self.policy.shift.confirm_s

    def seconds_in_state(self, chart: str) -> float:
        return self.now - self.entered_at[chart]

    def vehicle_state(self) -> VehicleState:
        vehicle, now = self.vehicle, self.now
        steering, brake = vehicle.steering.fresh(now), vehicle.brake.fresh(now)
        throttle, misc = vehicle.throttle.fresh(now), vehicle.misc.fresh(now)
        angle_deg, position = vehicle.angle_deg(now), vehicle.position.fresh(now)
        if position is not None and not position.valid:
            position = None
        knows_brake = self.kit.identity is not None and vehicle.dialect.brake_kind is not None
        return VehicleState(
            speed_mps=vehicle.velocity_mps(now),
            wheel_angle_rad=None if angle_deg is None else math.radians(angle_deg),
            steering_torque_nm=steering.torque_nm if steering else None,
            brake_mps2=self.pedals.scale.output_mps2(brake) if brake and knows_brake else None,
            throttle_fraction=throttle_fraction(throttle.output) if throttle else None,
            gear=vehicle.current_gear(now),
            turn_signal=misc.turn_signal if misc else None,
            latitude_deg=position.latitude_deg if position else None,
            longitude_deg=position.longitude_deg if position else None,
        )
