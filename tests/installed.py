"""`python -m tests.installed`: the product works outside the checkout, however it was installed.

It installs a wheel built from the sdist, and then the committed tree from a git URL, each into a new
environment with no extras. That needs the package index, so it is no part of the test suite.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.runtime.realtime import realtime

ROOT = Path(__file__).resolve().parents[1]


def run(*command, cwd, status=0, timeout_s=None):
    result = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False, timeout=timeout_s
    )
    assert result.returncode == status, f"{command} gave {result.returncode}:\n{result.stdout}{result.stderr}"
    return result


@realtime
def drive_the_example(python, program, folder):
    """From Park to Park, against the simulator in another process."""
    name = f"installed-{os.getpid()}"
    command = [program, "sim", f"local:{name}", "--take-over"]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as car:
        try:
            drive = run(python, "controller.py", "--car", name, cwd=folder, timeout_s=120)
        finally:
            car.terminate()
    assert "parked after" in drive.stdout, drive.stdout


def check(requirement, folder):
    folder.mkdir()
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    python, program = folder / "venv/bin/python", folder / "venv/bin/dbw-supervisor"
    run(python, "-m", "pip", "install", "--quiet", requirement, cwd=folder)

    [package] = folder.glob("venv/lib/*/site-packages/dbw_supervisor")
    shipped = {path.relative_to(package) for path in package.rglob("*") if path.is_file()}
    for source, target in (("supervisor", "."), ("policies", "policies"), ("statecharts", "statecharts")):
        tracked = run("git", "ls-files", cwd=ROOT / source).stdout.split()
        assert not {Path(target, name) for name in tracked} - shipped, "files are missing from the package"
    assert Path("py.typed") in shipped

    demo = run(program, "demo", "--fast", cwd=folder)
    assert 'pip install ".[report]"' in demo.stderr, "a missing extra must say how to get it"
    run(program, "audit", "replay", "demo-out/audit.jsonl", cwd=folder)
    checked = run(program, "check", "demo-out/bus.log", cwd=folder, status=1)
    assert "throttle_output" in checked.stdout, "the demo's throttle sticks"
    assert "BO_ 100 " in run(program, "dbc", cwd=folder).stdout
    assert json.loads(run(program, "verify", "--json", cwd=folder).stdout)["states"] > 0
    fuzz = run(program, "fuzz", "--seed", 1, "--scenarios", 5, "--json", cwd=folder)
    assert json.loads(fuzz.stdout)["transitions_covered"]

    shutil.copy(ROOT / "examples/controller.py", folder)
    drive_the_example(python=python, program=program, folder=folder)
    opening = "import can, dbw_supervisor.testing; can.Bus('installed', 'local').shutdown()"
    run(python, "-c", opening, cwd=folder)  # Through the package's entry point.
    print(f"works when installed from {requirement}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        run(
            sys.executable, "-m", "build", "--outdir", scratch / "dist", ROOT, cwd=scratch
        )  # sdist, then wheel
        [wheel] = scratch.glob("dist/*.whl")
        check(wheel, scratch / "wheel")
        check(f"git+{ROOT.as_uri()}", scratch / "git")
