"""Quotes a user's text safely, and guesses what was meant."""

import difflib
import json
from collections.abc import Iterable

_LONGEST_QUOTE = 60


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def shown(value: object) -> str:
    """A value as its author would recognise it."""
    if isinstance(value, dict):
        return "a section of keys"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, str):
        return f'"{shortened(value)}"'
    return json.dumps(value) if value is None or isinstance(value, bool) else shortened(str(value))


def listed(words: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def closest(word: str, known: Iterable[str]) -> str | None:
    by_lower_case = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(shortened(word).strip().lower(), by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The nearest of `known` as a question, or else all of them."""
    names = list(known)
    match = closest(word, names)
    return f"did you mean {match}?" if match else f"expected {listed(names) or 'none'}"
