"""Runs the checks on real SocketCAN: `python -m tests.socketcan.run [--qemu] [CHECK ...]`.

On vcan in a network namespace of their own if this kernel has it, else in QEMU. It never skips.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from tests.socketcan.guest import run_in_qemu, tool

ROOT = Path(__file__).resolve().parents[2]
# The namespace keeps the checks off any real vcan0, and needs no root where user namespaces are allowed.
OWN_NETWORK = ["unshare", "--map-root-user", "--net"]


def kernel_has_vcan():
    probe = [*OWN_NETWORK, tool("ip"), "link", "add", "vcan0", "type", "vcan"]
    return bool(shutil.which("unshare")) and subprocess.run(probe, capture_output=True).returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--qemu", action="store_true", help="even if this kernel has vcan")
    parser.add_argument("checks", nargs="*", help="all of them, if none is named")
    options = parser.parse_args()
    for name in ("ip", "candump", "cansend"):
        tool(name)
    command = [sys.executable, "-u", "-m", "tests.socketcan.checks", *options.checks]
    if options.qemu or not kernel_has_vcan():
        # The guest cannot write bytecode, and would be slow to compile it.
        subprocess.run([sys.executable, "-c", "import tests.socketcan.checks"], cwd=ROOT, check=True)
        return run_in_qemu(command, ROOT)
    return subprocess.run([*OWN_NETWORK, *command], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
