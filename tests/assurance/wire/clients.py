"""A client with no supervisor, wired straight to a simulated car."""

from dbw_supervisor.protocol import (
    BrakeCommand,
    PedalUnit,
    SteeringCommand,
    ThrottleCommand,
    encode_data,
    frame_id,
)
from dbw_supervisor.recordings import Frame, format_candump
from dbw_supervisor.sim import CarConfig, SimulatedCar

TICK_S = 0.01


def steer(angle_deg=0.0, **fields):
    return SteeringCommand(**{"angle_deg": angle_deg, "rate_degps": 20, "enable": True, **fields})


def brake(torque_nm=0.0, **fields):
    return BrakeCommand(**{"value": torque_nm, "unit": PedalUnit.TORQUE, "enable": True, **fields})


def throttle(fraction=0.0, **fields):
    return ThrottleCommand(**{"value": fraction, "unit": PedalUnit.PERCENT, "enable": True, **fields})


def cruise(**fields):
    return [steer(**fields), brake(**fields), throttle(**fields)]


def idle():
    return cruise(enable=False)


def raw(message, *, set_bit=None, length=8):
    data = encode_data(message)
    word = int.from_bytes(data, "little") | (0 if set_bit is None else 1 << set_bit)
    return frame_id(message), word.to_bytes(len(data), "little")[:length]


class Unguarded:
    """Starts with 1.1 s of listening, so that every version frame has been seen."""

    def __init__(self, speed_mps=15.0, **car):
        gear = "drive" if speed_mps else "park"
        self.car = SimulatedCar(CarConfig(**{"gear": gear, "speed_mps": speed_mps, "full_bus": False, **car}))
        self.frames = []
        self._ticks = 0
        self.run(1.1, [])

    @property
    def now(self):
        return round(self._ticks * TICK_S, 6)

    def run(self, seconds, client, period_s=0.02):
        """`client` is the messages to repeat, or a function of the turn's number that gives them."""
        every = round(period_s / TICK_S)
        for tick in range(round(seconds / TICK_S)):
            self._ticks += 1
            self.frames += [Frame(self.now, f.arbitration_id, bytes(f.data)) for f in self.car.step(self.now)]
            if tick % every == 0:
                self.send(*(client(tick // every) if callable(client) else client))
        return self

    def send(self, *messages):
        for message in messages:
            message_id, data = message if type(message) is tuple else raw(message)
            self.frames.append(Frame(self.now, int(message_id), data))
            self.car.receive(self.frames[-1].to_message(), self.now)
        return self


def write_log(frames, path):
    path.write_text("".join(format_candump(1.7e9 + f.time_s, "can0", f) + "\n" for f in frames))
    return path
