"""Plays a scenario's client as an unmodified stack, which reaches the supervisor through the gateway."""

import math
from collections.abc import Callable, Iterable

from ...charts import Composition
from ...core import Supervisor
from ...policy import Brake, Command, Shift, Steer, Throttle, TurnSignal, Ulc
from ...protocol import MAX_DECEL_MPS2, Gear, Side
from ..gateway.clients import Apollo, Client, VendorDriver, VendorUlc
from ..gateway.frames import BRAKE, STEERING, THROTTLE
from ..gateway.rig import SimulatedGateway
from .actions import StackName, Topic, Topics
from .oracles import Scene
from .oracles.gateway import Gateway
from .oracles.plans import Plans
from .oracles.units import asked_throttle

_IDS = {"steering": STEERING, "brake": BRAKE, "throttle": THROTTLE}
# The most that the frames can hold.
MAX_ANGLE_DEG, MAX_SPEED_MPS, MAX_CURVATURE_PER_M = 3000.0, 80.0, 0.199
MAX_LIMIT_MPS2 = 6.0
# Two pedals that have been sent together for this long are no client that sends one at a time.
STREAMS_SHOW_S = 0.15


class Stack:
    """What it publishes is the policy's axes at first, with every EN following its own enable."""

    def __init__(self, name: StackName, core: Supervisor, scene: Scene, charts: Composition) -> None:
        self._scene, policy = scene, scene.policy
        self._all = _ids(scene.modules)
        self.model: Client = Apollo(modules=self._all)
        if name == "vendor":
            self.model = (VendorUlc if policy.uses_ulc else VendorDriver)(modules=self._all)
        self._brake_ended_at = self._counted_at = -math.inf
        self._counts_since = math.inf
        self.operator_acts, self.unsteady_at = False, -math.inf
        self.gears: list[tuple[Gear, float]] = []
        self._requests = Gateway(scene, self, core)
        self.oracles = [self._requests, Plans(scene, self)]
        self.gateway = SimulatedGateway(core, policy, self.model, charts=charts)

    @property
    def is_alive(self) -> bool:
        return self.gateway.client is not None

    @property
    def raises_an_enable(self) -> bool:
        return self.is_alive and self.model.enabled and bool(self._switched_on)

    @property
    def drives_in_full(self) -> bool:
        return self.raises_an_enable and self.is_whole

    @property
    def is_whole(self) -> bool:
        """It is alive, and sends all that it should."""
        return self.is_alive and self._switched_on == self._all and not self._count_is_stuck

    def lowers(self, topic: Topic) -> bool:
        """It sends this command, with EN low."""
        frame_id = _IDS[topic]
        is_sent = (
            self.is_alive
            and frame_id in self._all
            and (isinstance(self.model, Apollo) or frame_id in self.model.modules)
        )
        return is_sent and not (self.model.enabled and frame_id in self._switched_on)

    @property
    def count_stuck_at(self) -> float:
        """Infinite unless it was counting when the mode began, and is not now."""
        was_counted = self._counts_since < self._scene.mode_since < self._counted_at
        return self._counted_at if was_counted and self._count_is_stuck else math.inf

    @property
    def has_left_an_axis(self) -> bool:
        """It does not steer, or its brake's commands have ended since the supervisor engaged."""
        has_lost_brake = BRAKE in self._all and self._brake_ended_at > self._scene.mode_since + STREAMS_SHOW_S
        return has_lost_brake or STEERING in self._all - self._switched_on

    def step(self, now: float) -> None:
        if getattr(self.model, "counts", False) and self.is_alive:
            self._counts_since, self._counted_at = min(self._counts_since, now), now
        if not self.drives_in_full:
            self.unsteady_at = now
        self._requests.follow_stack()
        self.gateway.step(now)

    def run(self, commands: list[Command]) -> None:
        """With no commands, it is dead."""
        self.gateway.client = self.model if commands else None
        self.model.plan.brake = self.model.plan.throttle = 0.0
        for command in commands:
            self.plan(command)

    def plan(self, command: Command) -> None:
        plan, model = self.model.plan, self.model
        if isinstance(command, Steer):
            plan.angle_deg = _within(math.degrees(command.angle_rad), MAX_ANGLE_DEG)
        elif isinstance(command, Brake):
            plan.brake = self._scene.units.asked_brake_mps2(command) / MAX_DECEL_MPS2
        elif isinstance(command, Throttle):
            plan.throttle = min(asked_throttle(command), 1.0)
        elif isinstance(command, Shift):
            plan.gear = command.gear.value
            self.gears.append((command.gear, self._scene.now))
        elif isinstance(command, TurnSignal):
            plan.side = None if command.side is Side.NONE else command.side.value
        elif isinstance(command, Ulc) and isinstance(model, VendorUlc):
            model.speed_mps = _within(command.speed_mps, MAX_SPEED_MPS)
            model.curvature_per_m = _within(command.curvature_per_m or 0.0, MAX_CURVATURE_PER_M)
            limits = command.max_accel_mps2, command.max_decel_mps2, command.max_lateral_accel_mps2
            model.limits = tuple(min(each or 0.0, MAX_LIMIT_MPS2) for each in limits)

    def change_topics(self, action: Topics) -> None:
        if isinstance(self.model, VendorDriver):
            if "brake" in action.published or isinstance(self.model, VendorUlc):
                self._brake_ended_at = -math.inf
            elif BRAKE in self.model.modules and THROTTLE in self.model.modules:
                self._brake_ended_at = self._scene.now
            self.model.modules, self.model.switched_on = _ids(action.published), _ids(action.enabled)
            self.model.counts = action.counts and not isinstance(self.model, VendorUlc)
        else:  # Apollo always sends every frame.
            self.model.modules = _ids(action.enabled)

    def restore_topics(self) -> None:
        every: list[Topic] = [name for name in Topics().published if name in self._scene.modules]
        self.change_topics(Topics(published=tuple(every), enabled=tuple(every), counts=self._has_counted))

    def request(self, name: str, now: float) -> bool:
        """The stack enables and disables, and the operator stops and resets. False for any other request."""
        operator = self.gateway.life_cycle
        actions: dict[str, Callable[[float], object]] = {
            "engage": self.model.enable,
            "disengage": lambda _: self.model.disable(),
            "stop": operator.stop,
            "reset": operator.reset,
        }
        if name in actions:
            was_enabled = self.model.enabled or getattr(self.model, "wanted", False)
            self.operator_acts = True
            is_accepted = actions[name](now)
            self.operator_acts = False
            self._requests.note_request(
                name, is_new=not was_enabled if name == "engage" else bool(is_accepted)
            )
        return name in actions

    @property
    def _has_counted(self) -> bool:
        return self._counted_at > -math.inf

    @property
    def _count_is_stuck(self) -> bool:
        return self._has_counted and not getattr(self.model, "counts", False)

    @property
    def _switched_on(self) -> set[int]:
        if isinstance(self.model, VendorUlc):
            return self._all
        return self._all & set(self.model.modules) & set(getattr(self.model, "switched_on", self._all))


def _ids(topics: Iterable[str]) -> set[int]:
    return {_IDS[topic] for topic in topics}


def _within(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))
