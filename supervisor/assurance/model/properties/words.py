"""Spells out, in states and inputs, the conditions that several properties share."""

MODULES = ("steering", "brake", "throttle")
PEDALS = ("brake", "throttle")
COMMANDED = (*MODULES, "ulc")


def some(template: str, charts: tuple[str, ...] = COMMANDED) -> str:
    return either(*(template.format(chart) for chart in charts))


def either(*conditions: str) -> str:
    return f"({' or '.join(conditions)})"


def differ(left: str, right: str) -> str:
    return f"((({left}) and not ({right})) or (({right}) and not ({left})))"


DRIVING = "(system.engaging or system.engaged)"
BRAKING = "(system.stopping or system.holding)"
ACTIVE = f"({DRIVING} or {BRAKING})"
LATCHED = "(latch.stop or latch.fault)"
ENABLED = f"({some('{}.enable', MODULES)} or ulc.steer or ulc.pedals)"
STEERS = "(steering.enable and (steering_direct or ulc.steer))"
MORE_THAN_THE_BRAKE = "(steering.enable or throttle.enable or ulc.steer)"
KEPT_FOR_DRIVER = f"({BRAKING} and authority.brake_for_driver)"
MUTED = some("{}.mute")
WATCHDOG_EVENT = "(watchdog.tripped or watchdog.braking)"
USED = {
    "steering": "(steering_direct or steering_by_ulc)",
    "brake": "(pedals_direct or pedals_by_ulc)",
    "throttle": "(pedals_direct or pedals_by_ulc)",
    "ulc": "(steering_by_ulc or pedals_by_ulc)",
}

# The rest are for given={"system": ...}.
ON_A_PEDAL = "(brake.overridden or throttle.overridden or ulc.overridden or brake_cancel)"
# Once the brake is kept for the driver, the wheel, the selector and the buttons are the driver's already.
DRIVER_ACTS = (
    f"({ON_A_PEDAL} or (not {KEPT_FOR_DRIVER} and (steering.overridden or driver_shift or cancel_button)))"
)
DRIVER_TAKES_OVER = f"({DRIVER_ACTS} or ({KEPT_FOR_DRIVER} and parked))"
CLIENT_LETS_GO = f"(disengage_requested and not ({LATCHED} or {KEPT_FOR_DRIVER}))"
ENDS_IN_PARK = "(shutdown and parked and not system.stopping)"
NOBODY_LETS_GO = f"not ({DRIVER_TAKES_OVER} or {CLIENT_LETS_GO} or {ENDS_IN_PARK})"

KIT_IS_DEAF = f"(internal_error or loop_stall or {WATCHDOG_EVENT})"

# By the policy's name for each cause.
_LASTING_FAULTS = {
    "bus_failure": "bus_failure",
    "second_commander": "second_commander",
    "module_fault": f"(vehicle_fault or {some('{}.faulted', MODULES)})",
    "report_timeout": f"(vehicle_silent or {some('{}.silent')})",
}
_FAULTS = _LASTING_FAULTS | {
    "unexplained_disable": f"({some('{}.timed_out')} or {some('{}.dropped', MODULES)} or ulc.preempted)",
    "wheel_not_following": "steering.astray",
}
_LAPSES = {
    cause: cause
    for cause in ("client_timeout", "steering_excess", "audit_lost", "cabin_open", "external_braking")
}

CAR_DISOBEYS = "(runaway or weak_brake)"
LASTING_FAULT = either(*_LASTING_FAULTS.values(), KIT_IS_DEAF, CAR_DISOBEYS)
FAULT = either(*_FAULTS.values(), KIT_IS_DEAF, CAR_DISOBEYS)
_ALWAYS_STOPS = ("emergency_requested", "heartbeat_lost", "rolling_back", "shutdown")
LAPSE = either(*_LAPSES, *_ALWAYS_STOPS)
"""A reason to stop that is no fault."""
RELEASING_CAUSE = either(
    *(f"({text} and not stop_on_{cause})" for cause, text in (_FAULTS | _LAPSES).items())
)
NEEDS_A_FULL_STOP = either(CAR_DISOBEYS, "stop_requested", *_ALWAYS_STOPS)
"""No policy turns these into a release."""
CAN_STEER = (
    "(steering.enabled and speed_trusted"
    " and not (second_commander or bus_failure or client_timeout or steering_excess or throttle.silent))"
)
_WHEEL_WOULD_GO_UNHEARD = (
    f"(not wheel_can_chime and {RELEASING_CAUSE} and authority.full"
    f" and not ({CAN_STEER} or at_rest or system.holding or {NEEDS_A_FULL_STOP}))"
)
# The driver must hear of a dead brake, or of a moving car's loose wheel, even if that takes a release.
BRAKE_WORKS = (
    f"(brake.enabled and (pedals_direct or ulc.active) and not {KIT_IS_DEAF}"
    f" and not (weak_brake and not brake_worth_keeping) and not {_WHEEL_WOULD_GO_UNHEARD})"
)
ALL_IS_WELL = f"not ({FAULT} or {LAPSE})"
