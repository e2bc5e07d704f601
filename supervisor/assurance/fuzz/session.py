"""Carries out a scenario's actions on a rig, with the oracles watching."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import cast

import can

from ...core import Supervisor
from ...policy import Command, Rule
from ...protocol import COMMAND_PERIOD_S
from ...sim.faults import Injected
from ...sim.instructions import perform
from ...sim.timing import TICK_S
from .. import rig
from . import actions
from .bus import SLACK_S, FaultyBus
from .finding import Finding
from .oracles import WatchedCore
from .scenario import Need, Scenario

Invariant = Callable[[rig.Rig], object]

_NO_FAULT = Injected()
# Long enough for every check that waits, such as the one for a chime, to be made.
CLOSING_S = 0.35


@dataclass(frozen=True)
class Program:
    """A user's own code. `controller` makes a fresh one for each scenario."""

    controller: Callable[[], rig.Client] | None = None
    rules: Sequence[Rule] = ()
    invariants: Sequence[Invariant] = ()

    @property
    def needs(self) -> tuple[Need, ...]:
        parts: tuple[Need, ...] = ("controller", "rules", "invariants")
        return tuple(part for part in parts if getattr(self, part))


class Session(rig.Rig):
    def __init__(
        self, start: Scenario, program: Program | None = None, core: Supervisor | None = None
    ) -> None:
        """Begins as `start` does, without its actions. `core` may be one that keeps an audit log."""
        self._start, self._program = start, program or Program()
        core = core or Supervisor(start.policy, charts=start.charts)
        super().__init__(car=start.car, core=core)
        self._watched = WatchedCore(core, start.policy, self.car, self._program.rules)
        self.core = cast(Supervisor, self._watched)
        self.policy, self.case = start.policy, self._watched.case
        self.actions: list[actions.Action] = []
        self.has_exited = False
        self._bus = FaultyBus()
        self._echoes: list[can.Message] = []
        self._commands: list[Command] = []
        self._period_s, self._commands_due = COMMAND_PERIOD_S, 0.0
        self._controller: rig.Client | None = None
        self._invariants_due = 0.0

    @property
    def scenario(self) -> Scenario:
        return replace(self._start, actions=tuple(self.actions), needs=self._program.needs)

    @property
    def has_controller(self) -> bool:
        return self._program.controller is not None

    def perform(self, action: actions.Action) -> None:
        """Raises `Finding`."""
        if self.has_exited:
            return
        self.actions.append(action)
        getattr(self, f"_{action.do}_action")(action)
        self._note_trouble()

    def replay(self) -> Finding | None:
        """Perform the actions of the scenario that this session began as, up to the first finding."""
        try:
            for action in self._start.actions:
                self.perform(action)
            self.finish()
        except Finding as finding:
            return finding
        return None

    def finish(self) -> None:
        self._pass(CLOSING_S)
        self._watched.finish()

    def _wait_action(self, action: actions.Wait) -> None:
        self._pass(action.seconds)

    def _wait_for_action(self, action: actions.WaitFor) -> None:
        self._pass(action.seconds, lambda: self.case.states[action.chart] == action.state)

    def _stall_action(self, action: actions.Stall) -> None:
        end = self.now + action.seconds
        self._watched.monitor.excuse(end)
        while self.now < end - SLACK_S:
            self.now = min(end, self.car.next_deadline)
            self._run_car()
        self.case.troubled_at = max(self.case.troubled_at, self.now)
        self._receive()

    def _request_action(self, action: actions.Request) -> None:
        getattr(self.core, action.name)(self.now)

    def _submit_action(self, action: actions.Submit) -> None:
        for command in action.commands:
            self.submit(command)

    def _client_action(self, action: actions.Client) -> None:
        self._commands, self._period_s, self._commands_due = action.commands, action.period_s, self.now

    def _controller_action(self, action: actions.Controller) -> None:
        make = self._program.controller
        self._controller = (self._controller or make()) if make and action.running else None

    def _car_action(self, action: actions.Car) -> None:
        perform(self.car, action.line.split())
        self.case.troubled_at = max(self.case.troubled_at, self.now)
        if action.line.split()[0].replace("_", "-").lower() == "power-cycle":
            self.case.unreliable_at = max(self.case.unreliable_at, self.now)

    def _bus_action(self, action: actions.Bus | actions.Rival) -> None:
        self._bus.begin(action, self.now)

    _rival_action = _bus_action

    def _problem_action(self, action: actions.Problem) -> None:
        if action.name == "bus_failure":
            self.case.troubled_at = max(self.case.troubled_at, self.now)
        self.core.set_problem(action.name, "the fuzzer says so" if action.present else None, self.now)

    def _mend_action(self, _: actions.Mend) -> None:
        driver = self.car.driver
        self.car.faults.clear()
        self._bus.mend()
        driver.let_go()
        driver.buckle()
        driver.signal("none")
        driver.set_parking_brake(False)
        driver.open_doors.clear()
        for problem in ("bus_failure", "audit_lost"):
            if problem in self.case.problems:
                self.core.set_problem(problem, None, self.now)

    def _pass(self, seconds: float, done: Callable[[], bool] = lambda: False) -> None:
        end = self.now + seconds
        while self.now < end - SLACK_S and not (self.has_exited or done()):
            self.run(min(TICK_S, end - self.now), self._call_controller if self._controller else None)
            self.has_exited = "shutdown" in self.case.problems and self.core.can_exit

    def _call_controller(self, _: rig.Rig) -> None:
        if self._controller:
            self._call_users("controller", self._controller)

    def _call_users(self, name: str, function: Invariant) -> object:
        try:
            return function(self)
        except Finding:
            raise
        except Exception as error:
            message = str(error) if isinstance(error, AssertionError) and str(error) else repr(error)
            raise Finding(name, "", message, self.now) from error

    def _send(self) -> None:
        now = self.now
        if self._commands and now >= self._commands_due - SLACK_S:
            self._commands_due = now + self._period_s
            for command in self._commands:
                self.submit(command)
        for frame in self.core.tick(now):
            self.wire.append(rig.WireFrame(now, "supervisor", frame))
            self._bus.carry(frame, self._bus.to_car, now)
            if self._start.echo:
                self._echoes.append(frame)
        self._feed_car()

    def _feed_car(self) -> None:
        for frame in self._bus.to_car.take(self.now):
            self.car.receive(frame, self.now)

    def _run_car(self) -> None:
        bus, now = self._bus, self.now
        for frame in self.car.step(now):
            self.wire.append(rig.WireFrame(now, "car", frame))
            bus.carry(frame, bus.to_supervisor, now)
        for frame in bus.rival_frames(now):
            self.car.receive(frame, now)
            bus.to_supervisor.put(frame, now)
        self._feed_car()
        self._note_trouble()

    def _receive(self) -> None:
        self._run_car()
        echoes, self._echoes = self._echoes, []
        for frame in echoes:
            self._watched.receive(frame, self.now, echo=True)
        for frame in self._bus.to_supervisor.take(self.now):
            self._watched.receive(frame, self.now)
        if self.now >= self._invariants_due - SLACK_S:
            self._invariants_due = self.now + COMMAND_PERIOD_S
            for invariant in self._program.invariants:
                name = getattr(invariant, "__name__", type(invariant).__name__)
                if self._call_users(name, invariant) is False:
                    raise Finding(name, "", "the invariant returned False", self.now)

    def _note_trouble(self) -> None:
        """Tell the oracles that judge by the simulator's truth how far they may trust it."""
        case, bus, injected, driver = self.case, self._bus, self.car.faults.injected, self.car.driver
        hands_on = (
            driver.brake_torque_nm or driver.throttle_fraction or driver.wheel_torque_nm or driver.buttons
        )
        troubled = hands_on or injected != _NO_FAULT or case.problems - {"audit_lost", "shutdown"}
        # A garbled or foreign COUNT has armed the kit, which then trips as soon as it is out of Park.
        troubled = troubled or (self.car.watchdog.armed and not self.policy.watchdog.count)
        # The simulator's chime hears a module drop out only through its report.
        unheard = injected.deaf or any(case.states.get(name) == "sounding" for name in injected.silent)
        case.troubled_at = max(
            case.troubled_at, bus.tampered_at, bus.rival_at, self.now if troubled else -math.inf
        )
        case.unreliable_at = max(
            case.unreliable_at, bus.misled_at, bus.rival_at, self.now if unheard else -math.inf
        )
