"""The programs that the live benchmarks start: `live_programs.py NAME PORT [ARGUMENT]`."""

import math
import sys
import time

import can

from dbw_supervisor import Brake, Guard, Steer, Throttle
from dbw_supervisor.protocol import database

PERIOD_S = 0.02
# After a takeover, requests that are closer than a second count as one.
ENGAGE_PERIOD_S = 1.1
OPTIONS = {"bitrate": 500_000, "sleep_after_open": 0}
DISABLE = can.Message(arbitration_id=0x064, data=bytes(8), is_extended_id=False)


def _drive(port: str, audit: str, *, busy: bool) -> None:
    with Guard.open("slcan", port, audit=audit, **OPTIONS) as guard:
        asked_at = -math.inf
        while True:
            began_at, status = time.monotonic(), guard.status
            if status.mode == "engaged":
                shortfall_mps = 10 + math.sin(began_at) - (status.vehicle.speed_mps or 0)
                guard.submit(Steer(angle_rad=0.1 * math.sin(began_at)))
                guard.submit(Brake(decel_mps2=0))
                guard.submit(Throttle(fraction=min(max(shortfall_mps * 0.3, 0), 0.5)))
            elif began_at - asked_at > ENGAGE_PERIOD_S and guard.reset() and not guard.status.blockers:
                asked_at = began_at
                guard.engage()
            while (left_s := began_at + PERIOD_S - time.monotonic()) > 0:
                time.sleep(left_s) if not busy else sum(range(1000))


def client(port: str, audit: str) -> None:
    """Three commands every 20 ms, and a new engagement whenever one is possible.

    It never brakes, since the brake would then stay on after a hand on the wheel.
    """
    _drive(port, audit, busy=False)


def busy_client(port: str, audit: str) -> None:
    """The same, but its Python never rests."""
    _drive(port, audit, busy=True)


def echo(port: str) -> None:
    """Answers each steering report that has OVERRIDE."""
    with can.Bus(port, "slcan", **OPTIONS) as bus:
        for frame in bus:
            if frame.arbitration_id == 0x065 and frame.data[7] & 0b10:
                bus.send(DISABLE)


def decoder(port: str) -> None:
    decode = database().decode_message
    with can.Bus(port, "slcan", **OPTIONS) as bus:
        for frame in bus:
            decode(frame.arbitration_id, frame.data)


def sleeper(port: str) -> None:
    with can.Bus(port, "slcan", **OPTIONS) as bus:
        due_at = time.monotonic()
        while True:
            due_at = max(due_at + PERIOD_S, time.monotonic())
            time.sleep(max(due_at - time.monotonic(), 0))
            bus.send(DISABLE)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
