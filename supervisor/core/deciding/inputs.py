"""Computes the charts' inputs. Each chart file says what its inputs mean; nothing is decided here."""

from collections.abc import Callable, Collection, Set
from functools import partial
from typing import Any, NamedTuple

from ...charts import Inputs
from ...policy import Policy
from ...protocol import Id
from ..gating.efforts import Efforts
from ..gating.interlocks import brake_is_confirmed
from ..gating.targets import Targets
from ..sending.sent import Sent, is_parked
from ..sensing.beliefs import KIT_LOST_S, Beliefs
from ..sensing.report import NEVER, Report
from ..sensing.vehicle import ModuleReport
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

# By chart, the inputs that are true for one step only.
PULSES = {
    "system": (
        *("engage_requested", "disengage_requested", "stop_requested", "emergency_requested"),
        *("chime_requested", "reset_requested", "blocked", "driver_shift"),
    ),
    "braking": ("emergency_requested",),
    "takeover": ("engage_requested",),
    "turn_signal": ("side_requested", "cancel_requested"),
}

Facts = dict[str, bool]


class Reading(NamedTuple):
    """A group of one chart's inputs, and the way to read them again."""

    chart: str
    read: Callable[[], Facts]
    facts: Facts

    def has_any(self, inputs: Set[tuple[str, str]]) -> bool:
        return any((self.chart, name) in inputs for name in self.facts)


class InputReader:
    """Reads the inputs in groups. How they are grouped matters only for speed."""

    def __init__(
        self,
        policy: Policy,
        beliefs: Beliefs,
        states: States,
        findings: Findings,
        efforts: Efforts,
        targets: Targets,
        sent: Sent,
    ) -> None:
        self._policy, self._beliefs, self._states, self._findings = policy, beliefs, states, findings
        self._efforts, self._targets, self._sent = efforts, targets, sent
        self._vehicle = vehicle = beliefs.vehicle
        self._driver_has_pedals = policy.axes.pedals == "none" and policy.axes.brake_cancels
        self._shift_requested = False
        self._groups: list[tuple[str, Callable[[], Facts]]] = [
            ("watchdog", self._watchdog),
            ("steering", self._steering),
            ("brake", partial(self._pedal, "brake", vehicle.brake)),
            ("throttle", partial(self._pedal, "throttle", vehicle.throttle)),
            ("ulc", self._ulc),
            *((chart, partial(self._chime_deadline, chart)) for chart in (*MODULES, "ulc")),
            ("system", self._client),
            ("system", self._car),
            ("system", self._means_to_stop),
            ("system", self._kit),
            ("authority", self._authority),
            ("takeover", self._takeover),
            ("departure", self._departure),
            ("chime", self._chime),
            ("shift", self._shift),
            ("turn_signal", self._turn_signal),
        ]

    def read(self, pulses: Collection[str]) -> tuple[Inputs, list[Reading]]:
        """Every input, and the readings behind all but the pulses. `pulses` names those that are true."""
        self._shift_requested = "shift_requested" in pulses
        inputs = {chart: {name: name in pulses for name in names} for chart, names in PULSES.items()}
        inputs["shift"] = {"requested": self._shift_requested}
        readings = [Reading(chart, read, read()) for chart, read in self._groups]
        for chart, _, facts in readings:
            inputs.setdefault(chart, {}).update(facts)
        return inputs, readings

    def _watchdog(self) -> Facts:
        """WDC-1. Silence clears nothing: with no report at all, the event stands."""
        steering, brake, throttle = self._vehicle.module_reports(self._beliefs.now)
        if not (steering or brake or throttle):
            return {"reports_event": self._states.holds("watchdog.fired"), "reports_braking": False}
        return {
            "reports_event": (steering is not None and steering.watchdog_fault)
            or (brake is not None and brake.watchdog_fault)
            or (throttle is not None and throttle.watchdog_fault),
            "reports_braking": brake is not None and brake.watchdog_braking,
        }

    def _steering(self) -> Facts:
        states, now = self._states, self._beliefs.now
        report = self._vehicle.steering.fresh(now)
        facts = self._module("steering", report, states.settings["steering_by_ulc"])
        if report is not None and states.of["steering"] == "clearing":
            facts["driver_input"] = report.torque_nm is None or abs(report.torque_nm) >= MAX_ENGAGE_TORQUE_NM
        facts["reports_fault"] |= self._vehicle.lost_steering_value is not None
        facts["not_following"] = states.active and self._sent.following.is_not_followed(now)
        return facts

    def _pedal(self, name: str, reports: Report[Any]) -> Facts:
        report = reports.fresh(self._beliefs.now)
        facts = self._module(name, report, self._states.settings["pedals_by_ulc"])
        facts["driver_input"] = report is not None and report.driver
        return facts

    def _module(self, name: str, report: ModuleReport | None, is_by_ulc: bool) -> Facts:
        enabled, timeout = (report.enabled, report.timeout) if report else (False, False)
        if is_by_ulc:
            # The last word, however old: a silent ULC is its own chart's to report.
            ulc, states = self._vehicle.ulc.last, self._states
            enabled &= ulc is not None and (
                ulc.steering_enabled if name == "steering" else ulc.pedals_enabled
            )
            timeout = ulc is not None and ulc.timeout
            # REA-11. A hand on the wheel makes the ULC let go of everything, until it hears our next command.
            if states.of["authority"] == "brake_for_driver" and states.of[name] == "enabled":
                enabled |= self._beliefs.now - states.entered_at["authority"] < ULC_RESUMES_S
        return {
            "fresh": report is not None,
            "reports_enabled": enabled,
            "reports_override": report is not None and report.override,
            "reports_fault": report is not None and bool(report.faults),
            "reports_timeout": timeout,
            "driver_input": False,
            "not_following": False,
        }

    def _ulc(self) -> Facts:
        report, axes, states = self._vehicle.ulc.fresh(self._beliefs.now), self._policy.axes, self._states
        steering_preempted = report is not None and report.steering_preempted and states.holds("ulc.steer")
        pedals_preempted = report is not None and report.pedals_preempted and states.holds("ulc.pedals")
        # REA-11. In a stop, a flag that may be the wheel's must not pass for a foot, which the brake reports.
        is_wheels = self._beliefs.now - self._vehicle.wheel_override_at < ULC_RESUMES_S
        wheel_explains = states.mode in ("stopping", "holding") and (
            is_wheels or not states.holds("ulc.steer")
        )
        wheel_explains |= states.of["latch"] == "resuming"  # It stays latched until engaging has cleared it.
        return {
            "fresh": report is not None,
            # LIM-11. The flag names no axis, so with one left to the driver only the modules' flags count.
            "reports_override": report is not None
            and report.override
            and "none" not in (axes.steering, axes.pedals)
            and not wheel_explains,
            "reports_timeout": report is not None and report.timeout,
            "reports_preempted": steering_preempted or pedals_preempted,
        }

    def _chime_deadline(self, chart: str) -> Facts:
        """The module's timeout runs from its last frame, the neutral one, which a slow loop sends late."""
        if self._states.of[chart] != "sounding":
            return {"chime_overdue": False}
        since = max(self._states.entered_at[chart], self._sent.neutral_at[chart])
        return {"chime_overdue": self._beliefs.now - since >= CHIME_DEADLINE_S}

    def _client(self) -> Facts:
        """The system chart's inputs about the client and the supervisor itself."""
        beliefs, states, targets, timing = self._beliefs, self._states, self._targets, self._policy.timing
        now, active, mode = beliefs.now, states.active, states.mode
        stale = targets.stale_axes(now) if active else []
        return {
            "shutdown": states.shutting_down,
            "engage_overdue": mode == "engaging"
            and now - states.entered_at["system"] >= timing.engage_deadline_s,
            "client_timeout": mode == "engaged" and bool(stale),
            "steering_abandoned": "steering" in stale,
            "steering_excess": active and targets.steering.asks_too_much(now),
            "heartbeat_lost": bool(beliefs.heartbeat_at and beliefs.lost_heartbeats()),
            "loop_stall": active and now - self._sent.frames_at >= timing.loop_stall_s,
            "audit_lost": "audit_lost" in beliefs.problems,
            "bus_failure": "bus_failure" in beliefs.problems,
            "internal_error": "internal_error" in beliefs.problems,
        }

    def _car(self) -> Facts:
        """The system chart's inputs about the car and its driver."""
        beliefs, vehicle, findings = self._beliefs, self._vehicle, self._findings
        now, found = beliefs.now, findings.found
        brake = vehicle.brake.fresh(now) if self._driver_has_pedals else None
        return {
            "cancel_button": vehicle.cancel_pressed(now),
            # DRIVER, not OVERRIDE: the throttle pedal sets the brake's OVERRIDE too.
            "brake_cancel": brake is not None and brake.driver,
            "cabin_open": "cabin_open" in found,
            "external_braking": external_braking(beliefs, findings) is not None,
            "rolling_back": "rolling_back" in found,
            "runaway": findings.has_runaway(beliefs, self._states, self._sent),
            "weak_brake": "weak_brake" in found,
            "vehicle_fault": bool(vehicle_faults(beliefs, findings)) or self._faults_while_sounding(),
            "vehicle_silent": bool(vehicle.missing_reports(now)),
            "second_commander": bool(beliefs.other_commanders.present(now)),
        }

    def _faults_while_sounding(self) -> bool:
        """REA-5. A module's chart stays `sounding` until the chime is sure, and its fault must not wait."""
        states = self._states
        if "system.chime_under_way" not in states.outputs:
            return False
        reports = zip(MODULES, self._vehicle.module_reports(self._beliefs.now), strict=True)
        return any(report and report.faults and states.of[name] == "sounding" for name, report in reports)

    def _means_to_stop(self) -> Facts:
        """The system chart's inputs that choose how a drive ends."""
        beliefs, vehicle, settings = self._beliefs, self._vehicle, self._states.settings
        speed_is_known = vehicle.speed_mps(beliefs.now) is not None
        # The ULC lets go of the wheel in silence, and the throttle is good for one chime in a stop.
        throttle_can_chime = not settings["pedals_by_ulc"] and self._states.of["throttle"] != "disabled"
        return {
            "at_rest": vehicle.at_rest,
            "parked": is_parked(beliefs, self._sent),
            "is_braking": self._efforts.is_braking,
            "speed_trusted": speed_is_known and not (vehicle.motion.disagreement or beliefs.kit.in_doubt),
            "wheel_can_chime": not settings["steering_by_ulc"] or throttle_can_chime or self._kit_chimed(),
            "brake_worth_keeping": not self._findings.brake_is_dead
            or (settings["pedals_direct"] and not settings["counts"])
            or (settings["steering_direct"] and beliefs.has_alert),
        }

    def _kit(self) -> Facts:
        """BUS-1. Every needed report has been heard, and some of them lately."""
        vehicle, now = self._vehicle, self._beliefs.now
        is_heard = not vehicle.missing_reports(now) or (
            vehicle.has_heard_all and now - vehicle.heard_at < KIT_LOST_S
        )
        return {"kit_identified": self._beliefs.kit.identity is not None and is_heard}

    def _authority(self) -> Facts:
        runs_away = self._findings.has_runaway(self._beliefs, self._states, self._sent)
        return {"runaway": runs_away or "weak_brake" in self._findings.found}

    def _takeover(self) -> Facts:
        pause_s = self._beliefs.now - self._states.engage_requested_at
        return {"requests_paused": pause_s >= self._policy.engage.request_pause_s}

    def _departure(self) -> Facts:
        return {
            "wrong_gear": self._targets.wanted_gear is not None,
            "cabin_open": bool(self._findings.open_cabin),
            "at_rest": self._vehicle.motion.at_rest,
        }

    def _chime(self) -> Facts:
        beliefs, states, now = self._beliefs, self._states, self._beliefs.now
        contested = beliefs.other_commanders.present(now)
        return {
            "kit_chimed": self._kit_chimed(),
            "override_latched": self._vehicle.override_is_latched(),
            "has_alert": beliefs.has_alert,
            "in_gear": not self._vehicle.was_last_parked,
            # The kit may still complete a shift that we have given up on.
            "leaving_park": now < self._sent.may_leave_park_until or states.of["shift"] == "timed_out",
            "steering_contested": Id.STEERING_COMMAND in contested,
            "brake_contested": Id.BRAKE_COMMAND in contested,
            "throttle_contested": Id.THROTTLE_COMMAND in contested,
            "ulc_contested": Id.ULC_COMMAND in contested,
            "over": now - states.entered_at["chime"] >= CHIME_S,
        }

    def _kit_chimed(self) -> bool:
        """REA-8. The datasheet's condition: a report's EN falls while the command's has not."""
        states, now = self._states, self._beliefs.now
        for name, report in zip(MODULES, self._vehicle.module_reports(now), strict=True):
            if report is None or report.enabled or states.of[name] != "enabled":
                continue
            # The ULC may have told its module to let go, and that is silent.
            is_by_ulc = states.settings["steering_by_ulc" if name == "steering" else "pedals_by_ulc"]
            # So is a restart, which looks like a timeout. With the brake gone, a second chime costs nothing.
            if not is_by_ulc or report.faults or (report.timeout and name != "brake"):
                return True
        ulc = self._vehicle.ulc.fresh(now)
        return ulc is not None and ulc.timeout and states.of["ulc"] == "active"

    def _shift(self) -> Facts:
        policy, states, sent, now = self._policy, self._states, self._sent, self._beliefs.now
        gear = self._vehicle.gear
        report = gear.fresh(now)
        in_question = self._shift_requested or states.holds("shift.under_way")
        refused = False
        if report is not None and report.reject is not None and sent.gear_at is not None:
            refused = report.reject != sent.reject_before_gear or gear.at - sent.gear_at >= REJECT_SETTLE_S
        return {
            "standstill": self._vehicle.stands_still(now),
            "braked": in_question and brake_is_confirmed(policy, self._beliefs, states),
            "sent": sent.gear_at is not None,
            "reached": report is not None and report.gear is self._targets.gear,
            "refused": refused,
            "overdue": in_question and now - states.entered_at["shift"] >= policy.shift.confirm_s,
            "driver_flag": report is not None and report.driver,
        }

    def _turn_signal(self) -> Facts:
        vehicle, side, now = self._vehicle, self._targets.side, self._beliefs.now
        report = vehicle.misc.fresh(now)
        unseen_s = now - max(vehicle.signal_shown_at.get(side, NEVER), self._states.entered_at["turn_signal"])
        return {
            "shown": report is not None and report.turn_signal is side,
            "overdue": unseen_s >= self._policy.turn_signal.confirm_s,
            "cancel_sent": self._sent.signal_cancelled,
        }
