"""From a shipped name or a file to a `Policy`: finding it, following `extends`, and placing mistakes."""

import os
from collections import Counter
from collections.abc import Mapping
from functools import cache, reduce
from importlib import resources
from pathlib import Path

from pydantic import ValidationError

from ..documents import Document, DocumentError, did_you_mean, read_document
from ..terminal import printable
from .schema import ContradictionError, Policy

FORMAT_VERSION = 1
MAX_CHAIN_FILES = 8

_SHIPPED_PACKAGE = "dbw_supervisor.policies"
_LONGEST_NAME = 100


class PolicyError(ValueError):
    """A policy that cannot be used. Each line of the message is one mistake, with its file, line and key."""


@cache
def shipped_policies() -> tuple[str, ...]:
    """The names that `load_policy` and `extends` know."""
    files = [file.name for file in resources.files(_SHIPPED_PACKAGE).iterdir()]
    return tuple(sorted(name.removesuffix(".yaml") for name in files if name.endswith(".yaml")))


def load_policy(source: str | os.PathLike[str] | Policy | Mapping[str, object]) -> Policy:
    """Load a shipped policy by its name, or a file by its path. Raises `PolicyError`.

    A string that is a shipped name always means the shipped policy; `./default` means a file.
    A `Policy`, or its `model_dump()`, is checked afresh, because `model_copy` checks nothing.
    """
    try:
        if isinstance(source, Policy):
            source = source.model_dump(warnings=False)
        if isinstance(source, Mapping):
            return _load(Document(Path("<policy>"), dict(source)))
        if isinstance(source, str) and source in shipped_policies():
            return _load_shipped(source)
        if not os.path.lexists(source):
            raise DocumentError(_not_found(os.fspath(source), Path(source)))
        return _load(read_document(Path(source)))
    except DocumentError as error:
        raise PolicyError(str(error)) from None


@cache
def _load_shipped(name: str) -> Policy:
    return _load(_read_shipped(name))


def _read_shipped(name: str) -> Document:
    with resources.as_file(resources.files(_SHIPPED_PACKAGE) / f"{name}.yaml") as path:
        return read_document(path)


def _not_found(reference: str, path: Path) -> str:
    if not reference:
        return f"the policy's name is empty; {did_you_mean('', shipped_policies())}, or a file"
    advice = did_you_mean(path.stem, shipped_policies())
    return printable(f"there is no file {str(path)[:300]}, nor a shipped policy of that name; {advice}")


def _load(document: Document) -> Policy:
    chain = _chain_from(document)
    root = _validate(chain[-1:])  # The file that extends nothing must be a whole policy by itself.
    return _validate(chain) if len(chain) > 1 else root


def _chain_from(document: Document) -> list[Document]:
    """`document`, then the file that it extends, and so on."""
    chain = [document]
    _check_format(document)
    while "extends" in document.data:
        base = _read_base(document)
        if any(os.path.realpath(base.path) == os.path.realpath(seen.path) for seen in chain):
            cycle = " -> ".join(link.path.name for link in [*chain, base])
            raise document.error(("extends",), f"makes a cycle, {cycle}; extend default instead")
        if len(chain) == MAX_CHAIN_FILES:
            raise document.error(
                ("extends",), f"makes a chain of over {MAX_CHAIN_FILES} files; merge some of them"
            )
        _check_format(base)
        chain.append(base)
        document = base
    return chain


def _read_base(document: Document) -> Document:
    reference = document.data["extends"]
    if not isinstance(reference, str) or not reference:
        raise document.error(("extends",), "must be one shipped name or one path, as in `extends: default`")
    if reference in shipped_policies():
        return _read_shipped(reference)
    # A policy means the same through any link to it.
    path = (document.path.resolve() if document.path.is_symlink() else document.path).parent / reference
    if not os.path.lexists(path):
        raise document.error(("extends",), _not_found(reference, path))
    return read_document(path)


def _check_format(document: Document) -> None:
    line = f"`format_version: {FORMAT_VERSION}`"
    if not isinstance(document.data, dict):
        raise document.error((), f"is not a policy, which has `key: value` lines and starts with {line}")
    keys = ("format_version",)
    if "format_version" not in document.data:
        raise document.error(keys, f"missing; add the line {line}")
    version = document.data["format_version"]
    if type(version) is int and version > FORMAT_VERSION:
        raise document.error(
            keys,
            f"format {version} is newer than format {FORMAT_VERSION}, which this release reads; "
            "upgrade dbw-supervisor",
        )
    if type(version) is not int or version != FORMAT_VERSION:
        raise document.error(keys, f"is not a known format; write {line}")


def _validate(chain: list[Document]) -> Policy:
    """The policy of the first file in `chain`, laid over the rest."""
    merged = reduce(lambda base, derived: derived.over(base), reversed(chain))
    name = chain[0].data.get("name", printable(chain[0].path.stem)[:_LONGEST_NAME])
    data = {key: value for key, value in merged.data.items() if key != "extends"} | {"name": name}
    try:
        return Policy.model_validate(data)
    except ValidationError as error:
        details = error.errors()
        cause = details[0].get("ctx", {}).get("error")
        if isinstance(cause, ContradictionError):
            raise _place_contradiction(cause, merged, chain) from None
        mistakes = merged.explain(Policy, error)
        kinds = Counter(detail["type"] for detail in details)
        if len(chain) == 1 and kinds["missing"] > kinds["extra_forbidden"]:  # More than misspellings explain.
            advice = "a policy without `extends` must set every key; add the line `extends: default`"
            raise DocumentError(f"{merged.error((), advice)}\n{mistakes}") from None
        raise mistakes from None


def _place_contradiction(cause: ContradictionError, merged: Document, chain: list[Document]) -> DocumentError:
    """Blame the most derived file that set one of the keys, and say where the others are set."""
    involved = [tuple(dotted.split(".")) for dotted in cause.keys]
    blamed = next((keys for link in chain for keys in involved if keys in link.places), involved[0])
    others = [f"{'.'.join(keys)} at {merged.place_of(keys)}" for keys in involved if keys != blamed]
    return merged.error(blamed, f"{cause} (see {', '.join(others)})" if others else str(cause))
