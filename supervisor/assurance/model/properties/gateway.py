"""States what the gateway's chart must do. It is proved alone, with the supervisor's mode as free inputs.

So these hold whatever the supervisor does. What the supervisor does about a request, and that its own
releases are heard, is proved of its own charts.
"""

from ..claims import CanReach, Ends, Never, NothingDead, Property, Settles

_LOW = "(all_low and not any_high and not client_lost)"
_SEEN_LOW = "(gateway.ready or gateway.dropped_out or gateway.releasing)"
_RELEASES = "(gateway.release or gateway.release_with_chime)"


def _never(text: str, before: str = "True", given: str = "True", after: str = "True") -> Never:
    return Never(text, before, {"gateway": given}, after)


PROPERTIES = (
    Property(
        "gateway_engages_only_on_an_edge",
        ("GW-2",),
        "The gateway asks to engage once for each time that the client's ENs go from all low to all high.",
        (
            _never("The ENs count as low, and are not.", f"not {_SEEN_LOW}", f"not {_LOW}", _SEEN_LOW),
            _never("A rise is kept for later.", given="any_high", after=_SEEN_LOW),
            _never(
                "A request begins, and the ENs were not low.",
                f"not (gateway.requesting or {_SEEN_LOW})",
                after="gateway.requesting",
            ),
            _never("It asks to engage with no request.", "not gateway.requesting", after="gateway.engage"),
            _never(
                "It asks to engage for a request that is partial, late or blocked.",
                given="not all_high or overdue or blocked or client_lost",
                after="gateway.engage",
            ),
            _never("One request is made again.", "gateway.engage", after="gateway.requesting"),
            _never(
                "The client is obeyed without having asked.",
                "not (gateway.obey or gateway.engage)",
                after="gateway.obey",
            ),
            _never(
                "The client drives again without having asked.",
                "not (gateway.drives or gateway.engage)",
                after="gateway.drives",
            ),
        ),
    ),
    Property(
        "client_drives_or_is_shown_override",
        ("GW-5", "GW-6"),
        "A client that believes it drives does, or steers a stop, or is shown OVERRIDE until it drops out.",
        (
            _never(
                "An EN is high, and the client is neither obeyed, nor asking, nor shown OVERRIDE.",
                given="any_high",
                after="not (gateway.obey or gateway.requesting or gateway.show_override)",
            ),
            _never(
                "The supervisor is not driving, and the client is not told.",
                given="not (core_driving or stop_is_steerable)",
                after="gateway.obey and not gateway.show_override",
            ),
            _never(
                "The client loses the car unasked, and is not shown OVERRIDE.",
                "gateway.obey",
                f"not {_LOW}",
                "not (gateway.obey or gateway.show_override)",
            ),
            _never(
                "The OVERRIDE ends with neither a CLEAR nor a new request.",
                "gateway.show_override",
                f"not (clear_requested and {_LOW})",
                "not (gateway.show_override or gateway.requesting)",
            ),
            Ends("A request is never answered.", "gateway.requesting", {"gateway": "overdue"}),
        ),
    ),
    Property(
        "gateway_releases_only_asked_or_heard",
        ("GW-3", "REA-8"),
        "In gear the gateway ends no stop, and releases quietly only if every EN is low. Refusals chime.",
        (
            _never(
                "A quiet release was not asked for.",
                given=f"not ({_LOW} or held_in_park)",
                after="gateway.release",
            ),
            _never("A release follows no driving.", "not (gateway.drives or gateway.reset)", after=_RELEASES),
            _never(
                "A release ends a stop in gear.",
                given="(core_resuming or not core_driving) and not held_in_park",
                after=_RELEASES,
            ),
            _never(
                "It resets more than the client's silence.",
                given="not silence_disables",
                after="gateway.reset",
            ),
            # A lost client's commands time out, which the supervisor makes heard.
            _never(
                "The client stops driving, and the supervisor is not told.",
                "gateway.drives",
                "core_driving and not client_lost",
                f"not (gateway.drives or gateway.stop or {_RELEASES})",
            ),
            _never(
                "A request is refused in silence.",
                "gateway.requesting",
                f"not {_LOW}",
                "not (gateway.requesting or gateway.drives or gateway.chime)",
            ),
            Ends(
                "A dropped EN is never acted on.", "gateway.drives", {"gateway": "axis_dropped and overdue"}
            ),
        ),
    ),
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
