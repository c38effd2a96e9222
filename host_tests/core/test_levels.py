import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core.counters import GLITCHES, Counters
from dsd2010.core.levels import LevelReader
from host_tests.support.decoding import ListedLevels

LIMIT = 1500
any_levels = st.lists(st.integers(1, 12) | st.integers(1, LIMIT) | st.just(LIMIT), max_size=60)


def read(levels, batch=16):
    counters = Counters()
    source = ListedLevels(levels, LIMIT)
    reader = LevelReader(source, LIMIT, batch, counters)
    clean = []
    while not source.is_empty:
        count = reader.read()
        clean += reader.levels[:count]
    return clean, counters[GLITCHES]


def test_a_level_is_held_back_until_the_next_has_ended():
    assert read([58, 100, 13]) == ([58, 100], 0)


def test_a_level_at_the_limit_comes_out_at_once():
    assert read([58, LIMIT]) == ([58, LIMIT], 0)


@pytest.mark.parametrize("width", [1, 6])
def test_a_glitch_joins_its_neighbours_and_is_counted(width):
    assert read([58, 40, width, 60 - width, 58, 58]) == ([58, 100, 58], 1)


def test_the_shortest_real_pulse_is_no_glitch():
    assert read([91, 13, 91, 7, 91]) == ([91, 13, 91, 7], 0)


def test_a_ringing_edge_adds_no_level():
    assert read([58, 1, 1, 2, 1, 95, 58]) == ([63, 95], 2)


def test_a_glitch_in_a_silence_already_reported_adds_no_level():
    assert read([LIMIT, 2, 300, 35, 35]) == ([LIMIT, 35], 1)


def test_joined_levels_stop_at_the_limit():
    assert read([1000, 2, 1000, 35, 35]) == ([LIMIT, 35], 1)


@given(any_levels, st.integers(1, 20))
def test_the_batch_size_does_not_matter(levels, batch):
    assert read(levels, batch) == read(levels, 64)


@given(any_levels)
def test_what_comes_out_is_neither_glitch_nor_beyond_the_limit(levels):
    assert all(7 <= level <= LIMIT for level in read(levels)[0])
