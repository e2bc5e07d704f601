"""Makes a failing scenario small, by replaying it with less and less."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ...policy import Policy, PolicyError, load_policy
from ...sim import CarConfig
from .actions import Action, Commands, Wait, WaitFor
from .finding import Finding
from .scenario import Scenario
from .session import Program, Session
from .starts import calibrated

MAX_REPLAYS = 600
_IMPERFECTIONS = (
    "grade",
    "noise",
    "seed",
    "brake_strength",
    "throttle_strength",
    "missing_reports",
    "full_bus",
)


class Shrinker:
    def __init__(
        self, scenario: Scenario, finding: Finding, program: Program, is_late: Callable[[], bool]
    ) -> None:
        self.scenario, self.finding = scenario, finding
        self._program, self._is_late = program, is_late
        self._replays = 0

    def shrink(self, *, policy_too: bool) -> None:
        before = None
        while before != self.scenario and not self._is_spent:
            before = self.scenario
            self._drop_actions()
            self._simplify(_plainer_starts)
            self._simplify(_plainer_actions)
            if policy_too:
                self._simplify(_plainer_policies)

    @property
    def _is_spent(self) -> bool:
        return self._replays >= MAX_REPLAYS or self._is_late()

    def _drop_actions(self) -> None:
        size = max(1, len(self.scenario.actions) // 2)
        while size and not self._is_spent:
            start = 0
            while start < len(actions := self.scenario.actions) and not self._is_spent:
                if not self._adopt(replace(self.scenario, actions=actions[:start] + actions[start + size :])):
                    start += size
            size //= 2

    def _simplify(self, candidates: Callable[[Scenario], Iterator[Scenario]]) -> None:
        """After a success the list is made anew, and taken up at the same place."""
        tried = 0
        while not self._is_spent and (rest := list(candidates(self.scenario))[tried:]):
            for candidate in rest:
                if self._is_spent or self._adopt(candidate):
                    break
                tried += 1

    def _adopt(self, candidate: Scenario) -> bool:
        self._replays += 1
        session = Session(candidate, self._program)
        finding = session.replay()
        if finding is None or finding.check != self.finding.check:
            return False
        self.scenario, self.finding = session.scenario, finding
        return True


def _plainer_starts(scenario: Scenario) -> Iterator[Scenario]:
    car = scenario.car
    plain = calibrated(CarConfig(gear=car.gear, speed_mps=car.speed_mps, full_bus=False), scenario.policy)
    cars = [replace(plain, gear=CarConfig.gear, speed_mps=0.0), plain]
    cars += [replace(car, speed_mps=0.0), replace(car, wheel_angle_deg=0.0)]
    cars += [replace(car, speed_mps=float(round(car.speed_mps))), replace(car, steering_report_period_s=0.02)]
    cars += [replace(car, **{name: getattr(plain, name)}) for name in _IMPERFECTIONS]
    yield from (replace(scenario, car=each) for each in cars if each != car)
    if scenario.gateway:
        yield replace(scenario, gateway=None)
    if scenario.echo:
        yield replace(scenario, echo=False)


def _plainer_actions(scenario: Scenario) -> Iterator[Scenario]:
    actions = scenario.actions
    for index, action in enumerate(actions):
        after = actions[index + 1] if index + 1 < len(actions) else None
        if isinstance(action, Wait) and isinstance(after, Wait):
            merged = Wait(seconds=round(action.seconds + after.seconds, 6))
            yield replace(scenario, actions=(*actions[:index], merged, *actions[index + 2 :]))
        for plainer in _plainer(action):
            yield replace(scenario, actions=(*actions[:index], plainer, *actions[index + 1 :]))


def _plainer(action: Action) -> Iterator[Action]:
    if isinstance(action, Wait | WaitFor) and action.seconds > 0.2:
        yield action.model_copy(update={"seconds": round(action.seconds / 2, 2)})
    if isinstance(action, Commands) and len(action.commands) > 1:
        given = (name for name in Commands.model_fields if getattr(action, name) is not None)
        yield from (action.model_copy(update={name: None}) for name in given)


def _plainer_policies(scenario: Scenario) -> Iterator[Scenario]:
    """A policy that no longer describes the car would fail for that alone, so the car follows it."""
    fitted = calibrated(scenario.car, scenario.policy)
    for policy in filter(None, map(_valid, _nearer_the_default(scenario.policy.model_dump()))):
        car = calibrated(scenario.car, policy)
        yield replace(scenario, policy=policy, car=scenario.car if car == fitted else car)


def _nearer_the_default(own: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The heartbeats stay, since actions name them."""
    default = load_policy("default").model_dump() | {"name": own["name"], "heartbeats": own["heartbeats"]}
    if own != default:
        yield default
    for section, values in default.items():
        for key in values if isinstance(values, dict) else ():
            if own[section][key] != values[key]:
                yield own | {section: own[section] | {key: values[key]}}


def _valid(data: dict[str, object]) -> Policy | None:
    try:
        return load_policy({**data, "name": "random"})
    except PolicyError:
        return None
