"""Puts each transition into words, and warns of what the driver may not notice."""

from ...charts import Composition, Fired
from ...policy import Policy, Reason
from ...policy.decision import reason
from ...protocol import GearReject
from ..events import Events
from ..gating.targets import Targets
from ..sending.sent import Sent
from ..sensing.beliefs import Beliefs
from ..sensing.report import NEVER
from ..status import DRIVING_MODES, Disengagement, Transition
from .faults import describe_watchdog_event, present_faults
from .findings import Findings
from .inputs import MODULES
from .states import States

CHECKS_OFF_PERIOD_S = 1.0
GEAR_REJECTIONS = {
    GearReject.SHIFT_IN_PROGRESS: "another shift is in progress",
    GearReject.OVERRIDE: "a module reports a driver override",
    GearReject.ROTARY_LOW: "a rotary shifter cannot shift to Low",
    GearReject.ROTARY_PARK: "a rotary shifter cannot leave Park without the shifter module",
    GearReject.VEHICLE: "the car refused; brake harder, and to leave Park an Aviator needs module 6",
    GearReject.UNSUPPORTED: "this car cannot shift by wire",
    GearReject.FAULT: "the shifter has a fault",
}


class Explainer:
    def __init__(
        self,
        policy: Policy,
        composition: Composition,
        beliefs: Beliefs,
        states: States,
        findings: Findings,
        targets: Targets,
        sent: Sent,
        events: Events,
    ) -> None:
        self._policy, self._beliefs, self._states = policy, beliefs, states
        self._targets, self._sent = targets, sent
        self._charts = composition.charts
        self._events, self._findings = events, findings
        self._checks_off: dict[str, str] = {}
        self._checks_due_at = NEVER
        self.requester = "client"
        """Who made the request that the charts are being stepped with."""
        self.last_disengagement: Disengagement | None = None

    def note_checks_off(self) -> None:
        """Logs the checks that are off while the supervisor has the car, whenever they change."""
        now = self._beliefs.now
        if not self._states.active or now < self._checks_due_at:
            return
        self._checks_due_at = now + CHECKS_OFF_PERIOD_S
        off = self._beliefs.vehicle.checks_off(now)
        if off != self._checks_off:
            listed = "; ".join(f"{check}, for lack of the {report}" for check, report in off.items())
            self._events.notice(now, "checks_off", f"checks that are off: {listed or 'none'}", **off)
        self._checks_off = off

    def record(self, step: list[Fired]) -> None:
        now, vehicle = self._beliefs.now, self._beliefs.vehicle_state()
        system_cause = None
        for fired in step:
            # What follows the system's transition in a step follows from its cause.
            cause, detail = fired.cause or system_cause or fired.edge.id, self._describe(fired)
            self._events.transitions.pending.append(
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
                self._events.notice(
                    now, "handover_unheard", "this policy and firmware leave no way to sound the chime"
                )
        if self._states.settings["sends_quiet"] and self._stall_came_before_a_timeout(step):
            self._events.notice(
                now, "handover_unheard", "the modules may have timed out while QUIET was still set"
            )
        if any(fired.edge.id == "release" for fired in step) and (
            warning := release_warning(self._policy, self._beliefs, self._states)
        ):
            self._events.warn(now, warning)

    def _stall_came_before_a_timeout(self, step: list[Fired]) -> bool:
        """REA-8. No frame can lift QUIET during a stall, and a module times out only once."""
        beliefs, states, sent = self._beliefs, self._states, self._sent
        if beliefs.now - sent.frames_at < self._policy.timing.loop_stall_s:
            return False
        begins = any(fired.chart == "chime" and fired.target == "by_timeout" for fired in step)
        ended = [fired.chart for fired in step if fired.edge.id == "chime_sounded"]
        # One that began in this instant has been warned of, and a neutral frame has lifted QUIET.
        return begins or any(
            sent.neutral_at[chart] < states.entered_at[chart] < beliefs.now for chart in ended
        )

    def _describe(self, fired: Fired) -> str:
        beliefs, states, spec = self._beliefs, self._states, self._charts[fired.chart].spec
        text = spec.causes[fired.cause] if fired.cause else spec.states[fired.target]
        if fired.cause and fired.cause.endswith("_requested"):
            text = text.replace("client", self.requester)
        specifics = self._specifics(fired) if fired.cause else []
        if fired.chart == "watchdog" and states.holds("watchdog.fired"):
            specifics = [str(reason("watchdog_event", describe_watchdog_event(beliefs)))]
        gear = beliefs.vehicle.gear.last
        if fired.chart == "shift" and fired.target == "rejected" and gear and gear.reject:
            specifics = [f"{gear.reject.name}, {GEAR_REJECTIONS[gear.reject]}"]
        return f"{text.removesuffix('.')}: {'; '.join(specifics)}." if specifics else text

    def _specifics(self, fired: Fired) -> list[str]:
        beliefs, states = self._beliefs, self._states
        if fired.cause == "client_timeout":
            return self._targets.stale_axes(beliefs.now)
        if fired.cause in ("cabin_open", "rolling_back"):
            return [self._findings.found[fired.cause]]
        if fired.cause in ("driver_override", "unexplained_disable"):
            modules = (fact.split(".") for fact in fired.grounds if fact.startswith((*MODULES, "ulc")))
            return [f"{module} {state}" for module, state in modules if state not in ("enabled", "active")]
        return [
            fault.message
            for fault in present_faults(beliefs, states, self._findings)
            if fault.code == fired.cause
        ]


def release_warning(policy: Policy, beliefs: Beliefs, states: States) -> Reason | None:
    """WDC-3. What an armed kit will do about a release that no latched override excuses."""
    watchdog, now = policy.watchdog, beliefs.now
    if states.of["watchdog"] != "armed" or not watchdog.trips_on_disable:
        return None
    if beliefs.vehicle.is_parked(now) or beliefs.vehicle.override_is_latched():
        return None
    return reason(
        "watchdog_will_brake", "the armed watchdog will chime, brake the car and ignore all commands"
    )
