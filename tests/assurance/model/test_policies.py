"""The charts under every policy that can be written."""

from itertools import product

import pytest

from dbw_supervisor.assurance.model.policies import under_every_policy
from dbw_supervisor.assurance.model.proof import judge
from dbw_supervisor.assurance.model.properties import PROPERTIES
from dbw_supervisor.charts import load_charts
from dbw_supervisor.core.deciding.states import chart_settings
from dbw_supervisor.policy import PolicyError, load_policy
from tests.charts.editing import define, edited

(PEDAL,) = (each for each in PROPERTIES if each.name == "a_pedal_gives_the_driver_the_car")
OWNERS = ("direct", "ulc", "none")


@pytest.fixture(scope="module")
def model():
    return under_every_policy(load_charts())


@pytest.mark.rule(*PEDAL.rules)
def test_no_policy_can_keep_the_car_from_a_driver_on_a_pedal(model):
    assert judge(model, PEDAL).holds


def test_a_mistake_that_only_an_unusual_policy_shows_is_found():
    unusual = "stop_on_bus_failure and not chimes_on_disengage"
    charts = edited(define("system.terms.driver_takes_over", f"{{}} and not ({unusual})"))
    assert not judge(under_every_policy(charts), PEDAL).holds


def test_every_policy_that_loads_is_among_them(model):
    loaded = 0
    for steering, pedals, count in product(OWNERS, OWNERS, (False, True)):
        changes = {
            "axes": {"steering": steering, "pedals": pedals},
            "watchdog": {"count": count, "trips_on_disable": True},
            "steering": {"quiet": True},
        }
        try:
            policy = load_policy({"format_version": 1, "extends": "default", "name": "any", **changes})
        except PolicyError:
            continue
        loaded += 1
        assert (model.start & model.encoding.policy(chart_settings(policy))).satisfiable()
    assert loaded >= 8
