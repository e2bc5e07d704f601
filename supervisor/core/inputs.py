"""Computes the charts' inputs. Each chart file says what its inputs mean; nothing is decided here."""

from collections.abc import Collection

from ..charts import Inputs
from ..protocol import Id, SteeringReport
from .faults import angle_is_lost, vehicle_faults
from .situation import Situation
from .vehicle import ModuleReport, ModuleReports

MODULES = ("steering", "brake", "throttle")
# The steering datasheet's condition for engaging.
MAX_ENGAGE_TORQUE_NM = 1.5
# The module's 100 ms timeout, a report to show it, and some slack.
CHIME_DEADLINE_S = 0.15
CHIME_S = 1.0
KIT_LOST_S = 2.0
# Two gear reports: by then a REJECT that has not changed answers our command, and not an earlier one.
REJECT_SETTLE_S = 0.12

# Looking up an enum's member is slow.
_STEERING, _BRAKE = Id.STEERING_COMMAND, Id.BRAKE_COMMAND
_THROTTLE, _ULC = Id.THROTTLE_COMMAND, Id.ULC_COMMAND

Facts = dict[str, bool]


def read_inputs(situation: Situation, pulses: Collection[str]) -> Inputs:
    """`pulses` names the inputs that are true for this step only."""
    vehicle, now = situation.vehicle, situation.now
    reports = steering, brake, throttle = vehicle.module_reports(now)
    rivals = situation.rivals.present(now)
    return {
        "watchdog": _watchdog(situation, reports),
        "steering": _steering(situation, steering),
        "brake": _module(situation, "brake", brake, brake is not None and brake.driver),
        "throttle": _module(situation, "throttle", throttle, throttle is not None and throttle.driver),
        "ulc": _ulc(situation),
        "system": _system(situation, pulses, bool(rivals)),
        "chime": {
            "kit_chimed": _kit_chimed(situation, reports),
            "override_latched": vehicle.override_is_latched(),
            "has_alert": situation.has_alert,
            "in_gear": not vehicle.was_last_parked,
            # The kit may still complete a shift that we have given up on.
            "leaving_park": now < situation.may_leave_park_until or situation.states["shift"] == "timed_out",
            "steering_contested": _STEERING in rivals,
            "brake_contested": _BRAKE in rivals,
            "throttle_contested": _THROTTLE in rivals,
            "ulc_contested": _ULC in rivals,
            "over": situation.seconds_in_state("chime") >= CHIME_S,
        },
        "shift": _shift(situation, pulses),
        "turn_signal": _turn_signal(situation, pulses),
    }


def _watchdog(situation: Situation, reports: ModuleReports) -> Facts:
    """WDC-1. Silence clears nothing: with no report at all, the event stands."""
    if not any(reports):
        return {"reports_event": situation.holds("watchdog.fired"), "reports_braking": False}
    _, brake, _ = reports
    return {
        "reports_event": True in [report.watchdog_fault for report in reports if report],
        "reports_braking": brake is not None and brake.watchdog_braking,
    }


def _system(situation: Situation, pulses: Collection[str], has_rival: bool) -> Facts:
    policy, vehicle, now, active = situation.policy, situation.vehicle, situation.now, situation.active
    brake, stale = vehicle.brake.fresh(now), stale_axes(situation) if active else []
    is_silent = bool(vehicle.missing_reports(now))
    is_reporting = not is_silent or _was_heard_lately(situation)
    driver_has_pedals = policy.axes.pedals == "none" and policy.axes.brake_cancels
    return {
        "engage_requested": "engage_requested" in pulses,
        "disengage_requested": "disengage_requested" in pulses,
        "stop_requested": "stop_requested" in pulses,
        "reset_requested": "reset_requested" in pulses,
        "blocked": "blocked" in pulses,
        "driver_shift": "driver_shift" in pulses,
        "shutdown": situation.shutting_down,
        "kit_identified": situation.kit.identity is not None and is_reporting,
        "engage_overdue": situation.mode == "engaging"
        and situation.seconds_in_state("system") >= policy.timing.engage_deadline_s,
        "at_rest": vehicle.at_rest,
        "parked": situation.is_parked,
        "cancel_button": vehicle.cancel_pressed(now),
        # DRIVER, not OVERRIDE: the throttle pedal sets the brake's OVERRIDE too.
        "brake_cancel": driver_has_pedals and brake is not None and brake.driver,
        "client_timeout": situation.mode == "engaged" and bool(stale),
        "steering_abandoned": "steering" in stale,
        "steering_excess": active and situation.steering.asks_too_much(now),
        "vehicle_fault": bool(vehicle_faults(situation)) or _faults_while_sounding(situation),
        "vehicle_silent": is_silent,
        "second_commander": has_rival,
        "loop_stall": active and now - situation.frames_sent_at >= policy.timing.loop_stall_s,
        "audit_lost": "audit_lost" in situation.problems,
        "bus_failure": "bus_failure" in situation.problems,
        "internal_error": "internal_error" in situation.problems,
    }


def _faults_while_sounding(situation: Situation) -> bool:
    """REA-5. A module's chart stays in `sounding` until the chime is sure, and its fault must not wait."""
    if not situation.holds("system.chime_under_way"):
        return False
    reports = zip(MODULES, situation.vehicle.module_reports(situation.now), strict=True)
    return any(report and report.faults and situation.states[name] == "sounding" for name, report in reports)


def stale_axes(situation: Situation) -> list[str]:
    axes, now = situation.policy.axes, situation.now
    stale = []
    if axes.steering != "none" and now >= situation.steering.fresh_until:
        stale.append("steering")
    if axes.pedals != "none" and now >= situation.pedals.fresh_until:
        stale.append("pedals")
    return stale


def _was_heard_lately(situation: Situation) -> bool:
    """BUS-1. Every needed report has been heard, and some of them lately."""
    vehicle = situation.vehicle
    return vehicle.has_heard_all and situation.now - vehicle.heard_at < KIT_LOST_S


def _steering(situation: Situation, report: SteeringReport | None) -> Facts:
    is_held = report is not None and (
        report.torque_nm is None or abs(report.torque_nm) >= MAX_ENGAGE_TORQUE_NM
    )
    facts = _module(situation, "steering", report, is_held and situation.states["steering"] == "clearing")
    facts["reports_fault"] |= angle_is_lost(situation)
    facts["not_following"] = situation.active and situation.steering.is_not_followed(situation.now)
    return facts


def _module(situation: Situation, name: str, report: ModuleReport | None, driver_input: bool) -> Facts:
    enabled, timeout = (report.enabled, report.timeout) if report else (False, False)
    if situation.owners[name] == "ulc":
        # The last word, however old: a silent ULC is its own chart's to report.
        ulc = situation.vehicle.ulc.last
        enabled &= ulc is not None and (ulc.steering_enabled if name == "steering" else ulc.pedals_enabled)
        timeout = ulc is not None and ulc.timeout
    return {
        "fresh": report is not None,
        "reports_enabled": enabled,
        "reports_override": report is not None and report.override,
        "reports_fault": report is not None and bool(report.faults),
        "reports_timeout": timeout,
        "driver_input": driver_input,
        "not_following": False,
        "chime_overdue": _chime_overdue(situation, name),
    }


def _chime_overdue(situation: Situation, chart: str) -> bool:
    """The module's timeout runs from its last frame, the neutral one, which a slow loop sends late."""
    if situation.states[chart] != "sounding":
        return False
    since = max(situation.entered_at[chart], situation.neutral_sent_at[chart])
    return situation.now - since >= CHIME_DEADLINE_S


def _ulc(situation: Situation) -> Facts:
    report, axes = situation.vehicle.ulc.fresh(situation.now), situation.policy.axes
    steering_preempted = report is not None and report.steering_preempted and situation.holds("ulc.steer")
    pedals_preempted = report is not None and report.pedals_preempted and situation.holds("ulc.pedals")
    return {
        "fresh": report is not None,
        # LIM-11. The flag names no axis, so with one left to the driver only the modules' flags count.
        "reports_override": report is not None
        and report.override
        and "none" not in (axes.steering, axes.pedals),
        "reports_timeout": report is not None and report.timeout,
        "reports_preempted": steering_preempted or pedals_preempted,
        "chime_overdue": _chime_overdue(situation, "ulc"),
    }


def _kit_chimed(situation: Situation, reports: ModuleReports) -> bool:
    """REA-8. The datasheet's condition: a report's EN falls while the command's has not."""
    for name, report in zip(MODULES, reports, strict=True):
        if report is None or report.enabled or situation.states[name] != "enabled":
            continue
        # The ULC may have told its module to let go, and that is silent.
        if situation.owners[name] == "direct" or report.timeout or report.faults:
            return True
    ulc = situation.vehicle.ulc.fresh(situation.now)
    return ulc is not None and ulc.timeout and situation.states["ulc"] == "active"


def brake_is_confirmed(situation: Situation) -> bool:
    """LIM-6. The module brakes because we say so: the driver's foot would be an override."""
    report = situation.vehicle.brake.fresh(situation.now)
    if report is None or report.driver or situation.states["brake"] != "enabled":
        return False
    scale = situation.pedals.scale
    by_wire_mps2 = scale.output_mps2(report) - max(scale.surplus_mps2(report), 0)
    return by_wire_mps2 >= situation.policy.shift.min_brake_mps2


def _shift(situation: Situation, pulses: Collection[str]) -> Facts:
    change, gear, now = situation.gear_change, situation.vehicle.gear, situation.now
    report = gear.fresh(now)
    in_question = "shift_requested" in pulses or situation.holds("shift.under_way")
    refused = False
    if report is not None and report.reject is not None and change.sent_at is not None:
        refused = report.reject != change.earlier_reject or gear.at - change.sent_at >= REJECT_SETTLE_S
    return {
        "requested": "shift_requested" in pulses,
        "standstill": situation.vehicle.stands_still(now),
        "braked": in_question and brake_is_confirmed(situation),
        "sent": change.sent_at is not None,
        "reached": report is not None and report.gear is change.gear,
        "refused": refused,
        "overdue": in_question and situation.seconds_in_state("shift") >= situation.policy.shift.confirm_s,
        "driver_flag": report is not None and report.driver,
    }


def _turn_signal(situation: Situation, pulses: Collection[str]) -> Facts:
    signalling, report = situation.signalling, situation.vehicle.misc.fresh(situation.now)
    unseen_s = situation.now - max(signalling.shown_at, situation.entered_at["turn_signal"])
    return {
        "side_requested": "side_requested" in pulses,
        "cancel_requested": "cancel_requested" in pulses,
        "shown": report is not None and report.turn_signal is signalling.side,
        "overdue": unseen_s >= situation.policy.turn_signal.confirm_s,
        "cancel_sent": signalling.cancel_sent,
    }
