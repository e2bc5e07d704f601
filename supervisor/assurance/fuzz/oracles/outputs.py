"""The frames agree with the mode, which the wire alone cannot show."""

from typing import Any

from ....core import Transition
from ....protocol import COMMAND_TIMEOUT_S, GearCommand, Module, UlcCommand
from .case import ACTIVE, DRIVING, REACTION_S, STOPPED, Case, Oracle
from .causes import DRIVER, RIVAL_POSSIBLE_S
from .observations import COMMANDS, NEVER

_MODULE_OF = {kind: name for name, kind in COMMANDS.items()}
# The longest that a module may be left to time out, and the period in which that is noticed.
CHIME_GAP_S = 0.15 + 2 * REACTION_S


class Outputs(Oracle):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._let_go = False
        self._last_enabled: set[type] = set()
        """After a release, the modules whose last enabled frame has gone out."""
        self._online_at = NEVER

    def on_transition(self, transition: Transition) -> None:
        if transition.id == "chime_sounded":  # The module has let go, so its EN=0 can wait for the period.
            self._last_enabled.add(COMMANDS.get(transition.chart, UlcCommand))
        if transition.chart != "system":
            return
        if transition.source == "offline":  # A bus failure ends `offline` with or without a kit.
            self._online_at = NEVER if transition.target == "faulted" else self.case.now
        elif transition.target == "standby" and self._online_at == NEVER:
            self._online_at = self.case.now
        if transition.source in ACTIVE:
            self._let_go = not self.case.active and transition.cause in (*DRIVER, "disengage_requested")
            self._last_enabled.clear()

    def on_sent(self, message: Any) -> None:
        case, kind = self.case, type(message)
        if Module.STEERING not in self.seen.modules_named or case.mode == "offline":
            case.fail("sent_to_unknown_kit", "BUS-1", f"sent {message}")
        if self._online_at == NEVER:
            self._online_at = case.now
        if kind in _MODULE_OF and self.seen.owners[_MODULE_OF[kind]] != "direct":
            case.fail("frame_on_foreign_axis", "LIM-8", f"sent {message}")
        if getattr(message, "clear", False) and case.mode != "engaging":
            case.fail("clear_outside_engaging", "ENG-3", f"sent {message} while {case.mode}")
        if case.active or isinstance(message, GearCommand):
            return
        is_ulc_on = isinstance(message, UlcCommand) and (message.pedals or message.steering)
        if is_ulc_on or getattr(message, "enable", False):
            if self._let_go or kind in self._last_enabled or "sounding" not in case.states.values():
                case.fail("enabled_while_inactive", "STR-5", f"sent {message} while {case.mode}")
            self._last_enabled.add(kind)

    def on_tick(self) -> None:
        case, seen = self.case, self.seen
        if case.mode == "offline" or self._online_at == NEVER or seen.kit_may_be_lost:
            return
        for module in seen.modules:
            by_ulc = seen.owners[module] == "ulc"
            chart, kind = ("ulc", UlcCommand) if by_ulc else (module, COMMANDS[module])
            silent_s = case.now - max(seen.sent_at.get(kind, NEVER), self._online_at)
            if case.states[chart] == "sounding":
                # The timeout runs from the neutral frame, which a loop short of a stall sends late.
                late_s = min(case.seconds_in(chart) - silent_s, self.policy.timing.loop_stall_s)
                if case.seconds_in(chart) - max(late_s, 0.0) > CHIME_GAP_S:
                    case.fail("chime_gap_too_long", "REA-8", f"the {chart} is still left to time out")
                continue
            # BUS-6: an idle supervisor leaves a rival's id alone, since its EN=0 would give the rival edges.
            is_contested = case.now - seen.contested_at.get(kind, NEVER) < RIVAL_POSSIBLE_S + REACTION_S
            if is_contested and case.states[chart] not in ("enabling", "enabled", "active") and silent_s > 0:
                continue
            if case.seconds_in(chart) > REACTION_S < silent_s and seen.identity_is_true:
                case.fail("frames_missing", "STR-1", f"no {chart} command for {silent_s:.3f} s")
            is_overdue = (self._let_go and silent_s < COMMAND_TIMEOUT_S) or (
                silent_s < REACTION_S and kind not in self._last_enabled
            )
            if not case.active and seen.sends_enabled(module) and is_overdue:
                case.fail("release_delayed", "REA-1", f"the {module} is still enabled while {case.mode}")
            needed = case.mode == DRIVING[1] or (case.mode in STOPPED and module == "brake")
            if needed and seen.sent_at.get(kind) == case.now and not seen.sends_enabled(module):
                case.fail("disabled_while_active", "STR-2", f"the {module} got EN=0 while {case.mode}")
