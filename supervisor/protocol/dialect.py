"""How firmware versions differ on the wire, and which of them may be engaged."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .codes import BrakeKind, Module, Platform
from .identity import Firmware, Version
from .platforms import SUPPORTED_PLATFORMS, describe_platform

_CD4, _P5, _C1, _U6 = Platform.FORD_CD4, Platform.FORD_P5, Platform.FORD_C1, Platform.FORD_U6
_ALWAYS = dict.fromkeys(Platform, Firmware(0, 0, 0))

# The first firmware with each feature. Each platform numbers its own, and one left out never has it.
_TIMEOUT_BIT = _ALWAYS | {_CD4: Firmware(2, 0, 0)}
_BRAKE_UNITS = {_CD4: Firmware(2, 0, 7)}
_THROTTLE_PERCENT = _ALWAYS | {_CD4: Firmware(2, 0, 7)}
# No other boundary is known. Should the coarse step be wrong, the wheel turns slower than asked, not faster.
_COARSE_RATE = _ALWAYS | {_CD4: Firmware(2, 2, 0), _P5: Firmware(1, 1, 0)}
# To count on a chime that is not there would be a silent handover, so a U6's needs a policy's pin.
_ALERT = {_CD4: Firmware(2, 5, 0), _P5: Firmware(1, 4, 0), _C1: Firmware(1, 2, 0)}
_ULC_ACCELERATION = {
    _CD4: Firmware(2, 5, 3),
    _P5: Firmware(1, 4, 3),
    _C1: Firmware(1, 2, 3),
    _U6: Firmware(1, 0, 3),
}
_SIGNED_SPEED = {
    _CD4: Firmware(2, 6, 0),
    _P5: Firmware(1, 5, 0),
    _C1: Firmware(1, 3, 0),
    _U6: Firmware(1, 1, 0),
}
# These came with or after the two-bit BTYPE, and have no brake module whose number would tell its kind.
_WIDE_BRAKE_TYPE = (
    Platform.FORD_T6,
    Platform.FORD_CD5,
    Platform.FORD_GE1,
    Platform.FORD_P702,
    Platform.FORD_V3,
)

_BRAKE_KINDS = {Module.PEDAL_BRAKE: BrakeKind.PEDAL_EMULATOR, Module.ACC_BRAKE: BrakeKind.ACC_AEB}


@dataclass(frozen=True)
class Dialect:
    """What the bits mean on one kit. The defaults are the firmware of the datasheets."""

    brake_kind: BrakeKind | None = None
    """None leaves it to each brake report's BTYPE."""
    steering_rate_step_degps: int = 4
    signed_speed: bool = False
    has_alert: bool = False
    has_ulc_acceleration: bool = False
    wide_brake_type: bool = False
    """BTYPE has two bits and BC is bit 50. No version number is known for this, only some platforms."""
    legacy_modules: frozenset[Module] = frozenset()
    """The modules whose report has a connector fault in place of the timeout bit."""
    throttle_takes_percent: bool = True
    """Older firmware takes only the raw pedal position, which `throttle_pedal` gives."""

    @classmethod
    def of(cls, versions: Iterable[Version]) -> "Dialect":
        """The dialect of a kit. A module's last version counts, and unknown platforms are passed over."""
        kit = {version.module: version for version in versions if version.module and version.platform}
        brakes = [kind for module, kind in _BRAKE_KINDS.items() if module in kit]
        steering, throttle = kit.get(Module.STEERING), kit.get(Module.THROTTLE)
        return cls(
            brake_kind=brakes[0] if len(brakes) == 1 else None,
            steering_rate_step_degps=4 if steering is None or _has(steering, _COARSE_RATE) else 2,
            signed_speed=_has(steering, _SIGNED_SPEED),
            has_alert=_has(steering, _ALERT),
            has_ulc_acceleration=_has(steering, _ULC_ACCELERATION),
            wide_brake_type=any(version.platform in _WIDE_BRAKE_TYPE for version in kit.values()),
            legacy_modules=frozenset(module for module in kit if not _has(kit[module], _TIMEOUT_BIT)),
            throttle_takes_percent=throttle is None or _has(throttle, _THROTTLE_PERCENT),
        )


def unsupported_reason(version: Version) -> str | None:
    """Why this module must not be engaged, or None if its version is no obstacle."""
    name = f"the {version.module.replace('_', ' ')} module" if version.module else "a module"
    if version.platform is None or version.platform not in SUPPORTED_PLATFORMS:
        found = describe_platform(version.platform) if version.platform else "an unknown vehicle platform"
        supported = ", ".join(each.name for each in SUPPORTED_PLATFORMS)
        return f"{name} is for {found}; only {supported} are supported"
    if version.module is None:
        return None  # Nothing is sent to it, and its version numbers are its own.
    if version.module is Module.PEDAL_BRAKE and not _has(version, _BRAKE_UNITS):
        if version.platform not in _BRAKE_UNITS:
            return f"{name} has no firmware on {version.platform.name} that is known to work the brake lights"
        return (
            f"{name} has firmware {version.firmware}, which takes no torque requests and does not work the "
            f"brake lights by itself; update it to {_BRAKE_UNITS[version.platform]} or later"
        )
    if not _has(version, _TIMEOUT_BIT):
        return (
            f"{name} has firmware {version.firmware}, which does not report command timeouts; "
            f"update it to {_TIMEOUT_BIT[version.platform]} or later"
        )
    return None


def _has(version: Version | None, since: Mapping[Platform, Firmware]) -> bool:
    if version is None or version.platform is None or version.platform not in since:
        return False
    return version.firmware >= since[version.platform]
