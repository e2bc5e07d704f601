"""Which car, which modules and which firmware to simulate."""

import math
from dataclasses import dataclass
from typing import Any

from ..protocol import BrakeKind, Firmware, Gear, Module, Platform, Version
from .signal_faults import REPORTS, choose

END_STOP_DEG = 500.0
TOP_SPEED_MPS = 70.0
MAX_GRADE = 0.5
MAX_LAG_S = 5.0
MAX_NOISE = 10.0
DATASHEET_FIRMWARE = Firmware(2, 3, 0)


def within(name: str, value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value:g}")
    return value


@dataclass(frozen=True)
class CarConfig:
    """The defaults are a licensed Lincoln MKZ standing in Park."""

    platform: Platform = Platform.FORD_CD4
    brake_kind: BrakeKind = BrakeKind.PEDAL_EMULATOR
    steering_firmware: Firmware = DATASHEET_FIRMWARE
    brake_firmware: Firmware = DATASHEET_FIRMWARE
    throttle_firmware: Firmware = DATASHEET_FIRMWARE
    has_shifter: bool = True
    has_brake_on_off: bool = False
    mechanical_lever: bool = False
    watchdog_trips_on_disable: bool = True
    licensed: bool = True
    vin: str = "SMLTDCAR000000001"
    steering_report_period_s: float = 0.02
    full_bus: bool = True

    wheelbase_m: float = 2.8498
    steering_ratio: float = 14.8
    understeer_rad_per_mps2: float = 0.006
    brake_nm_per_mps2: float = 600.0

    gear: Gear = Gear.PARK
    speed_mps: float = 0.0
    wheel_angle_deg: float = 0.0
    grade: float = 0.0  # rise over run, positive uphill ahead

    tyre_radius_m: float = 0.328
    brake_strength: float = 1.0
    throttle_strength: float = 1.0
    # How far a real MKZ's acceleration trails each pedal (DataspeedInc/apollo).
    brake_lag_s: float = 0.5
    throttle_lag_s: float = 0.7
    noise: float = 0.0  # 1 is a real car's
    seed: int = 0
    missing_reports: tuple[str, ...] = ()
    wide_brake_type: bool = False

    def __post_init__(self) -> None:
        for name, kind in (("platform", Platform), ("brake_kind", BrakeKind), ("gear", Gear)):
            object.__setattr__(self, name, kind(getattr(self, name)))
        for name in ("steering_firmware", "brake_firmware", "throttle_firmware"):
            object.__setattr__(self, name, Firmware.parse(str(getattr(self, name))))
        missing = (self.missing_reports,) if isinstance(self.missing_reports, str) else self.missing_reports
        object.__setattr__(
            self, "missing_reports", tuple(choose("report", name, REPORTS) for name in missing)
        )
        self._check()

    def _check(self) -> None:
        if self.brake_kind is BrakeKind.PEDAL_ACTUATOR:
            raise ValueError("a pedal actuator is not simulated: choose pedal_emulator or acc_aeb")
        within("grade", self.grade, -MAX_GRADE, MAX_GRADE)
        within("noise", self.noise, 0.0, MAX_NOISE)
        for name in ("brake_lag_s", "throttle_lag_s"):
            within(name, getattr(self, name), 0.0, MAX_LAG_S)
        sizes = ("wheelbase_m", "steering_ratio", "brake_nm_per_mps2", "tyre_radius_m")
        for name in (*sizes, "brake_strength", "throttle_strength"):
            if not 0 < getattr(self, name) < math.inf:
                raise ValueError(f"{name} must be a positive number, not {getattr(self, name)}")
        if not 0 <= self.understeer_rad_per_mps2 < math.inf:
            raise ValueError(f"understeer_rad_per_mps2 must be 0 or more, not {self.understeer_rad_per_mps2}")
        for name, limit in (("speed_mps", TOP_SPEED_MPS), ("wheel_angle_deg", END_STOP_DEG)):
            if not abs(getattr(self, name)) <= limit:
                raise ValueError(f"{name} must be within +/-{limit:g}, not {getattr(self, name)}")
        if self.steering_report_period_s not in (0.01, 0.02):
            raise ValueError("steering_report_period_s must be 0.02 (50 Hz) or 0.01 (100 Hz)")
        if len(self.vin) != 17 or not (self.vin.isascii() and self.vin.isalnum()):
            raise ValueError(f"vin must be 17 letters and digits, not {self.vin!r}")
        if self.gear is Gear.PARK and self.speed_mps:
            raise ValueError("a car cannot start moving in Park: choose a gear as well as a speed")

    @classmethod
    def mkz(cls, **overrides: Any) -> "CarConfig":
        return cls(**overrides)

    @classmethod
    def fusion(cls, **overrides: Any) -> "CarConfig":
        """A rotary shifter and no shifter module: it can neither leave Park nor select Low by wire."""
        return cls(**{"has_shifter": False, **overrides})

    @classmethod
    def mondeo(cls, **overrides: Any) -> "CarConfig":
        """A mechanical lever: it reports its gear and never shifts by wire."""
        return cls.fusion(**{"mechanical_lever": True, **overrides})

    @classmethod
    def aviator(cls, **overrides: Any) -> "CarConfig":
        aviator = {
            "wheelbase_m": 3.025,
            "steering_ratio": 16.8,
            "tyre_radius_m": 0.38,
            "brake_nm_per_mps2": 800.0,
        }
        return cls._with_acc_brake(Platform.FORD_U6, Firmware(0, 0, 2), {**aviator, **overrides})

    @classmethod
    def f150(cls, **overrides: Any) -> "CarConfig":
        """The F-150 of 2015-20. Its steering ratio and tyres are assumed."""
        f150 = {
            "wheelbase_m": 3.67,
            "steering_ratio": 17.0,
            "tyre_radius_m": 0.39,
            "brake_nm_per_mps2": 900.0,
        }
        return cls._with_acc_brake(Platform.FORD_P5, Firmware(1, 5, 4), {**f150, **overrides})

    @classmethod
    def transit_connect(cls, **overrides: Any) -> "CarConfig":
        """All of its geometry is assumed."""
        van = {"wheelbase_m": 3.06, "steering_ratio": 15.0, "tyre_radius_m": 0.31}
        return cls._with_acc_brake(Platform.FORD_C1, Firmware(1, 3, 4), {**van, **overrides})

    @classmethod
    def _with_acc_brake(cls, platform: Platform, firmware: Firmware, settings: dict[str, Any]) -> "CarConfig":
        kit: dict[str, Any] = {
            "platform": platform,
            "brake_kind": BrakeKind.ACC_AEB,
            "has_brake_on_off": True,
            "wide_brake_type": platform is not Platform.FORD_U6,
            **{f"{module}_firmware": firmware for module in ("steering", "brake", "throttle")},
        }
        return cls(**{**kit, **settings})

    @property
    def versions(self) -> tuple[Version, ...]:
        """What each fitted module says in its version frame."""
        brake = Module.ACC_BRAKE if self.brake_kind is BrakeKind.ACC_AEB else Module.PEDAL_BRAKE
        fitted = {
            brake: self.brake_firmware,
            Module.THROTTLE: self.throttle_firmware,
            Module.STEERING: self.steering_firmware,
        }
        if self.has_shifter:
            fitted[Module.SHIFTER] = self.steering_firmware
        if self.has_brake_on_off:
            fitted[Module.BRAKE_ON_OFF] = self.brake_firmware
        if self.platform is Platform.FORD_C1:
            fitted[Module.EPS_STEERING] = self.steering_firmware
        return tuple(Version(module, self.platform, firmware) for module, firmware in fitted.items())
