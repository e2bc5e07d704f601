"""What the next release will promise. test_released_surface.py holds it to what earlier ones did.

`python -m tests.test_public_surface` rewrites public_surface.txt.
"""

import dataclasses
import enum
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from pydantic import BaseModel

import dbw_supervisor
from dbw_supervisor import sim, testing
from dbw_supervisor.cli.main import app
from dbw_supervisor.policy.decision import RULES_AND_REMEDIES

PROMISED = Path(__file__).with_name("public_surface.txt")
MANUAL = "".join(page.read_text(encoding="utf-8") for page in PROMISED.parents[1].glob("docs/*.md"))


def parameters(function):
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def members(name, value):
    if inspect.isfunction(value):
        yield name + parameters(value)
        return
    yield name
    if not inspect.isclass(value):
        return
    if issubclass(value, enum.Enum):
        yield from (f"{name}: {member.value}" for member in value)
    elif issubclass(value, BaseModel):
        yield from (f"{name}.{field}" for field in value.model_fields)
    elif dataclasses.is_dataclass(value):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(value))
    else:
        for member, attribute in vars(value).items():
            function = getattr(attribute, "__func__", attribute)
            if inspect.isfunction(function) and (member == "__init__" or not member.startswith("_")):
                yield f"{name}.{member}{parameters(function)}"
            elif isinstance(attribute, property) and not member.startswith("_"):
                yield f"{name}.{member}"


def is_documented(line):
    """A member that the manual never names is no promise."""
    name = re.split("[(:]", line)[0].rpartition(".")[2]
    return name == "__init__" or re.search(rf"[`.(, ]{name}[`(=,]", MANUAL)


def commands(command=None, words="dbw-supervisor"):
    command = command or typer.main.get_command(app)
    if not hasattr(command, "commands"):
        yield words, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{words} {name}")


def everything(keep=bool):
    for module in (dbw_supervisor, testing, sim):
        for name in module.__all__:
            yield from filter(keep, members(f"{module.__name__}.{name}", getattr(module, name)))
    for words, command in commands():
        yield words
        yield from (
            f"{words} {flag}" for each in command.params for flag in each.opts if flag.startswith("-")
        )
    yield from (f"reason {code}" for code in RULES_AND_REMEDIES)


def surface():
    return everything(is_documented)


def test_the_public_surface_is_exactly_what_was_promised():
    assert sorted(surface()) == PROMISED.read_text().splitlines()


def test_an_unknown_name_is_an_attribute_error_and_dir_lists_the_known():
    assert not hasattr(dbw_supervisor, "Gaurd")
    assert dir(dbw_supervisor) == sorted(dbw_supervisor.__all__)


@pytest.mark.parametrize(("words", "command"), list(commands()), ids=lambda each: str(each)[:30])
def test_every_help_has_an_example(words, command):
    assert words in command.epilog


def test_embedding_imports_no_cli_plotting_or_fuzzing_library():
    program = (
        "import sys; from dbw_supervisor import *; Supervisor(load_policy('default')); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert {"typer", "click", "rich", "plotly", "hypothesis"} & set(loaded.stdout.split()) == set()


if __name__ == "__main__":
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(surface())))
