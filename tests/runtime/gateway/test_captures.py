"""Captures of the vendor's real ROS driver: played through the gateway, and matched by our model of it."""

from collections import deque
from typing import NamedTuple

import pytest

from dbw_supervisor.assurance.gateway.clients import VendorDriver, VendorUlc
from dbw_supervisor.assurance.gateway.frames import BRAKE, MODULES, STEERING, THROTTLE, ULC, frame
from dbw_supervisor.assurance.gateway.rig import GatewayRig
from dbw_supervisor.sim import CarConfig

pytestmark = pytest.mark.reference

POWER_UP_S = 0.5


def read(shared, number, direction):
    """(time, frame), for T, which the ROS side sent, or for R, which the car sent."""
    (path,) = (shared / "recordings/vendor-driver").glob(f"{number:02}-*.log")
    lines = (line.split() for line in path.read_text().splitlines())
    fields = ((time[1:-1], *data.split("#")) for time, _, data, way in lines if way == direction)
    return [(float(time), frame(int(hex_id, 16), bytes.fromhex(data))) for time, hex_id, data in fields]


def person(action, start_s, end_s):
    return [(start_s, action), (end_s, lambda driver: driver.let_go())]


def brakes(start_s, end_s):
    return person(lambda driver: driver.press_brake(), start_s, end_s)


def steers(start_s, end_s):
    return person(lambda driver: driver.grab_wheel(), start_s, end_s)


def cancels(time_s):
    return [(time_s, lambda driver: driver.press_cancel())]


class Recorded:
    """A client that sends what was captured, whatever it hears."""

    def __init__(self, frames):
        self._frames = deque(frames)

    def hear(self, report):
        pass

    def step(self, now):
        due = []
        while self._frames and self._frames[0][0] <= now:
            due.append(self._frames.popleft()[1])
        return due


class Sample(NamedTuple):
    mode: str
    enabled: int
    speed_mps: float
    distance_m: float
    angle_deg: float
    braking_mps2: float
    throttle: float
    gear: str
    side: str


class Playback:
    """What the car did, every 10 ms of the capture's own time."""

    def __init__(self, shared, number, actions=(), policy="default", **car):
        frames = read(shared, number, "T")
        config = CarConfig.mkz(**{"gear": "drive", "speed_mps": 8, "full_bus": False, **car})
        rig = GatewayRig(Recorded((at - POWER_UP_S, each) for at, each in frames), policy, config)
        waiting, self._samples, car = deque(sorted(actions, key=lambda each: each[0])), [], rig.car
        while rig.now + POWER_UP_S < frames[-1][0]:
            while waiting and waiting[0][0] <= rig.now + POWER_UP_S:
                waiting.popleft()[1](car.driver)
            rig.run(0.01)
            enabled = sum(each.enabled for each in (car.brake, car.throttle, car.steering))
            motion = car.speed_mps, car.position_m[0], car.wheel_angle_deg, car.braking_mps2
            self._samples.append(
                Sample(rig.status.mode, enabled, *motion, car.throttle_fraction, car.gear, car.turn_signal)
            )
        self.chimes = [at + POWER_UP_S for at in car.chimes]
        self.refused = [each.reason.code for each in rig.gateway.told if each.kind == "refused"]

    def at(self, time_s):
        return self._samples[round((time_s - POWER_UP_S) * 100) - 1]

    def drove(self, *edges_s):
        """Whether the client gained and lost every module at these times, and at no others."""
        drives = [each.mode == "engaged" and each.enabled == 3 for each in self._samples]
        found = [POWER_UP_S + (n + 1) / 100 for n in range(1, len(drives)) if drives[n] != drives[n - 1]]
        assert found == pytest.approx([each + 0.05 for each in edges_s], abs=0.12)
        return True


@pytest.mark.rule("GW-2", "REA-4")
def test_01_publishing_only_while_enabled_engages_and_its_silence_is_a_stop(shared):
    drive = Playback(shared, 1)
    assert drive.drove(2.5, 6.15) and drive.chimes[0] == pytest.approx(6.3, abs=0.15)
    assert drive.at(7.9).speed_mps < drive.at(6).speed_mps - 2
    assert drive.refused == ["held_enable"]  # The capture cannot answer the OVERRIDE with a CLEAR.


@pytest.mark.rule("GW-2", "REA-1")
def test_02_the_wheels_buttons_and_cancel(shared):
    drive = Playback(shared, 2, cancels(4.1))
    assert drive.drove(2.5, 4.1, 5.5) and not drive.refused


@pytest.mark.rule("GW-6", "REA-1")
def test_03_overrides_and_enabling_again(shared):
    drive = Playback(shared, 3, brakes(3.5, 4) + steers(6.5, 7))
    assert drive.drove(2.5, 3.5, 5.05, 6.5, 8.05) and not drive.refused


@pytest.mark.rule("GW-6", "ENG-5")
def test_04_the_car_passes_from_the_foot_to_the_by_wire_brake(shared):
    drive = Playback(shared, 4, brakes(POWER_UP_S, 5), speed_mps=0)
    assert drive.drove(5.05) and drive.at(6.8).distance_m - drive.at(3).distance_m < 0.01


@pytest.mark.rule("GW-6")
def test_05_a_cancelled_request_and_a_fresh_one(shared):
    drive = Playback(shared, 5, brakes(2.1, 3.5) + cancels(3))
    assert drive.drove(5.5) and not drive.refused


@pytest.mark.rule("GW-6")
def test_06_the_stacks_own_switch(shared):
    drive = Playback(shared, 6, steers(4.5, 5))
    assert drive.drove(3.7, 4.5, 7) and not drive.refused


@pytest.mark.rule("GW-3")
def test_07_the_throttles_enable_is_dropped_to_brake(shared):
    drive = Playback(shared, 7)
    assert drive.drove(2.5) and not drive.chimes
    assert drive.at(5).braking_mps2 > 1.8 and drive.at(5).angle_deg == pytest.approx(40, abs=2)


@pytest.mark.rule("GW-4")
def test_08_one_pedal_at_a_time(shared):
    drive = Playback(shared, 8)
    assert drive.drove(2.5) and not drive.chimes
    assert all(drive.at(each).braking_mps2 > 0.7 for each in (5.4, 8.4))
    assert all(drive.at(each).throttle > 0 for each in (5.58, 8.58))


@pytest.mark.rule("LIM-6", "LIM-7", "REA-4")
def test_09_the_joystick_demo(shared):
    drive = Playback(shared, 9, gear="park", speed_mps=0)
    assert drive.at(4.8).gear == "drive" and drive.at(6).side == "left" and not drive.refused
    assert drive.at(7.9).mode == "engaged" and drive.at(7.9).speed_mps > 2
    assert drive.at(9.9).angle_deg > drive.at(7.9).angle_deg + 10


@pytest.mark.rule("LIM-9", "GW-6")
def test_10_the_ulc_node(shared):
    drive = Playback(shared, 10, brakes(5.5, 6), "ulc", speed_mps=3)
    assert drive.drove(2.5, 5.5, 7.1, 9.5) and not drive.refused
    assert drive.at(5.4).speed_mps == pytest.approx(5, abs=0.5) and drive.at(5.4).angle_deg > 20


def enable(*times_s):
    return [(each, lambda client: client.enable()) for each in times_s]


def disable(time_s):
    return [(time_s, lambda client: client.disable())]


def sets(field, value, *times_s):
    return [(each, lambda client: setattr(client, field, value)) for each in times_s]


# What the user and the stack did. The buttons and the person's overrides are in the car's reports.
SCRIPTS = {
    1: sets("only_while_enabled", True, 0) + enable(2.5, 4, 8, 9.5) + disable(6),
    2: [],
    3: enable(2.5, 5, 8),
    4: enable(3),
    5: enable(2.5, 5.5),
    6: sets("switched_on", (), 0, 4.7) + sets("switched_on", MODULES, 3.7, 7) + enable(2.2, 5.5),
    7: enable(2.5) + sets("switched_on", (BRAKE, STEERING), 4),
    8: enable(2.5)
    + sets("modules", (THROTTLE, STEERING), 0, 5.5, 8.5)
    + sets("modules", (BRAKE, STEERING), 4, 7.5),
    9: enable(2.51) + disable(10.01),
    10: enable(2.5, 7) + disable(9.5),
}
FLAGS = {BRAKE: (3, 0x03), THROTTLE: (3, 0x03), STEERING: (2, 0x03), ULC: (4, 0x38)}


def pattern(frames):
    """Each unbroken run of one kind of frame with the same EN and CLEAR: what it is, and when it lasts."""
    runs = {}
    for at, each in frames:
        if each.arbitration_id in FLAGS:
            byte, mask = FLAGS[each.arbitration_id]
            stream, flags = runs.setdefault((each.arbitration_id, each.dlc), []), each.data[byte] & mask
            if not stream or stream[-1][0] != flags or at - stream[-1][2] > 0.1:
                stream.append([flags, at, at])
            stream[-1][2] = at
    rows = [(key, *run) for key in sorted(runs) for run in runs[key]]
    return [row[:2] for row in rows], [time_s for row in rows for time_s in row[2:]]


@pytest.mark.parametrize("number", SCRIPTS)
def test_the_model_of_the_vendors_driver_sends_the_captures_enables_and_clears(shared, number):
    real, reports = read(shared, number, "T"), deque(read(shared, number, "R"))
    client, script = (
        VendorUlc() if number == 10 else VendorDriver(),
        deque(sorted(SCRIPTS[number], key=lambda each: each[0])),
    )
    # Its two timers begin where the capture's did. With no bare CLEAR in it, one fell just outside each run.
    client.messages.due_at = real[0][0]
    client.clears.due_at = next((at for at, each in real if each.dlc == 4), 0.045) % 0.05
    sent = []
    for now in (ms / 1000 for ms in range(round(real[-1][0] * 1000) + 5)):
        while script and script[0][0] <= now:
            script.popleft()[1](client)
        while reports and reports[0][0] <= now:
            client.hear(reports.popleft()[1])
        sent += [(now, each) for each in client.step(now)]
    (kinds, times_s), (real_kinds, real_times_s) = pattern(sent), pattern(real)
    assert kinds == real_kinds and times_s == pytest.approx(real_times_s, abs=0.025)
