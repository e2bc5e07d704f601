"""A program written against an earlier release keeps working. The lists under frozen/ never change.

`imports.txt` has every import in that release's manual, and every name in the `__all__` of a package that the
manual names. `public_surface.txt` is that release's own.
"""

import ast
from pathlib import Path

import pytest

from tests.test_public_surface import everything

RELEASES = sorted(Path(__file__).with_name("frozen").iterdir())


def parse_parameters(line):
    """Those by position, in order, and the rest, each as {name: the text of its default, or None}."""
    arguments = ast.parse(f"def f{line[line.index('(') :]}: pass").body[0].args
    missing = [None] * (len(arguments.args) - len(arguments.defaults))
    by_position = zip(arguments.args, missing + arguments.defaults, strict=True)
    by_keyword = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    positional, rest = (
        {each.arg: default and ast.unparse(default) for each, default in pairs}
        for pairs in (by_position, by_keyword)
    )
    starred = {"*": arguments.vararg, "**": arguments.kwarg}
    return positional, rest | {stars: "()" for stars, present in starred.items() if present}


def takes_every_call_of(new, old):
    (new_positional, new_rest), (old_positional, old_rest) = parse_parameters(new), parse_parameters(old)
    now, before = new_positional | new_rest, old_positional | old_rest
    return (
        list(new_positional)[: len(old_positional)] == list(old_positional)
        and all(name in now and default in (None, now[name]) for name, default in before.items())
        and all(default is not None for name, default in now.items() if name not in before)
    )


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_every_released_import_still_works(release):
    exec((release / "imports.txt").read_text(), {})


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_every_released_name_flag_and_call_still_works(release):
    today = {line.partition("(")[0]: line for line in everything()}
    broken = [
        old
        for old in (release / "public_surface.txt").read_text().splitlines()
        if not (new := today.get(old.partition("(")[0])) or (new != old and not takes_every_call_of(new, old))
    ]
    assert broken == []


@pytest.mark.parametrize(
    ("new", "is_compatible"),
    [
        ("f(a, b=1, c=2, *, k=None, j=0, **more)", True),
        ("f(a=0, b=1, k=None, **options)", True),
        ("f(a, c=2, b=1, *, k=None, **options)", False),
        ("f(a, b=2, *, k=None, **options)", False),
        ("f(a, *, b=1, k=None, **options)", False),
        ("f(a, b=1, *, k=None, j, **options)", False),
        ("f(a, b=1, **options)", False),
        ("f(a, b=1, *, k=None)", False),
    ],
)
def test_only_a_new_optional_parameter_counts_as_compatible(new, is_compatible):
    assert takes_every_call_of(new, "f(a, b=1, *, k=None, **options)") is is_compatible
