"""The benchmark that mutates the charts, on a few mutants whose fate is known."""

import pytest

from benchmarks.chart_mutants.__main__ import listed_as_safe
from benchmarks.chart_mutants.judging import Judge
from benchmarks.chart_mutants.mutants import mutants
from dbw_supervisor.charts import load_charts

ALL = [each for file, document in load_charts().documents().items() for each in mutants(file, document)]
BY_NAME = {each.name: each for each in ALL}


@pytest.fixture(scope="module")
def judge():
    return Judge(quick=True)


def test_names_are_unique_and_those_listed_as_safe_exist():
    assert len(BY_NAME) == len(ALL)
    assert listed_as_safe() <= BY_NAME.keys()


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("system.stop: to standby", "rejected"),
        ("system.can_stop: brake.enabled is True", "rejected"),
        ("shift.under_way: pending is False", "rejected"),
        ("system.resume: without resumed", "refused"),
        ("system.engage: not from overridden", "survived"),
        ("gateway.engage: also in asking", "equivalent"),
    ],
)
def test_a_mutant_gets_its_verdict(judge, name, verdict):
    assert judge(BY_NAME[name]) == verdict
