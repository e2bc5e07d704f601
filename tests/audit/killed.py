"""`python -m tests.audit.killed FOLDER KEY COUNT`: starts drives, and kills each at a random moment."""

import os
import random
import signal
import sys
import time
from pathlib import Path

from dbw_supervisor.audit import AuditedSupervisor
from tests.audit.drives import audited, policy_with, rolling, short_drive


def drive_until_killed(path, policy, key, started):
    try:
        with audited(path, policy, rolling(), key=key) as rig:
            os.write(started, b"!")
            for _ in range(200):
                short_drive(rig, 0.2)
    finally:
        os._exit(1)


def main(folder, key, count):
    rng, policies = random.Random(0), [policy_with(), policy_with(rotate_mb=0.01)]
    # The imports happen here once, and not in every child.
    AuditedSupervisor(policies[0], folder / "warm-up.log", key=key).close()
    for number in range(count):
        readable, writable = os.pipe()
        child = os.fork()
        if child == 0:
            path = folder / f"{number}.jsonl"
            drive_until_killed(path, policies[number % 2], key if number % 3 else None, writable)
        os.close(writable)
        os.read(readable, 1)
        os.close(readable)
        time.sleep(rng.uniform(0, 0.2))
        os.kill(child, signal.SIGKILL)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))
