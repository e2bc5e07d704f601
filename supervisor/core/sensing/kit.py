"""Identifies the kit on the bus, from its version and licence frames. BUS-1, BUS-2."""

from dataclasses import dataclass, replace

from ...policy import Policy, Reason, schema
from ...policy.decision import reason
from ...protocol import (
    DBW2_IDS,
    Dialect,
    Firmware,
    LicenceFeature,
    LicenceVin,
    Module,
    Platform,
    Version,
    describe_platform,
    unsupported_reason,
)
from ..status import KitInfo

BRAKES = (Module.PEDAL_BRAKE, Module.ACC_BRAKE)
VIN_PARTS = 3
# Three missed version frames: a brake module not heard for this long is not there.
VERSION_TIMEOUT_S = 3.5


@dataclass(frozen=True)
class Identity:
    platform: Platform
    dialect: Dialect
    geometry: schema.Vehicle


def _ask_for_geometry(platform: Platform) -> str:
    return (
        f"the policy gives no geometry in vehicles.{platform} for this {describe_platform(platform)}; "
        "measure the car, and add these lines to the policy:\n"
        "vehicles:\n"
        f"  {platform}:\n"
        "    wheelbase_m: METRES  # between the axles\n"
        "    steering_ratio: RATIO  # steering wheel angle per road wheel angle\n"
        "    understeer_rad_per_mps2: 0  # the cautious value, until you have calibrated it\n"
    )


class Kit:
    def __init__(self, policy: Policy) -> None:
        self._policy = policy
        self.forget()

    def forget(self) -> None:
        self.identity: Identity | None = None
        """What frames are sent for. Only `adopt` changes it, so it holds still through an engagement."""
        self.in_doubt = False
        """The version frames no longer say what they said when the kit was identified."""
        self.vin: str | None = None
        self.other_ids: set[int] = set()
        self.heard_at: dict[Module, float] = {}
        self._versions: dict[Module, Version] = {}
        self._licences: dict[Module | None, LicenceFeature] = {}
        self._vin_parts: dict[int, str] = {}
        self._finding: Identity | Reason | None = None

    def hear_version(self, module: Module, version: Version, now: float) -> bool:
        """Whether this is news."""
        self.heard_at[module] = now
        gone = [old for old in BRAKES if now - self.heard_at.get(old, now) > VERSION_TIMEOUT_S]
        replaced = gone if module in BRAKES else []
        if self._versions.get(module) == version and not replaced:
            return False
        for old in replaced:
            del self._versions[old], self.heard_at[old]
        self._versions[module] = version
        self._finding = self._identify()
        self.in_doubt = self.identity is not None and self._finding != self.identity
        return True

    def hear_licence(self, licence: LicenceFeature) -> None:
        self._licences[licence.sender] = licence

    def hear_vin(self, vin: LicenceVin) -> bool:
        """Whether this completes or changes the VIN."""
        if not vin.ready or self._vin_parts.get(vin.part) == vin.text:
            return False
        self._vin_parts[vin.part] = vin.text
        if len(self._vin_parts) == VIN_PARTS:
            self.vin = "".join(text for _, text in sorted(self._vin_parts.items()))
        return bool(self.vin)

    def adopt(self) -> bool:
        """Take up what the version frames now say. Whether that changed anything."""
        if isinstance(self._finding, Identity) and self._finding != self.identity:
            self.identity, self.in_doubt = self._finding, False
            return True
        return False

    @property
    def refusal(self) -> Reason | None:
        if isinstance(self._finding, Identity):
            return None
        return self._finding or reason("no_kit", self._describe_unknown_bus())

    @property
    def licensed(self) -> bool:
        return bool(self._licences) and all(each.ready and each.enabled for each in self._licences.values())

    @property
    def info(self) -> KitInfo:
        return KitInfo(
            firmware={str(module): str(version.firmware) for module, version in self._versions.items()},
            platform=self.identity.platform if self.identity else None,
            brake_kind=self.identity.dialect.brake_kind if self.identity else None,
            vin=self.vin,
        )

    def _identify(self) -> Identity | Reason:
        axes = self._policy.axes
        # The steering module is always needed: it reports the speed, the gear and the buttons.
        needed: dict[str, tuple[Module, ...]] = {"steering": (Module.STEERING,)}
        if axes.pedals != "none" or axes.brake_cancels:
            needed["brake"] = BRAKES
        if axes.pedals != "none":
            needed["throttle"] = (Module.THROTTLE,)
        versions: list[Version] = []
        for name, modules in needed.items():
            found = [self._versions[module] for module in modules if module in self._versions]
            if not found:
                return reason("no_kit", f"no version frame from the {name} module")
            if len(found) > 1:
                return reason("unsupported_kit", "both kinds of brake module are on the bus")
            if why := unsupported_reason(found[0]):
                return reason("unsupported_kit", why)
            versions += found
        return self._apply_pins(versions[0], Dialect.of(versions))

    def _apply_pins(self, steering: Version, dialect: Dialect) -> Identity | Reason:
        pins = self._policy.kit
        if pins.brake not in ("auto", dialect.brake_kind) and dialect.brake_kind is not None:
            return reason(
                "unsupported_kit", f"the brake is {dialect.brake_kind}, not the pinned {pins.brake}"
            )
        if pins.steering_firmware != "auto" and Firmware.parse(pins.steering_firmware) != steering.firmware:
            found, pinned = steering.firmware, pins.steering_firmware
            return reason("unsupported_kit", f"the steering firmware is {found}, not the pinned {pinned}")
        assert steering.platform is not None  # An unknown platform has been refused.
        geometry = getattr(self._policy.vehicles, steering.platform)
        if geometry is None:
            return reason("unsupported_kit", _ask_for_geometry(steering.platform))
        if pins.alert_bit != "auto":
            dialect = replace(dialect, has_alert=pins.alert_bit)
        if pins.signed_speed != "auto":
            dialect = replace(dialect, signed_speed=pins.signed_speed)
        return Identity(steering.platform, dialect, geometry)

    def _describe_unknown_bus(self) -> str:
        if self.other_ids & DBW2_IDS:
            return "the bus has ids of Dataspeed's next generation, DBW2, which is another protocol"
        if self.other_ids:
            return "the bus has traffic but no version frame (0x07F); a stock Ford bus looks like this"
        return "no version frame (0x07F) has been heard"
