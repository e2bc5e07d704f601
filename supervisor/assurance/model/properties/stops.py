"""States when the car is stopped, what a stop keeps, and what alone can end it."""

from ..claims import Ends, Never, Property
from .words import (
    ACTIVE,
    ALL_IS_WELL,
    BRAKE_WORKS,
    BRAKING,
    CAR_DISOBEYS,
    CLIENT_LETS_GO,
    DRIVER_ACTS,
    DRIVER_TAKES_OVER,
    DRIVING,
    FAULT,
    LAPSE,
    LASTING_FAULT,
    LATCHED,
    MUTED,
    NOBODY_LETS_GO,
    RELEASING_CAUSE,
    STEERS,
)

_CAN_STOP = f"({BRAKE_WORKS} and {NOBODY_LETS_GO})"
_MAY_STOP = f"({_CAN_STOP} and not {RELEASING_CAUSE})"


def _stops_the_car(cause: str, text: str) -> tuple[Never | Ends, ...]:
    """Whatever else has gone wrong, and whatever the policy says of that."""
    return (
        Never(f"The client drives although {text}.", given={"system": cause}, after=DRIVING),
        Never(
            f"The car is not stopped although {text}, and the brake works.",
            ACTIVE,
            {"system": f"{cause} and {_CAN_STOP}"},
            f"not {BRAKING}",
        ),
        Ends(
            f"The client's braking never becomes a full stop, although {text}.",
            "braking.continued",
            {"system": f"{cause} and not {DRIVER_ACTS}"},
        ),
    )


PROPERTIES = (
    Property(
        "requests_are_obeyed",
        ("REA-2", "REA-3"),
        "disengage releases in one step unless the stop is not the client's."
        " stop brakes the car in one step.",
        (
            Never(
                "disengage does not release.",
                f"{ACTIVE} or system.overridden",
                {"system": f"{CLIENT_LETS_GO} and not ({ACTIVE} and {DRIVER_TAKES_OVER})"},
                "not system.standby",
            ),
            Never("The client drives on after stop.", given={"system": "stop_requested"}, after=DRIVING),
            Never(
                "stop releases the car, although the brake works.",
                ACTIVE,
                {"system": f"stop_requested and {_MAY_STOP}"},
                f"not {BRAKING}",
            ),
            Never(
                "The client's own stop is latched.",
                f"not {LATCHED}",
                {"system": f"{ALL_IS_WELL} and not (system.engaging and engage_overdue)"},
                LATCHED,
            ),
        ),
    ),
    Property(
        "forced_stop_is_kept",
        ("REA-4", "REA-10"),
        "A shutdown, or a cause whose reaction is stop, forces a stop, which the client cannot end.",
        (
            Never(
                "The client drives on after a lapse or a shutdown, or the stop is not latched.",
                DRIVING,
                {"system": f"{LAPSE} and not {DRIVER_ACTS}"},
                f"{DRIVING} or ({BRAKING} and not {LATCHED})",
            ),
            Never(
                "The car is released instead of stopped, although the policy says stop and the brake works.",
                ACTIVE,
                {"system": f"({LAPSE} or {FAULT}) and {_MAY_STOP}"},
                f"not {BRAKING}",
            ),
            Never(
                "A stop ends, and neither the driver, the client nor a fault has ended it.",
                BRAKING,
                {"system": _MAY_STOP},
                f"not ({BRAKING} or system.engaging)",
            ),
            Never(
                "The client's stop stays the client's, although the supervisor has a reason of its own.",
                BRAKING,
                {"system": f"{LAPSE} and {NOBODY_LETS_GO} and not (system.stopping and at_rest)"},
                f"{BRAKING} and not {LATCHED}",
            ),
            Never(
                "The supervisor's stop is unlatched without a reset, or while its cause or its chime lasts.",
                "latch.stop",
                {"system": f"not reset_requested or blocked or {LASTING_FAULT} or {LAPSE} or {MUTED}"},
                f"{BRAKING} and not {LATCHED}",
            ),
            Never(
                "A shutdown in Park does not release.",
                f"{DRIVING} or system.holding",
                {"system": "shutdown and parked"},
                ACTIVE,
            ),
        ),
    ),
    Property(
        "stop_keeps_the_steering",
        ("REA-3", "REA-4"),
        "A stop keeps steering, unless the driver or a fault has taken the wheel from it.",
        (
            Never(
                "The steering is dropped during a stop.",
                STEERS,
                {
                    "system": "steering.enabled"
                    f" and not ({FAULT} or {RELEASING_CAUSE} or latch.fault or {DRIVER_ACTS})"
                },
                f"{BRAKING} and not {STEERS}",
            ),
            Never(
                "The steering is dropped during a stop for a fault elsewhere.",
                STEERS,
                {
                    "system": "steering.enabled and (steering_direct or ulc.active)"
                    f" and not ({RELEASING_CAUSE} or {DRIVER_ACTS} or (system.stopping and {CAR_DISOBEYS}"
                    " and throttle.disabled and not latch.fault)"
                    " or (pedals_direct and throttle.silent and not latch.fault))"
                },
                f"system.stopping and not {STEERS}",
            ),
        ),
    ),
    Property(
        "stop_becomes_a_hold",
        ("REA-3",),
        "A stop that comes to rest becomes a hold, in any gear, and only then.",
        (
            Ends(
                "The car is at rest, and the stop never becomes a hold.",
                "system.stopping",
                {"system": "at_rest"},
            ),
            Never("A moving car is held.", "not system.holding", {"system": "not at_rest"}, "system.holding"),
            Never("A hold becomes a stop again.", "system.holding", after="system.stopping"),
        ),
    ),
    Property(
        "disobedient_car_is_stopped",
        ("CAR-3", "CAR-5"),
        "A runaway, a weak brake or rolling against the gear forces a full stop under every policy.",
        (
            *_stops_the_car("runaway", "it runs away"),
            # Disabling a module would trip the kit's watchdog, whose own brake is too light for a runaway.
            Never(
                "The watchdog is not spared during a runaway.",
                "authority.full",
                {"authority": "runaway and counts and trips_on_disable"},
                f"{BRAKING} and authority.full",
            ),
            Never(
                "The watchdog is no longer spared, with no new fault and no takeover.",
                "authority.all_enabled",
                {"system": f"not ({RELEASING_CAUSE} or {DRIVER_ACTS} or throttle.disabled)"},
                f"{BRAKING} and not authority.all_enabled",
            ),
            Never(
                "The wheel is disabled although the watchdog is to be spared.",
                given={"system": "steering.enabled"},
                after=f"{BRAKING} and authority.all_enabled and not steering.enabled",
            ),
            *_stops_the_car("weak_brake", "its brake is weak"),
            *_stops_the_car("rolling_back", "it rolls against its gear"),
        ),
        needs_format_2=True,
    ),
    Property(
        "cabin_and_outside_braking_end_the_driving",
        ("CAR-7", "CAR-8"),
        "An open cabin in a moving car, or braking from outside,"
        " ends the driving until a reset or a takeover.",
        (
            Never(
                "The client keeps the car, or can take it back without a reset.",
                DRIVING,
                {"system": f"(cabin_open or external_braking) and {NOBODY_LETS_GO}"},
                f"not {LATCHED}",
            ),
        ),
        needs_format_2=True,
    ),
    Property(
        "lost_heartbeat_stops_the_car",
        ("REA-12",),
        "A missing heartbeat blocks engaging, and forces a full stop under every policy.",
        _stops_the_car("heartbeat_lost", "a heartbeat is missing"),
        needs_format_2=True,
    ),
    Property(
        "emergency_stop_is_kept",
        ("REA-13",),
        "An emergency stop begins in the step of its request, is latched, and never softens.",
        (
            *_stops_the_car("emergency_requested", "an emergency stop is asked for"),
            Never(
                "An emergency stop brakes as an ordinary one.",
                given={"braking": "emergency_requested or braking.emergency"},
                after=f"{BRAKING} and not braking.emergency",
            ),
            Never(
                "An emergency stop is the client's to end.",
                given={"system": f"emergency_requested and not {DRIVER_ACTS}"},
                after=f"{BRAKING} and not {LATCHED}",
            ),
            Never(
                "A stop becomes an emergency stop unasked.",
                "not braking.emergency",
                {"braking": "not emergency_requested"},
                "braking.emergency",
            ),
            Never("An emergency stop outlasts the stop.", f"braking.emergency and not {BRAKING}"),
        ),
        needs_format_2=True,
    ),
)
