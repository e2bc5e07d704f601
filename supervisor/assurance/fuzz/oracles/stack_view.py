"""What the oracles may know of a stack behind the gateway."""

from typing import Protocol

from ....protocol import Gear
from ...gateway.clients import Client
from ..actions import Topic


class StackView(Protocol):
    model: Client
    operator_acts: bool
    unsteady_at: float
    """When it last did not drive in full."""
    gears: list[tuple[Gear, float]]
    """Each that it has asked for, and when."""

    @property
    def raises_an_enable(self) -> bool: ...

    @property
    def drives_in_full(self) -> bool: ...

    @property
    def is_alive(self) -> bool: ...

    @property
    def is_whole(self) -> bool: ...

    def lowers(self, topic: Topic) -> bool: ...

    @property
    def count_stuck_at(self) -> float: ...

    @property
    def has_left_an_axis(self) -> bool: ...
