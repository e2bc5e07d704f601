"""Moves frames between the control loop, the client and the translator, and answers the operator."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import can

from ...charts import Composition
from ...core import Status, Transition
from ...policy import Decision, Policy, Reason, Verdict
from ..loop import ControlLoop
from . import reasons
from .client_port import ClientPort
from .refusals import Refusals
from .translator import Translator

# GW-8. Between two looks at the car's bus.
FRAMES_PER_TURN = 8
STATUS_PERIOD_S = 0.1
SHOW_REFUSAL_S = 10.0
# GW-5. Five reports, so that a client that was driving sees OVERRIDE before the gateway exits.
SHORTEST_SHUTDOWN_S = 0.1

Event = dict[str, Any]


class GatewayService:
    """A source for the loop. `publish` is given each event for the operator, and must not block."""

    def __init__(
        self,
        loop: ControlLoop,
        policy: Policy,
        port: ClientPort,
        publish: Callable[[Event], object],
        charts: Composition | None = None,
    ) -> None:
        self.status = loop.core.status
        """For the live view, from any thread."""
        self._loop, self._port, self._publish = loop, port, publish
        self._started_at = self._status_at = loop.clock()
        self._refusals, self._heartbeats = Refusals(), tuple(policy.heartbeats)
        self._translator = Translator(loop.core, policy, self._tell, self._started_at, charts)
        self._life_cycle = self._translator.life_cycle
        self._life_cycle.listeners.append(loop.note_transition)
        self._client_fault: str | None = None
        self._client_heard_at: float | None = None
        self._has_mode_changed = False
        loop.core.subscribe(self._follow)
        loop.listeners.append(self._hear_car)
        loop.sources.append(self)
        loop.shortest_shutdown_s = SHORTEST_SHUTDOWN_S

    def fileno(self) -> int:
        return self._port.fileno()

    @property
    def has_work(self) -> bool:
        return bool(self._port.received)

    def work(self, now: float, readable: bool) -> None:
        self._port.exchange(readable)
        self._watch_client_bus(now)
        for _ in range(min(len(self._port.received), FRAMES_PER_TURN)):
            frame, self._client_heard_at = self._port.received.popleft()
            if self._client_fault is None:
                self._forward(self._translator.from_client(frame, now, now - self._client_heard_at))
        self._translator.step(now)
        if self._has_mode_changed or now - self._status_at >= STATUS_PERIOD_S:
            self.status, self._status_at, self._has_mode_changed = self._status_to_show(now), now, False

    def answer(self, request: str, pid: int) -> dict[str, Any]:
        """Any request that the operator's channel carries."""
        now, life_cycle, answer = self._loop.clock(), self._life_cycle, {}
        verb, _, argument = request.partition(" ")
        if verb == "heartbeat":  # It comes often, so it gets no line and no status.
            return {"decision": _as_json(self._feed_heartbeat(argument, now))}
        if verb != "status":
            what = "emergency stop" if argument else verb
            self._loop.note("operator_request", f"the operator's {what}", request=request, pid=str(pid))
            decision = (
                life_cycle.stop(now, emergency=bool(argument)) if verb == "stop" else life_cycle.reset(now)
            )
            answer["decision"] = _as_json(decision)
            self.say("operator", f"operator's {what}: {decision}", request=request, **answer["decision"])
        heard_at = self._client_heard_at
        client = {
            "state": life_cycle.state,
            "driving": life_cycle.holds("drives"),
            "shown_override": self._translator.reports.shows_override,
            "stopped_by_operator": life_cycle.core_state.operator_stopped,
            "silent_s": None if heard_at is None else round(now - heard_at, 3),
            "bus_fault": self._client_fault,
        }
        status = asdict(self._read_status())
        return {**answer, "status": status, "client": client, "complaints": self._refusals.summary(now)}

    def say(self, event: str, text: str, **details: Any) -> None:
        time_s = round(self._loop.clock() - self._started_at, 3)
        self._publish({"time_s": time_s, "event": event, "text": text, **details})

    def _feed_heartbeat(self, name: str, now: float) -> Decision:
        if name not in self._heartbeats:
            return Decision(Verdict.DENIED, (reasons.unknown_heartbeat(name, self._heartbeats),))
        self._loop.core.heartbeat(name, now)
        return Decision(Verdict.PASSED)

    def _read_status(self) -> Status:
        """The core's, with what only the gateway knows to block engaging."""
        status = self._loop.core.status
        own = self._life_cycle.blockers
        own += [reasons.client_bus(self._client_fault)] if self._client_fault else []
        return replace(status, blockers=(*status.blockers, *own)) if own else status

    def _status_to_show(self, now: float) -> Status:
        """A refusal is over at once, so it stays among the blockers for long enough to be read."""
        status = self._read_status()
        if self._life_cycle.holds("drives"):
            return status
        present = {each.code for each in status.blockers}
        past = [
            replace(each, message=f"just refused: {each.message}")
            for each in self._refusals.refusals_since(now - SHOW_REFUSAL_S)
            if each.code not in present
        ]
        return replace(status, blockers=(*status.blockers, *past))

    def _hear_car(self, frame: can.Message, heard_at: float) -> None:
        if (shown := self._translator.from_car(frame, heard_at)) is not None:
            self._port.send(shown, heard_at)

    def _forward(self, frame: can.Message | None) -> None:
        if frame is not None and self._loop.bus.fault is None:
            self._loop.forward(frame)

    def _watch_client_bus(self, now: float) -> None:
        fault = self._port.fault
        if fault is not None:
            self._life_cycle.lose_client(now)
        if fault != self._client_fault:
            self._client_fault = fault
            text = f"the client's bus failed: {fault}" if fault else "the client's bus works again"
            self._loop.note("client_bus", text)
            self.say("client_bus", text, fault=fault)

    def _tell(self, kind: str, reason: Reason, now: float) -> None:
        if entry := self._refusals.add(kind, reason, now):
            self._loop.note(
                reason.code, f"{kind}: {reason.message}", rule=reason.rule, count=str(entry.count)
            )
            self.say(kind, str(entry), count=entry.count, **asdict(reason))

    def _follow(self, transition: Transition) -> None:
        if transition.chart == "system" and transition.id != "chime":
            self._has_mode_changed = True
            mode, cause = transition.target, transition.cause
            self.say("mode", f"{mode}: {transition.detail or cause}", mode=mode, cause=cause)


def _as_json(decision: Decision) -> dict[str, Any]:
    return {"verdict": decision.verdict, "reasons": [*map(asdict, decision.reasons)]}
