"""From an override report on the bus to the last disabling frame on it, against a bare python-can echo."""

import tempfile
import time

from dbw_supervisor.protocol import Id, SteeringReport, decode

from .figures import Figure, percentile
from .live_rig import Adapter, LiveCar, plugged

SAMPLES = 200
ENGAGED_S = 0.1
ALL_MODULES = {Id.BRAKE_COMMAND, Id.THROTTLE_COMMAND, Id.STEERING_COMMAND}


def _pass(live: LiveCar, seconds: float) -> None:
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        live.transmit()
        live.listen()


def _one_override(live: LiveCar, answers: set[Id]) -> float:
    """Milliseconds until each of `answers` has come with EN=0."""
    live.car.driver.grab_wheel()
    reported_at, awaited = None, set(answers)
    while True:
        at, frames = live.transmit()
        if reported_at is None and any(
            isinstance(m := decode(f), SteeringReport) and m.override for f in frames
        ):
            reported_at = at
            live.car.driver.let_go()
        for at, _, frame in live.listen():
            if reported_at is not None and not getattr(decode(frame), "enable", True):
                awaited.discard(Id(frame.arbitration_id))
                if not awaited:
                    return (at - reported_at) * 1000


def _supervisor(adapter: Adapter) -> list[float]:
    live, samples = LiveCar(adapter), []
    while len(samples) < SAMPLES:
        _pass(live, ENGAGED_S)
        if live.car.steering.enabled and live.car.brake.enabled and live.car.throttle.enabled:
            _pass(live, ENGAGED_S)
            samples.append(_one_override(live, ALL_MODULES))
    return samples


def _echo(adapter: Adapter) -> list[float]:
    live, samples = LiveCar(adapter), []
    while not adapter.is_open:
        _pass(live, ENGAGED_S)
    for _ in range(SAMPLES):
        live.car.power_cycle()  # An echo cannot clear the override.
        _pass(live, ENGAGED_S)
        samples.append(_one_override(live, {Id.STEERING_COMMAND}))
    return samples


def run() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder, plugged("client", f"{folder}/audit.jsonl") as adapter:
        ours = _supervisor(adapter)
    with plugged("echo") as adapter:
        bare = _echo(adapter)
    return [
        Figure("override to release, median", percentile(ours, 0.5), "ms", percentile(bare, 0.5)),
        Figure("override to release, p99", percentile(ours, 0.99), "ms", percentile(bare, 0.99), 3, 2),
    ]
