"""What the driver, the client and a fault bring about, each in one step."""

from ..claims import Never, Property
from .words import (
    ACTIVE,
    BRAKE_WORKS,
    BRAKING,
    DRIVER_ACTS,
    DRIVING,
    ENDS_IN_PARK,
    FAULT,
    KIT_IS_DEAF,
    LAPSE,
    LASTING_FAULT,
    LATCHED,
    MODULES,
    MUTED,
    PEDALS,
    RELEASING_CAUSE,
    WATCHDOG_EVENT,
)


def _overrides(chart: str, action: str) -> Never:
    return Never(
        f"The driver overrides {chart}, and the system is not told.",
        given={chart: action, "system": f"not {chart}.overridden"},
        after="True",
    )


def _goes_unnoticed(chart: str, enabled: str, report: str, state: str) -> Never:
    """Ties a state that the other claims call a fault to the report that means it."""
    return Never(
        f"{chart} does not become {state} on its report.",
        given={
            chart: f"{chart}.{enabled} and not reports_override and {report}",
            "system": f"not {chart}.{state}",
        },
        after="True",
    )


_SOUND = "fresh and not reports_fault and not reports_timeout"
_MODULE_FAULTS = {
    "silent": "not fresh",
    "faulted": "fresh and reports_fault",
    "timed_out": "fresh and not reports_fault and reports_timeout",
    "dropped": f"{_SOUND} and not reports_enabled",
}
_ULC_FAULTS = {
    "silent": "not fresh",
    "timed_out": "fresh and not system.engaging and reports_timeout",
    "preempted": "fresh and not system.engaging and not reports_timeout and reports_preempted",
}
_NOBODY_ASKS = f"not ({DRIVER_ACTS} or disengage_requested or {ENDS_IN_PARK})"
# The charts remember a module that dropped out until the reset, in whose step it is no new fault.
_RESET_IN_HOLD = f"(system.holding and latch.fault and reset_requested and not ({LASTING_FAULT} or {LAPSE}))"

PROPERTIES = (
    Property(
        "override_releases_at_once",
        ("REA-1",),
        "An override, a shift by hand or a cancel releases everything in one step, from every state.",
        (
            *(
                _overrides(
                    chart,
                    f"fresh and reports_override and not ({chart}.unused or {chart}.clearing) and {ACTIVE}",
                )
                for chart in (*MODULES, "ulc")
            ),
            # While an old override is being cleared, or a pedal is disabled, the flag cannot show a new one.
            *(_overrides(module, f"driver_input and {module}.clearing") for module in MODULES),
            *(
                _overrides(pedal, f"driver_input and ({pedal}.disabled or {pedal}.sounding) and {ACTIVE}")
                for pedal in PEDALS
            ),
            Never(
                "The driver takes over, and the system stays active.", ACTIVE, {"system": DRIVER_ACTS}, ACTIVE
            ),
            Never("A module is left to time out after an override.", f"system.overridden and {MUTED}"),
        ),
    ),
    Property(
        "requests_are_obeyed",
        ("REA-2", "REA-3"),
        "disengage releases in one step unless a stop is latched, and stop ends the driving in one step.",
        (
            Never("disengage does not release.", f"not {LATCHED}", {"system": "disengage_requested"}, ACTIVE),
            Never("The client drives on after stop.", given={"system": "stop_requested"}, after=DRIVING),
        ),
    ),
    Property(
        "fault_releases_at_once",
        ("REA-5", "REA-9"),
        "In one step a fault ends the driving, and releases if that is its reaction.",
        (
            Never("The client drives on after a fault.", given={"system": FAULT}, after=DRIVING),
            Never(
                "The system stays active although the kit is deaf.",
                given={"system": KIT_IS_DEAF},
                after=ACTIVE,
            ),
            Never(
                "A fault whose reaction is release does not release.",
                given={"system": f"{RELEASING_CAUSE} and not {_RESET_IN_HOLD}"},
                after=f"{ACTIVE} and not (system.holding and latch.fault)",
            ),
            Never(
                "A moving car is held.",
                "not system.holding",
                {"system": "not at_rest"},
                "system.holding",
            ),
            *(
                _goes_unnoticed(module, "enabled", report, state)
                for module in MODULES
                for state, report in _MODULE_FAULTS.items()
            ),
            _goes_unnoticed(
                "steering", "enabled", f"{_SOUND} and reports_enabled and not_following", "astray"
            ),
            *(_goes_unnoticed("ulc", "active", report, state) for state, report in _ULC_FAULTS.items()),
        ),
        exceptions=(
            Never(
                "At rest, a fault elsewhere leaves the brake on.",
                "system.engaged",
                {"system": RELEASING_CAUSE},
                "system.holding",
            ),
        ),
    ),
    Property(
        "fault_left_only_by_reset",
        ("REA-6",),
        "A fault is latched, and is left only by a reset once its cause is gone.",
        (
            Never(
                "A fault is not latched.",
                ACTIVE,
                {"system": f"{FAULT} and {_NOBODY_ASKS} and not reset_requested"},
                "not latch.fault",
            ),
            Never(
                "A fault is left without a reset, or while its cause lasts.",
                "latch.fault",
                {"system": f"not reset_requested or {LASTING_FAULT}"},
                "not latch.fault",
            ),
            Never(
                "The mode disagrees with the latch.",
                "(system.faulted and not latch.fault)"
                f" or (latch.fault and not (system.faulted or {BRAKING}))",
            ),
        ),
    ),
    Property(
        "forced_stop_is_kept",
        ("REA-4",),
        "A lapse or a shutdown forces a stop, which the client cannot end.",
        (
            Never(
                "The client drives on after a lapse or a shutdown, or the stop is not latched.",
                DRIVING,
                {"system": f"{LAPSE} or shutdown"},
                f"{DRIVING} or ({BRAKING} and not {LATCHED})",
            ),
            Never(
                "The supervisor's stop ends without the driver or a fault.",
                f"{BRAKING} and {LATCHED}",
                {"system": f"{BRAKE_WORKS} and not ({DRIVER_ACTS} or {ENDS_IN_PARK} or {RELEASING_CAUSE})"},
                f"not {BRAKING}",
            ),
            Never(
                "The supervisor's stop is unlatched without a reset.",
                "latch.stop",
                {"system": "not reset_requested"},
                f"{BRAKING} and not {LATCHED}",
            ),
        ),
    ),
    Property(
        "hold_at_rest",
        ("REA-7", "REA-3"),
        "A stop keeps the brake enabled. A fault elsewhere leaves a healthy brake, alone, on a car at rest.",
        (
            Never(
                "A fault takes a healthy brake off a car at rest.",
                ACTIVE,
                {"system": f"(at_rest or system.holding) and {FAULT} and {BRAKE_WORKS} and {_NOBODY_ASKS}"},
                "not system.holding",
            ),
            Never(
                "The system stops or holds without the brake.",
                f"{BRAKING} and not (brake.enable and not brake.mute and (pedals_direct or ulc.pedals))",
            ),
            Never(
                "More than the brake is enabled in the hold after a fault.",
                "system.holding and latch.fault and (steering.enable or throttle.enable or ulc.steer)",
            ),
        ),
    ),
    Property(
        "watchdog_is_followed",
        ("WDC-1", "WDC-2"),
        "The kit's watchdog events are seen at once. A counting policy counts while active and never stops.",
        (
            Never(
                "A watchdog event goes unseen.",
                given={"watchdog": "reports_event or reports_braking"},
                after=f"not {WATCHDOG_EVENT}",
            ),
            Never("COUNT stops rising.", "watchdog.counting", after="not watchdog.counting"),
            Never(
                "COUNT disagrees with the policy.",
                f"(watchdog.counting and not counts) or (counts and {ACTIVE} and not watchdog.counting)",
            ),
        ),
    ),
)
