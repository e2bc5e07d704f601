"""Shortest runs of the model, replayed on the real `Machines` and put into words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...charts import Inputs, Machines
from .model import Given, Model


@dataclass(frozen=True)
class Step:
    inputs: Inputs
    transitions: tuple[str, ...]
    states: dict[str, str]
    """After the step."""


@dataclass(frozen=True)
class Trace:
    """A run from the initial state, and what it shows."""

    shows: str
    steps: tuple[Step, ...] = ()

    def lines(self) -> Iterator[str]:
        yield self.shows
        earlier: set[str] = set()
        for number, step in enumerate(self.steps, 1):
            facts = {f"{c}.{name}" for c, inputs in step.inputs.items() for name in inputs if inputs[name]}
            changes = [
                f"now {truth}: {', '.join(sorted(names))}"
                for truth, names in (("true", facts - earlier), ("false", earlier - facts))
                if names
            ]
            yield f"Step {number}, {'; '.join(changes) or 'no input changes'}"
            yield from (f"  {text}" for text in step.transitions or ("nothing moves",))
            earlier = facts
        if self.steps:
            yield "At the end: " + ", ".join(f"{c} is {state}" for c, state in self.steps[-1].states.items())


def shortest_run(model: Model, goal: int) -> tuple[list[Inputs], int]:
    """The inputs of a shortest run into a set that is reachable, and the state at which it arrives."""
    sets = model.sets
    depth = next(depth for depth, layer in enumerate(model.layers) if sets.both(layer, goal))
    states = [model.pick_state(sets.both(model.layers[depth], goal))]
    for layer in reversed(model.layers[:depth]):
        states.insert(0, model.pick_state(sets.both(layer, model.predecessors(states[0]))))
    run: list[Inputs] = []
    for state, following in pairwise(states):
        run.append(inputs_between(model, state, following, {}, like=run[-1] if run else {}))
    return run, states[-1]


def inputs_between(model: Model, state: int, goal: int, given: Given, like: Inputs) -> Inputs:
    """Inputs that lead from one state into a set. Those that are free stay `like` they were, or false."""
    sets, goals = model.sets, [goal]
    for turn in reversed(model.turns[1:]):
        goals.insert(0, model.before_turn(turn, goals[0], given))
    state = model.start_step(state)
    inputs: dict[str, dict[str, bool]] = {chart: {} for chart in model.composition.charts}
    for turn, goal in zip(model.turns, goals, strict=True):
        chart = turn.chart.name
        options = sets.both(state, model.limit(turn, given))
        options = sets.union(
            sets.intersection((options, choice.guard, sets.given(goal, choice.effect)))
            for choice in turn.choices
        )
        for name, variable in turn.inputs.items():
            # Of all the inputs, only a fresh report is worth carrying over: the rest would be noise.
            value = name == "fresh" and like.get(chart, {}).get(name, False)
            if not sets.both(options, sets.where({variable: value})):
                value = not value
            options = sets.both(options, sets.where({variable: value}))
            inputs[chart][name] = value
        state = model.after_turn(turn, state, {chart: options})
    return inputs


def replay(model: Model, shows: str, run: Sequence[Inputs]) -> Trace:
    machines, steps = Machines(model.composition, model.settings), []
    for inputs in run:
        transitions = tuple(
            f"{fired.chart} goes from {fired.source} to {fired.target} ({fired.edge.id}, {fired.edge.rule})"
            for fired in machines.step(inputs)
        )
        steps.append(Step(inputs, transitions, dict(machines.states)))
    return Trace(shows, tuple(steps))
