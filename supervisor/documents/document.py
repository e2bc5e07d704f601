"""Holds a file's data, together with where each part of it was written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from .errors import DocumentError, Keys, Place
from .mistakes import mistakes_in
from .text import read_text

MAX_MISTAKES_SHOWN = 50

Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    path: Path
    data: Any
    """Plain dicts, lists, strings, numbers, booleans and None. Keys are always strings."""
    places: Mapping[Keys, Place] = field(default_factory=dict, repr=False)

    def place_of(self, keys: Keys) -> Place:
        """Where `keys` is written, or else the nearest section that would hold it."""
        while keys and keys not in self.places:
            keys = keys[:-1]
        return self.places.get(keys, Place(self.path))

    def line_of(self, keys: Keys) -> int:
        return self.place_of(keys).line or 1

    def error(self, keys: Keys, message: str) -> DocumentError:
        return self.place_of(keys).error(message, keys)

    def validate(self, model: type[Model]) -> Model:
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            raise self.explain(model, error) from None

    def explain(self, model: type[BaseModel], error: ValidationError) -> DocumentError:
        """Every mistake that `model` found in the data, one to a line, in the order of the file."""
        found: dict[str, tuple[Path, int]] = {}
        more = []
        for keys, message in mistakes_in(model, error):
            if len(found) == MAX_MISTAKES_SHOWN:
                more = [str(Place(self.path).error(f"stopped after {MAX_MISTAKES_SHOWN} mistakes"))]
                break
            found[str(self.error(keys, message))] = (self.place_of(keys).path, self.line_of(keys))
        return DocumentError("\n".join(sorted(found, key=found.__getitem__) + more))

    def over(self, base: "Document") -> "Document":
        """This document laid over `base`: sections merge key by key, and any other value replaces."""
        return Document(self.path, _merged(base.data, self.data), {**base.places, **self.places})


def _merged(base: Any, override: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(override, dict)):
        return override
    return base | {key: _merged(base.get(key), value) for key, value in override.items()}


def read_document(path: Path) -> Document:
    """Read one YAML 1.2 file. Raises `DocumentError` for anything wrong with it, absence included."""
    from .values import parse  # Brings in ruamel.yaml, which only a reader of files needs.

    return Document(path, *parse(read_text(path), path))
