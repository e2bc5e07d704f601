"""Lists everything that stands in the way of engaging, each with its remedy. ENG-2."""

from collections.abc import Iterator

from ...policy import Policy, Reason
from ...policy.decision import reason
from ..sending.sent import Sent
from ..sensing.beliefs import Beliefs
from .faults import present_faults
from .findings import Findings, open_cabin
from .inputs import MAX_ENGAGE_TORQUE_NM, MODULES
from .states import States

# The steering datasheet's condition for engaging.
MAX_ENGAGE_WHEEL_RATE_DEGPS = 50.0
# Two reports: after this long, an EN in a report no longer answers a frame of the last engagement.
RELEASE_SETTLE_S = 0.05


def blockers(
    policy: Policy, beliefs: Beliefs, states: States, findings: Findings, sent: Sent
) -> tuple[Reason, ...]:
    if states.mode in ("engaging", "engaged"):
        return ()
    found = [*present_faults(beliefs, states, findings), *_supervisor_is_busy(beliefs, states, sent)]
    if refusal := beliefs.kit.refusal:
        found.insert(0, refusal)
    elif states.mode == "offline":
        missing = beliefs.vehicle.missing_reports(beliefs.now)
        found.insert(0, reason("no_kit", f"no report from: {', '.join(missing)}"))
    else:
        found += [*_licence(beliefs), *_motion(policy, beliefs), *_driver_on_wheel(beliefs, states)]
        found += [*_driver_on_pedals(policy, beliefs), *_cabin(policy, beliefs)]
    return tuple(found)


def _supervisor_is_busy(beliefs: Beliefs, states: States, sent: Sent) -> Iterator[Reason]:
    now = beliefs.now
    if states.shutting_down:
        yield reason("shutdown", "the supervisor is shutting down")
    if states.holds("latch.latched"):
        yield reason("needs_reset", f"a {states.of['latch']} is latched")
    if states.of["takeover"] == "repeating":
        yield reason("stale_request", "engage has been called without a pause since the driver took over")
    still_enabled = [name for name in MODULES if _is_enabled_untold(beliefs, states, name)]
    just_released = not states.active and now - sent.enabled_at < RELEASE_SETTLE_S
    if still_enabled:
        yield reason("releasing", f"still enabled: {', '.join(still_enabled)}")
    elif just_released or states.yielded_at == now or states.holds("system.chime_under_way"):
        yield reason("releasing", "a release or a stop has only just begun")


def _is_enabled_untold(beliefs: Beliefs, states: States, module: str) -> bool:
    report = getattr(beliefs.vehicle, module).fresh(beliefs.now)
    is_ours = states.of[module] != "unused"
    # The ULC has one enable for both pedals, so its hold keeps the throttle enabled too.
    is_told = states.holds(f"{module}.enable") or (module == "throttle" and states.holds("ulc.pedals"))
    return is_ours and report is not None and report.enabled and not is_told


def _licence(beliefs: Beliefs) -> Iterator[Reason]:
    if not beliefs.kit.licensed:
        yield reason("unlicensed", "the kit has not reported a valid base licence")


def _motion(policy: Policy, beliefs: Beliefs) -> Iterator[Reason]:
    speed_mps = beliefs.vehicle.speed_mps(beliefs.now)
    limit_mps = min(policy.engage.max_speed_mps, beliefs.vehicle.speed_limit_mps(beliefs.now))
    if speed_mps is None:
        yield reason("unknown_value", "the speed is unknown")
    elif speed_mps > limit_mps:
        message = f"{speed_mps:.1f} m/s is above the {limit_mps:g} m/s allowed for engaging"
        yield reason("too_fast", message, asked=speed_mps, allowed=limit_mps)
    if beliefs.vehicle.current_gear(beliefs.now) is None:
        yield reason("unknown_value", "the gear is unknown")


def _driver_on_wheel(beliefs: Beliefs, states: States) -> Iterator[Reason]:
    # While the module is enabled it turns the wheel itself, and a hand shows as an override.
    if states.of["steering"] in ("unused", "enabled"):
        return
    report, rate_degps = beliefs.vehicle.steering.fresh(beliefs.now), beliefs.vehicle.wheel_rate_degps()
    if report is None or report.angle_deg is None or report.torque_nm is None or rate_degps is None:
        yield reason("unknown_value", "the steering wheel's angle, torque or speed is unknown")
    elif abs(report.torque_nm) >= MAX_ENGAGE_TORQUE_NM:
        yield reason("driver_on_wheel", f"{abs(report.torque_nm):.1f} Nm on the steering wheel")
    elif abs(rate_degps) >= MAX_ENGAGE_WHEEL_RATE_DEGPS:
        yield reason("driver_on_wheel", f"the steering wheel is turning at {abs(rate_degps):.0f} deg/s")
    elif states.settings["steering_by_ulc"]:
        # The ULC's own limit would pull the wheel in at once, whatever we slew.
        limit_deg = beliefs.envelope.max_angle_deg(beliefs.vehicle.speed_mps(beliefs.now) or 0.0)
        if abs(report.angle_deg) > limit_deg:
            yield reason("lateral_accel", f"the ULC can hold the wheel at {limit_deg:.0f} deg at most")


def _driver_on_pedals(policy: Policy, beliefs: Beliefs) -> Iterator[Reason]:
    """LIM-11. With the driver on the pedals by policy, only a brake that would cancel at once blocks."""
    axes = policy.axes
    ours = axes.pedals != "none"
    for pedal, matters in (("brake", ours or axes.brake_cancels), ("throttle", ours)):
        report = getattr(beliefs.vehicle, pedal).fresh(beliefs.now)
        if matters and report is not None and report.driver:
            yield reason("driver_on_pedal", f"the driver is on the {pedal}")


def _cabin(policy: Policy, beliefs: Beliefs) -> Iterator[Reason]:
    rules, vehicle, now = policy.engage, beliefs.vehicle, beliefs.now
    if vehicle.cancel_pressed(now):
        yield reason("cancel_button", "a cancel button is pressed")
    yield from open_cabin(policy, vehicle.misc.fresh(now), vehicle.brake_info.fresh(now))
    if rules.require_parking_brake_off and vehicle.brake_info.fresh(now) is None:
        yield reason("unknown_value", "the parking brake's state (0x074) is unknown")
