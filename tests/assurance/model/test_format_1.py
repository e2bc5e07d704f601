"""The charts of release 0.1.0, among the shipped ones."""

import shutil
from pathlib import Path

import pytest

from dbw_supervisor.assurance.model import load_verified_charts, verify
from dbw_supervisor.assurance.model.properties import PROPERTIES
from dbw_supervisor.assurance.model.vocabulary import INPUTS_SINCE_FORMAT_2
from dbw_supervisor.charts import load_charts
from dbw_supervisor.policy import load_policy

FORMAT_1 = Path(__file__).parents[2] / "charts" / "format1"
NEWER = [each for each in PROPERTIES if each.needs_format_2]


@pytest.mark.parametrize("policy", ["default", "ulc", "watchdog", "steering-only"])
def test_together_they_verify_with_a_warning_that_names_what_they_lack(policy):
    with pytest.warns(UserWarning, match="system.yaml is of format 1") as caught:
        load_verified_charts(FORMAT_1, load_policy(policy))
    # Python 3.13 may collect another test's open file meanwhile, and warn of that.
    (warning,) = [each for each in caught if each.category is UserWarning]
    assert all(f"{each.name} ({each.rules[0]}" in str(warning.message) for each in NEWER)


@pytest.mark.parametrize("file", sorted(path.name for path in FORMAT_1.glob("*.yaml")))
def test_each_verifies_alone_and_only_the_system_chart_lacks_rules(file, tmp_path):
    shutil.copy(FORMAT_1 / file, tmp_path)
    proof = verify(load_charts(tmp_path), load_policy("default"))
    assert proof.holds
    is_lacking = file == "system.yaml"
    assert bool(proof.warnings) == is_lacking
    assert len(proof.properties) == len(PROPERTIES) - is_lacking * len(NEWER)


def test_only_inputs_that_are_new_may_be_missing():
    old, new = (load_charts(folder).specs["system"].inputs.keys() for folder in (FORMAT_1, None))
    assert new - old == set(INPUTS_SINCE_FORMAT_2)
