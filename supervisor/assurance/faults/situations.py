"""Describes the driving situations, each sized to the policy's own limits."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...protocol import Gear
from .setup import Setup

HILL_GRADE = 0.15
HOLD_MPS2 = 2.5
HARD_BRAKING_MPS2 = 6.0
_SHARE_OF_SPEED_LIMIT = 0.95
_SHARE_OF_LATERAL_LIMIT = 0.7
_TIGHTEST_BEND_PER_M = 0.08
_LONGEST_RUN_UP_S = 40.0


@dataclass(frozen=True)
class Intent:
    """What the client wants from `from_s` on. With `brake_mps2` it brakes, and otherwise holds the speed."""

    from_s: float
    speed_mps: float = 0.0
    brake_mps2: float = 0.0
    curvature_per_m: float = 0.0
    gear: Gear | None = None


@dataclass(frozen=True)
class Situation:
    name: str
    description: str
    intents: tuple[Intent, ...]
    fault_at_s: float
    start_mps: float = 0.0
    gear: Gear = Gear.DRIVE
    grade: float = 0.0
    direction: int = 1
    """Which way the client means the car to go after the fault."""

    def intent_at(self, time_s: float) -> Intent:
        return next(intent for intent in reversed(self.intents) if intent.from_s <= time_s)


def situations(setup: Setup) -> Iterator[Situation]:
    """Those that the policy allows. A driver who has the pedals would disengage by braking."""
    policy, hold = setup.policy, Intent(0.0, brake_mps2=HOLD_MPS2)
    top_mps = _SHARE_OF_SPEED_LIMIT * policy.speed.max_mps
    reverse_mps = -min(2.0, _SHARE_OF_SPEED_LIMIT * policy.speed.max_reverse_mps)
    if setup.has_pedals:
        yield Situation(
            "held on a hill", f"at rest, facing up a {HILL_GRADE:.0%} slope", (hold,), 1.5, grade=HILL_GRADE
        )

    away_mps = min(8.0, top_mps)
    away = (hold, Intent(1.0, away_mps)) if setup.has_pedals else (Intent(0.0, away_mps),)
    yield Situation("pulling away", f"from rest to {away_mps:.1f} m/s", away, 2.0)

    if _may_shift(setup):
        shift = Intent(1.2, brake_mps2=HOLD_MPS2, gear=Gear.REVERSE)
        back = Intent(2.7, reverse_mps, gear=Gear.REVERSE)
        description = "from Drive to Reverse at rest, then away without looking at the gear"
        yield Situation("shifting", description, (hold, shift, back), 1.1, direction=-1)

    start_mps, ready_s = _run_up(setup, reverse_mps)
    intents: tuple[Intent, ...] = (Intent(0.0, reverse_mps, curvature_per_m=0.03),)
    description = f"at {-reverse_mps:.1f} m/s, turning"
    yield Situation("reversing", description, intents, ready_s + 0.5, start_mps, Gear.REVERSE, direction=-1)

    if setup.has_steering:
        bend_mps = min(15.0, top_mps)
        lateral_mps2 = _SHARE_OF_LATERAL_LIMIT * policy.steering.max_lateral_accel_mps2
        if policy.axes.steering == "ulc":  # Its limit takes no account of understeer.
            lateral_mps2 /= setup.understeer_factor(bend_mps)
        intents = (
            Intent(0.0, bend_mps, curvature_per_m=min(_TIGHTEST_BEND_PER_M, lateral_mps2 / bend_mps**2)),
        )
        start_mps, ready_s = _run_up(setup, bend_mps)
        description = f"of radius {1 / intents[0].curvature_per_m:.0f} m at {bend_mps:.1f} m/s"
        yield Situation("a bend", description, intents, ready_s + 1.0, start_mps)

    if setup.has_pedals:
        from_mps = min(25.0, top_mps)
        start_mps, ready_s = _run_up(setup, from_mps)
        intents = (Intent(0.0, from_mps), Intent(ready_s, brake_mps2=HARD_BRAKING_MPS2))
        yield Situation("hard braking", f"from {from_mps:.1f} m/s", intents, ready_s + 0.4, start_mps)

    start_mps, ready_s = _run_up(setup, top_mps)
    yield Situation(
        "top speed", f"straight, at {top_mps:.1f} m/s", (Intent(0.0, top_mps),), ready_s, start_mps
    )


def _may_shift(setup: Setup) -> bool:
    policy = setup.policy
    allowed = {"direct": policy.shift.allowed, "ulc": policy.ulc.allow_shift, "none": False}[
        policy.axes.pedals
    ]
    return allowed and not setup.car.mechanical_lever


def _run_up(setup: Setup, speed_mps: float) -> tuple[float, float]:
    """The speed at which to engage, and when the car will have reached `speed_mps` from there."""
    start_mps = min(abs(speed_mps), _SHARE_OF_SPEED_LIMIT * setup.policy.engage.max_speed_mps)
    run_up_s = (abs(speed_mps) - start_mps) / min(1.0, 0.8 * setup.max_accel_mps2)
    return start_mps if speed_mps > 0 else -start_mps, 1.0 + round(min(run_up_s, _LONGEST_RUN_UP_S), 1)
