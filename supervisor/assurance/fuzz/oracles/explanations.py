"""Says what a trouble, by itself, can be blamed for. The log's cause then shows which reaction was due."""

from ..troubles import FALSE_SPEED
from .causes import SLOW_REPORTS
from .scene import SAMPLE_S, Scene

# By the start of the trouble's name. The first that fits counts, and one that is not here explains anything.
_CAUSES: dict[str, tuple[str, ...]] = {
    "driver:cancel": ("cancel_button",),
    "audit_lost": ("audit_lost",),
    "bus_failure": ("bus_failure",),
    "shutdown": ("shutdown",),
    "heartbeat:": ("heartbeat_lost",),
    "cabin:door": ("cabin_open",),
    "cabin:belt": ("cabin_open",),
    "rival:gear": ("second_commander", "module_fault"),  # Its shift may complete after it has gone.
    "rival:": ("second_commander",),
    "rolling_back": ("rolling_back",),
    "wheel_rate_degps": ("wheel_not_following",),
    "dropped:": ("unexplained_disable",),
    **dict.fromkeys(("flags:", "unknown_"), ("module_fault",)),
    **dict.fromkeys(("external_brake", "emergency_braking"), ("external_braking",)),
    **dict.fromkeys(("engine_runaway", "by_wire_brake", "faded_brake"), ("runaway", "weak_brake")),
    **dict.fromkeys(("glitch", "silent:wheel_speeds", "one_axle_spins", "stability_control"), ()),
}
_LOST = {
    name: part
    for part in ("steering", "brake", "throttle", "ulc", *SLOW_REPORTS)
    for name in (f"silent:{part}", f"lost:{part}_report")
}
SLOW_REPORT_PERIOD_S = 0.05


def explains(scene: Scene, trouble: str, cause: str) -> bool:
    """Whether this trouble, with no other about, can end the driving now for this cause."""
    policy, car, age_s = scene.policy, scene.car, scene.troubles.age_s(trouble)
    if cause == "unexplained_disable" and policy.uses_ulc:  # The ULC lets go of every module at once.
        return True
    if trouble in ("driver:brake", "driver:throttle", "driver:wheel"):
        if cause == "brake_cancel":
            return trouble == "driver:brake" and policy.axes.pedals == "none" and policy.axes.brake_cancels
        return cause == "driver_override" and any(module.override for module in scene.modules.values())
    if cause == "cabin_open" and scene.stands:
        return False
    if trouble == "stuck_throttle":
        return (
            cause == "runaway"
            or (car.faults.injected.stuck_throttle or 0.0) <= policy.checks.throttle_tolerance
        )
    if part := _LOST.get(trouble):
        timing = policy.timing
        is_slow = part in SLOW_REPORTS
        wait_s = timing.slow_report_timeout_s - SLOW_REPORT_PERIOD_S if is_slow else timing.report_timeout_s
        return cause == "report_timeout" and age_s >= wait_s - 1.5 * SAMPLE_S
    if trouble == FALSE_SPEED:  # Whatever is judged by the speed may fail first.
        return cause != "module_fault" or age_s >= policy.checks.speed_disagreement_s - 2 * SAMPLE_S
    return next((cause in causes for start, causes in _CAUSES.items() if trouble.startswith(start)), True)
