"""Finely timed plays around engaging: old overrides, modules that do not confirm, and resuming."""

from ...sim.faults import MODULES
from .actions import Action, Bus, Car, Problem, Request, Wait, WaitFor
from .approaches import Approaches
from .moves import Actions
from .plays import AT_REST, MOVING, STANDING, Play, has_pedals, steers


class EngagingPlays(Approaches):
    @Play(aims=("*.clear", "*.cleared", "*.resist_clearing", "*.roll_back"))
    def disturb_clearing(self) -> Actions:
        line = self.draw.pick("grab 4", "brake 300", "throttle 0.06", "shift drive")
        yield from self.overridden(line)
        yield from self.ready()
        if self.draw.chance(0.6):
            yield Bus(fault="drop", frames="commands", seconds=self.draw.pick(0.06, 0.7))
        yield Request(name="engage")
        yield self.any_of(Wait(seconds=0.01), Car(line=line), Car(line=line), Request(name="disengage"))
        yield Wait(seconds=self.draw.pick(0.12, 0.6))

    @Play(aims=("*.roll_back",))
    def hand_over_while_clearing(self) -> Actions:
        """One module never hears CLEAR, so its old override outlasts the engagement."""
        module, line = self.draw.pick(("steering", "grab 4"), ("brake", "brake 300"))
        yield from self.overridden(line)
        yield from self.ready()
        yield Car(line=f"lose-commands {module}")
        yield Request(name="engage")
        yield Wait(seconds=0.06)
        yield self.any_of(
            WaitFor(chart="system", state="standby", seconds=1.1),
            Request(name="stop"),
            Problem(name="audit_lost"),
            Problem(name="bus_failure"),
        )
        yield self.any_of(Wait(seconds=0.01), Car(line=line))
        yield Wait(seconds=0.2)

    @Play(aims=("*.resist_clearing",))
    def resist_clearing(self) -> Actions:
        line = self.draw.pick("grab 4", "brake 300", "throttle 0.06")
        yield from self.overridden(line)
        yield from self.ready()
        yield Bus(fault="drop", frames="commands", seconds=0.08)
        yield Request(name="engage")
        yield Car(line=line)
        yield Wait(seconds=0.1)

    @Play(aims=("system.roll_back", "system.stop_half_engaged", "*.roll_back", "chime.*"), times=2)
    def engage_in_part(self) -> Actions:
        yield from self.ready()
        yield Request(name="disengage")
        yield Wait(seconds=0.08)
        for module in self.draw.pick(
            [self.any_module()], [self.any_module()], ["steering", "throttle"], MODULES
        ):
            yield Car(line=f"never-enable {module}")
        yield from self.sane_client()
        yield Request(name="engage")
        yield Wait(seconds=self.draw.pick(0.06, self.policy.timing.engage_deadline_s + 0.2))
        yield Request(name="stop")

    @Play(
        aims=("system.resume", "latch.resume*", "system.reset_keeping*", "latch.reset"),
        times=4,
        speeds=(0.0, 0.0, 0.3),
        suits=has_pedals,
    )
    def resume(self) -> Actions:
        yield from self.draw.pick(self.stopping, self.forced_stop, self.holding, self.held_by_a_fault)()
        yield Wait(seconds=0.2)
        yield from self.ready()
        if self.draw.chance(0.3):
            yield Car(line=f"never-enable {self.draw.pick('steering', 'throttle')}")
        yield from self.draw.pick(self.sane_client, self.sane_client, self.client)()
        yield Request(name="engage")
        yield Wait(seconds=self.draw.pick(0.1, self.policy.timing.engage_deadline_s + 0.1))

    @Play(times=5, speeds=(0.3, 0.6), slopes=(0.0,), suits=has_pedals)
    def stop_again(self) -> Actions:
        """Nothing of one kind of stop may outlive a resume or a takeover."""
        causes: list[Action] = [
            Request(name="emergency_stop"),
            Car(line="flag-only gear"),
            Problem(name="audit_lost"),
        ]
        yield from self.stopped_by(self.draw.deal("first stops", causes), braking=True)
        yield Wait(seconds=0.15)
        if self.draw.chance(0.5):
            yield Car(line="brake 300")
            yield Wait(seconds=0.1)
        yield from self.engaged()
        yield from self.pulling(0.0)
        yield self.any_of(Request(name="stop"), Problem(name="audit_lost"))
        yield Wait(seconds=0.1)

    @Play(aims=("system.fall_back_to_stop",), speeds=STANDING, suits=has_pedals)
    def fail_to_resume(self) -> Actions:
        """Only a hold for a fault has let go of the steering, which can then refuse to come back."""
        yield from self.at_rest()
        yield Car(line="fault gear")
        yield Wait(seconds=0.25)
        yield from self.ready()
        yield Car(line="never-enable steering")
        yield Request(name="engage")
        yield Wait(seconds=self.policy.timing.engage_deadline_s + 0.1)

    @Play(times=2, speeds=AT_REST, suits=steers)
    def engage_a_turning_wheel(self) -> Actions:
        """The hand has just left it."""
        yield from self.ready()
        yield Car(line=self.draw.deal("flicks of the wheel", ("grab 12", "grab -12")))
        yield Wait(seconds=0.15)
        yield Car(line="let-go")
        yield Wait(seconds=0.07)
        yield Request(name="engage")

    @Play(times=2, speeds=(0.7,), cars=({"wheel_angle_deg": 28.0}, {"wheel_angle_deg": -28.0}), suits=steers)
    def engage_in_a_tight_bend(self) -> Actions:
        yield Wait(seconds=0.09)
        yield from self.draw.pick(self.sane_client, self.client)()
        yield Request(name="engage")

    @Play(times=2, speeds=MOVING, suits=lambda policy: not has_pedals(policy))
    def engage_under_a_foot(self) -> Actions:
        yield from self.ready()
        yield from self.sane_client()
        yield Car(line="throttle 0.2")
        yield Wait(seconds=0.07)
        yield Request(name="engage")

    @Play(times=2)
    def take_over_twice(self) -> Actions:
        """The second time, the kit's flags may still stand from the first."""
        yield from self.engaged()
        for gear in ("neutral", "drive"):
            yield from self.takeover() if self.draw.chance(0.3) else [Car(line=f"shift {gear}")]
            yield Wait(seconds=0.13)
            yield from self.ready()
            if self.draw.chance(0.7):
                yield Bus(fault="drop", frames="gear_command", seconds=0.3)
            yield Request(name="engage")
            yield Wait(seconds=0.13)

    @Play(times=9, speeds=(0.0, *MOVING))
    def engage_again(self) -> Actions:
        """Nothing of the last engagement may be left, which shows best if the client then says little."""
        draw = self.draw
        plain = (self.engaged(), self.engaged(braking=True), self.forced_stop())
        yield from draw.deal("engagements", (*plain, *plain[1:], self.misbehaving(), self.anywhere()))
        end = draw.deal("ends of engagements", ("grab 5", "grab -5", "brake 1200", None, None, None))
        yield Car(line=end) if end else Request(name="disengage")
        if end:
            yield Wait(seconds=0.13)
        yield from draw.pick(self.client, self.client, self.partial_client)()
        yield from self.ready()
        yield Request(name="engage")

    @Play(aims=("takeover.*",), times=3, speeds=(0.0, 0.3, 0.6))
    def keep_asking(self) -> Actions:
        """A client that calls engage whenever it is not driving."""
        yield from self.engaged()
        yield Car(line=self.draw.pick("grab 5", "brake 1200", "cancel 0.2"))
        for attempt in range(3):
            yield Wait(seconds=0.15)
            yield Request(name="engage")
            if not attempt:
                yield Car(line="let-go")
