"""Runs one command under Debian's kernel in QEMU, with no network and the host's files read-only."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path

PACKAGES = "qemu-system-x86 linux-image-amd64 busybox-static can-utils iproute2 kmod"
MODULES = ("virtio_pci", "9pnet_virtio", "9p", "can", "can_raw", "can_dev", "vcan")
PATH = f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin:/usr/bin:/bin"
TIME_LIMIT_S = 1800
STATUS_LINE = re.compile(r"guest exit status (\d+)")
# With -icount the guest's time is a count of instructions, whatever the host's load, and its TSC ticks once
# for each. Told that the TSC runs at 8 GHz, the kernel counts 8 billion instructions as one second.
CLOCK = "tsc_early_khz=8000000 tsc=reliable clocksource=tsc"

INIT = """#!/busybox sh
set -e
for module in {modules}; do /busybox insmod /$module; done
/busybox mkdir /host
/busybox mount -t 9p -o trans=virtio,version=9p2000.L,ro,cache=loose,msize=512000 host /host
/busybox mount -t proc proc /host/proc
/busybox mount -t devtmpfs dev /host/dev
/busybox mkdir /host/dev/shm
/busybox mount -t tmpfs scratch /host/dev/shm
set +e
/busybox chroot /host /usr/bin/env -i -C {folder} {command} </host/dev/null
echo "guest exit status $?"
/busybox poweroff -f
"""


def missing(what):
    return SystemExit(f"error: {what} is missing. On Debian: apt-get install {PACKAGES}")


def tool(name):
    if found := shutil.which(name, path=PATH):
        return found
    raise missing(name)


def run_in_qemu(command, folder):
    qemu, (kernel, modules) = tool("qemu-system-x86_64"), find_kernel()
    environment = [
        f"PATH={PATH}",
        "TMPDIR=/dev/shm",
        "LANG=C.UTF-8",
        f"PYTHONPATH={os.environ.get('PYTHONPATH', '')}",
    ]
    init = INIT.format(
        modules=" ".join(each.name for each in modules),
        folder=shlex.quote(str(folder)),
        command=shlex.join([*environment, *command]),
    )
    print(f"Booting {kernel} in QEMU", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        return follow(
            [
                *(qemu, "-nodefaults", "-display", "none", "-serial", "stdio", "-no-reboot", "-nic", "none"),
                *("-accel", "tcg", "-cpu", "max", "-m", "1536", "-icount", "shift=0,sleep=off"),
                *("-kernel", kernel, "-initrd", make_initramfs(Path(scratch), init, modules)),
                *("-append", f"console=ttyS0 quiet loglevel=2 panic=-1 mitigations=off {CLOCK}"),
                *("-virtfs", "local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap"),
            ]
        )


def find_kernel():
    """A readable kernel that has every module, and those modules in the order of loading."""
    for kernel in sorted(Path("/boot").glob("vmlinuz-*"), reverse=True):
        version = kernel.name.removeprefix("vmlinuz-")
        query = [tool("modprobe"), "--set-version", version, "--show-depends", "--all", *MODULES]
        found = subprocess.run(query, capture_output=True, text=True)
        if found.returncode == 0 and os.access(kernel, os.R_OK):
            return kernel, [
                *map(Path, dict.fromkeys(re.findall(r"^insmod (\S+)", found.stdout, re.MULTILINE)))
            ]
    raise missing("a readable kernel in /boot with the vcan and 9p modules")


def make_initramfs(scratch, init, modules):
    busybox, tree, archive = tool("busybox"), scratch / "tree", scratch / "initramfs"
    if subprocess.run(["ldd", busybox], capture_output=True).returncode == 0:
        raise missing("a static busybox")
    tree.mkdir()
    for each in (busybox, *modules):
        shutil.copy(each, tree)
    (tree / "init").write_text(init)
    (tree / "init").chmod(0o755)
    names = "\n".join(each.name for each in tree.iterdir()).encode()
    with archive.open("wb") as output:
        subprocess.run(
            [busybox, "cpio", "-o", "-H", "newc"], input=names, stdout=output, cwd=tree, check=True
        )
    return archive


def follow(qemu_command):
    """Only the guest's own word counts as success: QEMU also exits with 0 after a panic."""
    status = None
    with subprocess.Popen(
        qemu_command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, errors="replace"
    ) as qemu:
        limit = threading.Timer(TIME_LIMIT_S, qemu.kill)
        limit.start()
        try:
            for line in qemu.stdout:
                if found := STATUS_LINE.match(line):
                    status = int(found[1])
                elif line.strip() and "reboot: Power down" not in line:
                    print(line.rstrip(), flush=True)
        finally:
            limit.cancel()
            qemu.kill()
    if status is None:
        raise SystemExit(f"error: the guest crashed, or did not finish in {TIME_LIMIT_S} s")
    return status
