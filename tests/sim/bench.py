"""A bare client for the simulated car: it repeats whatever commands it is given, every 20 ms."""

from dbw_supervisor.protocol import (
    BrakeCommand,
    PedalUnit,
    SteeringCommand,
    ThrottleCommand,
    decode,
    encode,
)
from dbw_supervisor.sim import CarConfig, SimulatedCar

MODULES = ("brake", "throttle", "steering")


class Bench:
    def __init__(self, make=CarConfig.mkz, *, counting=False, **overrides):
        self.car = SimulatedCar(make(**{"full_bus": False, **overrides}))
        self.count_step = int(counting)
        self.commands = {}
        self.frames = []
        self.now = 0.0
        self._count = 0

    def engage(self, brake=0.0, throttle=0.0, angle_deg=0.0):
        self.commands = {
            "brake": BrakeCommand(brake, PedalUnit.PERCENT, enable=True),
            "throttle": ThrottleCommand(throttle, PedalUnit.PERCENT, enable=True),
            "steering": SteeringCommand(angle_deg, enable=True),
        }
        return self.run(0.2)

    def change(self, *names, **fields):
        for name in names:
            self.commands[name] = self.commands[name]._replace(**fields)
        return self

    def send(self, message):
        self.car.receive(encode(message, self.car.dialect), self.now)
        return self

    def run(self, seconds):
        for _ in range(round(seconds / 0.02)):
            self._count = (self._count + self.count_step) % 256
            for name, command in self.commands.items():
                self.send(command._replace(count=self._count) if name in MODULES else command)
            self.now += 0.02
            self.frames += self.car.step(self.now)
        return self

    def heard(self, kind, since=0.0):
        messages = (decode(frame, self.car.dialect) for frame in self.frames if frame.timestamp >= since)
        return [message for message in messages if isinstance(message, kind)]

    def last(self, kind):
        messages = (decode(frame, self.car.dialect) for frame in reversed(self.frames))
        return next(message for message in messages if isinstance(message, kind))

    @property
    def enabled(self):
        return {name for name in MODULES if getattr(self.car, name).enabled}
