"""Offers the generator as a Hypothesis state machine, to which users add rules and invariants."""

from collections.abc import Iterator
from contextlib import contextmanager

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from ...charts import Composition, load_charts
from ...policy import Policy, load_policy
from ...sim import CarConfig
from .choices import Choices
from .generator import Generator, Target
from .session import Program, Session

SETTINGS = settings(
    stateful_step_count=8, deadline=None, database=None, suppress_health_check=list(HealthCheck)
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
        self._generator: Generator | None = None
        self._is_sound = True

    @property
    def rig(self) -> Session:
        return self._started().session

    @initialize(data=st.data())
    def start(self, data: st.DataObject) -> None:
        policy = None if self.policy is None else load_policy(self.policy)
        target = Target(policy, self.car, self.charts or load_charts(), self.program)
        self._generator = Generator(target, Choices(lambda count: data.draw(st.integers(0, count - 1))))

    def teardown(self) -> None:
        if self._generator is not None and self._is_sound:
            self.rig.finish()

    @rule()
    def any_step(self) -> None:
        with self._stepping() as generator:
            generator.step()

    @rule()
    def command(self) -> None:
        with self._stepping() as generator:
            generator.disturb(generator.moves.any_command)

    @rule()
    def request(self) -> None:
        with self._stepping() as generator:
            generator.disturb(generator.moves.request)

    @rule()
    def driver(self) -> None:
        with self._stepping() as generator:
            generator.disturb(generator.moves.takeover)

    @rule()
    def module_fault(self) -> None:
        with self._stepping() as generator:
            generator.disturb(generator.moves.module_fault)

    def _started(self) -> Generator:
        if self._generator is None:
            raise RuntimeError("the scenario has not started")
        return self._generator

    @contextmanager
    def _stepping(self) -> Iterator[Generator]:
        """After a step that raised, `teardown` must not run the scenario on and find something else."""
        self._is_sound = False
        yield self._started()
        self._is_sound = True


SupervisorMachine.TestCase.settings = SETTINGS
