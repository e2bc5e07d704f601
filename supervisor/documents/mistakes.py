"""Rewords pydantic's errors for the author of a file: what is wrong, then what to do."""

import re
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ValidationError

from .errors import Keys
from .expectations import Expectation
from .wording import closest, did_you_mean, shown

_UNIT_SUFFIX = re.compile(
    r"_(m|cm|mm|km|ft|in|s|ms|us|secs?|seconds|hz|deg|degrees|rad|degps|dps|radps2?|mps[23]?|kph|kmh|mph|g"
    r"|nm|percent|pct|fraction|[kmg]i?b|bytes)(_per_\w+)?$"
)
_BOOLEAN_WORDS = {
    **dict.fromkeys(["yes", "y", "on", "true", "1"], "true"),
    **dict.fromkeys(["no", "n", "off", "false", "0"], "false"),
}
_OUT_OF_RANGE = {"greater_than", "greater_than_equal", "less_than", "less_than_equal"}
_WRONG_VALUE = {"literal_error", "enum", "string_pattern_mismatch", "finite_number"}


def mistakes_in(model: type[BaseModel], error: ValidationError) -> Iterator[tuple[Keys, str]]:
    """Each mistake's keys and message. A misspelt key is not also reported as missing."""
    root = Expectation.of(model.model_json_schema())
    meant: set[Keys] = set()
    for detail in sorted(error.errors(include_url=False), key=lambda detail: detail["type"] == "missing"):
        keys, expected = root.follow(detail["loc"])
        if detail["type"] == "extra_forbidden":
            name, advice = _meant_key(
                str(keys[-1]), root.follow(detail["loc"][:-1], into_member=True)[1], root
            )
            meant.add((*keys[:-1], name))
            yield keys, f"unknown key; {advice}"
        elif detail["type"] != "missing":
            yield keys, _wrong_value(detail, expected)
        elif keys not in meant:
            yield keys, f"missing; add it, as {expected or 'a value'}"


def _meant_key(key: str, section: Expectation, root: Expectation) -> tuple[str, str]:
    for name in section.names:
        unit = _UNIT_SUFFIX.search(name)
        if unit and name != key.lower() and _UNIT_SUFFIX.sub("", key.lower()) == name[: unit.start()]:
            return name, f"did you mean {name}? Mind the unit: the value must be in {unit[0][1:]}"
    homes = [f"under {name}" for name in root.names if key in root.at(name).names]
    homes += ["at the top level"] if key in root.names else []
    match = closest(key, section.names)
    if homes and not match:
        return key, f"it belongs {' or '.join(homes)}, so check the indentation"
    return match or key, did_you_mean(key, section.names)


def _wrong_value(detail: Any, expected: Expectation) -> str:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if "error" in context:
        return str(context["error"])
    if kind == "union_tag_invalid":
        tags = re.findall(r"'([^']*)'", context["expected_tags"])
        return f"{shown(context['tag'])} is not allowed; {did_you_mean(context['tag'], tags)}"
    if kind in _OUT_OF_RANGE and str(expected):
        return f"{shown(value)} is out of range; expected {expected}"
    if (kind in _WRONG_VALUE or kind.endswith(("_type", "_parsing"))) and str(expected):
        wrong = "has no value" if value is None else f"{shown(value)} is not allowed"
        return f"{wrong}; expected {expected}{_hint(value, expected)}"
    return str(detail["msg"][:1].lower() + detail["msg"][1:])


def _hint(value: object, expected: Expectation) -> str:
    if isinstance(value, dict | list) or value is None:
        return ""
    text = str(value)
    if expected.allows("boolean") and text.lower() in _BOOLEAN_WORDS:
        return f"; write {_BOOLEAN_WORDS[text.lower()]}, without quotes"
    if match := closest(text, expected.words):
        return f"; did you mean {match}?"
    if expected.names and re.match(r"\w+[:=]\S", text):
        return "; write `key: value`, with a space after the colon"
    numeric = expected.allows("number") or expected.allows("integer")
    if numeric and isinstance(value, str) and re.search(r"\d", value):
        return "; write it without quotes, unit or separators, and with a point for decimals"
    return f". {expected.pattern_help}" if expected.pattern_help else ""
