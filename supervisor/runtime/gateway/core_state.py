"""Follows the supervisor's transitions, for what the gateway's chart needs to know of it."""

from ...core import Mode, Supervisor, Transition
from ...core.status import DRIVING_MODES, STOPPED_MODES

# A client that has missed its deadline is not trusted with the wheel, and one whose gateway ends must let go.
_UNSTEERED_STOPS = frozenset({"client_timeout", "shutdown"})


class CoreState:
    def __init__(self, core: Supervisor) -> None:
        self.mode: str = core.status.mode
        self.is_resuming = False
        self.operator_stopped = False
        """GW-7. The operator's stop stands until a reset, or the driver's takeover."""
        self.has_changed = False
        self._stop_cause = ""
        self._steers = False
        core.subscribe(self._follow)

    @property
    def is_driving(self) -> bool:
        return self.mode in DRIVING_MODES

    @property
    def is_stopping(self) -> bool:
        return self.mode in STOPPED_MODES

    @property
    def stop_is_steerable(self) -> bool:
        is_own_stop = self._stop_cause not in _UNSTEERED_STOPS and not self.operator_stopped
        return self.mode == Mode.STOPPING and self._steers and is_own_stop

    def fail(self) -> None:
        """A core that has raised may make no transition."""
        self.mode, self.has_changed = Mode.FAULTED, True

    def _follow(self, transition: Transition) -> None:
        self.has_changed = True
        if transition.chart == "steering":
            self._steers = transition.target == "enabled"
        elif transition.chart == "system":
            if self.is_driving or transition.cause in _UNSTEERED_STOPS:
                self._stop_cause = transition.cause
            if transition.target != self.mode:
                self.is_resuming = self.is_stopping and transition.target == Mode.ENGAGING
            self.mode = transition.target
            self.operator_stopped &= self.mode != Mode.OVERRIDDEN
