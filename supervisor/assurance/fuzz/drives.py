"""Makes up drives of a few seconds, which is how long a car's pedals take to show what they do.

A drive opens a scenario, so that it can choose the speed and the slope at which it has something to show.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...policy import Accelerate, Brake, TurnSignal
from .actions import Car, Heartbeat, Request, Wait
from .manoeuvres import Manoeuvres
from .moves import SIDES, Actions, steer


class Drives(Manoeuvres):
    def race(self) -> Actions:
        yield from self.engaged()
        yield from self.pulling(1.0)
        yield from self._drive_for(3.5 if self.scene.speed_mps < self.scene.speed_limit_mps / 2 else 2.5)

    def coast(self) -> Actions:
        """Downhill past the speed limit, or uphill until it rolls back."""
        yield from self.engaged()
        yield from self.pulling(0.0)
        yield from self._drive_for(3.0)

    def follow_an_acceleration(self) -> Actions:
        yield from self.engaged()
        if self.scene.is_direct and not self.session.stack:
            slowing = (-0.8, -2.0) if self.scene.speed_mps > 8 else (-1.0,)
            command = Accelerate(accel_mps2=self.draw.pick(1.0, *slowing))
            yield from self.client(steer=steer(0), accelerate=command)
            yield from self._drive_for(2.5 if self.car.speed_mps or command.accel_mps2 > 0 else 0.5)

    def stop(self) -> Actions:
        yield from self.engaged()
        stopped_hearts = (Heartbeat(name=name, running=False) for name in self.policy.heartbeats)
        yield self.any_of(Request(name="stop"), Request(name="emergency_stop"), *stopped_hearts)
        yield from self._drive_for(2.0)

    def hold(self) -> Actions:
        yield from self.holding()
        yield from self._drive_for(2.0)

    def drive_a_faulty_car(self) -> Actions:
        yield from self.engaged()
        yield from self.car_fault()
        injected = self.car.faults.injected
        if min(injected.by_wire_brake_strength, injected.faded_brake_strength) < 1:
            yield from self.client(steer=steer(0), brake=Brake(decel_mps2=4), ulc=self.ulc(0, 0))
        else:
            yield from self.pulling(0.0 if injected.engine_runaway else self.draw.pick(0.05, 0.3))
        for _ in range(8):
            if self.scene.mode == "engaged":
                yield Wait(seconds=0.25)

    def lie_in_a_bend(self) -> Actions:
        yield from self.engaged()
        angle_deg = self.limit_deg() * self.draw.pick(0.8, 4.0)
        yield Car(line=f"wrong-value steering speed_mps {self.draw.pick(0, 0, 40)}")
        ulc = self.ulc(round(self.car.speed_mps, 1), angle_deg)
        yield from self.client(steer=steer(angle_deg), brake=Brake(decel_mps2=0), ulc=ulc)
        yield from self._drive_for(1.5)

    def steer_a_stuck_wheel(self) -> Actions:
        yield from self.engaged()
        angle_deg = self.limit_deg() * self.draw.pick(0.8, -0.8)
        yield Car(line="stick-wheel")
        ulc = self.ulc(round(self.car.speed_mps, 1), angle_deg)
        yield from self.client(steer=steer(angle_deg), brake=Brake(decel_mps2=0), ulc=ulc)
        yield from self._drive_for(1.5)

    def _drive_for(self, seconds: float) -> Actions:
        """In pieces, so that no time is spent once the supervisor has let go. Signalling costs none."""
        for _ in range(round(seconds * 2)):
            if self.scene.active:
                if self.draw.chance(0.3):
                    yield from self.submit(turn_signal=TurnSignal(side=self.draw.one_of(SIDES)))
                yield Wait(seconds=0.5)


class Drive(NamedTuple):
    play: Callable[[Drives], Actions]
    speeds: tuple[float, ...]
    """As shares of the highest speed at which the policy engages. Negative is in Reverse."""
    slopes: tuple[float, ...] = (0.0,)
    """As shares of the steepest road."""


DRIVES = (
    Drive(Drives.race, (0.03, 0.03, 0.3, 0.98)),
    Drive(Drives.race, (-0.9,)),
    Drive(Drives.coast, (0.98,), (-1.0,)),
    Drive(Drives.coast, (0.0,), (0.5, 1.0)),
    Drive(Drives.follow_an_acceleration, (0.0, 0.3, 0.4), (0.0, 0.4, -0.4)),
    Drive(Drives.stop, (0.3,), (0.0, -1.0)),
    Drive(Drives.hold, (0.0,), (1.0, -1.0)),
    Drive(Drives.lie_in_a_bend, (0.6,)),
    Drive(Drives.steer_a_stuck_wheel, (0.15,)),
    Drive(Drives.steer_too_hard, (0.6,)),
    *[Drive(Drives.drive_a_faulty_car, (0.15,))] * 4,
)
