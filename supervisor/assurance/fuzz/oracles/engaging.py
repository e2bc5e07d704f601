"""Engaging needs a request and no blocker, and with both it happens."""

from collections.abc import Iterator

from ....core import Transition
from ....policy import Decision
from ....protocol import ParkingBrake
from .case import ACTIVE, REACTION_S, STOPPED, Case, Oracle
from .causes import HAND_ON_WHEEL_NM, LASTING_FAULTS, Causes
from .observations import NEVER

DOORS = ("door_driver", "door_passenger", "door_rear_left", "door_rear_right", "hood", "trunk")
# The datasheet's 50 deg/s, with room for another way of measuring it.
WHEEL_FAST_DEGPS, WHEEL_SLOW_DEGPS = 65.0, 35.0
WHEEL_RATE_WINDOW_S = 0.055
# A release, its chime and the reports that show it are over by then.
SETTLED_S = 0.3


class Engaging(Oracle):
    def __init__(self, case: Case, causes: Causes) -> None:
        super().__init__(case)
        self._causes = causes
        self._yielded_at = self._unsettled_at = NEVER

    def on_transition(self, transition: Transition) -> None:
        case, source, target = self.case, transition.source, transition.target
        if transition.chart != "system":
            return
        if source in ACTIVE or target == "offline":
            self._unsettled_at = case.now
        if target in ACTIVE and source not in ACTIVE and target != "engaging":
            case.fail("engaged_unasked", "ENG-6", f"{source} became {target}")
        if target == "engaging":
            if case.call != "engage":
                case.fail("engaged_unasked", "ENG-1", f"{source} became engaging during {case.call}")
            for blocker, certain in self._blockers(resuming=source in STOPPED):
                if certain:
                    case.fail("blocker_ignored", "ENG-2", f"engaged despite {blocker}")
        elif target == "engaged":
            if source != "engaging":
                case.fail("engaged_unasked", "ENG-6", f"{source} became engaged")
            for module in self.seen.modules:
                if not self.seen.reports_enabled(module) and not self._confirmed_with_timeout(module):
                    case.fail("engaged_unconfirmed", "ENG-4", f"engaged before the {module} confirmed")

    def _confirmed_with_timeout(self, module: str) -> bool:
        """EN together with TMOUT confirms, and is a fault in the next step."""
        report = self.seen.last["ulc" if self.seen.owners[module] == "ulc" else module]
        return bool(report and report.timeout and self.case.unreliable_at > self.case.engage_at - SETTLED_S)

    def on_request(self, name: str, decision: Decision) -> None:
        case = self.case
        if name in ("disengage", "stop"):
            self._yielded_at = case.now
        if name != "engage":
            return
        if bool(decision) != (case.mode in ("engaging", "engaged")):
            case.fail("wrong_answer", "ENG-1", f"engage was {decision.verdict}, and it is {case.mode}")
        if not decision and not any(True for _ in self._blockers(resuming=case.active)):
            case.fail("engage_refused", "ENG-2", f"nothing stands in the way, yet engage was {decision}")

    def on_tick(self) -> None:
        case = self.case
        if (
            case.mode == "engaging"
            and case.seconds_in("system") > self.policy.timing.engage_deadline_s + REACTION_S
        ):
            case.fail(
                "engaging_outlasts_deadline", "ENG-4", f"engaging for {case.seconds_in('system'):.2f} s"
            )

    def _blockers(self, *, resuming: bool) -> Iterator[tuple[str, bool]]:
        """Each with whether it is certain, or merely a fair reason to refuse."""
        case, seen, causes = self.case, self.seen, self._causes
        for cause in (*LASTING_FAULTS, "audit_lost", "shutdown", "cancel_button", "brake_cancel"):
            if causes.was_possible(cause):
                yield cause, cause in causes.certain_since
        if case.latch:
            yield f"a latched {case.latch}", True
        if self._yielded_at == case.now:
            yield "a request to let go in the same instant", True
        if not seen.licensed:
            yield "a missing licence", seen.identity_is_true
        lingers = any(seen.last[name] and seen.last[name].enabled and not resuming for name in seen.modules)
        if lingers or case.mode == "offline" or case.now - self._unsettled_at < SETTLED_S:
            yield "a release that is under way", False
        if resuming and (causes.was_possible("steering_excess") or case.now - case.troubled_at < SETTLED_S):
            yield "trouble during the stop", False
        limit_mps = min(self.policy.engage.max_speed_mps, seen.speed_limit_mps)
        if seen.speed_mps is None or seen.speed_mps > limit_mps or seen.gear is None:
            yield f"a speed of {seen.speed_mps} m/s in gear {seen.gear}", True
        yield from self._driver(resuming)
        yield from self._cabin()

    def _driver(self, resuming: bool) -> Iterator[tuple[str, bool]]:
        seen = self.seen
        for name in seen.modules:
            report = seen.fresh(name)
            if report and name != "steering" and report.driver:
                yield f"the driver's foot on the {name}", True
            elif report and name == "steering":
                if report.angle_deg is None or report.torque_nm is None:
                    yield "an unknown wheel", not resuming
                elif abs(report.torque_nm) >= HAND_ON_WHEEL_NM:
                    yield f"{report.torque_nm:.1f} Nm on the wheel", not resuming
                limit_deg = self.case.units.max_angle_deg(seen.last_speed_mps)
                if seen.owners[name] == "ulc" and abs(report.angle_deg or 0) > limit_deg - 0.1:
                    yield "a wheel beyond the ULC's envelope", False
                rate_degps = self._wheel_rate_degps()
                if rate_degps is None or rate_degps > WHEEL_SLOW_DEGPS:
                    yield "a turning wheel", not resuming and (rate_degps or 0) > WHEEL_FAST_DEGPS

    def _wheel_rate_degps(self) -> float | None:
        for at, angle_deg in reversed(self.seen.angles):
            newest_at, newest_deg = self.seen.angles[-1]
            if newest_at - at >= WHEEL_RATE_WINDOW_S:
                return abs(newest_deg - angle_deg) / (newest_at - at)
        return None

    def _cabin(self) -> Iterator[tuple[str, bool]]:
        rules, misc, info = self.policy.engage, self.seen.fresh("misc"), self.seen.fresh("brake_info")
        if misc and rules.require_doors_closed:
            yield from ((f"an open {door}", True) for door in DOORS if getattr(misc, door) is not False)
        if misc and rules.require_driver_belt and not misc.belt_driver:
            yield "an unbuckled driver", True
        if rules.require_parking_brake_off and (info is None or info.parking_brake is not ParkingBrake.OFF):
            yield "the parking brake", True
        elif self.case.now - self.case.unreliable_at < self.seen.timeouts_s["brake_info"]:
            yield "a damaged report", False
