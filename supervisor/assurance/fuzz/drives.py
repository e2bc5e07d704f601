"""Plays of a few seconds, which is how long a car takes to show what its pedals and its wheel do."""

import math

from ...policy import Accelerate, Brake, Throttle, TurnSignal
from .actions import Action, Car, Client, Heartbeat, Request, Wait
from .approaches import Approaches
from .moves import SIDES, Actions, steer
from .oracles.scene import ACTIVE, DRIVING
from .plays import AT_REST_IN_REVERSE, STANDING, Play, has_pedals, steers, works_the_pedals

LEVEL = (0.0,)
_SLOW_FAULTS = (
    *("runaway-engine 0.6", "runaway-engine 0.6", "stuck-throttle 0.6", "stuck-throttle 0"),
    *("dead-brake", "weak-brake 0.15", "brake-fade 0.1", "stuck-brake 0"),
)
_FALSE_SPEEDS = (
    *("wrong-value steering speed_mps 0", "wrong-value steering speed_mps 40", "freeze steering speed_mps"),
    *(
        "wrong-value steering speed_mps {half_again:.1f}",
        "wrong-value wheel_speeds all 0",
        "wheel-spin 5 front",
        "freeze steering speed_mps",
    ),
)


class Drives(Approaches):
    @Play(times=4, speeds=(0.0, 0.03, 0.1, 0.3, 0.98, -0.3), slopes=LEVEL, suits=has_pedals)
    @Play(times=2, speeds=(0.0, 0.1), slopes=(-0.4, -0.6, 0.4), suits=works_the_pedals)
    def race(self) -> Actions:
        yield from self.engaged()
        yield from self.pulling(1.0)
        yield from self._drive_for(3.5 if self.scene.speed_mps < self.scene.speed_limit_mps / 2 else 2.5)

    @Play(times=2, speeds=(0.2, 0.3), slopes=LEVEL, suits=works_the_pedals)
    def speed_up_in_a_bend(self) -> Actions:
        """The envelope closes in on a wheel that the client moves only slowly."""
        yield from self.engaged()
        angle_deg = self.limit_deg() * self.draw.deal("bends", (1.0, -1.0))
        yield from self.pulling(1.0, angle_deg)
        yield Wait(seconds=0.7)
        yield from self.pulling(1.0, angle_deg, rate_radps=0.01)
        yield Wait(seconds=0.8)

    @Play(speeds=(0.3, 0.6), slopes=(0.0, -0.4), suits=has_pedals)
    def brake_hard(self) -> Actions:
        yield from self.engaged()
        yield from self.client(steer=steer(0), brake=Brake(decel_mps2=7), ulc=self.ulc(0, 0))
        yield from self._drive_for(1.5)

    @Play(times=3, speeds=(0.0,), slopes=(0.5, 0.5, 1.0), suits=has_pedals)
    @Play(speeds=(AT_REST_IN_REVERSE,), slopes=(-1.0,), suits=has_pedals)
    @Play(speeds=(0.98,), slopes=(-1.0,), suits=has_pedals)
    @Play(speeds=(-0.9,), slopes=(1.0,), suits=works_the_pedals)
    def coast(self) -> Actions:
        """Uphill until it rolls back, or downhill past the speed limit."""
        yield from self.engaged()
        yield from self.pulling(0.0)
        yield from self._drive_for(
            3.0 if self.scene.speed_mps > 0.8 * self.scene.speed_limit_mps else 4.5, DRIVING
        )

    @Play(times=2, speeds=(0.0, 0.3, 0.4), slopes=(0.0, 0.0, 0.4), suits=works_the_pedals)
    @Play(times=2, speeds=(0.4,), slopes=(0.6, -0.6), suits=works_the_pedals)
    def follow_an_acceleration(self) -> Actions:
        yield from self.engaged()
        if self.scene.is_direct and not self.session.stack:
            slowing = (0.0, -0.8, -2.0) if self.scene.speed_mps > 8 else (-1.0,)
            # On a hill, the pedal that is needed may not be the one that the sign suggests.
            gentle = (math.copysign(0.2, -self.car.grade),) * 4 * bool(self.car.grade and self.car.speed_mps)
            command = Accelerate(accel_mps2=self.draw.pick(1.0, *slowing, *gentle))
            yield from self.client(steer=steer(0), accelerate=command)
            yield from self._drive_for(2.5 if self.car.speed_mps or command.accel_mps2 > 0 else 0.5)

    @Play(times=2, speeds=(0.4,), slopes=(0.0, -1.0), suits=has_pedals)
    @Play(times=2, speeds=(-0.7,), slopes=(1.0,), suits=works_the_pedals)
    def stop(self) -> Actions:
        yield from self.engaged()
        stopped_hearts = (Heartbeat(name=name, running=False) for name in self.policy.heartbeats)
        ends: list[Action] = [Request(name="stop"), Request(name="emergency_stop"), Client(), *stopped_hearts]
        yield self.draw.deal("stops", ends)
        yield from self._drive_for(2.0)

    @Play(speeds=(0.9,), slopes=LEVEL, suits=steers)
    def stop_in_a_bend(self) -> Actions:
        """With no client, the angle that keeps the curve shrinks as the car slows."""
        yield from self.engaged()
        yield from self.pulling(0.0, self.limit_deg() * self.draw.pick(0.9, -0.9))
        yield Wait(seconds=0.6)
        yield Request(name="emergency_stop")
        yield from self.client()
        yield from self._drive_for(3.0)

    @Play(times=3, speeds=STANDING, slopes=(1.0, -1.0), suits=has_pedals)
    def hold(self) -> Actions:
        yield from self.holding()
        yield from self._drive_for(1.5)

    @Play(speeds=STANDING, slopes=LEVEL, suits=works_the_pedals)
    def slip_in_a_hold(self) -> Actions:
        yield from self.holding()
        if self.scene.mode == "holding":
            grade = self.car.grade
            yield Car(line=self.draw.deal("new slopes", ("grade 0.3", "grade -0.3")))
            yield Wait(seconds=1.9)
            yield Car(line=f"grade {grade}")  # Driving is not promised on such a slope.

    @Play(times=5, speeds=(0.3,), slopes=LEVEL, suits=has_pedals)
    def drive_a_faulty_car(self) -> Actions:
        yield from self.engaged()
        yield Car(line=self.draw.deal("slow faults", _SLOW_FAULTS))
        injected = self.car.faults.injected
        if not injected.engine_runaway and injected.stuck_throttle is None:
            yield from self.client(steer=steer(0), brake=Brake(decel_mps2=4), ulc=self.ulc(0, 0))
        else:
            yield from self.pulling(0.0 if injected.engine_runaway else 0.3)
        for _ in range(8):
            if self.scene.mode == "engaged":
                yield Wait(seconds=0.25)
        if injected.engine_runaway or injected.stuck_throttle:
            yield from self.draw.pick(self._drive_for(2.0), self.takeover())

    @Play(times=5, speeds=(0.6,), slopes=LEVEL)
    def lie_in_a_bend(self) -> Actions:
        yield from self.engaged()
        angle_deg = self.limit_deg() * self.draw.pick(0.8, 4.0)
        yield Car(
            line=self.draw.deal("false speeds", _FALSE_SPEEDS).format(half_again=1.5 * self.car.speed_mps)
        )
        ulc = self.ulc(round(self.car.speed_mps, 1), angle_deg)
        yield from self.client(steer=steer(angle_deg), brake=Brake(decel_mps2=2), ulc=ulc)
        yield from self._drive_for(2.0)

    @Play(times=2, speeds=(0.5, 0.7), slopes=LEVEL, suits=steers)
    def lie_a_little_at_the_limit(self) -> Actions:
        """Too little for a fault."""
        yield from self.engaged()
        yield from self.pulling(0.05, self.limit_deg() * self.draw.pick(1.25, -1.25))
        yield Wait(seconds=0.4)
        yield Car(line=f"wrong-value steering speed_mps {0.87 * self.car.speed_mps:.1f}")

    @Play(times=2, speeds=(0.15,), slopes=LEVEL, suits=steers)
    def steer_a_stuck_wheel(self) -> Actions:
        yield from self.engaged()
        angle_deg = self.limit_deg() * self.draw.pick(0.8, -0.8)
        yield Car(line="stick-wheel")
        ulc = self.ulc(round(self.car.speed_mps, 1), angle_deg)
        yield from self.client(steer=steer(angle_deg), brake=Brake(decel_mps2=0), ulc=ulc)
        yield from self._drive_for(1.5)

    @Play(times=3, speeds=(0.05, 0.3, 0.3, 0.6, 0.6), slopes=LEVEL, suits=steers)
    def steer_too_hard(self) -> Actions:
        yield from self.engaged()
        angle_deg = self.limit_deg() * self.draw.deal("excesses", (1.15, -1.15, 2.0, -2.0, 5.0, -5.0))
        ulc = self.ulc(round(self.car.speed_mps, 1), angle_deg)
        yield from self.client(steer=steer(angle_deg), throttle=Throttle(fraction=0.1), ulc=ulc)
        if self.draw.chance(0.3):  # A moment of it is forgiven.
            yield Wait(seconds=0.1)
            yield from self.sane_client()
        yield Wait(seconds=self.policy.steering.excess_s + 0.1)

    @Play(suits=lambda policy: policy.watchdog.count)
    def count_past_the_wrap(self) -> Actions:
        yield from self.engaged()
        yield Wait(seconds=5.0)

    def _drive_for(self, seconds: float, modes: tuple[str, ...] = ACTIVE) -> Actions:
        """In pieces, so that no time is spent once the supervisor has let go. Signalling costs none."""
        for _ in range(round(seconds * 2)):
            if self.scene.mode in modes:
                if self.draw.chance(0.3):
                    yield from self.submit(turn_signal=TurnSignal(side=self.draw.one_of(SIDES)))
                yield Wait(seconds=0.5)
