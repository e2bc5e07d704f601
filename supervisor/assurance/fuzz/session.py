"""Carries out a scenario's actions on a rig, with the oracles watching."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import cast

import can

from ...core import Supervisor
from ...policy import Command, Rule
from ...protocol import COMMAND_PERIOD_S
from ...sim.instructions import perform
from ...sim.timing import TICK_S
from .. import rig
from . import actions
from .bus import SLACK_S, FaultyBus
from .finding import Finding
from .oracles import CheckedSupervisor, Scene
from .oracles.scene import SAMPLE_S
from .scenario import Need, Scenario
from .stack import Stack
from .troubles import troubles_in

Invariant = Callable[[rig.Rig], object]

# Long enough for every check that waits, such as the one for a chime, to be made.
CLOSING_S = 0.35
# Instructions that leave no trace in the simulator's state, or change the size of one that was there.
_MOMENTARY = {
    **dict.fromkeys(("brake", "throttle", "grab"), "driver:moved"),
    "shift": "driver:lever",
    "power-cycle": "power_cycle",
    "grade": "new_slope",
    "trip-watchdog": "watchdog_trip",
}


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
        self.policy, self.scene = start.policy, Scene(start.policy, self.car)
        self._checked = CheckedSupervisor(core, self.scene, self._program.rules)
        self.core, self.states = cast(Supervisor, self._checked), self._checked.states
        self.stack = (
            None if start.gateway is None else Stack(start.gateway, self.core, self.scene, start.charts)
        )
        if self.stack:
            self._checked.oracles += self.stack.oracles
        self.actions: list[actions.Action] = []
        self.has_exited = False
        self._bus = FaultyBus()
        self._echoes: list[can.Message] = []
        self._commands: list[Command] = []
        self._period_s, self._commands_due = COMMAND_PERIOD_S, 0.0
        self._controller: rig.Client | None = None
        self._sample_due = 0.0
        self._beaten_at = dict.fromkeys(self.policy.heartbeats, -math.inf)
        self._stopped_hearts: set[str] = set()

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
        self._note_troubles()

    def replay(self) -> Finding | None:
        """Perform the actions of the scenario that this session began as, up to the first finding."""
        try:
            for action in self._start.actions:
                self.perform(action)
            self.finish()
        except Finding as finding:
            return finding
        return None

    def finish(self, closing_s: float = CLOSING_S) -> None:
        self._pass(closing_s)
        self._checked.finish()

    def _wait_action(self, action: actions.Wait) -> None:
        self._pass(action.seconds)

    def _wait_for_action(self, action: actions.WaitFor) -> None:
        self._pass(action.seconds, lambda: self.states[action.chart] == action.state)

    def _stall_action(self, action: actions.Stall) -> None:
        end = self.now + action.seconds
        self._checked.wire.excuse(action.seconds)
        is_brief = action.seconds + 2 * COMMAND_PERIOD_S < self.policy.timing.loop_stall_s
        is_alone = not self.scene.troubles.any_of(("stall", "hiccup"))
        self.scene.troubles.note("hiccup" if is_brief and is_alone else "stall", action.seconds)
        while self.now < end - SLACK_S:
            self.now = min(end, self.car.next_deadline)
            self._run_car()
            self._sample()
        self._receive()

    def _request_action(self, action: actions.Request) -> None:
        if action.name == "emergency_stop":
            self.core.stop(self.now, emergency=True)
        elif not (self.stack and self.stack.request(action.name, self.now)):
            getattr(self.core, action.name)(self.now)

    def _submit_action(self, action: actions.Submit) -> None:
        for command in action.commands:
            (self.stack.plan if self.stack else self.submit)(command)

    def _client_action(self, action: actions.Client) -> None:
        if self.stack:
            self.stack.run(action.commands)
        else:
            self._commands, self._period_s, self._commands_due = action.commands, action.period_s, self.now

    def _heartbeat_action(self, action: actions.Heartbeat) -> None:
        (self._stopped_hearts.discard if action.running else self._stopped_hearts.add)(action.name)

    def _topics_action(self, action: actions.Topics) -> None:
        if self.stack:
            self.stack.change_topics(action)

    def _controller_action(self, action: actions.Controller) -> None:
        make = self._program.controller
        self._controller = (self._controller or make()) if make and action.running else None

    def _car_action(self, action: actions.Car) -> None:
        words = action.line.split()
        perform(self.car, words)
        verb = words[0].replace("_", "-")
        if trouble := _MOMENTARY.get(verb):
            self.scene.troubles.note(trouble)

    def _bus_action(self, action: actions.Bus | actions.Rival) -> None:
        self._bus.begin(action, self.now)

    _rival_action = _bus_action

    def _problem_action(self, action: actions.Problem) -> None:
        self.core.set_problem(action.name, "the fuzzer says so" if action.present else None, self.now)

    def _mend_action(self, _: actions.Mend) -> None:
        driver = self.car.driver
        self.car.faults.clear()
        self._bus.mend()
        self._stopped_hearts.clear()
        if self.stack:
            self.stack.restore_topics()
        driver.let_go()
        driver.buckle()
        driver.signal("none")
        driver.set_parking_brake(False)
        driver.open_doors.clear()
        for problem in ("bus_failure", "audit_lost"):
            if problem in self._checked.problems:
                self.core.set_problem(problem, None, self.now)

    def _pass(self, seconds: float, done: Callable[[], bool] = lambda: False) -> None:
        end = self.now + seconds
        while self.now < end - SLACK_S and not (self.has_exited or done()):
            self.run(min(TICK_S, end - self.now), self._call_controller if self._controller else None)
            self.has_exited = self.scene.may_exit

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
        for name, at in self._beaten_at.items():
            if now - at >= COMMAND_PERIOD_S - SLACK_S and name not in self._stopped_hearts:
                self._beaten_at[name] = now
                self.core.heartbeat(name, now)
        if self.stack:
            self.stack.step(now)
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
        self._note_troubles()

    def _receive(self) -> None:
        self._run_car()
        echoes, self._echoes = self._echoes, []
        for frame in (*echoes, *self._bus.to_supervisor.take(self.now)):
            self._checked.receive(frame, self.now)
            if self.stack:
                self.stack.gateway.from_car(frame, self.now)
        self._sample()

    def _sample(self) -> None:
        if self.now < self._sample_due - SLACK_S:
            return
        self._sample_due += SAMPLE_S
        self._checked.judge()
        for invariant in self._program.invariants:
            name = getattr(invariant, "__name__", type(invariant).__name__)
            if self._call_users(name, invariant) is False:
                raise Finding(name, "", "the invariant returned False", self.now)

    def _note_troubles(self) -> None:
        troubles, present = self.scene.troubles, troubles_in(self.car) | self._checked.problems
        self._checked.set_time(self.now)
        for name, outlasts_s in self._bus.troubles(self.now):
            present.add(name)
            troubles.note(name, outlasts_s)
        for name, at in self._beaten_at.items():
            if self.now - at > self.policy.heartbeats[name].timeout_s - TICK_S and self.now:
                present.add(f"heartbeat:{name}")
        if self.car.watchdog.armed and not self.policy.watchdog.count:
            present.add("armed_by_mistake")
        if any(name.startswith(("garbled:version", "signals:version")) for name in present):
            troubles.note("false_identity", math.inf)
        troubles.update(present)
