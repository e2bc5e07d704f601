"""All of the core's work on a minute of engaged full-bus traffic, against cantools decoding that traffic."""

import math
import time
from collections.abc import Callable
from typing import Any

import can

from dbw_supervisor import Brake, Steer, Supervisor, Throttle, load_policy
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.protocol import database
from dbw_supervisor.sim import CarConfig

from .figures import Figure

DRIVE_S = 60.0
ROUNDS = 9

Call = tuple[str, tuple[Any, ...]]


class _Taped(Supervisor):
    """Keeps each call, so that the simulator's cost can be left out."""

    def __init__(self) -> None:
        super().__init__(load_policy("default"))
        self.calls: list[Call] = []

    def receive(self, frame: can.Message, now: float) -> None:
        self.calls.append(("receive", (frame, now)))
        super().receive(frame, now)

    def submit(self, command: Any, now: float) -> Any:
        self.calls.append(("submit", (command, now)))
        return super().submit(command, now)

    def engage(self, now: float) -> Any:
        self.calls.append(("engage", (now,)))
        return super().engage(now)

    def tick(self, now: float) -> list[can.Message]:
        self.calls.append(("tick", (now,)))
        return super().tick(now)


def _weave(rig: Rig) -> None:
    """All three commands every 20 ms, and always changing, so that few frames repeat."""
    effort = math.sin(math.tau * rig.now / 12)
    rig.submit(Steer(angle_rad=0.3 * math.sin(math.tau * rig.now / 6)))
    rig.submit(Brake(decel_mps2=max(-effort, 0) * 0.8))
    rig.submit(Throttle(fraction=max(effort, 0) * 0.3))


def tape_a_drive() -> tuple[list[Call], list[can.Message]]:
    """The calls that the core got, and every frame on the bus."""
    core = _Taped()
    rig = Rig(car=CarConfig.mkz(gear="drive", speed_mps=12), core=core)
    rig.wait_ready()
    rig.engage()
    rig.run(DRIVE_S, _weave)
    if rig.status.mode != "engaged":
        raise RuntimeError(f"the drive ended {rig.status.mode}")
    return core.calls, [each.frame for each in rig.wire]


def _seconds(calls: list[tuple[Callable[..., Any], tuple[Any, ...]]]) -> float:
    started = time.process_time()
    for function, arguments in calls:
        function(*arguments)
    return time.process_time() - started


def run() -> list[Figure]:
    (calls, frames), decode = tape_a_drive(), database().decode_message
    decoding = [(decode, (frame.arbitration_id, bytes(frame.data))) for frame in frames]
    core_s, cantools_s = math.inf, math.inf
    for _ in range(ROUNDS):
        core = Supervisor(load_policy("default"))
        core_s = min(core_s, _seconds([(getattr(core, name), arguments) for name, arguments in calls]))
        cantools_s = min(cantools_s, _seconds(decoding))
    return [Figure(f"core work on {len(frames):,} frames", core_s, "s", cantools_s, max_ratio=1.25)]
