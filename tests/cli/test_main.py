import pytest
from typer.testing import CliRunner

from dbw_supervisor.cli.main import app


def listed(*words):
    text = CliRunner().invoke(app, [*words, "--help"], terminal_width=78).output
    return dict(line.split(maxsplit=1) for line in text.split("Commands:\n")[1].split("\n\n")[0].splitlines())


def test_the_help_lists_every_command_and_the_demo_first():
    registered = [each.callback.__name__ for each in app.registered_commands]
    assert sorted(listed()) == sorted([*registered, *(group.name for group in app.registered_groups)])
    assert next(iter(listed())) == "demo"


@pytest.mark.parametrize("words", [[], ["audit"], ["policy"]])
def test_no_summary_is_cut_short(words):
    assert [name for name, summary in listed(*words).items() if summary.endswith("...")] == []
