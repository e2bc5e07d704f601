"""A CAN bus that several processes can share without SocketCAN: slcan adapters on pseudo-terminals."""

import os
import queue
import select
import threading
import time
import tty
from contextlib import suppress
from typing import NamedTuple

import can

# python-can's slcan sleeps 2 s after opening unless told otherwise.
SLCAN_OPTIONS = {"sleep_after_open": 0}


class HubFrame(NamedTuple):
    time_s: float
    sender: str
    frame: can.Message


class PtyHub:
    """`plug(name)` gives an slcan path, `bus(name)` a node in this process, and `frames` every frame."""

    def __init__(self, folder):
        self.frames = []
        self._folder = folder
        self._adapters, self._nodes = {}, {}
        self._lock = threading.RLock()
        self._closing = False
        self._thread = threading.Thread(target=self._run, name="pty-hub", daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._closing = True
        self._thread.join()
        for name in list(self._adapters):
            self.unplug(name)
        for node in self._nodes.values():
            node.shutdown()

    def plug(self, name):
        """The path is the same each time that this name is plugged in, as in /dev/serial/by-id."""
        with self._lock:
            self._adapters[name] = adapter = _Adapter()
        (self._folder / name).symlink_to(os.ttyname(adapter.slave))
        return str(self._folder / name)

    def unplug(self, name):
        (self._folder / name).unlink()
        with self._lock:
            self._adapters.pop(name).close()

    def inject(self, name, data):
        """Raw bytes from one adapter to its host."""
        with self._lock:
            self._adapters[name].write(data)

    def bus(self, name):
        with self._lock:
            self._nodes[name] = _Node(self, name)
        return self._nodes[name]

    def sent_by(self, name, frame_id):
        return [
            each for each in self.frames[:] if each.sender == name and each.frame.arbitration_id == frame_id
        ]

    def broadcast(self, sender, frame):
        line = f"t{frame.arbitration_id:03X}{len(frame.data)}{frame.data.hex().upper()}\r".encode()
        with self._lock:
            self.frames.append(HubFrame(time.monotonic(), sender, frame))
            for name, adapter in self._adapters.items():
                if name != sender and adapter.is_open:
                    adapter.write(line)
            for name, node in self._nodes.items():
                if name != sender:
                    node.inbox.put(frame)

    def _run(self):
        while not self._closing:
            with self._lock:
                masters = [adapter.master for adapter in self._adapters.values()]
            with suppress(OSError):  # Unplugged meanwhile.
                ready = select.select(masters, [], [], 0.01)[0]
                with self._lock:
                    for name, adapter in self._adapters.items():
                        for frame in adapter.read() if adapter.master in ready else ():
                            self.broadcast(name, frame)


class _Adapter:
    def __init__(self):
        self.master, self.slave = os.openpty()  # The slave stays open here, so that hosts can come and go.
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        self.is_open = False
        self._partial = b""

    def read(self):
        *lines, self._partial = (self._partial + os.read(self.master, 4096)).split(b"\r")
        for line in lines:
            if line in (b"O", b"L", b"C"):
                self.is_open = line != b"C"
            self.write(b"z\r" if line.startswith(b"t") else b"\r")  # As real adapters acknowledge.
            if line.startswith(b"t"):
                data = bytes.fromhex(line[5:].decode())
                yield can.Message(arbitration_id=int(line[1:4], 16), data=data, is_extended_id=False)

    def write(self, data):
        with suppress(BlockingIOError):  # A host that does not read loses frames.
            os.write(self.master, data)

    def close(self):
        os.close(self.master)
        os.close(self.slave)


class _Node(can.BusABC):
    def __init__(self, hub, name):
        super().__init__(name)
        self.inbox = queue.SimpleQueue()
        self._hub, self._name = hub, name

    def send(self, msg, timeout=None):
        self._hub.broadcast(self._name, msg)

    def _recv_internal(self, timeout):
        try:
            return self.inbox.get(timeout=timeout), False
        except queue.Empty:
            return None, False
