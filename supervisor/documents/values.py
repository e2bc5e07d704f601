"""Builds plain data from YAML events, by the YAML 1.2 core schema, noting the line of every key."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ruamel.yaml.events import CollectionEndEvent, Event, MappingStartEvent, ScalarEvent

from .errors import Keys, Place
from .events import line_of, read_events

_LONGEST_NUMBER = 100

# YAML 1.2.2, section 10.3.2. ruamel.yaml's own resolver adds dates, and obeys `%YAML 1.1`, where 010 is 8.
_CORE_SCHEMA: tuple[tuple[re.Pattern[str], Callable[[str], object]], ...] = (
    (re.compile(r"null|Null|NULL|~|"), lambda _: None),
    (re.compile(r"true|True|TRUE"), lambda _: True),
    (re.compile(r"false|False|FALSE"), lambda _: False),
    (re.compile(r"[-+]?[0-9]+"), int),
    (re.compile(r"0o[0-7]+|0x[0-9a-fA-F]+"), lambda text: int(text, 0)),
    (re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?"), float),
    (re.compile(r"[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)"), lambda text: float(text.replace(".", ""))),
)


def parse(text: str, path: Path) -> tuple[Any, dict[Keys, Place]]:
    events = read_events(text, path)
    if not events:
        raise Place(path, 1).error("is empty")
    builder = _Builder(events[1:], path)
    builder.places[()] = Place(path, line_of(events[0]))
    return builder.value(events[0], ()), builder.places


class _Builder:
    def __init__(self, events: list[Event], path: Path) -> None:
        self._events = iter(events)
        self._path = path
        self.places: dict[Keys, Place] = {}

    def value(self, event: Event, keys: Keys) -> Any:
        if isinstance(event, ScalarEvent):
            return _scalar(event)
        return self._mapping(keys) if isinstance(event, MappingStartEvent) else self._list(keys)

    def _list(self, keys: Keys) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), CollectionEndEvent):
            self.places[(*keys, len(items))] = Place(self._path, line_of(event))
            items.append(self.value(event, (*keys, len(items))))
        return items

    def _mapping(self, keys: Keys) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        while not isinstance(event := next(self._events), CollectionEndEvent):
            place = Place(self._path, line_of(event))
            if not isinstance(event, ScalarEvent):
                raise place.error("a key must be a plain name; check the brackets", keys)
            name = _text(event)
            key = (*keys, name)
            if name == "<<":
                raise place.error("merge keys are not part of YAML 1.2; write the keys out", key)
            if name in mapping:
                raise place.error(f"already set on line {self.places[key].line}; keep one of the two", key)
            self.places[key] = place
            mapping[name] = self.value(next(self._events), key)
        return mapping


def _scalar(event: ScalarEvent) -> object:
    if event.style is None and len(event.value) <= _LONGEST_NUMBER:
        for pattern, convert in _CORE_SCHEMA:
            if pattern.fullmatch(event.value):
                return convert(event.value)
    return _text(event)


def _text(event: ScalarEvent) -> str:
    """JSON writes a character beyond U+FFFF as two escapes: join them."""
    return str(event.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
