"""Three processes over slcan pseudo-terminals."""

import os
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from dbw_supervisor.assurance.gateway.clients import HABITS
from tests.runtime.gateway.processes import Buses, check_wire, drive, three_processes, wait_for
from tests.runtime.pty_hub import PtyHub
from tests.runtime.realtime import realtime


def schedule(pids, policy, priority):
    for pid in pids:
        for thread in Path(f"/proc/{pid}/task").iterdir():
            with suppress(PermissionError, ProcessLookupError):
                os.sched_setscheduler(int(thread.name), policy, os.sched_param(priority))


@contextmanager
def ahead_of_other_work(trio):
    """With the priority of a deployment, where that is allowed. This process carries the buses."""
    programs = (trio.sim, trio.gateway, trio.client)
    schedule([os.getpid(), *(each.process.pid for each in programs)], os.SCHED_FIFO, 1)
    try:
        yield
    finally:
        schedule([os.getpid()], os.SCHED_OTHER, 0)


@contextmanager
def over_slcan(habit, folder):
    with PtyHub(folder) as car_bus, PtyHub(folder) as client_bus:
        plugs = [*map(car_bus.plug, ("sim", "vehicle")), *map(client_bus.plug, ("gateway", "client"))]
        with (
            three_processes(habit, Buses(*(f"slcan:{each}" for each in plugs)), folder) as trio,
            ahead_of_other_work(trio),
        ):
            yield trio, car_bus, client_bus


def recorded(hub):
    return [(each.time_s, each.frame.arbitration_id, each.frame.data) for each in hub.frames]


@pytest.mark.rule("GW-1", "GW-2", "GW-5", "GW-6", "RUN-2", "RUN-6")
@pytest.mark.parametrize("habit", HABITS)
@realtime
def test_engage_limit_override_engage_again_and_client_kill(tmp_path, habit):
    with over_slcan(habit, tmp_path) as (trio, car_bus, _):
        drive(trio)
    check_wire(recorded(car_bus))


@pytest.mark.rule("GW-8", "RUN-4", "GW-7")
@realtime
def test_a_flood_cannot_delay_an_override_and_an_unplugged_client_gets_a_stop(tmp_path):
    with over_slcan("apollo", tmp_path) as (trio, car_bus, client_bus):
        trio.drive_off()
        before_mb, before = trio.gateway.memory_mb(), len(client_bus.frames)
        trio.client.tell("flood 10")
        wait_for(lambda: len(client_bus.frames) > before + 12_000, "the flood", 30)
        trio.override()
        assert trio.gateway.memory_mb() - before_mb < 3 and trio.gateway.memory_mb("VmHWM") < 80
        trio.client.tell("flood 1")
        trio.engage()
        client_bus.unplug("gateway")
        trio.gateway.expect("client_bus")
        trio.gateway.expect("mode", mode="holding")
        assert trio.ask("reset")["decision"]["verdict"] == "passed"
        trio.end_gateway()
    wire = recorded(car_bus)
    check_wire(wire)
    enabled = next(
        index for index, (_, frame_id, data) in enumerate(wire) if frame_id == 0x61 and data[7] & 1
    )
    seen = next(
        index for index in range(enabled, len(wire)) if wire[index][1] == 0x61 and wire[index][2][7] & 2
    )
    # In frames, not in time: one periodic frame may have been on its way.
    steering = [data[2] & 1 for _, frame_id, data in wire[seen:] if frame_id == 0x64]
    assert not any(steering[1:10]), steering[:10]
    assert "operator_request" in trio.log.read_text()
