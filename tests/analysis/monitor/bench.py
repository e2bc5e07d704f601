"""A model of the view, listening to a rig's wire in simulated time."""

from dbw_supervisor import Brake, Steer, Throttle, load_policy
from dbw_supervisor.analysis.monitor import lines, screen
from dbw_supervisor.analysis.monitor.model import BusModel
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.sim import CarConfig


def drive(rig):
    rig.submit(Steer(angle_rad=0.1))
    rig.submit(Throttle(fraction=0.1))
    rig.submit(Brake(decel_mps2=0))


class Bench:
    def __init__(self, policy="default", car=None, *, judged_by=None, beside_gateway=False):
        self.rig = Rig(policy, car or CarConfig.mkz(gear="drive"))
        self.model = BusModel(load_policy(judged_by or policy), 0.0, own_core=not beside_gateway)
        self.lines, self.snapshot = [], None
        self.deliver = lambda entry: self.model.hear(entry.frame, entry.time_s)
        self._beside_gateway = beside_gateway

    def watch(self, seconds, client=None):
        for _ in range(round(seconds * 10)):
            self.rig.run(0.1, client)
            for entry in self.rig.wire:
                self.deliver(entry)
            self.rig.wire.clear()
            new = self.model.snapshot(self.rig.now, self.rig.status if self._beside_gateway else None)
            self.lines += lines.changes(self.snapshot, new)
            self.snapshot = new
        return self.snapshot

    def engage(self, client=drive):
        self.watch(1.5)
        assert self.rig.engage()
        return self.watch(1, client)

    def texts(self, kind):
        return [line["text"] for line in self.lines if line["kind"] == kind]

    def block_in_many_ways(self):
        driver = self.rig.car.driver
        for door in ("driver", "passenger", "rear_left", "rear_right", "hood", "trunk"):
            driver.open_door(door)
        driver.unbuckle()
        driver.set_parking_brake()
        driver.press_brake()
        driver.press_throttle()
        driver.grab_wheel()
        self.rig.car.faults.trip_watchdog()
        return self.watch(1.5)


def shown(snapshot, width=80, height=24):
    return [row.plain for row in screen.rows(snapshot, "monitor", "default", width, height)]
