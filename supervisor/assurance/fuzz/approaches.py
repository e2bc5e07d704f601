"""Ways to get somewhere worth disturbing: engaged, mid-shift, stopping, or inside a window of 20 ms."""

from collections.abc import Callable

from ...policy import Brake, Shift, TurnSignal
from ...protocol import Gear, Side
from .actions import Action, Car, Mend, Problem, Request, Wait, WaitFor
from .moves import Actions, Moves, steer

PATIENCE = 4
# A stop from here takes about a second.
SLOW_MPS = 2.5


class Approaches(Moves):
    def anywhere(self) -> Actions:
        ways: tuple[Callable[[], Actions], ...] = (
            *(self.engaged, self.engaged, self.engaged, self.engaging, self.clearing, self.stopping),
            *(self.forced_stop, self.sounding, self.holding, self.shifting, self.signalling, self.ready),
        )
        return self.draw.one_of(ways)()

    def ready(self) -> Actions:
        """Mend everything, and remove what blocks engaging."""
        if self.session.now:
            yield Mend()
        for attempt in range(PATIENCE):
            codes = {blocker.code for blocker in self.session.status.blockers}
            if not codes and (attempt or self.scene.troubles.none_but((), within_s=0.0)):
                return
            if self.car.watchdog.source is not None:
                yield Car(line="ok 0.05")
            if "too_fast" in codes:
                yield from self._driver_brakes(0.3)
            if "stale_request" in codes:
                yield Wait(seconds=self.policy.engage.request_pause_s)
            yield Wait(seconds=0.5 if "second_commander" in codes or attempt > 1 else 0.09)
            if self.session.states["latch"] != "clear" or self.scene.mode == "faulted":
                yield Request(name="reset")

    def engaging(self, *, braking: bool = False) -> Actions:
        yield from self.ready()
        yield from self.sane_client(braking=braking)
        if (stack := self.session.stack) and self.scene.mode != "engaged":
            if stack.model.enabled:
                yield Request(name="disengage")
            yield Wait(seconds=0.1 if self.session.now > 0.3 else 0.25)  # The gateway must see its ENs low.
        yield Request(name="engage")
        if stack:
            yield WaitFor(chart="system", state="engaging", seconds=0.2)

    def engaged(self, *, braking: bool = False) -> Actions:
        yield from self.engaging(braking=braking)
        if self.scene.mode == "engaging":
            yield WaitFor(chart="system", state="engaged", seconds=0.3)
            yield Wait(seconds=self.draw.pick(0.1, 0.01, 0.25))

    def misbehaving(self) -> Actions:
        """A sane client turns wild, or neglects a part of its work."""
        yield from self.engaged()
        for _ in range(2):
            yield from self.draw.pick(self.wild_client, self.wild_client, self.partial_client)()
            yield Wait(seconds=self.policy.timing.command_timeout_s + 0.13)
            if self.scene.mode != "engaged":
                return

    def overridden(self, line: str | None = None) -> Actions:
        """With the override latched in the module, and the driver gone."""
        yield from self.engaged()
        yield Car(line=line or self.draw.pick("grab 4", "brake 300", "throttle 0.06", "shift drive"))
        yield Wait(seconds=0.13)
        yield Car(line="let-go")

    def clearing(self, line: str | None = None) -> Actions:
        yield from self.overridden(line)
        yield from self.engaging()

    def stopped_by(self, cause: Action, *, braking: bool = False) -> Actions:
        yield from self.engaged(braking=braking)
        yield cause
        yield Wait(seconds=self.draw.pick(0.02, 0.07, 0.07, 0.2, 0.2))

    def stopping(self) -> Actions:
        return self.stopped_by(Request(name="stop"))

    def sounding(self) -> Actions:
        """At the start of a handover's chime."""
        yield from self.engaged()
        yield Problem(name=self.draw.pick("audit_lost", "bus_failure"))
        if seconds := self.draw.pick(0.0, 0.02, 0.06):
            yield Wait(seconds=seconds)

    def forced_stop(self) -> Actions:
        yield from self.engaged()
        if self.draw.chance(0.5):
            yield from self.submit(brake=self.any_brake())
        yield from self.client()
        yield Wait(seconds=self.policy.timing.command_timeout_s + self.draw.pick(0.03, 0.2))

    def at_rest(self) -> Actions:
        """Engaged and braking, and standing if the car was slow enough for that to be quick."""
        if SLOW_MPS < abs(self.car.speed_mps) < 3 * SLOW_MPS or self.policy.axes.pedals == "none":
            yield from self._driver_brakes(
                min(1.5, abs(self.car.speed_mps) / 5 + 0.2 * bool(self.car.speed_mps) + 0.05)
            )
        yield from self.engaged(braking=True)
        if self.scene.active and abs(self.car.speed_mps) <= SLOW_MPS:
            yield Wait(seconds=round(abs(self.car.speed_mps) / 1.5 + (0.6 if self.car.speed_mps else 0.1), 2))

    def standing(self) -> Actions:
        """At rest for so long that nobody could doubt it."""
        yield from self.at_rest()
        if self.scene.active and not (self.car.speed_mps or self.scene.stands):
            yield Wait(seconds=0.7)

    def park(self) -> Actions:
        if self.car.gear is not Gear.PARK and abs(self.car.speed_mps) < 3 * SLOW_MPS:
            yield Car(line="shift park")
            yield Wait(seconds=round(abs(self.car.speed_mps) / 6 + 0.06, 2))

    def parked(self) -> Actions:
        yield from self.park()
        yield from self.engaged(braking=True)

    def holding(self) -> Actions:
        yield from self.at_rest()
        yield self.any_of(Request(name="stop"), Problem(name="audit_lost"), Car(line="fault steering"))
        yield Wait(seconds=self.draw.pick(0.03, 0.2))
        if self.scene.is_direct and self.draw.chance(0.6):  # The client's braking would hide a weak hold.
            yield from self.client(steer=steer(0), brake=Brake(decel_mps2=0))

    def held_by_a_fault(self) -> Actions:
        yield from self.draw.pick(self.at_rest, self.parked)()
        yield Car(line=self.draw.pick("fault steering", "fault throttle", "drop-out steering", "fault gear"))
        yield Wait(seconds=self.draw.pick(0.06, 0.25))

    def shifting(self, *, pending: bool | None = None, shift_s: float | None = None) -> Actions:
        yield from self.at_rest()
        yield Wait(seconds=0.2)  # Until the brake is firm.
        if shift_s:
            yield Car(line=f"slow-shifts {shift_s}")
        gear = self.draw.one_of([gear for gear in Gear if gear is not self.car.gear])
        yield from self.submit(shift=Shift(gear=gear))
        if self.draw.chance(0.5):
            yield from self.sane_client()
        if self.draw.chance(0.7) if pending is None else pending:
            yield Wait(seconds=self.draw.pick(0.03, 0.15))

    def signalling(self) -> Actions:
        yield from self.engaged()
        yield from self.submit(turn_signal=TurnSignal(side=self.draw.pick(Side.LEFT, Side.RIGHT)))
        yield from self.pause()

    def _driver_brakes(self, seconds: float) -> Actions:
        yield Car(line="brake 3400")
        yield Wait(seconds=round(seconds, 2))
        yield Car(line="let-go")
