"""Says who ended an engagement, from the cause that the system chart gave."""

_CAUSES = {
    "driver": ("driver_override", "driver_shift", "cancel_button", "brake_cancel"),
    "client": ("engage_requested", "disengage_requested", "stop_requested", "reset_requested"),
    "supervisor": (
        *("client_timeout", "steering_abandoned", "steering_excess", "engage_overdue", "second_commander"),
        *("audit_lost", "bus_failure", "internal_error", "loop_stall", "shutdown"),
    ),
    "kit": ("module_fault", "report_timeout", "unexplained_disable", "watchdog_event", "wheel_not_following"),
    "unknown": ("record_ends",),
}
INITIATORS = tuple(_CAUSES)
INITIATOR_BY_CAUSE = {cause: initiator for initiator, causes in _CAUSES.items() for cause in causes}


def initiator_of(cause: str) -> str:
    """A cause that a user's own chart added is a rule of the supervisor's."""
    return INITIATOR_BY_CAUSE.get(cause, "supervisor")


def is_clean_ending(cause: str, target: str) -> bool:
    """Whether the program just ended, or fell silent, in Park: nowhere else does either lead to standby."""
    return cause in ("shutdown", "client_timeout") and target == "standby"
