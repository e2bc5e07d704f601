"""Says who ended an engagement, from the cause that the system chart gave."""

_CAUSES = {
    "driver": ("driver_override", "driver_shift", "cancel_button", "brake_cancel", "driver_parked"),
    "client": (
        *("engage_requested", "disengage_requested", "stop_requested", "emergency_requested"),
        *("chime_requested", "reset_requested"),
    ),
    "supervisor": (
        *("client_timeout", "steering_abandoned", "steering_excess", "engage_overdue", "second_commander"),
        *("heartbeat_lost", "cabin_open", "rolling_back"),
        *("audit_lost", "bus_failure", "internal_error", "loop_stall", "shutdown"),
    ),
    "kit": (
        *("module_fault", "report_timeout", "unexplained_disable", "watchdog_event", "wheel_not_following"),
        *("runaway", "weak_brake", "external_braking"),
    ),
    "unknown": ("record_ends",),
}
INITIATORS = tuple(_CAUSES)
INITIATOR_BY_CAUSE = {cause: initiator for initiator, causes in _CAUSES.items() for cause in causes}


def initiator_of(cause: str) -> str:
    """A cause that a user's own chart added is a rule of the supervisor's."""
    return INITIATOR_BY_CAUSE.get(cause, "supervisor")


def is_clean_ending(cause: str, target: str) -> bool:
    """Whether the program just ended in Park: nowhere else does a shutdown lead to standby."""
    return (cause, target) == ("shutdown", "standby")


def forgives_timeout(chart: str, target: str) -> bool:
    """Whether the gateway now takes the last `client_timeout` for a stack that just ended in Park."""
    return (chart, target) == ("gateway", "releasing_in_park")
