"""Puts the gateway's logic and a model of its client between a core and the simulated car."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import can

from ...charts import Composition
from ...core import Supervisor
from ...policy import Policy, Reason, load_policy
from ...runtime.gateway.translator import Translator
from ...sim import CarConfig
from ..rig import Rig
from .clients import Client


class Told(NamedTuple):
    """What the gateway would have printed: `kind` is refused, denied, limited or warning."""

    kind: str
    reason: Reason
    time_s: float


class SimulatedGateway:
    """For any loop in simulated time. `client` may be replaced at any time, and None is a dead one."""

    def __init__(
        self,
        core: Supervisor,
        policy: Policy,
        client: Client | None,
        now: float = 0.0,
        charts: Composition | None = None,
    ) -> None:
        self.client = client
        self.tamper: Callable[[can.Message], can.Message | None] = lambda frame: frame
        """Changes or drops each of the client's frames."""
        self.told: list[Told] = []
        self.shown: dict[int, can.Message] = {}
        """The last frame of each id that went to the client."""
        self.translator = Translator(core, policy, lambda *told: self.told.append(Told(*told)), now, charts)
        self.life_cycle = self.translator.life_cycle

    def from_car(self, frame: can.Message, now: float) -> None:
        """Call after the core has received the frame."""
        if (shown := self.translator.from_car(frame, now)) is not None:
            self.shown[shown.arbitration_id] = shown
            if self.client:
                self.client.hear(shown)

    def put(self, *frames: can.Message, now: float, age_s: float = 0.0) -> None:
        """Frames on the client's bus, beside the model's. None is forwarded to the car."""
        for frame in frames:
            self.translator.from_client(frame, now, age_s)

    def step(self, now: float) -> None:
        """Call before each of the core's ticks, and at least every 10 ms."""
        if self.client:
            self.put(*filter(None, map(self.tamper, self.client.step(now))), now=now)
        self.translator.step(now)


class GatewayRig(Rig):
    """A `Rig` that is driven through the gateway. `transitions` holds those of the gateway's chart too."""

    def __init__(
        self,
        client: Client | None,
        policy: Policy | Path | str = "default",
        car: CarConfig | None = None,
        *,
        core: Supervisor | None = None,
    ) -> None:
        super().__init__(policy, car, core=core)
        self.gateway = SimulatedGateway(self.core, load_policy(policy), client)
        self.gateway.life_cycle.listeners.append(self.transitions.append)

    def _send(self) -> None:
        self.gateway.step(self.now)
        super()._send()

    def _receive(self) -> None:
        heard = len(self.wire)
        super()._receive()
        for each in self.wire[heard:]:
            self.gateway.from_car(each.frame, self.now)
