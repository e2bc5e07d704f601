"""Sets of assignments to finite variables, as reduced, ordered decision diagrams.

A set is an integer that names a node. Equal sets are the same integer, and only the empty set is falsy.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache, reduce

NOTHING, EVERYTHING = 0, 1
MAX_NODES = 3_000_000

Assignment = Mapping[int, int]
"""Values by variable. Both count from 0, and variables are tested in rising order."""


class TooLargeError(Exception):
    pass


class Sets:
    def __init__(self, sizes: Sequence[int]) -> None:
        """`sizes` gives the number of values of each variable."""
        self._sizes = sizes
        self._nodes: list[tuple[int, tuple[int, ...]]] = [(len(sizes), ()), (len(sizes), ())]
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self.both = self._junction(decisive=NOTHING, neutral=EVERYTHING)
        self.either = self._junction(decisive=EVERYTHING, neutral=NOTHING)
        self.complement = cache(self._complement)
        self._forgetter = cache(self._make_forgetter)

    def where(self, assignment: Assignment) -> int:
        node = EVERYTHING
        for variable, value in sorted(assignment.items(), reverse=True):
            children = (node if each == value else NOTHING for each in range(self._sizes[variable]))
            node = self._node(variable, tuple(children))
        return node

    def intersection(self, nodes: Iterable[int]) -> int:
        return reduce(self.both, nodes, EVERYTHING)

    def union(self, nodes: Iterable[int]) -> int:
        return reduce(self.either, nodes, NOTHING)

    def without(self, node: int, other: int) -> int:
        return self.both(node, self.complement(other))

    def forget(self, node: int, variables: Collection[int]) -> int:
        """What is in the set for some value of the variables."""
        return self._forgetter(frozenset(variables))(node) if variables else node

    def given(self, node: int, assignment: Assignment) -> int:
        """What is in the set for these values of the variables."""
        return self.forget(self.both(node, self.where(assignment)), assignment)

    def pick(self, node: int, variables: Iterable[int]) -> dict[int, int]:
        """These variables' values in the lowest member of a set that is not empty."""
        member = {}
        while node != EVERYTHING:
            variable, children = self._nodes[node]
            member[variable], node = next((value, child) for value, child in enumerate(children) if child)
        return {variable: member.get(variable, 0) for variable in variables}

    def count(self, node: int, variables: Iterable[int]) -> int:
        """The size of a set that depends on these variables alone."""
        order = sorted(variables)

        @cache
        def below(node: int, index: int) -> int:
            if index == len(order):
                return node
            return sum(below(child, index + 1) for child in self._children(node, order[index]))

        return below(node, 0)

    def _children(self, node: int, variable: int) -> tuple[int, ...]:
        tested, children = self._nodes[node]
        return children if tested == variable else (node,) * self._sizes[variable]

    def _node(self, variable: int, children: tuple[int, ...]) -> int:
        if children.count(children[0]) == len(children):
            return children[0]
        key = (variable, children)
        number = self._numbers.get(key)
        if number is None:
            number = self._numbers[key] = len(self._nodes)
            if number >= MAX_NODES:
                raise TooLargeError(f"more than {MAX_NODES} decision nodes")
            self._nodes.append(key)
        return number

    def _complement(self, node: int) -> int:
        variable, children = self._nodes[node]
        return self._node(variable, tuple(map(self.complement, children))) if children else EVERYTHING - node

    def _junction(self, decisive: int, neutral: int) -> Callable[[int, int], int]:
        nodes, make, known = self._nodes, self._node, dict[int, int]()

        def join(left: int, right: int) -> int:
            if left > right:
                left, right = right, left
            if left == neutral or left == right:  # noqa: SIM109 (the innermost loop)
                return right
            if left == decisive:
                return decisive
            pair = left * MAX_NODES + right
            joined = known.get(pair)
            if joined is None:
                (variable, lefts), (other, rights) = nodes[left], nodes[right]
                if variable < other:
                    rights = (right,) * len(lefts)
                elif other < variable:
                    variable, lefts = other, (left,) * len(rights)
                joined = known[pair] = make(variable, tuple(map(join, lefts, rights)))
            return joined

        return join

    def _make_forgetter(self, variables: frozenset[int]) -> Callable[[int], int]:
        last = max(variables)

        @cache
        def forget(node: int) -> int:
            variable, children = self._nodes[node]
            if variable > last:
                return node
            children = tuple(map(forget, children))
            return self.union(children) if variable in variables else self._node(variable, children)

        return forget
