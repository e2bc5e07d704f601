"""What each module says of itself. Values are rounded to the bus's resolution, so that frames repeat."""

from typing import Any

from ..protocol import (
    BrakeInfo,
    BrakeKind,
    BrakeReport,
    Dialect,
    GearReport,
    MiscReport,
    ParkingBrake,
    SteeringReport,
    ThrottleReport,
    UlcReport,
    brake_pedal,
    throttle_pedal,
)
from .actuator import Actuator
from .kit import Kit

BRAKE_LIGHTS_NM = 20.0


def rounded(value: float, step: float) -> float:
    return round(value / step) * step


def _fault_flags(kit: Kit, module: str) -> dict[str, Any]:
    return {f"fault_{flag}": True for flag in kit.faults.injected.flags.get(module, ())}


def _status(kit: Kit, module: Actuator[Any]) -> dict[str, Any]:
    status = {
        "enabled": module.enabled,
        "override": module.override,
        "timeout": module.timeout,
        "watchdog_fault": kit.watchdog.source is not None,
    }
    return status | _fault_flags(kit, module.name) if kit.faults.injected.flags else status


def brake(kit: Kit) -> BrakeReport:
    pedals, config, foot_nm = kit.pedals, kit.config, kit.driver.brake_torque_nm
    emulator = config.brake_kind is BrakeKind.PEDAL_EMULATOR
    foot = brake_pedal(foot_nm) if emulator else foot_nm
    foot_mps2 = foot_nm / config.brake_nm_per_mps2
    return BrakeReport(
        kind=config.brake_kind,
        input=foot,
        command=pedals.brake_asked,
        output=max(pedals.brake_by_wire, foot) if emulator else max(pedals.by_wire_mps2, foot_mps2),
        brake_lights=pedals.by_wire_mps2 * config.brake_nm_per_mps2 > BRAKE_LIGHTS_NM,
        watchdog_braking=kit.watchdog.braking,
        watchdog_source=kit.watchdog.source,
        driver=pedals.brake_foot.active,
        **_status(kit, pedals.brake),
    )


def throttle(kit: Kit) -> ThrottleReport:
    pedals = kit.pedals
    foot = throttle_pedal(kit.driver.throttle_fraction)
    return ThrottleReport(
        input=foot,
        command=pedals.throttle_asked,
        output=max(foot, pedals.throttle_by_wire),
        watchdog_source=kit.watchdog.source,
        driver=pedals.throttle_foot.active,
        **_status(kit, pedals.throttle),
    )


def steering(kit: Kit, dialect: Dialect, speed_mps: float) -> SteeringReport:
    injected, module = kit.faults.injected, kit.steering.module
    speed_mps = speed_mps if dialect.signed_speed else abs(speed_mps)
    return SteeringReport(
        angle_deg=None if injected.unknown_angle else rounded(kit.steering.wheel.angle_deg, 0.1),
        command_deg=kit.steering.target_deg,
        command_torque_nm=module.command.torque_nm,
        speed_mps=None if injected.unknown_speed else rounded(speed_mps, 0.01 / 3.6),
        torque_nm=kit.driver.wheel_torque_nm,
        **_status(kit, module),
    )


def gear(kit: Kit) -> GearReport:
    shifter = kit.shifter
    return GearReport(
        gear=shifter.gear,
        driver=shifter.by_driver,
        command=shifter.requested,
        reject=shifter.reject,
        ready=shifter.ready,
        **_fault_flags(kit, "gear"),
    )


def misc(kit: Kit) -> MiscReport:
    flags = _fault_flags(kit, "misc")
    for door in kit.driver.open_doors:
        flags[door if door in ("hood", "trunk") else f"door_{door}"] = True
    for button in kit.driver.buttons:
        flags[f"button_{button}"] = True
    return MiscReport(
        turn_signal=kit.turn_signal,
        high_beam="off",
        wiper="off",
        ambient_light="light",
        belt_driver=kit.driver.belted,
        outside_temperature_c=20.0,
        **flags,
    )


def brake_info(kit: Kit) -> BrakeInfo:
    """The acceleration is the car's own estimate over the ground, so it is free of gravity."""
    chassis, injected, nm_per_mps2 = kit.chassis, kit.faults.injected, kit.config.brake_nm_per_mps2
    return BrakeInfo(
        torque_request_nm=rounded(kit.pedals.requested_mps2 * nm_per_mps2, 4),
        torque_actual_nm=rounded(chassis.braking_mps2 * nm_per_mps2, 4),
        hill_start_status="inactive",
        hill_start_mode="off",
        stationary=not chassis.speed_mps,
        parking_brake=ParkingBrake.ON if kit.driver.parking_brake else ParkingBrake.OFF,
        wheel_torque_nm=rounded(chassis.push_mps2 * nm_per_mps2, 4),
        acceleration_mps2=rounded(chassis.accel_mps2, 0.035),
        abs_active=injected.abs_grip_mps2 is not None,
        abs_enabled=True,
        stability_active=injected.stability_control,
        stability_enabled=True,
        traction_active=bool(injected.wheel_slip_mps),
        traction_enabled=True,
    )


def ulc(kit: Kit) -> UlcReport:
    controller, chassis = kit.ulc, kit.chassis
    return UlcReport(
        speed_reference_mps=rounded(controller.speed_reference_mps, 0.02),
        speed_mps=rounded(chassis.speed_mps, 0.02),
        timeout=controller.timeout,
        pedals_enabled=controller.pedals_enabled,
        steering_enabled=controller.steering_enabled,
        override=controller.override,
        steering_preempted=controller.steering_preempted,
        pedals_preempted=controller.pedals_preempted,
        curvature_mode=controller.command.curvature_per_m is not None,
        accel_reference_mps2=rounded(controller.accel_reference_mps2, 0.05),
        accel_mps2=rounded(chassis.accel_mps2, 0.05),
        max_angle_deg=rounded(controller.max_angle_deg, 5),
        max_rate_degps=rounded(controller.max_rate_degps, 8),
    )
