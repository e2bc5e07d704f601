"""Conditions that several properties share, spelt out in states and inputs."""

MODULES = ("steering", "brake", "throttle")
PEDALS = ("brake", "throttle")


def some(template: str, charts: tuple[str, ...] = (*MODULES, "ulc")) -> str:
    return "(" + " or ".join(template.format(chart) for chart in charts) + ")"


DRIVING = "(system.engaging or system.engaged)"
BRAKING = "(system.stopping or system.holding)"
ACTIVE = f"({DRIVING} or {BRAKING})"
LATCHED = "(latch.stop or latch.fault)"
ENABLED = f"({some('{}.enable', MODULES)} or ulc.steer or ulc.pedals)"
MUTED = some("{}.mute")
WATCHDOG_EVENT = "(watchdog.tripped or watchdog.braking)"

# The rest are for given={"system": ...}.
DRIVER_ACTS = f"(driver_shift or cancel_button or brake_cancel or {some('{}.overridden')})"
ENDS_IN_PARK = "(shutdown and parked)"
KIT_IS_DEAF = f"(internal_error or loop_stall or {WATCHDOG_EVENT})"
BRAKE_WORKS = f"(brake.enabled and (pedals_direct or ulc.active) and not {KIT_IS_DEAF})"

# By the policy's name for each cause.
LASTING_FAULTS = {
    "bus_failure": "bus_failure",
    "second_commander": "second_commander",
    "module_fault": f"(vehicle_fault or {some('{}.faulted', MODULES)})",
    "report_timeout": f"(vehicle_silent or {some('{}.silent')})",
}
FAULTS = LASTING_FAULTS | {
    "unexplained_disable": f"({some('{}.timed_out')} or {some('{}.dropped', MODULES)} or ulc.preempted)",
    "wheel_not_following": "steering.astray",
}
LAPSES = {cause: cause for cause in ("client_timeout", "steering_excess", "audit_lost")}

LASTING_FAULT = f"({' or '.join(LASTING_FAULTS.values())} or {KIT_IS_DEAF})"
FAULT = f"({' or '.join(FAULTS.values())} or {KIT_IS_DEAF})"
LAPSE = f"({' or '.join(LAPSES)})"
RELEASING_CAUSE = (
    "(" + " or ".join(f"({text} and not stop_on_{cause})" for cause, text in (FAULTS | LAPSES).items()) + ")"
)
