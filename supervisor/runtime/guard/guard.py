"""Defines `Guard`, the supervisor for a program to embed. docs/api.md is its manual."""

import atexit
import math
import os
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from traceback import print_exception
from types import TracebackType
from typing import Any

import can

from ...core import Status, Transition
from ...policy import Command, Decision, Policy, Rule, Ruling, apply_rules
from ...policy.commands import kind_of
from ...policy.rules import is_braking
from ...protocol import COMMAND_PERIOD_S
from ..bus.faults import with_silence_advice
from ..bus.spec import BusSpec, silence_advice
from ..errors import GuardError
from ..event_queue import log
from ..startup import Setup, StrPath, make_setup, name_of
from . import signals
from .client import GuardClient
from .launch import start_process, start_thread

# An ending that takes longer than this is waiting for the driver.
PROMPT_EXIT_S = 0.2


class Guard:
    """Runs the supervisor on a bus, in real time. Every method is safe to call from any thread.

    `Guard(bus)` runs it on a thread, and the bus stays yours to shut down afterwards. In a car, prefer
    `Guard.open`. Both raise `PolicyError` for a bad policy, `ChartError` for charts that fail verification,
    and `GuardError` for the bus or the log.
    """

    def __init__(
        self,
        bus: can.BusABC,
        policy: StrPath | Policy = "default",
        audit: StrPath | None = None,
        *,
        audit_key: StrPath | None = None,
        rules: Iterable[Rule] = (),
        charts: StrPath | None = None,
        software: str | None = None,
    ) -> None:
        if not isinstance(bus, can.BusABC):
            raise TypeError(f"expected a python-can bus, not {bus!r}; Guard.open takes a bus by name")
        setup = make_setup(policy, audit, audit_key, charts, software)
        self._start(setup, name_of(bus), rules, lambda: start_thread(setup, bus, {}))

    @classmethod
    def open(
        cls,
        interface: str,
        channel: str | int,
        policy: StrPath | Policy = "default",
        audit: StrPath | None = None,
        *,
        audit_key: StrPath | None = None,
        rules: Iterable[Rule] = (),
        charts: StrPath | None = None,
        software: str | None = None,
        **bus_options: Any,
    ) -> "Guard":
        """Run the supervisor in a process of its own, which stops the car if this one hangs or dies.

        `bus_options` go to python-can. A `virtual` bus exists only within one process, so it gets a thread.
        """
        setup, spec = make_setup(policy, audit, audit_key, charts, software), BusSpec(interface, str(channel))
        start = start_thread if interface == "virtual" else start_process
        guard = cls.__new__(cls)
        guard._start(setup, spec, rules, lambda: start(setup, spec, bus_options))
        return guard

    @property
    def status(self) -> Status:
        """At most a period old, and never older than this thread's last call."""
        return self._own_client.status()

    def wait_ready(self, timeout: float | None = None) -> Status:
        """Wait until nothing blocks engaging. After `timeout` seconds, TimeoutError names what does."""
        began_at = time.monotonic()
        while True:
            status = self.status
            if self._client.ending:
                raise GuardError(str(self._client.ending))
            if not status.blockers:
                return status
            if timeout is not None and not time.monotonic() - began_at < timeout:
                blockers = (with_silence_advice(each, self._silence_advice) for each in status.blockers)
                raise TimeoutError(f"not ready after {timeout:g} s: {'; '.join(map(str, blockers))}")
            time.sleep(COMMAND_PERIOD_S)

    def engage(self) -> Decision:
        """Returns once every module has confirmed, or denied with what blocked or ended the attempt."""
        deadline_s = self._policy.timing.engage_deadline_s
        return self._own_client.decide("engage", time.monotonic(), extra_s=deadline_s)

    def submit(self, command: Command) -> Decision:
        """Gate a command. It replaces the last of its kind. The program's rules run here, in the caller."""
        asked_at, client = time.monotonic(), self._own_client
        command = _plain(command)
        if not self._rules or is_braking(command):
            return client.decide("submit", asked_at, command)
        ruling: Ruling = apply_rules(self._rules, command, client.vehicle())
        return client.decide("submit", asked_at, ruling)

    def disengage(self) -> Decision:
        """Release everything. Denied only while the brake is on for the supervisor's or the driver's sake."""
        return self._own_client.decide("disengage", time.monotonic())

    def stop(self, *, emergency: bool = False) -> Decision:
        """Brake to rest and hold. Keep steering meanwhile. An emergency stop is harder, and needs a reset."""
        return self._own_client.decide("stop", time.monotonic(), bool(emergency))

    def heartbeat(self, name: str) -> Decision:
        """Feed one of the policy's heartbeats. Any other name raises ValueError."""
        names = list(self._policy.heartbeats)
        if name not in names:
            raise ValueError(f"the policy names no heartbeat {name!r}; it names {', '.join(names) or 'none'}")
        # The policy's own string, since the supervisor's process could not import a subclass such as an enum.
        return self._own_client.decide("heartbeat", time.monotonic(), names[names.index(name)])

    def reset(self) -> Decision:
        """Acknowledge a fault or a forced stop whose cause has gone. It engages nothing, and a hold stays."""
        return self._own_client.decide("reset", time.monotonic())

    def subscribe(self, callback: Callable[[Transition], object]) -> Callable[[], None]:
        """Call back with each transition, in order, on a thread of its own. Returns the way to stop."""
        if not callable(callback):
            raise TypeError(f"expected a function that takes a Transition, not {callback!r}")
        return self._own_client.subscribe(callback)

    def close(self, timeout: float | None = None) -> None:
        """Make the car safe, seal the log and end. Out of Park, that waits for the driver to take over.

        After `timeout` seconds it raises TimeoutError, and the supervisor carries on holding the car.
        A KeyboardInterrupt or SystemExit during the wait is raised only once the wait is over. An exception
        that is already on its way is printed before the wait.
        """
        if os.getpid() != self._pid:
            return
        until = time.monotonic() + (math.inf if timeout is None else timeout)
        cause, interruption = sys.exc_info()[1], None
        while True:
            try:
                self._client.request_shutdown(interrupted=interruption is not None)
                if interruption is not None:
                    log.warning(
                        "not exiting until the car is safe: take over with the brake, and shift to Park"
                    )
                if not self._client.wait_ended(min(until, time.monotonic() + PROMPT_EXIT_S)):
                    self._print_once(cause)
                ended = self._client.wait_ended(until)
                break
            except (KeyboardInterrupt, SystemExit) as error:
                interruption = error
        if ended:
            atexit.unregister(self.close)
            signals.restore_signals()
            self._client.await_deliveries()
        if interruption is not None:
            raise interruption
        if not ended:
            raise TimeoutError(
                "the supervisor has not ended yet: take over with the brake, and shift to Park"
            )

    def __enter__(self) -> "Guard":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.close()

    def _start(
        self, setup: Setup, spec: BusSpec, rules: Iterable[Rule], start: Callable[[], GuardClient]
    ) -> None:
        self._rules = tuple(rules)
        if not all(map(callable, self._rules)):
            raise TypeError(f"each rule must be a function of a command and the vehicle: {self._rules!r}")
        self._policy = setup.policy
        self._silence_advice = silence_advice(spec)
        self._printed_error: BaseException | None = None
        self._pid = os.getpid()
        self._client = start()
        atexit.register(self.close)

    def _print_once(self, error: BaseException | None) -> None:
        """Python prints an exception once the program has unwound, and a hold puts that off for minutes."""
        if error is None or error is self._printed_error:
            return
        self._printed_error = error
        with suppress(OSError, ValueError):  # No stderr is no reason to leave the car.
            if isinstance(error, Exception):
                print_exception(error)
            elif isinstance(error, SystemExit) and isinstance(error.code, str):
                print(error.code, file=sys.stderr)

    @property
    def _own_client(self) -> GuardClient:
        if os.getpid() != self._pid:
            raise GuardError("a guard works only in the process that made it, not in a fork")
        return self._client


def _plain(command: Command) -> Command:
    """Without the program's own subclass, which the supervisor's process could not import."""
    kind = kind_of(command)
    if type(command) is kind:
        return command
    return kind.model_construct(**{name: getattr(command, name) for name in kind.model_fields})
