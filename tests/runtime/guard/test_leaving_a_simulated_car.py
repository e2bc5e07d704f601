"""A program that ends out of Park: what it prints, and the way out that only a simulated car has."""

import signal
import subprocess
import sys
import threading
import time
import uuid
from contextlib import ExitStack, contextmanager

import can
import pytest

from dbw_supervisor import Guard
from dbw_supervisor.runtime.bus.simulated_driver import listen_for_calls
from dbw_supervisor.runtime.bus.spec import BusSpec, open_bus
from dbw_supervisor.runtime.loop import SIMULATED
from dbw_supervisor.sim import CarConfig, SimulatedCar
from dbw_supervisor.sim.running_car import RunningCar
from tests.runtime.gateway.folders import runtime_folder  # noqa: F401
from tests.runtime.realtime import realtime, wait_until

TYPO = """
import signal, sys
sys.modules["asammdf"] = None
from dbw_supervisor import Guard
signal.signal(signal.SIGINT, signal.default_int_handler)
with Guard.open("local", "car") as guard:
    guard.wait_ready(10)
    assert guard.engage()
    guard.sumbit(None)
"""


def rolling_car():
    return SimulatedCar(CarConfig.mkz(gear="drive", speed_mps=1, full_bus=False))


@contextmanager
def controller_with_a_typo():
    """Gives the process once it holds the car, and the lines that it has printed."""
    lines = []
    with subprocess.Popen([sys.executable, "-c", TYPO], stderr=subprocess.PIPE, text=True) as process:
        reader = threading.Thread(target=lambda: [lines.append(line) for line in process.stderr], daemon=True)
        reader.start()
        try:
            wait_until(lambda: any("AttributeError" in line for line in lines), 60)
            yield process, lines
        finally:
            process.kill()


@pytest.mark.rule("REA-10")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@realtime
def test_an_exception_is_printed_before_the_hold_and_a_signal_has_the_simulated_driver_park(number):
    car = rolling_car()
    with open_bus("local", "car") as bus, RunningCar(car, bus), controller_with_a_typo() as (process, lines):
        wait_until(lambda: car.speed_mps == 0 and f"{SIMULATED}\n" in lines)
        assert process.poll() is None and car.brake.enabled
        process.send_signal(number)
        process.wait(10)
        wait_until(lambda: car.gear == "park" and not car.driver.brake_torque_nm and not car.brake.enabled)


@pytest.mark.rule("REA-10", "RUN-6")
@realtime
def test_a_car_that_is_bridged_to_a_local_bus_is_held_through_ctrl_c_whatever_its_vin():
    car, far = rolling_car(), uuid.uuid4().hex
    with ExitStack() as stack:
        near_end, far_end, cars = (
            stack.enter_context(open_bus(*each))
            for each in [("local", "car"), ("virtual", far), ("virtual", far)]
        )
        for source, target in ((near_end, far_end), (far_end, near_end)):
            stack.callback(can.Notifier(source, [target.send], timeout=0.05).stop)
        running = stack.enter_context(RunningCar(car, cars, takes_over=True))
        process, lines = stack.enter_context(controller_with_a_typo())
        try:
            for _ in range(3):
                process.send_signal(signal.SIGINT)
                time.sleep(0.3)
            wait_until(lambda: car.speed_mps == 0)
            assert process.poll() is None and car.brake.enabled and f"{SIMULATED}\n" not in lines
        finally:
            running.do(lambda car: car.driver.press_brake(3000))
        process.wait(10)


@pytest.mark.parametrize("policy", ["default", "watchdog"])
@realtime
def test_a_driver_who_takes_over_lets_a_program_end_in_drive_by_itself(policy):
    car, channel = rolling_car(), uuid.uuid4().hex
    with open_bus("virtual", channel) as bus, RunningCar(car, bus, takes_over=True):
        guard = Guard.open("virtual", channel, policy)
        guard.wait_ready(10)
        assert guard.engage()
        guard.close(10)
        wait_until(lambda: car.gear == "park" and not car.driver.brake_torque_nm)
        assert car.watchdog.source is None


@realtime
def test_an_exception_that_no_hold_delays_is_left_to_python(capsys):
    with pytest.raises(ZeroDivisionError), Guard.open("virtual", uuid.uuid4().hex):
        raise ZeroDivisionError
    assert "ZeroDivisionError" not in capsys.readouterr().err


@pytest.mark.parametrize("interface", ["socketcan", "slcan", "ros2"])
def test_no_simulated_driver_listens_on_a_bus_that_can_be_a_cars_own(interface):
    assert listen_for_calls(BusSpec(interface, "can0")) is None
