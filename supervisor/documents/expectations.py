"""Says what a model expects at a key, from its JSON Schema."""

from typing import Any

from .errors import Keys
from .wording import listed, shown

Schema = dict[str, Any]

_KINDS = {
    "number": "a number",
    "integer": "a whole number",
    "string": "text",
    "array": "a list",
    "object": "a section of keys",
    "null": "null",
}
_BOUNDS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}


class Expectation:
    """The forms that one value may take."""

    def __init__(self, definitions: Schema, schemas: list[Any]) -> None:
        self._definitions = definitions
        self._schemas = [schema for schema in schemas if isinstance(schema, dict)]
        self._forms = [form for schema in self._schemas for form in self._flattened(schema)]

    @classmethod
    def of(cls, schema: Schema) -> "Expectation":
        return cls(schema.get("$defs", {}), [schema])

    def _flattened(self, schema: Schema) -> list[Schema]:
        if "$ref" in schema:
            return self._flattened(self._definitions[schema["$ref"].rpartition("/")[2]])
        members = schema.get("anyOf") or schema.get("oneOf") or schema.get("allOf")
        return [form for member in members for form in self._flattened(member)] if members else [schema]

    def follow(self, location: Keys, *, into_member: bool = False) -> tuple[Keys, "Expectation"]:
        """A pydantic error's location as keys of the file, less the names it gives to members of a union.

        A location that ends at a member gives the whole union's expectation, unless `into_member`.
        """
        keys: Keys = ()
        here, member_named = self, False
        for index, part in enumerate(location):
            if not member_named and sum(form.get("type") != "null" for form in here._forms) > 1:
                member_named = True
                here = here._member(part) if into_member or location[index + 1 :] else here
            elif part != "[key]":
                keys, here, member_named = (*keys, part), here.at(part), False
        return keys, here

    def _member(self, tag: str | int) -> "Expectation":
        tags = [schema.get("discriminator", {}).get("mapping", {}) for schema in self._schemas]
        named = [{"$ref": mapping[tag]} for mapping in tags if isinstance(mapping.get(tag), str)]
        titled = [form for form in self._forms if form.get("title") == tag]
        return Expectation(self._definitions, named or titled or self._forms)

    def at(self, key: str | int) -> "Expectation":
        rest = "items" if isinstance(key, int) else "additionalProperties"
        schemas = [form.get("properties", {}).get(key, form.get(rest)) for form in self._forms]
        return Expectation(self._definitions, schemas)

    def allows(self, kind: str) -> bool:
        return any(form.get("type") == kind for form in self._forms)

    @property
    def names(self) -> list[str]:
        """The keys of a section."""
        return list(dict.fromkeys(name for form in self._forms for name in form.get("properties", {})))

    @property
    def words(self) -> list[str]:
        """The values to choose from that are text."""
        return [choice for form in self._forms for choice in _choices(form) if isinstance(choice, str)]

    @property
    def pattern_help(self) -> str:
        """The key's description, where a regular expression would otherwise be the only guide."""
        if not any("pattern" in form for form in self._forms):
            return ""
        return " ".join(schema["description"] for schema in self._schemas if "description" in schema)

    def __str__(self) -> str:
        return listed(list(dict.fromkeys(phrase for form in self._forms for phrase in _phrases(form))))


def _choices(form: Schema) -> list[object]:
    if form.get("type") == "boolean" and "const" not in form:
        return [True, False]
    return [form["const"]] if "const" in form else list(form.get("enum", []))


def _phrases(form: Schema) -> list[str]:
    if choices := _choices(form):
        return [choice if isinstance(choice, str) else shown(choice) for choice in choices]
    kind = _KINDS.get(form.get("type", ""), "a value")
    if "pattern" in form:
        return [f"text matching {form['pattern']}"]
    if "minimum" in form and "maximum" in form:
        return [f"{kind} from {form['minimum']:g} to {form['maximum']:g}"]
    bounds = " and ".join(f"{words} {form[bound]:g}" for bound, words in _BOUNDS.items() if bound in form)
    return [f"{kind} {bounds}".strip()]
