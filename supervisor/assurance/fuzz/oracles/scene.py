"""Holds what the oracles judge by: the simulated car, the troubles, the client's log and the mode."""

from typing import Any, NoReturn

from ....core import Transition
from ....policy import Policy
from ....protocol import Gear, Platform, Side
from ....sim import SimulatedCar
from ....sim.chassis import DIRECTION
from ..finding import Finding
from ..troubles import IN_PLAIN_VIEW, NEVER, SETTLE_S, Names, Troubles
from .client_log import ClientLog
from .units import Units, sent_throttle

DRIVING = ("engaging", "engaged")
STOPPED = ("stopping", "holding")
ACTIVE = (*DRIVING, *STOPPED)
DRIVERS_CAUSES = ("driver_override", "driver_shift", "cancel_button")
SAMPLE_S = 0.02
SLACK_S = 1e-6
# Faster than this, a car is moving by anyone's measure. Noise and late reports cannot hide it.
MOVING_MPS = 0.5
# This long after the policy's own wait, a car stands by anyone's measure.
STANDS_AFTER_S = 0.6
GRAVITY_MPS2 = 9.81
# A foot that the brake module reports, though it may be too light for an override.
FELT_BRAKE_NM = 100.0
# A report of the cabin comes every 50 ms.
CABIN_SHOWS_AFTER_S = 0.1


class Scene:
    def __init__(self, policy: Policy, car: SimulatedCar) -> None:
        self.policy, self.car = policy, car
        self.units = Units(policy, car.config)
        self.troubles = Troubles()
        self.reports_direction = car.dialect.signed_speed or self.has_report("wheel_speeds")
        self.client = ClientLog(policy, car, self.units, self.reports_direction)
        axes = policy.axes
        owners = {"steering": axes.steering, "brake": axes.pedals, "throttle": axes.pedals}
        self.modules: dict[str, Any] = {n: getattr(car, n) for n, owner in owners.items() if owner != "none"}
        """The simulated modules that the policy commands."""
        needed = {"steering", *self.modules, "gear", "misc", *["brake"] * axes.brake_cancels}
        self.needed_reports = sorted(needed | {"ulc"} if policy.uses_ulc else needed)
        self.is_direct = axes.pedals == "direct"
        self.call = ""
        """The call to the supervisor that is being judged."""
        self.mode, self.mode_since = "offline", NEVER
        self.engaging_at = self.moved_at = self.stood_at = NEVER
        self.engage_called_at = NEVER
        """Accepted or not. While a call is being judged, it is the one before."""
        self.has_found_the_kit = self.was_engaged = self.may_exit = self.stack_is_enabled = False
        self._may_only_continue = self.has_resumed = False
        self.stop_cause: str | None = None
        """Why the client stopped driving, while the supervisor still has the car."""

    @property
    def now(self) -> float:
        return self.troubles.now

    def follow(self, change: Transition) -> None:
        self.mode, self.mode_since = change.target, self.now
        self.has_found_the_kit |= (change.source, change.target) == ("offline", "standby")
        if change.source in DRIVING and change.target in STOPPED:
            # Several causes may come at once, and the log names only one.
            is_in_doubt = (
                bool(self.told_brake_mps2 or self.client.is_braking) and not self.troubles.none_but()
            )
            reaction = self.reaction_to(change.cause)
            self._may_only_continue = reaction == "release" or (reaction is not None and is_in_doubt)
        if change.target == "engaging":
            self.engaging_at, self.was_engaged = self.now, False
            self.has_resumed = change.source in STOPPED
            self.client.begin_engagement(self.now, resumes=self.has_resumed)
        elif change.target == "engaged":
            self.was_engaged = True
        elif not self.active:
            self.client.side = Side.NONE
        self.stop_cause = (self.stop_cause or change.cause) if change.target in STOPPED else None

    def sample(self) -> None:
        if self.car.gear is self.client.gear:
            self.client.gear = None
        if self.car.gear is self.client.awaited_gear:
            self.client.awaited_gear = None
        if self.car.speed_mps:
            self.moved_at = self.now
        if self.speed_mps < MOVING_MPS:
            self.stood_at = self.now

    def fail(self, check: str, rule: str, message: str) -> NoReturn:
        raise Finding(check, rule, message, self.now)

    def reaction_to(self, cause: str | None) -> str | None:
        """What the policy has chosen, if it has a say."""
        return getattr(self.policy.reactions, cause or "", None)

    @property
    def releases_only_for_faults(self) -> bool:
        """Otherwise a second cause may end a part of a stop, with no change of mode to show it."""
        causes = ("client_timeout", "steering_excess", "audit_lost", "cabin_open")
        return "release" not in map(self.reaction_to, causes)

    def has_been_calm(self, but: Names = ()) -> bool:
        """Since just before this engagement began."""
        return self.troubles.none_but(but, self.now - self.engaging_at + SETTLE_S)

    def has_report(self, name: str) -> bool:
        """One of those that a kit may lack."""
        config = self.car.config
        return (config.full_bus or name == "brake_info") and name not in config.missing_reports

    def is_too_old(self, firmware: object) -> bool:
        is_heeded = (
            self.car.config.platform is Platform.FORD_CD4 and self.policy.kit.steering_firmware == "auto"
        )
        return is_heeded and str(firmware).startswith("1.")

    def is_free(self, clear_of_limit_mps: float = 2.5) -> bool:
        """In the gear that was asked for, going its way, and well below the speed limit."""
        gear = self.car.gear
        is_in_gear = (
            DIRECTION[gear] != 0
            and self.client.asked_gear in (None, gear)
            and not self.car.shifter.shifting_to
        )
        is_slow = self.speed_mps < self.speed_limit_mps - clear_of_limit_mps - 2 * self.slope_mps2
        return is_in_gear and is_slow and DIRECTION[gear] * self.car.speed_mps >= 0

    def silence_s(self, axis: str) -> float:
        """How long the client has left an axis without a command, in this engagement."""
        return self.now - max(self.client.commanded_at[axis], self.engaging_at)

    @property
    def longest_silence_s(self) -> float:
        return max(map(self.silence_s, self.client.commanded_at))

    @property
    def client_is_live(self) -> bool:
        """No axis is near its timeout."""
        return self.longest_silence_s < self.policy.timing.command_timeout_s / 2

    def widest_angle_deg(self, margin_mps: float) -> float:
        """The envelope of a supervisor that takes the car to be this much slower than it is."""
        return self.units.max_angle_deg(max(self.speed_mps - margin_mps, 0.0))

    @property
    def active(self) -> bool:
        return self.mode in ACTIVE

    @property
    def speed_mps(self) -> float:
        return abs(self.car.speed_mps)

    @property
    def decel_mps2(self) -> float:
        return -self.car.accel_mps2 if self.car.speed_mps >= 0 else self.car.accel_mps2

    @property
    def slope_mps2(self) -> float:
        """Uphill or down."""
        return GRAVITY_MPS2 * abs(self.car.grade)

    @property
    def stop_decel_mps2(self) -> float:
        """What the stop that is under way must achieve. It is 0 where braking is only being continued."""
        brake, asked_at = self.policy.brake, self.client.requested_at
        if self.mode != "stopping":
            return 0.0
        if asked_at.get("emergency_stop", NEVER) >= self.engaging_at:
            return max(brake.emergency_decel_mps2, brake.stop_decel_mps2)
        is_asked = max(asked_at.get(name, NEVER) for name in ("stop", "shutdown")) >= self.mode_since
        return 0.0 if self._may_only_continue and not is_asked else brake.stop_decel_mps2

    @property
    def open_cabin(self) -> str | None:
        rules = self.policy.engage
        required = {
            "cabin:door": rules.require_doors_closed,
            "cabin:belt": rules.require_driver_belt,
            "cabin:parking_brake": rules.require_parking_brake_off,
        }
        lasting = (name for name in required if self.troubles.lasted_s(name) >= CABIN_SHOWS_AFTER_S)
        found = next((name for name in lasting if required[name]), None)
        return found if found and self.troubles.none_but(IN_PLAIN_VIEW) else None

    @property
    def driver_brakes(self) -> bool:
        return self.car.driver.brake_torque_nm > FELT_BRAKE_NM

    @property
    def slows_by_acceleration(self) -> bool:
        """The client has for a while asked for a negative `Accelerate`, and the brake is on for it."""
        is_steady = self.now - max(self.client.accel_since, self.mode_since) > 3 * SAMPLE_S
        return (self.client.accel_mps2 or 0.0) < -1.5 and is_steady and self.told_brake_mps2 > 0.5

    @property
    def must_wait(self) -> bool:
        """For the gear that was last asked for, or at rest for the cabin."""
        awaited = self.client.awaited_gear
        awaits_gear = awaited is not None and awaited is self.client.asked_gear
        return awaits_gear or (self.stands and self.open_cabin is not None)

    @property
    def speed_limit_mps(self) -> float:
        limits = self.policy.speed
        return (
            min(limits.max_mps, limits.max_reverse_mps) if self.car.gear is Gear.REVERSE else limits.max_mps
        )

    @property
    def stands(self) -> bool:
        return (
            not self.car.speed_mps and self.now - self.moved_at >= STANDS_AFTER_S + self.policy.checks.rest_s
        )

    @property
    def is_parked(self) -> bool:
        return self.car.gear is Gear.PARK and self.speed_mps < MOVING_MPS

    @property
    def told_brake_mps2(self) -> float:
        """What the kit's brake module is obeying, by the policy's calibration."""
        return self.units.sent_brake_mps2(self.car.brake.command) if self.car.brake.enabled else 0.0

    @property
    def told_throttle(self) -> float:
        return sent_throttle(self.car.throttle.command) if self.car.throttle.enabled else 0.0

    @property
    def told_angle_deg(self) -> float | None:
        return self.car.steering.command.angle_deg if self.car.steering.enabled else None
