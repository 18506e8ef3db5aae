from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from charges.billing.subjects.sharing import Claim, SharedCharge


def conceded(lefts, credits):
    charges = [SharedCharge(left, left) for left in lefts]
    total = sum(Claim([charges[n] for n in members]).take(pence) for members, pence in credits)
    assert all(each.left >= 0 and each.left + each.taken_by.total() == each.due for each in charges)
    return total


def test_a_credit_on_a_whole_line_leaves_room_for_one_on_a_members_rise():
    assert conceded([16856, 14757], [([0, 1], 29514), ([0], 2099)]) == 31613


MEMBERS = st.lists(st.integers(0, 3), min_size=1, unique=True)


@given(
    st.lists(st.integers(0, 9), min_size=4, max_size=4), st.lists(st.tuples(MEMBERS, st.integers(1, 12)), max_size=5)
)
def test_credits_concede_as_much_as_they_can_in_any_order(lefts, credits):
    """The most is the cheapest way to account for every credit: by its amount, or by emptying all its charges."""
    emptied = (set(some) for size in range(5) for some in combinations(range(4), size))
    most = min(sum(lefts[n] for n in some) + sum(p for on, p in credits if not set(on) <= some) for some in emptied)
    assert conceded(lefts, credits) == conceded(lefts, credits[::-1]) == most
