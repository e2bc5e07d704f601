"""The steering module."""

from ..protocol import MAX_WHEEL_ANGLE_DEG, SteeringCommand
from .actuator import Actuator
from .driver import Driver
from .faults import Faults
from .wheel import Wheel

OVERRIDE_NM = 3.5
ENGAGE_BELOW_NM = 1.5
ENGAGE_BELOW_DEGPS = 50.0
DEFAULT_RATE_DEGPS = 500.0


class Steering:
    def __init__(self, angle_deg: float, driver: Driver, faults: Faults) -> None:
        self._driver, self._faults = driver, faults
        self.module = Actuator("steering", SteeringCommand(angle_deg=0.0), faults)
        self.wheel = Wheel(angle_deg)

    @property
    def target_deg(self) -> float | None:
        """None for a torque command, which this platform does not support."""
        angle_deg = self.module.command.angle_deg
        return None if angle_deg is None else max(-MAX_WHEEL_ANGLE_DEG, min(MAX_WHEEL_ANGLE_DEG, angle_deg))

    def sense_driver(self) -> None:
        module = self.module
        module.overpowered = abs(self._driver.wheel_torque_nm) > OVERRIDE_NM and not module.ignores_driver
        if module.overpowered:
            module.latched = True

    def update(self, now: float, *, may_run: bool) -> bool:
        calm = (
            abs(self._driver.wheel_torque_nm) < ENGAGE_BELOW_NM
            and abs(self.wheel.rate_degps) < ENGAGE_BELOW_DEGPS
        )
        angle_mode = self.module.command.angle_deg is not None
        return self.module.update(now, may_run=may_run and angle_mode, may_start=calm)

    def actuate(self, lateral_accel_mps2: float) -> None:
        forced_degps = self._faults.injected.wheel_rate_degps
        if not self.module.enabled or (target_deg := self.target_deg) is None:
            self.wheel.by_hand(self._driver.wheel_torque_nm, lateral_accel_mps2)
        elif forced_degps is not None:
            self.wheel.force(forced_degps)
        else:
            self.wheel.servo(target_deg, self.module.command.rate_degps or DEFAULT_RATE_DEGPS)
