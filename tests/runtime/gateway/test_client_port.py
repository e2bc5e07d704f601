"""The client's bus, with its thread, on backends that misbehave."""

import threading
import time

import can
import pytest

from dbw_supervisor.assurance.gateway.frames import frame
from dbw_supervisor.runtime.bus.connection import BusConnection
from dbw_supervisor.runtime.gateway.client_port import QUEUED_FRAMES, ClientPort
from tests.runtime.realtime import realtime, wait_until


class StuckBus(can.BusABC):
    def __init__(self):
        super().__init__("stuck")
        self.entered, self.freed, self.sent = threading.Event(), threading.Event(), []

    def send(self, msg, timeout=None):
        self.entered.set()
        self.freed.wait(20)
        self.sent.append(msg.arbitration_id)

    def _recv_internal(self, timeout):
        time.sleep(timeout)
        return None, False


@pytest.mark.rule("GW-8", "RUN-4")
@realtime
def test_a_send_that_blocks_holds_up_no_caller_and_old_reports_do_not_burst_out_afterwards():
    with StuckBus() as bus:
        port = ClientPort(BusConnection(bus))
        port.start()
        wait_until(
            bus.entered.is_set,
            meanwhile=lambda: (port.send(frame(1, b""), time.monotonic()), port.exchange(False)),
        )
        stuck_at = time.monotonic()
        for _ in range(20 * QUEUED_FRAMES):
            port.send(frame(2, b""), stuck_at)
            port.exchange(True)
        assert not bus.sent
        wait_until(lambda: time.monotonic() - stuck_at > 0.11)
        bus.freed.set()
        assert "took" in wait_until(lambda: port.fault)
        port.close()
    assert set(bus.sent) == {1}


@pytest.mark.rule("GW-8")
@realtime
def test_frames_that_the_loop_does_not_take_are_dropped_oldest_first():
    with can.Bus("port", "virtual") as ours, can.Bus("port", "virtual") as theirs:
        port = ClientPort(BusConnection(ours))
        port.start()
        wait_until(lambda: port.received, meanwhile=lambda: theirs.send(frame(0, b"")))
        for frame_id in range(1000):
            theirs.send(frame(frame_id, b""))
        wait_until(lambda: port.received[-1][0].arbitration_id == 999)
        port.close()
    assert [each.arbitration_id for each, _ in port.received] == list(range(1000 - QUEUED_FRAMES, 1000))
