import sys

import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app


def run(*words):
    return CliRunner().invoke(app, ["autoware", *words])


def test_without_ros_it_says_what_to_source_and_leaves_no_log(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rclpy", None)
    result = run("--vehicle", "virtual:autoware", "--audit", str(tmp_path))
    assert (result.exit_code, "source /opt/ros" in result.output) == (2, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "for_ros"),
    [
        ("--vehicle local:x --ros-args -r a:=b -p c:=1", "--ros-args -r a:=b -p c:=1"),
        ("--ros-args -r a:=b -- --vehicle local:x --ros-args -h", "--ros-args -r a:=b -- --ros-args -h"),
    ],
)
def test_ros_s_own_arguments_go_to_ros_wherever_they_stand(words, for_ros, monkeypatch):
    calls = []
    monkeypatch.setattr(
        "dbw_supervisor.runtime.ros.autoware.node.run_autoware", lambda *given: calls.append(given)
    )
    assert run(*words.split()).exit_code == 0
    assert calls[0][2] == for_ros.split()


def test_a_mistyped_option_is_not_taken_for_one_of_ros_s():
    assert run("--vehicle", "local:x", "--polcy", "low-speed").exit_code == 2
