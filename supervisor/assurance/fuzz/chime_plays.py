"""Finely timed plays around the chime: each way to sound it, and what can cut it short."""

from typing import cast

from .actions import Bus, Car, Problem, Request, Rival, RivalFrame, Wait, WaitFor
from .approaches import Approaches
from .moves import Actions
from .plays import MOVING, Play


class ChimePlays(Approaches):
    @Play(
        aims=("system.lose_the_wheel", "chime.rest_lost_steering", "steering.cut_chime_short"), speeds=MOVING
    )
    def lose_the_wheel_in_a_stop(self) -> Actions:
        yield from self.engaged()
        yield self.any_of(Car(line="flag-only throttle"), Car(line="fault gear"), Problem(name="audit_lost"))
        yield Wait(seconds=0.06)
        yield Car(line="flag-only steering")
        yield WaitFor(chart="steering", state="sounding", seconds=0.1)
        yield from self._interrupt_chime()

    @Play(aims=("chime.no_way",))
    def leave_no_way_to_chime(self) -> Actions:
        """A module that a rival feeds cannot time out."""
        yield from self.engaged()
        for module in self.scene.modules:
            yield Rival(frame=cast(RivalFrame, module), seconds=0.1)
        yield Wait(seconds=0.15)

    @Play(aims=("*.let_time_out", "*.cut_chime_short", "*.chime_sounded", "*.press_resting_pedal", "chime.*"))
    def chime_another_way(self) -> Actions:
        """A rival rules out the modules that it feeds, and a stall lets two arrive at once."""
        draw = self.draw
        yield from self.engaged()
        if draw.chance(0.7):
            yield Bus(fault="drop", frames="throttle_report", seconds=0.3)
            if draw.chance(0.6):
                yield Bus(fault="drop", frames="steering_report", seconds=0.3)
        elif draw.chance(0.5):
            yield Rival(frame="throttle", seconds=0.2)
        else:
            yield Car(line=draw.pick("flag-only throttle", "flag-only steering"))
        yield from self._interrupt_chime()

    @Play(
        aims=(
            "brake.let_time_out",
            "brake.cut_chime_short",
            "brake.chime_sounded",
            "brake.press*",
            "chime.rest_brake",
        )
    )
    def chime_by_the_brake(self) -> Actions:
        yield from self.ready()
        yield Request(name="disengage")
        yield Wait(seconds=0.08)
        yield Car(line="never-enable steering")
        yield Car(line="never-enable throttle")
        yield Request(name="engage")
        yield Wait(seconds=self.policy.timing.engage_deadline_s - 0.05)
        yield from self._interrupt_chime()

    @Play(aims=("*.cut_chime_short", "*.press_resting_pedal"))
    def interrupt_chime(self) -> Actions:
        yield from self.sounding()
        yield from self._interrupt_chime()

    def _interrupt_chime(self) -> Actions:
        yield WaitFor(chart="chime", state="by_timeout", seconds=0.25)
        if self.draw.chance(0.75):
            # An override of another module cuts the chime short, and a foot on this one is its own.
            own = "brake 120" if self.session.states["brake"] == "sounding" else "throttle 0.03"
            other = "brake 3000" if self.session.states["steering"] == "sounding" else "grab 5"
            yield Car(line=self.draw.pick(own, own, other, other, "cancel"))
        yield Wait(seconds=0.3)
