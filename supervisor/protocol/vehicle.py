"""What the kit relays from the car itself. A code is a name from the DBC, or None if unknown."""

from typing import NamedTuple

from .codes import ParkingBrake, Side


class MiscReport(NamedTuple):
    """Lights, wipers, doors, belts and buttons. True is pressed, open or buckled."""

    turn_signal: Side | None = None
    high_beam: str | None = None
    wiper: str | None = None
    ambient_light: str | None = None
    button_cruise_on: bool = False
    button_cruise_off: bool = False
    button_resume: bool = False
    button_cancel: bool = False
    button_resume_increase: bool = False
    button_cruise_on_off: bool = False
    button_resume_cancel: bool = False
    button_set_increase: bool = False
    button_set_decrease: bool = False
    button_gap_increase: bool = False
    button_gap_decrease: bool = False
    button_lane_assist: bool = False
    fault_bus: bool = False
    door_driver: bool | None = False
    door_passenger: bool | None = False
    door_rear_left: bool | None = False
    door_rear_right: bool | None = False
    hood: bool | None = False
    trunk: bool | None = False
    passenger_present: bool | None = False
    passenger_airbag: bool | None = False
    belt_driver: bool | None = False
    belt_passenger: bool | None = False
    button_left_ok: bool | None = False
    button_left_up: bool | None = False
    button_left_down: bool | None = False
    button_left_left: bool | None = False
    button_left_right: bool | None = False
    button_resume_decrease: bool | None = False
    button_right_ok: bool | None = False
    button_right_up: bool | None = False
    button_right_down: bool | None = False
    button_right_left: bool | None = False
    button_right_right: bool | None = False
    button_media: bool | None = False
    button_volume_up: bool | None = False
    button_volume_down: bool | None = False
    button_mute: bool | None = False
    button_speak: bool | None = False
    button_previous: bool | None = False
    button_next: bool | None = False
    button_call_start: bool | None = False
    button_call_end: bool | None = False
    outside_temperature_c: float | None = 0.0


class WheelSpeeds(NamedTuple):
    """How fast each road wheel turns."""

    front_left_radps: float | None = 0.0
    front_right_radps: float | None = 0.0
    rear_left_radps: float | None = 0.0
    rear_right_radps: float | None = 0.0


class Acceleration(NamedTuple):
    """The car's accelerometer."""

    lateral_mps2: float | None = 0.0
    longitudinal_mps2: float | None = 0.0
    vertical_mps2: float | None = 0.0


class AngularRates(NamedTuple):
    """The car's gyroscope."""

    roll_radps: float | None = 0.0
    yaw_radps: float | None = 0.0


class GpsPosition(NamedTuple):
    """Where the car's own receiver places it."""

    latitude_deg: float = 0.0
    longitude_deg: float = 0.0
    valid: bool = False


class GpsTime(NamedTuple):
    """UTC, with a year of two digits, and the state of the fix."""

    year: int = 0
    month: int = 0
    day: int = 0
    hour: int = 0
    minute: int = 0
    second: int = 0
    compass: str | None = None
    pdop: float = 0.0
    fault: bool = False
    inferred: bool = False


class GpsMotion(NamedTuple):
    """Height, course and speed by GPS, and how good the fix is."""

    altitude_m: float = 0.0
    heading_deg: float = 0.0
    speed_mph: float = 0.0
    hdop: float = 0.0
    vdop: float = 0.0
    quality: str | None = None
    satellites: int = 0


class WheelPositions(NamedTuple):
    """A rolling count for each road wheel, about 125.5 to a turn."""

    front_left: int = 0
    front_right: int = 0
    rear_left: int = 0
    rear_right: int = 0


class TirePressures(NamedTuple):
    """The pressure in each tire."""

    front_left_kpa: float | None = 0.0
    front_right_kpa: float | None = 0.0
    rear_left_kpa: float | None = 0.0
    rear_right_kpa: float | None = 0.0


class FuelLevel(NamedTuple):
    """Fuel, both batteries and the odometer."""

    fuel_percent: float = 0.0
    hybrid_battery_v: float | None = 0.0
    battery_v: float | None = 0.0
    odometer_km: float | None = 0.0


class Surround(NamedTuple):
    """Cross-traffic and blind-spot warnings, and the range of each sonar that detects something."""

    cross_traffic_left_alert: bool = False
    cross_traffic_left_enabled: bool = False
    blind_spot_left_alert: bool = False
    blind_spot_left_enabled: bool = False
    cross_traffic_right_alert: bool = False
    cross_traffic_right_enabled: bool = False
    blind_spot_right_alert: bool = False
    blind_spot_right_enabled: bool = False
    sonar_front_left_side_m: float | None = None
    sonar_front_left_corner_m: float | None = None
    sonar_front_left_center_m: float | None = None
    sonar_front_right_center_m: float | None = None
    sonar_front_right_corner_m: float | None = None
    sonar_front_right_side_m: float | None = None
    sonar_rear_left_side_m: float | None = None
    sonar_rear_left_corner_m: float | None = None
    sonar_rear_left_center_m: float | None = None
    sonar_rear_right_center_m: float | None = None
    sonar_rear_right_corner_m: float | None = None
    sonar_rear_right_side_m: float | None = None
    sonar_enabled: bool = False
    sonar_fault: bool = False


class BrakeInfo(NamedTuple):
    """What the car's own brake system says."""

    torque_request_nm: float | None = 0.0
    hill_start_status: str | None = None
    stationary: bool = False
    torque_actual_nm: float | None = 0.0
    hill_start_mode: str | None = None
    parking_brake: ParkingBrake = ParkingBrake.OFF
    wheel_torque_nm: float | None = 0.0
    pedal_quality: str = "ok"
    acceleration_mps2: float | None = 0.0
    abs_active: bool = False
    abs_enabled: bool = False
    stability_active: bool = False
    stability_enabled: bool = False
    traction_active: bool = False
    traction_enabled: bool = False


class ThrottleInfo(NamedTuple):
    """What the car's own powertrain says."""

    engine_rpm: float | None = 0.0
    pedal_percent: float | None = 0.0
    pedal_quality: str = "ok"
    pedal_rate_percent_per_ms: float | None = 0.0
    gear_number: str | None = None


class DriverAssist(NamedTuple):
    """The car's collision warning, emergency braking and adaptive cruise. Also sent on a change."""

    decel_mps2: float = 0.0
    decel_source: str | None = None
    fcw_enabled: bool = False
    fcw_active: bool = False
    aeb_enabled: bool = False
    aeb_precharge: bool = False
    aeb_braking: bool = False
    acc_enabled: bool = False
    acc_braking: bool = False
