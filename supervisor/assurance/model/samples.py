"""A few valuations of a chart's inputs that stand for all of them, for a checker that takes one at a time.

Inputs matter only through the transition that they select and the claims whose `given` they meet. So in
every context, whatever some valuation does for a transition and a claim, one of the samples must do too.
"""

from collections.abc import Iterable

from .model import Model, Turn
from .sets import EVERYTHING


def samples(model: Model, turn: Turn, state: str, givens: Iterable[int]) -> list[dict[int, int]]:
    sets, inputs = model.sets, turn.inputs.values()
    context = set(model.variables.values()) - set(inputs)
    here = model.in_states({turn.chart.name: state})
    conditions = dict.fromkeys((EVERYTHING, *givens))
    goals = [
        sets.intersection((here, choice.guard, given)) for choice in turn.choices for given in conditions
    ]
    chosen: list[dict[int, int]] = []
    while goals := [goal for goal in goals if goal]:
        # Serve as many goals as one valuation can, then strike out the contexts that it has served.
        valuations = EVERYTHING
        for goal in goals:
            valuations = sets.both(valuations, sets.forget(goal, context)) or valuations
        chosen.append(sets.pick(valuations, inputs))
        goals = [sets.without(goal, sets.given(goal, chosen[-1])) for goal in goals]
    return chosen
