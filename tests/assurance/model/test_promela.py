"""SPIN, as a second checker of the same model."""

import re
import shutil
import subprocess

import pytest

from dbw_supervisor.assurance.model import to_promela
from dbw_supervisor.assurance.model.model import Model
from dbw_supervisor.assurance.model.promela import leave_out
from dbw_supervisor.assurance.model.properties import CORE_PROPERTIES
from dbw_supervisor.charts import ChartError, load_charts
from dbw_supervisor.core.deciding.states import chart_settings
from dbw_supervisor.policy import load_policy
from tests.assurance.model.broken import SMALL, UNSAFE
from tests.charts.editing import change, edited

pytestmark = [
    pytest.mark.skipif(
        not (shutil.which("spin") and shutil.which("cc")), reason="needs spin and a C compiler"
    ),
    pytest.mark.timeout(900),
    pytest.mark.spin,
]


def search(text, directory, optimise):
    (directory / "model.pml").write_text(text)
    for command in (
        "spin -a model.pml",
        f"cc -O{optimise} -DSAFETY -DNOREDUCE -DPRINTF -o pan pan.c",
        "./pan -m2000000 -w24",
    ):
        done = subprocess.run(command.split(), cwd=directory, capture_output=True, text=True, check=True)
    return done.stdout


def states_of_a_clean_and_complete_search(report):
    summary = report.replace("STEP\n", "")
    assert "errors: 0" in summary, summary
    assert not re.search("too small|not completed|out of memory", summary), summary
    return report.count("STEP\n")


# No chart reads these, and they multiply the states.
LEAVES = ("departure", "shift", "turn_signal")
PEDALS_ONLY = {"format_version": 1, "extends": "default", "name": "pedals-only", "axes": {"steering": "none"}}
PEDAL = ["a_pedal_gives_the_driver_the_car"]
SHIFTING = ["shift_only_at_rest", "no_throttle_during_a_shift", "shift_has_an_outcome"]
NAMING_A_LEAF = [
    "departure_waits",
    "turn_signal_follows_requests",
    "enabled_only_while_active",
    "only_the_policys_axes",
]


@pytest.mark.parametrize(
    ("policy", "only", "without"),
    [
        pytest.param(SMALL, (), (), id="all claims, steering only"),
        pytest.param(PEDALS_ONLY, (), LEAVES, id="all claims, pedals only"),
        pytest.param(PEDALS_ONLY, SHIFTING, ("departure", "turn_signal"), id="shifting"),
        *(pytest.param(name, PEDAL, LEAVES, id=name) for name in ("default", "ulc", "watchdog")),
    ],
)
def test_spin_finds_no_error_and_the_same_number_of_states(policy, only, without, tmp_path):
    charts, policy = load_charts(), load_policy(policy)
    report = search(to_promela(charts, policy, only=only, without=without), tmp_path, optimise=1)
    model = Model.of(leave_out(charts, without), chart_settings(policy))
    assert states_of_a_clean_and_complete_search(report) == model.state_count


def test_charts_that_would_notice_the_quick_order_keep_their_own():
    charts, policy = edited(change("chime.end", when="{} and turn_signal.off")), load_policy(SMALL)
    text = to_promela(charts, policy, only=PEDAL)
    assert text.index("/* chime: sense */") < text.index("/* turn_signal: sense */")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"without": ["latch"]}, "latch cannot be left out, since"),
        ({"only": ["luck"]}, "no such property or chart: luck"),
    ],
)
def test_a_part_that_cannot_be_exported_is_refused(options, message):
    with pytest.raises(ChartError, match=message):
        to_promela(load_charts(), load_policy(SMALL), **options)


@pytest.mark.parametrize("name", [each.name for each in CORE_PROPERTIES if each.name in UNSAFE])
def test_spin_rejects_a_broken_chart_by_the_same_property(name, tmp_path):
    # SPIN stops at the first failure, and most mistakes break more than one property.
    policy, edit = UNSAFE[name]
    without = () if name in NAMING_A_LEAF else LEAVES
    if name in SHIFTING:  # With steering too, SPIN takes minutes to reach a shift.
        policy, without = PEDALS_ONLY, ("departure", "turn_signal")
    text = to_promela(edited(edit), load_policy(policy), only=[name], without=without)
    assert re.search(rf"assertion violated\W+{name}_\d", search(text, tmp_path, optimise=0))
