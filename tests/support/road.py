"""A bench with a whole, noisy car on a road, which keeps a trace of what the car really did."""

from typing import NamedTuple

import pytest

from dbw_supervisor.policy import Accelerate, Brake, Throttle, Ulc
from tests.support.bench import STRAIGHT, Bench

# Every policy and both brakes, but not every pair of them: a whole car is slow to simulate.
_DIRECT = [("default", "mkz"), ("low-speed", "aviator"), ("test-track", "aviator"), ("watchdog", "mkz")]
direct_pedals = pytest.mark.parametrize(("policy", "model"), _DIRECT)
with_pedals = pytest.mark.parametrize(("policy", "model"), [*_DIRECT, ("ulc", "mkz")])


class Sample(NamedTuple):
    time_s: float
    speed_mps: float
    accel_mps2: float
    lateral_mps2: float
    x_m: float


class Road(Bench):
    def __init__(self, policy="default", model="mkz", **car):
        super().__init__(policy, model, **{"full_bus": True, "noise": 1, "gear": "drive", **car})
        self.trace = []

    @classmethod
    def driving(cls, policy="default", model="mkz", *, speed_mps=10, settle_s=1, **car):
        """Engaged near this speed, or as near as the policy allows."""
        if policy == "low-speed":
            speed_mps = min(speed_mps, 1.8)
        road = cls.engaged(policy, model, speed_mps=speed_mps, **car)
        road.run(settle_s, road.keeps(speed_mps))
        assert road.mode == "engaged"
        return road.mark()

    @classmethod
    def held(cls, policy="default", model="mkz", *, grade=0, **car):
        """Engaged and at rest in gear, under the client's brake."""
        road = cls.engaged(policy, model, **car)
        road.run(1, road.brakes(3))
        road.car.grade = grade
        assert (road.mode, road.car.speed_mps) == ("engaged", 0)
        return road.mark()

    def keeps(self, speed_mps):
        """A client that holds a speed, under any policy."""

        def client(road):
            if road.policy.uses_ulc:
                road.submit(Ulc(speed_mps=speed_mps, curvature_per_m=0))
            else:
                road.submit(STRAIGHT)
                road.submit(Accelerate(accel_mps2=0.5 * (speed_mps - road.car.speed_mps)))

        return client

    def brakes(self, decel_mps2):
        return self._sends(Brake(decel_mps2=decel_mps2), 0)

    def throttles(self, fraction):
        return self._sends(Throttle(fraction=fraction), self.policy.speed.max_mps)

    def _sends(self, pedal, ulc_speed_mps):
        ulc = [Ulc(speed_mps=ulc_speed_mps, curvature_per_m=0)]
        commands = ulc if self.policy.uses_ulc else [STRAIGHT, pedal]
        return lambda road: [road.submit(command) for command in commands]

    def mark(self):
        self.trace = [self._sample()]
        return super().mark()

    def run(self, seconds, client=None):
        end = self.now + seconds
        while self.now < end - 1e-9:
            super().run(min(0.02, end - self.now), client)
            self.trace.append(self._sample())

    def _sample(self):
        car = self.car
        return Sample(self.now, car.speed_mps, car.accel_mps2, car.lateral_accel_mps2, car.position_m[0])

    def peak(self, field):
        return max(abs(getattr(sample, field)) for sample in self.trace)

    @property
    def moved_m(self):
        """The furthest that the car has been from where it was at the mark."""
        return max(abs(sample.x_m - self.trace[0].x_m) for sample in self.trace)

    @property
    def reaction_s(self):
        return self.status.last_disengagement.time_s - self.since

    def assert_heard_in_time(self):
        """Unless the policy's own warning says that its stops cannot be."""
        if not (self.policy.uses_ulc or self.policy.watchdog.count):
            self.assert_heard(self.status.last_disengagement.time_s)

    def assert_held(self, client=None):
        self.run_until(lambda: self.mode == "holding" and not self.car.speed_mps, 30, client)
        where = self.car.position_m
        self.run(1, client)
        assert (self.mode, self.car.position_m) == ("holding", where)
