import can
import pytest

from dbw_supervisor.protocol import BrakeCommand, SteeringCommand, SteeringReport, decode
from dbw_supervisor.runtime.loop import SHIFT_TO_PARK, TAKE_OVER
from tests.runtime.fake_bus import World
from tests.runtime.realtime import longest_gap_s

CHATTER = can.Message(arbitration_id=0x123, data=b"\0", is_extended_id=False)


class BusySource:
    has_work = True

    def __init__(self, world, act):
        self.act = act
        world.loop.sources.append(self)

    def fileno(self):
        return None

    def work(self, now, readable):
        self.act()


@pytest.mark.rule("STR-1")
def test_frames_keep_their_period_and_the_loop_sleeps_between():
    world = World().engaged()
    since, turns = world.now, world.turns
    world.run(1, driving=True)
    times = [at for at, _ in world.sent(BrakeCommand, since)]
    assert len(times) in (50, 51)
    assert longest_gap_s(times) < 0.0205
    assert world.turns - turns < 200


@pytest.mark.rule("REA-1", "RUN-1")
def test_an_override_is_answered_before_the_frames_behind_it_are_read():
    world = World().engaged()
    shown_at = []

    def is_override(frame):
        report = decode(frame, world.car.dialect)
        return isinstance(report, SteeringReport) and report.override

    world.car.driver.grab_wheel()
    while not shown_at:
        world.run(1e-9, driving=True)
        world.pass_time(max(world.car.next_deadline - world.now, 0))
        shown_at += [world.now for frame in world.bus.inbox if is_override(frame)]
    world.bus.inbox.extend([CHATTER] * 400)
    world.turn()
    for kind in (BrakeCommand, SteeringCommand):
        at, command = world.sent(kind, shown_at[0])[0]
        assert not command.enable
        assert at - shown_at[0] < 0.001


def test_waiting_reports_are_read_before_a_timed_tick():
    world = World().engaged()
    world.car.driver.grab_wheel()
    world.pass_time(0.045)
    since = world.now
    world.turn()
    assert [command.enable for _, command in world.sent(SteeringCommand, since)] == [False]


@pytest.mark.rule("RUN-1")
def test_a_source_that_always_has_work_delays_neither_frames_nor_an_override():
    world = World().engaged()
    BusySource(world, lambda: world.pass_time(0.0005))
    since = world.now
    world.run(0.5, driving=True)
    assert longest_gap_s(at for at, _ in world.sent(BrakeCommand, since)) < 0.021
    world.car.driver.grab_wheel()
    world.run(0.05, driving=True)
    assert world.mode == "overridden"


def test_listeners_hear_every_frame():
    world, heard = World().ready(), []
    world.loop.listeners.append(lambda frame, now: heard.append(frame))
    world.bus.inbox.extend([CHATTER] * 3)
    world.turn()
    assert heard.count(CHATTER) == 3


@pytest.mark.rule("STR-3", "RUN-4")
def test_a_stall_stops_the_frames_and_latches_with_no_burst_afterwards():
    world = World().engaged()
    world.pass_time(0.5)
    since = world.now
    assert world.car.chimes and not world.car.steering.enabled
    world.turn()
    assert [command.enable for _, command in world.sent(SteeringCommand, since)] == [False]
    assert world.mode == "faulted"
    assert "frames waited up to 5" in world.core.status.last_disengagement.detail


@pytest.mark.rule("RUN-4", "BUS-5")
def test_a_backlog_is_not_fresh():
    world = World().ready()
    world.pass_time(0.3)
    world.bus.hears = False
    world.pass_time(0.3)
    assert "report_timeout" in [each.code for each in world.ask("engage").reasons]
    assert "backlog" in world.notes
    world.bus.hears = True
    world.run(0.2)
    assert world.ask("engage")


@pytest.mark.rule("RUN-4")
def test_a_stall_inside_a_turn_does_not_make_its_backlog_fresh():
    world = World().ready()

    def stall():
        source.act = lambda: None
        world.pass_time(0.3)
        world.bus.hears = False
        world.pass_time(0.3)

    source = BusySource(world, stall)
    world.loop.sources[:] = [source, world.server]
    world.client.sendall(world.request("status"))
    world.turn()
    world.run(0.03)
    assert "report_timeout" in world.blockers


@pytest.mark.rule("RUN-4", "REA-1")
def test_a_backlog_still_shows_an_override():
    world = World().engaged()
    world.pass_time(0.02)
    world.car.driver.grab_wheel()
    world.pass_time(0.5)
    world.turn()
    assert world.core.status.last_disengagement.cause == "driver_override"


@pytest.mark.rule("RUN-4")
def test_a_backlog_while_engaged_is_a_bus_failure_with_its_remedy():
    world = World().engaged()
    world.bus.hears = False
    world.bus.inbox.append(CHATTER)
    world.pass_time(0.2)
    world.turn()
    assert "lighten the machine's load" in world.blockers["bus_failure"]


@pytest.mark.rule("RUN-4", "STR-2")
def test_a_flood_that_cannot_be_read_is_a_fault_and_leaves_no_gap():
    world = World().engaged()
    since, world.bus.endless_frame = world.now, CHATTER
    world.run(0.5, driving=True)
    assert world.mode == "faulted"
    assert "not fresh" in world.blockers["bus_failure"]
    assert longest_gap_s(at for at, _ in world.sent(BrakeCommand, since)) < 0.035


@pytest.mark.rule("STR-3")
def test_a_loop_that_raises_says_so_in_the_log():
    world = World().engaged()
    BusySource(world, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        world.loop.run()
    assert world.notes[-1] == "loop_failed"


def test_frames_from_before_the_start_are_not_heard():
    world = World()
    world.pass_time(3)
    world.bus.hears = False
    world.connection.discard_waiting()
    world.run(0.05)
    assert world.mode == "offline"


@pytest.mark.rule("REA-10", "RUN-6")
def test_shutdown_holds_and_reminds_until_the_driver_takes_over():
    world = World().engaged()
    world.loop.announce = world.said.append
    world.loop.request_shutdown("test")
    world.run(11)
    assert world.running and world.mode == "holding" and world.car.speed_mps == 0
    assert world.said == [TAKE_OVER] * 2
    world.car.driver.press_brake(3000)
    world.run(2)
    assert not world.running
    assert not world.sent(BrakeCommand)[-1][1].enable


@pytest.mark.rule("REA-10")
def test_shutdown_in_park_releases_and_ends_at_once():
    world = World(gear="park", speed_mps=0).engaged()
    world.loop.request_shutdown("test")
    world.run(0.03)
    assert not world.running and not world.sent(BrakeCommand)[-1][1].enable
    world.pass_time(0.5)
    assert not world.car.chimes


@pytest.mark.rule("WDC-4")
def test_with_the_counter_armed_the_frames_go_on_until_park():
    world = World("watchdog", speed_mps=1).engaged()
    world.loop.announce = world.said.append
    world.loop.request_shutdown("test")
    world.run(2)
    world.car.driver.press_brake(3000)
    world.run(3)
    assert world.running and world.mode == "overridden" and world.car.watchdog.source is None
    assert world.said[-2:] == [TAKE_OVER, SHIFT_TO_PARK]
    world.car.driver.shift("park")
    world.run(2)
    assert not world.running
    world.pass_time(1)
    assert world.car.watchdog.source is None
