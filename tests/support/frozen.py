"""Compares a command's JSON with a frozen sample of it. The samples never change."""

import json
from pathlib import Path

SAMPLES = Path(__file__).parents[1] / "cli" / "frozen"


def frozen_output(name):
    return json.loads((SAMPLES / name).read_text(encoding="utf-8"))


def lost_keys(name, document):
    """The sample's keys that the document lacks. A later release may add keys, but not take any away."""
    return _keys(frozen_output(name)) - _keys(document)


def _keys(value, path=""):
    if isinstance(value, list):
        return {key for each in value for key in _keys(each, path)}
    if isinstance(value, dict):
        return {path} | {key for name, each in value.items() for key in _keys(each, f"{path}/{name}")}
    return {path}
