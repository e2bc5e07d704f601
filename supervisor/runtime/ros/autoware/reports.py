"""Turns the supervisor's status into the fields of Autoware's reports. What is unknown is left out."""

import math

from ....core import Mode, Status
from ....policy import Policy
from ....policy.schema import Vehicle
from ....protocol import Side
from .codes import GEAR_REPORTS, HAZARD_REPORTS, TURN_REPORTS, ControlMode

# Each report's topic under /vehicle/status/, with its type.
REPORT_TYPES = {
    "velocity_status": "VelocityReport",
    "steering_status": "SteeringReport",
    "gear_status": "GearReport",
    "control_mode": "ControlModeReport",
    "turn_indicators_status": "TurnIndicatorsReport",
    "hazard_lights_status": "HazardLightsReport",
}

Reports = dict[str, dict[str, float]]


def geometry_of(status: Status, policy: Policy) -> Vehicle | None:
    platform = status.kit.platform
    geometry: Vehicle | None = None if platform is None else getattr(policy.vehicles, platform.value, None)
    return geometry


def autonomous_mode(policy: Policy) -> ControlMode:
    """The one that the policy's axes give."""
    if policy.axes.pedals == "none":
        return ControlMode.AUTONOMOUS_STEER_ONLY
    return ControlMode.AUTONOMOUS_VELOCITY_ONLY if policy.axes.steering == "none" else ControlMode.AUTONOMOUS


def control_mode(status: Status, policy: Policy, *, in_own_emergency: bool) -> ControlMode:
    """In a stop that Autoware asked for, it still steers, so it must go on believing that it drives."""
    if status.mode is Mode.ENGAGED or (status.mode is Mode.STOPPING and in_own_emergency):
        return autonomous_mode(policy)
    if status.mode in (Mode.STOPPING, Mode.HOLDING):
        return ControlMode.DISENGAGED
    return ControlMode.NOT_READY if status.mode in (Mode.OFFLINE, Mode.FAULTED) else ControlMode.MANUAL


def make_reports(status: Status, policy: Policy, mode: ControlMode) -> Reports:
    vehicle, geometry = status.vehicle, geometry_of(status, policy)
    reports: Reports = {"control_mode": {"mode": int(mode)}}
    speed_mps, yaw_rate_radps = vehicle.speed_mps, vehicle.yaw_rate_radps
    if geometry is not None and vehicle.wheel_angle_rad is not None:
        tyre_angle_rad = vehicle.wheel_angle_rad / geometry.steering_ratio
        reports["steering_status"] = {"steering_tire_angle": tyre_angle_rad}
        if yaw_rate_radps is None and speed_mps is not None:  # A kit with no gyro report.
            length_m = geometry.wheelbase_m + geometry.understeer_rad_per_mps2 * speed_mps**2
            yaw_rate_radps = speed_mps * math.tan(tyre_angle_rad) / length_m
    if speed_mps is not None and yaw_rate_radps is not None:
        reports["velocity_status"] = {
            "longitudinal_velocity": float(speed_mps),
            "heading_rate": float(yaw_rate_radps),
        }
    if vehicle.gear is not None:
        reports["gear_status"] = {"report": GEAR_REPORTS[vehicle.gear]}
    if vehicle.turn_signal is not None:
        reports["turn_indicators_status"] = {"report": TURN_REPORTS[vehicle.turn_signal]}
        reports["hazard_lights_status"] = {"report": HAZARD_REPORTS[vehicle.turn_signal is Side.HAZARD]}
    return reports
