"""What the oracles share: the evidence, and the hooks through which they learn of each call."""

import math
from typing import Any, NoReturn

from ....core import Transition
from ....core.status import Notice
from ....policy import Command, Decision, Policy, Steer, Ulc
from ....protocol import Gear
from ....sim import SimulatedCar
from ..finding import Finding
from .observations import NEVER, Seen
from .units import Units

DRIVING = ("engaging", "engaged")
STOPPED = ("stopping", "holding")
ACTIVE = (*DRIVING, *STOPPED)
SLACK_S = 1e-6
# What only time reveals is noticed at the next 20 ms period.
REACTION_S = 0.025
# The slowest speed at which a yaw rate is taken for a turn.
MIN_YAW_SPEED_MPS = 1.0


class Case:
    def __init__(self, policy: Policy, car: SimulatedCar, states: dict[str, str]) -> None:
        self.policy, self.car = policy, car
        self.seen = Seen(policy, car.config)
        self.units = Units(policy, car.config)
        self.states = states
        """As the transitions so far have it."""
        self.entered_at = dict.fromkeys(states, NEVER)
        self.call = ""
        """The call to the core that is being judged."""
        self.problems: set[str] = set()
        """bus_failure, audit_lost and shutdown."""
        self.latch: str | None = None
        """Whether a reset is owed, for a "stop" or a "fault". The oracles keep it, not the chart."""
        self.commanded_at = {"steering": NEVER, "pedals": NEVER}
        self.engage_at = self.frames_at = NEVER
        self.troubled_at = NEVER
        """When the fuzzer last did anything to the car, the bus or the loop."""
        self.unreliable_at = NEVER
        """When the car last may have failed to get our frames, or its reports may have lied."""

    @property
    def now(self) -> float:
        return self.seen.now

    @property
    def mode(self) -> str:
        return self.states["system"]

    @property
    def active(self) -> bool:
        return self.states["system"] in ACTIVE

    @property
    def shifting(self) -> bool:
        return self.states["shift"] in ("sending", "pending")

    def seconds_in(self, chart: str) -> float:
        return self.now - self.entered_at[chart]

    def overdue_s(self, since: float) -> float:
        """How far a command of that time is past its timeout. Negative while it is fresh."""
        return self.now - since - self.policy.timing.command_timeout_s

    @property
    def yaw_per_curvature_mps(self) -> float:
        report = self.seen.fresh("steering")
        rolls_back = report is not None and (report.speed_mps or 0.0) <= -MIN_YAW_SPEED_MPS
        sign = -1 if rolls_back or self.seen.gear is Gear.REVERSE else 1
        return sign * max(self.seen.last_speed_mps, MIN_YAW_SPEED_MPS)

    def wheel_angle_deg(self, command: Command | None) -> float | None:
        """The angle that a command asks for, or None if it does not steer."""
        if isinstance(command, Steer):
            return math.degrees(command.angle_rad)
        if not isinstance(command, Ulc) or self.policy.axes.steering != "ulc":
            return None
        curvature_per_m = command.curvature_per_m
        if command.yaw_rate_radps is not None:
            curvature_per_m = command.yaw_rate_radps / self.yaw_per_curvature_mps
        if curvature_per_m is None:
            return None
        return self.units.angle_deg(curvature_per_m, self.seen.last_speed_mps)

    def fail(self, check: str, rule: str, message: str) -> NoReturn:
        raise Finding(check, rule, message, self.now)


class Oracle:
    """Each hook runs after the core's call has returned, and the case has taken in its transitions."""

    def __init__(self, case: Case) -> None:
        self.case, self.seen, self.policy = case, case.seen, case.policy

    def on_transition(self, transition: Transition) -> None:
        pass

    def on_notice(self, notice: Notice) -> None:
        pass

    def on_request(self, name: str, decision: Decision) -> None:
        pass

    def on_command(self, command: Command, decision: Decision) -> None:
        """`command` is what the program's own rules left of it."""

    def on_sent(self, message: Any) -> None:
        pass

    def on_tick(self) -> None:
        """After the tick's frames."""
