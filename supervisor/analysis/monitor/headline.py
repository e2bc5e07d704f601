"""Words the one line that says who has the car."""

from collections.abc import Sequence

from ...core import Mode, Status
from ...policy import Reason
from .snapshot import Headline
from .tracker import BusTracker

FAULTS = frozenset({"module_fault", "report_timeout", "watchdog_event", "bus_failure", "internal_error"})
KIT_PROBLEMS = frozenset({"no_kit", "unsupported_kit"})

BUS_FAILED = Headline("bus_failure", "what is shown of the car may be wrong", "alarm")


def from_wire(tracker: BusTracker, blockers: Sequence[Reason]) -> Headline:
    codes, states = {blocker.code for blocker in blockers}, tracker.states
    if watchdog := _watchdog(tracker):
        return watchdog
    if enabled := tracker.enabled:
        text = f"another node is driving: {', '.join(enabled)}"
        in_trouble = codes & FAULTS or {"overridden", "timed_out", "dropped"} & set(states.values())
        return Headline("engaged", text, "caution" if in_trouble else "driving")
    if codes & KIT_PROBLEMS:
        return _offline(blockers)
    if codes & FAULTS:
        return Headline("faulted", "the driver must drive", "alarm")
    if "overridden" in states.values():
        return Headline("overridden", "the driver took over, and has the car", "caution")
    return _standby(blockers)


def from_status(status: Status, tracker: BusTracker) -> Headline:
    """The supervisor that feeds this view knows its mode, and the reason for it."""
    mode, last = status.mode, status.last_disengagement
    why = f": {last.detail or last.cause}" if last else ""
    if any(blocker.code == "shutdown" for blocker in status.blockers):
        # The screen draws over the same advice on stderr.
        if status.active:
            return Headline(str(mode), "shutting down: take over with the brake pedal", "alarm")
        if status.charts["watchdog"] == "armed":
            return Headline(str(mode), "shutting down: stop and shift to Park", "caution")
    if not status.active and (watchdog := _watchdog(tracker)):
        return watchdog
    if mode is Mode.OFFLINE:
        return _offline(status.blockers)
    if mode is Mode.STANDBY:
        return _standby(status.blockers)
    return {
        Mode.ENGAGING: Headline("engaging", "waiting for the modules to confirm", "driving"),
        Mode.ENGAGED: Headline("engaged", "the client is driving, under guard", "driving"),
        Mode.STOPPING: Headline("stopping", f"braking to rest{why}", "alarm"),
        Mode.HOLDING: Headline("holding", f"at rest, on the brake{why}", "caution"),
        Mode.OVERRIDDEN: Headline("overridden", f"the driver has the car{why}", "caution"),
        Mode.FAULTED: Headline("faulted", f"the driver must drive{why}", "alarm"),
    }[mode]


def _watchdog(tracker: BusTracker) -> Headline | None:
    text = {
        "braking": "the kit is braking the car; take over with a pedal",
        "tripped": "the kit ignores every command; the driver must drive",
    }.get(tracker.states["watchdog"])
    return Headline("watchdog_event", text, "alarm") if text else None


def _offline(blockers: Sequence[Reason]) -> Headline:
    unsupported = any(blocker.code == "unsupported_kit" for blocker in blockers)
    return Headline("offline", "this kit is not supported" if unsupported else "no kit found", "caution")


def _standby(blockers: Sequence[Reason]) -> Headline:
    if blockers:
        return Headline("standby", "the driver has the car; engaging is blocked", "caution")
    return Headline("standby", "the driver has the car; ready to engage", "calm")
