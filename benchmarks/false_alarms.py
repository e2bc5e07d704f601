"""Counts the stops and faults in hours of ordinary driving, in simulated time. There should be none.

python -m benchmarks.false_alarms [HOURS [FIRST_SEED]]
"""

import math
import random
import sys
from concurrent.futures import ProcessPoolExecutor

from dbw_supervisor import Accelerate, Brake, Steer, Throttle, Ulc, load_policy
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.policy.limits import clamp
from dbw_supervisor.sim import CarConfig

from .figures import Figure

DRIVE_S = 120.0
POLICIES = ("default", "low-speed", "watchdog", "default", "ulc", "test-track", "steering-only")
STEEPEST = 0.12
PERIOD_S = 0.02


class Drive:
    """One seeded car, road and client. The client knows only what the status tells it."""

    def __init__(self, seed: int) -> None:
        self._random = draw = random.Random(seed)
        self.policy = load_policy(POLICIES[seed % len(POLICIES)])
        self._top_mps = min(self.policy.speed.max_mps, 34.0)
        start_mps = draw.choice((0, 0, 12, 30)) if self._top_mps > 30 else 0
        car = draw.choice((CarConfig.mkz, CarConfig.aviator))(
            gear="drive",
            speed_mps=start_mps,
            noise=1,
            seed=seed,
            brake_strength=draw.choice((0.75, 1, 1.25)),
            throttle_strength=draw.choice((0.75, 1, 1.25)),
            brake_lag_s=draw.uniform(0.3, 0.7),
            throttle_lag_s=draw.uniform(0.4, 0.9),
        )
        self.rig = Rig(self.policy, car)
        self._by_pedals = draw.random() < 0.5
        self._wanted_mps, self._grade, self._lateral_mps2 = float(start_mps), 0.0, 0.0
        self._curvature_per_m = self._integral_mps2 = 0.0
        self._brakes_hard = False

    def run(self, seconds: float) -> str | None:
        """What ended the engagement, if anything did."""
        rig = self.rig
        rig.wait_ready()
        rig.engage()
        while rig.now < seconds - PERIOD_S / 2 and rig.status.mode == "engaged":
            rig.run(min(self._choose_a_stretch(), seconds - rig.now), self._client)
            rig.car.faults.clear()
            rig.wire.clear()
        ended = rig.status.last_disengagement
        return ended and f"{self.policy.name} at {ended.time_s:.1f} s: {ended.detail}"

    def _choose_a_stretch(self) -> float:
        """Sets the road and the client's aim, and says how long they last."""
        draw, car = self._random, self.rig.car
        kind = draw.choice(("cruise", "cruise", "cruise", "stop", "emergency", "spin"))
        self._brakes_hard = kind == "emergency"
        if kind == "spin" and car.speed_mps > 2:
            car.faults.wheel_spin(draw.uniform(2, 8), draw.choice(("front", "rear", "both")))
            return draw.uniform(0.3, 1.5)
        if kind == "emergency":
            if draw.random() < 0.5:
                car.faults.abs_active(draw.uniform(3, 7))
            return draw.uniform(1, 4)
        self._wanted_mps = 0.0 if kind == "stop" else draw.choice((0.15, 0.4, 0.7, 1)) * self._top_mps
        self._grade = draw.choice((0, 0, STEEPEST, -STEEPEST, draw.uniform(-STEEPEST, STEEPEST)))
        self._lateral_mps2 = draw.choice((0, draw.uniform(-1.5, 1.5)))
        return draw.uniform(6, 18)

    def _client(self, rig: Rig) -> None:
        car = rig.car
        # A road's slope changes over tens of metres.
        reach = 0.004 * abs(car.speed_mps) * PERIOD_S
        car.grade = clamp(self._grade, car.grade - reach, car.grade + reach)
        speed_mps = rig.status.vehicle.speed_mps or 0.0
        wanted_per_m = self._lateral_mps2 / max(speed_mps, 5) ** 2
        self._curvature_per_m += (wanted_per_m - self._curvature_per_m) * PERIOD_S / 0.5
        if self.policy.uses_ulc:
            wanted_mps = 0.0 if self._brakes_hard else self._wanted_mps
            rig.submit(Ulc(speed_mps=wanted_mps, curvature_per_m=self._curvature_per_m))
            return
        rig.submit(Steer(angle_rad=14.8 * math.atan(2.85 * self._curvature_per_m)))
        accel_mps2 = -8.0 if self._brakes_hard else clamp(0.6 * (self._wanted_mps - speed_mps), -2.5, 2.0)
        if not self._wanted_mps:
            accel_mps2 = min(accel_mps2, -1.0)
        if self._by_pedals or self.policy.axes.pedals == "none":
            self._work_the_pedals(rig, accel_mps2, speed_mps)
        else:
            rig.submit(Accelerate(accel_mps2=accel_mps2))

    def _work_the_pedals(self, rig: Rig, accel_mps2: float, speed_mps: float) -> None:
        """A plain PI controller with a rough idea of the pedals."""
        self._integral_mps2 = clamp(self._integral_mps2 + 0.1 * accel_mps2 * PERIOD_S, -1.0, 1.0)
        effort_mps2 = accel_mps2 + self._integral_mps2
        if speed_mps < 1:
            effort_mps2 = min(effort_mps2, -2.5) if accel_mps2 < 0 else max(effort_mps2, 2.5)
        braking_mps2, fraction = max(-effort_mps2, 0), clamp(effort_mps2 * max(speed_mps, 3) / 40, 0, 1)
        if self.policy.axes.pedals == "none":  # The driver's foot, which stays off the brake: that cancels.
            rig.car.driver.press_throttle(fraction)
        else:
            rig.submit(Brake(decel_mps2=braking_mps2))
            rig.submit(Throttle(fraction=fraction))


def _alarm(seed: int) -> str | None:
    ended = Drive(seed).run(DRIVE_S)
    return ended and f"seed {seed}, {ended}"


def run(hours: float = 10.0, first_seed: int = 1000) -> list[Figure | str]:
    drives = math.ceil(hours * 3600 / DRIVE_S)
    with ProcessPoolExecutor() as pool:
        alarms = list(filter(None, pool.map(_alarm, range(first_seed, first_seed + drives))))
    return [
        *alarms,
        Figure(f"stops and faults in {drives} drives of {DRIVE_S:g} s", len(alarms), "", max_value=0),
    ]


if __name__ == "__main__":
    print(*run(*map(float, sys.argv[1:2]), *map(int, sys.argv[2:3])), sep="\n")
