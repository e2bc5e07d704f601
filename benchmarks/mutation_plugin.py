"""The pytest plugin of mutation.py: collects once, and forks for each mutant.

Nearly every test runs the core's whole loop, so coverage cannot say which of them might kill a mutant. A
survey therefore notes, for each test, which expressions were ever true and which ever false. A mutant first
meets the tests that killed its neighbours, those in which its own line did something rare, and those that
use its words.
"""

import ast
import gc
import hashlib
import importlib
import inspect
import itertools
import json
import logging
import os
import re
import signal
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, reduce
from pathlib import Path
from typing import Any

import pytest

# With asammdf, `import can` loads pandas, which every fork would have to copy.
sys.modules["asammdf"] = None  # type: ignore[assignment]

RESULTS, SURVEY = Path("results.json"), Path("survey.json")
# A test hangs once it has taken this much CPU, plus this many times what it took in the survey.
HANG_S, HANG_RATIO = 1.0, 10
SETUP_S = 0.02
SURVIVED, KILLED = 0, 3

Function = dict[str, Any]
Tests = dict[str, pytest.Function]

source_of = cache(inspect.getsource)


def digest(*texts: str) -> str:
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:12]


def read(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text()) if path.exists() else {}


def write(path: Path, value: object) -> None:
    path.with_suffix(".new").write_text(json.dumps(value))
    path.with_suffix(".new").replace(path)


def install(function: Function, source: str | ast.Module, **names: object) -> None:
    """Give the function another body in place, so that whoever has imported it sees the change."""
    module = importlib.import_module(f"dbw_supervisor.{function['file'][:-3].replace('/', '.')}")
    assert Path(inspect.getfile(module)).is_relative_to(Path.cwd()), "this is not the staged copy"
    target = reduce(getattr, function["name"].split("."), module)
    target = getattr(target, "fget", target)
    vars(module).update(names)
    defined: dict[str, Any] = {}
    exec(compile(source, function["key"], "exec"), vars(module), defined)
    for part in ("__code__", "__defaults__", "__kwdefaults__"):
        setattr(target, part, getattr(defined[target.__name__], part))


def run(item: pytest.Function) -> None:
    """Raises if the test fails. pytest's own protocol would spend longer on the report than on the test."""
    item.ihook.pytest_runtest_setup(item=item)
    item.ihook.pytest_runtest_call(item=item)
    item.ihook.pytest_runtest_teardown(item=item, nextitem=None)
    item._initrequest()  # So that it can run again.


class Probes(ast.NodeTransformer):
    """Wraps the expressions that decide something in `_probe(number, expression)`."""

    def __init__(self) -> None:
        self.places: list[tuple[str, int]] = []
        self._key = ""
        self._parent: ast.AST | None = None

    def add_to(self, function: Function) -> ast.Module:
        self._key = function["key"]
        tree = ast.parse(function["source"])
        tree.body = [self.visit(each) for each in tree.body]
        return ast.fix_missing_locations(tree)

    def visit(self, node: ast.AST) -> ast.AST:
        parent, self._parent = self._parent, node
        self.generic_visit(node)
        self._parent = parent
        if not isinstance(node, ast.expr) or isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
            return node
        is_operand = isinstance(parent, ast.stmt | ast.BoolOp | ast.IfExp | ast.keyword)
        if isinstance(parent, ast.FunctionDef) or not (
            is_operand or isinstance(node, ast.Compare | ast.Call)
        ):
            return node
        self.places.append((self._key, node.lineno))
        return ast.Call(ast.Name("_probe", ast.Load()), [ast.Constant(2 * len(self.places) - 2), node], [])


class Survey:
    """What each test makes the unchanged code do. An outcome is twice a probe's number, plus 1 for false."""

    def __init__(self, functions: list[Function], tests: Tests) -> None:
        probes = Probes()
        probed = [(function, probes.add_to(function)) for function in functions]
        version = digest(*(function["key"] for function in functions))
        kept = read(SURVEY).get(version, {})
        self._seen: set[int] = set()
        self._observed = itertools.count()
        for function, tree in probed:
            install(function, tree, _probe=self._probe)
        found = {name: kept.get(name) or self._observe(item) for name, item in tests.items()}
        for function in functions:
            install(function, function["source"])
        write(SURVEY, {version: found})

        self.cost_s: dict[str, float] = {name: cost_s + SETUP_S for name, (cost_s, _) in found.items()}
        witnesses = defaultdict(list)
        for name in varied(self.cost_s, tests):
            for outcome in found[name][1]:
                witnesses[outcome].append(name)
        rarity = {name: sum(1 / len(witnesses[each]) for each in found[name][1]) for name in tests}
        self.most_unusual = varied({name: self.cost_s[name] / (rarity[name] + 1e-9) for name in tests}, tests)
        self._witnesses: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
        for outcome, names in sorted(witnesses.items(), key=lambda each: len(each[1])):
            key, line = probes.places[outcome // 2]
            self._witnesses[key].append((line, names))

    def witnesses(self, function: Function, first: int = 0, last: int = sys.maxsize) -> list[list[str]]:
        """For each outcome on these lines, rarest first, the tests in which it occurs."""
        return [names for line, names in self._witnesses[function["key"]] if first <= line <= last]

    def _probe(self, number: int, value: object) -> object:
        self._seen.add(number if value else number + 1)
        return value

    def _observe(self, item: pytest.Function) -> tuple[float, list[int]]:
        self._seen.clear()
        started = time.process_time()
        try:
            run(item)
        except (Exception, pytest.fail.Exception) as error:
            pytest.exit(f"{item.nodeid} fails without a mutant: {error!r}", returncode=2)
        cost_s = time.process_time() - started
        if next(self._observed) % 40 == 0:
            gc.collect()  # The tests put off their collections, and a grown heap makes every fork slow.
        return cost_s, sorted(self._seen)


def varied(prices: dict[str, float], tests: Tests) -> list[str]:
    """The lowest price first, but each further case of one test function costs more."""
    cases, raised = Counter[object](), {}
    for name in sorted(prices, key=lambda each: (prices[each], each)):
        cases[tests[name].function] += 1
        raised[name] = prices[name] * cases[tests[name].function]
    return sorted(raised, key=raised.__getitem__)


def in_turn(*queues: Iterable[str]) -> Iterator[str]:
    return iter(dict.fromkeys(filter(None, itertools.chain.from_iterable(itertools.zip_longest(*queues)))))


def rarest_first(witnesses: list[list[str]]) -> list[str]:
    """Every test of a rare outcome comes early, and only a few of a common one."""
    places = [
        ((place + 1) * len(names), name) for names in witnesses for place, name in enumerate(names[:40])
    ]
    return list(dict.fromkeys(name for _, name in sorted(places)))


class Vocabulary:
    """Which tests speak of the same things as a piece of code."""

    def __init__(self, tests: Tests) -> None:
        self._tests = tests
        self._users: dict[str, list[str]] = defaultdict(list)
        for name, item in tests.items():
            arguments = item.callspec.params if hasattr(item, "callspec") else {}
            plain = [each for each in arguments.values() if isinstance(each, str | list | tuple | dict)]
            for word in self._words(f"{name} {source_of(item.function)} {plain}"):
                self._users[word].append(name)

    def closest(self, code: str, among: set[str]) -> list[str]:
        scores: dict[str, float] = defaultdict(float)
        for word in sorted(self._words(code)):
            for name in among.intersection(self._users[word]):
                scores[name] += len(self._users[word]) ** -0.5
        return varied({name: score**-2 for name, score in scores.items()}, self._tests)

    @staticmethod
    def _words(text: str) -> set[str]:
        return {*re.findall("[a-z_]{3,}", text.lower()), *re.findall("[a-z]{3,}", text.lower())}


class Hunt:
    def __init__(self, job: dict[str, Any], tests: Tests) -> None:
        self._tests = tests
        self._vocabulary = Vocabulary(tests)
        self._survey = Survey(job["functions"], tests)
        keys = {function["key"] for function in job["functions"]}
        self._earlier = {key: each for key, each in read(RESULTS).items() if key.split("#")[0] in keys}
        known = set(read(Path("tests.json")))
        self._new_tests = tests.keys() - known if known else set()
        write(Path("tests.json"), dict.fromkeys(tests))
        self.results = {
            key: result
            for key, result in self._earlier.items()
            if result["killer"] in (None, *tests) and not (job["all"] and key.split("#")[0] in job["chosen"])
        }

    def pursue(self, function: Function, number: int, cap_s: float) -> None:
        key = f"{function['key']}#{number}"
        result = self.results.setdefault(key, {"killer": None, "hung": False, "tried": []})
        if result["killer"]:
            return
        tried = set(result["tried"])
        queue = [name for name in self._candidates(function, number) if digest(name) not in tried]
        count, status = self._try(function, number, queue, cap_s) if queue else (0, SURVIVED)
        if status == SURVIVED:
            result.update(tried=[*tried, *map(digest, queue[:count])], tests_left=len(queue) - count)
        elif status in (KILLED, -signal.SIGPROF) and count:
            result.update(killer=queue[count - 1], hung=status != KILLED, tried=[])
        else:
            raise RuntimeError(f"the process for {key} ended with {status}")

    def _candidates(self, function: Function, number: int) -> list[str]:
        """Every test that reaches the mutant's lines, the likeliest killers first."""
        first, last = function["mutants"][number]["lines"]
        around = self._survey.witnesses(function)
        here = self._survey.witnesses(function, first, last) or around
        reaching = set().union(*here)
        killers = []
        for other, mutant in enumerate(function["mutants"]):
            key = f"{function['key']}#{other}"
            if killer := self.results.get(key, {}).get("killer") or self._earlier.get(key, {}).get("killer"):
                killers.append(
                    (other != number, abs(mutant["lines"][0] - first), abs(other - number), killer)
                )
        lines = function["source"].splitlines()[first - 1 : last]
        queues = (
            dict.fromkeys(killer for *_, killer in sorted(killers)),
            rarest_first(here),
            self._vocabulary.closest(" ".join([function["name"], *lines]), reaching),
            [name for name in rarest_first(here + around) if name in self._new_tests],
            rarest_first(around),
            self._survey.most_unusual,
        )
        ranked = in_turn(*([name for name in queue if name in reaching] for queue in queues))
        return list(dict.fromkeys(itertools.chain(ranked, *here)))

    def _try(self, function: Function, number: int, queue: list[str], cap_s: float) -> tuple[int, int]:
        """How many tests began, in a process of their own, and its exit status."""
        reader, writer = os.pipe()
        if not (child := os.fork()):
            status = 1
            try:
                install(function, function["mutants"][number]["source"])
                status = self._run_until_failure(queue, cap_s, writer)
            finally:
                os._exit(status)
        os.close(writer)
        with os.fdopen(reader, "rb") as progress:
            return len(progress.read()), os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])

    def _run_until_failure(self, queue: list[str], cap_s: float, progress: int) -> int:
        gc.disable()  # A collection would touch, and so copy, every page.
        for name in queue:
            os.write(progress, b".")
            signal.setitimer(signal.ITIMER_PROF, HANG_S + HANG_RATIO * self._survey.cost_s[name])
            try:
                run(self._tests[name])
            except (Exception, pytest.fail.Exception):
                return KILLED
            if time.process_time() >= cap_s:
                break
        return SURVIVED


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session: pytest.Session) -> bool:
    if session.testsfailed:
        pytest.exit("the tests cannot be collected", returncode=2)
    logging.lastResort = logging.NullHandler()
    job = read(Path("job.json"))
    items = [item for item in session.items if isinstance(item, pytest.Function)]
    hunt = Hunt(job, {f"{item.nodeid}@{digest(source_of(item.function))}": item for item in items})
    for item in items[::25]:  # Fills the caches of charts and policies, which every fork inherits.
        run(item)
    gc.collect()
    gc.freeze()
    functions = [each for each in job["functions"] if each["key"] in job["chosen"]]
    # A short round first: the kills that it finds show the second round where to look.
    for cap_s in (job["cap_s"] * 0.25, job["cap_s"] * 0.75):
        for done, function in enumerate(functions, 1):
            for number in range(len(function["mutants"])):
                hunt.pursue(function, number, cap_s)
            if done % 10 == 0 or done == len(functions):
                write(RESULTS, hunt.results)
                alive = sum(not each["killer"] for each in hunt.results.values())
                print(
                    f"{done} of {len(functions)} functions: {alive} of {len(hunt.results)} alive", flush=True
                )
    return True
