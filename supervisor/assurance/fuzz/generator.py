"""Makes up a scenario step by step, performing each action as it is drawn."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import lru_cache

from ...charts import Composition, load_charts
from ...policy import Policy
from ...sim import CarConfig
from .actions import MAX_SECONDS, Action, Controller, longest_s
from .chime_plays import ChimePlays
from .choices import Choices
from .drives import Drives
from .encounters import Encounters
from .engaging_plays import EngagingPlays
from .manoeuvres import Manoeuvres
from .moves import Actions
from .plays import PLAYS, Play
from .scenario import MAX_ACTIONS, Scenario
from .session import Program, Session
from .stack_plays import StackPlays
from .starts import draw_car, draw_policy, draw_stack

# After the opening play. Most checks pause after a trouble, and a start is cheap, so there are mostly none.
FURTHER_STEPS = (*[0] * 12, 1, 1, 3)


@dataclass(frozen=True)
class Target:
    """What is being fuzzed. A policy or a car of None is drawn anew for each scenario."""

    policy: Policy | None = None
    car: CarConfig | None = None
    charts: Composition = field(default_factory=load_charts)
    program: Program = field(default_factory=Program)


class Repertoire(Encounters, EngagingPlays, ChimePlays, Manoeuvres, Drives, StackPlays):
    """Every move and every play."""


@lru_cache(maxsize=1024)
def _aimed_at(transition: tuple[str, str]) -> frozenset[Play]:
    return frozenset(play for play in PLAYS if play.aims_at(transition))


class Generator:
    def __init__(self, target: Target, draw: Choices, missing: Collection[tuple[str, str]] = ()) -> None:
        """`missing` are the transitions to aim at."""
        policy, may_have_a_stack = target.policy or draw_policy(draw), not target.program.needs
        self._draw, self._budget_s = draw, MAX_SECONDS
        self._plays = [
            each for each in PLAYS if each.suits(policy) and each.needs_a_stack <= may_have_a_stack
        ]
        self._opening = self._draw_play(missing)
        car = target.car or draw_car(draw, policy, self._opening)
        gateway = draw_stack(draw, policy, self._opening) if may_have_a_stack else None
        start = Scenario(policy, car, echo=draw.chance(0.25), charts=target.charts, gateway=gateway)
        self._plays = [each for each in self._plays if gateway or not each.needs_a_stack]
        self.session = Session(start, target.program)
        self.moves = Repertoire(draw, self.session)
        if target.program.controller and draw.chance(0.5):  # It may well start before the kit does.
            self.perform(Controller(running=True))

    def _draw_play(self, missing: Collection[tuple[str, str]] = ()) -> Play:
        if missing and self._draw.chance(0.08):
            wanted = frozenset().union(*map(_aimed_at, missing))
            if aimed := [each for each in self._plays if each in wanted]:
                return self._draw.one_of(aimed)
        return self._draw.deal("plays", [each for each in self._plays for _ in range(each.times)])

    def run(self) -> None:
        """Raises `Finding`, as do the other methods."""
        self.play(PLAYS[self._opening](self.moves))
        for _ in range(self._draw.one_of(FURTHER_STEPS)):
            self.play(self.moves.pause())
            self.step()
        self.play(self.moves.closing())
        self.session.finish(closing_s=0.0)

    def step(self) -> None:
        """Any play or trouble, from wherever the scenario has got to."""
        draw, moves = self._draw, self.moves
        if draw.chance(0.4):
            self.play(PLAYS[draw.one_of(self._plays)](moves))
            return
        kinds = (
            (moves.wild_client, moves.wild_client, moves.sane_client, moves.client),
            (moves.topics if self.session.stack else moves.any_command,),
            (moves.any_command, moves.request),
            (moves.takeover, moves.takeover, moves.cabin),
            (moves.module_fault,),
            (moves.car_fault, moves.false_signal),
            (moves.bus_fault,),
            (moves.runtime_trouble, moves.runtime_trouble, moves.rival),
        )
        self.disturb(draw.one_of(draw.one_of(kinds)))

    def disturb(self, move: Callable[[], Actions]) -> None:
        """Mostly from somewhere deep, and otherwise on top of whatever has just happened."""
        if self._draw.chance(0.4 if self.session.scene.active else 0.9):
            self.play(self.moves.anywhere())
        self.play(move())
        self.play(self.moves.pause())
        if self._draw.chance(0.25):
            self.play(self.moves.request())

    def play(self, actions: Actions) -> None:
        for action in actions:
            if self.session.has_exited:
                return
            self.perform(action)

    def perform(self, action: Action) -> None:
        """A scenario stays within the limits of its file."""
        if longest_s(action) <= self._budget_s and len(self.session.actions) < MAX_ACTIONS:
            self._budget_s -= longest_s(action)
            self.session.perform(action)
