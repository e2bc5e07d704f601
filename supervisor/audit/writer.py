"""Takes a bounded queue to the disk, on a thread of its own. AUD-3, AUD-4.

The control thread only appends. It takes no lock that the writer holds across I/O, so no disk can delay it.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..policy import Policy
from .calls import Call
from .chain import Chain
from .files import LogFiles
from .records import RecordBuilder

FLUSH_PERIOD_S = 0.5
RETRY_PERIOD_S = 0.1
FRAMES_FIRST_S = 0.003
"""A transition wakes the writer, which must not take the interpreter from the frames that answer it."""
STALL_S = 5.0
"""A disk that takes this long over one write has lost the log, even if the queue still has room."""
MAX_QUEUED_CALLS = 20_000
ROOM_FOR_EVENTS = 2_000
"""Transitions and notices still get in when calls no longer do."""
# Keeps each turn at the interpreter's lock to a millisecond or two.
MAX_BATCH = 1_500


class Writer:
    def __init__(
        self, path: Path, policy: Policy, chain: Chain, header: dict[str, Any], *, blocking: bool
    ) -> None:
        """A `blocking` writer makes its caller wait for room, as long as the disk works."""
        self._chain = chain
        self._files = LogFiles(path, chain.line("header", header))
        self._records = RecordBuilder(policy, self._write)
        self._log_id = header["log_id"]
        self._rotate_bytes = policy.audit.rotate_mb * 1e6
        self._blocking = blocking
        self._wake, self._room = threading.Event(), threading.Event()
        self._queue: deque[Call] = deque()
        # Set by the control thread.
        self.lost = 0
        self._lost_before_gap: int | None = None
        self._call_limit = MAX_BATCH if blocking else MAX_QUEUED_CALLS
        self._last_lost_us = 0
        self._give_up_at: float | None = None
        # Set by the writer's thread.
        self.sealed = False
        self._error: str | None = None
        self._busy_since: float | None = None
        self._thread = threading.Thread(target=self._run, name="audit-writer", daemon=True)
        self._thread.start()

    @property
    def problem(self) -> str | None:
        """Why what happens now may never reach the disk."""
        if self._give_up_at is not None:
            return "the audit log is closed"
        return self._disk_problem() or ("the audit log's queue is full" if self._in_gap else None)

    def add_call(self, call: Call) -> None:
        if len(self._queue) < self._call_limit or self._find_room(call[1]):
            self._queue.append(call)
        else:
            self._lose(call[1])

    def add_event(self, event: Call, *, urgent: bool = False) -> None:
        if len(self._queue) < MAX_QUEUED_CALLS + ROOM_FOR_EVENTS:
            self._queue.append(event)
        else:
            self._lose(event[1])
        if urgent:
            self._wake.set()

    def close(self, timeout_s: float) -> None:
        if self._give_up_at is None:
            if self._in_gap:
                self._end_gap()
            self._call_limit = 0
            self._give_up_at = time.monotonic() + timeout_s
            self._wake.set()
            self._thread.join(timeout_s)

    @property
    def _in_gap(self) -> bool:
        return self._lost_before_gap is not None

    def _disk_problem(self) -> str | None:
        busy_since, cause = self._busy_since, self._files.damage or self._error
        if cause is None and busy_since is not None and time.monotonic() - busy_since > STALL_S:
            cause = "the disk does not answer"
        return cause and f"the audit log cannot be written: {cause}"

    def _find_room(self, time_us: int) -> bool:
        if self._give_up_at is not None:
            return False
        while self._blocking and len(self._queue) >= MAX_BATCH and not self._disk_problem():
            self._room.clear()
            self._wake.set()
            self._room.wait(RETRY_PERIOD_S)
        # Waiting for half the queue makes one long gap, and not a thousand short ones.
        if self._in_gap and len(self._queue) < MAX_QUEUED_CALLS // 2:
            self._end_gap()
        return not self._in_gap and len(self._queue) < MAX_QUEUED_CALLS

    def _lose(self, time_us: int) -> None:
        if not self._in_gap and self._give_up_at is None:
            self._lost_before_gap, self._call_limit = self.lost, 0
            self._queue.append((("gap",), time_us, {}))
        self.lost += 1
        self._last_lost_us = time_us

    def _end_gap(self) -> None:
        counts = {"lost": self.lost - (self._lost_before_gap or 0), "lost_in_all": self.lost}
        self._queue.append((("loss",), self._last_lost_us, counts))
        self._lost_before_gap = None
        self._call_limit = MAX_BATCH if self._blocking else MAX_QUEUED_CALLS

    def _run(self) -> None:
        try:
            while self._give_up_at is None:
                if self._wake.wait(FLUSH_PERIOD_S) and not self._blocking:
                    time.sleep(FRAMES_FIRST_S)
                self._wake.clear()
                self._drain()
            self._drain()
            self._records.finish()
            self._write("seal", self._records.clocks | {"lost_in_all": self.lost})
            self._retry(self._files.flush)
            self.sealed = self._files.damage is None
        except Exception as error:
            self._error = self._error or f"its writer raised {error!r}"
        finally:
            self._files.close()

    def _drain(self) -> None:
        queue, remaining = self._queue, len(self._queue)
        while remaining:
            batch = [queue.popleft() for _ in range(min(remaining, MAX_BATCH))]
            remaining -= len(batch)
            self._room.set()
            self._records.take(batch)
            if self._chain.signer:
                self._write("checkpoint", self._records.clocks)
            self._retry(self._files.flush)

    def _write(self, event: str, fields: dict[str, Any]) -> None:
        files, chain = self._files, self._chain
        if files.part_bytes >= self._rotate_bytes and event not in ("checkpoint", "seal"):
            self._retry(files.create_part)
            place = self._records.clocks | {"log_id": self._log_id, "part": files.part + 1}
            files.begin_part(chain.line("rotation", place))
            files.add(chain.line("continuation", place))
        files.add(chain.line(event, fields))

    def _retry(self, act: Callable[[], None]) -> None:
        """Try until it works, or until `close` has stopped waiting."""
        self._busy_since = time.monotonic()
        while True:
            try:
                act()
            except OSError as error:
                self._error = error.strerror or repr(error)
                if self._give_up_at is not None and time.monotonic() >= self._give_up_at:
                    raise
                time.sleep(RETRY_PERIOD_S)
            else:
                self._error = self._busy_since = None
                return
