"""The commands and the limits that the kit's own controller is given."""

from math import inf, radians, tan

from ...policy.schema import Vehicle
from ...protocol import COMMAND_PERIOD_S, Id, UlcConfig
from .fields import mask
from .steering import AT_THE_WHEEL_DEG, JITTER_S, MARGIN, START_DEG, Track
from .view import SPEED_LASTS_S, BusView
from .violations import Excess, Verdicts

_SPEED_STEP_MPS = 0.0025
_YAW_STEP_RADPS = 2.5e-4
_CURVATURE_STEP_PER_M = 6.1e-6
_LIMIT_STEP_MPS2 = 0.05
# Slower than this, a yaw rate says little about the wheel, and no lateral limit is in reach.
_SLOWEST_MPS = 1.0
_DEFAULT_LATERAL_MPS2 = 4.0
_DEFAULT_DECEL_MPS2 = 1.5
# The kit forgets 0x077 after a second. The supervisor sends it every 200 ms.
_CONFIG_LASTS_S = 1.0025
_GUARDED_CONFIG_LASTS_S = 0.2525
_SMALLEST_CAR = Vehicle(wheelbase_m=2, steering_ratio=10, understeer_rad_per_mps2=0)


class UlcCommands:
    def __init__(self, view: BusView, verdicts: Verdicts, guarded: bool) -> None:
        self._view, self._verdicts, self._guarded = view, verdicts, guarded
        self._policy, self._stream = view.policy, view.streams["ulc"]
        self._speed_mask = mask(Id.ULC_COMMAND, "speed_mps")
        self._turn_mask = mask(Id.ULC_COMMAND, "yaw_rate_radps", "curvature_mode")
        self._speeds = view.codec.field(Id.ULC_COMMAND, lambda command: command.speed_mps)
        self._turns = view.codec.field(Id.ULC_COMMAND, lambda c: c.curvature_per_m or c.yaw_rate_radps or 0.0)
        self._track = Track()
        self._tracked: tuple[float, float] | None = None  # The last frame's speed, and its own unit in 1/m.
        self._config, self._configured_at_s = UlcConfig(), -inf
        self._stopping_at_s = self.excused_until_s = -inf

    def configure(self, time_s: float, config: UlcConfig) -> None:
        self._config, self._configured_at_s = config, time_s

    def judge(self, time_s: float, word: int, elapsed_s: float | None) -> None:
        command, limits = self._stream.message, self._policy.speed
        target_mps = self._speeds[word & self._speed_mask]
        limit_mps = limits.max_mps if target_mps > 0 else limits.max_reverse_mps
        if command.pedals and abs(target_mps) > limit_mps + _SPEED_STEP_MPS:
            message = f"the ULC was asked for {target_mps:.1f} m/s; the limit is {limit_mps:g}"
            self._verdicts.breach(time_s, "ulc_speed", message, Excess(target_mps, limit_mps, "m/s"))
        if not target_mps:
            self._stopping_at_s = time_s
        if elapsed_s is None or not command.steering:
            self._tracked = None
        if command.steering:
            self._judge_turn(time_s, self._turns[word & self._turn_mask], elapsed_s or COMMAND_PERIOD_S)
        self._judge_limits(time_s)

    def _judge_turn(self, time_s: float, turn: float, elapsed_s: float) -> None:
        """In curvature, which is what the wheel is turned to."""
        view, limits, track = self._view, self._policy.steering, self._track
        if not self._guarded and time_s - view.speed_at_s > SPEED_LASTS_S:
            self._verdicts.cannot_judge("the speed was not always known", "ulc_envelope", "ulc_rate")
            self._tracked = None
            return
        speed_mps, latest_mps = view.slower_speed_mps(), abs(view.speed_mps)
        if speed_mps < _SLOWEST_MPS:
            self._tracked = None
            return
        curvature, step = turn, _CURVATURE_STEP_PER_M
        if self._stream.message.curvature_per_m is None:
            # Reversing turns a yaw rate round, and older firmware gives no sign to the speed.
            reversing = view.speed_mps < 0 or view.flag("gear", "gear") == "reverse"
            curvature, step = turn / (-latest_mps if reversing else latest_mps), _YAW_STEP_RADPS / speed_mps
        if self._tracked is None:
            self._start(time_s, curvature)
        last_mps, last_step = self._tracked or (latest_mps, step)
        self._tracked, step, size = (latest_mps, step), max(step, last_step), abs(curvature)
        # The same yaw rate, or the same wheel angle, is another curvature at another speed.
        drift = size * ((max(latest_mps, last_mps) / min(speed_mps, last_mps)) ** 2 - 1)

        margin = 1.0 if self._guarded else MARGIN
        limit = margin * limits.max_lateral_accel_mps2 / speed_mps**2 + step + drift
        car = self._car()
        length_m = car.wheelbase_m + car.understeer_rad_per_mps2 * speed_mps**2
        # The jerk limit is a rate of the wheel's angle, and curvature goes with that angle's tangent.
        rate = margin * limits.max_lateral_jerk_mps3 / speed_mps**2 * (1 + (size * length_m) ** 2)
        wheel_rate = radians(limits.max_rate_degps) / car.steering_ratio / length_m
        way_back = min(rate, wheel_rate) * min(elapsed_s, COMMAND_PERIOD_S) / 4
        outside = track.outside(time_s, size, limit, way_back - drift)
        tolerance = 1.1 * step + (0.0 if self._guarded else rate * JITTER_S)
        lead = track.lead(curvature, rate * elapsed_s + drift)
        too_fast = lead > tolerance
        if lead > 0:  # A coarse unit's rounding stays in the lead until the command slows.
            self._tracked = latest_mps, step
        if not (outside or too_fast):
            return
        # The ULC goes by geometry alone, though a client may allow for understeer.
        if any(self._is_where_the_wheel_is(curvature, each) for each in (car.wheelbase_m, length_m)):
            track.follower = curvature
            if track.may_rest(time_s, is_enabled=bool(view.flag("steering", "enabled"))):
                return
            too_fast = False
        if outside:
            message = (
                f"the ULC was asked for {size * speed_mps**2:.1f} m/s² of lateral acceleration at "
                f"{speed_mps:.1f} m/s; the limit is {limits.max_lateral_accel_mps2:g}"
            )
            self._verdicts.breach(
                time_s,
                "ulc_envelope",
                message,
                Excess(size * speed_mps**2, limits.max_lateral_accel_mps2, "m/s²"),
            )
        if too_fast:
            message = (
                f"the ULC's turn changed faster than the {limits.max_lateral_jerk_mps3:g} m/s³ of "
                f"lateral jerk allowed, at {speed_mps:.1f} m/s"
            )
            self._verdicts.breach(time_s, "ulc_rate", message)

    def _car(self) -> Vehicle:
        vehicles = self._policy.vehicles
        car: Vehicle | None = getattr(vehicles, self._view.platform or "", None)
        return car or vehicles.ford_cd4 or vehicles.ford_u6 or _SMALLEST_CAR

    def _wheel_curvatures(self, length_m: float, slack_deg: float) -> list[float]:
        angle_deg, ratio = self._view.latest("steering").angle_deg, self._car().steering_ratio
        if angle_deg is None:
            return []
        return [tan(radians(angle_deg + side * slack_deg) / ratio) / length_m for side in (-1, 1)]

    def _is_where_the_wheel_is(self, curvature: float, length_m: float) -> bool:
        ends = self._wheel_curvatures(length_m, AT_THE_WHEEL_DEG)
        return bool(ends) and ends[0] <= curvature <= ends[1]

    def _start(self, time_s: float, curvature: float) -> None:
        """From anywhere between straight ahead and the tightest turn that the wheel's angle can mean."""
        timing = self._policy.timing
        ends = self._wheel_curvatures(self._car().wheelbase_m, START_DEG)
        if ends and not self._view.flag("steering", "enabled"):
            curvature = max(min(0.0, *ends), min(max(0.0, *ends), curvature))
        self._track.start(curvature, time_s + timing.engage_deadline_s + timing.command_timeout_s)
        self._track.allow(_YAW_STEP_RADPS)

    def _judge_limits(self, time_s: float) -> None:
        policy, command, config = self._policy, self._stream.message, self._config
        lasts_s = _GUARDED_CONFIG_LASTS_S if self._guarded else _CONFIG_LASTS_S
        if time_s - max(self._configured_at_s, self.excused_until_s) > lasts_s:
            if time_s - self._stream.enabled_at_s < (0.0025 if self._guarded else lasts_s):
                return
            config = UlcConfig()
        decel_mps2 = max(policy.ulc.max_decel_mps2, policy.brake.stop_decel_mps2)
        if time_s - self._stopping_at_s < lasts_s:  # A stop may be an emergency, or against a runaway.
            decel_mps2 = max(decel_mps2, policy.brake.max_decel_mps2)
        lateral_mps2 = policy.steering.max_lateral_accel_mps2
        for used, what, sent, default, limit in (
            (command.pedals, "acceleration", config.accel_mps2, 0.0, policy.ulc.max_accel_mps2),
            (command.pedals, "deceleration", config.decel_mps2, _DEFAULT_DECEL_MPS2, decel_mps2),
            (command.steering, "lateral", config.lateral_accel_mps2, _DEFAULT_LATERAL_MPS2, lateral_mps2),
        ):
            if used and sent is None and (self._guarded or default > limit):
                message = f"0x077 leaves the ULC's {what} limit to the kit; the policy's is {limit:g} m/s²"
                self._verdicts.breach(time_s, "ulc_limits", message)
            elif used and sent is not None and sent > max(limit, _LIMIT_STEP_MPS2) + 1e-9:
                message = f"0x077 sets the ULC's {what} limit to {sent:g} m/s²; the policy's is {limit:g}"
                self._verdicts.breach(time_s, "ulc_limits", message, Excess(sent, limit, "m/s²"))
