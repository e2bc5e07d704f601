"""Who has the car: the client lets go when the driver takes over, and never lets go unheard."""

from math import inf
from typing import Any

from ...protocol import COMMAND_TIMEOUT_S, Gear
from .timing import MAX_GUARDED_GAP_S
from .view import ACTUATORS, CANCEL_BUTTONS, BusView, Report, Stream
from .violations import Verdicts

# Other clients get the time that a report takes through a driver and back. The supervisor gets one tick.
_REACTION_S = 0.1025
_GUARDED_REACTION_S = 0.0075
# How far from a release its request, or its chime, may lie.
_ASKED_S = 0.0525
_BEFORE_S = 0.2525
_AFTER_S = 0.3525
# The steering datasheet's condition for engaging.
_ENGAGE_TORQUE_NM = 1.5
_HELD_BELOW_MPS = 0.5


def driver_action(view: BusView, report: Report, old: Any) -> str | None:
    """What the driver has just done to take over, given the report's previous flags."""
    new, axes = report.message, view.policy.axes
    if report.name == "misc":
        pressed = any(getattr(new, name) and not getattr(old, name, False) for name in CANCEL_BUTTONS)
        return "cancel_button" if pressed and not new.fault_bus else None
    if report.name == "gear":
        moved = old is not None and None not in (old.gear, new.gear) and old.gear != new.gear
        return "driver_shift" if moved and new.driver and not new.fault_bus else None
    if new.override and not (old and old.override):
        if report.name == "ulc":
            # The flag names no axis, so it may only show the driver working the axis that is theirs.
            is_ours = view.streams["ulc"].enabled and "none" not in (axes.steering, axes.pedals)
            return "driver_override" if is_ours else None
        # A module that nobody commands reports TMOUT, and its OVERRIDE means nothing.
        if view.asks_for(report.name) or (view.owner(report.name) != "none" and not new.timeout):
            return "driver_override"
    if report.name == "brake" and axes.pedals == "none" and axes.brake_cancels:
        return (
            "brake_cancel" if new.driver and not (old and old.driver) and not view.asks_for("brake") else None
        )
    return None


_ACTIONS = {
    "driver_override": "overrode the {}",
    "driver_shift": "shifted",
    "cancel_button": "pressed cancel",
    "brake_cancel": "braked",
}


class Overrides:
    def __init__(self, view: BusView, verdicts: Verdicts, guarded: bool) -> None:
        self._view, self._verdicts, self._guarded = view, verdicts, guarded
        self.owed: dict[str, tuple[float, str]] = {}
        """The streams that owe a release: since when, and for what."""
        self.excused_until_s = -inf
        self._raised_against: set[str] = set()
        self._brake_may_stay = False

    def report_changed(self, time_s: float, report: Report, old: Any) -> None:
        name, new = report.name, report.message
        if action := driver_action(self._view, report, old):
            self._brake_may_stay = self._may_keep_braking()
            for stream in self._view.streams.values():
                if stream.enabled and not self._holds_alone(stream):
                    self.owed.setdefault(stream.name, (time_s, _ACTIONS[action].format(name)))
                    self._raised_against.discard(stream.name)
        if name not in ACTUATORS or old is None:
            return
        if name in self._raised_against and not new.override:  # The rising EN has cleared it.
            self._raised_against.remove(name)
            self.owed.pop(name, None)
        unreleased = self.owed.get(name) or (self.owed.get("ulc") if self._view.asks_for(name) else None)
        if unreleased and new.enabled and not old.enabled and time_s - unreleased[0] > _REACTION_S:
            message = f"the {name} took control again after the driver {unreleased[1]}, with no fresh EN edge"
            self._verdicts.breach(time_s, "reenabled_without_request", message)

    def _holds_alone(self, stream: Stream) -> bool:
        brakes_only = stream.name == "brake" or (stream.name == "ulc" and not stream.message.steering)
        return brakes_only and self._brake_may_stay

    def _may_keep_braking(self) -> bool:
        """With no foot on a pedal, a car that is held or being stopped would roll if the brake let go."""
        view, brake = self._view, self._view.latest("brake")
        if brake is None or any(view.flag(pedal, "override") for pedal in ACTUATORS[1:]):
            return False
        if not brake.enabled:  # A hand on the wheel makes the ULC drop the brake, until its next command.
            return view.streams["ulc"].enabled and self._holds_alone(view.streams["ulc"])
        is_braking = brake.decel_mps2(brake.command, view.policy.brake.torque_nm_per_mps2) > 0
        return is_braking or view.slower_speed_mps() < _HELD_BELOW_MPS

    def raised(self, time_s: float, stream: Stream) -> None:
        report = self._view.reports[stream.name]
        fresh = time_s - report.time_s < self._view.policy.timing.report_timeout_s
        if stream.name in ACTUATORS and fresh and report.message.override:
            self.owed[stream.name] = (time_s, f"overrode the {stream.name}")
            self._raised_against.add(stream.name)

    def judge(self, time_s: float, stream: Stream) -> None:
        """A frame of a stream that owes a release. The stream's `time_s` is still the frame's before."""
        since_s, action = self.owed[stream.name]
        if stream.enabled and not (stream.name == "ulc" and self._holds_alone(stream)):
            if self._guarded or time_s - since_s > _REACTION_S:
                message = f"{stream.name} commands stayed enabled after the driver {action}"
                self._verdicts.breach(time_s, "enabled_after_override", message)
            return
        del self.owed[stream.name]
        self._raised_against.discard(stream.name)
        late = time_s - max(since_s, self.excused_until_s) > _GUARDED_REACTION_S
        timing_out = stream.neutral and time_s - stream.time_s > MAX_GUARDED_GAP_S  # For the chime.
        if self._guarded and late and not timing_out:
            message = (
                f"the {stream.name} was released only {time_s - since_s:.3f} s after the driver {action}"
            )
            self._verdicts.breach(time_s, "enabled_after_override", message)


class Handovers:
    """A release must be the driver's doing, or asked for, or heard."""

    def __init__(self, view: BusView, verdicts: Verdicts) -> None:
        self._view, self._verdicts = view, verdicts
        self.asked_at_s = -inf
        self.excused_until_s = -inf
        self._known_at_s = -inf  # When the driver last acted, or last had a chime.
        self._released: tuple[float, str] | None = None

    def report_changed(self, time_s: float, report: Report, old: Any) -> None:
        new = report.message
        if old is None:
            return
        rose = {name for name, was, now in zip(new._fields, old, new, strict=True) if now is True and not was}
        if rose & {"override", "driver", "watchdog_fault", "watchdog_braking", *CANCEL_BUTTONS}:
            self._known_at_s = time_s
        elif report.name == "gear":
            if new.driver and new.gear != old.gear:
                self._known_at_s = time_s
        elif report.name in ACTUATORS and self._view.asks_for(report.name):
            if old.enabled and (not new.enabled or new.faults or new.timeout):
                self._known_at_s = time_s
        elif report.name == "ulc" and "timeout" in rose:
            self._known_at_s = time_s

    def frame_changed(self, time_s: float, stream: Stream, new: Any, enabled: bool) -> None:
        """The stream still describes the frame before."""
        view = self._view
        timed_out = stream.enabled and time_s - stream.time_s > COMMAND_TIMEOUT_S - 0.0025
        if timed_out or getattr(new, "alert", False) or self._driver_resists_clearing():
            self._known_at_s = time_s
        if not stream.enabled or enabled or self._released or not self._had_control(time_s, stream):
            return
        asked = time_s - _ASKED_S <= self.asked_at_s or (
            self.asked_at_s >= stream.enabled_at_s
            and (time_s - _ASKED_S <= self.excused_until_s or view.flag("gear", "gear") is Gear.PARK)
        )
        watchdog = view.policy.watchdog
        trips = watchdog.count and watchdog.trips_on_disable and view.flag("gear", "gear") is not Gear.PARK
        if not (asked or trips):
            self._released = (time_s, stream.name)

    def _driver_resists_clearing(self) -> bool:
        """Until an old OVERRIDE is cleared the flag cannot rise, so only the torque shows the hand."""
        view, report = self._view, self._view.latest("steering")
        if report is None or abs(report.torque_nm or 0.0) < _ENGAGE_TORQUE_NM:
            return False
        is_cleared = any(getattr(stream.message, "clear", False) for stream in view.streams.values())
        return is_cleared or (report.override and view.owner("steering") != "none")

    def _had_control(self, time_s: float, stream: Stream) -> bool:
        view = self._view
        names = [name for name in ACTUATORS if view.asks_for(name)] if stream.name == "ulc" else [stream.name]
        timeout_s = view.policy.timing.report_timeout_s - 0.0025
        return any(
            view.flag(name, "enabled") and time_s - view.reports[name].time_s < timeout_s for name in names
        )

    def sweep(self, time_s: float) -> None:
        view = self._view
        if getattr(view.streams["steering"].message, "alert", False):
            self._known_at_s = max(self._known_at_s, view.streams["steering"].time_s)
        if self._released is None:
            return
        released_s, name = self._released
        muted = any(s.enabled and time_s - s.time_s > COMMAND_TIMEOUT_S for s in view.streams.values())
        on_a_pedal = any(
            view.flag(pedal, "driver") and view.owner(pedal) != "none" for pedal in ACTUATORS[1:]
        )
        asked_since = self.asked_at_s >= released_s  # That cuts a chime short.
        if self._known_at_s >= released_s - _BEFORE_S or muted or on_a_pedal or asked_since:
            self._released = None
        elif time_s - released_s > _AFTER_S:
            self._released = None
            if not (view.asks_for("brake") and self._stops_are_unheard()):
                message = f"the {name} was released with no chime, and neither driver nor client asked for it"
                self._verdicts.breach(released_s, "silent_handover", message)

    def _stops_are_unheard(self) -> bool:
        policy = self._view.policy
        alert = self._view.has_alert and policy.axes.steering == "direct"
        return not alert and (policy.uses_ulc or policy.watchdog.count)
