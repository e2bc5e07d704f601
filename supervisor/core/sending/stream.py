"""Puts together the frames that are due. STR-1, STR-2."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Set

import can

from ...policy import Policy
from ...protocol import (
    Dialect,
    GearCommand,
    Id,
    Message,
    Side,
    TurnSignalCommand,
    encode_data,
    frame_id,
)
from ..deciding.findings import Findings
from ..deciding.states import States
from ..gating.efforts import Efforts
from ..gating.targets import Targets
from ..sensing.beliefs import Beliefs
from .module_frames import Flags, ModuleFrames
from .schedule import EARLY_S, Period, Schedule
from .sent import Sent
from .ulc_frames import UlcFrames

TURN_SIGNAL_PERIOD_S = 0.05
ULC_CONFIG_PERIOD_S = 0.2

ULC_ENABLES = frozenset({"ulc.steer", "ulc.pedals"})
ENABLES = ULC_ENABLES | {"steering.enable", "brake.enable", "throttle.enable"}
EVENTS = frozenset({"shift.send", "turn_signal.blink", "turn_signal.cancel"})


class _Module:
    def __init__(self, name: str, build: Callable[[Flags], Message]) -> None:
        self.name = name
        self.enable, self.clear, self.mute = f"{name}.enable", f"{name}.clear", f"{name}.mute"
        self.frame_id = Id[f"{name.upper()}_COMMAND"]
        self.build = build
        self.counter = 0


class _Encoder:
    """For one kind of message. It keeps the last, since a resting pedal's frame never changes."""

    def __init__(self) -> None:
        self._content: tuple[Message, Dialect] | None = None
        self._identifier, self._data = 0, b""

    def encode(self, message: Message, dialect: Dialect) -> tuple[int, bytes]:
        if self._content is None:
            self._identifier = int(frame_id(message))
        if (message, dialect) != self._content:
            self._content, self._data = (message, dialect), encode_data(message, dialect)
        return self._identifier, self._data


class Stream:
    def __init__(
        self,
        policy: Policy,
        beliefs: Beliefs,
        states: States,
        findings: Findings,
        targets: Targets,
        efforts: Efforts,
        sent: Sent,
    ) -> None:
        self._beliefs, self._states, self._targets = beliefs, states, targets
        self._efforts, self._sent = efforts, sent
        frames = ModuleFrames(policy, beliefs, states, efforts, sent)
        self._ulc = UlcFrames(policy, beliefs, states, findings, targets, sent.ramp)
        self._modules: list[_Module] = []
        if states.settings["pedals_direct"]:
            self._modules += [_Module("brake", frames.brake), _Module("throttle", frames.throttle)]
        if states.settings["steering_direct"]:
            self._modules.append(_Module("steering", frames.steering))
        self.schedule = Schedule()
        self._turn_signal_period = Period(TURN_SIGNAL_PERIOD_S)
        self._ulc_config_period = Period(ULC_CONFIG_PERIOD_S)
        self._ulc_limits: tuple[float | None, ...] = ()
        self._encoders: dict[type, _Encoder] = defaultdict(_Encoder)
        self._uses_ulc, self._stall_s = policy.uses_ulc, policy.timing.loop_stall_s

    @property
    def release_is_due(self) -> bool:
        """REA-1. The last frames enabled something that the charts have since let go."""
        return not self._sent.enables <= self._states.outputs

    @property
    def next_deadline(self) -> float:
        outputs, due_at = self._states.outputs, self.schedule.due_at
        gear_is_due = "shift.send" in outputs and self._sent.gear_at is None
        cancel_is_due = "turn_signal.cancel" in outputs and not self._sent.signal_cancelled
        if "turn_signal.blink" in outputs:
            due_at = min(due_at, self._turn_signal_period.due_at)
        if self.release_is_due or gear_is_due or cancel_is_due or due_at < self._beliefs.now:
            return self._beliefs.now
        return due_at

    def is_due(self) -> bool:
        """Call once for each tick."""
        now = self._beliefs.now
        if now + EARLY_S >= self.next_deadline:
            return True
        self.schedule.note_early_tick(now)
        return self.schedule.is_due(now)

    def review_braking(self) -> None:
        """LIM-4. Call after each command or request, since any may ask for harder braking."""
        is_braking_directly = self._states.settings["pedals_direct"] and "brake.enable" in self._sent.enables
        if is_braking_directly and "brake.mute" not in self._states.outputs:
            self.schedule.note_braking(
                self._efforts.next_brake_mps2() - self._sent.brake_mps2, self._beliefs.now
            )

    def due_frames(self) -> list[can.Message]:
        now, may_send = self._beliefs.now, self._may_send()
        messages: list[Message] = []
        if self.schedule.is_due(now) or self.release_is_due:
            if may_send:
                messages += self._periodic_messages()
            self.schedule.tick(now)
            self._sent.enables = self._states.outputs & ENABLES
            self._sent.frames_at = now
        if not self._states.outputs.isdisjoint(EVENTS):
            messages += self._event_messages()  # Taken even if they cannot be sent, or they would stay due.
        return [self._frame(message) for message in messages] if may_send else []

    def _may_send(self) -> bool:
        """BUS-1. The mode alone is not enough, since a bus failure is a fault even with no kit."""
        return self._states.active or (
            self._states.mode != "offline"
            and self._beliefs.kit.identity is not None
            and self._beliefs.vehicle.has_heard_all
        )

    def _periodic_messages(self) -> Iterator[Message]:
        outputs = self._states.outputs
        elapsed_s = self._beliefs.now - self._sent.frames_at
        # After a stall the module has timed out already, and one more EN=1 would enable it again.
        may_rest = elapsed_s < self._stall_s
        self._steer(elapsed_s)
        contested = self._beliefs.other_commanders.present(self._beliefs.now)
        # BUS-6. After each EN=0 of ours, another node's next frame is a rising EN, which undoes an override.
        for module in self._modules:
            if module.frame_id in contested and self._is_idle({module.enable}):
                continue
            if module.mute not in outputs:
                yield self._command(module, enable=module.enable in outputs, neutral=False)
            elif module.enable in self._sent.enables and may_rest:
                self._sent.neutral_at[module.name] = self._beliefs.now
                yield self._command(module, enable=True, neutral=True)
        if self._uses_ulc and not (Id.ULC_COMMAND in contested and self._is_idle(ULC_ENABLES)):
            yield from self._ulc_messages(may_rest)
        if "shift.clear" in outputs:
            yield GearCommand(clear=True)
        if self._sent.enables or not ENABLES.isdisjoint(outputs):
            self._sent.enabled_at = self._beliefs.now

    def _is_idle(self, enables: Set[str]) -> bool:
        """Neither the last frame nor the next has one of these set."""
        return enables.isdisjoint(self._sent.enables | self._states.outputs)

    def _command(self, module: _Module, *, enable: bool, neutral: bool) -> Message:
        """WDC-2. One count per frame sent, engaged or not."""
        outputs = self._states.outputs
        if "watchdog.counting" in outputs:
            module.counter = (module.counter + 1) % 256
        return module.build(Flags(enable, module.clear in outputs, neutral, module.counter))

    def _steer(self, elapsed_s: float) -> None:
        beliefs, states, ramp, now = self._beliefs, self._states, self._sent.ramp, self._beliefs.now
        report = beliefs.vehicle.steering.fresh(now)
        measured_deg = report.angle_deg if report else None
        # REA-8: the last frame before a timeout must not chase the measured angle, which may be the fault.
        if states.of["steering"] not in ("enabled", "sounding") and not states.holds("ulc.mute"):
            ramp.rest_at(measured_deg)
        if not states.holds("steering.enable"):
            return
        if report is None or measured_deg is None or report.speed_mps is None:
            # BUS-4. With nothing known to limit it by, the command stays. SVEL goes by the last known speed.
            ramp.limit_rate(beliefs.envelope.max_rate_degps(beliefs.vehicle.last_speed_mps))
            return
        # ENG-5: the wheel waits for the other modules, unless it was steering already.
        waits = states.mode == "engaging" and states.of["latch"] != "resuming"
        may_move, speed_mps = not waits and states.of["steering"] == "enabled", beliefs.vehicle.last_speed_mps
        ramp.advance(
            self._targets.steering,
            beliefs.envelope,
            beliefs.vehicle.motion,
            elapsed_s if may_move else 0.0,
            now,
        )
        told_deg = ramp.angle_deg if states.settings["steering_direct"] else report.command_deg
        told_deg = measured_deg if told_deg is None else told_deg
        self._sent.following.watch(beliefs.envelope, told_deg, measured_deg, ramp.rate_degps, speed_mps, now)

    def _ulc_messages(self, may_rest: bool) -> Iterator[Message]:
        config = self._ulc.config()
        # A new limit must reach the ULC before the speed that it limits. The yaw limit drifts with the speed.
        limits = config.accel_mps2, config.decel_mps2, config.lateral_accel_mps2
        if self._ulc_config_period.is_due(self._beliefs.now) or limits != self._ulc_limits:
            self._ulc_config_period.tick(self._beliefs.now)
            self._ulc_limits = limits
            yield config
        if not self._states.holds("ulc.mute"):
            command = self._ulc.command(self._states.outputs)
            if command.leave_park and command.speed_mps:
                self._sent.expect_to_leave_park(self._beliefs)
            yield command
        elif may_rest and not self._sent.enables.isdisjoint(ULC_ENABLES):
            self._sent.neutral_at["ulc"] = self._beliefs.now
            yield self._ulc.command(self._sent.enables, neutral=True)

    def _event_messages(self) -> Iterator[Message]:
        now = self._beliefs.now
        sent = self._sent
        if self._states.holds("shift.send") and sent.gear_at is None:
            report = self._beliefs.vehicle.gear.last
            sent.gear_at, sent.reject_before_gear = now, report.reject if report else None
            self._sent.expect_to_leave_park(self._beliefs)
            yield GearCommand(gear=self._targets.gear)
        if self._states.holds("turn_signal.blink") and self._turn_signal_period.is_due(now):
            self._turn_signal_period.tick(now)
            yield TurnSignalCommand(side=self._targets.side)
        if self._states.holds("turn_signal.cancel") and not sent.signal_cancelled:
            sent.signal_cancelled = True
            yield TurnSignalCommand(side=Side.NONE)

    def _frame(self, message: Message) -> can.Message:
        encoder = self._encoders[type(message)]
        identifier, data = encoder.encode(message, self._beliefs.vehicle.dialect)
        self._sent.note_frame(identifier, data, self._beliefs.now)
        return can.Message(arbitration_id=identifier, data=data, is_extended_id=False, is_rx=False)
