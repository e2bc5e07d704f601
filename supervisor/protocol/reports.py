"""What the modules say of themselves. Left is positive, and None is unknown."""

from itertools import compress
from typing import NamedTuple

from .codes import BrakeKind, Gear, GearReject, WatchdogSource
from .pedals import brake_torque_nm

_PEDAL_FAULTS = ("channel1", "channel2", "power", "connector")
_STEERING_FAULTS = ("channel1", "channel2", "power", "calibration", "connector")


class BrakeReport(NamedTuple):
    """The pedal emulator gives three pedal fractions, and a pedal actuator three torques in Nm.

    ACC/AEB gives `input` in Nm and the others in m/s^2.
    """

    kind: BrakeKind = BrakeKind.PEDAL_EMULATOR
    input: float = 0.0
    command: float = 0.0
    output: float = 0.0
    brake_lights: bool = False
    watchdog_braking: bool = False
    watchdog_source: WatchdogSource | None = None
    enabled: bool = False
    override: bool = False
    driver: bool = False
    watchdog_fault: bool = False
    fault_channel1: bool = False
    fault_channel2: bool = False
    fault_power: bool = False
    fault_connector: bool = False
    timeout: bool = False

    @property
    def faults(self) -> tuple[str, ...]:
        """The names of the `fault_*` flags that are set."""
        return _pedal_faults(self)

    def decel_mps2(self, value: float, nm_per_mps2: float) -> float:
        """This report's `command` or `output` as a deceleration."""
        if self.kind == BrakeKind.ACC_AEB:
            return value
        return (brake_torque_nm(value) if self.kind == BrakeKind.PEDAL_EMULATOR else value) / nm_per_mps2


class ThrottleReport(NamedTuple):
    """`input`, `command` and `output` are pedal fractions."""

    input: float = 0.0
    command: float = 0.0
    output: float = 0.0
    watchdog_source: WatchdogSource | None = None
    enabled: bool = False
    override: bool = False
    driver: bool = False
    watchdog_fault: bool = False
    fault_channel1: bool = False
    fault_channel2: bool = False
    fault_power: bool = False
    fault_connector: bool = False
    timeout: bool = False

    @property
    def faults(self) -> tuple[str, ...]:
        """The names of the `fault_*` flags that are set."""
        return _pedal_faults(self)


class SteeringReport(NamedTuple):
    """`speed_mps` is the car's: negative in reverse only on firmware with `Dialect.signed_speed`."""

    angle_deg: float | None = 0.0
    command_deg: float | None = 0.0
    command_torque_nm: float | None = None
    speed_mps: float | None = 0.0
    torque_nm: float | None = 0.0
    enabled: bool = False
    override: bool = False
    watchdog_fault: bool = False
    fault_channel1: bool = False
    fault_channel2: bool = False
    fault_power: bool = False
    fault_calibration: bool = False
    fault_connector: bool = False
    timeout: bool = False

    @property
    def faults(self) -> tuple[str, ...]:
        """The names of the `fault_*` flags that are set."""
        flags = (
            self.fault_channel1,
            self.fault_channel2,
            self.fault_power,
            self.fault_calibration,
            self.fault_connector,
        )
        return tuple(compress(_STEERING_FAULTS, flags)) if True in flags else ()


class GearReport(NamedTuple):
    """`driver` says that the driver made the last shift. Some firmware never sets `ready`."""

    gear: Gear | None = None
    driver: bool = False
    command: Gear | None = None
    fault_bus: bool = False
    reject: GearReject | None = None
    ready: bool | None = False


class UlcReport(NamedTuple):
    """`tight_tracking` and `acceleration_mode` share a bit; the one that the firmware lacks is False."""

    speed_reference_mps: float = 0.0
    speed_mps: float = 0.0
    timeout: bool = False
    pedals_enabled: bool = False
    steering_enabled: bool = False
    override: bool = False
    steering_preempted: bool = False
    pedals_preempted: bool = False
    curvature_mode: bool = False
    tight_tracking: bool = False
    acceleration_mode: bool = False
    accel_reference_mps2: float = 0.0
    accel_mps2: float = 0.0
    max_angle_deg: float = 0.0
    max_rate_degps: float = 0.0


def _pedal_faults(report: BrakeReport | ThrottleReport) -> tuple[str, ...]:
    flags = (report.fault_channel1, report.fault_channel2, report.fault_power, report.fault_connector)
    return tuple(compress(_PEDAL_FAULTS, flags)) if True in flags else ()
