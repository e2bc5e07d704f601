"""Turns the client's frames into calls to the core. This is all of the gateway but its I/O. GW-1.

No frame of the client's goes to the car, unless the policy lists its id. Every id travels one way only, so
an echo on either bus cannot come round again.
"""

import can

from ...charts import Composition, load_charts
from ...core import Mode, Supervisor, Transition
from ...core.status import ACTIVE_MODES
from ...policy import Command, Decision, Policy, Verdict
from ...protocol import (
    COMMAND_IDS,
    GearCommand,
    Id,
    Side,
    TurnSignalCommand,
    UlcCommand,
    UlcConfig,
    decode,
    is_classic_data_frame,
)
from . import reasons
from .enables import NEVER, Enable
from .life_cycle import LifeCycle, Tell
from .reports import ClientReports
from .requests import AxisRequest, ModuleCommand, module_request, ulc_requests
from .shifting import GearRequests, SignalRequests

# GW-8. Faster commands are coalesced here, so that a flood costs neither the core's time nor the log's room.
SUBMIT_PERIOD_S = 0.005
# Before forwarding begins, a report on the client's bus can be no echo of ours.
LISTEN_FIRST_S = 0.2
# A tenth of the bus at most, in bursts that fit a transmit queue of 10 beside our own frames.
FORWARD_FRAMES_PER_S = 400.0
FORWARD_ID_FRAMES_PER_S = 100.0
FORWARD_BURST = 4.0
# The kit's own: after this long without a frame of limits, the client's no longer count.
ULC_LIMITS_TIMEOUT_S = 1.0
_KIT_REPORTS = frozenset({Id.BRAKE_REPORT, Id.THROTTLE_REPORT, Id.STEERING_REPORT})


class _Allowance:
    def __init__(self, per_s: float) -> None:
        self._per_s, self._left, self._at = per_s, FORWARD_BURST, NEVER

    def take(self, now: float) -> bool:
        self._left, self._at = min(self._left + (now - self._at) * self._per_s, FORWARD_BURST), now
        is_allowed = self._left >= 1
        self._left -= is_allowed
        return is_allowed


class Translator:
    """The core's thread owns it. Give the core each frame from the car first, and call `step` every turn."""

    def __init__(
        self, core: Supervisor, policy: Policy, tell: Tell, now: float, charts: Composition | None = None
    ) -> None:
        self.reports = ClientReports(policy)
        self.life_cycle = LifeCycle(core, policy, charts or load_charts(), self.reports, tell, now)
        self._core, self._tell = core, tell
        # The core counts a command's age from its arrival, so it must not have aged much on the way.
        self._max_age_s = policy.timing.command_timeout_s / 2
        self._gears = GearRequests(self._submit, lambda reason, at: tell("denied", reason, at))
        self._signals = SignalRequests(self._submit)
        self._ulc_limits, self._ulc_limits_at = UlcConfig(), NEVER
        self._allowance = _Allowance(FORWARD_FRAMES_PER_S)
        self._listed = {each: _Allowance(FORWARD_ID_FRAMES_PER_S) for each in policy.gateway.forward_ids}
        self._shown_ids: set[int] = set()
        self._first_reports: dict[int, bytearray] = {}
        self._listening_since: float | None = None
        self._is_active = self._knows_kit = False
        core.subscribe(self._follow)

    def from_car(self, frame: can.Message, now: float) -> can.Message | None:
        """The frame to send to the client, if any."""
        frame_id = frame.arbitration_id
        if not is_classic_data_frame(frame) or frame_id in COMMAND_IDS or frame_id in self._listed:
            return None
        self.life_cycle.review(now)
        overrides = self.reports.overrides
        shown = self.reports.rewrite(frame)
        if self.reports.overrides != overrides:
            self.life_cycle.settle(now, objection=reasons.DRIVER_ACTED)
        if not self._shown_ids:
            self._first_reports[frame_id] = frame.data
            if self._listening_since is None:
                self._listening_since = now
            if now - self._listening_since < LISTEN_FIRST_S:
                return None
            self.life_cycle.gets_reports = True
        self._shown_ids.add(frame_id)
        return shown

    def from_client(self, frame: can.Message, now: float, age_s: float = 0.0) -> can.Message | None:
        """The frame to send to the car, if any. `age_s` is how long this one may have waited."""
        frame_id, is_late = frame.arbitration_id, age_s > self._max_age_s
        if is_late:  # Frames may have been dropped too.
            self.life_cycle.enables.silent_since = now
        if frame.is_error_frame:
            return None
        if not is_classic_data_frame(frame) or len(frame.data) > 8:
            self._tell("denied", reasons.blocked_frame(frame_id), now)
        elif frame_id in COMMAND_IDS:
            self._hear_command(frame, now, is_late)
        elif not self._shown_ids:
            self._listen_first(frame, now)
        elif frame_id in self._listed:
            return self._forward(frame, now, is_late)
        elif frame_id not in self._shown_ids:
            self._tell("denied", reasons.blocked_frame(frame_id), now)
        return None

    def step(self, now: float) -> None:
        life_cycle = self.life_cycle
        life_cycle.review(now)
        if life_cycle.holds("obey"):
            for enable in life_cycle.enables.owned:
                if enable.is_waiting and enable.command and now - enable.submitted_at >= SUBMIT_PERIOD_S:
                    self._submit_waiting(enable, enable.command, now)
        if life_cycle.holds("drives"):
            self._gears.step(now)
        elif not life_cycle.holds("requesting"):
            self._gears.forget()
        if self._is_active:
            self._signals.step(now)

    def _listen_first(self, frame: can.Message, now: float) -> None:
        """The car's own reports show that the buses are joined. Any, with none from the car, are a swap."""
        frame_id = frame.arbitration_id
        if frame_id in _KIT_REPORTS and self._first_reports.get(frame_id, frame.data) == frame.data:
            self._listening_since = None
            self._tell("warning", reasons.JOINED_BUSES, now)

    def _forward(self, frame: can.Message, now: float, is_late: bool) -> can.Message | None:
        frame_id = frame.arbitration_id
        if not self._knows_kit:  # BUS-1.
            return None
        if is_late or not (self._listed[frame_id].take(now) and self._allowance.take(now)):
            self._tell("denied", reasons.TOO_LATE if is_late else reasons.forwarding_limited(frame_id), now)
            return None
        return can.Message(arbitration_id=frame_id, data=bytes(frame.data), is_extended_id=False)

    def _hear_command(self, frame: can.Message, now: float, is_late: bool) -> None:
        message, life_cycle = decode(frame, self.reports.dialect), self.life_cycle
        life_cycle.review(now)
        drives = life_cycle.holds("drives")
        may_ask = (drives or life_cycle.holds("requesting")) and not is_late
        if isinstance(message, ModuleCommand) and not message.from_ulc:
            self._hear_requests([module_request(message)], message.clear, now, is_late)
            if not message.clear:
                life_cycle.clears.hear_none()
            if message.enable and message.ignore:
                self._tell("limited", reasons.IGNORE, now)
        elif isinstance(message, UlcCommand):
            limits = self._ulc_limits if now - self._ulc_limits_at < ULC_LIMITS_TIMEOUT_S else UlcConfig()
            self._hear_requests([*ulc_requests(message, frame.data, limits)], message.clear, now, is_late)
        elif isinstance(message, UlcConfig):
            self._ulc_limits, self._ulc_limits_at = message, now
        elif isinstance(message, GearCommand) and not message.from_ulc:
            if message.gear is not None and may_ask:
                self._gears.hear(message.gear, now)
            elif message.clear and not may_ask:
                life_cycle.hear_clear(now, is_bare=False, is_late=is_late)
        elif isinstance(message, TurnSignalCommand):
            if drives and not is_late:
                self._signals.hear(message.side or Side.NONE, now)
        else:
            self._tell("denied", reasons.blocked_frame(frame.arbitration_id), now)

    def _hear_requests(self, requests: list[AxisRequest], clear: bool, now: float, is_late: bool) -> None:
        life_cycle = self.life_cycle
        for request in requests:
            enable = life_cycle.hear(request, now, is_late=is_late)
            flaw = enable.flaw if enable in life_cycle.enables.owned else reasons.not_granted(request.name)
            if flaw and request.enable and life_cycle.holds("drives"):
                self._tell("denied", flaw, now)
        life_cycle.settle(now)
        if clear and not any(request.enable for request in requests):
            life_cycle.hear_clear(now, is_bare=requests[0].is_short, is_late=is_late)

    def _submit_waiting(self, enable: Enable, command: Command, now: float) -> None:
        enables = self.life_cycle.enables
        # GW-4. Either pedal keeps the axis fresh, but a client that has lost its brake must time out.
        if enable is enables.throttle and (enables.brake.flaw or enables.brake.is_overdue(now)):
            if not enables.brake.is_sent(now):
                self._tell("denied", reasons.lost_stream("brake"), now)
                enable.is_waiting = False
            return
        for each in enables.owned:  # The ULC's two bits share one command.
            if each.command is command:
                each.is_waiting, each.submitted_at = False, now
        self._submit(command, now)

    def _submit(self, command: Command, now: float) -> Decision:
        decision = self._core.submit(command, now)
        for reason in decision.reasons:
            if reason.code == "internal_error":  # A core that has raised may make no transition.
                self.life_cycle.core_state.fail()
            self._tell("limited" if decision.verdict is Verdict.LIMITED else "denied", reason, now)
        return decision

    def _follow(self, transition: Transition) -> None:
        if transition.chart == "shift":
            self._gears.follow(transition)
        elif transition.chart == "system":
            self._is_active = transition.target in ACTIVE_MODES
            self._knows_kit = transition.target != Mode.OFFLINE and bool(self._core.status.kit.platform)
            if not self._is_active:
                self._signals.forget()
