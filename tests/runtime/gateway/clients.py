"""The two habits of real clients, without I/O. They pack their own bits, and share no product code."""

import struct
from dataclasses import dataclass

import can

BRAKE, THROTTLE, STEERING, GEAR, SIGNAL, ULC, ULC_LIMITS = 0x60, 0x62, 0x64, 0x66, 0x68, 0x76, 0x77
MODULES = (BRAKE, THROTTLE, STEERING)
GEARS = {None: 0, "park": 1, "reverse": 2, "neutral": 3, "drive": 4, "low": 5}
SIDES = {None: 0, "left": 1, "right": 2}
EN, CLEAR, IGNORE = 0x01, 0x02, 0x04
REPORT_EN, REPORT_OVERRIDE, REPORT_FAULTS, REPORT_TMOUT = 0x01, 0x02, 0x38, 0x80
CANCEL_BUTTONS = 1 << 14 | 1 << 17 | 1 << 20


def frame(frame_id, data):
    return can.Message(arbitration_id=frame_id, data=data, is_extended_id=False)


def pedal_frame(frame_id, raw, flags, *, unit=0, low_bits=0, count=0):
    return frame(frame_id, struct.pack("<HBB3xB", raw, unit << 4 | low_bits, flags, count))


def steering_frame(angle_deg, flags, *, svel=0, count=0):
    return frame(STEERING, struct.pack("<hBB3xB", round(angle_deg * 10), flags, svel, count))


def bare_clear(frame_id):
    return frame(frame_id, {STEERING: b"\0\0\x02\0", GEAR: b"\x80"}.get(frame_id, b"\0\0\0\x02"))


@dataclass
class Plan:
    angle_deg: float = 0.0
    brake: float = 0.0
    throttle: float = 0.0
    gear: str | None = None
    side: str | None = None


class Timer:
    def __init__(self, period_s):
        self.period_s, self.due_at = period_s, 0.0

    def fires(self, now):
        if now + 1e-9 < self.due_at:
            return False
        self.due_at = now + self.period_s
        return True


class VendorDriver:
    """A frame for each ROS message. It drops out only for an OVERRIDE without TMOUT, a fault or cancel."""

    def __init__(self, period_s=0.02, *, counts=False, modules=MODULES, only_while_enabled=False):
        self.plan, self.wanted, self.counts, self.count = Plan(), False, counts, 0
        self.modules, self.only_while_enabled = modules, only_while_enabled
        self.overrides, self.faults = dict.fromkeys((*MODULES, GEAR), False), {}
        self.messages, self._clears = Timer(period_s), Timer(0.05)

    @property
    def enabled(self):
        return self.wanted and not any(self.overrides.values()) and not any(self.faults.values())

    def enable(self, now):
        self.wanted |= not any(self.faults.values())

    def disable(self):
        self.wanted = False

    def hear(self, report):
        was_enabled, command_id = self.enabled, report.arbitration_id - 1
        if command_id in MODULES:
            flags = report.data[7]
            self.overrides[command_id] = bool(flags & REPORT_OVERRIDE) and not (
                was_enabled and flags & REPORT_TMOUT
            )
            self.faults[command_id] = bool(flags & REPORT_FAULTS)
        elif command_id == GEAR:
            self.overrides[GEAR] = bool(report.data[0] & 0x08)
        if (was_enabled and not self.enabled) or (
            command_id == SIGNAL and int.from_bytes(report.data, "little") & CANCEL_BUTTONS
        ):
            self.wanted = False

    def step(self, now):
        frames, clears = [], self.wanted and any(self.overrides.values())
        if self._clears.fires(now) and clears:
            frames += [bare_clear(each) for each, is_set in self.overrides.items() if is_set]
        if self.messages.fires(now) and (self.enabled or not self.only_while_enabled):
            self.count = (self.count + self.counts) % 256
            frames += self.commands(EN * self.enabled | CLEAR * clears)
        return frames

    def commands(self, flags):
        plan, count = self.plan, self.count
        frames = [
            pedal_frame(BRAKE, round(plan.brake * 0xFFFF), flags, unit=2, low_bits=0x02, count=count),
            pedal_frame(THROTTLE, round(plan.throttle * 0xFFFF), flags, unit=2, count=count),
            steering_frame(plan.angle_deg, flags, count=count),
        ]
        frames = [each for each in frames if each.arbitration_id in self.modules]
        if self.enabled and plan.gear:  # Once, as one ROS message.
            frames.append(frame(GEAR, [GEARS[plan.gear]]))
            plan.gear = None
        if self.enabled and plan.side:
            frames.append(frame(SIGNAL, [SIDES[plan.side]]))
        return frames


class VendorUlc(VendorDriver):
    """The vendor's ULC node. It takes its enable from the driver beside it, which sends the CLEARs."""

    speed_mps, curvature_per_m, mode_bits = 0.0, 0.0, 0

    def commands(self, flags):
        bits = 0x01 | (0x18 if flags & EN else 0) | self.mode_bits
        command = struct.pack(
            "<hhB3x", round(self.speed_mps / 0.0025), round(self.curvature_per_m / 6.1e-6), bits
        )
        return [frame(ULC, command), frame(ULC_LIMITS, bytes([120, 240, 250, 250, 0, 0, 0, 0]))]


class Apollo:
    """Everything every 10 ms, with raw pedals and no CLEAR. It gives up on modules that stay overridden."""

    ENABLE_WAIT_S, PATIENCE_S = 0.4, 0.5

    def __init__(self, period_s=0.01, *, modules=MODULES):
        self.plan, self.enabled, self.modules = Plan(), False, modules
        self.overrides = dict.fromkeys(MODULES, False)
        self.messages, self._signals = Timer(period_s), Timer(0.05)
        self._give_up_at = 0.0

    def enable(self, now):
        self.enabled, self._give_up_at = True, now + self.ENABLE_WAIT_S

    def disable(self):
        self.enabled, self.plan = False, Plan()

    def hear(self, report):
        if report.arbitration_id - 1 in MODULES:
            self.overrides[report.arbitration_id - 1] = bool(report.data[7] & REPORT_OVERRIDE)

    def step(self, now):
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
                frame(GEAR, [GEARS[plan.gear]]),
            ]
        if self._signals.fires(now):
            frames.append(frame(SIGNAL, [SIDES[plan.side]]))
        return frames


HABITS = {"vendor": VendorDriver, "apollo": Apollo}
