"""Writes samples as MCAP, in JSON with a JSON Schema for each topic. Needs the `mcap` extra."""

import json
from typing import BinaryIO

from ...audit.records import product_version
from ...extras import require
from .signals import Sample
from .topics import EVENT_TOPICS, TOPICS


class McapWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._mcap = require("mcap.writer", extra="mcap").Writer(file)
        self._mcap.start(library=f"dbw-supervisor {product_version()}")
        self._channels: dict[str, int] = {}

    def write(self, sample: Sample) -> None:
        if sample.topic not in self._channels:
            self._channels[sample.topic] = self._register(sample.topic)
        time_ns, data = sample.unix_us * 1000, json.dumps(sample.values, separators=(",", ":")).encode()
        self._mcap.add_message(
            self._channels[sample.topic], log_time=time_ns, data=data, publish_time=time_ns
        )

    def finish(self) -> None:
        self._mcap.finish()

    def _register(self, topic: str) -> int:
        """Each field has one plain type and none is required, which is what viewers read best."""
        name = f"dbw_supervisor.{topic.replace('/', '.')}"
        properties = {field: {"type": kind} for field, kind in (TOPICS | EVENT_TOPICS)[topic].items()}
        schema = {"title": name, "type": "object", "properties": properties, "additionalProperties": False}
        schema_id = self._mcap.register_schema(name, "jsonschema", json.dumps(schema).encode())
        return int(self._mcap.register_channel(f"/{topic}", "json", schema_id))
