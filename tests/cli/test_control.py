"""`dbw-supervisor control`, against a gateway in simulated time behind a real socket."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from typer.testing import CliRunner

from dbw_supervisor.assurance.gateway.clients import VendorDriver
from dbw_supervisor.cli.main import app
from dbw_supervisor.runtime.bus.spec import BusSpec
from dbw_supervisor.runtime.gateway.operator import OperatorServer
from tests.runtime.gateway.bench import Bench
from tests.runtime.gateway.folders import runtime_folder  # noqa: F401
from tests.support.frozen import lost_keys

pytestmark = pytest.mark.rule("GW-7")


def control(bench, *arguments, **options):
    with closing(OperatorServer(BusSpec("virtual", "car"))) as server, ThreadPoolExecutor(1) as pool:
        server.answer = bench.service.answer
        result = pool.submit(CliRunner().invoke, app, ["control", *arguments], **options)
        while not result.done():
            server.work(bench.now, True)
        return result.result()


def test_status_shows_why_the_client_was_refused():
    bench = Bench(VendorDriver())
    bench.car.driver.open_door()
    result = control(bench.ready().enable(), "status")
    assert result.exit_code == 0 and "virtual:car: standby, drive" in result.stdout
    assert "client: not driving, shown OVERRIDE" in result.stdout
    assert "refused x1, last 0 s ago: the driver's door is open (close it)" in result.stdout


def test_stop_and_reset_and_a_denial():
    bench = Bench(VendorDriver()).ready()
    denied = control(bench, "stop")
    assert denied.exit_code == 1 and "the driver has the car" in denied.stdout
    stopped = control(bench.enable(), "stop", "--vehicle", "virtual:car")
    assert stopped.exit_code == 0 and bench.mode == "stopping" and "control reset" in stopped.stdout
    answer = json.loads(control(bench, "reset", "--json").stdout)
    assert answer["decision"] == {"verdict": "passed", "reasons": []}
    assert list(answer) == ["format_version", "vehicle_bus", "decision", "status", "client", "complaints"]
    assert answer["status"]["mode"] == "stopping" and not answer["client"]["stopped_by_operator"]
    assert not lost_keys("control-1.json", answer)


@pytest.mark.rule("REA-13")
def test_an_emergency_stop_is_harder_than_an_ordinary_one():
    speeds_mps = []
    for flags in ([], ["--emergency"]):
        bench = Bench(VendorDriver(), speed_mps=12).engaged()
        assert control(bench, "stop", *flags).exit_code == 0
        bench.run(1.5)
        speeds_mps.append(bench.car.speed_mps)
    assert speeds_mps[1] < speeds_mps[0] - 1.5 and not bench.client.enabled


@pytest.mark.rule("REA-12")
def test_a_heartbeat_lets_the_client_engage_and_its_loss_stops_the_car(tmp_path):
    policy = tmp_path / "policy.yaml"
    policy.write_text("format_version: 1\nextends: default\nheartbeats: {remote: {timeout_s: 1.0}}\n")
    bench = Bench(VendorDriver(), policy, speed_mps=2).ready()
    assert not any(bench.enable().enabled)
    unknown = control(bench, "heartbeat", "remot")
    assert unknown.exit_code == 1 and "remote" in unknown.stdout
    assert control(bench, "heartbeat", "remote").stdout == "heartbeat: passed\n"
    assert all(bench.enable(0.6).enabled)
    assert control(bench, "heartbeat", "remote", "--each-line", input="ok\nok\n").exit_code == 0
    bench.run(0.9)
    assert bench.mode == "engaged"
    bench.run(3)
    assert bench.car.speed_mps == 0 and bench.car.chimes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["stop"], "no gateway is running"),
        (["engage"], "engage"),
        (["heartbeat"], "needs a NAME"),
        (["stop", "emergency"], "no other request takes one"),
        (["reset", "--emergency"], "only with stop"),
        (["stop", "--vehicle", "can0"], "INTERFACE"),
    ],
)
def test_mistakes(arguments, message):
    result = CliRunner().invoke(app, ["control", *arguments])
    assert result.exit_code == 2 and message in result.stderr
