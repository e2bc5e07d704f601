"""The Hypothesis state machine. Each rule draws plain actions, and the session records and performs them."""

from collections.abc import Callable, Collection

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from ...charts import Composition, load_charts
from ...policy import Policy, load_policy
from ...sim import CarConfig
from .actions import MAX_SECONDS, Action, longest_s
from .choices import Choices
from .manoeuvres import Manoeuvres
from .moves import Actions
from .scenario import MAX_ACTIONS, Scenario
from .session import Program, Session
from .starts import draw_car, draw_policy

# A start is cheap, and is the only quick way to be at speed. Short scenarios also fit Hypothesis's buffer.
STEPS = 8
SETTINGS = settings(
    stateful_step_count=STEPS, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


class SupervisorMachine(RuleBasedStateMachine):
    """Subclass it to set these attributes, or to add rules and invariants that use `self.rig`."""

    policy: Policy | str | None = "default"
    """None draws a valid policy for each scenario."""
    car: CarConfig | None = None
    """None draws the car, its firmware and its speed."""
    charts: Composition | None = None
    program: Program = Program()

    def __init_subclass__(cls) -> None:
        cls.TestCase.settings = SETTINGS

    def __init__(self) -> None:
        super().__init__()
        self._moves: Manoeuvres | None = None
        self._budget_s = MAX_SECONDS
        self._is_sound = True

    @property
    def rig(self) -> Session:
        return self.moves.session

    @property
    def moves(self) -> Manoeuvres:
        if self._moves is None:
            raise RuntimeError("the scenario has not started")
        return self._moves

    def missing_transitions(self) -> Collection[tuple[str, str]]:
        """What the manoeuvres should aim at."""
        return ()

    def perform(self, action: Action) -> None:
        """A scenario stays within the limits of its file."""
        if longest_s(action) <= self._budget_s and len(self.rig.actions) < MAX_ACTIONS:
            self._budget_s -= longest_s(action)
            self._is_sound = False
            self.rig.perform(action)
            self._is_sound = True

    @initialize(data=st.data())
    def start(self, data: st.DataObject) -> None:
        dice = Choices(data)
        policy = draw_policy(dice) if self.policy is None else load_policy(self.policy)
        car = self.car or draw_car(dice, policy)
        scenario = Scenario(policy, car, echo=dice.chance(0.25), charts=self.charts or load_charts())
        self._moves = Manoeuvres(dice, Session(scenario, self.program))

    def teardown(self) -> None:
        if self._moves is not None and self._is_sound:
            self.rig.finish()

    @rule()
    def manoeuvre(self) -> None:
        self._play(self.moves.manoeuvre(self.missing_transitions() if self.moves.dice.chance(0.5) else ()))

    @rule()
    def steered_manoeuvre(self) -> None:
        self._play(self.moves.manoeuvre(self.missing_transitions()))

    @rule()
    def engage_against_a_blocker(self) -> None:
        self._play(self.moves.engage_against_a_blocker())

    @rule()
    def misbehave(self) -> None:
        self._play(self.moves.misbehave())

    @rule()
    def change_client(self) -> None:
        moves = self.moves
        self._disturb(moves.dice.pick(moves.wild_client, moves.wild_client, moves.sane_client, moves.client))

    @rule()
    def command(self) -> None:
        self._disturb(self.moves.any_command)

    @rule()
    def request(self) -> None:
        self._disturb(self.moves.request)

    @rule()
    def driver(self) -> None:
        self._disturb(self.moves.dice.pick(self.moves.takeover, self.moves.takeover, self.moves.cabin))

    @rule()
    def module_fault(self) -> None:
        self._disturb(self.moves.module_fault)

    @rule()
    def bus_fault(self) -> None:
        self._disturb(self.moves.bus_fault)

    @rule()
    def outside_trouble(self) -> None:
        self._disturb(
            self.moves.dice.pick(self.moves.runtime_trouble, self.moves.runtime_trouble, self.moves.rival)
        )

    def _disturb(self, move: Callable[[], Actions]) -> None:
        """Mostly from somewhere deep, and otherwise on top of whatever has just happened."""
        moves = self.moves
        if moves.dice.chance(0.4 if self.rig.case.active else 0.75):
            self._play(moves.anywhere())
        self._play(move())
        self._play(moves.pause())
        if moves.dice.chance(0.25):
            self._play(moves.request())

    def _play(self, actions: Actions) -> None:
        for action in actions:
            if self.rig.has_exited:
                return
            self.perform(action)


SupervisorMachine.TestCase.settings = SETTINGS
