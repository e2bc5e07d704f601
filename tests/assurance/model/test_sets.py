from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from dbw_supervisor.assurance.model.sets import Sets

SIZES = (2, 3, 1, 4)
UNIVERSE = list(product(*map(range, SIZES)))
VARIABLES = range(len(SIZES))
SUBSETS = st.frozensets(st.sampled_from(UNIVERSE))


@given(SUBSETS, SUBSETS, st.frozensets(st.sampled_from(VARIABLES)))
def test_diagrams_behave_as_pythons_sets_do(left, right, forgotten):
    sets = Sets(SIZES)

    def node(members):
        return sets.union(sets.where(dict(enumerate(member))) for member in members)

    def rest(member):
        return [value for variable, value in enumerate(member) if variable not in forgotten]

    assert sets.count(node(left), VARIABLES) == len(left)
    assert sets.both(node(left), node(right)) == node(left & right)
    assert sets.either(node(left), node(right)) == node(left | right)
    assert sets.without(node(left), node(right)) == node(left - right)
    assert sets.forget(node(left), forgotten) == node(m for m in UNIVERSE if rest(m) in map(rest, left))
    assert sets.given(node(left), {1: 2}) == node(m for m in UNIVERSE if (m[0], 2, *m[2:]) in left)
    if left:
        assert tuple(sets.pick(node(left), VARIABLES).values()) == min(left)
