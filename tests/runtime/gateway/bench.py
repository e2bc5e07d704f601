"""A simulated car, the real loop and gateway, and a model of a client, in simulated time."""

from collections import deque

from dbw_supervisor.protocol import decode
from dbw_supervisor.runtime.gateway.client_port import QUEUED_FRAMES
from dbw_supervisor.runtime.gateway.service import GatewayService
from tests.runtime.fake_bus import FakeReader, World

CLIENT_PERIOD_S = 0.005


class FakePort:
    def __init__(self, bench):
        self.received, self.fault, self.shown, self._bench = deque(maxlen=QUEUED_FRAMES), None, {}, bench
        self.echoes = False

    def fileno(self):
        return None

    def exchange(self, readable):
        pass

    def send(self, frame, now):
        self.shown[frame.arbitration_id] = frame
        if self._bench.client:
            self._bench.client.hear(frame)
        if self.echoes:
            self._bench.put(frame)


class Bench(World):
    """`client` may be replaced at any time, and None is a dead one. `tamper` changes or drops its frames."""

    def __init__(self, client=None, policy="default", **car):
        super().__init__(policy, **car)
        self.client.close()
        self.server_socket.close()
        self.loop.sources.clear()
        self.loop.announce = self.said.append
        self.client, self.tamper, self.events, self.port = client, lambda frame: frame, [], FakePort(self)
        self.service = GatewayService(self.loop, self.policy, self.port, self.events.append)

    def note_transition(self, transition):
        self.notes.append(f"{transition.chart}.{transition.id}")

    def wait(self, descriptors, timeout_s):
        self.pass_time(1e-5)
        until = self.now + min(timeout_s, CLIENT_PERIOD_S)
        while self.now < until and not (self.bus.readable and FakeReader.FILENO in descriptors):
            self.pass_time(max(min(until, self.car.next_deadline) - self.now, 1e-9))
        if self.client:
            self.put(*filter(None, map(self.tamper, self.client.step(self.now))))
        return []

    def put(self, *frames, age_s=0.0):
        self.port.received.extend((frame, self.now - age_s) for frame in frames)

    def ready(self):
        super().ready().run(0.6)
        return self

    def enable(self, seconds=0.3):
        self.client.enable(self.now)
        self.run(seconds)
        return self

    def engaged(self):
        assert self.ready().enable().mode == "engaged", self.events
        return self

    def override(self):
        self.car.driver.grab_wheel()
        self.run(0.15)
        self.car.driver.let_go()
        self.run(0.7)
        assert self.mode == "overridden" and not self.client.enabled
        return self

    def operator(self, request):
        return self.service.answer(request, 1)

    def told_of(self, kind):
        return [each["code"] for each in self.events if each["event"] == kind]

    @property
    def modes(self):
        return [each["mode"] for each in self.events if each["event"] == "mode"]

    @property
    def shown(self):
        return [decode(self.port.shown[each], self.car.dialect) for each in (0x61, 0x63, 0x65)]

    @property
    def is_shown_override(self):
        return all(each.override and not each.timeout and not each.enabled for each in self.shown)

    @property
    def enabled(self):
        return [each.enabled for each in (self.car.brake, self.car.throttle, self.car.steering)]
