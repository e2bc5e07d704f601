"""Defines the forms in which properties are stated, in the charts' own condition language."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...charts import Composition


@dataclass(frozen=True)
class Never:
    """A step that must not exist. With `before` alone, a state that must not."""

    text: str
    before: str = "True"
    given: Mapping[str, str] = field(default_factory=dict)
    """By chart: its inputs, and the states as it finds them when its turn to sense comes."""
    after: str | None = None


@dataclass(frozen=True)
class Ends:
    """No run stays in `during` for ever, if each of its steps meets `given`."""

    text: str
    during: str
    given: Mapping[str, str]


@dataclass(frozen=True)
class CanReach:
    """From every reachable state, some inputs lead to the goal."""

    text: str
    goal: str


@dataclass(frozen=True)
class Settles:
    """While the inputs stay as they are, the charts come to a step in which none moves."""

    text: str


@dataclass(frozen=True)
class NothingDead:
    """Every state and transition of every chart file is used under some policy."""


Claim = Never | Ends | CanReach | Settles | NothingDead


@dataclass(frozen=True)
class Property:
    name: str
    rules: tuple[str, ...]
    statement: str
    claims: tuple[Claim, ...]
    exceptions: tuple[Never, ...] = ()
    """Steps that the property allows on purpose. A proof lists those that can happen."""
    needs_format_2: bool = False
    """It states a rule that a system.yaml of format 1 does not know."""

    def applies_to(self, composition: Composition) -> bool:
        return not self.needs_format_2 or composition.specs["system"].format_version >= 2
