"""GW-1. The gateway's logic, without I/O: the client's frames become calls to the core.

No frame of the client's goes to the car, unless the policy lists its id. Every id travels one way only, so
an echo on either bus cannot come round again.
"""

import can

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
from .engagement import Engagement, Tell
from .reports import ClientReports
from .requests import AxisRequest, ModuleCommand, module_wish, ulc_wishes
from .shifting import GearRequests, SignalRequests

# GW-8. Faster commands are coalesced here, so that a flood costs neither the core's time nor the log's room.
SUBMIT_PERIOD_S = 0.005
# Before forwarding begins, a report on the client's bus can be no echo of ours.
LISTEN_FIRST_S = 0.2
# A tenth of the bus at most, in bursts that fit a transmit queue of 10 beside our own frames.
FORWARD_FRAMES_PER_S = 400.0
FORWARD_ID_FRAMES_PER_S = 100.0
FORWARD_BURST = 4.0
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

    def __init__(self, core: Supervisor, policy: Policy, tell: Tell, now: float) -> None:
        self.reports = ClientReports(policy)
        self.engagement = Engagement(core, policy, self.reports, tell, now)
        self._core, self._tell = core, tell
        # The core counts a command's age from its arrival, so it must not have aged much on the way.
        self._max_age_s = policy.timing.command_timeout_s / 2
        self._gears = GearRequests(self._submit, lambda reason, at: tell("denied", reason, at))
        self._signals = SignalRequests(self._submit)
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
        shown = self.reports.rewrite(frame)
        if not self._shown_ids:
            self._first_reports[frame_id] = frame.data
            if self._listening_since is None:
                self._listening_since = now
            if now - self._listening_since < LISTEN_FIRST_S:
                return None
            self.engagement.gets_reports = True
        self._shown_ids.add(frame_id)
        return shown

    def from_client(self, frame: can.Message, now: float, age_s: float = 0.0) -> can.Message | None:
        """The frame to send to the car, if any. `age_s` is how long this one may have waited."""
        frame_id, is_late = frame.arbitration_id, age_s > self._max_age_s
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
        engagement = self.engagement
        engagement.step(now)
        for enable in engagement.enables.values():
            if enable.is_obeyed and enable.waiting and now - enable.submitted_at >= SUBMIT_PERIOD_S:
                self._submit_waiting(enable, enable.waiting, now)
        if engagement.is_driving:
            self._gears.step(now)
        elif not engagement.is_gathering:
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
        message, engagement = decode(frame, self.reports.dialect), self.engagement
        may_ask = (engagement.is_driving or engagement.is_gathering) and not is_late
        if isinstance(message, ModuleCommand) and not message.from_ulc:
            self._hear_wishes([module_wish(message)], message.clear, now, is_late)
            if not message.clear:
                engagement.clears.hear_none()
            if message.enable and message.ignore:
                self._tell("limited", reasons.IGNORE, now)
        elif isinstance(message, UlcCommand):
            self._hear_wishes([*ulc_wishes(message, frame.data)], message.clear, now, is_late)
        elif isinstance(message, GearCommand) and not message.from_ulc:
            if message.gear is not None and may_ask:
                self._gears.hear(message.gear, now)
            elif message.clear and not may_ask:
                engagement.hear_clear(now, is_bare=False, is_late=is_late)
        elif isinstance(message, TurnSignalCommand):
            if engagement.is_driving and not is_late:
                self._signals.hear(message.side or Side.NONE, now)
        elif not isinstance(message, UlcConfig):
            self._tell("denied", reasons.blocked_frame(frame.arbitration_id), now)
        elif engagement.is_driving and any(message):
            self._tell("limited", reasons.ULC_LIMITS, now)

    def _hear_wishes(self, wishes: list[AxisRequest], clear: bool, now: float, is_late: bool) -> None:
        engagement = self.engagement
        for wish in wishes:
            engagement.hear(wish, now, is_late=is_late)
            enable = engagement.enables[wish.name]
            flaw = enable.flaw if enable.is_owned else reasons.not_granted(wish.name)
            if flaw and wish.enable and engagement.is_driving:
                self._tell("denied", flaw, now)
        if clear and not engagement.is_driving and not any(wish.enable for wish in wishes):
            engagement.hear_clear(now, is_bare=wishes[0].is_short, is_late=is_late)

    def _submit_waiting(self, enable: Enable, command: Command, now: float) -> None:
        enables = self.engagement.enables.values()
        for each in enables:  # The ULC's two bits share one command.
            if each.waiting is command:
                each.waiting, each.submitted_at = None, now
        brake = self.engagement.enables["brake"]
        # Either pedal keeps the axis fresh, but a client whose brake is not obeyed must not drive on.
        if enable.name == "throttle" and brake.flaw and self.engagement.is_sending(brake, now):
            return
        self._submit(command, now)

    def _submit(self, command: Command, now: float) -> Decision:
        decision = self._core.submit(command, now)
        for reason in decision.reasons:
            if reason.code == "internal_error":  # A core that has raised may make no transition.
                self.engagement.take_over()
            self._tell("limited" if decision.verdict is Verdict.LIMITED else "denied", reason, now)
        return decision

    def _follow(self, transition: Transition) -> None:
        if transition.chart == "shift":
            self._gears.follow(transition)
        elif transition.chart == "system":
            self.engagement.follow(transition)
            self._is_active = transition.target in ACTIVE_MODES
            self._knows_kit = transition.target != Mode.OFFLINE and bool(self._core.status.kit.platform)
            if not self._is_active:
                self._signals.forget()
