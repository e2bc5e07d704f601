"""Remembers what has been sent and when, which the charts' inputs and the next frames depend on."""

from collections import defaultdict, deque

from ...charts import Fired
from ...policy import Policy
from ...protocol import COMMAND_IDS, Gear, GearReject
from ..deciding.states import States
from ..gating.targets import begins_steering
from ..sensing.beliefs import Beliefs
from ..sensing.report import NEVER
from .following import WheelFollowing
from .steering import SteeringRamp

# How long an echo may take, and the frames of one id in that time.
ECHO_S = 0.5
ECHO_FRAMES = 28


class Sent:
    def __init__(self, policy: Policy) -> None:
        self._policy = policy
        self.ramp = SteeringRamp(policy)
        self.following = WheelFollowing(policy)
        self.frames_at = NEVER
        self.brake_mps2 = self.throttle_fraction = 0.0
        self.enables: frozenset[str] = frozenset()
        """The charts' enable outputs that the last frames carried."""
        self.enabled_at = NEVER
        self.neutral_at: dict[str, float] = defaultdict(lambda: NEVER)
        """By chart: when its module got the last frame before a deliberate timeout."""
        self.gear_at: float | None = None
        self.reject_before_gear: GearReject | None = None
        """What the report's REJECT said before the gear command went out."""
        self.may_leave_park_until = NEVER
        self.signal_cancelled = False
        self._data: dict[int, deque[bytes]] = {int(each): deque(maxlen=ECHO_FRAMES) for each in COMMAND_IDS}
        self._data_at = dict.fromkeys(self._data, NEVER)

    def note_frame(self, frame_id: int, data: bytes, now: float) -> None:
        self._data[frame_id].appendleft(data)
        self._data_at[frame_id] = now

    def is_echo(self, frame_id: int, data: bytes, now: float) -> bool:
        """BUS-6. By content, since `is_rx` differs by backend."""
        return data in self._data[frame_id] and now - self._data_at[frame_id] < ECHO_S

    def take_up_kit(self, beliefs: Beliefs) -> None:
        has_svel = self._policy.axes.steering != "ulc"
        self.ramp.reset(beliefs.vehicle.dialect.steering_rate_step_degps if has_svel else 0)
        self.following.restart()

    def follow(self, fired: Fired, beliefs: Beliefs, states: States) -> None:
        if begins_steering(fired):
            self.ramp.forget_curve()
            self.ramp.rest_at(beliefs.vehicle.angle_deg(beliefs.now))
            self.following.restart()
        elif fired.chart == "shift" and fired.target in ("confirmed", "rejected"):
            self.may_leave_park_until = NEVER
        elif fired.chart == "shift" and states.holds("shift.send"):
            self.gear_at = None
        elif fired.chart == "turn_signal" and states.holds("turn_signal.blink"):
            self.signal_cancelled = False
        elif "engage_accepted" in fired.edge.emits and "resumed" not in fired.edge.emits:
            # Nothing was enabled, so a pause before now was no stall.
            self.frames_at = beliefs.now

    def expect_to_leave_park(self, beliefs: Beliefs) -> None:
        if beliefs.vehicle.current_gear(beliefs.now) is Gear.PARK:
            self.may_leave_park_until = beliefs.now + self._policy.shift.confirm_s


def is_parked(beliefs: Beliefs, sent: Sent) -> bool:
    """REA-10. The report says Park until a shift is done, and the kit completes one without us."""
    return beliefs.vehicle.is_parked(beliefs.now) and beliefs.now >= sent.may_leave_park_until
