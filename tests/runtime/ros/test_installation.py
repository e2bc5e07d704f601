import sys

import pytest

from dbw_supervisor.runtime.bus.spec import BusError, open_bus
from dbw_supervisor.runtime.ros.heartbeats import open_heartbeats
from dbw_supervisor.runtime.ros.installation import RosError, ros_import


@pytest.fixture
def without_ros(tmp_path, monkeypatch):
    """Here and in a child, since a developer may have sourced ROS, and no node may run outside test-ros."""
    (tmp_path / "rclpy.py").write_text("raise ModuleNotFoundError(\"No module named 'rclpy'\")")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "rclpy", raising=False)


def test_the_bus_says_what_to_source(without_ros):
    with pytest.raises(BusError, match=r"cannot open ros2:/can_bus_dbw: .*rclpy.*source /opt/ros"):
        open_bus("ros2", "/can_bus_dbw")


@pytest.mark.parametrize(
    ("package", "remedy"),
    [("can_msgs", "ros-DISTRO-can-msgs"), ("autoware_vehicle_msgs", "Autoware workspace")],
)
def test_a_missing_message_package_has_a_remedy_of_its_own(package, remedy, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(RosError, match=remedy):
        ros_import(f"{package}.msg")


@pytest.mark.parametrize("option", [{"role": "car"}, {"max_age_s": 0}, {"max_age_s": "1s"}])
def test_a_bad_option_is_named(option, without_ros):
    with pytest.raises(BusError, match=f"{next(iter(option))} must be"):
        open_bus("ros2", "/can_bus_dbw", **option)


def test_heartbeat_topics_for_a_policy_with_no_heartbeat_are_refused(without_ros):
    with pytest.raises(RosError, match="names no heartbeat"), open_heartbeats({}):
        pass
