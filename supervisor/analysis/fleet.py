"""Runs the same work on many files: in this process, in several, or on a Dask cluster."""

import multiprocessing
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from ..extras import MissingExtraError, require

Item = TypeVar("Item")
Value = TypeVar("Value")

DASK_TIMEOUT_S = 10.0
_CRASHED = "the worker process died; it may have run out of memory"


class FleetError(Exception):
    """The work could not be started at all."""


@dataclass(frozen=True)
class Outcome(Generic[Value]):
    """The work's value for one item, or why there is none."""

    value: Value | None = None
    error: str | None = None


_Finished = Generator[tuple[int, Outcome[Any]], None, None]


def map_fleet(
    work: Callable[[Item], Value],
    items: Sequence[Item],
    *,
    jobs: int = 1,
    dask_address: str | None = None,
    on_done: Callable[[], object] = lambda: None,
) -> list[Outcome[Value]]:
    """The outcomes in the order of `items`. An exception or a crash costs only the item that caused it.

    Except with one job, `work`, the items and the values must be picklable.
    """
    if jobs < 1:
        raise FleetError(f"--jobs must be 1 or more, not {jobs}")
    attempt = partial(_attempt, work)
    finished: _Finished
    if dask_address is not None:
        finished = _on_dask(attempt, items, dask_address)
    elif jobs > 1 and len(items) > 1:
        finished = _in_processes(attempt, items, jobs)
    else:
        finished = ((index, attempt(item)) for index, item in enumerate(items))
    outcomes = {}
    with closing(finished):
        for index, outcome in finished:
            outcomes[index] = outcome
            on_done()
    return [outcomes[index] for index in range(len(items))]


def _attempt(work: Callable[[Item], Value], item: Item) -> Outcome[Value]:
    try:
        return Outcome(work(item))
    except Exception as error:
        return _failed(error)


def _failed(error: BaseException) -> Outcome[Any]:
    return Outcome(error=f"{type(error).__name__}: {error}")


def _in_processes(attempt: Callable[[Item], Outcome[Any]], items: Sequence[Item], jobs: int) -> _Finished:
    """A pool for each job: a shared one would fail all its work on a crash, and not say whose it was."""
    # Forking is unsafe once a thread runs, and the progress bar has one.
    new_pool = partial(ProcessPoolExecutor, 1, multiprocessing.get_context("spawn"))
    waiting = list(enumerate(items))[::-1]
    idle: list[ProcessPoolExecutor] = []
    running: dict[Future[Outcome[Any]], tuple[int, ProcessPoolExecutor]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                pool = idle.pop() if idle else new_pool()
                try:
                    future = pool.submit(attempt, waiting[-1][1])
                except BrokenProcessPool:  # Its worker died, with the last item or since.
                    pool.shutdown()
                else:
                    running[future] = (waiting.pop()[0], pool)
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index, pool = running.pop(future)
                error = future.exception()
                if isinstance(error, BrokenProcessPool):
                    pool.shutdown()
                    yield index, Outcome(error=_CRASHED)
                else:
                    idle.append(pool)
                    yield index, _failed(error) if error else future.result()
    finally:
        for pool in (*idle, *(pool for _, pool in running.values())):
            pool.shutdown(wait=not running, cancel_futures=True)


def _on_dask(attempt: Callable[[Item], Outcome[Any]], items: Sequence[Item], address: str) -> _Finished:
    try:
        distributed = require("distributed", extra="dask")
        client = distributed.Client(address, timeout=DASK_TIMEOUT_S, set_as_default=False)
    except MissingExtraError as error:
        raise FleetError(str(error)) from error
    except (OSError, ValueError, RuntimeError) as error:
        raise FleetError(f"no Dask scheduler answers at {address!r}: {error}") from error
    with closing(client):
        try:
            client.wait_for_workers(1, timeout=DASK_TIMEOUT_S)
        except (TimeoutError, distributed.TimeoutError) as error:
            raise FleetError(f"the Dask cluster at {address!r} has no workers") from error
        # A dying worker takes innocent tasks with it, so each one that was lost gets a turn alone.
        suspects = []
        for index, outcome in _submitted(client, attempt, dict(enumerate(items))):
            if outcome.error == _CRASHED:
                suspects.append(index)
            else:
                yield index, outcome
        for index in suspects:
            yield from _submitted(client, attempt, {index: items[index]})


def _submitted(client: Any, attempt: Callable[[Item], Outcome[Any]], items: dict[int, Item]) -> _Finished:
    distributed = require("distributed", extra="dask")
    # Each item is bound to the work, since Dask would look inside a tuple or a list for tasks.
    indices = {client.submit(partial(attempt, item), pure=False): index for index, item in items.items()}
    for future in distributed.as_completed(list(indices), loop=client.loop):
        try:
            outcome = future.result()
        except distributed.KilledWorker:
            outcome = Outcome(error=_CRASHED)
        except Exception as error:
            outcome = _failed(error)
        yield indices[future], outcome
