"""The supervisor behind a pane of glass: every call goes through unchanged, and is then judged."""

from collections.abc import Callable, Sequence
from typing import Any

import can

from ....core import Supervisor, Transition
from ....core.status import Notice
from ....core.supervisor import Problem
from ....policy import Brake, Command, Decision, Policy, Rule, Throttle, Ulc, apply_rules
from ....protocol import (
    COMMAND_PERIOD_S,
    REPORT_IDS,
    GearCommand,
    Id,
    UlcCommand,
    is_classic_data_frame,
)
from ....sim import SimulatedCar
from ...wire import Violation, WireMonitor
from ..finding import Finding
from .case import DRIVING, REACTION_S, STOPPED, Case, Oracle
from .causes import RIVAL_POSSIBLE_S, Causes
from .commands import Commands
from .engaging import Engaging
from .handovers import CHIME_S, Handovers
from .observations import COMMANDS, NEVER, full_length
from .outputs import Outputs
from .pedals import Pedals
from .reactions import Reactions
from .steering import Steering

_PERIODIC = frozenset({Id.BRAKE_COMMAND, Id.THROTTLE_COMMAND, Id.STEERING_COMMAND, Id.ULC_COMMAND})


class WatchedCore:
    """Has the calls of `Supervisor`, so that a user's controller is judged like the fuzzer's own client."""

    def __init__(self, core: Supervisor, policy: Policy, car: SimulatedCar, rules: Sequence[Rule]) -> None:
        self._core, self._rules = core, rules
        self.case = case = Case(policy, car, dict(core.status.charts))
        self.monitor = WireMonitor(policy, guarded=True)
        self._causes = causes = Causes(case)
        self._oracles: list[Oracle] = [
            causes,
            Reactions(case, causes),
            Engaging(case, causes),
            Handovers(case, causes),
            Outputs(case),
            Commands(case),
            Pedals(case),
            Steering(case),
        ]
        self._timing_out: set[str] = set()
        # The core ignores a subscriber's exception, so its events are judged after the call.
        self._transitions: list[Transition] = []
        self._notices: list[Notice] = []
        core.subscribe(self._transitions.append)
        core.subscribe_notices(self._notices.append)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._core, name)

    def receive(self, frame: can.Message, now: float, *, echo: bool = False) -> None:
        now = self._at(now)
        if not echo:
            self.case.seen.hear(frame)
            if self.case.seen.rival_at == now:  # `Outputs` judges which ids may then fall silent.
                self.monitor.excuse(now + RIVAL_POSSIBLE_S)
                if self.case.policy.watchdog.count:  # And that silence can trip the kit's watchdog.
                    self.case.troubled_at = max(self.case.troubled_at, now + RIVAL_POSSIBLE_S)
            # The monitor would hold a rival's commands, or the ULC's, against the supervisor.
            # It would also read a short report as old firmware's, which the supervisor must not (BUS-3).
            is_report = is_classic_data_frame(frame) and frame.arbitration_id in REPORT_IDS
            if is_report and len(frame.data) >= full_length(frame.arbitration_id):
                self._raise(self.monitor.observe(now, frame.arbitration_id, bytes(frame.data)))
        self._core.receive(frame, now)
        self._judge_events("receive")

    def tick(self, now: float) -> list[can.Message]:
        case = self.case
        now = self._at(now)
        frames = self._core.tick(now)
        self._judge_events("tick")
        self._causes.refresh()
        if case.seen.kit_may_be_lost:
            self.monitor.excuse(now)
        for chart in self._timing_out:
            if self._is_released_by_silence(chart):
                self.monitor.left_to_time_out(chart)
        for frame in frames:
            message = case.seen.note_sent(frame)
            for oracle in self._oracles:
                oracle.on_sent(message)
            self._raise(self.monitor.observe(now, frame.arbitration_id, bytes(frame.data)))
            if frame.arbitration_id in _PERIODIC:
                case.frames_at = now
        for oracle in self._oracles:
            oracle.on_tick()
        return frames

    def submit(self, command: Command, now: float) -> Decision:
        case = self.case
        now = self._at(now)
        ruling = apply_rules(self._rules, command, self._core.status.vehicle) if self._rules else None
        decision = self._core.submit(ruling or command, now)
        self._judge_events("submit")
        command = ruling.allowed or command if ruling else command
        for oracle in self._oracles:
            oracle.on_command(command, decision)
        if decision and case.wheel_angle_deg(command) is not None:
            case.commanded_at["steering"] = now
        by_ulc = isinstance(command, Ulc) and case.policy.axes.pedals == "ulc"
        if decision and (by_ulc or isinstance(command, Brake | Throttle)):
            case.commanded_at["pedals"] = now
        return decision

    def engage(self, now: float) -> Decision:
        return self._request("engage", self._core.engage, now)

    def disengage(self, now: float) -> Decision:
        self.monitor.asked(now)
        return self._request("disengage", self._core.disengage, now)

    def stop(self, now: float) -> Decision:
        self.monitor.asked(now)
        return self._request("stop", self._core.stop, now)

    def reset(self, now: float) -> Decision:
        return self._request("reset", self._core.reset, now)

    def shutdown(self, now: float) -> Decision:
        self.monitor.asked(now)
        self.case.problems.add("shutdown")
        return self._request("shutdown", self._core.shutdown, now)

    def set_problem(self, problem: Problem, description: str | None, now: float) -> None:
        now = self._at(now)
        (self.case.problems.discard if description is None else self.case.problems.add)(problem)
        self._core.set_problem(problem, description, now)
        self._judge_events("set_problem")

    def finish(self) -> None:
        case, status = self.case, self._core.status
        self._raise(self.monitor.finish(case.now))
        if dict(status.charts) != case.states or status.mode != case.mode or status.active != case.active:
            case.fail("status_differs", "AUD-1", f"the status has {status.charts}, the log {case.states}")

    @property
    def can_exit(self) -> bool:
        case, can_exit = self.case, self._core.can_exit
        armed = case.policy.watchdog.count and case.states["watchdog"] != "unarmed" and not case.seen.parked
        enabled = any(case.seen.sends_enabled(module) for module in case.seen.modules)
        enabled &= case.now - case.seen.rival_at > RIVAL_POSSIBLE_S + REACTION_S
        has_kit = case.mode != "offline" and not case.seen.kit_may_be_lost
        if can_exit and (case.active or (has_kit and (enabled or armed))):
            case.fail("exits_too_soon", "REA-10", f"may exit while {case.mode}, enabled or counting in gear")
        waited_s = min(map(case.seconds_in, ("system", "chime")))
        may_leave_park = case.policy.axes.pedals == "ulc" or (
            case.now - case.seen.sent_at.get(GearCommand, NEVER) < case.policy.shift.confirm_s + REACTION_S
        )
        if not (can_exit or case.active or armed or may_leave_park) and waited_s > CHIME_S + 2 * REACTION_S:
            case.fail("never_exits", "REA-10", f"may not exit, though {case.mode} for {waited_s:.1f} s")
        return can_exit

    def _is_released_by_silence(self, chart: str) -> bool:
        """REA-8: a release's chime runs its course. BUS-6: no EN=0 follows it on a rival's id."""
        case = self.case
        if case.states[chart] == "sounding":
            return not case.active
        contested_at = case.seen.contested_at.get(COMMANDS.get(chart, UlcCommand), NEVER)
        return case.now - contested_at < RIVAL_POSSIBLE_S + REACTION_S

    def _at(self, now: float) -> float:
        """To the microsecond, as an audit log has it, so that a replay with a log is the same run."""
        self.case.seen.now = round(now, 6)
        return self.case.seen.now

    def _request(self, name: str, call: Callable[[float], Decision], now: float) -> Decision:
        now = self._at(now)
        decision = call(now)
        self._judge_events(name)
        self._causes.refresh()
        for oracle in self._oracles:
            oracle.on_request(name, decision)
        return decision

    def _judge_events(self, call: str) -> None:
        if not (self._transitions or self._notices):
            return
        case, transitions, notices = self.case, self._transitions[:], self._notices[:]
        del self._transitions[:], self._notices[:]
        case.call = call
        for notice in notices:
            if notice.code == "internal_error":
                case.fail("internal_error", "REA-9", notice.facts.get("traceback", notice.message))
        self._causes.refresh()
        for transition in transitions:
            self._take_in(transition)
            for oracle in self._oracles:
                oracle.on_transition(transition)
        for notice in notices:
            if notice.code == "handover_unheard":  # The wire cannot show the log. `Handovers` judges this.
                self.monitor.asked(case.now)
            for oracle in self._oracles:
                oracle.on_notice(notice)

    def _take_in(self, transition: Transition) -> None:
        case, chart = self.case, transition.chart
        if transition.source != case.states[chart]:
            case.fail("log_has_a_gap", "AUD-1", f"{chart} left {transition.source}, not {case.states[chart]}")
        case.states[chart], case.entered_at[chart] = transition.target, case.now
        if transition.source in ("enabling", "enabled", "active") and transition.target != "enabled":
            self.monitor.hurried()
        if transition.target == "sounding":
            self._timing_out.add(chart)
        elif transition.target in ("enabling", "active"):
            self._timing_out.discard(chart)
        if transition.source == "sounding":  # `Outputs` bounds this gap, which ends at the next period.
            self.monitor.excuse(case.now + COMMAND_PERIOD_S)
        if chart == "system" and transition.source == "offline":  # BUS-1: it was right to send nothing.
            self.monitor.excuse(case.now)
        if (
            chart == "system"
            and transition.source == "stopping"
            and case.latch == "fault"
            and case.seen.at_rest
        ):
            self.monitor.asked(
                case.now
            )  # A fault's stop ends with the brake alone, and was heard at its start.
        if chart == "system" and transition.target in DRIVING:
            case.commanded_at = dict.fromkeys(case.commanded_at, case.now)
        if chart == "system" and transition.target == "engaging":
            case.engage_at = case.now
            if transition.source not in STOPPED:
                case.frames_at = case.now

    def _raise(self, violations: Sequence[Violation]) -> None:
        for violation in violations:
            # BUS-2. The monitor believes a false version frame at once, and the supervisor only when idle.
            if violation.property == "steering_svel" and not self.case.seen.identity_is_true:
                continue
            raise Finding(f"wire_{violation.property}", violation.rule, violation.message, violation.time_s)
