"""Makes every copy of a chart file that differs from it by one small mistake."""

import ast
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

Document = dict[str, Any]


class Mutant(NamedTuple):
    name: str
    """Such as `system.stop: to standby`, or `system.can_stop: brake.enabled is True`."""
    file: str
    document: Document


def mutants(file: str, document: Document) -> Iterator[Mutant]:
    for name, changes in (*_of_transitions(document), *_of_definitions(document)):
        yield Mutant(f"{file}.{name}", file, document | changes)


def _of_transitions(document: Document) -> Iterator[tuple[str, Document]]:
    for phase in ("sense", "obey"):
        transitions = document[phase]
        for index, transition in enumerate(transitions):
            earlier, later = transitions[:index], transitions[index + 1 :]
            yield f"{transition['id']}: dropped", {phase: earlier + later}
            for name, changes in _of_transition(transition, list(document["states"])):
                yield f"{transition['id']}: {name}", {phase: [*earlier, transition | changes, *later]}


def _of_transition(transition: Document, states: list[str]) -> Iterator[tuple[str, Document]]:
    sources, emits = transition["from"], transition["emits"]
    for state in states:
        if state != transition["to"]:
            yield f"to {state}", {"to": state}
        if state in sources and len(sources) > 1:
            yield f"not from {state}", {"from": [each for each in sources if each != state]}
    for signal in emits:
        yield f"without {signal}", {"emits": [each for each in emits if each != signal]}
    for name, condition in _of_condition(transition["when"]):
        yield name, {"when": condition}


def _of_definitions(document: Document) -> Iterator[tuple[str, Document]]:
    for section in ("terms", "outputs"):
        for term, text in document[section].items():
            for name, condition in _of_condition(text):
                yield f"{term}: {name}", {section: document[section] | {term: condition}}
    for output, text in document["outputs"].items():
        for state in document["states"]:
            widened = {output: f"({text}) or {state}"}
            yield f"{output}: also in {state}", {"outputs": document["outputs"] | widened}
    for instance, terms in document["instances"].items():
        for term, text in terms.items():
            for name, condition in _of_condition(text):
                instances = document["instances"] | {instance: terms | {term: condition}}
                yield f"{instance}.{term}: {name}", {"instances": instances}


def _of_condition(text: str) -> Iterator[tuple[str, str]]:
    """The whole condition and each name in it, made true and made false: one is weaker, one stronger."""
    text = " ".join(text.split())
    tree = ast.parse(text, mode="eval").body
    names = sorted(_names(tree), key=lambda name: name.col_offset)
    for truth in (True, False):
        if tree not in names and text != str(truth):
            yield f"always {truth}", str(truth)
        count = Counter[str]()
        for name in names:
            word = ast.unparse(name)
            count[word] += 1
            label = word if count[word] == 1 else f"{word} ({count[word]})"
            yield f"{label} is {truth}", f"{text[: name.col_offset]}{truth}{text[name.end_col_offset :]}"


def _names(node: ast.AST) -> Iterator[ast.Name | ast.Attribute]:
    if isinstance(node, ast.Name | ast.Attribute):
        yield node
    else:
        for child in ast.iter_child_nodes(node):
            yield from _names(child)
