from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core.ticks import ticks_add, ticks_diff

LAST = 2**30 - 1


def test_ticks_wrap_at_30_bits():
    assert (ticks_add(LAST, 1), ticks_add(0, -1)) == (0, LAST)


def test_a_difference_across_the_wrap_is_small_and_signed():
    assert (ticks_diff(5, LAST - 4), ticks_diff(LAST - 4, 5)) == (10, -10)


def test_half_the_period_reads_as_the_past():
    assert (ticks_diff(2**29 - 1, 0), ticks_diff(2**29, 0)) == (2**29 - 1, -(2**29))


@given(st.integers(0, LAST), st.integers(-(2**29), 2**29 - 1))
def test_a_difference_undoes_an_addition(ticks, delta):
    assert ticks_diff(ticks_add(ticks, delta), ticks) == delta
