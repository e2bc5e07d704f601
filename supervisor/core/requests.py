"""The client's requests. Each is put to the charts for one step, and they give the answer."""

from ..policy import Decision, Reason, Verdict
from ..policy.decision import deny, reason
from .blockers import blockers
from .engine import Engine
from .faults import present_faults
from .journal import Journal, release_warning
from .situation import Situation


def _passed(*warnings: Reason | None) -> Decision:
    return Decision(Verdict.PASSED, tuple(filter(None, warnings)))


class Requests:
    """Each request first lets the charts see the present, so that a fault always comes before it."""

    def __init__(self, situation: Situation, engine: Engine, journal: Journal) -> None:
        self._situation = situation
        self._settle = engine.settle
        self._journal = journal

    def engage(self) -> Decision:
        self._settle()
        found = blockers(self._situation)
        self._settle(["engage_requested", "blocked"] if found else ["engage_requested"])
        if self._situation.mode in ("engaging", "engaged"):
            return _passed()
        return deny(*found or [reason("refused_by_chart", "the system chart did not take the request")])

    def disengage(self) -> Decision:
        situation = self._situation
        self._settle()
        situation.yielded_at = situation.now
        was_active = situation.active
        self._settle(["disengage_requested"])
        if situation.active:
            return deny(reason("stop_latched", "the supervisor began this stop, and keeps the brake on"))
        return _passed(release_warning(situation) if was_active else None)

    def stop(self) -> Decision:
        situation = self._situation
        self._settle()
        situation.yielded_at = situation.now
        if not situation.active:
            return deny(reason("not_engaged", f"the driver has the car: the supervisor is {situation.mode}"))
        self._settle(["stop_requested"])
        if situation.active:
            return _passed()
        released = reason("no_brake_to_stop_with", "released with the chime instead")
        return _passed(released, release_warning(situation))

    def reset(self) -> Decision:
        situation = self._situation
        self._settle()
        # An override hides a module's fault from its chart, so the reports are asked too.
        faults = list(present_faults(situation))
        self._settle(["reset_requested", "blocked"] if faults else ["reset_requested"])
        if not situation.holds("latch.latched"):
            return _passed()
        if situation.shutting_down:
            return deny(reason("shutdown", "the supervisor is shutting down"))
        return deny(*faults or [reason("releasing", "the cause or its chime has not ended yet")])

    def shutdown(self) -> Decision:
        situation = self._situation
        warning = None
        if situation.holds("watchdog.counting"):
            warning = reason(
                "watchdog_stays_armed", "the kit's watchdog stays armed until its power is cycled"
            )
        if warning and not situation.shutting_down:
            self._journal.warn(warning)
        situation.shutting_down = True
        self._settle()
        return _passed(warning)

    def set_problem(self, problem: str, description: str | None) -> Decision:
        if description is None:
            self._situation.problems.pop(problem, None)
        else:
            self._situation.problems[problem] = description
        self._settle()
        return _passed()
