"""Policies for other tools: one policy as YAML, and the format as a JSON Schema."""

import io
import json
from typing import Any

from .loading import shipped_policies
from .schema import Policy


def policy_yaml(policy: Policy) -> str:
    """A complete policy file that loads as `policy`."""
    from ruamel.yaml import YAML

    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = False
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    text = io.StringIO()
    # JSON's quoting keeps any name a string, and safe to print. ruamel.yaml would leave ".0E0" bare.
    text.write(f"format_version: {policy.format_version}\nname: {json.dumps(policy.name)}\n")
    yaml.dump(policy.model_dump(mode="json", exclude={"format_version", "name"}), text)
    return text.getvalue()


def editor_schema() -> dict[str, Any]:
    """The JSON Schema of one policy file. It requires only the version, since a file may extend another."""
    schema = Policy.model_json_schema()
    for section in schema["$defs"].values():
        section.pop("required", None)
    schema["properties"]["extends"] = {
        "description": "A shipped policy's name, or a path relative to this file.",
        "type": "string",
        "minLength": 1,
        "examples": list(shipped_policies()),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "dbw-supervisor policy",
        "description": "Run `dbw-supervisor policy check FILE` to find missing keys and contradictions too.",
        "required": ["format_version"],
    }
