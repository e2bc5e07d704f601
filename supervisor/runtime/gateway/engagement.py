"""GW-2, GW-3, GW-5. Whether the client has the car.

    idle --an EN rises--> gathering --all have risen, and the core agrees--> driving --an EN drops--> idle
                              |                                                 |
                              +-- refused --> idle, shown OVERRIDE <-- taken over --+

Only `gathering` can ask the core to engage, and only `driving` can ask it to disengage. So a client that
drops out because it was shown OVERRIDE ends nothing.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...core import Mode, Supervisor, Transition
from ...core.status import ACTIVE_MODES, DRIVING_MODES, STOPPED_MODES
from ...policy import Decision, Policy, Reason
from . import reasons
from .enables import NEVER, ClearRun, Enable, enables_of
from .reports import ClientReports
from .requests import AxisRequest

# How far apart the client's ENs may rise, or fall.
TOGETHER_S = 0.5

Tell = Callable[[str, Reason, float], None]
"""Takes what happened (refused, denied, limited or warning), why, and when."""


class _Gathering(NamedTuple):
    since: float
    overrides_before: int


class Engagement:
    def __init__(
        self, core: Supervisor, policy: Policy, reports: ClientReports, tell: Tell, now: float
    ) -> None:
        self.enables = enables_of(policy)
        self.is_driving = False
        self.operator_stopped = False
        self.gets_reports = False
        self._core, self._reports, self._tell = core, reports, tell
        self._owned = [each for each in self.enables.values() if each.is_owned]
        self._timeout_s = policy.timing.command_timeout_s
        self.clears = ClearRun(now)
        self._gathering: _Gathering | None = None
        self._let_go_at = NEVER
        self._is_resuming = False

    @property
    def is_gathering(self) -> bool:
        return self._gathering is not None

    @property
    def blockers(self) -> list[Reason]:
        """Beside the core's. A client that can be shown nothing could not be made to drop out."""
        found = ((reasons.OPERATOR_STOP, self.operator_stopped), (reasons.NO_REPORTS, not self.gets_reports))
        return [reason for reason, blocks in found if blocks]

    def hear(self, wish: AxisRequest, now: float, *, is_late: bool) -> None:
        """A late frame can still drop EN, but it is neither an edge nor a command."""
        enable = self.enables[wish.name]
        rises = wish.enable and enable.is_low(now) and not is_late
        if not self.is_driving and not self.is_sending(enable, now):
            enable.is_obeyed = False  # A client that comes back during a stop does not steer it.
        enable.hear(wish, now)
        if is_late and wish.enable:
            enable.waiting, enable.flaw = None, reasons.TOO_LATE
        if not wish.enable:
            self._hear_low(enable, now)
        elif self.is_driving:
            enable.is_obeyed = enable.is_owned
        elif rises and (self._gathering or not self._held(now, but=enable)):
            self._gathering = self._gathering or _Gathering(now, self._reports.overrides)
            enable.has_risen = True
        elif not (self._gathering or self._reports.shows_override or now - self._let_go_at < TOGETHER_S):
            self._refuse(now, reasons.TOO_LATE if is_late else reasons.HELD_ENABLE)
        self._gather(now, may_engage=wish.enable and not is_late)

    def hear_clear(self, now: float, *, is_bare: bool, is_late: bool) -> None:
        """GW-6. A CLEAR with EN low. `is_bare`: the vendor's short frame, sent only while it is disabled."""
        self.clears.hear(now, is_late=is_late)
        if self._held(now):  # It has yet to drop out.
            return
        if is_bare:
            for enable in self._owned:
                enable.fall(now)
        if self._reports.driver_has_let_go:
            self._reports.clear()

    def step(self, now: float) -> None:
        self._gather(now, may_engage=False)

    def follow(self, transition: Transition) -> None:
        """Takes the system chart's transitions."""
        if self.is_driving and transition.target not in DRIVING_MODES:
            self.take_over()
        if transition.target not in ACTIVE_MODES:
            self._obey_nothing()
        self._is_resuming = transition.source in STOPPED_MODES and transition.target == Mode.ENGAGING
        self.operator_stopped &= transition.target != Mode.OVERRIDDEN

    def take_over(self) -> None:
        """GW-5. Until it drops out, the client still steers in a stop, and may brake harder."""
        self.is_driving, self._reports.shows_override = False, True

    def lose_client(self, now: float) -> None:
        """Frames have been missed. Its commands now time out, and it must be seen low before it engages."""
        if self.is_driving or self._gathering:
            self.take_over()
        self._end_gathering()
        self._obey_nothing()
        self.clears = ClearRun(now)
        for enable in self.enables.values():
            enable.is_high = None

    def stop(self, now: float) -> Decision:
        """The operator's. Unlike a client's own stop, it stands until `reset` or the driver."""
        if self._gathering:
            self._refuse(now, reasons.OPERATOR_STOP)
        decision = self._core.stop(now)
        self.operator_stopped |= bool(decision)
        return decision

    def reset(self, now: float) -> Decision:
        """The operator's. An EN that rose before it is not a request made after it."""
        if self._gathering:
            self._refuse(now, reasons.HELD_ENABLE)
        decision = self._core.reset(now)
        self.operator_stopped &= not decision
        return decision

    def is_sending(self, enable: Enable, now: float) -> bool:
        return now - enable.heard_at < self._timeout_s

    def _held(self, now: float, but: Enable | None = None) -> bool:
        return any(each.is_high and each is not but and self.is_sending(each, now) for each in self._owned)

    def _hear_low(self, enable: Enable, now: float) -> None:
        was_obeyed, enable.is_obeyed = enable.is_obeyed, False
        if enable.has_risen:
            self._end_gathering()
            self.clears.end(now)
            self._let_go_at = now
        elif was_obeyed and self.is_driving:
            self.is_driving, self._let_go_at = False, now
            self._obey_nothing()
            # Until the modules have confirmed, the stop that it began from has not been left.
            decision = self._core.stop(now) if self._is_resuming else self._core.disengage(now)
            for reason in decision.reasons:
                self._tell("warning" if decision else "denied", reason, now)

    def _gather(self, now: float, *, may_engage: bool) -> None:
        if self._gathering is None:
            return
        if self._reports.overrides != self._gathering.overrides_before:
            self._refuse(now, reasons.DRIVER_ACTED)
        elif now - self._gathering.since > TOGETHER_S:
            self._refuse(now, reasons.not_enabled(self._missing(now) or ["modules in time"]))
        elif may_engage and not self._missing(now):
            self._engage(self._gathering.since, now)

    def _missing(self, now: float) -> list[str]:
        """Each axis must have risen, and so must everything that the client is sending for it."""
        sending = [each for each in self._owned if self.is_sending(each, now)]
        unsent_axes = {each.axis for each in self._owned} - {each.axis for each in sending}
        return [each.name for each in sending if not each.has_risen] + sorted(unsent_axes)

    def _engage(self, first_rose_at: float, now: float) -> None:
        risen = [each for each in self._owned if each.has_risen and self.is_sending(each, now)]
        objections = [each.flaw for each in risen if each.flaw]
        if self.clears.end(first_rose_at):
            objections.append(reasons.OLD_CLEAR)
        objections += self.blockers
        if objections:
            self._refuse(now, *objections)
        elif not (decision := self._core.engage(now)):
            self._refuse(now, *decision.reasons)
        else:
            self._end_gathering()
            self._reports.clear()
            self.is_driving = True
            for enable in risen:
                enable.is_obeyed = True

    def _refuse(self, now: float, *why: Reason) -> None:
        self._end_gathering()
        self.clears.end(now)
        self._reports.shows_override = True
        for reason in why:
            self._tell("refused", reason, now)

    def _end_gathering(self) -> None:
        self._gathering = None
        for enable in self.enables.values():
            enable.has_risen = False

    def _obey_nothing(self) -> None:
        for enable in self._owned:
            enable.is_obeyed = False
