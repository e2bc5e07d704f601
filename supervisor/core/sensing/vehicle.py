"""Keeps the car's latest reports, and answers what they say. BUS-3, BUS-4."""

import math
from collections import deque
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from ...policy import Policy
from ...protocol import (
    AngularRates,
    BrakeReport,
    Dialect,
    DriverAssist,
    Gear,
    GearReport,
    GpsPosition,
    Id,
    MiscReport,
    Side,
    SteeringReport,
    ThrottleReport,
    UlcReport,
    WheelSpeeds,
)
from ..timers import Stuck
from .excerpts import BrakeFlags, ForwardAcceleration
from .motion import CLEARLY_MOVING_MPS, Motion
from .report import NEVER, OptionalReport, Report

POSITION_TIMEOUT_S = 3.0
# A working accelerometer cannot miss such a change of the acceleration.
STUCK_MPS2 = 0.6
# It comes every 200 ms, and on a change.
DRIVER_ASSIST_TIMEOUT_S = 1.0
# Slower than this, a yaw rate says too little about the wheel's angle.
MIN_YAW_RATE_SPEED_MPS = 1.0
# Three 20 ms reports, so that jitter in their arrival cannot pass for a fast wheel.
WHEEL_RATE_WINDOW_S = 0.055

ModuleReport = SteeringReport | BrakeReport | ThrottleReport
ModuleReports = tuple[SteeringReport | None, BrakeReport | None, ThrottleReport | None]

_MODULE_FLAGS = (
    *("enabled", "override", "timeout", "watchdog_fault"),
    *("fault_channel1", "fault_channel2", "fault_power"),
)
GEAR_SIGNS: dict[Gear | None, int] = {Gear.REVERSE: -1, Gear.DRIVE: 1, Gear.LOW: 1}
_MAY_REVERSE = (Gear.REVERSE, None)
_CANCEL_BUTTONS = ("button_cancel", "button_resume_cancel", "button_gap_increase")
_cancel_buttons = attrgetter(*_CANCEL_BUTTONS)
_arrival: Callable[["Report[Any]"], float] = attrgetter("at")


class Vehicle:
    def __init__(self, policy: Policy) -> None:
        fast_s, slow_s = policy.timing.report_timeout_s, policy.timing.slow_report_timeout_s
        self.max_speed_mps = policy.speed.max_mps
        self.max_reverse_mps = min(policy.speed.max_reverse_mps, policy.speed.max_mps)
        self.dialect = Dialect()
        self.steering = Report[SteeringReport](
            Id.STEERING_REPORT, fast_s, *_MODULE_FLAGS, "fault_calibration"
        )
        self.brake = Report[BrakeReport](
            Id.BRAKE_REPORT, fast_s, *_MODULE_FLAGS, "driver", "watchdog_braking"
        )
        self.throttle = Report[ThrottleReport](Id.THROTTLE_REPORT, fast_s, *_MODULE_FLAGS, "driver")
        self.gear = Report[GearReport](Id.GEAR_REPORT, slow_s, "gear", "driver", "reject", "fault_bus")
        self.misc = Report[MiscReport](Id.MISC_REPORT, slow_s, *_CANCEL_BUTTONS, "turn_signal", "fault_bus")
        self.misc.length = 5  # All that is read. The later bytes came with later firmware.
        self.position = Report[GpsPosition](Id.GPS_POSITION, POSITION_TIMEOUT_S, "valid")
        self.ulc = Report[UlcReport](
            Id.ULC_REPORT,
            fast_s,
            *("override", "timeout", "pedals_enabled", "steering_enabled"),
            *("pedals_preempted", "steering_preempted"),
        )
        self.assist = Report[DriverAssist](Id.DRIVER_ASSIST, DRIVER_ASSIST_TIMEOUT_S, "aeb_braking")
        self.wheels = OptionalReport(Id.WHEEL_SPEEDS, fast_s, WheelSpeeds)
        self.accelerometer = OptionalReport(Id.ACCELERATION, fast_s, ForwardAcceleration)
        self.gyroscope = OptionalReport(Id.ANGULAR_RATES, fast_s, AngularRates)
        self.brake_info = OptionalReport(Id.BRAKE_INFO, slow_s, BrakeFlags)
        optional: list[OptionalReport[Any]] = [
            self.wheels,
            self.accelerometer,
            self.gyroscope,
            self.brake_info,
        ]
        self.optional_reports = {report.frame_id: report for report in optional}
        followed: list[Report[Any]] = [
            self.steering,
            self.brake,
            self.throttle,
            self.gear,
            self.misc,
            self.assist,
        ]
        followed += [self.position, self.ulc] if policy.uses_ulc else [self.position]
        self.reports: dict[int, Report[Any]] = {int(report.frame_id): report for report in followed}
        self._needed: dict[str, Report[Any]] = {
            "steering": self.steering,
            "gear": self.gear,
            "misc": self.misc,
        }
        if policy.axes.pedals != "none" or policy.axes.brake_cancels:
            self._needed["brake"] = self.brake
        if policy.axes.pedals != "none":
            self._needed["throttle"] = self.throttle
        if policy.uses_ulc:
            self._needed["ULC"] = self.ulc

        self.motion = Motion(policy)
        self._last_heading = 1
        self._accelerometer = Stuck(STUCK_MPS2)
        self.speed_known_at = self.torque_known_at = self.wheel_override_at = NEVER
        self.shift_ready_seen = False
        self.signal_shown_at: dict[Side | None, float] = {}
        self._angles: deque[tuple[float, float]] = deque(maxlen=32)

    def set_dialect(self, dialect: Dialect) -> None:
        self.dialect = dialect
        for report in self.reports.values():
            report.reread(dialect)

    def note_steering(self) -> None:
        """Call after each steering report."""
        report, at = self.steering.last, self.steering.at
        assert report is not None  # A frame of full length always decodes.
        if report.speed_mps is not None:
            self.speed_known_at = at
        if report.torque_nm is not None:
            self.torque_known_at = at
        if report.angle_deg is not None:
            self._angles.append((at, report.angle_deg))
        if report.override:
            self.wheel_override_at = at
        self.update_motion(report.speed_mps, at)

    def update_motion(self, reported_mps: float | None, now: float) -> None:
        wheels, info = self.wheels.fresh(now), self.brake_info.fresh(now)
        self.motion.update(reported_mps, self.dialect.signed_speed, wheels, info, now)
        self._last_heading = self.heading(now) if self.motion.speed_mps > CLEARLY_MOVING_MPS else 1

    def read_accelerometer(self, now: float) -> float | None:
        """Along the car, with gravity's share. Call once a period. A stuck one counts as missing."""
        felt = self.accelerometer.fresh(now)
        felt_mps2 = felt.longitudinal_mps2 if felt else None
        # After a halt the speed's slope goes on changing, when a sound accelerometer has already settled.
        is_moving = self.motion.speed_mps > CLEARLY_MOVING_MPS
        is_stuck = self._accelerometer.update(felt_mps2, self.motion.speeding_up_mps2, compares=is_moving)
        return None if is_stuck else felt_mps2

    def note_gear(self, before: GearReport | None) -> bool:
        """Call after each gear report. Whether it shows the driver shifting."""
        after = self.gear.last
        self.shift_ready_seen |= bool(after and after.ready)
        if before is None or after is None:
            return False
        # DRIVER stays set after a shift by hand, so the next one shows only in the gear.
        return after.driver and (not before.driver or after.gear != before.gear)

    def note_misc(self) -> None:
        """Call after each report of the buttons and the turn signal."""
        assert self.misc.last is not None
        self.signal_shown_at[self.misc.last.turn_signal] = self.misc.at

    def missing_reports(self, now: float) -> list[str]:
        return [name for name, report in self._needed.items() if now - report.at >= report.timeout_s]

    @property
    def has_heard_all(self) -> bool:
        return NEVER not in map(_arrival, self._needed.values())

    @property
    def heard_at(self) -> float:
        """When any needed report last came."""
        return max(map(_arrival, self._needed.values()))

    def module_reports(self, now: float) -> ModuleReports:
        return self.steering.fresh(now), self.brake.fresh(now), self.throttle.fresh(now)

    def override_is_latched(self) -> bool:
        """On any module, ours or not: each excuses the watchdog's "enabled to disabled" condition."""
        # However old the report: a module that has fallen silent keeps its latch.
        steering, brake, throttle = self.steering.last, self.brake.last, self.throttle.last
        return bool(
            (steering and steering.override) or (brake and brake.override) or (throttle and throttle.override)
        )

    @property
    def angle_known_at(self) -> float:
        return self._angles[-1][0] if self._angles else NEVER

    @property
    def lost_steering_value(self) -> str | None:
        """Reports arrive, but for a whole report timeout none has known this."""
        too_old = self.steering.at - self.steering.timeout_s
        if self.steering.last is None:
            return None
        return (
            "angle"
            if self.angle_known_at <= too_old
            else "torque"
            if self.torque_known_at <= too_old
            else None
        )

    @property
    def at_rest(self) -> bool:
        return self.motion.at_rest

    @property
    def last_speed_mps(self) -> float:
        """The most cautious speed, unsigned. Only for erring toward braking: it may be stale."""
        return self.motion.fastest_mps

    def stands_still(self, now: float) -> bool:
        """Enough to shift or to let go by: at rest, and the latest reports do not say otherwise."""
        speed_mps, is_still = self.speed_mps(now), self.at_rest and not self.motion.is_moving_off
        return is_still and speed_mps is not None and speed_mps <= CLEARLY_MOVING_MPS

    def is_parked(self, now: float) -> bool:
        return self.stands_still(now) and self.current_gear(now) is Gear.PARK

    @property
    def was_last_parked(self) -> bool:
        """REA-8. However old the reports: losing one does not wake a parked kit's watchdog."""
        return self.at_rest and self.gear.last is not None and self.gear.last.gear is Gear.PARK

    def speed_mps(self, now: float) -> float | None:
        """The most cautious speed, unsigned. Unknown while the steering report lacks one."""
        report = self.steering.fresh(now)
        return None if report is None or report.speed_mps is None else self.motion.fastest_mps

    def velocity_mps(self, now: float) -> float | None:
        """The best estimate. Negative when moving backward."""
        return None if self.speed_mps(now) is None else self.heading(now) * self.motion.speed_mps + 0.0

    def heading(self, now: float) -> int:
        """1 for forward and -1 for backward: the way that the car moves, or else the way of its gear.

        A moving car that loses its gear goes on the way that it went.
        """
        return self.motion.direction or self.gear_sign(now) or self._last_heading

    def gear_sign(self, now: float) -> int:
        report = self.gear.fresh(now)
        return 0 if report is None else GEAR_SIGNS.get(report.gear, 0)

    def loses_grip(self, now: float) -> bool:
        info = self.brake_info.fresh(now)
        return info is not None and (info.abs_active or info.stability_active)

    def speed_limit_mps(self, now: float) -> float:
        """An unknown gear might be Reverse."""
        return self.max_reverse_mps if self.current_gear(now) in _MAY_REVERSE else self.max_speed_mps

    def turning_velocity_mps(self, now: float) -> float:
        """Yaw rate per unit of curvature."""
        backward = (
            self.heading(now) < 0
            if self.last_speed_mps >= MIN_YAW_RATE_SPEED_MPS
            else self.gear_sign(now) < 0
        )
        return math.copysign(max(self.last_speed_mps, MIN_YAW_RATE_SPEED_MPS), -1 if backward else 1)

    def angle_deg(self, now: float) -> float | None:
        report = self.steering.fresh(now)
        return None if report is None else report.angle_deg

    def wheel_rate_degps(self) -> float | None:
        for at, angle_deg in reversed(self._angles):
            newest_at, newest_deg = self._angles[-1]
            if newest_at - at >= WHEEL_RATE_WINDOW_S:
                return (newest_deg - angle_deg) / (newest_at - at)
        return None

    def current_gear(self, now: float) -> Gear | None:
        report = self.gear.fresh(now)
        return None if report is None else report.gear

    def cancel_pressed(self, now: float) -> bool:
        """Gap-plus counts, as it does in the vendor's driver, because drivers are trained on that."""
        report = self.misc.fresh(now)
        return report is not None and any(_cancel_buttons(report))

    def checks_off(self, now: float) -> dict[str, str]:
        """The checks that a missing report switches off or loosens, each with that report."""
        wheels, felt = self.wheels.fresh(now), self.accelerometer.fresh(now)
        off = {}
        if wheels is None or None in wheels:
            off["speed_agreement"] = "wheel speeds (0x06A)"
            if not self.dialect.signed_speed:
                off["roll_back"] = off["speed_agreement"]
        if felt is None or felt.longitudinal_mps2 is None or self._accelerometer.is_stuck:
            off["slope"] = "accelerometer (0x06B)"
        if self.brake_info.fresh(now) is None:
            off["stability_control"] = off["parking_brake"] = "brake system's report (0x074)"
        if self.assist.fresh(now) is None:
            off["emergency_braking"] = "driver assistance report (0x079)"
        return off
