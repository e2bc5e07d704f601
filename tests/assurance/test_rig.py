import pytest
from typer.testing import CliRunner

from dbw_supervisor import Brake, Steer
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.cli.main import app
from dbw_supervisor.sim import CarConfig


def test_a_client_drives_the_simulated_car():
    rig = Rig(car=CarConfig(gear="drive", speed_mps=3))
    rig.wait_ready()
    assert rig.engage()
    rig.run(2.0, lambda rig: (rig.submit(Steer.from_degrees(40)), rig.submit(Brake(decel_mps2=3))))
    assert rig.status.mode == "engaged"
    assert (rig.car.speed_mps, rig.car.wheel_angle_deg) == (0, pytest.approx(40, abs=1))
    assert {frame.sender for frame in rig.wire} == {"supervisor", "car"}
    assert rig.transitions[-1].target == "engaged"


def test_the_client_is_called_every_20_ms_however_time_is_cut_up():
    rig, calls = Rig(), []
    for _ in range(20):
        rig.run(0.005, lambda rig: calls.append(rig.now))
    assert calls == pytest.approx([0.0, 0.02, 0.04, 0.06, 0.08])


def test_it_writes_a_sealed_log_that_replays(tmp_path):
    with Rig(audit=tmp_path / "drive.jsonl") as rig:
        rig.wait_ready()
        assert rig.engage()
    for command in ("verify", "replay"):
        result = CliRunner().invoke(app, ["audit", command, str(tmp_path / "drive.jsonl")])
        assert result.exit_code == 0, result.output
    assert rig.core.sealed


def test_waiting_in_vain_names_the_blockers():
    rig = Rig()
    rig.car.driver.unbuckle()
    with pytest.raises(TimeoutError, match="not buckled"):
        rig.wait_ready(0.3)
