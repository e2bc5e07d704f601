"""Decides one claim."""

from ...core.deciding.engine import MAX_STEPS
from .claims import CanReach, Claim, Ends, Never, Settles, limits, states
from .interface import PULSES
from .model import Model
from .traces import Run, Trace, choose
from .usage import find_dead


def refute(model: Model, claim: Claim) -> Trace | None:
    """A shortest counterexample, or None if the claim holds."""
    match claim:
        case Never():
            return _find_forbidden(model, claim)
        case Ends():
            return _find_endless(model, claim)
        case CanReach():
            return _find_trap(model, claim)
        case Settles():
            return _find_livelock(model, claim)
        case _:
            return find_dead(model)


def _find_forbidden(model: Model, claim: Never) -> Trace | None:
    before = states(model, claim.before)
    if claim.after is None:
        return Run(model, before).trace(claim.text) if (model.reachable & before).satisfiable() else None
    given, after = limits(model, claim), states(model, claim.after, model.encoding.end)
    starts = model.sources(before & after & model.under(given))
    if not starts.satisfiable():
        return None
    run = Run(model, starts)
    run.take(after, given)
    return run.trace(claim.text)


def _find_endless(model: Model, claim: Ends) -> Trace | None:
    given = limits(model, claim)
    allowed = model.under(given)
    earlier, endless = None, model.reachable & states(model, claim.during)
    while endless != earlier:
        earlier, endless = endless, model.sources(endless & model.into(endless) & allowed)
    if not endless.satisfiable():
        return None
    run, visited = Run(model, endless), []
    while run.state not in visited:
        visited.append(run.state)
        run.take(model.into(endless), given)
    return run.trace(claim.text)


def _find_trap(model: Model, claim: CanReach) -> Trace | None:
    earlier, free = None, model.reachable & states(model, claim.goal)
    while free not in (earlier, model.reachable):
        earlier, free = free, free | model.sources(model.into(free))
    return None if free == model.reachable else Run(model, model.reachable & ~free).trace(claim.text)


def _find_livelock(model: Model, claim: Settles) -> Trace | None:
    """Steps pairs of a state and inputs, holding the inputs. Those that take no transition drop out."""
    encoding, relations = model.encoding, [turn.relation for turn in model.turns]
    moves = encoding.any_of(
        encoding.any_of(encoding.state(chart.name, source) for source in edge.sources)
        & encoding.where(edge.condition)
        for chart in model.composition.charts.values()
        for edge in chart.edges
    )
    moving = model.reachable & encoding.all_of(
        ~variable
        for chart, inputs in encoding.inputs.items()
        for name, variable in inputs.items()
        if name in PULSES.get(chart, ())
    )
    # Of the core's steps, the first has the pulses and the last must find the charts still.
    for _ in range(MAX_STEPS - 1):
        earlier, moving = moving, model.successors(moving & moves, relations)
        encoding.collect_garbage()
        if moving == earlier:
            break
    if not moving.satisfiable():
        return None
    held = {}
    for chart, inputs in encoding.inputs.items():
        held[chart], moving = choose(moving, inputs, {})
    run = Run(
        model, moving.exists(encoding.all_of(v for each in encoding.inputs.values() for v in each.values()))
    )
    for _ in range(4):
        run.feed(held)
    return run.trace(claim.text)
