"""Passes every call on to the supervisor unchanged, and then has the oracles judge what came of it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import can

from ....core import Supervisor, Transition
from ....core.status import Notice
from ....policy import Command, Decision, Rule, apply_rules
from .accessories import Accessories
from .blockers import Blockers
from .brakes import Brakes
from .car_faults import CarFaults
from .commands import Commands
from .endings import Endings
from .handovers import Handovers
from .motion import Motion
from .oracle import Oracle
from .pacing import Pacing
from .reactions import Reactions
from .requests import Requests
from .scene import Scene
from .steering import Steering
from .takeovers import Takeovers
from .throttles import Throttles
from .ulc import Ulc
from .watchdog import Watchdog
from .wire import Wire

ORACLES = (
    Takeovers,
    Handovers,
    Reactions,
    Blockers,
    Requests,
    Commands,
    Steering,
    Brakes,
    Throttles,
    Ulc,
    Motion,
    CarFaults,
    Accessories,
    Watchdog,
    Endings,
)


class CheckedSupervisor:
    """Has the calls of `Supervisor`, so that a user's controller is judged like the fuzzer's own client."""

    def __init__(self, core: Supervisor, scene: Scene, rules: Sequence[Rule]) -> None:
        self._core, self._scene, self._rules = core, scene, rules
        self.wire, self._pacing = Wire(scene), Pacing(scene)
        self.states = dict(core.status.charts)
        """Each chart's state, as the transitions so far have it."""
        self.problems: set[str] = set()
        self.oracles: list[Oracle] = [oracle(scene) for oracle in ORACLES]
        # The core ignores a subscriber's exception, so its events are judged after the call.
        self._events: list[Transition | Notice] = []
        core.subscribe(self._events.append)
        core.subscribe_notices(self._events.append)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._core, name)

    def receive(self, frame: can.Message, now: float) -> None:
        now = self.set_time(now)
        self.wire.heard(frame)
        self._core.receive(frame, now)
        self._judge_events("receive")

    def tick(self, now: float) -> list[can.Message]:
        frames = self._core.tick(self.set_time(now))
        self._judge_events("tick")
        self.wire.sent(frames)
        self._pacing.judge_tick(frames)
        return frames

    def submit(self, command: Command, now: float) -> Decision:
        now = self.set_time(now)
        ruling = apply_rules(self._rules, command, self._core.status.vehicle) if self._rules else None
        decision = self._core.submit(ruling or command, now)
        self._judge_events("submit")
        command = ruling.allowed or command if ruling else command
        if decision:
            self._scene.client.note(command, now)
        else:
            self._scene.client.note_denied(command)
        for oracle in self.oracles:
            oracle.on_command(command, decision)
        return decision

    def engage(self, now: float) -> Decision:
        return self._request("engage", self._core.engage, now)

    def disengage(self, now: float, **options: Any) -> Decision:
        return self._request("disengage", partial(self._core.disengage, **options), now)

    def stop(self, now: float, **options: Any) -> Decision:
        decision = self._request("stop", partial(self._core.stop, **options), now)
        if decision and options.get("emergency"):
            self._scene.client.requested_at["emergency_stop"] = self._scene.now
        return decision

    def reset(self, now: float, **options: Any) -> Decision:
        return self._request("reset", partial(self._core.reset, **options), now)

    def chime(self, now: float) -> Decision:
        return self._request("chime", self._core.chime, now)

    def heartbeat(self, name: str, now: float) -> None:
        self._core.heartbeat(name, self.set_time(now))
        self._judge_events("heartbeat")

    def shutdown(self, now: float) -> Decision:
        self._note_problem("shutdown", now, is_present=True)
        return self._request("shutdown", self._core.shutdown, now)

    def set_problem(self, problem: Any, description: str | None, now: float) -> None:
        self._note_problem(problem, now, is_present=description is not None)
        self._core.set_problem(problem, description, self._scene.now)
        self._judge_events("set_problem")

    def set_time(self, now: float) -> float:
        """To the microsecond, as an audit log has it, so that a replay with a log is the same run."""
        self._scene.troubles.now = now = round(now, 6)
        return now

    def judge(self) -> None:
        """Call it every 20 ms."""
        scene = self._scene
        scene.sample()
        scene.may_exit = "shutdown" in self.problems and self._core.can_exit
        self.wire.judge()
        for oracle in self.oracles:
            oracle.judge()

    def finish(self) -> None:
        self.wire.finish()
        if (charts := dict(self._core.status.charts)) != self.states:
            self._scene.fail("status_differs", "AUD-1", f"the status has {charts}, the log {self.states}")

    def _note_problem(self, name: str, now: float, *, is_present: bool) -> None:
        self.set_time(now)
        troubles = self._scene.troubles
        self.problems = self.problems | {name} if is_present else self.problems - {name}
        troubles.update(troubles.since.keys() - {name} | self.problems)

    def _request(self, name: str, call: Callable[[float], Decision], now: float) -> Decision:
        now = self.set_time(now)
        is_asked = not (
            name == "disengage" and self._scene.stack_is_enabled
        )  # Then it is the gateway's doing.
        if (decision := call(now)) and is_asked:
            self._scene.client.requested_at[name] = now
        self._judge_events(name)
        for oracle in self.oracles:
            oracle.on_request(name, decision)
        if name == "engage":
            self._scene.engage_called_at = now
        return decision

    def _judge_events(self, call: str) -> None:
        if not self._events:
            return
        events, self._scene.call = self._events[:], call
        self._events.clear()
        for event in sorted(events, key=lambda each: isinstance(each, Transition)):
            if isinstance(event, Transition):
                self._follow(event)
            elif event.code == "internal_error":
                self._scene.fail("internal_error", "REA-9", event.facts.get("traceback", event.message))
            else:
                for oracle in self.oracles:
                    oracle.on_notice(event)

    def _follow(self, transition: Transition) -> None:
        chart, scene = transition.chart, self._scene
        if transition.source != self.states[chart]:
            scene.fail(
                "log_has_a_gap", "AUD-1", f"{chart} left {transition.source}, not {self.states[chart]}"
            )
        self.states[chart] = transition.target
        self.wire.follow(transition)
        if chart == "system" and transition.source != transition.target:
            for oracle in self.oracles:
                oracle.on_mode(transition)
            scene.follow(transition)
