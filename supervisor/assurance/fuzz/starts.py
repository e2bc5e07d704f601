"""How a scenario begins: which car, how fast, and under which policy."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...policy import Policy, PolicyError, load_policy, shipped_policies
from ...protocol import Gear, Platform
from ...sim import CarConfig
from ...sim.response import FULL_POWER_W_PER_KG, THROTTLE_GAIN_MPS2
from .actions import StackName
from .choices import Choices
from .plays import PLAYS, Play, fits_a_stack

# Either side of each version at which the protocol changes, and one that is refused.
FIRMWARE = {
    Platform.FORD_CD4: ("2.3.0", "2.3.0", "2.3.0", "2.1.0", "2.5.0", "2.5.3", "2.6.0"),
    Platform.FORD_U6: ("0.0.2", "1.0.3", "1.1.0"),
}
ANY_SLOPE = (*[0.0] * 8, 0.4, -0.4, 1.0, -1.0)
# Under a slower policy, a share is one of this, so that a car that is meant to move clearly does.
SLOW_POLICY_TOP_MPS = 20.0
TOO_FAST_BY_MPS = 1.0
STEEPEST, STEEPEST_WITHOUT_PEDALS = 0.2, 0.08
# No rule depends on these, and they cost time, so they are mostly left off the bus.
UNREAD_REPORTS = (
    *("wheel_positions", "throttle_info", "angular_rates", "tire_pressures", "fuel_level", "surround"),
    *("gps_position", "gps_time", "gps_motion"),
)
CHOOSABLE_REACTIONS = (
    *("client_timeout", "steering_excess", "audit_lost", "module_fault", "report_timeout"),
    *("unexplained_disable", "wheel_not_following", "second_commander", "bus_failure"),
    *("cabin_open", "external_braking"),
)


def draw_car(draw: Choices, policy: Policy, play: Play) -> CarConfig:
    makes = [CarConfig.mkz] * 4 + [CarConfig.fusion, CarConfig.mondeo] if policy.vehicles.ford_cd4 else []
    makes += [CarConfig.aviator] * 2 if policy.vehicles.ford_u6 else []
    makes += [CarConfig.f150] * 2 if policy.vehicles.ford_p5 else []
    makes += [CarConfig.transit_connect] * 2 if policy.vehicles.ford_c1 else []
    fitting = [make for make in makes if policy.kit.brake in ("auto", make().brake_kind)]
    make = draw.one_of(fitting or [CarConfig.mkz])
    platform = make().platform
    firmware = draw.one_of(FIRMWARE.get(platform, [str(make().steering_firmware)]))
    if isinstance(policy.kit.alert_bit, bool) and policy.kit.alert_bit and platform is Platform.FORD_CD4:
        firmware = "2.5.0"  # The policy vouches for the bit.
    pinned = policy.kit.steering_firmware
    settings: dict[str, Any] = {
        "steering_firmware": firmware if pinned == "auto" else pinned,
        **(
            {"missing_reports": UNREAD_REPORTS}
            if draw.chance(0.9 if play.slopes else 0.4)
            else {"full_bus": False}
        ),
        "steering_report_period_s": 0.01 if draw.chance(0.1) else 0.02,
        "watchdog_trips_on_disable": policy.watchdog.trips_on_disable is not False,
    }
    if draw.chance(0.02):
        settings |= {"full_bus": True, "missing_reports": ()}
    settings |= draw.deal("cars", play.cars)
    car = calibrated(make(**draw_motion(draw, policy, play) | settings), policy)
    brake, throttle = (draw.pick(1.0, 1.0, 0.75, 1.25) for _ in range(2))
    strengths: dict[str, Any] = {
        "brake_strength": car.brake_strength * brake,
        "throttle_strength": car.throttle_strength * throttle,
    }
    noise = draw.pick(0.0, 0.0, 1.0)
    slope = draw.deal(f"slopes {PLAYS[play].__name__}", play.slopes or ANY_SLOPE)
    grade = slope * (STEEPEST if policy.axes.pedals == "direct" else STEEPEST_WITHOUT_PEDALS)
    return replace(car, **strengths, grade=grade, noise=noise, seed=draw.one_of(range(1000)) if noise else 0)


def calibrated(car: CarConfig, policy: Policy) -> CarConfig:
    """The car, made just as the policy describes it."""
    brake, throttle = policy.brake, policy.throttle
    if vehicle := getattr(policy.vehicles, car.platform):
        car = replace(car, **vehicle.model_dump())
    return replace(
        car,
        brake_nm_per_mps2=brake.torque_nm_per_mps2,
        brake_strength=brake.response,
        brake_lag_s=brake.lag_s,
        throttle_strength=min(
            throttle.full_accel_mps2 / THROTTLE_GAIN_MPS2, throttle.full_power_w_per_kg / FULL_POWER_W_PER_KG
        ),
        throttle_lag_s=throttle.lag_s,
    )


def draw_motion(draw: Choices, policy: Policy, play: Play) -> dict[str, Any]:
    top_mps = min(policy.engage.max_speed_mps, policy.speed.max_mps)
    reverse_mps = min(top_mps, policy.speed.max_reverse_mps)
    share = draw.deal(f"speeds {PLAYS[play].__name__}", play.speeds)
    if share is None:
        gear, speed_mps = Gear.PARK, 0.0
    elif share < 0:
        gear, speed_mps = Gear.REVERSE, share * reverse_mps
    elif share > 1:
        gear, speed_mps = Gear.DRIVE, top_mps + TOO_FAST_BY_MPS
    else:
        gear, speed_mps = Gear.DRIVE, max(share * top_mps, min(0.9 * top_mps, share * SLOW_POLICY_TOP_MPS))
    if gear is Gear.DRIVE and draw.chance(0.15):
        gear = Gear.LOW
    turned_deg = draw.pick(1, -1) * (3.0 if abs(speed_mps) > 5 or play.slopes else 200.0)
    return {
        "gear": gear,
        "speed_mps": round(speed_mps, 2) if abs(speed_mps) > 0.01 else 0.0,
        "wheel_angle_deg": draw.pick(0.0, turned_deg),
    }


def draw_stack(draw: Choices, policy: Policy, play: Play) -> StackName | None:
    """Mostly none: the client calls the supervisor itself."""
    if not (play.needs_a_stack or (fits_a_stack(policy) and draw.chance(0.06))):
        return None
    return "apollo" if not policy.uses_ulc and draw.chance(0.2) else "vendor"


def draw_policy(draw: Choices) -> Policy:
    """A shipped policy, or one with changes of every kind."""
    base = load_policy(draw.one_of(shipped_policies()))
    if draw.chance(0.25):
        return base
    changed: dict[str, Any] = base.model_dump() | {"name": "random"}
    for section, key, value in _draw_changes(draw):
        candidate = changed | {section: changed[section] | {key: value}}
        with suppress(PolicyError):  # It may contradict the rest.
            load_policy(candidate)
            changed = candidate
    return load_policy(changed)


def _draw_changes(draw: Choices) -> list[tuple[str, str, object]]:
    options: dict[str, tuple[object, ...]] = {
        "axes.steering": ("direct", "ulc", "none"),
        "axes.pedals": ("direct", "ulc", "none"),
        "axes.brake_cancels": (False, True),
        "engage.max_speed_mps": (3.0, 15.0, 45.0),
        "engage.require_doors_closed": (False,),
        "engage.require_driver_belt": (False,),
        "engage.require_parking_brake_off": (False,),
        "speed.max_mps": (2.0, 12.0, 45.0),
        "speed.max_reverse_mps": (0.5, 7.0),
        "steering.max_angle_deg": (45.0, 200.0),
        "steering.max_rate_degps": (20.0, 150.0, 1000.0),
        "steering.max_lateral_accel_mps2": (1.0, 4.5, 8.0),
        "steering.max_lateral_jerk_mps3": (1.0, 20.0),
        "steering.excess_ratio": (1.1, 3.0),
        "steering.excess_s": (0.3, 0.6),
        "steering.following_s": (0.5, 1.0),
        "steering.quiet": (True,),
        "brake.max_decel_mps2": (4.0, 6.0),
        "brake.stop_decel_mps2": (1.0, 3.5, 6.0),
        "brake.hold_decel_mps2": (1.0, 4.0),
        "brake.torque_nm_per_mps2": (450.0, 900.0),
        "brake.emergency_decel_mps2": (3.5, 8.0),
        "brake.response": (0.8, 1.2),
        "engage.chime_on_disengage": (False,),
        "heartbeats.remote": ({"timeout_s": 0.1}, {"timeout_s": 0.5}),
        "speed.max_roll_back_m": (0.1, 1.0),
        "throttle.max_accel_mps2": (0.8, 3.0),
        "throttle.max_jerk_mps3": (0.5, 10.0),
        "throttle.max_fraction": (0.0, 0.1, 1.0),
        "shift.allowed": (False, True),
        "shift.confirm_s": (0.7,),
        "turn_signal.allowed": (False,),
        "turn_signal.confirm_s": (0.2,),
        "ulc.max_decel_mps2": (1.0, 4.0),
        "ulc.allow_shift": (False, True),
        "ulc.allow_leave_park": (False, True),
        "timing.command_timeout_s": (0.06, 0.5),
        "timing.report_timeout_s": (0.06, 0.2),
        "timing.slow_report_timeout_s": (0.12, 0.5),
        "timing.engage_deadline_s": (0.2, 1.0),
        "timing.loop_stall_s": (0.04, 0.099),
        "watchdog.trips_on_disable": (False, True),
        "watchdog.count": (False, True),
        **{f"reactions.{cause}": ("stop", "release") for cause in CHOOSABLE_REACTIONS},
    }
    chosen = [name for name in options if draw.chance(0.4 if name.startswith(("axes", "reactions")) else 0.2)]
    return [(name.partition(".")[0], name.partition(".")[2], draw.one_of(options[name])) for name in chosen]
