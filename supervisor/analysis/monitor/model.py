"""Turns frames into a snapshot, with no clock, thread or terminal."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf

import can

from ...core import KitInfo, Status, Supervisor
from ...core.sensing.other_commanders import MEMORY_S
from ...policy import Policy, Reason
from ...policy.decision import reason
from ...protocol import Version
from ...runtime.bus.faults import with_silence_advice
from . import headline
from .readings import Readings
from .snapshot import Entry, Heartbeat, History, ModuleRow, Snapshot
from .tracker import REPORTS_KNOWN_S, BusTracker

# A shorter silence of the whole bus may be the reader's own delay, so the picture stands still meanwhile.
SILENCE_S = 0.5
# What a listening core holds against any node that drives, and for a while after it has let go.
_OF_THE_OTHER_NODE = ("second_commander", "releasing")
_HANDOVER_S = MEMORY_S + 0.1
_FIRMWARE_OF = {
    "steering": ("steering",),
    "brake": ("pedal_brake", "acc_brake"),
    "throttle": ("throttle",),
    "shifter": ("shifter",),
}


class BusModel:
    """One thread owns it. `now` is monotonic seconds, and a step back counts as none."""

    def __init__(
        self, policy: Policy, began_at: float, *, own_core: bool = True, silence_advice: str | None = None
    ) -> None:
        """Without `own_core`, each snapshot needs the status of the supervisor that is on this bus."""
        self._policy, self._began_at, self._silence_advice = policy, began_at, silence_advice
        # Heartbeats are not on the bus, so a core that only listens would take them all for lost.
        self._core = Supervisor(policy.model_copy(update={"heartbeats": {}})) if own_core else None
        self._readings = Readings(policy)
        self._events = self._violations = History()
        self._tracker = self._new_tracker()
        self._time_s, self._heard_s, self._resumed_s = 0.0, -inf, -inf
        self._frames = self._frames_lost = 0
        self._bus_fault: str | None = None
        self._steady: Snapshot | None = None

    def hear(self, frame: can.Message, now: float) -> None:
        self._frames += 1
        time_s = self._advance(now)
        if self._core is not None:
            self._core.receive(frame, time_s)
        if frame.is_error_frame or frame.is_remote_frame or frame.is_extended_id or frame.is_fd:
            return
        if frame.arbitration_id in self._tracker.ids:
            self._heard_s, data = time_s, bytes(frame.data)
            self._tracker.hear(time_s, frame.arbitration_id, data)
            self._readings.hear(time_s, frame.arbitration_id, data)

    def lose(self, count: int, now: float) -> None:
        """Frames before `now` never came here. What they would have shown is held against nobody."""
        self._frames_lost += count
        self._time_s = self._heard_s = self._resumed_s = max(self._time_s, now - self._began_at)
        self._tracker = self._new_tracker(self._tracker.view.versions.values())
        self._note("frames_lost", f"the view fell behind, and lost {count:,} frames; they are not judged")

    def set_bus_fault(self, fault: str | None, now: float) -> None:
        if fault != self._bus_fault:
            self._bus_fault = fault
            code, text = ("bus_failure", fault) if fault else ("bus_works", "the bus works again")
            self._add_event(Entry(now - self._began_at, code, text))
            # Frames may be missing on either side of this moment.
            self._tracker = self._new_tracker(self._tracker.view.versions.values())
            self._resumed_s = self._time_s

    def snapshot(self, now: float, status: Status | None = None) -> Snapshot:
        time_s = now - self._began_at
        if time_s - self._heard_s >= SILENCE_S:
            self._advance(now)
        is_catching_up = self._time_s - self._resumed_s < REPORTS_KNOWN_S and not self._bus_fault
        if self._steady is None or not is_catching_up or status is not None:
            self._steady = self._describe(status)
        return replace(
            self._steady,
            time_s=time_s,
            events=self._events,
            violations=self._violations,
            frames=self._frames,
            frames_lost=self._frames_lost,
        )

    def _advance(self, now: float) -> float:
        time_s = self._time_s = max(self._time_s, now - self._began_at)
        if SILENCE_S <= time_s - self._heard_s < inf:
            self._heard_s, self._tracker = -inf, self._new_tracker()
            self._note("bus_silent", f"no by-wire frame for {SILENCE_S} s")
        if self._core is not None:
            self._core.tick(time_s)  # It only listens: the frames that it would send end here.
        return time_s

    def _describe(self, status: Status | None) -> Snapshot:
        tracker = self._tracker
        if status is not None:
            driving, blockers = status.active, status.blockers
            top = headline.from_status(status, tracker)
        else:
            assert self._core is not None
            status, driving = self._core.status, bool(tracker.enabled)
            blockers = self._worth_showing(status.blockers)
            top = headline.from_wire(tracker, blockers)
        if self._bus_fault:
            top, driving, blockers = headline.BUS_FAILED, False, (_bus_failure(self._bus_fault),)
        return Snapshot(
            time_s=self._time_s,
            headline=top,
            kit=_describe_kit(status.kit),
            modules=self._modules(status),
            readings=self._readings.read(status, tracker.view.codec.dialect, self._time_s),
            checks_off=status.checks_off,
            heartbeats=() if self._core else self._heartbeats(status),
            driving=driving,
            blockers=tuple(with_silence_advice(each, self._silence_advice) for each in blockers),
            events=self._events,
            violations=self._violations,
            frames=self._frames,
            frames_lost=self._frames_lost,
        )

    def _worth_showing(self, blockers: tuple[Reason, ...]) -> tuple[Reason, ...]:
        if self._tracker.enabled:
            return tuple(each for each in blockers if each.code in headline.FAULTS | headline.KIT_PROBLEMS)
        if self._time_s - self._tracker.handover_s < _HANDOVER_S:
            return tuple(each for each in blockers if each.code not in _OF_THE_OTHER_NODE)
        return blockers

    def _heartbeats(self, status: Status) -> tuple[Heartbeat, ...]:
        lost = status.heartbeats_lost
        return tuple(Heartbeat(name, "lost" if name in lost else "ok") for name in self._policy.heartbeats)

    def _modules(self, status: Status) -> tuple[ModuleRow, ...]:
        def firmware(name: str) -> str | None:
            return next(filter(None, map(status.kit.firmware.get, _FIRMWARE_OF.get(name, ()))), None)

        shifter = "silent" if status.vehicle.gear is None else "reporting"
        states = self._tracker.states | {"shifter": shifter}
        return tuple(ModuleRow(name, firmware(name), states[name]) for name in (*_FIRMWARE_OF, "ulc"))

    def _new_tracker(self, versions: Iterable[Version] = ()) -> BusTracker:
        return BusTracker(
            self._policy,
            on_event=self._add_event,
            on_violation=self._add_violation,
            commander="the supervisor" if self._core is None else "the client",
            versions=versions,
        )

    def _note(self, code: str, text: str) -> None:
        self._add_event(Entry(self._time_s, code, text))

    def _add_event(self, entry: Entry) -> None:
        self._events = self._events.plus(entry)

    def _add_violation(self, entry: Entry) -> None:
        self._violations = self._violations.plus(entry)


def _bus_failure(fault: str) -> Reason:
    """A connection's fault ends with a remedy of its own."""
    message, _, remedy = fault.rpartition("; ")
    return replace(reason("bus_failure", message), remedy=remedy) if message else reason("bus_failure", fault)


def _describe_kit(kit: KitInfo) -> str:
    parts = (
        kit.platform and kit.platform.name,
        kit.brake_kind and f"{kit.brake_kind.replace('_', ' ')} brake",
        kit.vin and f"VIN {kit.vin}",
    )
    return ", ".join(filter(None, parts))
