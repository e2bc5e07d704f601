"""Computes the charts' inputs. Each chart file says what its inputs mean; nothing is decided here."""

from collections.abc import Collection

from ...charts import Inputs
from ...policy import Policy
from ...protocol import Id, SteeringReport
from ..gating.efforts import Efforts
from ..gating.interlocks import brake_is_confirmed
from ..gating.targets import Targets
from ..sending.sent import Sent, is_parked
from ..sensing.beliefs import KIT_LOST_S, Beliefs
from ..sensing.report import NEVER
from ..sensing.vehicle import ModuleReport, ModuleReports
from .faults import external_braking, vehicle_faults
from .findings import Findings
from .states import States

MODULES = ("steering", "brake", "throttle")
# The steering datasheet's condition for engaging.
MAX_ENGAGE_TORQUE_NM = 1.5
# The module's 100 ms timeout, a report to show it, and some slack.
CHIME_DEADLINE_S = 0.15
CHIME_S = 1.0
# Five of the ULC's cycles.
ULC_RESUMES_S = 0.1
# Two gear reports: by then a REJECT that has not changed answers our command, and not an earlier one.
REJECT_SETTLE_S = 0.12

# Looking up an enum's member is slow.
_STEERING, _BRAKE = Id.STEERING_COMMAND, Id.BRAKE_COMMAND
_THROTTLE, _ULC = Id.THROTTLE_COMMAND, Id.ULC_COMMAND

SYSTEM_PULSES = (
    *("engage_requested", "disengage_requested", "stop_requested", "emergency_requested"),
    *("chime_requested", "reset_requested", "blocked", "driver_shift"),
)

Facts = dict[str, bool]


def read_inputs(
    policy: Policy,
    beliefs: Beliefs,
    states: States,
    findings: Findings,
    efforts: Efforts,
    targets: Targets,
    sent: Sent,
    pulses: Collection[str],
) -> Inputs:
    """`pulses` names the inputs that are true for this step only."""
    vehicle, now = beliefs.vehicle, beliefs.now
    reports = steering, brake, throttle = vehicle.module_reports(now)
    contested = beliefs.other_commanders.present(now)
    return {
        "watchdog": _watchdog(beliefs, states, reports),
        "steering": _steering(beliefs, states, sent, steering),
        "brake": _module(beliefs, states, sent, "brake", brake, brake is not None and brake.driver),
        "throttle": _module(
            beliefs, states, sent, "throttle", throttle, throttle is not None and throttle.driver
        ),
        "ulc": _ulc(policy, beliefs, states, sent),
        "system": {
            **{pulse: pulse in pulses for pulse in SYSTEM_PULSES},
            **_supervisor(policy, beliefs, states, targets, sent),
            **_car(policy, beliefs, states, findings),
            "is_braking": efforts.is_braking,
            "second_commander": bool(contested),
        },
        "authority": {"runaway": "runaway" in findings.found},
        "braking": {"emergency_requested": "emergency_requested" in pulses},
        "takeover": {
            "engage_requested": "engage_requested" in pulses,
            "requests_paused": now - states.engage_requested_at >= policy.engage.request_pause_s,
        },
        "departure": {
            "wrong_gear": targets.wanted_gear is not None,
            "cabin_open": bool(findings.open_cabin),
            "at_rest": vehicle.at_rest,
        },
        "chime": {
            "kit_chimed": _kit_chimed(beliefs, states, reports),
            "override_latched": vehicle.override_is_latched(),
            "has_alert": beliefs.has_alert,
            "in_gear": not vehicle.was_last_parked,
            # The kit may still complete a shift that we have given up on.
            "leaving_park": now < sent.may_leave_park_until or states.of["shift"] == "timed_out",
            "steering_contested": _STEERING in contested,
            "brake_contested": _BRAKE in contested,
            "throttle_contested": _THROTTLE in contested,
            "ulc_contested": _ULC in contested,
            "over": beliefs.now - states.entered_at["chime"] >= CHIME_S,
        },
        "shift": _shift(policy, beliefs, states, targets, sent, pulses),
        "turn_signal": _turn_signal(policy, beliefs, states, targets, sent, pulses),
    }


def _watchdog(beliefs: Beliefs, states: States, reports: ModuleReports) -> Facts:
    """WDC-1. Silence clears nothing: with no report at all, the event stands."""
    if not any(reports):
        return {"reports_event": states.holds("watchdog.fired"), "reports_braking": False}
    _, brake, _ = reports
    return {
        "reports_event": True in [report.watchdog_fault for report in reports if report],
        "reports_braking": brake is not None and brake.watchdog_braking,
    }


def _supervisor(policy: Policy, beliefs: Beliefs, states: States, targets: Targets, sent: Sent) -> Facts:
    """The system chart's inputs about the client and the supervisor itself."""
    now, active, mode, settings = beliefs.now, states.active, states.mode, states.settings
    stale = targets.stale_axes(now) if active else []
    return {
        "shutdown": states.shutting_down,
        "engage_overdue": mode == "engaging"
        and now - states.entered_at["system"] >= policy.timing.engage_deadline_s,
        "parked": is_parked(beliefs, sent),
        "client_timeout": mode == "engaged" and bool(stale),
        "steering_abandoned": "steering" in stale,
        "steering_excess": active and targets.steering.asks_too_much(now),
        "heartbeat_lost": bool(beliefs.lost_heartbeats()),
        "stop_is_audible": (settings["pedals_direct"] and not settings["counts"])
        or (settings["steering_direct"] and beliefs.has_alert),
        "loop_stall": active and now - sent.frames_at >= policy.timing.loop_stall_s,
        "audit_lost": "audit_lost" in beliefs.problems,
        "bus_failure": "bus_failure" in beliefs.problems,
        "internal_error": "internal_error" in beliefs.problems,
    }


def _car(policy: Policy, beliefs: Beliefs, states: States, findings: Findings) -> Facts:
    """The system chart's inputs about the car and its driver."""
    vehicle, now, found = beliefs.vehicle, beliefs.now, findings.found
    brake, is_silent = vehicle.brake.fresh(now), bool(vehicle.missing_reports(now))
    driver_has_pedals = policy.axes.pedals == "none" and policy.axes.brake_cancels
    speed_is_known = vehicle.speed_mps(now) is not None
    return {
        "kit_identified": beliefs.kit.identity is not None and (not is_silent or _was_heard_lately(beliefs)),
        "at_rest": vehicle.at_rest,
        "cancel_button": vehicle.cancel_pressed(now),
        # DRIVER, not OVERRIDE: the throttle pedal sets the brake's OVERRIDE too.
        "brake_cancel": driver_has_pedals and brake is not None and brake.driver,
        "cabin_open": "cabin_open" in found,
        "external_braking": external_braking(beliefs, findings) is not None,
        "rolling_back": "rolling_back" in found,
        "runaway": "runaway" in found,
        "weak_brake": "weak_brake" in found,
        "speed_trusted": speed_is_known and not (vehicle.motion.disagreement or beliefs.kit.in_doubt),
        "vehicle_fault": bool(vehicle_faults(beliefs, findings)) or _faults_while_sounding(beliefs, states),
        "vehicle_silent": is_silent,
    }


def _faults_while_sounding(beliefs: Beliefs, states: States) -> bool:
    """REA-5. A module's chart stays in `sounding` until the chime is sure, and its fault must not wait."""
    if not states.holds("system.chime_under_way"):
        return False
    reports = zip(MODULES, beliefs.vehicle.module_reports(beliefs.now), strict=True)
    return any(report and report.faults and states.of[name] == "sounding" for name, report in reports)


def _was_heard_lately(beliefs: Beliefs) -> bool:
    """BUS-1. Every needed report has been heard, and some of them lately."""
    vehicle = beliefs.vehicle
    return vehicle.has_heard_all and beliefs.now - vehicle.heard_at < KIT_LOST_S


def _steering(beliefs: Beliefs, states: States, sent: Sent, report: SteeringReport | None) -> Facts:
    is_held = report is not None and (
        report.torque_nm is None or abs(report.torque_nm) >= MAX_ENGAGE_TORQUE_NM
    )
    facts = _module(
        beliefs, states, sent, "steering", report, is_held and states.of["steering"] == "clearing"
    )
    facts["reports_fault"] |= beliefs.vehicle.lost_steering_value is not None
    facts["not_following"] = states.active and sent.following.is_not_followed(beliefs.now)
    return facts


def _module(
    beliefs: Beliefs, states: States, sent: Sent, name: str, report: ModuleReport | None, driver_input: bool
) -> Facts:
    enabled, timeout = (report.enabled, report.timeout) if report else (False, False)
    if _is_by_ulc(states, name):
        # The last word, however old: a silent ULC is its own chart's to report.
        ulc = beliefs.vehicle.ulc.last
        enabled &= ulc is not None and (ulc.steering_enabled if name == "steering" else ulc.pedals_enabled)
        timeout = ulc is not None and ulc.timeout
        # REA-11. A hand on the wheel makes the ULC let go of everything, until it hears our next command.
        if states.of["authority"] == "brake_for_driver" and states.of[name] == "enabled":
            enabled |= beliefs.now - states.entered_at["authority"] < ULC_RESUMES_S
    return {
        "fresh": report is not None,
        "reports_enabled": enabled,
        "reports_override": report is not None and report.override,
        "reports_fault": report is not None and bool(report.faults),
        "reports_timeout": timeout,
        "driver_input": driver_input,
        "not_following": False,
        "chime_overdue": _chime_overdue(beliefs, states, sent, name),
    }


def _is_by_ulc(states: States, module: str) -> bool:
    return states.settings["steering_by_ulc" if module == "steering" else "pedals_by_ulc"]


def _chime_overdue(beliefs: Beliefs, states: States, sent: Sent, chart: str) -> bool:
    """The module's timeout runs from its last frame, the neutral one, which a slow loop sends late."""
    if states.of[chart] != "sounding":
        return False
    since = max(states.entered_at[chart], sent.neutral_at[chart])
    return beliefs.now - since >= CHIME_DEADLINE_S


def _ulc(policy: Policy, beliefs: Beliefs, states: States, sent: Sent) -> Facts:
    report, axes = beliefs.vehicle.ulc.fresh(beliefs.now), policy.axes
    steering_preempted = report is not None and report.steering_preempted and states.holds("ulc.steer")
    pedals_preempted = report is not None and report.pedals_preempted and states.holds("ulc.pedals")
    # REA-11. The wheel's override stays latched through a hold for the driver, until engaging clears it.
    wheel_explains_override = states.of["authority"] == "brake_for_driver" or states.of["latch"] == "resuming"
    return {
        "fresh": report is not None,
        # LIM-11. The flag names no axis, so with one left to the driver only the modules' flags count.
        "reports_override": report is not None
        and report.override
        and "none" not in (axes.steering, axes.pedals)
        and not wheel_explains_override,
        "reports_timeout": report is not None and report.timeout,
        "reports_preempted": steering_preempted or pedals_preempted,
        "chime_overdue": _chime_overdue(beliefs, states, sent, "ulc"),
    }


def _kit_chimed(beliefs: Beliefs, states: States, reports: ModuleReports) -> bool:
    """REA-8. The datasheet's condition: a report's EN falls while the command's has not."""
    for name, report in zip(MODULES, reports, strict=True):
        if report is None or report.enabled or states.of[name] != "enabled":
            continue
        # The ULC may have told its module to let go, and that is silent.
        if not _is_by_ulc(states, name) or report.timeout or report.faults:
            return True
    ulc = beliefs.vehicle.ulc.fresh(beliefs.now)
    return ulc is not None and ulc.timeout and states.of["ulc"] == "active"


def _shift(
    policy: Policy, beliefs: Beliefs, states: States, targets: Targets, sent: Sent, pulses: Collection[str]
) -> Facts:
    gear, now = beliefs.vehicle.gear, beliefs.now
    report = gear.fresh(now)
    in_question = "shift_requested" in pulses or states.holds("shift.under_way")
    refused = False
    if report is not None and report.reject is not None and sent.gear_at is not None:
        refused = report.reject != sent.reject_before_gear or gear.at - sent.gear_at >= REJECT_SETTLE_S
    return {
        "requested": "shift_requested" in pulses,
        "standstill": beliefs.vehicle.stands_still(now),
        "braked": in_question and brake_is_confirmed(policy, beliefs, states),
        "sent": sent.gear_at is not None,
        "reached": report is not None and report.gear is targets.gear,
        "refused": refused,
        "overdue": in_question and beliefs.now - states.entered_at["shift"] >= policy.shift.confirm_s,
        "driver_flag": report is not None and report.driver,
    }


def _turn_signal(
    policy: Policy, beliefs: Beliefs, states: States, targets: Targets, sent: Sent, pulses: Collection[str]
) -> Facts:
    report = beliefs.vehicle.misc.fresh(beliefs.now)
    unseen_s = beliefs.now - max(
        beliefs.vehicle.signal_shown_at.get(targets.side, NEVER), states.entered_at["turn_signal"]
    )
    return {
        "side_requested": "side_requested" in pulses,
        "cancel_requested": "cancel_requested" in pulses,
        "shown": report is not None and report.turn_signal is targets.side,
        "overdue": unseen_s >= policy.turn_signal.confirm_s,
        "cancel_sent": sent.signal_cancelled,
    }
