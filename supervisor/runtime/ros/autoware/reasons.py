"""Words each refusal that the vehicle interface makes by itself, with its remedy."""

from ....policy import Reason
from ....protocol import Gear
from .codes import ControlMode

EMERGENCY = Reason(
    code="autoware_emergency",
    rule="ENG-2",
    message="Autoware's emergency_cmd is set",
    remedy="clear the emergency in Autoware, or take over with the brake pedal",
)
NO_COMMANDS = Reason(
    code="no_control_cmd",
    rule="ENG-2",
    message="the car is moving, and no valid control_cmd is arriving",
    remedy="start Autoware's controller, and check the topic's name",
)
STALE_REQUEST = Reason(
    code="too_late",
    rule="ENG-1",
    message="the request may have waited while this node was held up",
    remedy="ask again",
)


def unsupported_mode(asked: int, offered: ControlMode) -> Reason:
    return Reason(
        code="unsupported_mode",
        rule="LIM-8",
        message=f"this policy does not offer mode {asked}",
        remedy=f"ask for {offered.name} ({offered.value}) or MANUAL (4), or use another policy",
    )


def invalid_field(name: str, value: float) -> Reason:
    return Reason(
        code="invalid_command", rule="BUS-4", message=f"{name} is {value}", remedy="mend its publisher"
    )


def shift_waits(gear: Gear) -> Reason:
    return Reason(
        code="shift_while_moving",
        rule="LIM-6",
        message=f"Autoware asks for {gear} in a moving car",
        remedy="stop the car first",
    )


def shift_failed(gear: Gear, outcome: str) -> Reason:
    return Reason(
        code="shift_failed",
        rule="LIM-6",
        message=f"the shift to {gear} has failed ({outcome.replace('_', ' ')}), so the brake stays on",
        remedy="take over, and shift by hand",
    )
