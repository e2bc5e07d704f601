"""Puts what happened into words, and hands it to subscribers once the core is done with a call."""

import logging
from collections.abc import Callable
from typing import Generic, TypeVar

from ..charts import Composition, Fired
from ..policy import Reason
from ..policy.decision import reason
from ..protocol import GearReject
from .faults import describe_watchdog_event, present_faults
from .inputs import MODULES, stale_axes
from .situation import Situation
from .status import DRIVING_MODES, Disengagement, Notice, Transition

Event = TypeVar("Event")

GEAR_REJECTIONS = {
    GearReject.SHIFT_IN_PROGRESS: "another shift is in progress",
    GearReject.OVERRIDE: "a module reports a driver override",
    GearReject.ROTARY_LOW: "a rotary shifter cannot shift to Low",
    GearReject.ROTARY_PARK: "a rotary shifter cannot leave Park without the shifter module",
    GearReject.VEHICLE: "the car refused; brake harder, and to leave Park an Aviator needs module 6",
    GearReject.UNSUPPORTED: "this car cannot shift by wire",
    GearReject.FAULT: "the shifter has a fault",
}


class Subscribers(Generic[Event]):
    def __init__(self) -> None:
        self.pending: list[Event] = []
        self._is_delivering = False
        self._callbacks: list[Callable[[Event], object]] = []

    def add(self, callback: Callable[[Event], object]) -> Callable[[], None]:
        self._callbacks = [*self._callbacks, callback]

        def unsubscribe() -> None:
            self._callbacks = [each for each in self._callbacks if each is not callback]

        return unsubscribe

    def deliver(self) -> None:
        """A subscriber may call back into the core. What that causes waits its turn."""
        if self._is_delivering:
            return
        self._is_delivering = True
        try:
            while self.pending:
                self._tell_all(self.pending.pop(0))
        finally:
            self._is_delivering = False

    def _tell_all(self, event: Event) -> None:
        for callback in self._callbacks:
            try:
                callback(event)
            except Exception:
                logging.getLogger(__name__).exception("a subscriber raised, and was ignored")


class Journal:
    def __init__(self, situation: Situation, composition: Composition) -> None:
        self._situation = situation
        self._charts = composition.charts
        self.transitions: Subscribers[Transition] = Subscribers()
        self.notices: Subscribers[Notice] = Subscribers()
        self.last_disengagement: Disengagement | None = None

    def deliver(self) -> None:
        if self.transitions.pending or self.notices.pending:
            self.transitions.deliver()
            self.notices.deliver()

    def notice(self, code: str, message: str, **facts: str) -> None:
        self.notices.pending.append(
            Notice(code=code, message=message, time_s=self._situation.now, facts=facts)
        )

    def warn(self, warning: Reason) -> None:
        self.notice(warning.code, str(warning))

    def record(self, step: list[Fired]) -> None:
        now, vehicle = self._situation.now, self._situation.vehicle_state()
        system_cause = None
        for fired in step:
            # What follows the system's transition in a step follows from its cause.
            cause, detail = fired.cause or system_cause or fired.edge.id, self._describe(fired)
            self.transitions.pending.append(
                Transition(
                    chart=fired.chart,
                    id=fired.edge.id,
                    source=fired.source,
                    target=fired.target,
                    rule=fired.edge.rule,
                    cause=cause,
                    detail=detail,
                    grounds=fired.grounds,
                    time_s=now,
                    vehicle=vehicle,
                )
            )
            if fired.chart == "system":
                system_cause = fired.cause
                if fired.source in DRIVING_MODES and fired.target not in DRIVING_MODES:
                    self.last_disengagement = Disengagement(cause=cause, detail=detail, time_s=now)
            if fired.chart == "chime" and fired.target == "unheard":
                self.notice("handover_unheard", "this policy and firmware leave no way to sound the chime")
        if self._situation.settings["sends_quiet"] and self._stall_came_before_a_timeout(step):
            self.notice("handover_unheard", "the modules may have timed out while QUIET was still set")
        if any(fired.edge.id == "release" for fired in step) and (
            warning := release_warning(self._situation)
        ):
            self.warn(warning)

    def _stall_came_before_a_timeout(self, step: list[Fired]) -> bool:
        """REA-8. No frame can lift QUIET during a stall, and a module times out only once."""
        situation = self._situation
        if situation.now - situation.frames_sent_at < situation.policy.timing.loop_stall_s:
            return False
        begins = any(fired.chart == "chime" and fired.target == "by_timeout" for fired in step)
        ended = [fired.chart for fired in step if fired.edge.id == "chime_sounded"]
        # One that began in this instant has been warned of, and a neutral frame has lifted QUIET.
        return begins or any(
            situation.neutral_sent_at[chart] < situation.entered_at[chart] < situation.now for chart in ended
        )

    def _describe(self, fired: Fired) -> str:
        situation, spec = self._situation, self._charts[fired.chart].spec
        text = spec.causes[fired.cause] if fired.cause else spec.states[fired.target]
        specifics = self._specifics(fired) if fired.cause else []
        if fired.chart == "watchdog" and situation.holds("watchdog.fired"):
            specifics = [str(reason("watchdog_event", describe_watchdog_event(situation)))]
        gear = situation.vehicle.gear.last
        if fired.chart == "shift" and fired.target == "rejected" and gear and gear.reject:
            specifics = [f"{gear.reject.name}, {GEAR_REJECTIONS[gear.reject]}"]
        return f"{text.removesuffix('.')}: {'; '.join(specifics)}." if specifics else text

    def _specifics(self, fired: Fired) -> list[str]:
        situation = self._situation
        if fired.cause == "client_timeout":
            return stale_axes(situation)
        if fired.cause in ("driver_override", "unexplained_disable"):
            modules = (fact.split(".") for fact in fired.grounds if fact.startswith((*MODULES, "ulc")))
            return [f"{module} {state}" for module, state in modules if state not in ("enabled", "active")]
        return [fault.message for fault in present_faults(situation) if fault.code == fired.cause]


def release_warning(situation: Situation) -> Reason | None:
    """WDC-3. What an armed kit will do about a release that no latched override excuses."""
    watchdog, now = situation.policy.watchdog, situation.now
    if situation.states["watchdog"] != "armed" or not watchdog.trips_on_disable:
        return None
    if situation.vehicle.is_parked(now) or situation.vehicle.override_is_latched():
        return None
    return reason(
        "watchdog_will_brake", "the armed watchdog will chime, brake the car and ignore all commands"
    )
