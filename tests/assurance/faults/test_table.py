"""A slice of the fault table: its verdicts, and that a broken rule changes them."""

import inspect
import json
import shutil
from pathlib import Path
from unittest.mock import Mock

import pytest
from typer.testing import CliRunner

from dbw_supervisor.assurance.faults import Case, Setup, Table, run_case
from dbw_supervisor.assurance.faults import drive as drive_module
from dbw_supervisor.assurance.faults import table as table_module
from dbw_supervisor.assurance.faults.catalogue import FAULTS
from dbw_supervisor.assurance.faults.criteria import CRITERIA
from dbw_supervisor.assurance.faults.page import render
from dbw_supervisor.assurance.faults.situations import situations
from dbw_supervisor.cli.main import app
from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import load_policy, shipped_policies
from dbw_supervisor.protocol import Gear
from dbw_supervisor.sim import CarConfig, SimulatedCar
from dbw_supervisor.sim.chime import Chime
from dbw_supervisor.sim.faults import Faults
from tests.analysis.report.browser import CHROMIUM, evaluate
from tests.support.bench import changed

ROOT = Path(__file__).parents[3]
DEFAULT, ULC = (Setup.of(load_policy(name), CarConfig()) for name in ("default", "ulc"))


def run(fault, situation, setup=DEFAULT):
    return run_case(Case(setup, next(each for each in situations(setup) if each.name == situation), fault))


def unexcused(result):
    return {finding.hazard for finding in result.findings if not finding.residual}


def loosen_the_core(monkeypatch, **sections):
    """The supervisor keeps looser limits than those that it is judged by."""
    monkeypatch.setattr(
        drive_module, "Supervisor", lambda _, charts: Supervisor(changed(**sections), charts=charts)
    )


def test_every_fault_of_the_simulator_is_in_the_table():
    drive = Mock(now=0.0)
    for fault in FAULTS:
        fault.inject(drive)
    known = {name for name, _ in inspect.getmembers(Faults, inspect.isfunction) if not name.startswith("_")}
    assert known - {name for name, *_ in drive.car.faults.method_calls} == {"clear"}


@pytest.mark.parametrize("policy", shipped_policies())
def test_every_shipped_policy_has_over_200_runs(policy):
    assert len(FAULTS) * len(list(situations(Setup.of(load_policy(policy), CarConfig())))) > 200


def test_a_dead_client_is_stopped_audibly_on_its_path():
    result = run("dead client", "a bend")
    assert (result.verdict, result.reaction, result.cause) == ("safe", "stop", "client_timeout")
    assert 0.15 < result.time_to_react_s < result.time_to_chime_s < 0.4
    assert result.off_path_m < 1 < result.strayed_m


def test_a_dead_brake_is_a_residual_risk_and_unsafe_if_nobody_is_warned(monkeypatch):
    result = run("dead-brake", "hard braking")
    assert result.verdict == "residual" and result.time_to_chime_s < 2
    monkeypatch.setattr(Chime, "sound", lambda *_: None)
    assert "overrun" in unexcused(run("dead-brake", "hard braking"))
    assert unexcused(run("fault steering channel1", "a bend")) >= {"silent_handover", "off_path"}
    assert unexcused(run("dead client", "top speed")) == {"silent_stop"}


def test_a_hold_that_crawls_off_unsteered_is_listed_and_excused_only_at_walking_pace(monkeypatch):
    result = run("stuck-throttle 0.6", "shifting", ULC)
    listed = {finding.hazard for finding in result.findings if "walking pace" in finding.residual}
    assert listed >= {"stop_failed", "silent_handover"}
    monkeypatch.setattr(table_module, "WALKING_PACE_MPS", 0.3)
    assert unexcused(run("stuck-throttle 0.6", "shifting", ULC)) >= {"stop_failed", "silent_handover"}


def test_a_wild_client_may_reverse_the_car_but_not_let_it_roll_against_its_gear(monkeypatch):
    result = run("wild client: shifting", "pulling away", ULC)
    assert (result.verdict, [finding.hazard for finding in result.findings]) == ("residual", ["wrong_way"])
    monkeypatch.setattr(SimulatedCar, "gear", Gear.DRIVE)
    assert unexcused(run("wild client: shifting", "pulling away", ULC)) == {"roll_back"}


def test_a_kit_without_power_is_a_residual_risk_with_no_warning():
    result = run("power cut", "a bend")
    assert (result.verdict, result.cause, result.time_to_chime_s) == ("residual", "report_timeout", None)


@pytest.mark.parametrize(
    ("sections", "fault", "situation", "hazard"),
    [
        ({"steering": {"max_lateral_accel_mps2": 6}}, "wild client: full lock", "top speed", "lateral"),
        ({"throttle": {"max_accel_mps2": 4}}, "wild client: full throttle", "pulling away", "acceleration"),
        ({"speed": {"max_reverse_mps": 7}}, "wild client: full throttle", "reversing", "overspeed"),
    ],
)
def test_a_limit_that_the_core_does_not_keep_is_unsafe(monkeypatch, sections, fault, situation, hazard):
    assert unexcused(run(fault, situation)) == set()
    loosen_the_core(monkeypatch, **sections)
    assert hazard in unexcused(run(fault, situation))


def faults(*arguments):
    return CliRunner().invoke(app, ["faults", "--jobs", "1", *map(str, arguments)])


def test_the_command_exits_1_once_a_rule_is_broken(tmp_path):
    arguments = ("--policy", "steering-only", "--only", "dead client")
    document = json.loads((passed := faults(*arguments, "--json")).stdout)
    assert passed.exit_code == 0 and document["counts"] == {"safe": 8, "residual": 0, "unsafe": 0}
    frozen = json.loads((Path(__file__).parent / "frozen" / "format-1.json").read_text())
    assert frozen.keys() <= document.keys() and frozen["runs"][0].keys() <= document["runs"][0].keys()
    system = shutil.copytree(ROOT / "statecharts", tmp_path / "charts") / "system.yaml"
    without_a_chime = system.read_text(encoding="utf-8").replace("[fault_found, handover]", "[fault_found]")
    system.write_text(without_a_chime, encoding="utf-8")
    failed = faults(*arguments, "--statecharts", system.parent)
    assert failed.exit_code == 1 and "silent_handover" in failed.output


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--car", "f150"), "wheelbase_m"),
        (("--only", "gremlin"), "dead client"),
        (("--firmware", "new"), "2.3.0"),
    ],
)
def test_what_cannot_be_run_is_refused(arguments, words):
    result = faults(*arguments)
    assert result.exit_code == 2 and words in result.output


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
def test_a_cell_of_the_report_opens_its_plots(tmp_path):
    setup = Setup.of(load_policy(DEFAULT.policy.model_dump() | {"name": "</script><img src=x>"}), CarConfig())
    runs = [run(fault, "hard braking") for fault in ("no fault", "dead-brake")]
    (tmp_path / "faults.html").write_text(render(Table(setup, "mkz", runs)), encoding="utf-8")
    script = """document.querySelector("#matrix .residual").click();
        const count = (selector) => document.querySelectorAll(selector).length;
        return [count("dialog[open] polyline.run"), count("#residuals tr"), count("img")];"""
    assert evaluate(tmp_path / "faults.html", script) == [6, 2, 0]


def test_the_manual_states_every_criterion():
    page = (ROOT / "docs" / "faults.md").read_text(encoding="utf-8")
    assert [hazard for hazard, text in CRITERIA.items() if f"| `{hazard}` | {text} |" not in page] == []
