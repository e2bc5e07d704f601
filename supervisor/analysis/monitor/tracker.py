"""Follows one unbroken stretch of frames, as `check` follows a recording."""

from collections.abc import Callable, Iterable
from math import inf

from ...assurance.wire import WireMonitor
from ...assurance.wire.view import ACTUATORS
from ...policy import Policy
from ...protocol import COMMAND_IDS, Version
from ..check.followers import Move
from ..check.life_cycle import LifeCycle
from ..check.results import Engagement, Event
from .snapshot import Entry

# A command is judged against the reports and the firmware, so those must have had time to come.
REPORTS_KNOWN_S = 0.25
VERSIONS_KNOWN_S = 1.25

# The kit reports every 20 ms. After a longer pause it was the reader that paused, and frames come bunched.
PAUSE_S = 0.05
BUNCHED_S = 0.2
_RATES = ("steering_rate", "ulc_rate")


class BusTracker:
    def __init__(
        self,
        policy: Policy,
        *,
        on_event: Callable[[Entry], object],
        on_violation: Callable[[Entry], object],
        commander: str,
        versions: Iterable[Version] = (),
    ) -> None:
        """With `versions`, it carries on from an earlier stretch, and what it finds at first is no news."""
        self._on_event, self._on_violation = on_event, on_violation
        self._monitor = WireMonitor(policy)
        self.view, self.ids = self._monitor.view, self._monitor.ids
        for version in versions:
            self.view.follow_version(version)
        self._carries_on = bool(self.view.versions)
        self._life = LifeCycle(self.view, self, commander)
        self._began_s, self._heard_s, self._resumed_s = inf, -inf, -inf
        self._judging = False
        self.handover_s = -inf
        """When a module last took control, gave it up, or was asked to take it."""

    @property
    def states(self) -> dict[str, str]:
        followers = self._life.followers
        # Without reports, `check` takes the modules to obey. Live, it means that they are not there.
        return dict.fromkeys(followers.states, "silent") if followers.commands_only else followers.states

    @property
    def enabled(self) -> list[str]:
        return [name for name in ACTUATORS if self.states[name] == "enabled"]

    def hear(self, time_s: float, frame_id: int, data: bytes) -> None:
        """Take a frame with one of `ids`."""
        self._began_s = min(self._began_s, time_s)
        self._notice_pause(time_s)
        if time_s >= self._life.due_s and not self._awaits_reports(time_s):
            self._life.before_frame(time_s)
        if frame_id in COMMAND_IDS and not self._can_judge(time_s):
            return
        for found in self._monitor.observe(time_s, frame_id, data):
            if found.property not in _RATES or time_s - self._resumed_s >= BUNCHED_S:
                self._on_violation(Entry(found.time_s, found.property, found.message, found.rule))
        if self.view.changed and not self._awaits_reports(time_s):
            self._life.update(time_s)

    def _awaits_reports(self, time_s: float) -> bool:
        """After a pause, no module is called silent before it has had its turn."""
        return time_s - self._resumed_s < PAUSE_S and any(
            0 < self._resumed_s - self.view.reports[name].time_s < inf for name in (*ACTUATORS, "ulc")
        )

    def _can_judge(self, time_s: float) -> bool:
        if not self._judging:
            identified = self.view.platform and self.view.codec.dialect.brake_kind
            self._judging = time_s - self._began_s >= (REPORTS_KNOWN_S if identified else VERSIONS_KNOWN_S)
        return self._judging

    def _notice_pause(self, time_s: float) -> None:
        if time_s - self._heard_s >= PAUSE_S:
            reported_s = max(self.view.reports[name].time_s for name in ACTUATORS)
            if self._heard_s - reported_s < PAUSE_S:
                self._resumed_s = time_s
                self._monitor.excuse(time_s)
        self._heard_s = time_s

    def engagement(self, engagement: Engagement) -> None:
        lasted = f"disengaged after {engagement.end_s - engagement.start_s:.1f} s"
        why = "no flag says why" if engagement.cause == "disabled" else engagement.detail
        self._tell(engagement.end_s, "disengaged", f"{lasted}: {why}")

    def event(self, event: Event) -> None:
        prefix = "watchdog event " if event.kind == "watchdog" else ""
        self._tell(event.time_s, event.cause, prefix + event.detail)

    def move(self, time_s: float, move: Move, detail: str = "") -> None:
        if move.chart in ACTUATORS and {move.source, move.target} & {"enabling", "enabled"}:
            self.handover_s = time_s
        elif move.chart == "system" and move.target == "engaged":
            self._tell(time_s, "engaged", "engaged")

    def _tell(self, time_s: float, code: str, text: str) -> None:
        is_news = not self._carries_on or time_s - self._began_s >= REPORTS_KNOWN_S
        if is_news and not self._life.followers.commands_only:
            self._on_event(Entry(time_s, code, text))
