"""Applies a program's own rules, such as a geofence, before the policy. They can only tighten. LIM-10."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .commands import Accelerate, Brake, Command, Steer, Throttle, Ulc, flaw
from .decision import Reason, reason
from .limits import throttle_share
from .vehicle_state import VehicleState

Rule = Callable[[Command, VehicleState], Command | str | None]
"""Returns None to agree, a tighter command to limit, or its reason as text to deny."""

MAX_MESSAGE_CHARS = 500


@dataclass(frozen=True, slots=True)
class Ruling:
    """What the rules made of a command. Plain data, so that they can run off the control thread."""

    asked: Command
    allowed: Command | None
    reasons: tuple[Reason, ...] = ()


def is_braking(command: Command) -> bool:
    return isinstance(command, Brake) or (isinstance(command, Accelerate) and command.accel_mps2 < 0)


def apply_rules(rules: Sequence[Rule], command: Command, vehicle: VehicleState) -> Ruling:
    """Rules never see a command to brake: nothing may delay, weaken or deny one."""
    allowed = command
    reasons: list[Reason] = []
    for rule in () if is_braking(command) else rules:
        answer, objection = _ask(rule, allowed, vehicle)
        reasons += filter(None, [objection])
        if answer is None:
            return Ruling(command, None, tuple(reasons))
        allowed = answer
    return Ruling(command, allowed, tuple(reasons))


def _ask(rule: Rule, command: Command, vehicle: VehicleState) -> tuple[Command | None, Reason | None]:
    def objection(code: str, text: str) -> Reason:
        return reason(code, f"{getattr(rule, '__name__', type(rule).__name__)}: {text}"[:MAX_MESSAGE_CHARS])

    try:
        answer = rule(command, vehicle)
        if answer is None or answer == command:
            return command, None
        if isinstance(answer, str):
            return None, objection("rule_denied", answer)
        if type(answer) is type(command) and flaw(answer) is None and _is_tighter(answer, command):
            return answer, objection("rule_limited", "tightened the command")
        return None, objection("rule_failed", f"returned {answer!r}, which is no tighter than {command!r}")
    except Exception as error:
        return None, objection("rule_failed", f"raised {error!r}")


def _is_tighter(new: Command, old: Command) -> bool:
    if isinstance(new, Steer) and isinstance(old, Steer):
        no_faster = old.max_rate_radps is None or _is_within(new.max_rate_radps, old.max_rate_radps)
        return no_faster and _is_within(new.angle_rad, old.angle_rad)
    if isinstance(new, Throttle) and isinstance(old, Throttle):
        return throttle_share(new) <= throttle_share(old)
    if isinstance(new, Accelerate) and isinstance(old, Accelerate):
        return new.accel_mps2 <= old.accel_mps2
    if isinstance(new, Ulc) and isinstance(old, Ulc):
        keeps_braking = new.max_decel_mps2 == old.max_decel_mps2
        return keeps_braking and all(
            _is_within(value, old.__dict__[name]) for name, value in vars(new).items()
        )
    return False


def _is_within(new: float | None, old: float | None) -> bool:
    """Between zero and the old value. A flag counts as 0 or 1."""
    if new is None or old is None:
        return new is old
    return min(old, 0) <= new <= max(old, 0)
