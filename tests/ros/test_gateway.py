"""The gateway with ROS topics on both sides, between a stand-in for the vendor's driver and the simulator."""

import signal

import pytest

from tests.ros.processes import POLICY, Scene
from tests.runtime.realtime import realtime


def engaged(scene, *options, policy=POLICY):
    running = scene.start_car("ros2:/can_bus_dbw", gear="drive", speed_mps=5)
    buses = ("--vehicle", "ros2:/can_bus_dbw", "--client", "ros2:/can_bus_guarded")
    gateway = scene.start_product("gateway", *buses, "--policy", policy, *options)
    driver = scene.start_node("driver", "/can_bus_guarded")
    scene.fatal = ["faulted"]

    def is_ready():
        status = scene.control_status()
        return status and not status["status"]["blockers"] and status["client"]["silent_s"] is not None

    scene.until(lambda: "enabled" in driver.state and is_ready())
    driver.tell(enable=True)
    scene.until(lambda: driver.state["enabled"])
    return running, gateway, driver


@pytest.mark.rule("GW-1", "REA-1")
@realtime
def test_the_driver_steers_inside_the_policy_until_a_hand_on_the_wheel(tmp_path):
    (policy := tmp_path / "policy.yaml").write_text(f"{POLICY.read_text()}steering:\n  max_angle_deg: 40\n")
    with Scene() as scene:
        running, gateway, driver = engaged(scene, policy=policy)
        driver.tell(wheel_deg=90)
        scene.until(lambda: driver.state["wheel_deg"] > 39 and abs(running.car.wheel_rate_degps) < 1)
        assert running.car.wheel_angle_deg == pytest.approx(40, abs=1)

        running.do(lambda car: car.driver.grab_wheel())
        scene.until(lambda: driver.state["override"] and not running.car.throttle.enabled)
        gateway.popen.send_signal(signal.SIGINT)
        assert gateway.popen.wait(30) == 0


@pytest.mark.rule("REA-4")
@realtime
def test_the_car_is_stopped_and_stays_held_when_the_driver_s_node_ends():
    with Scene() as scene:
        running, gateway, driver = engaged(scene)
        driver.tell(quit=True)
        scene.until(lambda: gateway.said("publisher of /can_bus_guarded/can_tx has gone"))
        scene.until(lambda: gateway.said("holding"))
        assert running.car.brake.enabled and abs(running.car.speed_mps) < 0.1


@realtime
def test_a_heartbeat_topic_keeps_the_car_going_until_it_stops(tmp_path):
    (policy := tmp_path / "policy.yaml").write_text(
        f"{POLICY.read_text()}heartbeats: {{remote: {{timeout_s: 2}}}}"
    )
    with Scene() as scene:
        remote = scene.start_node("remote", "/dbw_supervisor/heartbeat/remote")
        running, gateway, _ = engaged(scene, "--ros-heartbeats", policy=policy)
        remote.kill()
        scene.until(lambda: gateway.said("holding"))
        assert "remote" in gateway.said("stopping")[0]
        assert running.car.brake.enabled and abs(running.car.speed_mps) < 0.1
