"""Ordinary driving of the simulated car, over hills and through bends, by a person or by wire."""

import math
import random

from dbw_supervisor.policy import Brake, Steer, Throttle
from dbw_supervisor.recordings import format_candump
from dbw_supervisor.sim import SimulatedCar, response

START_S = 1_773_480_600.0
STEEPEST = 0.08


class Route:
    """Pull away, speed up, coast, brake to rest, and again: each time with other efforts."""

    def __init__(self, seed, *, top_mps=15.0, bends=True, brakes=True):
        self._random, self._top_mps, self._bends, self._brakes = random.Random(seed), top_mps, bends, brakes
        self._phase = self._random.uniform(0, math.tau)
        self._legs = self._pedals()
        next(self._legs)

    def at(self, time_s, car):
        """Sets the road's slope. Gives throttle, deceleration and lateral acceleration to ask for."""
        car.grade = STEEPEST * math.sin(time_s / 7 + self._phase)
        lateral_mps2 = 2.2 * math.sin(time_s * 0.9) if self._bends and car.speed_mps > 6 else 0.0
        return (*self._legs.send((time_s, car.speed_mps)), lateral_mps2)

    def _pedals(self):
        uniform = self._random.uniform
        time_s, speed_mps = yield
        while True:
            for throttle, decel_mps2, seconds, until_mps in (
                (uniform(0.07, 0.11), 0.0, 6.0, 4.0),
                (uniform(0.25, 0.6), 0.0, 8.0, self._top_mps),
                (uniform(0.1, 0.3), 0.0, 3.0, self._top_mps + 3),
                (0.0, 0.0, 2.0, math.inf),
                (0.0, uniform(0.8, 1.8) * self._brakes, 2.0, math.inf),
                (0.0, uniform(2.2, 3.6) * self._brakes, 12.0, None),
            ):
                end_s = time_s + seconds
                while time_s < end_s and (speed_mps > 0 if until_mps is None else speed_mps < until_mps):
                    time_s, speed_mps = yield throttle, decel_mps2


def record_manual_drive(path, config, route, seconds):
    """A candump log of a person's driving, with no supervisor on the bus."""
    car = SimulatedCar(config)
    with path.open("w") as file:
        for step in range(round(seconds / 0.01)):
            time_s = step * 0.01
            throttle, decel_mps2, lateral_mps2 = route.at(time_s, car)
            car.driver.press_throttle(throttle)
            car.driver.press_brake(decel_mps2 * config.brake_nm_per_mps2)
            car.driver.grab_wheel(max(-8, min(8, 2.5 * lateral_mps2 - car.wheel_angle_deg / 30)))
            file.writelines(format_candump(START_S + time_s, "can0", f) + "\n" for f in car.step(time_s))
    return path


def by_wire(route):
    """A client for a rig."""

    def client(rig):
        throttle, decel_mps2, lateral_mps2 = route.at(rig.now, rig.car)
        rig.submit(Steer(angle_rad=lateral_mps2 * 16 * (3 / max(rig.car.speed_mps, 6) ** 2 + 0.003)))
        rig.submit(Brake(decel_mps2=decel_mps2))
        rig.submit(Throttle(fraction=throttle))

    return client


def true_values(config):
    return {
        "understeer_rad_per_mps2": config.understeer_rad_per_mps2,
        "tyre_radius_m": config.tyre_radius_m,
        "torque_nm_per_mps2": config.brake_nm_per_mps2 / config.brake_strength,
        "response": config.brake_strength,
        "full_accel_mps2": response.THROTTLE_GAIN_MPS2 * config.throttle_strength,
        "full_power_w_per_kg": response.FULL_POWER_W_PER_KG * config.throttle_strength,
    }
