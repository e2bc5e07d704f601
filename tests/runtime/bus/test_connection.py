import errno
import os
import select
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import can
import pytest

from dbw_supervisor.protocol import BrakeCommand
from dbw_supervisor.runtime.bus import backends, readers
from dbw_supervisor.runtime.bus.backends import has_reliable_fileno, spec_of
from dbw_supervisor.runtime.bus.connection import BusConnection
from dbw_supervisor.runtime.bus.spec import open_bus
from tests.runtime.fake_bus import FakeBus, FakeSocketcanBus, World
from tests.runtime.pty_hub import SLCAN_OPTIONS, PtyHub
from tests.runtime.realtime import realtime, wait_until

pytestmark = pytest.mark.rule("RUN-4")

FRAME = can.Message(arbitration_id=0x123, data=b"\1", is_extended_id=False)


def error_frame(error_class, controller=0):
    return can.Message(
        arbitration_id=error_class, data=[0, controller, 0, 0, 0, 0, 0, 0], is_error_frame=True
    )


def assert_latched_until_mended(world, remedy, mend):
    assert world.mode == "faulted"
    assert remedy in world.blockers["bus_failure"]
    assert not world.ask("reset")
    assert world.bus.flushes == 1
    mend()
    world.run(1.5)
    assert world.mode == "faulted" and "bus_failure" not in world.blockers
    world.hear()
    assert any(remedy in getattr(message, "text", "") for message in world.told)
    assert world.ask("reset") and world.ready().ask("engage")


@pytest.mark.parametrize(
    ("attribute", "value", "remedy"),
    [
        ("send_error", can.CanOperationError("Failed to transmit", errno.ENOBUFS), "transmit queue is full"),
        ("send_error", can.CanOperationError("Transmit buffer full"), "transmit queue is full"),
        ("send_error", can.CanOperationError("Failed to transmit", errno.ENETDOWN), "bring it up"),
        ("send_error", RuntimeError("driver"), "plugged in"),
        ("send_blocks_s", 0.12, "sending one frame took 120 ms"),
        ("recv_error", OSError(errno.ENODEV, "No such device"), "plugged in"),
        ("recv_error", ValueError("closed"), "plugged in"),
    ],
)
def test_a_failing_bus_latches_without_spinning_and_can_be_reset_once_mended(attribute, value, remedy):
    world = World().engaged()
    sound, turns = getattr(world.bus, attribute), world.turns
    setattr(world.bus, attribute, value)
    world.run(1, driving=True)
    assert world.turns - turns < 250
    assert world.car.chimes and not world.car.steering.enabled
    assert_latched_until_mended(world, remedy, lambda: setattr(world.bus, attribute, sound))


def test_every_frame_that_was_not_sent_is_logged_and_none_is_sent_later():
    world = World().engaged()
    world.bus.send_error = can.CanOperationError("no")
    world.run(0.1, until=lambda: world.unsent)
    assert [frame.arbitration_id for frame in world.unsent] == [0x060, 0x062, 0x064]
    since, world.bus.send_error = world.now, None
    world.run(0.2)
    assert not any(command.enable for _, command in world.sent(BrakeCommand, since))


@pytest.mark.rule("REA-7")
def test_one_failed_send_does_not_take_the_brake_off_a_car_at_rest():
    world = World(speed_mps=0, gear="park").engaged()
    world.bus.send_error = can.CanOperationError("no")
    world.run(0.1, until=lambda: world.unsent)
    world.bus.send_error = None
    world.run(1)
    assert world.mode == "holding" and world.car.brake.enabled


def test_a_cut_cable_is_a_fault_though_every_send_succeeds():
    world = World().engaged()
    world.bus.delivers = world.bus.hears = False
    world.run(0.5, driving=True)
    assert_latched_until_mended(
        world, "fell silent", lambda: vars(world.bus).update(delivers=True, hears=True)
    )


def test_frames_that_are_taken_but_never_arrive_are_a_fault():
    world = World().engaged()
    world.bus.delivers = False
    world.run(0.2, driving=True)
    assert world.mode == "faulted" and world.car.chimes


def test_a_kit_switched_off_while_the_driver_drives_is_no_fault():
    world = World().ready()
    world.bus.hears = False
    world.run(3)
    assert world.mode == "offline"


@pytest.mark.parametrize(
    ("frame", "remedy"),
    [
        (error_frame(0x40), "bus-off"),
        (error_frame(0x04, 0x20), "error-passive"),
        (error_frame(0x04, 0x01), "overflowed"),
        (error_frame(0x01), "transmit queue"),
    ],
)
def test_socketcan_reports_its_state_in_error_frames(frame, remedy):
    world = World(bus=FakeSocketcanBus).engaged()
    world.bus.inbox.append(frame)
    world.run(0.05)
    assert world.bus.state is can.BusState.ACTIVE
    assert_latched_until_mended(world, remedy, lambda: None)


@pytest.mark.parametrize(("bus", "error_class"), [(FakeSocketcanBus, 0x88), (FakeBus, 0x40)])
def test_a_few_error_frames_are_normal_and_a_storm_is_not(bus, error_class):
    world = World(bus=bus).engaged()
    for _ in range(25):
        world.bus.inbox.append(error_frame(error_class))
        world.run(0.06, driving=True)
    assert world.mode == "engaged"
    world.bus.inbox.extend([error_frame(error_class)] * 20)
    world.run(0.05)
    assert_latched_until_mended(world, "termination", lambda: None)


def test_a_backend_that_knows_its_state_is_believed():
    class Stateful(FakeBus):
        state = can.BusState.ACTIVE

    world = World(bus=Stateful).engaged()
    world.bus.state = can.BusState.ERROR
    world.run(0.1, driving=True)
    assert_latched_until_mended(world, "bus-off", lambda: setattr(world.bus, "state", can.BusState.ACTIVE))


@pytest.mark.rule("BUS-6")
def test_a_backend_that_echoes_is_no_second_commander():
    world = World()
    world.bus.echoes = True
    world.engaged().run(1, driving=True)
    assert world.mode == "engaged"


def read_all(connection):
    frames = [connection.read()]
    while not connection.drained:
        frames.append(connection.read())
    connection.review(time.monotonic())
    return [frame for frame in frames if frame is not None]


@pytest.mark.parametrize("in_bulk", [True, False])
@realtime
def test_slcan_frames_are_found_behind_acknowledgements_and_a_torn_line(tmp_path, monkeypatch, in_bulk):
    if not in_bulk:
        monkeypatch.setattr(readers, "line_queue", lambda bus: None)
        monkeypatch.setattr(backends, "line_queue", lambda bus: None)
    with PtyHub(tmp_path) as hub, open_bus("slcan", hub.plug("a"), **SLCAN_OPTIONS) as bus:
        assert has_reliable_fileno(bus) and spec_of(bus) == ("slcan", str(tmp_path / "a"))
        connection, heard = BusConnection(bus), []
        assert isinstance(connection._reader, readers.SlcanReader) == in_bulk
        hub.inject("a", b"\xff\r")
        wait_until(lambda: connection._errors_at, meanwhile=lambda: read_all(connection))
        hub.inject("a", b"D0\r\rz\r\at123101\r")
        wait_until(lambda: heard, meanwhile=lambda: heard.extend(read_all(connection)))
        assert [frame.arbitration_id for frame in heard] == [0x123] and connection.fault is None
        hub.inject("a", b"tXYZ\r" * 30)
        assert "unreadable" in wait_until(lambda: connection.fault, meanwhile=lambda: read_all(connection))


@realtime
def test_an_slcan_adapter_that_takes_nothing_cannot_block_the_sender():
    master, slave = os.openpty()
    connection = BusConnection(open_bus("slcan", os.ttyname(slave), **SLCAN_OPTIONS), reopen=pytest.fail)
    error = next(filter(None, (connection.send(FRAME) for _ in range(100_000))))
    assert "transmit queue is full" in error
    os.close(master)
    connection.close()
    os.close(slave)


@realtime
def test_an_unplugged_adapter_is_opened_again_when_it_is_back(tmp_path):
    with PtyHub(tmp_path) as hub:
        path, node = hub.plug("a"), hub.bus("node")
        connection = BusConnection(
            open_bus("slcan", path, **SLCAN_OPTIONS), reopen=lambda: open_bus("slcan", path, **SLCAN_OPTIONS)
        )
        hub.unplug("a")
        assert "plugged in" in wait_until(lambda: connection.fault, meanwhile=lambda: read_all(connection))
        assert connection.send(FRAME)
        wait_until(lambda: "opened again" in connection.send(FRAME), meanwhile=lambda: read_all(connection))
        hub.plug("a")
        wait_until(
            lambda: connection.fault is None, meanwhile=lambda: (node.send(FRAME), read_all(connection))
        )
        assert connection.send(FRAME) is None
        wait_until(lambda: hub.sent_by("a", 0x123))
        connection.close()


@realtime
def test_a_long_queue_from_before_the_start_is_discarded():
    with can.Bus("old", "virtual") as bus, can.Bus("old", "virtual") as other:
        for _ in range(3000):
            other.send(FRAME)
        connection = BusConnection(bus)
        connection.discard_waiting()
        assert read_all(connection) == [] and bus.queue.empty()
        connection.close()


@realtime
def test_a_backend_with_no_descriptor_wakes_the_loop_and_dates_its_backlog():
    with can.Bus("connection", "virtual") as bus, can.Bus("connection", "virtual") as other:
        assert not has_reliable_fileno(bus)
        connection = BusConnection(bus)
        sent_at = time.monotonic()
        other.send(FRAME)
        wait_until(lambda: select.select([connection.fileno()], [], [], 0)[0])
        time.sleep(0.06)
        assert connection.read().arbitration_id == 0x123 and connection.empty_at < sent_at + 0.03
        assert read_all(connection) == [] and connection.empty_at > sent_at
        assert not select.select([connection.fileno()], [], [], 0)[0]
        bus.shutdown()
        assert "closed bus" in wait_until(lambda: connection.fault, meanwhile=lambda: read_all(connection))
        connection.close()


@pytest.mark.rule("RUN-1")
def test_the_state_of_a_thread_safe_bus_is_read_while_another_thread_receives():
    with can.ThreadSafeBus("locked", "virtual") as bus, ThreadPoolExecutor(1) as pool, bus._lock_recv:
        assert pool.submit(backends.is_bus_off, bus).result(10) is False


@pytest.mark.rule("RUN-4")
def test_an_slcan_send_does_not_wait_for_the_port_to_drain(tmp_path, monkeypatch):
    with PtyHub(tmp_path) as hub, open_bus("slcan", hub.plug("a"), **SLCAN_OPTIONS) as bus:
        drains = []
        monkeypatch.setattr("termios.tcdrain", drains.append)
        BusConnection(bus).send(FRAME)
        wait_until(lambda: hub.sent_by("a", 0x123))
        assert not drains


@pytest.mark.rule("RUN-4")
def test_a_gs_usb_send_times_out_before_the_modules_do():
    class GsUsbBus(FakeBus):
        __module__ = "can.interfaces.gs_usb"
        gs_usb = SimpleNamespace(gs_usb=SimpleNamespace(default_timeout=1000))

    assert World(bus=GsUsbBus).bus.gs_usb.gs_usb.default_timeout == 50
