"""Defines what a policy says. The values live in `policies/`; the bounds here are the hardware's.

A key with a default here is newer than release 0.1.0, whose complete policies must still load.
"""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from ..protocol import (
    COMMAND_TIMEOUT_S,
    MAX_BRAKE_TORQUE_NM,
    MAX_DECEL_MPS2,
    MAX_WHEEL_ANGLE_DEG,
    MAX_WHEEL_RATE_DEGPS,
)

Owner = Literal["direct", "ulc", "none"]
Reaction = Literal["stop", "release"]
FirmwareText = Annotated[str, Field(pattern=r"^\d{1,5}\.\d{1,5}\.\d{1,5}$")]

ULC_MIN_LATERAL_ACCEL_MPS2 = 1.0
ULC_MAX_DECEL_MPS2 = 6.0
TYRE_RADII_M = {"ford_cd4": 0.328, "ford_u6": 0.38, "ford_p5": 0.39, "ford_c1": 0.31}


class ContradictionError(ValueError):
    """Keys that are each in range but cannot hold together. `keys` are their dotted names."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", strict=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class Axes(Section):
    steering: Owner
    """Who turns the wheel: the client's angles (direct), the kit's ULC, or the driver (none)."""
    pedals: Owner
    """Who works brake and throttle: the client's efforts (direct), the kit's ULC, or the driver (none)."""
    brake_cancels: bool
    """While the driver has the pedals, whether a touch of the brake disengages."""


class Kit(Section):
    brake: Literal["auto", "pedal_emulator", "acc_aeb"]
    """Pins the brake module's kind. A kit that reports the other kind is refused."""
    steering_firmware: Literal["auto"] | FirmwareText
    """Pins the steering firmware, such as "2.3.0". A kit that reports another is refused."""
    alert_bit: Literal["auto"] | bool
    """Whether the steering firmware sounds the chime on the ALERT bit."""
    signed_speed: Literal["auto"] | bool
    """Whether the steering report's speed is negative in reverse."""


class Vehicle(Section):
    wheelbase_m: float = Field(ge=2, le=5)
    """Distance between the axles."""
    steering_ratio: float = Field(ge=10, le=25)
    """Steering wheel angle per road wheel angle."""
    understeer_rad_per_mps2: float = Field(ge=0, le=0.02)
    """Extra road wheel angle per lateral acceleration. A larger value allows more steering at speed."""
    tyre_radius_m: float = Field(default=0.36, ge=0.2, le=0.6)
    """Rolling radius, which turns the wheel speeds into a second measure of the car's speed."""


class Vehicles(Section):
    ford_cd4: Vehicle | None
    """Lincoln MKZ, Ford Fusion and Mondeo. Null refuses the platform."""
    ford_u6: Vehicle | None
    """Lincoln Aviator. Null refuses the platform."""
    ford_p5: Vehicle | None = None
    """Ford F-150 of 2015-20, with the same keys. It comes in several lengths, so measure your own."""
    ford_c1: Vehicle | None = None
    """Ford Transit Connect, with the same keys. It comes in several lengths, so measure your own."""

    @model_validator(mode="before")
    @classmethod
    def _default_to_the_platforms_tyres(cls, vehicles: Any) -> Any:
        if not isinstance(vehicles, dict):
            return vehicles
        return vehicles | {
            platform: {"tyre_radius_m": radius_m} | vehicles[platform]
            for platform, radius_m in TYRE_RADII_M.items()
            if isinstance(vehicles.get(platform), dict)
        }


class Engage(Section):
    max_speed_mps: float = Field(ge=0, le=45)
    """No engagement above this speed, nor above speed.max_mps."""
    require_doors_closed: bool
    """All four doors, the hood and the trunk."""
    require_driver_belt: bool
    """The driver's seat belt is buckled."""
    require_parking_brake_off: bool
    """The parking brake is known to be off."""
    warn_angle_deg: float = Field(default=90.0, ge=10, le=MAX_WHEEL_ANGLE_DEG)
    """Engaging a car at rest with its wheel turned further than this passes with a warning."""
    request_pause_s: float = Field(default=1.0, ge=1, le=10)
    """After the driver has taken over, requests to engage that are closer than this count as one."""
    chime_on_disengage: bool = True
    """Whether the client's own disengage sounds the chime while the car is moving."""


class Speed(Section):
    max_mps: float = Field(gt=0, le=45)
    """The throttle eases off toward this speed, and the brake keeps it downhill. No higher ULC target."""
    max_reverse_mps: float = Field(gt=0, le=7)
    """The same, in reverse."""
    max_roll_back_m: float = Field(default=0.5, ge=0.1, le=3)
    """A car about to roll this far against its gear is stopped. Pulling away may take three times it."""


class Checks(Section):
    speed_tolerance_mps: float = Field(default=1.0, ge=0.2, le=5)
    """How far the reported speed may be from the wheel speeds, besides speed_tolerance_share."""
    speed_tolerance_share: float = Field(default=0.1, ge=0.02, le=0.3)
    """The part of that tolerance which grows with the speed. It covers an uncertain tyre radius."""
    speed_disagreement_s: float = Field(default=1.0, ge=0.2, le=5)
    """How long the speeds may disagree before that is a module_fault. Five times it if the wheels slip."""
    rest_s: float = Field(default=0.08, ge=0.06, le=1)
    """How long every source must show a standstill before the car counts as at rest."""
    throttle_tolerance: float = Field(default=0.04, ge=0.01, le=0.2)
    """How far the throttle module's output may be from its command, as a share of full throttle."""
    brake_tolerance_mps2: float = Field(default=0.3, ge=0.1, le=2)
    """How far the brake module's output may be from its command."""
    output_s: float = Field(default=0.1, ge=0.06, le=1)
    """How long a pedal's output may stay outside its tolerance."""
    accel_tolerance_mps2: float = Field(default=0.8, ge=0.3, le=3)
    """Acceleration this far beyond what the throttle explains is a runaway."""
    min_brake_share: float = Field(default=0.5, ge=0.1, le=0.7)
    """Clearly less than this share of the expected deceleration is a weak_brake."""
    response_s: float = Field(default=0.3, ge=0.1, le=2)
    """How long the car's response may stay wrong."""


class Steering(Section):
    max_angle_deg: float = Field(gt=0, le=MAX_WHEEL_ANGLE_DEG)
    """Largest steering wheel angle."""
    max_rate_degps: float = Field(ge=4, le=MAX_WHEEL_RATE_DEGPS)
    """Fastest steering wheel movement."""
    max_lateral_accel_mps2: float = Field(ge=0.1, le=10)
    """Narrows the angle as speed rises."""
    max_lateral_jerk_mps3: float = Field(ge=1, le=50)
    """Slows the wheel as speed rises."""
    excess_ratio: float = Field(gt=1, le=10)
    """Asking for this multiple of the lateral acceleration limit, for excess_s, is a steering_excess."""
    excess_s: float = Field(gt=0, le=10)
    """How long an excessive request is tolerated."""
    following_tolerance_deg: float = Field(ge=5, le=90)
    """How far the wheel may be from its command at low speed. The tolerance narrows with speed."""
    following_s: float = Field(ge=0.3, le=3)
    """How long the wheel may stay outside the tolerance without closing in: wheel_not_following."""
    quiet: bool
    """Sends QUIET, which silences the chime when the driver overrides."""


class Brake(Section):
    max_decel_mps2: float = Field(gt=0, le=MAX_DECEL_MPS2)
    """Harder requests saturate here."""
    stop_decel_mps2: float = Field(ge=0.5, le=MAX_DECEL_MPS2)
    """Deceleration of a controlled stop."""
    hold_decel_mps2: float = Field(ge=0.5, le=MAX_DECEL_MPS2)
    """The least effort that holds a car at rest. A slope, or a car that moves, raises it."""
    torque_nm_per_mps2: float = Field(ge=MAX_BRAKE_TORQUE_NM / MAX_DECEL_MPS2, le=1500)
    """Converts between brake torque and deceleration. Needs calibration."""
    response: float = Field(default=1.0, ge=0.3, le=2)
    """Achieved deceleration per commanded deceleration. Needs calibration."""
    lag_s: float = Field(default=0.5, ge=0.1, le=1.5)
    """How far the car's deceleration trails the command."""
    emergency_decel_mps2: float = Field(default=5.0, ge=0.5, le=MAX_DECEL_MPS2)
    """Deceleration of an emergency stop. Never less than stop_decel_mps2, nor more than max_decel_mps2."""
    deadband_mps2: float = Field(default=0.02, ge=0, le=0.2)
    """A brake request up to this does not keep the throttle shut."""


class Throttle(Section):
    max_fraction: float = Field(ge=0, le=1)
    """Largest share of full throttle."""
    max_accel_mps2: float = Field(default=2.0, ge=0.3, le=6)
    """The throttle is held back so that the car's measured acceleration stays under this."""
    max_jerk_mps3: float = Field(default=2.5, ge=0.5, le=50)
    """How fast the throttle may raise the acceleration."""
    full_accel_mps2: float = Field(default=17.0, ge=1, le=40)
    """Acceleration per unit of throttle, for a light throttle at low speed. Needs calibration."""
    full_power_w_per_kg: float = Field(default=50.0, ge=10, le=400)
    """Divided by the speed, it replaces full_accel_mps2 once it is the smaller. Needs calibration."""
    lag_s: float = Field(default=0.7, ge=0.1, le=1.5)
    """How far the car's acceleration trails the command."""


class Shift(Section):
    allowed: bool
    """Whether Shift commands are accepted. They also need direct pedals."""
    min_brake_mps2: float = Field(gt=0, le=MAX_DECEL_MPS2)
    """By-wire braking that the brake report must show before a shift."""
    confirm_s: float = Field(ge=0.5, le=10)
    """How long a shift may stay pending."""


class TurnSignal(Section):
    allowed: bool
    """Whether TurnSignal commands are accepted."""
    confirm_s: float = Field(ge=0.2, le=5)
    """How long the report may take to show the signal."""


class Ulc(Section):
    max_accel_mps2: float = Field(ge=0.3, le=3)
    """The ULC's acceleration limit."""
    max_decel_mps2: float = Field(ge=0.3, le=ULC_MAX_DECEL_MPS2)
    """The ULC's deceleration limit."""
    allow_shift: bool
    """Whether the ULC may change between Drive and Reverse."""
    allow_leave_park: bool
    """Whether the ULC may shift out of Park."""


class Timing(Section):
    command_timeout_s: float = Field(ge=0.04, le=1)
    """An axis without a command for this long is a client_timeout."""
    report_timeout_s: float = Field(ge=0.06, le=0.5)
    """A 20 ms report missing for this long is a report_timeout."""
    slow_report_timeout_s: float = Field(ge=0.12, le=1)
    """The same for the 50 ms reports: gear, and buttons and doors."""
    engage_deadline_s: float = Field(ge=0.1, le=2)
    """Every module confirms within this time, or all roll back."""
    loop_stall_s: float = Field(ge=0.04, lt=COMMAND_TIMEOUT_S)
    """A pause this long in the supervisor's own frames is a loop_stall. The modules give up at 0.1 s."""


class Watchdog(Section):
    count: bool
    """Arms the kit's watchdog counter at the first engagement. It stays armed until power is cycled."""
    trips_on_disable: bool | None
    """Whether the kit's "enabled to disabled" condition is configured on. Required when counting."""


class Reactions(Section):
    client_timeout: Reaction
    """An axis has had no fresh command."""
    steering_excess: Reaction
    """The client keeps asking for far too much steering."""
    audit_lost: Reaction
    """The audit log cannot be written."""
    cabin_open: Reaction = "stop"
    """The car moves with a door, the belt or the parking brake not as `engage` requires."""
    external_braking: Reaction = "stop"
    """The external brake input or the car's own emergency braking has acted."""
    module_fault: Reaction
    """A module reports a fault, or the car's signals cannot be trusted."""
    report_timeout: Reaction
    """A needed report is missing."""
    unexplained_disable: Reaction
    """A module dropped out with no override or fault to explain it."""
    wheel_not_following: Reaction
    """The steering wheel does not go where it is told."""
    second_commander: Reaction
    """Another node sends enabled commands."""
    bus_failure: Reaction
    """The CAN interface has failed."""
    watchdog_event: Literal["release"]
    """The kit ignores every command after a watchdog event, so there is no brake to stop with."""
    loop_stall: Literal["release"]
    """The modules have timed out, or are about to, so there is no brake to stop with."""


class Heartbeat(Section):
    timeout_s: float = Field(ge=0.05, le=60)
    """How long this heartbeat may pause."""


class _Heartbeats(dict[str, Heartbeat]):
    """Hashable, as the rest of a policy is."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


HeartbeatName = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]
Heartbeats = Annotated[dict[HeartbeatName, Heartbeat], Field(max_length=16), AfterValidator(_Heartbeats)]


class Audit(Section):
    record_position: bool
    """Whether GPS positions are written to the audit log."""
    record_vin: bool
    """Whether the VIN is written to the audit log."""
    rotate_mb: float = Field(ge=0.01, le=4000)
    """A log continues in a new file at this size."""


class Gateway(Section):
    forward_ids: tuple[Annotated[int, Field(ge=0, le=0x7FF)], ...] = Field(strict=False, max_length=64)
    """Other CAN ids that the gateway passes from the client to the car. By-wire ids cannot be listed."""


class Policy(Section):
    """A complete policy, with every `extends` resolved. Get one from `load_policy`."""

    format_version: Literal[1]
    """The version of the policy format."""
    name: str = Field(min_length=1, max_length=100)
    """Shown in logs and reports."""
    axes: Axes
    kit: Kit
    vehicles: Vehicles
    engage: Engage
    speed: Speed
    steering: Steering
    brake: Brake
    throttle: Throttle
    checks: Checks = Checks()
    shift: Shift
    turn_signal: TurnSignal
    ulc: Ulc
    timing: Timing
    watchdog: Watchdog
    reactions: Reactions
    heartbeats: Heartbeats = Field(default_factory=_Heartbeats)
    """By name. A missing one blocks engaging, and stops an engaged car."""
    audit: Audit
    gateway: Gateway

    @property
    def uses_ulc(self) -> bool:
        return "ulc" in (self.axes.steering, self.axes.pedals)

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> "Policy":
        axes, brake, timing, watchdog = self.axes, self.brake, self.timing, self.watchdog
        contradictions: list[tuple[bool, str, tuple[str, ...]]] = [
            (
                axes.steering == axes.pedals == "none",
                "no axis is commanded; give steering or pedals to direct or ulc",
                ("axes.steering", "axes.pedals"),
            ),
            (
                watchdog.count and self.uses_ulc,
                "the ULC's frames carry no counter; turn watchdog.count off or use direct axes",
                ("watchdog.count", "axes.steering", "axes.pedals"),
            ),
            (
                watchdog.count and watchdog.trips_on_disable is None,
                "a policy that counts must set watchdog.trips_on_disable to match the kit's configuration",
                ("watchdog.count", "watchdog.trips_on_disable"),
            ),
            (
                brake.stop_decel_mps2 > brake.max_decel_mps2,
                "a stop would brake harder than brake.max_decel_mps2; lower brake.stop_decel_mps2",
                ("brake.stop_decel_mps2", "brake.max_decel_mps2"),
            ),
            (
                brake.hold_decel_mps2 > brake.max_decel_mps2,
                "the hold would brake harder than brake.max_decel_mps2; lower brake.hold_decel_mps2",
                ("brake.hold_decel_mps2", "brake.max_decel_mps2"),
            ),
            (
                self.shift.min_brake_mps2 >= brake.hold_decel_mps2,
                "the holding brake would never allow a shift; lower shift.min_brake_mps2",
                ("shift.min_brake_mps2", "brake.hold_decel_mps2"),
            ),
            (
                axes.pedals == "ulc" and brake.stop_decel_mps2 > ULC_MAX_DECEL_MPS2,
                f"the ULC brakes at {ULC_MAX_DECEL_MPS2} m/s² at most; lower brake.stop_decel_mps2",
                ("brake.stop_decel_mps2", "axes.pedals"),
            ),
            (
                axes.pedals == "ulc" and self.ulc.max_decel_mps2 > brake.max_decel_mps2,
                "the ULC would brake harder than brake.max_decel_mps2; lower ulc.max_decel_mps2",
                ("ulc.max_decel_mps2", "brake.max_decel_mps2"),
            ),
            (
                axes.steering == "ulc" and self.steering.max_lateral_accel_mps2 < ULC_MIN_LATERAL_ACCEL_MPS2,
                f"the ULC accepts no lateral limit under {ULC_MIN_LATERAL_ACCEL_MPS2} m/s²; raise it",
                ("steering.max_lateral_accel_mps2", "axes.steering"),
            ),
            (
                self.ulc.allow_leave_park and not self.ulc.allow_shift,
                "leaving Park is a shift; turn ulc.allow_shift on or ulc.allow_leave_park off",
                ("ulc.allow_leave_park", "ulc.allow_shift"),
            ),
            (
                timing.engage_deadline_s < timing.report_timeout_s,
                "engaging would give up while a report is still on time; raise timing.engage_deadline_s",
                ("timing.engage_deadline_s", "timing.report_timeout_s"),
            ),
            (
                timing.slow_report_timeout_s < timing.report_timeout_s,
                "the slower reports would get the shorter timeout; raise timing.slow_report_timeout_s",
                ("timing.slow_report_timeout_s", "timing.report_timeout_s"),
            ),
            (
                self.steering.excess_s <= timing.command_timeout_s,
                "one command would count as a lasting excess; raise steering.excess_s",
                ("steering.excess_s", "timing.command_timeout_s"),
            ),
            (
                any(0x060 <= frame_id <= 0x07F for frame_id in self.gateway.forward_ids),
                "ids 0x060 to 0x07F would bypass the supervisor; take them out of gateway.forward_ids",
                ("gateway.forward_ids",),
            ),
        ]
        for contradicts, message, keys in contradictions:
            if contradicts:
                raise ContradictionError(message, *keys)
        return self
