"""Rewrites the car's reports as the client is to see them. The core sees the real ones. GW-5, GW-6."""

import can

from ...core.deciding.inputs import MAX_ENGAGE_TORQUE_NM
from ...policy import Policy
from ...protocol import (
    BrakeReport,
    Dialect,
    Gear,
    GearReport,
    Id,
    Module,
    SteeringReport,
    ThrottleReport,
    UlcReport,
    Version,
    decode_data,
)
from .bits import bit_of

# A standing car's reported speed is not always exactly zero.
AT_REST_MPS = 0.2

_ModuleReport = BrakeReport | ThrottleReport | SteeringReport | UlcReport
_READ_IDS = frozenset(
    {Id.BRAKE_REPORT, Id.THROTTLE_REPORT, Id.STEERING_REPORT, Id.GEAR_REPORT, Id.ULC_REPORT, Id.VERSION}
)


class ClientReports:
    def __init__(self, policy: Policy) -> None:
        self.dialect = Dialect()
        self.shows_override = False
        """Every module shows OVERRIDE, whatever the driver does: the client's own may have fallen silent."""
        self.client_is_obeyed = False
        self.overrides = 0
        """How often a real override or a shift by hand has begun."""
        pedals, steering = policy.axes.pedals != "none", policy.axes.steering != "none"
        self._is_owned: dict[type, bool] = {
            BrakeReport: pedals,
            ThrottleReport: pedals,
            SteeringReport: steering,
            UlcReport: policy.uses_ulc,
        }
        self._versions: dict[Module | None, Version] = {}
        self._gear: Gear | None = None
        self._is_at_rest = self._awaits_foot = False
        # Each by type of report.
        self._latched: set[type] = set()
        self._hidden: set[type] = set()
        self._held_by_driver: set[type] = set()

    @property
    def driver_has_let_go(self) -> bool:
        return not self._held_by_driver

    @property
    def is_held_at_rest(self) -> bool:
        """The car stands, with the driver's foot on the brake."""
        return self._is_at_rest and BrakeReport in self._held_by_driver

    @property
    def shows_any_override(self) -> bool:
        """The gateway's own, or a module's."""
        return self.shows_override or bool(self._latched - self._hidden - {GearReport})

    def hide_old_overrides(self) -> None:
        """Until the driver next acts. The real flags stay as they are."""
        self._hidden = set(self._latched)

    def rewrite(self, frame: can.Message) -> can.Message:
        """A new classic frame, which differs at most in OVERRIDE, TMOUT, EN or the gear's DRIVER."""
        data = bytearray(frame.data)
        if frame.arbitration_id in _READ_IDS:
            message = decode_data(frame.arbitration_id, data, self.dialect)
            if isinstance(message, Version):
                self._hear_version(message)
            elif isinstance(message, GearReport):
                has_moved, self._gear = message.gear != self._gear, message.gear
                bit_of("GearReport", "driver").write(
                    data, self._follow(GearReport, message.driver, has_moved)
                )
            elif isinstance(message, _ModuleReport):
                self._rewrite_module(message, data)
        return can.Message(arbitration_id=frame.arbitration_id, data=data, is_extended_id=False)

    def _hear_version(self, version: Version) -> None:
        if self._versions.get(version.module) != version:
            self._versions[version.module] = version
            self.dialect = Dialect.of(self._versions.values())

    def _rewrite_module(self, report: _ModuleReport, data: bytearray) -> None:
        kind = type(report)
        if isinstance(report, SteeringReport):
            self._is_at_rest = report.speed_mps is not None and abs(report.speed_mps) < AT_REST_MPS
        by_driver = False
        if self._is_owned[kind]:  # LIM-11: elsewhere the driver neither blocks nor overrides.
            is_held = _is_held(report)
            (self._held_by_driver.add if is_held else self._held_by_driver.discard)(kind)
            by_driver = self._follow(kind, report.override, is_held)
            if kind is BrakeReport:
                # A light foot is no override to the kit, yet it blocks engaging. Shown one, the vendor's
                # driver waits until the foot is right off, and is not refused just as the car gets free.
                self._awaits_foot = is_held and (self._is_at_rest or self._awaits_foot)
                by_driver |= self._awaits_foot and not self.client_is_obeyed
        bit_of(kind.__name__, "override").write(data, by_driver or self.shows_override)
        if not self.shows_override:
            return
        # The vendor's driver disregards an OVERRIDE with TMOUT. On old firmware it is a fault, and stays.
        if report.timeout:
            bit_of(kind.__name__, "timeout").write(data, False)
        for flag in ("pedals_enabled", "steering_enabled") if kind is UlcReport else ("enabled",):
            bit_of(kind.__name__, flag).write(data, False)

    def _follow(self, kind: type, is_set: bool, driver_acts: bool) -> bool:
        """Whether the real flag is to be shown."""
        if is_set and (kind not in self._latched or (driver_acts and kind in self._hidden)):
            self.overrides += 1
        (self._latched.add if is_set else self._latched.discard)(kind)
        if driver_acts or not is_set:
            self._hidden.discard(kind)
        return is_set and kind not in self._hidden


def _is_held(report: _ModuleReport) -> bool:
    if isinstance(report, SteeringReport):
        return not report.enabled and (
            report.torque_nm is None or abs(report.torque_nm) >= MAX_ENGAGE_TORQUE_NM
        )
    return not isinstance(report, UlcReport) and report.driver
