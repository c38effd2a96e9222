from array import array

from hypothesis import given, settings
from hypothesis import strategies as st

from host_tests.support.pio import Block, import_driver, runs

driver = import_driver("drivers.level_player")
programs = import_driver("drivers.pio_programs")

PIN = 3
LOW, FREE = 0, None


def start():
    block = Block()
    return block, block.start(programs.level_player, set_base=PIN)


def play(block, machine, levels):
    words = array("I", [0] * len(levels))
    assert driver.to_words(array("H", levels), len(levels), words) == len(levels)
    machine.put(*words)
    return block.trace(PIN, sum(levels) + 100)


def test_the_pin_is_free_until_there_is_something_to_play():
    block, _ = start()
    assert set(block.trace(PIN, 200)) == {FREE}


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(3, 1050), st.integers(3, 1050)), min_size=1, max_size=8))
def test_levels_are_low_and_free_by_turns_to_the_microsecond_and_never_high(pairs):
    levels = [level for pair in pairs for level in pair]
    block, machine = start()
    samples = play(block, machine, levels)
    *played, rest = runs(samples[samples.index(LOW) :])
    assert played == [(FREE if index % 2 else LOW, level) for index, level in enumerate(levels[:-1])]
    assert rest[0] is FREE
    assert 1 not in samples


def test_a_frame_after_a_rest_starts_low_again():
    block, machine = start()
    play(block, machine, [35, 35, 250, 250])
    lows = [length for value, length in runs(play(block, machine, [270, 270, 1050, 1050])) if value == LOW]
    assert lows == [270, 1050]
