"""Drives one situation with the real core, injects one fault, and records what the car truly did."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from ...charts import load_charts
from ...core import Supervisor, Transition
from ...protocol import COMMAND_PERIOD_S, Gear
from ..rig import Rig
from .client import Client
from .setup import Setup, SetupError
from .situations import Situation

WATCHED_S = 6.0
DRIVER_REACTS_S = 1.5
_SETTLED_S = 1.0
# An engine that pulls has built up by then.
_HELD_UNHEARD_S = 3.0
_ENGAGE_WITHIN_S = 0.9

_charts = cache(load_charts)


class Sample(NamedTuple):
    """Times are from the fault. All but `mode` is the simulated car's own state."""

    time_s: float
    mode: str
    speed_mps: float
    accel_mps2: float
    lateral_mps2: float
    position_m: tuple[float, float]
    travelled_m: float
    """Since the fault, positive the way that the client means to go."""
    braking_mps2: float
    throttle: float
    wheel_angle_deg: float
    steered_by_wire: bool
    braked_by_wire: bool
    gear: Gear
    gear_requested: Gear | None

    @property
    def is_being_stopped(self) -> bool:
        return self.mode in ("stopping", "holding")


@dataclass
class Trace:
    samples: list[Sample] = field(default_factory=list)
    chimes_s: list[float] = field(default_factory=list)
    transitions: list[Transition] = field(default_factory=list)
    """The system chart's, with times from the fault."""
    watchdog_fired: bool = False

    def has_stood(self, seconds: float) -> bool:
        recent = self.samples[-math.ceil(seconds / COMMAND_PERIOD_S) :]
        return self.samples[-1].time_s >= seconds and not any(each.speed_mps for each in recent)


class Drive(Rig):
    def __init__(self, setup: Setup, situation: Situation) -> None:
        car = replace(setup.car, gear=situation.gear, speed_mps=situation.start_mps, grade=situation.grade)
        super().__init__(car=car, core=Supervisor(setup.policy, charts=_charts(setup.statecharts)))
        self._setup, self._situation = setup, situation
        self.client = Client(setup, situation, self.car)
        self._is_killed = self._is_unpowered = False

    def kill_supervisor(self) -> None:
        self._is_killed = True

    def restart_kit(self) -> None:
        """Just after our frames, so that a report shows it before the next ones can hide it."""
        self.car.at(self.now + COMMAND_PERIOD_S / 4, self.car.power_cycle)

    def cut_power(self) -> None:
        """The kit forgets its commands, and neither hears nor reports."""
        self.car.power_cycle()
        self._is_unpowered = True

    def get_going(self) -> None:
        """Engage, and drive up to the moment of the fault."""
        while not (self.now and self.core.engage(self.now)):
            if self.now > _ENGAGE_WITHIN_S:
                reasons = "; ".join(blocker.message for blocker in self.status.blockers)
                raise SetupError(f"the car cannot be engaged for {self._situation.name!r}: {reasons}")
            self._beat()
            self.run(COMMAND_PERIOD_S)
        while self.now < self._situation.fault_at_s - COMMAND_PERIOD_S / 2:
            self._cycle()

    def watch(self, inject: Callable[["Drive"], object], seconds: float = WATCHED_S) -> Trace:
        """Until the time is up, the car is held, or a warned driver would have taken over."""
        trace, start_s = Trace(), self.now
        trace.samples.append(self._sample(0.0, 0.0))
        inject(self)
        while self.now - start_s < seconds and not self._is_over(trace):
            self._cycle()
            step_m = self._situation.direction * self.car.speed_mps * COMMAND_PERIOD_S
            trace.samples.append(self._sample(self.now - start_s, trace.samples[-1].travelled_m + step_m))
            trace.chimes_s = [time_s - start_s for time_s in self.car.chimes if time_s >= start_s]
        trace.transitions = [
            replace(each, time_s=each.time_s - start_s)
            for each in self.transitions
            if each.chart == "system" and each.time_s >= start_s
        ]
        trace.watchdog_fired = self.car.watchdog.source is not None
        return trace

    def _is_over(self, trace: Trace) -> bool:
        now = trace.samples[-1]
        if self.car.driver.brake_torque_nm:
            return now.time_s > _SETTLED_S
        if not trace.chimes_s:
            return now.mode == "holding" and trace.has_stood(_HELD_UNHEARD_S)
        if now.time_s < trace.chimes_s[0] + DRIVER_REACTS_S:
            return False
        return not now.braked_by_wire or trace.has_stood(_SETTLED_S)

    def _cycle(self) -> None:
        commands = self.client.commands(self.now)
        if self._is_killed:
            self.now += COMMAND_PERIOD_S
            self.car.step(self.now)
            return
        if self.client.failure != "dead":
            self._beat()
        for command in commands:
            self.submit(command)
        self.run(COMMAND_PERIOD_S)
        self.wire.clear()

    def _send(self) -> None:
        if self._is_unpowered:
            self.core.tick(self.now)
        else:
            super()._send()

    def _receive(self) -> None:
        if self._is_unpowered:
            self.car.step(self.now)
        else:
            super()._receive()

    def _beat(self) -> None:
        for name in self._setup.policy.heartbeats:
            self.heartbeat(name)

    def _sample(self, time_s: float, travelled_m: float) -> Sample:
        car = self.car
        mode = next(each.target for each in reversed(self.transitions) if each.chart == "system")
        return Sample(
            time_s,
            "dead" if self._is_killed else mode,
            car.speed_mps,
            car.accel_mps2,
            car.lateral_accel_mps2,
            car.position_m,
            travelled_m,
            car.braking_mps2,
            car.throttle_fraction,
            car.wheel_angle_deg,
            car.steering.enabled,
            car.brake.enabled,
            car.gear,
            car.shifter.requested,
        )
