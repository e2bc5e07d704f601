import json
import math
from pathlib import Path

import jsonschema
import pytest
from pydantic import ValidationError

from dbw_supervisor.documents import read_document
from dbw_supervisor.policy.export import editor_schema
from dbw_supervisor.policy.loading import PolicyError, load_policy, shipped_policies

POLICIES = Path(__file__).parents[2] / "policies"


def changed(changes):
    dump = load_policy("default").model_dump(mode="json")
    for dotted, value in changes.items():
        *sections, key = dotted.split(".")
        section = dump
        for name in sections:
            section = section[name]
        section[key] = value
    return dump


def leaves(data, prefix=""):
    for key, value in data.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


@pytest.mark.parametrize("key", [key for key, value in leaves(changed({})) if isinstance(value, float)])
def test_every_number_is_finite_and_bounded(key):
    for value in (math.nan, math.inf, -1, 1e9, 10**400, True, "1"):
        with pytest.raises(PolicyError, match=f"{key}: .* expected a number"):
            load_policy(changed({key: value}))


@pytest.mark.parametrize(
    ("key", "last_allowed", "first_refused", "context"),
    [
        ("steering.max_angle_deg", 470, 470.1, {}),
        ("steering.max_rate_degps", 1000, 1001, {}),
        ("brake.max_decel_mps2", 10, 10.1, {}),
        ("timing.loop_stall_s", 0.099, 0.1, {}),
        ("reactions.watchdog_event", "release", "stop", {}),
        ("reactions.loop_stall", "release", "stop", {}),
        ("kit.steering_firmware", "2.3.0", "2.3", {}),
        ("axes.steering", "ulc", "none", {"axes.pedals": "none"}),
        ("axes.steering", "none", "ulc", {"watchdog.count": True, "watchdog.trips_on_disable": True}),
        ("axes.pedals", "none", "ulc", {"watchdog.count": True, "watchdog.trips_on_disable": True}),
        ("watchdog.trips_on_disable", False, None, {"watchdog.count": True}),
        ("brake.stop_decel_mps2", 4, 4.1, {"brake.max_decel_mps2": 4}),
        ("brake.hold_decel_mps2", 4, 4.1, {"brake.max_decel_mps2": 4}),
        ("shift.min_brake_mps2", 1.9, 2, {}),
        ("ulc.max_decel_mps2", 4, 4.1, {"axes.pedals": "ulc", "brake.max_decel_mps2": 4}),
        ("brake.stop_decel_mps2", 6, 6.1, {"axes.pedals": "ulc"}),
        ("steering.max_lateral_accel_mps2", 1, 0.9, {"axes.steering": "ulc"}),
        ("ulc.allow_shift", True, False, {"ulc.allow_leave_park": True}),
        ("timing.engage_deadline_s", 0.2, 0.19, {"timing.report_timeout_s": 0.2}),
        ("timing.slow_report_timeout_s", 0.2, 0.19, {"timing.report_timeout_s": 0.2}),
        ("steering.excess_s", 0.21, 0.2, {}),
        ("gateway.forward_ids", [0x05F], [0x060], {}),
        ("gateway.forward_ids", [0x080], [0x100, 0x07F], {}),
    ],
)
def test_limits_and_contradictions_at_their_edges(key, last_allowed, first_refused, context):
    allowed = changed(context | {key: last_allowed})
    assert load_policy(allowed).model_dump(mode="json") == allowed
    with pytest.raises(PolicyError, match=key):
        load_policy(changed(context | {key: first_refused}))


def test_a_policy_cannot_be_changed():
    with pytest.raises(ValidationError, match="frozen"):
        load_policy("default").speed.max_mps = 40


def test_the_shipped_json_schema_is_current():
    shipped = json.loads((POLICIES / "policy.schema.json").read_text())
    assert shipped == editor_schema(), "run: dbw-supervisor policy schema > policies/policy.schema.json"


@pytest.fixture(scope="module")
def editor():
    jsonschema.Draft202012Validator.check_schema(editor_schema())
    return jsonschema.Draft202012Validator(editor_schema())


@pytest.mark.parametrize("name", shipped_policies())
def test_an_editor_accepts_whole_and_partial_files(editor, name):
    assert list(editor.iter_errors(read_document(POLICIES / f"{name}.yaml").data)) == []


@pytest.mark.parametrize(
    "mistake", [{"sped": {}}, {"speed": {"max_mps": 99}}, {"extends": 1}, {"format_version": 2}]
)
def test_an_editor_marks_mistakes(editor, mistake):
    good = {"format_version": 1, "extends": "../a.yaml", "vehicles": {"ford_u6": {"wheelbase_m": 3}}}
    assert editor.is_valid(good)
    assert not editor.is_valid(good | mistake)


def test_a_policy_with_heartbeats_can_be_a_key_and_vehicles_must_be_a_section():
    values = changed({"heartbeats": {"remote": {"timeout_s": 1}}})
    assert len({load_policy(values), load_policy(values), load_policy("default")}) == 2
    with pytest.raises(PolicyError, match="vehicles"):
        load_policy(changed({"vehicles": 3}))
