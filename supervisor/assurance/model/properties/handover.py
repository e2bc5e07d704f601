"""States when the chime sounds, that it really does, and that it ends.

With its input `over` true, a chime that is not quiet afterwards began in this very step.
"""

from ..claims import Ends, Never, Property
from .words import (
    ACTIVE,
    ALL_IS_WELL,
    BRAKING,
    CAR_DISOBEYS,
    CLIENT_LETS_GO,
    COMMANDED,
    DRIVER_ACTS,
    DRIVER_TAKES_OVER,
    DRIVING,
    LATCHED,
    MODULES,
    MUTED,
    NOBODY_LETS_GO,
    RELEASING_CAUSE,
    WATCHDOG_EVENT,
    differ,
    either,
    some,
)

# These are for given={"chime": ...}.
_BEGINS = "(over or chime.quiet)"
_KIT_CHIMES = "(kit_chimed and not sends_quiet)"
_WATCHDOG_ALIVE = "(counts and watchdog.armed and in_gear)"
_WATCHDOG_MAY_WAKE = "(counts and watchdog.armed and (in_gear or leaving_park))"
_MAY_TIME_OUT = f"(not {ACTIVE} or not {_WATCHDOG_MAY_WAKE})"
_WHEEL_IS_SPARE = f"(not {ACTIVE} or system.brake_only)"
_TRIPS_THE_WATCHDOG = (
    f"({_WATCHDOG_ALIVE} and trips_on_disable and not override_latched"
    f" and (({_WHEEL_IS_SPARE} and (steering.enabled or throttle.enabled)) or (not {ACTIVE}"
    " and brake.enabled)))"
)
_KIT_SOUNDS = either(_KIT_CHIMES, WATCHDOG_EVENT, _TRIPS_THE_WATCHDOG)
_ALERT_WORKS = (
    "(has_alert and steering_direct and not (steering.silent or steering.faulted or steering_contested))"
)
# By chart: when its frames are ours alone, and can be spared.
_CAN_BE_MUTED = {
    "steering": f"(steering_direct and not steering_contested and {_MAY_TIME_OUT})",
    "brake": f"(pedals_direct and not brake_contested and not {ACTIVE})",
    "throttle": f"(pedals_direct and not throttle_contested and {_MAY_TIME_OUT})",
    "ulc": f"(not ulc_contested and not {ACTIVE})",
}
_A_WAY_EXISTS = either(
    _KIT_SOUNDS,
    _ALERT_WORKS,
    f"(steering.enabled and {_WHEEL_IS_SPARE} and {_CAN_BE_MUTED['steering']})",
    f"(brake.enabled and {_CAN_BE_MUTED['brake']})",
    f"(throttle.enabled and {_CAN_BE_MUTED['throttle']})",
    f"(ulc.active and {_CAN_BE_MUTED['ulc']})",
)
# By chart: it was enabled until this step, and nothing says that it no longer is.
_WAS_ON = {module: f"{module}.enabled" for module in MODULES} | {"ulc": "ulc.active"}
_MAY_BE_ON = {
    module: f"(not kit_chimed and ({module}.silent or {module}.faulted or {module}.astray))"
    for module in MODULES
} | {"ulc": "ulc.silent"}
_NO_RIVAL = f"not {some('{}_contested')}"
_ALL_WELL = "not " + some("not ({0}.enabled or {0}.unused)", MODULES)


def _unheard(text: str, when: str) -> Never:
    return Never(text, "chime.quiet", {"chime": when}, "chime.unheard")


PROPERTIES = (
    Property(
        "no_silent_handover",
        ("REA-8",),
        "A release or a stop that nobody asked for starts a chime, wherever a way to sound one exists.",
        (
            Never(
                "A release is silent.", ACTIVE, {"system": NOBODY_LETS_GO}, f"not {ACTIVE} and chime.quiet"
            ),
            Never(
                "A stop begins silently.",
                DRIVING,
                {"system": f"not ({DRIVER_ACTS} or (stop_requested and system.engaged))"},
                f"{BRAKING} and chime.quiet",
            ),
            Never(
                "The supervisor takes over a stop silently.",
                f"not {LATCHED}",
                after=f"{BRAKING} and {LATCHED} and chime.quiet",
            ),
            Never(
                "A fault comes silently during a stop.",
                "not latch.fault",
                after=f"{BRAKING} and latch.fault and chime.quiet",
            ),
            Never(
                "A moving car loses its steering silently.",
                "steering.enabled",
                {"system": f"not ({DRIVER_ACTS} or steering.fell_out)"},
                "system.stopping and not steering.enable and chime.quiet",
            ),
            Never(
                "Nobody steers the client's stop, and the driver is not told.",
                "system.stopping and latch.clear",
                {"system": f"steering_abandoned and not {DRIVER_ACTS}"},
                "system.stopping and chime.quiet",
            ),
            Never(
                "The driver counts as told that nobody steers this stop, and was not.",
                "not (latch.warned and system.stopping)",
                after="latch.warned and (chime.quiet or not system.stopping)",
            ),
            Never("The warning would repeat.", "latch.warned", after="system.stopping and latch.clear"),
            Never("The warning outlasts its stop.", "latch.warned and not system.stopping"),
            Never(
                "A fault during a stop goes unheard, although giving up the wheel would sound the chime.",
                "system.stopping and chime.quiet and not latch.fault",
                {
                    "system": f"throttle.disabled and ({RELEASING_CAUSE} or {CAR_DISOBEYS})",
                    "chime": f"steering.enabled and {_CAN_BE_MUTED['steering']}"
                    " and not authority.all_enabled",
                },
                "chime.unheard",
            ),
            Never(
                "The handover is unheard, although a way to chime exists.",
                given={"chime": f"{_BEGINS} and {_A_WAY_EXISTS}"},
                after="chime.unheard",
            ),
            *(
                Never(
                    f"The handover is unheard, although {chart} may still be enabled and could time out.",
                    _WAS_ON[chart],
                    {"chime": f"{_BEGINS} and {_MAY_BE_ON[chart]} and {_CAN_BE_MUTED[chart]}"},
                    "chime.unheard",
                )
                for chart in COMMANDED
            ),
        ),
        exceptions=(
            _unheard(
                "Unheard: without ALERT, some handovers have no way to chime even with every module healthy.",
                f"not has_alert and {_NO_RIVAL} and {_ALL_WELL}",
            ),
            _unheard(
                "Unheard: even firmware with ALERT leaves some handovers of a healthy kit no way to chime.",
                f"has_alert and {_NO_RIVAL} and {_ALL_WELL}",
            ),
            _unheard(
                "Unheard: the modules that could chime have failed or are not enabled.",
                f"{_NO_RIVAL} and not ({_ALL_WELL})",
            ),
            _unheard("Unheard: another node feeds the modules that could time out.", f"not ({_NO_RIVAL})"),
        ),
    ),
    Property(
        "disengage_is_heard",
        ("REA-2", "REA-8"),
        "disengage chimes in a moving car if the policy says so, and the client can ask for the chime.",
        (
            Never(
                "disengage is silent.",
                ACTIVE,
                {
                    "system": f"{CLIENT_LETS_GO} and not {DRIVER_TAKES_OVER}"
                    " and (chime_requested or (chimes_on_disengage and not at_rest))"
                },
                "chime.quiet",
            ),
            Never(
                "The client asks for the chime, and none starts.",
                f"not ({DRIVING} or system.offline)",
                {
                    "system": f"chime_requested and {ALL_IS_WELL}"
                    f" and not ({ACTIVE} and {DRIVER_TAKES_OVER}) and not ({MUTED}"
                    " or disengage_requested or reset_requested or stop_requested or (system.stopping and"
                    " at_rest))"
                },
                "chime.quiet",
            ),
        ),
        needs_format_2=True,
    ),
    Property(
        "chime_is_real",
        ("REA-8",),
        "The way that the chime chart names is really taken, and is not cut short.",
        (
            Never(
                "The chime is left to a timeout, but no module is muted.",
                given={"chime": _BEGINS},
                after=f"chime.by_timeout and not {MUTED}",
            ),
            *(
                claim
                for chart in COMMANDED
                for claim in (
                    Never(
                        f"{chart} is muted although that would end a stop, or could not make it time out.",
                        f"not {chart}.mute",
                        {
                            "chime": f"not ({_CAN_BE_MUTED[chart]}"
                            f" and ({_WAS_ON[chart]} or {_MAY_BE_ON[chart]}))"
                        },
                        f"{chart}.mute",
                    ),
                    Never(
                        f"{chart} is muted although it was not enabled.",
                        f"not ({chart}.mute or {chart}.{'active' if chart == 'ulc' else 'enable'})",
                        after=f"{chart}.mute",
                    ),
                    Never(
                        f"{chart} is sent frames again before it has timed out, so no chime sounds.",
                        f"{chart}.mute",
                        {
                            chart: "not (chime_overdue or (fresh and reports_override)"
                            + (
                                ")"
                                if chart == "ulc"
                                else " or (fresh and not reports_enabled) or driver_input)"
                            ),
                            "system": f"{NOBODY_LETS_GO} and not {some('{}.overridden')}",
                        },
                        f"not {chart}.mute",
                    ),
                )
            ),
            *(
                Never(
                    f"The old override of {chart} would pass for the driver's, and cut the chime short.",
                    given={"system": f"{chart}.clearing"},
                    after=f"{MUTED} and not {chart}.clearing",
                )
                for chart in COMMANDED
            ),
            Never(
                "The wheel's old override would pass for a new one, and cut the chime short.",
                "authority.brake_for_driver",
                after=f"{MUTED} and not authority.brake_for_driver",
            ),
            Never(
                "A module is left to time out, which trips the watchdog, although ALERT would do.",
                given={"chime": f"{_BEGINS} and {_WATCHDOG_ALIVE} and {_ALERT_WORKS}"},
                after="chime.by_timeout",
            ),
            Never(
                "The chime is left to ALERT, which cannot work.",
                given={"chime": f"{_BEGINS} and not {_ALERT_WORKS}"},
                after="chime.by_alert",
            ),
            Never(
                "The chime is left to ALERT, which is only inferred, although the throttle could time out.",
                given={
                    "chime": f"{_BEGINS} and throttle.enabled"
                    f" and {_CAN_BE_MUTED['throttle']} and not {_WATCHDOG_ALIVE}"
                },
                after="chime.by_alert",
            ),
            Never(
                "ALERT is not sent during a chime, or is sent outside one.",
                differ("chime.alert", "not chime.quiet"),
            ),
            Never(
                "The chime is left to the kit, which has no reason to sound.",
                given={"chime": f"{_BEGINS} and not {_KIT_SOUNDS}"},
                after="chime.by_kit",
            ),
            Never(
                "The chime ends before its second is over.",
                "not chime.quiet",
                {"chime": "not over"},
                "chime.quiet",
            ),
        ),
    ),
    Property(
        "chime_timeout_is_bounded",
        ("REA-8", "STR-1"),
        "A module goes without frames only to chime, and no longer than the chime's deadline.",
        (
            *(
                claim
                for chart in COMMANDED
                for claim in (
                    Never(
                        f"{chart} stays muted past the deadline.",
                        given={chart: f"{chart}.mute and chime_overdue"},
                        after=f"{chart}.mute",
                    ),
                    Never(
                        f"{chart} is muted for no chime.",
                        f"not {chart}.mute",
                        {"chime": "over"},
                        f"{chart}.mute and not chime.by_timeout",
                    ),
                    Never(
                        f"The output {chart}.mute disagrees with its state.",
                        differ(f"{chart}.mute", f"{chart}.sounding"),
                    ),
                )
            ),
            *(
                Never(
                    f"{module} stays muted although its report shows that it has timed out.",
                    given={module: "fresh and not reports_enabled", "system": f"{module}.mute"},
                    after="True",
                )
                for module in MODULES
            ),
            Never(
                "The output system.chime_under_way disagrees with the modules.",
                differ("system.chime_under_way", MUTED),
            ),
        ),
        exceptions=(
            Never(
                "To chime, one module is left to time out on a neutral command instead of being sent EN=0.",
                "system.engaged",
                after=MUTED,
            ),
        ),
    ),
    Property(
        "handover_ends",
        ("REA-8",),
        "Once its deadlines pass a handover ends, even if its cause lasts, and no chime sounds without one.",
        (
            Ends(
                "The handover never ends.",
                f"not chime.quiet or {MUTED}",
                {
                    **dict.fromkeys(COMMANDED, "chime_overdue"),
                    "chime": "over",
                    "system": "not (engage_requested or reset_requested or chime_requested)",
                },
            ),
            Never(
                "A chime sounds with no cause.",
                "chime.quiet",
                {
                    "system": f"{ALL_IS_WELL} and not (stop_requested or chime_requested"
                    f" or (steering_abandoned and system.stopping) or (engage_overdue and system.engaging)"
                    f" or (disengage_requested and chimes_on_disengage and {ACTIVE} and not at_rest))"
                },
                "not chime.quiet",
            ),
        ),
    ),
)
