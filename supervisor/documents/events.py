"""Parses text into a bounded list of YAML events, with every alias written out.

The limits are applied while ruamel.yaml parses, so a file that breaks one is never read to its end.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.events import (
    AliasEvent,
    CollectionEndEvent,
    CollectionStartEvent,
    DocumentStartEvent,
    Event,
    NodeEvent,
    ScalarEvent,
)
from ruamel.yaml.reader import ReaderError

from .errors import Place
from .text import MAX_BYTES
from .wording import shortened

MAX_DEPTH = 32
MAX_ITEMS = 20_000

_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def line_of(event: Event) -> int:
    return int(event.start_mark.line) + 1


def read_events(text: str, path: Path) -> list[Event]:
    """The scalars, and the starts and ends of collections, of the one document in `text`."""
    expansion = _Expansion()
    for event in _parse(text, path):
        try:
            expansion.add(event)
        except ValueError as error:
            raise Place(path, line_of(event)).error(str(error)) from None
    return expansion.events


def _parse(text: str, path: Path) -> Iterator[Event]:
    yaml = YAML(typ="safe", pure=True)
    line = 1
    try:
        for event in yaml.parse(text):
            line = line_of(event)
            yield event
    except MarkedYAMLError as error:
        line = error.problem_mark.line + 1
        raise Place(path, line).error(f"not valid YAML: {_syntax_mistake(error, text)}") from None
    except ReaderError as error:
        raise Place(path, text.count("\n", 0, error.position) + 1).error(
            f"holds the control character U+{error.character:04X}; remove it, or name a text file"
        ) from None
    except (ValueError, OverflowError, AssertionError):
        # What ruamel.yaml raises for an escape beyond Unicode and for an unknown %YAML version.
        raise Place(path, line).error("not valid YAML: a bad escape or %YAML directive follows") from None


def _syntax_mistake(error: Any, text: str) -> str:
    if "'\\t'" in error.problem:
        return "found a tab; use spaces"
    if (index := text.find("\xa0", 0, error.problem_mark.index)) >= 0:
        line = text.count("\n", 0, index) + 1
        return f"{error.problem[:200]}; line {line} has a no-break space, which is no space to YAML"
    start = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
    return f"{error.problem[:200]}{start}; check the indentation, colons, quotes and brackets"


class _Expansion:
    def __init__(self) -> None:
        self.events: list[Event] = []
        self._open: list[tuple[str | None, int]] = []  # Anchor and first event of each open collection.
        self._anchors: dict[str | None, slice] = {}
        self._items = 0
        self._characters = 0

    def add(self, event: Event) -> None:
        if isinstance(event, DocumentStartEvent) and self.events:
            raise ValueError("a second document starts here; keep one to a file")
        if isinstance(event, AliasEvent):
            for repeated in self.events[self._span_of(event.anchor)]:
                self._append(repeated, anchor=None)
        elif isinstance(event, NodeEvent):
            _refuse_more_than_text(event)
            self._append(event, event.anchor)
        elif isinstance(event, CollectionEndEvent):
            self._append(event, anchor=None)

    def _span_of(self, anchor: str) -> slice:
        name = shortened(anchor)
        if any(anchor == unfinished for unfinished, _ in self._open):
            raise ValueError(f"the alias *{name} is inside its own anchor; write the values out")
        if anchor not in self._anchors:
            raise ValueError(f"the alias *{name} has no anchor &{name} above it; put text in quotes")
        return self._anchors[anchor]

    def _append(self, event: Event, anchor: str | None) -> None:
        start = len(self.events)
        self.events.append(event)
        self._items += isinstance(event, NodeEvent)
        self._characters += len(event.value) if isinstance(event, ScalarEvent) else 0
        if isinstance(event, CollectionStartEvent):
            self._open.append((anchor, start))
        else:
            if isinstance(event, CollectionEndEvent):
                anchor, start = self._open.pop()
            self._anchors[anchor] = slice(start, len(self.events))
        if len(self._open) > MAX_DEPTH:
            raise ValueError(f"nested deeper than the limit of {MAX_DEPTH} levels")
        if self._items > MAX_ITEMS:
            raise ValueError(f"over the limit of {MAX_ITEMS:,} keys and values, with aliases written out")
        if self._characters > MAX_BYTES:
            raise ValueError("over the limit of 1 MB, with aliases written out")


def _refuse_more_than_text(event: Any) -> None:
    if event.ctag is not None:
        raise ValueError("tags (!name) are not supported; remove the tag, or put text in quotes")
    if isinstance(event, ScalarEvent) and (found := _CONTROL_CHARACTER.search(event.value)):
        raise ValueError(
            f"holds the control character U+{ord(found[0]):04X}; a backslash needs 'single quotes'"
        )
