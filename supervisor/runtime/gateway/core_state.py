"""Follows the supervisor's transitions, for what the gateway's chart needs to know of it."""

from ...core import Mode, Supervisor, Transition
from ...core.status import DRIVING_MODES, STOPPED_MODES
from ...policy import Policy
from ...protocol import Gear

# A client that has missed its deadline is not trusted with the wheel, and one whose gateway ends must let go.
_UNSTEERED_STOPS = frozenset({"client_timeout", "shutdown"})
# What may follow a timeout and latch nothing more.
_AFTER_A_TIMEOUT = frozenset({"client_timeout", "come_to_rest", "chime_requested"}) | frozenset(
    {"driver_override", "driver_shift", "driver_parked", "cancel_button"}
)


class CoreState:
    def __init__(self, core: Supervisor, policy: Policy) -> None:
        status = core.status
        self._policy, self._states, self._gear = policy, dict(status.charts), status.vehicle.gear
        self._stop_cause = ""
        self.is_resuming = False
        self.only_timed_out = False
        """Nothing has been latched but the client's timeout."""
        self.operator_stopped = False
        """GW-7. The operator's stop stands until a reset, or the driver's takeover."""
        self.has_changed = False
        core.subscribe(self._follow)

    @property
    def is_driving(self) -> bool:
        return self._states["system"] in DRIVING_MODES

    @property
    def is_stopping(self) -> bool:
        return self._states["system"] in STOPPED_MODES

    @property
    def stop_is_steerable(self) -> bool:
        steers = self._states["system"] == Mode.STOPPING and self._states["steering"] == "enabled"
        return steers and self._stop_cause not in _UNSTEERED_STOPS and not self.operator_stopped

    @property
    def is_held_in_park(self) -> bool:
        if self._states["system"] != Mode.HOLDING or self._gear is not Gear.PARK:
            return False
        if self._policy.uses_ulc and self._policy.ulc.allow_leave_park:
            return self._states["chime"] == "quiet"  # The ULC shifts unannounced, so it gets that second.
        return self._states["shift"] not in ("sending", "pending", "timed_out")

    @property
    def silence_disables(self) -> bool:
        if not self.only_timed_out or self.operator_stopped or "sounding" in self._states.values():
            return False
        return self.is_held_in_park or self._policy.reactions.client_timeout == "release"

    def fail(self) -> None:
        """A core that has raised may make no transition."""
        self._states["system"], self.has_changed = Mode.FAULTED, True

    def _follow(self, transition: Transition) -> None:
        if transition.chart == "system":
            self._follow_mode(transition)
        self._states[transition.chart], self._gear = transition.target, transition.vehicle.gear
        self.has_changed = True

    def _follow_mode(self, transition: Transition) -> None:
        cause = transition.cause
        if self.is_driving or cause in _UNSTEERED_STOPS:
            self._stop_cause = cause
        if self.is_driving:
            self.only_timed_out = cause == "client_timeout"
        self.only_timed_out &= cause in _AFTER_A_TIMEOUT
        if transition.target != transition.source:
            self.is_resuming = self.is_stopping and transition.target == Mode.ENGAGING
        self.operator_stopped &= transition.target != Mode.OVERRIDDEN
