import pytest

from dbw_supervisor.policy.advice import warnings_for
from dbw_supervisor.policy.loading import load_policy
from tests.policy.test_schema import changed

COUNTING = {"watchdog.count": True, "watchdog.trips_on_disable": True}
NEVER_STOPS = {f"reactions.{cause}": "release" for cause, _ in load_policy("default").reactions}


def warnings(changes, has_alert=None):
    return warnings_for(load_policy(changed(changes)), has_alert)


@pytest.mark.parametrize("name", ["default", "low-speed", "steering-only", "test-track"])
@pytest.mark.parametrize("has_alert", [None, False, True])
def test_policies_without_surprises_get_no_warning(name, has_alert):
    assert warnings_for(load_policy(name), has_alert) == []


@pytest.mark.parametrize(
    ("changes", "has_alert", "reason"),
    [
        ({"axes.steering": "ulc"}, False, None),
        ({"axes.steering": "ulc", "axes.pedals": "ulc"}, True, "needs direct steering"),
        ({"axes.pedals": "ulc"}, True, None),
        ({"axes.pedals": "ulc"}, False, "the ULC has the throttle"),
        (COUNTING, True, None),
        (COUNTING, False, "firmware has no ALERT bit"),
        (COUNTING, None, "on older firmware"),
        (COUNTING | {"kit.alert_bit": True}, False, None),
        (COUNTING | {"kit.alert_bit": False}, True, "firmware has no ALERT bit"),
        (COUNTING | {"axes.steering": "none"}, True, "needs direct steering"),
        (COUNTING | {"axes.pedals": "none"}, False, None),
        (COUNTING | NEVER_STOPS, False, "the hold after a fault at rest"),
    ],
)
def test_a_stop_that_cannot_be_heard_is_named(changes, has_alert, reason):
    silent = [warning for warning in warnings(changes, has_alert) if "cannot be heard" in warning]
    assert [reason in warning for warning in silent] == ([True] if reason else [])


@pytest.mark.parametrize(("trips", "consequence"), [(True, "disengage() included"), (False, "as shipped")])
def test_the_counter_comes_with_its_consequences(trips, consequence):
    armed, on_disable = warnings(COUNTING | {"watchdog.trips_on_disable": trips}, has_alert=True)
    assert "until its power is cycled" in armed
    assert consequence in on_disable


def test_quiet_is_named():
    [warning] = warnings({"steering.quiet": True})
    assert warning.startswith("steering.quiet: no chime")


def test_stops_without_pedals_are_named():
    [warning] = warnings({"axes.pedals": "none"})
    assert warning.endswith(
        "an audible release for client_timeout, steering_excess, audit_lost, cabin_open, external_braking"
    )


@pytest.mark.parametrize(("changes", "is_named"), [(COUNTING, True), ({}, False)])
def test_a_pinned_alert_bit_is_named_where_a_stop_has_no_other_chime(changes, is_named):
    found = warnings(changes | {"kit.alert_bit": True}, has_alert=False)
    assert any(warning.startswith("kit.alert_bit: ") for warning in found) == is_named


@pytest.mark.parametrize("has_alert", [True, False, None])
def test_the_ulcs_wheel_beside_direct_pedals_may_be_given_back_unheard(has_alert):
    policy = load_policy({"format_version": 1, "extends": "default", "axes": {"steering": "ulc"}})
    [warning] = warnings_for(policy, has_alert)
    assert warning.startswith("axes.steering: ")
    assert "gives the wheel back unheard" in warning
