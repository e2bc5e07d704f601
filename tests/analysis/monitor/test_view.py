import threading
import time

import can
import pytest

from dbw_supervisor import load_policy
from dbw_supervisor.analysis.monitor import LiveView, listening
from dbw_supervisor.analysis.monitor.view import MAX_QUEUED_FRAMES
from dbw_supervisor.runtime.bus.connection import BusConnection
from dbw_supervisor.runtime.bus.spec import BusSpec
from tests.runtime.realtime import realtime, wait_until

FRAME = can.Message(arbitration_id=0x415, data=bytes(8), is_extended_id=False)


class Display:
    def __init__(self, show=lambda: None):
        self.shown, self.last, self._show = [], None, show

    def open(self):
        pass

    def show(self, snapshot):
        self.shown.append(snapshot)
        self._show()

    def close(self, last):
        self.last = last


def test_the_queue_is_bounded_and_its_loss_is_counted():
    view = LiveView(load_policy("default"), Display())
    for _ in range(MAX_QUEUED_FRAMES + 123):
        view.hear(FRAME, time.monotonic())
    view.catch_up()
    assert (view.snapshot.frames, view.snapshot.frames_lost) == (MAX_QUEUED_FRAMES, 123)


@pytest.mark.rule("RUN-1")
@realtime
def test_a_stuck_terminal_delays_neither_the_caller_nor_the_judging():
    unstuck = threading.Event()
    display = Display(unstuck.wait)
    view = LiveView(load_policy("default"), display)
    view.start()
    try:
        wait_until(lambda: display.shown)
        view.hear(FRAME, time.monotonic())
        wait_until(lambda: view.snapshot.frames)
        assert len(display.shown) == 1
    finally:
        unstuck.set()
        view.stop()
    assert display.last.frames == 1


@realtime
def test_a_view_that_fails_closes_rather_than_freeze(caplog):
    display = Display()
    view = LiveView(load_policy("default"), display)
    view.start()
    view.hear(None, time.monotonic())
    wait_until(lambda: view.closed)
    view.stop()
    assert display.last is not None
    assert "the live view has stopped" in caplog.text


@realtime
def test_a_failing_bus_is_shown_and_not_spun_on():
    class Unplugged(can.BusABC):
        def __init__(self):
            super().__init__("unplugged")

        def send(self, msg, timeout=None):
            raise AssertionError

        def recv(self, timeout=None):
            raise can.CanOperationError("no such device")

    view, turns = LiveView(load_policy("default"), Display()), []
    with Unplugged() as bus:
        connection = BusConnection(bus)

        def done():
            turns.append(time.monotonic())
            return view.bus_fault and turns[-1] - turns[0] > 0.5

        listening.listen(connection, view, done)
        connection.close()
    view.catch_up()
    assert "no such device" in view.snapshot.blockers[0].message
    assert len(turns) < 400 * (turns[-1] - turns[0])


@realtime
def test_frames_that_waited_through_a_stall_count_as_lost():
    view, turns = LiveView(load_policy("default"), Display()), []

    class Stalled:
        fault, drained = None, False
        discard_waiting = review = lambda *_: None

        def read(self):
            self.empty_at = time.monotonic() - (1.0 if len(turns) <= 3 else -60.0)
            return FRAME

    listening.listen(Stalled(), view, lambda: turns.append(1) or len(turns) > 5)
    view.catch_up()
    assert (view.snapshot.frames, view.snapshot.frames_lost) == (2, 3)


@pytest.mark.parametrize(
    ("interface", "options", "expected"),
    [("slcan", {}, True), ("slcan", {"listen_only": False}, False), ("socketcan", {}, False)],
)
def test_listen_only_is_claimed_only_where_it_was_asked_for(interface, options, expected):
    assert listening.is_listen_only(BusSpec(interface, "0"), options) is expected
