"""Models the vendor's ROS driver and Apollo as they behave on the bus. They share none of our logic."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass

import can

from .frames import (
    BRAKE,
    CLEAR,
    EN,
    GEAR,
    MODULES,
    SIGNAL,
    STEERING,
    THROTTLE,
    bare_clear,
    gear_frame,
    pedal_frame,
    signal_frame,
    steering_frame,
    ulc_frame,
    ulc_limits_frame,
)

# Byte 7 of a module's report, and byte 0 of the gear's.
REPORT_OVERRIDE, REPORT_FAULTS, REPORT_TMOUT, GEAR_DRIVER = 0x02, 0x38, 0x80, 0x08
# In the report of buttons and doors: CNCL, RES/CNCL or GAP+; and SET- together with GAP-.
CANCEL_BUTTONS = 1 << 14 | 1 << 17 | 1 << 20
ENABLE_BUTTONS = 1 << 19 | 1 << 21
ULC_CURVATURE, ULC_ENABLES = 0x01, 0x18


@dataclass
class Plan:
    """What the stack asks for. The pedals are fractions of their range."""

    angle_deg: float = 0.0
    brake: float = 0.0
    throttle: float = 0.0
    gear: str | None = None
    side: str | None = None


class Timer:
    def __init__(self, period_s: float) -> None:
        self.period_s, self.due_at = period_s, 0.0

    def fires(self, now: float) -> bool:
        if now + 1e-9 < self.due_at:
            return False
        has_slipped = now - self.due_at >= self.period_s
        self.due_at = (now if has_slipped else self.due_at) + self.period_s
        return True


class Client(ABC):
    """A stack on the gateway's client bus. Change `plan` and `modules` at any time."""

    def __init__(self, period_s: float, modules: Collection[int]) -> None:
        self.plan, self.modules, self.messages = Plan(), modules, Timer(period_s)

    @property
    @abstractmethod
    def enabled(self) -> bool:
        """Whether it believes that it drives."""

    @abstractmethod
    def enable(self, now: float) -> None: ...

    @abstractmethod
    def disable(self) -> None: ...

    @abstractmethod
    def hear(self, report: can.Message) -> None: ...

    @abstractmethod
    def step(self, now: float) -> list[can.Message]:
        """The frames that are due."""


class VendorDriver(Client):
    """A frame for each ROS message. It drops out only for an OVERRIDE without TMOUT, a fault or cancel.

    `modules` are the topics that the stack publishes, and `switched_on` those whose messages say `enable`.
    """

    def __init__(
        self,
        period_s: float = 0.02,
        *,
        counts: bool = False,
        modules: Collection[int] = MODULES,
        only_while_enabled: bool = False,
    ) -> None:
        super().__init__(period_s, modules)
        self.switched_on: Collection[int] = MODULES
        self.only_while_enabled, self.counts = only_while_enabled, counts
        self.wanted, self.count = False, 0
        self.overrides = dict.fromkeys((*MODULES, GEAR), False)
        self.faults = dict.fromkeys(MODULES, False)
        self.clears = Timer(0.05)

    @property
    def enabled(self) -> bool:
        return self.wanted and not any(self.overrides.values()) and not any(self.faults.values())

    def enable(self, now: float = 0.0) -> None:
        self.wanted |= not any(self.faults.values())

    def disable(self) -> None:
        self.wanted = False

    def hear(self, report: can.Message) -> None:
        was_enabled, command_id = self.enabled, report.arbitration_id - 1
        if command_id in MODULES and len(report.data) == 8:
            flags = report.data[7]
            is_unused = was_enabled and flags & REPORT_TMOUT
            self.overrides[command_id] = bool(flags & REPORT_OVERRIDE) and not is_unused
            self.faults[command_id] = bool(flags & REPORT_FAULTS)
        elif command_id == GEAR and report.data:
            self.overrides[GEAR] = bool(report.data[0] & GEAR_DRIVER)
        buttons = int.from_bytes(report.data, "little") if command_id == SIGNAL else 0
        if (was_enabled and not self.enabled) or buttons & CANCEL_BUTTONS:
            self.disable()
        elif buttons & ENABLE_BUTTONS == ENABLE_BUTTONS:
            self.enable()

    def step(self, now: float) -> list[can.Message]:
        frames, clears = [], self.wanted and any(self.overrides.values())
        if self.clears.fires(now) and clears:
            frames += [bare_clear(each) for each, is_set in self.overrides.items() if is_set]
        if self.messages.fires(now) and (self.enabled or not self.only_while_enabled):
            self.count = (self.count + self.counts) % 256
            frames += self.commands(clears)
        return frames

    def commands(self, clears: bool) -> list[can.Message]:
        plan, count = self.plan, self.count
        flags = {each: EN * (self.enabled and each in self.switched_on) | CLEAR * clears for each in MODULES}
        frames = [
            pedal_frame(THROTTLE, round(plan.throttle * 0xFFFF), flags[THROTTLE], unit=2, count=count),
            steering_frame(plan.angle_deg, flags[STEERING], count=count),
            pedal_frame(BRAKE, round(plan.brake * 0xFFFF), flags[BRAKE], unit=2, low_bits=0x02, count=count),
        ]
        frames = [each for each in frames if each.arbitration_id in self.modules]
        if self.enabled and plan.gear:  # Once, as one ROS message.
            frames.append(gear_frame(plan.gear))
            plan.gear = None
        if self.enabled and plan.side:
            frames.append(signal_frame(plan.side))
        return frames


class VendorUlc(VendorDriver):
    """The vendor's ULC node. It takes its enable from the driver beside it, which sends the CLEARs."""

    speed_mps, curvature_per_m, mode_bits = 0.0, 0.0, 0
    limits: tuple[float, ...] = ()
    """As `ulc_limits_frame` takes them."""

    def commands(self, clears: bool) -> list[can.Message]:
        bits = ULC_CURVATURE | ULC_ENABLES * self.enabled | self.mode_bits
        frames = [ulc_frame(self.speed_mps, self.curvature_per_m, bits)]
        return [*frames, ulc_limits_frame(*self.limits)] if self.limits else frames


class Apollo(Client):
    """Everything every 10 ms, with raw pedals and no CLEAR. It gives up on modules that stay overridden.

    `modules` are those that it enables.
    """

    ENABLE_WAIT_S, PATIENCE_S = 0.4, 0.5

    def __init__(self, period_s: float = 0.01, *, modules: Collection[int] = MODULES) -> None:
        super().__init__(period_s, modules)
        self.overrides = dict.fromkeys(MODULES, False)
        self._signals, self._is_enabled, self._give_up_at = Timer(0.05), False, 0.0

    @property
    def enabled(self) -> bool:
        return self._is_enabled

    def enable(self, now: float) -> None:
        self._is_enabled, self._give_up_at = True, now + self.ENABLE_WAIT_S

    def disable(self) -> None:
        self._is_enabled, self.plan = False, Plan()

    def hear(self, report: can.Message) -> None:
        if report.arbitration_id - 1 in MODULES and len(report.data) == 8:
            self.overrides[report.arbitration_id - 1] = bool(report.data[7] & REPORT_OVERRIDE)

    def step(self, now: float) -> list[can.Message]:
        if not any(self.overrides[each] for each in self.modules):
            self._give_up_at = now + self.PATIENCE_S
        elif self.enabled and now >= self._give_up_at:
            self.disable()
        plan, frames = self.plan if self.enabled else Plan(), []
        flags = {each: EN * (self.enabled and each in self.modules) for each in MODULES}
        if self.messages.fires(now):
            brake = round((0.175 + plan.brake * 0.151) * 0xFFFF) if plan.brake else 0
            throttle = round((0.166 + plan.throttle * 0.634) * 0xFFFF) if plan.throttle else 0
            frames += [
                pedal_frame(BRAKE, brake, flags[BRAKE], low_bits=int(plan.brake > 0)),
                pedal_frame(THROTTLE, throttle, flags[THROTTLE]),
                steering_frame(plan.angle_deg, flags[STEERING], svel=100),
                gear_frame(plan.gear),
            ]
        if self._signals.fires(now):
            frames.append(signal_frame(plan.side))
        return frames


HABITS: dict[str, type[VendorDriver | Apollo]] = {"vendor": VendorDriver, "apollo": Apollo}
