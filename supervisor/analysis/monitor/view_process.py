"""Shows the view of `gateway --view`, as the child process that `runtime.view_feed` starts and feeds."""

import signal
import socket
import sys
import time
from contextlib import suppress
from typing import Any

import can

from ...core import Status
from ...runtime.children import parent_connection
from ...runtime.framing import READ_BYTES, Unpacker
from ...runtime.process import ENDING_SIGNALS
from ...runtime.view_feed import Batch, ViewOptions
from .displays import Display, display_for
from .view import FOLLOW_PERIOD_S, LiveView


class FeedReader:
    """Blocks until the options and a first status have come. Raises EOFError if they never do."""

    def __init__(self, connection: socket.socket) -> None:
        self.has_ended = False
        self._connection, self._unpacker = connection, Unpacker()
        self.options: ViewOptions = self._next()
        self.status: Status = self._next().status
        connection.setblocking(False)

    def batches(self) -> list[Batch]:
        """All that have come, without waiting."""
        batches = []
        with suppress(BlockingIOError, EOFError):
            while True:
                batches.append(self._next())
                self.status = batches[-1].status
        return batches

    def _next(self) -> Any:
        while not self._unpacker.has_message:
            if not (data := self._connection.recv(READ_BYTES)):
                self.has_ended = True
                raise EOFError
            self._unpacker.feed(data)
        return self._unpacker.take()


class FedView(LiveView):
    """It reads its feed just before it judges, so that a stall of its own never passes for a silent bus."""

    def __init__(self, feed: FeedReader, display: Display) -> None:
        super().__init__(feed.options.policy, display, lambda: feed.status, feed.options.silence_advice)
        self._feed, self._began_at = feed, time.monotonic()
        self._has_heard = False

    def catch_up(self) -> None:
        for batch in self._feed.batches():
            # What waited or was dropped while this process started is from before the view began.
            self.skip(batch.lost if self._has_heard else 0)
            for heard_at, frame_id, data in batch.frames:
                if heard_at >= self._began_at:
                    self._has_heard = True
                    self.hear(can.Message(arbitration_id=frame_id, data=data, is_extended_id=False), heard_at)
        super().catch_up()


def main() -> None:
    for number in ENDING_SIGNALS:  # A service manager signals every process, and the hold is worth watching.
        signal.signal(number, signal.SIG_IGN)
    with parent_connection() as connection, suppress(EOFError):
        feed = FeedReader(connection)
        policy, title, as_json, _ = feed.options
        view = FedView(feed, display_for(sys.stdout, title, policy.name, as_json))
        view.start()
        while not (feed.has_ended or view.closed):
            time.sleep(FOLLOW_PERIOD_S)
        view.stop()
