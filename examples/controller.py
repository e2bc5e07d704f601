"""Drives from Park, round a left bend, and back to Park.

    dbw-supervisor sim local:car     # in one terminal
    python examples/controller.py    # in another

It follows a fixed route and sees nothing, so it is for the simulator only.
"""

import argparse
import sys
import time
from typing import NamedTuple

from dbw_supervisor import Accelerate, Brake, Guard, GuardError, PolicyError, Shift, Steer


class Leg(NamedTuple):
    ends_at_m: float
    speed_mps: float
    wheel_deg: float  # At the steering wheel. Left is positive.


ROUTE = [Leg(15, 6, 0), Leg(48, 6, 120), Leg(58, 6, 0)]


class Controller:
    """Call `step` every 20 ms with a `Guard`, or in a test with a `Rig`: both have `status` and `submit`."""

    def __init__(self, route: list[Leg] = ROUTE) -> None:
        self.route = route
        self.distance_m = 0.0
        self.done = False
        self.limits: dict[str, str] = {}
        """Each way in which the supervisor limited a command, by its code."""
        self._time_s: float | None = None

    def step(self, guard: Guard) -> None:
        status = guard.status
        speed_mps, gear = status.vehicle.speed_mps, status.vehicle.gear
        if speed_mps is None:  # What is unknown or stale is None. With no commands, the car is stopped.
            return
        if self._time_s is not None:
            self.distance_m += speed_mps * (status.time_s - self._time_s)
        self._time_s = status.time_s
        leg = next((leg for leg in self.route if self.distance_m < leg.ends_at_m), None)

        # Send steering and a pedal every time: if either stops coming, the supervisor stops the car.
        commands = [Steer.from_degrees(leg.wheel_deg if leg else 0)]
        if leg and gear == "drive":
            commands.append(Accelerate(accel_mps2=min(0.6 * (leg.speed_mps - speed_mps), 1.5)))
        else:
            commands.append(Brake(decel_mps2=2))
            # A shift is denied until the car is at rest with the brake on, so just ask again.
            commands.append(Shift(gear="drive" if leg else "park"))
        for command in commands:
            decision = guard.submit(command)
            if decision.verdict == "limited":
                self.limits.update({reason.code: reason.message for reason in decision.reasons})
        self.done = leg is None and gear == "park"


def main() -> None:
    parser = argparse.ArgumentParser(description="Drive a simulated car round a bend.")
    parser.add_argument("--car", default="car", help="the NAME in `dbw-supervisor sim local:NAME`")
    parser.add_argument("--policy", default="default", help="a shipped policy's name, or a file")
    parser.add_argument("--audit", help="a new file for the audit log")
    arguments = parser.parse_args()

    controller = Controller()
    with Guard.open("local", arguments.car, policy=arguments.policy, audit=arguments.audit) as guard:
        guard.wait_ready(timeout=10)
        if not (decision := guard.engage()):
            sys.exit(f"not engaged: {decision}")
        print("engaged", flush=True)
        while guard.status.mode == "engaged" and not controller.done:
            controller.step(guard)
            time.sleep(0.02)

        for message in controller.limits.values():
            print(f"limited: {message}")
        if not controller.done:
            status = guard.status
            print(f"{status.mode} after {controller.distance_m:.0f} m: {status.last_disengagement.detail}")
            sys.exit(1)
        print(f"parked after {controller.distance_m:.0f} m")


if __name__ == "__main__":
    try:
        main()
    except (GuardError, PolicyError, TimeoutError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted")
