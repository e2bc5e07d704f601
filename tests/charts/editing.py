"""Copies of the shipped charts with one thing changed."""

import json

from dbw_supervisor.charts import compose, load_charts


def edited(*edits):
    documents = load_charts().documents()
    for edit in edits:
        edit(documents)
    return compose(documents)


def save(composition, directory):
    for name, document in composition.documents().items():
        (directory / f"{name}.yaml").write_text(json.dumps(document, indent=1))
    return directory


def _find(documents, path):
    file, name = path.split(".")
    for phase in ("sense", "obey"):
        for transition in documents[file][phase]:
            if transition["id"] == name:
                return documents[file][phase], transition
    raise KeyError(path)


def change(path, **fields):
    """`path` is file.transition. A `when` may hold {} for the old condition."""

    def edit(documents):
        _, transition = _find(documents, path)
        transition.update(fields, when=fields.get("when", "{}").format(f"({transition['when']})"))

    return edit


def remove(path):
    def edit(documents):
        transitions, transition = _find(documents, path)
        transitions.remove(transition)

    return edit


def add(file, sources, to, when, **fields):
    """A transition that is tried first."""
    transition = {"id": "added", "rule": "REA-1", "from": sources, "to": to, "when": when, **fields}
    return lambda documents: documents[file]["sense"].insert(0, transition)


def define(path, text):
    """`path` is file.section.name. `text` may hold {} for the old text; None deletes the entry."""
    file, section, name = path.split(".")

    def edit(documents):
        entries = documents[file][section]
        if text is None:
            del entries[name]
        else:
            entries[name] = text.format(f"({entries.get(name)})")

    return edit
