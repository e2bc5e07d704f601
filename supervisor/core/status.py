"""What the supervisor tells its clients. All of it is plain, picklable data."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..policy import Reason, VehicleState
from ..protocol import BrakeKind, Platform, TextEnum


class Mode(TextEnum):
    OFFLINE = "offline"
    STANDBY = "standby"
    ENGAGING = "engaging"
    ENGAGED = "engaged"
    STOPPING = "stopping"
    HOLDING = "holding"
    OVERRIDDEN = "overridden"
    FAULTED = "faulted"


DRIVING_MODES = (Mode.ENGAGING, Mode.ENGAGED)
STOPPED_MODES = (Mode.STOPPING, Mode.HOLDING)
ACTIVE_MODES = DRIVING_MODES + STOPPED_MODES


@dataclass(frozen=True, slots=True, kw_only=True)
class Transition:
    chart: str
    id: str
    source: str
    target: str
    rule: str
    cause: str
    """A stable code: one of the system chart's causes, else the transition's id."""
    detail: str
    grounds: tuple[str, ...]
    """The inputs, states and signals that made the transition's condition true."""
    time_s: float
    vehicle: VehicleState


@dataclass(frozen=True, slots=True, kw_only=True)
class Notice:
    """Something worth logging that is no transition: a firmware version, say, or a warning."""

    code: str
    message: str
    time_s: float
    facts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Disengagement:
    """The first cause for which the client stopped driving, whatever followed."""

    cause: str
    detail: str
    time_s: float


@dataclass(frozen=True, slots=True, kw_only=True)
class KitInfo:
    firmware: Mapping[str, str] = field(default_factory=dict)
    """By module."""
    platform: Platform | None = None
    brake_kind: BrakeKind | None = None
    vin: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Status:
    mode: Mode
    active: bool
    """The supervisor has the car: it is engaging, engaged, stopping or holding."""
    charts: Mapping[str, str]
    blockers: tuple[Reason, ...]
    """Everything for which `engage` would be denied now."""
    last_disengagement: Disengagement | None
    vehicle: VehicleState
    kit: KitInfo
    time_s: float
    audit_records_lost: int = 0
    checks_off: tuple[str, ...] = ()
    """The checks that are off or looser, because the kit lacks an optional report."""
    heartbeats_lost: tuple[str, ...] = ()
