"""Freezes a sample of this release's log: `python -m tests.audit.frozen.make`, just before the release.

A sample is never made again. The private key is thrown away. `format-1.jsonl` is the sample of 0.1.0.
"""

import shutil
import tempfile
from pathlib import Path

from dbw_supervisor.audit import generate_key
from dbw_supervisor.audit.records import product_version
from dbw_supervisor.policy import Accelerate, Steer, load_policy
from dbw_supervisor.sim import CarConfig
from tests.audit.drives import audited

HERE = Path(__file__).parent
POLICY = {
    "format_version": 1,
    "name": "remote",
    "extends": "default",
    "heartbeats": {"remote": {"timeout_s": 0.3}},
}


def drive(rig):
    """A client that accelerates, and an operator's emergency stop."""

    def client(rig):
        rig.core.heartbeat("remote", rig.now)
        rig.submit(Steer(angle_rad=0.1))
        rig.submit(Accelerate(accel_mps2=0.5))

    rig.run(0.5, client)
    assert rig.engage()
    rig.run(1.0, client)
    rig.core.stop(rig.now, emergency=True, by="operator")
    rig.run(2.5, client)


if __name__ == "__main__":
    log = HERE / f"release-{product_version()}.jsonl"
    with tempfile.TemporaryDirectory() as folder:
        key = Path(folder, "key")
        public_key = generate_key(key)
        car = CarConfig.mkz(gear="drive", speed_mps=8)
        with audited(log, load_policy(POLICY), car, key=key, software="planner 1.4.2") as rig:
            drive(rig)
        shutil.copy(public_key, log.with_suffix(".key.pub"))
