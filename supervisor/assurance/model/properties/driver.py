"""States what the driver's actions bring about, each in one step."""

from ..claims import Never, Property
from .words import (
    ACTIVE,
    BRAKE_WORKS,
    DRIVER_ACTS,
    DRIVER_TAKES_OVER,
    DRIVING,
    ENABLED,
    KEPT_FOR_DRIVER,
    MORE_THAN_THE_BRAKE,
    MUTED,
    ON_A_PEDAL,
    PEDALS,
    differ,
)

_NO_FOOT = f"(not {ON_A_PEDAL} and not parked and {BRAKE_WORKS})"
_WOULD_ROLL = "(at_rest or system.holding or (system.stopping and runaway))"

PROPERTIES = (
    Property(
        "a_pedal_gives_the_driver_the_car",
        ("REA-1", "REA-11"),
        "A foot on a pedal that the supervisor commands releases everything in one step, from every state.",
        (
            *(
                Never(
                    f"The driver presses the {pedal}, and something stays enabled.",
                    ACTIVE,
                    {pedal: f"not {pedal}.unused and fresh and reports_override and driver_input"},
                    f"{ACTIVE} or {ENABLED} or {MUTED}",
                )
                for pedal in PEDALS
            ),
            Never(
                "The driver is on a pedal, and the system stays active.",
                ACTIVE,
                {"system": ON_A_PEDAL},
                ACTIVE,
            ),
        ),
    ),
    Property(
        "override_releases_at_once",
        ("REA-1",),
        "An override, a shift by hand or a cancel releases the wheel and the throttle in one step,"
        " from every state.",
        (
            Never(
                "The driver takes over,"
                " and the system keeps more than a brake that would leave the car to roll.",
                ACTIVE,
                {"system": DRIVER_TAKES_OVER},
                f"not (system.overridden or system.faulted or {KEPT_FOR_DRIVER})",
            ),
            Never(
                "The brake is kept from a driver in whose hands the car would not roll.",
                given={"system": f"{DRIVER_TAKES_OVER} and not ({_NO_FOOT} and {_WOULD_ROLL})"},
                after=KEPT_FOR_DRIVER,
            ),
            Never(
                "More than the brake is kept from the driver.", f"{KEPT_FOR_DRIVER} and {MORE_THAN_THE_BRAKE}"
            ),
            Never(
                "A module is left to time out although the driver has taken over.",
                ACTIVE,
                {"system": DRIVER_TAKES_OVER},
                f"not {ACTIVE} and {MUTED}",
            ),
            Never(
                "A module is left to time out although the driver is on a pedal.",
                given={"system": "brake.overridden or throttle.overridden or ulc.overridden"},
                after=f"{MUTED} and (brake.overridden or throttle.overridden or ulc.overridden)",
            ),
            Never(
                "The output system.driver_override disagrees with the modules.",
                differ(
                    "system.driver_override",
                    "brake.overridden or throttle.overridden or ulc.overridden"
                    " or (steering.overridden and not authority.brake_for_driver)",
                ),
            ),
            Never(
                "The driver is said to have taken over, and has not.",
                f"not (system.overridden or {KEPT_FOR_DRIVER})",
                {"system": f"not ({ACTIVE} and {DRIVER_TAKES_OVER})"},
                f"system.overridden or {KEPT_FOR_DRIVER}",
            ),
        ),
    ),
    Property(
        "brake_waits_for_a_foot",
        ("REA-11",),
        "If the driver takes over a held car without a pedal, the brake stays on until a pedal or Park.",
        (
            Never(
                "The brake lets go with no foot on a pedal.",
                ACTIVE,
                {"system": f"{DRIVER_ACTS} and {_NO_FOOT} and {_WOULD_ROLL}"},
                f"not {KEPT_FOR_DRIVER}",
            ),
            Never(
                "The brake that was kept for the driver lets go, or the client gets it back unasked.",
                KEPT_FOR_DRIVER,
                {"system": _NO_FOOT},
                f"not ({KEPT_FOR_DRIVER} or system.engaging)",
            ),
            Never(
                "The brake still counts as kept, after the release and its chime.",
                f"not ({ACTIVE} or {MUTED})",
                {"system": "not chime_requested"},
                "system.brake_only or not authority.full",
            ),
            Never("The client drives without its full authority.", f"{DRIVING} and not authority.full"),
        ),
        needs_format_2=True,
    ),
    Property(
        "stale_requests_do_not_engage",
        ("ENG-8",),
        "After a takeover, requests to engage that follow a refused one are refused too, until they pause.",
        (
            Never(
                "A takeover is not remembered.",
                ACTIVE,
                {"system": DRIVER_TAKES_OVER},
                "takeover.none",
            ),
            Never(
                "A takeover is forgotten without an engagement.",
                "not takeover.none",
                after="takeover.none and not system.engaging",
            ),
            Never(
                "A request is refused after a takeover, and the next one counts as fresh.",
                "not takeover.none",
                {"takeover": "engage_requested and not system.engaging"},
                "not takeover.repeating",
            ),
            Never(
                "Requests count as fresh again without a pause.",
                "takeover.repeating",
                {"takeover": "not requests_paused"},
                "not takeover.repeating",
            ),
            Never("A stale request engages.", "takeover.repeating", after=DRIVING),
            Never(
                "A single request would count as stale.",
                given={"takeover": "not engage_requested and (requests_paused or not takeover.repeating)"},
                after="takeover.repeating",
            ),
            Never(
                "Requests can become stale with no takeover.",
                "takeover.none",
                {"system": f"not ({ACTIVE} and {DRIVER_TAKES_OVER})"},
                "not takeover.none",
            ),
            Never("A takeover is remembered into the next engagement.", f"{DRIVING} and not takeover.none"),
        ),
        needs_format_2=True,
    ),
)
