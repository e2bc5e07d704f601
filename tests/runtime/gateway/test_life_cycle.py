"""The gateway's statechart: that it is what runs, that it is logged, and that a user's own is checked."""

import json
from functools import partial

import pytest

from dbw_supervisor import Supervisor, load_policy
from dbw_supervisor.assurance.gateway.clients import VendorDriver
from dbw_supervisor.assurance.gateway.rig import GatewayRig, SimulatedGateway
from dbw_supervisor.assurance.model import load_verified_charts
from dbw_supervisor.audit import AuditedSupervisor, replay_log
from dbw_supervisor.charts import ChartError, compose, load_charts
from dbw_supervisor.sim import CarConfig
from tests.charts.editing import change, define, edited, save

POLICY = load_policy("default")
CAR = CarConfig.mkz(gear="drive", speed_mps=2, full_bus=False)


@pytest.mark.rule("AUD-1", "AUD-5", "GW-7")
def test_the_log_holds_the_gateways_transitions_names_the_operator_and_replays(tmp_path):
    core, client = AuditedSupervisor(POLICY, tmp_path / "log.jsonl", simulated=True), VendorDriver()
    rig = GatewayRig(client, car=CAR, core=core)
    life_cycle = rig.gateway.life_cycle
    life_cycle.listeners.append(core.note_transition)
    rig.run(1.5)
    for act in (client.enable, partial(life_cycle.stop, emergency=True), client.enable, life_cycle.reset):
        act(rig.now)
        rig.run(1)
    core.close()
    records = [json.loads(line) for line in (tmp_path / "log.jsonl").read_text().splitlines()]
    transitions = [each for each in records if each["event"] == "transition"]
    states = [each["to"] for each in transitions if each["chart"] == "gateway"]
    assert states[:5] == ["ready", "gathering", "asking", "driving", "taken_over"] and "refusing" in states
    for cause in ("emergency_requested", "reset_requested"):
        [detail] = [
            each["detail"] for each in transitions if (each["chart"], each["cause"]) == ("system", cause)
        ]
        assert "operator" in detail and "client" not in detail
    assert replay_log(tmp_path / "log.jsonl").identical


def test_a_users_own_chart_is_what_runs():
    rig, client = GatewayRig(None, car=CAR), VendorDriver()
    charts = edited(change("gateway.refuse", when="True"))
    rig.gateway = SimulatedGateway(rig.core, POLICY, client, charts=charts)
    rig.run(1.5)
    client.enable()
    rig.run(0.3)
    assert not rig.status.active and not client.enabled


def test_charts_without_the_gateways_get_the_shipped_one_and_the_core_never_runs_it():
    documents = load_charts().documents()
    del documents["gateway"]
    assert compose(documents) == load_charts() and "gateway" not in Supervisor(POLICY).status.charts


def starts_ready(documents):
    states = documents["gateway"]["states"]
    documents["gateway"]["states"] = {"ready": "", **states}


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (define("gateway.inputs.raining", "New."), "the gateway supplies no raining"),
        (define("gateway.outputs.chime", None), "lacks the output 'chime'"),
        (starts_ready, "the first state must be waiting"),
        (change("gateway.see_low", when="True"), "gateway_engages_only_on_an_edge"),
    ],
)
def test_a_chart_that_does_not_fit_or_is_unsafe_is_refused(tmp_path, edit, message):
    with pytest.raises(ChartError, match=message):
        load_verified_charts(save(edited(edit), tmp_path), load_policy("steering-only"))
