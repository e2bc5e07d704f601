"""Decides one claim: finds the states from which it fails, and then a run that shows how."""

from ...core.deciding.engine import MAX_STEPS
from .claims import CanReach, Claim, Ends, Never, NothingDead, Settles
from .encoding import Set
from .interface import PULSES
from .model import Model
from .traces import Run, Trace, choose
from .usage import find_dead


def refute(model: Model, claim: Claim) -> Trace | None:
    """A shortest counterexample, or None if the claim holds."""
    if isinstance(claim, NothingDead):
        return find_dead(model)
    failing = failing_states(model, claim)
    if not failing.satisfiable():
        return None
    if isinstance(claim, Settles):
        return _show_livelock(model, failing).trace(claim.text)
    run, words = Run(model, failing), model.vocabulary
    if isinstance(claim, Never) and claim.after is not None:
        run.take(words.after(claim.after), words.given(claim.given))
    if isinstance(claim, Ends):
        visited = []
        while run.state not in visited:
            visited.append(run.state)
            run.take(model.encoding.at_end(failing), words.given(claim.given))
    return run.trace(claim.text)


def failing_states(model: Model, claim: Never | Ends | CanReach | Settles) -> Set:
    """Reachable states. For `Settles`, each is paired with the inputs under which it fails."""
    words = model.vocabulary
    match claim:
        case Never(after=None):
            return model.reachable & words.states(claim.before)
        case Never(after=str(after)):
            return model.sources(words.states(claim.before) & words.after(after), words.given(claim.given))
        case Ends():
            return _endless(model, claim)
        case CanReach():
            return _trapped(model, claim)
        case _:
            return _restless(model)


def _endless(model: Model, claim: Ends) -> Set:
    given = model.vocabulary.given(claim.given)
    earlier, endless = None, model.reachable & model.vocabulary.states(claim.during)
    while endless != earlier:
        earlier, endless = endless, endless & model.sources(model.encoding.at_end(endless), given)
    return endless


def _trapped(model: Model, claim: CanReach) -> Set:
    earlier, free = None, model.reachable & model.vocabulary.states(claim.goal)
    while free not in (earlier, model.reachable):
        earlier, free = free, free | model.sources(model.encoding.at_end(free))
    return model.reachable & ~free


def _restless(model: Model) -> Set:
    """Steps pairs of a state and inputs, holding the inputs. Gives those that still take a transition."""
    encoding = model.encoding
    moves = encoding.any_of(
        encoding.any_of(encoding.state(chart.name, source) for source in edge.sources)
        & encoding.where(edge.condition)
        for chart in model.composition.charts.values()
        for edge in chart.edges
    )
    pairs = model.reachable & encoding.all_of(
        ~variable
        for chart, inputs in encoding.inputs.items()
        for name, variable in inputs.items()
        if name in PULSES.get(chart, ())
    )
    # Of the core's steps, the first has the pulses and the last must find the charts still.
    for _ in range(MAX_STEPS - 2):
        pairs = model.successors(pairs, holding_inputs=True)
        encoding.collect_garbage()
        if not (pairs & moves).satisfiable():
            break
    return pairs & moves


def _show_livelock(model: Model, moving: Set) -> Run:
    held = {}
    for chart, inputs in model.encoding.inputs.items():
        held[chart], moving = choose(moving, inputs, {})
        moving = moving.exists(model.encoding.all_of(inputs.values()))
    run = Run(model, moving)
    for _ in range(4):
        run.feed(held)
    return run
