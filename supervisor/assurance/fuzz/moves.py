"""The plain moves: each draws an action or a few, to suit the policy and the moment."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from ...policy import Accelerate, Brake, Command, Shift, Steer, Throttle, TurnSignal, Ulc
from ...protocol import Gear, GearReject, Id, Side, WatchdogSource, throttle_pedal
from ...sim.driver import DOORS
from ...sim.faults import FLAGS, MODULES, REPORTS
from .actions import (
    Action,
    Bus,
    Car,
    Client,
    Controller,
    FrameFault,
    Heartbeat,
    Problem,
    Request,
    Rival,
    Stall,
    Submit,
    Topics,
    Wait,
)
from .choices import Choices
from .oracles.client_log import turning_velocity_mps
from .session import Session

Actions = Iterator[Action]

SIDES = (Side.NONE, Side.LEFT, Side.RIGHT)
_WATCHED_FRAMES = (
    *(Id.STEERING_REPORT, Id.BRAKE_REPORT, Id.THROTTLE_REPORT, Id.GEAR_REPORT, Id.MISC_REPORT, Id.ULC_REPORT),
    *(Id.STEERING_COMMAND, Id.BRAKE_COMMAND, Id.THROTTLE_COMMAND, Id.GEAR_COMMAND, Id.ULC_COMMAND),
    *(Id.STEERING_REPORT, Id.BRAKE_REPORT, Id.BRAKE_INFO, Id.VERSION, Id.LICENCE),
    *(Id.WHEEL_SPEEDS, Id.ACCELERATION),
)
_FALSE_SIGNALS = (
    *("steering speed_mps 0", "steering speed_mps 0", "steering speed_mps 30", "steering speed_mps 0.08"),
    *("steering angle_deg 100", "steering torque_nm unknown", "wheel_speeds all 0", "wheel_speeds all 60"),
    *(
        "acceleration longitudinal_mps2 4",
        "brake_info stationary on",
        "gear gear park",
        "throttle output 0.6",
    ),
)
# In each unit. The strength of a fraction depends on the kind of brake.
_FIRM_BRAKES = (*[Brake(decel_mps2=3.0)] * 2, Brake(fraction=0.5), Brake(torque_nm=1900), Brake(pedal=0.29))
_FRAME_FAULTS: tuple[FrameFault, ...] = ("drop", "drop", "duplicate", "delay", "garble", "garble", "truncate")
_FRAME_KINDS: tuple[FrameFault, ...] = ("error", "remote", "extended", "fd")
_UNREADABLE: tuple[FrameFault, ...] = ("drop", "truncate", *_FRAME_KINDS)


class Moves:
    def __init__(self, draw: Choices, session: Session) -> None:
        self.draw, self.session, self.policy = draw, session, session.policy
        self.scene, self.car = session.scene, session.car

    def pause(self) -> Actions:
        """From nothing, through the 20 ms period and the 100 ms timeouts, to the chime's second."""
        if seconds := self.draw.pick(0.0, 0.005, 0.02, 0.04, 0.07, 0.13, 0.13, 0.25, 0.35, 0.35, 0.35, 1.1):
            yield Wait(seconds=seconds)

    def any_of(self, *options: Action) -> Action:
        return self.draw.one_of(options)

    def any_module(self) -> str:
        return self.draw.one_of(list(self.scene.modules))

    def client(self, **commands: Any) -> Actions:
        """A user's controller takes the place of every command of the fuzzer's."""
        if self.session.has_controller:
            yield Controller(running=bool(commands))
        else:
            yield Client(**commands)

    def submit(self, **commands: Any) -> Actions:
        if not self.session.has_controller:
            yield Submit(**commands)

    def sane_client(self, *, braking: bool = False) -> Actions:
        """Inside every limit, on every axis."""
        draw, axes, commands = self.draw, self.policy.axes, dict[str, Any]()
        angle_deg = self.limit_deg() * draw.between(-0.5, 0.5)
        if axes.steering == "direct":
            commands["steer"] = steer(angle_deg)
        if axes.pedals == "direct" and not self.session.stack and draw.chance(0.25):
            commands["accelerate"] = Accelerate(
                accel_mps2=-3.0 if braking else draw.pick(0.0, 1.0, -0.5, -3.0)
            )
        elif axes.pedals == "direct" and (braking or draw.chance(0.4)):
            light = () if braking else (Brake(decel_mps2=each) for each in (0.0, 0.1, 0.5))
            commands["brake"] = draw.pick(*light, draw.one_of(_FIRM_BRAKES))
            if draw.chance(0.25):  # Many stacks send both pedals.
                commands["throttle"] = Throttle(fraction=draw.pick(0.0, 0.1))
        elif axes.pedals == "direct":
            fraction = draw.between(0, self.policy.throttle.max_fraction)
            as_pedal = Throttle(pedal=round(throttle_pedal(fraction), 4))
            commands["throttle"] = as_pedal if draw.chance(0.25) else Throttle(fraction=fraction)
        if self.policy.uses_ulc:
            speed_mps = 0.0 if braking else round(self.car.speed_mps + draw.pick(0, 1, -1), 1)
            commands["ulc"] = self._with_options(self.ulc(speed_mps, angle_deg), 0.15)
        yield from self.client(**commands, period_s=draw.pick(0.02, 0.02, 0.02, 0.03, 0.05))

    def pulling(
        self, fraction: float = 0.3, angle_deg: float = 0.0, rate_radps: float | None = None
    ) -> Actions:
        """On the throttle."""
        top_mps = 99 * fraction * (-1 if self.car.gear is Gear.REVERSE else 1)
        ulc = self.ulc(top_mps, angle_deg) if self.policy.uses_ulc else None
        yield from self.client(
            steer=steer(angle_deg, rate_radps), throttle=Throttle(fraction=fraction), ulc=ulc
        )

    def wild_client(self) -> Actions:
        """Too much, too slow, or neglecting an axis."""
        draw = self.draw
        kinds: dict[str, tuple[float, Callable[[], Command]]] = {
            "steer": (0.8 if self.policy.axes.steering == "direct" else 0.1, self.any_steer),
            "throttle": (0.6, self.any_throttle),
            "brake": (0.4, self.any_brake),
            "accelerate": (0.15, self.any_acceleration),
            "ulc": (0.9 if self.policy.uses_ulc else 0.1, self.any_ulc),
        }
        commands = {name: make() for name, (share, make) in kinds.items() if draw.chance(share)}
        timeout_s = self.policy.timing.command_timeout_s
        period_s = draw.pick(0.02, 0.02, 0.01, 0.05, round(timeout_s - 0.015, 3), round(timeout_s + 0.015, 3))
        yield from self.client(**commands, period_s=period_s)

    def partial_client(self) -> Actions:
        """Neglecting an axis, or the throttle alone."""
        yield from self.submit(throttle=self.any_throttle())
        steering: dict[str, Command] = {"steer": steer(0)}
        resting: dict[str, Command] = {"brake": Brake(decel_mps2=0)}
        yield from self.client(**self.draw.pick(steering, resting, steering | resting))

    def any_command(self) -> Actions:
        name, make = self.draw.pick(
            ("steer", self.any_steer),
            ("brake", self.any_brake),
            ("throttle", self.any_throttle),
            ("accelerate", self.any_acceleration),
            ("ulc", self.any_ulc),
            ("shift", lambda: Shift(gear=self.draw.pick(*Gear))),
            ("turn_signal", lambda: TurnSignal(side=self.draw.pick(*SIDES))),
        )
        yield from self.submit(**{name: make()})

    def limit_deg(self) -> float:
        return self.scene.units.max_angle_deg(abs(self.car.speed_mps))

    def any_angle_deg(self) -> float:
        share = self.draw.pick(0.0, self.draw.between(0, 1), 1.0, 1.2, 2.0, 30.0)
        return self.limit_deg() * share * self.draw.pick(1, -1)

    def any_steer(self) -> Steer:
        return steer(self.any_angle_deg(), self.draw.pick(None, None, None, 0.01, 0.5, 100.0))

    def any_brake(self) -> Brake:
        unit, full = self.draw.pick(("decel_mps2", 10), ("fraction", 1), ("torque_nm", 3412), ("pedal", 0.4))
        return Brake(**{unit: full * self.draw.pick(0.0, self.draw.between(0, 1), 0.05, 1.0, 1000.0)})

    def any_throttle(self) -> Throttle:
        value = self.draw.pick(0.0, self.draw.between(0, 1), self.draw.between(0, 1), 1.0, 1000.0)
        return Throttle(**{self.draw.pick("fraction", "pedal"): value})

    def any_acceleration(self) -> Accelerate:
        return Accelerate(accel_mps2=self.draw.pick(0.0, self.draw.between(-6, 3), -1e-17, 1000.0, -1000.0))

    def any_ulc(self) -> Ulc:
        draw = self.draw
        command = self.ulc(draw.pick(0.0, draw.between(-3, 30), 2.0, -1.0, 99.0, -99.0), self.any_angle_deg())
        turn = draw.pick({}, {}, {}, {"curvature_per_m": None, "yaw_rate_radps": None})
        return self._with_options(command.model_copy(update=turn), 0.4)

    def _with_options(self, command: Ulc, share: float) -> Ulc:
        draw = self.draw
        names = ("max_accel_mps2", "max_decel_mps2", "max_lateral_accel_mps2")
        limits = {name: draw.pick(6.0, 1.2) for name in names if draw.chance(share)}
        return command.model_copy(
            update={"shift": draw.chance(share), "leave_park": draw.chance(share)} | limits
        )

    def ulc(self, speed_mps: float, angle_deg: float) -> Ulc:
        curvature_per_m = self.scene.units.curvature_per_m(max(-900, min(900, angle_deg)), self.car.speed_mps)
        if self.draw.chance(0.5):
            yaw_rate_radps = curvature_per_m * turning_velocity_mps(self.car)
            return Ulc(speed_mps=speed_mps, yaw_rate_radps=round(yaw_rate_radps, 4))
        return Ulc(speed_mps=speed_mps, curvature_per_m=round(curvature_per_m, 5))

    def topics(self) -> Actions:
        """A stack stops publishing a command, or clears its EN alone."""
        every = Topics().published
        kept = tuple(topic for topic in every if self.draw.chance(0.6))
        yield self.any_of(Topics(enabled=kept), Topics(published=kept), Topics())

    def request(self) -> Actions:
        yield Request(
            name=self.draw.pick(
                "engage", "disengage", "stop", "reset", self.draw.pick("emergency_stop", "chime")
            )
        )

    def takeover(self) -> Actions:
        draw, is_slow = self.draw, abs(self.car.speed_mps) < 1
        line = draw.pick(
            f"grab {draw.pick(5, -5, 4, -12, 2, -2, 1)}",
            f"brake {draw.pick(1200, 3000, 120, 30)}",
            f"throttle {draw.pick(0.3, 1, 0.03)}",
            f"cancel {draw.pick(0.2, 0.06)}",
            f"shift {draw.pick('neutral', 'drive', 'low', 'park' if is_slow else 'drive')}",
        )
        yield Car(line=line)

    def cabin(self) -> Actions:
        draw = self.draw
        lines = ("unbuckle", "parking-brake on", "let-go", "ok", "external-brake", "buckle", "close-door")
        yield Car(line=draw.pick(f"open-door {draw.one_of(DOORS)}", f"signal {draw.pick(*SIDES)}", *lines))

    def module_fault(self) -> Actions:
        draw = self.draw
        module, flagged = draw.one_of(MODULES), draw.pick(*MODULES, *FLAGS)
        line = draw.pick(
            f"fault {flagged} {draw.one_of(FLAGS[flagged])}",
            f"flag-only {flagged} {draw.one_of(FLAGS[flagged])}",
            f"silence {module}",
            f"silence {draw.one_of(REPORTS)}",
            f"drop-out {module}",
            f"lose-commands {module}",
            f"{draw.pick('never-enable', 'freeze-count')} {module}",
            draw.pick("unknown-angle", "unknown-speed"),
            draw.pick("stick-wheel", "runaway-wheel 200", "runaway-wheel -60"),
            draw.pick(f"reject-shifts {draw.pick(*GearReject)}", "stall-shifts", "ignore-turn-signal"),
            f"{draw.pick('trip', 'provoke')}-watchdog {draw.pick(*WatchdogSource)}",
            draw.pick("power-cycle", "clear"),
        )
        yield Car(line=line)

    def car_fault(self) -> Actions:
        """What no module flags."""
        draw = self.draw
        line = draw.pick(
            f"stuck-throttle {draw.pick(0.6, 0.2, 0)}",
            "runaway-engine 0.6",
            draw.pick("dead-brake", "weak-brake 0.3", "brake-fade 0.1"),
            draw.pick("external-brake", "stuck-brake 3", "stuck-brake 0", "emergency-braking"),
            draw.pick("abs-active", "stability-control", f"wheel-spin 5 {draw.pick('front', 'both')}"),
            draw.pick(f"change-gear {draw.pick('neutral', 'neutral', 'low')}", "slow-shifts"),
            f"grade {draw.pick(0.1, -0.1)}",
        )
        yield Car(line=line)

    def false_signal(self) -> Actions:
        draw = self.draw
        signal = draw.one_of(_FALSE_SIGNALS)
        frozen = " ".join(signal.split()[:2])
        yield Car(
            line=draw.pick(
                f"wrong-value {signal}", f"wrong-value {signal} 5", f"glitch {signal}", f"freeze {frozen}"
            )
        )

    def bus_fault(self) -> Actions:
        draw = self.draw
        fault = draw.pick(*_FRAME_FAULTS, draw.one_of(_FRAME_KINDS), draw.one_of(_FRAME_KINDS))
        frames = draw.one_of(_WATCHED_FRAMES).name.lower()
        yield Bus(
            fault=fault,
            frames=draw.pick(frames, frames, frames, draw.pick("all", "reports", "commands")),
            seconds=draw.pick(0.02, 0.06, 0.09, 0.15, 0.4, 1.2),
            delay_s=draw.pick(0.005, 0.03, 0.08, 0.2) if fault == "delay" else None,
            # The flags are in a report's last byte.
            bit=draw.pick(draw.one_of(range(64)), draw.one_of(range(56, 64))) if fault == "garble" else None,
        )

    def lose_a_report(self) -> Actions:
        """For longer than any timeout, in one of the ways that leave no frame to read."""
        part = self.draw.deal("lost reports", self.scene.needed_reports)
        fault = self.draw.deal("ways to lose a report", _UNREADABLE)
        yield Bus(fault=fault, frames=f"{part}_report", seconds=0.7)

    def rival(self) -> Actions:
        draw = self.draw
        yield Rival(
            frame=draw.pick("steering", "throttle", "brake", "gear", "ulc"),
            seconds=draw.pick(0.02, 0.3, 1.0),
            enabled=not draw.chance(0.25),
        )

    def runtime_trouble(self) -> Actions:
        draw = self.draw
        yield self.any_of(
            Stall(seconds=draw.pick(0.015, 0.035, 0.06, 0.075, 0.085, 0.11, 0.3)),
            Stall(seconds=draw.between(0.005, 0.15)),
            Problem(name="audit_lost"),
            Problem(name="bus_failure"),
            *(Heartbeat(name=name, running=False) for name in self.policy.heartbeats),
        )


def steer(angle_deg: float, rate_radps: float | None = None) -> Steer:
    return Steer(angle_rad=round(math.radians(angle_deg), 4), max_rate_radps=rate_radps)
