"""When an output may be on."""

from ..claims import Never, Property
from .words import ACTIVE, DRIVING, ENABLED, FAULT, LATCHED, MODULES, MUTED, some

PROPERTIES = (
    Property(
        "enabled_only_while_active",
        ("STR-5",),
        "No output is enabled outside engaging, engaged, stopping and holding.",
        (
            Never(
                "An output is on outside an active mode.",
                f"({ENABLED} or turn_signal.blink) and not {ACTIVE}",
            ),
            Never(
                "The output system.active disagrees with the mode.",
                f"(system.active and not {ACTIVE}) or ({ACTIVE} and not system.active)",
            ),
        ),
    ),
    Property(
        "only_the_policys_axes",
        ("LIM-8", "LIM-11"),
        "Only the axes that the policy gives to the client are enabled.",
        (
            Never(
                "An axis is commanded against the policy.",
                "(steering.enable and not (steering_direct or steering_by_ulc))"
                " or ((brake.enable or throttle.enable) and not (pedals_direct or pedals_by_ulc))"
                " or (ulc.steer and not steering_by_ulc) or (ulc.pedals and not pedals_by_ulc)"
                " or (shift.send and not shifts) or (turn_signal.blink and not signals)",
            ),
        ),
    ),
    Property(
        "engage_only_on_request",
        ("ENG-1", "ENG-6"),
        "An engagement begins only in the step of a request.",
        (
            Never(
                "Engaging begins without a request.",
                "not system.engaging",
                {"system": "not engage_requested"},
                "system.engaging",
            ),
            Never("The system is engaged without engaging.", f"not {DRIVING}", after="system.engaged"),
            Never(
                "The system becomes active without engaging.",
                f"not {ACTIVE}",
                after=f"{ACTIVE} and not system.engaging",
            ),
        ),
    ),
    Property(
        "blockers_block",
        ("ENG-2", "ENG-7", "BUS-1"),
        "No engagement begins while offline, blocked, latched or faulty, or against a request to let go.",
        (
            Never(
                "Engaging begins although something blocks it.",
                "not system.engaging",
                {"system": f"blocked or disengage_requested or stop_requested or cancel_button or {FAULT}"},
                "system.engaging",
            ),
            Never("Engaging begins while offline or latched.", f"system.offline or {LATCHED}", after=DRIVING),
            Never(
                "The system stands by without a kit.",
                "system.offline",
                {"system": "not kit_identified"},
                "not (system.offline or system.faulted)",
            ),
        ),
    ),
    Property(
        "clear_only_while_engaging",
        ("ENG-3",),
        "CLEAR is sent only while engaging.",
        (
            Never(
                "CLEAR is sent outside engaging.",
                f"({some('{}.clear')} or shift.clear) and not system.engaging",
            ),
            Never(
                "A module stays in clearing, where it disregards OVERRIDE, after the release and its chime.",
                f"not {ACTIVE} and not {MUTED}",
                after=f"{some('{}.clearing', MODULES)} and not {ACTIVE}",
            ),
        ),
    ),
    Property(
        "enable_never_toggles",
        ("ENG-3",),
        "EN rises only while engaging, and does not fall until the engagement ends.",
        tuple(
            claim
            for output in (*(f"{module}.enable" for module in MODULES), "ulc.steer", "ulc.pedals")
            for claim in (
                Never(f"{output} falls within an engagement.", output, after=f"{DRIVING} and not {output}"),
                Never(
                    f"{output} rises outside engaging.", f"not {output}", after=f"{output} and not {DRIVING}"
                ),
            )
        ),
    ),
    Property(
        "all_confirm_or_roll_back",
        ("ENG-4",),
        "No partial engagement outlasts its deadline, and engaged means that every module has confirmed.",
        (
            Never(
                "Engaging outlasts its deadline.",
                "system.engaging",
                {"system": "engage_overdue"},
                "system.engaging",
            ),
            Never(
                "The system is engaged without one of its modules.",
                "system.engaged and ("
                + some("not (({0}.enabled and {0}.enable) or {0}.unused)", MODULES)
                + " or (steering_by_ulc and not ulc.steer) or (pedals_by_ulc and not ulc.pedals))",
            ),
            Never(
                "A module is left half enabled.", f"{some('{}.enabling', MODULES)} and not system.engaging"
            ),
            *(
                Never(
                    f"{module} counts as confirmed without its report.",
                    f"not {module}.enabled",
                    {module: "not (fresh and reports_enabled)"},
                    f"{module}.enabled",
                )
                for module in MODULES
            ),
        ),
    ),
    Property(
        "shift_only_at_rest",
        ("LIM-6",),
        "A gear command is due only on request, while engaged, stationary and braked.",
        (
            Never(
                "A gear command is due while not engaged, or with the pedals free.",
                "shift.send and not (system.engaged and shift.under_way)",
            ),
            Never(
                "A gear command is due while moving or unbraked.",
                given={"shift": "not (standstill and braked)"},
                after="shift.send",
            ),
            Never(
                "A gear command is due unasked.", "not shift.send", {"shift": "not requested"}, "shift.send"
            ),
        ),
    ),
)
