"""A measurement beside its baseline from the same run."""

from collections.abc import Sequence
from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    baseline: float | None = None
    max_ratio: float | None = None
    max_value: float | None = None

    def __str__(self) -> str:
        text, verdicts = f"{self.name}: {self.value:.3g} {self.unit}", []
        if self.baseline is not None:
            text += f", baseline {self.baseline:.3g} {self.unit}, ratio {self.value / self.baseline:.2f}"
        if self.baseline is not None and self.max_ratio is not None:
            verdicts.append(_verdict(f"{self.max_ratio:g}x", self.value / self.baseline <= self.max_ratio))
        if self.max_value is not None:
            verdicts.append(_verdict(f"{self.max_value:g} {self.unit}", self.value <= self.max_value))
        return text + "".join(verdicts)


def _verdict(target: str, is_met: bool) -> str:
    return f" [at most {target}: {'met' if is_met else 'MISSED'}]"


def percentile(samples: Sequence[float], share: float) -> float:
    return sorted(samples)[min(int(len(samples) * share), len(samples) - 1)]
