"""The chime. With its input `over` true, a chime that is not quiet afterwards began in this very step."""

from ..claims import Never, Property
from .words import (
    ACTIVE,
    BRAKING,
    DRIVER_ACTS,
    DRIVING,
    ENDS_IN_PARK,
    LATCHED,
    MODULES,
    MUTED,
    WATCHDOG_EVENT,
    some,
)

_UNASKED = f"not ({DRIVER_ACTS} or (disengage_requested and not {LATCHED}) or {ENDS_IN_PARK})"

# These are for given={"chime": ...}.
_BEGINS = "(over or chime.quiet)"
_KIT_CHIMES = "(kit_chimed and not sends_quiet)"
_WATCHDOG_ALIVE = "(counts and watchdog.armed and in_gear)"
_WATCHDOG_MAY_WAKE = "(counts and watchdog.armed and (in_gear or leaving_park))"
_ALERT_WORKS = (
    "(has_alert and steering_direct and not (steering.silent or steering.faulted or steering_contested))"
)
_A_WAY_EXISTS = (
    f"({_KIT_CHIMES} or {WATCHDOG_EVENT} or {_ALERT_WORKS}"
    f" or (pedals_direct and throttle.enabled and not throttle_contested and not {_WATCHDOG_MAY_WAKE})"
    f" or (not {ACTIVE} and ("
    "(steering_direct and steering.enabled and not steering_contested)"
    " or (pedals_direct and throttle.enabled and not throttle_contested)"
    " or (pedals_direct and brake.enabled and not brake_contested)"
    " or (ulc.active and not ulc_contested))))"
)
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
            Never("A release is silent.", ACTIVE, {"system": _UNASKED}, f"not {ACTIVE} and chime.quiet"),
            Never(
                "A stop begins silently.",
                DRIVING,
                {"system": "not stop_requested"},
                f"{BRAKING} and chime.quiet",
            ),
            Never(
                "The supervisor takes over a stop silently.",
                f"not {LATCHED}",
                after=f"{BRAKING} and {LATCHED} and chime.quiet",
            ),
            Never(
                "The handover is unheard, although a way to chime exists.",
                given={"chime": f"{_BEGINS} and {_A_WAY_EXISTS}"},
                after="chime.unheard",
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
                "Unheard: the modules that could chime have failed or are not yet enabled.",
                f"{_NO_RIVAL} and not ({_ALL_WELL})",
            ),
            _unheard("Unheard: another node feeds the modules that could time out.", f"not ({_NO_RIVAL})"),
        ),
    ),
    Property(
        "chime_is_real",
        ("REA-8",),
        "The way that the chime chart names is really taken.",
        (
            Never(
                "The chime is left to a timeout, but no module is muted.",
                given={"chime": _BEGINS},
                after=f"chime.by_timeout and not {MUTED}",
            ),
            Never(
                "The chime is left to ALERT, which cannot work.",
                given={"chime": f"{_BEGINS} and not {_ALERT_WORKS}"},
                after="chime.by_alert",
            ),
            Never(
                "A stop leaves a module to time out, which would trip the watchdog and end the stop.",
                f"not {MUTED}",
                {"chime": _WATCHDOG_MAY_WAKE},
                f"{ACTIVE} and {MUTED}",
            ),
            Never("The chime is left to ALERT, which is not sent.", "chime.by_alert and not chime.alert"),
            Never(
                "The chime is left to the kit, which has no reason to sound.",
                given={
                    "chime": f"{_BEGINS} and not ({_KIT_CHIMES} or {WATCHDOG_EVENT}"
                    f" or ({_WATCHDOG_ALIVE} and trips_on_disable and not override_latched))"
                },
                after="chime.by_kit",
            ),
        ),
    ),
    Property(
        "chime_timeout_is_bounded",
        ("REA-8", "STR-1"),
        "A module goes without frames only to chime, and no longer than the chime's deadline.",
        tuple(
            claim
            for chart in (*MODULES, "ulc")
            for claim in (
                Never(
                    f"{chart} stays muted past the deadline.",
                    given={chart: f"{chart}.mute and chime_overdue"},
                    after=f"{chart}.mute",
                ),
                Never(
                    f"{chart} is muted for no chime.",
                    f"not {chart}.mute",
                    after=f"{chart}.mute and not chime.by_timeout",
                ),
            )
        ),
        exceptions=(
            Never(
                "To chime, one module is left to time out on a neutral command instead of being sent EN=0.",
                "system.engaged",
                after=MUTED,
            ),
        ),
    ),
)
