import socket

import pytest

from dbw_supervisor.analysis.monitor.view_process import FedView, FeedReader
from dbw_supervisor.protocol import BrakeCommand
from dbw_supervisor.runtime.view_feed import ViewFeed, ViewOptions
from tests.runtime.fake_bus import World
from tests.runtime.realtime import longest_gap_s


@pytest.fixture
def fed_view(monkeypatch):
    """An engaged loop, its view, the view's socket, and the frames that were fed since the view began."""
    world, (ours, theirs), fed = World().engaged(), socket.socketpair(), []
    monkeypatch.setattr("dbw_supervisor.analysis.monitor.view.time.monotonic", world.clock)
    feed = ViewFeed(ours, ViewOptions(world.policy, "test", False), lambda: world.core.status)
    world.loop.sources.append(feed)
    world.turn()
    for listeners in (world.loop.listeners, world.loop.sent_listeners):
        listeners += [feed.hear, lambda frame, now: fed.append(frame)]
    with ours, theirs:
        yield world, FedView(FeedReader(theirs), display=None), feed, theirs, fed


def test_the_view_gets_every_frame_and_the_status_and_ends_with_its_feed(fed_view):
    world, view, feed, _, fed = fed_view
    world.run(2, driving=True)
    view.catch_up()
    assert view.snapshot.headline.mode == "engaged"
    world.run(0.5)
    feed.close()
    view.catch_up()
    assert view.snapshot.headline.mode == "stopping" and view._feed.has_ended
    assert (view.snapshot.frames, view.snapshot.frames_lost) == (len(fed), 0)
    assert not view.snapshot.violations.total


@pytest.mark.rule("RUN-1")
def test_a_view_that_is_stuck_delays_no_frame_and_learns_what_it_lost(fed_view):
    world, view, feed, _, fed = fed_view
    since = world.now
    feed._connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    world.run(2, driving=True)
    assert longest_gap_s(at for at, _ in world.sent(BrakeCommand, since)) < 0.021
    assert len(feed._unsent) < 10_000
    for _ in range(3):
        view.catch_up()
        world.run(0.06, driving=True)
    view.catch_up()
    feed.close()
    view.catch_up()
    assert 0 < view.snapshot.frames_lost == len(fed) - view.snapshot.frames


def test_a_view_that_was_slow_to_start_has_lost_nothing(fed_view):
    world, view, feed, _, fed = fed_view
    feed._connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    world.run(2, driving=True)
    late_view, fed[:] = FedView(view._feed, display=None), []
    for _ in range(5):
        late_view.catch_up()
        world.run(0.06, driving=True)
    assert late_view.snapshot.frames_lost == 0 < late_view.snapshot.frames <= len(fed)


@pytest.mark.rule("RUN-1")
def test_the_loop_outlives_its_view(fed_view):
    world, _, _, connection, _ = fed_view
    connection.close()
    world.run(1, driving=True)
    assert world.mode == "engaged"
