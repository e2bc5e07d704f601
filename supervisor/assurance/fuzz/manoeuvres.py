"""Other plays that are too finely timed to come about as one event in one situation."""

from itertools import permutations
from typing import cast

from ...policy import Accelerate, Brake, Command, Shift, Throttle, TurnSignal
from ...protocol import Gear, GearReject
from .actions import Bus, Car, Mend, Problem, Request, Rival, RivalFrame, Wait, WaitFor
from .approaches import Approaches
from .moves import SIDES, Actions, steer
from .plays import AT_REST, MOVING, PARKED, STANDING, Play, has_pedals, works_the_pedals

TOO_OLD_FIRMWARE = "1.4.0"
_GLITCHES = (
    *(
        "steering speed_mps 0",
        "steering speed_mps 30",
        "steering speed_mps -5",
        "steering speed_mps unknown",
        "wheel_speeds all 0",
    ),
    *("wheel_speeds all 60", "acceleration longitudinal_mps2 4", "brake_info stationary on"),
    *("steering angle_deg unknown", "steering torque_nm unknown", "gear gear neutral", "throttle output 0.6"),
)
_ANSWERS_TO_THE_WATCHDOG = (
    ("brake 120", "ok", "let-go"),
    ("brake 1200", "let-go"),
    ("let-go", "power-cycle"),
    ("ok", "let-go"),
)
_BARS = ("abs-active", "stability-control", "unknown-speed", "unknown-angle", "brake 120")
_ODD_PERIODS_S = (0.013, 0.027, 0.033, 0.037, 0.066)
_SLOWING: tuple[dict[str, Command], ...] = (
    {"accelerate": Accelerate(accel_mps2=-3)},
    {"brake": Brake(decel_mps2=0.7)},
)
_PEDALS: tuple[dict[str, Command], ...] = (
    {"brake": Brake(decel_mps2=3)},
    {"throttle": Throttle(fraction=0.2)},
    {"accelerate": Accelerate(accel_mps2=1)},
    {"accelerate": Accelerate(accel_mps2=-3)},
)


class Manoeuvres(Approaches):
    @Play(aims=("*.override_ends", "system.fail_while_idle"))
    def trouble_while_overridden(self) -> Actions:
        yield from self.overridden(self.draw.pick("grab 4", "brake 300"))
        yield Car(line="power-cycle")
        yield Wait(seconds=0.06)
        yield Problem(name="bus_failure")

    @Play(aims=("ulc.preempt",), suits=lambda policy: policy.uses_ulc)
    def displace_the_ulc(self) -> Actions:
        """With the module's own report lost, the ULC's is the first to say so."""
        yield from self.engaged()
        module = self.any_module()
        yield Bus(fault="drop", frames=f"{module}_report", seconds=0.05)
        yield Rival(frame=cast(RivalFrame, module), seconds=0.1, enabled=False)
        yield Wait(seconds=0.15)

    @Play(times=2, speeds=MOVING)
    def give_way_to_a_rival(self) -> Actions:
        yield from self.draw.pick(self.engaged, self.ready)()
        streams = ("ulc", "ulc_pedals", "ulc_steering") if self.policy.uses_ulc else tuple(self.scene.modules)
        yield Rival(frame=cast(RivalFrame, self.draw.deal("rivals", streams)), seconds=0.7)
        yield Wait(seconds=0.8)
        yield Request(name="reset")
        yield Request(name="engage")

    @Play(aims=("shift.withdraw",), speeds=AT_REST, suits=works_the_pedals)
    def withdraw_a_shift(self) -> Actions:
        yield from self.shifting(pending=False)
        yield Request(name="stop")

    @Play(aims=("throttle.press_resting_pedal",), times=2, speeds=(*STANDING, 0.3), suits=has_pedals)
    def touch_the_resting_throttle(self) -> Actions:
        yield from self.draw.deal("resting throttles", (self.held_by_a_fault, self.forced_stop))()
        yield Wait(seconds=0.2)
        yield Car(line="throttle 0.03")
        yield Wait(seconds=0.1)

    @Play(
        aims=(
            "system.*_after_fault",
            "system.lose_the_brake",
            "system.hold_on_fault",
            "chime.rest_*brake",
            "brake.*",
        ),
        speeds=AT_REST,
        suits=has_pedals,
    )
    def end_a_hold(self) -> Actions:
        yield from self.held_by_a_fault()
        if self.draw.chance(0.3):
            yield from self.takeover()
        else:
            lines = ("fault brake", "flag-only brake", "silence brake", "drop-out brake", "trip-watchdog")
            yield Car(line=self.draw.one_of(lines))
        yield Wait(seconds=0.3)

    @Play(
        aims=("latch.warn*", "system.warn_unsteered", "system.take_over_stop", "system.come_to_rest"),
        times=2,
        speeds=MOVING,
        suits=has_pedals,
    )
    def abandon_own_stop(self) -> Actions:
        yield from self.stopping()
        yield from self.client()
        yield Wait(seconds=self.policy.timing.command_timeout_s + 0.1)
        yield self.any_of(Problem(name="audit_lost"), Request(name="disengage"), Request(name="engage"))

    @Play(
        aims=(
            "*.time_out",
            "*.drop_out",
            "*.forget",
            "*.fault*",
            "*.recover",
            "*.fall_silent*",
            "ulc.preempt",
        )
    )
    def lose_a_module(self) -> Actions:
        draw, module = self.draw, self.any_module()
        if self.policy.watchdog.count and draw.chance(0.6):
            yield from self.park()  # In gear, the watchdog answers a timeout before anything else can.
        yield from draw.pick(self.engaged, self.engaged, self.ready)()
        if self.policy.uses_ulc and draw.chance(0.5):
            yield self.any_of(
                Bus(fault="drop", frames=draw.pick("ulc_command", "ulc_report"), seconds=0.2),
                Rival(frame=draw.pick("steering", "brake"), seconds=0.1, enabled=False),
            )
        else:
            yield Car(
                line=f"{draw.pick('lose-commands', 'drop-out', 'fault', 'flag-only', 'silence')} {module}"
            )
        yield Wait(seconds=0.2)
        yield Request(name="reset")
        yield from self.ready()

    @Play(aims=("steering.stray",), times=2, speeds=(0.1, 0.7, 0.98, 0.98))
    def lose_the_wheel(self) -> Actions:
        yield from self.engaged()
        yield Car(line=self.draw.deal("runaway wheels", ("runaway-wheel 200", "runaway-wheel -200")))
        yield WaitFor(chart="steering", state="astray", seconds=self.policy.steering.following_s + 0.35)

    @Play(times=5, speeds=(0.0, 0.2, 0.3), slopes=(0.0,))
    def bar_the_throttle_or_the_wheel(self) -> Actions:
        yield from self.engaged()
        yield from self.pulling(angle_deg=self.limit_deg() / 2, rate_radps=1.0)
        yield Wait(seconds=0.1)
        yield Car(line=self.draw.deal("bars", _BARS))

    @Play(
        aims=("shift.request", "shift.confirm", "shift.reject", "shift.time_out", "shift.abandon"),
        times=4,
        speeds=AT_REST,
        suits=works_the_pedals,
    )
    def shift(self) -> Actions:
        draw = self.draw
        outcome = draw.pick(*["confirmed"] * 4, "rejected", "rejected", "timed_out")
        yield from self.at_rest()
        if outcome != "confirmed":
            yield Car(
                line="stall-shifts" if outcome == "timed_out" else f"reject-shifts {draw.pick(*GearReject)}"
            )
        gears = [gear for gear in (Gear.PARK, Gear.REVERSE, Gear.DRIVE) if gear is not self.car.gear]
        yield Wait(seconds=0.25)
        yield from self.submit(shift=Shift(gear=draw.one_of(gears)))
        if self.scene.client.gear is not None:
            yield from self.sane_client()
            yield WaitFor(chart="shift", state=outcome, seconds=self.policy.shift.confirm_s + 0.1)
            yield from self.pulling()
            yield Wait(seconds=0.1)

    @Play(times=2, speeds=STANDING, slopes=(0.0,), suits=works_the_pedals)
    def shift_twice(self) -> Actions:
        yield from self.standing()
        first_is_rejected = self.draw.deal("first shifts", (False, True))
        if first_is_rejected:
            yield Car(line="reject-shifts")
        yield from self.submit(shift=Shift(gear=Gear.NEUTRAL))
        yield Wait(seconds=0.1)
        yield Mend()
        yield Wait(seconds=0.55 if first_is_rejected else 0.7)
        yield from self.submit(shift=Shift(gear=Gear.LOW))

    @Play(times=3, speeds=AT_REST, slopes=(0.0,), suits=lambda policy: policy.axes.pedals == "ulc")
    def shift_by_the_ulc(self) -> Actions:
        yield from self.at_rest()
        command = self.ulc(1.0 if self.car.gear is Gear.REVERSE else -1.0, 0)
        flags = {"shift": True, "leave_park": self.draw.deal("leaving Park", (True, False))}
        yield from self.client(steer=steer(0), ulc=command.model_copy(update=flags))
        yield Wait(seconds=0.8)

    @Play(times=2, speeds=(0.0, 0.3), suits=works_the_pedals)
    def slip_a_gear(self) -> Actions:
        yield from self.engaged(braking=True)
        yield Wait(seconds=0.15)
        yield Car(line=f"change-gear {self.draw.pick('neutral', 'low')}")

    @Play(aims=("turn_signal.*",), times=3)
    def signal(self) -> Actions:
        yield from self.signalling()
        yield Wait(seconds=0.3)
        if self.draw.chance(0.25):
            yield Car(line="ignore-turn-signal")
            yield Wait(seconds=self.policy.turn_signal.confirm_s + 0.3)
        yield from self.submit(turn_signal=TurnSignal(side=self.draw.one_of(SIDES)))
        yield self.any_of(Wait(seconds=0.12), Wait(seconds=0.12), Request(name="disengage"))
        yield Wait(seconds=0.12)

    @Play(aims=("watchdog.*",), times=4)
    def watchdog_event(self) -> Actions:
        draw = self.draw
        yield from draw.pick(self.engaged, self.ready)()
        if draw.chance(0.5):
            yield Bus(fault="drop", frames="brake_report", seconds=0.05)
        for line in ("trip-watchdog", *draw.deal("answers to the watchdog", _ANSWERS_TO_THE_WATCHDOG)):
            yield Car(line=line)
            yield Wait(seconds=0.1)

    @Play(aims=("watchdog.trip",), speeds=AT_REST)
    def trip_the_watchdog_under_a_foot(self) -> Actions:
        """The kit then never brakes for it."""
        yield from self.ready()
        for line in ("brake 1200", "trip-watchdog", "let-go"):
            yield Car(line=line)
            yield Wait(seconds=0.06)

    @Play(aims=("system.lose_kit",))
    def lose_the_kit(self) -> Actions:
        yield from self.ready()
        yield Request(name="disengage")
        yield Bus(fault="drop", frames="all", seconds=2.1)
        yield Wait(seconds=2.15)
        yield WaitFor(chart="system", state="standby", seconds=1.1)

    @Play(aims=("system.shut_down*",), times=4, speeds=AT_REST)
    def shut_down(self) -> Actions:
        draw = self.draw
        yield from draw.deal(
            "shutdowns", (self.parked, self.standing, self.held_by_a_fault, self.overridden)
        )()
        yield Request(name="shutdown")
        yield Wait(seconds=0.4)
        if draw.chance(0.5):
            yield from self.takeover()
        yield Wait(seconds=0.2)
        yield Car(line="shift park")
        yield Wait(seconds=draw.pick(0.3, 1.2))

    @Play(times=6)
    def misbehave(self) -> Actions:
        return self.misbehaving()

    @Play(cars=({"licensed": False},), speeds=AT_REST)
    @Play(cars=({"steering_firmware": TOO_OLD_FIRMWARE}, {"missing_reports": ("version",)}), speeds=AT_REST)
    def meet_an_unfit_kit(self) -> Actions:
        yield Wait(seconds=0.15)
        yield Request(name="engage")
        yield Problem(name="bus_failure")

    @Play(times=2, speeds=(0.3, 0.6), slopes=(0.0,), cars=({"full_bus": True},), suits=has_pedals)
    def meet_other_braking(self) -> Actions:
        yield from self.engaged()
        yield from self.pulling(0.1)
        yield Car(line=self.draw.deal("other braking", ("emergency-braking", "external-brake")))
        yield WaitFor(chart="system", state="stopping", seconds=0.6)

    @Play(times=2, speeds=(0.3, 0.6), suits=works_the_pedals)
    def brake_harder_than_a_stop(self) -> Actions:
        yield from self.stopping()
        pedals: tuple[dict[str, Command], ...] = (
            {"accelerate": Accelerate(accel_mps2=-9)},
            {"brake": Brake(decel_mps2=7)},
        )
        yield from self.client(steer=steer(0), **self.draw.deal("harder braking", pedals))

    @Play(times=2, speeds=MOVING)
    def miss_one_report(self) -> Actions:
        """For longer than a kit that has gone is remembered."""
        yield from self.overridden()
        yield Car(line=f"silence {self.draw.deal('missed reports', ('version', 'gear'))}")
        yield Wait(seconds=2.0)

    @Play(times=2, speeds=MOVING)
    def swap_the_kit(self) -> Actions:
        """It names itself once a second."""
        yield from self.engaged(braking=self.draw.chance(0.5))
        other = "2.3.0" if self.car.dialect.has_alert else "2.5.0"
        yield Car(line=f"wrong-value version firmware {self.draw.deal('kits', (TOO_OLD_FIRMWARE, other))}")
        yield Wait(seconds=0.9)

    @Play(times=3, speeds=(0.0, 0.3, 0.6, -0.9), slopes=(0.0,))
    def endure_glitches(self) -> Actions:
        yield from self.engaged()
        for _ in range(5):
            yield Car(line=f"glitch {self.draw.deal('glitches', _GLITCHES)}")
            yield Wait(seconds=0.12)

    @Play(times=3, speeds=(0.0, 0.3, 0.6), slopes=(0.0,), suits=works_the_pedals)
    def change_pedals(self) -> Actions:
        """Nothing of one kind of command may outlive the next."""
        yield from self.engaged()
        first, second = self.draw.deal("changes of pedal", list(permutations(_PEDALS, 2)))
        yield from self.client(steer=steer(0), **first)
        yield Wait(seconds=0.1)
        yield from self.client(steer=steer(0), **second)
        yield Wait(seconds=0.3)

    @Play(speeds=PARKED, suits=works_the_pedals)
    def shut_down_while_leaving_park(self) -> Actions:
        """The shift takes nearly as long as it may."""
        shift_s = round(0.7 * self.policy.shift.confirm_s, 2)
        yield from self.shifting(pending=True, shift_s=shift_s)
        yield Request(name="shutdown")
        yield Wait(seconds=shift_s)

    @Play(times=2, speeds=(0.0, 0.3), slopes=(0.0,), suits=lambda policy: not policy.uses_ulc)
    def keep_an_odd_pace(self) -> Actions:
        """Its commands fall between the simulator's ticks."""
        yield from self.engaged()
        yield from self.client()
        period_s = self.draw.deal("paces", _ODD_PERIODS_S)
        for _ in range(12):
            yield from self.submit(steer=steer(0), brake=Brake(decel_mps2=0))
            yield Wait(seconds=period_s)

    @Play(speeds=STANDING, slopes=(0.0,), suits=works_the_pedals)
    def shift_without_the_brake(self) -> Actions:
        yield from self.engaged()
        yield from self.pulling(0.1)
        yield Wait(seconds=0.2)
        yield from self.submit(
            shift=Shift(gear=Gear.DRIVE if self.car.gear is Gear.REVERSE else Gear.REVERSE)
        )

    @Play(times=4, speeds=(0.3, 0.6), suits=has_pedals)
    def fail_while_slowing(self) -> Actions:
        """By `Accelerate` or lightly, and with a client that then falls silent or asks for a stop."""
        yield from self.engaged()
        pedals = self.draw.deal("ways to slow", _SLOWING)
        yield from self.client(steer=steer(self.limit_deg() / 3), ulc=self.ulc(0, 0), **pedals)
        yield Wait(seconds=0.15 if self.scene.is_direct else 0.7)
        faults = ("flag-only misc", "unknown-speed", "fault steering")
        yield Car(line=self.draw.deal("faults while slowing", faults))
        yield Wait(seconds=0.1)
        yield from self.client() if self.draw.chance(0.5) else [Request(name="stop")]

    @Play(aims=("departure.*",), times=4, speeds=STANDING, suits=has_pedals)
    def pull_away_too_soon(self) -> Actions:
        yield from self.standing()
        if self.draw.chance(0.5):
            yield Car(line=self.draw.pick("unbuckle", "open-door", "parking-brake on"))
        else:
            yield Car(line=self.draw.pick("reject-shifts", "slow-shifts", "stall-shifts"))
            yield from self.submit(shift={"gear": "drive" if self.car.gear == "reverse" else "reverse"})
        yield Wait(seconds=0.12)
        yield from self.pulling()
        yield Wait(seconds=0.6)
