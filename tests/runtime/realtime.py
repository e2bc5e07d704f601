"""For tests against the real clock, on a machine that may itself stall for longer than the kit allows."""

import functools
import itertools
import threading
import time
import warnings

import pytest

from dbw_supervisor import Brake, Steer

# A few such pauses in a row, across the threads and processes of a scenario, add up to a loop stall.
STALL_S = 0.03
ATTEMPTS = 6


class StallProbe:
    """Sleeps in a loop, touching nothing of the product, and notes by how much it overslept."""

    def __enter__(self):
        self.worst_s, self._running = 0.0, True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._running = False
        self._thread.join()

    def _run(self):
        before = time.monotonic()
        while self._running:
            time.sleep(0.005)
            now = time.monotonic()
            self.worst_s, before = max(self.worst_s, now - before - 0.005), now


def realtime(test):
    """Runs a failed test again only if the machine stalled meanwhile. Each attempt gets a new `tmp_path`."""

    @functools.wraps(test)
    def attempts(**fixtures):
        for attempt in range(1, ATTEMPTS + 1):
            own = dict(fixtures)
            if "tmp_path" in own:
                own["tmp_path"] /= str(attempt)
                own["tmp_path"].mkdir()
            try:
                with StallProbe() as probe:
                    return test(**own)
            except (Exception, pytest.fail.Exception) as error:
                if probe.worst_s < STALL_S or attempt == ATTEMPTS:
                    raise
                stall = f"the machine stalled for {probe.worst_s * 1000:.0f} ms"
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
