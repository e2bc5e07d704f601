"""STR-1, STR-2. Which frames are due, and when the next ones will be."""

from collections.abc import Callable, Iterator, Set

import can

from ..protocol import (
    COMMAND_PERIOD_S,
    Dialect,
    GearCommand,
    Id,
    Message,
    Side,
    TurnSignalCommand,
    encode_data,
    frame_id,
)
from .module_frames import Flags, brake_command, steering_command, throttle_command
from .situation import Situation
from .ulc_frames import ulc_command, ulc_config, ulc_decel_mps2
from .vehicle import NEVER

TURN_SIGNAL_PERIOD_S = 0.05
ULC_CONFIG_PERIOD_S = 0.2
# A caller that ticks at exactly our period must not miss a frame to rounding.
EARLY_S = 1e-4

ULC_ENABLES = frozenset({"ulc.steer", "ulc.pedals"})
ENABLES = ULC_ENABLES | {"steering.enable", "brake.enable", "throttle.enable"}
EVENTS = frozenset({"shift.send", "turn_signal.blink", "turn_signal.cancel"})


class Period:
    """Keeps its phase through small delays. After a long one it starts afresh, and never catches up."""

    def __init__(self, period_s: float) -> None:
        self._period_s = period_s
        self.due_at = NEVER

    def is_due(self, now: float) -> bool:
        return now + EARLY_S >= self.due_at

    def tick(self, now: float) -> None:
        keeps_phase = self.is_due(now) and now - self.due_at < self._period_s / 4
        self.due_at = (self.due_at if keeps_phase else now) + self._period_s


class _Module:
    def __init__(self, name: str, build: Callable[[Situation, Flags], Message]) -> None:
        self.name = name
        self.enable, self.clear, self.mute = f"{name}.enable", f"{name}.clear", f"{name}.mute"
        self.frame_id = Id[f"{name.upper()}_COMMAND"]
        self.build = build
        self.counter = 0


class Stream:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._modules: list[_Module] = []
        if situation.settings["pedals_direct"]:
            self._modules += [_Module("brake", brake_command), _Module("throttle", throttle_command)]
        if situation.settings["steering_direct"]:
            self._modules.append(_Module("steering", steering_command))
        self._period = Period(COMMAND_PERIOD_S)
        self._turn_signal_period = Period(TURN_SIGNAL_PERIOD_S)
        self._ulc_config_period = Period(ULC_CONFIG_PERIOD_S)
        self._ulc_decel_mps2 = 0.0
        self._enabled_on_wire: frozenset[str] = frozenset()
        self._last_content: dict[type, tuple[Message, Dialect]] = {}
        self._last_frame: dict[type, tuple[int, bytes]] = {}

    @property
    def release_is_due(self) -> bool:
        """REA-1. The last frames enabled something that the charts have since let go."""
        return not self._enabled_on_wire <= self._situation.outputs

    @property
    def next_deadline(self) -> float:
        situation, outputs, due_at = self._situation, self._situation.outputs, self._period.due_at
        gear_is_due = "shift.send" in outputs and situation.gear_change.sent_at is None
        cancel_is_due = "turn_signal.cancel" in outputs and not situation.signalling.cancel_sent
        if "turn_signal.blink" in outputs:
            due_at = min(due_at, self._turn_signal_period.due_at)
        if self.release_is_due or gear_is_due or cancel_is_due or due_at < situation.now:
            return situation.now
        return due_at

    def due_frames(self) -> list[can.Message]:
        situation, now, may_send = self._situation, self._situation.now, self._may_send()
        messages: list[Message] = []
        if self._period.is_due(now) or self.release_is_due:
            if may_send:
                messages += self._periodic_messages()
            self._period.tick(now)
            self._enabled_on_wire = situation.outputs & ENABLES
            situation.frames_sent_at = now
        if not situation.outputs.isdisjoint(EVENTS):
            messages += self._event_messages()  # Taken even if they cannot be sent, or they would stay due.
        return list(map(self._frame, messages)) if may_send else []

    def _may_send(self) -> bool:
        """BUS-1. The mode alone is not enough, since a bus failure is a fault even with no kit."""
        situation = self._situation
        return situation.active or (
            situation.mode != "offline"
            and situation.kit.identity is not None
            and situation.vehicle.has_heard_all
        )

    def _periodic_messages(self) -> Iterator[Message]:
        situation, outputs = self._situation, self._situation.outputs
        elapsed_s = situation.now - situation.frames_sent_at
        # After a stall the module has timed out already, and one more EN=1 would enable it again.
        may_rest = elapsed_s < situation.policy.timing.loop_stall_s
        self._steer(elapsed_s)
        rivals = situation.rivals.present(situation.now)
        # BUS-6. After each EN=0 of ours, a rival's next frame is a rising EN, which undoes an override.
        for module in self._modules:
            if module.frame_id in rivals and self._is_idle({module.enable}):
                continue
            if module.mute not in outputs:
                yield self._command(module, enable=module.enable in outputs, neutral=False)
            elif module.enable in self._enabled_on_wire and may_rest:
                situation.neutral_sent_at[module.name] = situation.now
                yield self._command(module, enable=True, neutral=True)
        if situation.policy.uses_ulc and not (Id.ULC_COMMAND in rivals and self._is_idle(ULC_ENABLES)):
            yield from self._ulc_messages(may_rest)
        if "shift.clear" in outputs:
            yield GearCommand(clear=True)
        if self._enabled_on_wire or not ENABLES.isdisjoint(outputs):
            situation.enabled_on_wire_at = situation.now

    def _is_idle(self, enables: Set[str]) -> bool:
        """Neither the last frame nor the next has one of these set."""
        return enables.isdisjoint(self._enabled_on_wire | self._situation.outputs)

    def _command(self, module: _Module, *, enable: bool, neutral: bool) -> Message:
        """WDC-2. One count per frame sent, engaged or not."""
        outputs = self._situation.outputs
        if "watchdog.counting" in outputs:
            module.counter = (module.counter + 1) % 256
        return module.build(self._situation, Flags(enable, module.clear in outputs, neutral, module.counter))

    def _steer(self, elapsed_s: float) -> None:
        situation, steering = self._situation, self._situation.steering
        report = situation.vehicle.steering.fresh(situation.now)
        measured_deg = report.angle_deg if report else None
        # REA-8: the last frame before a timeout must not chase the measured angle, which may be the fault.
        if situation.states["steering"] not in ("enabled", "sounding") and not situation.holds("ulc.mute"):
            steering.rest_at(measured_deg)
        if not situation.holds("steering.enable"):
            return
        if report is None or measured_deg is None or report.speed_mps is None:
            # BUS-4. With nothing known to limit it by, the command stays. SVEL goes by the last known speed.
            limit_degps = steering.envelope.max_rate_degps(situation.vehicle.last_speed_mps)
            steering.rate_degps = min(steering.rate_degps, limit_degps)
            return
        # ENG-5: the wheel waits for the other modules, unless it was steering already.
        waits = situation.mode == "engaging" and situation.states["latch"] != "resuming"
        may_move, speed_mps = not waits and situation.states["steering"] == "enabled", abs(report.speed_mps)
        steering.advance(speed_mps, elapsed_s if may_move else 0.0, situation.now)
        told_deg = steering.angle_deg if situation.settings["steering_direct"] else report.command_deg
        steering.watch(measured_deg if told_deg is None else told_deg, measured_deg, speed_mps, situation.now)

    def _ulc_messages(self, may_rest: bool) -> Iterator[Message]:
        situation = self._situation
        # A stop's deceleration must reach the ULC before its speed of 0 does.
        if self._ulc_config_period.is_due(situation.now) or ulc_decel_mps2(situation) != self._ulc_decel_mps2:
            self._ulc_config_period.tick(situation.now)
            self._ulc_decel_mps2 = ulc_decel_mps2(situation)
            yield ulc_config(situation)
        if not situation.holds("ulc.mute"):
            command = ulc_command(situation, situation.outputs)
            if command.leave_park and command.speed_mps:
                situation.expect_to_leave_park()
            yield command
        elif may_rest and not self._enabled_on_wire.isdisjoint(ULC_ENABLES):
            situation.neutral_sent_at["ulc"] = situation.now
            yield ulc_command(situation, self._enabled_on_wire, neutral=True)

    def _event_messages(self) -> Iterator[Message]:
        situation, now = self._situation, self._situation.now
        change, signalling = situation.gear_change, situation.signalling
        if situation.holds("shift.send") and change.sent_at is None:
            report = situation.vehicle.gear.last
            change.sent_at, change.earlier_reject = now, report.reject if report else None
            situation.expect_to_leave_park()
            yield GearCommand(gear=change.gear)
        if situation.holds("turn_signal.blink") and self._turn_signal_period.is_due(now):
            self._turn_signal_period.tick(now)
            yield TurnSignalCommand(side=signalling.side)
        if situation.holds("turn_signal.cancel") and not signalling.cancel_sent:
            signalling.cancel_sent = True
            yield TurnSignalCommand(side=Side.NONE)

    def _frame(self, message: Message) -> can.Message:
        situation = self._situation
        kind, content = type(message), (message, situation.vehicle.dialect)
        if self._last_content.get(kind) != content:  # A resting pedal's frame never changes.
            self._last_content[kind] = content
            self._last_frame[kind] = int(frame_id(message)), encode_data(*content)
        identifier, data = self._last_frame[kind]
        situation.rivals.note_sent(identifier, data, situation.now)
        return can.Message(arbitration_id=identifier, data=data, is_extended_id=False, is_rx=False)
