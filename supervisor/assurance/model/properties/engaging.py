"""States when an output may be on, and how an engagement begins."""

from ..claims import Ends, Never, Property
from .words import (
    ACTIVE,
    ALL_IS_WELL,
    BRAKING,
    COMMANDED,
    DRIVING,
    ENABLED,
    FAULT,
    LAPSE,
    LATCHED,
    MODULES,
    MUTED,
    NOBODY_LETS_GO,
    USED,
    differ,
    some,
)

_CONFIRMED = f"(not {some('not ({0}.enabled or {0}.unused)', MODULES)} and (ulc.active or ulc.unused))"
_UNDISTURBED = f"({ALL_IS_WELL} and {NOBODY_LETS_GO} and not stop_requested)"
_HEALTHY = "fresh and not (reports_override or reports_timeout)"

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
            Never("The output system.active disagrees with the mode.", differ("system.active", ACTIVE)),
            *(
                Never(
                    f"{module} is sent EN=1 although it is not being enabled, or EN=0 although it is.",
                    differ(f"{module}.enable", f"{module}.enabling or {module}.enabled"),
                )
                for module in MODULES
            ),
            Never(
                "The ULC is sent an axis although it is not active, or lacks one that is enabled.",
                differ("ulc.steer", "ulc.active and steering_by_ulc and steering.enable")
                + " or "
                + differ("ulc.pedals", "ulc.active and pedals_by_ulc and brake.enable"),
            ),
            Never("The ULC counts as active with no axis.", "ulc.active and not (ulc.steer or ulc.pedals)"),
        ),
    ),
    Property(
        "only_the_policys_axes",
        ("LIM-8", "LIM-11"),
        "Only the axes that the policy gives to the client are enabled or watched.",
        (
            Never(
                "An axis is commanded against the policy.",
                " or ".join(f"({module}.enable and not {USED[module]})" for module in MODULES)
                + " or (ulc.steer and not steering_by_ulc) or (ulc.pedals and not pedals_by_ulc)"
                " or ((shift.send or shift.clear) and not shifts) or (turn_signal.blink and not signals)",
            ),
            *(
                Never(
                    f"{chart} is left to the driver against the policy, or is not when it should be.",
                    after=differ(f"{chart}.unused", f"not {USED[chart]}"),
                )
                for chart in COMMANDED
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
            Never("An engagement begins anew.", "system.engaged", after="system.engaging"),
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
        "No engagement begins while offline, blocked, latched,"
        " faulty or chiming, or against a request to let go.",
        (
            Never(
                "Engaging begins although something blocks it.",
                "not system.engaging",
                {
                    "system": "blocked or disengage_requested or stop_requested"
                    " or cancel_button or driver_shift"
                    f" or brake_cancel or {FAULT} or {LAPSE} or {MUTED}"
                },
                "system.engaging",
            ),
            Never("Engaging begins while offline or latched.", f"system.offline or {LATCHED}", after=DRIVING),
            Never(
                "The system stands by, or engages, without a kit.",
                "system.offline or system.standby or system.overridden",
                {"system": "not (kit_identified or disengage_requested or chime_requested)"},
                "not (system.offline or system.faulted)",
            ),
            Never(
                "A kit is there, and the system stays offline.",
                given={"system": "kit_identified"},
                after="system.offline",
            ),
            Never(
                "The frames stop although the kit is there, or in the middle of an engagement.",
                "not system.offline",
                {"system": f"kit_identified or {ACTIVE} or system.faulted"},
                "system.offline",
            ),
        ),
    ),
    Property(
        "clear_only_while_engaging",
        ("ENG-3",),
        "CLEAR is sent only while engaging, and exactly where an older override is being lifted.",
        (
            Never(
                "CLEAR is sent outside engaging.",
                f"({some('{}.clear')} or shift.clear) and not system.engaging",
            ),
            Never(
                "A module stays in clearing, where it disregards OVERRIDE, after the release and its chime.",
                f"not system.engaging and not {MUTED}",
                {"chime": "over"},
                f"{some('{}.clearing')} and not system.engaging and chime.quiet",
            ),
            *(
                Never(
                    f"{module} is sent CLEAR with no old override, or is not sent it with one.",
                    differ(f"{module}.clear", f"{module}.clearing and system.engaging"),
                )
                for module in MODULES
            ),
            Never(
                "The ULC is sent CLEAR with no old override on its axes, or is not sent it with one.",
                differ(
                    "ulc.clear",
                    "system.engaging and (ulc.clearing or (steering_by_ulc and steering.clearing)"
                    " or (pedals_by_ulc and (brake.clearing or throttle.clearing)))",
                ),
            ),
            *(
                Never(
                    f"{chart} is cleared of an override that is not from before this engagement.",
                    given={"system": f"not {chart}.clearing and (system.engaging or not {chart}.overridden)"},
                    after=f"{chart}.clearing",
                )
                for chart in COMMANDED
            ),
            *(
                Never(
                    f"{chart} is enabled although it reports an override, which a rising EN would clear.",
                    given={chart: "fresh and reports_override"},
                    after=f"{chart}.enable" if chart in MODULES else "ulc.active",
                )
                for chart in COMMANDED
            ),
            Never(
                "The ULC reports an override while engaging, and is not sent CLEAR.",
                given={"ulc": "fresh and reports_override and not ulc.unused"},
                after="system.engaging and not ulc.clear",
            ),
            *(
                Never(
                    f"A report alone makes {chart} begin to clear.",
                    f"not {chart}.clearing",
                    {"system": f"{chart}.clearing"},
                    "True",
                )
                for chart in COMMANDED
            ),
            *(
                Never(
                    f"A report alone makes {module} begin to enable.",
                    f"not ({module}.enabling or {module}.clear)",
                    {"system": f"{module}.enabling"},
                    "True",
                )
                for module in MODULES
            ),
            Never(
                "The ULC is enabled while an override on its axes is being cleared.",
                "not ulc.active",
                after="ulc.active and ulc.clear",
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
                f"system.engaged and (not {_CONFIRMED}"
                " or (steering_by_ulc and not ulc.steer) or (pedals_by_ulc and not ulc.pedals))",
            ),
            Never(
                "A module is left half enabled.", f"{some('{}.enabling', MODULES)} and not system.engaging"
            ),
            Never(
                "A module takes no part in engaging.",
                f"system.engaging and {some('not ({0}.clearing or {0}.enable or {0}.unused)', MODULES)}",
            ),
            *(
                Never(
                    f"{module} counts as confirmed without its report, or without having been sent EN=1.",
                    f"not {module}.enabled",
                    {module: f"not ({module}.enabling and fresh and reports_enabled)"},
                    f"{module}.enabled",
                )
                for module in MODULES
            ),
            Never(
                "Engaging out of a stop is not remembered as such.",
                f"{BRAKING} or latch.resuming",
                after="system.engaging and not latch.resuming",
            ),
            Never(
                "Engaging fails out of a stop, and the stop does not go on, latched.",
                "latch.resuming",
                {"system": f"engage_overdue and {_UNDISTURBED}"},
                f"not (system.engaged or ({BRAKING} and {LATCHED}))",
            ),
            Never(
                "Engaging fails, and brakes a car that was not being stopped.",
                "system.engaging and not latch.resuming",
                {"system": _UNDISTURBED},
                f"not ({DRIVING} or system.standby)",
            ),
            Never(
                "An engagement counts as one out of a stop, and is not.",
                f"not ({BRAKING} or (system.engaging and latch.resuming))",
                after="latch.resuming",
            ),
        ),
    ),
    Property(
        "healthy_kit_engages",
        ("ENG-4",),
        "With a healthy kit, engaging ends in engaged, and nothing but a stated cause ends the driving.",
        (
            Never(
                "The driving ends with no cause.",
                DRIVING,
                {"system": f"{_UNDISTURBED} and not (system.engaging and engage_overdue)"},
                f"not {DRIVING}",
            ),
            Ends(
                "Every module confirms, and engaging never ends.",
                "system.engaging",
                {
                    **dict.fromkeys(MODULES, f"{_HEALTHY} and reports_enabled"),
                    "ulc": _HEALTHY,
                },
            ),
        ),
    ),
)
