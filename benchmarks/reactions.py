"""Measures how soon the supervisor reacts to a car that misbehaves, and how far the car goes.

Each row is the worst of both brakes, pedals a quarter weaker and stronger than calibrated, and the speeds or
slopes that it names. Time is simulated, so the figures are the same on any machine.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from dbw_supervisor import Accelerate, Brake, Command, Steer, Throttle
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.sim import CarConfig

STRAIGHT = Steer(angle_rad=0)


class Outcome(NamedTuple):
    reaction_s: float
    distance_to_reaction_m: float
    distance_m: float
    speed_gained_mps: float
    lateral_mps2: float


def _cars(policy: str = "default", **car: Any) -> Iterator[Rig]:
    """Engaged, and keeping their speed or braked at rest."""
    for model, strength in itertools.product((CarConfig.mkz, CarConfig.aviator), (0.75, 1.25)):
        config = model(gear="drive", noise=1, brake_strength=strength, throttle_strength=strength, **car)
        rig = Rig(policy, config)
        rig.wait_ready()
        rig.engage()
        keeps = Accelerate(accel_mps2=0) if config.speed_mps else Brake(decel_mps2=4)
        rig.run(2, lambda rig, keeps=keeps: (rig.submit(STRAIGHT), rig.submit(keeps)))
        yield rig


def _watch(
    rig: Rig, commands: list[Command], seconds: float, reacted: Callable[[], object] | None = None
) -> Outcome:
    """Until the car stands after the reaction, or for `seconds`."""
    car, began_s, start_mps = rig.car, rig.now, abs(rig.car.speed_mps)
    reacted = reacted or (lambda: rig.status.mode != "engaged")
    reaction_s = to_reaction_m = math.inf
    distance_m = gained_mps = lateral_mps2 = 0.0
    while rig.now < began_s + seconds and (car.speed_mps or rig.now < began_s + reaction_s + 2):
        rig.run(0.02, lambda rig: [rig.submit(command) for command in commands])
        distance_m += abs(car.speed_mps) * 0.02
        gained_mps = max(gained_mps, abs(car.speed_mps) - start_mps)
        lateral_mps2 = max(lateral_mps2, abs(car.lateral_accel_mps2))
        if reaction_s == math.inf and reacted():
            reaction_s, to_reaction_m = rig.now - began_s, distance_m
    return Outcome(reaction_s, to_reaction_m, distance_m, gained_mps, lateral_mps2)


def _faulty(
    inject: Callable[[Any], object], commands: list[Command], seconds: float, speed_mps: float
) -> Iterator[Outcome]:
    for rig in _cars(speed_mps=speed_mps):
        inject(rig.car.faults)
        yield _watch(rig, commands, seconds)


def _stop_downhill() -> Iterator[Outcome]:
    for rig in _cars(speed_mps=15, grade=-0.2):
        rig.stop()
        yield _watch(rig, [STRAIGHT], 20, lambda rig=rig: rig.car.accel_mps2 < -1.8)


def _hold_on_a_hill() -> Iterator[Outcome]:
    for grade in (0.25, -0.25):
        for rig in _cars():
            rig.stop()
            rig.run(2, lambda rig: (rig.submit(STRAIGHT), rig.submit(Brake(decel_mps2=0))))
            rig.car.grade = grade
            yield _watch(rig, [STRAIGHT], 6, lambda rig=rig: rig.car.braking_mps2 > 2.5)


def _speed_limit_downhill() -> Iterator[Outcome]:
    for rig in _cars("low-speed", grade=-0.08):
        coasts = [STRAIGHT, Brake(decel_mps2=0)]
        rig.run_until(
            lambda rig=rig: rig.car.speed_mps >= 5,
            30,
            lambda rig, coasts=coasts: list(map(rig.submit, coasts)),
        )
        yield _watch(rig, coasts, 10, lambda rig=rig: rig.car.braking_mps2 > 0)


def _roll_back() -> Iterator[Outcome]:
    for grade in (0.08, 0.2):
        for rig in _cars(grade=grade):
            rests = [STRAIGHT, Brake(decel_mps2=0)]
            rig.run_until(
                lambda rig=rig: rig.car.speed_mps, 10, lambda rig, rests=rests: list(map(rig.submit, rests))
            )
            yield _watch(rig, rests, 10)


def run() -> Iterator[dict[str, str]]:
    cruise, swerve = [STRAIGHT, Throttle(fraction=0.05)], [Steer.from_degrees(180), Throttle(fraction=0.2)]
    rows = {
        "speed reads 0 at 30 m/s": _faulty(
            lambda f: f.wrong_value("steering", "speed_mps", 0), swerve, 1.5, 30
        ),
        "throttle stuck at 60 %, 10 m/s": _faulty(lambda f: f.stuck_throttle(0.6), cruise, 20, 10),
        "engine pulls at 60 %, 10 m/s": _faulty(lambda f: f.runaway_engine(0.6), cruise, 20, 10),
        "dead brake asked for 2 m/s², 10 m/s": _faulty(
            lambda f: f.dead_brake(), [STRAIGHT, Brake(decel_mps2=2)], 2, 10
        ),
        "stop from 15 m/s down 20 %": _stop_downhill(),
        "hold, and the slope becomes 25 %": _hold_on_a_hill(),
        "low-speed reaches its limit down 8 %": _speed_limit_downhill(),
        "pedals at rest up 8 % and 20 %": _roll_back(),
    }
    for name, outcomes in rows.items():
        worst = Outcome(*map(max, zip(*outcomes, strict=True)))
        yield {"case": name, **{field: f"{value:.2f}" for field, value in worst._asdict().items()}}
