"""Random drives of the real supervisor, as the wire shows them."""

import random
from contextlib import suppress

from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.assurance.wire import WireMonitor
from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, TurnSignal, Ulc, load_policy
from dbw_supervisor.sim import CarConfig

MODULES = ("steering", "brake", "throttle")


def random_drive(policy_name, seed, steps=14):
    """The rig after the drive, and the times at which the client asked to let go."""
    rng, policy = random.Random(seed), load_policy(policy_name)
    speed_mps = rng.choice([0, 0, 2, 8, 20, 30])
    car = rng.choice([CarConfig.mkz, CarConfig.aviator])(
        gear="drive" if speed_mps else rng.choice(["park", "drive", "reverse"]),
        speed_mps=min(speed_mps, policy.engage.max_speed_mps * 0.9),
        wheel_angle_deg=rng.choice([0, 0, 40, -200, 490]),
        steering_firmware=rng.choice(["2.1.0", "2.3.0", "2.6.0"]),
        full_bus=False,
    )
    rig, asked = Rig(policy, car), []
    with suppress(TimeoutError):
        rig.wait_ready(2.5)
    for _ in range(steps):
        if not rig.status.active:
            rig.car.driver.let_go()
            rig.car.faults.clear()
            rig.car.driver.press_ok(0.06)
            rig.run(0.3)
            rig.reset()
            rig.core.engage(rig.now)
        rig.run(rng.uniform(0.01, 1.0), _client(rng, policy))
        if rng.random() < 0.5:
            _disturb(rng, rig, asked)
            rig.run(rng.uniform(0.01, 0.6), _client(rng, policy))
    return rig, asked


def judge(policy_name, rig, asked=(), guarded=True):
    monitor, found, asked = WireMonitor(load_policy(policy_name), guarded=guarded), [], list(asked)
    for time_s, _, frame in rig.wire:
        while asked and asked[0] <= time_s:
            monitor.asked(asked.pop(0))
        found += monitor.observe(time_s, frame.arbitration_id, bytes(frame.data))
    return found + list(monitor.finish(rig.now))


def _client(rng, policy):
    if rng.random() < 0.12:
        return None
    if policy.uses_ulc:
        turn = rng.choice([{"yaw_rate_radps": rng.gauss(0, 0.3)}, {"curvature_per_m": rng.gauss(0, 0.02)}])
        commands = [Ulc(speed_mps=rng.choice([-5, 0, 5, 44]), shift=True, leave_park=True, **turn)]
    else:
        commands = [
            Steer(angle_rad=rng.gauss(0, rng.choice([0.1, 1, 5]))),
            Throttle(fraction=rng.choice([0, 0.3, 1])),
            Brake(decel_mps2=rng.choice([0, 0, 1, 9])),
        ]
    return lambda rig: [rig.submit(command) for command in commands]


def _disturb(rng, rig, asked):
    driver, faults = rig.car.driver, rig.car.faults
    rng.choice(
        [
            driver.grab_wheel,
            driver.press_brake,
            driver.press_throttle,
            driver.press_cancel,
            lambda: driver.shift("neutral"),
            lambda: (asked.append(rig.now), rig.disengage()),
            lambda: (asked.append(rig.now), rig.stop()),
            lambda: rig.submit(Shift(gear=rng.choice(["drive", "reverse", "park"]))),
            lambda: rig.submit(Shift(gear="drive")),
            lambda: rig.submit(TurnSignal(side="left")),
            lambda: faults.silence(rng.choice((*MODULES, "gear"))),
            lambda: faults.drop_out(rng.choice(MODULES)),
            lambda: faults.flag(rng.choice(MODULES), "channel1"),
            faults.stick_wheel,
            faults.unknown_speed,
        ]
    )()
