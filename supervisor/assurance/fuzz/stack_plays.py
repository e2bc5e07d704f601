"""Plays for a stack behind the gateway, whose requests are edges in a stream of frames."""

from functools import partial

from ...policy import Shift, TurnSignal
from ...protocol import Gear, Side
from .actions import Action, Car, Mend, Problem, Request, Topics, Wait, WaitFor
from .approaches import SLOW_MPS
from .events import Events
from .moves import Actions
from .plays import AT_REST, MOVING, STANDING, Play, fits_a_stack

StackPlay = partial(Play, suits=fits_a_stack, needs_a_stack=True)
_EVERY = Topics().published
_WITHOUT_ONE = [tuple(each for each in _EVERY if each != missing) for missing in _EVERY]


class StackPlays(Events):
    @StackPlay(times=7, speeds=(0.0, 0.0, 0.3))
    def drop_a_topic(self) -> Actions:
        yield from self.engaged()
        yield Wait(seconds=0.2)
        drops = [Topics(**{key: kept}) for kept in _WITHOUT_ONE for key in ("published", "enabled")]
        yield self.draw.deal("dropped topics", drops)
        yield Wait(seconds=self.policy.timing.command_timeout_s)

    @StackPlay(times=2, speeds=MOVING)
    def freeze_the_count(self) -> Actions:
        yield from self.ready()
        yield from self.sane_client()
        yield Topics(counts=True)
        yield Wait(seconds=0.05)
        yield from self.engaged()
        yield Wait(seconds=0.2)
        yield Topics()
        yield Wait(seconds=self.policy.timing.command_timeout_s + 0.1)

    @StackPlay(times=5, speeds=(0.0, 0.4, 0.5, 0.6))
    def ask_while_the_driver_drives(self) -> Actions:
        """The vendor's driver keeps such a request until the driver lets go."""
        yield from self.engaged()
        yield Car(line=self.draw.deal("overrides", ("grab 4", "brake 300", "throttle 0.06")))
        yield Wait(seconds=0.15)
        yield Request(name="engage")
        yield Wait(seconds=self.draw.deal("waits for the driver", (0.3, 1.3, 1.3, 1.3)))
        yield Car(line="let-go")

    @StackPlay(times=6, speeds=(None, 0.0, 0.03, 0.03, 0.03, 0.3, 0.6, -0.5))
    def enable_again(self) -> Actions:
        draw = self.draw
        yield from self.engaged()
        ends: list[Action] = [Request(name="disengage"), *[Request(name="stop")] * 2]
        ends += [Car(line="grab 4"), Car(line="brake 300")]
        yield draw.deal("ends of a stack's drive", ends)
        yield Wait(seconds=0.15)
        if self.scene.mode == "stopping" and self.scene.speed_mps < SLOW_MPS:
            yield WaitFor(chart="system", state="holding", seconds=2.0)
        yield Car(line="let-go")
        yield Request(name="disengage")
        yield Wait(seconds=0.6)
        yield Request(name="engage")

    @StackPlay(times=2, speeds=AT_REST)
    def hang_and_come_back(self) -> Actions:
        """Its EN never falls, so it has asked for nothing."""
        if has_driven := self.draw.deal("hangs", (True, True, False)):
            yield from self.engaged()
        yield from self.client()
        yield (
            Car(line=self.draw.pick("brake 300", "brake 300", "let-go"))
            if has_driven
            else Request(name="engage")
        )
        yield Wait(seconds=0.3)
        yield Mend()
        yield Request(name="reset")
        yield Wait(seconds=1.0 if has_driven else 0.1)
        yield from self.sane_client()

    @StackPlay(speeds=(0.0, 0.3))
    def enable_one_axis_first(self) -> Actions:
        yield Topics(enabled=self.draw.deal("first axes", (("steering",), ("brake", "throttle"))))
        yield from self.engaging()
        yield Wait(seconds=1.1)
        yield Topics()

    @StackPlay(speeds=MOVING)
    def be_refused(self) -> Actions:
        yield from self.ready()
        yield Car(line=self.draw.pick("unbuckle", "open-door"))
        yield from self.sane_client()
        yield Wait(seconds=0.25)
        yield Request(name="engage")
        yield Wait(seconds=0.3)
        if self.scene.stack_is_enabled:
            yield Wait(seconds=1.0)

    @StackPlay(speeds=(0.0, 0.3))
    def die(self) -> Actions:
        yield from self.engaged()
        yield from self.client()
        yield Wait(seconds=1.1)

    @StackPlay(times=2, speeds=STANDING)
    def shift_and_signal(self) -> Actions:
        yield from self.engaged(braking=True)
        gear, side = self.draw.pick(Gear.REVERSE, Gear.PARK), self.draw.pick(Side.LEFT, Side.RIGHT)
        yield from self.submit(shift=Shift(gear=gear), turn_signal=TurnSignal(side=side))
        yield Wait(seconds=0.5)
        yield from self.submit(turn_signal=TurnSignal(side=Side.NONE))
        yield Wait(seconds=0.3)

    @StackPlay(times=3, speeds=(0.03, 0.3, 0.6), slopes=(0.0,))
    def steer_a_forced_stop(self) -> Actions:
        yield from self.engaged()
        yield Problem(name="audit_lost")
        yield Wait(seconds=0.2)
        yield from self.sane_client()
        if self.scene.speed_mps < SLOW_MPS:
            yield WaitFor(chart="system", state="holding", seconds=2.0)
            yield Wait(seconds=1.0)

    @StackPlay(times=3)
    def learn_of_an_event(self) -> Actions:
        """For long enough that a stack must have dropped out, if it no longer drives."""
        yield from self.engaged()
        yield from self.event("stack")
        yield Wait(seconds=0.3)
        if self.scene.mode != "engaged" and self.scene.stack_is_enabled:
            yield Wait(seconds=1.0)
