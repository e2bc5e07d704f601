"""Draws the choices that make up a scenario, each from one small integer."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


class Choices:
    def __init__(self, below: Callable[[int], int]) -> None:
        """`below(n)` gives an integer from 0 to n - 1."""
        self._below = below

    def pick(self, *options: T) -> T:
        return self.one_of(options)

    def one_of(self, options: Sequence[T]) -> T:
        return options[self._below(len(options))]

    def chance(self, share: float) -> bool:
        return self._below(100) >= 100 - round(100 * share)

    def between(self, low: float, high: float) -> float:
        return round(low + (high - low) * self._below(1001) / 1000, 4)
