import can
import pytest

from dbw_supervisor.assurance.fuzz.actions import Bus, Rival
from dbw_supervisor.assurance.fuzz.bus import FaultyBus
from dbw_supervisor.protocol import Id, decode, is_classic_data_frame


def carried(fault, frame_id=Id.STEERING_REPORT, at=0.0, frames="steering_report", **details):
    bus = FaultyBus()
    bus.begin(Bus(fault=fault, frames=frames, seconds=1.0, **details), 0.0)
    bus.carry(can.Message(arbitration_id=frame_id, is_extended_id=False, data=bytes(8)), bus.to_car, at)
    return bus.to_car.take(at)


def test_a_fault_reaches_only_its_frames_and_only_for_its_time():
    assert carried("drop") == []
    assert len(carried("drop", Id.BRAKE_REPORT)) == len(carried("drop", at=1.0)) == 1
    assert carried("drop", Id.BRAKE_COMMAND, frames="commands") == []
    assert len(carried("drop", Id.BRAKE_COMMAND, frames="reports")) == 1


def test_frames_are_repeated_garbled_and_cut():
    assert len(carried("duplicate")) == 2
    [garbled], [cut] = carried("garble", bit=57), carried("truncate")
    assert (garbled.data.hex(), len(cut.data)) == ("0000000000000002", 1)
    assert is_classic_data_frame(garbled)


@pytest.mark.parametrize("kind", ["error", "remote", "extended", "fd"])
def test_a_frame_can_become_another_kind(kind):
    assert not is_classic_data_frame(carried(kind)[0])


def test_a_delayed_frame_is_not_overtaken_by_its_own_kind():
    bus = FaultyBus()
    bus.begin(Bus(fault="delay", frames="all", seconds=0.01, delay_s=0.05), 0.0)
    for number, at in enumerate((0.0, 0.02)):
        bus.carry(can.Message(arbitration_id=0x65, data=[number]), bus.to_car, at)
    assert bus.to_car.take(0.04) == []
    assert [frame.data[0] for frame in bus.to_car.take(0.05)] == [0, 1]


def test_a_rival_sends_every_20_ms_until_its_time_is_up():
    bus = FaultyBus()
    bus.begin(Rival(frame="steering", seconds=0.05), 0.0)
    frames = [frame for tick in range(20) for frame in bus.rival_frames(tick / 100)]
    assert [decode(frame).enable for frame in frames] == [True] * 3


@pytest.mark.parametrize(("frame", "axes"), [("ulc_pedals", (True, False)), ("ulc_steering", (False, True))])
def test_a_rival_can_take_one_axis_of_the_ulc(frame, axes):
    bus = FaultyBus()
    bus.begin(Rival(frame=frame, seconds=0.05), 0.0)
    [command] = map(decode, bus.rival_frames(0.0))
    assert (command.pedals, command.steering) == axes
    assert [name for name, _ in bus.troubles(0.0)] == ["rival:ulc"]
