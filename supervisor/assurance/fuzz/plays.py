"""A play is a short story that the search can tell. Each says what start it needs, so that none is wasted."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatch
from typing import Any, TypeVar

from ...policy import Policy
from .actions import Action

Story = TypeVar("Story", bound=Callable[..., Iterator[Action]])

# Speeds are shares of the highest at which the policy engages. Negative is in Reverse, and None in Park.
Speeds = tuple[float | None, ...]
PARKED: Speeds = (None,)
AT_REST_IN_REVERSE = -0.001
STANDING: Speeds = (0.0, 0.0, 0.0, AT_REST_IN_REVERSE)
AT_REST: Speeds = (*STANDING, None, None)
MOVING: Speeds = (0.1, 0.2, 0.3, 0.5, 0.7, 0.98, -0.9)
ANY_SPEED: Speeds = (None, None, 0.0, 0.0, 0.02, 0.1, 0.3, 0.6, 0.98, 1.05, -0.3, -0.95, -1.3)


def always(_: Policy) -> bool:
    return True


def has_pedals(policy: Policy) -> bool:
    return policy.axes.pedals != "none"


def works_the_pedals(policy: Policy) -> bool:
    return policy.axes.pedals == "direct"


def steers(policy: Policy) -> bool:
    return policy.axes.steering != "none"


def fits_a_stack(policy: Policy) -> bool:
    """No stack mixes the ULC with direct axes."""
    return not policy.uses_ulc or policy.axes.steering == policy.axes.pedals


@dataclass(frozen=True, eq=False)
class Play:
    """As a decorator, it adds a method to `PLAYS`."""

    aims: tuple[str, ...] = ()
    """The transitions that it tends to take, so that a campaign can favour it while they are missing."""
    times: int = 1
    """How often it comes in one round of all plays."""
    suits: Callable[[Policy], bool] = always
    speeds: Speeds = ANY_SPEED
    slopes: tuple[float, ...] = ()
    """As shares of the steepest road. With none, any will do, and the car's sensors matter less."""
    cars: tuple[Mapping[str, Any], ...] = ({},)
    """Settings of the simulator, of which it gets one set."""
    needs_a_stack: bool = False

    def __call__(self, story: Story) -> Story:
        PLAYS[self] = story
        return story

    def aims_at(self, transition: tuple[str, str]) -> bool:
        return any(fnmatch(".".join(transition), aim) for aim in self.aims)


PLAYS: dict[Play, Callable[[Any], Iterator[Action]]] = {}
