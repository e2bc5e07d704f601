import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from types import SimpleNamespace

import can
import pytest

from dbw_supervisor.runtime.bus import local, records
from dbw_supervisor.runtime.bus.backends import spec_of
from dbw_supervisor.runtime.bus.channel_lock import channel_lock
from dbw_supervisor.runtime.bus.spec import BusError, BusSpec, open_bus
from dbw_supervisor.runtime.errors import GuardError
from dbw_supervisor.runtime.private_folder import FOLDER_VARIABLE


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "run"))
    return tmp_path / "run"


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """It stands still, so that no frame ages unless a test says so."""
    clock = SimpleNamespace(now=time.monotonic())
    monkeypatch.setattr(records, "time", SimpleNamespace(monotonic=lambda: clock.now, time=lambda: clock.now))
    return clock


@pytest.fixture
def join():
    with ExitStack() as stack:
        yield lambda name="car", **options: stack.enter_context(open_bus("local", name, **options))


def waiting_ids(bus):
    return [frame.arbitration_id for frame in iter(lambda: bus.recv(0), None)]


def test_a_frame_reaches_every_other_member_of_its_bus_in_order(join):
    sender, first, second, stranger = join(), join(), join(), join("car2")
    for number in range(1000):
        sender.send(can.Message(arbitration_id=number))
    assert waiting_ids(first) == waiting_ids(second) == list(range(1000))
    assert waiting_ids(sender) == waiting_ids(stranger) == []


@pytest.mark.parametrize(
    "frame",
    [
        can.Message(arbitration_id=0x65, is_extended_id=False, data=b"\0\1\2\0"),
        can.Message(arbitration_id=0x1FFFFFFF, is_remote_frame=True, dlc=8),
        can.Message(is_error_frame=True),
        can.Message(is_fd=True, bitrate_switch=True, error_state_indicator=True, data=bytes(range(64))),
    ],
)
def test_every_kind_of_frame_arrives_as_it_was_sent(join, frame):
    sender, reader = join(), join()
    sender.send(frame)
    assert reader.recv(0).equals(frame, timestamp_delta=None, check_channel=False)


def test_python_can_s_filters_and_echo_work(join):
    bus = join(receive_own_messages=True, can_filters=[{"can_id": 2, "can_mask": 0xFF}])
    for number in range(4):
        bus.send(can.Message(arbitration_id=number))
    assert waiting_ids(bus) == [2]


def test_a_reader_that_has_stopped_costs_the_others_nothing_and_gets_no_old_frame(join, clock):
    sender, stopped, reader = join(), join(), join()
    for number in range(5000):
        sender.send(can.Message(arbitration_id=number))
        assert waiting_ids(reader) == [number]
    clock.now += local.MAX_AGE_S + 0.01
    assert waiting_ids(stopped) == []
    sender.send(can.Message(arbitration_id=7))
    assert waiting_ids(stopped) == [7]


def test_a_frame_is_stamped_when_it_is_sent(join, clock):
    sender, reader, sent_at = join(), join(), clock.now
    sender.send(can.Message())
    clock.now += 0.2
    assert reader.recv(0).timestamp == pytest.approx(sent_at, abs=1e-6)


def test_another_process_is_heard_and_its_death_leaves_nothing_behind(join):
    program = (
        "import can, sys; from dbw_supervisor.runtime.bus.spec import open_bus; "
        "bus = open_bus('local', 'car'); bus.send(can.Message(arbitration_id=9)); sys.stdin.read()"
    )
    bus = join()
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE) as other:
        assert bus.recv(120).arbitration_id == 9
        bus.send(can.Message())
        other.send_signal(signal.SIGKILL)
    bus.send(can.Message())
    newcomer = join()
    bus.send(can.Message(arbitration_id=3))
    assert waiting_ids(newcomer) == [3]
    bus.shutdown()
    newcomer.shutdown()
    assert not list(local.members_folder().iterdir())


def test_a_bus_that_is_shut_down_or_deleted_raises(join):
    closed, deleted = join(), join()
    closed.shutdown()
    for pipe in local.members_folder().iterdir():
        pipe.unlink()
    for use in (closed.recv, lambda: closed.send(can.Message()), lambda: deleted.send(can.Message())):
        with pytest.raises(can.CanOperationError):
            use()


@pytest.mark.parametrize("name", ["../car", "a/b", ".car", "a@b", "my car", "x" * 101, "car\n"])
def test_a_name_that_is_no_plain_word_is_refused(name):
    with pytest.raises(BusError, match="letters, digits"):
        open_bus("local", name)


def test_a_folder_that_others_can_enter_is_refused(folder):
    folder.mkdir()
    folder.chmod(0o755)
    with pytest.raises(BusError, match="mode 700"):
        open_bus("local", "car")


@pytest.mark.rule("RUN-5")
def test_one_supervisor_has_a_local_bus_but_another_user_has_a_bus_of_their_own(join, monkeypatch, tmp_path):
    assert spec_of(join("007")) == BusSpec("local", "007")
    with channel_lock(BusSpec("local", "car")):
        with pytest.raises(GuardError, match="another supervisor"), channel_lock(spec_of(join())):
            pass
        monkeypatch.setenv(FOLDER_VARIABLE, os.fspath(tmp_path / "other"))
        with channel_lock(BusSpec("local", "car")):
            pass
