"""Decides one claim. Each function gives a shortest counterexample, or None."""

from ...charts import Inputs
from ...core.deciding.engine import MAX_STEPS
from .claims import CanReach, Never, Settles, limits, read
from .interface import PULSES
from .model import Model
from .traces import Trace, inputs_between, replay, shortest_run


def find(model: Model, claim: Never) -> Trace | None:
    sets, given = model.sets, limits(model, claim)
    starts = sets.both(model.reachable, model.where(read(model, claim.before)))
    after = None if claim.after is None else model.where(read(model, claim.after))
    if after is not None:
        starts = sets.both(starts, model.predecessors(after, given))
    if not starts:
        return None
    run, state = shortest_run(model, starts)
    if after is not None:
        run.append(inputs_between(model, state, after, given, like=run[-1] if run else {}))
    return replay(model, claim.text, run)


def find_trap(model: Model, claim: CanReach) -> Trace | None:
    sets = model.sets
    free, grown = None, sets.both(model.reachable, model.where(read(model, claim.goal)))
    while grown not in (free, model.reachable):
        free = grown
        grown = sets.either(free, sets.both(model.reachable, model.predecessors(free)))
    trapped = sets.without(model.reachable, grown)
    return replay(model, claim.text, shortest_run(model, trapped)[0]) if trapped else None


def find_livelock(model: Model, claim: Settles) -> Trace | None:
    # Of the core's steps, the first has the pulses and the last must find the charts still.
    sets, too_many = model.sets, MAX_STEPS - 1
    senses = [turn for turn in model.turns if turn.phase == "sense"]
    no_pulses = {
        variable: 0
        for turn in senses
        for name, variable in turn.inputs.items()
        if name in PULSES.get(turn.chart.name, ())
    }
    moving = sets.both(model.reachable, sets.where(no_pulses))
    for _ in range(too_many):
        earlier, moving = moving, model.still_moving(moving)
        if moving == earlier:
            break
    if not moving:
        return None
    held = sets.pick(moving, [variable for turn in senses for variable in turn.inputs.values()])
    inputs: Inputs = {
        turn.chart.name: {name: bool(held[variable]) for name, variable in turn.inputs.items()}
        for turn in senses
    }
    run, _ = shortest_run(model, sets.given(moving, held))
    return replay(model, claim.text, [*run, *[inputs] * 4])
