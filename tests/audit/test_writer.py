import errno
import os
import subprocess
import sys
import threading
import time
from itertools import pairwise
from pathlib import Path

import pytest

from dbw_supervisor.audit import (
    AuditedSupervisor,
    AuditError,
    files,
    find_logs,
    read_drive,
    replay_log,
    verify_log,
    writer,
)
from dbw_supervisor.audit.parts import later_parts
from dbw_supervisor.policy import Steer, load_policy
from dbw_supervisor.protocol import Id
from tests.audit.drives import audited, calls, records, rolling, weave

ROOT = Path(__file__).parents[2]


class Disk:
    """Stands in for `os` in the log's files."""

    def __init__(self):
        self.free_bytes = None
        self.answers = threading.Event()
        self.answers.set()
        self.synced = b""
        self.sync_fails = False
        self._written = b""

    def __getattr__(self, name):
        return getattr(os, name)

    def write(self, descriptor, data):
        self.answers.wait()
        if self.free_bytes is not None:
            if self.free_bytes == 0:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            data = data[: self.free_bytes]
            self.free_bytes -= len(data)
        self._written += data
        return os.write(descriptor, data)

    def fsync(self, descriptor):
        if self.sync_fails:
            raise OSError(errno.EIO, os.strerror(errno.EIO))
        self.synced = self._written

    def recover(self):
        self.free_bytes = None
        self.answers.set()


@pytest.fixture
def disk(monkeypatch):
    monkeypatch.setattr(files, "os", disk := Disk())
    yield disk
    disk.recover()


def wait_for(condition, each_time=lambda: None):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        each_time()
        time.sleep(0.01)


def blockers(rig):
    return [reason.code for reason in rig.status.blockers]


@pytest.mark.realtime
@pytest.mark.rule("AUD-4", "REA-4")
@pytest.mark.parametrize("trouble", ["full", "stalled"])
def test_a_failing_disk_delays_no_frame_and_the_loss_is_counted(log, disk, monkeypatch, trouble):
    """The disk stays as it is for the whole drive, so a call that waited for it would never return."""
    monkeypatch.setattr(writer, "MAX_QUEUED_CALLS", 3000)
    with audited(log, car=rolling(), simulated=False) as rig:
        rig.wait_ready()
        rig.engage()
        wait_for(lambda: b'"to":"engaged"' in disk.synced)
        if trouble == "full":
            disk.free_bytes = 100
        else:
            disk.answers.clear()
        rig.run_until(lambda: rig.status.audit_records_lost > 500, 20, weave)
        assert rig.status.mode in ("stopping", "holding")
        assert rig.status.last_disengagement.cause == "audit_lost"
        rig.car.driver.press_brake()
        rig.run_until(lambda: rig.status.mode == "overridden", 0.2)
        rig.car.driver.let_go()
        disk.recover()
        wait_for(lambda: "audit_lost" not in blockers(rig), lambda: rig.run(0.02))
        lost = rig.status.audit_records_lost

    sent_s = [each.time_s for each in rig.wire if each.frame.arbitration_id == Id.BRAKE_COMMAND]
    assert max(later - earlier for earlier, later in pairwise(sent_s)) < 0.0301  # STR-1
    integrity = verify_log(log)
    assert (integrity.state, integrity.records_lost, integrity.ok) == ("sealed", lost, False)
    assert sum(record["lost"] for record in records(log, "loss")) == lost
    assert len(records(log, "transition")) == len(rig.transitions)
    assert 0 < len(rig.wire) - sum(channel[0] in ("rx", "tx") for channel, _, _ in calls(log)) < lost
    replay = replay_log(log)
    assert not replay.identical and not replay.differences
    assert replay.seconds == pytest.approx(records(log, "gap")[0]["time_s"], abs=0.03)
    assert "stops at the first lost call" in str(replay)
    assert read_drive(log).status == "sealed_with_loss"


@pytest.mark.realtime
@pytest.mark.rule("AUD-4")
@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda disk, log: setattr(disk, "free_bytes", 7), "No space left"),
        (lambda disk, log: disk.answers.clear(), "does not answer"),
        (lambda disk, log: setattr(disk, "sync_fails", True), "Input/output error"),
        (lambda disk, log: log.unlink(), "deleted"),
    ],
)
def test_trouble_is_known_before_the_queue_is_full(log, disk, monkeypatch, harm, cause):
    monkeypatch.setattr(writer, "STALL_S", 0.2)
    with audited(log, simulated=False) as rig:
        harm(disk, log)
        wait_for(lambda: cause in str(rig.status.blockers), lambda: rig.run(0.002))
        assert rig.status.audit_records_lost == 0
        disk.recover()
    assert rig.core.sealed == (cause in ("No space left", "does not answer"))
    assert not rig.core.sealed or replay_log(log).identical


@pytest.mark.realtime
@pytest.mark.rule("AUD-4")
def test_the_kernels_own_refusal_to_write_stops_the_car(log):
    script = """
import resource, sys
from tests.audit.drives import audited, rolling, weave
with audited(sys.argv[1], car=rolling()) as rig:
    rig.wait_ready(), rig.engage()
    resource.setrlimit(resource.RLIMIT_FSIZE, (70_000, 70_000))
    rig.run_until(lambda: rig.status.mode == "stopping", 60, weave)
    print(rig.status.last_disengagement.detail)
    rig.core.close(0.1)
"""
    assert "File too large" in subprocess.check_output(
        [sys.executable, "-c", script, log], cwd=ROOT, text=True
    )
    assert verify_log(log).state == "unsealed"


@pytest.mark.realtime
@pytest.mark.rule("AUD-4")
def test_close_does_not_wait_for_a_stalled_disk(log, disk):
    core = AuditedSupervisor(load_policy("default"), log)
    disk.answers.clear()
    core.close(0.05)
    assert not core.sealed and verify_log(log).state == "unsealed"


@pytest.mark.rule("AUD-3")
def test_a_disk_too_full_for_the_header_refuses_the_start(log, disk):
    disk.free_bytes = 100
    with pytest.raises(AuditError, match="No space left"):
        AuditedSupervisor(load_policy("default"), log)
    assert not log.exists()


@pytest.mark.realtime
@pytest.mark.rule("AUD-3")
def test_a_transition_is_synced_without_waiting_for_the_period(log, disk, monkeypatch):
    monkeypatch.setattr(writer, "FLUSH_PERIOD_S", 3600)
    with audited(log, simulated=False) as rig:
        rig.wait_ready()
        wait_for(lambda: b'"to":"standby"' in disk.synced)


@pytest.mark.realtime
@pytest.mark.rule("AUD-3")
def test_an_episode_is_synced_and_signed_while_it_lasts(log, disk, key):
    assert writer.FLUSH_PERIOD_S <= 0.5
    with audited(log, simulated=False, key=key) as rig:
        rig.submit(Steer(angle_rad=0.0))
        wait_for(lambda: b'"calls"' in disk.synced)
        assert [record["event"] for record in records(log)][-3:] == ["decision", "calls", "checkpoint"]


@pytest.mark.realtime
@pytest.mark.rule("AUD-3", "AUD-5")
def test_fifty_kills_each_leave_a_log_that_verifies_to_its_last_whole_record(tmp_path, key, public_key):
    subprocess.run([sys.executable, "-m", "tests.audit.killed", tmp_path, key, "50"], cwd=ROOT, check=True)
    logs = find_logs([tmp_path])
    assert len(logs) == 50
    for log in logs:
        whole_lines = sum(path.read_bytes().count(b"\n") for path in (log, *later_parts(log).values()))
        integrity = read_drive(log, public_key if int(log.stem) % 3 else None, plots=False).integrity
        assert (integrity.state, integrity.records) == ("unsealed", whole_lines)
    replays = [replay_log(log) for log in logs[::5]]
    assert any(replay.calls for replay in replays) and not any(replay.differences for replay in replays)
