"""The life cycle that the steering, brake and throttle modules share."""

from typing import Generic, TypeVar

from ..protocol import COMMAND_TIMEOUT_S, BrakeCommand, SteeringCommand, ThrottleCommand
from .faults import Faults
from .timing import expired

Command = TypeVar("Command", BrakeCommand, ThrottleCommand, SteeringCommand)


class Actuator(Generic[Command]):
    """One module: enabled while its commands are fresh and ask for it, and nothing forbids it."""

    def __init__(self, name: str, idle: Command, faults: Faults) -> None:
        self.name = name
        self._idle: Command = idle
        self._faults = faults
        self.power_up()

    def power_up(self) -> None:
        self.command: Command = self._idle
        self.enabled = False
        self.timeout = True
        self.latched = False
        self.overpowered = False  # the driver is overriding at this moment
        self.commanded_at: float | None = None
        self.directly_commanded_at: float | None = None
        self.reported_at: float | None = None
        self._reported_enabled = False
        self._told_to_disable = False

    @property
    def override(self) -> bool:
        return self.latched or self.overpowered

    @property
    def ignores_driver(self) -> bool:
        return self.command.ignore and not self.timeout

    def accept(self, command: Command, now: float) -> bool:
        """Take a command, and say whether it asks to clear an override."""
        rising = command.enable and not self.command.enable
        if rising:
            self._faults.injected.dropped.discard(self.name)
        if self.command.enable and not command.enable:
            self._told_to_disable = True
        self.command = command
        self.commanded_at = now
        if not command.from_ulc:
            self.directly_commanded_at = now
        return rising or command.clear

    def clear_override(self) -> None:
        if not self.overpowered:
            self.latched = False

    def update(self, now: float, *, may_run: bool, may_start: bool = True) -> bool:
        """Work out whether the module is enabled, and say whether it has just stopped being so."""
        injected, was_enabled = self._faults.injected, self.enabled
        self.timeout = expired(self.commanded_at, now, COMMAND_TIMEOUT_S)
        self.enabled = (
            self.command.enable
            and may_run
            and not (self.timeout or self.latched or self.overpowered)
            and (was_enabled or (may_start and self.name not in injected.unwilling))
            and self.name not in injected.dropped
            and not (self.name in injected.flags and any(injected.flags[self.name].values()))
        )
        return was_enabled and not self.enabled

    def note_report(self, now: float) -> bool:
        """Say whether this report's EN falls with no such transition in the commands."""
        unintended = self._reported_enabled and not self.enabled and not self._told_to_disable
        self.reported_at = now
        self._reported_enabled = self.enabled
        self._told_to_disable = False
        return unintended
