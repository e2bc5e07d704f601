"""States what the gateway's chart must do. It is proved alone, with the supervisor's mode as free inputs."""

from ..claims import CanReach, NothingDead, Property, Settles

PROPERTIES = (
    Property(
        "gateway_never_sticks",
        ("GW-2",),
        "The gateway's chart settles, uses all its parts, and can always let its client drive again.",
        (
            CanReach("After this, the client can never drive.", "gateway.drives"),
            Settles("Under the inputs of the last steps, the chart keeps moving."),
            NothingDead(),
        ),
    ),
)
