"""Drives that leave an audit log, and ways to read and forge one."""

import json
import math
from contextlib import contextmanager

from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.audit import AuditedSupervisor, LogReader
from dbw_supervisor.audit.calls import unpack
from dbw_supervisor.audit.chain import Chain
from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, TurnSignal, load_policy
from dbw_supervisor.sim import CarConfig

START_WALL_S = 1_773_480_600.0  # 2026-03-14T09:30:00Z


def policy_with(name="default", **audit):
    policy = load_policy(name)
    return policy.model_copy(update={"audit": policy.audit.model_copy(update=audit)})


@contextmanager
def audited(path, policy=None, car=None, *, start_wall_s=START_WALL_S, simulated=True, **options):
    """A rig whose wall clock follows its simulated time."""
    rigs = []

    def wall_clock():
        return start_wall_s + (rigs[0].now if rigs else 0.0)

    policy = policy or load_policy("default")
    core = AuditedSupervisor(policy, path, wall_clock=wall_clock, simulated=simulated, **options)
    rigs.append(Rig(car=car, core=core))
    try:
        yield rigs[0]
    finally:
        core.close(60)


def rolling(speed_mps=5.0):
    return CarConfig.mkz(gear="drive", speed_mps=speed_mps)


def hold(rig):
    rig.submit(Steer(angle_rad=0.0))
    rig.submit(Brake(decel_mps2=1.0))


def weave(rig):
    steer(rig, 0.6 * math.sin(rig.now))


def steer(rig, angle_rad):
    rig.submit(Steer(angle_rad=angle_rad))
    rig.submit(Brake(decel_mps2=0.0))
    rig.submit(Throttle(fraction=0.25 if rig.car.speed_mps < 7 else 0.04))


def short_drive(rig, seconds=1.0):
    """Needs a rolling car."""
    rig.wait_ready()
    assert rig.engage()
    rig.run(seconds, weave)
    rig.disengage()
    rig.run(0.2)


def eventful_drive(rig, cruise_s=1.0, swerve_rad=9.0):
    """From Park: a limit, a denial, and a disengagement each by the driver, the supervisor and the kit."""
    driver = rig.car.driver
    rig.wait_ready()
    assert rig.engage()
    rig.run(0.3, hold)
    assert rig.submit(Shift(gear="drive"))
    rig.run(1.0, hold)
    rig.run(cruise_s, weave)
    rig.submit(TurnSignal(side="left"))
    assert not rig.submit(Shift(gear="reverse"))
    rig.run(0.8, lambda rig: steer(rig, swerve_rad))
    rig.run(cruise_s / 2, weave)
    driver.press_brake(900)
    rig.run(0.3 + cruise_s / 8, weave)
    driver.let_go()
    rig.run(0.7)
    assert rig.engage()
    rig.run(cruise_s, weave)
    rig.run(0.7 + cruise_s / 2)
    assert rig.status.mode in ("stopping", "holding")
    driver.press_brake(900)
    rig.run(0.3)
    driver.let_go()
    rig.run(0.7)
    assert rig.engage()
    rig.run(cruise_s, weave)
    rig.car.faults.flag("steering", "channel1")
    rig.run(0.6, weave)
    driver.press_brake(900)
    rig.run(0.4 + cruise_s / 4)


def records(path, *events):
    return [record for record in LogReader(path) if not events or record["event"] in events]


def calls(path):
    return [call for record in records(path, "calls") for call in unpack(record["packed"])]


def rechained(lines, signer=None):
    """What a forger makes of records: numbered and hashed anew."""
    chain, forged = Chain(signer), []
    for line in lines:
        fields = dict(line) if isinstance(line, dict) else json.loads(line)
        for name in ("seq", "hash", "signature"):
            fields.pop(name, None)
        forged.append(chain.line(fields.pop("event"), fields))
    return b"".join(forged)
