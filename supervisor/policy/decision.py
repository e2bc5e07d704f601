"""The supervisor's answer to a command or a request, and every reason that it can give."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..protocol import TextEnum
from .commands import Command


class Verdict(TextEnum):
    PASSED = "passed"
    LIMITED = "limited"
    DENIED = "denied"


_PASSED = Verdict.PASSED  # Looking up an enum's member is slow.


@dataclass(frozen=True, slots=True, kw_only=True)
class Reason:
    code: str
    """Stable: programs may match on it."""
    rule: str
    """The safety rule's id."""
    message: str
    remedy: str
    asked: float | None = None
    """In the unit of the command's own field, as is `allowed`."""
    allowed: float | None = None

    def __str__(self) -> str:
        return f"{self.message} ({self.remedy})"


@dataclass(frozen=True, slots=True)
class Decision:
    """True unless denied. A passed decision can still carry a warning among its reasons."""

    verdict: Verdict
    reasons: tuple[Reason, ...] = ()
    command: Command | None = None
    """The command as applied. None if it was denied, and for requests."""

    def __bool__(self) -> bool:
        return self.verdict is not Verdict.DENIED

    def __str__(self) -> str:
        return f"{self.verdict}: {'; '.join(map(str, self.reasons))}" if self.reasons else str(self.verdict)


def deny(*reasons: Reason) -> Decision:
    return Decision(Verdict.DENIED, reasons)


def accept(command: Command, limits: Sequence[Reason] = ()) -> Decision:
    return Decision(Verdict.LIMITED, tuple(limits), command) if limits else Decision(_PASSED, (), command)


def reason(code: str, message: str, *, asked: float | None = None, allowed: float | None = None) -> Reason:
    rule, remedy = RULES_AND_REMEDIES[code]
    return Reason(code=code, rule=rule, message=message, remedy=remedy, asked=asked, allowed=allowed)


RULES_AND_REMEDIES = {
    # What blocks engaging.
    "no_kit": ("BUS-1", "connect the powered kit's own bus at 500 kbit/s"),
    "unsupported_kit": ("BUS-2", "update the firmware, or correct the policy's kit and vehicles"),
    "unlicensed": ("ENG-2", "wait for the licence frames, or install the kit's base licence"),
    "unknown_value": ("BUS-4", "wait until the car reports it"),
    "driver_on_pedal": ("ENG-2", "take your foot off the pedals"),
    "driver_on_wheel": ("ENG-2", "let the wheel rest"),
    "cancel_button": ("ENG-2", "let go of the button"),
    "door_open": ("ENG-2", "close it"),
    "driver_unbuckled": ("ENG-2", "buckle the driver's seat belt"),
    "parking_brake": ("ENG-2", "release the parking brake"),
    "too_fast": ("ENG-2", "slow down"),
    "releasing": ("ENG-7", "try again in a moment"),
    "stale_request": ("ENG-8", "tie engage to a person's action, and leave a second between requests"),
    "needs_reset": ("REA-6", "call reset once the cause is gone"),
    "shutdown": ("REA-10", "start a new supervisor"),
    "engage_overdue": ("ENG-4", "see which module did not confirm, and engage again"),
    "refused_by_chart": ("ENG-1", "see the conditions in the statecharts"),
    # Faults.
    "module_fault": ("REA-5", "mend the fault"),
    "report_timeout": ("REA-5", "check the module's power and wiring"),
    "watchdog_event": ("WDC-1", "only the wheel's left OK button or a power cycle of the kit clears it"),
    "second_commander": ("BUS-6", "stop the other program, or put it behind the gateway"),
    "bus_failure": ("REA-5", "check the adapter, its cable and the bus's termination"),
    "audit_lost": ("REA-4", "free or replace the log's disk"),
    "runaway": ("CAR-3", "take over with the brake pedal, and have the throttle checked or calibrated"),
    "weak_brake": ("CAR-3", "take over with the brake pedal, and have the brake checked or calibrated"),
    "external_braking": (
        "CAR-7",
        "release the external brake input, or wait for the car's own braking to end",
    ),
    "heartbeat_lost": ("REA-12", "start what sends this heartbeat, or release the remote stop"),
    "internal_error": ("REA-9", "restart the supervisor, and report the error in its log"),
    # What limits or denies a command.
    "invalid_command": ("BUS-4", "build commands with their constructors"),
    "not_engaged": ("ENG-1", "engage first"),
    "axis_not_granted": ("LIM-8", "use a policy that allows this command"),
    "stop_in_progress": ("REA-4", "engage again to drive on"),
    "stop_latched": ("REA-4", "let the driver take over, or call reset first"),
    "steering_angle": ("LIM-1", "ask for less steering"),
    "lateral_accel": ("LIM-1", "slow down, or ask for less steering"),
    "steering_rate": ("LIM-2", "change the angle more gradually"),
    "brake_saturated": ("LIM-4", "ask for less braking"),
    "throttle_limit": ("LIM-5", "ask for less throttle"),
    "accel_limit": ("CAR-6", "ask for less acceleration, or raise it more gradually"),
    "stability_control": ("CAR-7", "wait until the car has its grip back"),
    "cabin_open": ("CAR-8", "close the doors, buckle the driver's belt and release the parking brake"),
    "wrong_gear": ("CAR-9", "ask for the gear again, or for the one that the car is in"),
    "throttle_while_braking": ("LIM-5", "release the brake first"),
    "speed_limit": ("LIM-5", "stay under the policy's speed limit"),
    "shift_in_progress": ("LIM-6", "wait for the shift's outcome"),
    "shift_while_moving": ("LIM-6", "stop the car first"),
    "shift_without_brake": ("LIM-6", "brake by wire, and wait for the report to show it"),
    "shift_not_ready": ("LIM-6", "try again in a moment"),
    "ulc_shift_not_allowed": ("LIM-9", "allow it in the policy's ulc section"),
    "rule_limited": ("LIM-10", "see the program's rule"),
    "rule_denied": ("LIM-10", "see the program's rule"),
    "rule_failed": ("LIM-10", "mend the program's rule"),
    # Warnings on a request that passed.
    "watchdog_will_brake": ("WDC-3", "take over with a pedal, then press the wheel's left OK button"),
    "watchdog_stays_armed": ("WDC-4", "shift to Park, and cycle the kit's power before driving by hand"),
    "wheel_turned": ("ENG-9", "straighten the wheel before pulling away"),
    "no_way_to_chime": ("REA-8", "sound an alarm of your own"),
    "no_brake_to_stop_with": ("LIM-11", "the driver must stop the car"),
}
