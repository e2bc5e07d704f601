"""docs/policies.md is true: its examples run, and its tables match the code.

`python -m tests.policy.test_loading_docs` rewrites its table of keys.
"""

import json
import re
from pathlib import Path

from typer.testing import CliRunner

from dbw_supervisor.cli.main import app
from dbw_supervisor.documents.events import MAX_DEPTH, MAX_ITEMS
from dbw_supervisor.documents.expectations import Expectation
from dbw_supervisor.policy.loading import MAX_CHAIN_FILES, load_policy, shipped_policies
from dbw_supervisor.policy.schema import Policy, Section

PATH = Path(__file__).parents[2] / "docs" / "policies.md"
PAGE = PATH.read_text(encoding="utf-8")
KEYS = PAGE.partition("| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n")[2].partition("\n\n")[0]


def key_rows(section, expected, prefix=""):
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if not isinstance(value, Section) or field.description:
            allowed = re.sub("text matching .*", "X.Y.Z", str(expected.at(name)))
            allowed = re.sub("^a number (from )?", "", allowed)
            default = "see below" if isinstance(value, Section) else json.dumps(value).strip('"')
            yield f"| `{prefix}{name}` | {default} | {allowed} | {field.description} |"
        if isinstance(value, Section):
            yield from key_rows(value, expected.at(name), f"{prefix}{name}.")


def key_table():
    return "\n".join(key_rows(load_policy("default"), Expectation.of(Policy.model_json_schema())))


def test_the_table_has_every_key_with_its_default_range_and_meaning():
    assert KEYS.splitlines() == key_table().splitlines()


def test_every_shipped_policy_and_limit_is_listed():
    assert [name for name in shipped_policies() if f"\n| `{name}` |" not in PAGE] == []
    for limit in (f"{MAX_ITEMS:,} keys", f"{MAX_DEPTH} levels", f"{MAX_CHAIN_FILES} files"):
        assert limit in PAGE


def test_the_examples_run_as_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text, name in re.findall(r"```yaml\n(# (\S+)\n.*?)```", PAGE, re.DOTALL):
        Path(name).write_text(text, encoding="utf-8")
    commands = re.findall(r"^\$ dbw-supervisor (.*)\n([^$`]*)", PAGE, re.MULTILINE)
    assert len(commands) == PAGE.count("\n$ ") > 0
    for line, output in commands:
        arguments, _, target = line.partition(" > ")
        result = CliRunner().invoke(app, arguments.split(), catch_exceptions=False)
        assert result.exit_code == (2 if output.startswith("error") else 0)
        assert ("" if target else result.output) == output
    [program] = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    exec(program, {})


if __name__ == "__main__":
    PATH.write_text(PAGE.replace(KEYS, key_table()), encoding="utf-8")
