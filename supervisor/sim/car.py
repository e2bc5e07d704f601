"""The simulated car as its users see it: frames in, frames out, and things to look at."""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import can

from ..protocol import Dialect, Gear, Side
from .config import MAX_GRADE, CarConfig, within
from .kit import Kit
from .timing import SLACK_S, TICK_S
from .wire import Wire


class SimulatedCar:
    """It has no clock or thread, and its noise is seeded: the same calls give the same frames.

    Every time is in seconds on the caller's clock. The car powers up at the first `step` or `receive`
    and moves in 10 ms ticks from there, so its behaviour does not depend on how often it is stepped.
    """

    def __init__(self, config: CarConfig | None = None) -> None:
        self.config = config or CarConfig()
        self.dialect = replace(Dialect.of(self.config.versions), wide_brake_type=self.config.wide_brake_type)
        self._kit = kit = Kit(self.config)
        self._wire = Wire(kit, self.dialect)
        self.driver, self.faults = kit.driver, kit.faults
        self.brake, self.throttle, self.steering = kit.pedals.brake, kit.pedals.throttle, kit.steering.module
        self.watchdog, self.shifter, self.ulc = kit.watchdog, kit.shifter, kit.ulc
        self.chimes = kit.chime.starts
        self.chime_causes = kit.chime.causes
        self.now = 0.0
        self._started_at: float | None = None
        self._ticks = 0
        self._outbox: list[can.Message] = []
        self._script: list[tuple[float, int, Callable[[], object]]] = []
        self._order = itertools.count()

    def receive(self, frame: can.Message, now: float) -> None:
        """Hear a frame. Anything but a command is ignored."""
        self._advance(now)
        self._wire.receive(frame, self.now)

    def step(self, now: float) -> list[can.Message]:
        """Every frame due by `now` that has not been handed out yet, stamped with its own time."""
        self._advance(now)
        frames, self._outbox = self._outbox, []
        return frames

    @property
    def next_deadline(self) -> float:
        """When `step` next has work to do."""
        if self._started_at is None or self._outbox:
            return self.now
        return self._started_at + self._ticks * TICK_S

    def at(self, time_s: float, action: Callable[[], object]) -> None:
        """Call `action()` at the first tick from `time_s` on: `car.at(2.0, car.driver.press_brake)`."""
        if not math.isfinite(time_s):
            raise ValueError(f"time_s must be finite, not {time_s}")
        heapq.heappush(self._script, (time_s, next(self._order), action))

    def power_cycle(self) -> None:
        """Restart every module, which disarms the watchdog. The car rolls on, and injected faults stay."""
        self._kit.power_up()
        self._wire.power_up()

    @property
    def grade(self) -> float:
        """The road's rise over run, positive uphill ahead. It may be set at any time."""
        return self._kit.chassis.grade

    @grade.setter
    def grade(self, grade: float) -> None:
        self._kit.chassis.grade = within("grade", grade, -MAX_GRADE, MAX_GRADE)

    @property
    def speed_mps(self) -> float:
        """Negative when moving backwards."""
        return self._kit.chassis.speed_mps

    @property
    def accel_mps2(self) -> float:
        return self._kit.chassis.accel_mps2

    @property
    def braking_mps2(self) -> float:
        """What the brakes are being asked for, by anyone, moving or not."""
        return self._kit.pedals.braking_mps2

    @property
    def throttle_fraction(self) -> float:
        """What the engine is being given, by anyone."""
        return self._kit.pedals.throttle_fraction

    @property
    def wheel_angle_deg(self) -> float:
        return self._kit.steering.wheel.angle_deg

    @property
    def wheel_rate_degps(self) -> float:
        return self._kit.steering.wheel.rate_degps

    @property
    def lateral_accel_mps2(self) -> float:
        return self._kit.chassis.lateral_accel_mps2

    @property
    def yaw_rate_radps(self) -> float:
        return self._kit.chassis.yaw_rate_radps

    @property
    def heading_rad(self) -> float:
        return self._kit.chassis.heading_rad

    @property
    def position_m(self) -> tuple[float, float]:
        """Ahead of, and to the left of, where the car started."""
        return self._kit.chassis.x_m, self._kit.chassis.y_m

    @property
    def gear(self) -> Gear:
        return self.shifter.gear

    @property
    def turn_signal(self) -> Side:
        return self._kit.turn_signal

    @property
    def chiming(self) -> bool:
        return self._kit.chime.sounding(self.now)

    def _advance(self, now: float) -> None:
        if not math.isfinite(now):
            raise ValueError(f"now must be finite, not {now}")
        if self._started_at is None:
            self._started_at = self.now = now
        while (due := self._started_at + self._ticks * TICK_S) <= now + SLACK_S:
            self.now = due
            while self._script and self._script[0][0] <= due + SLACK_S:
                heapq.heappop(self._script)[2]()
            self._ticks += 1
            self._kit.tick(due)
            self._wire.transmit(due, self._outbox)
            self.driver.tick()
        self.now = max(self.now, now)
