"""The kinds of single thing that can happen to a supervisor, wherever it is. Each takes no time."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import get_args

from ...policy import Brake
from ...sim.driver import DOORS
from ...sim.faults import FLAGS
from .actions import Action, Bus, Car, Heartbeat, Problem, Request, RequestName, Rival, RivalFrame, Stall
from .approaches import Approaches
from .moves import Actions, steer

Event = Callable[[], Actions]

# Requests to engage and to reset close every scenario anyway.
_REQUESTS: tuple[RequestName, ...] = ("disengage", "stop", "emergency_stop", "shutdown", "chime")
_LIGHT_HAND = "grab 1"
_DRIVER = (
    ("brake 1200", "brake 3000", "brake 120"),
    ("throttle 0.3", "throttle 0.03"),
    ("grab 5", "grab -5", "grab 2", "grab -2", _LIGHT_HAND),
    ("cancel 0.06", "press resume_cancel", "press gap_increase"),
    ("shift neutral", "shift low", "shift park"),
)
_UNKNOWNS = (
    *("unknown-speed", "unknown-angle"),
    *("wrong-value steering torque_nm unknown", "wrong-value gear gear unknown"),
)
_CAR = (
    ("stuck-throttle 0.6", "stuck-throttle 0.2", "stuck-throttle 0"),
    ("external-brake", "stuck-brake 3", "emergency-braking"),
    ("abs-active", "stability-control", "change-gear neutral", "trip-watchdog", "power-cycle"),
    ("unbuckle", "parking-brake on", "open-door"),
    _UNKNOWNS,
    ("wrong-value steering speed_mps 40",),
    ("flag-only gear", "flag-only misc", "silence gear", "silence misc"),
)


@cache
def _car(line: str) -> Action:
    """Checking a line is slow."""
    return Car(line=line)


def _doing(action: Action) -> Actions:
    yield action


class Events(Approaches):
    def event(self, situation: str) -> Actions:
        """Each situation meets every kind before it meets one again, and likewise within a kind."""
        if self.draw.chance(0.25):  # What a request does depends the most on the situation.
            return _doing(Request(name=self.draw.deal(f"{situation} requests", _REQUESTS)))
        kinds = self._kinds()
        kind = self.draw.deal(situation, range(len(kinds)))
        return self.draw.deal(f"{situation} {kind}", kinds[kind])()

    def any_event(self, situation: str) -> Actions:
        """For a situation that comes often enough to meet every single one."""
        return self.draw.deal(situation, [event for kind in self._kinds() for event in kind])()

    def blocker(self) -> Action:
        """Something that should at once keep the car from being engaged, at least under some policies."""
        lines = [line for lines in _DRIVER[:-1] for line in lines if line != _LIGHT_HAND]
        lines += ["unbuckle", "parking-brake on"]
        lines += [f"flag-only {part} {flag}" for part, flags in FLAGS.items() for flag in flags]
        lines += [f"open-door {door}" for door in DOORS]
        return self.draw.deal("blockers", [*map(_car, lines), Problem(name="audit_lost")])

    def slow_blocker(self) -> Action:
        """One that takes a timeout to show."""
        lines = [*_UNKNOWNS, *(f"silence {part}" for part in self.scene.needed_reports)]
        return _car(self.draw.deal("slow blockers", lines))

    def _kinds(self) -> list[list[Event]]:
        kinds: list[Sequence[Action]] = [list(map(_car, lines)) for lines in (*_DRIVER, *_CAR)]
        kinds.append([Request(name=name) for name in _REQUESTS])
        kinds += [self._module_faults(module) for module in self.scene.modules]
        kinds += [[Rival(frame=frame, seconds=1.0) for frame in get_args(RivalFrame)], self._runtime_faults()]
        kinds.append(self._passing_troubles())
        single: list[list[Event]] = [[partial(_doing, action) for action in kind] for kind in kinds]
        return [
            *single,
            *([client] for client in (self.client, self.sane_client, self._hard_braking)),
            [self.partial_client, self.wild_client, self.any_command] * 2,
            [self.lose_a_report] * 4,
            [self.bus_fault] * 2,
        ]

    def _module_faults(self, module: str) -> list[Action]:
        lines = [f"flag-only {module} {self.draw.one_of(FLAGS[module])}"]
        lines += [f"{verb} {module}" for verb in ("fault", "silence", "drop-out", "lose-commands")]
        return list(map(_car, lines))

    def _runtime_faults(self) -> list[Action]:
        faults: list[Action] = [Problem(name="audit_lost"), Problem(name="bus_failure"), Stall(seconds=0.11)]
        return faults + [Heartbeat(name=name, running=False) for name in self.policy.heartbeats]

    def _hard_braking(self) -> Actions:
        brake = self.draw.pick(Brake(decel_mps2=7), Brake(fraction=1), self.any_brake())
        yield from self.client(steer=steer(self.limit_deg() / 3), brake=brake, ulc=self.ulc(0, 0))

    def _passing_troubles(self) -> list[Action]:
        """None is a reason to end the driving."""
        troubles: list[Action] = [Car(line=line) for line in ("wheel-spin 5 front", "silence wheel_speeds")]
        troubles += [Bus(fault="drop", frames=f"{m}_report", seconds=0.05) for m in self.scene.modules]
        troubles += [Bus(fault="drop", frames=f"{part}_report", seconds=0.14) for part in ("gear", "misc")]
        troubles += [Bus(fault=fault, frames="reports", seconds=0.03) for fault in ("truncate", "remote")]
        troubles += [Bus(fault="duplicate", frames="all", seconds=0.2), Stall(seconds=0.045)]
        troubles += [Rival(frame="throttle", seconds=0.5, enabled=False)]
        return troubles
