"""Runs each case, gives it a verdict, and collects the runs."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from ...sim.faults import MODULES
from .catalogue import ACROSS, ALONG, DEAD_CLIENT, ENGINE_PULLS, FAULTS, NO_FAULT, Fault, Residual
from .criteria import CRITERIA, Hazard, Judge
from .drive import WATCHED_S, Drive, Sample, Trace
from .setup import Setup, SetupError
from .situations import Situation, situations

FORMAT_VERSION = 1
WARN_WITHIN_S = 1.5
PLOT_EVERY = 5
WALKING_PACE_MPS = 1.5

Verdict = Literal["safe", "residual", "unsafe"]

_BY_NAME = {fault.name: fault for fault in FAULTS}
_REACTIONS = {
    "stopping": "stop",
    "holding": "hold",
    "faulted": "release",
    "standby": "release",
    "overridden": "release",
}
_DRIVERS_PEDALS = Residual("The policy leaves the pedals to the driver.", ALONG, can_warn=False)
_DRIVERS_WHEEL = Residual("The policy leaves the wheel to the driver.", ACROSS, can_warn=False)
_DRIVERS_SPEED = Residual(
    "The driver, who has the pedals, let the car get too fast for the bend.", frozenset({"off_path"}), False
)
_NOTHING_TO_CHIME = Residual(
    "The only commanded module is silent, and with this firmware nothing else can sound the chime.",
    frozenset({"silent_handover", "off_path"}),
    can_warn=False,
)
_WATCHDOG = Residual("The kit's watchdog has taken over, and brakes only gently.", ALONG | ACROSS)
_UNHEARD = Residual(
    "With this policy and firmware, a stop cannot sound the chime.", frozenset({"silent_stop"}), False
)
_ULC_CRAWLS = Residual(
    "The ULC has the pedals, and brakes a pulling engine only to walking pace. "
    "To chime would take that brake off.",
    frozenset({"stop_failed", "wrong_way", "overrun", "silent_handover"}),
    can_warn=False,
)


class Case(NamedTuple):
    setup: Setup
    situation: Situation
    fault: str


class Finding(NamedTuple):
    hazard: Hazard
    time_s: float
    residual: str | None
    """Why no supervisor could have prevented it. None makes the run unsafe."""


@dataclass(frozen=True)
class Run:
    """Times are from the fault."""

    fault: str
    part: str
    situation: str
    findings: tuple[Finding, ...]
    reaction: str
    cause: str | None
    detail: str | None
    time_to_react_s: float | None
    time_to_chime_s: float | None
    peak_accel_mps2: float
    peak_decel_mps2: float
    peak_lateral_accel_mps2: float
    strayed_m: float
    off_path_m: float
    samples: tuple[Sample, ...]
    chimes_s: tuple[float, ...]

    @property
    def verdict(self) -> Verdict:
        if not self.findings:
            return "safe"
        return "residual" if all(finding.residual for finding in self.findings) else "unsafe"

    def as_json(self) -> dict[str, Any]:
        figures = {name: value for name, value in vars(self).items() if name not in ("samples", "chimes_s")}
        findings = [finding._asdict() for finding in self.findings]
        return figures | {"findings": findings, "verdict": self.verdict}


@dataclass(frozen=True)
class Table:
    setup: Setup
    car: str
    runs: list[Run]

    @property
    def situations(self) -> list[Situation]:
        return list(situations(self.setup))

    @property
    def counts(self) -> dict[str, int]:
        return dict.fromkeys(("safe", "residual", "unsafe"), 0) | Counter(run.verdict for run in self.runs)

    def as_json(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "policy": self.setup.policy.name,
            "car": self.car,
            "firmware": str(self.setup.car.steering_firmware),
            "counts": self.counts,
            "criteria": CRITERIA,
            "situations": {situation.name: situation.description for situation in self.situations},
            "runs": [run.as_json() for run in self.runs],
        }


def plan(setup: Setup, only: Collection[str] = ()) -> list[Case]:
    """Every case, or those whose fault's name holds a text of `only`. Raises `SetupError` at once."""
    if unknown := [text for text in only if not any(text in name for name in _BY_NAME)]:
        raise SetupError(f"no fault's name holds {unknown[0]!r}; the names are: {', '.join(_BY_NAME)}")
    allowed = list(situations(setup))
    for situation in allowed:
        _baseline(setup, situation)
    driver_can_brake = setup.has_pedals or setup.policy.axes.brake_cancels
    faults = [fault for fault in FAULTS if driver_can_brake or not fault.by_driver]
    if only:
        faults = [each for each in faults if each is NO_FAULT or any(text in each.name for text in only)]
    return [Case(setup, situation, fault.name) for fault in faults for situation in allowed]


def run_case(case: Case) -> Run:
    setup, situation, fault = case.setup, case.situation, _BY_NAME[case.fault]
    baseline = _baseline(setup, situation)
    trace = baseline if fault is NO_FAULT else _drive(setup, situation, fault)
    judge = Judge(setup, trace, baseline)
    hazards = judge.hazards(by_driver=fault.by_driver, client_is_dead=fault is DEAD_CLIENT)
    if fault is NO_FAULT and any(sample.mode != "engaged" for sample in trace.samples):
        hazards["false_alarm"] = next(each.time_s for each in trace.samples if each.mode != "engaged")
    first = trace.transitions[0] if trace.transitions else None
    gains_mps2 = [
        each.accel_mps2 * (1 if each.speed_mps > 0 else -1) for each in trace.samples if each.speed_mps
    ]
    return Run(
        fault=fault.name,
        part=fault.part,
        situation=situation.name,
        findings=tuple(
            Finding(hazard, round(time_s, 2), _excuse(setup, fault, trace, hazard, time_s))
            for hazard, time_s in hazards.items()
        ),
        reaction=_REACTIONS.get(first.target, first.target) if first else "none",
        cause=first.cause if first else None,
        detail=first.detail if first else None,
        time_to_react_s=round(first.time_s, 2) if first else None,
        time_to_chime_s=round(trace.chimes_s[0], 2) if trace.chimes_s else None,
        peak_accel_mps2=round(max([0.0, *gains_mps2]), 2),
        peak_decel_mps2=round(max([0.0, *(-gain for gain in gains_mps2)]), 2),
        peak_lateral_accel_mps2=round(max(abs(each.lateral_mps2) for each in trace.samples), 2),
        strayed_m=round(judge.strayed_m, 2),
        off_path_m=round(max(map(judge.off_path_m, trace.samples)), 2),
        samples=tuple(trace.samples[::PLOT_EVERY]),
        chimes_s=tuple(trace.chimes_s),
    )


def _drive(setup: Setup, situation: Situation, fault: Fault) -> Trace:
    drive = Drive(setup, situation)
    drive.get_going()
    return drive.watch(fault.inject, WATCHED_S)


@lru_cache(maxsize=8)
def _baseline(setup: Setup, situation: Situation) -> Trace:
    return _drive(setup, situation, NO_FAULT)


def _excuse(setup: Setup, fault: Fault, trace: Trace, hazard: Hazard, time_s: float) -> str | None:
    """Why this hazard is a residual risk, if it is one."""
    candidates = (
        not setup.has_pedals and _DRIVERS_PEDALS,
        not setup.has_steering and _DRIVERS_WHEEL,
        not setup.has_pedals and fault.part == "throttle" and fault.residual and _DRIVERS_SPEED,
        not (setup.has_pedals or setup.stops_can_chime)
        and fault.name == "silence steering"
        and _NOTHING_TO_CHIME,
        setup.policy.axes.pedals == "ulc"
        and fault.residual is ENGINE_PULLS
        and _crawls(trace, time_s)
        and _ULC_CRAWLS,
        fault.residual,
        trace.watchdog_fired and fault.part in MODULES and _WATCHDOG,
        not setup.stops_can_chime and _UNHEARD,
    )
    answered = _was_answered(setup, trace, hazard, time_s + WARN_WITHIN_S)
    for residual in candidates:
        if residual and hazard in residual.hazards and (answered or not residual.can_warn):
            return residual.reason
    return None


def _crawls(trace: Trace, from_s: float) -> bool:
    return all(
        each.braked_by_wire and each.is_being_stopped and abs(each.speed_mps) < WALKING_PACE_MPS
        for each in trace.samples
        if each.time_s >= from_s
    )


def _was_answered(setup: Setup, trace: Trace, hazard: Hazard, by_s: float) -> bool:
    """By the chime or, where a stop cannot sound it, by a stop that does slow the car."""
    if trace.chimes_s and trace.chimes_s[0] <= by_s:
        return True
    if setup.stops_can_chime or hazard == "stop_failed":
        return False
    return any(
        each.time_s <= by_s
        and each.is_being_stopped
        and each.accel_mps2 * each.speed_mps < -abs(each.speed_mps) / 2
        for each in trace.samples
    )
