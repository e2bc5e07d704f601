"""`sim`, `gateway` and a scripted client as three processes, and their drive, on any kind of bus."""

import json
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from dbw_supervisor.runtime.bus.spec import parse_bus
from dbw_supervisor.runtime.gateway.operator import ask

ROOT = Path(__file__).resolve().parents[3]
START_S = 90
# As where asammdf is not installed, since importing it takes longer than all the rest. The gateway sees to
# that itself.
_RUN_MODULE = (
    "import runpy, sys; sys.modules['asammdf'] = None; runpy.run_module(sys.argv.pop(1), None, '__main__')"
)
CLIENT = "tests.runtime.gateway.scripted_client"


def wait_for(condition, what, timeout_s=10.0):
    until = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < until, f"still waiting for {what() if callable(what) else what}"
        time.sleep(0.05)
    return result


def spawn(module, arguments):
    command = [
        sys.executable,
        *(["-m"] if arguments[0] == "gateway" else ["-c", _RUN_MODULE]),
        module,
        *arguments,
    ]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=ROOT, text=True, start_new_session=True
    )


class Program:
    """A process that takes lines, and prints a JSON object a line."""

    def __init__(self, process):
        self.process, self.events, self._seen = process, [], 0
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        for line in self.process.stdout:
            self.events.append(json.loads(line))

    def tell(self, *lines):
        print(*lines, sep="\n", file=self.process.stdin, flush=True)

    def expect(self, event, timeout_s=10.0, **facts):
        """The next such event after the last one that was expected."""
        wanted = {"event": event, **facts}.items()

        def find():
            has_ended = not self._reader.is_alive()
            for index in range(self._seen, len(self.events)):
                if wanted <= self.events[index].items():
                    self._seen = index + 1
                    return self.events[index]
            assert not has_ended, f"it ended before {wanted}: {self.story()}"
            return None

        return wait_for(find, lambda: f"{wanted} after {self.story()}", timeout_s)

    def story(self):
        return [each.get("text", each["event"]) for each in self.events[-12:]]

    def memory_mb(self, field="VmRSS"):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition(f"{field}:")[2].split()[0]) / 1024

    def end(self):
        self.process.kill()
        self.process.wait()
        self._reader.join()
        self.process.stdin.close()
        self.process.stdout.close()


class Buses(NamedTuple):
    """As each program names them."""

    sim: str
    vehicle: str
    gateway_client: str
    client: str


class Trio:
    def __init__(self, stack, habit, buses, folder, launch):
        def start(module, *arguments):
            program = Program(launch(module, [*map(str, arguments)]))
            stack.callback(program.end)
            return program

        def options(flag):
            return [flag, "sleep_after_open=0"] if buses.sim.startswith("slcan") else []

        self.buses, self.log = buses, folder / f"{habit}.jsonl"
        self.sim = start("dbw_supervisor", "sim", buses.sim, "--json", *options("--option"))
        self.gateway = start(
            *("dbw_supervisor", "gateway", "--vehicle", buses.vehicle, "--client", buses.gateway_client),
            *("--audit", self.log, "--json", *options("--vehicle-option"), *options("--client-option")),
        )
        self.client = start(CLIENT, habit, buses.client)
        self.sim.expect("started", START_S)
        self.gateway.expect("started", START_S)
        self.client.expect("disabled", START_S)

    def ask(self, request="status"):
        return ask(request, parse_bus(self.buses.vehicle))

    def await_car(self, what, condition):
        def look():
            self.sim.tell("status")
            car = self.sim.expect("status")
            return car if condition(car) else None

        return wait_for(look, lambda: f"{what}: {self.sim.story()[-1]}; {self.gateway.story()}")

    def engage(self):
        wait_for(lambda: not self.ask()["status"]["blockers"], lambda: self.ask()["status"]["blockers"])
        self.client.tell("enable")
        self.gateway.expect("mode", mode="engaged")
        self.client.expect("enabled")
        self.await_car("all enabled", lambda car: len(car["enabled"]) == 3)

    def drive_off(self):
        self.sim.tell("shift drive")
        # As the gateway sees it: a shift whose report came after the engagement would rightly end that.
        wait_for(lambda: self.ask()["status"]["vehicle"]["gear"] == "drive", "Drive")
        self.engage()
        self.client.tell("throttle 1")
        assert self.gateway.expect("limited", code="throttle_limit")["allowed"] < 0.61
        self.await_car("speed", lambda car: car["speed_mps"] > 1.5)
        self.client.tell("throttle 0", "angle_deg 30")
        self.await_car("steering", lambda car: 25 < car["wheel_angle_deg"] < 35)

    def override(self):
        self.sim.tell("throttle 0.1")
        self.gateway.expect("mode", mode="overridden")
        self.client.expect("disabled")
        self.sim.tell("let-go")
        self.await_car("the release", lambda car: not car["enabled"] and car["overridden"])

    def kill_client(self):
        chimes = self.await_car("motion", lambda car: car["speed_mps"] > 0.5)["chimes"]
        self.client.process.kill()
        self.gateway.expect("mode", mode="stopping", cause="client_timeout")
        self.gateway.expect("mode", mode="holding")
        car = self.await_car("rest", lambda car: car["speed_mps"] == 0 and car["chimes"] > chimes)
        assert "brake" in car["enabled"] and car["braking_mps2"] > 1

    def end_gateway(self):
        """SIGTERM does not end the hold. The driver does."""
        self.gateway.process.send_signal(signal.SIGTERM)
        wait_for(
            lambda: "shutdown" in [each["code"] for each in self.ask()["status"]["blockers"]], "shutdown"
        )
        assert self.ask()["status"]["mode"] == "holding"
        self.sim.tell("brake")
        wait_for(lambda: self.gateway.process.poll() is not None, "the gateway's exit")
        assert self.gateway.process.poll() == 0
        assert json.loads(self.log.read_text().splitlines()[-1])["event"] == "seal"


@contextmanager
def three_processes(habit, buses, folder, launch=spawn):
    with ExitStack() as stack:
        yield Trio(stack, habit, buses, folder, launch)


def drive(trio, while_engaged=lambda: None):
    """Engage, limit, override, engage again, kill the client, and end."""
    trio.drive_off()
    while_engaged()
    trio.override()
    trio.engage()
    trio.kill_client()
    trio.end_gateway()


def check_wire(frames):
    """Judges (time, id, data) from the car's bus. Returns the longest gap between brake frames."""
    from dbw_supervisor.protocol import COMMAND_IDS, REPORT_IDS

    assert {frame_id for _, frame_id, _ in frames} <= COMMAND_IDS | REPORT_IDS
    assert all(len(data) == 8 for _, frame_id, data in frames if frame_id in (0x60, 0x62, 0x64))
    throttle = [
        (int.from_bytes(data[:2], "little") / 0xFFFF, data[2] >> 4)
        for _, each, data in frames
        if each == 0x62
    ]
    most = max(value if unit == 2 else (value - 0.166) / 0.634 for value, unit in throttle)
    assert 0.59 < most < 0.61, most
    brake = [(at, data[3] & 1) for at, frame_id, data in frames if frame_id == 0x60]
    gap_s = max(later - at for (at, enable), (later, _) in zip(brake, brake[1:], strict=False) if enable)  # noqa: RUF007
    assert gap_s < 0.1, gap_s
    return gap_s
