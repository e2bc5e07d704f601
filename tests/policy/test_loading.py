import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbw_supervisor.documents import Document, read_document
from dbw_supervisor.documents.values import parse
from dbw_supervisor.policy.export import policy_yaml
from dbw_supervisor.policy.loading import MAX_CHAIN_FILES, PolicyError, load_policy, shipped_policies
from dbw_supervisor.policy.schema import Policy

FROZEN = Path(__file__).parent / "frozen"
DEFAULT_TEXT = (Path(__file__).parents[2] / "policies" / "default.yaml").read_text()


@pytest.fixture(autouse=True)
def _in_an_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, body="", extends="default"):
    """A policy file whose body starts on line 3."""
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(f"format_version: 1\nextends: {extends}\n{body}\n", encoding="utf-8")
    return name


def refusal(source):
    with pytest.raises(PolicyError) as raised:
        load_policy(source)
    return str(raised.value)


def refusal_of_text(text):
    Path("p.yaml").write_text(text)
    return refusal("p.yaml")


def test_six_policies_ship():
    assert shipped_policies() == ("default", "low-speed", "steering-only", "test-track", "ulc", "watchdog")
    assert [load_policy(name).name for name in shipped_policies()] == list(shipped_policies())


def test_each_shipped_policy_does_what_its_name_says():
    policies = {name: load_policy(name) for name in shipped_policies()}
    assert [name for name, policy in policies.items() if policy.watchdog.count] == ["watchdog"]
    assert [name for name, policy in policies.items() if policy.uses_ulc] == ["ulc"]
    assert policies["watchdog"].watchdog.trips_on_disable
    assert policies["ulc"].ulc.allow_leave_park
    assert policies["steering-only"].axes.pedals == "none"
    speeds = [policies[name].speed.max_mps for name in ("low-speed", "default", "test-track")]
    assert speeds[0] < speeds[1] < speeds[2]
    releases = [cause for cause, reaction in policies["test-track"].reactions if reaction == "release"]
    assert releases == ["watchdog_event", "loop_stall"]


@pytest.mark.parametrize("name", shipped_policies())
def test_a_policy_loads_back_from_each_of_its_forms(name):
    policy = load_policy(name)
    dump = policy.model_dump(mode="json")
    Path("p.json").write_text(json.dumps(dump))
    Path("p.yaml").write_text(policy_yaml(policy))
    for source in (policy, dump, "p.json", Path("p.yaml")):
        assert load_policy(source) == policy
    assert Policy.model_validate(dump) == policy


@given(
    st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1, max_size=100)
    | st.sampled_from(["1e3", ".0E0", "0o7", "089", "null", "true", "+.inf", "a: b", "a\nb"]),
    st.floats(0, 0.02),
)
def test_any_name_and_number_survive_being_shown(name, understeer):
    dump = load_policy("default").model_dump(mode="json") | {"name": name}
    dump["vehicles"]["ford_u6"]["understeer_rad_per_mps2"] = understeer
    assert parse(policy_yaml(load_policy(dump)), Path("shown"))[0] == dump


def test_format_1_still_loads_with_the_same_meaning():
    stored = json.loads((FROZEN / "format-1.json").read_text())
    loaded = load_policy(FROZEN / "format-1.yaml")
    assert loaded == load_policy(stored)
    default = load_policy("default").model_dump(mode="json")
    assert loaded.model_dump(mode="json") == Document(FROZEN, stored).over(Document(FROZEN, default)).data


def leaves(values, path=""):
    if not (isinstance(values, dict) and values):
        return {path: values}
    return {k: v for key, each in values.items() for k, v in leaves(each, f"{path}/{key}").items()}


def test_the_keys_that_0_2_0_added_load_as_they_were_written():
    path = FROZEN / "release-0.2.0.yaml"
    written, loaded = leaves(read_document(path).data), leaves(load_policy(path).model_dump(mode="json"))
    del written["/extends"]
    assert written.items() <= loaded.items()


def test_every_key_is_frozen_and_a_newer_one_at_a_value_that_is_not_its_default():
    first = leaves(read_document(FROZEN / "format-1.yaml").data)
    later = {}
    for path in FROZEN.glob("release-*.yaml"):
        later |= leaves(read_document(path).data)
    defaults = leaves(load_policy(FROZEN / "format-1.yaml").model_dump(mode="json"))
    for key in defaults.keys() - first.keys():
        values = [value for name, value in later.items() if f"{name}/".startswith(f"{key}/")]
        assert values and defaults[key] not in values, key


def test_a_copy_that_skipped_validation_is_refused():
    policy = load_policy("default")
    too_fast = policy.model_copy(update={"speed": policy.speed.model_copy(update={"max_mps": 99})})
    assert refusal(too_fast).startswith("<policy>: speed.max_mps: 99")


def test_a_contradiction_in_a_dump_names_its_keys():
    dump = load_policy("ulc").model_dump() | {"watchdog": {"count": True, "trips_on_disable": True}}
    assert refusal(dump).startswith("<policy>: watchdog.count: the ULC's frames carry no counter")


def test_a_shipped_name_never_means_a_local_file():
    write("default", "speed: {max_mps: 1}")
    write("default.yaml", "speed: {max_mps: 2}")
    assert load_policy("default").speed.max_mps == load_policy(write("p.yaml")).speed.max_mps == 36
    assert load_policy("./default").speed.max_mps == 1
    assert load_policy(write("p.yaml", extends="default.yaml")).speed.max_mps == 2


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("low_speed", "no file low_speed, nor a shipped policy of that name; did you mean low-speed?"),
        ("ulc.yaml", "did you mean ulc?"),
        ("", "name is empty; expected default, low-speed"),
        (".", "is a directory"),
        ("a\0\x1b", "no file a\\x00\\x1b"),
        ("x" * 5000, "there is no file"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_an_unknown_source_is_refused(source, message):
    assert message in refusal(source)


def test_extends_merges_deeply_and_follows_the_extending_file():
    write(
        "fleet/base.yaml", "name: fleet\nvehicles: {ford_cd4: {wheelbase_m: 3}}\ngateway: {forward_ids: [1]}"
    )
    write("fleet/car.yaml", "vehicles: {ford_u6: null}\ngateway: {forward_ids: [0x123]}", "base.yaml")
    Path("link.yaml").symlink_to("fleet/car.yaml")
    policy = load_policy("fleet/car.yaml")
    assert (policy.vehicles.ford_cd4.wheelbase_m, policy.vehicles.ford_cd4.steering_ratio) == (3, 14.8)
    assert (policy.name, policy.vehicles.ford_u6, policy.gateway.forward_ids) == ("car", None, (0x123,))
    assert load_policy("link.yaml").vehicles == policy.vehicles


def test_an_edited_file_is_read_afresh():
    speeds = [load_policy(write("p.yaml", f"speed: {{max_mps: {n}}}")).speed.max_mps for n in (1, 2)]
    assert speeds == [1, 2]


def test_a_long_file_name_is_cut_to_a_valid_name():
    assert load_policy(write("n" * 150 + ".yaml")).name == "n" * 100


def test_cycles_are_refused():
    write("b.yaml", extends="./a.yaml")
    message = refusal(write("a.yaml", extends="b.yaml"))
    assert message.startswith("b.yaml:2: extends: makes a cycle, a.yaml -> b.yaml -> a.yaml")


def test_chains_have_a_limit():
    for n in range(MAX_CHAIN_FILES):
        write(f"{n}.yaml", extends=f"{n - 1}.yaml" if n else "default")
    assert load_policy(f"{MAX_CHAIN_FILES - 2}.yaml").speed.max_mps == 36
    assert "extends: makes a chain of over 8 files" in refusal(f"{MAX_CHAIN_FILES - 1}.yaml")


@pytest.mark.parametrize(
    ("extends", "message"),
    [("[default, ulc]", "must be one"), ("''", "must be one"), ("defualt", "did you mean default?")],
)
def test_a_bad_extends_is_placed(extends, message):
    found = refusal(write("p.yaml", extends=extends))
    assert found.startswith("p.yaml:2: extends: ") and message in found


def test_each_mistake_points_at_the_file_that_set_the_value():
    write("base.yaml", "steering:\n  max_angle_deg: 600")
    assert refusal(
        write("top.yaml", "steering:\n  quiet: no\n  excess_s: .nan", "base.yaml")
    ).splitlines() == [
        "base.yaml:4: steering.max_angle_deg: 600 is out of range; expected a number above 0 and at most 470",
        'top.yaml:4: steering.quiet: "no" is not allowed; expected true or false; '
        "write false, without quotes",
        "top.yaml:5: steering.excess_s: nan is not allowed; expected a number above 0 and at most 10",
    ]


def test_a_contradiction_blames_the_most_derived_file_involved():
    write("base.yaml", "brake: {stop_decel_mps2: 5}")
    write("middle.yaml", "brake:\n  max_decel_mps2: 4", "base.yaml")
    message = refusal(write("top.yaml", "brake: {hold_decel_mps2: 1}", "middle.yaml"))
    assert message.startswith("middle.yaml:4: brake.max_decel_mps2: a stop would brake harder")
    assert message.endswith("(see brake.stop_decel_mps2 at base.yaml:3)")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: default", "format_version: missing; add the line `format_version: 1`"),
        ("format_version: 2\nnew: 1", "format_version: format 2 is newer than format 1"),
        *[
            (f"format_version: {bad}", "format_version: is not a known")
            for bad in ["0", "true", "1.0", "'1'"]
        ],
        ("just words", "is not a policy"),
    ],
)
def test_every_file_states_a_known_format(text, message):
    assert refusal_of_text(text).startswith(f"p.yaml:1: {message}")
    assert refusal(write("top.yaml", extends="p.yaml")).startswith(f"p.yaml:1: {message}")


def test_a_file_that_extends_nothing_must_be_complete():
    message = refusal_of_text(DEFAULT_TEXT.replace("  quiet: false", ""))
    advice, missing = message.splitlines()
    assert advice.endswith("add the line `extends: default`")
    assert "steering.quiet: missing" in missing
    assert refusal(write("top.yaml", "steering: {quiet: false}", "p.yaml")) == message


def test_a_misspelling_in_a_complete_file_is_one_mistake():
    [line] = refusal_of_text(DEFAULT_TEXT.replace("quiet:", "qiuet:")).splitlines()
    assert line.endswith("steering.qiuet: unknown key; did you mean quiet?")
