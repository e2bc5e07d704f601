"""Opens and closes what a control loop needs: the channel's lock, the bus, the core and its log."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import can

from ..charts import Composition
from ..core import Supervisor
from ..policy import Policy, load_policy
from ..protocol import SteeringCommand, decode, encode
from .bus.backends import interface_of, spec_of
from .bus.channel_lock import channel_lock
from .bus.connection import BusConnection
from .bus.spec import BusSpec, open_bus
from .chart_verification import verified_charts
from .errors import GuardError
from .loop import ControlLoop

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Setup:
    policy: Policy
    audit: Path | None = None
    audit_key: Path | None = None
    charts: Composition | None = None

    def __post_init__(self) -> None:
        if self.audit_key is not None and self.audit is None:
            raise GuardError("an audit key is given, but no audit log for it to sign")


def make_setup(
    policy: StrPath | Policy, audit: StrPath | None, key: StrPath | None, charts: StrPath | None
) -> Setup:
    """From what a user gives. Charts other than the shipped ones run only once they have been proved."""
    setup = Setup(
        load_policy(policy), None if audit is None else Path(audit), None if key is None else Path(key)
    )
    if charts is None:
        return setup
    if not isinstance(charts, str | os.PathLike):
        raise TypeError(f"expected the path of a folder of statecharts, not a {type(charts).__name__}")
    return replace(setup, charts=verified_charts(Path(charts), setup.policy))


@contextmanager
def open_loop(
    setup: Setup, bus: can.BusABC | BusSpec, options: Mapping[str, Any] | None = None
) -> Iterator[ControlLoop]:
    """A loop, ready to run. A bus given by name is opened, reopened if it dies, and shut down at the end.

    The log is made last, so that a start that fails leaves none behind.
    """
    decode(encode(SteeringCommand()))  # The first use builds every layout, which takes many periods.
    with ExitStack() as stack:
        connection = _connect(stack, bus, options or {})
        stack.callback(connection.close)
        timeout_s = setup.policy.timing.report_timeout_s
        if setup.audit is None:
            yield ControlLoop(
                Supervisor(setup.policy, charts=setup.charts), connection, report_timeout_s=timeout_s
            )
            return
        from ..audit import AuditedSupervisor, AuditError

        try:
            core = AuditedSupervisor(setup.policy, setup.audit, key=setup.audit_key, charts=setup.charts)
        except AuditError as error:
            raise GuardError(str(error)) from error
        stack.callback(core.close)
        yield ControlLoop(core, connection, report_timeout_s=timeout_s, log=core)


def _connect(stack: ExitStack, bus: can.BusABC | BusSpec, options: Mapping[str, Any]) -> BusConnection:
    if isinstance(bus, BusSpec):
        stack.enter_context(channel_lock(bus))
        reopen = partial(open_bus, *bus, **options)
        return BusConnection(reopen(), reopen=reopen)
    nameless = BusSpec("virtual", f"{interface_of(bus)} at {id(bus):#x}")
    stack.enter_context(channel_lock(spec_of(bus) or nameless))
    return BusConnection(bus)
