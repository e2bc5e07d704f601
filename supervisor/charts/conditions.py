"""Parses conditions: `and`, `or`, `not`, brackets and names. Python never runs them."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

MAX_CONDITION_CHARS = 2000


@dataclass(frozen=True)
class Atom:
    """One boolean fact. A setting belongs to no chart, so its `chart` is empty."""

    kind: Literal["input", "setting", "state", "signal"]
    chart: str
    name: str


@dataclass(frozen=True)
class Term:
    """A condition that a chart has given a name."""

    chart: str
    name: str
    body: "Condition"


@dataclass(frozen=True)
class Not:
    operand: "Condition"


@dataclass(frozen=True)
class All:
    operands: tuple["Condition", ...]


@dataclass(frozen=True)
class Some:
    operands: tuple["Condition", ...]


Condition = Atom | Term | Not | All | Some
Resolver = Callable[[str | None, str], Condition]


class ConditionError(ValueError):
    pass


def parse(text: str, resolve: Resolver) -> Condition:
    """`resolve` is given each name as (chart or None, name)."""
    if "#" in text:  # YAML keeps it in a folded block, and Python would drop all that follows.
        raise ConditionError("a condition cannot hold a comment; move the # to a line above its key")
    try:
        return _convert(ast.parse(text.strip(), mode="eval").body, resolve)
    except (SyntaxError, RecursionError, MemoryError) as error:
        raise ConditionError(f"cannot read the condition {text!r}") from error


def _convert(node: ast.expr, resolve: Resolver) -> Condition:
    match node:
        case ast.BoolOp(op=operator, values=values):
            operands = tuple(_convert(value, resolve) for value in values)
            return All(operands) if isinstance(operator, ast.And) else Some(operands)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return Not(_convert(operand, resolve))
        case ast.Constant(value=bool(truth)):
            return All(()) if truth else Some(())
        case ast.Name(id=name):
            return resolve(None, name)
        case ast.Attribute(value=ast.Name(id=chart), attr=name):
            return resolve(chart, name)
        case _:
            raise ConditionError(f"{ast.unparse(node)!r} is not a name, nor names joined by and, or, not")


def parts(condition: Condition) -> Iterator[tuple[Condition, int]]:
    """The condition and all that is in it, repeats included, each with its depth."""
    waiting = [(condition, 0)]
    while waiting:
        part, depth = waiting.pop()
        yield part, depth
        match part:
            case Term(body=inner) | Not(operand=inner):
                waiting.append((inner, depth + 1))
            case All() | Some():
                waiting += [(operand, depth + 1) for operand in reversed(part.operands)]


def atoms(condition: Condition) -> Iterator[Atom]:
    """Every atom that the condition reads, repeats included."""
    return (part for part, _ in parts(condition) if isinstance(part, Atom))


def holds(condition: Condition, fact: Callable[[Atom], bool]) -> bool:
    """The meaning of a condition."""
    match condition:
        case Atom():
            return fact(condition)
        case Term():
            return holds(condition.body, fact)
        case Not():
            return not holds(condition.operand, fact)
        case All():
            return all(holds(operand, fact) for operand in condition.operands)
        case _:
            return any(holds(operand, fact) for operand in condition.operands)
