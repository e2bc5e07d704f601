"""The supervisor's logic, without I/O. The caller brings frames, commands and the time.

    receive -> sensing -> Beliefs -> deciding -> States --+
    submit  -> gating  -> Targets ------------------------+-> sending -> tick
                                                                 |
                                   deciding reads back <------- Sent

Each stage alone writes its own state. The charts in `statecharts/` decide every life cycle: Python computes
their inputs and acts on their outputs.
"""

import math
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import can

from ..charts import Composition, load_charts
from ..policy import (
    Command,
    Decision,
    Policy,
    Rule,
    Ruling,
    Shift,
    Steer,
    TurnSignal,
    Ulc,
    Verdict,
    apply_rules,
)
from ..policy.commands import kind_of
from ..policy.decision import deny, reason
from ..protocol import COMMAND_PERIOD_S
from .deciding.blockers import blockers
from .deciding.engine import Engine
from .deciding.explanations import Explainer
from .deciding.findings import Findings
from .deciding.requests import Requests
from .deciding.states import States
from .events import Events
from .gating.efforts import Efforts
from .gating.gate import Gate
from .gating.targets import Targets
from .sending.sent import Sent, is_parked
from .sending.stream import Stream
from .sensing.beliefs import Beliefs
from .status import Mode, Notice, Status, Transition

Problem = Literal["bus_failure", "audit_lost"]
Requester = Literal["client", "operator"]

_EVENT_COMMANDS = frozenset({Shift, TurnSignal})
_STEERING_COMMANDS = frozenset({Steer, Ulc})


class Supervisor:
    """Not thread-safe: one thread owns it. `now` is monotonic seconds, and a step back counts as none."""

    def __init__(
        self, policy: Policy, *, rules: Iterable[Rule] = (), charts: Composition | None = None
    ) -> None:
        if not isinstance(policy, Policy):
            raise TypeError(f"expected a Policy from load_policy, not {policy!r}")
        composition = charts or load_charts()
        self._rules = tuple(rules)
        self._policy = policy
        self._events = events = Events()
        self._sent = sent = Sent(policy)
        self._beliefs = beliefs = Beliefs(policy, events, sent.is_echo)
        self._states = states = States(policy, composition)
        self._targets = targets = Targets(policy)
        self._findings = findings = Findings(policy)
        self._efforts = efforts = Efforts(policy, beliefs, states, targets)
        self._explainer = Explainer(policy, composition, beliefs, states, findings, targets, sent, events)
        self._engine = engine = Engine(
            policy, beliefs, states, findings, targets, efforts, sent, self._explainer
        )
        engine.check(composition)
        self._requests = Requests(policy, beliefs, states, findings, sent, engine, events)
        self._gate = Gate(
            policy, beliefs, states, targets, efforts, sent.ramp, lambda pulse: engine.settle([pulse])
        )
        self._stream = Stream(policy, beliefs, states, findings, targets, efforts, sent)
        self._broken = False

    def receive(self, frame: can.Message, now: float) -> None:
        """Take one frame from the bus."""
        if frame is None:
            raise TypeError("expected a can.Message, not None: bus.recv() gives None when it times out")
        beliefs = self._beliefs
        try:
            identifier = frame.arbitration_id
            if self._broken or (identifier not in beliefs.ids and beliefs.kit.identity):
                return
            beliefs.set_time(now)
            # A late report must not hide that it was late.
            report = beliefs.vehicle.reports.get(identifier)
            if report is not None and now - report.at >= report.timeout_s:
                self._engine.settle()
            pulses = beliefs.hear(frame)
            if pulses is not None:
                self._engine.settle(pulses)
        except Exception as error:
            self._break(error)
        self._events.deliver()

    def tick(self, now: float) -> list[can.Message]:
        """The frames to send now. Call at any rate, and at the latest by `next_deadline`."""
        frames: list[can.Message] = []
        try:
            self._beliefs.set_time(now)
            if not self._broken and self._stream.is_due():
                self._beliefs.follow_the_car()
                self._engine.review()
                self._efforts.update()
                frames = self._stream.due_frames()
        except Exception as error:
            self._break(error)
        self._events.deliver()
        return frames

    def submit(self, command: Command | Ruling, now: float) -> Decision:
        """Gate a command. It replaces the last one of its kind, and may bring `next_deadline` forward."""
        # Outside `_decide`: a wrong type is the caller's mistake, and raises.
        kind = kind_of(command.asked if isinstance(command, Ruling) else command)
        return self._decide(self._submit, now, command, kind)

    def engage(self, now: float) -> Decision:
        """Begin engaging, or be refused: a request is never kept for later."""
        return self._decide(self._requests.engage, now)

    def disengage(self, now: float, *, chime: bool = False, by: Requester = "client") -> Decision:
        """Release everything. Denied only while the brake is on for the supervisor's or the driver's sake."""
        return self._request(by, self._requests.disengage, now, chime)

    def stop(self, now: float, *, emergency: bool = False, by: Requester = "client") -> Decision:
        """Brake to rest and hold. The client keeps steering. An emergency stop is harder, and is latched."""
        return self._request(by, self._requests.stop, now, emergency)

    def reset(self, now: float, *, by: Requester = "client") -> Decision:
        """Acknowledge a fault or a forced stop whose cause has gone. It engages nothing, and a hold stays."""
        return self._request(by, self._requests.reset, now)

    def chime(self, now: float) -> Decision:
        """Sound the chime while the client is not driving. Denied where the kit leaves no way to."""
        return self._decide(self._requests.chime, now)

    def heartbeat(self, name: str, now: float) -> None:
        """Feed one of the policy's heartbeats. REA-12."""
        if name not in self._policy.heartbeats:
            known = ", ".join(self._policy.heartbeats) or "none"
            raise ValueError(f"the policy names no heartbeat {name!r}; it names {known}")
        self._decide(self._hear_heartbeat, now, name)

    def shutdown(self, now: float) -> Decision:
        """Begin to end. Keep calling `receive` and `tick` until `can_exit`."""
        return self._decide(self._requests.shutdown, now)

    def set_problem(self, problem: Problem, description: str | None, now: float) -> None:
        """Report what only the caller can see. A description of None says that the problem has gone."""
        if problem not in ("bus_failure", "audit_lost"):
            raise ValueError(f"expected bus_failure or audit_lost, not {problem!r}")
        self._decide(self._set_problem, now, problem, description)

    def subscribe(self, callback: Callable[[Transition], object]) -> Callable[[], None]:
        """Call back with each transition, at the end of the call that caused it. Returns the way to stop."""
        return self._events.transitions.add(callback)

    def subscribe_notices(self, callback: Callable[[Notice], object]) -> Callable[[], None]:
        """As `subscribe`, for firmware versions, the VIN and warnings."""
        return self._events.notices.add(callback)

    @property
    def next_deadline(self) -> float:
        """When `tick` is next due."""
        deadline = self._beliefs.now + COMMAND_PERIOD_S if self._broken else self._stream.next_deadline
        return deadline if math.isfinite(deadline) else 0.0

    @property
    def can_exit(self) -> bool:
        """After `shutdown`: whether the frames may now stop. REA-10, WDC-4."""
        beliefs, states = self._beliefs, self._states
        if not states.shutting_down or self._broken:
            return states.shutting_down
        if states.active or self._stream.release_is_due or states.holds("chime.alert"):
            return False
        kit_needs_frames = states.holds("watchdog.counting") and beliefs.kit.identity is not None
        return not kit_needs_frames or is_parked(beliefs, self._sent)

    @property
    def status(self) -> Status:
        beliefs, states, broken = self._beliefs, self._states, self._broken
        return Status(
            mode=Mode.FAULTED if broken else Mode(states.mode),
            active=states.active and not broken,
            charts=dict(states.of),
            blockers=self._denial_when_broken().reasons
            if broken
            else blockers(self._policy, beliefs, states, self._findings, self._sent),
            last_disengagement=self._explainer.last_disengagement,
            vehicle=beliefs.vehicle_state(),
            kit=beliefs.kit.info,
            time_s=self._now_or_zero(),
            checks_off=tuple(beliefs.vehicle.checks_off(beliefs.now)) if beliefs.kit.identity else (),
            heartbeats_lost=tuple(beliefs.lost_heartbeats()),
        )

    def _submit(self, command: Command | Ruling, kind: type[Command]) -> Decision:
        beliefs, states = self._beliefs, self._states
        # A late command must not hide that it was late.
        if states.active and self._targets.stale_axes(beliefs.now):
            self._engine.settle()
        if states.active and kind not in _EVENT_COMMANDS:
            self._stream.schedule.note_command(beliefs.now, steers=kind in _STEERING_COMMANDS)
        if not isinstance(command, Ruling):
            if not self._rules:
                return self._gate.judge(command, kind)
            command = apply_rules(self._rules, command, beliefs.vehicle_state())
        if command.allowed is None:
            self._gate.refuse(kind)
            return deny(*command.reasons)
        decision = self._gate.judge(command.allowed, kind_of(command.allowed))
        if decision and command.reasons:
            return replace(decision, verdict=Verdict.LIMITED, reasons=command.reasons + decision.reasons)
        return decision

    def _set_problem(self, problem: Problem, description: str | None) -> Decision:
        self._beliefs.set_problem(problem, description)
        return self._requests.reconsider()

    def _hear_heartbeat(self, name: str) -> Decision:
        # A late heartbeat must not hide that it was late.
        if self._beliefs.lost_heartbeats():
            self._engine.settle()
        self._beliefs.hear_heartbeat(name)
        return Decision(Verdict.PASSED)

    def _request(
        self, by: Requester, act: Callable[..., Decision], now: float, *arguments: object
    ) -> Decision:
        if by not in ("client", "operator"):
            raise ValueError(f"expected client or operator, not {by!r}")
        self._explainer.requester = by
        try:
            return self._decide(act, now, *arguments)
        finally:
            self._explainer.requester = "client"

    def _decide(self, act: Callable[..., Decision], now: float, *arguments: object) -> Decision:
        try:
            self._beliefs.set_time(now)
            decision = act(*arguments) if not self._broken else self._refuse_when_broken(act)
            self._stream.review_braking()
        except Exception as error:
            self._break(error)
            decision = self._denial_when_broken()
        self._events.deliver()
        return decision

    def _refuse_when_broken(self, act: Callable[..., Decision]) -> Decision:
        if act == self._requests.shutdown:
            self._requests.note_shutdown()
        return self._denial_when_broken()

    def _denial_when_broken(self) -> Decision:
        return deny(reason("internal_error", self._beliefs.problems["internal_error"]))

    def _now_or_zero(self) -> float:
        """Before the first call there is no time yet."""
        return self._beliefs.now if math.isfinite(self._beliefs.now) else 0.0

    def _break(self, error: Exception) -> None:
        """REA-9. Nothing is sent ever again, so the modules time out within 100 ms and the kit chimes."""
        if self._broken:
            return
        self._broken = True
        self._beliefs.set_time(self._now_or_zero())
        self._beliefs.set_problem("internal_error", f"the core raised {error!r}")
        self._events.notice(
            self._beliefs.now,
            "internal_error",
            repr(error),
            traceback="".join(traceback.format_exception(error)),
        )
        with suppress(Exception):  # Only for the log: the outputs are off whatever the charts make of it.
            self._engine.settle()
