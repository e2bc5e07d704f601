"""Makes up drives of a few seconds, which is how long a car's pedals take to show what they do."""

from ...policy import Accelerate, Brake
from .actions import Car, Heartbeat, Request, Wait
from .manoeuvres import Manoeuvres
from .moves import Actions, steer


class Drives(Manoeuvres):
    def long_drive(self) -> Actions:
        drives = (self._race, self._coast, self._follow_an_acceleration, self._stop, self._hold)
        yield from self.draw.pick(
            *drives, self._drive_a_faulty_car, self._drive_a_faulty_car, self._lie_in_a_bend
        )()

    def _drive_for(self, seconds: float) -> Actions:
        """In pieces, so that no time is spent once the supervisor has let go."""
        for _ in range(round(seconds * 2)):
            if self.scene.active:
                yield Wait(seconds=0.5)

    def _race(self) -> Actions:
        yield from self.engaged()
        yield from self.pulling(1.0)
        yield from self._drive_for(2.5)

    def _coast(self) -> Actions:
        """Downhill past the speed limit, or uphill until it rolls back."""
        yield from self.engaged()
        yield from self.pulling(0.0)
        yield from self._drive_for(3.5 if self.car.grade else 0.5)

    def _follow_an_acceleration(self) -> Actions:
        yield from self.engaged()
        if self.scene.is_direct and not self.session.stack:
            accel_mps2 = (
                self.draw.pick(1.2, 0.0, -0.8, -2.0)
                if self.scene.speed_mps > 6
                else self.draw.pick(1.2, -1.0)
            )
            yield from self.client(steer=steer(0), accelerate=Accelerate(accel_mps2=accel_mps2))
            yield from self._drive_for(3.0)

    def _stop(self) -> Actions:
        yield from self.engaged()
        stopped_hearts = (Heartbeat(name=name, running=False) for name in self.policy.heartbeats)
        yield self.any_of(Request(name="stop"), Request(name="emergency_stop"), *stopped_hearts)
        yield from self._drive_for(2.5)

    def _hold(self) -> Actions:
        yield from self.holding()
        yield from self._drive_for(2.5 if self.car.grade else 0.5)

    def _drive_a_faulty_car(self) -> Actions:
        yield from self.engaged()
        yield from self.car_fault()
        injected = self.car.faults.injected
        if min(injected.by_wire_brake_strength, injected.faded_brake_strength) < 1:
            yield from self.client(steer=steer(0), brake=Brake(decel_mps2=4), ulc=self.ulc(0, 0))
        else:
            yield from self.pulling(0.0 if injected.engine_runaway else self.draw.pick(0.05, 0.3))
        for _ in range(5):
            if self.scene.mode == "engaged":
                yield Wait(seconds=0.5)

    def _lie_in_a_bend(self) -> Actions:
        yield from self.engaged()
        angle_deg = self.limit_deg() * self.draw.pick(0.8, 4.0)
        yield Car(
            line=self.draw.pick("wrong-value steering speed_mps 0", "wrong-value steering speed_mps 40")
        )
        yield from self.client(
            steer=steer(angle_deg), brake=Brake(decel_mps2=0), ulc=self.ulc(self.car.speed_mps, 0)
        )
        yield from self._drive_for(1.5)
