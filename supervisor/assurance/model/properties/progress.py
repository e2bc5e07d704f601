"""States that the charts never get stuck, never chase each other, and carry nothing useless."""

from ..claims import CanReach, NothingDead, Property, Settles
from .words import MODULES

_ALL_AT_REST = " and ".join(
    (
        "system.standby and latch.clear and chime.quiet and shift.idle and turn_signal.off",
        "authority.full and braking.ordinary and takeover.none and departure.free",
        "(watchdog.unarmed or watchdog.armed) and (ulc.idle or ulc.unused)",
        *(f"({module}.disabled or {module}.unused)" for module in MODULES),
    )
)

PROPERTIES = (
    Property(
        "no_deadlock",
        ("REA-6",),
        "No chart is ever stuck: from every state, all can return to rest together, and engage again.",
        (
            CanReach("After this, some chart can never return to rest.", _ALL_AT_REST),
            CanReach("After this, the system can never be engaged.", "system.engaged"),
        ),
    ),
    Property(
        "standby_stays_reachable",
        ("REA-2", "REA-6"),
        "From every state, some inputs lead to standby.",
        (CanReach("After this, nothing leads to standby.", "system.standby"),),
    ),
    Property(
        "steps_settle",
        ("STR-1",),
        "Under constant inputs the charts come to rest within the core's limit of steps.",
        (Settles("Under the inputs of the last steps, the charts keep moving."),),
    ),
    Property(
        "nothing_is_dead",
        ("ENG-1", "REA-5"),
        "Every state and transition is used under this policy or a shipped one.",
        (NothingDead(),),
    ),
)
