"""What a statechart file says."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from .conditions import MAX_CONDITION_CHARS

Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,63}$")]
ConditionText = Annotated[str, Field(min_length=1, max_length=MAX_CONDITION_CHARS)]


class _Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)


class TransitionSpec(_Model):
    id: Name
    rule: str = Field(pattern=r"^[A-Z]{2,4}-\d{1,3}$")
    """The safety rule that this transition serves."""
    sources: list[Name] = Field(alias="from", min_length=1)
    to: Name | None = None
    """Left out, the chart stays where it is."""
    when: ConditionText
    emits: list[Name] = []
    """Signals, true for the rest of the step."""


class ChartSpec(_Model):
    format_version: Literal[1, 2]
    """Format 1 is that of release 0.1.0. The signals that its system chart lacks are never emitted."""
    name: Name
    description: str
    states: dict[Name, str] = Field(min_length=1, max_length=64)
    """The first is the initial state."""
    settings: list[Name] = []
    """Facts that the policy fixes for a whole run."""
    instances: dict[Name, dict[Name, ConditionText]] = {}
    """Copies of this chart, each with terms of its own."""
    inputs: dict[Name, str] = {}
    """Facts that Python computes before each step. No other chart can read them."""
    causes: dict[Name, str] = {}
    """The inputs, terms and outputs that the log may give as a transition's cause."""
    terms: dict[Name, ConditionText] = {}
    outputs: dict[Name, ConditionText] = {}
    """Conditions on states and settings alone, which Python and the other charts read."""
    sense: list[TransitionSpec] = Field(default=[], max_length=200)
    """Tried in order in a step's first pass."""
    obey: list[TransitionSpec] = Field(default=[], max_length=200)
    """Tried in order in the second pass. These read no inputs."""
