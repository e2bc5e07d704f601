"""Compiles conditions to closures. They mean what `conditions.holds` says, and run several times faster."""

from collections.abc import Callable
from typing import NamedTuple

from .conditions import All, Atom, Condition, Not, Term

Predicate = Callable[[], bool]


class Compiled(NamedTuple):
    condition: Condition
    holds: Predicate
    parts: tuple["Compiled", ...] = ()
    """Those that can be grounds for it. What lies under a `not` is none."""

    def grounds(self) -> list[Atom | Term]:
        """The terms and atoms that make a true condition true, outermost and leftmost first."""
        found = [self.condition] if isinstance(self.condition, (Atom, Term)) else []
        for part in self.parts:
            if part.holds():
                found += part.grounds()
        return found


class Compiler:
    def __init__(self, read_atom: Callable[[Atom], Predicate]) -> None:
        self._read_atom = read_atom
        self._terms: dict[tuple[str, str], Compiled] = {}

    def compile(self, condition: Condition) -> Compiled:
        if isinstance(condition, Atom):
            return Compiled(condition, self._read_atom(condition))
        if isinstance(condition, Term):
            key = condition.chart, condition.name
            if key not in self._terms:
                body = self.compile(condition.body)
                self._terms[key] = Compiled(condition, body.holds, (body,))
            return self._terms[key]
        if isinstance(condition, Not):
            operand = self.compile(condition.operand).holds
            return Compiled(condition, lambda: not operand())
        parts = tuple(map(self.compile, condition.operands))
        join = every if isinstance(condition, All) else some
        return Compiled(condition, join([part.holds for part in parts]), parts)


# Plain loops: `all` and `any` over a generator take three times as long.
def every(predicates: list[Predicate]) -> Predicate:
    def holds() -> bool:
        for predicate in predicates:  # noqa: SIM110
            if not predicate():
                return False
        return True

    return holds


def some(predicates: list[Predicate]) -> Predicate:
    def holds() -> bool:
        for predicate in predicates:  # noqa: SIM110
            if predicate():
                return True
        return False

    return holds
