"""Reads the conditions in which properties are stated.

A dotted name is a state or an output. A bare name is a setting, or under `given` an input of that chart.
A chart's terms and signals cannot be named, so a mistake in one cannot hide itself.
"""

from collections.abc import Mapping

from ...charts import ChartError, Composition
from ...charts.conditions import Atom, Condition, Some, parse
from .encoding import Encoding, Set

# A system.yaml of format 1 knows nothing of these, so for it they never happen.
INPUTS_SINCE_FORMAT_2 = (
    "emergency_requested",
    "chime_requested",
    "is_braking",
    "heartbeat_lost",
    "cabin_open",
    "external_braking",
    "rolling_back",
    "runaway",
    "weak_brake",
    "speed_trusted",
    "brake_worth_keeping",
    "wheel_can_chime",
)


class Vocabulary:
    def __init__(self, composition: Composition, encoding: Encoding) -> None:
        self._charts, self.encoding = composition.charts, encoding
        self._sets: dict[tuple[str, str | None, int], Set] = {}

    def read(self, text: str, reader: str | None = None) -> Condition:
        """`reader` is the chart whose inputs the text may name."""
        return parse(text, lambda owner, name: self._resolve(reader, owner, name))

    def states(self, text: str) -> Set:
        """Before a step."""
        return self._set(text, None, 0)

    def after(self, text: str) -> Set:
        return self._set(text, None, self.encoding.end)

    def given(self, texts: Mapping[str, str]) -> dict[str, Set]:
        return {chart: self._set(text, chart, self.encoding.sensing(chart)) for chart, text in texts.items()}

    def _set(self, text: str, reader: str | None, moment: int) -> Set:
        if (text, reader, moment) not in self._sets:
            self._sets[text, reader, moment] = self.encoding.where(self.read(text, reader), moment)
        return self._sets[text, reader, moment]

    def _resolve(self, reader: str | None, owner: str | None, name: str) -> Condition:
        if owner is None and name in self.encoding.settings:
            return Atom("setting", "", name)
        chart = self._charts[owner or reader or "system"]
        if owner is None and name in chart.spec.inputs:
            return Atom("input", chart.name, name)
        if (owner, chart.name, chart.spec.format_version) == (
            None,
            "system",
            1,
        ) and name in INPUTS_SINCE_FORMAT_2:
            return Some(())
        if owner and name in chart.spec.states:
            return Atom("state", owner, name)
        if owner and name in chart.outputs:
            return chart.outputs[name]
        kind = "state or output" if owner else "input"
        raise ChartError(f"{chart.spec.name}.yaml: lacks the {kind} {name!r}, which the proof reads")
