"""The charts are not stepped while all that they looked at stays the same. That must cost no reaction."""

import pytest

from dbw_supervisor.core.deciding.engine import Engine
from dbw_supervisor.policy import TurnSignal
from dbw_supervisor.protocol import SteeringReport
from tests.support.bench import Bench, cruise, ulc_cruise


def eventful_drive(policy):
    client = ulc_cruise(2) if policy == "ulc" else cruise
    bench = Bench.engaged(policy, speed_mps=2, client=client)
    bench.submit(TurnSignal(side="left"))
    bench.run(0.2, client)
    bench.run(0.3)  # The client dies.
    bench.car.faults.silence("throttle")
    bench.run(1.5)
    bench.alter(SteeringReport, override=True)
    bench.run(0.2)
    return bench.transitions, bench.timed()


@pytest.mark.parametrize("policy", ["default", "ulc"])
def test_skipping_steps_changes_no_transition_and_no_frame(policy, monkeypatch):
    transitions, frames = eventful_drive(policy)
    assert len(transitions) > 8
    monkeypatch.setattr(Engine, "_is_settled", lambda _: False)
    assert eventful_drive(policy) == (transitions, frames)
