"""For tests against the real clock, on a machine that may itself stall for longer than the kit allows."""

import functools
import itertools
import os
import re
import threading
import time
import warnings
from pathlib import Path

import pytest

from dbw_supervisor import Brake, Steer

# A few such pauses in a row, across the threads and processes of a scenario, add up to a loop stall.
STALL_S = 0.03
ATTEMPTS = 6


class StallProbe:
    """Sleeps in a loop, touching nothing of the product, and notes by how much it overslept.

    There is one sleeper on each core, since a virtual machine can lose one core and keep the others.
    """

    def __enter__(self):
        cores = sorted(os.sched_getaffinity(0))
        self._worst_s, self._running = dict.fromkeys(cores, 0.0), True
        self._threads = [threading.Thread(target=self._run, args=[core], daemon=True) for core in cores[:8]]
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self._running = False
        for thread in self._threads:
            thread.join()

    @property
    def worst_s(self):
        return max(self._worst_s.values())

    def _run(self, core):
        os.sched_setaffinity(0, {core})  # On Linux, of this thread alone.
        before = time.monotonic()
        while self._running:
            time.sleep(0.005)
            now = time.monotonic()
            self._worst_s[core], before = max(self._worst_s[core], now - before - 0.005), now


def pages_read_back():
    """A page that the kernel has dropped stalls only the process that needs it, so no sleeper sees that."""
    return int(re.findall(r"pgmajfault (\d+)", Path("/proc/vmstat").read_text())[0])


def realtime(test):
    """Runs a failed test again only if the machine stalled meanwhile. Each attempt gets a new `tmp_path`."""

    @functools.wraps(test)
    def attempts(**fixtures):
        for attempt in range(1, ATTEMPTS + 1):
            own = dict(fixtures)
            if "tmp_path" in own:
                own["tmp_path"] /= str(attempt)
                own["tmp_path"].mkdir()
            pages_before = pages_read_back()
            try:
                with StallProbe() as probe:
                    return test(**own)
            except (Exception, pytest.fail.Exception) as error:
                pages = pages_read_back() - pages_before
                if (probe.worst_s < STALL_S and not pages) or attempt == ATTEMPTS:
                    raise
                stall = f"the machine stalled for {probe.worst_s * 1000:.0f} ms and read back {pages} pages"
                warnings.warn(f"{stall}, so trying again after {error!r:.300}", stacklevel=1)
        return None

    return pytest.mark.realtime(attempts)


def wait_until(condition, timeout_s=15.0, meanwhile=None):
    until = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < until, f"still waiting at line {condition.__code__.co_firstlineno}"
        if meanwhile:
            meanwhile()
        time.sleep(0.01)
    return result


def coast(guard):
    return guard.submit(Steer(angle_rad=0.0)), guard.submit(Brake(decel_mps2=0.0))


def longest_gap_s(times):
    return max(later - earlier for earlier, later in itertools.pairwise(times))
