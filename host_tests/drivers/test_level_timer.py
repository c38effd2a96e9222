from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from host_tests.support import rail
from host_tests.support.pio import Block, import_driver

driver = import_driver("drivers.level_timer")
programs = import_driver("drivers.pio_programs")

PIN = 2
LIMIT_US = 1500


def start(limit_us=LIMIT_US):
    block = Block()
    machine = block.start(programs.level_timer, in_base=PIN, jmp_pin=PIN)
    machine.put(limit_us // 2)
    return block, machine


def microseconds(words, limit_us=LIMIT_US):
    levels = array("H", [0] * len(words))
    driver.to_microseconds(array("H", words), 0, 0xFFFF, len(words), limit_us, levels)
    return levels.tolist()


def timed(levels, limit_us=LIMIT_US):
    """What is measured of these levels. The first is high; a low one leads in."""
    block, machine = start(limit_us)
    for index, level in enumerate([20, *levels, 10]):
        block.set_pin(PIN, index % 2)
        block.run(level)
    return microseconds(machine.received, limit_us)[1:]


def test_a_cycle_is_a_microsecond():
    assert programs.CLOCK_HZ == 1_000_000


@settings(max_examples=15)
@given(st.lists(st.integers(7, 300), min_size=20, max_size=40))
def test_each_level_is_timed_within_2_us(levels):
    assert timed(levels) == pytest.approx(levels, abs=2)


def test_errors_do_not_add_up():
    levels = [57, 58, 59, 101] * 50
    assert sum(timed(levels)) == pytest.approx(sum(levels), abs=2)


@pytest.mark.parametrize("lead", [[], [50]], ids=["high", "low"])
def test_the_shortest_pulses_of_motorola_are_timed_in_either_polarity(lead):
    levels = lead + rail.motorola_packet_levels("001100100011000011")
    assert timed(levels) == pytest.approx(levels, abs=2)


def test_the_longest_dcc_zero_fits_the_word():
    assert timed([10_000, 10_000], limit_us=11_000) == pytest.approx([10_000, 10_000], abs=2)


@pytest.mark.parametrize("is_high", [False, True])
def test_a_level_that_lasts_is_reported_at_the_limit_and_only_once(is_high):
    block, machine = start()
    block.run(20)
    block.set_pin(PIN, True)
    block.run(20)
    block.set_pin(PIN, is_high)
    before = 1 if is_high else 2
    block.run(LIMIT_US - 30)
    assert len(machine.received) == before
    block.run(40)
    assert microseconds(machine.received)[before:] == [LIMIT_US]
    block.run(3 * LIMIT_US)
    assert len(machine.received) == before + 1


@pytest.mark.parametrize("lead", [[], [50]], ids=["high", "low"])
def test_levels_around_the_limit_give_one_word_each(lead):
    levels = lead + [level for long in range(90, 112) for level in (long, 35)]
    assert timed(levels, limit_us=100) == pytest.approx([min(level, 100) for level in levels], abs=3)


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("before", [50, 51])
def test_a_spike_is_missed_or_short_and_never_swaps_low_and_high(width, before):
    measured = timed([before, width, 60, 200, before, 80, width, 60, 300])
    assert all(level < 7 or level > 40 for level in measured)
    assert len(measured) % 2 == 1
    assert measured[-1] == pytest.approx(300, abs=2)


def test_conversion_follows_the_ring_round_its_end():
    ring = array("H", [700, 0xFFFF, 0, 725])
    levels = array("H", [0] * 3)
    assert driver.to_microseconds(ring, 3, 3, 3, LIMIT_US, levels) == 3
    assert levels.tolist() == [52, 103, 1500]
