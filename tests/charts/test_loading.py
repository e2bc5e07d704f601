import re
from pathlib import Path

import pytest

from dbw_supervisor import Supervisor, load_policy
from dbw_supervisor.charts import ChartError, compose, load_charts
from dbw_supervisor.charts.composition import ORDER

FORMAT_1 = Path(__file__).parent / "format1"

LATCH = """\
format_version: 1
name: latch
description: A small one.
states: {clear: "", resuming: "", stop: "", fault: ""}
inputs: {poke: ""}
causes:
  poke: Poked.
terms:
  idle: clear
outputs:
  latched: stop or fault
sense:
  - id: go
    rule: REA-6
    from: [clear]
    to: stop
    when: poke and idle
    emits: [went]
obey:
  - id: back
    rule: REA-6
    from: [stop]
    when: system.active
"""
DOUBLING = "idle: t11\n  t0: clear\n" + "".join(f"  t{n + 1}: t{n} and t{n}\n" for n in range(11))


def folder(tmp_path, text, file="latch"):
    (tmp_path / f"{file}.yaml").write_text(text)
    return tmp_path


def test_the_frozen_charts_of_format_1_load():
    composition = load_charts(FORMAT_1)
    assert tuple(composition.charts) == ORDER
    assert composition.charts["system"].initial == "offline"


def test_a_folder_replaces_only_the_files_it_holds(tmp_path):
    own, shipped = load_charts(folder(tmp_path, LATCH)).specs, load_charts().specs
    assert [name for name in own if own[name] != shipped[name]] == ["latch"]


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("name: latch", "name: catch", 2, "this chart must be named latch"),
        ("causes:", "instances: {twin: {}}\ncauses:", 6, "the instances must be: none"),
        ("idle: clear", "idle: clear\n  stop: clear", 1, "the name 'stop' is used twice"),
        ("[went]", "[poke]", 1, "the name 'poke' is used twice"),
        ("id: back", "id: go", 1, "the transition id 'go' is used twice"),
        ("poke: Poked", "pokes: Poked", 7, "unknown name 'pokes'; did you mean 'poke'?"),
        ("to: stop", "to: stopp", 13, "unknown state 'stopp'; did you mean 'stop'?"),
        ("from: [stop]", "from: [zzz]", 20, "unknown state 'zzz'"),
        ("poke and idle", "poke and idel", 17, "unknown name 'idel'; did you mean 'idle'?"),
        ("poke and idle", "poke and", 17, "cannot read the condition"),
        ("poke and idle", "poke == 1", 17, "is not a name"),
        ("poke and idle", "__import__('os')", 17, "is not a name"),
        ("poke and idle", "sistem.active", 17, "unknown chart 'sistem'; did you mean 'system'?"),
        ("poke and idle", "system.at_rest", 17, "unknown state, output or signal of system 'at_rest'"),
        ("poke and idle", "system.may_engage", 17, "unknown state, output or signal of system"),
        ("idle: clear", "idle: not idle", 9, "latch.idle is defined in terms of itself"),
        ("idle: clear\n", DOUBLING, 19, "expands to more than 2000 parts"),
        ("idle: clear\n", DOUBLING.replace("t0: clear", 't0: "True"'), 19, "expands to more than 2000 parts"),
        ("poke and idle", "not " * 60 + "poke", 17, "nest more than 50 deep"),
        ("poke and idle", ">-\n      poke  # a remark\n      and idle", 17, "cannot hold a comment"),
        ("stop or fault", "stop or poke", 11, "an output may read only states and settings"),
        ("stop or fault", "system.handover", 11, "an output may read only states and settings"),
        ("system.active", "poke", 23, "under obey may read no input"),
        ("format_version: 1", "format_version: 3", 1, "format_version"),
        ("    to: stop", "    too: stop", 16, "too"),
    ],
)
def test_a_mistake_is_refused_with_its_file_and_line(tmp_path, old, new, line, message):
    with pytest.raises(ChartError, match=rf"latch\.yaml:{line}\b.*{re.escape(message)}"):
        load_charts(folder(tmp_path, LATCH.replace(old, new)))


def test_the_actuator_needs_its_three_instances(tmp_path):
    text = (FORMAT_1 / "actuator.yaml").read_text().replace("  throttle:\n", "  pedal:\n")
    with pytest.raises(ChartError, match=r"actuator\.yaml:9\b.*must be: steering, brake, throttle"):
        load_charts(folder(tmp_path, text, "actuator"))


def test_a_folder_without_charts_or_with_a_stray_one_is_refused(tmp_path):
    for directory in (tmp_path / "missing", folder(tmp_path, LATCH, "lach")):
        with pytest.raises(ChartError, match="expected a folder with some of"):
            load_charts(directory)


def test_documents_compose_to_the_same_charts():
    assert compose(load_charts().documents()) == load_charts()


@pytest.mark.parametrize("change", [{"name": "catch"}, {"states": {}}])
def test_damaged_documents_are_refused(change):
    documents = load_charts().documents()
    documents["latch"].update(change)
    with pytest.raises(ChartError, match="invalid statecharts"):
        compose(documents)


@pytest.mark.parametrize("name", ["system.yml", "system.YAML"])
def test_a_misnamed_chart_is_refused_and_not_passed_over(tmp_path, name):
    for file in ("latch.yaml", name):
        (tmp_path / file).write_text("format_version: 1\n")
    with pytest.raises(ChartError, match=r"as \.yaml, and no others"):
        load_charts(tmp_path)


def test_the_frozen_charts_of_format_2_load_and_fit_the_core():
    charts = load_charts(Path(__file__).with_name("format2"))
    assert charts.specs["system"].format_version == 2
    assert Supervisor(load_policy("default"), charts=charts).status.charts["authority"] == "full"
