"""The faults that are present now, in words. The charts decide what follows from them."""

from collections.abc import Iterator
from typing import Any

from ..policy import Reason
from ..policy.decision import reason
from ..protocol import WatchdogSource
from .situation import Situation

_WATCHDOG_CONDITIONS = {
    "counter": "the {} command's counter did not rise, or jumped",
    "disabled": "the {} module was disabled without an override, in gear or moving",
    "command": "the {} command timed out",
    "report": "the {} report timed out",
}


def present_faults(situation: Situation) -> Iterator[Reason]:
    for cause, description in situation.problems.items():
        yield reason(cause, description)
    if situation.mode == "offline":
        return
    for name in situation.vehicle.missing_reports(situation.now):
        yield reason("report_timeout", f"no recent {name} report")
    for description in (*module_faults(situation), *vehicle_faults(situation)):
        yield reason("module_fault", description)
    if situation.holds("watchdog.fired"):
        yield reason("watchdog_event", describe_watchdog_event(situation))
    if ids := situation.rivals.present(situation.now):
        listed = ", ".join(f"0x{frame_id:03X}" for frame_id in sorted(ids))
        yield reason("second_commander", f"another node sends enabled commands on {listed}")


def module_faults(situation: Situation) -> Iterator[str]:
    for name in ("steering", "brake", "throttle"):
        report = getattr(situation.vehicle, name).fresh(situation.now)
        if report is not None and situation.states[name] != "unused":
            yield from (f"{name} {_explain_flag(report, flag)}" for flag in report.faults)
    if situation.states["steering"] != "unused" and angle_is_lost(situation):
        yield "the steering angle is unknown"


def _explain_flag(report: Any, flag: str) -> str:
    if flag != "calibration":
        return f"{flag} fault"
    if report.angle_deg is None:
        return "calibration is lost; drive straight at 25 mph for 10 s"
    return "configuration fault"


def angle_is_lost(situation: Situation) -> bool:
    """Reports arrive, but for a whole report timeout none has known the angle."""
    vehicle = situation.vehicle
    return vehicle.steering.at - vehicle.angle_known_at >= vehicle.steering.timeout_s


def vehicle_faults(situation: Situation) -> list[str]:
    vehicle, now = situation.vehicle, situation.now
    gear, misc = vehicle.gear.fresh(now), vehicle.misc.fresh(now)
    faults = []
    if vehicle.steering.at - vehicle.speed_known_at >= vehicle.steering.timeout_s:
        faults.append("the speed is unknown")
    if gear is not None and gear.fault_bus:
        faults.append("the gear report has a bus fault")
    if misc is not None and misc.fault_bus:
        faults.append("the report of buttons and doors has a bus fault")
    if situation.kit.in_doubt:
        faults.append("the kit's version frames have changed")
    return faults


def describe_watchdog_event(situation: Situation) -> str:
    """WDC-1. The module that saw the condition names it; the others only point at that module."""
    reports = (situation.vehicle.brake.fresh(situation.now), situation.vehicle.throttle.fresh(situation.now))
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
