"""What a command frame's flags break by themselves, whatever the car is doing."""

from typing import Any

from ...protocol import Id
from .fields import mask
from .view import BusView

Problem = tuple[str, str]

# The DBC names these so that they can be decoded, but a client always sends 0.
_FORBIDDEN = {Id.ULC_COMMAND: ("acceleration_mode", "coast"), Id.TURN_SIGNAL_COMMAND: ("parking_brake",)}
_ACTUATORS = {Id.STEERING_COMMAND: "steering", Id.BRAKE_COMMAND: "brake", Id.THROTTLE_COMMAND: "throttle"}


def flag_problems(view: BusView, guarded: bool, frame_id: Id, word: int) -> tuple[Problem, ...]:
    command = view.codec.decode(frame_id, word)
    if getattr(command, "from_ulc", False):
        stray = guarded and not view.policy.uses_ulc
        return (("reserved_bits", f"0x{frame_id:03X} has the ULC's marker bits set"),) if stray else ()

    problems: list[Problem] = []
    if reserved := word & _reserved_mask(view, guarded, frame_id):
        numbers = ", ".join(str(bit) for bit in range(64) if reserved >> bit & 1)
        problems.append(("reserved_bits", f"0x{frame_id:03X} has reserved bit {numbers} set"))
    if frame_id in _ACTUATORS:
        problems += _actuator_problems(view, guarded, _ACTUATORS[frame_id], command)
    elif frame_id in (Id.ULC_COMMAND, Id.ULC_CONFIG) and guarded and not view.policy.uses_ulc:
        problems.append(("axis_not_given", f"0x{frame_id:03X} was sent, but no axis is the ULC's"))
    elif frame_id == Id.ULC_COMMAND:
        problems += _ulc_problems(view, command)
    elif frame_id == Id.GEAR_COMMAND and guarded and view.policy.axes.pedals != "direct":
        problems.append(("axis_not_given", "a gear frame was sent, but the pedals are not direct"))
    elif getattr(command, "side", None) in ("left", "right") and not view.policy.turn_signal.allowed:
        problems.append(("turn_signal_not_allowed", f"the {command.side} turn signal was commanded"))
    return tuple(problems)


def _reserved_mask(view: BusView, guarded: bool, frame_id: Id) -> int:
    reserved = ~mask(frame_id)
    if frame_id in _FORBIDDEN:
        reserved |= mask(frame_id, *_FORBIDDEN[frame_id])
    if frame_id == Id.STEERING_COMMAND and guarded and not view.has_alert:
        reserved |= mask(frame_id, "alert")
    return reserved


def _actuator_problems(view: BusView, guarded: bool, name: str, command: Any) -> list[Problem]:
    owner = view.owner(name)
    # Other clients send idle frames and CLEAR to every module, used or not.
    counts = guarded or command.enable
    checks = [
        (
            counts and owner != "direct",
            "axis_not_given",
            f"was sent, but the policy gives that axis to {owner}",
        ),
        (command.ignore, "ignore_bit", "has IGNORE set, so the driver cannot override"),
        (guarded and command.enable and command.clear, "clear_while_enabled", "has CLEAR set along with EN"),
    ]
    if name == "steering":
        quiet = counts and command.quiet and not view.policy.steering.quiet
        checks += [
            (quiet, "quiet_bit", "has QUIET set, which silences the override chime"),
            (counts and command.torque_nm is not None, "torque_mode", "asks for a torque, not an angle"),
        ]
    return [(prop, f"a {name} command {text}") for broken, prop, text in checks if broken]


def _ulc_problems(view: BusView, command: Any) -> list[Problem]:
    axes, ulc = view.policy.axes, view.policy.ulc
    checks = [
        (command.steering and axes.steering != "ulc", "axis_not_given", "steer"),
        (command.pedals and axes.pedals != "ulc", "axis_not_given", "work the pedals"),
        (command.pedals and command.shift and not ulc.allow_shift, "ulc_shift", "shift"),
        (command.pedals and command.leave_park and not ulc.allow_leave_park, "ulc_shift", "leave Park"),
    ]
    return [
        (prop, f"the ULC was told to {what}, which the policy does not allow")
        for broken, prop, what in checks
        if broken
    ]
