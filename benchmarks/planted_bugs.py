"""How many planted bugs does the fuzzer find by itself, in a minute of processor time each?

Each bug goes into a temporary copy of the package, which is then fuzzed. A bug counts as found only if its
shrunk scenario passes on the unchanged package, so a false alarm earns nothing. There are two lists, scored
apart: the search was tuned on `tuned`, and `fresh` was written after the search was finished.

    python benchmarks/planted_bugs.py [--list fresh] [--seconds 60] [--seed 1] [NAME ...]

Exits with 1 if fewer than 90 % are found.
"""

import argparse
import compileall
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from py_compile import PycInvalidationMode
from typing import Any, NamedTuple

from dbw_supervisor.documents import read_document

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = {"supervisor": ".", "policies": "policies", "statecharts": "statecharts"}
LISTS = {"tuned": "planted_bugs.yaml", "fresh": "planted_bugs_fresh.yaml"}
TARGET = 0.9


class Bug(NamedTuple):
    name: str
    file: str
    old: str
    new: str
    policy: str = "default"


def read_bugs(which: str) -> list[Bug]:
    return [Bug(**each) for each in read_document(Path(__file__).with_name(LISTS[which])).data["bugs"]]


def copy_package(source: Path, folder: Path) -> Path:
    """Lay the package out as it is installed, so that Python run in `folder` imports the copy."""
    for name, place in FOLDERS.items():
        target = folder / "dbw_supervisor" / place
        shutil.copytree(source / name, target, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def planted_text(bug: Bug, text: str) -> str:
    if text.count(bug.old) != 1:
        raise ValueError(f"{bug.name}: {bug.file} has {bug.old!r} {text.count(bug.old)} times, not once")
    return text.replace(bug.old, bug.new)


def plant(bug: Bug, folder: Path) -> None:
    top, _, rest = bug.file.partition("/")
    path = folder / "dbw_supervisor" / FOLDERS[top] / rest
    path.write_text(planted_text(bug, path.read_text(encoding="utf-8")), encoding="utf-8")


def fuzz(folder: Path, *arguments: str) -> dict[str, Any]:
    command = [sys.executable, "-m", "dbw_supervisor", "fuzz", "--json", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1) or not done.stdout:
        raise RuntimeError(f"the fuzzer did not run: {done.stderr}")
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def hunt(bug: Bug, clean: Path, seconds: float, seed: int) -> tuple[bool, str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(clean, Path(name) / "planted"))
        plant(bug, folder)
        search = (f"--policy={bug.policy}", f"--seed={seed}", f"--seconds={seconds}", "--processor-time")
        result = fuzz(folder, *search, f"--out={name}")
        if (failure := result["failure"]) is None:
            return False, f"missed in {result['scenarios']} scenarios"
        if fuzz(clean, f"--replay={failure['file']}")["failure"] is not None:
            return False, f"stopped by what also fails without the bug: {failure['message']}"
        return True, f"{failure['found_after_s']:4.1f} s, {failure['actions']:2} actions, {failure['check']}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", help="only these bugs")
    parser.add_argument("--list", choices=LISTS, default="tuned")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    bugs = [bug for bug in read_bugs(options.list) if not options.names or bug.name in options.names]
    if unknown := set(options.names) - {bug.name for bug in bugs}:
        parser.error(f"no such bug: {', '.join(sorted(unknown))}")
    for bug in bugs:  # Before any time is spent.
        planted_text(bug, (ROOT / bug.file).read_text(encoding="utf-8"))
    found = 0
    with tempfile.TemporaryDirectory() as name:
        clean = copy_package(ROOT, Path(name))
        compileall.compile_dir(clean, quiet=1, invalidation_mode=PycInvalidationMode.CHECKED_HASH)
        for bug in bugs:
            was_found, how = hunt(bug, clean, options.seconds, options.seed)
            found += was_found
            print(f"{bug.name:36} {how}", flush=True)
    print(f"{options.list}: found {found} of {len(bugs)} ({found / len(bugs):.0%})")
    return int(found < TARGET * len(bugs))


if __name__ == "__main__":
    sys.exit(main())
