import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core import accessory, motorola
from host_tests.support.decoding import decode_motorola
from host_tests.support.rail import (
    dcc_levels,
    motorola_bits,
    motorola_levels,
    motorola_packet_levels,
    motorola_pair_levels,
)

BITS = "001100100011000011"  # pit cells 84, 94 and A4: 00 C8 C3
COMMAND = (225, True, True)
PACKET = motorola_packet_levels(BITS)


@pytest.mark.parametrize(
    ("bits", "command"),
    [
        ("00 11 00 10 00 11 00 00 11", (225, True, True)),
        ("11 11 00 10 00 00 00 00 11", (229, False, True)),
        ("00 10 00 10 00 11 11 11 11", (240, True, True)),
        ("11 00 00 00 00 00 00 00 00", (1, False, False)),
        ("11 00 00 00 00 00 11 00 11", (2, False, True)),
        ("11 00 00 00 00 00 00 11 11", (3, False, True)),
        ("00 00 00 00 00 00 00 00 11", (317, False, True)),
    ],
)
def test_two_equal_packets_give_address_colour_and_on(bits, command):
    bits = bits.replace(" ", "")
    assert decode_motorola(motorola_pair_levels(bits)).commands == [command]
    assert motorola_bits(*command) == bits


def test_every_address_is_read_and_written():
    for address, green, on in itertools.product(range(1, 321), (False, True), (False, True)):
        bits = int(motorola_bits(address, green, on), 2)
        command = accessory.command(address, accessory.GREEN * green | accessory.ON * on)
        assert motorola.command_of(bits) == command
        assert motorola.bits_of(command) == bits


@pytest.mark.parametrize(
    "bits",
    [
        pytest.param("00 11 00 10 11 11 00 00 11", id="function decoder"),
        pytest.param("00 11 00 10 10 11 00 00 11", id="fifth trit open"),
        pytest.param("01 11 00 10 00 11 00 00 11", id="no trit"),
        pytest.param("00 11 00 10 00 10 00 00 11", id="colour not doubled"),
        pytest.param("00 11 00 10 00 11 00 00 01", id="on not doubled"),
        pytest.param("10 10 10 10 00 00 00 00 11", id="idle address"),
    ],
)
def test_other_packets_at_the_same_speed_are_no_command(bits):
    assert decode_motorola(motorola_pair_levels(bits.replace(" ", ""))).commands == []


@pytest.mark.parametrize("gap", [625, 760])
@pytest.mark.parametrize(("short", "long", "cell"), [(13, 91, 104), (16, 90, 104), (16, 90, 106)])
def test_the_timing_of_known_stations_is_read(gap, short, long, cell):
    levels = motorola_pair_levels(BITS, gap, short=short, long=long, cell=cell)
    assert decode_motorola(levels).commands == [COMMAND]


@given(st.randoms(use_true_random=True), st.integers(1, 80), st.booleans())
def test_jitter_batch_size_and_polarity_do_not_matter(random, batch, is_inverted):
    levels = [level + random.randint(-4, 4) for level in motorola_pair_levels(BITS)]
    assert decode_motorola([2000] * is_inverted + levels, batch).commands == [COMMAND]


def test_one_packet_alone_is_not_accepted():
    assert decode_motorola([4000, *PACKET]).commands == []


def test_packets_of_two_different_pairs_are_not_accepted():
    assert decode_motorola([4000, *PACKET, 4000, *PACKET]).commands == []


def test_two_packets_that_differ_are_counted_as_damaged():
    decoded = decode_motorola([4000, *PACKET, 700, *motorola_packet_levels(motorola_bits(225, False))])
    assert (decoded.commands, decoded.counts) == ([], {"RAIL_DAMAGED": 1})


def test_a_packet_must_follow_a_pause():
    assert decode_motorola([58, 58, *PACKET, 700, *PACKET]).commands == []


def test_the_first_pair_after_start_up_on_a_resting_rail_is_read():
    # The level timer starts with a low level, which on a high pin is 3 µs long.
    assert decode_motorola([3, 11_000, *PACKET, 700, *PACKET]).commands == [COMMAND]


def test_a_packet_with_more_than_18_cells_is_not_accepted():
    assert decode_motorola(motorola_pair_levels(BITS + "11")).commands == []


@pytest.mark.parametrize(
    "other",
    [
        pytest.param(motorola_pair_levels(BITS, 1250, short=26, long=182, cell=208), id="locomotive"),
        pytest.param(motorola_pair_levels(BITS, short=50, long=50, cell=100), id="mfx ones"),
        pytest.param([4000, *[100] * 35, 700, *[100] * 35], id="mfx zeros"),
        pytest.param(dcc_levels(226, True), id="DCC"),
    ],
)
def test_other_protocols_are_passed_over(other):
    decoded = decode_motorola(other + motorola_levels(*COMMAND) + other)
    assert decoded.commands == [COMMAND]
    assert decoded.counts["RAIL_PACKETS"] == 1
    assert "RAIL_DAMAGED" not in decoded.counts


def test_a_pair_cut_off_anywhere_gives_nothing_and_the_next_is_read():
    levels = motorola_levels(226, False)
    for cut in range(len(levels) - 1):
        assert decode_motorola(levels[:cut] + motorola_levels(*COMMAND)).commands == [COMMAND]


def test_a_glitch_in_a_pulse_or_a_pause_does_no_harm():
    levels = motorola_levels(*COMMAND)
    for index, level in enumerate(levels):
        if level > 13:
            glitched = [*levels[:index], 40, 2, level - 42, *levels[index + 1 :]]
            assert decode_motorola(glitched).commands == [COMMAND]


@given(st.lists(st.integers(1, 120) | st.integers(1, 12_000), max_size=200))
def test_the_pair_after_any_noise_is_read(noise):
    assert decode_motorola(noise + motorola_levels(*COMMAND)).commands == [COMMAND]
