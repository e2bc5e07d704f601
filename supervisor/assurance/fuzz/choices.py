"""Draws the choices that make up a scenario, each from one small integer."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")
Decks = dict[tuple[str, int], list[int]]


class Choices:
    def __init__(self, below: Callable[[int], int], decks: Decks | None = None) -> None:
        """`below(n)` gives an integer from 0 to n - 1. A campaign's scenarios share their `decks`."""
        self._below, self._decks = below, {} if decks is None else decks

    def deal(self, deck: str, options: Sequence[T]) -> T:
        """Each option comes once before any comes again, so that a short search leaves none out."""
        left = self._decks.setdefault((deck, len(options)), [])
        if not left:
            left += range(len(options))
        return options[left.pop(self._below(len(left)))]

    def pick(self, *options: T) -> T:
        return self.one_of(options)

    def one_of(self, options: Sequence[T]) -> T:
        return options[self._below(len(options))]

    def chance(self, share: float) -> bool:
        return self._below(100) >= 100 - round(100 * share)

    def between(self, low: float, high: float) -> float:
        return round(low + (high - low) * self._below(1001) / 1000, 4)
