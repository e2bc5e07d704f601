"""The model against the running code."""

import random

import pytest

from dbw_supervisor.assurance.model import possible_transitions
from dbw_supervisor.assurance.model.interface import PULSES
from dbw_supervisor.assurance.model.subject import Subject
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.charts import Machines, load_charts
from dbw_supervisor.core.deciding.engine import Engine
from dbw_supervisor.core.deciding.states import chart_settings
from dbw_supervisor.policy import Brake, Shift, Steer, TurnSignal, load_policy

# How often an input is true, so that a walk spends its time engaged and not faulted.
ODDS = {"fresh": 0.99, "reports_enabled": 0.98, "kit_identified": 0.98, "engage_requested": 0.5}
ODDS |= {"reset_requested": 0.3, "stop_requested": 0.05, "at_rest": 0.3}
CALM = ("watchdog", "steering", "brake", "throttle", "ulc", "system")


def random_inputs(composition, rng):
    return {
        name: {
            each: rng.random() < ODDS.get(each, 0.01 if name in CALM else 0.5) for each in chart.spec.inputs
        }
        for name, chart in composition.charts.items()
    }


@pytest.mark.parametrize("name", ["default", "ulc", "watchdog"])
def test_the_model_and_the_machines_agree_on_a_random_walk(name):
    composition, policy, rng = load_charts(), load_policy(name), random.Random(name)
    model = Subject.of(composition, policy).model()
    machines, taken, modes = Machines(composition, chart_settings(policy)), set(), set()
    encoding, earlier = model.encoding, model.start
    for _ in range(600):
        inputs = random_inputs(composition, rng)
        given = {
            chart: encoding.all_of(bit if inputs[chart][name] else ~bit for name, bit in bits.items())
            for chart, bits in encoding.inputs.items()
        }
        taken |= {(fired.chart, fired.edge.id) for fired in machines.step(inputs)}
        state = encoding.all_of(encoding.state(chart, name) for chart, name in machines.states.items())
        assert model.sources(earlier & encoding.at_end(state), given) == earlier
        assert (
            model.successors(earlier & encoding.all_of(given.values()), holding_inputs=True)
            .imp(state)
            .valid()
        )
        earlier = state
        modes.add(machines.states["system"])
    assert modes >= set(composition.charts["system"].spec.states) - {"offline"}
    assert taken <= possible_transitions(composition, policy)


def test_possible_transitions_depend_on_the_policy_and_the_instance():
    possible = possible_transitions(load_charts(), load_policy("steering-only"))
    assert {("steering", "stray"), ("brake", "leave_to_driver"), ("system", "stop_without_brake")} <= possible
    assert possible.isdisjoint({("brake", "enable"), ("system", "stop"), ("shift", "request")})


def test_the_core_holds_a_pulse_for_the_first_step_only(monkeypatch):
    """The one assumption that the proof makes of inputs."""
    settlings, step, settle = [], Machines.step, Engine.settle

    def spy_on_settle(self, *arguments):
        settlings.append([])
        return settle(self, *arguments)

    def spy_on_step(self, inputs):
        settlings[-1].append(
            {name for chart, names in PULSES.items() for name in names if inputs[chart][name]}
        )
        return step(self, inputs)

    def client(rig):
        rig.submit(Steer(angle_rad=0))
        rig.submit(Brake(decel_mps2=2))

    monkeypatch.setattr(Engine, "settle", spy_on_settle)
    monkeypatch.setattr(Machines, "step", spy_on_step)
    rig = Rig()
    rig.wait_ready()
    rig.engage()
    for command in (TurnSignal(side="left"), TurnSignal(side="none"), Shift(gear="drive")):
        rig.run(0.5, client)
        rig.submit(command)
    rig.run(1.5, client)
    rig.stop()
    rig.stop(emergency=True)
    rig.run(1)
    rig.reset()
    rig.core.chime(rig.now)
    rig.run(1)
    rig.disengage()
    rig.run(0.5)
    rig.engage()
    rig.run(2)
    rig.reset()
    rig.car.driver.shift("neutral")
    rig.run(1)

    first = set().union(*(steps[0] for steps in settlings if len(steps) > 1))
    assert first == {name for names in PULSES.values() for name in names}
    assert not any(pulses for steps in settlings for pulses in steps[1:])
