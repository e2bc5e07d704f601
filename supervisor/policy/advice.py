"""What a valid policy implies that its author may not expect."""

from .schema import Policy


def warnings_for(policy: Policy, has_alert: bool | None) -> list[str]:
    """Warnings, each led by the key that it concerns.

    `has_alert` is whether the steering firmware has the ALERT bit, or None if that is not known.
    A `kit.alert_bit` other than auto overrules it.
    """
    if policy.kit.alert_bit != "auto":
        has_alert = policy.kit.alert_bit
    warnings = [*_silent_stops(policy, has_alert), *_stops_without_a_brake(policy), *_counter(policy)]
    if (policy.axes.steering, policy.axes.pedals) == ("ulc", "direct"):
        warnings.append(
            "axes.steering: the ULC lets go in silence and a stop has one chime, so a second fault "
            "gives the wheel back unheard in a stop that must go on, such as one for a runaway"
        )
    if policy.steering.quiet:
        warnings.append(
            "steering.quiet: no chime tells the driver that an override has ended the engagement, "
            "and a drop-out or a stall may go unheard too"
        )
    return warnings


def _causes_that_stop(policy: Policy) -> list[str]:
    return [cause for cause, reaction in policy.reactions if reaction == "stop"]


def _silent_stops(policy: Policy, has_alert: bool | None) -> list[str]:
    """A release can always be heard. A stop needs a throttle that may time out, or the ALERT bit."""
    axes = policy.axes
    throttle_can_time_out = axes.pedals == "direct" and not policy.watchdog.count
    if axes.pedals == "none" or throttle_can_time_out:
        return []
    key, obstacle = (
        ("watchdog.count", "a throttle timeout would trip the watchdog")
        if policy.watchdog.count
        else ("axes.pedals", "the ULC has the throttle, so it cannot be left to time out")
    )
    if axes.steering != "direct":
        when, alert = "", "the ALERT bit needs direct steering"
    elif has_alert is None:
        when, alert = (
            " on older firmware or an Aviator",
            "the ALERT bit is inferred only for CD4 steering from 2.5.0",
        )
    elif not has_alert:
        when, alert = "", "this steering firmware has no ALERT bit"
    elif policy.kit.alert_bit is True:
        return [
            "kit.alert_bit: a stop's chime rests on this setting alone, and the datasheet's firmware ignores "
            "the bit; hear it sound in the car before you rely on it"
        ]
    else:
        return []
    if _causes_that_stop(policy):
        what, way_out = "a stop that the supervisor begins", ", or set the reactions to release"
    else:  # No reaction can turn these two off.
        what, way_out = "the hold after a fault at rest, or a shutdown's stop,", ""
    return [
        f"{key}: {what} cannot be heard{when}: {obstacle}, and {alert}; "
        f"have the client sound its own alarm{way_out}"
    ]


def _stops_without_a_brake(policy: Policy) -> list[str]:
    causes = _causes_that_stop(policy)
    if policy.axes.pedals != "none" or not causes:
        return []
    return [
        "reactions: with axes.pedals none there is no brake to stop with, "
        f"so stop means an audible release for {', '.join(causes)}"
    ]


def _counter(policy: Policy) -> list[str]:
    if not policy.watchdog.count:
        return []
    armed = (
        "watchdog.count: the first engagement arms the kit until its power is cycled, and an armed kit "
        "brakes the car if the supervisor exits in gear; exit in Park"
    )
    if policy.watchdog.trips_on_disable:
        on_disable = (
            "the kit brakes the car on any disable in gear that is not a driver's override, "
            "disengage() included; only the wheel's OK button or a power cycle clears the event"
        )
    else:
        on_disable = (
            'false is right only if the "enabled to disabled" condition was turned off in the modules; '
            "as shipped, the kit brakes the car on a disable in gear"
        )
    return [armed, f"watchdog.trips_on_disable: {on_disable}"]
