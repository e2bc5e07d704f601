"""Samples what the car's reports say of its motion, ten times a second. This judges nothing."""

from collections import deque
from collections.abc import Callable
from math import copysign, inf
from typing import Any, NamedTuple

from ...protocol import Gear, Id, ParkingBrake, decode_data, throttle_fraction
from .view import SPEED_LASTS_S, BusView

SAMPLE_S = 0.0975
SENSOR_IDS = (Id.WHEEL_SPEEDS, Id.ACCELERATION, Id.BRAKE_INFO, Id.DRIVER_ASSIST)
# Longer than either pedal takes to have its whole effect.
HISTORY_S = 2.0

_DIRECTIONS = {Gear.DRIVE: 1, Gear.LOW: 1, Gear.REVERSE: -1}
_DOORS = ("door_driver", "door_passenger", "door_rear_left", "door_rear_right", "hood", "trunk")


class Sample(NamedTuple):
    """None is not reported. The pedals are as their modules report them."""

    time_s: float
    speed_mps: float | None
    wheels_radps: tuple[float, ...]
    travel: int
    """1 forwards, -1 backwards, 0 at rest or where the signals have no sign."""
    gear_direction: int
    felt_mps2: float | None
    """The accelerometer feels the engine and the brakes, and on a moving car not the slope."""
    by_wire: bool
    """A pedal module has control, and no foot is on a pedal."""
    throttle_asked: float
    throttle_excess: float
    brake_asked_mps2: float
    brake_shortfall_mps2: float
    is_braked: bool
    wheels_slip: bool
    intervention: str | None
    cabin_problem: str | None


class Motion:
    def __init__(self, view: BusView) -> None:
        self._view = view
        self._frames: dict[int, tuple[float, bytes]] = dict.fromkeys(SENSOR_IDS, (-inf, b""))
        self._is_signed = False
        self.samples: deque[Sample] = deque()

    def handler(self, frame_id: int) -> Callable[[float, bytes], None]:
        frames = self._frames

        def handle(time_s: float, data: bytes) -> None:
            frames[frame_id] = (time_s, data)

        return handle

    def sample(self, time_s: float) -> bool:
        """Take a sample if one is due. The history never spans a pause or a step of the clock."""
        samples = self.samples
        elapsed_s = time_s - samples[-1].time_s if samples else inf
        if 0 <= elapsed_s < SAMPLE_S:
            return False
        if not 0 <= elapsed_s < 3 * SAMPLE_S:
            samples.clear()
        samples.append(self._read(time_s))
        while time_s - samples[0].time_s > HISTORY_S + 2 * SAMPLE_S:
            samples.popleft()
        return True

    def last(self, seconds: float) -> list[Sample]:
        """The samples that cover this long, or none if the history is shorter."""
        since_s, covering = self.samples[-1].time_s - seconds, []
        for sample in reversed(self.samples):
            covering.append(sample)
            if sample.time_s <= since_s + SAMPLE_S / 2:
                return covering[::-1]
        return []

    def _sensor(self, frame_id: Id, time_s: float) -> Any:
        heard_s, data = self._frames[frame_id]
        return decode_data(frame_id, data) if abs(time_s - heard_s) < SPEED_LASTS_S else None

    def _report(self, name: str, time_s: float) -> Any:
        return (
            self._view.latest(name) if abs(time_s - self._view.reports[name].time_s) < SPEED_LASTS_S else None
        )

    def _read(self, time_s: float) -> Sample:
        view, nm_per_mps2 = self._view, self._view.policy.brake.torque_nm_per_mps2
        wheels, felt, info, assist = (self._sensor(frame_id, time_s) for frame_id in SENSOR_IDS)
        brake, throttle, gear, misc = (self._report(n, time_s) for n in ("brake", "throttle", "gear", "misc"))
        speed_mps = view.speed_mps if time_s - view.speed_at_s < SPEED_LASTS_S else None
        wheels_radps = tuple(each for each in wheels or () if each is not None)
        pedals = [each for each in (brake, throttle) if each]
        throttle_asked = throttle_fraction(throttle.command) if throttle and throttle.enabled else 0.0
        throttle_due = max(throttle_asked, throttle_fraction(throttle.input)) if throttle else 0.0
        asked_mps2 = brake.decel_mps2(brake.command, nm_per_mps2) if brake and brake.enabled else 0.0
        output_mps2 = brake.decel_mps2(brake.output, nm_per_mps2) if brake else 0.0
        return Sample(
            time_s=time_s,
            speed_mps=None if speed_mps is None else abs(speed_mps),
            wheels_radps=tuple(map(abs, wheels_radps)),
            travel=self._travel(speed_mps, wheels_radps),
            gear_direction=_DIRECTIONS.get(gear.gear, 0) if gear else 0,
            felt_mps2=felt.longitudinal_mps2 if felt else None,
            by_wire=any(each.enabled for each in pedals) and not any(each.driver for each in pedals),
            throttle_asked=throttle_asked,
            throttle_excess=throttle_fraction(throttle.output) - throttle_due if throttle else 0.0,
            brake_asked_mps2=asked_mps2,
            brake_shortfall_mps2=asked_mps2 - output_mps2,
            is_braked=bool(output_mps2 or (info and (info.torque_actual_nm or _parking_brake_is_on(info)))),
            wheels_slip=bool(info and (info.abs_active or info.stability_active or info.traction_active)),
            intervention=_intervention(info, assist),
            cabin_problem=self._cabin_problem(misc, info),
        )

    def _travel(self, speed_mps: float | None, wheels_radps: tuple[float, ...]) -> int:
        """Older firmware gives no sign, so positive means forwards only once a negative has come."""
        signed = self._view.codec.dialect.signed_speed
        reading = sum(wheels_radps) if wheels_radps and not signed else speed_mps or 0.0
        self._is_signed = self._is_signed or reading < 0
        return int(copysign(1, reading)) if reading and (signed or self._is_signed) else 0

    def _cabin_problem(self, misc: Any, info: Any) -> str | None:
        required = self._view.policy.engage
        if misc and not misc.fault_bus:
            if required.require_doors_closed and any(getattr(misc, door) for door in _DOORS):
                return "a door was open"
            if required.require_driver_belt and misc.belt_driver is False:
                return "the driver's belt was unbuckled"
        if info and required.require_parking_brake_off and _parking_brake_is_on(info):
            return "the parking brake was on"
        return None


def _parking_brake_is_on(info: Any) -> bool:
    return info.parking_brake is ParkingBrake.ON


def _intervention(info: Any, assist: Any) -> str | None:
    if assist and assist.aeb_braking:
        return "the car's emergency braking"
    if info and info.abs_active:
        return "ABS"
    return "stability control" if info and info.stability_active else None
