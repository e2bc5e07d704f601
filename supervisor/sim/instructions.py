"""Driver actions and faults as lines of text, such as `shift drive` or `clear silence brake`."""

import difflib
import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..protocol import Gear, GearReject, Side, WatchdogSource
from .car import SimulatedCar


class InstructionError(ValueError):
    """A line that the simulator does not understand. The message says what it expects."""


def number(word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InstructionError(f"{word!r} is not a number")
    return value


def _choice(*options: str) -> Callable[[str], str]:
    def convert(word: str) -> str:
        if (name := word.replace("-", "_")) not in options:
            raise InstructionError(f"{word!r} is not one of {', '.join(options)}")
        return name

    return convert


def _name(word: str) -> str:
    return word.replace("-", "_")


def _on_or_off(word: str) -> bool:
    return _choice("on", "off")(word) == "on"


class _Instruction(NamedTuple):
    action: Callable[..., None]
    arguments: str = ""  # as shown to the user; those in brackets are optional
    converters: tuple[Callable[[str], Any], ...] = ()


def _actions(car: SimulatedCar) -> dict[str, _Instruction]:
    driver = car.driver
    return {
        "brake": _Instruction(driver.press_brake, "[NM]", (number,)),
        "throttle": _Instruction(driver.press_throttle, "[FRACTION]", (number,)),
        "grab": _Instruction(driver.grab_wheel, "[NM]", (number,)),
        "let-go": _Instruction(driver.let_go),
        "shift": _Instruction(driver.shift, "GEAR", (_choice(*Gear),)),
        "signal": _Instruction(driver.signal, "SIDE", (_choice(*Side),)),
        "cancel": _Instruction(driver.press_cancel, "[SECONDS]", (number,)),
        "ok": _Instruction(driver.press_ok, "[SECONDS]", (number,)),
        "press": _Instruction(driver.press_button, "BUTTON [SECONDS]", (_name, number)),
        "enable-buttons": _Instruction(driver.press_enable, "[SECONDS]", (number,)),
        "open-door": _Instruction(driver.open_door, "[DOOR]", (_name,)),
        "close-door": _Instruction(driver.close_door, "[DOOR]", (_name,)),
        "buckle": _Instruction(driver.buckle),
        "unbuckle": _Instruction(driver.unbuckle),
        "parking-brake": _Instruction(driver.set_parking_brake, "[on|off]", (_on_or_off,)),
        "grade": _Instruction(partial(setattr, car, "grade"), "RISE_OVER_RUN", (number,)),
        "glitch": _Instruction(car.faults.glitch, "REPORT SIGNAL [VALUE]", (_name, _name, str)),
        "change-gear": _Instruction(car.faults.change_gear, "[GEAR]", (_choice(*Gear),)),
        "power-cycle": _Instruction(car.power_cycle),
        "trip-watchdog": _Instruction(car.faults.trip_watchdog, "[SOURCE]", (_choice(*WatchdogSource),)),
        "clear": _Instruction(car.faults.clear),
    }


def _faults(car: SimulatedCar) -> dict[str, _Instruction]:
    faults = car.faults

    def flag_only(*names: str, active: bool = True) -> None:
        faults.flag(*names, drop_out=False, active=active)

    return {
        "fault": _Instruction(faults.flag, "MODULE [FLAG]", (_name, _name)),
        "flag-only": _Instruction(flag_only, "MODULE [FLAG]", (_name, _name)),
        "silence": _Instruction(faults.silence, "REPORT", (_name,)),
        "drop-out": _Instruction(faults.drop_out, "MODULE", (_name,)),
        "never-enable": _Instruction(faults.never_enable, "MODULE", (_name,)),
        "lose-commands": _Instruction(faults.lose_commands, "MODULE", (_name,)),
        "freeze-count": _Instruction(faults.freeze_count, "MODULE", (_name,)),
        "stick-wheel": _Instruction(faults.stick_wheel),
        "runaway-wheel": _Instruction(faults.runaway_wheel, "[DEGPS]", (number,)),
        "unknown-angle": _Instruction(faults.unknown_angle),
        "unknown-speed": _Instruction(faults.unknown_speed),
        "wrong-value": _Instruction(
            faults.wrong_value, "REPORT SIGNAL [VALUE] [EVERY]", (_name, _name, str, number)
        ),
        "freeze": _Instruction(faults.freeze, "REPORT [SIGNAL]", (_name, _name)),
        "wheel-spin": _Instruction(faults.wheel_spin, "[MPS] [AXLE]", (number, _name)),
        "stuck-throttle": _Instruction(faults.stuck_throttle, "[FRACTION]", (number,)),
        "runaway-engine": _Instruction(faults.runaway_engine, "[FRACTION]", (number,)),
        "stuck-brake": _Instruction(faults.stuck_brake, "[MPS2]", (number,)),
        "weak-brake": _Instruction(faults.weak_brake, "[STRENGTH]", (number,)),
        "dead-brake": _Instruction(faults.dead_brake),
        "brake-fade": _Instruction(faults.brake_fade, "[STRENGTH]", (number,)),
        "abs-active": _Instruction(faults.abs_active, "[MPS2]", (number,)),
        "stability-control": _Instruction(faults.stability_control),
        "emergency-braking": _Instruction(faults.emergency_braking, "[MPS2]", (number,)),
        "slow-shifts": _Instruction(faults.slow_shifts, "[SECONDS]", (number,)),
        "reject-shifts": _Instruction(faults.reject_shifts, "[REASON]", (_choice(*GearReject),)),
        "stall-shifts": _Instruction(faults.stall_shifts),
        "ignore-turn-signal": _Instruction(faults.ignore_turn_signal),
        "external-brake": _Instruction(faults.external_brake),
        "provoke-watchdog": _Instruction(faults.provoke_watchdog, "SOURCE", (_choice(*WatchdogSource),)),
    }


def vocabulary(car: SimulatedCar) -> list[str]:
    return [f"{verb} {known.arguments}".strip() for verb, known in (_actions(car) | _faults(car)).items()]


def perform(car: SimulatedCar, words: list[str]) -> None:
    """Carry out one instruction. `clear` before a fault ends that fault alone."""
    clearing = words[0] == "clear" and len(words) > 1
    verb, *arguments = words[1:] if clearing else words
    known = _faults(car) if clearing else _actions(car) | _faults(car)
    instruction = known.get(verb.replace("_", "-"))
    if instruction is None:
        close = difflib.get_close_matches(verb, known, n=1)
        advice = f"did you mean {close[0]}?" if close else "type help for the list"
        raise InstructionError(f"there is no {'fault' if clearing else 'instruction'} {verb!r}: {advice}")
    required = sum(not word.startswith("[") for word in instruction.arguments.split())
    if not required <= len(arguments) <= len(instruction.converters):
        raise InstructionError(f"expected: {verb} {instruction.arguments}".strip())
    values = [convert(word) for convert, word in zip(instruction.converters, arguments, strict=False)]
    try:
        instruction.action(*values, **({"active": False} if clearing else {}))
    except ValueError as error:
        raise InstructionError(str(error)) from error
