"""Puts each of the client's requests to the charts for one step, and gives their answer."""

from ...policy import Decision, Policy, Reason, Verdict
from ...policy.decision import deny, reason
from ..events import Events
from ..sending.sent import Sent, is_parked
from ..sensing.beliefs import Beliefs
from ..sensing.motion import WALKING_PACE_MPS
from ..status import DRIVING_MODES
from .blockers import blockers
from .engine import Engine
from .explanations import release_warning
from .faults import present_faults
from .findings import Findings
from .states import States


def _passed(*warnings: Reason | None) -> Decision:
    return Decision(Verdict.PASSED, tuple(filter(None, warnings)))


class Requests:
    """Each request first lets the charts see the present, so that a fault always comes before it."""

    def __init__(
        self,
        policy: Policy,
        beliefs: Beliefs,
        states: States,
        findings: Findings,
        sent: Sent,
        engine: Engine,
        events: Events,
    ) -> None:
        self._policy, self._beliefs, self._states, self._sent = policy, beliefs, states, sent
        self._settle = engine.settle
        self._events, self._findings = events, findings

    def engage(self) -> Decision:
        beliefs, states = self._beliefs, self._states
        self._settle()
        states.engage_requested_at = beliefs.now
        found = blockers(self._policy, beliefs, states, self._findings, self._sent)
        was_driving = states.mode in DRIVING_MODES
        self._settle(["engage_requested", "blocked"] if found else ["engage_requested"])
        if states.mode in DRIVING_MODES:
            return _passed(None if was_driving else self._warn_of_a_turned_wheel())
        return deny(*found or [reason("refused_by_chart", "the system chart did not take the request")])

    def _warn_of_a_turned_wheel(self) -> Reason | None:
        """ENG-9. The wheel unwinds only as fast as the limits allow, so the car first swings to that side."""
        vehicle, now = self._beliefs.vehicle, self._beliefs.now
        angle_deg = vehicle.angle_deg(now) or 0.0
        is_turned = (
            abs(angle_deg) > self._policy.engage.warn_angle_deg and self._policy.axes.steering != "none"
        )
        if not (is_turned and vehicle.last_speed_mps < WALKING_PACE_MPS):
            return None
        side = "left" if angle_deg > 0 else "right"
        return reason(
            "wheel_turned",
            f"the wheel is {abs(angle_deg):.0f} deg to the {side}, so the car will pull away that way",
        )

    def chime(self) -> Decision:
        states = self._states
        self._settle()
        self._settle(["chime_requested"])
        if states.of["chime"] in ("quiet", "unheard"):
            return deny(reason("no_way_to_chime", f"this kit cannot be made to chime while {states.mode}"))
        return _passed()

    def disengage(self, chime: bool) -> Decision:
        beliefs, states = self._beliefs, self._states
        self._settle()
        states.yielded_at = beliefs.now
        was_active = states.active
        # CAR-8. There may be nobody in the seat to take the car.
        absent = [each for each in self._findings.open_cabin if each.code != "parking_brake"]
        if (
            absent
            and states.holds("departure.hold")
            and states.holds("brake.enable")
            and not is_parked(beliefs, self._sent)
        ):
            return deny(*absent)
        self._settle(["disengage_requested", "chime_requested"] if chime else ["disengage_requested"])
        if states.active and not states.holds("latch.latched"):
            return deny(reason("stop_latched", "the brake stays on until the driver uses a pedal or Park"))
        if states.active:
            return deny(reason("stop_latched", "the supervisor began this stop, and keeps the brake on"))
        return _passed(release_warning(self._policy, beliefs, states) if was_active else None)

    def stop(self, emergency: bool) -> Decision:
        beliefs, states = self._beliefs, self._states
        self._settle()
        states.yielded_at = beliefs.now
        if not states.active:
            return deny(reason("not_engaged", f"the driver has the car: the supervisor is {states.mode}"))
        self._settle(["stop_requested", "emergency_requested"] if emergency else ["stop_requested"])
        if states.active:
            return _passed()
        released = reason("no_brake_to_stop_with", "released with the chime instead")
        return _passed(released, release_warning(self._policy, beliefs, states))

    def reset(self) -> Decision:
        beliefs, states = self._beliefs, self._states
        self._settle()
        # An override hides a module's fault from its chart, so the reports are asked too.
        faults = list(present_faults(beliefs, states, self._findings))
        self._settle(["reset_requested", "blocked"] if faults else ["reset_requested"])
        if not states.holds("latch.latched"):
            return _passed()
        if states.shutting_down:
            return deny(reason("shutdown", "the supervisor is shutting down"))
        return deny(*faults or [reason("releasing", "the cause or its chime has not ended yet")])

    def shutdown(self) -> Decision:
        beliefs, states = self._beliefs, self._states
        warning = None
        if states.holds("watchdog.counting"):
            warning = reason(
                "watchdog_stays_armed", "the kit's watchdog stays armed until its power is cycled"
            )
        if warning and not states.shutting_down:
            self._events.warn(beliefs.now, warning)
        self.note_shutdown()
        self._settle()
        return _passed(warning)

    def note_shutdown(self) -> None:
        self._states.shutting_down = True

    def reconsider(self) -> Decision:
        """Let the charts see a change that no frame brought."""
        self._settle()
        return _passed()
