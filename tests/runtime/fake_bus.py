"""The control loop in simulated time: a fake clock, and a fake bus with the simulated car on its far side."""

import math
import select
import socket
from collections import deque

import can

from dbw_supervisor import Brake, Steer, Supervisor, load_policy
from dbw_supervisor.protocol import decode
from dbw_supervisor.runtime.bus.connection import BusConnection
from dbw_supervisor.runtime.framing import Unpacker, pack
from dbw_supervisor.runtime.guard.messages import Answer, Request
from dbw_supervisor.runtime.guard.server import GuardServer
from dbw_supervisor.runtime.loop import ControlLoop
from dbw_supervisor.sim import CarConfig, SimulatedCar

READ_COST_S = 2e-5


class FakeBus(can.BusABC):
    def __init__(self, world):
        super().__init__("fake")
        self.world = world
        self.inbox, self.sent = deque(), []
        self.send_error = self.recv_error = self.endless_frame = None
        self.send_blocks_s = 0.0
        self.delivers = self.hears = True
        self.echoes = False
        self.flushes = self.reads = 0
        self._is_shutdown = True  # Nothing to warn of when it is collected.

    def send(self, msg, timeout=None):
        assert 0 < timeout <= 0.01
        self.world.pass_time(self.send_blocks_s)
        if self.send_error:
            raise self.send_error
        self.sent.append((self.world.now, msg))
        if self.delivers:
            self.world.car.receive(msg, self.world.now)
        if self.echoes:
            self.inbox.append(msg)

    def recv(self, timeout=None):
        self.reads += 1
        self.world.pass_time(READ_COST_S)
        if self.recv_error:
            raise self.recv_error
        return self.inbox.popleft() if self.inbox else self.endless_frame

    def flush_tx_buffer(self):
        self.flushes += 1

    @property
    def readable(self):
        return bool(self.inbox or self.recv_error or self.endless_frame)


class FakeSocketcanBus(FakeBus):
    __module__ = "can.interfaces.socketcan.socketcan"


class FakeReader:
    FILENO = -7

    def __init__(self, bus, clock):
        self.bus, self.clock, self.empty_at, self.drained = bus, clock, clock(), False

    def read(self):
        self.drained = not self.bus.readable
        if self.drained:
            self.empty_at = self.clock()
            return None
        return self.bus.recv(0)

    def fileno(self):
        return self.FILENO

    def close(self):
        pass


class World:
    """A car, a loop with a server, and the client's socket. It is also the loop's log."""

    def __init__(self, policy="default", bus=FakeBus, **car):
        self.now, self.turns, self.running = 100.0, 0, True
        self.car = SimulatedCar(CarConfig.mkz(**{"gear": "drive", "speed_mps": 5, "full_bus": False, **car}))
        self.car.step(self.now)
        self.policy, self.bus = load_policy(policy), bus(self)
        self.core = Supervisor(self.policy)
        self.notes, self.unsent, self.said, self.told = [], [], [], []
        self.connection = BusConnection(self.bus, clock=self.clock, reader=FakeReader)
        self.loop = ControlLoop(
            self.core, self.connection, report_timeout_s=0.1, log=self, clock=self.clock, wait=self.wait
        )
        self.loop.announce = self.said.append
        self.client, self.server_socket = socket.socketpair()
        self.client.setblocking(False)
        self.server = GuardServer(self.loop, self.server_socket, self.policy)
        self._unpacker, self._number = Unpacker(), 0
        self._driving, self._drive_at = False, -math.inf

    def clock(self):
        return self.now

    def note(self, code, message, now, **facts):
        self.notes.append(code)

    def note_send_failure(self, frame, error, now):
        self.unsent.append(frame)

    def pass_time(self, seconds):
        """Without the loop, so this is also how to stall it."""
        until = self.now + seconds
        while self.car.next_deadline <= until:
            self.now = max(self.now, self.car.next_deadline)
            frames = self.car.step(self.now)
            self.bus.inbox.extend(frames if self.bus.hears else ())
        self.now = until

    def wait(self, descriptors, timeout_s):
        until = min(self.now + timeout_s, self._drive_at if self._driving else math.inf)
        while True:
            ready = select.select([each for each in descriptors if each >= 0], [], [], 0)[0]
            if ready or self.now >= until or (self.bus.readable and FakeReader.FILENO in descriptors):
                self.pass_time(1e-5)
                return ready
            self.pass_time(max(min(until, self.car.next_deadline) - self.now, 1e-9))

    def turn(self):
        self.turns += 1
        self.running = self.loop.turn()

    def run(self, seconds, *, until=lambda: False, driving=False):
        """With `driving`, a client sends commands every 20 ms, in phase with the frames."""
        end, self._driving = self.now + seconds, driving
        if self._drive_at < self.now - 0.02:
            self._drive_at = self.core.next_deadline
        while self.running and self.now < end and not until():
            if driving and self.now >= self._drive_at:
                self._drive_at += 0.02
                self.core.submit(Steer(angle_rad=0.0), self.now)
                self.core.submit(Brake(decel_mps2=0.0), self.now)
            self.turn()
        self._driving = False

    def request(self, method, argument=None, age_s=0.0):
        self._number += 1
        return pack(Request(self._number, method, self.now - age_s, argument))

    def ask(self, method, argument=None, age_s=0.0):
        self.client.sendall(self.request(method, argument, age_s))
        end = self.now + 2
        while self.now < end:
            self.turn()
            for message in self.hear():
                if isinstance(message, Answer) and message.number == self._number:
                    return message.value
        raise AssertionError(f"no answer to {method}")

    def hear(self):
        heard = []
        while select.select([self.client], [], [], 0)[0] and (data := self.client.recv(65536)):
            self._unpacker.feed(data)
        while self._unpacker.has_message:
            heard.append(self._unpacker.take())
        self.told += heard
        return heard

    def ready(self):
        self.run(3, until=lambda: not self.core.status.blockers)
        return self

    def engaged(self):
        assert self.ready().ask("engage")
        self.run(0.1, driving=True)
        assert self.mode == "engaged"
        return self

    @property
    def mode(self):
        return self.core.status.mode

    @property
    def blockers(self):
        return {each.code: each.message for each in self.core.status.blockers}

    def sent(self, kind, since=0.0):
        decoded = ((at, decode(frame, self.car.dialect)) for at, frame in self.bus.sent if at >= since)
        return [(at, message) for at, message in decoded if isinstance(message, kind)]
