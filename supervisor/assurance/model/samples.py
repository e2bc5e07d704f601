"""Picks a few valuations of a chart's inputs that stand for all, for a checker that takes one at a time.

Inputs matter only through the transition that they select and the claims whose `given` they meet. So in
every context, whatever some valuation does for a transition and a claim, one of the samples must do too.
"""

from collections.abc import Iterable

from .encoding import Set, join
from .model import Model
from .traces import choose
from .turns import Turn


def samples(model: Model, turn: Turn, state: str, givens: Iterable[Set]) -> list[dict[str, bool]]:
    encoding = model.encoding
    signals = (variable for emitted in encoding.signals for variable in emitted.values())
    context = encoding.all_of([*encoding.bits(turn.moment), *signals])
    here = encoding.state(turn.chart.name, state, turn.moment)
    guards = [guard for _, guard in turn.guards]
    conditions = dict.fromkeys((encoding.everything, *givens))
    goals = [here & guard & given for guard in (*guards, ~encoding.any_of(guards)) for given in conditions]
    chosen = []
    while goals := [goal for goal in goals if goal.satisfiable()]:
        # Serve as many goals as one valuation can, then strike out the contexts that it has served.
        valuations = encoding.everything
        for goal in goals:
            narrower = valuations & goal.exists(context)
            valuations = narrower if narrower.satisfiable() else valuations
        sample, valuation = choose(valuations, turn.inputs, {})
        chosen.append(sample)
        goals = [goal & ~join(goal, valuation, forget=turn.all_inputs) for goal in goals]
    return chosen
