"""Makes up a scenario step by step, performing each action as it is drawn."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from ...charts import Composition, load_charts
from ...policy import Policy
from ...sim import CarConfig
from .actions import MAX_SECONDS, Action, Controller, longest_s
from .choices import Choices
from .drives import DRIVES, Drives
from .moves import Actions
from .scenario import MAX_ACTIONS, Scenario
from .session import Program, Session
from .starts import draw_car, draw_policy, draw_stack

# Most checks pause after a trouble, and a start is cheap. So most scenarios are short.
STEP_COUNTS = (1, 1, 1, 2, 2, 4)


@dataclass(frozen=True)
class Target:
    """What is being fuzzed. A policy or a car of None is drawn anew for each scenario."""

    policy: Policy | None = None
    car: CarConfig | None = None
    charts: Composition = field(default_factory=load_charts)
    program: Program = field(default_factory=Program)


class Generator:
    def __init__(self, target: Target, draw: Choices, missing: Collection[tuple[str, str]] = ()) -> None:
        """`missing` are the transitions to aim at."""
        policy = target.policy or draw_policy(draw)
        self._drive = draw.one_of(DRIVES) if draw.chance(0.2) else None
        car = target.car or draw_car(draw, policy, self._drive)
        gateway = None if target.program.needs else draw_stack(draw, policy)
        start = Scenario(policy, car, echo=draw.chance(0.25), charts=target.charts, gateway=gateway)
        self.session = Session(start, target.program)
        self.moves = Drives(draw, self.session)
        self._draw, self._missing = draw, missing
        self._budget_s = MAX_SECONDS
        if target.program.controller and draw.chance(0.5):  # It may well start before the kit does.
            self.perform(Controller(running=True))

    def run(self) -> None:
        """Raises `Finding`, as do the other methods."""
        steps = self._draw.one_of(STEP_COUNTS)
        if self._drive:
            self.play(self._drive.play(self.moves))
        for _ in range(steps // 2 if self._drive else steps):
            self.step()
        self.session.finish()

    def step(self) -> None:
        draw, moves = self._draw, self.moves
        if draw.chance(0.6):
            aimed = moves.manoeuvre(self._missing if draw.chance(0.4) else ())
            general = [moves.engage_against_a_blocker(), moves.misbehave(), moves.engage_again()]
            general += [moves.drop_a_topic()] * 3 * bool(self.session.stack)
            self.play(draw.pick(*[aimed] * 4, *[moves.meet_one_cause()] * 2, *general))
            return
        kinds = (
            (moves.wild_client, moves.wild_client, moves.sane_client, moves.client),
            (moves.topics if self.session.stack else moves.any_command,),
            (moves.any_command, moves.request),
            (moves.takeover, moves.takeover, moves.cabin),
            (moves.module_fault,),
            (moves.car_fault, moves.false_signal),
            (moves.bus_fault,),
            (moves.lose_a_report,),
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
