"""Holds what the table is made for: a policy, a car and the statecharts."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...policy import Policy
from ...protocol import Dialect, Platform
from ...sim import CarConfig

# The presets only assume these cars' geometry, so the policy knows it better.
_MEASURED_BY_THE_USER = (Platform.FORD_P5, Platform.FORD_C1)


class SetupError(Exception):
    """The table cannot be made, as when the policy refuses the car."""


@dataclass(frozen=True)
class Setup:
    policy: Policy
    car: CarConfig
    statecharts: Path | None = None

    @classmethod
    def of(cls, policy: Policy, car: CarConfig, statecharts: Path | None = None) -> "Setup":
        """With the car made to match what the policy says of the kit."""
        if policy.watchdog.trips_on_disable is not None:
            car = replace(car, watchdog_trips_on_disable=policy.watchdog.trips_on_disable)
        geometry = getattr(policy.vehicles, car.platform, None)
        if geometry and car.platform in _MEASURED_BY_THE_USER:
            car = replace(car, **geometry.model_dump())
        return cls(policy, car, statecharts)

    @property
    def has_pedals(self) -> bool:
        return self.policy.axes.pedals != "none"

    @property
    def has_steering(self) -> bool:
        return self.policy.axes.steering != "none"

    @property
    def max_accel_mps2(self) -> float:
        policy = self.policy
        return (policy.ulc if policy.axes.pedals == "ulc" else policy.throttle).max_accel_mps2

    def understeer_factor(self, speed_mps: float) -> float:
        """How much more the wheels must turn for a curve at this speed than at a crawl."""
        return 1 + self.car.understeer_rad_per_mps2 * speed_mps**2 / self.car.wheelbase_m

    @property
    def stops_can_chime(self) -> bool:
        """The kit chimes on request with later firmware, or when a throttle that it can spare times out."""
        axes = self.policy.axes
        on_request = Dialect.of(self.car.versions).has_alert and axes.steering == "direct"
        return on_request or (axes.pedals == "direct" and not self.policy.watchdog.count)
