"""Opens and closes what a control loop needs: the channel's lock, the bus, the core and its log."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import can

from ..charts import Composition
from ..core import Supervisor
from ..policy import Policy, load_policy
from ..protocol import SteeringCommand, decode, encode
from .bus.backends import interface_of, spec_of
from .bus.channel_lock import channel_lock
from .bus.connection import BusConnection
from .bus.simulated_driver import call_driver
from .bus.spec import BusSpec, open_bus
from .chart_verification import verified_charts
from .errors import GuardError
from .loop import ControlLoop

if TYPE_CHECKING:
    from ..audit import AuditedSupervisor

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Setup:
    policy: Policy
    audit: Path | None = None
    audit_key: Path | None = None
    charts: Composition | None = None
    software: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.software, str | None):
            raise TypeError(f'expected software as text, such as "planner 1.4.2", not {self.software!r}')
        if self.audit_key is not None and self.audit is None:
            raise GuardError("an audit key is given, but no audit log for it to sign")


def make_setup(
    policy: StrPath | Policy,
    audit: StrPath | None,
    key: StrPath | None,
    charts: StrPath | None,
    software: str | None,
) -> Setup:
    """From what a user gives. Charts other than the shipped ones run only once they have been proved."""
    setup = Setup(
        load_policy(policy),
        None if audit is None else Path(audit),
        None if key is None else Path(key),
        software=software,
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
    spec = bus if isinstance(bus, BusSpec) else name_of(bus)
    with ExitStack() as stack:
        stack.enter_context(channel_lock(spec))
        connection = stack.enter_context(closing(_connect(bus, options or {})))
        log = None if setup.audit is None else stack.enter_context(closing(_open_log(setup, setup.audit)))
        core = log or Supervisor(setup.policy, charts=setup.charts)
        loop = ControlLoop(core, connection, report_timeout_s=setup.policy.timing.report_timeout_s, log=log)
        loop.call_simulated_driver = partial(call_driver, spec)
        yield loop


def name_of(bus: can.BusABC) -> BusSpec:
    """A bus that does not tell its channel is a channel of its own."""
    return spec_of(bus) or BusSpec("virtual", f"{interface_of(bus)} at {id(bus):#x}")


def _connect(bus: can.BusABC | BusSpec, options: Mapping[str, Any]) -> BusConnection:
    if not isinstance(bus, BusSpec):
        return BusConnection(bus)
    reopen = partial(open_bus, *bus, **options)
    return BusConnection(reopen(), reopen=reopen)


def _open_log(setup: Setup, path: Path) -> "AuditedSupervisor":
    from ..audit import AuditedSupervisor, AuditError

    try:
        return AuditedSupervisor(
            setup.policy, path, key=setup.audit_key, charts=setup.charts, software=setup.software
        )
    except AuditError as error:
        raise GuardError(str(error)) from error
