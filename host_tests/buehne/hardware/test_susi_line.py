"""`susi_commands`, cycle by cycle."""

from collections import namedtuple
from itertools import pairwise

import pytest

from dsd2010.core import susi
from host_tests.support.pio import Block, import_driver, runs

driver = import_driver("buehne.hardware.susi_line")

CLOCK, DATA = 18, 19
CYCLE_US = 1_000_000 / driver.CLOCK_HZ
FAST_WITH_HOOTER = 0x03606024
CV_924_IS_0F = 0x0F9B7F

Command = namedtuple("Command", "first last text")  # the cycles of its first and last falling edge


def record(*words, ms=150):
    block = Block()
    block.start(driver.susi_commands, out_base=DATA, set_base=DATA, sideset_base=CLOCK).put(*words)
    clock, data = [], []
    for _ in range(round(ms * 1000 / CYCLE_US)):
        block.run(1)
        clock.append(block.driven(CLOCK))
        data.append(block.driven(DATA))
    return clock, data


def falling_edges(clock):
    return [at for at in range(1, len(clock)) if clock[at - 1] > clock[at]]


def commands(clock, data):
    """All but the last, which may be cut off."""
    edges = falling_edges(clock)
    starts = [0] + [at for at in range(1, len(edges)) if (edges[at] - edges[at - 1]) * CYCLE_US > 1000]
    found = []
    for start, end in pairwise(starts):
        value = sum(data[edge] << place for place, edge in enumerate(edges[start:end]))
        assert (end - start) % 8 == 0
        found.append(
            Command(edges[start], edges[end - 1], value.to_bytes((end - start) // 8, "little").hex(" "))
        )
    return found


@pytest.fixture(scope="module")
def pins():
    return record(FAST_WITH_HOOTER, CV_924_IS_0F)


def test_bytes_go_lsb_first_and_the_state_comes_back_after_a_cv_write(pins):
    assert [each.text for each in commands(*pins)][:7] == ["24 60", "60 03", "7f 9b 0f"] + [
        "24 60",
        "60 03",
    ] * 2


def test_a_new_state_replaces_the_old_for_good():
    texts = [each.text for each in commands(*record(FAST_WITH_HOOTER, 0x01600124, ms=90))]
    assert texts[:6] == ["24 60", "60 03", "24 01", "60 01", "24 01", "60 01"]


def test_a_bit_is_128_us_half_high_and_bytes_go_back_to_back(pins):
    clock, _ = pins
    assert {length * CYCLE_US for level, length in runs(clock)[:-1] if level} == {64}
    for each in commands(*pins):
        assert (each.last - each.first) * CYCLE_US == 128 * (8 * len(each.text.split()) - 1)


def test_data_is_steady_for_a_half_bit_either_side_of_the_falling_edge(pins):
    clock, data = pins
    assert all(set(data[edge - 2 : edge + 2]) in ({0}, {1}) for edge in falling_edges(clock))


def test_9_ms_follow_every_command_with_the_clock_low_and_data_never_low(pins):
    clock, data = pins
    for one, following in pairwise(commands(*pins)):
        rest = slice(one.last + 2, following.first - 2)
        assert len(clock[rest]) * CYCLE_US >= 9000
        assert set(clock[rest]) == {0}
        assert set(data[rest]) == ({1, None} if one.text.startswith("7f") else {1})


def test_data_is_free_for_20_ms_right_after_a_cv_write(pins):
    _, data = pins
    [free] = [length for level, length in runs(data) if level is None]
    assert 20_000 <= free * CYCLE_US < 22_000
    assert (data.index(None) - commands(*pins)[2].last) * CYCLE_US <= 128


def test_functions_and_speed_repeat_within_200_ms_even_behind_three_cv_writes():
    found = commands(*record(FAST_WITH_HOOTER, *[CV_924_IS_0F] * 3))
    for text in ("24 60", "60 03"):
        gaps = [b - a for a, b in pairwise(each.first for each in found if each.text == text)]
        assert 70_000 < max(gaps) * CYCLE_US < 200_000


def test_the_first_word_is_the_cores_silence():
    assert driver.SILENCE == susi.state_word(0, 0) == 0x00600024
