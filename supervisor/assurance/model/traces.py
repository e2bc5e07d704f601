"""Finds shortest runs of the model, replays them on the real `Machines` and puts them into words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...charts import Inputs, Machines
from .encoding import Set
from .model import Given, Model

# In a healthy car these stay true. Every other input is false in a run unless the run needs it.
STEADY_INPUTS = ("fresh", "reports_enabled", "kit_identified")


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


class Run:
    """A run that grows by a step at a time. The runtime's machines take each step, not the model."""

    def __init__(self, model: Model, goal: Set) -> None:
        """Starts as a shortest run into a set that has a reachable member."""
        self._model = model
        depth = next(depth for depth, layer in enumerate(model.layers) if (layer & goal).satisfiable())
        goals = [goal]
        for _ in range(depth):
            goals.insert(0, model.sources(model.encoding.at_end(goals[0])))
        self.settings, _ = choose(model.start & goals[0], model.encoding.settings, {})
        self._machines = Machines(model.composition, self.settings)
        self._steps: list[Step] = []
        for following in goals[1:]:
            self.take(model.encoding.at_end(following), {})

    @property
    def state(self) -> Set:
        encoding = self._model.encoding
        states = (encoding.state(chart, state) for chart, state in self._machines.states.items())
        return encoding.policy(self.settings) & encoding.all_of(states)

    def take(self, steps: Set, given: Given) -> None:
        """Takes one of the steps, with inputs that meet `given`."""
        model, inputs = self._model, {}
        limited = (model.turns[model.encoding.sensing(chart)].moves_under(given[chart]) for chart in given)
        options = model.encoding.all_of([self.state, *limited, *(turn.moves for turn in model.turns), steps])
        for turn in model.turns[: len(model.composition.charts)]:
            chart = turn.chart.name
            earlier = self._steps[-1].inputs[chart] if self._steps else {}
            steady = {name: earlier.get(name, False) for name in STEADY_INPUTS}
            options &= turn.relation & given.get(chart, model.encoding.everything)
            inputs[chart], options = choose(options, turn.inputs, steady)
        self.feed(inputs)

    def feed(self, inputs: Inputs) -> None:
        transitions = tuple(
            f"{fired.chart} goes from {fired.source} to {fired.target} ({fired.edge.id}, {fired.edge.rule})"
            for fired in self._machines.step(inputs)
        )
        self._steps.append(Step(inputs, transitions, dict(self._machines.states)))

    def trace(self, shows: str) -> Trace:
        return Trace(shows, tuple(self._steps))


def choose(
    options: Set, variables: Mapping[str, Set], preferred: Mapping[str, bool]
) -> tuple[dict[str, bool], Set]:
    """Values for the variables, as preferred or else false where they can be, and the options then left."""
    values = {}
    for name, variable in variables.items():
        value = preferred.get(name, False)
        if not (options & (variable if value else ~variable)).satisfiable():
            value = not value
        options &= variable if value else ~variable
        values[name] = value
    return values, options
