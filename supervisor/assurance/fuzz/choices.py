"""Choices drawn from Hypothesis, one small integer each, so that they shrink toward the first option."""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from hypothesis import strategies as st
from hypothesis.internal.conjecture.providers import AVAILABLE_PROVIDERS, HypothesisProvider

T = TypeVar("T")

BACKEND = "dbw-supervisor"
_SMALL_RANGE = 10_000


class Choices:
    def __init__(self, data: st.DataObject) -> None:
        self._data = data

    def pick(self, *options: T) -> T:
        return self.one_of(options)

    def one_of(self, options: Sequence[T]) -> T:
        return options[self._data.draw(_below(len(options)))]

    def chance(self, share: float) -> bool:
        return self._data.draw(_below(100)) >= 100 - round(100 * share)

    def between(self, low: float, high: float) -> float:
        return round(low + (high - low) * self._data.draw(_below(1001)) / 1000, 4)


@cache
def _below(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)


class EvenProvider(HypothesisProvider):
    """Hypothesis's own source of choices, made to depend on the seed alone.

    As it comes, it favours small integers and mixes in constants from whichever modules are imported.
    """

    def _maybe_draw_constant(self, *args: Any, **kwargs: Any) -> None:
        return None

    def draw_integer(self, min_value: int | None = None, max_value: int | None = None, **kwargs: Any) -> int:
        if min_value is None or max_value is None or max_value - min_value > _SMALL_RANGE or not self._random:
            return super().draw_integer(min_value, max_value, **kwargs)
        return self._random.randint(min_value, max_value)


AVAILABLE_PROVIDERS[BACKEND] = f"{__name__}.{EvenProvider.__name__}"
