"""The cells BOTH, ROCO, INV_DIR_KEY and MAERKLIN."""

import pytest

from host_tests.support import rail
from host_tests.support.pit import GREEN, LEFT_BIT, RED, quick_table

BOTH, ROCO, INV_DIR_KEY, MAERKLIN = 0xB0, 0xB1, 0xB2, 0xB3


@pytest.fixture
def maerklin(fast):
    fast.write_pit({MAERKLIN: 1})
    return fast


def test_both_hears_either_protocol_whatever_dip_2_says(protocol):
    table = quick_table(dips=protocol)
    table.write_pit({BOTH: 1})
    table.play(rail.motorola_levels(225, GREEN))
    assert table.status.is_light_on
    table.play(rail.dcc_levels(225, RED))
    assert not table.status.is_light_on


def test_a_key_sent_in_both_protocols_is_one_press(fast):
    fast.write_pit({BOTH: 1})
    fast.play(rail.motorola_levels(226, RED) + rail.dcc_levels(226, RED))
    assert (fast.started_for(), fast.status.errors_01 & 0x08) == (2, 0)


def test_roco_takes_the_packet_for_221_as_225(fast):
    fast.write_pit({ROCO: 1})
    fast.play([*rail.dcc_packet_levels(bytes.fromhex("B8 F9 41")), 58, 58])
    assert fast.status.is_light_on
    fast.press(225, GREEN)  # its 229
    assert fast.started_for() == 2


def test_roco_leaves_motorola_alone():
    table = quick_table(dips=(2,))
    table.write_pit({ROCO: 1})
    table.press(225, GREEN)
    assert table.status.is_light_on


def test_inv_dir_key_swaps_the_colours_of_228_but_not_of_the_step(fast):
    fast.write_pit({INV_DIR_KEY: 1})
    fast.press(228, RED)
    assert fast.status.flags_01 & LEFT_BIT
    fast.press(228, GREEN)
    assert not fast.status.flags_01 & LEFT_BIT
    fast.press(226, RED)
    assert fast.started_for() == 2


@pytest.mark.parametrize(("colour", "target"), [(RED, 2), (GREEN, 48)])
def test_maerklin_227_steps(maerklin, colour, target):
    maerklin.press(227, colour)
    assert maerklin.started_for() == target


@pytest.mark.parametrize(("colour", "direction"), [(RED, 0), (GREEN, LEFT_BIT)])
def test_maerklin_turn_goes_the_way_of_228(maerklin, colour, direction):
    maerklin.press(228, colour)
    maerklin.press(226, GREEN)
    assert (maerklin.started_for(), maerklin.status.flags_01 & LEFT_BIT) == (25, direction)


@pytest.mark.parametrize("address", [225, 226], ids=["End", "Clear"])
def test_maerklin_end_and_clear_stop_at_the_next_position_and_start_nothing(maerklin, address):
    maerklin.write_pit({0x32: 0x05})  # F_NO_ABORT is about steps only
    maerklin.press(address, RED)
    assert maerklin.stays_idle(0.3)
    maerklin.start_long_move()
    maerklin.press(address, RED)
    maerklin.finish_move()
    assert maerklin.status.position == maerklin.turntable.position <= 3


def test_maerklin_input_toggles_the_light(maerklin):
    maerklin.press(225, GREEN, wait=0.5)
    assert maerklin.house_light.is_high
    maerklin.press(225, GREEN)
    assert not maerklin.house_light.is_high


def test_maerklin_tracks_are_the_same(maerklin):
    maerklin.press(230, GREEN)
    assert maerklin.started_for() == 4


@pytest.mark.parametrize("value", [0, 2, 0xFF])
def test_only_1_switches_an_option_on(fast, value):
    fast.write_pit(dict.fromkeys((BOTH, ROCO, INV_DIR_KEY, MAERKLIN, 0xB4, 0xB5, 0xB7), value))
    fast.play(rail.motorola_levels(225, GREEN))
    fast.press(228, RED)
    assert fast.status.flags_01 == 0
    fast.press(226, GREEN)
    assert (fast.started_for(), fast.feedback.data[2]) == (48, 0x48)
