"""Plays that take the supervisor to one of its situations, and have it meet one event there."""

from ...policy import Shift
from ...protocol import Gear
from .actions import Car, Mend, Problem, Request, RequestName, Wait
from .events import Events
from .moves import Actions
from .oracles.scene import STOPPED
from .plays import AT_REST, MOVING, PARKED, STANDING, Play, has_pedals, works_the_pedals
from .session import CLOSING_S

_CLOSING_REQUESTS: tuple[tuple[RequestName, ...], ...] = (
    ("engage", "disengage", "reset", "engage"),
    ("engage", "disengage", "reset", "engage"),
    ("disengage", "engage", "reset"),
    ("reset", "engage", "stop", "engage"),
    ("emergency_stop", "engage", "disengage"),
)


class Encounters(Events):
    @Play(times=90, speeds=MOVING)
    def while_driving(self) -> Actions:
        yield from self.engaged()
        yield from self.any_event("driving")
        yield from self._aftermath()

    @Play(times=10, speeds=MOVING, suits=has_pedals)
    def while_braking(self) -> Actions:
        return self._meet("braking", self.engaged(braking=True))

    @Play(times=11, speeds=STANDING)
    def while_standing(self) -> Actions:
        return self._meet("standing", self.standing())

    @Play(times=4, speeds=PARKED)
    def while_parked(self) -> Actions:
        return self._meet("parked", self.parked())

    @Play(times=6, speeds=MOVING, suits=has_pedals)
    def while_stopping(self) -> Actions:
        return self._meet("stopping", self.stopping())

    @Play(times=6, speeds=MOVING, suits=has_pedals)
    def in_a_forced_stop(self) -> Actions:
        cause = self.any_of(Problem(name="audit_lost"), Request(name="emergency_stop"), Car(line="unbuckle"))
        return self._meet(
            "forced stop", self.stopped_by(cause) if self.draw.chance(0.7) else self.forced_stop()
        )

    @Play(times=4, speeds=(0.0, 0.2, 0.3, 0.3), slopes=(0.0,), suits=has_pedals)
    def against_a_runaway(self) -> Actions:
        yield from self.stopped_by(Car(line="stuck-throttle 0.6"))
        yield Wait(seconds=0.25)
        yield from self.takeover() if self.draw.chance(0.6) else self.event("runaway")

    @Play(times=6, speeds=MOVING, suits=has_pedals, aims=("braking.*", "system.continue_*", "system.stop_*"))
    def while_braking_goes_on(self) -> Actions:
        cause = self.any_of(*[Car(line="flag-only gear")] * 2, Problem(name="bus_failure"))
        return self._meet("continued braking", self.stopped_by(cause, braking=True))

    @Play(times=6, speeds=STANDING, suits=has_pedals, aims=("system.*_after_fault", "system.lose_the_brake"))
    def while_holding(self) -> Actions:
        return self._meet("holding", self.holding())

    @Play(times=5, speeds=STANDING, suits=has_pedals, aims=("authority.*", "system.*_for_driver"))
    def while_held_for_the_driver(self) -> Actions:
        action = Car(line=self.draw.pick("cancel 0.06", "grab 5", "shift neutral"))
        return self._meet("held for the driver", self.stopped_by(action, braking=True))

    @Play(times=3, speeds=AT_REST, suits=works_the_pedals)
    def while_shifting(self) -> Actions:
        return self._meet("shifting", self.shifting())

    @Play(times=8)
    def anywhere_else(self) -> Actions:
        return self._meet("anywhere", self.anywhere())

    @Play(times=8)
    def before_engaging(self) -> Actions:
        """The closing requests then ask to engage."""
        yield from self.ready()
        yield from self.any_event("standby")

    @Play(times=9, speeds=(None, 0.0, 0.05, 0.3, 0.6, 0.98, -0.5, 1.05, -1.3))
    def before_engaging_again_and_again(self) -> Actions:
        """A refusal costs no chime, so one scenario can try many."""
        yield from self.ready()
        for _ in range(5):
            yield self.blocker()
            yield Wait(seconds=0.09)
            yield Request(name="engage")
            if self.scene.active:
                return
            yield Mend()
            yield Wait(seconds=0.15 * bool(self.car.driver.buttons) + 0.01)
        yield self.slow_blocker()

    def _meet(self, situation: str, approach: Actions) -> Actions:
        yield from approach
        yield from self.event(situation)
        yield from self._aftermath()

    def _aftermath(self) -> Actions:
        if self.draw.chance(0.2):
            yield Wait(seconds=0.3)
            yield Mend()
            yield from self.event("aftermath") if self.draw.chance(0.5) else self.pause()

    def closing(self) -> Actions:
        """Every check that waits is made. Then come calls, whose answers are judged at once."""
        draw, scene = self.draw, self.scene
        yield Wait(seconds=CLOSING_S)
        if scene.mode in STOPPED and draw.chance(0.25):
            yield from self.takeover()
            yield Wait(seconds=0.15)
        if draw.chance(0.25):
            yield from self.submit(shift=Shift(gear=draw.pick(*Gear)))
            yield from self.any_command()
        for name in draw.deal("closing requests", _CLOSING_REQUESTS):
            mode = scene.mode
            yield Request(name=name)
            if scene.mode != mode and draw.chance(0.1 if mode == "engaged" else 0.25):
                yield from self.client()  # Whatever the last engagement has left now shows.
                yield Wait(seconds=CLOSING_S)
                return
