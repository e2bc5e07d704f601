"""Finds what is wrong with the car's behaviour, and has been for long enough to count.

Nothing is decided here: each finding is an input of the system chart, with its description.
"""

from collections.abc import Iterator

from ...policy import Policy, Reason
from ...policy.decision import reason
from ...protocol import COMMAND_PERIOD_S, Gear, MiscReport, ParkingBrake, ThrottleReport, throttle_fraction
from ..gating.targets import Targets
from ..sending.sent import Sent
from ..sensing.beliefs import Beliefs
from ..sensing.excerpts import BrakeFlags
from ..sensing.report import NEVER
from ..timers import Debounce, Recent
from .states import States

# A module's report may trail its command by this much.
OUTPUT_LAG_S = 0.2
# Longer than one 50 ms report, so that it takes two to stop a car.
SLOW_REPORTS_S = 0.08
# With the brake off and the engine not yet pulling, any car rolls back a little on a hill.
PULLING_AWAY_ALLOWANCE = 3
DOORS = {
    "door_driver": "driver's door",
    "door_passenger": "passenger's door",
    "door_rear_left": "rear left door",
    "door_rear_right": "rear right door",
    "hood": "hood",
    "trunk": "trunk",
}


def open_cabin(policy: Policy, misc: MiscReport | None, info: BrakeFlags | None) -> Iterator[Reason]:
    """CAR-8. The doors, the belt and the parking brake, where they are not as the policy requires."""
    rules = policy.engage
    if misc is not None and rules.require_doors_closed:
        for field, name in DOORS.items():
            if getattr(misc, field):
                yield reason("door_open", f"the {name} is open")
    if misc is not None and rules.require_driver_belt and not misc.belt_driver:
        yield reason("driver_unbuckled", "the driver is not buckled in")
    if info is not None and rules.require_parking_brake_off and info.parking_brake is not ParkingBrake.OFF:
        yield reason("parking_brake", f"the parking brake reports {info.parking_brake}")


def _told_throttle(report: ThrottleReport, states: States, sent: Sent) -> float:
    return sent.throttle_fraction if states.settings["pedals_direct"] else throttle_fraction(report.command)


class _OutputCheck:
    """Whether a pedal module's output has stayed above, or below, all that it was lately told."""

    def __init__(self, tolerance: float, needed_s: float) -> None:
        self._tolerance = tolerance
        self._told = Recent(OUTPUT_LAG_S)
        self._above, self._below = Debounce(needed_s), Debounce(needed_s)

    def is_above(self, told: float, output: float) -> bool:
        return (
            output > told + self._tolerance and output > max(self._told.values, default=0.0) + self._tolerance
        )

    def update(self, told: float, output: float, by_driver: bool, now: float) -> tuple[bool, bool]:
        self._told.add(told, now)
        above = not by_driver and self.is_above(told, output)
        below = output < told - self._tolerance and output < min(self._told.values) - self._tolerance
        return self._above.update(above, now), self._below.update(below, now)


class Findings:
    def __init__(self, policy: Policy) -> None:
        checks, self._policy = policy.checks, policy
        self.found: dict[str, str] = {}
        """The description of each finding, by its cause."""
        self.open_cabin: tuple[Reason, ...] = ()
        self._cabin_reports: tuple[MiscReport | None, BrakeFlags | None] = None, None
        self._has_pedals = policy.axes.pedals != "none"
        self.brake_is_dead = False
        self._throttle = _OutputCheck(checks.throttle_tolerance, checks.output_s)
        self._brake = _OutputCheck(checks.brake_tolerance_mps2, checks.output_s)
        self._cabin, self._gear = Debounce(SLOW_REPORTS_S), Debounce(SLOW_REPORTS_S)
        self._expected_gear: Gear | None = None
        self._ulc_may_shift_until = NEVER
        self._was_enabled = False
        self._rolled_back_m = 0.0
        self._updated_at = NEVER

    def update(self, beliefs: Beliefs, states: States, targets: Targets, sent: Sent) -> None:
        """Call once a period."""
        vehicle, now = beliefs.vehicle, beliefs.now
        # CAR-3. Our own braking hides a runaway, so it stands until the stop is over.
        runaway = self.found.get("runaway") if states.mode == "stopping" else None
        self.found = {"runaway": runaway} if runaway else {}
        cabin = (vehicle.misc.fresh(now), vehicle.brake_info.fresh(now)) if states.active else (None, None)
        if cabin != self._cabin_reports:
            self._cabin_reports, self.open_cabin = cabin, tuple(open_cabin(self._policy, *cabin))
        if self._cabin.update(bool(self.open_cabin) and not vehicle.at_rest, now):
            self.found["cabin_open"] = "; ".join(each.message for each in self.open_cabin)
        if self._has_pedals and beliefs.kit.identity is not None:
            self._check_throttle(beliefs, states, sent)
            self._check_brake(beliefs, states, sent)
            self._check_direction(beliefs, states)
        self._check_gear(beliefs, states, targets)
        self._updated_at = now

    def has_runaway(self, beliefs: Beliefs, states: States, sent: Sent) -> bool:
        """CAR-3. A throttle's fault would release the brake at once, so its output gets no time either."""
        if "runaway" in self.found:
            return True
        report = beliefs.vehicle.throttle.fresh(beliefs.now)
        if report is None or report.driver or (report.enabled and not report.faults) or not self._was_enabled:
            return False
        # A sound module that has let go passes the pedal on, and may flag the foot only in its next report.
        foot = 0.0 if report.faults else throttle_fraction(report.input)
        told = max(_told_throttle(report, states, sent), foot)
        return self._throttle.is_above(told, throttle_fraction(report.output))

    def _check_throttle(self, beliefs: Beliefs, states: States, sent: Sent) -> None:
        """CAR-3. Also while the driver drives, so that a stuck throttle blocks engaging."""
        report, output = beliefs.vehicle.throttle.fresh(beliefs.now), beliefs.response.throttle_fraction
        if report is None:
            return
        self._was_enabled = report.enabled
        told = _told_throttle(report, states, sent) if report.enabled else 0.0
        above, below = self._throttle.update(told, output, report.driver, beliefs.now)
        if above or below:
            text = f"the throttle's output is {output:.0%}, and it is told {told:.0%}"
            # One that is stuck below its command, but open, would go on pulling after a release.
            is_open = output > self._policy.checks.throttle_tolerance
            self.found["runaway" if is_open else "module_fault"] = text
        elif states.active and beliefs.response.runaway:
            self.found["runaway"] = beliefs.response.runaway

    def _check_brake(self, beliefs: Beliefs, states: States, sent: Sent) -> None:
        """CAR-3, CAR-7."""
        report, scale = beliefs.vehicle.brake.fresh(beliefs.now), beliefs.brake_scale
        if report is None:
            return
        told = sent.brake_mps2 if states.settings["pedals_direct"] else scale.reported_mps2(report.command)
        told, output = told if report.enabled else 0.0, scale.output_mps2(report)
        above, below = self._brake.update(told, output, report.driver or report.watchdog_braking, beliefs.now)
        self.brake_is_dead = beliefs.response.brake_is_dead or (
            below and output < self._policy.checks.brake_tolerance_mps2
        )
        if above:
            self.found["external_braking"] = (
                f"the brake's output is {output:.1f} m/s², and it is told {told:.1f}"
            )
        elif below:
            self.found["weak_brake"] = f"the brake's output is {output:.1f} m/s², and it is told {told:.1f}"
        elif states.active and beliefs.response.weak_brake and "runaway" not in self.found:
            self.found["weak_brake"] = beliefs.response.weak_brake

    def _check_direction(self, beliefs: Beliefs, states: States) -> None:
        """CAR-5."""
        motion, now = beliefs.vehicle.motion, beliefs.now
        if not (states.active and motion.direction * beliefs.vehicle.gear_sign(now) < 0):
            self._rolled_back_m = 0.0
            return
        has_begun = self._rolled_back_m > 0
        self._rolled_back_m += motion.slowest_mps * min(now - self._updated_at, 2 * COMMAND_PERIOD_S)
        allowed_m = self._policy.speed.max_roll_back_m
        if beliefs.response.throttle_fraction > 0:
            allowed_m *= PULLING_AWAY_ALLOWANCE
        until_braked_m = motion.slowest_mps * self._policy.brake.lag_s
        if has_begun and self._rolled_back_m + until_braked_m > allowed_m:
            self.found["rolling_back"] = f"{motion.slowest_mps:.1f} m/s against the gear"

    def _check_gear(self, beliefs: Beliefs, states: States, targets: Targets) -> None:
        """CAR-9. A shifter passes through other gears, so any will do while the car waits for one."""
        vehicle, now = beliefs.vehicle, beliefs.now
        report = vehicle.gear.fresh(now)
        gear = None if report is None else report.gear
        if vehicle.motion.at_rest and targets.pedals.ulc.shift:  # A shift that has begun will complete.
            self._ulc_may_shift_until = now + self._policy.shift.confirm_s
        may_change = (
            not states.active
            or states.holds("system.brake_only")
            or states.of["latch"] == "fault"
            or targets.wanted_gear is not None
            or now < self._ulc_may_shift_until
        )
        if may_change or self._expected_gear is None:
            self._expected_gear = gear
        if self._gear.update(report is not None and gear is not self._expected_gear, now):
            self.found["module_fault"] = f"the gear changed to {gear or 'unknown'} by itself"
