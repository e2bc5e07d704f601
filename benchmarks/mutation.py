"""How many of mutmut's mutants of the core and the limits do the tests kill?

    python benchmarks/mutation.py [--cap 1.0] [--all] [WORD ...]

The mutants are mutmut's, with every operator on and none set aside as equivalent. It mutates only the bodies
of functions, so constants of modules and defaults of classes stay as they are. It would skip properties too,
so their decorator is hidden from it. mutation_plugin.py runs the tests, on a copy in build/mutation.

A mutant that no test has killed within the cap counts as a survivor, so the score is a lower bound. A rerun
keeps a kill while the function and the test that killed it are unchanged, and gives each survivor the tests
that it has not met yet. The survivors are listed in build/mutation/survivors.txt.

Exits with 1 if fewer than 90 % are killed, and with 2 if a test fails without a mutant.
"""

import argparse
import difflib
import hashlib
import json
import os
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
STAGE = ROOT / "build" / "mutation"
PACKAGE = STAGE / "dbw_supervisor"
FOLDERS = {
    "supervisor": PACKAGE,
    "policies": PACKAGE / "policies",
    "statecharts": PACKAGE / "statecharts",
    "tests": STAGE / "tests",
}
MUTATED = ("core/**/*.py", "policy/limits.py")
TESTS = ("tests/core", "tests/policy/test_limits.py", "tests/policy/test_rules.py")
TARGET = 0.9

Function = dict[str, Any]


def stage() -> None:
    """A copy in which the package has its real name. The checkout may change while the mutants run."""
    for copy in (PACKAGE, STAGE / "tests"):
        shutil.rmtree(copy, ignore_errors=True)
    for folder, copy in FOLDERS.items():
        shutil.copytree(ROOT / folder, copy, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", STAGE)
    (STAGE / "setup.cfg").write_text("[mutmut]\nsource_paths = dbw_supervisor\n")


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def mutate(path: Path) -> Iterator[Function]:
    """Each function of the file that mutmut has mutants for, with the source of each mutant."""
    import libcst
    from libcst.metadata import MetadataWrapper, PositionProvider
    from mutmut.mutation.file_mutation import create_mutations, deep_replace, group_by_top_level_node

    module, mutations, _, _ = create_mutations(str(path), path.read_text().replace("@property\n", "\n"))
    positions = MetadataWrapper(module, unsafe_skip_copy=True).resolve(PositionProvider)
    classes = [each for each in module.body if isinstance(each, libcst.ClassDef)]
    owners = {method: f"{each.name.value}." for each in classes for method in each.body.body}

    def source(function: Any) -> str:
        return module.code_for_node(function.with_changes(leading_lines=()))

    for function, mutants in group_by_top_level_node(mutations).items():
        if not isinstance(function, libcst.FunctionDef):
            continue
        name, above = owners.get(function, "") + function.name.value, positions[function].start.line - 1
        yield {
            "key": f"{path.stem}.{name}@{digest(source(function))}",
            "file": path.relative_to(PACKAGE).as_posix(),
            "name": name,
            "lines_above": above,
            "source": source(function),
            "mutants": [
                {
                    "source": source(deep_replace(function, each.original_node, each.mutated_node)),
                    "lines": [each.source_span.start_line - above, each.source_span.end_line - above],
                }
                for each in mutants
            ],
        }


def all_functions() -> list[Function]:
    functions: list[Function] = []
    (STAGE / "mutants").mkdir(exist_ok=True)
    for path in sorted(path for pattern in MUTATED for path in PACKAGE.glob(pattern)):
        kept = STAGE / "mutants" / f"{path.stem}-{digest(path.read_text())}.json"
        if not kept.exists():
            kept.write_text(json.dumps(list(mutate(path))))
        functions += json.loads(kept.read_text())
    return functions


def run_tests() -> int:
    paths = os.pathsep.join(map(str, (STAGE, ROOT / "benchmarks")))
    environment = {**os.environ, "PYTHONPATH": paths, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-p", "mutation_plugin", "-p", "no:cacheprovider", "-qq", "-s"]
    command += ["--assert=plain", "--disable-warnings", "-m", "not reference and not realtime", *TESTS]
    return subprocess.run(command, env=environment, check=False).returncode


def describe(function: Function, mutant: dict[str, Any], tests_left: int) -> str:
    changes = difflib.unified_diff(function["source"].splitlines(), mutant["source"].splitlines(), n=0)
    lines = [f"  {line[0]} {line[1:].strip()}" for line in list(changes)[2:] if line[0] in "+-"]
    place = f"{function['file']}:{function['lines_above'] + mutant['lines'][0]} {function['name']}"
    return "\n".join([place + (f" (capped, {tests_left} tests not tried)" if tests_left else ""), *lines, ""])


def report(functions: list[Function]) -> float:
    results = json.loads((STAGE / "results.json").read_text())
    total, killed, survivors = Counter[str](), Counter[str](), []
    hung = capped = 0
    for function in functions:
        for number, mutant in enumerate(function["mutants"]):
            result = results[f"{function['key']}#{number}"]
            total[function["file"]] += 1
            if result["killer"]:
                killed[function["file"]] += 1
                hung += result["hung"]
            else:
                capped += result["tests_left"] > 0
                survivors.append(describe(function, mutant, result["tests_left"]))
    (STAGE / "survivors.txt").write_text("".join(survivors))
    for file, count in total.items():
        print(f"{file:36}{killed[file]:5} of {count:4}{killed[file] / count:8.1%}")
    score = killed.total() / total.total()
    print(f"Killed {killed.total()} of {total.total()} mutants ({score:.1%}), {hung} of them by a hang.")
    print(f"{len(survivors)} survive, of which {capped} were capped: {STAGE / 'survivors.txt'}")
    return score


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("words", nargs="*", metavar="WORD", help="only functions whose file or name has one")
    parser.add_argument("--cap", type=float, default=1.0, help="seconds of CPU for one mutant")
    parser.add_argument("--all", action="store_true", help="trust no earlier result")
    options = parser.parse_args()
    started = time.monotonic()
    stage()
    os.chdir(STAGE)
    functions = all_functions()
    chosen = [
        each
        for each in functions
        if not options.words or any(word in f"{each['file']} {each['name']}" for word in options.words)
    ]
    if not chosen:
        parser.error(f"no function matches {' or '.join(options.words)}")
    keys = [each["key"] for each in chosen]
    job = {"functions": functions, "chosen": keys, "cap_s": options.cap, "all": options.all}
    (STAGE / "job.json").write_text(json.dumps(job))
    if run_tests() != 0:
        return 2
    score = report(chosen)
    print(f"Took {time.monotonic() - started:.0f} s, and {sum(os.times()[:4]):.0f} s of CPU.")
    return 0 if score >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
