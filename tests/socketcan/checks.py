"""The checks on real SocketCAN. `run` starts this in a network of its own, where it may make interfaces."""

# ruff: noqa: E402
import sys

sys.modules["asammdf"] = None  # python-can would import it, and pandas with it.

import os
import subprocess
import tempfile
import time
import traceback
from contextlib import ExitStack, contextmanager
from pathlib import Path

import can.interfaces.socketcan

from dbw_supervisor import Brake, Guard, GuardError, Steer
from dbw_supervisor.protocol import SteeringCommand, encode
from dbw_supervisor.runtime.gateway.operator import FOLDER_VARIABLE
from tests.runtime.gateway.processes import Buses, Program, check_wire, drive, three_processes, wait_for
from tests.socketcan.forks import Fork
from tests.socketcan.guest import tool

CAR, STACK = "vcan0", "vcan1"
BUSES = Buses(*(f"socketcan:{each}" for each in (CAR, CAR, STACK, STACK)))


def ip_link(*words):
    subprocess.run([tool("ip"), "link", *words], check=True)


def cansend(channel, *frames):
    for each in frames:
        subprocess.run([tool("cansend"), channel, each], check=True)


@contextmanager
def candump(channel, folder):
    """Yields a list, which holds (time, id, data) afterwards."""
    path, frames = folder / f"{channel}.log", []
    with (
        path.open("w") as output,
        subprocess.Popen([tool("candump"), "-L", channel], stdout=output) as listener,
    ):
        try:
            yield frames
        finally:
            listener.terminate()
    for stamp, _, text in map(str.split, path.read_text().splitlines()):
        frame_id, _, data = text.partition("#")
        frames.append((float(stamp.strip("()")), int(frame_id, 16), bytes.fromhex(data.lstrip("R"))))


def drive_with_witnesses(habit, folder):
    def meddle():
        cansend(STACK, "123#DEADBEEF", "00000064#E803010000000000", "064#R", "060#00")
        trio.gateway.expect("denied", code="blocked_frame")
        assert trio.ask()["status"]["mode"] == "engaged"

    with (
        candump(CAR, folder) as on_car,
        candump(STACK, folder) as on_stack,
        three_processes(habit, BUSES, folder, Fork) as trio,
    ):
        drive(trio, meddle)
    gap_s = check_wire(on_car)
    assert 0x123 in {frame_id for _, frame_id, _ in on_stack}
    # The steering was never overridden, yet the client was shown that it was, and without TMOUT.
    real, shown = ({data[7] & 0x82 for _, each, data in bus if each == 0x65} for bus in (on_car, on_stack))
    assert 0x02 in shown and not real & {0x02, 0x82}
    return f"{len(on_car)} frames on the car's bus, longest command gap {gap_s * 1000:.0f} ms"


def vendor(folder):
    return drive_with_witnesses("vendor", folder)


def apollo(folder):
    return drive_with_witnesses("apollo", folder)


def control(request):
    command = Fork("dbw_supervisor", ["control", request])
    assert f"{request}: passed" in command.stdout.read() and command.wait() == 0


def gateway_faults(folder):
    """A second gateway, the operator's commands, the client's interface going down, and a rival."""
    with three_processes("vendor", BUSES, folder, Fork) as trio:
        second = Fork("dbw_supervisor", ["gateway", "--vehicle", BUSES.vehicle, "--client", "virtual:other"])
        assert second.wait() == 2
        trio.engage()
        control("stop")
        trio.client.expect("disabled")
        trio.gateway.expect("mode", mode="holding")
        control("reset")
        trio.engage()
        ip_link("set", STACK, "down")
        assert "down" in trio.gateway.expect("client_bus")["fault"]
        trio.gateway.expect("mode", cause="client_timeout")
        trio.gateway.expect("mode", mode="holding")
        cansend(CAR, "064#E803010000000000")
        trio.gateway.expect("mode", cause="second_commander")


def guard(folder):
    """`Guard.open`, a second supervisor, and the car's interface going down and coming back."""

    def coast_until(condition, what):
        wait_for(
            lambda: (first.submit(Steer.from_degrees(20)), first.submit(Brake(decel_mps2=1))) and condition(),
            what,
        )

    with ExitStack() as stack:
        sim = Program(Fork("dbw_supervisor", ["sim", BUSES.sim, "--json"]))
        stack.callback(sim.end)
        first = Guard.open("socketcan", CAR, audit=folder / "guard.jsonl", receive_own_messages=True)
        stack.callback(first.close, 10)
        with can.Bus(CAR, "socketcan") as bus:
            try:
                Guard(bus).close()
                raise AssertionError("a second supervisor was let in")
            except GuardError as error:
                assert "another supervisor" in str(error)
        first.wait_ready(10)
        assert first.engage()
        coast_until(lambda: first.status.vehicle.wheel_angle_rad > 0.3, "the wheel")
        ip_link("set", CAR, "down")
        coast_until(lambda: first.status.last_disengagement, "the fault")
        ended = first.status.last_disengagement
        assert ended.cause == "bus_failure" and "ip link set" in ended.detail, ended
        sim.expect("chime")
        assert not first.reset()
        ip_link("set", CAR, "up")
        wait_for(first.reset, lambda: first.status.blockers)
        first.wait_ready(10)
        assert first.engage()


CHECKS = {each.__name__: each for each in (vendor, apollo, gateway_faults, guard)}


def passes(name):
    began_at = time.monotonic()
    for channel in (CAR, STACK):
        ip_link("add", channel, "up", "type", "vcan")
    try:
        with tempfile.TemporaryDirectory() as folder:
            os.environ[FOLDER_VARIABLE] = folder
            remark = CHECKS[name](Path(folder))
    except Exception:
        print(f"FAILED {name}\n{traceback.format_exc()}")
        return False
    finally:
        for channel in (CAR, STACK):
            ip_link("delete", channel)
    print(f"passed {name} in {time.monotonic() - began_at:.1f} s" + (f": {remark}" if remark else ""))
    return True


if __name__ == "__main__":
    encode(SteeringCommand())  # Builds the layouts once, for every fork.
    outcomes = [passes(name) for name in sys.argv[1:] or CHECKS]
    print(f"{sum(outcomes)} passed, {outcomes.count(False)} failed")
    sys.exit(not all(outcomes))
