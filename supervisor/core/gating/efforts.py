"""Works out both pedals' efforts, once a period. They are never both applied.

The brake gets the hardest of all that ask for it: the client, a stop, a hold and the speed limit. The
throttle gets the least of the client's request and the limits.
"""

from ...policy import Policy, Throttle
from ...policy.limits import NO_BRAKE, BrakeEffort, throttle_at, throttle_share
from ...protocol import COMMAND_PERIOD_S
from ..deciding.states import States
from ..sensing.beliefs import Beliefs
from ..sensing.report import NEVER
from .acceleration import AccelerationControl
from .interlocks import throttle_bar
from .longitudinal import most_throttle, speed_limit_braking_mps2
from .pedals import NO_THROTTLE
from .stopping import LOAD_DEADBAND_MPS2, Stopping
from .targets import Targets

_HOLDS = frozenset({"shift.under_way", "departure.hold"})


class Efforts:
    def __init__(self, policy: Policy, beliefs: Beliefs, states: States, targets: Targets) -> None:
        self._policy, self._beliefs, self._states, self._targets = policy, beliefs, states, targets
        self._acceleration = AccelerationControl(beliefs)
        self._stopping = Stopping(policy, beliefs, states)
        self._updated_at = NEVER
        self._rest()

    def _rest(self) -> None:
        self.brake, self.throttle, self._fraction = NO_BRAKE, NO_THROTTLE, 0.0
        self._continued_mps2 = 0.0
        """REA-7. The braking that a fault found under way: the last frame's, or a newer command's."""
        self._stopping.forget()

    def update(self) -> None:
        beliefs, states, now = self._beliefs, self._states, self._beliefs.now
        elapsed_s, self._updated_at = min(now - self._updated_at, 2 * COMMAND_PERIOD_S), now
        if not states.active or self._policy.axes.pedals == "none":
            self._rest()
            return
        asked, throttle = self._asked()
        if states.of["braking"] != "continued":
            self._continued_mps2 = self._ulc_braking_mps2()
        elif not self._continued_mps2:
            self._continued_mps2 = max(self.brake.decel_mps2, asked.decel_mps2)
        own_mps2 = max(self._own_braking_mps2(elapsed_s), speed_limit_braking_mps2(self._policy, beliefs))
        self.brake = asked if asked.decel_mps2 >= own_mps2 else BrakeEffort(own_mps2)
        wants_to_move = not own_mps2 and (self._targets.pedals.accel_mps2(now) or 0.0) > 0
        self._acceleration.break_away(wants_to_move, elapsed_s)

        may_open = throttle is not NO_THROTTLE and not own_mps2 and states.mode == "engaged"
        if not may_open or throttle_bar(beliefs, states, self._targets):
            self.throttle, self._fraction = NO_THROTTLE, 0.0
            return
        share, (most, _) = throttle_share(throttle), self.most_throttle(elapsed_s)
        self.throttle = throttle if share < most else throttle_at(most, throttle)
        self._fraction = min(share, most)
        if asked.decel_mps2:  # Inside the deadband.
            self.brake = NO_BRAKE

    def most_throttle(self, within_s: float) -> tuple[float, str]:
        return most_throttle(self._policy, self._beliefs, self._fraction, within_s)

    def next_brake_mps2(self) -> float:
        """LIM-4. What the client's last command, or a stop that has just begun, asks of the brake."""
        asked_mps2 = self._asked()[0].decel_mps2
        return asked_mps2 if self._states.mode == "engaged" else max(asked_mps2, self._own_braking_mps2(0.0))

    @property
    def is_braking(self) -> bool:
        """REA-7. Whether the client's braking is under way, if only since the last frame."""
        if self._states.settings["pedals_by_ulc"]:
            return self._continued_mps2 > 0
        return self._targets.pedals.is_braking or self.brake.decel_mps2 > self._policy.brake.deadband_mps2

    def _asked(self) -> tuple[BrakeEffort, Throttle]:
        """The client's pedals, or those that give its acceleration."""
        pedals, now = self._targets.pedals, self._beliefs.now
        accel_mps2 = pedals.accel_mps2(now)
        if accel_mps2 is None:
            return pedals.brake, pedals.throttle(now)
        return self._acceleration.pedals_for(accel_mps2)

    def _own_braking_mps2(self, elapsed_s: float) -> float:
        states, pedals, most_mps2 = self._states, self._targets.pedals, self._beliefs.brake_scale.max_mps2
        if states.mode == "stopping" and states.of["braking"] == "continued":
            return self._continued_mps2
        if states.mode == "stopping":
            return min(self._stopping.stop_mps2(self._stuck_push_mps2()), most_mps2)
        initial_mps2 = 0.0 if states.mode == "engaged" and pedals.is_commanded else pedals.initial_brake_mps2
        holds = states.mode == "holding" or not states.outputs.isdisjoint(_HOLDS)
        if holds or initial_mps2 or self._acceleration.means_a_hold(pedals.accel_mps2(self._beliefs.now)):
            return min(
                max(initial_mps2, self._stopping.hold_mps2(self._stuck_push_mps2(), elapsed_s)), most_mps2
            )
        self._stopping.forget()
        return 0.0

    def _stuck_push_mps2(self) -> float:
        """What a throttle gives that is open although it was last told to rest."""
        if self._fraction or self._states.settings["pedals_by_ulc"]:
            return 0.0
        beliefs = self._beliefs
        return beliefs.throttle_scale.push_mps2(
            beliefs.response.throttle_fraction, beliefs.vehicle.motion.speed_mps
        )

    def _ulc_braking_mps2(self) -> float:
        """The ULC's deceleration, if it brakes because the client asks for clearly less speed."""
        asked_mps, vehicle, now = (
            self._targets.pedals.asked_speed_mps,
            self._beliefs.vehicle,
            self._beliefs.now,
        )
        if asked_mps is None or asked_mps * vehicle.heading(now) > vehicle.motion.slowest_mps - 1:
            return 0.0
        report = vehicle.brake.fresh(now)
        brakes = report is not None and self._beliefs.brake_scale.output_mps2(report) > LOAD_DEADBAND_MPS2
        return self._policy.ulc.max_decel_mps2 if brakes else 0.0
