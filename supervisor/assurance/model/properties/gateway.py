"""States what the gateway's chart must do. It is proved alone, with the supervisor's mode as free inputs.

So these hold whatever the supervisor does. What the supervisor does about a request, and that its own
releases are heard, is proved of its own charts.
"""

from itertools import combinations

from ..claims import CanReach, Ends, Never, NothingDead, Property, Settles

_LOW = "(all_low and not any_high and not client_lost)"
_SEEN_LOW = "(gateway.ready or gateway.dropped_out or gateway.releasing)"
_RELEASES = "(gateway.release or gateway.release_with_chime)"
_MAY_DRIVE = "(core_driving and not client_lost)"
_MAY_STEER = "(stop_is_steerable and steering_high and not client_lost)"
_STEERS_A_STOP = "(gateway.obey and not (gateway.drives or gateway.show_override))"
_REQUESTS = ("engage", "release", "release_with_chime", "stop", "chime", "reset")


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
            _never(
                "A lost client's ENs still count as low.",
                "gateway.ready or gateway.dropped_out",
                "client_lost",
                _SEEN_LOW,
            ),
            _never(
                "A client that has dropped out and fallen silent still counts as low.",
                "gateway.dropped_out",
                f"not {_LOW}",
                _SEEN_LOW,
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
            _never(
                "The client drives, and the supervisor does not.",
                given=f"not {_MAY_DRIVE}",
                after="gateway.drives",
            ),
            _never(
                "The client steers a stop that it may not.", given=f"not {_MAY_STEER}", after=_STEERS_A_STOP
            ),
            _never(
                "A client that has lost the car is obeyed, with no stop to steer.",
                "gateway.drives",
                "client_lost or not core_stopping",
                "gateway.obey and gateway.show_override",
            ),
            Never("A client that drives is not obeyed.", "gateway.drives and not gateway.obey"),
            Ends(
                "A client that is lost, has dropped out or has no stop to steer is obeyed for ever.",
                "gateway.obey and gateway.show_override",
                {"gateway": "client_lost or not (core_stopping and all_high)"},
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
                "A dropped EN is never acted on.",
                "gateway.drives",
                {"gateway": "axis_dropped and (stays_high or overdue)"},
            ),
        ),
    ),
    Property(
        "gateway_serves_a_sound_client",
        ("GW-2", "GW-5", "GW-6"),
        "A client that keeps to the rules is engaged,"
        " obeyed and released, and is shown no OVERRIDE without a cause.",
        (
            _never(
                "Low ENs go unnoticed.",
                "gateway.waiting or gateway.shut_out or gateway.absent or " + _SEEN_LOW,
                f"{_LOW} and not silence_disables",
                f"not {_SEEN_LOW}",
            ),
            _never("A rising EN is no request.", _SEEN_LOW, "any_high", "not gateway.requesting"),
            _never(
                "A request begins with no EN high.",
                "not gateway.requesting",
                "not any_high",
                "gateway.requesting",
            ),
            _never(
                "A request that is withdrawn is held against the client.",
                "gateway.requesting and not gateway.engage",
                _LOW,
                "not gateway.ready",
            ),
            _never(
                "A sound request is dropped or refused.",
                "gateway.requesting and not gateway.engage",
                f"not ({_LOW} or blocked or overdue or client_lost)",
                "not gateway.requesting",
            ),
            Ends("A complete request is never passed on.", "gateway.requesting", {"gateway": "all_high"}),
            _never(
                "The supervisor accepts, and the client does not drive.",
                "gateway.engage",
                _MAY_DRIVE,
                "not gateway.driving",
            ),
            _never(
                "The driving ends with no cause.",
                "gateway.driving",
                f"{_MAY_DRIVE} and not axis_dropped",
                "not gateway.driving",
            ),
            _never(
                "The other ENs get no time to follow.",
                "gateway.drives",
                f"{_MAY_DRIVE} and not ({_LOW} or core_resuming or stays_high or overdue)",
                "not gateway.drives",
            ),
            _never(
                "An orderly release is held against the client.",
                "gateway.drives or gateway.releasing",
                f"{_MAY_DRIVE} and {_LOW} and not core_resuming",
                "gateway.show_override",
            ),
            _never(
                "The client cannot steer a stop that it may.",
                f"gateway.driving or {_STEERS_A_STOP}",
                f"{_MAY_STEER} and not core_driving",
                f"not {_STEERS_A_STOP}",
            ),
            _never(
                "The client is not obeyed in a stop, although it has not dropped out.",
                "gateway.obey",
                "core_stopping and all_high and not (core_driving or client_lost)",
                "not gateway.obey",
            ),
            _never(
                "CLEAR does not lift the OVERRIDE.",
                "gateway.dropped_out",
                f"{_LOW} and clear_requested and not silence_disables",
                "gateway.show_override",
            ),
            _never(
                "An idle client is shown OVERRIDE.",
                "gateway.waiting or gateway.ready",
                "not (any_high or silence_disables)",
                "gateway.show_override",
            ),
            Never(
                "A client that asks or drives is shown OVERRIDE.",
                "(gateway.requesting or gateway.drives) and gateway.show_override",
            ),
        ),
    ),
    Property(
        "gateway_asks_only_with_cause",
        ("GW-3",),
        "The gateway makes one request of the supervisor at a time, and each only for its own cause.",
        (
            *(
                Never(f"It asks for {one} and {other} at once.", f"gateway.{one} and gateway.{other}")
                for one, other in combinations(_REQUESTS, 2)
            ),
            *(
                _never(f"It keeps asking for {name}.", f"gateway.{name}", after=f"gateway.{name}")
                for name in _REQUESTS
                if name != "reset"
            ),
            _never(
                "It stops a car that was not being stopped.", given="not core_resuming", after="gateway.stop"
            ),
            _never(
                "It stops or releases for a client that has dropped no EN.",
                "not (gateway.dropping or gateway.reset)",
                after=f"gateway.stop or {_RELEASES}",
            ),
            _never(
                "It chimes, and has refused nothing.",
                "not (gateway.requesting or gateway.waiting or gateway.absent)",
                after="gateway.chime",
            ),
            _never(
                "It would chime for a client that was never silent.", given="any_high", after="gateway.absent"
            ),
            _never(
                "A client that was silent through its OVERRIDE could return unheard.",
                "gateway.shut_out",
                f"not (any_high or {_LOW} or silence_disables)",
                "not gateway.absent",
            ),
            _never(
                "It chimes for a client with no EN high.",
                "not gateway.requesting",
                "not any_high",
                "gateway.chime",
            ),
            _never(
                "An EN that was never low is refused in silence.",
                "gateway.waiting or gateway.absent",
                "any_high",
                "not gateway.chime",
            ),
            _never(
                "It resets under a client that asks or drives.",
                "gateway.requesting or gateway.obey",
                after="gateway.reset",
            ),
            _never(
                "A client that disables by silence is left needing a reset.",
                "gateway.reset or gateway.shut_out or gateway.absent or gateway.dropped_out or gateway.ready",
                "silence_disables and not (any_high or client_lost)",
                "not gateway.reset",
            ),
            _never(
                "A client that disables by silence in Park is not released.",
                "gateway.reset",
                "held_in_park and not silence_disables",
                "not gateway.release",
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
