"""The union of all typed messages."""

from .commands import (
    BrakeCommand,
    GearCommand,
    SteeringCommand,
    ThrottleCommand,
    TurnSignalCommand,
    UlcCommand,
    UlcConfig,
)
from .identity import LicenceBuildDate, LicenceFeature, LicenceMac, LicenceVin, Version
from .reports import BrakeReport, GearReport, SteeringReport, ThrottleReport, UlcReport
from .vehicle import (
    Acceleration,
    AngularRates,
    BrakeInfo,
    DriverAssist,
    FuelLevel,
    GpsMotion,
    GpsPosition,
    GpsTime,
    MiscReport,
    Surround,
    ThrottleInfo,
    TirePressures,
    WheelPositions,
    WheelSpeeds,
)

Message = (
    BrakeCommand
    | ThrottleCommand
    | SteeringCommand
    | GearCommand
    | TurnSignalCommand
    | UlcCommand
    | UlcConfig
    | BrakeReport
    | ThrottleReport
    | SteeringReport
    | GearReport
    | UlcReport
    | MiscReport
    | WheelSpeeds
    | Acceleration
    | AngularRates
    | GpsPosition
    | GpsTime
    | GpsMotion
    | WheelPositions
    | TirePressures
    | FuelLevel
    | Surround
    | BrakeInfo
    | ThrottleInfo
    | DriverAssist
    | Version
    | LicenceFeature
    | LicenceMac
    | LicenceBuildDate
    | LicenceVin
)
