"""Sorts each received frame to the belief that it informs. BUS-3, BUS-5."""

import math
from collections.abc import Callable
from functools import lru_cache

import can

from ...policy import Policy, VehicleState
from ...policy.advice import warnings_for
from ...policy.limits import BrakeScale, Envelope, ThrottleScale
from ...protocol import COMMAND_IDS, Id, LicenceFeature, LicenceVin, Version, decode_data, throttle_fraction
from ..events import Events
from .kit import Identity, Kit
from .other_commanders import OtherCommanders
from .report import NEVER
from .response import Response
from .vehicle import Vehicle

KIT_LOST_S = 2.0

NO_NEWS = None
NEWS: tuple[str, ...] = ()

# Looking up an enum's member is slow.
_STEERING, _GEAR, _MISC = int(Id.STEERING_REPORT), int(Id.GEAR_REPORT), int(Id.MISC_REPORT)
_LICENCE, _VERSION = int(Id.LICENCE), int(Id.VERSION)

# The same dozen frames repeat for ever, and read alike in every dialect.
_decode_identity = lru_cache(maxsize=64)(decode_data)


class Beliefs:
    # Both need the kit's geometry and brake kind, so they exist once it is identified, and not before.
    envelope: Envelope
    brake_scale: BrakeScale

    def __init__(self, policy: Policy, events: Events, is_echo: Callable[[int, bytes, float], bool]) -> None:
        self._policy = policy
        self._has_pedals = policy.axes.pedals != "none"
        self._events = events
        self._is_echo = is_echo
        self.now = NEVER
        self.kit = Kit(policy)
        self.vehicle = Vehicle(policy)
        self.throttle_scale = ThrottleScale(policy.throttle)
        self.response = Response(policy, self.throttle_scale)
        self.heartbeat_at = dict.fromkeys(policy.heartbeats, NEVER)
        self.other_commanders = OtherCommanders()
        self.problems: dict[str, str] = {}
        """What went wrong outside the kit, by cause, with its description."""
        self.ids = frozenset(
            {
                *self.vehicle.reports,
                *map(int, COMMAND_IDS),
                *self.vehicle.optional_reports,
                _LICENCE,
                _VERSION,
            }
        )
        """No other frame can change anything once the kit is identified."""
        self._refusal_logged: str | None = None
        self._refusal_checked_at: float | None = None

    def set_time(self, now: float) -> None:
        if not math.isfinite(now):
            raise ValueError(f"the time must be finite, not {now}")
        if now > self.now:
            self.now = now

    def set_problem(self, problem: str, description: str | None) -> None:
        if description is None:
            self.problems.pop(problem, None)
        else:
            self.problems[problem] = description

    def hear_heartbeat(self, name: str) -> None:
        self.heartbeat_at[name] = self.now

    def lost_heartbeats(self) -> list[str]:
        timeouts = self._policy.heartbeats
        return [name for name, at in self.heartbeat_at.items() if self.now - at >= timeouts[name].timeout_s]

    def follow_the_car(self) -> None:
        """Call once a period."""
        vehicle, now = self.vehicle, self.now
        if vehicle.steering.fresh(now) is None:
            vehicle.update_motion(None, now)
        brake, throttle = vehicle.brake.fresh(now), vehicle.throttle.fresh(now)
        if self.kit.identity is None or not self._has_pedals:
            return
        self.response.update(
            vehicle.motion,
            vehicle.heading(now),
            vehicle.gear_sign(now),
            (
                throttle_fraction(throttle.output) if throttle else 0.0,
                self.brake_scale.achieved_mps2(self.brake_scale.output_mps2(brake)) if brake else 0.0,
            ),
            vehicle.read_accelerometer(now),
            not vehicle.loses_grip(now),
            now,
        )

    def hear(self, frame: can.Message) -> tuple[str, ...] | None:
        """None if the charts can wait for the next period, else the pulses to step them with."""
        identifier = frame.arbitration_id
        if frame.is_error_frame or frame.is_remote_frame or frame.is_extended_id or frame.is_fd:
            return NO_NEWS
        data, vehicle = bytes(frame.data), self.vehicle
        if identifier in vehicle.optional_reports:
            optional = vehicle.optional_reports[identifier]
            if len(data) >= optional.length:
                optional.data, optional.at = data, self.now
            return NO_NEWS
        if identifier in vehicle.reports:
            return self._hear_report(identifier, data)
        if identifier not in self.ids:
            self.kit.other_ids.add(identifier)
            return NO_NEWS
        if identifier in (_LICENCE, _VERSION):
            return self._hear_identity(identifier, data)
        if self._is_echo(identifier, data, self.now):
            return NO_NEWS
        return NEWS if self.other_commanders.hear(identifier, data, vehicle.dialect, self.now) else NO_NEWS

    def _hear_report(self, identifier: int, data: bytes) -> tuple[str, ...] | None:
        vehicle = self.vehicle
        report = vehicle.reports[identifier]
        # Only firmware that is never engaged sends short reports.
        if len(data) < report.length:
            return NO_NEWS
        before = report.last
        changed = report.update(data, vehicle.dialect, self.now)
        if identifier == _STEERING:
            was_at_rest = vehicle.motion.at_rest
            vehicle.note_steering()
            changed |= was_at_rest != vehicle.motion.at_rest
        elif identifier == _GEAR and vehicle.note_gear(before):
            return ("driver_shift",)
        elif identifier == _MISC:
            vehicle.note_misc()
        return NEWS if changed else NO_NEWS

    def _hear_identity(self, identifier: int, data: bytes) -> tuple[str, ...] | None:
        kit, message = self.kit, _decode_identity(identifier, data)
        if (
            isinstance(message, Version)
            and message.module
            and kit.hear_version(message.module, message, self.now)
        ):
            facts = {name: str(value or "unknown") for name, value in message._asdict().items()}
            text = "{module} firmware {firmware} on {platform}".format(**facts)
            self._events.notice(self.now, "firmware", text, **facts)
            return NEWS
        if isinstance(message, LicenceFeature):
            kit.hear_licence(message)
        elif isinstance(message, LicenceVin) and kit.hear_vin(message):
            self._events.notice(self.now, "vin", "the VIN is known", vin=str(kit.vin))
        return NO_NEWS

    def review_kit(self) -> bool:
        """Forgets a kit that has gone, or takes up a new one and says so. Not while active. BUS-1, BUS-2."""
        kit = self.kit
        if kit.heard_at and self.now - max(self.vehicle.heard_at, *kit.heard_at.values()) >= KIT_LOST_S:
            kit.forget()
        is_new = kit.adopt()
        if is_new and kit.identity:
            self._take_up(kit.identity)
        self._log_refusal()
        return is_new

    def _take_up(self, identity: Identity) -> None:
        policy, geometry = self._policy, identity.geometry
        self.vehicle.set_dialect(identity.dialect)
        self.vehicle.motion.tyre_radius_m = geometry.tyre_radius_m
        if policy.axes.steering == "ulc":
            # LIM-9. The ULC is taken to turn a curvature into an angle by geometry alone.
            geometry = geometry.model_copy(update={"understeer_rad_per_mps2": 0.0})
        self.envelope = Envelope(policy.steering, geometry)
        self.brake_scale = BrakeScale(policy.brake, identity.dialect.brake_kind)
        self.response.take_up_brake(self.brake_scale)
        for warning in warnings_for(policy, identity.dialect.has_alert):
            self._events.notice(self.now, "policy_warning", warning)

    def _log_refusal(self) -> None:
        """Say why nothing is sent, but only once every module has had its turn to speak."""
        if self._refusal_checked_at is None:
            self._refusal_checked_at = self.now
        if self.now - self._refusal_checked_at < KIT_LOST_S:
            return
        self._refusal_checked_at = self.now
        refusal = self.kit.refusal
        if refusal and refusal.message != self._refusal_logged:
            self._events.warn(self.now, refusal)
        self._refusal_logged = refusal.message if refusal else None

    @property
    def has_alert(self) -> bool:
        """BUS-2. Once the version frames have changed, the bit may be a reserved one that nobody hears."""
        return self.vehicle.dialect.has_alert and not self.kit.in_doubt

    def vehicle_state(self) -> VehicleState:
        vehicle, now = self.vehicle, self.now
        steering, brake = vehicle.steering.fresh(now), vehicle.brake.fresh(now)
        throttle, misc = vehicle.throttle.fresh(now), vehicle.misc.fresh(now)
        angle_deg, position = vehicle.angle_deg(now), vehicle.position.fresh(now)
        if position is not None and not position.valid:
            position = None
        knows_brake = self.kit.identity is not None and vehicle.dialect.brake_kind is not None
        velocity_mps, rates = vehicle.velocity_mps(now), vehicle.gyroscope.fresh(now)
        return VehicleState(
            speed_mps=velocity_mps,
            accel_mps2=None
            if velocity_mps is None
            else vehicle.heading(now) * vehicle.motion.speeding_up_mps2 + 0.0,
            yaw_rate_radps=rates.yaw_radps if rates else None,
            wheel_angle_rad=None if angle_deg is None else math.radians(angle_deg),
            steering_torque_nm=steering.torque_nm if steering else None,
            brake_mps2=self.brake_scale.output_mps2(brake) if brake and knows_brake else None,
            throttle_fraction=throttle_fraction(throttle.output) if throttle else None,
            gear=vehicle.current_gear(now),
            turn_signal=misc.turn_signal if misc else None,
            latitude_deg=position.latitude_deg if position else None,
            longitude_deg=position.longitude_deg if position else None,
        )
