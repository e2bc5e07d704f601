"""How well `calibrate` recovers random simulated cars from five minutes of manual driving.

The road has hills of 8 % and the sensors have a real car's noise. An error is of the value in the policy,
after rounding, and is positive on the cautious side.
"""

import random
import tempfile
from collections import defaultdict
from pathlib import Path

from dbw_supervisor import load_policy
from dbw_supervisor.analysis.calibrate import calibrate, read_drives
from dbw_supervisor.sim import CarConfig
from tests.analysis.calibrate.drives import Route, record_manual_drive, true_values

CARS = 10
SECONDS = 300


def run() -> list[dict]:
    errors: dict[str, list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(CARS):
            config = _random_car(seed)
            path = record_manual_drive(Path(folder, "drive.log"), config, Route(seed), SECONDS)
            for each in calibrate(read_drives([path]), load_policy("default")).estimates:
                if each.value is not None:
                    error = each.value / true_values(config)[each.quantity.name] - 1
                    errors[each.quantity.name].append(error if each.quantity.caution == "up" else -error)
    return [
        {"value": name, "cars": f"{len(found)} of {CARS}", "error": f"{min(found):+.1%} to {max(found):+.1%}"}
        for name, found in errors.items()
    ]


def _random_car(seed: int) -> CarConfig:
    uniform = random.Random(seed).uniform
    return (CarConfig.aviator if seed % 2 else CarConfig.mkz)(
        gear="drive",
        noise=1.0,
        seed=seed,
        understeer_rad_per_mps2=uniform(0.002, 0.009),
        tyre_radius_m=uniform(0.30, 0.40),
        brake_nm_per_mps2=uniform(450, 900),
        throttle_strength=uniform(0.75, 1.25),
    )
