import pytest

from dbw_supervisor.analysis.report import monthly_totals, read_drive
from dbw_supervisor.analysis.report.initiators import INITIATOR_BY_CAUSE
from dbw_supervisor.assurance.gateway.clients import VendorDriver
from dbw_supervisor.assurance.gateway.rig import GatewayRig
from dbw_supervisor.audit import AuditedSupervisor
from dbw_supervisor.charts import load_charts
from dbw_supervisor.policy import load_policy
from dbw_supervisor.sim import CarConfig
from tests.audit.drives import audited, hold, rolling

pytestmark = pytest.mark.rule("AUD-1")


def test_every_cause_of_the_system_chart_has_an_initiator():
    assert set(load_charts().specs["system"].causes) - set(INITIATOR_BY_CAUSE) == set()


@pytest.mark.parametrize(("car", "count"), [(None, 0), (rolling(), 1)], ids=["in Park", "moving"])
def test_a_program_that_ends_is_a_disengagement_unless_the_car_is_in_park(log, car, count):
    with audited(log, car=car) as rig:
        rig.wait_ready()
        assert rig.engage()
        rig.run(0.5, hold)
        rig.core.shutdown(rig.now)
        rig.run(0.3)
    [total] = monthly_totals([read_drive(log, plots=False)])
    assert (total["disengagements"], total["by_supervisor"]) == (count, count)
    assert total["time_engaged_s"] == pytest.approx(0.5, abs=0.11)


@pytest.mark.parametrize(("gear", "causes"), [("park", []), ("drive", ["client_timeout"])])
def test_a_stack_that_ends_by_falling_silent_is_one_unless_the_car_is_in_park(log, gear, causes):
    core, client = AuditedSupervisor(load_policy("default"), log, simulated=True), VendorDriver()
    rig = GatewayRig(client, car=CarConfig.mkz(gear=gear), core=core)
    rig.gateway.life_cycle.listeners.append(core.note_transition)
    rig.run(0.3)
    client.enable()
    rig.run_until(lambda: rig.status.mode == "engaged", 1)
    rig.gateway.client = None
    rig.run(2)
    core.close(60)
    drive = read_drive(log)
    assert [row.cause for row in drive.disengagements] == causes
    assert "driving" in [span.state for span in drive.timelines["gateway"]]
