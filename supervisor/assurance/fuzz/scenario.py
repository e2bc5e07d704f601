"""Reads and writes a scenario's file, which holds all that is needed to run it again.

Format 2 only adds keys and actions, so one reader takes both formats.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, ValidationError, create_model

from ...charts import ChartError, Composition, compose, load_charts
from ...documents import Document, DocumentError, Keys, did_you_mean, read_document
from ...documents.mistakes import mistakes_in
from ...policy import Policy, PolicyError, load_policy, shipped_policies
from ...protocol import Firmware
from ...sim import CarConfig
from .actions import MAX_SECONDS, Action, Heartbeat, Plain, StackName, WaitFor, longest_s

FORMAT_VERSION = 2
MAX_ACTIONS = 2000

Need = Literal["controller", "rules", "invariants"]

_ACTIONS = {kind.model_fields["do"].default: kind for kind in get_args(Action)}


class ScenarioError(ValueError):
    """A scenario that cannot be run. The message names the file, the line and the cause."""


@dataclass(frozen=True)
class Scenario:
    policy: Policy
    car: CarConfig
    actions: tuple[Action, ...] = ()
    echo: bool = False
    """Whether the adapter hands the supervisor its own frames back."""
    charts: Composition = field(default_factory=load_charts, repr=False)
    needs: tuple[Need, ...] = ()
    """The user's own code that took part, which no file can hold."""
    gateway: StackName | None = None
    """The stack that plays the client, through the gateway."""


def _car_field(default: object) -> tuple[Any, object]:
    kinds = {bool: bool, int: int, float: float, tuple: list[str]}
    return Annotated[kinds.get(type(default), str), Field(strict=True)], default


_CAR_FIELDS: dict[str, Any] = {each.name: _car_field(each.default) for each in fields(CarConfig)}
_Car = create_model("Car", __base__=Plain, **_CAR_FIELDS)


class _File(Plain):
    format_version: Literal[1, 2]
    found: str = ""
    """What failed when the file was written. Only for people."""
    policy: Any
    car: dict[str, Any] = Field(default_factory=dict)
    echo: Annotated[bool, Field(strict=True)] = False
    gateway: StackName | None = None
    needs: list[Need] = Field(default_factory=list)
    statecharts: dict[str, Any] = Field(default_factory=dict)
    actions: Annotated[list[dict[str, Any]], Field(max_length=MAX_ACTIONS)]


def scenario_text(scenario: Scenario, found: str = "") -> str:
    """YAML, with one action to a line. It holds only what differs from the defaults."""
    shipped, plain_car = load_charts().documents(), CarConfig()
    car = {name: value for name, value in vars(scenario.car).items() if value != getattr(plain_car, name)}
    header = {
        "format_version": FORMAT_VERSION,
        "found": found,
        "policy": _policy_entry(scenario.policy),
        "car": {name: str(value) if isinstance(value, Firmware) else value for name, value in car.items()},
        "echo": scenario.echo,
        "gateway": scenario.gateway,
        "needs": scenario.needs,
        "statecharts": {
            name: chart for name, chart in scenario.charts.documents().items() if chart != shipped[name]
        },
    }
    lines = [f"{key}: {json.dumps(value)}" for key, value in header.items() if value]
    lines.append("actions:" if scenario.actions else "actions: []")
    for action in scenario.actions:
        entry = {"do": action.do, **action.model_dump(mode="json", exclude_defaults=True)}
        lines.append(f"  - {json.dumps(entry)}")
    return "\n".join(lines) + "\n"


def _policy_entry(policy: Policy) -> object:
    if policy.name in shipped_policies() and policy == load_policy(policy.name):
        return policy.name
    changes = _changes(policy.model_dump(mode="json"), load_policy("default").model_dump(mode="json"))
    return {"format_version": policy.format_version, "extends": "default", "name": policy.name, **changes}


def _changes(new: Mapping[str, Any], old: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _changes(value, old[key])
        if isinstance(value, dict) and isinstance(old.get(key), dict)
        else value
        for key, value in new.items()
        if key not in old or value != old[key]
    }


def read_scenario(path: Path) -> Scenario:
    """Raises `ScenarioError`."""
    try:
        document = read_document(path)
        _check_format(document)
        file = document.validate(_File)
        actions = tuple(_read_action(document, index, each) for index, each in enumerate(file.actions))
        if (seconds := sum(map(longest_s, actions))) > MAX_SECONDS:
            raise document.error(("actions",), f"last {seconds:g} s, and the limit is {MAX_SECONDS:g} s")
        charts = _read_charts(document, file.statecharts)
        policy = _read_policy(document, file.policy)
        _check_names(document, actions, charts, policy)
        return Scenario(
            policy=policy,
            car=_read_car(document, file.car),
            actions=actions,
            echo=file.echo,
            charts=charts,
            needs=tuple(file.needs),
            gateway=file.gateway,
        )
    except DocumentError as error:
        raise ScenarioError(str(error)) from None


def _check_format(document: Document) -> None:
    if not isinstance(document.data, dict) or "actions" not in document.data:
        raise document.error((), "is not a scenario, which has format_version, policy and actions")
    version = document.data.get("format_version")
    if type(version) is int and version > FORMAT_VERSION:
        message = f"format {version} is newer than format {FORMAT_VERSION}; upgrade dbw-supervisor"
        raise document.error(("format_version",), message)


def _validate(document: Document, keys: Keys, model: Any, data: object) -> Any:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        inner, message = next(iter(mistakes_in(model, error)))
        raise document.error((*keys, *inner), message) from None


def _read_action(document: Document, index: int, entry: dict[str, Any]) -> Action:
    kind = str(entry.get("do", ""))
    if kind not in _ACTIONS:
        raise document.error(("actions", index, "do"), f"is no action; {did_you_mean(kind, list(_ACTIONS))}")
    action: Action = _validate(document, ("actions", index), _ACTIONS[kind], entry)
    return action


def _check_names(
    document: Document, actions: tuple[Action, ...], charts: Composition, policy: Policy
) -> None:
    for index, action in enumerate(actions):
        if isinstance(action, Heartbeat) and action.name not in policy.heartbeats:
            names = ", ".join(policy.heartbeats) or "none"
            raise document.error(
                ("actions", index, "name"), f"is no heartbeat of the policy, which has {names}"
            )
        if isinstance(action, WaitFor) and action.state not in (
            states := charts.charts[action.chart].spec.states
        ):
            advice = did_you_mean(action.state, list(states))
            raise document.error(("actions", index, "state"), f"is no state of {action.chart}; {advice}")


def _read_policy(document: Document, entry: object) -> Policy:
    base = entry.get("extends", "default") if isinstance(entry, dict) else entry
    if base not in shipped_policies():
        advice = did_you_mean(str(base), shipped_policies())
        raise document.error(("policy",), f"must be or extend a shipped policy, not a file; {advice}")
    try:
        return load_policy(entry if isinstance(entry, dict) else str(entry))
    except PolicyError as error:
        raise document.error(("policy",), str(error).splitlines()[0].removeprefix("<policy>: ")) from None


def _read_car(document: Document, entry: dict[str, Any]) -> CarConfig:
    _validate(document, ("car",), _Car, entry)
    try:
        return CarConfig(**entry)
    except ValueError as error:
        raise document.error(("car",), str(error)) from None


def _read_charts(document: Document, own: dict[str, Any]) -> Composition:
    if not own:
        return load_charts()
    shipped = load_charts().documents()
    for name in own.keys() - shipped.keys():
        raise document.error(("statecharts", name), f"is no chart; {did_you_mean(name, list(shipped))}")
    try:
        return compose(shipped | own)
    except ChartError as error:
        raise document.error(("statecharts",), " ".join(str(error).split())) from None
