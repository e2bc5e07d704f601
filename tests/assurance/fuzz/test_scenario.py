from dataclasses import replace
from typing import get_args

import pytest

from dbw_supervisor.assurance.fuzz.actions import Action
from dbw_supervisor.assurance.fuzz.scenario import MAX_ACTIONS, ScenarioError, read_scenario, scenario_text
from dbw_supervisor.assurance.fuzz.session import Session
from dbw_supervisor.policy import load_policy, shipped_policies
from dbw_supervisor.sim import CarConfig
from tests.assurance.fuzz.support import FROZEN, charts_without_a_chime, driving

HEAD = "format_version: 1\npolicy: default\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
        return read_scenario(tmp_path / "s.yaml")

    return read


def test_format_1_is_still_read_and_still_means_the_same():
    scenario = read_scenario(FROZEN)
    assert len({type(action) for action in scenario.actions}) == 12
    assert scenario.policy.throttle.max_fraction == 0.3
    session = Session(scenario)
    assert session.replay() is None
    modes = [each.target for each in session.transitions if each.chart == "system"]
    assert modes == ["standby", "engaging", "engaged", "stopping", "overridden"]


def test_format_2_is_still_read_and_still_means_the_same(read):
    scenario = read_scenario(FROZEN.with_name("format-2.yaml"))
    actions = (*read_scenario(FROZEN).actions, *scenario.actions)
    assert {type(action) for action in actions} == set(get_args(Action))
    assert read(scenario_text(scenario)) == scenario
    session = Session(scenario)
    assert session.replay() is None
    modes = [each.target for each in session.transitions if each.chart == "system"]
    assert modes[:4] == ["standby", "engaging", "engaged", "stopping"]


@pytest.mark.parametrize("policy", shipped_policies())
def test_a_scenario_survives_its_file(read, policy):
    renamed = load_policy(policy).model_copy(update={"name": "no: 1e3 # é"})
    scenario = replace(read_scenario(FROZEN), car=CarConfig.aviator(wheel_angle_deg=1e-7), needs=("rules",))
    for each in (load_policy(policy), renamed):
        assert read(scenario_text(replace(scenario, policy=each), 'a "b"\nc')) == replace(
            scenario, policy=each
        )


def test_changed_charts_travel_in_the_file_and_the_others_do_not(read):
    scenario = driving(charts=charts_without_a_chime())
    text = scenario_text(scenario)
    assert read(text).charts.documents() == scenario.charts.documents()
    assert "turn_signal" not in text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "s.yaml"),
        ("format_version: 1\nextends: default\n", "is not a scenario"),
        ("format_version: 3\nactions: []\n", "upgrade dbw-supervisor"),
        ("format_version: 1\npolicy: ../mine.yaml\nactions: []\n", "shipped policy, not a file"),
        ("format_version: 1\npolicy: {extends: mine.yaml}\nactions: []\n", "shipped policy, not a file"),
        ("format_version: 1\npolicy: [1]\nactions: []\n", "policy"),
        (HEAD + "actions:\n- {do: wiat}\n", r"s.yaml:4: actions.0.do: .*wait"),
        (HEAD + "actions:\n- {do: mend}\n- {do: wait, seconds: -1}\n", r"s.yaml:5: actions.1.seconds"),
        (HEAD + "actions:\n- {do: wait, seconds: .nan}\n", "seconds"),
        (HEAD + "actions:\n- {do: car, line: grab 99}\n", "from -20 to 20"),
        (HEAD + "actions:\n- {do: car, line: ''}\n", "line"),
        (HEAD + "actions:\n- {do: submit, brake: {}}\n", "exactly one"),
        (HEAD + "actions:\n- {do: bus, fault: garble, frames: all, seconds: 1}\n", "bit goes with"),
        (HEAD + "actions:\n- {do: bus, fault: drop, frames: wheel, seconds: 1}\n", "steering_report"),
        (HEAD + "actions:\n- {do: wait_for, chart: wheel, state: x, seconds: 1}\n", "one of watchdog"),
        (HEAD + "actions:\n- {do: wait_for, chart: system, state: engagd, seconds: 1}\n", "engaged"),
        (HEAD + "actions:\n- {do: heartbeat, name: remote, running: false}\n", "no heartbeat of the policy"),
        (HEAD + "gateway: mine\nactions: []\n", "vendor"),
        (HEAD + "car: {missing_reports: [wheels]}\nactions: []\n", "wheel_speeds"),
        (HEAD + "car: {speed_mps: 5}\nactions: []\n", "moving in Park"),
        (HEAD + "car: {sped_mps: 5}\nactions: []\n", "speed_mps"),
        (HEAD + "car: {licensed: 'no'}\nactions: []\n", "licensed"),
        (HEAD + "statecharts: {sistem: {}}\nactions: []\n", "system"),
        (HEAD + "statecharts: {system: {}}\nactions: []\n", "invalid statecharts"),
        (HEAD + "actions:\n" + "- {do: stall, seconds: 400}\n" * 2, "limit is 600 s"),
        pytest.param(HEAD + "actions:\n" + "- do: mend\n" * (MAX_ACTIONS + 1), "2000", id="too many"),
    ],
)
def test_a_mistake_is_named(read, text, message):
    with pytest.raises(ScenarioError, match=message):
        read(text)
