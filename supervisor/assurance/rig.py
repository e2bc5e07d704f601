"""Joins the real core and a simulated car on one bus, in simulated time."""

import weakref
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Literal, NamedTuple

import can

from ..audit.audited import AuditedSupervisor
from ..core import Status, Supervisor, Transition
from ..policy import Command, Decision, Policy, Rule, load_policy
from ..protocol import COMMAND_PERIOD_S
from ..sim import CarConfig, SimulatedCar

SLACK_S = 1e-9

Client = Callable[["Rig"], object]


class WireFrame(NamedTuple):
    time_s: float
    sender: Literal["supervisor", "car"]
    frame: can.Message


class Rig:
    def __init__(
        self,
        policy: Policy | Path | str = "default",
        car: CarConfig | None = None,
        *,
        rules: Iterable[Rule] = (),
        core: Supervisor | None = None,
        audit: Path | str | None = None,
    ) -> None:
        """`audit` is a log to write. `core` replaces the supervisor that the other arguments would make."""
        self._seal: Callable[[], object] = lambda: None
        if audit is not None:
            if core is not None:
                raise ValueError(
                    "give audit or core, not both: an AuditedSupervisor as core writes its own log"
                )
            core = AuditedSupervisor(load_policy(policy), audit, rules=rules, simulated=True)
            self._seal = weakref.finalize(self, core.close)
        self.core = core or Supervisor(load_policy(policy), rules=rules)
        self.car = SimulatedCar(car)
        self.now = 0.0
        self.wire: list[WireFrame] = []
        self.transitions: list[Transition] = []
        self.core.subscribe(self.transitions.append)
        self._client_due = 0.0

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Seal the audit log, if there is one. Otherwise that waits until the rig is gone."""
        self._seal()

    @property
    def status(self) -> Status:
        return self.core.status

    def run(self, seconds: float, client: Client | None = None) -> None:
        """Let time pass, calling `client(rig)` every 20 ms."""
        end = self.now + seconds
        while self.now < end - SLACK_S:
            if client is not None and self.now >= self._client_due - SLACK_S:
                self._client_due = self.now + COMMAND_PERIOD_S
                client(self)
            self._send()
            client_due = end if client is None else self._client_due
            self.now = max(self.now, min(end, client_due, self.core.next_deadline, self.car.next_deadline))
            self._receive()

    def run_until(self, done: Callable[[], object], timeout_s: float, client: Client | None = None) -> None:
        deadline = self.now + timeout_s
        while not done():
            if self.now >= deadline:
                status = self.status
                reasons = "".join(f"; {blocker}" for blocker in status.blockers)
                raise TimeoutError(f"still {status.mode} after {timeout_s} s{reasons}")
            self.run(COMMAND_PERIOD_S / 2, client)

    def wait_ready(self, timeout_s: float = 5.0) -> None:
        self.run_until(lambda: not self.status.blockers, timeout_s)

    def engage(self) -> Decision:
        """Ask to engage, and run until the modules have confirmed or rolled back."""
        decision = self.core.engage(self.now)
        self.run_until(lambda: self.status.mode != "engaging", 5.0)
        return decision

    def submit(self, command: Command) -> Decision:
        return self.core.submit(command, self.now)

    def disengage(self) -> Decision:
        return self.core.disengage(self.now)

    def stop(self, *, emergency: bool = False) -> Decision:
        return self.core.stop(self.now, emergency=emergency)

    def heartbeat(self, name: str) -> None:
        self.core.heartbeat(name, self.now)

    def reset(self) -> Decision:
        return self.core.reset(self.now)

    def _send(self) -> None:
        for frame in self.core.tick(self.now):
            self.wire.append(WireFrame(self.now, "supervisor", frame))
            self.car.receive(frame, self.now)

    def _receive(self) -> None:
        for frame in self.car.step(self.now):
            self.wire.append(WireFrame(self.now, "car", frame))
            self.core.receive(frame, self.now)
