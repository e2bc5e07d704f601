"""Memory of an audited core over ten simulated hours of engaged full-bus traffic."""

import re
import tempfile
from pathlib import Path

from dbw_supervisor import load_policy
from dbw_supervisor.audit import AuditedSupervisor

from .core_work import DRIVE_S, tape_a_drive
from .figures import Figure

HOURS = 10


def _resident_mb() -> float:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def run() -> list[Figure]:
    """The same minute plays over and over, later each time."""
    calls, _ = tape_a_drive()
    lap_starts_s = calls[-1][1][-1] - DRIVE_S
    lap = [(name, arguments) for name, arguments in calls if arguments[-1] > lap_starts_s + 1e-6]
    resident_mb = []
    with tempfile.TemporaryDirectory() as folder:
        core = AuditedSupervisor(load_policy("default"), Path(folder, "audit.jsonl"), simulated=True)
        for number in range(round(HOURS * 3600 / DRIVE_S)):
            for name, (*arguments, now) in lap if number else calls:
                getattr(core, name)(*arguments, now + number * DRIVE_S)
            resident_mb.append(_resident_mb())
        status = core.status
        core.close()
    if status.mode != "engaged":
        raise RuntimeError(f"the drive ended early: {status.last_disengagement}")
    return [Figure(f"memory after {HOURS} h, against 10 min", resident_mb[-1], "MB", resident_mb[9], 1.05)]
