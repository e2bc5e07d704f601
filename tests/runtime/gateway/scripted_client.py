"""A client of either habit as a program: `python -m tests.runtime.gateway.scripted_client HABIT BUS`.

It takes `enable`, `disable`, `flood TIMES` and `FIELD VALUE` for its plan on standard input, and prints a
JSON line when it starts to hear the car and whenever it enables or drops out.
"""

import json
import os
import random
import select
import sys
import time
from contextlib import suppress

import can

from dbw_supervisor.assurance.gateway.clients import HABITS
from dbw_supervisor.assurance.gateway.frames import frame


def main(habit, bus_name):
    interface, _, channel = bus_name.partition(":")
    options = {"sleep_after_open": 0} if interface == "slcan" else {}
    client, said, times, rng = HABITS[habit](), None, 1, random.Random(0)
    with can.Bus(channel, interface, ignore_config=True, **options) as bus:
        receive = slcan_reader(bus) if interface == "slcan" else lambda: [bus.recv(0)]
        while True:
            ready = select.select(
                [0, bus], [], [], min(max(client.messages.due_at - time.monotonic(), 0), 0.01)
            )[0]
            now = time.monotonic()
            for report in filter(None, receive() if bus in ready else ()):
                client.hear(report)
                if said != client.enabled:
                    said = client.enabled
                    print(json.dumps({"event": "enabled" if said else "disabled"}), flush=True)
            if 0 in ready:
                if not (lines := os.read(0, 4096).decode().splitlines()):
                    return
                for line in lines:
                    times = obey(client, line.split(), now) or times
            frames = client.step(now) * times
            frames += [
                frame(rng.randrange(0x80, 0x800), rng.randbytes(8)) for _ in range(times - 1 if frames else 0)
            ]
            for each in frames:
                bus.send(each)


def obey(client, words, now):
    match words:
        case ["enable"]:
            client.enable(now)
        case ["disable"]:
            client.disable()
        case ["flood", times]:
            return int(times)
        case [field, value]:
            setattr(client.plan, field, float(value))
    return None


def slcan_reader(bus):
    """python-can's own makes two system calls a byte, which would load the machine that the test times."""
    partial = b""

    def receive():
        nonlocal partial
        *lines, partial = (partial + os.read(bus.fileno(), 4096)).split(b"\r")
        whole = [
            each
            for each in lines
            if each[:1] == b"t" and len(each) > 4 and len(each) == 5 + 2 * int(each[4:5])
        ]
        return [frame(int(each[1:4], 16), bytes.fromhex(each[5:].decode())) for each in whole]

    return receive


if __name__ == "__main__":
    with suppress(can.CanOperationError):  # Its bus has gone, as some tests intend.
        main(*sys.argv[1:])
