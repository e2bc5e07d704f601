import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbw_supervisor.documents import DocumentError, read_document
from dbw_supervisor.documents.events import MAX_DEPTH, MAX_ITEMS
from dbw_supervisor.documents.text import MAX_BYTES
from dbw_supervisor.documents.values import parse

SAMPLE = "# m/s²\nname: Zoë\nsteps:\n  - at: 1\n  - at: 2.5\n    note: |\n      two\n      lines\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "file.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_document(path)

    return read


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings_and_line_ends_load_alike(read, encoding, mark, newline):
    document = read((mark + SAMPLE).replace("\n", newline).encode(encoding))
    assert document.data == {"name": "Zoë", "steps": [{"at": 1}, {"at": 2.5, "note": "two\nlines\n"}]}
    assert document.line_of(("steps", 1, "note")) == 6


def test_an_absent_key_is_placed_at_its_section(read):
    document = read(SAMPLE)
    assert str(document.error(("steps", 1, "absent"), "no")) == f"{document.path}:5: steps.1.absent: no"
    assert document.line_of(("absent",)) == 2


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(word, word) for word in ["off", "yes", "2020-01-02", "1:30", "1_000", "2,5", "2.3.0", "9" * 5000]],
        *[("true", True), ("FALSE", False), ("~", None), ("", None), ("'1'", "1"), ('"null"', "null")],
        *[("010", 10), ("-3", -3), ("0x7f", 127), ("0o17", 15), ("1e-05", 1e-5), (".5", 0.5)],
        *[("-.inf", -math.inf), ('"\\ud83d\\ude97"', "\U0001f697"), ('"\\ud83d"', "\ufffd")],
    ],
    ids=lambda value: ascii(value)[:20],
)
@pytest.mark.parametrize("directive", ["", "%YAML 1.1\n---\n"], ids=["plain", "1.1"])
def test_scalars_follow_yaml_1_2(read, directive, text, value):
    found = read(f"{directive}key: {text}\n").data["key"]
    assert (found, type(found)) == (value, type(value))


def test_keys_are_always_text(read):
    assert read("1: a\ntrue: b\non: c\n").data == {"1": "a", "true": "b", "on": "c"}


def test_an_alias_is_an_independent_copy(read):
    data = read("a: &list [&one 1, {b: 2}]\nc: *list\nd: *one\n").data
    assert data == {"a": [1, {"b": 2}], "c": [1, {"b": 2}], "d": 1}
    assert data["a"][1] is not data["c"][1]


EXPLOSION = "k0: &k0 [x, x]\n" + "".join(f"k{n + 1}: &k{n + 1} [{f'*k{n}, ' * 9}]\n" for n in range(20))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", ":1: is empty"),
        ("a:\n  b: 1\n  b: 2\n", ":3: a.b: already set on line 2"),
        ("a: 1\n---\na: 2\n", ":2: a second document"),
        ("a: !!python/name:os.getcwd\n", ":1: tags"),
        ("a: &a {b: 1}\nc: {<<: *a}\n", ":2: c.<<: merge keys"),
        ("a: {[1]: 2}\n", ":1: a: a key must be a plain name"),
        ("a:\n\tb: 1\n", ":2: not valid YAML: found a tab"),
        ("a:\xa01\nb: 2\n", ":2: not valid YAML: .*line 1 has a no-break space"),
        ("a: [1\nb: 2\n", ":2: not valid YAML: .* from line 1"),
        ("a: 1\n  b: 2\n", ":2: not valid YAML: .*check the indentation"),
        ('a: "\\UFFFFFFFF"\n', ":1: not valid YAML"),
        ("%YAML 1.7\n---\na: 1\n", ":1: not valid YAML"),
        ("a: 1\nb: \x1b[2J\n", ":2: holds the control character U\\+001B"),
        ('a: "\\e[2J"\n', ":1: holds the control character U\\+001B"),
        ("a: 1\n# m/s²\n".encode("cp1252"), ":2: byte 0xB2 is not UTF-8; save the file as UTF-8"),
        ("a: 1\nb: 2".encode("utf-16")[:-1], ":2: byte 0x32 is not UTF-16"),
        ("a: *b\n", ":1: the alias \\*b has no anchor"),
        ("a: &a [*a]\n", ":1: the alias \\*a is inside its own anchor"),
        (EXPLOSION, ":5: over the limit of 20,000"),
        (f"a: &a {'x' * 20_000}\nb: [{'*a, ' * 60}]\n", ":2: over the limit of 1 MB"),
        ("[" * 100_000, ":1: nested deeper"),
        (f"a: &a {'[' * 20}{']' * 20}\nb: {'[' * 20}*a{']' * 20}\n", ":2: nested deeper"),
        ("- 1\n" * (MAX_BYTES // 4), f":{MAX_ITEMS}: over the limit"),
        ("#" * (MAX_BYTES + 1), ": is larger than the limit of 1 MB"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals_name_the_line_and_the_cause(read, content, message):
    with pytest.raises(DocumentError, match=f"file.yaml{message}"):
        read(content)


def test_files_at_the_limits_load(read):
    assert read("a: 1\n".ljust(MAX_BYTES, "#")).data == {"a": 1}
    assert str(read("[" * MAX_DEPTH + "]" * MAX_DEPTH).data).count("[") == MAX_DEPTH


def test_only_ordinary_files_are_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, message in [
        (tmp_path, "is a directory"),
        (tmp_path / "pipe", "is a pipe"),
        (tmp_path / "absent", "cannot be read: No such file"),
        (tmp_path / "a\0b", r"a\\x00b: cannot be read"),
    ]:
        with pytest.raises(DocumentError, match=message):
            read_document(path)


def test_an_unreadable_file_is_named(read, monkeypatch):
    path = read("a: 1").path

    def deny(*_):
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(DocumentError, match="read: Permission denied"):
        patch.setattr(Path, "open", deny)
        read_document(path)


def test_importing_does_not_import_the_parser():
    code = "import sys, dbw_supervisor.documents; sys.exit('ruamel.yaml' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


TEXT = st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=8).filter(lambda text: text != "<<")
DATA = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | TEXT,
    lambda inner: st.lists(inner) | st.dictionaries(TEXT, inner),
    max_leaves=10,
)


@given(DATA, st.sampled_from([None, 2, "\t"]))
def test_json_reads_as_json_does(data, indent):
    assert parse(json.dumps(data, indent=indent), Path("file"))[0] == data


@given(st.lists(st.sampled_from([*"[]{}:,-?|>'\"\\#!%@ \t\n\x85a1", "&a ", "*a ", ": ", "- ", "---", "é"])))
def test_any_text_is_read_or_refused_on_one_line(pieces):
    try:
        _, places = parse("".join(pieces), Path("file"))
    except DocumentError as error:
        assert str(error).startswith("file:") and str(error).isprintable()
    else:
        assert () in places
