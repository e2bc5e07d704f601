"""Starts the product and the test nodes in processes of their own, and ends them all."""

import itertools
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from dbw_supervisor.runtime.bus.spec import as_car, open_bus, parse_bus
from dbw_supervisor.runtime.errors import GuardError
from dbw_supervisor.runtime.gateway.operator import ask
from dbw_supervisor.sim import CarConfig, SimulatedCar
from dbw_supervisor.sim.running_car import RunningCar

IS_CONFINED = bool(os.environ.get("DBW_ROS_IS_CONFINED"))
DEADLINE_S = 40.0
POLICY = Path(__file__).with_name("policy.yaml")
_domains = itertools.count()


class Process:
    """Its `lines` are what it has printed. A test node prints its state, and is set through its input."""

    def __init__(self, *words):
        self.lines, self.state = [], {}
        self.popen = subprocess.Popen(
            [sys.executable, *map(str, words)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        threading.Thread(target=self._read, daemon=True).start()

    def tell(self, **settings):
        print(json.dumps(settings), file=self.popen.stdin, flush=True)

    def said(self, text):
        return [line for line in self.lines if text in line]

    def kill(self):
        """With its children, since a supervisor's process outlives its client."""
        for pid in _family(self.popen.pid) if self.popen.poll() is None else ():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.popen.wait()

    def _read(self):
        for line in self.popen.stdout:
            if line.startswith("{"):
                with suppress(ValueError):  # Cut short by a kill.
                    self.state = json.loads(line)
            else:
                self.lines.append(line)
                print(line, end="")


class Scene(ExitStack):
    """Has a ROS domain of its own, so that no node that an earlier scene killed lingers in it."""

    def __enter__(self):
        assert IS_CONFINED, "ROS nodes run only inside confined.sh"
        domain = next(_domains) % 100
        os.environ["ROS_DOMAIN_ID"], self.local_bus = str(domain), f"local:car{domain}"
        self.fatal = []
        """Words from the product after which nothing is worth waiting for."""
        self._products = []
        return super().__enter__()

    def start_car(self, bus, **config):
        spec = parse_bus(bus)
        opened = self.enter_context(open_bus(*spec, **as_car(spec, {})))
        return self.enter_context(RunningCar(SimulatedCar(CarConfig.mkz(**config)), opened))

    def start_product(self, *words):
        self._products.append(self.start("-m", "dbw_supervisor", *words))
        return self._products[-1]

    def start_node(self, name, *words):
        return self.start("-m", "tests.ros.nodes", name, *words)

    @staticmethod
    def control_status():
        """The gateway's, once it answers."""
        with suppress(GuardError):
            return ask("status")

    def until(self, condition):
        deadline = time.monotonic() + DEADLINE_S
        while not (result := condition()):
            where = f"at line {condition.__code__.co_firstlineno}"
            assert time.monotonic() < deadline, f"still waiting {where}"
            fatal = [line for word in self.fatal for each in self._products for line in each.said(word)]
            assert not fatal, f"{fatal[0].strip()}, {where}"
            time.sleep(0.02)
        return result

    def start(self, *words):
        process = Process(*words)
        self.callback(process.kill)
        return process


def _family(pid):
    children = []
    for path in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            children += path.read_text().split()
    return [pid, *(each for child in children for each in _family(int(child)))]
