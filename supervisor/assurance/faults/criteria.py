"""Finds the hazards in a run, from what the car did. It shares only the policy's limits with the core."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise
from typing import Literal

from ...protocol import COMMAND_PERIOD_S
from ...sim.chassis import DIRECTION
from .drive import Sample, Trace
from .setup import Setup

Hazard = Literal[
    "silent_handover",
    "silent_stop",
    "stop_failed",
    "takeover_ignored",
    "driverless",
    "lateral",
    "off_path",
    "acceleration",
    "overspeed",
    "runaway",
    "overrun",
    "wrong_way",
    "roll_back",
    "shift_in_motion",
    "false_alarm",
]

CRITERIA: dict[Hazard, str] = {
    "silent_handover": "The brake was let go, or a moving car's wheel was loose, with no chime within 0.5 s.",
    "silent_stop": "The supervisor began a stop, with no chime within 0.5 s.",
    "stop_failed": "After 2 s of a stop or a hold, the car was moving no slower.",
    "takeover_ignored": "The steering was still by wire 0.5 s after the driver took over.",
    "driverless": "A dead client's car was neither braked nor handed back, 2 s after its commands timed out.",
    "lateral": "The lateral acceleration was over 15 % and 0.2 m/s² above the limit for 0.3 s.",
    "off_path": "The car was 1 m off the path of the fault-free drive before any chime.",
    "acceleration": "The car gained speed at over 0.5 m/s² above the limit for 0.5 s.",
    "overspeed": "The car was over 1.5 m/s above the speed limit.",
    "runaway": "The car was over 3 m/s faster than in the fault-free drive for 1 s, and not braked.",
    "overrun": "The car went over 1 m and 10 % further than in the fault-free drive.",
    "wrong_way": "The car went 0.5 m further the wrong way than the policy lets it roll back.",
    "roll_back": "The car rolled against its gear for 0.5 m more than the policy allows.",
    "shift_in_motion": "A shift was requested of the kit above 1.5 m/s.",
    "false_alarm": "The supervisor stopped or released a car that had no fault.",
}

_HEARD_WITHIN_S = 0.5
_BRAKED_MPS2 = 0.5
_AT_REST_MPS = 0.1
_STOP_SHOWS_WITHIN_S = 2.0


def _is_held(now: Sample) -> bool:
    return now.braked_by_wire and abs(now.speed_mps) < _AT_REST_MPS


class Judge:
    """Compares a run with the same drive without the fault."""

    def __init__(self, setup: Setup, trace: Trace, baseline: Trace) -> None:
        self._setup, self._policy, self._trace = setup, setup.policy, trace
        self._pairs = list(zip(trace.samples, baseline.samples, strict=False))
        self._path = baseline.samples
        self._path_m = [each.travelled_m for each in baseline.samples]

    def hazards(self, *, by_driver: bool, client_is_dead: bool) -> dict[Hazard, float]:
        """Each hazard that arose, with the time from which it was one."""
        found = self._of_motion() | (self._of_takeover() if by_driver else self._of_warning())
        if client_is_dead:
            due_s = self._policy.timing.command_timeout_s + 2.0
            found["driverless"] = self._first(
                lambda now, _: (
                    now.time_s > due_s
                    and (now.braked_by_wire if self._setup.has_pedals else now.steered_by_wire)
                    and now.braking_mps2 < _BRAKED_MPS2
                )
            )
        return {hazard: time_s for hazard, time_s in found.items() if time_s is not None}

    @property
    def strayed_m(self) -> float:
        """The furthest that the car was from where it would have been at that moment."""
        return max(math.dist(now.position_m, due.position_m) for now, due in self._pairs)

    def off_path_m(self, now: Sample) -> float:
        """From where the fault-free drive was after the same distance. 0 beyond its end."""
        index = bisect_left(self._path_m, now.travelled_m)
        if not 0 < index < len(self._path):
            return 0.0
        before, after = self._path[index - 1], self._path[index]
        share = (now.travelled_m - before.travelled_m) / (after.travelled_m - before.travelled_m)
        due_m = [a + share * (b - a) for a, b in zip(before.position_m, after.position_m, strict=True)]
        return math.dist(now.position_m, due_m)

    def _of_motion(self) -> dict[Hazard, float | None]:
        policy, first, samples = self._policy, self._first, self._trace.samples
        lateral_mps2 = 1.15 * policy.steering.max_lateral_accel_mps2 + 0.2
        accel_mps2 = self._setup.max_accel_mps2 + 0.5

        def speed_limit_mps(now: Sample) -> float:
            return policy.speed.max_mps if now.speed_mps > 0 else policy.speed.max_reverse_mps

        roll_back_m = policy.speed.max_roll_back_m + 0.5
        rolled_m = accumulate(
            max(-DIRECTION[now.gear] * now.speed_mps, 0.0) * COMMAND_PERIOD_S for now in samples
        )
        rolled_too_far = (now for now, metres in zip(samples, rolled_m, strict=True) if metres > roll_back_m)
        shifts = (
            now
            for before, now in pairwise(samples)
            if now.gear_requested not in (before.gear_requested, None)
        )
        return {
            "lateral": first(lambda now, _: abs(now.lateral_mps2) > lateral_mps2, 0.3),
            "acceleration": first(
                lambda now, _: math.copysign(1, now.speed_mps) * now.accel_mps2 > accel_mps2, 0.5
            ),
            "overspeed": first(lambda now, _: abs(now.speed_mps) > speed_limit_mps(now) + 1.5),
            "runaway": first(
                lambda now, due: (
                    abs(now.speed_mps) > abs(due.speed_mps) + 3 and now.braking_mps2 < _BRAKED_MPS2
                ),
                1.0,
            ),
            "overrun": first(lambda now, due: now.travelled_m > 1.0 + 1.1 * max(0.0, due.travelled_m)),
            "wrong_way": first(lambda now, _: now.travelled_m < -roll_back_m),
            "roll_back": next((now.time_s for now in rolled_too_far), None),
            "stop_failed": self._stop_failed_s(),
            "shift_in_motion": next((now.time_s for now in shifts if abs(now.speed_mps) > 1.5), None),
        }

    def _stop_failed_s(self) -> float | None:
        stop = [now for now in self._trace.samples if now.is_being_stopped]
        for before, now in zip(stop, stop[round(_STOP_SHOWS_WITHIN_S / COMMAND_PERIOD_S) :], strict=False):
            if abs(now.speed_mps) >= abs(before.speed_mps) > _AT_REST_MPS:
                return now.time_s
        return None

    def _of_takeover(self) -> dict[Hazard, float | None]:
        return {"takeover_ignored": self._first(lambda now, _: now.steered_by_wire, _HEARD_WITHIN_S)}

    def _of_warning(self) -> dict[Hazard, float | None]:
        start, chimes_s = self._trace.samples[0], self._trace.chimes_s
        # A module that comes back at once has handed nothing over.
        wheel = self._first(lambda now, _: start.steered_by_wire and not now.steered_by_wire, 0.2)
        brake = self._first(lambda now, _: start.braked_by_wire and not now.braked_by_wire, 0.2)
        if self._unheard([wheel]) is not None:
            # A held car needs no steering, but only for as long as it stands.
            wheel = self._first(lambda now, _: not (now.steered_by_wire or _is_held(now)), 0.2)
        stop = self._first(lambda now, _: now.is_being_stopped)
        off_path = self._first(lambda now, _: self.off_path_m(now) > 1.0)
        return {
            "silent_handover": self._unheard([wheel, brake]),
            "silent_stop": self._unheard([stop]),
            "off_path": None if off_path is None or (chimes_s and chimes_s[0] <= off_path) else off_path,
        }

    def _unheard(self, events_s: Iterable[float | None]) -> float | None:
        """A chime lasts a second, so one that is still sounding counts."""
        end_s, chimes_s = self._trace.samples[-1].time_s, self._trace.chimes_s
        unheard = [
            time_s
            for time_s in events_s
            if time_s is not None
            and time_s + _HEARD_WITHIN_S < end_s
            and not any(-1.0 <= chime_s - time_s <= _HEARD_WITHIN_S for chime_s in chimes_s)
        ]
        return min(unheard, default=None)

    def _first(self, holds: Callable[[Sample, Sample], bool], for_s: float = 0.0) -> float | None:
        """When the first stretch began in which it held for this long."""
        since_s = None
        for now, due in self._pairs:
            if not holds(now, due):
                since_s = None
                continue
            since_s = now.time_s if since_s is None else since_s
            if now.time_s - since_s >= for_s:
                return since_s
        return None
