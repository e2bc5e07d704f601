import os
import sys

import pytest

from dbw_supervisor.analysis import fleet
from dbw_supervisor.analysis.fleet import FleetError, Outcome, map_fleet

# Workers cannot import a test module, so the work is Python's own `eval`, and the items are expressions.
CRASH = "__import__('os')._exit(9)"
PID = "__import__('os').getpid()"


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        **{"n_workers": 1, "threads_per_worker": 1, **options},
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        worker_dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0", "allowed_failures": 0},
        silence_logs=60,
    )


def test_an_exception_costs_only_its_own_item():
    done = []
    outcomes = map_fleet(int, ["1", "x", "3"], on_done=lambda: done.append(1))
    assert [outcome.value for outcome in outcomes] == [1, None, 3]
    assert outcomes[1].error.startswith("ValueError: invalid literal")
    assert len(done) == 3


@pytest.mark.realtime
def test_processes_keep_the_order_and_outlive_crashes():
    outcomes = map_fleet(eval, ["1", CRASH, "1/0", CRASH, "5", "lambda: 0", PID], jobs=2)
    assert [outcome.value for outcome in outcomes[:6]] == [1, None, None, None, 5, None]
    assert "died" in outcomes[1].error and "died" in outcomes[3].error
    assert outcomes[2].error.startswith("ZeroDivisionError")
    assert "pickle" in outcomes[5].error.lower()
    assert outcomes[6].value not in (None, os.getpid())


@pytest.mark.realtime
def test_dask_outlives_a_crashed_worker():
    with local_cluster() as cluster:
        outcomes = map_fleet(eval, ["1", CRASH, "1/0", "4"], dask_address=cluster.scheduler_address)
    assert (outcomes[0], outcomes[3]) == (Outcome(1), Outcome(4))
    assert "died" in outcomes[1].error
    assert outcomes[2].error.startswith("ZeroDivisionError")


@pytest.mark.realtime
def test_a_cluster_without_workers_is_refused(monkeypatch):
    monkeypatch.setattr(fleet, "DASK_TIMEOUT_S", 2.0)
    with local_cluster(n_workers=0) as cluster, pytest.raises(FleetError, match="has no workers"):
        map_fleet(int, ["1"], dask_address=cluster.scheduler_address)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    def refuse(*_, **__):
        raise OSError("timed out")

    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    with pytest.raises(FleetError, match="no Dask scheduler answers at 'nowhere': timed out"):
        map_fleet(int, ["1"], dask_address="nowhere")


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(FleetError, match=r"\[dask\]"):
        map_fleet(int, ["1"], dask_address="nowhere")


def test_no_jobs_are_refused():
    with pytest.raises(FleetError, match="1 or more"):
        map_fleet(int, ["1"], jobs=0)
