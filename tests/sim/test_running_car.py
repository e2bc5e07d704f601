import itertools
import time

import can
import pytest

from dbw_supervisor.protocol import SteeringCommand, encode
from dbw_supervisor.sim import SimulatedCar
from dbw_supervisor.sim.running_car import MAX_LATENESS_S, RunningCar

pytestmark = pytest.mark.realtime


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def buses(request):
    with (
        can.Bus(request.node.name, "virtual") as car_side,
        can.Bus(request.node.name, "virtual") as client_side,
    ):
        yield car_side, client_side


def test_the_car_reports_on_the_bus_and_can_be_acted_on(buses):
    with RunningCar(SimulatedCar(), buses[0]) as running:
        assert buses[1].recv(30).arbitration_id == 0x07F
        running.do(lambda car: car.driver.press_brake())
        until(lambda: running.car.brake.override)
    assert not running.alive


def test_a_stall_causes_neither_a_timeout_nor_a_burst(buses):
    steps = []

    def on_step(car):
        steps.append((car.now, car.steering.enabled))
        if len(steps) == 20:
            time.sleep(0.4)
        buses[1].send(encode(SteeringCommand(enable=True)))
        time.sleep(0.002)

    with RunningCar(SimulatedCar(), buses[0], on_step=on_step) as running:
        until(lambda: len(steps) > 40)
    assert all(enabled for _, enabled in steps[15:])
    assert running.car.chimes == []
    assert max(later[0] - earlier[0] for earlier, later in itertools.pairwise(steps)) <= 0.01 + MAX_LATENESS_S


def test_a_client_that_really_stops_does_time_out(buses):
    buses[1].send(encode(SteeringCommand(enable=True)))
    with RunningCar(SimulatedCar(), buses[0]) as running:
        until(lambda: running.car.chimes)
    assert running.car.chime_causes == ["steering dropped out"]


def test_the_car_s_time_stands_still_while_paused_and_never_runs_ahead(buses):
    started = time.monotonic()
    with RunningCar(SimulatedCar(), buses[0]) as running:
        with running.paused() as car:
            before = car.now
            time.sleep(0.3)
            assert car.now == before
        until(lambda: car.now > 0.2)
    assert car.now < time.monotonic() - started - 0.25


def test_it_outlives_a_failing_bus(buses, monkeypatch):
    def fail(*_):
        raise can.CanOperationError("buffer full")

    monkeypatch.setattr(buses[0], "send", fail)
    monkeypatch.setattr(buses[0], "recv", fail)
    with RunningCar(SimulatedCar(), buses[0]) as running:
        until(lambda: running.send_errors > 30 and running.receive_errors > 2)
        monkeypatch.undo()
        assert buses[1].recv(30) is not None


def test_an_error_in_a_script_is_raised_on_leaving(buses):
    car = SimulatedCar()
    car.at(0.02, lambda: car.driver.shift("sideways"))
    with pytest.raises(ValueError, match="sideways"), RunningCar(car, buses[0]) as running:
        until(lambda: not running.alive)
