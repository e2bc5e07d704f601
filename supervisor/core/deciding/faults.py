"""Puts the faults that are present now into words. The charts decide what follows from them."""

from collections.abc import Iterator
from typing import Any

from ...policy import Reason
from ...policy.decision import reason
from ...protocol import WatchdogSource
from ..sensing.beliefs import Beliefs
from .findings import Findings
from .states import States

_WATCHDOG_CONDITIONS = {
    "counter": "the {} command's counter did not rise, or jumped",
    "disabled": "the {} module was disabled without an override, in gear or moving",
    "command": "the {} command timed out",
    "report": "the {} report timed out",
}


def present_faults(beliefs: Beliefs, states: States, findings: Findings) -> Iterator[Reason]:
    for cause, description in beliefs.problems.items():
        yield reason(cause, description)
    for name in beliefs.lost_heartbeats():
        yield reason("heartbeat_lost", f"no recent heartbeat from {name}")
    if states.mode == "offline":
        return
    for name in beliefs.vehicle.missing_reports(beliefs.now):
        yield reason("report_timeout", f"no recent {name} report")
    for description in (*module_faults(beliefs, states), *vehicle_faults(beliefs, findings)):
        yield reason("module_fault", description)
    for cause in ("runaway", "weak_brake"):
        if cause in findings.found:
            yield reason(cause, findings.found[cause])
    if braking := external_braking(beliefs, findings):
        yield reason("external_braking", braking)
    if states.holds("watchdog.fired"):
        yield reason("watchdog_event", describe_watchdog_event(beliefs))
    if ids := beliefs.other_commanders.present(beliefs.now):
        listed = ", ".join(f"0x{frame_id:03X}" for frame_id in sorted(ids))
        yield reason("second_commander", f"another node sends enabled commands on {listed}")


def module_faults(beliefs: Beliefs, states: States) -> Iterator[str]:
    for name in ("steering", "brake", "throttle"):
        report = getattr(beliefs.vehicle, name).fresh(beliefs.now)
        if report is not None and states.of[name] != "unused":
            yield from (f"{name} {_explain_flag(report, flag)}" for flag in report.faults)
    if states.of["steering"] != "unused" and (lost := beliefs.vehicle.lost_steering_value):
        yield f"the steering {lost} is unknown"


def _explain_flag(report: Any, flag: str) -> str:
    if flag != "calibration":
        return f"{flag} fault"
    if report.angle_deg is None:
        return "calibration is lost; drive straight at 25 mph for 10 s"
    return "configuration fault"


def vehicle_faults(beliefs: Beliefs, findings: Findings) -> list[str]:
    vehicle, now = beliefs.vehicle, beliefs.now
    gear, misc = vehicle.gear.fresh(now), vehicle.misc.fresh(now)
    faults = []
    if vehicle.steering.at - vehicle.speed_known_at >= vehicle.steering.timeout_s:
        faults.append("the speed is unknown")
    if vehicle.motion.disagreement:
        faults.append(vehicle.motion.disagreement)
    if "module_fault" in findings.found:
        faults.append(findings.found["module_fault"])
    if gear is not None and gear.fault_bus:
        faults.append("the gear report has a bus fault")
    if misc is not None and misc.fault_bus:
        faults.append("the report of buttons and doors has a bus fault")
    if beliefs.kit.in_doubt:
        faults.append("the kit's version frames have changed")
    return faults


def external_braking(beliefs: Beliefs, findings: Findings) -> str | None:
    """CAR-7."""
    assist = beliefs.vehicle.assist.fresh(beliefs.now)
    if assist is not None and assist.aeb_braking:
        return "the car's own emergency braking is acting"
    return findings.found.get("external_braking")


def describe_watchdog_event(beliefs: Beliefs) -> str:
    """WDC-1. The module that saw the condition names it; the others only point at that module."""
    reports = (beliefs.vehicle.brake.fresh(beliefs.now), beliefs.vehicle.throttle.fresh(beliefs.now))
    sources = [report.watchdog_source for report in reports if report and report.watchdog_source]
    if not sources:
        return "watchdog event, with no source reported"
    source = min(sources, key=lambda each: each.startswith("other"))
    return f"watchdog event {source.name}: {describe_watchdog_source(source)}"


def describe_watchdog_source(source: WatchdogSource) -> str:
    first, second = source.split("_")
    if first == "other":
        return f"the {second} module found a fault condition"
    return _WATCHDOG_CONDITIONS[second].format(first)
