"""Words the refusals and denials that only the gateway can give."""

from collections.abc import Iterable

from ...policy import Reason

_AGAIN = "disable the client, then enable it again"

HELD_ENABLE = Reason(
    code="held_enable",
    rule="GW-2",
    message="the client's EN is high, but was not seen to rise",
    remedy=_AGAIN,
)
OLD_CLEAR = Reason(
    code="old_clear",
    rule="GW-6",
    message="the client's run of CLEARs began over a second before its EN",
    remedy="let go of the wheel and the pedals first, then enable the client again",
)
PARTLY_DISABLED = Reason(
    code="partly_disabled",
    rule="GW-3",
    message="the client dropped some of its ENs and kept others, so everything is released with the chime",
    remedy="keep steering and one pedal enabled, or disable them all together",
)
DRIVER_ACTED = Reason(
    code="driver_override",
    rule="ENG-7",
    message="the driver overrode while the client was enabling",
    remedy=_AGAIN,
)
OPERATOR_STOP = Reason(
    code="operator_stop",
    rule="GW-7",
    message="the operator has stopped the client",
    remedy="run `dbw-supervisor control reset`, then enable the client again",
)
TORQUE_MODE = Reason(
    code="torque_mode",
    rule="LIM-3",
    message="steering by torque cannot be limited",
    remedy="command an angle",
)
ULC_MODE = Reason(
    code="ulc_mode",
    rule="LIM-9",
    message="the ULC's acceleration and coasting modes cannot be limited",
    remedy="command a speed",
)
IGNORE = Reason(
    code="ignore_dropped",
    rule="STR-4",
    message="IGNORE is not passed on, so the driver can always override",
    remedy="do not set it",
)
TOO_LATE = Reason(
    code="too_late",
    rule="GW-8",
    message="the client's frames waited too long to be read",
    remedy="send fewer frames, or lighten the machine's load",
)
NO_REPORTS = Reason(
    code="not_forwarding",
    rule="GW-5",
    message="no report has been forwarded to the client yet",
    remedy="wait for the kit, and keep the two buses apart",
)
JOINED_BUSES = Reason(
    code="joined_buses",
    rule="GW-1",
    message="the client's bus has a kit's reports on it already, so nothing is forwarded",
    remedy="keep the two buses apart, and see that --vehicle and --client are not swapped",
)


def not_enabled(names: Iterable[str]) -> Reason:
    return Reason(
        code="partly_enabled",
        rule="GW-2",
        message=f"the client did not enable its {' and '.join(names) or 'axes'} in time",
        remedy="enable every axis of the policy, or choose one that fits, such as steering-only or ulc",
    )


def unheard_refusal(causes: Iterable[Reason]) -> Reason:
    return Reason(
        code="refusal_unheard",
        rule="GW-5",
        message=f"the chime could not sound for a refusal: {'; '.join(each.message for each in causes)}",
        remedy="watch the client's own display, which shows that it has dropped out",
    )


def unknown_heartbeat(name: str, known: Iterable[str]) -> Reason:
    return Reason(
        code="unknown_heartbeat",
        rule="REA-12",
        message=f"the policy names no heartbeat {name!r}",
        remedy=f"use one of its own: {', '.join(known) or 'it has none'}",
    )


def client_bus(fault: str) -> Reason:
    return Reason(
        code="client_bus",
        rule="RUN-4",
        message=f"the client's bus failed: {fault}",
        remedy="mend it, and let the client send for half a second",
    )


def stuck_count(name: str) -> Reason:
    return Reason(
        code="stuck_count",
        rule="GW-4",
        message=f"the client's {name} COUNT has stopped changing",
        remedy="see why the client repeats an old command",
    )


def lost_stream(name: str) -> Reason:
    return Reason(
        code="lost_stream",
        rule="GW-4",
        message=f"the client's {name} frames have stopped, while the other pedal's go on",
        remedy="send both pedals all the time, or one at a time",
    )


def unknown_unit(name: str) -> Reason:
    return Reason(
        code="unknown_unit",
        rule="BUS-4",
        message=f"the client's {name} CMD_TYPE is unknown",
        remedy="use one from the datasheet",
    )


def not_granted(name: str) -> Reason:
    return Reason(
        code="axis_not_granted",
        rule="LIM-8",
        message=f"this policy takes no {name} command",
        remedy="use a policy that does",
    )


def shift_failed(gear: str, detail: str) -> Reason:
    return Reason(
        code="shift_failed",
        rule="LIM-6",
        message=f"the shift to {gear} failed: {detail}",
        remedy="ask for the gear anew, or shift by hand",
    )


def blocked_frame(frame_id: int) -> Reason:
    return Reason(
        code="blocked_frame",
        rule="GW-1",
        message=f"the client's frame 0x{frame_id:03X} is no valid command, and is not forwarded",
        remedy="if the car needs it, list its id in the policy's gateway.forward_ids",
    )


def forwarding_limited(frame_id: int) -> Reason:
    return Reason(
        code="forwarding_limited",
        rule="GW-1",
        message=f"the client sends 0x{frame_id:03X} faster than it is forwarded",
        remedy="send it less often",
    )
