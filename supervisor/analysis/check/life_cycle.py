"""Turns the charts' moves into engagements and events, each with its cause."""

from collections import deque
from math import inf
from typing import Any, NamedTuple, Protocol

from ...assurance.wire.takeover import driver_action
from ...assurance.wire.view import ACTUATORS, BusView
from ...core.deciding.faults import describe_watchdog_source
from ...protocol import COMMAND_TIMEOUT_S
from .followers import Followers, Move
from .results import Engagement, Event, Kind

# One event reaches the reports of three modules at three times. So it is put into words a little later.
_SETTLE_S = 0.0625
# How long a client may take to let go, and still be said to have done so because of an event.
_REACTION_S = 0.5025
_HOLE_S = COMMAND_TIMEOUT_S + 0.0025
_NO_REPORTS_S = 0.2525

# The first that applies is the cause of an engagement's end.
_PRECEDENCE = (
    *("driver_override", "driver_shift", "cancel_button", "brake_cancel"),
    *("module_fault", "command_timeout", "report_timeout", "watchdog_event", "second_commander"),
    "unexplained_disable",
)
_DRIVER_ACTIONS = {
    "driver_shift": "the driver shifted",
    "cancel_button": "the driver pressed cancel",
    "brake_cancel": "the driver braked",
}


class Listener(Protocol):
    def engagement(self, engagement: Engagement) -> None: ...
    def event(self, event: Event) -> None: ...
    def move(self, time_s: float, move: Move, detail: str = "") -> None: ...


class _Ending(NamedTuple):
    time_s: float
    by_release: bool
    announced: bool = False


class LifeCycle:
    """An engagement lasts from the first module's EN until one is lost, or all but the brake are let go.

    A stop may keep every module enabled. The bus then shows it only if the chime announces it, and its
    end only by the client driving on. The client sounds the chime with ALERT, or by leaving one module
    to time out: it pauses that module's commands at rest, and resumes them with EN=0.
    """

    def __init__(self, view: BusView, listener: Listener, commander: str = "the client") -> None:
        """`commander` is what to call the node that sends the commands."""
        self._view, self._listener, self._commander = view, listener, commander
        self.followers = Followers(view)
        self.due_s = 0.0
        """`update` is needed at this time, and whenever the view has changed."""
        self._timeout_s = view.policy.timing.report_timeout_s + 0.0025
        self._reports = [view.reports[name] for name in (*ACTUATORS, "ulc")]
        self._fresh: frozenset[str] = frozenset()
        self._flags: dict[str, Any] = dict.fromkeys(("gear", "misc", "brake", "throttle"))
        self._pedal_pressed_s = -inf
        self._blind_until_s = self._excused_since_s = -inf

        self._mode = "standby"
        self._start: tuple[float, bool] | None = None
        self._modules: set[str] = set()
        self._ending: _Ending | None = None
        self._alerting = False
        self._alerted_s: float | None = None
        self._driver_acted_s = -inf
        self._may_be_chime: dict[Event, str] = {}
        self._chimed_s = -inf
        self._overridden: set[str] = set()
        self._settling: list[Event] = []
        self._recent: deque[Event] = deque(maxlen=32)

    @property
    def is_engaged(self) -> bool:
        return self._mode != "standby" or any(stream.enabled for stream in self._view.streams.values())

    def before_frame(self, time_s: float) -> None:
        """Call at `due_s` or later, before the view takes the frame that may end a silence."""
        heard_s = max(report.time_s for report in self._reports)
        is_new_silence = time_s - heard_s > _HOLE_S and heard_s > self._excused_since_s
        if self._fresh and is_new_silence and self._all_silent_since(time_s - _HOLE_S):
            # The recorder paused, or the whole bus did. Blame no module until all have had their one turn.
            self._blind_until_s, self._excused_since_s = time_s + self._timeout_s, heard_s
        self.followers.commands_only = heard_s == -inf and time_s > _NO_REPORTS_S
        self.update(time_s)

    def _all_silent_since(self, time_s: float) -> bool:
        view = self._view
        return all(each.time_s < time_s for each in view.reports.values()) and all(
            each.time_s < time_s for each in view.streams.values()
        )

    def update(self, time_s: float) -> None:
        view = self._view
        if time_s < self._blind_until_s:
            self.due_s = self._blind_until_s
            return
        self._resolve(time_s)
        alive = [report for report in self._reports if time_s < report.time_s + self._timeout_s]
        fresh = frozenset([report.name for report in alive])
        if view.changed or fresh != self._fresh or self.followers.commands_only:
            view.changed, self._fresh = False, fresh
            self._note_flags(time_s)
            for move in self.followers.step(fresh):
                self._listener.move(time_s, move)
                self._take(time_s, move)
        self._follow_stop(time_s)
        self.due_s = min([report.time_s for report in alive], default=time_s) + self._timeout_s
        if self._settling or self._ending or self._alerted_s is not None or self._mode == "stopping":
            self.due_s = min(self.due_s, time_s + _SETTLE_S / 4)

    def finish(self, time_s: float) -> None:
        self._resolve(inf)
        if self._start is not None:
            self._close(time_s, "record_ends", "the recording ends while engaged")

    def _follow_stop(self, time_s: float) -> None:
        streams = self._view.streams
        was_alerting, self._alerting = self._alerting, getattr(streams["steering"].message, "alert", False)
        if self._alerting and not was_alerting and self._mode == "engaged":
            self._alerted_s = time_s
        braking = streams["brake"].enabled and not streams["brake"].neutral
        if self._alerted_s is not None and time_s - self._alerted_s >= _SETTLE_S / 2:
            if self._mode == "engaged" and braking:
                self._mode, self._ending = (
                    "stopping",
                    _Ending(self._alerted_s, by_release=True, announced=True),
                )
            self._alerted_s = None
        elif self._mode == "stopping" and streams["brake"].enabled and not braking:
            self._enabled(time_s, "brake")

    def _note_flags(self, time_s: float) -> None:
        """What no module's chart shows: a button, the shifter, a pedal, or a fault of the car's own bus."""
        for name, old in self._flags.items():
            report = self._view.reports[name]
            if report.message is not old:
                self._flags[name] = report.message
                if name in self._modules and report.message.driver and not (old and old.driver):
                    self._pedal_pressed_s = time_s
                if getattr(report.message, "fault_bus", False) and not (old and old.fault_bus):
                    self._note(
                        time_s, "fault", "module_fault", f"the {name} report has a fault of the car's bus"
                    )
                if (action := driver_action(self._view, report, old)) in _DRIVER_ACTIONS:
                    self._driver_takes_over(time_s, action, _DRIVER_ACTIONS[action])

    def _driver_takes_over(self, time_s: float, cause: str, detail: str) -> None:
        """One act sets several flags. A later one counts again, as the pedal does that ends a hold."""
        if (self._mode != "standby" or self._ending) and time_s - self._driver_acted_s > _REACTION_S:
            self._driver_acted_s = time_s
            self._note(time_s, "override", cause, detail)

    def _note(self, time_s: float, kind: Kind, cause: str, detail: str) -> None:
        self._settling.append(Event(time_s, kind, cause, detail))

    def _take(self, time_s: float, move: Move) -> None:
        self._note_move(time_s, move)
        if move.chart not in ACTUATORS:
            return
        if move.target == "enabled" and self._is_kept_for_driver(time_s, move.chart):
            self._mode = "partly_engaged"
        elif move.target == "enabled":
            self._enabled(time_s, move.chart)
        elif move.source == "enabled":
            any_left = "enabled" in self.followers.states.values()
            by_release = move.edge == "release" or (
                move.edge == "drop_out" and not self._view.asks_for(move.chart)
            )
            if by_release and time_s - self._pedal_pressed_s <= _SETTLE_S:  # Sooner than OVERRIDE could rise.
                self._driver_takes_over(time_s, "driver_override", "")
            if self._mode == "engaged" and not (by_release and self._drives_on(time_s)):
                self._mode, self._ending = "partly_engaged", _Ending(time_s, by_release)
            if not any_left:
                if not self._ending:
                    self._listener.move(time_s, Move("system", "released", self._mode, "standby"))
                self._mode = "standby"

    def _is_kept_for_driver(self, time_s: float, name: str) -> bool:
        """A hand on the wheel drops all of the ULC's modules. The pedals of a held car come right back."""
        return name != "steering" and self._mode != "engaged" and time_s - self._driver_acted_s <= _HOLE_S

    def _drives_on(self, time_s: float) -> bool:
        """After letting go of one module, as a client does that enables one pedal at a time."""
        left = [name for name in ACTUATORS if self.followers.states[name] == "enabled"]
        yields_to_driver = time_s - self._driver_acted_s <= _REACTION_S
        return bool(left) and not yields_to_driver and not (left == ["brake"] and "steering" in self._modules)

    def _note_move(self, time_s: float, move: Move) -> None:
        name, view = move.chart, self._view
        if name == "watchdog":
            if move.source in ("unarmed", "armed"):
                self._note(time_s, "watchdog", "watchdog_event", "")
        elif move.target == "overridden":
            self._overridden.add(name)
            self._driver_takes_over(time_s, "driver_override", "")
        elif move.target == "timed_out":
            self._note(time_s, "timeout", "command_timeout", f"the {name} got no command for 100 ms")
            others_go_on = any(time_s - stream.time_s < _SETTLE_S for stream in view.streams.values())
            if view.streams[name].enabled and view.streams[name].neutral and (others_go_on or name == "ulc"):
                self._may_be_chime[self._settling[-1]] = name
        elif move.target == "silent":
            self._note(time_s, "timeout", "report_timeout", f"the {name}'s reports stopped")
        elif move.target == "faulted":
            faults = ", ".join(view.flag(name, "faults"))
            self._note(time_s, "fault", "module_fault", f"the {name} reports a fault: {faults}")
        elif move.target == "preempted":
            self._note(time_s, "fault", "second_commander", "direct commands displaced the ULC")
        elif move.target == "dropped" and view.asks_for(name):
            self._note(time_s, "fault", "unexplained_disable", f"the {name} disabled itself")

    def _enabled(self, time_s: float, name: str) -> None:
        if self._mode != "engaged":
            self._resolve(inf)
            self._listener.move(time_s, Move("system", "enabled", self._mode, "engaged"))
            self._mode, self._start = "engaged", (time_s, time_s < _SETTLE_S)
            self._modules, self._overridden, self._driver_acted_s = set(), set(), -inf
            self._recent.clear()
        self._modules |= {name, *(each for each in ACTUATORS if self.followers.states[each] == "enabled")}

    def _resolve(self, time_s: float) -> None:
        while self._settling and time_s - self._settling[0].time_s >= _SETTLE_S:
            if self._was_chime(event := self._settling.pop(0)):
                self._chimed_s = event.time_s
                continue
            event = self._worded(event)
            if not (event.cause == "unexplained_disable" and self._is_explained(event)):
                self._recent.append(event)
                self._listener.event(event)
        if self._ending and time_s - self._ending.time_s >= _SETTLE_S:
            ending, self._ending = self._ending, None
            cause, detail = self._cause_of(ending)
            self._close(ending.time_s, cause, detail)
            self._listener.move(ending.time_s, Move("system", cause, "engaged", self._mode), detail)

    def _is_explained(self, drop_out: Event) -> bool:
        """A module that stops for another's event, or for the ULC's chime, has no flag to say so."""
        others_s = [each.time_s for each in (*self._recent, *self._settling) if each.cause != drop_out.cause]
        return any(abs(other_s - drop_out.time_s) <= _SETTLE_S for other_s in (*others_s, self._chimed_s))

    def _was_chime(self, event: Event) -> bool:
        name = self._may_be_chime.pop(event, None)
        return name is not None and not self._view.streams[name].enabled

    def _worded(self, event: Event) -> Event:
        flag = self._view.flag
        if event.cause == "driver_override":
            # A foot on the throttle sets the brake's OVERRIDE too. DRIVER says which pedal it was.
            pressed = [name for name in ACTUATORS if flag(name, "driver")]
            names = [name for name in ACTUATORS if name in self._overridden]
            names = [name for name in names if name == "steering"] + pressed or names
            return event._replace(detail=f"the driver overrode the {' and the '.join(names or ['pedals'])}")
        if event.cause == "watchdog_event":
            sources = [source for name in ACTUATORS if (source := flag(name, "watchdog_source"))]
            source = min(sources, key=lambda each: each.startswith("other"), default=None)
            detail = (
                f"{source.name}: {describe_watchdog_source(source)}" if source else "no source was reported"
            )
            braking = "; the kit braked the car" if self.followers.states["watchdog"] == "braking" else ""
            return event._replace(detail=detail + braking)
        return event

    def _cause_of(self, ending: _Ending) -> tuple[str, str]:
        commanded = any(map(self.followers.is_commanded, self._modules))
        # What follows a release that the recording shows cannot have caused it.
        until_s = ending.time_s + (0.0 if ending.by_release and commanded else _SETTLE_S)
        chimed = abs(self._chimed_s - ending.time_s) <= _SETTLE_S
        since_s = ending.time_s - (_REACTION_S if ending.by_release or chimed else _SETTLE_S)
        events = [
            e for e in (*self._recent, *map(self._worded, self._settling)) if since_s <= e.time_s <= until_s
        ]
        if first := min(events, key=lambda event: _PRECEDENCE.index(event.cause), default=None):
            return first.cause, first.detail
        brake = self._view.streams["brake"]
        keeps_brake = brake.enabled and brake.time_s > ending.time_s
        if ending.announced or (keeps_brake and (chimed or self._alerting)):
            return "announced_stop", f"{self._commander} sounded the chime and braked"
        if commanded:
            what = "all but the brake" if keeps_brake else "the car"
            return "released", f"{self._commander} released {what}{', with the chime' if chimed else ''}"
        return "disabled", "no flag says why, and the recording has no commands"

    def _close(self, time_s: float, cause: str, detail: str) -> None:
        assert self._start is not None
        (start_s, began_before), self._start = self._start, None
        modules = tuple(name for name in ACTUATORS if name in self._modules)
        self._listener.engagement(Engagement(start_s, time_s, modules, cause, detail, began_before))
