"""States when the car may shift and pull away, and how the turn signal follows its requests."""

from ..claims import Never, Property
from .words import ACTIVE

_SHIFTING = "(shift.sending or shift.pending)"
_OUTCOMES = {"confirmed": "reached", "rejected": "refused", "timed_out": "overdue"}
_ANSWERED = " or ".join(_OUTCOMES.values())
_SAFE = "shifts and system.engaged and standstill and braked"

PROPERTIES = (
    Property(
        "shift_only_at_rest",
        ("LIM-6",),
        "A gear command is due only on request, while engaged, stationary and braked.",
        (
            Never("A gear command is due while not engaged.", "shift.send and not system.engaged"),
            Never(
                "A gear command is due while moving or unbraked.",
                given={"shift": "not (standstill and braked)"},
                after="shift.send",
            ),
            Never(
                "A gear command is due unasked.", "not shift.send", {"shift": "not requested"}, "shift.send"
            ),
            Never(
                "A gear command is due a second time.",
                _SHIFTING,
                {"shift": "sent or shift.pending"},
                "shift.send",
            ),
            Never(
                "CLEAR is sent with no shift by hand to lift, or one made in this engagement.",
                "not shift.clear",
                {"system": "system.engaging"},
                "shift.clear",
            ),
            Never(
                "CLEAR is sent with no flag to lift.", given={"shift": "not driver_flag"}, after="shift.clear"
            ),
        ),
    ),
    Property(
        "no_throttle_during_a_shift",
        ("LIM-5", "LIM-6"),
        "From a gear command until its outcome, the brake is held and the throttle rests.",
        (
            Never(
                "The throttle is free during a shift.", f"({_SHIFTING} or shift.send) and not shift.under_way"
            ),
            Never(
                "A gear command has gone out, and the throttle is free before its outcome.",
                given={"shift": f"(shift.sending and sent) or (shift.pending and not ({_ANSWERED}))"},
                after=f"{ACTIVE} and not shift.under_way",
            ),
            Never(
                "The brake is held with no shift under way.",
                f"shift.under_way and not ({_SHIFTING} and {ACTIVE})",
            ),
            Never(
                "The brake is held for a shift that nobody asked for.",
                "not shift.under_way",
                {"shift": "not requested"},
                "shift.under_way",
            ),
        ),
    ),
    Property(
        "shift_has_an_outcome",
        ("LIM-6",),
        "A shift that is safe is sent, and ends with the outcome that the report or the deadline gives.",
        (
            Never(
                "A shift that is accepted and safe is not sent.",
                given={
                    "shift": f"{_SAFE} and ((requested and not ({_SHIFTING} or shift.clearing))"
                    " or (shift.sending and not sent))"
                },
                after="not shift.send",
            ),
            *(
                Never(
                    f"A shift counts as {outcome}, and is not.",
                    f"not shift.{outcome}",
                    {"shift": f"not (shift.pending and {report})"},
                    f"shift.{outcome}",
                )
                for outcome, report in _OUTCOMES.items()
            ),
            Never(
                "A shift ends with no outcome.",
                "shift.pending",
                {"shift": _ANSWERED},
                f"{ACTIVE} and not ({' or '.join(f'shift.{outcome}' for outcome in _OUTCOMES)})",
            ),
            Never(
                "A gear command counts as sent, and is not.",
                "not shift.pending",
                {"shift": "not (shift.send and sent)"},
                "shift.pending",
            ),
            Never("A shift outlasts its engagement.", f"not {ACTIVE} and not shift.idle"),
            Never(
                "The flag of a shift by hand is not lifted while engaging,"
                " so the kit would refuse every shift.",
                "(not system.engaging and shift.idle) or shift.clear",
                {"shift": "shifts and driver_flag"},
                "system.engaging and not shift.clear",
            ),
        ),
    ),
    Property(
        "departure_waits",
        ("CAR-8", "CAR-9"),
        "The car does not pull away in a gear that was not asked for,"
        " or with its cabin open, and otherwise may.",
        (
            Never(
                "The car may pull away.",
                given={"departure": "wrong_gear or (cabin_open and (at_rest or departure.hold))"},
                after=f"{ACTIVE} and not departure.hold",
            ),
            Never(
                "The car is held back for no reason, or braked while it moves.",
                given={
                    "departure": f"not ({ACTIVE}"
                    " and (wrong_gear or (cabin_open and (at_rest or departure.hold))))"
                },
                after="departure.hold",
            ),
        ),
    ),
    Property(
        "turn_signal_follows_requests",
        ("LIM-7",),
        "The turn signal blinks from a request until it is cancelled, and counts as on only by the report.",
        (
            Never(
                "The signal blinks unasked.",
                "not turn_signal.blink",
                {"turn_signal": "not side_requested"},
                "turn_signal.blink",
            ),
            Never(
                "The signal does not blink as asked.",
                given={
                    "turn_signal": f"signals and {ACTIVE} and (side_requested or turn_signal.blink)"
                    " and not cancel_requested"
                },
                after="not turn_signal.blink",
            ),
            Never(
                "The signal blinks on after it is cancelled.",
                "turn_signal.blink",
                {"turn_signal": "cancel_requested"},
                "turn_signal.blink",
            ),
            Never(
                "The signal is left on, with no frame that turns it off.",
                given={"turn_signal": "turn_signal.blink or (turn_signal.cancel and not cancel_sent)"},
                after="not (turn_signal.blink or turn_signal.cancel)",
            ),
            Never(
                "The driver's own signal is turned off.",
                given={"turn_signal": "not (turn_signal.blink or (turn_signal.cancel and not cancel_sent))"},
                after="turn_signal.cancel",
            ),
            Never("The signal is turned on and off at once.", "turn_signal.blink and turn_signal.cancel"),
            Never(
                "The signal counts as on, and the report has not shown this side.",
                given={"turn_signal": "side_requested or not (shown or (turn_signal.on and not overdue))"},
                after="turn_signal.on",
            ),
            Never(
                "The report shows the signal, and it does not count as on.",
                given={"turn_signal": "shown and not side_requested"},
                after="turn_signal.blink and not turn_signal.on",
            ),
            Never(
                "The signal counts as failed before its deadline.",
                given={"turn_signal": "side_requested or not (overdue or turn_signal.unconfirmed)"},
                after="turn_signal.unconfirmed",
            ),
            Never(
                "The signal's deadline passes unnoticed.",
                given={"turn_signal": "overdue and not (shown or side_requested)"},
                after="turn_signal.blink and not turn_signal.unconfirmed",
            ),
        ),
    ),
)
